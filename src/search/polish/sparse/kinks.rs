//! Where `min`, `max` and `abs` change branch. Those that change at the same place share one kink,
//! so that their convex and concave parts cancel.

use rustc_hash::FxHashMap;

use crate::model::{Graph, Node, NodeId};
use crate::numeric::Function;

/// The surface on which a sum of nodes, the switch, equals `threshold`.
pub(super) struct Kink {
    pub terms: Vec<(f64, NodeId)>,
    pub threshold: f64,
    /// Its nodes, each with the factor that turns the switch into its first operand less the second.
    pub nodes: Vec<(f64, NodeId)>,
}

/// The operands whose difference decides a node's branch, and its change of slope in that difference.
pub(in crate::search) fn branches(node: &Node) -> Option<(NodeId, Option<NodeId>, f64)> {
    match *node {
        Node::Max(a, b) => Some((a, Some(b), 1.0)),
        Node::Min(a, b) => Some((a, Some(b), -1.0)),
        Node::Apply(Function::Abs, a) => Some((a, None, 2.0)),
        _ => None,
    }
}

/// The graph's kinks, inner ones first.
pub(super) fn find_kinks(graph: &Graph) -> Vec<Kink> {
    let (mut kinks, mut known) = (Vec::<Kink>::new(), FxHashMap::default());
    for id in graph.ids() {
        let Some((a, b, _)) = branches(graph.node(id)) else { continue };
        let (mut offset, mut terms) = (0.0, Vec::new());
        for (sign, operand) in [(1.0, a)].into_iter().chain(b.map(|b| (-1.0, b))) {
            match graph.node(operand) {
                Node::Constant(value) => offset += sign * value,
                Node::Sum { constant, terms: inner } if inner.len() == 1 => {
                    offset += sign * constant;
                    terms.push((sign * inner[0].0, inner[0].1));
                }
                _ => terms.push((sign, operand)),
            }
        }
        terms.sort_by_key(|term| term.1);
        let Some(factor) = terms.first().map(|term| term.0).filter(|factor| *factor != 0.0) else { continue };
        terms.iter_mut().for_each(|term| term.0 /= factor);
        let threshold = 0.0 - offset / factor;
        let key: Vec<_> = terms.iter().map(|term| (term.0.to_bits(), term.1)).collect();
        let index = *known.entry((key, threshold.to_bits())).or_insert(kinks.len());
        if index == kinks.len() {
            kinks.push(Kink { terms, threshold, nodes: Vec::new() });
        }
        kinks[index].nodes.push((factor, id));
    }
    kinks
}
