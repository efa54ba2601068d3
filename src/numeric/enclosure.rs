//! The functions of one variable, on intervals: images, preimages and derivatives.
//!
//! `libm` states an error below one unit in the last place for most of its functions, and two for
//! `tanh`. Every value here is widened by at least eight.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::function::small_whole;
use super::rounding::{root_down, root_up};
use super::{EPSILON, Function, Interval, TINY, larger, smaller};

const NON_NEGATIVE: Interval = Interval::at_least(0.0);
const UNIT: Interval = Interval::new(-1.0, 1.0);

/// Beyond this, multiples of pi are too coarse to place.
const LARGEST_ANGLE: f64 = 1e9;

/// An enclosure of the true values that the library computed as `low` and `high`.
#[inline]
fn around(low: f64, high: f64) -> Interval {
    let lower = |x: f64| smaller(smaller(x * (1.0 - 8.0 * EPSILON), x * (1.0 + 8.0 * EPSILON)) - TINY, f64::MAX / 2.0);
    Interval::new(lower(low), -lower(-high))
}

/// The image under an increasing function that maps `anchor` exactly to `anchor_value`.
#[inline]
fn increasing(function: impl Fn(f64) -> f64, x: Interval, anchor: f64, anchor_value: f64) -> Interval {
    let image = around(function(x.low), function(x.high));
    Interval::new(
        if x.low >= anchor { larger(image.low, anchor_value) } else { image.low },
        if x.high <= anchor { smaller(image.high, anchor_value) } else { image.high },
    )
}

/// `x^exponent` for `x >= 0` and a positive exponent.
fn positive_power(x: Interval, exponent: f64) -> Interval {
    match small_whole(exponent) {
        Some(whole) => (1..whole).fold(x, |power, _| power * x),
        None if exponent == 0.5 => Interval::new(root_down(x.low), root_up(x.high)),
        None if x.high == 0.0 => Interval::ZERO,
        None => increasing(|x| libm::pow(x, exponent), x, 1.0, 1.0).intersect(NON_NEGATIVE),
    }
}

/// The non-negative numbers whose power, with a positive exponent, lies in `y`.
fn positive_root(y: Interval, exponent: f64) -> Interval {
    let y = y.intersect(NON_NEGATIVE);
    if y.is_empty() {
        Interval::EMPTY
    } else if exponent == 1.0 {
        y
    } else if exponent == 2.0 || exponent == 0.5 {
        positive_power(y, 1.0 / exponent)
    } else {
        // Rounding the reciprocal exponent costs up to the logarithm of the largest float in ulps.
        positive_power(y, 1.0 / exponent) * Interval::new(1.0 - 1024.0 * EPSILON, 1.0 + 1024.0 * EPSILON)
    }
}

pub(super) fn is_odd(exponent: f64) -> bool {
    let half = 0.5 * exponent;
    is_whole(exponent) && !is_whole(half)
}

pub(super) fn is_whole(exponent: f64) -> bool {
    exponent.abs() >= 4.6e15 || exponent as i64 as f64 == exponent
}

fn power(x: Interval, exponent: f64) -> Interval {
    if exponent == 0.0 {
        Interval::ONE
    } else if exponent < 0.0 {
        Interval::ONE / power(x, -exponent)
    } else if x.low >= 0.0 || !is_odd(exponent) {
        positive_power(x.abs(), exponent)
    } else if x.high <= 0.0 {
        -positive_power(-x, exponent)
    } else {
        let end = |end: f64| positive_power(Interval::new(0.0, end), exponent).high;
        Interval::new(-end(-x.low), end(x.high))
    }
}

/// Whether `x` may hold `phase` plus a multiple of `period`.
fn may_hold(x: Interval, phase: f64, period: f64) -> bool {
    let margin = 8.0 * EPSILON * (1.0 + x.magnitude());
    x.magnitude() > LARGEST_ANGLE || ((x.low - phase) / period - margin).ceil() <= (x.high - phase) / period + margin
}

/// Sine or cosine, told apart by where the peak is.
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

impl Function {
    /// The closure of the part of `x` where the function is defined, but for poles inside it.
    #[inline]
    pub fn domain(self, x: Interval) -> Interval {
        match self {
            _ if x.low > 0.0 => x,
            Self::Log if x.high <= 0.0 => Interval::EMPTY,
            Self::Log | Self::TimesLog => x.intersect(NON_NEGATIVE),
            Self::Power(exponent) if !is_whole(exponent) => x.intersect(NON_NEGATIVE),
            _ => x,
        }
    }

