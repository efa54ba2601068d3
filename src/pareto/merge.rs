//! From rows to a whole run: its front and status, and the joining of shards.

use std::cmp::{Ordering, Reverse};
use std::collections::BTreeSet;

use super::{Kind, ObjectiveSummary, Point, Row, Run, Shard, Strategy, dominance, strategy, weights};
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
        self.status = match stop.or(self.options.shard.and(self.provisional)) {
            _ if infeasible && self.front.is_empty() => Status::Infeasible,
            Some(stop) => stop,
            None if whole => Status::Optimal,
            None => Status::Interrupted,
        };
        self.complete = self.status.is_proven();
        self.provisional = self.provisional.filter(|_| !self.complete);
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

/// Shards as one run.
pub(crate) struct Merged {
    pub run: Run,
    /// The number of shards in the sweep.
    pub shards: usize,
    /// The shards that lack rows.
    pub missing: Vec<usize>,
    /// The shards that lost proofs, because they were made under another normalization.
    pub renormalized: BTreeSet<usize>,
}

/// Joins the shards of one sweep. A row given twice counts once, in its better proven form. With rows missing, the
/// run's status is `Interrupted`.
pub(crate) fn merge(runs: &[Run]) -> Result<Merged> {
    let model = model(runs).ok_or_else(|| refuse("no run was given"))?;
    let count = runs.iter().find_map(|run| run.options.shard).map_or(1, |shard| shard.count);
    let mut merged = Run { rows: Vec::new(), nodes: 0, seconds: 0.0, ..model.clone() };
    let (mut given, mut reopened) = (Vec::new(), Vec::new());
    for run in runs {
        check_part(run, model, count)?;
        if !given.contains(&run.options.shard) {
            given.push(run.options.shard);
            merged.nodes = merged.nodes.saturating_add(run.nodes);
            merged.seconds += run.seconds;
        }
        merged.obstacle = merged.obstacle.or_else(|| run.obstacle.clone());
        if run.objectives == model.objectives {
            merged.rows.extend_from_slice(&run.rows);
        } else {
            let status = run.provisional.unwrap_or(Status::Interrupted);
            merged.rows.extend(run.rows.iter().map(|row| row.reopened(status)));
            let proven = run.rows.iter().filter(|row| row.status.is_proven());
            reopened.extend(proven.filter_map(|row| Some((run.options.shard?.index, row.index))));
        }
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
    let is_open = |index: usize| {
        merged.rows.binary_search_by_key(&index, |row| row.index).is_ok_and(|at| !merged.rows[at].status.is_proven())
    };
    let renormalized = reopened.into_iter().filter(|&(_, row)| is_open(row)).map(|(shard, _)| shard).collect();
    Ok(Merged { run: merged, shards: count, missing, renormalized })
}

fn refuse(cause: &str) -> Error {
    Error::input(format!("cannot merge: {cause}"))
}

fn check_part(run: &Run, first: &Run, count: usize) -> Result<()> {
    if run.kind != Kind::Sweep {
        return Err(refuse("only sweeps have shards, and one run is a proven front"));
    }
    run.options.validate(run.objectives.len()).map_err(|error| refuse(&format!("a run is damaged: {error}")))?;
    if let Some(option) = run.options.difference(&first.options) {
        return Err(refuse(&format!("the runs have different options (`{option}` differs)")).naming(&[option]));
    }
    if let Some(shard) = run.options.shard.filter(|shard| shard.count != count) {
        return Err(refuse(&format!("one run is a shard of {count} and another a shard of {}", shard.count)));
    }
    if !run.has_shape_of(first) {
        return Err(refuse("the runs have different objectives or variables"));
    }
    Ok(())
}

/// The run whose normalization the merged run takes: one from a whole payoff table if there is any, and of those
/// the one that keeps the most proofs.
fn model(runs: &[Run]) -> Option<&Run> {
    let mut proofs: Vec<(&[ObjectiveSummary], usize)> = Vec::new();
    for run in runs {
        match proofs.iter_mut().find(|group| group.0 == run.objectives) {
            Some(group) => group.1 += run.proven_rows(),
            None => proofs.push((&run.objectives, run.proven_rows())),
        }
    }
    runs.iter().min_by_key(|run| {
        let kept = proofs.iter().find(|group| group.0 == run.objectives).map(|group| group.1);
        let shard = run.options.shard.map(|shard| shard.index);
        (run.anchors.is_empty(), run.provisional.is_some(), Reverse(kept), run.proven_rows() == 0, shard)
    })
}

fn better_first(a: &Row, b: &Row) -> Ordering {
    let gap = |row: &Row| row.gap().unwrap_or(if row.point.is_some() { f64::MAX } else { f64::INFINITY });
    b.status.is_proven().cmp(&a.status.is_proven()).then(gap(a).total_cmp(&gap(b)))
}
