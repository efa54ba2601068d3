//! Proven bounds on open variables, from linear programs that Clarabel solves only roughly.
//!
//! Its multipliers show that `x <= b + r'x` with a tiny residual `r`. If `M` is the largest size of
//! an open variable, then `M <= b + |r| M`, which bounds `M` and with it every residual.

use super::monomials::{logarithmic_rows, logarithms};
use super::{LinearRow, Operation, ROUGHEST, Slot, Sum, Tape};
use crate::numeric::{Function, Interval, Program, Side, Verdict, interior_point, up};

/// Seconds for one program, so that a stop signal is not kept waiting.
const PATIENCE: f64 = 0.5;

/// After this many ends that the rows leave open, the others are not tried.
const MOST_FAILURES: usize = 4;

/// Each square gets tangents at these points, in a sum of at most so many terms.
const FAR_POINTS: [f64; 6] = [1.0, -1.0, 128.0, -128.0, 16384.0, -16384.0];
const MOST_TERMS_FOR_TANGENTS: usize = 100;

/// A row with a lesser multiplier, for its size, would only make the proof need more variables.
const LEAST_MULTIPLIER: f64 = 1e-7;

/// `M <= b + r M` bounds `M` for any `r` below one, and by at most `2 b` below this.
const LARGEST_RESIDUAL: f64 = 0.5;

/// A proof that `sign * x <= limit + residual * M`, where `M` bounds the `open` variables.
struct Draft {
    variable: Slot,
    sign: f64,
    limit: f64,
    residual: f64,
    open: Vec<Slot>,
}

/// The variables' `ranges`, with the open ends of those `wanted` closed as far as linear consequences
/// of the constraints, of the other slots' ranges and of the `limited` sums imply.
pub(crate) fn close_open_ends(
    tape: &Tape,
    ranges: &[Interval],
    limited: &[(Sum, Interval)],
    wanted: &dyn Fn(Slot) -> bool,
    must_stop: &dyn Fn() -> bool,
) -> Vec<Interval> {
    let mut bounds = ranges[..tape.variables()].to_vec();
    if !(0..bounds.len()).any(|slot| !bounds[slot].is_bounded() && wanted(slot)) {
        return bounds;
    }
    let is_open_sum = |sum: &Sum| sum.terms.len() > 1 && sum.terms.iter().any(|term| !ranges[term.1].is_bounded());
    let own = tape.computed().filter_map(|(slot, operation)| match operation {
        Operation::Sum(sum) if is_open_sum(sum) && !ranges[slot].encloses(sum.image(ranges)) => {
            Some((sum, ranges[slot]))
        }
        _ => None,
    });
    let sums: Vec<_> = own.chain(limited.iter().map(|(sum, limits)| (sum, *limits))).collect();
    let mut rows = tape.rows.clone();
    rows.extend(sums.iter().filter_map(|&(sum, limits)| linear_part(tape, ranges, sum, limits, None)));
    implied_bounds(&rows, &mut bounds, wanted, must_stop);
    let linear = rows.len();
    if bounds == ranges[..tape.variables()] {
        rows.extend(sums.iter().flat_map(|&(sum, limits)| tangent_rows(tape, ranges, sum, limits)));
    }
    if rows.len() > linear {
        implied_bounds(&rows, &mut bounds, wanted, must_stop);
    }
    if bounds == ranges[..tape.variables()] {
        let (rows, mut exponents) =
            (logarithmic_rows(tape, ranges), bounds.iter().copied().map(logarithms).collect::<Vec<_>>());
        let is_in_a_row = |x: Slot| rows.iter().any(|row| row.sum.terms.iter().any(|term| term.1 == x));
        implied_bounds(&rows, &mut exponents, &is_in_a_row, must_stop);
        for (x, (range, exponent)) in bounds.iter_mut().zip(exponents).enumerate() {
            *range = if is_in_a_row(x) && !exponent.is_empty() {
                range.intersect(Function::Exp.image(exponent))
            } else {
                *range
            };
        }
    }
    bounds
}

