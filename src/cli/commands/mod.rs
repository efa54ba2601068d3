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
pub(super) use solve::solve;
pub(super) use sweep::{front, sweep};

use super::supervisor::Supervisor;
use super::terminal::{rows, summary};
use crate::report::Destination;
use crate::{Result, Run, Scenario};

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
        let files = summary::files(destination.path(), files);
        drop(destination);
        summary::opening(scenario, run) + &table + &summary::closing(run) + &files
    })
}
