//! What the finished weighted sums say of the others.
//!
//! Each bound is a half-space that holds all feasible objectives, and together they are an outer approximation
//! (Benson, "An outer approximation algorithm for generating all efficient extreme points in the outcome set of a
//! multiple objective linear programming problem"). Its part that beats a goal's incumbent is empty if the goals
//! around have the same optimum, and is else small. The box around that part caps every objective, which shrinks
//! regions far more than a cutoff on their sum does.

use super::Family;
use crate::numeric::{Interval, LinearSolver, Program};
use crate::search::{Cap, Combination, Goal, Instance};

/// With two objectives, neighbours on a line share their bounds better by covers alone.
const FEWEST_OBJECTIVES: usize = 3;

/// A goal heeds the nearest finished goals, this many for each objective.
const NEAREST_PER_OBJECTIVE: usize = 4;

/// Goals are searched at once only as far as this share beyond the finished ones, so that they can learn from those.
const LOOKAHEAD: f64 = 0.5;

/// So that a hard goal does not hold up the rest, one more is let in whenever it has had this many nodes, or dear ones.
const PATIENCE: u64 = 64;
const PATIENCE_WITH_MANY_VARIABLES: u64 = 4;

pub(in crate::search::goals) struct OuterApproximation {
    /// The bound of each finished goal.
    bounds: Vec<f64>,
    floor: Vec<f64>,
    /// For each goal that may be searched, a bound, and caps that every point meets which beats its incumbent.
    implied: Vec<(f64, Vec<Cap>)>,
    patience: u64,
    solver: LinearSolver,
}

impl OuterApproximation {
    /// Whether these goals gain by one. They should then come from coarse to fine.
    pub fn suits(goals: &[&Goal]) -> bool {
        let objectives = goals[0].pieces[0].weights.len();
        objectives >= FEWEST_OBJECTIVES && goals.len() > objectives && goals.iter().all(|goal| goal.is_weighted_sum())
    }

    pub fn new(instance: &Instance, floor: &[f64]) -> Self {
        let mut known = instance.objective_floor();
        known.iter_mut().zip(floor).for_each(|(known, other)| *known = known.max(*other));
        let patience = if instance.has_many_variables() { PATIENCE_WITH_MANY_VARIABLES } else { PATIENCE };
        Self { bounds: Vec::new(), floor: known, implied: Vec::new(), patience, solver: LinearSolver::default() }
    }

    /// Takes the bound of the next goal.
    pub fn add(&mut self, sum: &Combination, bound: f64) {
        self.bounds.push(bound);
        let mut weighted = sum.weights.iter().enumerate().filter(|(_, weight)| **weight > 0.0);
        if let (Some((objective, &weight)), None, true) = (weighted.next(), weighted.next(), bound.is_finite()) {
            self.floor[objective] = self.floor[objective].max((plain(sum, bound) / Interval::point(weight)).low);
        }
    }

    pub fn bound(&self, goal: usize) -> f64 {
        self.implied.get(goal).map_or(f64::NEG_INFINITY, |implied| implied.0)
    }

    pub fn caps(&self, goal: usize) -> &[Cap] {
        self.implied.get(goal).map_or(&[], |implied| &implied.1)
    }

    /// The part of the approximation where `sum` is at most `value`, as a program in the objectives. One that
    /// has no weight may be as large as it likes, so it is left out with the half-spaces that weigh it.
    fn program<'s>(
        &self,
        sum: &Combination,
        value: f64,
        finished: impl Iterator<Item = (&'s Combination, f64)>,
    ) -> Option<Program> {
        let weighted = || sum.weights.iter().zip(&self.floor).filter(|(weight, _)| **weight > 0.0);
        weighted().all(|(_, floor)| floor.is_finite()).then_some(())?;
        let room = weighted().fold(plain(sum, value), |room, (&weight, &floor)| room - Interval::point(floor) * weight);
        let column = |(&weight, &floor): (&f64, &f64)| match weight {
            0.0 => Interval::ZERO,
            _ => Interval::new(floor, floor.max((Interval::point(floor) + room / Interval::point(weight)).high)),
        };
        let mut program = Program::default();
        program.columns = sum.weights.iter().zip(&self.floor).map(column).collect();
        program.cost.clone_from(&sum.weights);
        program.add_row(sum.weights.iter().copied().enumerate(), Interval::at_most(plain(sum, value).high));
        for (other, bound) in finished {
            program.add_row(other.weights.iter().copied().enumerate(), Interval::at_least(plain(other, bound).low));
        }
        program.columns.iter().all(|range| range.is_bounded()).then_some(program)
    }

    /// A bound on `sum` and caps, which hold where it is at most `value`.
    fn imply(&mut self, sum: &Combination, value: f64, mut program: Program) -> (f64, Vec<Cap>) {
        let least = (Interval::at_least(self.solver.solve(&program)) + Interval::point(sum.offset)).low;
        let mut caps = Vec::new();
        for objective in (0..sum.weights.len()).filter(|&objective| sum.weights[objective] > 0.0) {
            program.cost.fill(0.0);
            program.cost[objective] = -1.0;
            let limit = -self.solver.solve_with_new_cost(&program, |_, _| false);
            caps.extend(limit.is_finite().then_some(Cap { objective, limit, slack: 0.0 }));
        }
        (least.min(value), caps)
    }
}

/// The weighted objectives, without the offset, where the sum has this value.
fn plain(sum: &Combination, value: f64) -> Interval {
    Interval::point(value) - Interval::point(sum.offset)
}

impl Family<'_> {
    /// The last goal that may be searched, now that the first open one has had these `nodes`. Those that
    /// are new to the search are told what the finished ones imply.
    pub(in crate::search::goals) fn look_ahead(&mut self, nodes: u64) -> usize {
        let Some(mut outer) = self.outer.take() else { return usize::MAX };
        let objectives = outer.floor.len();
        let ahead = (LOOKAHEAD * self.head as f64) as usize + (nodes / outer.patience) as usize;
        let last = (self.head + ahead).clamp(objectives - 1, self.goals.len() - 1);
        for goal in outer.implied.len()..=last {
            let (sum, value) = (&self.goals[goal].pieces[0], self.values[goal]);
            let is_of_use = |&other: &usize| {
                let mut weights = self.goals[other].pieces[0].weights.iter().zip(&sum.weights);
                outer.bounds[other].is_finite() && weights.all(|(other, own)| *other == 0.0 || *own > 0.0)
            };
            let finished = (0..outer.bounds.len()).filter(is_of_use);
            let nearest = self.layout.nearest(goal, finished, NEAREST_PER_OBJECTIVE * objectives);
            let half_spaces = nearest.iter().map(|&other| (&self.goals[other].pieces[0], outer.bounds[other]));
            let program =
                (value.is_finite() && nearest.len() > 1).then(|| outer.program(sum, value, half_spaces)).flatten();
            let implied = program.map_or((f64::NEG_INFINITY, Vec::new()), |program| outer.imply(sum, value, program));
            // The neighbours' bounds have used most of the tolerance, so their mix may need the rest.
            if value - implied.0 <= self.allowed_gap(goal, value) && value.is_finite() {
                self.cutoffs[goal] = self.cutoffs[goal].min(implied.0);
            }
            outer.implied.push(implied);
        }
        let last = outer.implied.len() - 1;
        self.outer = Some(outer);
        last
    }
}
