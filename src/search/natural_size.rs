//! Where the objectives ignore the scale of some variables, a descent may end at any scale. The point
//! is then made as large as the bounds and constraints allow.

use super::{Candidate, Goal, LocalSearch};
use crate::model::largest_multiple;

/// The multiples tried, as powers of two of the largest that the bounds allow.
const HALVINGS: [i32; 14] = [0, 1, 2, 3, 4, 6, 8, 11, 15, 20, 26, 33, 45, 66];

/// Rescaling moves an objective by no more than this share, through rounding alone.
const ROUNDING: f64 = 1e-13;

impl LocalSearch<'_> {
    /// Like `polish`, with the point at its natural size.
    pub fn improve(&mut self, goal: &Goal, start: &[f64]) -> Option<Candidate> {
        let polished = self.polish(goal, start)?;
        if self.instance.cones.is_empty() {
            return Some(polished);
        }
        Some(self.at_natural_size(polished.clone()))
            .filter(|point| goal.value(&point.objectives).is_finite())
            .or(Some(polished))
    }

    pub(super) fn at_natural_size(&mut self, mut point: Candidate) -> Candidate {
        let instance = self.instance;
        for cone in &instance.cones {
            let largest = largest_multiple(cone.iter().map(|&index| (point.variables[index], instance.bounds[index])));
            let multiples = HALVINGS.into_iter().map(|halvings| largest * 0.5_f64.powi(halvings));
            let rescaled = multiples
                .enumerate()
                .take_while(|&(place, multiple)| place == 0 || multiple > 1.0)
                .find_map(|(_, multiple)| {
                    let mut variables = point.variables.clone();
                    cone.iter().for_each(|&index| variables[index] *= multiple);
                    let is_no_worse = |((new, old), size): ((&f64, &f64), &f64)| {
                        *new <= old + ROUNDING * old.abs().max(size.min(1.0))
                    };
                    let is_as_good = self.move_to(variables.into_iter())
                        && self
                            .objectives
                            .iter()
                            .zip(&point.objectives)
                            .zip(&instance.sizes.objectives)
                            .all(is_no_worse);
                    (is_as_good && self.is_feasible()).then(|| self.current()).filter(|point| self.is_reliable(point))
                });
            point = rescaled.unwrap_or(point);
        }
        point
    }
}
