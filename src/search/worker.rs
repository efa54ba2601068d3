//! The work on a queue of open regions: bound, try a point, split.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::family::{Ceiling, Family, Span};
use super::{Bound, Bounder, Candidate, Control, LocalSearch, Query, Region, Split};

/// Goals part ways once sharing a cutoff costs this share of the gap that is left.
const COSTLY_SHARING: f64 = 0.2;

/// A trial point is polished if it gains this share of the tolerance, and at this interval anyway.
const PROMISING_GAIN: f64 = 0.02;
const POLISH_INTERVAL: u64 = 256;

/// A region that some goals have not ruled out.
#[derive(Debug)]
pub(super) struct Open {
    pub region: Region,
    pub span: Span,
    pub depth: u32,
}

/// The earliest goal comes first, so that rows finish in order; then the least bound; then the
/// deepest region, so that a pole is reached quickly.
impl Ord for Open {
    fn cmp(&self, other: &Self) -> Ordering {
        let by_goal = other.span.first.cmp(&self.span.first);
        by_goal.then_with(|| other.span.bounds[0].total_cmp(&self.span.bounds[0])).then(self.depth.cmp(&other.depth))
    }
}

impl PartialOrd for Open {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Open {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Open {}

/// What a stint of work has to tell the tree.
#[derive(Debug, Default)]
pub(super) struct Report {
    /// The goals that each bounded region served.
    pub served: Vec<(usize, usize)>,
    /// A better point for a goal. The stint ends on finding one.
    pub found: Vec<(usize, Candidate)>,
    /// A goal's bound on a region that is too small to split.
    pub stuck: Option<(usize, f64)>,
}

/// The terms of a stint.
#[derive(Clone, Copy)]
pub(super) struct Stint<'a> {
    pub family: &'a Family<'a>,
    pub control: &'a Control,
    /// The number of its first node in the whole search, and how many it may bound.
    pub start: u64,
    pub budget: usize,
    /// Whether to finish one subtree before another, which keeps few regions open.
    pub depth_first: bool,
    /// Regions whose first goal is later than this are left alone.
    pub last_goal: usize,
}

pub(super) struct Worker<'a> {
    pub bounder: Box<dyn Bounder + 'a>,
    pub local: LocalSearch<'a>,
}

