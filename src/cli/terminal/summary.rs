//! What a run proved, in plain sentences, with what to try next where it fell short.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use console::style;

use super::{argument, counted, duration, grouped, listed, one_line, paragraph, percent};
use crate::pareto::Kind;
use crate::report::number::rounded;
use crate::report::{caveats, discrete_variables};
use crate::{Conflict, Run, Scenario, Status};

/// The scenario's name and size, and what was changed from its file.
pub(in crate::cli) fn title(scenario: &Scenario) -> String {
    title_apart_from(scenario, None)
}

pub(super) fn title_apart_from(scenario: &Scenario, varied: Option<&str>) -> String {
    let changes = caveats::changes(scenario, varied).map(|words| paragraph(&one_line(&words)));
    let (problem, discrete) = (scenario.stated(), discrete_variables(scenario.stated()));
    paragraph(&format!(
        "{}: {}, {}{discrete}, {}",
        style(one_line(scenario.name())).bold(),
        counted(problem.objectives.len(), "objective"),
        counted(problem.variables.len(), "variable"),
        counted(problem.constraints.len(), "constraint"),
    )) + &changes.unwrap_or_default()
}

/// The title, and how the run went about it.
pub(in crate::cli) fn opening(scenario: &Scenario, run: &Run) -> String {
    let options = &run.options;
    let mut lines = vec![format!("Backend {}: {}", run.backend.name(), one_line(&run.backend_reason))];
    let alone =
        matches!(&run.rows[..], [row] if row.weights.contains(&1.0)) && options.normalize == crate::Normalize::None;
    if run.kind == Kind::Sweep && run.objectives.len() > 1 && !alone {
        let scaling =
            if options.normalize == crate::Normalize::Range { "scaled by their ranges" } else { "as they stand" };
        lines.push(format!("Strategy {}, on objectives {scaling}", options.strategy.name()));
    }
    if let Some(shard) = options.shard {
        lines.push(format!("Shard {} of {}", shard.index, shard.count));
    }
    lines.iter().fold(title(scenario), |text, line| text + &paragraph(&style(line).dim().to_string())) + "\n"
}

pub(in crate::cli) fn effort(run: &Run) -> String {
    format!("{} in {}", counted(run.nodes as usize, "node"), duration(run.seconds))
}

pub(in crate::cli) fn infeasible() -> String {
    format!("{}: no point meets all the constraints", style("Proven infeasible").red().bold())
}

fn verdict(run: &Run) -> String {
    let points = counted(run.front.len(), "point");
    if run.status == Status::Infeasible {
        return infeasible();
    }
    let label = if run.complete { style("Proven").green().bold() } else { style("Incomplete").yellow().bold() };
    if run.kind == Kind::Front {
        return match run.resolution {
            Some(resolution) => format!(
                "{label}: no feasible point beats this front of {points} by more than {} of each objective's range",
                percent(resolution)
            ),
            None => format!("{label}: {points} found, with no resolution proven"),
        };
    }
    let mut counts = BTreeMap::new();
    run.rows.iter().for_each(|row| *counts.entry((row.status != Status::Optimal, row.status.name())).or_insert(0) += 1);
    let tolerance = format!("{:e}", run.options.tolerance);
    let rows = match (counts.get(&(false, Status::Optimal.name())), run.rows.len()) {
        (_, 0) => return format!("{label}: there are no rows"),
        (Some(1), 1) => return format!("{label}: optimal to the tolerance {tolerance}"),
        (Some(&optimal), all) if optimal == all as u64 => {
            format!("all {} are optimal to the tolerance {tolerance}", counted(all, "row"))
        }
        (_, all) => {
            let parts = counts.iter().map(|((_, name), &count)| format!("{} {name}", grouped(count)));
            format!("of {}, {}", counted(all, "row"), listed(parts, usize::MAX))
        }
    };
    format!("{label}: {rows}, with {points} on the front")
}

fn jumps(run: &Run) -> String {
    let jumps = run.jumps();
    let Some(widest) = jumps.first().filter(|_| run.options.shard.is_none()) else { return String::new() };
    let [from, to] =
        [widest.from, widest.to].map(|point| listed(point.objectives.iter().map(|&value| rounded(value, 4)), 6));
    let which = if jumps.len() == 1 { "It" } else { "The widest" };
    paragraph(&format!(
        "Weighted sums jump over {} of the front. {which} spans {} of a range, from ({from}) to ({to}). To see what lies \
         there, use `ratiofront front` or `--strategy tchebycheff`.",
        style(counted(jumps.len(), "stretch")).yellow(),
        percent(widest.share),
    ))
}

/// Everything that follows a run's table.
pub(in crate::cli) fn closing(run: &Run) -> String {
    paragraph(&format!("{} ({}).", verdict(run), effort(run))) + &conflict(run.conflict.as_ref()) + &jumps(run)
}

pub(in crate::cli) fn conflict(conflict: Option<&Conflict>) -> String {
    conflict.map(|conflict| paragraph(&one_line(&caveats::conflict(conflict)))).unwrap_or_default()
}

pub(in crate::cli) fn files(folder: &Path, names: &[String]) -> String {
    let subfolders: BTreeSet<&str> = names.iter().filter_map(|name| Some(&name[..=name.find('/')?])).collect();
    let entries = names.iter().map(String::as_str).filter(|name| !name.contains('/')).chain(subfolders);
    paragraph(&format!("Wrote {}: {}", style(argument(folder)).bold(), listed(entries, 24)))
}

/// Why a run is unproven, and the remedy.
fn shortfall(run: &Run, resumable: bool) -> Option<String> {
    let resume = if resumable { "; add --resume to continue" } else { "" };
    let open = run.rows.len() - run.proven_rows();
    let left =
        if open > 0 && run.rows.len() > 1 { format!(" with {} unproven", counted(open, "row")) } else { String::new() };
    Some(match run.status {
        Status::Optimal => return None,
        Status::Infeasible => "the problem is proven infeasible".to_owned(),
        Status::Unbounded => "an objective improves without limit".to_owned(),
        Status::Interrupted => format!("interrupted{left}, so the results are incomplete{resume}"),
        Status::TimeLimit => format!("the time limit was reached{left}, so the results are incomplete{resume}"),
        Status::NodeLimit => {
            format!("a limit on nodes or memory was reached{left}; raise --node-limit or --memory-limit")
        }
        Status::PrecisionLimit if run.obstacle.is_some() => format!("the search ended with an open gap{left}"),
        Status::PrecisionLimit => {
            format!("floating point ran out of precision{left}; loosen --tol, or narrow the bounds")
        }
    })
}

/// What a run left unproven. `resumable` says that `--resume` helps.
pub(in crate::cli) fn unproven(run: &Run, resumable: bool) -> impl Iterator<Item = String> {
    shortfall(run, resumable).into_iter().chain(caveats(run))
}

pub(in crate::cli) fn warn_unproven(run: &Run, resumable: bool) {
    unproven(run, resumable).for_each(|warning| super::warn(&warning));
}
