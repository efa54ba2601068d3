//! Powers with a constant exponent.

use super::facts::{Domain, Elementary, NON_NEGATIVE, Rounding, increasing, mirrored};
use super::line;
use super::shape::{Line, Shape, Side};
use crate::numeric::rounding::{root_down, root_up};
use crate::numeric::{EPSILON, Interval};

/// From here on every float is an integer.
const ALL_INTEGERS: f64 = (1u64 << 52) as f64;

/// The roundings of this many multiplications stay within the error that a value is allowed.
const MOST_MULTIPLIED: u32 = 8;

/// An exponent that errs by the share `e` makes a power `p` err by about `e |log(p)|`, and `|log(p)| < 745`.
const ROOT_ERROR: f64 = 1024.0 * EPSILON;

/// The exponent as a small integer, for which multiplying beats `pow`.
#[inline]
fn small_integer(exponent: f64) -> Option<i32> {
    let integer = exponent as i32;
    (f64::from(integer) == exponent && integer.unsigned_abs() <= MOST_MULTIPLIED).then_some(integer)
}

#[inline]
fn is_integer(exponent: f64) -> bool {
    exponent.abs() >= ALL_INTEGERS || exponent as i64 as f64 == exponent
}

#[inline]
fn is_odd(exponent: f64) -> bool {
    is_integer(exponent) && !is_integer(0.5 * exponent)
}

/// `x^exponent` for `x >= 0` and a positive exponent.
fn positive_power(x: Interval, exponent: f64) -> Interval {
    match small_integer(exponent) {
        Some(integer) => (1..integer).fold(x, |power, _| power * x),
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
        positive_power(y, 1.0 / exponent) * Interval::new(1.0 - ROOT_ERROR, 1.0 + ROOT_ERROR)
    }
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

#[derive(Clone, Copy)]
pub(super) struct Power(pub f64);

#[cfg(test)]
impl Power {
    pub const SAMPLES: [f64; 13] = [2.0, 3.0, 4.0, 11.0, 12.0, 0.5, 0.3, 1.7, -1.0, -2.0, -3.0, -0.5, -1.3];
}

impl Elementary for Power {
    fn name(self) -> &'static str {
        if self.0 == 0.5 { "sqrt" } else { "power" }
    }

    #[inline]
    fn domain(self) -> Domain {
        if !is_integer(self.0) {
            Domain::NonNegative
        } else if self.0 < 0.0 {
            Domain::NonZero
        } else {
            Domain::Everywhere
        }
    }

    #[inline]
    fn value(self, x: f64) -> f64 {
        match small_integer(self.0) {
            Some(2) => x * x,
            Some(integer) => {
                let product = (0..integer.abs()).fold(1.0, |product, _| product * x);
                if integer < 0 { 1.0 / product } else { product }
            }
            None if self.0 == 0.5 => x.sqrt(),
            None => libm::pow(x, self.0),
        }
    }

    #[inline]
    fn slope(self, x: f64, value: f64) -> f64 {
        match self.0 {
            0.0 => 0.0,
            2.0 => 2.0 * x,
            exponent if value.is_normal() => exponent * (value / x),
            exponent => exponent * Self(exponent - 1.0).value(x),
        }
    }

    #[inline]
    fn curvature(self, x: f64, _: f64, slope: f64) -> f64 {
        match self.0 {
            0.0 | 1.0 => 0.0,
            2.0 => 2.0,
            exponent if slope.is_normal() => (exponent - 1.0) * slope / x,
            exponent => exponent * (exponent - 1.0) * Self(exponent - 2.0).value(x),
        }
    }

    fn rounding(self) -> Rounding {
        Rounding { underflows: true, ..Rounding::RELATIVE }
    }

    #[inline]
    fn image(self, x: Interval) -> Interval {
        if self.0 == -1.0 { Interval::ONE / x } else { power(x, self.0) }
    }

    fn preimage(self, x: Interval, y: Interval) -> Interval {
        let exponent = self.0;
        if exponent == 0.0 {
            return x;
        }
        let root = |y: Interval| {
            let y = y.intersect(NON_NEGATIVE);
            let y = if exponent < 0.0 && !y.is_empty() { Interval::ONE / y } else { y };
            positive_root(y, exponent.abs())
        };
        let positive = root(y);
        if x.low >= 0.0 {
            x.intersect(positive)
        } else {
            mirrored(x, positive, if is_odd(exponent) { root(-y) } else { positive })
        }
    }

    #[inline]
    fn slopes(self, x: Interval, y: Interval) -> Interval {
        match self.0 {
            2.0 => x * 2.0,
            -1.0 => -y.square(),
            0.5 => Interval::point(0.5) / y,
            exponent if is_integer(exponent) && exponent.abs() < ALL_INTEGERS => power(x, exponent - 1.0) * exponent,
            _ if x.low <= 0.0 => Interval::ENTIRE,
            exponent => y / x * exponent,
        }
    }

    fn third_derivatives(self, x: Interval) -> Option<Interval> {
        let factor = self.0 * (self.0 - 1.0) * (self.0 - 2.0);
        Some(if factor == 0.0 { Interval::ZERO } else { power(x, self.0 - 3.0) * factor })
    }

    #[inline]
    fn trend(self, sign: i8) -> i8 {
        if self.0 == 2.0 {
            sign
        } else if sign > 0 {
            self.0.signum() as i8
        } else {
            0
        }
    }

    #[inline]
    fn shape(self, x: Interval) -> Shape {
        match self.0 {
            2.0 => Shape::Convex,
            exponent if exponent > 0.0 && exponent < 1.0 => Shape::Concave,
            _ if x.low >= 0.0 => Shape::Convex,
            exponent if is_odd(exponent) => Shape::of_curvatures(x),
            exponent if is_integer(exponent) && (exponent >= 0.0 || x.high <= 0.0) => Shape::Convex,
            _ => Shape::Mixed,
        }
    }

    fn mixed_line(self, side: Side, x: Interval, _: f64) -> Option<Line> {
        self.domain().surrounds(x).then(|| line::across_zero(self, side, x))?
    }
}
