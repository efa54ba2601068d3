//! Linear programs by Clarabel: slow on small ones, but sturdy, and content with open bounds.

use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultInfo, DefaultSettings, DefaultSolver, IPSolver, SolverStatus, SupportedConeT};

use super::{Program, StopSignal};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Solved,
    Infeasible,
    Unbounded,
    Unknown,
}

/// What Clarabel believes. None of it is a proof.
pub(crate) struct Estimate {
    pub verdict: Verdict,
    pub point: Vec<f64>,
    /// For each row, its multiplier, or its part of the ray if the program looks infeasible.
    pub multipliers: Vec<f64>,
}

/// Solves the program afresh, since a reused solver's results depend on its history.
pub(crate) fn interior_point(program: &Program, seconds: f64) -> Option<Estimate> {
    interior_point_until(program, seconds, None)
}

/// Like `interior_point`, but it also ends at the signal.
pub(crate) fn interior_point_until(program: &Program, seconds: f64, must_stop: Option<StopSignal>) -> Option<Estimate> {
    let (mut rows, mut columns, mut values, mut limits) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    let mut origins = Vec::new();
    let mut add = |entries: &[(u32, f64)], sign: f64, limit: f64, origin: Option<usize>| {
        let size = entries.iter().map(|entry| entry.1.abs()).fold(0.0, f64::max);
        let scale = sign / if size > 0.0 { size } else { 1.0 };
        if limit.is_finite() {
            for &(column, coefficient) in entries {
                rows.push(limits.len());
                columns.push(column as usize);
                values.push(scale * coefficient);
            }
            limits.push(scale * limit);
            origins.push((origin, scale));
        }
    };
    for row in 0..program.rows() {
        add(program.row(row), 1.0, program.limits(row).high, Some(row));
        add(program.row(row), -1.0, program.limits(row).low, Some(row));
    }
    for (column, range) in program.columns.iter().enumerate() {
        add(&[(column as u32, 1.0)], 1.0, range.high, None);
        add(&[(column as u32, 1.0)], -1.0, range.low, None);
    }
    let count = program.columns.len();
    if limits.is_empty() || !values.iter().chain(&program.cost).all(|value| value.is_finite()) {
        return None;
    }
    let matrix = CscMatrix::new_from_triplets(limits.len(), count, rows, columns, values);
    let settings = DefaultSettings { verbose: false, time_limit: seconds, ..DefaultSettings::default() };
    let cones = [SupportedConeT::NonnegativeConeT(limits.len())];
    let no_curvature = CscMatrix::zeros((count, count));
    let mut solver = DefaultSolver::new(&no_curvature, &program.cost, &matrix, &limits, &cones, settings).ok()?;
    if let Some(must_stop) = must_stop {
        solver.set_termination_callback(move |_: &DefaultInfo<f64>| must_stop());
    }
    solver.solve();
    let verdict = match solver.solution.status {
        SolverStatus::Solved | SolverStatus::AlmostSolved => Verdict::Solved,
        SolverStatus::PrimalInfeasible | SolverStatus::AlmostPrimalInfeasible => Verdict::Infeasible,
        SolverStatus::DualInfeasible | SolverStatus::AlmostDualInfeasible => Verdict::Unbounded,
        _ => Verdict::Unknown,
    };
    let mut multipliers = vec![0.0; program.rows()];
    for (&(origin, scale), dual) in origins.iter().zip(&solver.solution.z) {
        if let Some(row) = origin {
            multipliers[row] -= scale * dual;
        }
    }
    Some(Estimate { verdict, point: solver.solution.x, multipliers })
}
