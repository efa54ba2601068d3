//! `check`: what the solver makes of a scenario.

use console::style;

use crate::backend::{self, Explanation};
use crate::cli::Outcome;
use crate::cli::arguments::Sweep;
use crate::cli::job::Job;
use crate::cli::supervisor::Supervisor;
use crate::cli::terminal::grid::{self, Column};
use crate::cli::terminal::{self, counted, one_line, paragraph, summary};
use crate::model::{Declaration, Problem};
use crate::numeric::Interval;
use crate::report::number::rounded;
use crate::scenario::DataNote;
use crate::{Backend, Error, ErrorKind, Scenario, Sense, Status};

/// The most lines in one section.
const MOST: usize = 30;

fn section(heading: &str, lines: String, left_out: usize) -> String {
    let rest =
        if left_out > 0 { format!("  and {} more\n", terminal::grouped(left_out as u64)) } else { String::new() };
    if lines.is_empty() { lines } else { format!("\n{}\n{lines}{rest}", style(heading).bold()) }
}

fn span(range: Interval) -> String {
    format!("[{}, {}]", rounded(range.low, 6), rounded(range.high, 6))
}

fn objectives(problem: &Problem) -> String {
    let column =
        |text: &dyn Fn(&crate::model::Objective) -> String| Column::text("", problem.objectives.iter().map(text));
    let senses =
        column(&|objective| if objective.sense == Sense::Maximize { "maximize" } else { "minimize" }.to_owned());
    let names = column(&|objective| one_line(&objective.name));
    let units = column(&|objective| one_line(objective.unit.as_deref().unwrap_or_default()));
    section("Objectives", grid::render(&[senses, names, units]), 0)
}

fn data(scenario: &Scenario) -> String {
    let shown = || scenario.data().iter().take(MOST);
    let column = |text: fn(&DataNote) -> &str| Column::text("", shown().map(|note| one_line(text(note))));
    let columns = [column(|note| &note.name), column(|note| &note.file), column(|note| &note.content)];
    section("Data", grid::render(&columns), scenario.data().len().saturating_sub(MOST))
}

/// A variable's values and the remarks on them. `bounds` were derived for it in the lowered problem.
fn variable(scenario: &Scenario, place: usize, bounds: Interval) -> [String; 2] {
    let (stated, declared) =
        (&scenario.stated().variables[place], Declaration::of(&scenario.stated().declarations, place));
    let unit = declared.and_then(|declared| declared.unit.clone());
    if let Some(choice) = declared.filter(|declared| !declared.values.is_empty()) {
        let shown = |&value: &f64| choice.member(value).map_or_else(|| rounded(value, 6), String::from);
        return [
            format!("one of {}", terminal::listed(choice.values.iter().map(shown), 5)),
            one_line(&unit.unwrap_or_default()),
        ];
    }
    // Lowering fixes a variable whose place binaries have taken.
    let bounds =
        if scenario.problem().variables[place] == *stated { bounds } else { Interval::new(stated.low, stated.high) };
    let origin = |side: &str, given: f64, found: f64| match given.is_finite() {
        true if rounded(given, 6) == rounded(found, 6) => None,
        true => Some(format!("{side} bound tightened from {}", rounded(given, 6))),
        false => Some(format!("{side} bound derived")),
    };
    let integer = stated.integer.then(|| "integer".to_owned());
    let remarks = [unit, integer, origin("lower", stated.low, bounds.low), origin("upper", stated.high, bounds.high)];
    [span(bounds), terminal::listed(remarks.into_iter().flatten(), 4)]
}

fn variables(scenario: &Scenario, bounds: &[Interval]) -> String {
    let all = &scenario.stated().variables;
    let lines: Vec<_> = (0..all.len().min(MOST)).map(|place| variable(scenario, place, bounds[place])).collect();
    let names = Column::text("", all.iter().take(MOST).map(|variable| one_line(&variable.name)));
    let [values, remarks] = [0, 1].map(|column| Column::text("", lines.iter().map(|line| line[column].clone())));
    section("Variables", grid::render(&[names, values, remarks]), all.len().saturating_sub(MOST))
}

fn ratios(explanation: &Explanation) -> String {
    let line = |ratio: &backend::Ratio| {
        let zero = if ratio.range.low <= 0.0 && ratio.range.high >= 0.0 { ", which holds zero" } else { "" };
        format!(
            "  {}\n    denominator {} lies in {}{zero}\n",
            one_line(&ratio.text),
            one_line(&ratio.denominator),
            span(ratio.range)
        )
    };
    let left_out = explanation.ratio_count.saturating_sub(explanation.ratios.len().min(MOST));
    let heading = counted(explanation.ratio_count, "ratio");
    section(&heading, explanation.ratios.iter().take(MOST).map(line).collect(), left_out)
}

fn backends(explanation: &Explanation, has_binaries: bool) -> String {
    let verdict = |(backend, refusal): &(Backend, Option<String>)| match refusal {
        Some(_) if has_binaries => format!("{}: it takes no choices or conditionals", style("does not apply").dim()),
        Some(reason) => format!("{}: {}", style("does not apply").dim(), one_line(reason)),
        None if *backend == explanation.choice.0 => {
            format!("{}, and auto picks it: {}", style("applies").green(), one_line(&explanation.choice.1))
        }
        None => style("applies").green().to_string(),
    };
    let names = Column::text("", explanation.refusals.iter().map(|(backend, _)| backend.name().to_owned()));
    section("Backends", grid::render(&[names, Column::text("", explanation.refusals.iter().map(verdict))]), 0)
}

pub(in crate::cli) fn check(supervisor: &mut Supervisor, arguments: Sweep) -> Outcome {
    let job = Job::read(supervisor, arguments.source, arguments.weights)?;
    job.scenario.columns(&arguments.output.export(&job.scenario).columns)?;
    let problem = job.scenario.problem();
    job.options.validate(problem.objectives.len())?;
    let explanation = job.solve(supervisor, None, |problem, _, control, _| backend::explain(problem, control))?;
    let stopped = supervisor.control.stop();

    let description = job.scenario.description().map(|text| paragraph(&one_line(text.trim())));
    let opening =
        summary::title(&job.scenario) + &description.unwrap_or_default() + &data(&job.scenario) + &objectives(problem);
    let Some(bounds) = &explanation.bounds else {
        supervisor.print(&format!("{opening}\n{}.\n", summary::infeasible()))?;
        return Ok(Status::Infeasible);
    };
    supervisor.print(
        &(opening
            + &variables(&job.scenario, bounds)
            + &ratios(&explanation)
            + &backends(&explanation, !problem.auxiliary.is_empty())),
    )?;
    if let Some(status) = stopped {
        terminal::warn("the check was cut short, so its ranges may be wider than they need be");
        return Ok(status);
    }
    match explanation.refusals.into_iter().find(|(backend, _)| *backend == job.options.backend) {
        Some((backend, Some(reason))) => Err(Error::new(
            ErrorKind::NotApplicable,
            format!("the backend {} does not apply: {reason}", backend.name()),
        )
        .into()),
        _ => Ok(Status::Optimal),
    }
}