    /// Whether the function is defined on all of `x` and a little beyond it.
    pub fn is_defined_around(self, x: Interval) -> bool {
        match self {
            Self::Log | Self::TimesLog => x.low > 0.0,
            Self::Power(exponent) if !is_whole(exponent) => x.low > 0.0,
            Self::Power(exponent) => exponent >= 0.0 || !x.contains(0.0),
            Self::Tan => !may_hold(x, FRAC_PI_2, PI),
            _ => true,
        }
    }

    /// Holds the function's value at every point of `x` where it is defined.
    #[inline]
    pub fn image(self, x: Interval) -> Interval {
        if self == Self::Power(2.0) {
            return x.square();
        }
        let x = self.domain(x);
        match self {
            _ if x.is_empty() => Interval::EMPTY,
            Self::Power(-1.0) => Interval::ONE / x,
            Self::Power(exponent) => power(x, exponent),
            Self::Exp => increasing(libm::exp, x, 0.0, 1.0).intersect(NON_NEGATIVE),
            Self::Log => increasing(libm::log, x, 1.0, 0.0),
            Self::Sin => wave(libm::sin, FRAC_PI_2, x),
            Self::Cos => wave(libm::cos, 0.0, x),
            Self::Tan if may_hold(x, FRAC_PI_2, PI) => Interval::ENTIRE,
            Self::Tan if x.magnitude() < 1.5 => increasing(libm::tan, x, 0.0, 0.0),
            Self::Tan => around(libm::tan(x.low), libm::tan(x.high)),
            Self::Atan => increasing(libm::atan, x, 0.0, 0.0),
            Self::Tanh => increasing(libm::tanh, x, 0.0, 0.0).intersect(UNIT),
            Self::Abs => x.abs(),
            Self::Softplus => around(self.value(x.low), self.value(x.high)).intersect(NON_NEGATIVE),
            Self::TimesLog => {
                let (a, b) = (self.value(x.low), self.value(x.high));
                let trough = (-1.0f64).exp();
                let holds_trough = x.widened(1e-15).contains(trough);
                around(if holds_trough { -trough } else { smaller(a, b) }, larger(a, b))
            }
        }
    }

    /// The part of `x` whose image can lie in `y`.
    pub fn preimage(self, x: Interval, y: Interval) -> Interval {
        let x = self.domain(x);
        let mirrored = |positive: Interval, negative: Interval| x.intersect(positive).hull(x.intersect(-negative));
        match self {
            _ if x.is_empty() => Interval::EMPTY,
            Self::Power(0.0) => x,
            Self::Power(exponent) => {
                let root = |y: Interval| {
                    let y = y.intersect(NON_NEGATIVE);
                    let y = if exponent < 0.0 && !y.is_empty() { Interval::ONE / y } else { y };
                    positive_root(y, exponent.abs())
                };
                let positive = root(y);
                if x.low >= 0.0 {
                    x.intersect(positive)
                } else {
                    mirrored(positive, if is_odd(exponent) { root(-y) } else { positive })
                }
            }
            Self::Abs => mirrored(y.intersect(NON_NEGATIVE), y.intersect(NON_NEGATIVE)),
            Self::Exp if y.high <= 0.0 => Interval::EMPTY,
            Self::Exp => x.intersect(Self::Log.image(y)),
            Self::Log => x.intersect(Self::Exp.image(y)),
            Self::Softplus => {
                let inverse = |y: f64| if y > 40.0 { y } else { libm::log(libm::expm1(larger(y, 0.0))) };
                x.intersect(around(inverse(y.low), inverse(larger(y.high, TINY))).widened(16.0 * EPSILON))
            }
            Self::Atan => {
                let low = if y.low > -1.57 { libm::tan(smaller(y.low, 1.57)) } else { f64::NEG_INFINITY };
                let high = if y.high < 1.57 { libm::tan(larger(y.high, -1.57)) } else { f64::INFINITY };
                x.intersect(around(low, high))
            }
            Self::Tanh => x.intersect(around(libm::atanh(UNIT.clamp(y.low)), libm::atanh(UNIT.clamp(y.high)))),
            Self::Sin | Self::Cos | Self::Tan | Self::TimesLog => x,
        }
    }

