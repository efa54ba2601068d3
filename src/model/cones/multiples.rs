//! Writes sums that are multiples of one another, as `3 - x` is of `x - 3`, with one node, so that they are seen to vanish together.

use rustc_hash::FxHashMap;

use super::Draft;
use crate::model::problem::roots_mut;
use crate::model::{Graph, MODERATE, Node, NodeId};

/// The factor that turns the sum `base` into `node` without rounding, where both have the same operands.
fn exact_factor(node: &Node, base: &Node) -> Option<f64> {
    let (Node::Sum { constant, terms }, Node::Sum { constant: base_constant, terms: base_terms }) = (node, base) else {
        return None;
    };
    let factor = constant / base_constant;
    let mut pairs =
        terms.iter().zip(base_terms).map(|(own, base)| (own.0, base.0)).chain([(*constant, *base_constant)]);
    (factor.is_normal() && pairs.all(|(own, base)| own.abs() > MODERATE.start && factor.mul_add(base, -own) == 0.0))
        .then_some(factor)
}

impl Draft {
    pub(super) fn share_multiples(&mut self) {
        let (mut graph, mut names, mut bases) = (Graph::default(), Vec::<NodeId>::new(), FxHashMap::default());
        for node in self.graph.nodes() {
            let mut id = graph.rebuilt(node, |operand| names[operand.index()]);
            if let Node::Sum { constant, terms } = graph.node(id)
                && *constant != 0.0
            {
                let shape: Vec<_> = terms.iter().map(|&(factor, term)| ((factor / constant).to_bits(), term)).collect();
                let base = *bases.entry(shape).or_insert(id);
                id = exact_factor(graph.node(id), graph.node(base)).map_or(id, |factor| graph.scaled(factor, base));
            }
            names.push(id);
        }
        roots_mut(&mut self.objectives, &mut self.constraints).for_each(|root| *root = names[root.index()]);
        self.graph = graph;
    }
}
