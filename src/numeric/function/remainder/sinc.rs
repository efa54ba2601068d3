//! The remainders of the sine.

use std::f64::consts::{FRAC_PI_2, PI};

use super::{MOMENT_ERROR, moment, preimage_by_lines, series};
use crate::numeric::function::facts::{Domain, Elementary, Rounding, around};
use crate::numeric::function::line;
use crate::numeric::function::shape::{Line, Shape, Side};
use crate::numeric::{Interval, larger, smaller};

/// Below the least value of `sin(x)/x`. The higher orders are never negative.
const TROUGH: f64 = -0.21724;

/// Widens bounds whose own few roundings are not tracked.
const MARGIN: f64 = 1.0 + 1e-9;

/// `sin(x)/x` for order one, `2 (1 - cos(x))/x^2` for order two, `6 (x - sin(x))/x^3` for order three, and so on.
#[derive(Clone, Copy)]
pub(in crate::numeric::function) struct Sinc(pub u8);

impl Sinc {
    #[cfg(test)]
    pub const SAMPLES: std::ops::RangeInclusive<u8> = 1..=super::LARGEST_REMAINDER_ORDER;

    /// At least the size of a derivative on `x`. It is at most the mean of `s^times` and, integrating
    /// by parts, at most twice the largest weight over `|x|`.
    fn largest_derivative(self, times: u8, x: Interval) -> f64 {
        MARGIN * smaller(moment(self.0, times, |_| 1.0), 2.0 * f64::from(self.0) / x.abs().low.abs())
    }

    /// How far a curve can be from its chord on `x`, if its second derivative is this derivative.
    fn sag(self, times: u8, x: Interval) -> f64 {
        0.125 * self.largest_derivative(times, x) * x.width() * x.width()
    }

    /// Encloses a `derivative` by its values at the ends of `x`.
    fn derivatives(self, times: u8, x: Interval, derivative: impl Fn(f64) -> f64) -> Interval {
        let range = Interval::ZERO.widened(self.largest_derivative(times, x));
        if !x.is_bounded() {
            return range;
        }
        let (a, b) = (derivative(x.low), derivative(x.high));
        range.intersect(Interval::new(smaller(a, b), larger(a, b)).widened(self.sag(times + 2, x) + MOMENT_ERROR))
    }

    fn curvatures(self, x: Interval) -> Interval {
        self.derivatives(2, x, |x| -moment(self.0, 2, |order| Self(order).value(x)))
    }
}

impl Elementary for Sinc {
    fn name(self) -> &'static str {
        "sinc"
    }

    fn domain(self) -> Domain {
        Domain::Everywhere
    }

    fn value(self, x: f64) -> f64 {
        let order = f64::from(self.0);
        match self.0 {
            1 if x == 0.0 => 1.0,
            1 => libm::sin(x) / x,
            2 => Self(1).value(0.5 * x).powi(2),
            _ if x.abs() <= order => series(-x * x, |term| (order + 2.0 * term - 1.0) * (order + 2.0 * term)),
            _ => order * (order - 1.0) * (1.0 - Self(self.0 - 2).value(x)) / x / x,
        }
    }

    fn slope(self, x: f64, value: f64) -> f64 {
        let order = f64::from(self.0);
        // Two forms of one identity, of which the first cancels near zero and the second far from it.
        if x.abs() > order {
            order * (if self.0 == 1 { libm::cos(x) } else { Self(self.0 - 1).value(x) } - value) / x
        } else {
            x * (order / (order + 2.0) * Self(self.0 + 2).value(x) - Self(self.0 + 1).value(x)) / (order + 1.0)
        }
    }

    fn curvature(self, x: f64, _: f64, _: f64) -> f64 {
        -moment(self.0, 2, |order| Self(order).value(x))
    }

    fn rounding(self) -> Rounding {
        Rounding::ABSOLUTE
    }

    fn image(self, x: Interval) -> Interval {
        let (size, most) = (x.abs(), self.largest_derivative(0, x));
        let range = Interval::new(if self.0 == 1 { larger(TROUGH, -most) } else { 0.0 }, smaller(most, 1.0));
        if !size.is_bounded() {
            return range;
        }
        // Up to pi it falls with |x|, as every cos(s x) does.
        let (near, far) = (self.value(size.low), self.value(size.high));
        let sag = if size.high <= PI { 0.0 } else { self.sag(2, size) };
        range.intersect(around(smaller(near, far), larger(near, far)).widened(sag))
    }

    fn preimage(self, x: Interval, y: Interval) -> Interval {
        preimage_by_lines(self, x, y)
    }

    fn slopes(self, x: Interval, _: Interval) -> Interval {
        self.derivatives(1, x, |x| self.slope(x, self.value(x)))
    }

    fn third_derivatives(self, x: Interval) -> Option<Interval> {
        Some(Interval::ZERO.widened(smaller(
            self.largest_derivative(3, x),
            self.largest_derivative(4, Interval::ZERO) * x.magnitude(),
        )))
    }

    fn trend(self, _: i8) -> i8 {
        0
    }

    fn shape(self, x: Interval) -> Shape {
        if x.magnitude() <= FRAC_PI_2 { Shape::Concave } else { Shape::of_curvatures(self.curvatures(x)) }
    }

    fn mixed_line(self, side: Side, x: Interval, _: f64) -> Option<Line> {
        line::by_curvatures(self, side, x, self.curvatures(x))
    }
}
