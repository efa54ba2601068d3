//! Taylor remainders divided by their leading term, which are what is left of a removable zero over zero.
//!
//! The one of order `k` is the mean of `g(s x)` for `s` from 0 to 1, weighted by `k (1 - s)^(k - 1)`,
//! where `g` is the exponential or the cosine. Its `m`-th derivative is the mean of `s^m` times that of `g`.

mod exprel;
mod sinc;

pub(super) use self::exprel::{Exprel, TimesCoth};
pub(super) use self::sinc::Sinc;
use super::facts::Elementary;
use super::line;
use super::shape::Side;
use crate::numeric::{EPSILON, Interval};

/// The accuracy of the values is tested up to this order.
pub(crate) const LARGEST_REMAINDER_ORDER: u8 = 5;

/// The error of a [`moment`], relative to the largest remainder in it. Each errs by at most eight
/// roundings, and their factors add up to at most eight.
const MOMENT_ERROR: f64 = 128.0 * EPSILON;

/// A series ends with a term this small, after which the rest is less than a rounding.
const LAST_TERM: f64 = 0.125 * EPSILON;

/// `1 + z/d(1) + z^2/(d(1) d(2)) + ...`, for `|z|` at most the first of the rising divisors `d`.
fn series(z: f64, divisor: impl Fn(f64) -> f64) -> f64 {
    let (mut terms, mut size) = (0u32, 1.0);
    while size > LAST_TERM {
        terms += 1;
        size *= z.abs() / divisor(terms.into());
    }
    (1..=terms).rev().fold(1.0, |rest, term| 1.0 + z / divisor(term.into()) * rest)
}

/// The weighted mean of `s^power g(s x)`, from the `remainder` of each order at `x`, by the
/// binomial expansion of `(1 - (1 - s))^power`.
fn moment(order: u8, power: u8, remainder: impl Fn(u8) -> f64) -> f64 {
    let (mut sum, mut binomial) = (0.0, 1.0);
    for step in 0..=power {
        sum += binomial * f64::from(order) / f64::from(order + step) * remainder(order + step);
        binomial *= -f64::from(power - step) / f64::from(step + 1);
    }
    sum
}

/// Narrows `x` by lines that are tight at its ends, as a step of Newton's method from each does.
fn preimage_by_lines(function: impl Elementary, mut x: Interval, y: Interval) -> Interval {
    for (side, limits) in [(Side::Below, Interval::at_most(y.high)), (Side::Above, Interval::at_least(y.low))] {
        for at in [x.low, x.high] {
            if let Some(line) = line::near(function, side, x, at) {
                x = x.factor_of(limits - Interval::point(line.offset), Interval::point(line.slope));
            }
        }
    }
    x
}
