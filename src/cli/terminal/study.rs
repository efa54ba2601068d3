//! A study in the terminal: a line for each value.

use console::style;

use super::grid::{self, Column};
use super::{paragraph, rows, summary};
use crate::report::number::{digits_to_resolve, percent, rounded};
use crate::words::{counted, one_line};
use crate::{Case, Sense, Status, Study};

/// An objective from its best to its worst value on a case's front.
fn extent(case: &Case, objective: usize) -> String {
    let values = || case.run.front.iter().map(|point| point.objectives[objective]);
    let Some((low, high)) = values().reduce(f64::min).zip(values().reduce(f64::max)) else { return String::new() };
    let ends = if case.run.objectives[objective].sense == Sense::Minimize { [low, high] } else { [high, low] };
    let [best, worst] = ends.map(|end| rounded(end, digits_to_resolve(low.abs().max(high.abs()), high - low)));
    if best == worst { best } else { format!("{best} to {worst}") }
}

pub(in crate::cli) fn account(study: &Study) -> String {
    let (first, cases) = (&study.cases[0], || study.cases.iter());
    let mut columns = vec![Column::text(&study.parameter, cases().map(|case| one_line(&case.value)))];
    columns.push(Column::numbers("points", cases().map(|case| case.run.front.len().to_string())));
    for (place, objective) in first.run.objectives.iter().enumerate() {
        let heading = format!("{}{}", rows::arrow(objective), objective.name);
        columns
            .push(Column::text(&heading, cases().map(|case| extent(case, place))).with_unit(objective.unit.as_deref()));
    }
    let status = |case: &Case| match case.run.resolution {
        Some(resolution) => format!("{}, to {}", rows::styled(case.run.status), percent(resolution)),
        None => rows::styled(case.run.status),
    };
    columns.push(Column::text("status", cases().map(status)));

    let runs = counted(study.cases.len(), "run");
    let verdict = match study.status() {
        Status::Infeasible => format!("{} at every value", summary::infeasible()),
        Status::Optimal => format!("{}: {runs}, each with a subfolder of its own", style("Proven").green().bold()),
        _ => {
            let open = cases().filter(|case| !case.run.complete).count();
            format!("{}: {open} of {runs} stopped early", style("Incomplete").yellow().bold())
        }
    };
    let conflict = |case: &Case| {
        let words = crate::report::caveats::conflict(case.run.conflict.as_ref()?);
        Some(paragraph(&one_line(&format!("{}: {words}", study.label(case)))))
    };
    summary::title_apart_from(&first.scenario, Some(&study.parameter))
        + "\n"
        + &grid::render(&columns)
        + "\n"
        + &paragraph(&format!("{verdict}."))
        + &cases().filter_map(conflict).collect::<String>()
}
