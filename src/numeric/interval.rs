//! Intervals that round outward.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::rounding::{larger, product_down, quotient_down, smaller, sum_down};

/// The finite reals from `low` to `high`. Arithmetic expects operands that are not empty.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    pub const ENTIRE: Self = Self::new(f64::NEG_INFINITY, f64::INFINITY);
    pub const EMPTY: Self = Self::new(f64::INFINITY, f64::NEG_INFINITY);
    pub const ZERO: Self = Self::point(0.0);
    pub const ONE: Self = Self::point(1.0);

    #[inline(always)]
    pub const fn new(low: f64, high: f64) -> Self {
        Self { low, high }
    }

    #[inline(always)]
    pub const fn point(value: f64) -> Self {
        Self::new(value, value)
    }

    #[inline(always)]
    pub const fn at_least(low: f64) -> Self {
        Self::new(low, f64::INFINITY)
    }

    #[inline(always)]
    pub const fn at_most(high: f64) -> Self {
        Self::new(f64::NEG_INFINITY, high)
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.low > self.high
    }

    #[inline(always)]
    pub fn is_bounded(self) -> bool {
        self.width() < f64::INFINITY
    }

    #[inline(always)]
    pub fn contains(self, value: f64) -> bool {
        self.low <= value && value <= self.high
    }

    #[inline(always)]
    pub fn encloses(self, other: Self) -> bool {
        self.low <= other.low && other.high <= self.high
    }

    /// Rounded to nearest, so a guide and not a bound.
    #[inline(always)]
    pub fn width(self) -> f64 {
        self.high - self.low
    }

    /// The largest absolute value.
    #[inline(always)]
    pub fn magnitude(self) -> f64 {
        larger(-self.low, self.high)
    }

    /// The centre, or the number nearest zero when there is none.
    #[inline(always)]
    pub fn middle(self) -> f64 {
        self.clamp(if self.is_bounded() { 0.5 * self.low + 0.5 * self.high } else { 0.0 })
    }

    /// The nearest number inside; `low` for NaN.
    #[inline(always)]
    pub fn clamp(self, value: f64) -> f64 {
        smaller(larger(value, self.low), self.high)
    }

    /// An end of `other` that is NaN says nothing.
    #[inline(always)]
    pub fn intersect(self, other: Self) -> Self {
        Self::new(larger(other.low, self.low), smaller(other.high, self.high))
    }

    pub fn hull(self, other: Self) -> Self {
        match (self.is_empty(), other.is_empty()) {
            (true, _) => other,
            (_, true) => self,
            _ => Self::new(smaller(self.low, other.low), larger(self.high, other.high)),
        }
    }

    /// The integers inside.
    pub fn integers(self) -> Self {
        Self::new(self.low.ceil(), self.high.floor())
    }

    /// One if it holds nothing negative, else minus one if it holds nothing positive, and else zero.
    pub fn sign(self) -> i8 {
        if self.low >= 0.0 { 1 } else { -i8::from(self.high <= 0.0) }
    }

    /// Wider by `margin` at both ends.
    #[inline(always)]
    pub fn widened(self, margin: f64) -> Self {
        self + Self::new(-margin, margin)
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        Self::new(larger(larger(self.low, -self.high), 0.0), self.magnitude())
    }

    #[inline(always)]
    pub fn square(self) -> Self {
        let size = self.abs();
        Self::new(product_down(size.low, size.low), -product_down(-size.high, size.high))
    }

    pub fn min(self, other: Self) -> Self {
        Self::new(smaller(self.low, other.low), smaller(self.high, other.high))
    }

    pub fn max(self, other: Self) -> Self {
        Self::new(larger(self.low, other.low), larger(self.high, other.high))
    }

    /// The part of `self` that, times some number in `other`, can give a number in `product`.
    #[inline]
    pub fn factor_of(self, product: Self, other: Self) -> Self {
        if !other.contains(0.0) {
            self.intersect(product / other)
        } else if product.contains(0.0) {
            self
        } else {
            let part = |side: Self| {
                let quotient = product / side;
                if quotient.is_empty() { quotient } else { self.intersect(quotient) }
            };
            part(Self::new(other.low, 0.0)).hull(part(Self::new(0.0, other.high)))
        }
    }
}

impl Neg for Interval {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self::new(-self.high, -self.low)
    }
}

impl Add for Interval {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self::new(sum_down(self.low, other.low), -sum_down(-self.high, -other.high))
    }
}

impl Sub for Interval {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Interval {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        let (a, b) = if other.low >= 0.0 {
            (self, other)
        } else if self.low >= 0.0 {
            (other, self)
        } else if other.high <= 0.0 {
            (-self, -other)
        } else if self.high <= 0.0 {
            (-other, -self)
        } else {
            let low = smaller(product_down(self.low, other.high), product_down(self.high, other.low));
            let high = smaller(product_down(-self.low, other.low), product_down(-self.high, other.high));
            return Self::new(low, -high);
        };
        Self::new(
            product_down(a.low, if a.low >= 0.0 { b.low } else { b.high }),
            -product_down(-a.high, if a.high >= 0.0 { b.high } else { b.low }),
        )
    }
}

impl Mul<f64> for Interval {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        let (low, high) = if factor >= 0.0 { (self.low, self.high) } else { (self.high, self.low) };
        if factor.abs() == 1.0 {
            return Self::new(factor * low, factor * high);
        }
        Self::new(product_down(low, factor), -product_down(-high, factor))
    }
}

/// The quotients by every number of the divisor but zero; empty if it has no other.
impl Div for Interval {
    type Output = Self;

    #[inline]
    fn div(self, other: Self) -> Self {
        let (a, b) = if other.low >= 0.0 {
            (self, other)
        } else if other.high <= 0.0 {
            (-self, -other)
        } else {
            return if self == Self::ZERO { self } else { Self::ENTIRE };
        };
        if b.high == 0.0 {
            return Self::EMPTY;
        }
        Self::new(
            quotient_down(a.low, if a.low >= 0.0 { b.high } else { b.low }),
            -quotient_down(-a.high, if a.high >= 0.0 { b.low } else { b.high }),
        )
    }
}
