//! Products, quotients and functions, with the identities that remove a repeated operand.

use super::form::Form;
use super::{Rewriter, Space};
use crate::model::{Operation, Slot};
use crate::numeric::{Function, Interval};

impl Rewriter<'_> {
    pub(super) fn product(&mut self, a: Slot, b: Slot) -> Form {
        if a == b {
            return self.apply(Function::Power(2.0), a);
        }
        for (one, other) in [(a, b), (b, a)] {
            match self.builder.operations[other] {
                Operation::Apply(Function::Log, operand) if operand == one => {
                    return Form::of(self.builder.apply(Function::TimesLog, one));
                }
                Operation::Apply(Function::Power(-1.0), operand) => return self.quotient(one, operand),
                _ => {}
            }
        }
        let plain =
            self.merged_powers(a, b, 1.0).unwrap_or_else(|| self.builder.push(Operation::Product(a.min(b), a.max(b))));
        self.in_chosen_space(plain)
    }

    pub(super) fn quotient(&mut self, above: Slot, below: Slot) -> Form {
        if let Some(form) = self.divided_out(above, below) {
            return form;
        }
        let plain = self
            .merged_powers(above, below, -1.0)
            .unwrap_or_else(|| self.builder.push(Operation::Quotient(above, below)));
        self.in_chosen_space(plain)
    }

    pub(super) fn apply(&mut self, function: Function, operand: Slot) -> Form {
        let plain = self.builder.apply(function, operand);
        match function {
            Function::Log => Form::of(self.split_logarithm(operand, plain).unwrap_or(plain)),
            Function::Power(_) if operand >= self.builder.variables => self.in_chosen_space(plain),
            _ => Form::of(plain),
        }
    }

    fn in_chosen_space(&mut self, plain: Slot) -> Form {
        Form::of(if self.space == Space::Logarithmic { self.through_logarithms(plain).unwrap_or(plain) } else { plain })
    }

    /// `u^p * (u^q)^sign` as one power, where both exponents add up exactly.
    fn merged_powers(&mut self, a: Slot, b: Slot, sign: f64) -> Option<Slot> {
        let split = |slot: Slot| match self.builder.operations[slot] {
            Operation::Apply(Function::Power(exponent), base) => (base, exponent),
            _ => (slot, 1.0),
        };
        let ((base, first), (other, second)) = (split(a), split(b));
        let exponent = Interval::point(first) + Interval::point(sign * second);
        let same_domain = self.builder.ranges[base].low >= 0.0 || first.fract() == 0.0 && second.fract() == 0.0;
        (base == other && same_domain && exponent.width() == 0.0).then(|| match exponent.low {
            0.0 => self.builder.store(&Form::constant(Interval::ONE)),
            1.0 => base,
            exponent => self.builder.apply(Function::Power(exponent), base),
        })
    }

    /// `log(c + k a/b)` as `log(c b + k a) - log(b)`: one part is concave, and the other has one operand.
    fn split_logarithm(&mut self, operand: Slot, plain: Slot) -> Option<Slot> {
        let form = self.builder.opened(operand);
        let [(factor, ratio)] = form.terms[..] else { return None };
        let Operation::Quotient(above, below) = self.builder.operations[ratio] else { return None };
        if self.builder.ranges[below].low <= 0.0 {
            return None;
        }
        let total = self.builder.opened(below).scaled(form.constant).plus(factor, &self.builder.opened(above));
        let total = self.builder.store(&total);
        if self.builder.ranges[total].low <= 0.0 {
            return None;
        }
        let (first, second) = (self.builder.apply(Function::Log, total), self.builder.apply(Function::Log, below));
        let difference = self.builder.store(&Form::of(first).plus(-Interval::ONE, &Form::of(second)));
        Some(self.builder.same(difference, plain, None))
    }
}
