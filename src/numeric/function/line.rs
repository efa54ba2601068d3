//! Lines that stay on one side of a function over an interval, rounding error included.

use std::f64::consts::{PI, TAU};

use super::facts::Elementary;
use super::shape::{Line, Shape, Side};
use crate::numeric::{EPSILON, Interval, TINY, larger, smaller};

/// The relative error allowed for a function's value or slope and the few operations that follow.
const ERROR: f64 = 24.0 * EPSILON;

/// Below this angle an inflection is misplaced by under 1e-9, which bends a piece by under 1e-18.
const LARGEST_PLACED_ANGLE: f64 = 1e6;

/// The search for a tangent of a given slope ends after this many steps, or at this share of the width.
const MOST_NEWTON_STEPS: usize = 12;
const CLOSE_ENOUGH: f64 = 1e-4;

/// A vertical tangent gives way to the one this share of the way to the middle.
const INWARD: f64 = 0.1;

#[inline]
pub(super) fn near(function: impl Elementary, side: Side, x: Interval, at: f64) -> Option<Line> {
    let x = function.domain().clip(x);
    if x.is_empty() || !x.is_bounded() {
        return None;
    }
    match function.shape(x) {
        shape if shape.has_tangents(side) => {
            // The tangent may be vertical at the edge of the domain, and is not a little inside it.
            let at = x.clamp(at);
            tangent(function, side, x, at).or_else(|| tangent(function, side, x, at + INWARD * (x.middle() - at)))
        }
        Shape::Convex | Shape::Concave => chord(function, side, x),
        Shape::Mixed => function.mixed_line(side, x, at),
    }
}

pub(super) fn central(function: impl Elementary, side: Side, x: Interval) -> Option<Line> {
    let x = function.domain().clip(x);
    if x.is_empty() || !x.is_bounded() || !function.shape(x).has_tangents(side) {
        return near(function, side, x, x.middle());
    }
    let slope = (function.value(x.high) - function.value(x.low)) / x.width();
    near(function, side, x, if slope.is_finite() { point_of_slope(function, side, x, slope) } else { x.middle() })
}

/// The computed line differs from the true tangent by at most the value's error, plus the slope's
/// error times the width, plus the rounding of `value - slope * at`.
#[inline]
fn tangent(function: impl Elementary, side: Side, x: Interval, at: f64) -> Option<Line> {
    let (value, rounding) = (function.value(at), function.rounding());
    if rounding.underflows && value.abs() < TINY && at != 0.0 {
        return flat(function, side, x);
    }
    let slope = function.slope(at, value);
    let error = ERROR * (value.abs() + (slope.abs() + rounding.slope_floor) * (at.abs() + x.width())) + TINY;
    Line::checked(slope, value - slope * at - side.sign() * error)
}

fn flat(function: impl Elementary, side: Side, x: Interval) -> Option<Line> {
    let image = function.image(x);
    Line::checked(0.0, if side == Side::Below { image.low } else { image.high })
}

/// Whatever its slope, a line that is on `side` at both ends is so between them.
#[inline]
fn chord(function: impl Elementary, side: Side, x: Interval) -> Option<Line> {
    let (left, right) = (function.value(x.low), function.value(x.high));
    let slope = if x.high > x.low { (right - left) / x.width() } else { 0.0 };
    let sign = side.sign();
    let offset = smaller(sign * (left - slope * x.low), sign * (right - slope * x.high));
    let error = ERROR * (left.abs() + right.abs() + slope.abs() * x.magnitude()) + TINY;
    Line::checked(slope, sign * (offset - error))
}

/// Near where the slope is `slope`, on an interval with tangents on `side`.
fn point_of_slope(function: impl Elementary, side: Side, x: Interval, slope: f64) -> f64 {
    let (mut bracket, mut at) = (x, x.middle());
    for _ in 0..MOST_NEWTON_STEPS {
        let value = function.value(at);
        let here = function.slope(at, value);
        if side.sign() * (here - slope) > 0.0 {
            bracket.high = at
        } else {
            bracket.low = at
        }
        let newton = at - (here - slope) / function.curvature(at, value, here);
        if (newton - at).abs() <= CLOSE_ENOUGH * x.width() {
            return x.clamp(newton);
        }
        at = if bracket.contains(newton) { newton } else { bracket.middle() };
    }
    at
}

/// The chord, moved by the most that a function with these second derivatives can sag across it,
/// which is `max(f'') width^2/8`, unless a flat line is closer.
pub(super) fn by_curvatures(function: impl Elementary, side: Side, x: Interval, curvatures: Interval) -> Option<Line> {
    let (sign, chord) = (side.sign(), chord(function, side, x)?);
    let sag = 0.125 * larger((curvatures * sign).high, 0.0) * x.width() * x.width();
    let moved = Line::checked(chord.slope, chord.offset - sign * (sag + ERROR * (sag + chord.offset.abs())));
    let height = |line: &Line| sign * line.at(x.middle());
    moved.into_iter().chain(flat(function, side, x)).max_by(|a, b| height(a).total_cmp(&height(b)))
}

/// For a continuous function whose only inflection is at zero.
pub(super) fn across_zero(function: impl Elementary, side: Side, x: Interval) -> Option<Line> {
    across_inflections(function, side, x, [0.0].into_iter(), 0.0)
}

/// For a continuous function with an inflection at `phase` plus each multiple of pi.
pub(super) fn across_half_turns(function: impl Elementary, side: Side, x: Interval, phase: f64) -> Option<Line> {
    // Over more than two turns, no line is much better than the function's range.
    (x.width() <= 2.0 * TAU && x.magnitude() <= LARGEST_PLACED_ANGLE).then_some(())?;
    let first = ((x.low - phase) / PI).floor();
    let inflections = (0..).map(|turns| phase + PI * (first + f64::from(turns)));
    across_inflections(function, side, x, inflections, ERROR * x.width())
}

/// Takes the chord's slope, and the offset from each piece of one curvature in turn. `misplacement`
/// covers the error in the `inflections`, which ascend.
fn across_inflections(
    function: impl Elementary,
    side: Side,
    x: Interval,
    inflections: impl Iterator<Item = f64>,
    misplacement: f64,
) -> Option<Line> {
    let slope = if x.high > x.low { (function.value(x.high) - function.value(x.low)) / x.width() } else { 0.0 };
    let (sign, mut offset, mut start) = (side.sign(), f64::INFINITY, x.low);
    for end in inflections.take_while(|&inflection| inflection < x.high).chain([x.high]) {
        let piece = Interval::new(start, larger(end, start));
        let line = if function.shape(Interval::point(piece.middle())).has_tangents(side) {
            tangent(function, side, piece, point_of_slope(function, side, piece, slope))?
        } else {
            chord(function, side, piece)?
        };
        for end in [piece.low, piece.high] {
            let error = ERROR * (line.offset.abs() + (line.slope.abs() + slope.abs()) * end.abs());
            offset = smaller(offset, sign * (line.at(end) - slope * end) - error);
        }
        start = piece.high;
    }
    Line::checked(slope, sign * (offset - misplacement))
}
