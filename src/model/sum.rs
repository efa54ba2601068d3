//! A sum of slots on the tape, with its range and the ranges that it implies for its terms.

use super::{ROUNDING_MARGIN, Slot};
use crate::numeric::{EPSILON, Interval, TINY, down, larger, up};

/// Rewriting cannot always keep numbers exact, so the true constant lies in `constant`, and each
/// true coefficient lies within `uncertainty` of the stored one, relatively.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Sum {
    /// No coefficient is zero, and no slot occurs twice.
    pub terms: Vec<(f64, Slot)>,
    pub constant: Interval,
    pub uncertainty: f64,
}

impl Default for Sum {
    fn default() -> Self {
        Self { terms: Vec::new(), constant: Interval::ZERO, uncertainty: 0.0 }
    }
}

impl Sum {
    /// Becomes the sum of these terms, whose factors are not negative and whose slots may repeat.
    pub fn set(&mut self, terms: impl Iterator<Item = (f64, Slot)>, constant: f64) {
        self.terms.clear();
        (self.constant, self.uncertainty) = (Interval::point(constant), 0.0);
        for (factor, slot) in terms.filter(|term| term.0 != 0.0) {
            match self.terms.iter_mut().find(|term| term.1 == slot) {
                Some(term) => (term.0, self.uncertainty) = (term.0 + factor, self.uncertainty + EPSILON),
                None => self.terms.push((factor, slot)),
            }
        }
    }

    #[inline]
    pub fn value(&self, values: &[f64]) -> f64 {
        self.terms.iter().fold(self.constant.middle(), |sum, &(factor, slot)| sum + factor * values[slot])
    }

    /// How far the uncertainty in the coefficients can move the sum.
    #[inline]
    pub fn coefficient_error(&self, ranges: &[Interval]) -> f64 {
        if self.uncertainty == 0.0 {
            return 0.0;
        }
        let size: f64 = self.terms.iter().map(|&(factor, slot)| factor.abs() * ranges[slot].magnitude()).sum();
        ROUNDING_MARGIN * self.uncertainty * size + TINY
    }

    #[inline]
    pub fn image(&self, ranges: &[Interval]) -> Interval {
        let (mut low, mut high) = (self.constant.low, self.constant.high);
        let (mut low_size, mut high_size) = (low.abs(), high.abs());
        for &(factor, slot) in &self.terms {
            let (a, b) = (factor * ranges[slot].low, factor * ranges[slot].high);
            let (least, most) = (if a < b { a } else { b }, if a > b { a } else { b });
            (low, high) = (low + least, high + most);
            (low_size, high_size) = (low_size + least.abs(), high_size + most.abs());
        }
        // Each product and each addition errs by at most EPSILON/2 of the size, and a coefficient by its uncertainty.
        let relative = self.uncertainty + (0.5 * self.terms.len() as f64 + 2.0) * EPSILON;
        let (low_error, high_error) = (relative * low_size + TINY, relative * high_size + TINY);
        if low.abs() > low_error && high.abs() > high_error {
            Interval::new(low - low_error, high + high_error)
        } else if low_size == 0.0
            && high.abs() > high_error
            && self.terms.iter().all(|&(factor, slot)| factor > 0.0 && ranges[slot].low == 0.0)
        {
            Interval::new(0.0, high + high_error)
        } else {
            self.careful_image(ranges)
        }
    }

    /// Holds a true coefficient times the range.
    #[inline]
    pub fn term(&self, factor: f64, range: Interval) -> Interval {
        if self.uncertainty == 0.0 { range * factor } else { range * factor * self.spread() }
    }

    /// Holds each true coefficient over the stored one.
    pub fn spread(&self) -> Interval {
        Interval::ONE.widened(self.uncertainty)
    }

    /// The sum, with no constant, that has the middle of each coefficient. None may hold zero.
    pub fn of_middles(terms: impl Iterator<Item = (Interval, Slot)> + Clone) -> Self {
        let relative = |(factor, _): (Interval, Slot)| ROUNDING_MARGIN * factor.width() / factor.abs().low;
        Self {
            uncertainty: terms.clone().map(relative).fold(0.0, f64::max),
            terms: terms.map(|(factor, slot)| (factor.middle(), slot)).collect(),
            constant: Interval::ZERO,
        }
    }

    /// Slower, but it keeps an exact zero exact, and it copes with overflow.
    fn careful_image(&self, ranges: &[Interval]) -> Interval {
        self.terms.iter().fold(self.constant, |sum, &(factor, slot)| sum + self.term(factor, ranges[slot]))
    }

    /// Tells `narrow` of each term's range that must shrink for the sum to lie in `target`.
    /// Stops, and returns false, once `narrow` does or when the target is out of reach.
    #[inline]
    pub fn narrow_terms(
        &self,
        target: Interval,
        ranges: &mut [Interval],
        mut narrow: impl FnMut(&mut [Interval], Slot, Interval) -> bool,
    ) -> bool {
        let image = self.image(ranges);
        if target.encloses(image) {
            return true;
        } else if target.intersect(image).is_empty() {
            return false;
        } else if !image.is_bounded() {
            return self.narrow_open_terms(target, ranges, narrow);
        }
        // How far the terms together may rise from their least, and fall from their most. A term `c x` has
        // `|c| (x - low) <= rise`, and `stretch` covers the stored `c` and the roundings of that and of `step`.
        let stretch = 1.0 + 2.0 * self.uncertainty + 4.0 * EPSILON;
        let (rise, fall) = ((target.high - image.low) * stretch, (image.high - target.low) * stretch);
        self.terms.iter().all(|&(factor, slot)| {
            let (range, size) = (ranges[slot], factor.abs());
            let (above, below) = if factor > 0.0 { (rise, fall) } else { (fall, rise) };
            let reach = size * range.width();
            if reach <= above && reach <= below {
                return true;
            }
            let step = |room: f64| larger(room / size, TINY);
            narrow(ranges, slot, Interval::new(down(range.high - step(below)), up(range.low + step(above))))
        })
    }

    fn narrow_open_terms(
        &self,
        target: Interval,
        ranges: &mut [Interval],
        mut narrow: impl FnMut(&mut [Interval], Slot, Interval) -> bool,
    ) -> bool {
        let mut later = vec![Interval::ZERO; self.terms.len() + 1];
        for (place, &(factor, slot)) in self.terms.iter().enumerate().rev() {
            later[place] = later[place + 1] + self.term(factor, ranges[slot]);
        }
        let mut rest = target - self.constant;
        self.terms.iter().zip(&later[1..]).all(|(&(factor, slot), &later)| {
            let allowed = (rest - later) / self.term(factor, Interval::ONE);
            rest = rest - self.term(factor, ranges[slot]);
            narrow(ranges, slot, allowed)
        })
    }
}
