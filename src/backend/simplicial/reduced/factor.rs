//! One simplex of a region's product of simplices: its axes, how it narrows their ranges, and its bisection.

use std::ops::Range;

use super::super::axes::Axes;
use super::super::simplex::{self, Simplex};
use super::half_spaces::Geometry;
use crate::numeric::Interval;
use crate::search::Region;

/// Halving costs a binary digit of each vertex, so a simplex that this many have not split never will be.
const MOST_HALVINGS: usize = 200;

pub(super) struct Factor {
    /// Its axes, by their places among all the quantities.
    pub quantities: Range<usize>,
    /// The same by their places among a region's ranges.
    places: Vec<usize>,
    /// The same, numbered from zero.
    axes: Axes,
}

impl Factor {
    pub fn new(quantities: Range<usize>, places: &[usize], root: &[Interval]) -> Self {
        let places = places[quantities.clone()].to_vec();
        let units = places.iter().map(|&place| 1.0 / root[place].width()).collect();
        Self { quantities, axes: Axes { free: (0..places.len()).collect(), dependent: Vec::new(), units }, places }
    }

    fn own_ranges(&self, ranges: &[Interval]) -> Vec<Interval> {
        self.places.iter().map(|&place| ranges[place]).collect()
    }

    pub fn first_simplex(&self, root: &[Interval]) -> Vec<f64> {
        simplex::around_box(&self.own_ranges(root), &self.axes)
    }

    pub fn geometry(&self, simplex: &[f64]) -> Geometry {
        Geometry::new(&Simplex::new(simplex, &self.axes))
    }

    /// Narrows the axes' ranges to the simplex. Returns false if it misses them.
    pub fn confine(&self, ranges: &mut [Interval], geometry: &Geometry) -> bool {
        geometry.confine(ranges, &self.places)
    }

    /// Halves the longest edge until both halves meet the `ranges`, and drops each half that does not.
    /// Each axis is measured so that its range is as long as the root of its error, which is of second order.
    /// `None` if floating point cannot do that.
    pub fn bisect(&self, simplex: &[f64], ranges: &[Interval], errors: &[f64]) -> Option<[Vec<f64>; 2]> {
        let mut kept = Region { ranges: self.own_ranges(ranges), detail: simplex.to_vec(), ..Region::default() };
        let largest = errors.iter().copied().fold(0.0, f64::max);
        let unit =
            |(axis, error): (usize, &f64)| (error / largest).sqrt() / simplex::width(&kept.ranges, &self.axes, axis);
        let (units, mut steps): (Vec<_>, _) = (errors.iter().enumerate().map(unit).collect(), vec![0.0; errors.len()]);
        let meets = |half: &Region| self.geometry(&half.detail).confine(&mut half.ranges.clone(), &self.axes.free);
        for _ in 0..MOST_HALVINGS {
            let edge = Simplex::new(&kept.detail, &self.axes).longest_edge(&self.axes, &units, &mut steps);
            let other = simplex::bisect(&mut kept, &self.axes, edge)?;
            match (meets(&kept), meets(&other)) {
                (true, false) => {}
                (false, true) => kept = other,
                (true, true) | (false, false) => return Some([kept.detail, other.detail]),
            }
        }
        None
    }
}
