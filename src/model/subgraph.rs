//! Copying expressions, with some of their parts replaced.

use rustc_hash::FxHashSet;

use super::{Graph, Node, NodeId};

impl Graph {
    /// The nodes that `root` depends on and `root` itself, operands first. The cost is theirs and not the graph's.
    pub fn below(&self, root: NodeId) -> Vec<NodeId> {
        let (mut found, mut seen) = (vec![root], FxHashSet::from_iter([root]));
        let mut next = 0;
        while let Some(&id) = found.get(next) {
            found.extend(self.node(id).operands().filter(|&operand| seen.insert(operand)));
            next += 1;
        }
        found.sort_unstable();
        found
    }

    /// Builds a node of any graph in this one, where its operands are `renamed`.
    pub fn rebuilt(&mut self, node: &Node, renamed: impl Fn(NodeId) -> NodeId) -> NodeId {
        match *node {
            Node::Constant(value) => self.constant(value),
            Node::Variable(variable) => self.variable(variable),
            Node::Sum { constant, ref terms } => {
                self.sum(constant, terms.iter().map(|&(factor, id)| (factor, renamed(id))))
            }
            Node::Product(a, b) => self.product(renamed(a), renamed(b)),
            Node::Quotient(a, b) => self.quotient(renamed(a), renamed(b)),
            Node::Apply(function, a) => self.apply(function, renamed(a)),
            Node::Min(a, b) => self.min(renamed(a), renamed(b)),
            Node::Max(a, b) => self.max(renamed(a), renamed(b)),
        }
    }

    /// A graph of only these `nodes`, as [`Graph::below`] lists them, with the name of each in it.
    pub fn part(&self, nodes: &[NodeId], mut variable: impl FnMut(usize) -> usize) -> (Self, Vec<NodeId>) {
        let (mut part, mut names) = (Self::default(), Vec::with_capacity(nodes.len()));
        for &id in nodes {
            names.push(match self.node(id) {
                Node::Variable(place) => part.variable(variable(*place)),
                node => part.rebuilt(node, |operand| names[nodes.partition_point(|&other| other < operand)]),
            });
        }
        (part, names)
    }
}
