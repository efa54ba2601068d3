//! Constraints and domains, as limits on slots and linear rows.

use super::Rewriter;
use super::form::Form;
use crate::model::{LinearRow, Operation, Problem, ROUNDING_OF_DATA, Slot, Tape};
use crate::numeric::Interval;

impl Rewriter<'_> {
    pub(super) fn finish(mut self, problem: &Problem, objectives: &[Slot]) -> Tape {
        let (mut constraints, mut rows) = (Vec::new(), Vec::new());
        let near_zero = self.operands_near_zero();
        for constraint in &problem.constraints {
            let mut form = self.form(constraint.left).clone();
            let constants = form.constant.magnitude().max(self.form(constraint.right).constant.magnitude());
            form.add(-Interval::ONE, self.form(constraint.right));
            let mut form = self.tidy_keeping_domain(form);
            let limits = constraint.relation.limits() - std::mem::replace(&mut form.constant, Interval::ZERO);
            constraints
                .extend(near_zero.iter().filter_map(|(slot, operand)| Some((*slot, implied(operand, &form, limits)?))));
            let limits = limits.widened(self.allowance(&form, constants));
            if self.builder.is_linear(&form) {
                let mut sum = self.builder.rounded(&form);
                let limits = limits - std::mem::replace(&mut sum.constant, Interval::ZERO);
                rows.push(LinearRow { sum, limits });
            } else if let Some((factor, slot)) = form.as_term().filter(|term| !term.0.contains(0.0)) {
                constraints.push((slot, limits / factor));
            } else {
                constraints.push((self.store(&form), limits));
            }
        }
        constraints.extend(self.cancelled.iter().map(|&slot| (slot, Interval::ENTIRE)));
        for operation in &self.builder.operations {
            if let Operation::Apply(function, operand) = *operation
                && function.domain(self.builder.ranges[operand]) != self.builder.ranges[operand]
            {
                constraints.push((operand, function.domain(Interval::ENTIRE)));
            }
        }
        let integer = problem.variables.iter().map(|variable| variable.integer).collect();
        self.builder.finish(integer, objectives, &constraints, rows)
    }

    fn allowance(&self, form: &Form, constants: f64) -> f64 {
        if matches!(form.terms[..], [(factor, x)] if x < self.builder.variables && factor.abs() == Interval::ONE) {
            return 0.0;
        }
        let least_sizes = form.terms.iter().map(|&(factor, slot)| (factor * self.builder.ranges[slot]).abs().low);
        ROUNDING_OF_DATA * (constants + least_sizes.sum::<f64>())
    }

    /// The denominators and other operands that may be zero, where a sign from a constraint counts.
    fn operands_near_zero(&self) -> Vec<(Slot, Form)> {
        let mut operands: Vec<_> = (self.builder.operations.iter())
            .filter_map(|operation| match *operation {
                Operation::Quotient(_, below) => Some(below),
                Operation::Apply(function, operand) if !function.is_defined_around(Interval::ZERO) => Some(operand),
                _ => None,
            })
            .filter(|&slot| slot >= self.builder.variables && self.builder.ranges[slot].contains(0.0))
            .collect();
        operands.sort_unstable();
        operands.dedup();
        operands.into_iter().map(|slot| (slot, self.builder.opened(slot))).collect()
    }
}

/// The limits on `operand` that follow from those on `form`, if their terms are equal or opposite.
fn implied(operand: &Form, form: &Form, limits: Interval) -> Option<Interval> {
    [1.0, -1.0].into_iter().find_map(|sign| {
        let matches =
            |(a, b): (&(Interval, Slot), &(Interval, Slot))| a.1 == b.1 && a.0.width() == 0.0 && a.0 == b.0 * sign;
        (operand.terms.len() == form.terms.len() && operand.terms.iter().zip(&form.terms).all(matches))
            .then(|| limits * sign + operand.constant)
    })
}
