//! A problem with what every backend needs to know of it first.

use std::sync::Arc;

use super::Control;
use crate::model::{Problem, Sizes, Smooth, Space, Tape};
use crate::numeric::Interval;

const FEW_VARIABLES: usize = 12;

#[derive(Clone)]
pub(crate) struct Instance<'a> {
    pub problem: &'a Problem,
    /// Bounds that hold every feasible point. Only `box-mccormick` is given infinite ones.
    pub bounds: Vec<Interval>,
    pub sizes: Sizes,
    /// The problem without its removable singularities, if it has any.
    pub smooth: Option<Arc<Smooth>>,
    pub feasibility_tolerance: f64,
    /// The stop signals of the whole command, for loops that are long within one node.
    pub control: Control,
    /// Groups of variables whose common scale some ratio ignores.
    pub cones: Vec<Vec<usize>>,
}

impl<'a> Instance<'a> {
    pub fn new(problem: &'a Problem, bounds: Vec<Interval>, feasibility_tolerance: f64) -> Self {
        let sizes = Sizes::new(problem, &bounds);
        let smooth = problem.smooth(&bounds).map(Arc::new);
        Self { problem, sizes, smooth, bounds, feasibility_tolerance, control: Control::default(), cones: Vec::new() }
    }

    /// Whether its nodes are dear enough that a wider search for points, or a second thread, pays at once.
    pub fn has_many_variables(&self) -> bool {
        self.bounds.len() > FEW_VARIABLES
    }

    /// The problem as it is bounded: without its removable singularities.
    pub fn smooth_problem(&self) -> &Problem {
        self.smooth.as_ref().map_or(self.problem, |smooth| &smooth.problem)
    }

    pub fn tape(&self, space: Space) -> Tape {
        Tape::new(self.smooth_problem(), &self.bounds, space)
    }

    pub fn has_integers(&self) -> bool {
        self.problem.variables.iter().any(|variable| variable.integer)
    }

    /// A lower bound on each objective in minimized form, by interval arithmetic alone.
    pub fn objective_floor(&self) -> Vec<f64> {
        let ranges = self.problem.graph.ranges(&self.bounds);
        let objectives = self.problem.objectives.iter();
        objectives.map(|objective| (ranges[objective.expression.index()] * objective.sense.sign()).low).collect()
    }

    /// The first variable that lacks a bound.
    pub fn open_variable(&self) -> Option<usize> {
        self.bounds.iter().position(|&range| crate::model::is_open(range))
    }
}
