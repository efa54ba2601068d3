//! Which way each slot pulls, and the variables that this pins to a bound.
//!
//! If every goal that a region serves strictly rises with a variable, and no constraint that may
//! be active resists lowering it, then a minimizer in the region has that variable at its bound.

use super::Plan;
use crate::model::{Operation, Propagator, Slot, Sum};
use crate::numeric::{Function, Interval, Side};
use crate::search::Query;

/// Who minds a slot's change. For the goal and for the constraints, one bit says that a rise hurts,
/// so that an estimate from below is needed, and the next bit says that a fall does.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Needs(u8);

impl Needs {
    const GOAL: Self = Self(0b0001);
    const CONSTRAINT_BELOW: Self = Self(0b0100);
    const CONSTRAINT_ABOVE: Self = Self(0b1000);
    /// Any change may leave a function's domain, which calls for no estimate.
    const EDGE: Self = Self(0b11_0000);

    fn add(&mut self, other: Self) {
        self.0 |= other.0;
    }

    fn reversed(self) -> Self {
        Self((self.0 & 0b01_0101) << 1 | (self.0 & 0b10_1010) >> 1)
    }

    /// The needs of an operand in which the result rises (1), falls (-1) or may do either (0).
    fn through(self, trend: i8) -> Self {
        Self(if trend >= 0 { self.0 } else { 0 } | if trend <= 0 { self.reversed().0 } else { 0 })
    }

    pub fn estimate(self, side: Side) -> bool {
        self.0 & if side == Side::Below { 0b0101 } else { 0b1010 } != 0
    }

    pub fn is_estimated(self) -> bool {
        self.0 & 0b1111 != 0
    }

    fn resists(self, rise: bool) -> bool {
        self.0 & if rise { 0b01_0100 } else { 0b10_1000 } != 0
    }
}

pub(super) struct Monotonicity<'a> {
    plan: &'a Plan,
    pub needs: Vec<Needs>,
    slopes: Vec<Interval>,
    /// The variables that may yet be pinned, and whether the goal rises with each.
    free: Vec<(Slot, Option<bool>)>,
    served: Sum,
}

impl<'a> Monotonicity<'a> {
    pub fn new(plan: &'a Plan) -> Self {
        let slots = plan.root.len();
        Self {
            plan,
            needs: vec![Needs::default(); slots],
            slopes: vec![Interval::ZERO; slots],
            free: Vec::new(),
            served: Sum::default(),
        }
    }

    /// The slot's sign, if it has one near every point of the region that is within the bounds.
    #[inline]
    fn sign(&self, slot: Slot, ranges: &[Interval]) -> i8 {
        let (range, everywhere) = (ranges[slot], self.plan.tape.ranges[slot]);
        if range.low > 0.0 || everywhere.low >= 0.0 { 1 } else { -i8::from(range.high < 0.0 || everywhere.high <= 0.0) }
    }

    fn trend(&self, function: Function, operand: Slot, result: Slot, ranges: &[Interval]) -> i8 {
        let sign = self.sign(operand, ranges);
        match function {
            Function::Exp | Function::Log | Function::Atan | Function::Tanh | Function::Softplus => 1,
            Function::Abs | Function::Power(2.0) => sign,
            Function::Power(exponent) if sign > 0 => exponent.signum() as i8,
            _ if !function.is_defined_around(ranges[operand]) => 0,
            _ => {
                let slopes = function.slopes(ranges[operand], ranges[result]);
                i8::from(slopes.low > 0.0) - i8::from(slopes.high < 0.0)
            }
        }
    }

