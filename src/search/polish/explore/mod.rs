//! A wider search than a polish, within a budget of work: it rounds and exchanges integer variables,
//! and restarts continuous ones from elsewhere.

mod dive;
mod exchange;

use super::conditions::can_move;
use super::interior;
use super::sparse::SparseSolver;
use crate::numeric::{Interval, Program, scatter};
use crate::search::{Candidate, Goal, Instance, LocalSearch};

/// The budget, in entries handled, is this many passes over the graph, within these limits. The
/// upper one takes a few tenths of a second.
const PASSES: usize = 40_000;
const WORK: std::ops::RangeInclusive<usize> = 2_000_000..=120_000_000;

/// Once a dive has found a point, restarts seldom beat it. They end at this multiple of the work so
/// far, plus this much.
const RESTART_EFFORT: usize = 2;
const LEAST_EFFORT: usize = 10_000_000;

/// Trials are solved only to this share of the goal's terms, and must gain as much.
const ACCURACY: f64 = 1e-7;

/// Restarts end after this many in a row have gained nothing, or this many have come back to the best value.
const MOST_MISSES: usize = 12;
const MOST_RETURNS: usize = 4;

/// The shares of the variables that the restarts draw afresh, in turn.
const DRAWN: [f64; 4] = [1.0, 0.3, 1.0, 0.1];

/// A feasible point with the goal's value there.
#[derive(Clone)]
struct Found {
    value: f64,
    point: Vec<f64>,
}

impl Found {
    /// The least difference in value that counts.
    fn margin(&self) -> f64 {
        ACCURACY * self.value.abs()
    }
}

struct Explorer<'a> {
    instance: &'a Instance<'a>,
    solver: SparseSolver<'a>,
    /// The integer variables that are not fixed.
    integers: Vec<usize>,
    is_mixed: bool,
    linear_constraints: Program,
}

impl LocalSearch<'_> {
    /// A good point that a polish of `start` may miss. It costs as much as tens or hundreds of
    /// polishes, and its result depends only on its arguments.
    pub fn explore(&mut self, goal: &Goal, start: &[f64]) -> Option<Candidate> {
        let polished = self.polish(goal, start);
        let known =
            polished.as_ref().map(|best| Found { value: goal.value(&best.objectives), point: best.variables.clone() });
        let inside = self.move_inside(start).then(|| self.point.clone());
        let found = Explorer::new(self.instance, goal).search([Some(start.to_vec()), inside], known);
        let value = |candidate: &Candidate| goal.value(&candidate.objectives);
        let found = found.and_then(|found| self.polish(goal, &found.point));
        polished.into_iter().chain(found).min_by(|a, b| value(a).total_cmp(&value(b)))
    }
}

impl<'a> Explorer<'a> {
    fn new(instance: &'a Instance<'a>, goal: &Goal) -> Self {
        let (mut solver, variables) = (SparseSolver::new(instance, goal), 0..instance.bounds.len());
        solver.work_limit = (PASSES * solver.graph_size).clamp(*WORK.start(), *WORK.end());
        let is_integral = |&variable: &usize| instance.problem.variables[variable].integer;
        let integers =
            variables.clone().filter(is_integral).filter(|&variable| instance.bounds[variable].width() > 0.0);
        let is_mixed = variables.clone().any(|variable| can_move(instance, variable));
        Self { instance, solver, integers: integers.collect(), is_mixed, linear_constraints: Program::default() }
    }

    /// Begins at the first of the `starts` where everything is defined.
    fn search(&mut self, starts: [Option<Vec<f64>>; 2], mut best: Option<Found>) -> Option<Found> {
        let is_defined = |start: &Vec<f64>| self.solver.move_to(start);
        let start = starts.into_iter().flatten().find(is_defined)?;
        self.linear_constraints = self.solver.linear_constraints();
        if !self.integers.is_empty() {
            let dived = self.dive(&start, 0);
            best = best.into_iter().chain(dived).min_by(|a, b| a.value.total_cmp(&b.value));
            best = best.map(|best| self.exchange(best));
            if best.is_some() {
                self.solver.work_limit = self.solver.work_limit.min(RESTART_EFFORT * self.solver.work + LEAST_EFFORT);
            }
        }
        let (mut misses, mut returns) = (0, 0);
        for round in 0.. {
            if misses == MOST_MISSES || returns == MOST_RETURNS || self.solver.must_stop() {
                break;
            }
            let start = self.perturbed(best.as_ref().map_or(&start, |best| &best.point), round);
            // Dives from anywhere tend to pass through the same relaxed optimum, so some starts are only rounded.
            let found = if round % 3 == 2 {
                self.round(start, self.instance.bounds.clone())
            } else {
                self.dive(&start, round + 1)
            };
            let found = found.map(|found| self.exchange(found));
            misses += 1;
            match (found, &best) {
                (None, _) => {}
                (Some(found), Some(known)) if found.value >= known.value - known.margin() => {
                    returns += usize::from(found.value <= known.value + known.margin());
                }
                (Some(found), _) => (best, misses, returns) = (Some(found), 0, 0),
            }
        }
        best
    }

    /// The point with some or all of its variables drawn afresh.
    fn perturbed(&self, point: &[f64], round: usize) -> Vec<f64> {
        let share = DRAWN[round % 4];
        let variables = point.iter().zip(&self.instance.bounds).enumerate();
        let draw = |(variable, (&x, &range)): (usize, (&f64, &Interval))| {
            let is_drawn = scatter(variable, 2 * round + 1) < share || variable == round % point.len();
            if is_drawn { interior(range, scatter(variable, 2 * round + 2)) } else { x }
        };
        variables.map(draw).collect()
    }

    /// The best point near `point` that has the same integer variables.
    fn complete(&mut self, point: &[f64]) -> Option<Found> {
        if !self.is_mixed {
            let (value, is_feasible) = self.solver.assess(point)?;
            return is_feasible.then(|| Found { value, point: point.to_vec() });
        }
        self.solver.bounds.clone_from(&self.instance.bounds);
        self.integers.iter().for_each(|&variable| self.solver.bounds[variable] = Interval::point(point[variable]));
        let value = self.solver.solve(point, ACCURACY)?;
        Some(Found { value, point: self.solver.current.point.clone() })
    }
}
