//! Descent on problems with a removable singularity, where the formulas as written are mostly rounding error.
//!
//! The descent runs on the smooth form. If it ends too near a singularity for the written one, it is
//! run again at growing distances from that, for the best balance of the value lost and the rounding error left.

use super::{Candidate, Goal, Instance, LocalSearch};
use crate::model::{Constraint, NodeId, Problem, Relation, Sizes, Smooth};
use crate::numeric::Interval;

/// The first distance, relative to the size of what vanishes, the factor from each to the next, and their number.
const LEAST_DISTANCE: f64 = 1e-8;
const GROWTH: f64 = 4.0;
const DISTANCES: i32 = 13;

/// The share of the goal's value that keeping a distance may cost: a third of the default tolerance.
const MOST_LOSS: f64 = 3e-7;

/// A point is not worth moving once loss and rounding error together are this share of that.
const NEGLIGIBLE: f64 = 1e-3;

/// An expression that is kept at least a distance from zero, on the side of that distance's sign.
type Clearance = (NodeId, f64);

impl LocalSearch<'_> {
    /// Where no point is both good and confirmed, as for `(exp(x) - 1 - x)/x^2` at zero, the values
    /// are those of the smooth form, at a point where the written one is defined.
    pub(super) fn polish_smoothly(&mut self, smooth: &Smooth, goal: &Goal, start: &[f64]) -> Option<Candidate> {
        let best = self.descend_clear_of(&[], &smooth.problem, goal, start)?;
        let (least, mut point) = (goal.value(&best.objectives), best);
        let (mut confirmed, mut unconfirmed, mut clearances) = (None::<(f64, Candidate)>, None, Vec::new());
        let most_loss = MOST_LOSS * goal.unit.max(least.abs());
        for rung in 0..DISTANCES {
            let loss = goal.value(&point.objectives) - least;
            let has_point = confirmed.is_some() || unconfirmed.is_some();
            if has_point && loss > most_loss || confirmed.as_ref().is_some_and(|best| loss >= best.0) {
                break;
            } else if let Some(written) =
                self.candidate(&point.variables).filter(|point| goal.value(&point.objectives).is_finite())
            {
                let error = loss + self.noise(goal, &written);
                if error <= NEGLIGIBLE * most_loss {
                    return Some(written);
                } else if confirmed.as_ref().is_none_or(|best| error < best.0) {
                    confirmed = Some((error, written));
                }
            } else if self.move_to(point.variables.iter().copied()) {
                unconfirmed = Some(point.clone());
            }
            let distance = LEAST_DISTANCE * GROWTH.powi(rung);
            point = self.step_aside(&mut clearances, distance, smooth, goal, point.clone()).unwrap_or(point);
        }
        confirmed.map(|(_, point)| point).or(unconfirmed)
    }

    /// About the most that rounding has moved the goal's value, as written, at a point.
    fn noise(&self, goal: &Goal, point: &Candidate) -> f64 {
        let problem = self.instance.problem;
        let ranges = problem.graph.ranges(&point.variables.iter().map(|&x| Interval::point(x)).collect::<Vec<_>>());
        let widths = problem.objectives.iter().map(|objective| ranges[objective.expression.index()].width());
        goal.pieces
            .iter()
            .map(|piece| piece.weights.iter().zip(widths.clone()).map(|(weight, width)| weight * width).sum())
            .fold(0.0, f64::max)
    }

    /// The best point near `point` that keeps this relative distance from each singularity.
    fn step_aside(
        &self,
        clearances: &mut Vec<Clearance>,
        distance: f64,
        smooth: &Smooth,
        goal: &Goal,
        mut point: Candidate,
    ) -> Option<Candidate> {
        let (graph, mut values) = (&smooth.problem.graph, Vec::new());
        graph.evaluate(&point.variables, &mut values);
        let (magnitudes, ranges) = (graph.magnitudes(&values), graph.ranges(&self.instance.bounds));
        if !clearances.is_empty() {
            clearances.iter_mut().for_each(|clearance| clearance.1 *= GROWTH);
            point = self.descend_clear_of(clearances, &smooth.problem, goal, &point.variables)?;
        }
        for &t in &smooth.zeros {
            let (value, size) = (values[t.index()], magnitudes[t.index()].max(ranges[t.index()].width().min(1.0)));
            if value.abs() < distance * size && clearances.iter().all(|clearance| clearance.0 != t) {
                let near_side = if value < 0.0 { -distance * size } else { distance * size };
                let (clearance, moved) = [(t, near_side), (t, -near_side)].into_iter().find_map(|clearance| {
                    let all = [&clearances[..], &[clearance]].concat();
                    Some((clearance, self.descend_clear_of(&all, &smooth.problem, goal, &point.variables)?))
                })?;
                clearances.push(clearance);
                point = moved;
            }
        }
        Some(point)
    }

    fn descend_clear_of(
        &self,
        clearances: &[Clearance],
        smooth: &Problem,
        goal: &Goal,
        start: &[f64],
    ) -> Option<Candidate> {
        let mut problem = smooth.clone();
        for &(left, distance) in clearances {
            let relation = if distance > 0.0 { Relation::AtLeast } else { Relation::AtMost };
            let right = problem.graph.constant(distance);
            problem.constraints.push(Constraint { name: String::new(), left, relation, right });
        }
        let sizes = Sizes::new(&problem, &self.instance.bounds);
        let instance = Instance { problem: &problem, sizes, smooth: None, ..self.instance.clone() };
        LocalSearch::new(&instance).polish(goal, start)
    }
}
