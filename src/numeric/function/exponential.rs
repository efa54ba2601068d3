//! The exponential, the logarithm, and two functions that rewriting makes of them.

use super::facts::{Domain, Elementary, NON_NEGATIVE, Rounding, around, increasing};
use super::shape::Shape;
use crate::numeric::{EPSILON, Interval, TINY, larger, smaller};

/// At least the largest third derivative of softplus, which is `1/(6 sqrt(3))`.
const SOFTPLUS_PEAK: f64 = 0.0963;

/// Beyond this, `softplus(x) - x < exp(-x)` is less than a rounding.
const SOFTPLUS_IS_LINEAR: f64 = 40.0;

#[derive(Clone, Copy)]
pub(super) struct Exp;

impl Elementary for Exp {
    fn name(self) -> &'static str {
        "exp"
    }

    fn domain(self) -> Domain {
        Domain::Everywhere
    }

    fn value(self, x: f64) -> f64 {
        libm::exp(x)
    }

    fn slope(self, _: f64, value: f64) -> f64 {
        value
    }

    fn curvature(self, _: f64, value: f64, _: f64) -> f64 {
        value
    }

    fn rounding(self) -> Rounding {
        Rounding::RELATIVE
    }

    fn image(self, x: Interval) -> Interval {
        increasing(libm::exp, x, 0.0, 1.0).intersect(NON_NEGATIVE)
    }

    fn preimage(self, x: Interval, y: Interval) -> Interval {
        x.intersect(Log.image_where_defined(y))
    }

    fn slopes(self, _: Interval, y: Interval) -> Interval {
        y
    }

    fn third_derivatives(self, x: Interval) -> Option<Interval> {
        Some(self.image(x))
    }

    fn trend(self, _: i8) -> i8 {
        1
    }

    fn shape(self, _: Interval) -> Shape {
        Shape::Convex
    }
}

#[derive(Clone, Copy)]
pub(super) struct Log;

impl Elementary for Log {
    fn name(self) -> &'static str {
        "log"
    }

    fn domain(self) -> Domain {
        Domain::Positive
    }

    fn value(self, x: f64) -> f64 {
        libm::log(x)
    }

    fn slope(self, x: f64, _: f64) -> f64 {
        1.0 / x
    }

    fn curvature(self, _: f64, _: f64, slope: f64) -> f64 {
        -slope * slope
    }

    fn rounding(self) -> Rounding {
        Rounding::RELATIVE
    }

    fn image(self, x: Interval) -> Interval {
        increasing(libm::log, x, 1.0, 0.0)
    }

    fn preimage(self, x: Interval, y: Interval) -> Interval {
        x.intersect(Exp.image_where_defined(y))
    }

    fn slopes(self, x: Interval, _: Interval) -> Interval {
        Interval::ONE / x
    }

    fn third_derivatives(self, x: Interval) -> Option<Interval> {
        Some(Interval::point(2.0) / (x * x * x))
    }

    fn trend(self, _: i8) -> i8 {
        1
    }

    fn shape(self, _: Interval) -> Shape {
        Shape::Concave
    }
}

#[derive(Clone, Copy)]
pub(super) struct Softplus;

impl Elementary for Softplus {
    fn name(self) -> &'static str {
        "softplus"
    }

    fn domain(self) -> Domain {
        Domain::Everywhere
    }

    fn value(self, x: f64) -> f64 {
        x.max(0.0) + libm::log1p(libm::exp(-x.abs()))
    }

    fn slope(self, x: f64, _: f64) -> f64 {
        1.0 / (1.0 + libm::exp(-x))
    }

    fn curvature(self, _: f64, _: f64, slope: f64) -> f64 {
        slope * (1.0 - slope)
    }

    fn rounding(self) -> Rounding {
        Rounding { slope_floor: TINY, ..Rounding::ABSOLUTE }
    }

    fn image(self, x: Interval) -> Interval {
        around(self.value(x.low), self.value(x.high)).intersect(NON_NEGATIVE)
    }

    fn preimage(self, x: Interval, y: Interval) -> Interval {
        let inverse = |y: f64| if y > SOFTPLUS_IS_LINEAR { y } else { libm::log(libm::expm1(larger(y, 0.0))) };
        // A relative error `e` of `expm1` is an absolute error of at most `2 e` in its logarithm.
        x.intersect(around(inverse(y.low), inverse(larger(y.high, TINY))).widened(16.0 * EPSILON))
    }

    fn slopes(self, x: Interval, _: Interval) -> Interval {
        Interval::ONE / (Interval::ONE + Exp.image(-x))
    }

    fn third_derivatives(self, x: Interval) -> Option<Interval> {
        // It is below both exp(-|x|) and its peak in size, and its sign is that of -x.
        let size = smaller(SOFTPLUS_PEAK, libm::exp(-x.abs().low));
        Some(Interval::new(if x.high > 0.0 { -size } else { 0.0 }, if x.low < 0.0 { size } else { 0.0 }))
    }

    fn trend(self, _: i8) -> i8 {
        1
    }

    fn shape(self, _: Interval) -> Shape {
        Shape::Convex
    }

    fn is_kinked(self) -> bool {
        true
    }
}

#[derive(Clone, Copy)]
pub(super) struct TimesLog;

impl Elementary for TimesLog {
    fn name(self) -> &'static str {
        "xlogx"
    }

    fn domain(self) -> Domain {
        Domain::NonNegative
    }

    fn value(self, x: f64) -> f64 {
        if x == 0.0 { 0.0 } else { x * libm::log(x) }
    }

    fn slope(self, x: f64, _: f64) -> f64 {
        1.0 + libm::log(x)
    }

    fn curvature(self, x: f64, _: f64, _: f64) -> f64 {
        1.0 / x
    }

    fn rounding(self) -> Rounding {
        Rounding { curvature_error: TINY, ..Rounding::ABSOLUTE }
    }

    fn image(self, x: Interval) -> Interval {
        let (a, b) = (self.value(x.low), self.value(x.high));
        let trough = (-1.0f64).exp();
        // The computed `1/e` is within `EPSILON` of the true one.
        let holds_trough = x.widened(4.0 * EPSILON).contains(trough);
        around(if holds_trough { -trough } else { smaller(a, b) }, larger(a, b))
    }

    fn preimage(self, x: Interval, _: Interval) -> Interval {
        x
    }

    fn slopes(self, x: Interval, _: Interval) -> Interval {
        if x.high <= 0.0 { Interval::ENTIRE } else { Interval::ONE + Log.image_where_defined(x) }
    }

    fn third_derivatives(self, x: Interval) -> Option<Interval> {
        Some(-(Interval::ONE / x.square()))
    }

    fn trend(self, _: i8) -> i8 {
        0
    }

    fn shape(self, _: Interval) -> Shape {
        Shape::Convex
    }
}
