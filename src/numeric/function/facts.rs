//! What each function must state about itself, and the words that it has for that.

use std::f64::consts::{FRAC_PI_2, PI};

use super::shape::{Line, Shape, Side};
use crate::numeric::{EPSILON, Interval, TINY, larger, smaller};

pub(super) const NON_NEGATIVE: Interval = Interval::at_least(0.0);
pub(super) const UNIT: Interval = Interval::new(-1.0, 1.0);

/// Beyond this, multiples of pi are too coarse to place.
pub(super) const LARGEST_ANGLE: f64 = 1e9;

/// The relative error allowed for a value. `libm` states an error below one unit in the last place
/// for most of its functions, and about two for the hyperbolic ones.
const VALUE_ERROR: f64 = 8.0 * EPSILON;

/// The relative error allowed for a second or third derivative, which is far more than any has.
const CURVATURE_ERROR: f64 = 1e-11;

/// Second slopes beyond this are of no use, and their products could overflow.
const LARGEST_SECOND_SLOPE: f64 = 1e100;

/// The facts about one function. Proofs rest on each of them, so none has a default that could be false.
pub(super) trait Elementary: Copy {
    fn name(self) -> &'static str;

    fn domain(self) -> Domain;

    /// Within [`VALUE_ERROR`] of the true value, and not finite outside the domain.
    fn value(self, x: f64) -> f64;

    /// The first derivative at `x`, where the function has the given `value`.
    fn slope(self, x: f64, value: f64) -> f64;

    /// The second derivative at `x`, where the function has the given `value` and `slope`.
    fn curvature(self, x: f64, value: f64, slope: f64) -> f64;

    fn rounding(self) -> Rounding;

    /// Holds the values on `x`, which is not empty and is clipped to the domain.
    fn image(self, x: Interval) -> Interval;

    /// Holds the points of such an `x` whose values lie in `y`.
    fn preimage(self, x: Interval, y: Interval) -> Interval;

    /// Holds both one-sided derivatives at every point of `x` whose value lies in `y`.
    fn slopes(self, x: Interval, y: Interval) -> Interval;

    /// Holds the third derivative on an `x` that the domain surrounds. `None` at a kink.
    fn third_derivatives(self, x: Interval) -> Option<Interval>;

    /// Whether it never falls (1), never rises (-1) or may do either (0), for operands that are
    /// never negative (a `sign` of 1), never positive (-1) or either (0).
    fn trend(self, sign: i8) -> i8;

    /// The curvature on `x`, which lies in the domain.
    fn shape(self, x: Interval) -> Shape;

    /// A line on `side` over a bounded `x` whose shape is mixed, preferably tight near `at`.
    /// A function of one curvature needs none, and to give none is always safe.
    fn mixed_line(self, _side: Side, _x: Interval, _at: f64) -> Option<Line> {
        None
    }

    /// Whether zero is the best place to split its operand: a hint, on which no proof rests.
    fn is_kinked(self) -> bool {
        false
    }

    #[inline]
    fn image_where_defined(self, x: Interval) -> Interval {
        let x = self.domain().clip(x);
        if x.is_empty() { Interval::EMPTY } else { self.image(x) }
    }

    /// By Taylor's theorem, `f''(at)/2 + f'''(v) (u - at)/6` for some `v` in `x`.
    #[inline]
    fn second_slopes(self, x: Interval, at: f64, curvature: f64) -> Option<Interval> {
        self.domain().surrounds(x).then_some(())?;
        let bend = self.third_derivatives(x)? * (x - Interval::point(at)) * (1.0 / 6.0);
        let error = CURVATURE_ERROR * (curvature.abs() + bend.magnitude()) + self.rounding().curvature_error;
        let slopes = (Interval::point(0.5 * curvature) + bend).widened(error);
        (curvature.is_finite() && slopes.magnitude() < LARGEST_SECOND_SLOPE).then_some(slopes)
    }
}

/// Where a function is defined and continuous.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Domain {
    Everywhere,
    /// Defined everywhere, with a jump at zero.
    JumpAtZero,
    NonZero,
    NonNegative,
    Positive,
    /// From -1 to 1.
    Unit,
    /// All but the odd multiples of a right angle.
    NoRightAngle,
}

impl Domain {
    pub fn is_total(self) -> bool {
        match self {
            Self::Everywhere | Self::JumpAtZero => true,
            Self::NonZero | Self::NonNegative | Self::Positive | Self::Unit | Self::NoRightAngle => false,
        }
    }

    /// The closure of the part of `x` that it holds, but for poles inside it.
    #[inline(always)]
    pub fn clip(self, x: Interval) -> Interval {
        match self {
            Self::Everywhere | Self::JumpAtZero | Self::NonZero | Self::NoRightAngle => x,
            Self::Positive if x.high <= 0.0 => Interval::EMPTY,
            Self::NonNegative | Self::Positive => x.intersect(NON_NEGATIVE),
            Self::Unit => x.intersect(UNIT),
        }
    }

    /// Whether it holds all of `x` and a little beyond.
    #[inline(always)]
    pub fn surrounds(self, x: Interval) -> bool {
        match self {
            Self::Everywhere => true,
            Self::JumpAtZero | Self::NonZero => !x.contains(0.0),
            Self::NonNegative | Self::Positive => x.low > 0.0,
            Self::Unit => x.magnitude() < 1.0,
            Self::NoRightAngle => !may_hold(x, FRAC_PI_2, PI),
        }
    }
}

/// What the computed derivatives may err by, beyond a few roundings relative to their own size.
#[derive(Clone, Copy)]
pub(super) struct Rounding {
    /// The slope's error is relative to its size plus this: the size of the terms, if it is a difference.
    pub slope_floor: f64,
    /// The absolute error of the second derivative.
    pub curvature_error: f64,
    /// Whether they are computed from the value in a way that fails when that underflows.
    pub underflows: bool,
}

impl Rounding {
    pub const RELATIVE: Self = Self { slope_floor: TINY, curvature_error: TINY, underflows: false };

    /// For derivatives that are differences of numbers of about one.
    pub const ABSOLUTE: Self = Self { slope_floor: 1.0, curvature_error: 1e-14, underflows: false };
}

/// An enclosure of the true values that were computed as `low` and `high`.
#[inline]
pub(super) fn around(low: f64, high: f64) -> Interval {
    let lower = |x: f64| smaller(smaller(x * (1.0 - VALUE_ERROR), x * (1.0 + VALUE_ERROR)) - TINY, f64::MAX / 2.0);
    Interval::new(lower(low), -lower(-high))
}

/// The image under an increasing function that maps `anchor` exactly to `anchor_value`.
#[inline]
pub(super) fn increasing(function: impl Fn(f64) -> f64, x: Interval, anchor: f64, anchor_value: f64) -> Interval {
    let image = around(function(x.low), function(x.high));
    Interval::new(
        if x.low >= anchor { larger(image.low, anchor_value) } else { image.low },
        if x.high <= anchor { smaller(image.high, anchor_value) } else { image.high },
    )
}

/// The part of `x` that lies in `positive`, or whose opposite lies in `negative`.
#[inline]
pub(super) fn mirrored(x: Interval, positive: Interval, negative: Interval) -> Interval {
    x.intersect(positive).hull(x.intersect(-negative))
}

/// Whether `x` may hold `phase` plus a multiple of `period`.
pub(super) fn may_hold(x: Interval, phase: f64, period: f64) -> bool {
    let margin = VALUE_ERROR * (1.0 + x.magnitude());
    x.magnitude() > LARGEST_ANGLE || ((x.low - phase) / period - margin).ceil() <= (x.high - phase) / period + margin
}
