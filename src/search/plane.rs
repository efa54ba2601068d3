//! The plane that fits a set of corners in objective space. One weighted sum along its normal bounds them all.

use nalgebra::{DMatrix, DVector};

use crate::numeric::{Interval, larger};

/// Corners that agree in an objective count as spread over this share of its scale.
const LEAST_SPREAD: f64 = 1e-9;

/// Keeps the fit through too few corners regular.
const RIDGE: f64 = 1e-3;

pub(crate) struct FittedPlane {
    /// Not negative, and zero for an objective that some corner leaves unlimited. Times the scales it sums to one.
    pub normal: Vec<f64>,
    /// The box around the corners.
    pub ranges: Vec<Interval>,
}

/// The box around the corners.
fn ranges_of<'a>(corners: impl Iterator<Item = &'a [f64]>, objectives: usize) -> Vec<Interval> {
    let mut ranges = vec![Interval::EMPTY; objectives];
    for corner in corners {
        for (range, &value) in ranges.iter_mut().zip(corner) {
            *range = Interval::new(range.low.min(value), range.high.max(value));
        }
    }
    ranges
}

impl FittedPlane {
    /// By least squares, with each objective measured by the corners' spread in it.
    pub fn new<'a>(corners: impl ExactSizeIterator<Item = &'a [f64]> + Clone, scales: &[f64]) -> Option<Self> {
        let (ranges, count) = (ranges_of(corners.clone(), scales.len()), corners.len());
        let axes: Vec<_> = (0..ranges.len()).filter(|&j| ranges[j].is_bounded()).collect();
        let spread = |j: usize| ranges[j].width().max(LEAST_SPREAD * scales[j]);
        let entries = corners.flat_map(|corner| axes.iter().map(|&j| (corner[j] - ranges[j].low) / spread(j)));
        let mut offsets = DMatrix::from_row_iterator(count, axes.len(), entries);
        offsets.column_iter_mut().for_each(|mut column| column.add_scalar_mut(-column.mean()));
        let ridge = DMatrix::from_diagonal_element(axes.len(), axes.len(), RIDGE * count as f64);
        let fitted = (offsets.tr_mul(&offsets) + ridge).cholesky()?.solve(&DVector::repeat(axes.len(), 1.0));
        let mut normal = vec![0.0; ranges.len()];
        axes.iter().zip(&fitted).for_each(|(&j, entry)| normal[j] = larger(*entry, 0.0) / spread(j));
        let total: f64 = axes.iter().map(|&j| normal[j] * scales[j]).sum();
        normal.iter_mut().for_each(|entry| *entry /= total);
        total.is_normal().then_some(Self { normal, ranges })
    }

    /// How far the box reaches along the normal.
    pub fn size(&self) -> f64 {
        let weighted = self.normal.iter().zip(&self.ranges).filter(|pair| *pair.0 > 0.0);
        weighted.map(|(weight, range)| weight * range.width()).sum()
    }
}
