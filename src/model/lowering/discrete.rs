//! Finds the variables that get a binary for each of their cases, and the expressions that those cases decide.

use std::collections::BTreeMap;

use crate::model::{Graph, Node, NodeId, Problem};
use crate::numeric::Function;

/// An integer variable in a condition gets a binary for each value if it has no more values than this, or than
/// steps, as an index has.
const FEW_VALUES: f64 = 8.0;

/// The cases of a variable: its values, or the pieces between the breaks that conditions put in its range.
pub(super) struct Encoding {
    /// The variable's value in each case. For a piece it is the least one, or in the first piece the greatest.
    pub values: Vec<f64>,
    /// Whether every expression is defined in each case.
    pub possible: Vec<bool>,
    /// The break before each piece but the first. Values have none.
    pub breaks: Vec<Break>,
}

/// Where a step compares a variable with a number.
#[derive(Clone, Copy)]
pub(super) struct Break {
    pub step: NodeId,
    pub margin: NodeId,
    pub at: f64,
    /// The least value beyond the break, which is `at` or the next after it.
    start: f64,
}

#[derive(Clone, Copy, PartialEq)]
enum Dependence {
    None,
    Value(usize),
    Piece(usize),
    Several,
}

pub(super) struct Discrete {
    pub encodings: BTreeMap<usize, Encoding>,
    dependence: Vec<Dependence>,
}

impl Discrete {
    pub fn new(problem: &Problem) -> Self {
        let mut encodings = by_value(problem, &dependence(&problem.graph, &BTreeMap::new()));
        for (variable, encoding) in by_piece(&problem.graph) {
            encodings.entry(variable).or_insert(encoding);
        }
        Self { dependence: dependence(&problem.graph, &encodings), encodings }
    }

    /// The variable whose case alone decides this node, if there is one.
    pub fn variable_of(&self, id: NodeId) -> Option<usize> {
        match self.dependence[id.index()] {
            Dependence::Value(variable) => self.encodings.get(&variable)?.breaks.is_empty().then_some(variable),
            Dependence::Piece(variable) => Some(variable),
            Dependence::None | Dependence::Several => None,
        }
    }
}

/// The variable that a node compares with a number, if it is such a step. Only a factor of ±1 keeps the break exact.
fn as_break(graph: &Graph, step: NodeId) -> Option<(usize, Break)> {
    let Node::Apply(Function::Step, margin) = *graph.node(step) else { return None };
    let (constant, (factor, operand)) = match graph.node(margin) {
        Node::Sum { constant, terms } if terms.len() == 1 => (*constant, terms[0]),
        _ => (0.0, (1.0, margin)),
    };
    let Node::Variable(variable) = *graph.node(operand) else { return None };
    let at = -factor * constant + 0.0;
    let start = if factor > 0.0 { at } else { at.next_up() };
    (factor.abs() == 1.0).then_some((variable, Break { step, margin, at, start }))
}

fn dependence(graph: &Graph, encodings: &BTreeMap<usize, Encoding>) -> Vec<Dependence> {
    let has_pieces = |variable: &usize| encodings.get(variable).is_some_and(|encoding| !encoding.breaks.is_empty());
    let mut all: Vec<Dependence> = Vec::with_capacity(graph.nodes().len());
    for id in graph.ids() {
        let node = graph.node(id);
        let own = if let Node::Variable(variable) = *node { Dependence::Value(variable) } else { Dependence::None };
        let inherited = node.operands().fold(own, |so_far, operand| match (so_far, all[operand.index()]) {
            (Dependence::None, other) | (other, Dependence::None) => other,
            (one, other) if one == other => one,
            _ => Dependence::Several,
        });
        all.push(as_break(graph, id).map(|found| found.0).filter(has_pieces).map_or(inherited, Dependence::Piece));
    }
    all
}

/// The declared choices, and the integer variables that serve as indices or decide conditions.
fn by_value(problem: &Problem, dependence: &[Dependence]) -> BTreeMap<usize, Encoding> {
    let mut conditions: BTreeMap<usize, f64> = BTreeMap::new();
    for (node, dependence) in problem.graph.nodes().iter().zip(dependence) {
        if let (Node::Apply(Function::Step, _), &Dependence::Value(variable)) = (node, dependence) {
            *conditions.entry(variable).or_default() += 1.0;
        }
    }
    let integers = conditions.into_iter().filter_map(|(variable, conditions)| {
        Some((variable, problem.variables[variable].integer_values(FEW_VALUES.max(conditions))?))
    });
    let choices = problem.declarations.iter().filter(|declared| !declared.values.is_empty());
    let choices =
        choices.flat_map(|declared| declared.variables.clone().map(|variable| (variable, declared.values.clone())));
    let encoding = |values: Vec<f64>| Encoding { possible: vec![true; values.len()], values, breaks: Vec::new() };
    integers.chain(choices).map(|(variable, values)| (variable, encoding(values))).collect()
}

/// The variables with several breaks, such as the quantity in a price list. One break needs only its one binary.
fn by_piece(graph: &Graph) -> impl Iterator<Item = (usize, Encoding)> {
    let mut breaks: BTreeMap<usize, Vec<Break>> = BTreeMap::new();
    for (variable, found) in graph.ids().filter_map(|id| as_break(graph, id)) {
        breaks.entry(variable).or_default().push(found);
    }
    breaks.into_iter().filter(|(_, breaks)| breaks.len() > 1).map(|(variable, mut breaks)| {
        breaks.sort_by(|a, b| a.start.total_cmp(&b.start));
        let starts = breaks.iter().map(|found| found.start);
        let values: Vec<f64> = [breaks[0].start.next_down()].into_iter().chain(starts).collect();
        (variable, Encoding { possible: vec![true; values.len()], values, breaks })
    })
}