/// Closes the open ends of `bounds` that the rows imply.
fn implied_bounds(
    rows: &[LinearRow],
    bounds: &mut [Interval],
    wanted: &dyn Fn(Slot) -> bool,
    must_stop: &dyn Fn() -> bool,
) {
    let (mut drafts, mut failures) = (Vec::new(), 0);
    for (variable, range) in bounds.iter().enumerate().filter(|(variable, _)| wanted(*variable)) {
        for (sign, end) in [(1.0, range.high), (-1.0, range.low)] {
            if end.is_infinite() && !rows.is_empty() && failures < MOST_FAILURES && !must_stop() {
                let found = multipliers(rows, bounds, variable, sign)
                    .and_then(|found| draft(rows, bounds, variable, sign, &found));
                failures += usize::from(found.is_none());
                drafts.extend(found);
            }
        }
    }
    // A draft counts only if every variable that it needs has drafts for all its open ends.
    loop {
        let mut open: Vec<_> =
            bounds.iter().map(|range| u8::from(range.low.is_infinite()) + u8::from(range.high.is_infinite())).collect();
        drafts.iter().for_each(|draft: &Draft| open[draft.variable] -= 1);
        let count = drafts.len();
        drafts.retain(|draft| draft.open.iter().all(|&other| open[other] == 0));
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
        if multiplier.is_finite()
            && (multiplier * size).abs() > LEAST_MULTIPLIER
            && (row.limits * -multiplier).high.is_finite()
        {
            limit = limit + row.limits * -multiplier;
            let factor = row.sum.spread() * multiplier;
            row.sum
                .terms
                .iter()
                .for_each(|&(coefficient, column)| residuals[column] = residuals[column] + factor * coefficient);
        }
    }
    let (mut residual, mut open) = (0.0, Vec::new());
    for (column, (&factor, &range)) in residuals.iter().zip(bounds).enumerate() {
        if (factor * range).high.is_finite() {
            limit = limit + factor * range;
            continue;
        }
        residual = up(residual + factor.magnitude());
        open.push(column);
    }
    (residual < LARGEST_RESIDUAL && limit.high.is_finite()).then_some(Draft {
        variable,
        sign,
        limit: limit.high,
        residual,
        open,
    })
}

/// Linear consequences of a limit on a sum, in which one square is replaced by a far tangent and every
/// other nonlinear term by its range.
fn tangent_rows(tape: &Tape, ranges: &[Interval], sum: &Sum, limits: Interval) -> Vec<LinearRow> {
    let is_square = |term: &&(f64, Slot)| matches!(tape.operations[term.1], Operation::Apply(Function::Power(2.0), _));
    let squares = sum.terms.iter().filter(is_square).filter(|_| sum.terms.len() <= MOST_TERMS_FOR_TANGENTS);
    let rows = squares.flat_map(|&(factor, square)| {
        let limits = if Side::of(factor) == Side::Below {
            Interval::at_most(limits.high)
        } else {
            Interval::at_least(limits.low)
        };
        FAR_POINTS.into_iter().filter_map(move |at| linear_part(tape, ranges, sum, limits, Some((square, at))))
    });
    rows.collect()
}

fn linear_part(
    tape: &Tape,
    ranges: &[Interval],
    sum: &Sum,
    mut limits: Interval,
    tangent: Option<(Slot, f64)>,
) -> Option<LinearRow> {
    let mut factors = vec![Interval::ZERO; tape.variables()];
    let mut waiting = vec![(Interval::ONE, sum.clone(), tangent)];
    while let Some((scale, sum, tangent)) = waiting.pop() {
        limits = limits - scale * sum.constant;
        for &(factor, slot) in &sum.terms {
            let factor = scale * sum.spread() * factor;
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
    let sum = Sum::of_middles(terms.map(|(slot, &factor)| (factor, slot)));
    (sum.uncertainty < ROUGHEST && limits != Interval::ENTIRE).then_some(LinearRow { sum, limits })
}
