//! Affine combinations of slots whose numbers are intervals, so that rewriting loses nothing.

use crate::model::{MODERATE, Slot};
use crate::numeric::Interval;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Form {
    pub constant: Interval,
    /// Sorted by slot once the form is `tidy`.
    pub terms: Vec<(Interval, Slot)>,
}

impl Form {
    pub fn constant(constant: Interval) -> Self {
        Self { constant, terms: Vec::new() }
    }

    pub fn of(slot: Slot) -> Self {
        Self::term(Interval::ONE, slot)
    }

    pub fn term(factor: Interval, slot: Slot) -> Self {
        Self { constant: Interval::ZERO, terms: vec![(factor, slot)] }
    }

    /// Adds a multiple of another form, and leaves this one untidy.
    pub fn add(&mut self, factor: Interval, other: &Self) {
        self.constant = self.constant + times(factor, other.constant);
        self.terms.extend(other.terms.iter().map(|&(coefficient, slot)| (times(factor, coefficient), slot)));
    }

    /// Merges like terms, and drops those that cancel.
    pub fn tidy(mut self) -> Self {
        self.terms.sort_by_key(|term| term.1);
        self.terms.dedup_by(|later, earlier| {
            let alike = later.1 == earlier.1;
            if alike {
                earlier.0 = earlier.0 + later.0;
            }
            alike
        });
        self.terms.retain(|term| term.0 != Interval::ZERO);
        self
    }

    pub fn plus(mut self, factor: Interval, other: &Self) -> Self {
        self.add(factor, other);
        self.tidy()
    }

    pub fn scaled(&self, factor: Interval) -> Self {
        Self::constant(Interval::ZERO).plus(factor, self)
    }

    /// The factor and the slot, if the form is nothing more.
    pub fn as_term(&self) -> Option<(Interval, Slot)> {
        match self.terms[..] {
            [term] if self.constant == Interval::ZERO => Some(term),
            _ => None,
        }
    }
}

/// A product that stays exact when a factor is a power of two, as signs and halves are.
pub(super) fn times(a: Interval, b: Interval) -> Interval {
    let exact = |scale: Interval, other: Interval| {
        let ordinary = |x: f64| x == 0.0 || MODERATE.contains(&x.abs());
        // The shift drops the sign and the exponent, and leaves the fraction.
        let power_of_two = scale.low == scale.high && scale.low.to_bits() << 12 == 0;
        (power_of_two && [scale.low, other.low, other.high].into_iter().all(ordinary)).then(|| {
            let (x, y) = (scale.low * other.low, scale.low * other.high);
            Interval::new(x.min(y) + 0.0, x.max(y) + 0.0)
        })
    };
    exact(a, b).or_else(|| exact(b, a)).unwrap_or_else(|| a * b)
}
