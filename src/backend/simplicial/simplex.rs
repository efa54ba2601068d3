//! A simplex as a region keeps it, and its bisection.
//!
//! A vertex is `corner + edge * position` along each axis. Positions start as zeros and ones and
//! are only ever averaged exactly, so two halves cover their parent with no crack between them.

use super::affine::{Affine, Enclosure, at_each};
use super::axes::Axes;
use crate::model::{MODERATE, Slot};
use crate::numeric::{EPSILON, Interval};
use crate::search::Region;

/// With this many axes, the vertices of one simplex take half a megabyte.
pub(super) const MOST_AXES: usize = 255;

/// Positions run short of digits once a region is this small beside the first edges.
const COARSE: f64 = 1e-7;

/// Around zero, where doubles never run out, bisection ends at this share of a variable's first width.
const LEAST_EXTENT: f64 = 1e-40;

/// Covers the rounding of a sum of widths, which is under `EPSILON` of it for each of at most 255 axes.
const REACH_MARGIN: f64 = 1.0 + 1e-12;

/// No weight of a focus is less, so that of two estimates that tie there, the better elsewhere wins.
const LEAST_WEIGHT: f64 = 1e-3;

/// Away from zero, bisection ends at this share of the variable's size, where the vertices' own rounding is as large.
const FINEST: f64 = 4.0 * EPSILON;

/// Two different vertices.
#[derive(Clone, Copy, Debug)]
pub(super) struct Edge(pub usize, pub usize);

/// The numbers of a simplex: the corner, the edges, and each axis's positions.
pub(super) struct Simplex<'a> {
    detail: &'a [f64],
    pub dimension: usize,
}

/// The simplex with a vertex at the corner and one along each axis from it.
pub(super) fn with_corner(corner: impl Iterator<Item = f64>, edges: Vec<f64>) -> Vec<f64> {
    let dimension = edges.len();
    let positions = (0..dimension).flat_map(|axis| (0..=dimension).map(move |vertex| f64::from(vertex == axis + 1)));
    corner.chain(edges).chain(positions).collect()
}

impl<'a> Simplex<'a> {
    pub fn new(detail: &'a [f64], axes: &Axes) -> Self {
        Self { detail, dimension: axes.free.len() }
    }

    fn edge(&self, axis: usize) -> f64 {
        self.detail[self.dimension + axis]
    }

    fn first_position(&self, axis: usize) -> usize {
        2 * self.dimension + axis * (self.dimension + 1)
    }

    fn positions(&self, axis: usize) -> &'a [f64] {
        &self.detail[self.first_position(axis)..][..=self.dimension]
    }

    pub fn extent(&self, axis: usize) -> f64 {
        let ends = self.positions(axis).iter().fold(Interval::EMPTY, |ends, &at| ends.hull(Interval::point(at)));
        self.edge(axis) * ends.width()
    }

    /// How far one vertex lies beyond another along an axis.
    pub fn step(&self, axis: usize, one: usize, other: usize) -> f64 {
        let positions = self.positions(axis);
        self.edge(axis) * (positions[one] - positions[other])
    }

    /// Holds each vertex's coordinate along an axis.
    pub fn enclosed_coordinates(&self, axis: usize) -> impl Iterator<Item = Interval> {
        let (corner, edge) = (Interval::point(self.detail[axis]), Interval::point(self.edge(axis)));
        self.positions(axis).iter().map(move |&position| corner + edge * position)
    }

    /// The vertices' coordinates along an axis, which are exact at the corner.
    #[inline]
    pub fn coordinates<const N: usize>(&self, axis: usize) -> Enclosure<N> {
        let (corner, edge, positions) = (self.detail[axis], self.edge(axis), self.positions(axis));
        let steps: [f64; N] = at_each(|vertex| edge * positions[vertex.min(self.dimension)]);
        // The product and the sum each err by at most EPSILON/2 of their result, and so does subtracting this.
        let errors: [f64; N] =
            at_each(|r| if steps[r] == 0.0 { 0.0 } else { 2.0 * EPSILON * (steps[r] + (corner + steps[r]).abs()) });
        Enclosure::new(|side| Affine::through(at_each(|r| side.sign() * (corner + steps[r]) - errors[r])))
    }

    /// Roughly, the barycentric weights of the point of the simplex that is nearest `point`.
    pub fn weights<const N: usize>(&self, axes: &Axes, point: &[f64], matrix: &mut Vec<[f64; N]>) -> [f64; N] {
        // Each row has the point's offset from the first vertex, and then the other vertices'.
        let dimension = self.dimension.min(N - 1);
        matrix.clear();
        matrix.extend(axes.free.iter().enumerate().map(|(axis, &variable)| {
            let (positions, target) = (self.positions(axis), (point[variable] - self.detail[axis]) / self.edge(axis));
            at_each(|r| if r == 0 { target - positions[0] } else { positions[r.min(dimension)] - positions[0] })
        }));
        for step in 0..dimension {
            let size = |row: &usize| matrix[*row][step + 1].abs();
            let largest = (step..dimension).max_by(|a, b| size(a).total_cmp(&size(b))).unwrap_or(step);
            matrix.swap(step, largest);
            let inverse = 1.0 / matrix[step][step + 1];
            let pivot: [f64; N] = at_each(|r| matrix[step][r] * inverse);
            matrix.iter_mut().for_each(|row| *row = at_each(|r| row[r] - row[step + 1] * pivot[r]));
            matrix[step] = pivot;
        }
        let first = 1.0 - matrix.iter().map(|row| row[0]).sum::<f64>();
        let weight = |r: usize| Interval::new(LEAST_WEIGHT, 1.0).clamp(if r == 0 { first } else { matrix[r - 1][0] });
        at_each(|r| if r <= dimension { weight(r) } else { 0.0 })
    }

    /// The ends of the longest edge, by the `units` of the variables. `steps` is working memory
    /// with a place for each.
    pub fn longest_edge(&self, axes: &Axes, units: &[f64], steps: &mut [f64]) -> Edge {
        let (mut ends, mut longest) = (Edge(1, 0), 0.0);
        for (one, other) in (1..=self.dimension).flat_map(|one| (0..one).map(move |other| (one, other))) {
            let mut length = 0.0;
            for (axis, &variable) in axes.free.iter().enumerate() {
                steps[variable] = self.step(axis, one, other);
                length += (steps[variable] * units[variable]).powi(2);
            }
            for (variable, sum) in &axes.dependent {
                let step: f64 = sum.terms.iter().map(|&(factor, free)| factor * steps[free]).sum();
                length += (step * units[*variable]).powi(2);
            }
            if length > longest {
                (ends, longest) = (Edge(one, other), length);
            }
        }
        ends
    }
}

