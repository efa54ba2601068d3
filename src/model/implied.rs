//! Proven bounds on open variables, from linear programs that Clarabel solves only roughly.
//!
//! Its multipliers show that `x <= b + r'x` with a tiny residual `r`. If `M` is the largest size of
//! an open variable, then `M <= b + |r| M`, which bounds `M` and with it every residual.

use super::{LinearRow, Operation, Slot, Sum, Tape};
use crate::numeric::{Function, Interval, Program, Side, Verdict, interior_point, up};

/// Seconds for one program, so that a stop signal is not kept waiting.
const PATIENCE: f64 = 20.0;

/// A proof that `sign * x <= limit + residual * M`, where `M` bounds the variables in `needs`.
struct Draft {
    variable: Slot,
    sign: f64,
    limit: f64,
    residual: f64,
    needs: Vec<Slot>,
}

/// Closes the open ends of `bounds` that the rows imply.
pub(super) fn implied_bounds(rows: &[LinearRow], bounds: &mut [Interval], must_stop: &dyn Fn() -> bool) {
    let mut drafts = Vec::new();
    for (variable, range) in bounds.iter().enumerate() {
        for (sign, end) in [(1.0, range.high), (-1.0, range.low)] {
            if end.is_infinite() && !rows.is_empty() && !must_stop() {
                drafts.extend(
                    multipliers(rows, bounds, variable, sign)
                        .and_then(|found| draft(rows, bounds, variable, sign, &found)),
                );
            }
        }
    }
    // A draft counts only if every variable that it needs has drafts for all its open ends.
    loop {
        let mut open: Vec<_> =
            bounds.iter().map(|range| u8::from(range.low.is_infinite()) + u8::from(range.high.is_infinite())).collect();
        drafts.iter().for_each(|draft: &Draft| open[draft.variable] -= 1);
        let count = drafts.len();
        drafts.retain(|draft| draft.needs.iter().all(|&needed| open[needed] == 0));
        if drafts.len() == count {
            break;
        }
    }
    let ends = drafts.iter().flat_map(|draft| [bounds[draft.variable].low, bounds[draft.variable].high]);
    let closed = ends.filter(|end| end.is_finite()).map(f64::abs).fold(0.0, f64::max);
    // Residuals are below a half, so M <= limit + M/2 for the largest open variable.
    let size = drafts.iter().map(|draft| 2.0 * draft.limit).fold(closed, f64::max);
    for draft in drafts {
        let limit = (Interval::point(draft.limit) + Interval::point(draft.residual) * size).high;
        bounds[draft.variable] = bounds[draft.variable].intersect(Interval::at_most(limit) * draft.sign);
    }
}

/// Multipliers that bound `sign * x` from above.
fn multipliers(rows: &[LinearRow], bounds: &[Interval], variable: Slot, sign: f64) -> Option<Vec<f64>> {
    // Multipliers hold for any limits, so an infeasible program borrows them from a widened one.
    [false, true]
        .into_iter()
        .find_map(|widened| {
            let widen = |range: Interval| if widened { range.hull(Interval::new(-1.0, 1.0)) } else { range };
            let mut program = Program::default();
            program.columns = bounds.iter().copied().map(widen).collect();
            program.cost = (0..bounds.len()).map(|column| if column == variable { -sign } else { 0.0 }).collect();
            for row in rows {
                program.add_row(row.sum.terms.iter().map(|&(factor, column)| (column, factor)), widen(row.limits));
            }
            let estimate = interior_point(&program, PATIENCE)?;
            (estimate.verdict != Verdict::Infeasible).then_some(estimate)
        })
        .filter(|estimate| estimate.verdict != Verdict::Unbounded)
        .map(|estimate| estimate.multipliers)
}

