//! The work on a node for a span of goals: a bound for each end, and a try of each end's point.

use super::Claim;
use super::family::{Ceiling, Family, Span};
use crate::numeric::{Interval, larger};
use crate::search::{Bound, Candidate, Instance, Query, Region, Split, Worker};

/// Goals part ways once sharing a cutoff costs this share of the gap that is left.
const COSTLY_SHARING: f64 = 0.2;

/// A trial point is polished if it gains this share of the tolerance, and at this interval anyway.
const PROMISING_GAIN: f64 = 0.02;
const POLISH_INTERVAL: u64 = 256;

/// A point is polished at this shorter interval if its node stalls, or its integer variables are this near whole numbers.
const SHORT_INTERVAL: u64 = 4;
const INTEGRAL: f64 = 1e-6;

/// A node stalls if it closes less than this share of its gap. That suggests a better point rather than
/// a weak bound, so a large problem gets a wider search for points at a goal's first stall, and at each
/// eightfold count after. A small one gets it only at this node, and at each eightfold after.
const STALL: f64 = 0.02;
const FIRST_EXPLORATION: u64 = 4096;

/// What is spent on a relaxation's point. Each does at least what the one before does.
#[derive(Clone, Copy, PartialEq)]
enum Effort {
    PolishIfBetter,
    PolishIfIntegral,
    Polish,
    Explore,
}

/// What a batch has to tell the goals.
#[derive(Debug, Default)]
pub(super) struct Findings {
    /// The goals that each bounded node served.
    pub served: Vec<(usize, usize)>,
    /// Better points, each for a goal.
    pub found: Vec<(usize, Candidate)>,
    pub stalled: Vec<usize>,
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

    /// Whether the goal has yet to have the wider search, without which a large problem's whole variables are seldom good.
    pub(super) fn is_unexplored(&self, goal: usize, instance: &Instance) -> bool {
        self.stalls[goal] == 0 && instance.is_large() && instance.has_integers()
    }

    /// Where to part the span, if its goals no longer gain by sharing a node.
    pub(super) fn kink(&self, span: Span, ceiling: &Ceiling) -> Option<usize> {
        let gap = f64::max(self.cutoffs[span.first] - span.bounds[0], self.cutoffs[span.last] - span.bounds[1]);
        ((2..self.fewest_sharing).contains(&(span.last + 1 - span.first)) || ceiling.excess > COSTLY_SHARING * gap)
            .then_some(ceiling.kink)
    }

    /// Bounds the region for the goals at both ends of the span, and keeps what either needs.
    /// Returns where to split it, unless neither needs anything.
    pub(super) fn bound(
        &self,
        region: &mut Region,
        claim: &mut Claim,
        number: u64,
        worker: &mut Worker,
        findings: &mut Findings,
    ) -> Option<Split> {
        let Claim { span: Span { first, last, .. }, cutoffs, .. } = *claim;
        let mut copy = (last > first).then(|| region.clone());
        let near = self.bound_for(region, claim, 0, number, worker, findings);
        let far = copy.as_mut().map_or(near, |copy| self.bound_for(copy, claim, 1, number, worker, findings));
        // What was discarded lies above the cutoff, so a bound holds on the whole region only up to it.
        for ((known, bound), cutoff) in claim.span.bounds.iter_mut().zip([near, far]).zip(cutoffs) {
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

    /// Bounds for one `end` of the span: 0 for its first goal, or 1 for its last.
    fn bound_for(
        &self,
        region: &mut Region,
        claim: &Claim,
        end: usize,
        number: u64,
        worker: &mut Worker,
        findings: &mut Findings,
    ) -> Bound {
        let (ends, cutoff) = ([claim.span.first, claim.span.last], claim.cutoffs[end]);
        let (index, other, gap) = (ends[end], ends[1 - end], Interval::new(claim.span.bounds[end], cutoff));
        let is_unexplored = self.is_unexplored(index, worker.local.instance);
        let excess = if is_unexplored && self.goals.len() > 1 {
            f64::INFINITY
        } else {
            larger(cutoff - self.cutoffs[index], 0.0)
        };
        let incumbent = self.best[index].as_ref().map(|best| &best.variables[..]);
        let served = Some(&self.goals[other].pieces[0].weights[..]);
        let mut bound =
            worker.bounder.bound(region, &Query { goal: self.goals[index], cutoff, excess, served, incumbent });
        if bound.value.is_nan() || bound.value == f64::NEG_INFINITY {
            bound.value = f64::NEG_INFINITY;
            findings.trouble = Some(worker.bounder.trial_point().to_vec());
        }
        if bound.value < cutoff {
            let is_large = worker.local.instance.is_large();
            let is_stalled = is_unexplored || is_large && bound.value - gap.low < STALL * gap.width();
            let is_eightfold = |count: u64| count.is_power_of_two() && count.ilog2().is_multiple_of(3);
            let effort = match is_stalled {
                true if is_eightfold(self.stalls[index] + 1) => Effort::Explore,
                _ if !is_large
                    && (number >= FIRST_EXPLORATION && is_eightfold(number)
                        || number == 1 && worker.local.instance.has_integers()) =>
                {
                    Effort::Explore
                }
                _ if number.is_power_of_two()
                    || number.is_multiple_of(POLISH_INTERVAL)
                    || is_large && number.is_multiple_of(SHORT_INTERVAL) && is_stalled =>
                {
                    Effort::Polish
                }
                _ if is_large && gap.low == f64::NEG_INFINITY => Effort::Polish,
                _ if number.is_multiple_of(SHORT_INTERVAL) => Effort::PolishIfIntegral,
                _ => Effort::PolishIfBetter,
            };
            findings.stalled.extend(is_stalled.then_some(index));
            let point = self.try_point(index, effort, worker);
            findings.found.extend(point.map(|point| (index, point)));
        }
        bound
    }

    /// A better point for the goal, from the relaxation's.
    fn try_point(&self, index: usize, effort: Effort, Worker { bounder, local }: &mut Worker) -> Option<Candidate> {
        let (goal, trial, variables) = (self.goals[index], bounder.trial_point(), &local.instance.problem.variables);
        let mut integers = variables.iter().zip(trial).filter(|(variable, _)| variable.integer).peekable();
        let is_due = effort == Effort::Polish
            || effort == Effort::PolishIfIntegral
                && integers.peek().is_some()
                && integers.all(|(_, x)| (x - x.round()).abs() < INTEGRAL);
        let point = if effort == Effort::Explore {
            local.explore(goal, trial).and_then(|point| local.candidate(&point.variables))
        } else {
            let mut is_better = || {
                local.move_to(trial.iter().copied())
                    && self.improves(index, goal.value(&local.objectives), PROMISING_GAIN)
                    && local.is_feasible()
            };
            (is_due || is_better()).then_some(())?;
            local.improve(goal, trial)
        };
        point
            .or_else(|| local.candidate(trial))
            .filter(|point| self.improves(index, goal.value(&point.objectives), 0.5 * PROMISING_GAIN))
    }
}
