//! Linear programs with proven answers: the simplex method, Clarabel behind it, and a certificate.

use super::simplex::{Outcome, Simplex};
use super::{Certificate, Program, Verdict, interior_point};

/// Clarabel takes too long on more coefficients than this to be worth one node's bound.
const FALLBACK_ENTRIES: usize = 20_000;

/// Columns may wake and rest in a cycle, so waking ends after this many rounds.
const MOST_SIFTS: usize = 200;

#[derive(Clone, Debug, Default)]
pub(crate) struct LinearSolver {
    pub(super) simplex: Simplex,
    /// The last solve's proof, unless it proved the program infeasible.
    pub certificate: Certificate,
    /// Near the optimum, and inside the columns' bounds.
    pub point: Vec<f64>,
    pub multipliers: Vec<f64>,
}

impl LinearSolver {
    /// A proven lower bound on the cost, which is infinite when no point is feasible.
    pub fn solve(&mut self, program: &Program) -> f64 {
        self.solve_from(program, 0..program.columns.len())
    }

    /// Like `solve`, but the other columns rest at their lower bounds until their reduced costs call
    /// for them. That is far faster when the optimum uses few of many.
    pub fn solve_from(&mut self, program: &Program, columns: impl Iterator<Item = usize>) -> f64 {
        self.simplex.start(program, columns);
        self.solve_with_new_rows(program)
    }

    /// Like `solve`, but faster, when the program has only gained rows since the last call.
    pub fn solve_with_new_rows(&mut self, program: &Program) -> f64 {
        self.sift(program, |_, _| false)
    }

    /// Wakes columns until none helps, or until the caller is content with the cost reached and its bound.
    fn sift(&mut self, program: &Program, is_content: impl Fn(f64, f64) -> bool) -> f64 {
        let mut rounds = 0;
        loop {
            let outcome = self.simplex.restore_feasibility(program, &mut self.point);
            rounds += 1;
            if outcome == Outcome::Failed {
                return self.fall_back(program, outcome);
            }
            self.simplex.multipliers(program, outcome, &mut self.multipliers);
            if outcome == Outcome::Optimal {
                self.certificate.bound_cost(program, &self.multipliers);
                if is_content(
                    program.cost.iter().zip(&self.point).map(|(cost, x)| cost * x).sum(),
                    self.certificate.bound,
                ) {
                    return self.certificate.bound;
                }
            } else if self.certificate.refutes(program, &self.multipliers) {
                return f64::INFINITY;
            }
            if rounds < MOST_SIFTS && self.simplex.wake_columns(program, &self.certificate.reduced_costs, outcome) {
                self.simplex.restore_optimality(program);
                continue;
            }
            // Infeasible by less than rounding error: the basis still gives the best bound there is.
            if outcome != Outcome::Optimal {
                self.simplex.multipliers(program, Outcome::Optimal, &mut self.multipliers);
                self.certificate.bound_cost(program, &self.multipliers);
            }
            return self.certificate.bound;
        }
    }

    /// Like `solve`, but faster, when only the cost has changed since the last call. It may stop early,
    /// once `is_content` with the cost reached and the bound so far.
    pub fn solve_with_new_cost(&mut self, program: &Program, is_content: impl Fn(f64, f64) -> bool) -> f64 {
        if self.simplex.feasible {
            self.simplex.restore_optimality(program);
        } else {
            self.simplex.restart(program);
        }
        self.sift(program, is_content)
    }

    fn fall_back(&mut self, program: &Program, outcome: Outcome) -> f64 {
        self.simplex.multipliers(program, outcome, &mut self.multipliers);
        self.simplex.restart(program);
        self.certificate.bound_cost(program, &self.multipliers);
        let entries: usize = (0..program.rows()).map(|row| program.row(row).len()).sum();
        let estimate = if entries <= FALLBACK_ENTRIES { interior_point(program, f64::INFINITY) } else { None };
        if let Some(estimate) = estimate {
            let mut certificate = Certificate::default();
            if estimate.verdict == Verdict::Infeasible && certificate.refutes(program, &estimate.multipliers) {
                return f64::INFINITY;
            }
            certificate.bound_cost(program, &estimate.multipliers);
            if certificate.bound > self.certificate.bound {
                (self.certificate, self.multipliers) = (certificate, estimate.multipliers);
                self.point = program.columns.iter().zip(estimate.point).map(|(range, x)| range.clamp(x)).collect();
            }
        }
        self.certificate.bound
    }
}
