//! A problem: variables, objectives and constraints over one expression graph.

use serde::{Deserialize, Serialize};

use super::{Graph, NodeId};
use crate::numeric::Interval;

/// Which way an objective improves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Sense {
    /// Less is better.
    Minimize,
    /// More is better.
    Maximize,
}

impl Sense {
    /// The factor that turns the objective into its minimized form, and back.
    pub(crate) fn sign(self) -> f64 {
        match self {
            Self::Minimize => 1.0,
            Self::Maximize => -1.0,
        }
    }
}

/// One scalar variable. A bound that the user left out is infinite.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Variable {
    pub name: String,
    pub low: f64,
    pub high: f64,
    pub integer: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Objective {
    pub name: String,
    pub sense: Sense,
    pub unit: Option<String>,
    /// In the objective's own sense.
    pub expression: NodeId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    AtMost,
    AtLeast,
    Equal,
}

impl Relation {
    /// The limits on the left side less the right.
    pub fn limits(self) -> Interval {
        match self {
            Self::AtMost => Interval::at_most(0.0),
            Self::AtLeast => Interval::at_least(0.0),
            Self::Equal => Interval::ZERO,
        }
    }
}

/// The sides stay apart because the feasibility tolerance is relative to them.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Constraint {
    pub name: String,
    pub left: NodeId,
    pub relation: Relation,
    pub right: NodeId,
}

/// A point is feasible when it meets the bounds and constraints and every node is defined there.
#[derive(Clone, Debug)]
pub(crate) struct Problem {
    pub graph: Graph,
    pub variables: Vec<Variable>,
    pub objectives: Vec<Objective>,
    pub constraints: Vec<Constraint>,
}

impl Problem {
    /// Keeps only the nodes in use, so that an unused definition restricts nothing.
    pub fn new(
        graph: &Graph,
        variables: Vec<Variable>,
        mut objectives: Vec<Objective>,
        mut constraints: Vec<Constraint>,
    ) -> Self {
        let sides = constraints.iter_mut().flat_map(|row| [&mut row.left, &mut row.right]);
        let mut roots: Vec<_> = objectives.iter_mut().map(|objective| &mut objective.expression).chain(sides).collect();
        let graph = graph.extract(&mut roots);
        Self { graph, variables, objectives, constraints }
    }
}
