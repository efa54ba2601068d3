//! Problems derived from a problem, over the same variables.

use super::{Constraint, Graph, NodeId, Objective, Problem, Sense, Variable};
use crate::numeric::Interval;

impl Problem {
    /// The same variables under other objectives and constraints, which are nodes of `graph`.
    pub fn restated(&self, graph: &Graph, objectives: Vec<Objective>, constraints: Vec<Constraint>) -> Self {
        Self::new(graph, self.variables.clone(), objectives, constraints)
    }
}

impl Objective {
    /// An objective for an auxiliary problem.
    pub fn unnamed(sense: Sense, expression: NodeId) -> Self {
        Self { name: String::new(), sense, unit: None, expression }
    }
}

impl Variable {
    /// A continuous variable for an auxiliary problem.
    pub fn unnamed(range: Interval) -> Self {
        Self { name: String::new(), low: range.low, high: range.high, integer: false }
    }
}