impl Worker<'_> {
    pub fn work(&mut self, stint: Stint, queue: &mut BinaryHeap<Open>) -> Report {
        let (mut report, mut children) = (Report::default(), Vec::new());
        while report.served.len() < stint.budget
            && report.found.is_empty()
            && report.stuck.is_none()
            && stint.control.stop().is_none()
        {
            let is_due = |open: &Open| open.span.first <= stint.last_goal;
            let Some(open) = children.pop().or_else(|| queue.peek().is_some_and(is_due).then(|| queue.pop()).flatten())
            else {
                break;
            };
            self.expand(stint, open, &mut children, &mut report);
            if !stint.depth_first {
                queue.extend(children.drain(..));
            }
        }
        queue.extend(children);
        report
    }

    fn expand(&mut self, stint: Stint, mut open: Open, children: &mut Vec<Open>, report: &mut Report) {
        let family = stint.family;
        let Some(span) = family.open_part(open.span, open.span.first, open.span.last) else { return };
        let moved_on = span.first != open.span.first;
        open.span = span;
        if moved_on && !stint.depth_first {
            return children.push(open);
        }
        let ceiling = family.ceiling(span.first, span.last);
        let gap = f64::max(family.cutoffs[span.first] - span.bounds[0], family.cutoffs[span.last] - span.bounds[1]);
        if span.last == span.first + 1 || ceiling.excess > COSTLY_SHARING * gap {
            return part_goals(family, open, ceiling.kink, children);
        }
        let split = self.bound(stint, &mut open, &ceiling, report);
        report.served.push((span.first, span.last));
        let was_alone = span.first == span.last;
        let (Some(split), Some(span)) = (split, family.open_part(open.span, span.first, span.last)) else { return };
        open = Open { span, depth: open.depth + 1, ..open };
        match self.bounder.split(&mut open.region, split) {
            Some(region) => children.extend([Open { region, ..open }, open]),
            None if span.first < span.last => part_goals(family, open, span.first.midpoint(span.last), children),
            None if !was_alone => children.push(open),
            None => report.stuck = Some((span.first, span.bounds[0])),
        }
    }

    /// Bounds the region for the goals at both ends of its span, and keeps what either needs.
    fn bound(&mut self, stint: Stint, open: &mut Open, ceiling: &Ceiling, report: &mut Report) -> Option<Split> {
        let Span { first, last, .. } = open.span;
        let mut copy = (last > first).then(|| open.region.clone());
        let near = self.bound_for(stint, &mut open.region, [first, last], ceiling.cutoffs[0], report);
        let far =
            copy.as_mut().map_or(near, |copy| self.bound_for(stint, copy, [last, first], ceiling.cutoffs[1], report));
        // What was discarded lies above the cutoff, so a bound holds on the whole region only up to it.
        for ((known, bound), cutoff) in open.span.bounds.iter_mut().zip([near, far]).zip(ceiling.cutoffs) {
            *known = known.max(bound.value.min(cutoff));
        }
        match (near.value < ceiling.cutoffs[0], copy.filter(|_| far.value < ceiling.cutoffs[1])) {
            (false, None) => None,
            (true, None) => Some(near.split),
            (false, Some(copy)) => {
                open.region = copy;
                Some(far.split)
            }
            (true, Some(copy)) => {
                open.region.ranges.iter_mut().zip(&copy.ranges).for_each(|(range, other)| *range = range.hull(*other));
                Some(if ceiling.cutoffs[1] - far.value > ceiling.cutoffs[0] - near.value {
                    far.split
                } else {
                    near.split
                })
            }
        }
    }

    fn bound_for(
        &mut self,
        stint: Stint,
        region: &mut Region,
        [index, other]: [usize; 2],
        cutoff: f64,
        report: &mut Report,
    ) -> Bound {
        let family = stint.family;
        let goal = family.goals[index];
        let incumbent = family.best[index].as_ref().map(|best| &best.variables[..]);
        let served = Some(&family.goals[other].pieces[0].weights[..]);
        let mut bound = self.bounder.bound(region, &Query { goal, cutoff, served, incumbent });
        if bound.value.is_nan() {
            bound.value = f64::NEG_INFINITY;
        }
        if bound.value < cutoff {
            let local = &mut self.local;
            let usable = local.move_to(self.bounder.trial_point().iter().copied());
            let promising =
                usable && family.improves(index, goal.value(&local.objectives), PROMISING_GAIN) && local.is_feasible();
            let number = stint.start + report.served.len() as u64;
            if promising || number.is_power_of_two() || number.is_multiple_of(POLISH_INTERVAL) {
                let trial = self.bounder.trial_point();
                let polished = local.polish(goal, trial).or_else(|| local.candidate(trial));
                let better = polished
                    .filter(|point| family.improves(index, goal.value(&point.objectives), 0.5 * PROMISING_GAIN));
                report.found.extend(better.map(|point| (index, point)));
            }
        }
        bound
    }
}

/// Gives the goals up to `kink` and those after it a copy of the region each.
fn part_goals(family: &Family, open: Open, kink: usize, children: &mut Vec<Open>) {
    match (family.open_part(open.span, open.span.first, kink), family.open_part(open.span, kink + 1, open.span.last)) {
        (Some(earlier), Some(later)) => {
            children.extend([Open { region: open.region.clone(), span: later, ..open }, Open { span: earlier, ..open }])
        }
        (earlier, later) => children.extend(earlier.or(later).map(|span| Open { span, ..open })),
    }
}
