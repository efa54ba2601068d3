//! A simplex as rows of a linear program: its facets, and the interpolants of concave functions on it.
//!
//! Slopes come from an inverse in plain floating point. Any slopes give a true row, because its
//! constant is then taken from the vertices, in interval arithmetic.

use nalgebra::DMatrix;

use super::super::simplex::Simplex;
use crate::model::{MODERATE, Slot, Sum};
use crate::numeric::{Function, Interval, Side};

pub(super) struct Geometry {
    /// For each axis, the vertices' coordinates.
    coordinates: Vec<Vec<Interval>>,
    /// A row for each vertex, with the slope of its barycentric weight along each axis.
    weight_slopes: DMatrix<f64>,
}

impl Geometry {
    pub fn new(simplex: &Simplex) -> Self {
        let dimension = simplex.dimension;
        let coordinates = (0..dimension).map(|axis| simplex.enclosed_coordinates(axis).collect()).collect();
        // Each axis is measured in its extent, since a thin simplex would else look singular.
        let extents: Vec<_> = (0..dimension).map(|axis| simplex.extent(axis)).collect();
        let edges = DMatrix::from_fn(dimension, dimension, |axis, r| simplex.step(axis, r + 1, 0) / extents[axis]);
        let inverse = edges.try_inverse().filter(|inverse| inverse.iter().all(|entry| entry.is_finite()));
        let weight_slopes = DMatrix::from_fn(dimension + 1, dimension, |vertex, axis| match (&inverse, vertex) {
            (None, _) => 0.0,
            (Some(inverse), 0) => -inverse.column(axis).sum() / extents[axis],
            (Some(inverse), _) => inverse[(vertex - 1, axis)] / extents[axis],
        });
        Self { coordinates, weight_slopes }
    }

    /// Holds the axis's coordinate on the simplex.
    fn range(&self, axis: usize) -> Interval {
        self.coordinates[axis].iter().fold(Interval::EMPTY, |range, &at| range.hull(at))
    }

    /// Narrows the axes' ranges, which are at these `places`, to the simplex. Returns false if it misses them.
    pub fn confine(&self, ranges: &mut [Interval], places: &[usize]) -> bool {
        let narrow = |ranges: &mut [Interval], place: usize, limits: Interval| {
            ranges[place] = ranges[place].intersect(limits);
            !ranges[place].is_empty()
        };
        places.iter().enumerate().all(|(axis, &place)| narrow(ranges, place, self.range(axis)))
            && self.facets(places).all(|facet| facet.narrow_terms(Interval::at_most(0.0), ranges, narrow))
    }

    /// For each vertex, the row which says that its weight is not negative. `names` are the axes' slots.
    pub fn facets(&self, names: &[Slot]) -> impl Iterator<Item = Sum> {
        self.weight_slopes
            .row_iter()
            .map(|slopes| self.below(slopes.iter().map(|slope| -slope), names, |_| Interval::ZERO))
    }

    /// The row which says that `slot`, a function of one axis, lies beyond its interpolant on `side`.
    /// `None` unless the function bends away from that side on the whole simplex.
    pub fn interpolant(&self, slot: Slot, function: Function, axis: usize, side: Side, names: &[Slot]) -> Option<Sum> {
        let range = self.range(axis);
        (function.domain(range) == range && function.shape(range).has_tangents(side.opposite())).then_some(())?;
        let values: Vec<_> = self.coordinates[axis].iter().map(|&at| function.image(at) * side.sign()).collect();
        values.iter().all(|value| !value.is_empty() && value.magnitude() < MODERATE.end).then_some(())?;
        let rises = || values.iter().map(|value| value.middle() - values[0].middle());
        let slopes = self.weight_slopes.column_iter().map(|along| along.iter().zip(rises()).map(|(a, b)| a * b).sum());
        let mut row = self.below(slopes, names, |vertex| values[vertex]);
        row.terms.push((-side.sign(), slot));
        Some(row)
    }

    /// An affine function with these slopes that is at most `value` at each vertex. On the simplex, it is then
    /// at most any concave function with those values.
    fn below(&self, slopes: impl Iterator<Item = f64>, names: &[Slot], value: impl Fn(usize) -> Interval) -> Sum {
        // Coordinates are moderate too, so no product overflows.
        let slopes: Vec<_> =
            slopes.enumerate().filter(|slope| slope.1 != 0.0 && slope.1.abs() < MODERATE.end).collect();
        let clearance = |vertex: usize| {
            slopes.iter().fold(value(vertex), |left, &(axis, slope)| left - self.coordinates[axis][vertex] * slope).low
        };
        let constant = (0..self.weight_slopes.nrows()).map(clearance).fold(f64::INFINITY, f64::min);
        let terms = slopes.iter().map(|&(axis, slope)| (slope, names[axis])).collect();
        Sum { terms, constant: Interval::point(constant), uncertainty: 0.0 }
    }
}
