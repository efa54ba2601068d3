//! Points: whether they are feasible, and what their objectives are.

use super::step::Step;
use super::{Candidate, Instance};
use crate::model::{NodeId, Relation};
use crate::numeric::Interval;

/// The most, relatively, that rounding may have moved a value at an accepted point.
const MOST_NOISE: f64 = 2e-7;

/// A denominator must be this many times further from zero than the constraints are from holding.
const POLE_CLEARANCE: f64 = 1e3;

/// Working memory for checking and polishing points.
pub(crate) struct LocalSearch<'a> {
    pub(super) instance: &'a Instance<'a>,
    pub(super) point: Vec<f64>,
    /// Every node's value at `point`.
    pub(super) values: Vec<f64>,
    /// The objectives at `point`, in minimized form.
    pub(super) objectives: Vec<f64>,
    pub(super) step: Step,
}

impl<'a> LocalSearch<'a> {
    pub fn new(instance: &'a Instance<'a>) -> Self {
        Self { instance, point: Vec::new(), values: Vec::new(), objectives: Vec::new(), step: Step::default() }
    }

    /// The point, moved into the bounds and rounded where it must be whole, if that is feasible.
    pub fn candidate(&mut self, point: &[f64]) -> Option<Candidate> {
        (self.move_to(point.iter().copied()) && self.is_feasible())
            .then(|| self.current())
            .filter(|point| self.is_reliable(point))
    }

    /// Evaluates the nearest point that meets the bounds, and says whether all is defined there.
    pub(super) fn move_to(&mut self, point: impl Iterator<Item = f64>) -> bool {
        let Instance { problem, bounds, .. } = self.instance;
        self.point.clear();
        self.point.extend(point.chain(std::iter::repeat(0.0)).zip(bounds).zip(&problem.variables).map(
            |((x, range), variable)| {
                0.0 + if variable.integer { range.whole().clamp(x.round()) } else { range.clamp(x) }
            },
        ));
        let defined = problem.graph.evaluate(&self.point, &mut self.values);
        self.objectives.clear();
        self.objectives.extend(
            problem
                .objectives
                .iter()
                .map(|objective| objective.sense.sign() * self.values[objective.expression.index()]),
        );
        defined
    }

    /// The tolerance must not carry a point across a pole that a constraint keeps it from.
    pub(super) fn is_feasible(&self) -> bool {
        let infeasibility = self.infeasibility();
        let is_clear =
            |&(id, size): &(NodeId, f64)| self.values[id.index()].abs() >= POLE_CLEARANCE * infeasibility * size;
        infeasibility <= self.instance.feasibility_tolerance && self.instance.sizes.denominators.iter().all(is_clear)
    }

    /// Whether the values computed at a point are more than rounding error. A search is drawn to where
    /// they are not, as with `(1 - cos(x))/x^2` near zero.
    pub(super) fn is_reliable(&self, point: &Candidate) -> bool {
        let Instance { problem, sizes, feasibility_tolerance, .. } = self.instance;
        let ranges = problem.graph.ranges(&point.variables.iter().map(|&x| Interval::point(x)).collect::<Vec<_>>());
        let scale = |range: Interval, size: f64| range.abs().low.max(size.min(1.0));
        let objectives = problem.objectives.iter().zip(&sizes.objectives).all(|(objective, &size)| {
            let range = ranges[objective.expression.index()];
            range.width() <= MOST_NOISE * scale(range, size)
        });
        objectives
            && problem.constraints.iter().zip(&sizes.constraints).all(|(row, &size)| {
                let (left, right) = (ranges[row.left.index()], ranges[row.right.index()]);
                let allowed = (feasibility_tolerance + MOST_NOISE) * scale(left, size).max(scale(right, size));
                row.relation.limits().widened(allowed).encloses(left - right)
            })
    }

    /// The largest excess of a constraint, relative to its sides.
    pub(super) fn infeasibility(&self) -> f64 {
        let excesses =
            self.instance.problem.constraints.iter().zip(&self.instance.sizes.constraints).map(|(row, size)| {
                let (left, right) = (self.values[row.left.index()], self.values[row.right.index()]);
                let excess = match row.relation {
                    Relation::AtMost => left - right,
                    Relation::AtLeast => right - left,
                    Relation::Equal => (left - right).abs(),
                };
                if excess > 0.0 { excess / size.min(1.0).max(left.abs()).max(right.abs()) } else { 0.0 }
            });
        excesses.fold(0.0, f64::max)
    }

    pub(super) fn current(&self) -> Candidate {
        Candidate { variables: self.point.clone(), objectives: self.objectives.clone() }
    }
}
