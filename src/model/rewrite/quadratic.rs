//! The quadratic part of a sum, multiplied out around the centre of the bounds.

use std::collections::BTreeMap;

use super::builder::Builder;
use super::form::{Form, times};
use crate::model::{Operation, Slot};
use crate::numeric::{Function, Interval};

/// Multiplying out stops at this many products, which is more than a scenario can write out.
const MOST_PRODUCTS: usize = 5_000_000;

/// A vertex further than this many widths from the bounds would cost too much precision.
pub(super) const FURTHEST_VERTEX: f64 = 100.0;

/// Expanding around zero costs few digits while a range lies within this many of its widths from it.
const NEAR_ZERO: f64 = 16.0;

/// A polynomial in `x - centre`, plus whatever else the sum holds.
pub(super) struct Quadratic {
    /// The coefficient of each product, with the earlier variable first.
    pub products: BTreeMap<(Slot, Slot), Interval>,
    pub linear: BTreeMap<Slot, Interval>,
    pub rest: Form,
    /// Whether it was written as squares of one sign, some with cross terms.
    pub is_sum_of_squares: bool,
    /// Whether some variable stood in two terms.
    pub repeats: bool,
}

fn accumulate<Key: Ord>(map: &mut BTreeMap<Key, Interval>, key: Key, value: Interval) {
    map.entry(key).and_modify(|sum| *sum = *sum + value).or_insert(value);
}

impl Builder {
    /// A point of the variable's range, and zero where that is near enough, since it is exact.
    pub(super) fn centre(&self, variable: Slot) -> Interval {
        let range = self.ranges[variable];
        Interval::point(if range.magnitude() <= NEAR_ZERO * range.width() { 0.0 } else { range.middle() })
    }

    /// The slot as a linear form in `x - centre`, if it is one.
    fn centred(&self, slot: Slot) -> Option<Form> {
        let mut form = Some(self.opened(slot)).filter(|form| self.is_linear(form))?;
        form.constant = form.terms.iter().fold(form.constant, |sum, &(factor, x)| sum + times(factor, self.centre(x)));
        Some(form)
    }

    /// `x - centre`.
    pub(super) fn offset(&self, x: Slot) -> Form {
        Form { constant: -self.centre(x), terms: vec![(Interval::ONE, x)] }
    }

    /// The two factors of a slot that is a square or a product of linear forms.
    pub(super) fn linear_factors(&self, slot: Slot) -> Option<(Form, Form)> {
        match self.operations[slot] {
            Operation::Apply(Function::Power(2.0), a) => self.centred(a).map(|a| (a.clone(), a)),
            Operation::Product(a, b) => self.centred(a).zip(self.centred(b)),
            _ => None,
        }
        .filter(|(a, b)| !a.terms.is_empty() && !b.terms.is_empty())
    }

    /// `None` for a sum of squares on finite bounds, which is best as it stands.
    pub(super) fn quadratic(&self, form: &Form) -> Option<Quadratic> {
        let parts: Vec<_> = form.terms.iter().map(|term| self.linear_factors(term.1)).collect();
        let size: usize = parts.iter().flatten().map(|(a, b)| a.terms.len() * b.terms.len()).sum();
        let quadratic_terms = || form.terms.iter().zip(&parts).filter(|(_, part)| part.is_some()).map(|(term, _)| term);
        let are_squares = |sign: f64| {
            quadratic_terms().all(|&(factor, slot)| {
                matches!(self.operations[slot], Operation::Apply(..)) && sign * factor.middle() > 0.0
            })
        };
        let is_sum_of_squares = size > quadratic_terms().count() && (are_squares(1.0) || are_squares(-1.0));
        let is_closed =
            || parts.iter().flatten().flat_map(|(a, _)| &a.terms).all(|term| self.ranges[term.1].is_bounded());
        if size == 0 || size > MOST_PRODUCTS || is_sum_of_squares && is_closed() {
            return None;
        }
        let (mut products, mut linear, mut rest) = (BTreeMap::new(), BTreeMap::new(), Form::constant(form.constant));
        let mut occurrences = 0;
        for (&(factor, slot), part) in form.terms.iter().zip(&parts) {
            let Some((a, b)) = part else { continue };
            let is_square = matches!(self.operations[slot], Operation::Apply(..));
            occurrences += a.terms.len() + if is_square { 0 } else { b.terms.len() };
            rest.constant = rest.constant + times(factor, times(a.constant, b.constant));
            for (one, other) in [(a, b), (b, a)] {
                for &(coefficient, x) in &one.terms {
                    accumulate(&mut linear, x, times(factor, times(coefficient, other.constant)));
                }
            }
            for &(first, x) in &a.terms {
                for &(second, y) in &b.terms {
                    accumulate(&mut products, (x.min(y), x.max(y)), times(factor, times(first, second)));
                }
            }
        }
        for (&(factor, slot), _) in form.terms.iter().zip(&parts).filter(|(_, part)| part.is_none()) {
            if linear.contains_key(&slot) {
                accumulate(&mut linear, slot, factor);
                rest.constant = rest.constant + times(factor, self.centre(slot));
                occurrences += 1;
            } else {
                rest.terms.push((factor, slot));
            }
        }
        products.retain(|_, factor| *factor != Interval::ZERO);
        Some(Quadratic { repeats: occurrences > linear.len(), products, linear, rest, is_sum_of_squares })
    }
}
