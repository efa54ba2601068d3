//! `check`: what the solver makes of a scenario.

use console::style;

use crate::cli::Outcome;
use crate::cli::arguments::Sweep;
use crate::cli::job;
use crate::cli::supervisor::Supervisor;
use crate::cli::terminal::grid::{self, Column};
use crate::cli::terminal::{self, counted, one_line, paragraph, summary};
use crate::model::{Declaration, Problem};
use crate::report::number::rounded;
use crate::scenario::DataNote;
use crate::{Backend, Check, Error, ErrorKind, Job, Ratio, Scenario, Sense, Status};

/// The most lines in one section.
const MOST: usize = 30;

fn section(heading: &str, lines: String, left_out: usize) -> String {
    let rest =
        if left_out > 0 { format!("  and {} more\n", terminal::grouped(left_out as u64)) } else { String::new() };
    if lines.is_empty() { lines } else { format!("\n{}\n{lines}{rest}", style(heading).bold()) }
}

fn span((low, high): (f64, f64)) -> String {
    format!("[{}, {}]", rounded(low, 6), rounded(high, 6))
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

/// A variable's values and the remarks on them. `low` and `high` are its derived bounds.
fn variable(scenario: &Scenario, place: usize, &(_, low, high): &(String, f64, f64)) -> [String; 2] {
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
    let origin = |side: &str, given: f64, found: f64| match given.is_finite() {
        true if rounded(given, 6) == rounded(found, 6) => None,
        true => Some(format!("{side} bound tightened from {}", rounded(given, 6))),
        false => Some(format!("{side} bound derived")),
    };
    let integer = stated.integer.then(|| "integer".to_owned());
    let remarks = [unit, integer, origin("lower", stated.low, low), origin("upper", stated.high, high)];
    [span((low, high)), terminal::listed(remarks.into_iter().flatten(), 4)]
}

fn variables(scenario: &Scenario, bounds: &[(String, f64, f64)]) -> String {
    let all = &scenario.stated().variables;
    let lines: Vec<_> = (0..all.len().min(MOST)).map(|place| variable(scenario, place, &bounds[place])).collect();
    let names = Column::text("", all.iter().take(MOST).map(|variable| one_line(&variable.name)));
    let [values, remarks] = [0, 1].map(|column| Column::text("", lines.iter().map(|line| line[column].clone())));
    section("Variables", grid::render(&[names, values, remarks]), all.len().saturating_sub(MOST))
}

fn ratios(check: &Check) -> String {
    let line = |ratio: &Ratio| {
        let zero = if ratio.range.0 <= 0.0 && ratio.range.1 >= 0.0 { ", which holds zero" } else { "" };
        format!(
            "  {}\n    denominator {} lies in {}{zero}\n",
            one_line(&ratio.text),
            one_line(&ratio.denominator),
            span(ratio.range)
        )
    };
    let left_out = check.ratio_count.saturating_sub(check.ratios.len().min(MOST));
    let heading = counted(check.ratio_count, "ratio");
    section(&heading, check.ratios.iter().take(MOST).map(line).collect(), left_out)
}

fn backends(check: &Check, has_binaries: bool) -> String {
    let verdict = |(backend, refusal): &(Backend, Option<String>)| match refusal {
        Some(_) if has_binaries => format!("{}: it takes no choices or conditionals", style("does not apply").dim()),
        Some(reason) => format!("{}: {}", style("does not apply").dim(), one_line(reason)),
        None if *backend == check.backend => {
            format!("{}, and auto picks it: {}", style("applies").green(), one_line(&check.backend_reason))
        }
        None => style("applies").green().to_string(),
    };
    let names = Column::text("", check.refusals.iter().map(|(backend, _)| backend.name().to_owned()));
    section("Backends", grid::render(&[names, Column::text("", check.refusals.iter().map(verdict))]), 0)
}

pub(in crate::cli) fn check(supervisor: &mut Supervisor, arguments: Sweep) -> Outcome {
    let job = job::read(supervisor, arguments.source, arguments.weights)?;
    if let Some(variation) = arguments.vary.variation()? {
        let job = job.clone();
        supervisor.run("reading the scenario", move || job.varied(&variation))?;
    }
    job.scenario.columns(&arguments.output.export(job.scenario.export()).columns)?;
    let problem = job.scenario.problem();
    let check = job::solve(supervisor, &job, None, Job::check)?;

    let description = job.scenario.description().map(|text| paragraph(&one_line(text.trim())));
    let opening =
        summary::title(&job.scenario) + &description.unwrap_or_default() + &data(&job.scenario) + &objectives(problem);
    if check.status == Status::Infeasible {
        supervisor.print(&format!(
            "{opening}\n{}.\n{}",
            summary::infeasible(),
            summary::conflict(check.conflict.as_ref())
        ))?;
        return Ok(Status::Infeasible);
    }
    supervisor.print(
        &(opening
            + &variables(&job.scenario, &check.bounds)
            + &ratios(&check)
            + &backends(&check, !problem.auxiliary.is_empty())),
    )?;
    if check.status != Status::Optimal {
        terminal::warn("the check was cut short, so its ranges may be wider than they need be");
        return Ok(check.status);
    }
    match check.refusals.into_iter().find(|(backend, _)| *backend == job.options.backend) {
        Some((backend, Some(reason))) => Err(Error::new(
            ErrorKind::NotApplicable,
            format!("the backend {} does not apply: {reason}", backend.name()),
        )
        .into()),
        _ => Ok(Status::Optimal),
    }
}
