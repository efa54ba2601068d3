//! The AMPL solver protocol: `ratiofront STUB -AMPL` reads `STUB.nl`, solves once, and answers in `STUB.sol`.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::Parser;

use super::arguments::{Arguments, Command, Solve};
use super::supervisor::Supervisor;
use super::{Failure, Outcome, commands};
use crate::pareto::prices::{self, Subject};
use crate::report::caveats;
use crate::report::number::rounded;
use crate::scenario::Solution;
use crate::words::{counted, listed, one_line};
use crate::{Error, ErrorKind, Job, Result, Run, Status};

const NAME: &str = concat!("ratiofront ", env!("CARGO_PKG_VERSION"));
const VARIABLE: &str = "ratiofront_options";

/// Each option with its meaning. All but the last three are options of `solve`.
const OPTIONS: [(&str, &str); 15] = [
    ("tol", "optimal means value - bound <= tol * max(1, |value|) (default 1e-6)"),
    ("abs_tol", "a gap this small is optimal whatever the value"),
    ("feas_tol", "the share of its larger side by which a constraint may be exceeded (default 1e-8)"),
    ("time_limit", "seconds"),
    ("node_limit", "nodes"),
    ("memory_limit", "megabytes for the open regions (default 2048)"),
    ("threads", "threads to use (default: one for each core)"),
    ("backend", "the method of bounding (default auto)"),
    ("objective", "the name of the objective to optimize"),
    ("weight", "the weights of a weighted sum of the objectives, such as 0.3,0.7"),
    ("normalize", "range or none: how weighted objectives are scaled (default range)"),
    ("strategy", "weighted-sum, tchebycheff or nbi: how the weights are used"),
    ("objno", "the number of the objective to optimize, from 1 (default 1)"),
    ("outlev", "0 prints nothing"),
    ("wantsol", "is accepted and changes nothing, since the .sol file is always written"),
];

/// The spellings that are usual among other solvers.
const ALIASES: [(&str, &str); 6] = [
    ("timelimit", "time_limit"),
    ("timelim", "time_limit"),
    ("maxtime", "time_limit"),
    ("nodelimit", "node_limit"),
    ("mipgap", "tol"),
    ("feastol", "feas_tol"),
];

/// AMPL's `solve_result_num`: 200 to 299 is infeasible, 300 to 399 unbounded, 400 to 499 a limit, and 500 a failure.
const UNBOUNDED: u32 = 300;
const FAILURE: u32 = 500;
/// A limit that came before any feasible point has a code this much higher.
const WITHOUT_POINT: u32 = 70;

fn code(status: Status, has_point: bool) -> u32 {
    let limit = |code: u32| if has_point { code } else { code + WITHOUT_POINT };
    match status {
        Status::Optimal => 0,
        Status::Infeasible => 200,
        Status::Unbounded => UNBOUNDED,
        Status::TimeLimit => limit(400),
        Status::NodeLimit => limit(401),
        // The codes from 100 mean "solved, with doubts", which Pyomo reports as optimal.
        Status::PrecisionLimit => limit(402),
        Status::Interrupted => limit(403),
    }
}

/// What the command line asks, if it is one of the protocol's.
pub(super) enum Request {
    Version,
    Options,
    Solve(Vec<OsString>),
}

impl Request {
    pub fn among(arguments: Vec<OsString>) -> Option<Self> {
        match &arguments[..] {
            [only] if only == "-v" => Some(Self::Version),
            [only] if only == "-=" => Some(Self::Options),
            _ => arguments.iter().any(|argument| argument == "-AMPL").then_some(Self::Solve(arguments)),
        }
    }

    pub fn answer(self, supervisor: &mut Supervisor) -> Outcome {
        let text = match self {
            Self::Version => format!("{NAME}\n"),
            Self::Options => OPTIONS.iter().map(|(name, meaning)| format!("{name:14}{meaning}\n")).collect(),
            Self::Solve(arguments) => solve(supervisor, arguments)?,
        };
        supervisor.print(&text)?;
        Ok(Status::Optimal)
    }
}

/// The options in `name=value` or `name value` form. A later one replaces an earlier one.
fn settings(text: &str) -> Result<Vec<(&'static str, String)>> {
    let mut words = Vec::new();
    for (place, part) in text.split(['"', '\'']).enumerate() {
        let is_quoted = place % 2 == 1;
        words.extend(part.split(|character: char| !is_quoted && (character.is_whitespace() || character == '=')));
    }
    let (mut words, mut settings) = (words.into_iter().filter(|word| !word.is_empty()), Vec::new());
    while let Some(word) = words.next() {
        let spelled = word.to_lowercase().replace('-', "_");
        let spelled = ALIASES.iter().find(|alias| alias.0 == spelled).map_or(spelled.as_str(), |alias| alias.1);
        let names = || OPTIONS.iter().map(|option| option.0);
        let unknown =
            || Error::input(format!("there is no option `{word:.80}`; the options are {}", listed(names(), 20)));
        let name = names().find(|name| *name == spelled).ok_or_else(unknown)?;
        let value = words.next().ok_or_else(|| Error::input(format!("the option `{name}` needs a value")))?;
        settings.retain(|(earlier, _)| *earlier != name);
        settings.push((name, value.to_owned()));
    }
    Ok(settings)
}

