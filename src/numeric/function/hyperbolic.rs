//! The hyperbolic functions.

use super::facts::{Domain, Elementary, Rounding, UNIT, around, increasing, mirrored};
use super::line;
use super::shape::{Line, Shape, Side};
use crate::numeric::Interval;

#[derive(Clone, Copy)]
pub(super) struct Sinh;

impl Elementary for Sinh {
    fn name(self) -> &'static str {
        "sinh"
    }

    fn domain(self) -> Domain {
        Domain::Everywhere
    }

    fn value(self, x: f64) -> f64 {
        libm::sinh(x)
    }

    fn slope(self, x: f64, _: f64) -> f64 {
        libm::cosh(x)
    }

    fn curvature(self, _: f64, value: f64, _: f64) -> f64 {
        value
    }

    fn rounding(self) -> Rounding {
        Rounding::RELATIVE
    }

    fn image(self, x: Interval) -> Interval {
        increasing(libm::sinh, x, 0.0, 0.0)
    }

    fn preimage(self, x: Interval, y: Interval) -> Interval {
        x.intersect(increasing(libm::asinh, y, 0.0, 0.0))
    }

    fn slopes(self, x: Interval, _: Interval) -> Interval {
        Cosh.image(x)
    }

    fn third_derivatives(self, x: Interval) -> Option<Interval> {
        Some(Cosh.image(x))
    }

    fn trend(self, _: i8) -> i8 {
        1
    }

    fn shape(self, x: Interval) -> Shape {
        Shape::of_curvatures(x)
    }

    fn mixed_line(self, side: Side, x: Interval, _: f64) -> Option<Line> {
        line::across_zero(self, side, x)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Cosh;

impl Elementary for Cosh {
    fn name(self) -> &'static str {
        "cosh"
    }

    fn domain(self) -> Domain {
        Domain::Everywhere
    }

    fn value(self, x: f64) -> f64 {
        libm::cosh(x)
    }

    fn slope(self, x: f64, _: f64) -> f64 {
        libm::sinh(x)
    }

    fn curvature(self, _: f64, value: f64, _: f64) -> f64 {
        value
    }

    fn rounding(self) -> Rounding {
        Rounding::RELATIVE
    }

    fn image(self, x: Interval) -> Interval {
        increasing(libm::cosh, x.abs(), 0.0, 1.0)
    }

    fn preimage(self, x: Interval, y: Interval) -> Interval {
        if y.high < 1.0 {
            return Interval::EMPTY;
        }
        let size = increasing(libm::acosh, y.intersect(Interval::at_least(1.0)), 1.0, 0.0);
        mirrored(x, size, size)
    }

    fn slopes(self, x: Interval, _: Interval) -> Interval {
        Sinh.image(x)
    }

    fn third_derivatives(self, x: Interval) -> Option<Interval> {
        Some(Sinh.image(x))
    }

    fn trend(self, sign: i8) -> i8 {
        sign
    }

    fn shape(self, _: Interval) -> Shape {
        Shape::Convex
    }
}

#[derive(Clone, Copy)]
pub(super) struct Tanh;

impl Elementary for Tanh {
    fn name(self) -> &'static str {
        "tanh"
    }

    fn domain(self) -> Domain {
        Domain::Everywhere
    }

    fn value(self, x: f64) -> f64 {
        libm::tanh(x)
    }

    fn slope(self, _: f64, value: f64) -> f64 {
        1.0 - value * value
    }

    fn curvature(self, _: f64, value: f64, slope: f64) -> f64 {
        -2.0 * value * slope
    }

    fn rounding(self) -> Rounding {
        Rounding::ABSOLUTE
    }

    fn image(self, x: Interval) -> Interval {
        increasing(libm::tanh, x, 0.0, 0.0).intersect(UNIT)
    }

    fn preimage(self, x: Interval, y: Interval) -> Interval {
        x.intersect(around(libm::atanh(UNIT.clamp(y.low)), libm::atanh(UNIT.clamp(y.high))))
    }

    fn slopes(self, _: Interval, y: Interval) -> Interval {
        Interval::ONE - y.square()
    }

    fn third_derivatives(self, x: Interval) -> Option<Interval> {
        let square = self.image(x).square();
        Some((Interval::ONE - square) * (square * 6.0 - Interval::point(2.0)))
    }

    fn trend(self, _: i8) -> i8 {
        1
    }

    fn shape(self, x: Interval) -> Shape {
        Shape::of_curvatures(-x)
    }

    fn mixed_line(self, side: Side, x: Interval, _: f64) -> Option<Line> {
        line::across_zero(self, side, x)
    }
}
