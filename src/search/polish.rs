//! Local descent. It only ever proposes points.

pub(super) mod conditions;
mod explore;
mod sparse;
#[cfg(test)]
mod tests;

use self::conditions::can_move;
use self::sparse::{SparseSolver, branches};
use super::{Candidate, Cap, Goal, LocalSearch};
use crate::numeric::{Interval, larger, scatter};

/// Dense sequential quadratic programming is the quicker up to this many variables, but it is blind to kinks.
const FEW_VARIABLES: usize = 20;
const FEW_KINKS: usize = 6;

const MOST_STEPS: usize = 40;

/// Newton's next step after one this short would be lost in rounding.
const SHORT_STEP: f64 = 3e-7;

/// A point that uses no more than this share of the feasibility tolerance gains nothing from it.
const CLEAN: f64 = 1e-4;

/// The shares of the way to the interior that are tried where a start is undefined.
const INWARD: [f64; 4] = [0.0, 1e-6, 1e-2, 0.5];

/// The shares of a step that the line search tries. A descent ends after this many steps that were cut below the least.
const BACKTRACKING: [f64; 7] = [0.5, 0.2, 0.05, 0.01, 1e-3, 1e-4, 1e-5];
const MOST_SETBACKS: usize = 5;
const LEAST_SHARE: f64 = 0.01;

/// The share of their terms by which rounding moves a value, and a merit with its penalties.
const ROUNDING: f64 = 1e-15;
const MERIT_ROUNDING: f64 = 1e-14;

/// A point may gain this many times what its violations are worth to first order.
const MISUSE: f64 = 3.0;

/// A variable is tried at zero if it is below this share of its width, which counts as at most this many
/// times the point's size; or below the last share of that size.
const SMALL_BESIDE_WIDTH: f64 = 1e-5;
const WIDEST: f64 = 1e3;
const SMALL_BESIDE_POINT: f64 = 1e-10;

/// The best feasible point met so far.
struct Best {
    value: f64,
    infeasibility: f64,
    candidate: Candidate,
}

/// A point well inside a range. `share`, from 0 to 1, picks among them.
fn interior(range: Interval, share: f64) -> f64 {
    match (range.low.is_finite(), range.high.is_finite()) {
        (true, true) => range.low + share * range.width(),
        (true, false) => range.low + 2.0 * share * range.low.abs().max(1.0),
        (false, true) => range.high - 2.0 * share * range.high.abs().max(1.0),
        (false, false) => 2.0 * share,
    }
}

/// A point that avoids the centre, where symmetry may put a pole, and is positive, as most domains are.
fn off_centre(bounds: &[Interval]) -> impl Iterator<Item = f64> {
    bounds.iter().enumerate().map(|(variable, &range)| {
        let part = if range.high > 0.0 { range.intersect(Interval::at_least(0.0)) } else { range };
        interior(part, 0.25 + 0.5 * scatter(variable, 0))
    })
}

