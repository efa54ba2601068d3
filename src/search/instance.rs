//! A problem with what every backend needs to know of it first.

use crate::model::{Problem, Sizes};
use crate::numeric::Interval;

pub(crate) struct Instance<'a> {
    pub problem: &'a Problem,
    /// Finite bounds that hold every feasible point.
    pub bounds: Vec<Interval>,
    pub sizes: Sizes,
    pub feasibility_tolerance: f64,
}

impl<'a> Instance<'a> {
    pub fn new(problem: &'a Problem, bounds: Vec<Interval>, feasibility_tolerance: f64) -> Self {
        Self { problem, sizes: Sizes::new(problem, &bounds), bounds, feasibility_tolerance }
    }
}
