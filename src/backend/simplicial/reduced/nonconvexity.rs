//! The quantities that enter a problem nonconvexly: with them fixed, what is left is convex.
//!
//! This only steers the bisection. No bound rests on it.

use crate::model::{Curvature, MODERATE, Operation, Slot, Tape};
use crate::numeric::{Interval, Side};

/// An operation that has no tangents on a side where it needs an estimate.
pub(super) struct Nonconvex {
    pub slot: Slot,
    pub side: Side,
    /// The places of the quantities on whose widths the estimate's error depends. There are none if the
    /// estimate is needed only where a ratio has the sign that the goal avoids.
    pub axes: Vec<usize>,
}

pub(super) struct Nonconvexity {
    pub quantities: Vec<Slot>,
    pub operations: Vec<Nonconvex>,
}

/// How much an estimate on one side of a slot is needed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Need {
    Never,
    Seldom,
    Always,
}

/// For each slot, the need on each side.
struct Needs(Vec<[Need; 2]>);

impl Needs {
    /// Passes a need on to an operand in which the result rises (1), falls (-1) or may do either (0).
    fn pass(&mut self, need: Need, side: Side, operand: Slot, trend: i8) {
        for passed in Side::BOTH.into_iter().filter(|&passed| trend == 0 || (passed == side) == (trend > 0)) {
            let known = &mut self.0[operand][passed as usize];
            *known = need.max(*known);
        }
    }
}

impl Nonconvexity {
    /// Walks down from the objectives and the constraints, and stops at whatever has tangents as a whole.
    pub fn find(tape: &Tape, ranges: &[Interval], curvatures: &[Curvature]) -> Self {
        let mut needs = Needs(vec![[Need::Never; 2]; ranges.len()]);
        tape.objectives.iter().for_each(|&slot| needs.pass(Need::Always, Side::Below, slot, 1));
        for (&(slot, limits), side) in tape.constraints.iter().flat_map(|row| Side::BOTH.map(|side| (row, side))) {
            if (tape.ranges[slot] * side.sign()).high > (limits * side.sign()).high {
                needs.pass(Need::Always, side, slot, 1);
            }
        }
        let mut factor_uses = vec![0usize; ranges.len()];
        let products = tape.operations.iter().filter(|operation| matches!(operation, Operation::Product(..)));
        products.flat_map(Operation::operands).for_each(|factor| factor_uses[unscaled(tape, factor)] += 1);

        let (mut found, mut places) =
            (Self { quantities: Vec::new(), operations: Vec::new() }, vec![None; ranges.len()]);
        for ((slot, operation), side) in tape.computed().rev().flat_map(|one| Side::BOTH.map(|side| (one, side))) {
            let need = needs.0[slot][side as usize];
            if need == Need::Never || curvatures[slot].has_tangents(side) {
                continue;
            }
            pass_down(operation, ranges, need, side, &mut needs);
            // A factor that is an axis already serves for nothing. Else the one that serves most products does.
            let merit = |factor: Slot| (places[unscaled(tape, factor)].is_some(), factor_uses[unscaled(tape, factor)]);
            let causes = match *operation {
                Operation::Variable | Operation::Residual(_) | Operation::Sum(_) | Operation::Same(..) => continue,
                Operation::Apply(function, a) if function.shape(function.domain(ranges[a])).has_tangents(side) => {
                    continue;
                }
                Operation::Min(..) if side == Side::Above => continue,
                Operation::Max(..) if side == Side::Below => continue,
                // Toward zero, a ratio has a convex estimate whose error depends on the numerator's range.
                Operation::Quotient(a, b) if f64::from(sign(ranges[a]) * sign(ranges[b])) == side.sign() => vec![a, b],
                Operation::Apply(_, operand) | Operation::Quotient(_, operand) => vec![operand],
                Operation::Product(a, b) => vec![if merit(b) > merit(a) { b } else { a }],
                Operation::Min(a, b) | Operation::Max(a, b) => vec![a, b],
            };
            let is_axis = |&cause: &Slot| need == Need::Always && ranges[cause].width() > MODERATE.start;
            let axes = causes.into_iter().map(|cause| unscaled(tape, cause)).filter(is_axis).map(|quantity| {
                *places[quantity].get_or_insert_with(|| {
                    found.quantities.push(quantity);
                    found.quantities.len() - 1
                })
            });
            let axes = axes.collect();
            found.operations.push(Nonconvex { slot, side, axes });
        }
        found
    }
}

/// One if the range is never negative, minus one if it is never positive, and else zero.
fn sign(range: Interval) -> i8 {
    if range.low >= 0.0 { 1 } else { -i8::from(range.high <= 0.0) }
}

/// The slot of which this one is a multiple plus a constant.
fn unscaled(tape: &Tape, slot: Slot) -> Slot {
    match &tape.operations[slot] {
        Operation::Sum(sum) if sum.terms.len() == 1 => sum.terms[0].1,
        _ => slot,
    }
}

fn pass_down(operation: &Operation, ranges: &[Interval], need: Need, side: Side, needs: &mut Needs) {
    let sign = |slot: Slot| sign(ranges[slot]);
    let mut pass = |operand: Slot, trend: i8| needs.pass(need, side, operand, trend);
    match *operation {
        Operation::Variable | Operation::Residual(_) => {}
        Operation::Sum(ref sum) => sum.terms.iter().for_each(|&(factor, term)| pass(term, factor.signum() as i8)),
        Operation::Same(first, second, second_side) => pass(if second_side == Some(side) { second } else { first }, 1),
        Operation::Apply(function, a) => pass(a, function.trend(sign(a), ranges[a], function.image(ranges[a]))),
        Operation::Min(a, b) | Operation::Max(a, b) => [a, b].into_iter().for_each(|operand| pass(operand, 1)),
        Operation::Product(a, b) => [(a, b), (b, a)].into_iter().for_each(|(one, other)| pass(one, sign(other))),
        Operation::Quotient(above, below) => {
            pass(above, sign(below));
            if sign(above) == 0 && sign(below) != 0 {
                // A ratio that is pushed up is mostly positive near the optimum, and one that is pushed down negative.
                pass(below, sign(below) * side.sign() as i8);
                needs.pass(Need::Seldom, side, below, 0);
            } else {
                pass(below, -sign(above) * sign(below).abs());
            }
        }
    }
}
