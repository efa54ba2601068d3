//! A problem: variables, objectives and constraints over one expression graph.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::auxiliary::Auxiliary;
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

impl Variable {
    /// The values of an integer variable that has some, and at most `most`.
    pub fn integer_values(&self, most: f64) -> Option<Vec<f64>> {
        let (first, count) = (self.low.ceil(), self.high.floor() - self.low.ceil() + 1.0);
        (self.integer && (1.0..=most).contains(&count))
            .then(|| (0..count as u32).map(|step| first + f64::from(step)).collect())
    }
}

/// What was declared of a variable or an array of them, besides bounds.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Declaration {
    /// The places of the variables.
    pub variables: Range<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit: Option<String>,
    /// For a choice, the only values that it may take, in rising order.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub values: Vec<f64>,
    /// For a choice of a member, the names that the values 1, 2 and so on stand for.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub members: Vec<String>,
}

impl Declaration {
    /// The one of these declarations, which are in order, that covers a variable.
    pub fn of(declarations: &[Self], variable: usize) -> Option<&Self> {
        let place = declarations.partition_point(|declared| declared.variables.end <= variable);
        declarations.get(place).filter(|declared| declared.variables.contains(&variable))
    }

    /// The values that a variable chooses among, of which there are none unless it is a choice.
    pub fn values_of(declarations: &[Self], variable: usize) -> &[f64] {
        Self::of(declarations, variable).map_or(&[], |declared| &declared.values)
    }

    /// The name that a value stands for.
    pub fn member(&self, value: f64) -> Option<&str> {
        self.members.get((value as usize).checked_sub(1)?).map(String::as_str)
    }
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
    /// The solver heeds a choice only in the [lowered](Problem::lowered) problem.
    pub declarations: Vec<Declaration>,
    /// In a lowered problem, the meaning of each variable that follows the stated ones.
    pub auxiliary: Vec<Auxiliary>,
}

/// The nodes that objectives and constraints refer to.
pub(super) fn roots(objectives: &[Objective], constraints: &[Constraint]) -> impl Iterator<Item = NodeId> {
    let sides = constraints.iter().flat_map(|row| [row.left, row.right]);
    objectives.iter().map(|objective| objective.expression).chain(sides)
}

/// The same, to be renamed.
pub(super) fn roots_mut<'a>(
    objectives: &'a mut [Objective],
    constraints: &'a mut [Constraint],
) -> impl Iterator<Item = &'a mut NodeId> {
    let sides = constraints.iter_mut().flat_map(|row| [&mut row.left, &mut row.right]);
    objectives.iter_mut().map(|objective| &mut objective.expression).chain(sides)
}

impl Problem {
    /// Keeps only the nodes in use, so that an unused definition restricts nothing.
    pub fn new(
        graph: &Graph,
        variables: Vec<Variable>,
        mut objectives: Vec<Objective>,
        mut constraints: Vec<Constraint>,
    ) -> Self {
        let graph = graph.extract(&mut roots_mut(&mut objectives, &mut constraints).collect::<Vec<_>>());
        Self { graph, variables, objectives, constraints, declarations: Vec::new(), auxiliary: Vec::new() }
    }
}
