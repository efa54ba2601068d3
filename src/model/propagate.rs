//! Feasibility-based bound tightening (FBBT): ranges flow up the tape, and limits flow back down to the variables.

use super::{Operation, Slot, Sum, Tape};
use crate::numeric::Interval;

/// A range must lose this share of its width before the loss is passed on.
const WORTH_PASSING: f64 = 0.01;

/// Narrows one range for each slot, never losing a feasible point. Every method returns false
/// when it finds that there is none.
#[derive(Clone, Debug)]
pub(crate) struct Propagator<'a> {
    tape: &'a Tape,
    /// Slots whose range is tighter than their operands imply.
    tight: Vec<bool>,
    /// Slots whose range has shrunk since their users were last computed.
    changed: Vec<bool>,
    /// The largest share of its width that a variable has lost since this was last reset.
    pub progress: f64,
}

/// The share of `old` that `new` has lost, which is one when an open end closes.
#[inline(always)]
fn loss(old: Interval, new: Interval) -> f64 {
    if new == old {
        0.0
    } else if old.is_bounded() {
        1.0 - new.width() / old.width()
    } else {
        1.0
    }
}

impl<'a> Propagator<'a> {
    pub fn new(tape: &'a Tape) -> Self {
        let slots = tape.operations.len();
        Self { tape, tight: vec![false; slots], changed: vec![false; slots], progress: 0.0 }
    }

    /// Starts on new ranges: computes every slot from its operands, within the range it has.
    pub fn begin(&mut self, ranges: &mut [Interval]) -> bool {
        self.tight.fill(false);
        self.changed.fill(false);
        self.progress = 0.0;
        self.tape.computed().all(|(slot, operation)| self.compute(ranges, slot, operation))
    }

    /// Like `begin`, on ranges that were settled before the `changed` slots were narrowed.
    pub fn resume(&mut self, ranges: &mut [Interval], changed: impl IntoIterator<Item = Slot>) -> bool {
        self.tight.fill(false);
        self.changed.fill(false);
        self.progress = 0.0;
        changed.into_iter().for_each(|slot| (self.changed[slot], self.tight[slot]) = (true, true));
        self.forward(ranges)
    }

    #[inline]
    fn compute(&mut self, ranges: &mut [Interval], slot: Slot, operation: &Operation) -> bool {
        let image = operation.image(ranges);
        let range = ranges[slot].intersect(image);
        if range.is_empty() {
            return false;
        }
        self.changed[slot] |= range != ranges[slot];
        self.tight[slot] = loss(image, range) > WORTH_PASSING;
        ranges[slot] = range;
        true
    }

    /// Recomputes the slots whose operands have changed.
    pub fn forward(&mut self, ranges: &mut [Interval]) -> bool {
        for (slot, operation) in self.tape.computed() {
            let changed = &self.changed;
            let stale = match *operation {
                Operation::Sum(ref sum) => sum.terms.iter().any(|term| changed[term.1]),
                Operation::Residual(ref residual) => residual.terms.iter().any(|term| changed[term.1]),
                Operation::Apply(_, a) => changed[a],
                Operation::Product(a, b)
                | Operation::Quotient(a, b)
                | Operation::Min(a, b)
                | Operation::Max(a, b)
                | Operation::Same(a, b, _) => changed[a] || changed[b],
                Operation::Variable => false,
            };
            if stale && !self.compute(ranges, slot, operation) {
                return false;
            }
        }
        self.changed.fill(false);
        true
    }

    /// Confines a slot to `limits`. Call `backward` to pass the news on.
    #[inline]
    pub fn narrow(&mut self, ranges: &mut [Interval], slot: Slot, limits: Interval) -> bool {
        let old = ranges[slot];
        let mut new = old.intersect(limits);
        if new == old {
            return true;
        }
        let integer = self.tape.integer.get(slot);
        if integer == Some(&true) {
            new = new.integers();
        }
        if new.is_empty() {
            return false;
        }
        ranges[slot] = new;
        let loss = loss(old, new);
        // However little width that costs, what divides by the slot gains much when it moves away from zero.
        if loss > WORTH_PASSING
            || new.low > 0.0 && new.low > 2.0 * old.low
            || new.high < 0.0 && new.high < 2.0 * old.high
        {
            (self.tight[slot], self.changed[slot]) = (true, true);
            if integer.is_some() && loss > self.progress {
                self.progress = loss;
            }
        }
        true
    }

    /// Confines a sum of slots to `limits`.
    #[inline]
    pub fn narrow_sum(&mut self, ranges: &mut [Interval], sum: &Sum, limits: Interval) -> bool {
        sum.narrow_terms(limits, ranges, |ranges, slot, allowed| self.narrow(ranges, slot, allowed))
    }

    /// Narrows the variables by the linear constraints.
    pub fn apply_rows(&mut self, ranges: &mut [Interval]) -> bool {
        self.tape.rows.iter().all(|row| self.narrow_sum(ranges, &row.sum, row.limits))
    }

    /// Narrows the operands of every slot that is tighter than they imply.
    pub fn backward(&mut self, ranges: &mut [Interval]) -> bool {
        for (slot, operation) in self.tape.computed().rev() {
            if std::mem::take(&mut self.tight[slot]) && !self.invert(ranges, operation, ranges[slot]) {
                return false;
            }
        }
        true
    }

    #[inline]
    fn invert(&mut self, ranges: &mut [Interval], operation: &Operation, result: Interval) -> bool {
        match *operation {
            Operation::Variable | Operation::Residual(_) => true,
            Operation::Sum(ref sum) => self.narrow_sum(ranges, sum, result),
            Operation::Product(a, b) => {
                self.narrow(ranges, a, ranges[a].factor_of(result, ranges[b]))
                    && self.narrow(ranges, b, ranges[b].factor_of(result, ranges[a]))
            }
            Operation::Quotient(a, b) => {
                self.narrow(ranges, a, result * ranges[b])
                    && self.narrow(ranges, b, ranges[b].factor_of(ranges[a], result))
            }
            Operation::Apply(function, a) => self.narrow(ranges, a, function.preimage(ranges[a], result)),
            Operation::Min(a, b) => [(a, b), (b, a)].into_iter().all(|(one, other)| {
                let alone = ranges[other].low > result.high;
                self.narrow(ranges, one, if alone { result } else { Interval::at_least(result.low) })
            }),
            Operation::Max(a, b) => [(a, b), (b, a)].into_iter().all(|(one, other)| {
                let alone = ranges[other].high < result.low;
                self.narrow(ranges, one, if alone { result } else { Interval::at_most(result.high) })
            }),
            Operation::Same(a, b, _) => self.narrow(ranges, a, result) && self.narrow(ranges, b, result),
        }
    }

    /// Each slot's range on the feasible part of a box, after up to `rounds` of propagation.
    pub fn settle(&mut self, bounds: &[Interval], rounds: usize) -> Option<Vec<Interval>> {
        let mut ranges = self.tape.ranges.clone();
        let mut feasible = bounds.iter().enumerate().all(|(slot, &bound)| self.narrow(&mut ranges, slot, bound))
            && self.begin(&mut ranges)
            && self.tape.constraints.iter().all(|&(slot, limits)| self.narrow(&mut ranges, slot, limits));
        for round in 0..rounds {
            self.progress = 0.0;
            feasible =
                feasible && self.apply_rows(&mut ranges) && self.backward(&mut ranges) && self.forward(&mut ranges);
            if !feasible || (self.progress == 0.0 && round > 0) {
                break;
            }
        }
        feasible.then_some(ranges)
    }
}
