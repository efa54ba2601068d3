//! Estimates of expressions that are convex or concave as wholes: norms, squares over a concave
//! function, log-sum-exp and geometric means.
//!
//! An operand's estimates are mixes of their vertex values, all with the same barycentric weights.
//! Each atom is monotone in its operands or in their magnitudes, so by Jensen's inequality the same
//! mix of its own values there bounds it. That needs no trust in the operands' curvature.

use super::affine::{Affine, Enclosure, at_vertices};
use crate::model::{Atom, MODERATE, Slot, Terms};
use crate::numeric::{EPSILON, Function, Interval, Side, larger, smaller};

/// Covers the rounding of `q max(G)` in a geometric mean, with much to spare.
const OVERHANG_MARGIN: f64 = 1.001;

/// What the pass over the tape has found so far.
#[derive(Clone, Copy)]
pub(super) struct Known<'a, const N: usize> {
    pub enclosures: &'a [Enclosure<N>],
    pub ranges: &'a [Interval],
    pub vertices: usize,
}

/// The atom's tangent where the slots have the values `focus`. `slopes` is working memory.
pub(super) fn tangent<const N: usize>(
    atom: &Atom,
    slot: Slot,
    known: Known<N>,
    focus: &[f64],
    slopes: &mut Vec<(f64, Slot)>,
) -> Affine<N> {
    let Some(offset) = atom.tangent(slot, focus, known.ranges, slopes) else { return Affine::UNKNOWN };
    let sign = atom.side().sign();
    let add = |sum: Affine<N>, &(slope, operand): &(f64, Slot)| sum.plus(sign * slope, &known.enclosures[operand]);
    slopes.iter().fold(Affine::constant(sign * offset), add).rounded(slopes.len() as f64)
}

/// The estimate through the atom's vertex values, on the side opposite its tangents.
pub(super) fn interpolant<const N: usize>(atom: &Atom, known: Known<N>) -> Affine<N> {
    let estimate = |slot: Slot, side: Side| Some(known.enclosures[slot].side(side)).filter(|one| one.is_known());
    let magnitude = |slot: Slot| known.enclosures[slot].magnitude(known.ranges[slot]);
    // The estimate from above, given a sum at each vertex and the rest of the atom.
    let above = |sums: Option<[f64; N]>, outer: &dyn Fn(Interval, usize) -> Interval| {
        let sums = sums?;
        Some(Affine::through(at_vertices(known.vertices, |r| -outer(Interval::point(sums[r]), r).high)))
    };
    let found = match atom {
        Atom::Norm(terms) => {
            above(greatest_sums(terms, known, Interval::square, magnitude), &|sum, _| Function::Power(0.5).image(sum))
        }
        Atom::SquaresOver(terms, below) => {
            estimate(*below, Side::Below).filter(|least| least.least() > 0.0).and_then(|least| {
                above(greatest_sums(terms, known, Interval::square, magnitude), &|sum, r| {
                    sum / Interval::point(least.at[r])
                })
            })
        }
        Atom::LogSumExp(terms) => {
            let greatest = |slot: Slot| estimate(slot, Side::Above).map(|negated| negated.at.map(|value| -value));
            above(greatest_sums(terms, known, |x| Function::Exp.image(x), greatest), &|sum, _| Function::Log.image(sum))
        }
        Atom::GeometricMean(factor, powers) => {
            let bases = powers.iter().map(|&(exponent, base)| (exponent, known.enclosures[base].side(Side::Below)));
            Some(Affine::constant(0.0).plus_multiple(factor.low, &geometric_mean(bases, known.vertices)).rounded(1.0))
        }
    };
    found.unwrap_or(Affine::UNKNOWN)
}

/// At each vertex, at least the sum when its operands have the `greatest` values. A negative rest counts
/// as zero, which keeps the atom convex.
fn greatest_sums<const N: usize>(
    sum: &Terms,
    known: Known<N>,
    function: impl Fn(Interval) -> Interval,
    greatest: impl Fn(Slot) -> Option<[f64; N]>,
) -> Option<[f64; N]> {
    let mut sums = [larger(sum.rest(known.ranges).high, 0.0); N];
    for term in &sum.terms {
        let operand = greatest(term.operand)?;
        let add = |r: usize| (Interval::point(sums[r]) + term.factor * function(Interval::point(operand[r]))).high;
        sums = at_vertices(known.vertices, add);
    }
    sums.iter().all(|sum| sum.is_finite()).then_some(sums)
}

/// An estimate from below of `G = prod(b^e)`, given each exponent and an estimate of its base `b >= 0`.
///
/// A base's estimate may fall to `-d` at some vertices, if only by rounding. With `m` its least value at the
/// others and `q` the largest `d/m`, a weight `w` on those vertices leaves each base at least `1 - q w/(1 - w)`
/// times the others' share. So `G` loses at most `q w max(G)`, and those vertices get the value `-q max(G)`.
pub(super) fn geometric_mean<'a, const N: usize>(
    bases: impl Iterator<Item = (f64, &'a Affine<N>)> + Clone,
    vertices: usize,
) -> Affine<N> {
    if !bases.clone().all(|base| base.1.is_known()) {
        return Affine::UNKNOWN;
    }
    // Nearer zero, the mean could underflow and `max(G)` be understated.
    let is_positive = |r: usize| bases.clone().all(|base| base.1.at[r] > MODERATE.start);
    let mean = |r: usize| {
        let power = |(exponent, base): (f64, &Affine<N>)| Function::Power(exponent).image(Interval::point(base.at[r]));
        if is_positive(r) {
            bases.clone().map(power).fold(Interval::ONE, |product, one| product * one).low
        } else {
            0.0
        }
    };
    let means = Affine::<N>::through(at_vertices(vertices, mean));
    let overhang = |(_, base): (f64, &Affine<N>)| {
        let least = (0..vertices).filter(|&r| is_positive(r)).map(|r| base.at[r]).fold(f64::INFINITY, smaller);
        -base.least() / least
    };
    let outside = -bases.clone().map(overhang).fold(0.0, larger) * (OVERHANG_MARGIN * means.most());
    let values = at_vertices(vertices, |r| if is_positive(r) { means.at[r] } else { outside });
    // Exponents that sum to `1 + x` bend the mean by at most `x max(G)`, by Bernoulli's inequality.
    Affine::through(values).rounded(Atom::EXCESS_EXPONENT / EPSILON)
}
