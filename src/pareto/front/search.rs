//! The search over all objectives at once, after Eichfelder, Kirst, Meng and Stein.
//!
//! The archive of points changes only between rounds, in a fixed order, so that the result does not
//! depend on the threads.

use rayon::prelude::*;

use super::archive::{Archive, LocalSolve, SPACING};
use super::claim::Claim;
use super::node::{Findings, Visit};
use super::space::Space;
use crate::Result;
use crate::pareto::context::Context;
use crate::search::{Candidate, OpenNodes, Pool, Priority, Region, Round, Status, Task, Verdict, Worker};

const ROUND: Round = Round { batches: 128, nodes_each: 1, budget: 1, is_depth_first: false, last_stage: 0 };
const LOCAL_SOLVES_IN_A_ROUND: usize = 128;

/// Past this many zones that floating point leaves open, there is likely no end of them.
const MOST_UNRESOLVED: usize = 1000;

pub(super) struct Coverage {
    /// Some are dominated by others.
    pub points: Vec<Candidate>,
    /// Every feasible point is within this of being dominated. It may be infinite.
    pub resolution: f64,
    pub status: Status,
}

pub(super) fn cover(context: &Context, space: Space) -> Result<Coverage> {
    let archive = Archive::new(space.frame, space.resolution);
    let mut root = Claim::root();
    space.refresh(&mut root, &archive.zones);
    let mut front = Front { context, space, archive, unresolved: Vec::new(), bounds: 0, status: Status::Optimal };
    let open = context.solver.search(context.settings()).branch_and_bound(&mut front, root)?;
    context.count_nodes(front.bounds);
    let furthest = open.best().map(|node| node.claim.reach());
    let resolution = front.unresolved.into_iter().map(f64::from).chain(furthest).fold(space.resolution, f64::max);
    Ok(Coverage { points: front.archive.points, resolution, status: front.status })
}

struct Front<'a> {
    context: &'a Context<'a>,
    space: Space<'a>,
    archive: Archive<'a>,
    unresolved: Vec<f32>,
    bounds: u64,
    status: Status,
}

impl Task for Front<'_> {
    type Claim = Claim;
    type Findings = Findings;

    /// The furthest reach comes first, so that a search cut short has proven as much as it could.
    fn priority(&self, claim: &Claim) -> Priority {
        Priority { stage: 0, bound: -claim.reach() }
    }

    fn plan(&mut self, open: &mut OpenNodes<Claim>) -> Result<Option<Round>> {
        let settings = self.context.settings();
        let reached = open.best().map_or(0.0, |node| node.claim.reach());
        self.context.control.gauge.show(self.space.resolution.max(reached), Some(self.archive.points.len()));
        let is_full = open.bytes(Self::bytes) + self.archive.bytes() > settings.memory_limit;
        let is_spent = settings.node_limit.is_some_and(|limit| self.bounds >= limit);
        let end = if open.len() == 0 || self.unresolved.len() > MOST_UNRESOLVED {
            Some(if self.unresolved.is_empty() { Status::Optimal } else { Status::PrecisionLimit })
        } else {
            self.context.control.stop().or((is_full || is_spent).then_some(Status::NodeLimit))
        };
        self.status = end.unwrap_or(self.status);
        Ok(end.is_none().then_some(ROUND))
    }

    fn review(&self, mut claim: Claim, _: &Round) -> std::result::Result<Claim, Vec<Claim>> {
        self.space.refresh(&mut claim, &self.archive.zones);
        Ok(claim)
    }

    fn bound(
        &self,
        region: &mut Region,
        claim: Claim,
        _: u64,
        worker: &mut Worker,
        findings: &mut Findings,
    ) -> Verdict<Claim> {
        Visit { space: self.space, zones: &self.archive.zones, region, claim, worker, findings }.close_zones()
    }

    /// A find changes the zones, so the next bound may do better.
    fn when_unsplittable(&self, mut claim: Claim, _: &Worker, findings: &mut Findings) -> Vec<Claim> {
        claim.stalled = findings.failure.as_ref().filter(|_| findings.find.is_none()).map(|failure| failure.0);
        findings.is_stuck = true;
        vec![claim]
    }

    fn is_urgent(_: &Findings) -> bool {
        false
    }

    fn absorb(&mut self, findings: Vec<Findings>, _: &OpenNodes<Claim>, pool: &Pool) -> Result<()> {
        let mut solves: Vec<LocalSolve> = Vec::new();
        for findings in findings {
            self.bounds += findings.bounds;
            self.unresolved.extend(findings.unresolved);
            if let Some((_, point)) =
                findings.failure.as_ref().filter(|_| findings.is_stuck && self.unresolved.is_empty())
            {
                self.context.solver.note_trouble_at(point);
            }
            if let Some((zone, found)) = findings.find {
                if solves.iter().all(|solve| solve.zone != zone) {
                    solves.push(LocalSolve { zone, start: found.variables, least: SPACING * self.space.resolution });
                }
            } else if let Some((zone, start)) = findings.failure
                && let Some(least) = self.archive.note_failure(zone)
            {
                solves.push(LocalSolve { zone, start, least });
            }
        }
        self.solve_locally(solves, pool);
        Ok(())
    }

    fn bytes(claim: &Claim) -> usize {
        claim.bytes()
    }
}

impl Front<'_> {
    /// Runs the local solves, then others that spread the new points along the front.
    fn solve_locally(&mut self, mut solves: Vec<LocalSolve>, pool: &Pool) {
        let (control, mut allowance) = (self.context.control, LOCAL_SOLVES_IN_A_ROUND);
        loop {
            let before = solves.len();
            solves.extend(std::iter::from_fn(|| self.archive.next_local_solve()).take(allowance));
            allowance -= solves.len() - before;
            if solves.is_empty() {
                return;
            }
            let run = |solve: LocalSolve| {
                control.stop().is_none().then_some(())?;
                Some((
                    pool.with_worker(|worker| {
                        self.space.solve_locally(&solve, &self.archive.zones, &mut worker.local)
                    })?,
                    solve.least,
                ))
            };
            let found: Vec<_> = std::mem::take(&mut solves).into_par_iter().with_max_len(1).map(run).collect();
            // With many objectives, dividing the zones is itself slow.
            let in_time = found.into_iter().flatten().take_while(|_| control.stop().is_none());
            in_time.for_each(|(point, least)| self.archive.offer(point, least));
        }
    }
}
