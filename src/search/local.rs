//! Points: whether they are feasible, and what their objectives are.

use super::step::Step;
use super::{Candidate, Instance};
use crate::model::{Constraint, NodeId, Relation};
use crate::numeric::Interval;

/// The most, relatively, that rounding may have moved a value at an accepted point.
const MOST_NOISE: f64 = 2e-7;

/// A denominator or a break must be this many times further from zero than the constraints are from holding.
const CLEARANCE: f64 = 1e3;

/// Terms that cancel within one side count for this share, so that `t2 - t1 >= 1` still means something
/// for times near 1e9.
const CANCELLING_TERMS: f64 = 1e-3;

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

    /// The point, moved into the bounds and rounded where it must be an integer, if that is feasible.
    pub fn candidate(&mut self, point: &[f64]) -> Option<Candidate> {
        (self.move_to(point.iter().copied()) && self.is_feasible())
            .then(|| self.current())
            .filter(|point| self.is_reliable(point))
            .map(|point| self.at_natural_size(point))
    }

    /// Evaluates the nearest point that meets the bounds, and says whether all is defined there.
    pub(super) fn move_to(&mut self, point: impl Iterator<Item = f64>) -> bool {
        let Instance { problem, bounds, .. } = self.instance;
        self.point.clear();
        self.point.extend(point.chain(std::iter::repeat(0.0)).zip(bounds).zip(&problem.variables).map(
            |((x, range), variable)| {
                0.0 + if variable.integer { range.integers().clamp(x.round()) } else { range.clamp(x) }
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

    /// The tolerance must not carry a point across a pole that a constraint keeps it from, nor leave it
    /// just short of a conditional's break that a constraint has it reach.
    pub(super) fn is_feasible(&self) -> bool {
        let (infeasibility, Instance { problem, sizes, feasibility_tolerance, .. }) =
            (self.infeasibility(), self.instance);
        let are_clear = || {
            let magnitudes = problem.graph.magnitudes(&self.values);
            let is_clear = |id: &NodeId, least: f64| {
                self.values[id.index()].abs() >= CLEARANCE * infeasibility * magnitudes[id.index()].max(least)
            };
            // A break at zero has no size of its own, so the point's largest coordinate stands in.
            let reach = self.point.iter().fold(0.0, |most, x| x.abs().max(most));
            sizes.denominators.iter().all(|id| is_clear(id, 0.0))
                && sizes.breaks.iter().all(|id| self.values[id.index()] >= 0.0 || is_clear(id, reach))
        };
        infeasibility <= *feasibility_tolerance
            && (infeasibility == 0.0 || sizes.denominators.is_empty() && sizes.breaks.is_empty() || are_clear())
    }

    /// Whether the values computed at a point are more than rounding error. A search is drawn to where
    /// they are not, as with `(1 - cos(x))/x^2` near zero, or where a constraint's terms underflow.
    pub(super) fn is_reliable(&self, point: &Candidate) -> bool {
        let Instance { problem, sizes, feasibility_tolerance, .. } = self.instance;
        let ranges = problem.graph.ranges(&point.variables.iter().map(|&x| Interval::point(x)).collect::<Vec<_>>());
        let objectives = problem.objectives.iter().zip(&sizes.objectives).all(|(objective, &size)| {
            let range = ranges[objective.expression.index()];
            range.width() <= MOST_NOISE * range.abs().low.max(size.min(1.0))
        });
        let excess = |row: &Constraint| ranges[row.left.index()] - ranges[row.right.index()];
        let mut unconfirmed =
            problem.constraints.iter().filter(|row| !row.relation.limits().encloses(excess(row))).peekable();
        if !objectives || unconfirmed.peek().is_none() {
            return objectives;
        }
        let values: Vec<_> = ranges.iter().map(|range| range.middle()).collect();
        let magnitudes = problem.graph.magnitudes(&values);
        unconfirmed.all(|row| {
            let allowed = (feasibility_tolerance + MOST_NOISE) * size(row, &values, &magnitudes);
            row.relation.limits().widened(allowed).encloses(excess(row))
        })
    }

    /// The largest excess of a constraint, relative to its terms at this point: a backward error.
    pub(super) fn infeasibility(&self) -> f64 {
        let problem = self.instance.problem;
        let excess = |row: &Constraint| {
            let difference = self.values[row.left.index()] - self.values[row.right.index()];
            match row.relation {
                Relation::AtMost => difference,
                Relation::AtLeast => -difference,
                Relation::Equal => difference.abs(),
            }
        };
        let mut violated = problem.constraints.iter().filter(|row| excess(row) > 0.0).peekable();
        if violated.peek().is_none() {
            return 0.0;
        }
        let magnitudes = problem.graph.magnitudes(&self.values);
        violated.map(|row| excess(row) / size(row, &self.values, &magnitudes)).fold(0.0, f64::max)
    }

    pub(super) fn current(&self) -> Candidate {
        Candidate { variables: self.point.clone(), objectives: self.objectives.clone() }
    }
}

/// What a constraint's excess is relative to.
fn size(row: &Constraint, values: &[f64], magnitudes: &[f64]) -> f64 {
    let side = |id: NodeId| values[id.index()].abs().max(CANCELLING_TERMS * magnitudes[id.index()]);
    side(row.left).max(side(row.right))
}
