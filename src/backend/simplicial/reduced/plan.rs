//! What is decided once for a problem: the axes, their simplices, and where a region keeps them.

use std::ops::Range;

use super::super::simplex::MOST_AXES;
use super::factor::Factor;
use super::nonconvexity::Nonconvexity;
use crate::backend::mccormick::Plan;
use crate::model::is_open;
use crate::search::{Instance, Method};

/// Bisection takes many more nodes to shrink one simplex in all the axes than to shrink triangles in pairs of them.
const AXES_PER_FACTOR: usize = 2;

/// A region's detail is that of its program, and then: one at the root and else zero; for each axis, what
/// its width cost the last bound; and each factor's simplex.
pub(in crate::backend::simplicial) struct Reduced {
    pub(super) program: Plan,
    pub(super) nonconvexity: Nonconvexity,
    /// Each with the place of its simplex in the later part of the detail.
    pub(super) factors: Vec<(Factor, Range<usize>)>,
    pub(super) first_detail: Vec<f64>,
    /// Simplices in the variables, which bound the root alone.
    pub in_variables: Option<Box<dyn Method>>,
}

pub(super) const IS_ROOT: usize = 0;

impl Reduced {
    /// `None` if too many quantities enter nonconvexly, or one has no finite range that a region stores.
    pub fn new(instance: &Instance) -> Option<Self> {
        // No split refines the convex parts, so each node must inherit its parent's tangents.
        let program = Plan::large(instance);
        let nonconvexity = Nonconvexity::find(&program.tape, &program.root, &program.curvatures);
        let dimension = Some(nonconvexity.quantities.len()).filter(|&dimension| dimension <= MOST_AXES)?;
        let place = |slot: &usize| program.stored.binary_search(slot).ok().filter(|_| !is_open(program.root[*slot]));
        let places: Vec<_> = nonconvexity.quantities.iter().map(place).collect::<Option<_>>()?;
        let (root, mut first_detail) = (program.root().ranges, vec![0.0; 1 + dimension]);
        first_detail[IS_ROOT] = 1.0;
        let count = dimension.div_ceil(AXES_PER_FACTOR);
        let factor = |index: usize| {
            let factor = Factor::new(index * dimension / count..(index + 1) * dimension / count, &places, &root);
            let start = first_detail.len();
            first_detail.extend(factor.first_simplex(&root));
            (factor, start..first_detail.len())
        };
        let factors = (0..count).map(factor).collect();
        Some(Self { program, nonconvexity, factors, first_detail, in_variables: None })
    }

    pub fn dimension(&self) -> usize {
        self.nonconvexity.quantities.len()
    }

    /// The place of the axes' costs in the later part of the detail.
    pub(super) fn costs(&self) -> Range<usize> {
        1..1 + self.dimension()
    }

    /// Whether the point's slots lie in the region's ranges and simplices, but for their own rounding.
    #[cfg(test)]
    pub fn holds(&self, region: &crate::search::Region, point: &[f64]) -> bool {
        let mut slots: Vec<_> = point.iter().map(|&x| crate::numeric::Interval::point(x)).collect();
        self.program.tape.computed().for_each(|(_, operation)| slots.push(operation.image(&slots)));
        let stored = self.program.stored.iter().zip(&region.ranges);
        let mut ranges: Vec<_> = stored.map(|(&slot, &range)| slots[slot].intersect(range)).collect();
        let own = &region.detail[region.detail.len() - self.first_detail.len()..];
        ranges.iter().all(|range| !range.is_empty())
            && self
                .factors
                .iter()
                .all(|(factor, place)| factor.confine(&mut ranges, &factor.geometry(&own[place.clone()])))
    }
}
