//! Lagrange multipliers from the Karush-Kuhn-Tucker conditions, by linear programming.
//!
//! Where the active gradients are dependent, many multipliers fit. Loosening one limit alone then gains at the rate
//! of its least multiplier (Gauvin and Tolle's directional derivative), so that is the one given.

use std::collections::BTreeMap;

use super::linearization::Gradient;
use crate::model::NodeId;
use crate::numeric::{Interval, LinearSolver, Program};

/// Gradients are scaled to about 1, so a multiplier this large stands for one that does not exist.
const LARGEST: f64 = 1e7;

/// A scaled multiplier below this is what the point's own inaccuracy leaves of a zero.
const NOISE: f64 = 1e-8;

/// What a second program may add to each residual, so that rounding does not make it infeasible.
const LEEWAY: f64 = 1e-11;

/// A function that must not rise, near the point.
pub(super) struct Limit {
    pub gradient: Gradient,
    /// How far it could still rise.
    pub slack: f64,
}

pub(super) struct Multipliers {
    program: Program,
    solver: LinearSolver,
    /// For each limit, what turns its column's value into a multiplier.
    factors: Vec<f64>,
    /// The least value that each limit's column has had.
    least: Vec<f64>,
    /// By how much the goal could fall to first order, if every unknown moved by its scale.
    pub residual: f64,
}

impl Multipliers {
    /// Fits multipliers to a goal that is the largest of the `pieces`, whose gradients have about this `size`.
    pub fn fit(pieces: &[Limit], limits: &[Limit], size: f64) -> Option<Self> {
        let length =
            |limit: &Limit| limit.gradient.values().fold(f64::MIN_POSITIVE, |most, entry| entry.abs().max(most));
        let divisors: Vec<f64> = limits.iter().map(length).chain(pieces.iter().map(|_| size)).collect();
        let mut program = Program::default();
        let mut rows: BTreeMap<NodeId, Vec<(usize, f64)>> = BTreeMap::new();
        for (column, (limit, divisor)) in limits.iter().chain(pieces).zip(&divisors).enumerate() {
            program.columns.push(Interval::new(0.0, if limit.gradient.is_empty() { 1.0 } else { LARGEST }));
            // Complementary slackness is asked for by its cost, since the point is only near the optimum.
            program.cost.push((limit.slack / divisor).min(1.0));
            for (&unknown, entry) in &limit.gradient {
                rows.entry(unknown).or_default().push((column, entry / divisor));
            }
        }
        program.add_row((limits.len()..divisors.len()).map(|column| (column, 1.0)), Interval::point(1.0));
        for entries in rows.into_values() {
            if entries.iter().any(|entry| !entry.1.is_finite()) {
                return None;
            }
            let excess = program.columns.len();
            program.columns.extend([Interval::new(0.0, LARGEST); 2]);
            program.cost.extend([1.0; 2]);
            program.add_row(entries.into_iter().chain([(excess, 1.0), (excess + 1, -1.0)]), Interval::ZERO);
        }

        let mut solver = LinearSolver::default();
        if solver.solve(&program) == f64::INFINITY {
            return None;
        }
        let residual = size * program.cost.iter().zip(&solver.point).map(|(cost, value)| cost * value).sum::<f64>();
        let least = solver.point[..limits.len()].to_vec();
        let factors = divisors[..limits.len()].iter().map(|divisor| size / divisor).collect();
        least.iter().all(|value| *value < LARGEST).then_some(Self { program, solver, factors, least, residual })
    }

    /// Lowers the multiplier of each of the first `count` limits to the least that fits as well, with at most this
    /// many `programs`.
    pub fn minimize(&mut self, count: usize, programs: usize) {
        if self.least[..count].iter().all(|value| *value <= NOISE) {
            return;
        }
        for (column, range) in self.program.columns.iter_mut().enumerate() {
            if self.program.cost[column] > NOISE {
                range.high = self.solver.point[column] + LEEWAY;
            }
        }
        self.solver.solve_with_new_bounds(&self.program);
        // If the multipliers stay put under two opposite costs in no special position, they are unique.
        let before = self.least.clone();
        let is_priced = |column: usize| column < count && before[column] > NOISE;
        for sign in [1.0, -1.0] {
            self.lower(|column| if is_priced(column) { sign * (2.0 + (column as f64).sin()) } else { 0.0 });
        }
        if before.iter().zip(&self.least).take(count).all(|(before, now)| before - now <= NOISE) {
            return;
        }
        let mut left = programs;
        for wanted in 0..count {
            if left > 0 && self.least[wanted] > NOISE {
                left -= 1;
                self.lower(|column| f64::from(column == wanted));
            }
        }
    }

    fn lower(&mut self, cost: impl Fn(usize) -> f64) {
        self.program.cost = (0..self.program.columns.len()).map(cost).collect();
        if self.solver.solve_with_new_cost(&self.program, |_, _| false) < f64::INFINITY {
            self.least.iter_mut().zip(&self.solver.point).for_each(|(least, value)| *least = least.min(*value));
        }
    }

    /// How fast the goal falls as this limit is raised.
    pub fn of(&self, limit: usize) -> f64 {
        if self.least[limit] > NOISE { self.least[limit] * self.factors[limit] } else { 0.0 }
    }
}