    /// Holds the derivative, or both one-sided ones, at every point of `x` whose image is in `y`.
    #[inline]
    pub fn slopes(self, x: Interval, y: Interval) -> Interval {
        let slopes = match self {
            Self::Power(2.0) => x * 2.0,
            Self::Power(-1.0) => -y.square(),
            Self::Power(0.5) => Interval::point(0.5) / y,
            Self::Power(exponent) if is_whole(exponent) && exponent.abs() < 1e15 => power(x, exponent - 1.0) * exponent,
            Self::Power(_) if x.low <= 0.0 => Interval::ENTIRE,
            Self::Power(exponent) => y / x * exponent,
            Self::Exp => y,
            Self::Log => Interval::ONE / x,
            Self::Sin => Self::Cos.image(x),
            Self::Cos => -Self::Sin.image(x),
            Self::Tan => Interval::ONE + y.square(),
            Self::Atan => Interval::ONE / (Interval::ONE + x.square()),
            Self::Tanh => Interval::ONE - y.square(),
            Self::Abs => Interval::new(if x.low > 0.0 { 1.0 } else { -1.0 }, if x.high < 0.0 { -1.0 } else { 1.0 }),
            Self::Softplus => Interval::ONE / (Interval::ONE + Self::Exp.image(-x)),
            Self::TimesLog if x.high <= 0.0 => Interval::ENTIRE,
            Self::TimesLog => Interval::ONE + Self::Log.image(x),
        };
        if slopes.is_empty() { Interval::ENTIRE } else { slopes }
    }

    /// Holds the second derivative on `x`, if the function is smooth there.
    pub fn curvatures(self, x: Interval) -> Option<Interval> {
        let at = x.middle();
        let value = self.value(at);
        let curvature = self.curvature(at, value, self.slope(at, value));
        // The second slopes are half of `curvature` plus a sixth of what it can change by.
        let slopes = self
            .second_slopes(x, at, curvature)
            .filter(|_| value.abs() > 1e-200 || !matches!(self, Self::Power(_)) || at == 0.0)?;
        Some(slopes * 6.0 - Interval::point(2.0 * curvature))
    }

    /// Holds `(f(u) - f(at) - f'(at) (u - at)) / (u - at)^2` for every `u` in `x`, which must hold
    /// `at`. `curvature` is the second derivative at `at`. `None` unless the function is smooth on `x`.
    pub fn second_slopes(self, x: Interval, at: f64, curvature: f64) -> Option<Interval> {
        let cube = |x: Interval| power(x, 3.0);
        let third = match self {
            Self::Power(2.0) => return Some(Interval::ONE),
            Self::Abs => return (x.low > 0.0 || x.high < 0.0).then_some(Interval::ZERO),
            Self::Power(exponent) if exponent > 2.0 && is_whole(exponent) => {
                power(x, exponent - 3.0) * (exponent * (exponent - 1.0) * (exponent - 2.0))
            }
            _ if !self.is_defined_around(x) => return None,
            Self::Power(exponent) => power(x, exponent - 3.0) * (exponent * (exponent - 1.0) * (exponent - 2.0)),
            Self::Exp => self.image(x),
            Self::Log => Interval::point(2.0) / cube(x),
            Self::Sin => -Self::Cos.image(x),
            Self::Cos => Self::Sin.image(x),
            Self::Tan => {
                let square = self.image(x).square();
                (Interval::ONE + square) * (Interval::point(2.0) + square * 6.0)
            }
            Self::Atan => (x.square() * 6.0 - Interval::point(2.0)) / cube(Interval::ONE + x.square()),
            Self::Tanh => {
                let square = self.image(x).square();
                (Interval::ONE - square) * (square * 6.0 - Interval::point(2.0))
            }
            // The third derivative is below both exp(-|x|) and 0.0963 in size, and its sign is that of -x.
            Self::Softplus => {
                let size = smaller(0.0963, libm::exp(-x.abs().low));
                Interval::new(if x.high > 0.0 { -size } else { 0.0 }, if x.low < 0.0 { size } else { 0.0 })
            }
            Self::TimesLog => -(Interval::ONE / x.square()),
        };
        let bend = third * (x - Interval::point(at)) * (1.0 / 6.0);
        let cancelled = if matches!(self, Self::Tanh | Self::Softplus) { 1.0 } else { TINY };
        let slopes = (Interval::point(0.5 * curvature) + bend)
            .widened(1e-11 * (curvature.abs() + bend.magnitude()) + 1e-14 * cancelled);
        (curvature.is_finite() && slopes.magnitude() < 1e100).then_some(slopes)
    }
}