    /// Works out every slot's needs.
    pub fn analyse(&mut self, ranges: &[Interval], pieces: &[Sum], query: &Query) {
        let tape = &self.plan.tape;
        let limited = |range: Interval, limits: Interval| {
            let side = |active: bool, needs: Needs| if active { needs.0 } else { 0 };
            Needs(
                side(range.high >= limits.high, Needs::CONSTRAINT_BELOW)
                    | side(range.low <= limits.low, Needs::CONSTRAINT_ABOVE),
            )
        };
        self.needs.fill(Needs::default());
        pieces.iter().flat_map(|piece| &piece.terms).for_each(|term| self.needs[term.1].add(Needs::GOAL));
        let caps = query.goal.caps.iter().map(|cap| (tape.objectives[cap.objective], Interval::at_most(cap.limit)));
        for (slot, limits) in tape.constraints.iter().copied().chain(caps) {
            self.needs[slot].add(limited(ranges[slot], limits));
        }
        if self.plan.propagates_rows {
            for row in &tape.rows {
                let needs = limited(row.sum.image(ranges), row.limits);
                row.sum
                    .terms
                    .iter()
                    .for_each(|&(factor, slot)| self.needs[slot].add(needs.through(factor.signum() as i8)));
            }
        }
        for (slot, operation) in tape.computed().rev() {
            let needs = self.needs[slot];
            let (a, first, b, second) = match *operation {
                Operation::Variable => continue,
                Operation::Sum(ref sum) => {
                    let reversed = needs.reversed();
                    sum.terms
                        .iter()
                        .for_each(|&(factor, term)| self.needs[term].add(if factor > 0.0 { needs } else { reversed }));
                    continue;
                }
                Operation::Apply(function, a) => {
                    let edge = if function.is_defined_around(ranges[a]) { Needs::default() } else { Needs::EDGE };
                    (
                        a,
                        if needs.0 == 0 { needs } else { needs.through(self.trend(function, a, slot, ranges)) },
                        a,
                        edge,
                    )
                }
                Operation::Product(a, b) => {
                    (a, needs.through(self.sign(b, ranges)), b, needs.through(self.sign(a, ranges)))
                }
                Operation::Quotient(a, b) => {
                    let sign = self.sign(b, ranges);
                    let mut below = needs.through(-self.sign(a, ranges) * sign.abs());
                    below.add(if ranges[b].contains(0.0) { Needs::EDGE } else { Needs::default() });
                    (a, needs.through(sign), b, below)
                }
                Operation::Same(a, _, None) => (a, needs, a, needs),
                Operation::Min(a, b) | Operation::Max(a, b) | Operation::Same(a, b, Some(_)) => (a, needs, b, needs),
            };
            self.needs[a].add(first);
            self.needs[b].add(second);
        }
    }

    /// Pins what it can. Says whether it did, or `None` if the region holds no minimizer.
    pub fn reduce(
        &mut self,
        ranges: &mut [Interval],
        pieces: &[Sum],
        query: &Query,
        propagator: &mut Propagator,
    ) -> Option<bool> {
        let tape = &self.plan.tape;
        let Some(served) = query.served.filter(|_| self.plan.propagates_rows) else { return Some(false) };
        let is_free = |&slot: &Slot| {
            !tape.integer[slot]
                && ranges[slot].width() > 0.0
                && !(self.needs[slot].resists(true) && self.needs[slot].resists(false))
        };
        self.free.clear();
        self.free.extend((0..tape.variables()).filter(is_free).map(|slot| (slot, None)));
        pieces.iter().for_each(|piece| self.keep_monotone(piece, ranges));
        if served != query.goal.pieces[0].weights && !self.free.is_empty() {
            let mut other = std::mem::take(&mut self.served);
            other.set(served.iter().copied().zip(tape.objectives.iter().copied()), 0.0);
            self.keep_monotone(&other, ranges);
            self.served = other;
        }
        for &(slot, rises) in &self.free {
            let end = if rises == Some(true) { tape.ranges[slot].low } else { tape.ranges[slot].high };
            propagator.narrow(ranges, slot, Interval::point(end)).then_some(())?;
        }
        Some(!self.free.is_empty())
    }

    /// Keeps the variables in which this piece, too, strictly rises or falls unresisted.
    fn keep_monotone(&mut self, piece: &Sum, ranges: &[Interval]) {
        if self.free.is_empty() {
            return;
        }
        self.differentiate(piece, ranges);
        self.free.retain_mut(|(slot, direction)| {
            let slope = self.slopes[*slot];
            let rises = slope.low > 0.0;
            (rises || slope.high < 0.0)
                && !self.needs[*slot].resists(!rises)
                && *direction.get_or_insert(rises) == rises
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
