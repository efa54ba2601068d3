//! Arcsine, arccosine and arctangent.

use std::f64::consts::{FRAC_PI_2, PI};

use super::{Cos, Sin};
use crate::numeric::function::facts::{Domain, Elementary, Rounding, around, increasing};
use crate::numeric::function::line;
use crate::numeric::function::power::Power;
use crate::numeric::function::shape::{Line, Shape, Side};
use crate::numeric::{Interval, down, smaller, up};

/// Just short of a right angle, where the tangent is still well conditioned.
const STEEPEST_ANGLE: f64 = 1.57;

/// The values of `function` at the `angles` that lie in `branch`, whose ends are rounded.
fn on_branch(function: impl Elementary, angles: Interval, branch: Interval) -> Interval {
    function.image_where_defined(angles.intersect(Interval::new(down(branch.low), up(branch.high))))
}

#[derive(Clone, Copy)]
pub(in crate::numeric::function) struct Asin;

impl Elementary for Asin {
    fn name(self) -> &'static str {
        "asin"
    }

    fn domain(self) -> Domain {
        Domain::Unit
    }

    fn value(self, x: f64) -> f64 {
        libm::asin(x)
    }

    fn slope(self, x: f64, _: f64) -> f64 {
        1.0 / ((1.0 - x) * (1.0 + x)).sqrt()
    }

    fn curvature(self, x: f64, _: f64, slope: f64) -> f64 {
        x * slope * slope * slope
    }

    fn rounding(self) -> Rounding {
        Rounding::RELATIVE
    }

    fn image(self, x: Interval) -> Interval {
        increasing(libm::asin, x, 0.0, 0.0)
    }

    fn preimage(self, x: Interval, y: Interval) -> Interval {
        x.intersect(on_branch(Sin, y, Interval::new(-FRAC_PI_2, FRAC_PI_2)))
    }

    fn slopes(self, x: Interval, _: Interval) -> Interval {
        Power(-0.5).image_where_defined(Interval::ONE - x.square())
    }

    fn third_derivatives(self, x: Interval) -> Option<Interval> {
        let steepness = Power(-2.5).image_where_defined(Interval::ONE - x.square());
        (!steepness.is_empty()).then(|| (Interval::ONE + x.square() * 2.0) * steepness)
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
pub(in crate::numeric::function) struct Acos;

impl Elementary for Acos {
    fn name(self) -> &'static str {
        "acos"
    }

    fn domain(self) -> Domain {
        Domain::Unit
    }

    fn value(self, x: f64) -> f64 {
        libm::acos(x)
    }

    fn slope(self, x: f64, value: f64) -> f64 {
        -Asin.slope(x, FRAC_PI_2 - value)
    }

    fn curvature(self, x: f64, _: f64, slope: f64) -> f64 {
        x * slope * slope * slope
    }

    fn rounding(self) -> Rounding {
        Rounding::RELATIVE
    }

    fn image(self, x: Interval) -> Interval {
        -increasing(|x| -libm::acos(x), x, 1.0, 0.0)
    }

    fn preimage(self, x: Interval, y: Interval) -> Interval {
        x.intersect(on_branch(Cos, y, Interval::new(0.0, PI)))
    }

    fn slopes(self, x: Interval, _: Interval) -> Interval {
        -Asin.slopes(x, Interval::ENTIRE)
    }

    fn third_derivatives(self, x: Interval) -> Option<Interval> {
        Asin.third_derivatives(x).map(|third| -third)
    }

    fn trend(self, _: i8) -> i8 {
        -1
    }

    fn shape(self, x: Interval) -> Shape {
        Shape::of_curvatures(-x)
    }

    fn mixed_line(self, side: Side, x: Interval, _: f64) -> Option<Line> {
        line::across_zero(self, side, x)
    }
}

#[derive(Clone, Copy)]
pub(in crate::numeric::function) struct Atan;

impl Elementary for Atan {
    fn name(self) -> &'static str {
        "atan"
    }

    fn domain(self) -> Domain {
        Domain::Everywhere
    }

    fn value(self, x: f64) -> f64 {
        libm::atan(x)
    }

    fn slope(self, x: f64, _: f64) -> f64 {
        1.0 / (1.0 + x * x)
    }

    fn curvature(self, x: f64, _: f64, slope: f64) -> f64 {
        -2.0 * x * slope * slope
    }

    fn rounding(self) -> Rounding {
        Rounding::RELATIVE
    }

    fn image(self, x: Interval) -> Interval {
        increasing(libm::atan, x, 0.0, 0.0)
    }

    fn preimage(self, x: Interval, y: Interval) -> Interval {
        let least =
            |y: f64| if y > -STEEPEST_ANGLE { libm::tan(smaller(y, STEEPEST_ANGLE)) } else { f64::NEG_INFINITY };
        x.intersect(around(least(y.low), -least(-y.high)))
    }

    fn slopes(self, x: Interval, _: Interval) -> Interval {
        Interval::ONE / (Interval::ONE + x.square())
    }

    fn third_derivatives(self, x: Interval) -> Option<Interval> {
        let below = Interval::ONE + x.square();
        Some((x.square() * 6.0 - Interval::point(2.0)) / (below * below * below))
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