impl LocalSearch<'_> {
    /// The best feasible point within the goal's caps that a local descent from `start` meets.
    /// Integer variables are rounded, and then stay.
    pub fn polish(&mut self, goal: &Goal, start: &[f64]) -> Option<Candidate> {
        if let Some(smooth) = &self.instance.smooth {
            return self.polish_smoothly(smooth, goal, start);
        }
        self.move_inside(start).then_some(())?;
        let (instance, mut best) = (self.instance, None);
        self.keep_if_better(goal, &mut best, 0.0);
        let moving = (0..instance.bounds.len()).filter(|&variable| can_move(instance, variable)).count();
        let kinks = instance.problem.graph.nodes().iter().filter_map(branches).count();
        match moving {
            0 => {}
            _ if moving <= FEW_VARIABLES && kinks <= FEW_KINKS => self.descend_densely(goal, &mut best),
            _ => self.descend_sparsely(goal, &mut best),
        }
        self.snap_to_zero(goal, start, &mut best);
        best.map(|best| best.candidate).filter(|candidate| self.is_reliable(candidate))
    }

    /// Moves to `start`, or else inward from it until everything is defined.
    fn move_inside(&mut self, start: &[f64]) -> bool {
        let bounds = &self.instance.bounds;
        let toward =
            |share: f64| start.iter().zip(bounds).map(move |(x, &range)| x + share * (interior(range, 0.5) - x));
        INWARD.into_iter().any(|share| self.move_to(toward(share))) || self.move_to(off_centre(bounds))
    }

    fn descend_densely(&mut self, goal: &Goal, best: &mut Option<Best>) {
        self.step.begin(self.instance, goal, &self.values);
        let mut setbacks = 0;
        for steps in 1..=MOST_STEPS {
            if !self.step.compute(self.instance, &self.point, &self.values, true) || self.step.length() < ROUNDING {
                break;
            }
            let Some(share) = self.line_search() else { break };
            self.keep_if_better(goal, best, 0.0);
            setbacks += usize::from(self.step.is_relaxed || share < LEAST_SHARE);
            let must_stop = || steps % 4 == 0 && self.instance.control.stop().is_some();
            if share * self.step.length() < SHORT_STEP || setbacks > MOST_SETBACKS || must_stop() {
                break;
            }
        }
        self.restore_feasibility(goal);
        self.keep_final(goal, best, self.step.worth());
    }

    fn descend_sparsely(&mut self, goal: &Goal, best: &mut Option<Best>) {
        let mut solver = SparseSolver::new(self.instance, goal);
        for variable in (0..self.point.len()).filter(|&variable| !can_move(self.instance, variable)) {
            solver.bounds[variable] = Interval::point(self.point[variable]);
        }
        // A violated constraint may have no slope at all, as a sphere has none at its centre.
        if solver.solve(&self.point, 0.0).is_none() && solver.current.point == self.point {
            solver.solve(&off_centre(&self.instance.bounds).collect::<Vec<_>>(), 0.0);
        }
        let worth = solver.worth();
        let points = solver.last_feasible.take().filter(|point| *point != solver.current.point);
        for point in points.into_iter().chain([solver.current.point]) {
            if self.move_to(point.into_iter()) {
                self.keep_final(goal, best, worth);
            }
        }
    }

    /// An earlier point may be better only by rounding, or by using up the feasibility tolerance.
    /// `worth` is what the goal would gain if each constraint gave way by the size of its terms.
    fn keep_final(&self, goal: &Goal, best: &mut Option<Best>, worth: f64) {
        let misuse = best.as_ref().map_or(0.0, |best| {
            let exceeds =
                |cap: &Cap| best.candidate.objectives[cap.objective] > cap.limit.max(self.objectives[cap.objective]);
            let share = match best.infeasibility {
                _ if goal.caps.iter().any(exceeds) => self.instance.feasibility_tolerance,
                share if share > 0.0 && share > self.infeasibility() => share,
                _ => 0.0,
            };
            MISUSE * share * worth.max(goal.unit).max(best.value.abs())
        });
        self.keep_if_better(goal, best, misuse + self.rounding(goal));
    }

    /// How far rounding may have moved the goal's value.
    fn rounding(&self, goal: &Goal) -> f64 {
        let terms = goal.pieces.iter().flat_map(|piece| piece.weights.iter().zip(&self.objectives));
        ROUNDING * terms.map(|(weight, objective)| (weight * objective).abs()).sum::<f64>()
    }

    fn keep_if_better(&self, goal: &Goal, best: &mut Option<Best>, allowance: f64) {
        let value = goal.value(&self.objectives);
        let is_better = |best: &Best| value <= best.value + allowance && best.candidate.variables != self.point;
        if value <= f64::MAX && best.as_ref().is_none_or(is_better) && self.is_feasible() {
            *best = Some(Best { value, infeasibility: self.infeasibility(), candidate: self.current() });
        }
    }

    fn move_along(&mut self, origin: &[f64], share: f64) -> bool {
        let target = std::mem::take(&mut self.step.target);
        let defined = self.move_to(
            origin.iter().zip(&target).map(|(from, to)| if share == 1.0 { *to } else { from + share * (to - from) }),
        );
        self.step.target = target;
        defined
    }

    /// Takes the share of the step that lowers the merit, or stays and returns `None`.
    fn line_search(&mut self) -> Option<f64> {
        let origin = self.point.clone();
        let merit = self.step.merit(&self.values);
        let ceiling = merit + MERIT_ROUNDING * merit.abs();
        let defined = self.move_along(&origin, 1.0);
        if defined && self.step.merit(&self.values) <= ceiling {
            return Some(1.0);
        }
        // Curved constraints can make a good step look bad until it is bent back onto them.
        let straight = self.step.target.clone();
        if defined
            && self.step.correct(self.instance, &origin, &self.values)
            && self.move_along(&origin, 1.0)
            && self.step.merit(&self.values) <= ceiling
        {
            return Some(1.0);
        }
        self.step.target = straight;
        let shares = BACKTRACKING;
        let share =
            shares.into_iter().find(|&share| self.move_along(&origin, share) && self.step.merit(&self.values) < merit);
        if share.is_none() {
            self.move_to(origin.iter().copied());
        }
        share
    }

    /// Projects onto the constraints, for when a kink has stopped the descent short of them.
    fn restore_feasibility(&mut self, goal: &Goal) {
        for _ in 0..4 {
            let settled = self.infeasibility() <= CLEAN * self.instance.feasibility_tolerance
                && goal.value(&self.objectives).is_finite();
            if settled || !self.step.compute(self.instance, &self.point, &self.values, false) || self.step.is_relaxed {
                return;
            }
            let origin = self.point.clone();
            if !self.move_along(&origin, 1.0) {
                self.move_to(origin.iter().copied());
                return;
            }
        }
    }

    /// Kinks and roots often have their optimum at exactly zero, which descent only nears. And a
    /// constraint whose terms all vanish holds only if they do so exactly.
    fn snap_to_zero(&mut self, goal: &Goal, start: &[f64], best: &mut Option<Best>) {
        let other = best.as_ref().map(|best| &best.candidate.variables).filter(|point| **point != self.point).cloned();
        for point in [self.point.clone()].into_iter().chain(other) {
            let (bounds, largest) = (&self.instance.bounds, point.iter().fold(0.0, |most, x| larger(x.abs(), most)));
            // What is small is first judged by the variable's width, and then by the point alone.
            for is_by_width in [true, false] {
                let snapped = point.iter().zip(bounds).zip(start).map(|((&x, range), start)| {
                    let small = if is_by_width {
                        SMALL_BESIDE_WIDTH * range.width().min(WIDEST * largest.max(start.abs()))
                    } else {
                        SMALL_BESIDE_POINT * largest
                    };
                    if x.abs() < small && range.contains(0.0) { 0.0 } else { x }
                });
                if snapped.clone().ne(point.iter().copied())
                    && self.move_to(snapped)
                    && self.infeasibility() <= CLEAN * self.instance.feasibility_tolerance
                {
                    self.keep_if_better(goal, best, self.rounding(goal));
                }
            }
        }
    }
}
