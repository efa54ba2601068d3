//! The problem as mathematics: the expression graph, its tape and evaluators, and its structure.

mod bounds;
mod constants;
mod derivatives;
mod display;
mod evaluate;
mod exponents;
mod graph;
mod implied;
mod lowering;
mod magnitudes;
mod problem;
mod propagate;
mod removable;
mod restate;
mod rewrite;
mod sizes;
mod subgraph;
mod sum;
mod tape;

pub(crate) use bounds::{Bounds, derive_bounds};
pub(crate) use derivatives::Derivatives;
pub(crate) use graph::{Graph, Node, NodeId};
pub use problem::Sense;
pub(crate) use problem::{Constraint, Declaration, Objective, Problem, Relation, Variable};
pub(crate) use propagate::Propagator;
pub(crate) use removable::Smooth;
pub(crate) use rewrite::Space;
pub(crate) use sizes::{Sizes, near_part};
pub(crate) use sum::Sum;
pub(crate) use tape::{LinearRow, Operation, Slot, Tape};
