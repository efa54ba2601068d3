//! Lines that stay on one side of a function over an interval, rounding error included.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::enclosure::{is_odd, is_whole};
use super::{EPSILON, Function, Interval, TINY, larger, smaller};

/// The relative error allowed for a function's value or slope and the few operations that follow.
const ERROR: f64 = 24.0 * EPSILON;

/// Where an estimate lies, relative to what it estimates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Below,
    Above,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Below, Self::Above];

    /// The side of a value that bounds `factor` times it from below.
    #[inline(always)]
    pub fn of(factor: f64) -> Self {
        if factor >= 0.0 { Self::Below } else { Self::Above }
    }

    #[inline(always)]
    pub fn sign(self) -> f64 {
        match self {
            Self::Below => 1.0,
            Self::Above => -1.0,
        }
    }
}

/// A function's curvature over an interval.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Convex,
    Concave,
    Mixed,
}

impl Shape {
    /// Whether tangents lie on this side.
    #[inline(always)]
    pub fn has_tangents(self, side: Side) -> bool {
        matches!((self, side), (Self::Convex, Side::Below) | (Self::Concave, Side::Above))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Line {
    pub slope: f64,
    pub offset: f64,
}

impl Line {
    #[inline(always)]
    pub fn at(self, x: f64) -> f64 {
        self.slope * x + self.offset
    }

    #[inline(always)]
    fn checked(slope: f64, offset: f64) -> Option<Self> {
        (slope.abs() + offset.abs() < 1e200).then_some(Self { slope, offset })
    }
}

impl Function {
    /// The curvature on `x`, which must lie in the function's domain.
    #[inline]
    pub fn shape(self, x: Interval) -> Shape {
        let by_sign = |convex_side: Interval| {
            if convex_side.low >= 0.0 {
                Shape::Convex
            } else if convex_side.high <= 0.0 {
                Shape::Concave
            } else {
                Shape::Mixed
            }
        };
        match self {
            Self::Power(2.0) | Self::Exp | Self::Abs | Self::Softplus | Self::TimesLog => Shape::Convex,
            Self::Log => Shape::Concave,
            Self::Power(exponent) if exponent > 0.0 && exponent < 1.0 => Shape::Concave,
            Self::Power(_) if x.low >= 0.0 => Shape::Convex,
            Self::Power(exponent) if is_odd(exponent) => by_sign(x),
            Self::Power(exponent) if is_whole(exponent) && (exponent >= 0.0 || x.high <= 0.0) => Shape::Convex,
            Self::Power(_) => Shape::Mixed,
            Self::Sin | Self::Cos => by_sign(-self.image(x)),
            Self::Tan => by_sign(self.image(x)),
            Self::Atan | Self::Tanh => by_sign(-x),
        }
    }

    /// A line on `side` of the function over `x`: the tangent near `at` where tangents lie on
    /// that side, and else a line of the chord's slope. `None` where the function is unbounded.
    #[inline]
    pub fn line(self, side: Side, x: Interval, at: f64) -> Option<Line> {
        let x = self.domain(x);
        match self.shape(x) {
            _ if x.is_empty() || !x.is_bounded() => None,
            shape if shape.has_tangents(side) => {
                let at = x.clamp(at);
                self.tangent(side, x, at).or_else(|| self.tangent(side, x, at + 0.1 * (x.middle() - at)))
            }
            Shape::Mixed => self.line_across_inflections(side, x),
            _ => self.chord(side, x),
        }
    }

    /// The line of the chord's slope on `side`, which has the least worst error.
    pub fn central_line(self, side: Side, x: Interval) -> Option<Line> {
        let x = self.domain(x);
        if x.is_empty() || !x.is_bounded() || !self.shape(x).has_tangents(side) {
            return self.line(side, x, x.low);
        }
        let slope = (self.value(x.high) - self.value(x.low)) / x.width();
        self.line(side, x, if slope.is_finite() { self.point_of_slope(side, x, slope) } else { x.middle() })
    }

    #[inline]
    fn tangent(self, side: Side, x: Interval, at: f64) -> Option<Line> {
        let value = self.value(at);
        let slope = self.slope(at, value);
        // These two compute their slopes by a subtraction, whose error is absolute.
        let cancelled = if matches!(self, Self::Tanh | Self::TimesLog) { 1.0 } else { TINY };
        let error = ERROR * (value.abs() + (slope.abs() + cancelled) * (at.abs() + x.width())) + TINY;
        if value.abs() < TINY && at != 0.0 && matches!(self, Self::Power(_)) {
            // Underflow has spoiled the slope; the flat line through the nearer end is safe.
            let image = self.image(x);
            return Line::checked(0.0, if side == Side::Below { image.low } else { image.high });
        }
        Line::checked(slope, value - slope * at - side.sign() * error)
    }

    #[inline]
    fn chord(self, side: Side, x: Interval) -> Option<Line> {
        let (left, right) = (self.value(x.low), self.value(x.high));
        let slope = if x.high > x.low { (right - left) / x.width() } else { 0.0 };
        let sign = side.sign();
        let offset = smaller(sign * (left - slope * x.low), sign * (right - slope * x.high));
        let error = ERROR * (left.abs() + right.abs() + slope.abs() * x.magnitude()) + TINY;
        Line::checked(slope, sign * (offset - error))
    }

    /// Near where the slope is `slope`, on an interval with tangents on `side`.
    fn point_of_slope(self, side: Side, x: Interval, slope: f64) -> f64 {
        let (mut bracket, mut at) = (x, x.middle());
        for _ in 0..12 {
            let value = self.value(at);
            let here = self.slope(at, value);
            if side.sign() * (here - slope) > 0.0 {
                bracket.high = at
            } else {
                bracket.low = at
            }
            let newton = at - (here - slope) / self.curvature(at, value, here);
            if (newton - at).abs() <= 1e-4 * x.width() {
                return x.clamp(newton);
            }
            at = if bracket.contains(newton) { newton } else { bracket.middle() };
        }
        at
    }

    /// Takes the chord's slope, and the offset from each piece of one curvature in turn.
    fn line_across_inflections(self, side: Side, x: Interval) -> Option<Line> {
        let periodic = matches!(self, Self::Sin | Self::Cos | Self::Tan);
        // Below 1e6 an inflection is misplaced by under 1e-9, which bends a piece by under 1e-18.
        if !self.is_defined_around(x) || periodic && (x.width() > 2.0 * TAU || x.magnitude() > 1e6) {
            return None;
        }
        let phase = if self == Self::Cos { FRAC_PI_2 } else { 0.0 };
        let mut inflection = if periodic { phase + PI * ((x.low - phase) / PI).floor() } else { 0.0 };
        let slope = if x.high > x.low { (self.value(x.high) - self.value(x.low)) / x.width() } else { 0.0 };
        let (sign, mut offset, mut start) = (side.sign(), f64::INFINITY, x.low);
        loop {
            let piece = Interval::new(start, x.clamp(larger(inflection, start)));
            let middle = piece.middle();
            let value = self.value(middle);
            let bend = match self {
                Self::Power(_) => middle,
                Self::Tan => value,
                _ => -value,
            };
            let line = if sign * bend > 0.0 {
                self.tangent(side, piece, self.point_of_slope(side, piece, slope))?
            } else {
                self.chord(side, piece)?
            };
            for end in [piece.low, piece.high] {
                let error = ERROR * (line.offset.abs() + (line.slope.abs() + slope.abs()) * end.abs());
                offset = smaller(offset, sign * (line.at(end) - slope * end) - error);
            }
            if piece.high >= x.high {
                let bent = if periodic { ERROR * x.width() } else { 0.0 };
                return Line::checked(slope, sign * (offset - bent));
            }
            start = piece.high;
            inflection = if periodic { phase + PI * (((inflection - phase) / PI).round() + 1.0) } else { x.high };
        }
    }
}
