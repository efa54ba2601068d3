//! The goals that share one tree, with their incumbents.
//!
//! A family is one goal of any kind, or weighted sums of two objectives in order of their weights.
//! Each of those is a non-negative mix of any two around it, so bounds at the two carry over to it.

use std::sync::Arc;

use crate::model::near_part;
use crate::numeric::{EPSILON, Interval, larger};
use crate::search::{Candidate, Control, Goal, LocalSearch};

/// The share of the tolerance that pruning uses; the rest covers rounding in the reported gap.
const PRUNING_SHARE: f64 = 0.97;

/// A polished point must gain this share of the tolerance, so that equal points stay one point.
const REAL_GAIN: f64 = 1e-4;

/// The goals from `first` to `last`, with a bound for each of those two.
#[derive(Clone, Copy, Debug)]
pub(super) struct Span {
    pub first: usize,
    pub last: usize,
    pub bounds: [f64; 2],
}

/// Cutoffs for the ends of a span, so high that a point above both is above every goal's between.
pub(super) struct Ceiling {
    pub cutoffs: [f64; 2],
    /// How far they had to be raised, and the goal that asked for the most.
    pub excess: f64,
    pub kink: usize,
}

pub(super) struct Family<'a> {
    pub goals: &'a [&'a Goal],
    pub best: Vec<Option<Arc<Candidate>>>,
    pub values: Vec<f64>,
    /// A goal needs no point above its cutoff, which becomes its bound.
    pub cutoffs: Vec<f64>,
    /// For each goal, how many nodes have hardly raised its bound.
    pub stalls: Vec<u64>,
    /// Goals before this one have been reported.
    pub head: usize,
    /// Fewer goals than this gain nothing by sharing a node.
    pub fewest_sharing: usize,
    /// Each goal's two weights and its offset, if there are several goals.
    mixes: Vec<[f64; 3]>,
    tolerance: f64,
}

