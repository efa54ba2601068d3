//! The jobs of the library. The command and the Python package are shells around them.

mod check;
mod job;
mod merge;
mod monitor;
mod pick;
#[cfg(feature = "plots")]
mod plot;
mod requirement;
mod study;

use std::path::Path;

pub use check::{Check, Ratio};
pub use job::Job;
pub(crate) use job::{deadline, first_given};
pub use merge::merge;
pub(crate) use merge::{Shards, is_absent};
pub use monitor::{Monitor, Progress};
pub use pick::{Choice, Neighbour, Preference, pick};
#[cfg(feature = "plots")]
pub use plot::plot;
#[cfg(feature = "plots")]
pub(crate) use plot::{redraw_folders, runs_of};
pub use study::{load_study, save_study};

use crate::pareto::Kind;
use crate::pareto::prices::Subject;
use crate::report::{Destination, Results, Saved};
use crate::{Comparison, Error, Export, Options, Prices, Result, Row, Run, Scenario, TableFormat, TableStyle};

impl Scenario {
    /// What to write of a run by default, with the scenario's `[run]` table applied.
    pub fn export(&self) -> Export {
        let (defaults, mut export) = (self.defaults(), Export::default());
        let is_asked = |format: &TableFormat| defaults.table.iter().any(|name| name == format.name());
        export.plots &= !defaults.no_plots;
        export.tables = TableFormat::ALL.into_iter().filter(is_asked).collect();
        export.columns.clone_from(&defaults.columns);
        export.style =
            TableStyle { columns: defaults.table_columns.clone(), digits: defaults.digits, fold: defaults.fold };
        export
    }
}

/// Solves the scenario once for each weight vector, with the strategy in `options`. This is short for [`Job::sweep`].
///
/// A limit or an infeasible problem is no error: see [`Run::status`](field@Run::status) and each row's status.
///
/// # Errors
///
/// If an option is out of range, the backend does not apply, or there is no finite optimum.
pub fn sweep(scenario: &Scenario, options: &Options) -> Result<Run> {
    Job::with_options(scenario.clone(), options.clone()).sweep()
}

/// Finds the whole front, so that no feasible point beats the points of [`Run::front`] by more
/// than [`Options::resolution`] times each objective's range. This is short for [`Job::front`].
///
/// # Errors
///
/// As for [`sweep`].
pub fn front(scenario: &Scenario, options: &Options) -> Result<Run> {
    Job::with_options(scenario.clone(), options.clone()).front()
}

/// The slacks and local prices at the point of a run's row, counted from 0, if there is such a point. A whole front
/// has no rows, so there `row` counts its points.
///
/// # Errors
///
/// If the run is not of this scenario.
pub fn prices(scenario: &Scenario, run: &Run, row: usize) -> Result<Option<Prices>> {
    check_fit(scenario, run)?;
    if run.kind == Kind::Front {
        return Ok(run.front.get(row).map(|point| Prices::on_front(scenario.stated(), run, point)));
    }
    let priced = |row: &Row| Some(Prices::new(scenario.stated(), row.point.as_ref()?, &Subject::row(run, row)?));
    Ok(run.rows.get(row).and_then(priced))
}

/// Refuses a run that was not made from this scenario, before anything indexes one by the other.
pub(crate) fn check_fit(scenario: &Scenario, run: &Run) -> Result<()> {
    let refuse = |fault| Err(Error::input(format!("the run does not fit the scenario: {fault}")));
    crate::report::mismatch(scenario, run).map_or(Ok(()), refuse)
}

/// Gives what the user should hear of the files.
fn write(mut destination: Destination, scenario: &Scenario, results: &impl Results) -> Result<Vec<String>> {
    results.stage_tables(&mut destination)?;
    let pictures =
        if destination.export.plots { results.pictures(scenario, &destination.columns)? } else { Vec::new() };
    destination.commit(scenario, results, &pictures)?;
    Ok(destination.warnings)
}

/// Writes a run of `scenario` into `folder` as the command does, in place of any earlier run there.
///
/// # Errors
///
/// If the run is not of this scenario, a column is not one of its definitions, or the folder cannot
/// be written. The folder's earlier results then stay as they were.
pub fn save(scenario: &Scenario, run: &Run, folder: impl AsRef<Path>, export: &Export) -> Result<()> {
    save_run(scenario, run, folder.as_ref(), export).map(drop)
}

pub(crate) fn save_run(scenario: &Scenario, run: &Run, folder: &Path, export: &Export) -> Result<Vec<String>> {
    check_fit(scenario, run)?;
    write(Destination::open(folder, scenario, export.clone())?, scenario, run)
}

/// Writes a comparison as [`save`] writes a run, with a subfolder for each of its runs. Gives any warnings about
/// its tables for a paper.
///
/// # Errors
///
/// As for [`save`].
pub fn save_comparison(
    scenario: &Scenario,
    comparison: &Comparison,
    folder: impl AsRef<Path>,
    export: &Export,
) -> Result<Vec<String>> {
    check_fit(scenario, &comparison.reference)?;
    comparison.entries.iter().try_for_each(|(_, run)| check_fit(scenario, run))?;
    let destination = Destination::open(folder.as_ref(), scenario, export.clone())?;
    destination.check_for_comparison(&comparison.entries.iter().map(|entry| entry.0.strategy).collect::<Vec<_>>())?;
    write(destination, scenario, comparison)
}

/// Reads back a run, with its scenario, from the folder that [`save`] or the command wrote.
///
/// # Errors
///
/// If the folder is damaged, holds no run, or was written in a newer format.
pub fn load(folder: impl AsRef<Path>) -> Result<(Scenario, Run)> {
    Saved::read(folder.as_ref())?.single(folder.as_ref()).map(|saved| (saved.scenario, saved.run))
}
