//! The quadratic part of a sum, multiplied out around the centre of the bounds.

use std::collections::BTreeMap;

use super::builder::Builder;
use super::form::{Form, times};
use crate::model::{Operation, Slot};
use crate::numeric::{Function, Interval};

/// Multiplying out stops at this many products.
const MOST_PRODUCTS: usize = 200_000;

/// A polynomial in `x - centre`, plus whatever else the sum holds.
#[derive(Clone)]
pub(super) struct Quadratic {
    /// The coefficient of each product, with the earlier variable first.
    pub products: BTreeMap<(Slot, Slot), Interval>,
    pub linear: BTreeMap<Slot, Interval>,
    pub rest: Form,
    /// The sign that all quadratic terms had, if they were all squares.
    pub squares_of_sign: Option<f64>,
    /// Whether some variable stood in two terms.
    pub repeats: bool,
}

pub(super) fn accumulate<Key: Ord>(map: &mut BTreeMap<Key, Interval>, key: Key, value: Interval) {
    map.entry(key).and_modify(|sum| *sum = *sum + value).or_insert(value);
}

impl Builder {
    /// A point of the variable's range, and zero where that is near enough, since it is exact.
    pub(super) fn centre(&self, variable: Slot) -> Interval {
        let range = self.ranges[variable];
        Interval::point(if range.magnitude() <= 16.0 * range.width() { 0.0 } else { range.middle() })
    }

    /// The slot as a linear form in `x - centre`, if it is one.
    fn centred(&self, slot: Slot) -> Option<Form> {
        let mut form = Some(self.opened(slot)).filter(|form| self.is_linear(form))?;
        form.constant = form.terms.iter().fold(form.constant, |sum, &(factor, x)| sum + times(factor, self.centre(x)));
        Some(form)
    }

    pub(super) fn quadratic(&self, form: &Form) -> Option<Quadratic> {
        let factors = |slot: Slot| match self.operations[slot] {
            Operation::Apply(Function::Power(2.0), a) => self.centred(a).map(|a| (a.clone(), a)),
            Operation::Product(a, b) => self.centred(a).zip(self.centred(b)),
            _ => None,
        };
        let parts: Vec<_> = form.terms.iter().map(|term| factors(term.1)).collect();
        let size: usize = parts.iter().flatten().map(|(a, b)| a.terms.len() * b.terms.len()).sum();
        if size == 0 || size > MOST_PRODUCTS {
            return None;
        }
        let (mut products, mut linear, mut rest) = (BTreeMap::new(), BTreeMap::new(), Form::constant(form.constant));
        let (mut signs, mut occurrences) = (Vec::new(), 0);
        for (&(factor, slot), part) in form.terms.iter().zip(&parts) {
            let Some((a, b)) = part else { continue };
            let is_square = matches!(self.operations[slot], Operation::Apply(..));
            signs.push(if is_square { factor.middle().signum() } else { 0.0 });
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
        let squares_of_sign = Some(signs[0]).filter(|sign| *sign != 0.0 && signs.iter().all(|other| other == sign));
        Some(Quadratic { repeats: occurrences > linear.len(), products, linear, rest, squares_of_sign })
    }
}
