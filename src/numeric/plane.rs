//! Planes that stay on one side of a product, quotient or maximum over a box, rounding included.

use super::{EPSILON, Interval, Side, TINY, larger};

/// `first * a + second * b + offset`, for the operands `a` and `b`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Plane {
    pub first: f64,
    pub second: f64,
    pub offset: f64,
}

impl Plane {
    #[inline(always)]
    pub fn at(self, a: f64, b: f64) -> f64 {
        self.first * a + self.second * b + self.offset
    }

    #[inline(always)]
    fn checked(first: f64, second: f64, offset: f64) -> Option<Self> {
        (first.abs() + second.abs() + offset.abs() < super::GREATEST_PRODUCT).then_some(Self { first, second, offset })
    }

    /// McCormick's two planes for `a * b`. The first is exact where `a` is least.
    ///
    /// At a corner `(p, q)` of the box, `(a - p)(b - q)` keeps one sign. Only the offset `p q` is rounded.
    #[inline]
    pub fn product(side: Side, a: Interval, b: Interval) -> [Option<Self>; 2] {
        let through = |a: f64, b: f64| {
            let corner = a * b;
            Self::checked(b, a, -corner - side.sign() * (2.0 * EPSILON * corner.abs() + TINY))
        };
        match side {
            Side::Below => [through(a.low, b.low), through(a.high, b.high)],
            Side::Above => [through(a.low, b.high), through(a.high, b.low)],
        }
    }

    /// Two planes for `a / b`, valid where the quotient lies in `ratio`. They are McCormick's for
    /// `a = ratio * b`. The first divides by the end of `b` that is further from zero.
    ///
    /// For ends `r` and `e` of those ranges, `(a/b - r)(b - e)` keeps one sign, which puts `r + (a - r b)/e` on one
    /// side of `a/b`. Each of its three terms takes at most two roundings, so they err by at most `EPSILON size`.
    #[inline]
    pub fn quotient(side: Side, a: Interval, b: Interval, ratio: Interval) -> [Option<Self>; 2] {
        let (near, far) = if b.low >= 0.0 {
            (b.low, b.high)
        } else if b.high <= 0.0 {
            (b.high, b.low)
        } else {
            return [None, None];
        };
        let through = |ratio: f64, end: f64| {
            let first = 1.0 / end;
            let second = -ratio * first;
            let size = first.abs() * a.magnitude() + second.abs() * b.magnitude() + ratio.abs();
            let underflow = TINY * (1.0 + a.magnitude() + b.magnitude());
            Self::checked(first, second, ratio - side.sign() * (4.0 * EPSILON * size + underflow))
        };
        match side {
            Side::Below => [through(ratio.low, far), through(ratio.high, near)],
            Side::Above => [through(ratio.high, far), through(ratio.low, near)],
        }
    }

    /// Two planes for `max(a, b)`: its operands below it, and its concave envelope above.
    pub fn maximum(side: Side, a: Interval, b: Interval) -> [Option<Self>; 2] {
        let (only_a, only_b) = (Self::checked(1.0, 0.0, 0.0), Self::checked(0.0, 1.0, 0.0));
        if a.low >= b.high {
            return [only_a, None];
        } else if b.low >= a.high {
            return [only_b, None];
        } else if side == Side::Below {
            return [only_a, only_b];
        }
        let along = |range: Interval, other: f64| {
            if range.high > range.low {
                (larger(range.high, other) - larger(range.low, other)) / range.width()
            } else {
                0.0
            }
        };
        let above = |first: f64, second: f64| {
            let corners = [(a.low, b.low), (a.low, b.high), (a.high, b.low), (a.high, b.high)];
            let offset = corners.iter().map(|&(a, b)| larger(a, b) - first * a - second * b).fold(f64::MIN, larger);
            // The maximum is convex, so a plane above its corners is above it. The slopes are at most one, so each
            // of a corner's four roundings errs by at most `EPSILON` of the operands' sizes.
            Self::checked(first, second, offset + 8.0 * EPSILON * (a.magnitude() + b.magnitude()) + TINY)
        };
        [above(along(a, b.low), along(b, a.low)), above(along(a, b.high), along(b, a.high))]
    }

    /// Two planes for `min(a, b)`, which is `-max(-a, -b)`.
    pub fn minimum(side: Side, a: Interval, b: Interval) -> [Option<Self>; 2] {
        Self::maximum(Side::of(-side.sign()), -a, -b)
            .map(|plane| plane.map(|plane| Self { offset: -plane.offset, ..plane }))
    }

    /// Of two planes on `side`, the one that is tighter at `(a, b)`.
    #[inline]
    pub fn tighter(planes: [Option<Self>; 2], side: Side, a: f64, b: f64) -> Option<Self> {
        match planes {
            [Some(one), Some(other)] => {
                Some(if side.sign() * (one.at(a, b) - other.at(a, b)) >= 0.0 { one } else { other })
            }
            [one, other] => one.or(other),
        }
    }
}
