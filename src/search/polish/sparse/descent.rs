//! One step of the descent, and the radii that it leaves for the next.

use super::face::{ActiveSet, Face};
use super::{DRIFT, Iterate, ROUNDING, SparseSolver};
use crate::numeric::dot;
use crate::numeric::larger;

/// A step is bent back onto the constraints at most this often.
const MOST_CORRECTIONS: usize = 6;

/// A shorter step, in each variable's scale, is rounding error.
const SHORTEST_STEP: f64 = 1e-14;

/// The trust region grows, stays or shrinks by the share of its promise that a step keeps. Below the last, it is undone.
const GOOD: f64 = 0.7;
const FAIR: f64 = 0.2;
const ACCEPTABLE: f64 = 1e-4;

/// The factors on the radii, and the least share of the trust region that the linear program keeps.
const GROWTH: f64 = 3.0;
const SHRINKAGE: f64 = 0.3;
const LINEAR_SHRINKAGE: f64 = 0.1;
const LEAST_LINEAR_SHARE: f64 = 1e-6;

/// A gain and a promise that are both below this many roundings agree.
const ROUNDINGS: f64 = 10.0;

/// A row that a step misses by this share of its length is on its face.
const ON_FACE: f64 = 1e-9;

/// Corrections end at this share of the allowed violation, or when one keeps this share of the last.
const CORRECTED: f64 = 1e-3;
const STALLED: f64 = 0.7;

impl SparseSolver<'_> {
    /// Tries one step, and returns the gain that it promised, unless that was the last worth having.
    pub(super) fn descend(&mut self, accuracy: f64) -> Option<f64> {
        self.model.confine(&self.limits(self.linear_radius).columns);
        self.solve_linear(None);
        let (mut step, level) = (self.linear.point.clone(), self.model.level());
        self.model.complete(&mut step);
        let size = self.model.goal_size();
        if -step[level] <= ROUNDING * size * self.linear_radius.min(1.0) || !step[level].is_finite() {
            return None;
        }
        let places = self.current.point.iter().zip(&self.bounds).zip(&step);
        let moves = places.map(|((&x, range), &step)| step != 0.0 || range.low < x && x < range.high);
        let moves: Vec<_> = moves.collect();
        self.curvature.set(&mut self.model, &self.current.values, &self.linear.multipliers, &moves);
        let bend = dot(&step, &self.curvature.times(&step));
        let share = if bend > -step[level] { -step[level] / bend } else { 1.0 };
        step.iter_mut().for_each(|x| *x *= share);
        let (mut face, change) = self.improve(&mut step, &self.limits(self.radius), &moves);
        let (length, before) = (self.model.length(&step), self.merit(&self.current.values));
        let trial = self.correct(&mut face, step, before + 0.5 * change);
        self.work += face.work + 4 * self.graph_size;
        let gain = trial.as_ref().map_or(f64::NEG_INFINITY, |trial| before - self.merit(&trial.values));
        let agreement = (gain + ROUNDINGS * ROUNDING * size) / (ROUNDINGS * ROUNDING * size - change.min(0.0));
        self.radius = match agreement {
            GOOD.. => self.radius.max(GROWTH * length),
            FAIR.. => self.radius,
            _ => SHRINKAGE * length,
        };
        let wanted =
            if share == 1.0 { GROWTH * self.linear_radius } else { length.max(LINEAR_SHRINKAGE * self.linear_radius) };
        self.linear_radius =
            wanted.min(GROWTH * self.linear_radius).min(self.radius).max(LEAST_LINEAR_SHARE * self.radius.min(1.0));
        if let Some(trial) = trial.filter(|_| agreement > ACCEPTABLE) {
            self.current = trial;
            self.linearize();
        }
        (-change > accuracy * size && length.min(self.radius) > SHORTEST_STEP).then_some(-change)
    }

    /// The goal's value, plus more than it would cost to mend each violation.
    fn merit(&self, values: &[f64]) -> f64 {
        let rows = self.model.rows.iter().zip(&self.linear.multipliers);
        self.model.goal_at(values) + rows.map(|(row, price)| 2.0 * price.abs() * row.violation(values)).sum::<f64>()
    }

    /// Takes the step and bends it back onto its face, until it is near the constraints and its merit
    /// is below the `aim`, or that stops helping. `None` if it stays far from them.
    fn correct(&mut self, face: &mut Face, mut step: Vec<f64>, aim: f64) -> Option<Iterate> {
        let (mut limits, length) = (self.limits(f64::INFINITY), self.model.length(&step).min(1.0));
        let margin = |row: usize| ON_FACE * length * self.model.rows[row].norm;
        face.active = ActiveSet::at(&self.model, &step, &limits, margin);
        let drift = larger(DRIFT * length, self.violation(&self.current.values));
        let (mut best, mut last) = (None::<(f64, Iterate)>, (f64::INFINITY, f64::INFINITY));
        for _ in 0..MOST_CORRECTIONS {
            let Some(trial) = self.take(&step) else { break };
            let (merit, violation) = (self.merit(&trial.values), self.violation(&trial.values));
            let is_done =
                violation <= CORRECTED * drift && merit <= aim || violation >= STALLED * last.1 && merit >= last.0;
            last = (merit, violation);
            if !is_done {
                limits.rows = self.model.bent_targets(&step, &trial.values);
            }
            if violation <= drift && best.as_ref().is_none_or(|best| merit < best.0) {
                best = Some((merit, trial));
            }
            if is_done {
                break;
            }
            face.settle(&self.model, &mut step, &limits);
        }
        best.map(|best| best.1)
    }
}
