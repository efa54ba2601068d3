//! What a local solver must heed: the goal's pieces and caps, the constraints, and domains.

use crate::model::{Graph, Node, NodeId};
use crate::numeric::{Function, Interval};
use crate::search::{Goal, Instance};

/// A variable's scale is at most this many times the move that matters to it.
const SCALE_PER_MOVE: f64 = 10.0;

/// Without a width, its scale is at most this many times its value, or this much.
const OPEN_SCALE: f64 = 1e3;

/// The move that is taken to matter to an open variable on which no condition depends yet.
const FIRST_MOVE: f64 = 0.1;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::search) enum Role {
    Piece,
    Constraint,
    /// The operand of a root or the like, which a step may approach but not reach.
    Domain,
}

/// Whether a polish may change the variable.
pub(in crate::search) fn can_move(instance: &Instance, variable: usize) -> bool {
    instance.bounds[variable].width() > 0.0 && !instance.problem.variables[variable].integer
}

/// Visits each condition, pieces first, as a sum of nodes with its limits.
pub(in crate::search) fn for_each_condition(
    instance: &Instance,
    goal: &Goal,
    mut visit: impl FnMut(Role, &mut dyn Iterator<Item = (f64, NodeId)>, Interval),
) {
    let problem = instance.problem;
    let objective = |(index, weight): (usize, f64)| {
        (weight * problem.objectives[index].sense.sign(), problem.objectives[index].expression)
    };
    for piece in &goal.pieces {
        let mut terms = piece.weights.iter().copied().enumerate().map(objective).filter(|term| term.0 != 0.0);
        visit(Role::Piece, &mut terms, Interval::at_most(-piece.offset));
    }
    for cap in &goal.caps {
        visit(Role::Constraint, &mut [objective((cap.objective, 1.0))].into_iter(), Interval::at_most(cap.limit));
    }
    for row in &problem.constraints {
        visit(Role::Constraint, &mut [(1.0, row.left), (-1.0, row.right)].into_iter(), row.relation.limits());
    }
    for operand in problem.graph.nodes().iter().filter_map(|node| root_of_difference(&problem.graph, node)) {
        visit(Role::Domain, &mut [(1.0, operand)].into_iter(), Interval::at_least(0.0));
    }
}

/// The operand of a root, if it is a sum that a step could take below zero.
fn root_of_difference(graph: &Graph, node: &Node) -> Option<NodeId> {
    let Node::Apply(Function::Power(exponent), operand) = *node else { return None };
    let Node::Sum { constant, terms } = graph.node(operand) else { return None };
    (exponent.fract() != 0.0 && (*constant < 0.0 || terms.iter().any(|term| term.0 < 0.0))).then_some(operand)
}

/// Further domains, for a solver whose steps end on bounds: the linear operands of logarithms, roots
/// and reciprocals that can fall to zero, where the value or the slope is infinite.
pub(super) fn steep_operands(instance: &Instance) -> Vec<NodeId> {
    let graph = &instance.problem.graph;
    let variable =
        |id: NodeId| if let Node::Variable(own) = *graph.node(id) { Some(instance.bounds[own]) } else { None };
    let range = |id: NodeId| match graph.node(id) {
        Node::Sum { constant, terms } => {
            terms.iter().try_fold(Interval::point(*constant), |sum, &(factor, id)| Some(sum + variable(id)? * factor))
        }
        _ => variable(id),
    };
    let operands = graph.nodes().iter().filter_map(|node| match *node {
        _ if root_of_difference(graph, node).is_some() => None,
        Node::Apply(Function::Log, operand) => range(operand).filter(|range| range.low <= 0.0).and(Some(operand)),
        Node::Apply(Function::Power(..1.0), operand) | Node::Quotient(_, operand) => {
            range(operand).filter(|range| range.low == 0.0).and(Some(operand))
        }
        _ => None,
    });
    let mut operands: Vec<_> = operands.collect();
    operands.sort();
    operands.dedup();
    operands
}

/// The size of a condition apart from its slopes: that of its sides, and of the constants in them.
pub(in crate::search) fn offset_size(graph: &Graph, terms: &[(f64, NodeId)], values: &[f64]) -> f64 {
    let constant = |id| if let Node::Sum { constant, .. } = graph.node(id) { constant.abs() } else { 0.0 };
    terms.iter().map(|&(factor, id)| factor.abs() * values[id.index()].abs().max(constant(id))).sum()
}

/// The length of a long step in a variable, whatever its units and however wide its range. `telling`
/// is the shortest move that changes some condition by the size of its own terms, if any does.
pub(in crate::search) fn variable_scale(x: f64, range: Interval, telling: f64) -> f64 {
    let widest = if range.is_bounded() { range.width() } else { OPEN_SCALE * x.abs().max(1.0) };
    let widest = if range.contains(0.0) { widest } else { widest.min(x.abs()) };
    let telling = if telling.is_finite() || range.is_bounded() { telling } else { FIRST_MOVE };
    widest.min(SCALE_PER_MOVE * telling.max(x.abs()))
}
