//! Linear programs with proven answers: a simplex method, Clarabel behind it, and a certificate.

use std::sync::Arc;

use super::interior_point::interior_point_until;
pub(crate) use super::simplex::{Basis, Standing};
use super::simplex::{DenseSimplex, LARGEST_FULL_TABLEAU, Outcome, SparseSimplex};
use super::{Certificate, Program, Verdict};

/// Clarabel takes too long on more coefficients than this to be worth one node's bound.
const FALLBACK_ENTRIES: usize = 20_000;

/// Columns may wake and rest in a cycle, so waking ends after this many rounds.
const MOST_SIFTS: usize = 200;

/// A solve gives up after this many rays that prove nothing.
const MOST_EXCUSES: usize = 100;

/// The tableau is the quicker up to this many rows or columns, however sparse the matrix is.
const LARGEST_TABLEAU: usize = 60;

/// It also is up to this many cells, unless it has more rows and columns than a full one may.
const MOST_CELLS: usize = 20_000;

/// With many rows, both the pivots and the cost of each can grow with their number. Once the pivots
/// have handled this many entries, and this many more for each of the program's, Clarabel is quicker
/// to find a basis.
const MANY_ROWS: usize = 2000;
const PATIENCE: usize = 4_000_000;
const PATIENCE_PER_ENTRY: usize = 10;

/// Says whether work must stop now.
pub(crate) type StopSignal = Arc<dyn Fn() -> bool + Send + Sync>;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Engine {
    #[default]
    Dense,
    Sparse,
}

impl Engine {
    /// A solve is to begin with this many columns `in_use`.
    fn suited_to(program: &Program, in_use: usize) -> Self {
        let (columns, rows) = (program.columns.len(), program.rows());
        let is_compact = 3 * program.entries() > columns * rows || columns * rows <= MOST_CELLS;
        let (width, largest) = if is_compact { (in_use, LARGEST_FULL_TABLEAU) } else { (columns, LARGEST_TABLEAU) };
        if width.min(rows) > largest { Self::Sparse } else { Self::Dense }
    }
}

/// Every solve returns a proven lower bound on the cost, which is infinite when no point is feasible.
#[derive(Clone, Default)]
pub(crate) struct LinearSolver {
    pub(super) dense: DenseSimplex,
    pub(super) sparse: Box<SparseSimplex>,
    /// The one that made the last solve.
    engine: Engine,
    /// Overrides the choice by size.
    #[cfg(test)]
    pub(super) forced: Option<Engine>,
    /// The last solve's proof, unless it proved the program infeasible.
    pub certificate: Certificate,
    /// Near the optimum, and inside the columns' bounds.
    pub point: Vec<f64>,
    pub multipliers: Vec<f64>,
    /// Ends a solve early, with a bound that is true but weaker.
    pub must_stop: Option<StopSignal>,
}

fn poll(signal: &Option<StopSignal>) -> impl Fn() -> bool {
    move || signal.as_ref().is_some_and(|must_stop| must_stop())
}

impl LinearSolver {
    pub fn solve(&mut self, program: &Program) -> f64 {
        self.solve_from(program, 0..program.columns.len())
    }

    /// Like `solve`, but the other columns may rest at their lower bounds until their reduced costs
    /// call for them. That is far faster when the optimum uses few of many.
    pub fn solve_from(&mut self, program: &Program, columns: impl Iterator<Item = usize> + Clone) -> f64 {
        self.engine = self.choose(program, columns.clone().count());
        match self.engine {
            Engine::Dense => self.dense.start(program, columns),
            Engine::Sparse => self.sparse.start(program, &Basis::default()),
        }
        self.finish(program)
    }

    /// Like `solve`, but faster when the basis is near the optimal one. Any basis is safe.
    pub fn solve_from_basis(&mut self, program: &Program, basis: &Basis) -> f64 {
        let in_use = (0..program.columns.len()).filter(|&column| basis.uses(column)).count();
        self.engine = self.choose(program, in_use);
        match self.engine {
            Engine::Dense => self.dense.start_near(program, basis),
            Engine::Sparse => self.sparse.start(program, basis),
        }
        self.finish(program)
    }

    /// Where the last solve ended. Rows that the program has gained since are slack.
    pub fn basis(&self, program: &Program) -> Basis {
        match self.engine {
            Engine::Dense => self.dense.basis(program),
            Engine::Sparse => self.sparse.basis(program),
        }
    }

    /// Like `solve`, but faster, when the program has only gained rows since the last call.
    pub fn solve_with_new_rows(&mut self, program: &Program) -> f64 {
        if self.engine == Engine::Dense && self.choose(program, self.dense.columns_in_use()) == Engine::Sparse {
            return self.solve_from_basis(program, &self.basis(program));
        }
        self.finish(program)
    }

