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

/// How often a goal or a constraint resists a move of a slot, and so calls for an estimate on one side of it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Lock {
    Never,
    Seldom,
    Always,
}

/// Each slot's up-lock and down-lock.
struct Locks(Vec<[Lock; 2]>);

impl Locks {
    /// Passes a lock on to an operand in which the result rises (1), falls (-1) or may do either (0).
    fn pass(&mut self, lock: Lock, side: Side, operand: Slot, trend: i8) {
        for passed in Side::BOTH.into_iter().filter(|&passed| trend == 0 || (passed == side) == (trend > 0)) {
            let known = &mut self.0[operand][passed as usize];
            *known = lock.max(*known);
        }
    }
}

impl Nonconvexity {
    /// Walks down from the objectives and the constraints, and stops at whatever has tangents as a whole.
    pub fn find(tape: &Tape, ranges: &[Interval], curvatures: &[Curvature]) -> Self {
        let mut locks = Locks(vec![[Lock::Never; 2]; ranges.len()]);
        tape.objectives.iter().for_each(|&slot| locks.pass(Lock::Always, Side::Below, slot, 1));
        for (&(slot, limits), side) in tape.constraints.iter().flat_map(|row| Side::BOTH.map(|side| (row, side))) {
            if (tape.ranges[slot] * side.sign()).high > (limits * side.sign()).high {
                locks.pass(Lock::Always, side, slot, 1);
            }
        }
        let mut factor_uses = vec![0usize; ranges.len()];
        let products = tape.operations.iter().filter(|operation| matches!(operation, Operation::Product(..)));
        products.flat_map(Operation::operands).for_each(|factor| factor_uses[unscaled(tape, factor)] += 1);

        let (mut found, mut places) =
            (Self { quantities: Vec::new(), operations: Vec::new() }, vec![None; ranges.len()]);
        for ((slot, operation), side) in tape.computed().rev().flat_map(|one| Side::BOTH.map(|side| (one, side))) {
            let lock = locks.0[slot][side as usize];
            if lock == Lock::Never || curvatures[slot].has_tangents(side) {
                continue;
            }
            pass_down(operation, ranges, lock, side, &mut locks);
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
                Operation::Quotient(a, b) if f64::from(ranges[a].sign() * ranges[b].sign()) == side.sign() => {
                    vec![a, b]
                }
                Operation::Apply(_, operand) | Operation::Quotient(_, operand) => vec![operand],
                Operation::Product(a, b) => vec![if merit(b) > merit(a) { b } else { a }],
                Operation::Min(a, b) | Operation::Max(a, b) => vec![a, b],
            };
            let is_axis = |&cause: &Slot| lock == Lock::Always && ranges[cause].width() > MODERATE.start;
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

/// The slot of which this one is a multiple plus a constant.
fn unscaled(tape: &Tape, slot: Slot) -> Slot {
    match &tape.operations[slot] {
        Operation::Sum(sum) if sum.terms.len() == 1 => sum.terms[0].1,
        _ => slot,
    }
}

fn pass_down(operation: &Operation, ranges: &[Interval], lock: Lock, side: Side, locks: &mut Locks) {
    let sign = |slot: Slot| ranges[slot].sign();
    let mut pass = |operand: Slot, trend: i8| locks.pass(lock, side, operand, trend);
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
                locks.pass(Lock::Seldom, side, below, 0);
            } else {
                pass(below, -sign(above) * sign(below).abs());
            }
        }
    }
}
