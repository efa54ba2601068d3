//! Sine, cosine and tangent, and their inverses.

mod inverse;

use std::f64::consts::{FRAC_PI_2, PI, TAU};

pub(super) use self::inverse::{Acos, Asin, Atan};
use super::facts::{Domain, Elementary, LARGEST_ANGLE, Rounding, UNIT, around, increasing, may_hold};
use super::line;
use super::shape::{Line, Shape, Side};
use crate::numeric::{EPSILON, Interval, larger, smaller};

/// The image under sine or cosine, told apart by where the peak is.
fn wave(function: fn(f64) -> f64, peak: f64, x: Interval) -> Interval {
    if x.width() >= TAU || x.magnitude() > LARGEST_ANGLE {
        return UNIT;
    }
    let (a, b) = (function(x.low), function(x.high));
    let mut image = around(smaller(a, b), larger(a, b));
    // The ends' signs are exact, and keeping them keeps a pole at sin(0) one-sided.
    if smaller(a, b) >= 0.0 {
        image.low = larger(image.low, 0.0);
    }
    if larger(a, b) <= 0.0 {
        image.high = smaller(image.high, 0.0);
    }
    UNIT.intersect(Interval::new(
        if may_hold(x, peak + PI, TAU) { -1.0 } else { image.low },
        if may_hold(x, peak, TAU) { 1.0 } else { image.high },
    ))
}

/// The preimage under sine or cosine: the points whose distance from a peak is an arccosine of `y`.
fn wave_preimage(peak: f64, x: Interval, y: Interval) -> Interval {
    let (distance, peak) = (Acos.image_where_defined(y), Interval::point(peak));
    if distance.is_empty() { distance } else { periodic_part(x, [peak - distance, peak + distance], TAU) }
}

/// Holds the points of `x` that lie in one of the `pieces`, give or take a multiple of `period`.
/// The pieces lie within a period of zero.
fn periodic_part<const N: usize>(x: Interval, pieces: [Interval; N], period: f64) -> Interval {
    let first_from = |start: f64, pieces: [Interval; N]| {
        if start.abs() > LARGEST_ANGLE {
            return start;
        }
        // Covers the roundings of the period, of its multiple and of the phase within the pieces.
        let margin = 8.0 * EPSILON * (start.abs() + period);
        let shifts = [-1.0, 0.0, 1.0, 2.0].map(|turns| Interval::point(((start / period).floor() + turns) * period));
        let copies = shifts.into_iter().flat_map(|shift| pieces.map(|piece| (piece + shift).widened(margin)));
        copies.filter(|copy| copy.high >= start).map(|copy| larger(copy.low, start)).reduce(smaller).unwrap_or(start)
    };
    Interval::new(first_from(x.low, pieces), -first_from(-x.high, pieces.map(|piece| -piece)))
}

#[derive(Clone, Copy)]
pub(super) struct Sin;

impl Elementary for Sin {
    fn name(self) -> &'static str {
        "sin"
    }

    fn domain(self) -> Domain {
        Domain::Everywhere
    }

    fn value(self, x: f64) -> f64 {
        libm::sin(x)
    }

    fn slope(self, x: f64, _: f64) -> f64 {
        libm::cos(x)
    }

    fn curvature(self, _: f64, value: f64, _: f64) -> f64 {
        -value
    }

    fn rounding(self) -> Rounding {
        Rounding::RELATIVE
    }

    fn image(self, x: Interval) -> Interval {
        wave(libm::sin, FRAC_PI_2, x)
    }

    fn preimage(self, x: Interval, y: Interval) -> Interval {
        wave_preimage(FRAC_PI_2, x, y)
    }

    fn slopes(self, x: Interval, _: Interval) -> Interval {
        Cos.image(x)
    }

    fn third_derivatives(self, x: Interval) -> Option<Interval> {
        Some(-Cos.image(x))
    }

    fn trend(self, _: i8) -> i8 {
        0
    }

    fn shape(self, x: Interval) -> Shape {
        Shape::of_curvatures(-self.image(x))
    }

    fn mixed_line(self, side: Side, x: Interval, _: f64) -> Option<Line> {
        line::across_half_turns(self, side, x, 0.0)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Cos;

impl Elementary for Cos {
    fn name(self) -> &'static str {
        "cos"
    }

    fn domain(self) -> Domain {
        Domain::Everywhere
    }

    fn value(self, x: f64) -> f64 {
        libm::cos(x)
    }

    fn slope(self, x: f64, _: f64) -> f64 {
        -libm::sin(x)
    }

    fn curvature(self, _: f64, value: f64, _: f64) -> f64 {
        -value
    }

    fn rounding(self) -> Rounding {
        Rounding::RELATIVE
    }

    fn image(self, x: Interval) -> Interval {
        wave(libm::cos, 0.0, x)
    }

    fn preimage(self, x: Interval, y: Interval) -> Interval {
        wave_preimage(0.0, x, y)
    }

    fn slopes(self, x: Interval, _: Interval) -> Interval {
        -Sin.image(x)
    }

    fn third_derivatives(self, x: Interval) -> Option<Interval> {
        Some(Sin.image(x))
    }

    fn trend(self, _: i8) -> i8 {
        0
    }

    fn shape(self, x: Interval) -> Shape {
        Shape::of_curvatures(-self.image(x))
    }

    fn mixed_line(self, side: Side, x: Interval, _: f64) -> Option<Line> {
        line::across_half_turns(self, side, x, FRAC_PI_2)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Tan;

impl Elementary for Tan {
    fn name(self) -> &'static str {
        "tan"
    }

    fn domain(self) -> Domain {
        Domain::NoRightAngle
    }

    fn value(self, x: f64) -> f64 {
        libm::tan(x)
    }

    fn slope(self, _: f64, value: f64) -> f64 {
        1.0 + value * value
    }

    fn curvature(self, _: f64, value: f64, slope: f64) -> f64 {
        2.0 * value * slope
    }

    fn rounding(self) -> Rounding {
        Rounding::RELATIVE
    }

    fn image(self, x: Interval) -> Interval {
        if !self.domain().surrounds(x) {
            Interval::ENTIRE
        } else if x.magnitude() < FRAC_PI_2 {
            increasing(libm::tan, x, 0.0, 0.0)
        } else {
            around(libm::tan(x.low), libm::tan(x.high))
        }
    }

    fn preimage(self, x: Interval, y: Interval) -> Interval {
        periodic_part(x, [Atan.image(y)], PI)
    }

    fn slopes(self, _: Interval, y: Interval) -> Interval {
        Interval::ONE + y.square()
    }

    fn third_derivatives(self, x: Interval) -> Option<Interval> {
        let square = self.image(x).square();
        Some((Interval::ONE + square) * (Interval::point(2.0) + square * 6.0))
    }

    fn trend(self, _: i8) -> i8 {
        0
    }

    fn shape(self, x: Interval) -> Shape {
        Shape::of_curvatures(self.image(x))
    }

    fn mixed_line(self, side: Side, x: Interval, _: f64) -> Option<Line> {
        self.domain().surrounds(x).then(|| line::across_half_turns(self, side, x, 0.0))?
    }
}
