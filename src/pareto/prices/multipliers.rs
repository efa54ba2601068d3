//! Lagrange multipliers from the Karush-Kuhn-Tucker conditions, by linear programming.
//!
//! Where the active gradients are dependent, many multipliers fit. Loosening one limit alone then gains at the rate
//! of its least multiplier (Gauvin and Tolle's directional derivative), so that is the one given.

use std::collections::BTreeMap;

use super::linearization::Gradient;
use crate::model::NodeId;
use crate::numeric::{Interval, LinearSolver, Program};

/// Gradients are scaled to about 1, and so are the multipliers as a rule. The simplex method's tolerances grow with a
/// column's range, so that is widened step by step, and only while it helps.
const RANGES: [f64; 5] = [16.0, 256.0, 4096.0, 65536.0, 1048576.0];

/// A scaled multiplier below this share of its range is what those tolerances leave of a zero.
const NOISE: f64 = 2e-9;

/// A row is magnified by at most the reciprocal of this, and its residual costs at least enough for the simplex method to see.
const SMALLEST_ROW: f64 = 1e-12;
const LEAST_COST: f64 = 1e-4;

/// What a second program may add to each residual, so that rounding does not make it infeasible.
const LEEWAY: f64 = 1e-11;

/// The programs for dependent limits may have this many coefficients in all, which takes a fraction of a second. This
/// many essential limits get theirs in any case.
const MOST_WORK: usize = 500_000;
const MOST_ESSENTIAL: usize = 1000;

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
    /// The limits from this one on may have a lower multiplier than any seen.
    settled: usize,
    noise: f64,
    cost: f64,
    /// By how much the goal could fall to first order, if every unknown moved by its scale.
    pub residual: f64,
}

impl Multipliers {
    /// Fits multipliers to a goal that is the largest of the `pieces`, whose gradients have about this `size`.
    pub fn fit(pieces: &[Limit], limits: &[Limit], size: f64) -> Option<Self> {
        let columns: Vec<&Limit> = limits.iter().chain(pieces).collect();
        let divisors = |rows: &BTreeMap<NodeId, f64>| -> Vec<f64> {
            let entry = |(unknown, entry): (&NodeId, &f64)| entry.abs() / rows.get(unknown).unwrap_or(&1.0);
            let length = |limit: &Limit| limit.gradient.iter().map(entry).fold(f64::MIN_POSITIVE, f64::max);
            limits.iter().map(length).chain(pieces.iter().map(|_| size)).collect()
        };
        // A variable at zero has no scale of its own, so each row is equilibrated. A bound says nothing of a row's size.
        let mut row_sizes: BTreeMap<NodeId, f64> = BTreeMap::new();
        for (place, (column, divisor)) in columns.iter().zip(divisors(&row_sizes)).enumerate() {
            for (&unknown, entry) in
                column.gradient.iter().filter(|_| place >= limits.len() || column.gradient.len() > 1)
            {
                let row_size = row_sizes.entry(unknown).or_insert(SMALLEST_ROW);
                *row_size = row_size.max(entry.abs() / divisor);
            }
        }
        let divisors = divisors(&row_sizes);

        let (mut program, mut rows) = (Program::default(), BTreeMap::<NodeId, Vec<(usize, f64)>>::new());
        let row_size = |unknown: NodeId| row_sizes.get(&unknown).copied().unwrap_or(1.0);
        for (place, (column, divisor)) in columns.iter().zip(&divisors).enumerate() {
            program.columns.push(Interval::new(0.0, 1.0));
            // Complementary slackness is asked for by its cost, since the point is only near the optimum.
            program.cost.push((column.slack / divisor).min(1.0));
            for (&unknown, entry) in &column.gradient {
                rows.entry(unknown).or_default().push((place, entry / row_size(unknown) / divisor));
            }
        }
        program.add_row((limits.len()..columns.len()).map(|column| (column, 1.0)), Interval::point(1.0));
        let mut weights = program.cost.clone();
        for (unknown, entries) in rows {
            if entries.iter().any(|entry| !entry.1.is_finite()) {
                return None;
            }
            let excess = program.columns.len();
            program.columns.extend([Interval::new(0.0, RANGES[0]); 2]);
            program.cost.extend([row_size(unknown).max(LEAST_COST); 2]);
            weights.extend([row_size(unknown); 2]);
            program.add_row(entries.into_iter().chain([(excess, 1.0), (excess + 1, -1.0)]), Interval::ZERO);
        }

        let factors: Vec<f64> = divisors[..limits.len()].iter().map(|divisor| size / divisor).collect();
        let mut best: Option<Self> = None;
        for range in RANGES {
            program.columns[..limits.len()].fill(Interval::new(0.0, range));
            let mut solver = LinearSolver::default();
            if solver.solve(&program) == f64::INFINITY {
                break;
            }
            let residual = size * weights.iter().zip(&solver.point).map(|(cost, value)| cost * value).sum::<f64>();
            let cost: f64 = program.cost.iter().zip(&solver.point).map(|(cost, value)| cost * value).sum();
            if best.as_ref().is_some_and(|best| best.cost - cost <= NOISE * range) {
                break;
            }
            let (least, noise) = (solver.point[..limits.len()].to_vec(), NOISE * range);
            let is_inside = least.iter().all(|value| *value < range);
            best = Some(Self {
                program: program.clone(),
                solver,
                factors: factors.clone(),
                least,
                settled: limits.len(),
                noise,
                cost,
                residual,
            });
            if is_inside {
                break;
            }
        }
        best
    }

    /// Lowers the multiplier of each of the first `count` limits to the least that fits as well. Dependent limits take
    /// a program each, so those after the `essential` ones may be left unsettled.
    pub fn minimize(&mut self, count: usize, essential: usize) {
        if self.least[..count].iter().all(|value| *value <= self.noise) {
            return;
        }
        for (column, range) in self.program.columns.iter_mut().enumerate() {
            if self.program.cost[column] > self.noise {
                range.high = self.solver.point[column] + LEEWAY;
            }
        }
        self.solver.solve_with_new_bounds(&self.program);
        // If the multipliers stay put under two opposite costs in no special position, they are unique.
        let before = self.least.clone();
        let priced: Vec<bool> = before[..count].iter().map(|value| *value > self.noise).collect();
        let is_priced = |column: usize| priced.get(column) == Some(&true);
        for sign in [1.0, -1.0] {
            self.lower(|column| if is_priced(column) { sign * (2.0 + (column as f64).sin()) } else { 0.0 });
        }
        if before.iter().zip(&self.least).take(count).all(|(before, now)| before - now <= self.noise) {
            return;
        }
        let mut left = MOST_WORK / self.program.entries();
        for wanted in 0..count {
            if self.least[wanted] <= self.noise {
                continue;
            }
            if left == 0 && wanted >= essential.min(MOST_ESSENTIAL) {
                self.settled = wanted;
                return;
            }
            left = left.saturating_sub(1);
            self.lower(|column| f64::from(column == wanted));
        }
    }

    fn lower(&mut self, cost: impl Fn(usize) -> f64) {
        self.program.cost = (0..self.program.columns.len()).map(cost).collect();
        if self.solver.solve_with_new_cost(&self.program, |_, _| false) < f64::INFINITY {
            self.least.iter_mut().zip(&self.solver.point).for_each(|(least, value)| *least = least.min(*value));
        }
    }

    /// How fast the goal falls as this limit is raised, if that is settled.
    pub fn of(&self, limit: usize) -> Option<f64> {
        let least = self.least[limit];
        if least <= self.noise { Some(0.0) } else { (limit < self.settled).then(|| least * self.factors[limit]) }
    }
}
