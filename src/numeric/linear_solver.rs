//! Linear programs with proven answers: the simplex method, Clarabel behind it, and a certificate.

use super::simplex::{Outcome, Simplex};
use super::{Certificate, Program, Verdict, interior_point};

/// Clarabel takes too long on more coefficients than this to be worth one node's bound.
const FALLBACK_ENTRIES: usize = 20_000;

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
        self.simplex.start(program);
        self.solve_with_new_rows(program)
    }

    /// Like `solve`, but faster, when the program has only gained rows since the last call.
    pub fn solve_with_new_rows(&mut self, program: &Program) -> f64 {
        let outcome = self.simplex.restore_feasibility(program, &mut self.point);
        self.conclude(program, outcome)
    }

    /// Like `solve`, but faster, when only the cost has changed since the last call.
    pub fn solve_with_new_cost(&mut self, program: &Program) -> f64 {
        if !self.simplex.change_cost(program) {
            self.simplex.start(program);
        }
        self.solve_with_new_rows(program)
    }

    fn conclude(&mut self, program: &Program, outcome: Outcome) -> f64 {
        self.simplex.multipliers(program, outcome, &mut self.multipliers);
        match outcome {
            Outcome::Optimal => {}
            Outcome::Infeasible { .. } if self.certificate.refutes(program, &self.multipliers) => return f64::INFINITY,
            // Infeasible by less than rounding error: the basis still gives the best bound there is.
            Outcome::Infeasible { .. } => self.simplex.multipliers(program, Outcome::Optimal, &mut self.multipliers),
            Outcome::Failed => return self.fall_back(program),
        }
        self.certificate.bound_cost(program, &self.multipliers);
        self.certificate.bound
    }

    fn fall_back(&mut self, program: &Program) -> f64 {
        self.simplex.start(program);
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