impl<'a> Family<'a> {
    pub fn new(goals: &'a [&'a Goal], tolerance: f64, variables: usize) -> Self {
        let mix = |goal: &&Goal| [goal.pieces[0].weights[0], goal.pieces[0].weights[1], goal.pieces[0].offset];
        let mixes = if goals.len() > 1 { goals.iter().map(mix).collect() } else { Vec::new() };
        let unknown = vec![f64::INFINITY; goals.len()];
        Self {
            goals,
            best: vec![None; goals.len()],
            values: unknown.clone(),
            cutoffs: unknown,
            stalls: vec![0; goals.len()],
            head: 0,
            // Sharing blunts tightening, which does the more of the work the more variables there are.
            fewest_sharing: variables.saturating_sub(2).clamp(3, 7),
            mixes,
            tolerance,
        }
    }

    /// The gap that the goal may keep at this value.
    pub fn allowed_gap(&self, goal: usize, value: f64) -> f64 {
        self.tolerance * self.goals[goal].unit.max(value.abs())
    }

    /// Whether the value beats the goal's incumbent by a `share` of the tolerance.
    pub fn improves(&self, goal: usize, value: f64, share: f64) -> bool {
        value + share * self.allowed_gap(goal, value) < self.values[goal]
    }

    fn offer(&mut self, goal: usize, candidate: &Arc<Candidate>) -> bool {
        let value = self.goals[goal].value(&candidate.objectives);
        let improves = self.improves(goal, value, REAL_GAIN);
        if improves {
            (self.values[goal], self.best[goal]) = (value, Some(candidate.clone()));
            self.cutoffs[goal] = self.cutoffs[goal].min(value - PRUNING_SHARE * self.allowed_gap(goal, value));
        }
        improves
    }

    /// Gives the point to the goal and to its neighbours while it helps; returns who took it.
    fn share(&mut self, goal: usize, candidate: Candidate) -> Option<(usize, usize)> {
        let candidate = Arc::new(candidate);
        if !self.offer(goal, &candidate) {
            return None;
        }
        let below = (self.head..goal).rev().take_while(|&other| self.offer(other, &candidate)).count();
        let above = (goal + 1..self.goals.len()).take_while(|&other| self.offer(other, &candidate)).count();
        Some((goal - below, goal + above))
    }

    /// Polishes the goal's incumbent, or `fallback` if it has none.
    fn polish(&mut self, goal: usize, fallback: &[f64], local: &mut LocalSearch) -> bool {
        let start = self.best[goal].as_ref().map_or(fallback, |best| &best.variables);
        local.improve(self.goals[goal], start).and_then(|better| self.share(goal, better)).is_some()
    }

    /// Finds first incumbents from the `starts`.
    pub fn seed(&mut self, starts: &[Candidate], local: &mut LocalSearch, control: &Control) {
        let last = self.goals.len() - 1;
        let centre: Vec<_> = local.instance.bounds.iter().map(|&range| near_part(range).middle()).collect();
        for goal in [0, last / 2, last] {
            let value = |start: &&Candidate| self.goals[goal].value(&start.objectives);
            if let Some(start) = starts.iter().min_by(|a, b| value(a).total_cmp(&value(b))) {
                self.share(goal, start.clone());
            }
        }
        if control.stop().is_some() {
            return;
        }
        // With caps, a start that breaks them is still nearer the answer than the centre is.
        let overshoot = |start: &&Candidate| {
            self.goals[0]
                .caps
                .iter()
                .map(|cap| ((start.objectives[cap.objective] - cap.limit) / cap.slack.max(1e-300)).max(0.0))
                .sum::<f64>()
        };
        let fallback = starts
            .iter()
            .min_by(|a, b| overshoot(a).total_cmp(&overshoot(b)))
            .map_or(&centre, |start| &start.variables);
        self.follow(0, last, fallback, local, control);
        // Without a cutoff the first node is dear and tightens little, and rounding alone often finds no point.
        if self.best[0].is_none() && local.instance.has_integers() {
            let found = local.explore(self.goals[0], fallback);
            found.into_iter().for_each(|point| self.adopt(0, point, local, control));
        }
    }

    /// Takes a point that the search found for a goal, and follows it to the goal's neighbours.
    pub fn adopt(&mut self, goal: usize, candidate: Candidate, local: &mut LocalSearch, control: &Control) {
        let start = candidate.variables.clone();
        let Some((mut first, mut last)) = self.share(goal, candidate).filter(|_| self.goals.len() > 1) else { return };
        // The new local optimum may stay the best a little beyond where this one point is.
        for upward in [false, true] {
            let mut reach = if upward { last } else { first };
            while control.stop().is_none() && if upward { reach + 1 < self.goals.len() } else { reach > self.head } {
                let (from, next) = (self.best[reach].clone(), if upward { reach + 1 } else { reach - 1 });
                let polished = local.improve(self.goals[next], from.as_ref().map_or(&start, |from| &from.variables));
                let Some((low, high)) = polished.and_then(|better| self.share(next, better)) else { break };
                (first, last) = (first.min(low), last.max(high));
                reach = if upward { high } else { low };
            }
        }
        self.follow(first, last, &start, local, control);
    }

    /// Polishes the incumbents of a stretch of goals, skipping any part whose ends keep one point.
    fn follow(&mut self, first: usize, last: usize, fallback: &[f64], local: &mut LocalSearch, control: &Control) {
        self.polish(first, fallback, local);
        if last > first {
            self.polish(last, fallback, local);
        }
        let mut stretches = vec![(first, last)];
        while let Some((first, last)) = stretches.pop() {
            let differ = match (&self.best[first], &self.best[last]) {
                (Some(one), Some(other)) => !Arc::ptr_eq(one, other),
                _ => false,
            };
            if differ && last - first > 1 && control.stop().is_none() {
                let middle = first.midpoint(last);
                self.polish(middle, fallback, local);
                stretches.extend([(middle, last), (first, middle)]);
            }
        }
    }

    /// The objectives at which the span's two ends have these values, rounded down.
    fn corner(&self, first: usize, last: usize, values: [Interval; 2]) -> [f64; 2] {
        let ([a, b, _], [c, d, _]) = (self.mixes[first], self.mixes[last]);
        let determinant = Interval::point(a) * d - Interval::point(b) * c;
        if determinant.low <= 0.0 || !(values[0].is_bounded() && values[1].is_bounded()) {
            return [f64::NEG_INFINITY; 2];
        }
        [((values[0] * d - values[1] * b) / determinant).low, ((values[1] * a - values[0] * c) / determinant).low]
    }

    fn corner_of_bounds(&self, first: usize, last: usize, bounds: [f64; 2]) -> [f64; 2] {
        let plain = |goal: usize, bound: f64| Interval::point(bound) - Interval::point(self.mixes[goal][2]);
        self.corner(first, last, [plain(first, bounds[0]), plain(last, bounds[1])])
    }

    /// The goal's value at a corner, and the most that rounding can have moved it.
    #[inline]
    fn value_at(&self, goal: usize, corner: [f64; 2]) -> (f64, f64) {
        let [first, second, offset] = self.mixes[goal];
        let (first, second) = (first * corner[0], second * corner[1]);
        (first + second + offset, 4.0 * EPSILON * (first.abs() + second.abs() + offset.abs()))
    }

    /// The bound that a span implies for each of its goals.
    pub fn interpolation(&self, span: Span) -> impl Fn(usize) -> f64 {
        let corner = if span.last - span.first > 1 {
            self.corner_of_bounds(span.first, span.last, span.bounds)
        } else {
            [0.0; 2]
        };
        move |goal| match goal {
            _ if goal == span.first => span.bounds[0],
            _ if goal == span.last => span.bounds[1],
            _ => {
                let (value, error) = self.value_at(goal, corner);
                larger(value - error, f64::NEG_INFINITY)
            }
        }
    }

    /// The part of a span from `first` to `last`, less the goals at its ends that it closes.
    pub fn open_part(&self, span: Span, first: usize, last: usize) -> Option<Span> {
        let bound = self.interpolation(span);
        let is_open = |&goal: &usize| bound(goal) < self.cutoffs[goal];
        let first = (first..=last).find(is_open)?;
        let last = (first..=last).rev().find(is_open)?;
        Some(Span { first, last, bounds: [bound(first), bound(last)] })
    }

    pub fn ceiling(&self, first: usize, last: usize) -> Ceiling {
        let cutoffs = [self.cutoffs[first], self.cutoffs[last]];
        let mut ceiling = Ceiling { cutoffs, excess: 0.0, kink: first.midpoint(last) };
        if last - first < 2 {
            return ceiling;
        } else if cutoffs.contains(&f64::INFINITY) {
            return Ceiling { cutoffs: [f64::INFINITY; 2], ..ceiling };
        }
        let (corner, lift) =
            (self.corner_of_bounds(first, last, cutoffs), self.corner(first, last, [Interval::ONE; 2]));
        for goal in first + 1..last {
            let (value, error) = self.value_at(goal, corner);
            // Raising both ends by one raises this goal by `rate`.
            let (one, other) = (self.mixes[goal][0] * lift[0], self.mixes[goal][1] * lift[1]);
            let rate = one + other - 4.0 * EPSILON * (one.abs() + other.abs());
            let needed = self.cutoffs[goal] - value + 2.0 * error;
            if !(rate > 0.0 && needed.is_finite()) {
                return Ceiling { cutoffs: [f64::INFINITY; 2], excess: f64::INFINITY, kink: first.midpoint(last) };
            } else if needed > ceiling.excess * rate {
                (ceiling.excess, ceiling.kink) = (needed / rate, goal);
            }
        }
        ceiling.cutoffs =
            cutoffs.map(|cutoff| (Interval::point(cutoff) + Interval::point(1.0001 * ceiling.excess)).high);
        ceiling
    }
}
