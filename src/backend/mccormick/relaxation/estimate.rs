//! Affine lower estimates, by one backward pass over the tape.
//!
//! Sums are opened up, and any other operation without a column is replaced by a line or plane on
//! the side that its accumulated factor calls for, until only columns of the linear program remain.

use crate::backend::mccormick::Plan;
use crate::model::{Atom, Operation, Slot};
use crate::numeric::{EPSILON, GREATEST_PRODUCT, Interval, Plane, Side, TINY, down};

pub(in crate::backend::mccormick) struct Estimator<'a> {
    plan: &'a Plan,
    /// Whether each slot is a column for the region at hand.
    pub is_column: Vec<bool>,
    /// The point at which estimates should be tight, as a value for each slot.
    pub reference: Vec<f64>,
    /// The columns and coefficients of the last estimate.
    pub entries: Vec<(usize, f64)>,
    factors: Vec<f64>,
    /// A bit for each slot that has a factor.
    pending: Vec<u64>,
    constant: f64,
    /// The sizes of all rounded results, each of which errs by at most half an `EPSILON` of itself.
    rounded: f64,
}

impl<'a> Estimator<'a> {
    pub fn new(plan: &'a Plan) -> Self {
        let slots = plan.root.len();
        Self {
            plan,
            is_column: vec![false; slots],
            reference: vec![0.0; slots],
            entries: Vec::new(),
            factors: vec![0.0; slots],
            pending: vec![0; slots.div_ceil(64)],
            constant: 0.0,
            rounded: 0.0,
        }
    }

    /// Adds a rounded multiple of a slot to what is to be estimated.
    #[inline]
    pub fn add(&mut self, factor: f64, slot: Slot, ranges: &[Interval]) {
        if factor != 0.0 {
            self.factors[slot] += factor;
            self.pending[slot / 64] |= 1 << (slot % 64);
        }
        self.rounded += (factor.abs() + self.factors[slot].abs() + TINY) * ranges[slot].magnitude();
    }

    #[inline]
    pub fn add_constant(&mut self, term: f64) {
        self.constant += term;
        self.rounded += term.abs() + self.constant.abs();
    }

    /// Finishes the estimate, and returns its constant: what was added is at least that plus the `entries`.
    pub fn finish(&mut self, ranges: &[Interval]) -> Option<f64> {
        self.entries.clear();
        for word in (0..self.pending.len()).rev() {
            while let Some(bit) = self.pending[word].checked_ilog2() {
                self.pending[word] ^= 1 << bit;
                let slot = word * 64 + bit as usize;
                let factor = std::mem::take(&mut self.factors[slot]);
                match self.plan.roles[slot].column {
                    _ if factor == 0.0 => {}
                    Some(column) if self.is_column[slot] => self.entries.push((column, factor)),
                    _ => {
                        let atom = self.plan.atoms[slot].as_deref().filter(|atom| atom.side() == Side::of(factor));
                        if atom.and_then(|atom| self.add_tangent(factor, slot, atom, ranges)).is_none() {
                            self.expand(factor, slot, ranges);
                        }
                    }
                }
            }
        }
        let constant = down(std::mem::take(&mut self.constant) - (EPSILON * std::mem::take(&mut self.rounded) + TINY));
        (constant.abs() < GREATEST_PRODUCT).then_some(constant)
    }

    /// Adds an estimate of `factor` times the slot, in terms of its operands.
    #[inline]
    pub fn expand(&mut self, factor: f64, slot: Slot, ranges: &[Interval]) {
        let (side, operation) = (Side::of(factor), &self.plan.tape.operations[slot]);
        match *operation {
            Operation::Variable | Operation::Residual(_) => {}
            Operation::Same(_, second, Some(preferred)) if preferred == side => {
                return self.add(factor, second, ranges);
            }
            Operation::Same(first, _, _) => return self.add(factor, first, ranges),
            Operation::Sum(ref sum) => {
                self.add_constant(factor * if side == Side::Below { sum.constant.low } else { sum.constant.high });
                self.rounded += factor.abs() * sum.coefficient_error(ranges) / EPSILON;
                return sum.terms.iter().for_each(|&(coefficient, term)| self.add(factor * coefficient, term, ranges));
            }
            Operation::Apply(function, operand) => {
                if let Some(line) = function.line(side, ranges[operand], self.reference[operand]) {
                    self.add_constant(factor * line.offset);
                    return self.add(factor * line.slope, operand, ranges);
                }
            }
            Operation::Product(a, b) | Operation::Quotient(a, b) | Operation::Min(a, b) | Operation::Max(a, b) => {
                let planes = operation.planes(side, ranges[slot], ranges);
                let plane = Plane::tighter(planes, side, self.reference[a], self.reference[b]);
                if let Some(plane) = plane {
                    return self.add_plane(factor, plane, a, b, ranges);
                }
            }
        }
        self.add_constant(factor * if side == Side::Below { ranges[slot].low } else { ranges[slot].high });
    }

    /// Adds `factor` times the tangent of the atom in `slot`, if it has one. The factor's sign must suit its side.
    pub fn add_tangent(&mut self, factor: f64, slot: Slot, atom: &Atom, ranges: &[Interval]) -> Option<()> {
        let mut slopes = Vec::new();
        let offset = atom.tangent(slot, &self.reference, ranges, &mut slopes)?;
        self.add_constant(factor * offset);
        slopes.into_iter().for_each(|(slope, operand)| self.add(factor * slope, operand, ranges));
        Some(())
    }

    #[inline]
    pub fn add_plane(&mut self, factor: f64, plane: Plane, a: Slot, b: Slot, ranges: &[Interval]) {
        self.add_constant(factor * plane.offset);
        self.add(factor * plane.first, a, ranges);
        self.add(factor * plane.second, b, ranges);
    }
}
