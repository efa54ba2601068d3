//! The estimates of each operation, from those of its operands.

use super::affine::{Affine, Enclosure, at_each};
use crate::model::Sum;
use crate::numeric::{EPSILON, Function, Interval, Plane, Side, TINY, larger, smaller};

/// The error of a function's value, counted in roundings.
const FUNCTION_ERROR: f64 = 24.0;

/// A chord is worth computing once the simplex is this many times as wide as the operand's range.
const OVERHANG: f64 = 1.05;

/// A quantity with what is known of it on a region.
#[derive(Clone, Copy)]
pub(super) struct Operand<'a, const N: usize> {
    pub enclosure: &'a Enclosure<N>,
    pub range: Interval,
    /// Its value at the focus, the point where estimates should be tightest. It lies in the range.
    pub focus: f64,
}

#[inline(always)]
pub(super) fn sum<const N: usize>(sum: &Sum, slots: &[Enclosure<N>]) -> Enclosure<N> {
    let (mut below, mut above) = (Affine::constant(sum.constant.low), Affine::constant(-sum.constant.high));
    for &(factor, slot) in &sum.terms {
        let (size, side) = (factor.abs(), Side::of(factor));
        below = below.plus_multiple(size, slots[slot].side(side));
        above = above.plus_multiple(size, slots[slot].side(Side::of(-factor)));
    }
    let roundings = 0.5 * sum.terms.len() as f64 + 1.0 + sum.uncertainty * (1.01 / EPSILON);
    Enclosure::new(|side| if side == Side::Below { below } else { above }.rounded(roundings))
}

/// A tangent on the convex side, and interpolation at the vertices on the concave side.
#[inline(always)]
pub(super) fn apply<const N: usize>(
    function: Function,
    a: Operand<N>,
    vertices: usize,
    weights: &[f64; N],
) -> Enclosure<N> {
    if function == Function::Power(2.0) {
        return square(a, weights);
    }
    let (below, above) = (a.enclosure.side(Side::Below), a.enclosure.side(Side::Above));
    let hull = Interval::new(smaller(below.least(), -above.most()), larger(below.most(), -above.least()));
    let usable = below.is_known() && above.is_known() && function.domain(hull) == hull;
    let shape = usable.then(|| function.shape(hull));
    Enclosure::new(|side| {
        let line = || match function.line(side, a.range, a.focus) {
            Some(line) => {
                Affine::constant(side.sign() * line.offset).plus(side.sign() * line.slope, a.enclosure).rounded(1.0)
            }
            None => Affine::UNKNOWN,
        };
        if !shape.is_some_and(|shape| shape.has_tangents(Side::of(-side.sign()))) {
            return line();
        }
        let interpolated = interpolate(function, side, a.enclosure, hull, vertices);
        if hull.width() < OVERHANG * a.range.width() && interpolated.is_known() {
            interpolated
        } else {
            interpolated.or_tighter(line(), weights)
        }
    })
}

/// The operand is a mix of numbers that lie between its two estimates at each vertex, and
/// `side.sign() * function` is concave on their `hull`, so it is at least the same mix of values.
#[inline(always)]
fn interpolate<const N: usize>(
    function: Function,
    side: Side,
    operand: &Enclosure<N>,
    hull: Interval,
    vertices: usize,
) -> Affine<N> {
    let direction = function.trend_for_sign(i8::from(hull.low >= 0.0));
    let values = |end: Side| {
        let mut values = [0.0; N];
        for vertex in 0..N {
            values[vertex] = if vertex < vertices {
                side.sign() * function.value(end.sign() * operand.side(end).at[vertex])
            } else {
                values[vertices - 1]
            };
        }
        Affine::through(values)
    };
    let least = match direction {
        0 => {
            let (low, high) = (values(Side::Below), values(Side::Above));
            Affine { at: at_each(|r| smaller(low.at[r], high.at[r])), size: low.size + high.size }
        }
        _ => values(Side::of(side.sign() * f64::from(direction))),
    };
    least.rounded(FUNCTION_ERROR)
}

/// The square, which is the commonest function by far, without the cost of the general case.
#[inline(always)]
fn square<const N: usize>(a: Operand<N>, weights: &[f64; N]) -> Enclosure<N> {
    let (Interval { low, high }, centre) = (a.range, a.focus);
    let tangent = Affine::constant(-centre * centre).plus(2.0 * centre, a.enclosure).rounded(2.0);
    let (below, above) = (a.enclosure.side(Side::Below), a.enclosure.side(Side::Above));
    let interpolated = if below.is_known() && above.is_known() {
        Affine::through(at_each(|r| -smaller(below.at[r], above.at[r]).powi(2))).rounded(1.0)
    } else {
        Affine::UNKNOWN
    };
    let chord = Affine::constant(low * high).plus(-(low + high), a.enclosure).rounded(2.0);
    Enclosure::new(|side| if side == Side::Below { tangent } else { interpolated.or_tighter(chord, weights) })
}

/// The better of two planes on `side` at the focus. For a ratio between `beta` and `gamma` whose
/// denominator lies between `L` and `U`, those below are `beta + (a - beta b) / U` and
/// `gamma + (a - gamma b) / L`.
#[inline(always)]
pub(super) fn planar<const N: usize>(
    planes: [Option<Plane>; 2],
    side: Side,
    a: Operand<N>,
    b: Operand<N>,
) -> Affine<N> {
    let sign = side.sign();
    let Some(plane) = Plane::tighter(planes, side, a.focus, b.focus) else { return Affine::UNKNOWN };
    Affine::constant(sign * plane.offset)
        .plus(sign * plane.first, a.enclosure)
        .plus(sign * plane.second, b.enclosure)
        .rounded(2.0)
}

/// The paper's beta, the least value of the ratio at a vertex, and its counterpart above. They
/// hold because `a - beta * b` has an affine estimate that is nowhere negative.
#[inline(always)]
pub(super) fn ratio_range<const N: usize>(a: Operand<N>, b: Operand<N>) -> Interval {
    let sign = if b.range.low >= 0.0 { 1.0 } else { -1.0 };
    if sign * b.range.low < 0.0 || sign * b.range.high < 0.0 {
        return Interval::ENTIRE;
    }
    let least = |side: Side| {
        let numerator = a.enclosure.side(Side::of(sign * side.sign()));
        // A positive ratio is least where the denominator is largest.
        let end = if numerator.least() >= 0.0 { -1.0 } else { 1.0 };
        let denominator = b.enclosure.side(Side::of(sign * end));
        let positive = denominator.at.iter().all(|value| end * value > TINY);
        if !(positive && numerator.is_known() && denominator.is_known()) {
            return f64::NEG_INFINITY;
        }
        let beta = Affine::<N> { at: at_each(|r| numerator.at[r] / (end * denominator.at[r])), size: 0.0 }.least();
        beta - (2.0 * EPSILON * beta.abs() + TINY)
    };
    Interval::new(least(Side::Below), -least(Side::Above))
}
