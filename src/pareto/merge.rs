//! From rows to a whole run: its front and status, and the joining of shards.

use std::cmp::Ordering;

use super::{Kind, Point, Row, Run, Shard, Strategy, dominance, strategy, weights};
use crate::search::Status;
use crate::{Error, Result};

impl Run {
    /// Derives the front, the `pareto` flags and the status from the rows. `whole` says that no row
    /// is missing; a run that lacks rows counts as interrupted.
    pub(crate) fn settle(&mut self, whole: bool) {
        self.rows.sort_by_key(|row| row.index);
        let points: Vec<&Point> = self.rows.iter().filter_map(|row| row.point.as_ref()).collect();
        let (front, efficient) = dominance::filter(&points, &self.objectives);
        let mut efficient = efficient.into_iter();
        self.rows.iter_mut().for_each(|row| row.pareto = row.point.is_some() && efficient.next() == Some(true));
        self.front = front;

        let uncapped = |row: &Row| row.caps.iter().all(Option::is_none);
        let infeasible = self.rows.iter().any(|row| row.status == Status::Infeasible && uncapped(row));
        let stops =
            [Status::Interrupted, Status::TimeLimit, Status::NodeLimit, Status::PrecisionLimit, Status::Unbounded];
        let stop = stops.into_iter().find(|stop| self.rows.iter().any(|row| row.status == *stop));
        self.status = match stop {
            _ if infeasible && self.front.is_empty() => Status::Infeasible,
            Some(stop) => stop,
            None if whole => Status::Optimal,
            None => Status::Interrupted,
        };
        self.complete = self.status.is_proven();
    }

    /// Ends a sweep of which only some rows are known: the others get this `status` and no values.
    pub(crate) fn cut_short(&mut self, status: Status) {
        let mut blanks = strategy::blank_rows(&self.options, self.objectives.len(), status);
        blanks.retain(|blank| self.rows.binary_search_by_key(&blank.index, |row| row.index).is_err());
        self.rows.append(&mut blanks);
        self.settle(false);
        (self.status, self.complete) = (status, false);
    }

    /// Whether both runs name the same objectives and variables, and this one's rows fit them.
    pub(super) fn has_shape_of(&self, other: &Self) -> bool {
        let (objectives, variables) = (other.objectives.len(), other.variables.len());
        let fits = |point: &Point| point.objectives.len() == objectives && point.variables.len() == variables;
        let labelled = |row: &Row| row.weights.len().max(row.caps.len()) == objectives;
        let names = |run: &Self| run.objectives.iter().map(|one| (one.name.clone(), one.sense)).collect::<Vec<_>>();
        names(self) == names(other)
            && self.variables == other.variables
            && self.rows.iter().all(labelled)
            && self.rows.iter().filter_map(|row| row.point.as_ref()).chain(&self.anchors).all(fits)
    }
}

/// Joins the shards of one sweep, and lists those that are missing. A row given twice counts once,
/// in its better proven form. With rows missing, the run's status is `Interrupted`.
pub(crate) fn merge(mut runs: Vec<Run>) -> Result<(Run, Vec<usize>)> {
    let refuse = |cause: &str| Error::input(format!("cannot merge: {cause}"));
    // A shard that stopped before its payoff table has no normalization, and no values that need one.
    runs.sort_by_key(|run| {
        (!run.rows.iter().any(|row| row.status.is_proven()), run.options.shard.map(|one| one.index))
    });
    let first = runs.first().ok_or_else(|| refuse("no run was given"))?;
    let count = runs.iter().find_map(|run| run.options.shard).map_or(1, |shard| shard.count);
    for run in &runs {
        check_part(run, first, count).map_err(|cause| refuse(&cause))?;
    }
    let mut merged = Run { rows: Vec::new(), nodes: 0, seconds: 0.0, ..first.clone() };
    let mut given = Vec::new();
    for run in runs {
        if !given.contains(&run.options.shard) {
            given.push(run.options.shard);
            merged.nodes = merged.nodes.saturating_add(run.nodes);
            merged.seconds += run.seconds;
        }
        // Values under a provisional normalization would not compare with the others.
        let comparable = run.objectives == merged.objectives;
        merged.rows.extend(run.rows.into_iter().map(|row| if comparable { row } else { without_values(row) }));
    }
    merged.rows.sort_by(|a, b| a.index.cmp(&b.index).then_with(|| better_first(a, b)));
    merged.rows.dedup_by_key(|row| row.index);
    merged.options.shard = None;

    let planned = strategy::row_count(&merged.options, merged.objectives.len());
    let present = |place: usize| merged.rows.binary_search_by_key(&(place + 1), |row| row.index).is_ok();
    let lacks_rows = |index: &usize| !weights::shard_rows(Some(Shard { index: *index, count }), planned).all(present);
    let ended_early = merged.options.strategy == Strategy::Adaptive && merged.complete;
    let missing: Vec<usize> = (1..=count).filter(|index| !ended_early && lacks_rows(index)).collect();
    merged.settle(missing.is_empty());
    Ok((merged, missing))
}

fn check_part(run: &Run, first: &Run, count: usize) -> std::result::Result<(), String> {
    if run.kind != Kind::Sweep {
        return Err("only sweeps have shards, and one run is a proven front".into());
    }
    run.options.validate(run.objectives.len()).map_err(|error| format!("a run is damaged: {error}"))?;
    if let Some(option) = run.options.difference(&first.options) {
        return Err(format!("the runs have different options ({option} differs)"));
    }
    if let Some(shard) = run.options.shard.filter(|shard| shard.count != count) {
        return Err(format!("one run is a shard of {count} and another a shard of {}", shard.count));
    }
    if !run.has_shape_of(first) {
        return Err("the runs have different objectives or variables".into());
    }
    if run.objectives != first.objectives && run.rows.iter().any(|row| row.status.is_proven()) {
        return Err("the runs have different normalizations; a limit may have cut a payoff table short".into());
    }
    Ok(())
}

fn without_values(row: Row) -> Row {
    Row { point: None, value: None, bound: None, ..row }
}

fn better_first(a: &Row, b: &Row) -> Ordering {
    let gap = |row: &Row| row.gap().unwrap_or(if row.point.is_some() { f64::MAX } else { f64::INFINITY });
    b.status.is_proven().cmp(&a.status.is_proven()).then(gap(a).total_cmp(&gap(b)))
}
