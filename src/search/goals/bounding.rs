//! The work on a node for a span of goals: a bound for each end, and a try of each end's point.

use super::family::{Ceiling, Family, Span};
use crate::search::{Bound, Candidate, Query, Region, Split, Worker};

/// Goals part ways once sharing a cutoff costs this share of the gap that is left.
const COSTLY_SHARING: f64 = 0.2;

/// A trial point is polished if it gains this share of the tolerance, and at this interval anyway.
const PROMISING_GAIN: f64 = 0.02;
const POLISH_INTERVAL: u64 = 256;

/// A point whose integer variables are whole already is polished at this shorter interval.
const INTEGRAL_INTERVAL: u64 = 4;

/// In more variables than this, a node costs enough that a wider search for points soon pays: each goal
/// with integers gets one at once, and any search gets them from the first number on. Otherwise
/// they start at the second. Each next one comes after eight times as many nodes.
const FEW_VARIABLES: usize = 12;
const FIRST_EXPLORATION: [u64; 2] = [8, 4096];

/// What a batch has to tell the goals.
#[derive(Debug, Default)]
pub(super) struct Findings {
    /// The goals that each bounded node served.
    pub served: Vec<(usize, usize)>,
    /// Better points, each for a goal.
    pub found: Vec<(usize, Candidate)>,
    pub explored: Vec<usize>,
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
            let point = self.try_point(index, number, worker, &mut findings.explored);
            findings.found.extend(point.map(|point| (index, point)));
        }
        bound
    }

    /// A better point for the goal, from the relaxation's.
    fn try_point(
        &self,
        index: usize,
        number: u64,
        Worker { bounder, local }: &mut Worker,
        explored: &mut Vec<usize>,
    ) -> Option<Candidate> {
        let (goal, trial, variables) = (self.goals[index], bounder.trial_point(), &local.instance.problem.variables);
        let integers = || variables.iter().zip(trial).filter(|(variable, _)| variable.integer).map(|(_, x)| x);
        let (has_integers, is_small) = (integers().next().is_some(), variables.len() <= FEW_VARIABLES);
        let is_new = if is_small { number == 1 } else { !self.is_explored[index] && !explored.contains(&index) };
        let is_due = number >= FIRST_EXPLORATION[usize::from(is_small)]
            && number.is_power_of_two()
            && number.ilog2().is_multiple_of(3);
        let point = if has_integers && is_new || is_due {
            explored.push(index);
            local.explore(goal, trial).and_then(|point| local.candidate(&point.variables))
        } else {
            let is_promising = local.move_to(trial.iter().copied())
                && self.improves(index, goal.value(&local.objectives), PROMISING_GAIN)
                && local.is_feasible();
            let is_integral = has_integers
                && number.is_multiple_of(INTEGRAL_INTERVAL)
                && integers().all(|x| (x - x.round()).abs() < 1e-6);
            (is_promising || is_integral || number.is_power_of_two() || number.is_multiple_of(POLISH_INTERVAL))
                .then_some(())?;
            local.improve(goal, trial)
        };
        point
            .or_else(|| local.candidate(trial))
            .filter(|point| self.improves(index, goal.value(&point.objectives), 0.5 * PROMISING_GAIN))
    }
}
