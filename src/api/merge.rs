//! The folders of a sweep's shards, checked against each other and joined.

use std::collections::BTreeSet;
use std::path::Path;

use super::first_given;
use crate::pareto::{self, Merged};
use crate::report::{Folder, Saved};
use crate::{Error, Export, Result, Run, Scenario};

/// Joins the shards of one sweep, in any order, from their folders. If rows are missing the run is not
/// [`complete`](Run::complete), and a [`Job`](crate::Job) can continue it.
///
/// # Errors
///
/// If no folder holds a run, one is damaged, or the runs differ in their scenario or options.
pub fn merge(folders: &[impl AsRef<Path>]) -> Result<(Scenario, Run)> {
    Shards::read(folders).map(|shards| (shards.scenario, shards.merged.run))
}

/// Whether `folder`, one of `all`, is of a shard without results: killed before its first row, or never begun.
pub(crate) fn is_absent(folder: &Path, all: &[impl AsRef<Path>]) -> bool {
    Folder::is_abandoned(folder) || (!folder.exists() && all.iter().any(|other| other.as_ref().exists()))
}

pub(crate) struct Shards {
    pub scenario: Scenario,
    pub merged: Merged,
    /// The shards of which no copy is complete.
    pub unfinished: BTreeSet<usize>,
    /// What the first shard wrote, with the scenario's defaults for the rest.
    pub export: Export,
}

impl Shards {
    pub fn read(folders: &[impl AsRef<Path>]) -> Result<Self> {
        let mut paths = folders.iter().map(AsRef::as_ref).filter(|folder| !is_absent(folder, folders));
        let first_path = paths.next().ok_or_else(|| Error::input("cannot merge: no folder holds results"))?;
        let Saved { scenario, run, notes } = Saved::read_latest(first_path)?.single(first_path)?;
        let mut runs = vec![run];
        for path in paths {
            let refuse = |cause: &str, option| {
                let (first, other) = (first_path.display(), path.display());
                Err(Error::input(format!("cannot merge {first} and {other}: they are runs of {cause}"))
                    .naming(&[option]))
            };
            let saved = Saved::read_latest(path)?.single(path)?;
            if !saved.scenario.same_problem(&scenario) {
                return refuse("different scenarios (the text, the data, a requirement or `set` differs)", "set");
            }
            if let Some(option) = saved.run.options.difference(&runs[0].options) {
                return refuse(&format!("different options (`{option}` differs)"), option);
            }
            runs.push(saved.run);
        }
        let indices = |complete: bool| -> BTreeSet<usize> {
            runs.iter()
                .filter(|run| run.complete == complete)
                .filter_map(|run| Some(run.options.shard?.index))
                .collect()
        };
        let mut export = scenario.export();
        export.tables = first_given([&notes.tables, &export.tables]);
        export.columns = first_given([&notes.columns, &export.columns]);
        export.style = notes.style;
        Ok(Self { scenario, merged: pareto::merge(&runs)?, unfinished: &indices(false) - &indices(true), export })
    }
}