fn draft(rows: &[LinearRow], bounds: &[Interval], variable: Slot, sign: f64, multipliers: &[f64]) -> Option<Draft> {
    let mut residuals = vec![Interval::ZERO; bounds.len()];
    residuals[variable] = Interval::point(sign);
    let mut limit = Interval::ZERO;
    for (row, &multiplier) in rows.iter().zip(multipliers) {
        let size = row.sum.terms.iter().map(|term| term.0.abs()).fold(0.0, f64::max);
        // A row that is barely used would only make the proof need more variables.
        if multiplier.is_finite() && (multiplier * size).abs() > 1e-7 && (row.limits * -multiplier).high.is_finite() {
            limit = limit + row.limits * -multiplier;
            let factor = Interval::ONE.widened(row.sum.uncertainty) * multiplier;
            row.sum
                .terms
                .iter()
                .for_each(|&(coefficient, column)| residuals[column] = residuals[column] + factor * coefficient);
        }
    }
    let (mut residual, mut needs) = (0.0, Vec::new());
    for (column, (&factor, &range)) in residuals.iter().zip(bounds).enumerate() {
        if (factor * range).high.is_finite() {
            limit = limit + factor * range;
            continue;
        }
        residual = up(residual + factor.magnitude());
        needs.push(column);
    }
    (residual < 0.5 && limit.high.is_finite()).then_some(Draft { variable, sign, limit: limit.high, residual, needs })
}

/// Linear consequences of the nonlinear constraints, in which a square is replaced by far tangents
/// and every other nonlinear term by its range.
pub(super) fn tangent_rows(tape: &Tape, ranges: &[Interval]) -> Vec<LinearRow> {
    let mut rows = Vec::new();
    for &(root, limits) in &tape.constraints {
        let forms = match tape.operations[root] {
            Operation::Same(first, second, _) => vec![first, second],
            _ => vec![root],
        };
        for slot in forms {
            let Operation::Sum(sum) = &tape.operations[slot] else { continue };
            rows.extend(linear_part(tape, ranges, sum, limits, None));
            for &(factor, square) in &sum.terms {
                if matches!(tape.operations[square], Operation::Apply(Function::Power(2.0), _)) {
                    let limits = if Side::of(factor) == Side::Below {
                        Interval::at_most(limits.high)
                    } else {
                        Interval::at_least(limits.low)
                    };
                    let points = [1.0, -1.0, 128.0, -128.0, 16384.0, -16384.0];
                    rows.extend(
                        points.into_iter().filter_map(|at| linear_part(tape, ranges, sum, limits, Some((square, at)))),
                    );
                }
            }
        }
    }
    rows
}

fn linear_part(
    tape: &Tape,
    ranges: &[Interval],
    sum: &Sum,
    mut limits: Interval,
    tangent: Option<(Slot, f64)>,
) -> Option<LinearRow> {
    let blur = |sum: &Sum| Interval::ONE.widened(sum.uncertainty);
    let mut factors = vec![Interval::ZERO; tape.variables()];
    let mut waiting = vec![(Interval::ONE, sum.clone(), tangent)];
    while let Some((scale, sum, tangent)) = waiting.pop() {
        limits = limits - scale * sum.constant;
        for &(factor, slot) in &sum.terms {
            let factor = scale * blur(&sum) * factor;
            match (&tape.operations[slot], tangent) {
                (Operation::Variable, _) => factors[slot] = factors[slot] + factor,
                (Operation::Sum(inner), _) => waiting.push((factor, inner.clone(), None)),
                (&Operation::Apply(_, base), Some((square, at))) if square == slot => {
                    let line = Sum { terms: vec![(2.0, base)], constant: Interval::point(-at), uncertainty: 0.0 };
                    waiting.push((factor * at, line, None));
                }
                _ => limits = limits - factor * ranges[slot],
            }
        }
    }
    let terms = factors.iter().enumerate().filter(|(_, factor)| **factor != Interval::ZERO);
    let uncertainty = terms.clone().map(|(_, factor)| 1.01 * factor.width() / factor.abs().low).fold(0.0, f64::max);
    let sum = Sum {
        terms: terms.map(|(slot, factor)| (factor.middle(), slot)).collect(),
        constant: Interval::ZERO,
        uncertainty,
    };
    (uncertainty < 1e-6 && limits != Interval::ENTIRE).then_some(LinearRow { sum, limits })
}
