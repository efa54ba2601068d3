//! Local descent by sequential quadratic programming. It only ever proposes points.

use super::{Candidate, Goal, LocalSearch};
use crate::numeric::Interval;

const MOST_STEPS: usize = 40;

/// Newton's next step after one this short would be lost in rounding.
const SHORT_STEP: f64 = 3e-7;

/// The best feasible point met so far, with its value.
type Best = Option<(f64, Candidate)>;

impl LocalSearch<'_> {
    /// The best feasible point within the goal's caps that a local descent from `start` meets.
    pub fn polish(&mut self, goal: &Goal, start: &[f64]) -> Option<Candidate> {
        if let Some(smooth) = &self.instance.smooth {
            return self.polish_smoothly(smooth, goal, start);
        }
        let bounds = &self.instance.bounds;
        let inward = |share: f64| start.iter().zip(bounds).map(move |(x, range)| x + share * (range.middle() - x));
        [0.0, 1e-6, 1e-2, 0.5].into_iter().find(|&share| self.move_to(inward(share)))?;
        let mut best = None;
        self.keep_if_better(goal, &mut best, 0.0);
        self.step.begin(self.instance, goal, &self.values);
        let mut setbacks = 0;
        for _ in 0..MOST_STEPS {
            if !self.step.compute(self.instance, &self.point, &self.values, true) || self.step.length() < 1e-15 {
                break;
            }
            let Some(share) = self.line_search() else { break };
            self.keep_if_better(goal, &mut best, 0.0);
            setbacks += usize::from(self.step.is_relaxed || share < 0.01);
            if share * self.step.length() < SHORT_STEP || setbacks > 5 {
                break;
            }
        }
        self.restore_feasibility(goal);
        // An earlier point may be better only by using up the feasibility tolerance.
        self.keep_if_better(goal, &mut best, 3.0 * self.instance.feasibility_tolerance);
        self.snap_to_zero(goal, &mut best);
        best.map(|(_, candidate)| candidate).filter(|candidate| self.is_reliable(candidate))
    }

    fn keep_if_better(&self, goal: &Goal, best: &mut Best, allowance: f64) {
        let value = goal.value(&self.objectives);
        let limit = best.as_ref().map_or(f64::MAX, |best| best.0 + allowance * goal.unit.max(best.0.abs()));
        if value <= limit && self.is_feasible() && best.as_ref().is_none_or(|best| best.1.variables != self.point) {
            *best = Some((value, self.current()));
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
        let ceiling = merit + 1e-14 * merit.abs();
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
        let shares = [0.5, 0.2, 0.05, 0.01, 1e-3, 1e-4, 1e-5];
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
            let settled = self.infeasibility() <= 1e-2 * self.instance.feasibility_tolerance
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

    /// Kinks and roots often have their optimum at exactly zero, which descent only nears.
    fn snap_to_zero(&mut self, goal: &Goal, best: &mut Best) {
        let Some((_, candidate)) = best else { return };
        let near = |(x, range): (&f64, &Interval)| {
            if x.abs() < 1e-5 * range.width() { range.clamp(0.0) } else { *x }
        };
        let snapped: Vec<_> = candidate.variables.iter().zip(&self.instance.bounds).map(near).collect();
        let clean = 1e-2 * self.instance.feasibility_tolerance;
        if snapped != candidate.variables && self.move_to(snapped.into_iter()) && self.infeasibility() <= clean {
            self.keep_if_better(goal, best, 1e-15);
        }
    }
}
