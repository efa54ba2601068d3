//! The work on a node for a span of goals: a bound for each end, and a try of each end's point.

use super::family::{Ceiling, Family, Span};
use crate::search::{Bound, Candidate, Query, Region, Split, Worker};

/// Goals part ways once sharing a cutoff costs this share of the gap that is left.
const COSTLY_SHARING: f64 = 0.2;

/// A trial point is polished if it gains this share of the tolerance, and at this interval anyway.
const PROMISING_GAIN: f64 = 0.02;
const POLISH_INTERVAL: u64 = 256;

/// What a batch has to tell the goals.
#[derive(Debug, Default)]
pub(super) struct Findings {
    /// The goals that each bounded node served.
    pub served: Vec<(usize, usize)>,
    /// Better points, each for a goal.
    pub found: Vec<(usize, Candidate)>,
    /// A goal's bound on a region that is too small to split.
    pub stuck: Option<(usize, f64)>,
    /// A point of the last region that was stuck, or had no finite bound.
    pub trouble: Option<Vec<f64>>,
}

impl Family<'_> {
    /// The span's goals up to `kink` and those after it, as far as they are open. The earlier come last.
    pub(super) fn part(&self, span: Span, kink: usize) -> Vec<Span> {
        self.open_part(span, kink + 1, span.last).into_iter().chain(self.open_part(span, span.first, kink)).collect()
    }

    /// Where to part the span, if its goals no longer gain by sharing a node.
    pub(super) fn kink(&self, span: Span, ceiling: &Ceiling) -> Option<usize> {
        let gap = f64::max(self.cutoffs[span.first] - span.bounds[0], self.cutoffs[span.last] - span.bounds[1]);
        (span.last == span.first + 1 || ceiling.excess > COSTLY_SHARING * gap).then_some(ceiling.kink)
    }

    /// Bounds the region for the goals at both ends of the span, and keeps what either needs.
    /// Returns where to split it, unless neither needs anything.
    pub(super) fn bound(
        &self,
        region: &mut Region,
        span: &mut Span,
        cutoffs: [f64; 2],
        number: u64,
        worker: &mut Worker,
        findings: &mut Findings,
    ) -> Option<Split> {
        let Span { first, last, .. } = *span;
        let mut copy = (last > first).then(|| region.clone());
        let near = self.bound_for(region, [first, last], cutoffs[0], number, worker, findings);
        let far = copy
            .as_mut()
            .map_or(near, |copy| self.bound_for(copy, [last, first], cutoffs[1], number, worker, findings));
        // What was discarded lies above the cutoff, so a bound holds on the whole region only up to it.
        for ((known, bound), cutoff) in span.bounds.iter_mut().zip([near, far]).zip(cutoffs) {
            *known = known.max(bound.value.min(cutoff));
        }
        findings.served.push((first, last));
        match (near.value < cutoffs[0], copy.filter(|_| far.value < cutoffs[1])) {
            (false, None) => None,
            (true, None) => Some(near.split),
            (false, Some(copy)) => {
                *region = copy;
                Some(far.split)
            }
            (true, Some(copy)) => {
                region.join(&copy);
                Some(if cutoffs[1] - far.value > cutoffs[0] - near.value { far.split } else { near.split })
            }
        }
    }

    fn bound_for(
        &self,
        region: &mut Region,
        [index, other]: [usize; 2],
        cutoff: f64,
        number: u64,
        worker: &mut Worker,
        findings: &mut Findings,
    ) -> Bound {
        let incumbent = self.best[index].as_ref().map(|best| &best.variables[..]);
        let served = Some(&self.goals[other].pieces[0].weights[..]);
        let mut bound = worker.bounder.bound(region, &Query { goal: self.goals[index], cutoff, served, incumbent });
        if bound.value.is_nan() || bound.value == f64::NEG_INFINITY {
            bound.value = f64::NEG_INFINITY;
            findings.trouble = Some(worker.bounder.trial_point().to_vec());
        }
        if bound.value < cutoff {
            findings.found.extend(self.try_point(index, number, worker).map(|point| (index, point)));
        }
        bound
    }

    /// A better point for the goal, from the relaxation's.
    fn try_point(&self, index: usize, number: u64, Worker { bounder, local }: &mut Worker) -> Option<Candidate> {
        let (goal, trial) = (self.goals[index], bounder.trial_point());
        let is_promising = local.move_to(trial.iter().copied())
            && self.improves(index, goal.value(&local.objectives), PROMISING_GAIN)
            && local.is_feasible();
        (is_promising || number.is_power_of_two() || number.is_multiple_of(POLISH_INTERVAL)).then_some(())?;
        let point = local.improve(goal, trial).or_else(|| local.candidate(trial))?;
        self.improves(index, goal.value(&point.objectives), 0.5 * PROMISING_GAIN).then_some(point)
    }
}
