//! `merge`: the shards of one sweep become one run.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;

use crate::cli::Outcome;
use crate::cli::arguments::Merge;
use crate::cli::job::{self, given_or};
use crate::cli::supervisor::Supervisor;
use crate::cli::terminal::{self, counted, listed};
use crate::report::{Destination, Saved};
use crate::{Error, Result, Status, pareto};

struct Merged {
    saved: Saved,
    missing: Vec<usize>,
    /// The shards of which no copy is complete.
    unfinished: BTreeSet<usize>,
    shards: usize,
}

fn read(paths: &[PathBuf]) -> Result<Merged> {
    let mut first = Saved::read_latest(&paths[0])?;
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
    let shards = runs.iter().find_map(|run| run.options.shard).map_or(1, |shard| shard.count);
    let indices = |complete: bool| -> BTreeSet<usize> {
        runs.iter().filter(|run| run.complete == complete).filter_map(|run| Some(run.options.shard?.index)).collect()
    };
    let unfinished = &indices(false) - &indices(true);
    let missing;
    (first.run, missing) = pareto::merge(runs)?;
    Ok(Merged { saved: first, missing, unfinished, shards })
}

pub(in crate::cli) fn merge(supervisor: &mut Supervisor, arguments: Merge) -> Outcome {
    let Merge { runs: paths, time_limit, output } = arguments;
    supervisor.limit(time_limit);
    let Merged { saved, missing, unfinished, shards } = supervisor.run("reading the shards", move || read(&paths))?;
    let folder = output.folder(&saved.scenario, &job::sweep_suffix(&saved.run.options), None);
    let mut export = output.export(&saved.scenario);
    export.tables = given_or(&output.table, &given_or(&saved.notes.tables, &export.tables));
    export.columns = given_or(&output.columns, &given_or(&saved.notes.columns, &export.columns));
    let (scenario, run) = (Arc::new(saved.scenario), Arc::new(saved.run));
    let mut destination = Destination::open(&folder, &scenario, export)?;
    let written = job::save(supervisor, &mut destination, &scenario, &run, None)?;
    super::conclude(supervisor, &scenario, &run, destination, &written.files)?;

    if !missing.is_empty() {
        let (noun, verb) = if missing.len() == 1 { ("shard", "is") } else { ("shards", "are") };
        terminal::warn(&format!("{noun} {} of {shards} {verb} missing, in whole or in part", listed(&missing, 200)));
    }
    let open = run.rows.iter().filter(|row| !row.status.is_proven()).count();
    if open > 0 {
        let noun = if unfinished.len() == 1 { "shard" } else { "shards" };
        let which =
            if unfinished.is_empty() { "the sweep".to_owned() } else { format!("{noun} {}", listed(&unfinished, 200)) };
        terminal::warn(&format!("{} left unproven; run {which} again with --resume", counted(open, "row")));
    }
    // An interrupted shard does not make this an interrupted command.
    Ok(if run.status == Status::Interrupted { Status::TimeLimit } else { written.status })
}
