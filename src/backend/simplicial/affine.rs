//! Affine functions on a simplex, each held as its values at the vertices.
//!
//! `N` is at least the number of vertices. The places after the last vertex repeat it.

use crate::numeric::{EPSILON, Interval, Side, TINY, larger, smaller};

/// Larger values are too near overflow to compute with.
const LARGEST: f64 = 1e150;

/// A value for each vertex. Unlike `array::from_fn`, this is always inlined.
#[inline(always)]
pub(super) fn at_each<const N: usize>(value: impl Fn(usize) -> f64) -> [f64; N] {
    let mut values = [0.0; N];
    for (vertex, place) in values.iter_mut().enumerate() {
        *place = value(vertex);
    }
    values
}

/// Like `at_each`, for a value that is dear: the places after the last vertex get a copy.
#[inline(always)]
pub(super) fn at_vertices<const N: usize>(vertices: usize, value: impl Fn(usize) -> f64) -> [f64; N] {
    let mut values = [0.0; N];
    for vertex in 0..N {
        values[vertex] = if vertex < vertices { value(vertex) } else { values[vertices - 1] };
    }
    values
}

/// An affine function that lies below some quantity.
#[derive(Clone, Copy, Debug)]
pub(super) struct Affine<const N: usize> {
    pub at: [f64; N],
    /// Bounds the values and every term that they were summed from, and so scales rounding error.
    pub size: f64,
}

impl<const N: usize> Affine<N> {
    pub const UNKNOWN: Self = Self { at: [f64::NEG_INFINITY; N], size: f64::INFINITY };

    #[inline(always)]
    pub fn constant(value: f64) -> Self {
        Self { at: [value; N], size: value.abs() }
    }

    /// Unknown unless every value is finite.
    #[inline(always)]
    pub fn through(at: [f64; N]) -> Self {
        Self { at, size: at.iter().fold(0.0, |sum, value| sum + value.abs()) }
    }

    /// When this is false, the values mean nothing.
    #[inline(always)]
    pub fn is_known(&self) -> bool {
        self.size < LARGEST
    }

    /// Adds an estimate of `factor` times the enclosed quantity. The sum needs `rounded` at its end.
    #[inline(always)]
    pub fn plus(self, factor: f64, quantity: &Enclosure<N>) -> Self {
        if factor == 0.0 { self } else { self.plus_multiple(factor.abs(), quantity.side(Side::of(factor))) }
    }

    /// Like `plus`, for a positive factor.
    #[inline(always)]
    pub fn plus_multiple(self, factor: f64, other: &Self) -> Self {
        Self { at: at_each(|r| self.at[r] + factor * other.at[r]), size: self.size + factor * other.size }
    }

    /// Lowered by `(roundings + 1) EPSILON size`. A rounding errs by at most `EPSILON/2` of a result that is at most
    /// `size`, so that covers a product and a sum for each one counted, and this subtraction too.
    #[inline(always)]
    pub fn rounded(self, roundings: f64) -> Self {
        let error = (roundings + 1.0) * EPSILON * self.size + TINY;
        Self { at: at_each(|r| self.at[r] - error), size: self.size + error }
    }

    #[inline(always)]
    pub fn least(&self) -> f64 {
        self.at[1..].iter().fold(self.at[0], |least, &value| smaller(least, value))
    }

    #[inline(always)]
    pub fn most(&self) -> f64 {
        self.at[1..].iter().fold(self.at[0], |most, &value| larger(most, value))
    }

    /// The value at the point with these barycentric weights, as a guide and not a bound.
    #[inline(always)]
    pub fn value(&self, weights: &[f64; N]) -> f64 {
        let value = self.at.iter().zip(weights).fold(0.0, |sum, (value, weight)| sum + value * weight);
        if self.is_known() { value } else { f64::NEG_INFINITY }
    }

    /// Whichever estimate is tighter at that point.
    #[inline(always)]
    pub fn or_tighter(self, other: Self, weights: &[f64; N]) -> Self {
        if other.value(weights) > self.value(weights) { other } else { self }
    }
}

/// Estimates from below of a quantity and of its negation.
#[derive(Clone, Copy, Debug)]
pub(super) struct Enclosure<const N: usize>([Affine<N>; 2]);

impl<const N: usize> Enclosure<N> {
    #[inline(always)]
    pub fn new(mut estimate: impl FnMut(Side) -> Affine<N>) -> Self {
        Self([estimate(Side::Below), estimate(Side::Above)])
    }

    #[inline(always)]
    pub fn constant(range: Interval) -> Self {
        Self([Affine::constant(range.low), Affine::constant(-range.high)])
    }

    /// The estimate from below of `side.sign()` times the quantity.
    #[inline(always)]
    pub fn side(&self, side: Side) -> &Affine<N> {
        &self.0[usize::from(side == Side::Above)]
    }

    /// Holds the quantity on the whole simplex.
    #[inline(always)]
    pub fn range(&self) -> Interval {
        let least = |side: &Affine<N>| if side.is_known() { side.least() } else { f64::NEG_INFINITY };
        Interval::new(least(&self.0[0]), -least(&self.0[1]))
    }

    /// Holds the vertex values of the estimate on one side, which must be known.
    #[inline(always)]
    pub fn vertex_range(&self, side: Side) -> Interval {
        let (least, most) = (self.side(side).least(), self.side(side).most());
        if side == Side::Below { Interval::new(least, most) } else { Interval::new(-most, -least) }
    }

    /// Holds the vertex values of both estimates, if both are known.
    #[inline(always)]
    pub fn hull(&self) -> Option<Interval> {
        (self.0[0].is_known() && self.0[1].is_known())
            .then(|| self.vertex_range(Side::Below).hull(self.vertex_range(Side::Above)))
    }

    /// The vertex values of an affine function that is at least the magnitude of a quantity in `range`.
    #[inline(always)]
    pub fn magnitude(&self, range: Interval) -> Option<[f64; N]> {
        let [below, above] = &self.0;
        let toward = |is_reached: bool, negated: f64| if is_reached { -negated } else { 0.0 };
        let value = |r: usize| larger(toward(range.low < 0.0, below.at[r]), toward(range.high > 0.0, above.at[r]));
        (below.is_known() && above.is_known()).then(|| at_each(|r| larger(value(r), 0.0)))
    }

    /// Falls back on `range` where nothing is known.
    #[inline(always)]
    pub fn complete(&mut self, range: Interval) {
        if !(self.0[0].is_known() && self.0[1].is_known()) {
            let known = |side: Side| Some(*self.side(side)).filter(Affine::is_known);
            *self = Self::new(|side| known(side).unwrap_or(*Self::constant(range).side(side)));
        }
    }
}
