//! Pins variables to their bounds by monotonicity.
//!
//! If every goal that a region serves strictly rises with a variable, and no constraint that may
//! bind resists lowering it, then a minimizer in the region has that variable at its bound.

use crate::backend::mccormick::Plan;
use crate::backend::mccormick::plan::Locks;
use crate::model::{LARGEST_BOUND, Operation, Propagator, Slot, Sum};
use crate::numeric::Interval;
use crate::search::Query;

pub(super) struct Monotonicity<'a> {
    plan: &'a Plan,
    slopes: Vec<Interval>,
    /// The variables that may yet be pinned, and whether the goal rises with each.
    free: Vec<(Slot, Option<bool>)>,
    served: Sum,
}

impl<'a> Monotonicity<'a> {
    pub fn new(plan: &'a Plan) -> Self {
        Self { plan, slopes: vec![Interval::ZERO; plan.root.len()], free: Vec::new(), served: Sum::default() }
    }

    /// Pins what it can. Says whether it did, or `None` if the region holds no minimizer.
    pub fn reduce(
        &mut self,
        ranges: &mut [Interval],
        locks: &[Locks],
        pieces: &[Sum],
        query: &Query,
        propagator: &mut Propagator,
    ) -> Option<bool> {
        let tape = &self.plan.tape;
        let Some(served) = query.served else { return Some(false) };
        let is_free = |&slot: &Slot| {
            !tape.integer[slot]
                && ranges[slot].width() > 0.0
                && !(locks[slot].resists(true) && locks[slot].resists(false))
        };
        self.free.clear();
        self.free.extend((0..tape.variables()).filter(is_free).map(|slot| (slot, None)));
        pieces.iter().for_each(|piece| self.keep_monotone(piece, ranges, locks));
        let mut other = std::mem::take(&mut self.served);
        for sum in served {
            other.set(sum.weights.iter().copied().zip(tape.objectives.iter().copied()), 0.0);
            self.keep_monotone(&other, ranges, locks);
        }
        self.served = other;
        let end = |&(slot, rises): &(Slot, Option<bool>)| {
            if rises == Some(true) { tape.ranges[slot].low } else { tape.ranges[slot].high }
        };
        // Toward an open end there may be no minimizer to keep.
        self.free.retain(|free| end(free).abs() <= LARGEST_BOUND);
        for free in &self.free {
            propagator.narrow(ranges, free.0, Interval::point(end(free))).then_some(())?;
        }
        Some(!self.free.is_empty())
    }

    /// Keeps the variables in which this piece, too, strictly rises or falls unresisted.
    fn keep_monotone(&mut self, piece: &Sum, ranges: &[Interval], locks: &[Locks]) {
        if self.free.is_empty() {
            return;
        }
        self.differentiate(piece, ranges);
        self.free.retain_mut(|(slot, direction)| {
            let slope = self.slopes[*slot];
            let rises = slope.low > 0.0;
            (rises || slope.high < 0.0) && !locks[*slot].resists(!rises) && *direction.get_or_insert(rises) == rises
        });
    }

    /// Encloses the piece's derivative by each variable, at every point of the region.
    fn differentiate(&mut self, piece: &Sum, ranges: &[Interval]) {
        let slopes = &mut self.slopes;
        slopes.fill(Interval::ZERO);
        piece.terms.iter().for_each(|&(weight, slot)| slopes[slot] = Interval::ONE.widened(piece.uncertainty) * weight);
        for (slot, operation) in self.plan.tape.computed().rev() {
            let slope = slopes[slot];
            let mut pass = |operand: Slot, part: Interval| slopes[operand] = slopes[operand] + part;
            // An operand counts in full if it alone is the extreme, and else in any part.
            let part = |alone: bool, never: bool| slope * Interval::new(f64::from(alone), f64::from(!never));
            match *operation {
                _ if slope == Interval::ZERO => {}
                Operation::Variable => {}
                Operation::Residual(ref residual) => {
                    residual.terms.iter().for_each(|term| pass(term.1, Interval::ENTIRE))
                }
                Operation::Sum(ref sum) => {
                    let slope =
                        if sum.uncertainty > 0.0 { slope * Interval::ONE.widened(sum.uncertainty) } else { slope };
                    sum.terms.iter().for_each(|&(factor, term)| pass(term, slope * factor));
                }
                Operation::Product(a, b) => {
                    pass(a, slope * ranges[b]);
                    pass(b, slope * ranges[a]);
                }
                Operation::Quotient(a, b) => {
                    let scaled = slope / ranges[b];
                    pass(a, scaled);
                    pass(b, -(scaled * ranges[slot]));
                }
                Operation::Apply(function, a) => pass(a, slope * function.slopes(ranges[a], ranges[slot])),
                Operation::Min(a, b) | Operation::Max(a, b) => {
                    let (below, above) = (ranges[a].high < ranges[b].low, ranges[a].low > ranges[b].high);
                    let (a_wins, b_wins) =
                        if matches!(operation, Operation::Min(..)) { (below, above) } else { (above, below) };
                    pass(a, part(a_wins, b_wins));
                    pass(b, part(b_wins, a_wins));
                }
                Operation::Same(_, second, _) => pass(second, slope),
            }
        }
    }
}
