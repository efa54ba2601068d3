//! The functions that are linear on each side of zero.

use super::facts::{Domain, Elementary, NON_NEGATIVE, Rounding, mirrored};
use super::shape::{Line, Shape, Side};
use crate::numeric::{Interval, down};

#[derive(Clone, Copy)]
pub(super) struct Abs;

impl Elementary for Abs {
    fn name(self) -> &'static str {
        "abs"
    }

    fn domain(self) -> Domain {
        Domain::Everywhere
    }

    fn value(self, x: f64) -> f64 {
        x.abs()
    }

    fn slope(self, x: f64, _: f64) -> f64 {
        if x == 0.0 { 0.0 } else { x.signum() }
    }

    fn curvature(self, _: f64, _: f64, _: f64) -> f64 {
        0.0
    }

    fn rounding(self) -> Rounding {
        Rounding::RELATIVE
    }

    fn image(self, x: Interval) -> Interval {
        x.abs()
    }

    fn preimage(self, x: Interval, y: Interval) -> Interval {
        mirrored(x, y.intersect(NON_NEGATIVE), y.intersect(NON_NEGATIVE))
    }

    fn slopes(self, x: Interval, _: Interval) -> Interval {
        Interval::new(if x.low > 0.0 { 1.0 } else { -1.0 }, if x.high < 0.0 { -1.0 } else { 1.0 })
    }

    fn third_derivatives(self, x: Interval) -> Option<Interval> {
        (!x.contains(0.0)).then_some(Interval::ZERO)
    }

    fn trend(self, sign: i8) -> i8 {
        sign
    }

    fn shape(self, _: Interval) -> Shape {
        Shape::Convex
    }

    fn is_kinked(self) -> bool {
        true
    }
}

#[derive(Clone, Copy)]
pub(super) struct Step;

impl Elementary for Step {
    fn name(self) -> &'static str {
        "step"
    }

    fn domain(self) -> Domain {
        Domain::JumpAtZero
    }

    fn value(self, x: f64) -> f64 {
        if x.is_nan() { x } else { f64::from(x >= 0.0) }
    }

    fn slope(self, _: f64, _: f64) -> f64 {
        0.0
    }

    fn curvature(self, _: f64, _: f64, _: f64) -> f64 {
        0.0
    }

    fn rounding(self) -> Rounding {
        Rounding::RELATIVE
    }

    fn image(self, x: Interval) -> Interval {
        Interval::new(self.value(x.low), self.value(x.high))
    }

    fn preimage(self, x: Interval, y: Interval) -> Interval {
        let part = |value: f64, side: Interval| if y.contains(value) { x.intersect(side) } else { Interval::EMPTY };
        let below = if x.low < 0.0 { part(0.0, -NON_NEGATIVE) } else { Interval::EMPTY };
        below.hull(part(1.0, NON_NEGATIVE))
    }

    fn slopes(self, x: Interval, _: Interval) -> Interval {
        // Not only the positive ones: the operand may touch zero and turn back, as `-x^2` does.
        if x.contains(0.0) { Interval::ENTIRE } else { Interval::ZERO }
    }

    fn third_derivatives(self, _: Interval) -> Option<Interval> {
        Some(Interval::ZERO)
    }

    fn trend(self, _: i8) -> i8 {
        1
    }

    fn shape(self, x: Interval) -> Shape {
        if x.low < 0.0 && x.high >= 0.0 { Shape::Mixed } else { Shape::Convex }
    }

    fn mixed_line(self, side: Side, x: Interval, at: f64) -> Option<Line> {
        // Each envelope is flat on one side of zero and a ramp on the other. A flatter ramp is safe.
        let (offset, run) = match side {
            Side::Below => (0.0, x.high),
            Side::Above => (1.0, x.low),
        };
        let ramp = Line::checked(down(1.0 / run.abs()), offset).filter(|_| at * run > 0.0);
        ramp.or(Some(Line { slope: 0.0, offset }))
    }

    fn is_kinked(self) -> bool {
        true
    }
}