/// The arguments of the `solve` command that these settings stand for.
fn as_solve(model: PathBuf, settings: &[(&str, String)]) -> Result<Solve> {
    let own = settings.iter().filter(|setting| !["objno", "outlev", "wantsol"].contains(&setting.0));
    let flags = own.map(|(name, value)| format!("--{}={value}", name.replace('_', "-")).into());
    let words =
        ["ratiofront".into(), "solve".into()].into_iter().chain(flags).chain(["--".into(), model.into_os_string()]);
    match Arguments::try_parse_from(words).map(|arguments| arguments.command) {
        Ok(Command::Solve(solve)) => Ok(solve),
        Ok(_) => unreachable!("the command is `solve`"),
        Err(error) => {
            Err(Error::input(error.to_string().lines().next().unwrap_or_default().trim_start_matches("error: ")))
        }
    }
}

/// Whatever is written into the `.sol` file is an answer, so the exit code is then 0.
fn solve(supervisor: &mut Supervisor, arguments: Vec<OsString>) -> Outcome<String> {
    let mut arguments = arguments.into_iter().filter(|argument| argument != "-AMPL" && argument != "-s");
    let mut model =
        PathBuf::from(arguments.next().ok_or_else(|| Error::input("-AMPL needs the name of a `.nl` file"))?);
    if model.extension().is_none_or(|extension| extension != "nl") {
        model.as_mut_os_string().push(".nl");
    }
    let given =
        std::env::var_os(VARIABLE).into_iter().chain(arguments).map(|words| words.to_string_lossy().into_owned());
    let settings = settings(&given.collect::<Vec<_>>().join(" "))?;
    let setting = |name: &str| settings.iter().find(|setting| setting.0 == name).map(|setting| setting.1.as_str());

    let mut arguments = as_solve(model.clone(), &settings)?;
    let job = commands::solve_job(supervisor, &arguments)?;
    let objectives = &job.scenario.stated().objectives;
    if arguments.objective.is_none() && arguments.weight.is_empty() {
        let number = setting("objno").unwrap_or("1");
        let chosen = number.parse::<usize>().ok().and_then(|number| objectives.get(number.checked_sub(1)?));
        let refusal = || {
            Error::input(format!("objno={number:.20}, but the model has {}", counted(objectives.len(), "objective")))
        };
        arguments.objective = Some(chosen.ok_or_else(refusal)?.name.clone());
    }
    let weights = job.weights_for(arguments.objective.as_deref())?;
    let objective = weights.iter().position(|weight| *weight > 0.0).unwrap_or(0);

    let (message, code, variables, duals) = match commands::solve_once(supervisor, job.clone(), arguments.objective) {
        Ok(run) => {
            let point = run.front.first();
            (
                message(&run),
                code(run.status, point.is_some()),
                point.map(|point| point.variables.clone()),
                duals(&job, &run),
            )
        }
        Err(Failure::Error(error)) if error.kind() == ErrorKind::Unbounded => {
            (error.to_string(), UNBOUNDED, None, None)
        }
        Err(Failure::Error(error)) => (format!("failure: {error}"), FAILURE, None, None),
        Err(stopped @ Failure::Stopped(..)) => return Err(stopped),
    };
    let message = format!("{NAME}: {}", one_line(&message));
    let (variables, duals) = (variables.unwrap_or_default(), duals.unwrap_or_default());
    let text =
        Solution { message: &message, code, objective, variables: &variables, duals: &duals }.text(&job.scenario)?;
    let path = model.with_extension("sol");
    std::fs::write(&path, text).map_err(|cause| crate::report::write_failure(&path, &cause))?;
    Ok(if setting("outlev") == Some("0") { String::new() } else { message + "\n" })
}

fn duals(job: &Job, run: &Run) -> Option<Vec<f64>> {
    let row = run.rows.first()?;
    prices::duals(job.scenario.stated(), row.point.as_ref()?, &Subject::row(run, row)?)
}

fn message(run: &Run) -> String {
    if let Some(conflict) = &run.conflict {
        return format!("infeasible problem. {}", caveats::conflict(conflict));
    }
    let mut parts = vec![if run.status == Status::Optimal { "optimal solution" } else { run.status.name() }.to_owned()];
    for row in &run.rows {
        let sign = Subject::row(run, row).map_or(1.0, |subject| subject.sign);
        parts.push(
            row.value.map_or("no feasible point".into(), |value| format!("objective {}", rounded(sign * value, 12))),
        );
        parts.extend(row.bound.map(|bound| format!("proven bound {}", rounded(sign * bound, 12))));
    }
    parts.push(counted(run.nodes as usize, "node"));
    parts.into_iter().chain(caveats(run)).collect::<Vec<_>>().join("; ")
}
