//! One file for each command.

mod check;
mod compare;
mod examples;
mod merge;
mod pick;
mod plot;
mod solve;
mod sweep;

pub(super) use check::check;
pub(super) use compare::compare;
pub(super) use examples::{completions, examples};
pub(super) use merge::merge;
pub(super) use pick::pick;
pub(super) use plot::plot;
pub(super) use solve::{solve, solve_job, solve_once};
pub(super) use sweep::{front, sweep};

use std::sync::Arc;

use super::supervisor::Supervisor;
use super::terminal::{self, rows, summary};
use super::{Outcome, job};
use crate::pareto::Kind;
use crate::report::Destination;
use crate::{Result, Run, Scenario, Study};

/// Releases the folder that a run was written to, and gives an account of the run.
fn conclude(
    supervisor: &Supervisor,
    scenario: &Scenario,
    run: &Run,
    destination: Destination,
    files: &[String],
) -> Result<()> {
    supervisor.summarize(move || {
        let known = !run.front.is_empty() || run.rows.iter().any(|row| row.bound.is_some());
        let table = if known { rows::table(run, &destination.columns) + "\n" } else { String::new() };
        let ranges = rows::ranges(run, &destination.columns);
        let files = summary::files(destination.path(), files);
        drop(destination);
        summary::opening(scenario, run) + &table + &ranges + &summary::closing(run) + &files
    })
}

/// Writes what a study's folder holds besides its runs, and gives an account of it.
fn conclude_study(supervisor: &mut Supervisor, study: Study, mut destination: Destination) -> Outcome {
    let (scenario, study) = (Arc::new(study.cases[0].scenario.clone()), Arc::new(study));
    let mut written = job::save(supervisor, &mut destination, &scenario, &study, None)?;
    written.files.extend(study.subfolders().into_iter().map(|name| name + "/"));
    let files = summary::files(destination.path(), &written.files);
    drop(destination);
    supervisor.summarize(|| terminal::study::account(&study) + &files)?;
    for case in &study.cases {
        let warnings = summary::unproven(&case.run, case.run.kind == Kind::Sweep);
        warnings.for_each(|warning| terminal::warn(&format!("with {}: {warning}", study.label(case))));
    }
    Ok(written.status)
}
