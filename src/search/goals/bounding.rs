//! The work on a node: a bound for each member of its cover, and a try of each member's point.

use std::sync::Arc;

use super::Claim;
use super::family::{Bounded, Cover, Family, Opening};
use crate::search::{Bound, Candidate, Query, Region, Split, Stagnation, Worker};

/// A feasible point this many times a member's excess below its cutoff shows that the cover rests on a wrong incumbent.
const UNFORESEEN: f64 = 2.0;

/// What a batch has to tell the goals.
#[derive(Debug, Default)]
pub(super) struct Findings {
    /// The goals that each bounded node served.
    pub served: Vec<Arc<[Opening]>>,
    /// Better points, each for a goal.
    pub found: Vec<(usize, Candidate)>,
    pub stalled: Vec<usize>,
    /// A goal's bound on a region that is too small to split.
    pub stuck: Option<Opening>,
    /// A point of the last region that was stuck, or had no finite bound.
    pub trouble: Option<Vec<f64>>,
}

/// A node while it is bounded.
pub(super) struct Visit<'v, 'w> {
    pub open: &'v [Opening],
    pub stagnation: Stagnation,
    /// Counts the nodes of the search.
    pub number: u64,
    pub worker: &'v mut Worker<'w>,
    pub findings: &'v mut Findings,
}

impl<'a> Family<'a> {
    /// Each member shrinks its own copy of the region, which becomes the hull of what is left of those.
    /// Returns where to split it and what it has still to prove, unless that is nothing.
    pub(super) fn bound(
        &self,
        region: &mut Region,
        mut bounded: Bounded<'a>,
        visit: &mut Visit,
    ) -> Option<(Split, Claim<'a>)> {
        let Bounded { cover, bounds } = &mut bounded;
        let open: Vec<_> = (0..bounds.len()).filter(|&place| bounds[place] < cover.members[place].cutoff).collect();
        let copies = std::iter::repeat_n(std::mem::take(region), open.len());
        let (mut widest, mut lasting) = (None::<(f64, Split)>, 0.0f64);
        for (place, mut copy) in open.into_iter().zip(copies) {
            let (member, bound) = (&cover.members[place], self.bound_member(&mut copy, cover, place, visit));
            // What was discarded lies above the cutoff, so a bound holds on the whole region only up to it.
            bounds[place] = bounds[place].max(bound.value.min(member.cutoff));
            if bound.value < member.cutoff {
                if widest.is_some() {
                    region.join(&copy)
                } else {
                    *region = copy
                }
                let gap = member.cutoff - bound.value;
                let below = member.cutoff - self.try_point(member, bound.value, visit);
                lasting = lasting.max(if below > UNFORESEEN * member.excess { f64::INFINITY } else { below });
                widest = widest.filter(|widest| widest.0 >= gap).or(Some((gap, bound.split)));
            }
        }
        let (gap, split) = widest?;
        let floor = if cover.uses_floor() { visit.worker.bounder.objective_floor(region) } else { Vec::new() };
        let open = self.carry_over(cover, bounds, &floor, visit.open);
        let stagnation = visit.stagnation.after(gap, if visit.findings.found.is_empty() { lasting } else { 0.0 });
        (!open.is_empty()).then(|| (split, Claim { stagnation, cover: Some(bounded), ..Claim::new(open, gap) }))
    }

    fn bound_member(&self, region: &mut Region, cover: &Cover, place: usize, visit: &mut Visit) -> Bound {
        let (member, served) = (&cover.members[place], cover.served(place));
        let is_unexplored = self.is_unexplored(member.nearest, visit.worker.local.instance);
        let query = Query {
            goal: &member.goal,
            cutoff: member.cutoff,
            excess: if is_unexplored && self.goals.len() > 1 { f64::INFINITY } else { member.excess },
            served: served.as_deref(),
            incumbent: self.best[member.nearest].as_ref().map(|best| &best.variables[..]),
        };
        let mut bound = visit.worker.bounder.bound(region, &query);
        if bound.value.is_nan() || bound.value == f64::NEG_INFINITY {
            bound.value = f64::NEG_INFINITY;
            visit.findings.trouble = Some(visit.worker.bounder.trial_point().to_vec());
        }
        bound
    }
}
