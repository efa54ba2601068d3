//! Logarithmic space, where a monomial is linear and a sum of monomials is convex.

use super::Rewriter;
use super::form::Form;
use crate::model::{Operation, Slot};
use crate::numeric::{Function, Interval};

/// A longer sum is taken as it stands, as is one nested deeper than this.
const MOST_TERMS: usize = 12;
const DEEPEST: usize = 24;

impl Rewriter<'_> {
    /// The slot as an exponential, if it is a product of positive factors.
    pub(super) fn through_logarithms(&mut self, plain: Slot) -> Option<Slot> {
        let logarithm = self.factored_logarithm(plain, 0)?;
        let is_plain_factor = |slot: Slot| matches!(self.builder.operations[slot], Operation::Apply(Function::Log, _));
        if matches!(logarithm.terms[..], [(_, only)] if is_plain_factor(only)) {
            return None;
        }
        let monomial = logarithm.terms.iter().all(|term| is_plain_factor(term.1));
        let exponent = self.builder.store(&logarithm);
        let exponential = self.builder.apply(Function::Exp, exponent);
        // A monomial's range is exact either way. For anything else both ranges have their uses.
        let slot = if monomial { exponential } else { self.builder.same(exponential, plain, None) };
        self.logarithms.insert(slot, Some(logarithm));
        Some(slot)
    }

    fn logarithm(&mut self, slot: Slot, depth: usize) -> Option<Form> {
        if let Some(known) = self.logarithms.get(&slot) {
            return known.clone();
        }
        let range = self.builder.ranges[slot];
        let form = (range.low > 0.0 && range.is_bounded()).then(|| {
            self.factored_logarithm(slot, depth).unwrap_or_else(|| Form::of(self.builder.apply(Function::Log, slot)))
        });
        self.logarithms.insert(slot, form.clone());
        form
    }

    /// The slot's logarithm in terms of its operands' logarithms.
    fn factored_logarithm(&mut self, slot: Slot, depth: usize) -> Option<Form> {
        let depth = Some(depth + 1).filter(|depth| *depth < DEEPEST)?;
        match self.builder.operations[slot] {
            Operation::Product(a, b) => Some(self.logarithm(a, depth)?.plus(Interval::ONE, &self.logarithm(b, depth)?)),
            Operation::Quotient(a, b) => {
                Some(self.logarithm(a, depth)?.plus(-Interval::ONE, &self.logarithm(b, depth)?))
            }
            Operation::Apply(Function::Power(exponent), a) => {
                Some(self.logarithm(a, depth)?.scaled(Interval::point(exponent)))
            }
            Operation::Apply(Function::Exp, a) => Some(self.builder.opened(a)),
            Operation::Sum(_) => self.logarithm_of_sum(slot, depth),
            _ => None,
        }
    }

    /// `log(e^a + e^b)` is `a + softplus(b - a)`, whose one error lies along `b - a`.
    fn logarithm_of_sum(&mut self, slot: Slot, depth: usize) -> Option<Form> {
        let sum = self.builder.opened(slot);
        let positive =
            sum.terms.iter().all(|term| term.0.low > 0.0) && (sum.constant == Interval::ZERO || sum.constant.low > 0.0);
        if !positive || sum.terms.len() > MOST_TERMS {
            return None;
        }
        let mut parts = Vec::new();
        for &(factor, term) in &sum.terms {
            parts.push(Form::constant(Function::Log.image(factor)).plus(Interval::ONE, &self.logarithm(term, depth)?));
        }
        if sum.constant.low > 0.0 {
            parts.push(Form::constant(Function::Log.image(sum.constant)));
        }
        parts.into_iter().reduce(|total, part| {
            let difference = self.builder.store(&part.plus(-Interval::ONE, &total));
            total.plus(Interval::ONE, &Form::of(self.builder.apply(Function::Softplus, difference)))
        })
    }
}
