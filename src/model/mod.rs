//! The problem as mathematics: the expression graph, its tape and evaluators, and its structure.

mod display;
mod graph;
mod problem;

pub(crate) use graph::{Graph, Node, NodeId};
pub use problem::Sense;
pub(crate) use problem::{Constraint, Objective, Problem, Relation, Variable};
