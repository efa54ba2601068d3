//! The words for estimates: a side, a curvature, and a line.

use crate::numeric::Interval;

/// Numbers beyond this could overflow in the sums and products that a line goes into.
const LARGEST: f64 = 1e200;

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
    pub fn opposite(self) -> Self {
        Self::of(-self.sign())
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
    /// The shape of a function whose second derivative has the signs of the numbers in `curvatures`.
    #[inline]
    pub(super) fn of_curvatures(curvatures: Interval) -> Self {
        if curvatures.low >= 0.0 {
            Self::Convex
        } else if curvatures.high <= 0.0 {
            Self::Concave
        } else {
            Self::Mixed
        }
    }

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
    pub(super) fn checked(slope: f64, offset: f64) -> Option<Self> {
        (slope.abs() + offset.abs() < LARGEST).then_some(Self { slope, offset })
    }
}