/// Halves an edge, or returns `None` if floating point cannot.
pub(super) fn bisect(region: &mut Region, axes: &Axes, Edge(one, other): Edge) -> Option<Region> {
    let simplex = Simplex::new(&region.detail, axes);
    if axes
        .free
        .iter()
        .enumerate()
        .all(|(axis, &variable)| simplex.extent(axis) <= resolution(&region.ranges, axes, variable))
    {
        return None;
    }
    restart_if_coarse(region, axes);
    let simplex = Simplex::new(&region.detail, axes);
    let (start, stride) = (simplex.first_position(0), axes.free.len() + 1);
    let is_exact = |axis: usize| {
        let (a, b) = (simplex.positions(axis)[one], simplex.positions(axis)[other]);
        (a + b) - a == b && (a + b) - b == a && (a + b == 0.0 || a + b > MODERATE.start)
    };
    if !(0..axes.free.len()).all(is_exact) {
        return None;
    }
    let mut half = region.clone();
    for place in (0..axes.free.len()).map(|axis| start + axis * stride) {
        let middle = 0.5 * (region.detail[place + one] + region.detail[place + other]);
        (region.detail[place + one], half.detail[place + other]) = (middle, middle);
    }
    Some(half)
}

/// The least extent along a variable that is worth telling from none.
fn resolution(ranges: &[Interval], axes: &Axes, variable: Slot) -> f64 {
    FINEST * ranges[variable].magnitude() + LEAST_EXTENT / axes.units[variable]
}

/// The width of a variable's range, which is never zero.
pub(super) fn width(ranges: &[Interval], axes: &Axes, variable: Slot) -> f64 {
    ranges[variable].width().max(resolution(ranges, axes, variable))
}

/// The edges of the simplex that has the box's lowest corner and holds its highest, in the axes' units.
fn edges_around_box(ranges: &[Interval], axes: &Axes) -> impl Iterator<Item = f64> {
    let reach: f64 = axes.free.iter().map(|&variable| width(ranges, axes, variable) * axes.units[variable]).sum();
    axes.free.iter().map(move |&variable| reach * REACH_MARGIN / axes.units[variable])
}

pub(super) fn around_box(ranges: &[Interval], axes: &Axes) -> Vec<f64> {
    with_corner(axes.free.iter().map(|&variable| ranges[variable].low), edges_around_box(ranges, axes).collect())
}

/// Replaces the simplex by one around the region's box, if that gains many digits.
fn restart_if_coarse(region: &mut Region, axes: &Axes) {
    let simplex = Simplex::new(&region.detail, axes);
    if edges_around_box(&region.ranges, axes).enumerate().all(|(axis, edge)| edge < COARSE * simplex.edge(axis)) {
        region.detail = around_box(&region.ranges, axes);
    }
}
