//! The rounding that is left when a quadratic form is factored.

use super::Slot;
use crate::numeric::Interval;

/// The sum of each slot's square times some number in its interval. Those numbers are tiny and may
/// depend on the point, so nothing is known of this operation but its range.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Residual {
    pub terms: Vec<(Interval, Slot)>,
}

impl Residual {
    pub fn image(&self, ranges: &[Interval]) -> Interval {
        self.terms.iter().fold(Interval::ZERO, |sum, &(factor, slot)| sum + factor * ranges[slot].square())
    }
}
