//! Objectives less their constant terms, which would otherwise use up the digits of their ranges.

use super::{Graph, Node, NodeId, Problem};

impl Problem {
    /// The problem without the constants that its objectives add, and those constants, if there are any.
    pub fn without_constants(&self) -> Option<(Self, Vec<f64>)> {
        let mut constants: Vec<f64> = Vec::with_capacity(self.graph.nodes().len());
        for node in self.graph.nodes() {
            let Node::Sum { constant, terms } = node else {
                constants.push(0.0);
                continue;
            };
            constants.push(terms.iter().fold(*constant, |sum, &(factor, id)| sum + factor * constants[id.index()]));
        }
        let offsets: Vec<f64> = self.objectives.iter().map(|one| constants[one.expression.index()]).collect();
        if offsets.iter().all(|offset| *offset == 0.0) || !offsets.iter().all(|offset| offset.is_finite()) {
            return None;
        }
        let mut graph = self.graph.clone();
        let stripped = strip(&self.graph, &constants, &mut graph);
        let mut objectives = self.objectives.clone();
        objectives.iter_mut().for_each(|objective| objective.expression = stripped[objective.expression.index()]);
        Some((self.restated(&graph, objectives, self.constraints.clone()), offsets))
    }
}

/// Each node of `original` less its constant, as a node of `graph`.
fn strip(original: &Graph, constants: &[f64], graph: &mut Graph) -> Vec<NodeId> {
    let mut stripped: Vec<NodeId> = Vec::with_capacity(constants.len());
    for id in original.ids() {
        stripped.push(match original.node(id) {
            Node::Sum { terms, .. } if constants[id.index()] != 0.0 => {
                graph.sum(0.0, terms.iter().map(|&(factor, term)| (factor, stripped[term.index()])))
            }
            _ => id,
        });
    }
    stripped
}
