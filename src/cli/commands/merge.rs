//! `merge`: the shards of one sweep become one run.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::api::{Shards, is_absent};
use crate::cli::Outcome;
use crate::cli::arguments::Merge;
use crate::cli::job;
use crate::cli::options::Output;
use crate::cli::supervisor::Supervisor;
use crate::cli::terminal::{self, counted, listed};
use crate::pareto::Merged;
use crate::report::{Destination, StudyRecord, caveats, folder_of, is_subfolder_name, study_in};
use crate::{Case, Error, Status, Study};

/// An interrupted shard does not make this an interrupted command.
const UNFINISHED: Status = Status::TimeLimit;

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

fn merge_studies(supervisor: &mut Supervisor, paths: &[PathBuf], record: StudyRecord, output: &Output) -> Outcome {
    let mut parts = Vec::new();
    for name in record.folders.iter().filter(|name| is_subfolder_name(name)) {
        let paths: Vec<PathBuf> = paths.iter().map(|path| folder_of(path).join(name)).collect();
        parts.push((name, supervisor.run("reading the shards", move || Shards::read(&paths))?));
    }
    let (_, first) = parts.first().ok_or_else(|| Error::input("cannot merge: the study has no runs"))?;
    let folder = output.folder(&first.scenario, &job::sweep_suffix(&first.merged.run.options), None);
    let destination = Destination::open(&folder, &first.scenario, output.export(first.export.clone()))?;
    destination.check_for_study()?;
    let mut cases = Vec::new();
    for ((name, Shards { scenario, merged, unfinished, .. }), value) in parts.into_iter().zip(record.values) {
        let shortfalls = shortfalls(&merged, &unfinished, &folder);
        shortfalls.iter().for_each(|line| terminal::warn(&format!("with {} = {value}: {line}", record.parameter)));
        let (scenario, run) = (Arc::new(scenario), Arc::new(merged.run));
        let mut part = Destination::open(&folder.join(name), &scenario, destination.export.clone())?;
        job::save(supervisor, &mut part, &scenario, &run, None)?;
        cases.push(Case { value, scenario: Arc::unwrap_or_clone(scenario), run: Arc::unwrap_or_clone(run) });
    }
    let study = Study { parameter: record.parameter.clone(), cases };
    study.check()?;
    let status = super::conclude_study(supervisor, study, destination)?;
    Ok(if status == Status::Interrupted { UNFINISHED } else { status })
}

pub(in crate::cli) fn merge(supervisor: &mut Supervisor, arguments: Merge) -> Outcome {
    let Merge { runs: paths, time_limit, output } = arguments;
    supervisor.limit(time_limit);
    let absent: Vec<_> = paths.iter().filter(|path| is_absent(path, &paths)).collect();
    absent.iter().for_each(|path| terminal::warn(&format!("{} holds no results", path.display())));
    if absent.len() == paths.len() {
        terminal::warn("every shard is missing, so nothing was written");
        return Ok(Status::TimeLimit);
    }
    if let Some(study) = paths.iter().find_map(|path| study_in(path)) {
        return merge_studies(supervisor, &paths, study, &output);
    }
    let Shards { scenario, merged, unfinished, export } =
        supervisor.run("reading the shards", move || Shards::read(&paths))?;
    let folder = output.folder(&scenario, &job::sweep_suffix(&merged.run.options), None);
    let shortfalls = shortfalls(&merged, &unfinished, &folder);
    let (scenario, run) = (Arc::new(scenario), Arc::new(merged.run));
    let mut destination = Destination::open(&folder, &scenario, output.export(export))?;
    let written = job::save(supervisor, &mut destination, &scenario, &run, None)?;
    super::conclude(supervisor, &scenario, &run, destination, &written.files)?;
    shortfalls.iter().for_each(|line| terminal::warn(line));
    Ok(if run.status == Status::Interrupted { UNFINISHED } else { written.status })
}
