//! Directed rounding, without touching the processor's rounding mode.
//!
//! Exact results stay exact where that is cheap to tell. It matters at poles: on `[1, 2]` the
//! denominator `x^2 - 1` must start at zero, not just below it.

/// Twice the relative error of one rounded operation.
pub(crate) const EPSILON: f64 = f64::EPSILON;

/// Covers underflow, and is large enough to keep slow subnormal numbers out of later work.
pub(crate) const TINY: f64 = 1e-280;

/// Numbers between these can be multiplied in pairs without overflow or underflow. An estimate that
/// needs others is of no use, and a divisor that is kept above the least is safe.
pub(crate) const GREATEST_FACTOR: f64 = 1e100;
pub(crate) const LEAST_FACTOR: f64 = 1e-100;

/// The same for their products.
pub(crate) const GREATEST_PRODUCT: f64 = 1e200;
pub(crate) const LEAST_PRODUCT: f64 = 1e-200;

/// A range that is narrower than this share of its ends holds too few numbers to be split.
pub(crate) const NARROWEST: f64 = 1e-15;

/// `f64::min` without its cost for NaN: it returns `b` unless `a` is less.
#[inline(always)]
pub(crate) fn smaller(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// `f64::max` without its cost for NaN: it returns `b` unless `a` is greater.
#[inline(always)]
pub(crate) fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// At most any number that rounds to `x`, underflow aside.
#[inline(always)]
pub(crate) fn down(x: f64) -> f64 {
    smaller(f64::MAX, smaller(x * (1.0 - EPSILON), x * (1.0 + EPSILON)))
}

/// At least any number that rounds to `x`, underflow aside.
#[inline(always)]
pub(crate) fn up(x: f64) -> f64 {
    -down(-x)
}

/// Whether both have at most 26 significant bits, so that their product has no rounding error.
#[inline(always)]
fn short(a: f64, b: f64) -> bool {
    (a.to_bits() | b.to_bits()) & ((1 << 27) - 1) == 0
}

#[inline(always)]
pub(super) fn sum_down(a: f64, b: f64) -> f64 {
    let sum = a + b;
    let part = sum - a;
    let error = (a - (sum - part)) + (b - part);
    if error >= 0.0 { sum } else { down(sum) }
}

/// Zero times infinity is zero here, because an infinite end stands for a finite number.
#[inline(always)]
pub(super) fn product_down(a: f64, b: f64) -> f64 {
    let product = a * b;
    if product.abs() > TINY {
        if short(a, b) { smaller(product, f64::MAX) } else { down(product) }
    } else if a == 0.0 || b == 0.0 || (a > 0.0) == (b > 0.0) {
        0.0
    } else {
        -2.0 * TINY
    }
}

/// `a / b` for `b >= 0`, where a zero `b` stands for a small positive number.
#[inline(always)]
pub(super) fn quotient_down(a: f64, b: f64) -> f64 {
    let quotient = a / b.abs();
    if quotient.abs() > TINY {
        if short(quotient, b) && quotient * b == a && a.is_normal() { quotient } else { down(quotient) }
    } else if a >= 0.0 {
        0.0
    } else {
        -2.0 * TINY
    }
}

#[inline(always)]
pub(super) fn root_down(x: f64) -> f64 {
    let root = x.sqrt();
    if short(root, root) && root * root == x && x.is_normal() { root } else { down(root) }
}

#[inline(always)]
pub(super) fn root_up(x: f64) -> f64 {
    let root = x.sqrt();
    if short(root, root) && root * root == x && x.is_normal() { root } else { up(root) }
}