    /// Like `solve`, but faster, when only the columns' bounds have changed since the last call.
    pub fn solve_with_new_bounds(&mut self, program: &Program) -> f64 {
        match self.engine {
            Engine::Dense => self.solve_from_basis(program, &self.basis(program)),
            Engine::Sparse => {
                self.sparse.change_bounds(program);
                self.finish_sparse(program)
            }
        }
    }

    /// Like `solve`, but faster, when only the cost has changed since the last call. It may stop early,
    /// once `is_content` with the cost reached and the bound so far.
    pub fn solve_with_new_cost(&mut self, program: &Program, is_content: impl Fn(f64, f64) -> bool) -> f64 {
        match self.engine {
            Engine::Dense if self.dense.feasible => self.dense.restore_optimality(program, &poll(&self.must_stop)),
            Engine::Dense => self.dense.restart(program),
            Engine::Sparse => {
                self.sparse.change_cost(program, &poll(&self.must_stop));
                return self.finish_sparse(program);
            }
        }
        self.sift(program, is_content)
    }

    fn choose(&self, program: &Program, in_use: usize) -> Engine {
        #[cfg(test)]
        if let Some(engine) = self.forced {
            return engine;
        }
        Engine::suited_to(program, in_use)
    }

    fn finish(&mut self, program: &Program) -> f64 {
        match self.engine {
            Engine::Dense => self.sift(program, |_, _| false),
            Engine::Sparse => self.finish_sparse(program),
        }
    }

    fn finish_sparse(&mut self, program: &Program) -> f64 {
        let mut work =
            if program.rows() > MANY_ROWS { PATIENCE + PATIENCE_PER_ENTRY * program.entries() } else { usize::MAX };
        for excuses in 0.. {
            let outcome = self.sparse.optimize(program, &mut self.point, work, &poll(&self.must_stop));
            self.sparse.multipliers(program, outcome, &mut self.multipliers);
            match outcome {
                Outcome::Optimal => {
                    self.certificate.bound_cost(program, &self.multipliers);
                    return self.certificate.bound;
                }
                Outcome::Infeasible { .. } if self.certificate.refutes(program, &self.multipliers) => {
                    return f64::INFINITY;
                }
                Outcome::Infeasible { line } if excuses < MOST_EXCUSES => self.sparse.excuse(line),
                Outcome::Unfinished if work < usize::MAX && !poll(&self.must_stop)() => {
                    work = usize::MAX;
                    let estimate = interior_point_until(program, f64::INFINITY, self.must_stop.clone());
                    if let Some(estimate) = estimate.filter(|estimate| estimate.verdict == Verdict::Solved) {
                        self.sparse.start(program, &Basis::near(program, &estimate.point));
                    }
                }
                Outcome::Infeasible { .. } | Outcome::Unfinished => break,
            }
        }
        self.sparse.multipliers(program, Outcome::Unfinished, &mut self.multipliers);
        self.fall_back(program)
    }

    /// Wakes columns until none helps, or until the caller is content with the cost reached and its bound.
    fn sift(&mut self, program: &Program, is_content: impl Fn(f64, f64) -> bool) -> f64 {
        let mut rounds = 0;
        loop {
            let outcome = self.dense.restore_feasibility(program, &mut self.point, &poll(&self.must_stop));
            rounds += 1;
            self.dense.multipliers(program, outcome, &mut self.multipliers);
            if outcome == Outcome::Unfinished {
                // The sparse method perturbs its way out of a stall, in a program that is too large for Clarabel.
                if program.entries() > FALLBACK_ENTRIES && !poll(&self.must_stop)() {
                    self.sparse.start(program, &self.dense.basis(program));
                    self.engine = Engine::Sparse;
                    return self.finish_sparse(program);
                }
                self.dense.restart(program);
                return self.fall_back(program);
            }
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
            let may_go_on = rounds < MOST_SIFTS && (rounds == 1 || !poll(&self.must_stop)());
            if may_go_on && self.dense.wake_columns(program, &self.certificate.reduced_costs, outcome) {
                self.dense.restore_optimality(program, &poll(&self.must_stop));
                continue;
            }
            // Infeasible by less than rounding error: the basis still gives the best bound there is.
            if outcome != Outcome::Optimal {
                self.dense.multipliers(program, Outcome::Optimal, &mut self.multipliers);
                self.certificate.bound_cost(program, &self.multipliers);
            }
            return self.certificate.bound;
        }
    }

    /// The better of the bound from the multipliers so far and Clarabel's.
    fn fall_back(&mut self, program: &Program) -> f64 {
        self.certificate.bound_cost(program, &self.multipliers);
        if program.entries() <= FALLBACK_ENTRIES
            && !poll(&self.must_stop)()
            && let Some(estimate) = interior_point_until(program, f64::INFINITY, self.must_stop.clone())
        {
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
