//! The remainders of the exponential, and a relative of the first.

use super::{MOMENT_ERROR, moment, preimage_by_lines, series};
use crate::numeric::function::facts::{Domain, Elementary, NON_NEGATIVE, Rounding, UNIT, increasing};
use crate::numeric::function::shape::Shape;
use crate::numeric::{Interval, larger, smaller};

/// Beyond this the exponential is about to overflow, and the polynomial beside it is lost in rounding.
const NEAR_OVERFLOW: f64 = 700.0;

/// `(exp(x) - 1)/x` for order one, `2 (exp(x) - 1 - x)/x^2` for order two, and so on.
#[derive(Clone, Copy)]
pub(in crate::numeric::function) struct Exprel(pub u8);

impl Exprel {
    #[cfg(test)]
    pub const SAMPLES: std::ops::RangeInclusive<u8> = 1..=super::LARGEST_REMAINDER_ORDER;

    fn derivative(self, times: u8, x: f64) -> f64 {
        moment(self.0, times, |order| Self(order).value(x))
    }

    /// Every derivative is positive, and so rises.
    fn derivatives(self, times: u8, x: Interval) -> Interval {
        let error = |x: f64| MOMENT_ERROR * self.value(x).max(1.0);
        NON_NEGATIVE.intersect(Interval::new(
            self.derivative(times, x.low) - error(x.low),
            self.derivative(times, x.high) + error(x.high),
        ))
    }
}

impl Elementary for Exprel {
    fn name(self) -> &'static str {
        "exprel"
    }

    fn domain(self) -> Domain {
        Domain::Everywhere
    }

    fn value(self, x: f64) -> f64 {
        let order = f64::from(self.0);
        if x > NEAR_OVERFLOW {
            let root = libm::exp(0.5 * smaller(x, 2.0 * NEAR_OVERFLOW));
            (1..=self.0).fold(root, |value, factor| value * f64::from(factor) / smaller(x, 2.0 * NEAR_OVERFLOW)) * root
        } else if self.0 == 1 {
            if x == 0.0 { 1.0 } else { libm::expm1(x) / x }
        } else if (-order..=order + 1.0).contains(&x) {
            series(x, |term| order + term)
        } else {
            order * (Self(self.0 - 1).value(x) - 1.0) / x
        }
    }

    fn slope(self, x: f64, value: f64) -> f64 {
        value - f64::from(self.0) / f64::from(self.0 + 1) * Self(self.0 + 1).value(x)
    }

    fn curvature(self, x: f64, _: f64, _: f64) -> f64 {
        self.derivative(2, x)
    }

    fn rounding(self) -> Rounding {
        Rounding::ABSOLUTE
    }

    fn image(self, x: Interval) -> Interval {
        increasing(|x| self.value(x), x, 0.0, 1.0).intersect(NON_NEGATIVE)
    }

    fn preimage(self, x: Interval, y: Interval) -> Interval {
        preimage_by_lines(self, x, y)
    }

    fn slopes(self, x: Interval, _: Interval) -> Interval {
        self.derivatives(1, x)
    }

    fn third_derivatives(self, x: Interval) -> Option<Interval> {
        Some(self.derivatives(3, x))
    }

    fn trend(self, _: i8) -> i8 {
        1
    }

    fn shape(self, _: Interval) -> Shape {
        Shape::Convex
    }
}

/// `x/tanh(x)`, which is even. For the first remainder `e` it is `x + 1/e(2 x)`, whose derivatives do not cancel at zero.
#[derive(Clone, Copy)]
pub(in crate::numeric::function) struct TimesCoth;

impl TimesCoth {
    /// The first remainder and its derivatives at `2 |x|`.
    fn remainder_derivatives<const N: usize>(x: f64) -> [f64; N] {
        std::array::from_fn(|times| Exprel(1).derivative(times as u8, smaller(2.0 * x.abs(), NEAR_OVERFLOW)))
    }
}

impl Elementary for TimesCoth {
    fn name(self) -> &'static str {
        "xcothx"
    }

    fn domain(self) -> Domain {
        Domain::Everywhere
    }

    fn value(self, x: f64) -> f64 {
        if x == 0.0 { 1.0 } else { larger(1.0, x / libm::tanh(x)) }
    }

    fn slope(self, x: f64, _: f64) -> f64 {
        let [mean, first] = Self::remainder_derivatives(x);
        (1.0 - 2.0 * first / mean / mean) * x.signum()
    }

    fn curvature(self, x: f64, _: f64, _: f64) -> f64 {
        let [mean, first, second] = Self::remainder_derivatives(x);
        4.0 * (2.0 * (first / mean) * (first / mean) - second / mean) / mean
    }

    fn rounding(self) -> Rounding {
        Rounding::ABSOLUTE
    }

    fn image(self, x: Interval) -> Interval {
        increasing(|x| self.value(x), x.abs(), 0.0, 1.0)
    }

    fn preimage(self, x: Interval, y: Interval) -> Interval {
        // It exceeds |x|, which gives the lines a bounded range to work on.
        let x = x.intersect(Interval::new(-y.high, y.high));
        preimage_by_lines(self, x, y)
    }

    fn slopes(self, x: Interval, _: Interval) -> Interval {
        let slope = |x: f64| self.slope(x, self.value(x));
        UNIT.intersect(Interval::new(slope(x.low) - MOMENT_ERROR, slope(x.high) + MOMENT_ERROR))
    }

    fn third_derivatives(self, x: Interval) -> Option<Interval> {
        // It is below both 0.34 and 2 exp(-|x|) in size, and its sign is that of -x.
        let size = smaller(0.34, 2.0 * libm::exp(-x.abs().low));
        Some(Interval::new(if x.high > 0.0 { -size } else { 0.0 }, if x.low < 0.0 { size } else { 0.0 }))
    }

    fn trend(self, sign: i8) -> i8 {
        sign
    }

    fn shape(self, _: Interval) -> Shape {
        Shape::Convex
    }
}
