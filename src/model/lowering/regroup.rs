//! Gathers the factors of a product that depend on one discrete variable alone, so that they share one table.
//!
//! `load / strength[steel] * price[steel]` becomes `load` times a single table, which relaxes far more tightly than a
//! quotient and a product do. The expression stays defined at the same points.

use super::discrete::Discrete;
use crate::model::{Graph, Node, NodeId, Problem};
use crate::numeric::Function;

/// Each further variable rebuilds the product of all before it, so a long product is left as it is.
const MOST_VARIABLES: usize = 4;

/// A product, as one factor for each of some discrete variables and one for the rest, which comes last.
type Factors = Vec<(Option<usize>, NodeId)>;

pub(super) fn regrouped(problem: &Problem) -> Problem {
    let discrete = Discrete::new(problem);
    let may_change = may_be_rounded_otherwise(problem, &discrete);
    let mut graph = Graph::default();
    let (mut names, mut factored): (Vec<NodeId>, Vec<Factors>) = (Vec::new(), Vec::new());
    for id in problem.graph.ids() {
        let (node, variable) = (problem.graph.node(id), discrete.variable_of(id));
        let has_tables = |operand: NodeId| factored[operand.index()][0].0.is_some();
        let of = |operand: NodeId| &factored[operand.index()];
        let gathered = match *node {
            _ if variable.is_some() || !node.operands().any(has_tables) => None,
            Node::Product(a, b) => Some(combined(&mut graph, of(a), false, of(b))),
            Node::Quotient(a, b) => Some(combined(&mut graph, of(a), true, of(b))),
            Node::Apply(power @ Function::Power(exponent), a) if exponent.fract() == 0.0 => {
                Some(of(a).iter().map(|&(variable, factor)| (variable, graph.apply(power, factor))).collect())
            }
            _ => None,
        };
        let gathered = gathered.filter(|factors: &Factors| factors.len() <= MOST_VARIABLES + 1);
        let name = match gathered.as_ref().filter(|_| may_change[id.index()]) {
            Some(factors) => factors[1..].iter().fold(factors[0].1, |product, factor| graph.product(product, factor.1)),
            None => graph.rebuilt(node, |operand| names[operand.index()]),
        };
        names.push(name);
        factored.push(gathered.unwrap_or_else(|| vec![(variable, name)]));
    }
    let (objectives, constraints) = super::renamed_roots(problem, |id| names[id.index()]);
    Problem { declarations: problem.declarations.clone(), ..problem.restated(&graph, objectives, constraints) }
}

/// Which nodes can do without their last digit. `49*(1/49)` is not 1, which matters in a condition, and wherever
/// only discrete variables take part, so that nothing can make up for it.
fn may_be_rounded_otherwise(problem: &Problem, discrete: &Discrete) -> Vec<bool> {
    let graph = &problem.graph;
    let mut is_continuous: Vec<bool> = Vec::with_capacity(graph.nodes().len());
    for id in graph.ids() {
        is_continuous.push(
            discrete.variable_of(id).is_none()
                && match graph.node(id) {
                    Node::Variable(variable) => !problem.variables[*variable].integer,
                    Node::Apply(Function::Step, _) => false,
                    node => node.operands().any(|operand| is_continuous[operand.index()]),
                },
        );
    }
    let in_conditions =
        graph.reachable(graph.ids().filter(|&id| matches!(graph.node(id), Node::Apply(Function::Step, _))));
    is_continuous
        .into_iter()
        .zip(in_conditions)
        .map(|(is_continuous, in_condition)| is_continuous && !in_condition)
        .collect()
}

fn combined(graph: &mut Graph, left: &Factors, divides: bool, right: &Factors) -> Factors {
    let mut factors = left.clone();
    for &(variable, factor) in right {
        match (factors.iter_mut().find(|known| known.0 == variable), divides) {
            (Some(known), true) => known.1 = graph.quotient(known.1, factor),
            (Some(known), false) => known.1 = graph.product(known.1, factor),
            (None, true) => factors.push((variable, graph.apply(Function::Power(-1.0), factor))),
            (None, false) => factors.push((variable, factor)),
        }
    }
    factors.sort_by_key(|factor| (factor.0.is_none(), factor.0));
    factors
}
