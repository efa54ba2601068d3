//! Up-locks and down-locks (Achterberg, "Constraint integer programming"): whether a rise or a fall of each
//! slot can hurt. They say on which side it must be estimated, and what resists a move.

use super::Plan;
use crate::model::{LARGEST_BOUND, Operation, Slot, Sum, Tape, is_open};
use crate::numeric::{Interval, Side};
use crate::search::Goal;

/// Who minds a slot's change. For the goal, for the constraints that may bind and for the edges of
/// domains in turn, one bit says that a rise hurts and the next bit that a fall does.
#[derive(Clone, Copy, Default, PartialEq)]
pub(in crate::backend::mccormick) struct Locks(u8);

const RISE_HURTS: u8 = 0b01_0101;
const FALL_HURTS: u8 = 0b10_1010;
const GOAL: u8 = 0b00_0011;
const CONSTRAINT: u8 = 0b00_1100;
const EDGE: u8 = 0b11_0000;

/// The bits that call for an estimate on this side.
fn hurting(side: Side) -> u8 {
    if side == Side::Below { RISE_HURTS } else { FALL_HURTS }
}

/// The sides on which a slot with this range needs an estimate, since a limit may bind there.
pub(in crate::backend::mccormick) fn binding_sides(range: Interval, limits: Interval) -> impl Iterator<Item = Side> {
    let is_reached = |end: f64, limit: f64| end >= limit && limit < f64::INFINITY;
    [
        is_reached(range.high, limits.high).then_some(Side::Below),
        is_reached(-range.low, -limits.low).then_some(Side::Above),
    ]
    .into_iter()
    .flatten()
}

impl Locks {
    pub fn estimate(self, side: Side) -> bool {
        self.0 & (GOAL | CONSTRAINT) & hurting(side) != 0
    }

    pub fn is_estimated(self) -> bool {
        self.0 & (GOAL | CONSTRAINT) != 0
    }

    pub fn is_near_edge(self) -> bool {
        self.0 & EDGE != 0
    }

    /// Whether a small rise, or else a small fall, may leave the feasible set.
    pub fn resists(self, rise: bool) -> bool {
        self.0 & (CONSTRAINT | EDGE) & if rise { RISE_HURTS } else { FALL_HURTS } != 0
    }

    /// The bits for an operand in which the result rises (1), falls (-1) or may do either (0).
    #[inline]
    fn through(self, trend: i8) -> u8 {
        let reversed = (self.0 & RISE_HURTS) << 1 | (self.0 & FALL_HURTS) >> 1;
        (if trend >= 0 { self.0 } else { 0 }) | if trend <= 0 { reversed } else { 0 }
    }

    /// Whether a variable with this range is open, and the relaxation is wrong until it is closed. One
    /// that can run off and only help the constraints may stay open.
    pub fn keeps_finite(self, range: Interval) -> bool {
        let is_free = |end: f64, hurts: u8| end > LARGEST_BOUND && self.0 & (GOAL | hurts) == 0;
        is_open(range) && !is_free(range.high, RISE_HURTS) && !is_free(-range.low, FALL_HURTS)
    }

    fn of_limit(range: Interval, limits: Interval) -> Self {
        Self(binding_sides(range, limits).map(|side| CONSTRAINT & hurting(side)).sum())
    }

    fn pass_to_terms(self, sum: &Sum, locks: &mut [Self]) {
        sum.terms.iter().for_each(|&(factor, term)| locks[term].0 |= self.through(if factor > 0.0 { 1 } else { -1 }));
    }

    /// The linear constraints' locks on each variable, anywhere within the bounds.
    pub fn of_rows(tape: &Tape) -> Vec<Self> {
        let mut locks = vec![Self::default(); tape.variables()];
        tape.rows
            .iter()
            .for_each(|row| Self::of_limit(Interval::ENTIRE, row.limits).pass_to_terms(&row.sum, &mut locks));
        locks
    }

    /// Works out every slot's locks on a region.
    pub fn analyse(plan: &Plan, ranges: &[Interval], pieces: &[Sum], goal: &Goal, locks: &mut Vec<Self>) {
        locks.clear();
        locks.extend(plan.long_rows.iter().flatten());
        locks.resize(ranges.len(), Self::default());
        pieces.iter().for_each(|piece| Self(GOAL & RISE_HURTS).pass_to_terms(piece, locks));
        plan.limits(goal).for_each(|(slot, limits)| locks[slot].0 |= Self::of_limit(ranges[slot], limits).0);
        for row in plan.tape.rows.iter().filter(|_| plan.long_rows.is_none()) {
            Self::of_limit(row.sum.image(ranges), row.limits).pass_to_terms(&row.sum, locks);
        }
        plan.tape.identities.iter().for_each(|&slot| locks[slot].0 |= CONSTRAINT);
        plan.tape.absorbed.iter().for_each(|&slot| locks[slot].0 |= EDGE);
        let sign = |slot: Slot| sign(plan, slot, ranges);
        let edge = |is_clear: bool| if is_clear { 0 } else { EDGE };
        for (slot, operation) in plan.tape.computed().rev() {
            let own = locks[slot];
            let ((a, first), (b, second)) = match *operation {
                Operation::Variable => continue,
                Operation::Residual(ref residual) => {
                    residual.terms.iter().for_each(|term| locks[term.1].0 |= own.through(0));
                    continue;
                }
                Operation::Sum(ref sum) => {
                    own.pass_to_terms(sum, locks);
                    continue;
                }
                Operation::Apply(function, a) => {
                    let passed =
                        if own.0 == 0 { 0 } else { own.through(function.trend(sign(a), ranges[a], ranges[slot])) };
                    ((a, passed), (a, edge(function.is_defined_around(ranges[a]))))
                }
                Operation::Product(a, b) => ((a, own.through(sign(b))), (b, own.through(sign(a)))),
                Operation::Quotient(a, b) => (
                    (a, own.through(sign(b))),
                    (b, own.through(-sign(a) * sign(b).abs()) | edge(!ranges[b].contains(0.0))),
                ),
                Operation::Min(a, b) | Operation::Max(a, b) => ((a, own.0), (b, own.0)),
                Operation::Same(a, b, side) => {
                    let seconds = side.map_or(0, hurting);
                    ((a, own.0 & !seconds), (b, own.0 & seconds))
                }
            };
            locks[a].0 |= first;
            locks[b].0 |= second;
        }
    }

    /// An operation's value, where only the slots that are estimated have one.
    #[inline]
    pub fn value(operation: &Operation, locks: &[Self], values: &[f64]) -> f64 {
        match *operation {
            Operation::Same(first, second, _) if !locks[first].is_estimated() => values[second],
            _ => operation.value(values),
        }
    }
}

/// The slot's sign, if it keeps one near every point of the region that is within the bounds.
#[inline]
fn sign(plan: &Plan, slot: Slot, ranges: &[Interval]) -> i8 {
    let (range, everywhere) = (ranges[slot], plan.tape.ranges[slot]);
    if range.low > 0.0 || everywhere.low >= 0.0 { 1 } else { -i8::from(range.high < 0.0 || everywhere.high <= 0.0) }
}
