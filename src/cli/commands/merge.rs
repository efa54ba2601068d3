//! `merge`: the shards of one sweep become one run.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use crate::Status;
use crate::api::{Shards, is_absent};
use crate::cli::Outcome;
use crate::cli::arguments::Merge;
use crate::cli::job;
use crate::cli::supervisor::Supervisor;
use crate::cli::terminal::{self, counted, listed};
use crate::pareto::Merged;
use crate::report::{Destination, caveats};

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
    let absent: Vec<_> = paths.iter().filter(|path| is_absent(path, &paths)).collect();
    absent.iter().for_each(|path| terminal::warn(&format!("{} holds no results", path.display())));
    if absent.len() == paths.len() {
        terminal::warn("every shard is missing, so nothing was written");
        return Ok(Status::TimeLimit);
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
    // An interrupted shard does not make this an interrupted command.
    Ok(if run.status == Status::Interrupted { Status::TimeLimit } else { written.status })
}
