//! The functions of one variable: values, derivatives, enclosures and estimates.
//!
//! To add one, implement [`Elementary`] for it and name it in the list below. Every method of
//! [`Function`] and every property test then covers it.

mod exponential;
mod facts;
mod hyperbolic;
mod line;
mod piecewise;
mod power;
mod remainder;
mod shape;
mod trigonometric;

use self::exponential::{Exp, Log, Softplus, TimesLog};
use self::facts::Elementary;
use self::hyperbolic::{Cosh, Sinh, Tanh};
use self::piecewise::{Abs, Step};
use self::power::Power;
pub(crate) use self::remainder::LARGEST_REMAINDER_ORDER;
use self::remainder::{Exprel, Sinc, TimesCoth};
pub(crate) use self::shape::{Line, Side};
use self::trigonometric::{Acos, Asin, Atan, Cos, Sin, Tan};
use super::Interval;

/// Declares [`Function`], and `dispatch!`, which evaluates an expression with the [`Elementary`] of the same name.
macro_rules! functions {
    ($($(#[$doc:meta])* $name:ident $(($parameter:ident: $type:ty))?,)*) => {
        /// A function of one variable. Outside its domain its value is not finite.
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub(crate) enum Function {
            $($(#[$doc])* $name $(($type))?,)*
        }

        macro_rules! dispatch {
            ($function:expr, $elementary:ident => $result:expr) => {
                match $function {
                    $(Function::$name $(($parameter))? => {
                        let $elementary = $name $(($parameter))?;
                        $result
                    })*
                }
            };
        }

        impl Function {
            /// Every function, with samples of each parameter.
            #[cfg(test)]
            pub fn all() -> Vec<Self> {
                let mut all = Vec::new();
                $($(for $parameter in $name::SAMPLES)? { all.extend([Self::$name $(($parameter))?]); })*
                all
            }

            /// Tells functions apart in a hash table.
            pub fn fingerprint(self) -> u64 {
                let parameter = match self {
                    $(Self::$name $(($parameter))? => 0 $(^ f64::from($parameter).to_bits())?,)*
                };
                self.name().bytes().fold(0, |code: u64, byte| code << 8 | u64::from(byte)) ^ parameter
            }
        }
    };
}

functions! {
    /// A constant exponent. Only an integer one takes a negative base.
    Power(exponent: f64),
    Exp,
    Log,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Abs,
    /// One from zero upward, and zero below it.
    Step,
    /// `log(1 + exp(x))`, which only rewriting produces.
    Softplus,
    /// `x log(x)`, which only rewriting produces.
    TimesLog,
    /// `(exp(x) - 1)/x` and its higher orders, which only rewriting produces.
    Exprel(order: u8),
    /// `x/tanh(x)`, which only rewriting produces.
    TimesCoth,
    /// `sin(x)/x` and its higher orders, which only rewriting produces.
    Sinc(order: u8),
}

/// Below this, underflow may have spoiled the derivatives that are computed from a value.
const SMALLEST_TRUSTED: f64 = 1e-200;

impl Function {
    pub fn name(self) -> &'static str {
        dispatch!(self, function => function.name())
    }

    #[inline]
    pub fn value(self, x: f64) -> f64 {
        dispatch!(self, function => function.value(x))
    }

    /// The first derivative at `x`, where the function has the given `value`.
    #[inline]
    pub fn slope(self, x: f64, value: f64) -> f64 {
        dispatch!(self, function => function.slope(x, value))
    }

    /// The second derivative at `x`, where the function has the given `value` and `slope`.
    #[inline]
    pub fn curvature(self, x: f64, value: f64, slope: f64) -> f64 {
        dispatch!(self, function => function.curvature(x, value, slope))
    }

    /// The error of [`slope`](Self::slope) is relative to its size plus this.
    #[inline]
    pub fn slope_error_floor(self) -> f64 {
        dispatch!(self, function => function.rounding().slope_floor)
    }

    /// Whether underflow may have spoiled the derivatives at `x`, where the function has the given `value`.
    #[inline]
    pub fn underflows(self, x: f64, value: f64) -> bool {
        value.abs() <= SMALLEST_TRUSTED && x != 0.0 && dispatch!(self, function => function.rounding().underflows)
    }

    /// Whether the function is defined for every real number.
    pub fn is_total(self) -> bool {
        dispatch!(self, function => function.domain().is_total())
    }

    /// Whether the function bends sharply or jumps at zero.
    pub fn is_kinked(self) -> bool {
        dispatch!(self, function => function.is_kinked())
    }

    /// The closure of the part of `x` where the function is defined, but for poles inside it.
    #[inline]
    pub fn domain(self, x: Interval) -> Interval {
        dispatch!(self, function => function.domain().clip(x))
    }

    /// Whether the function is defined and continuous on all of `x` and a little beyond it.
    #[inline]
    pub fn is_defined_around(self, x: Interval) -> bool {
        dispatch!(self, function => function.domain().surrounds(x))
    }

    /// Holds the function's value at every point of `x` where it is defined.
    #[inline]
    pub fn image(self, x: Interval) -> Interval {
        // The square is the commonest function by far.
        if self == Self::Power(2.0) {
            return x.square();
        }
        dispatch!(self, function => function.image_where_defined(x))
    }

    /// The part of `x` whose image can lie in `y`.
    pub fn preimage(self, x: Interval, y: Interval) -> Interval {
        let x = self.domain(x);
        if x.is_empty() { Interval::EMPTY } else { dispatch!(self, function => function.preimage(x, y)) }
    }

    /// Holds the derivative, or both one-sided ones, at every point of `x` whose image is in `y`.
    #[inline]
    pub fn slopes(self, x: Interval, y: Interval) -> Interval {
        let slopes = dispatch!(self, function => function.slopes(x, y));
        if slopes.is_empty() { Interval::ENTIRE } else { slopes }
    }

    /// Whether the function never falls (1), never rises (-1) or may do either (0), for operands
    /// that are never negative (a `sign` of 1), never positive (-1) or either (0).
    #[inline]
    pub fn trend_for_sign(self, sign: i8) -> i8 {
        dispatch!(self, function => function.trend(sign))
    }

    /// The same on `x` and a little beyond it, where the function's values lie in `y`.
    #[inline]
    pub fn trend(self, sign: i8, x: Interval, y: Interval) -> i8 {
        match self.trend_for_sign(sign) {
            0 if self.is_defined_around(x) => {
                let slopes = self.slopes(x, y);
                i8::from(slopes.low > 0.0) - i8::from(slopes.high < 0.0)
            }
            trend => trend,
        }
    }

    /// The curvature on `x`, which must lie in the function's domain.
    #[inline]
    pub fn shape(self, x: Interval) -> shape::Shape {
        dispatch!(self, function => function.shape(x))
    }

    /// A line on `side` of the function over `x`: the tangent near `at` where tangents lie on
    /// that side, and else a line of the chord's slope. `None` where the function is unbounded.
    #[inline]
    pub fn line(self, side: Side, x: Interval, at: f64) -> Option<Line> {
        dispatch!(self, function => line::near(function, side, x, at))
    }

    /// The line of the chord's slope on `side`, which has the least worst error.
    pub fn central_line(self, side: Side, x: Interval) -> Option<Line> {
        dispatch!(self, function => line::central(function, side, x))
    }

    /// Holds the second derivative on `x`, if the function is smooth there.
    pub fn curvatures(self, x: Interval) -> Option<Interval> {
        let at = x.middle();
        let value = self.value(at);
        let curvature = self.curvature(at, value, self.slope(at, value));
        // The second slopes are half of `curvature` plus a sixth of what it can change by.
        let slopes = self.second_slopes(x, at, curvature).filter(|_| !self.underflows(at, value))?;
        Some(slopes * 6.0 - Interval::point(2.0 * curvature))
    }

    /// Holds `(f(u) - f(at) - f'(at) (u - at)) / (u - at)^2` for every `u` in `x`, which must hold
    /// `at`. `curvature` is the second derivative at `at`. `None` unless the function is smooth on `x`.
    pub fn second_slopes(self, x: Interval, at: f64, curvature: f64) -> Option<Interval> {
        if self == Self::Power(2.0) {
            return Some(Interval::ONE);
        }
        dispatch!(self, function => function.second_slopes(x, at, curvature))
    }
}
