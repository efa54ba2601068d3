//! The functions of the library: run a scenario, save the results and read them back.

use std::path::Path;
use std::time::{Duration, Instant};

use crate::report::{Destination, Results, Saved};
use crate::search::Control;
use crate::{Export, Options, Result, Run, Scenario, pareto};

/// The moment at which a time limit ends, unless it is too far off to matter.
pub(crate) fn deadline(start: Instant, time_limit: Option<f64>) -> Option<Instant> {
    start.checked_add(Duration::try_from_secs_f64(time_limit?).ok()?)
}

fn control(options: &Options) -> Control {
    Control { deadline: deadline(Instant::now(), options.time_limit), ..Control::default() }
}

/// Solves the scenario once for each weight vector, with the strategy in `options`.
///
/// A limit or an infeasible problem is no error: see [`Run::status`](field@Run::status) and each row's status.
///
/// # Errors
///
/// If an option is out of range, the backend does not apply, or there is no finite optimum.
pub fn sweep(scenario: &Scenario, options: &Options) -> Result<Run> {
    pareto::sweep(scenario.problem(), options, &control(options), &|_| {}, None)
}

/// Finds the whole front, so that no feasible point beats the points of [`Run::front`] by more
/// than [`Options::resolution`] times each objective's range.
///
/// # Errors
///
/// As for [`sweep`].
pub fn front(scenario: &Scenario, options: &Options) -> Result<Run> {
    pareto::front(scenario.problem(), options, &control(options), &|_| {})
}

/// Writes a run of `scenario` into `folder` as the command does, in place of any earlier run there.
///
/// # Errors
///
/// If the run is not of this scenario, a column is not one of its definitions, or the folder cannot
/// be written. The folder's earlier results then stay as they were.
pub fn save(scenario: &Scenario, run: &Run, folder: impl AsRef<Path>, export: &Export) -> Result<()> {
    if let Some(fault) = crate::report::mismatch(scenario, run) {
        return Err(crate::Error::input(format!("the run does not fit the scenario: {fault}")));
    }
    let mut destination = Destination::open(folder.as_ref(), scenario, export.clone())?;
    run.stage_tables(&mut destination)?;
    let pictures = if export.plots { run.pictures(scenario, &destination.columns)? } else { Vec::new() };
    destination.commit(scenario, run, &pictures).map(drop)
}

/// Reads back a run, with its scenario, from the folder that [`save`] or the command wrote.
///
/// # Errors
///
/// If the folder is damaged, holds no run, or was written in a newer format.
pub fn load(folder: impl AsRef<Path>) -> Result<(Scenario, Run)> {
    Saved::read(folder.as_ref()).map(|saved| (saved.scenario, saved.run))
}
