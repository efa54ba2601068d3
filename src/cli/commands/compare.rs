//! `compare`: strategies and backends side by side.

use std::sync::Arc;

use console::style;

use crate::Status;
use crate::cli::arguments::Compare;
use crate::cli::job;
use crate::cli::supervisor::Supervisor;
use crate::cli::terminal::grid::{self, Column};
use crate::cli::terminal::{counted, listed, one_line, paragraph, percent, rows, summary};
use crate::cli::{Failure, Outcome};
use crate::pareto::{Comparison, Kind};
use crate::report::table::{Cell, Table};

fn scores(comparison: &Comparison) -> String {
    let table = Table::of_scores(comparison);
    let cells: Vec<Vec<Cell>> = (0..table.length).map(|place| table.row(place)).collect();
    let precisions = table.precisions(0..table.length);
    let column = |place: usize| {
        let cells: Vec<Cell> = cells.iter().map(|row| row[place]).collect();
        Column::of_cells(&table.headings[place].name, &cells, precisions[place])
    };
    let mut columns: Vec<Column> = (0..table.headings.len()).map(column).collect();
    if comparison.entries.iter().any(|(_, run)| !run.complete) {
        columns.push(Column::text("status", comparison.entries.iter().map(|(_, run)| rows::styled(run.status))));
    }
    let key = "(more hypervolume is better; for igd_plus, epsilon and largest_gap, less is)";
    grid::render(&columns) + &paragraph(&style(key).dim().to_string()) + "\n"
}

/// One line for each backend and reason, however many strategies it stopped.
fn skipped(comparison: &Comparison) -> String {
    let all = &comparison.skipped;
    let alike = |a: usize, b: usize| (all[a].1, &all[a].2) == (all[b].1, &all[b].2);
    let line = |first: usize| {
        let strategies = (first..all.len()).filter(|&other| alike(first, other)).map(|other| all[other].0.name());
        paragraph(&format!(
            "Skipped {} for {}: {}",
            all[first].1.name(),
            listed(strategies, usize::MAX),
            one_line(&all[first].2)
        ))
    };
    (0..all.len()).filter(|&place| !(0..place).any(|earlier| alike(earlier, place))).map(line).collect()
}

fn account(comparison: &Comparison) -> String {
    let reference = &comparison.reference;
    if reference.status == Status::Infeasible {
        return summary::closing(reference);
    }
    let proven = reference
        .resolution
        .map_or("not proven".to_owned(), |share| format!("proven to {} of each range", percent(share)));
    let opening = format!("Scored against a front of {}, {proven}", counted(reference.front.len(), "point"));
    let table = if comparison.entries.is_empty() { String::new() } else { scores(comparison) };
    paragraph(&style(opening).dim().to_string())
        + "\n"
        + &table
        + &skipped(comparison)
        + &paragraph(&one_line(&comparison.verdict))
}

pub(in crate::cli) fn compare(supervisor: &mut Supervisor, arguments: Compare) -> Outcome {
    let job = job::read(supervisor, arguments.source, arguments.weights)?;
    let strategies = job.strategies(&arguments.strategies);
    let mut destination = arguments.output.open(&job, "-compare")?;
    destination.check_for_comparison(&strategies)?;

    let solved = job::solve(supervisor, &job, None, move |job| {
        job.compare(&strategies, &arguments.backends, arguments.resolution)
    });
    let comparison = Arc::new(match solved {
        Err(Failure::Stopped(status, _)) => Comparison::new(job::unanswered(supervisor, &job, Kind::Front, status)?),
        solved => solved?,
    });
    let written = job::save(supervisor, &mut destination, &job.scenario, &comparison, None)?;
    let files = summary::files(destination.path(), &written.files);
    drop(destination);
    supervisor.summarize(|| summary::title(&job.scenario) + &account(&comparison) + &files)?;
    summary::warn_unproven(&comparison.summary(), false);
    Ok(written.status)
}
