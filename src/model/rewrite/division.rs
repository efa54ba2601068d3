//! Divides out what a numerator shares with its denominator: `N/D = k + (N - k D)/D`.
//!
//! That shows `a/(1 + a)` to be concave for any sum `a`, and turns gains over losses, a convex
//! function over a convex one, into a linear function over a convex one.

use super::Rewriter;
use super::form::Form;
use crate::model::{Operation, ROUGHEST, Slot};
use crate::numeric::{Function, Interval};

/// An identity is used only if its terms outgrow its result by less than this, for precision.
const MOST_CANCELLATION: f64 = 1e3;

/// What is left of a term is rounding if it is below this share of the term.
const CANCELLED: f64 = 1e-14;

impl Rewriter<'_> {
    pub(super) fn divided_out(&mut self, above: Slot, below: Slot) -> Option<Form> {
        let (numerator, denominator) = (self.builder.opened(above), self.builder.opened(below));
        let (quotient, remainder) = match denominator.terms[..] {
            [(_, only)] if only == above => self.divide(&Form::of(above), &denominator)?,
            _ if self.has_kinks(&numerator) && self.has_kinks(&denominator) => {
                let [numerator, denominator] = [numerator, denominator].map(|form| self.with_kinks_as_abs(&form));
                self.divide(&numerator, &denominator)?
            }
            _ => self.divide(&numerator, &denominator)?,
        };
        let size = (self.builder.ranges[above] / self.builder.ranges[below]).magnitude();
        (quotient.magnitude() <= MOST_CANCELLATION * size).then_some(())?;
        let term = if remainder.terms.is_empty() {
            (remainder.constant, self.builder.apply(Function::Power(-1.0), below))
        } else {
            let remainder = self.builder.store(&remainder);
            (Interval::ONE, self.builder.push(Operation::Quotient(remainder, below)))
        };
        Some(Form { constant: quotient, terms: vec![term] })
    }

    /// `k` and `N - k D`, if that cancels all of D's terms, or else all its nonlinear ones and leaves no others.
    fn divide(&mut self, numerator: &Form, denominator: &Form) -> Option<(Interval, Form)> {
        let factor = |slot: Slot| {
            numerator.terms.binary_search_by_key(&slot, |term| term.1).ok().map(|place| numerator.terms[place].0)
        };
        let &(last, slot) = denominator.terms.last().filter(|term| !term.0.contains(0.0))?;
        let quotient = factor(slot)? / last;
        let mut remainder = numerator.clone().plus(-quotient, denominator);
        // With the exact quotient for k, the last term cancels exactly.
        remainder.terms.retain(|term| term.1 != slot);
        let is_trace = |term: &mut (Interval, Slot)| {
            factor(term.1).is_some_and(|own| term.0.magnitude() <= CANCELLED * own.magnitude())
        };
        let traces: Vec<_> = remainder.terms.extract_if(.., is_trace).collect();
        remainder.constant =
            traces.iter().fold(remainder.constant, |sum, &(factor, slot)| sum + factor * self.builder.ranges[slot]);
        let is_simpler = match remainder.terms[..] {
            [] => remainder.constant.width() < ROUGHEST * remainder.constant.abs().low,
            _ => self.builder.is_linear(&remainder) && self.has_kinks(denominator) && remainder.constant.is_bounded(),
        };
        is_simpler.then(|| {
            self.builder.absorbed.extend(traces.iter().map(|term| term.1));
            (quotient, remainder)
        })
    }

    fn has_kinks(&self, form: &Form) -> bool {
        let is_kink = |slot: Slot| {
            matches!(
                self.builder.operations[slot],
                Operation::Min(..) | Operation::Max(..) | Operation::Apply(Function::Abs, _)
            )
        };
        form.terms.iter().any(|term| is_kink(term.1))
    }

    /// `max(a, b)` is `(a + b + |a - b|)/2`, so that `max(r, 0)` and `max(-r, 0)` share a term.
    fn with_kinks_as_abs(&mut self, form: &Form) -> Form {
        let mut result = Form::constant(form.constant);
        for &(factor, slot) in &form.terms {
            let half = super::form::times(factor, Interval::point(0.5));
            let (factor, inside) = match self.builder.operations[slot] {
                Operation::Apply(Function::Abs, a) => (factor, self.builder.opened(a)),
                ref choice @ (Operation::Min(a, b) | Operation::Max(a, b)) => {
                    let (a, b) = (self.builder.opened(a), self.builder.opened(b));
                    [&a, &b].into_iter().for_each(|operand| result.add(half, operand));
                    (if matches!(choice, Operation::Max(..)) { half } else { -half }, a.plus(-Interval::ONE, &b))
                }
                _ => {
                    result.terms.push((factor, slot));
                    continue;
                }
            };
            let sign = inside.terms.first().map_or(1.0, |term| term.0.middle().signum());
            let inside = self.builder.store(&inside.scaled(Interval::point(sign)));
            result.terms.push((factor, self.builder.apply(Function::Abs, inside)));
        }
        result.tidy()
    }
}
