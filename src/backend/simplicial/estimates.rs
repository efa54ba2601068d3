//! The estimates of each operation, from those of its operands.

use super::affine::{Affine, Enclosure, at_each, at_vertices};
use super::atoms;
use crate::model::{ROUNDING_MARGIN, Sum};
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

/// How to choose between an estimate through the vertex values and one from the operands' ranges.
#[derive(Clone, Copy)]
pub(super) enum Preference<const N: usize> {
    /// The paper's choice.
    Vertices,
    /// Whichever is tighter at the point with these barycentric weights.
    TightAt([f64; N]),
}

impl<const N: usize> Preference<N> {
    #[inline(always)]
    pub fn choose(&self, by_vertices: Affine<N>, by_ranges: impl FnOnce() -> Affine<N>) -> Affine<N> {
        match self {
            Self::Vertices if by_vertices.is_known() => by_vertices,
            Self::Vertices => by_ranges(),
            Self::TightAt(weights) => by_vertices.or_tighter(by_ranges(), weights),
        }
    }
}

#[inline(always)]
pub(super) fn sum<const N: usize>(sum: &Sum, slots: &[Enclosure<N>]) -> Enclosure<N> {
    let (mut below, mut above) = (Affine::constant(sum.constant.low), Affine::constant(-sum.constant.high));
    for &(factor, slot) in &sum.terms {
        let (size, side) = (factor.abs(), Side::of(factor));
        below = below.plus_multiple(size, slots[slot].side(side));
        above = above.plus_multiple(size, slots[slot].side(Side::of(-factor)));
    }
    // The products together err by at most EPSILON/2 of the size, and so does each addition.
    let roundings = 0.5 * sum.terms.len() as f64 + 1.0 + sum.uncertainty * (ROUNDING_MARGIN / EPSILON);
    Enclosure::new(|side| if side == Side::Below { below } else { above }.rounded(roundings))
}

/// A tangent on the convex side, and interpolation at the vertices on the concave side.
#[inline(always)]
pub(super) fn apply<const N: usize>(
    function: Function,
    mut a: Operand<N>,
    vertices: usize,
    preference: &Preference<N>,
) -> Enclosure<N> {
    if function == Function::Power(2.0) {
        return square(a, preference);
    }
    let hull = a.enclosure.hull();
    let is_reciprocal = matches!(function, Function::Power(exponent) if exponent < 0.0) && a.range.low > 0.0;
    if let (Preference::Vertices, Some(hull), true) = (preference, hull, is_reciprocal) {
        // The paper's plane for a ratio with a constant numerator is the tangent where the denominator is largest.
        a.focus = larger(hull.high, a.range.high);
        a.range.high = a.focus;
    }
    Enclosure::new(|side| {
        let line = || match function.line(side, a.range, a.focus) {
            Some(line) => {
                Affine::constant(side.sign() * line.offset).plus(side.sign() * line.slope, a.enclosure).rounded(1.0)
            }
            None => Affine::UNKNOWN,
        };
        let Some((hull, interpolated)) =
            hull.and_then(|hull| Some((hull, interpolate(function, side, a, hull, vertices)?)))
        else {
            return line();
        };
        if hull.width() < OVERHANG * a.range.width() && interpolated.is_known() {
            interpolated
        } else {
            preference.choose(interpolated, line)
        }
    })
}

/// `None` unless `h = side.sign() * function` is concave where the operand and its estimates lie.
///
/// The operand is at least the mix `l` of its lower estimate's vertex values, so a rising `h` is at least
/// `h(l)`, and that is at least the same mix of `h` at those values. A falling `h` takes the upper estimate.
/// Any other takes the less of both at each vertex, since the operand is a mix of all those values.
#[inline(always)]
fn interpolate<const N: usize>(
    function: Function,
    side: Side,
    a: Operand<N>,
    hull: Interval,
    vertices: usize,
) -> Option<Affine<N>> {
    let is_concave = |x: Interval| function.domain(x) == x && function.shape(x).has_tangents(side.opposite());
    let values = |end: Side| {
        let estimate = a.enclosure.side(end);
        Affine::through(at_vertices(vertices, |r| side.sign() * function.value(end.sign() * estimate.at[r])))
    };
    let trend = function.trend_for_sign(i8::from(a.range.low >= 0.0));
    if trend != 0 {
        let end = Side::of(side.sign() * f64::from(trend));
        let reached = a.range.hull(a.enclosure.vertex_range(end));
        if function.trend_for_sign(i8::from(reached.low >= 0.0)) == trend && is_concave(reached) {
            return Some(values(end).rounded(FUNCTION_ERROR));
        }
    }
    match function {
        Function::Power(exponent) if side == Side::Below && 0.0 < exponent && exponent < 1.0 => {
            Some(atoms::geometric_mean([(exponent, a.enclosure.side(side))].into_iter(), vertices))
        }
        _ => is_concave(hull).then(|| minimum(&values(Side::Below), &values(Side::Above)).rounded(FUNCTION_ERROR)),
    }
}

/// The square, which is the commonest function by far, without the cost of the general case.
#[inline(always)]
fn square<const N: usize>(a: Operand<N>, preference: &Preference<N>) -> Enclosure<N> {
    let (Interval { low, high }, centre) = (a.range, a.focus);
    let tangent = Affine::constant(-centre * centre).plus(2.0 * centre, a.enclosure).rounded(2.0);
    let interpolated = match a.enclosure.magnitude(a.range) {
        Some(magnitude) => Affine::through(at_each(|r| -magnitude[r] * magnitude[r])).rounded(1.0),
        None => Affine::UNKNOWN,
    };
    let chord = || Affine::constant(low * high).plus(-(low + high), a.enclosure).rounded(2.0);
    Enclosure::new(|side| if side == Side::Below { tangent } else { preference.choose(interpolated, chord) })
}

/// The less of two estimates at each vertex, which lies below the minimum of their quantities.
#[inline(always)]
pub(super) fn minimum<const N: usize>(a: &Affine<N>, b: &Affine<N>) -> Affine<N> {
    Affine { at: at_each(|r| smaller(a.at[r], b.at[r])), size: a.size + b.size }
}

/// The ratio's estimates, and its range within the `known` one.
#[inline(always)]
pub(super) fn quotient<const N: usize>(
    a: Operand<N>,
    b: Operand<N>,
    known: Interval,
    preference: &Preference<N>,
) -> (Enclosure<N>, Interval) {
    let range = known.intersect(ratio_range(a, b));
    let enclosure = Enclosure::new(|side| {
        let by_ranges = || planar(Plane::quotient(side, a.range, b.range, range), side, a, b);
        let (Preference::Vertices, Some(hull)) = (preference, b.enclosure.hull()) else { return by_ranges() };
        // With the paper's U, the largest denominator at a vertex, a larger beta than its own only raises the plane.
        let below = match b.range {
            Interval { low, high } if low >= 0.0 => Interval::new(low, larger(hull.high, high)),
            Interval { low, high } => Interval::new(smaller(hull.low, low), high),
        };
        let [plane, _] = Plane::quotient(side, a.range, below, range);
        preference.choose(planar([plane, None], side, a, b), by_ranges)
    });
    (enclosure, range)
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
fn ratio_range<const N: usize>(a: Operand<N>, b: Operand<N>) -> Interval {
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
