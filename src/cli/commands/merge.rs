//! `merge`: the shards of one sweep become one run.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::cli::Outcome;
use crate::cli::arguments::Merge;
use crate::cli::job::{self, given_or};
use crate::cli::supervisor::Supervisor;
use crate::cli::terminal::{self, counted, listed};
use crate::pareto::{self, Merged};
use crate::report::{Destination, Folder, Saved, caveats};
use crate::{Error, Result, Run, Status};

/// The first run with its scenario, and all the runs.
fn read(paths: &[PathBuf]) -> Result<(Saved, Vec<Run>)> {
    let first = Saved::read_latest(&paths[0])?;
    let mut runs = vec![first.run.clone()];
    for path in &paths[1..] {
        let saved = Saved::read_latest(path)?;
        let cause = match saved.run.options.difference(&first.run.options) {
            _ if !saved.scenario.same_problem(&first.scenario) => {
                "different scenarios (the text, the data or --set differs)".to_owned()
            }
            Some(option) => format!("different options ({option} differs)"),
            None => {
                runs.push(saved.run);
                continue;
            }
        };
        return Err(Error::input(format!(
            "cannot merge {} and {}: they are runs of {cause}",
            paths[0].display(),
            path.display()
        )));
    }
    Ok((first, runs))
}

/// The shards of which no copy is complete.
fn unfinished(runs: &[Run]) -> BTreeSet<usize> {
    let indices = |complete: bool| -> BTreeSet<usize> {
        runs.iter().filter(|run| run.complete == complete).filter_map(|run| Some(run.options.shard?.index)).collect()
    };
    &indices(false) - &indices(true)
}

/// `shard 2` or `shards 2, 3`.
fn named(shards: impl ExactSizeIterator<Item = impl ToString>) -> String {
    format!("{} {}", if shards.len() == 1 { "shard" } else { "shards" }, listed(shards, 200))
}

/// What the merged run lacks, and how to get it.
fn shortfalls(merged: &Merged, unfinished: &BTreeSet<usize>, folder: &Path) -> Vec<String> {
    let Merged { run, shards, missing, renormalized } = merged;
    let mut lines = Vec::new();
    if !missing.is_empty() {
        let verb = if missing.len() == 1 { "is" } else { "are" };
        lines.push(format!("{} of {shards} {verb} missing, in whole or in part", named(missing.iter())));
    }
    if !renormalized.is_empty() {
        lines.push(format!(
            "{} had another normalization, as when a limit cuts a payoff table short; the points are kept, but not \
             the proofs",
            named(renormalized.iter())
        ));
    }
    if !run.complete {
        let open = run.rows.len() - run.proven_rows();
        let left = if open > 0 { format!("{} left unproven; ", counted(open, "row")) } else { String::new() };
        // Resuming a shard mends only one that knows itself to be unfinished.
        let shards = match missing.is_empty() && !unfinished.is_empty() && renormalized.is_subset(unfinished) {
            true => format!("run {} again with --resume, or ", named(unfinished.iter())),
            false => String::new(),
        };
        let folder = terminal::argument(folder);
        lines.push(format!("{left}{shards}run the sweep with `--resume --out {folder}` and no --shard"));
    }
    lines.into_iter().chain(caveats(run)).collect()
}

pub(in crate::cli) fn merge(supervisor: &mut Supervisor, arguments: Merge) -> Outcome {
    let Merge { runs: paths, time_limit, output } = arguments;
    supervisor.limit(time_limit);
    // A shard that was killed before its first row leaves an empty folder, and one that never began leaves none.
    let any_exists = paths.iter().any(|path| path.exists());
    let (empty, paths): (Vec<_>, Vec<_>) =
        paths.into_iter().partition(|path| Folder::is_abandoned(path) || (any_exists && !path.exists()));
    empty.iter().for_each(|path| terminal::warn(&format!("{} holds no results", path.display())));
    if paths.is_empty() {
        terminal::warn("every shard is missing, so nothing was written");
        return Ok(Status::TimeLimit);
    }
    let (saved, merged, unfinished) = supervisor.run("reading the shards", move || {
        let (saved, runs) = read(&paths)?;
        Ok((saved, pareto::merge(&runs)?, unfinished(&runs)))
    })?;
    let folder = output.folder(&saved.scenario, &job::sweep_suffix(&merged.run.options), None);
    let shortfalls = shortfalls(&merged, &unfinished, &folder);
    let mut export = output.export(&saved.scenario);
    export.tables = given_or(&output.table, &given_or(&saved.notes.tables, &export.tables));
    export.columns = given_or(&output.columns, &given_or(&saved.notes.columns, &export.columns));
    let (scenario, run) = (Arc::new(saved.scenario), Arc::new(merged.run));
    let mut destination = Destination::open(&folder, &scenario, export)?;
    let written = job::save(supervisor, &mut destination, &scenario, &run, None)?;
    super::conclude(supervisor, &scenario, &run, destination, &written.files)?;
    shortfalls.iter().for_each(|line| terminal::warn(line));
    // An interrupted shard does not make this an interrupted command.
    Ok(if run.status == Status::Interrupted { Status::TimeLimit } else { written.status })
}
