//! Expressions as the user wrote them, in one graph that stores each distinct one once.
//!
//! The builder folds constants and merges like terms but never enlarges a domain: `x/x` and
//! `0*log(x)` stay undefined at zero.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHasher};

use crate::numeric::Function;

/// A node's place in its graph. Operands come before the nodes that use them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct NodeId(u32);

impl NodeId {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Node {
    Constant(f64),
    Variable(usize),
    /// `constant` plus each coefficient times its operand. No operand occurs twice.
    Sum {
        constant: f64,
        terms: Box<[(f64, NodeId)]>,
    },
    Product(NodeId, NodeId),
    Quotient(NodeId, NodeId),
    Apply(Function, NodeId),
    Min(NodeId, NodeId),
    Max(NodeId, NodeId),
}

impl Node {
    pub fn operands(&self) -> impl Iterator<Item = NodeId> + '_ {
        let (pair, terms): ([Option<NodeId>; 2], &[(f64, NodeId)]) = match *self {
            Self::Constant(_) | Self::Variable(_) => ([None, None], &[]),
            Self::Sum { ref terms, .. } => ([None, None], terms),
            Self::Apply(_, a) => ([Some(a), None], &[]),
            Self::Product(a, b) | Self::Quotient(a, b) | Self::Min(a, b) | Self::Max(a, b) => ([Some(a), Some(b)], &[]),
        };
        pair.into_iter().flatten().chain(terms.iter().map(|term| term.1))
    }

    /// The operand that the node divides by, if any.
    pub fn denominator(&self) -> Option<NodeId> {
        match *self {
            Self::Quotient(_, below) => Some(below),
            Self::Apply(Function::Power(exponent), below) if exponent < 0.0 => Some(below),
            _ => None,
        }
    }

    fn fingerprint(&self) -> u64 {
        let mut hasher = FxHasher::default();
        std::mem::discriminant(self).hash(&mut hasher);
        match self {
            Self::Constant(value) => hasher.write_u64(value.to_bits()),
            Self::Variable(index) => hasher.write_usize(*index),
            Self::Sum { constant, terms } => {
                hasher.write_u64(constant.to_bits());
                terms.iter().for_each(|term| hasher.write_u64(term.0.to_bits()));
            }
            Self::Apply(function, _) => hasher.write_u64(function.fingerprint()),
            _ => {}
        }
        self.operands().for_each(|operand| operand.hash(&mut hasher));
        hasher.finish()
    }

    fn renamed(&self, name: impl Fn(NodeId) -> NodeId) -> Self {
        match *self {
            Self::Constant(_) | Self::Variable(_) => self.clone(),
            Self::Sum { constant, ref terms } => {
                Self::Sum { constant, terms: terms.iter().map(|&(factor, id)| (factor, name(id))).collect() }
            }
            Self::Product(a, b) => Self::Product(name(a), name(b)),
            Self::Quotient(a, b) => Self::Quotient(name(a), name(b)),
            Self::Apply(function, a) => Self::Apply(function, name(a)),
            Self::Min(a, b) => Self::Min(name(a), name(b)),
            Self::Max(a, b) => Self::Max(name(a), name(b)),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Graph {
    nodes: Vec<Node>,
    /// Whether each node is defined everywhere, so that it may be dropped when multiplied by zero.
    total: Vec<bool>,
    known: FxHashMap<u64, NodeId>,
}

impl Graph {
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        (0..self.nodes.len() as u32).map(NodeId)
    }

    pub fn as_constant(&self, id: NodeId) -> Option<f64> {
        match *self.node(id) {
            Node::Constant(value) => Some(value),
            _ => None,
        }
    }

    pub fn as_variable(&self, id: NodeId) -> Option<usize> {
        if let Node::Variable(index) = *self.node(id) { Some(index) } else { None }
    }

    /// Whether the node is defined everywhere.
    pub fn is_total(&self, id: NodeId) -> bool {
        self.total[id.index()]
    }

    fn insert(&mut self, node: Node) -> NodeId {
        let fingerprint = node.fingerprint();
        if let Some(&id) = self.known.get(&fingerprint)
            && *self.node(id) == node
        {
            return id;
        }
        let total = match node {
            Node::Quotient(..) => false,
            Node::Apply(function, _) => function.is_total(),
            Node::Constant(value) => value.is_finite(),
            _ => true,
        };
        let id = NodeId(self.nodes.len() as u32);
        self.total.push(total && node.operands().all(|operand| self.total[operand.index()]));
        self.nodes.push(node);
        self.known.insert(fingerprint, id);
        id
    }

    /// A constant. Folding an undefined expression such as `1/0` gives one that is not finite.
    pub fn constant(&mut self, value: f64) -> NodeId {
        self.insert(Node::Constant(value + 0.0))
    }

    pub fn variable(&mut self, index: usize) -> NodeId {
        self.insert(Node::Variable(index))
    }

    /// Splits off a constant factor.
    pub fn factored(&self, id: NodeId) -> (f64, NodeId) {
        match self.node(id) {
            Node::Sum { constant: 0.0, terms } if terms.len() == 1 && terms[0].0 != 0.0 => terms[0],
            _ => (1.0, id),
        }
    }

    pub fn sum(&mut self, mut constant: f64, terms: impl IntoIterator<Item = (f64, NodeId)>) -> NodeId {
        let mut kept = Vec::new();
        for (coefficient, id) in terms {
            match self.as_constant(id) {
                Some(value) => constant += coefficient * value,
                None => {
                    let (factor, id) = self.factored(id);
                    kept.push((coefficient * factor, id));
                }
            }
        }
        kept.sort_by_key(|term| term.1);
        kept.dedup_by(|later, earlier| {
            let alike = later.1 == earlier.1;
            if alike {
                earlier.0 += later.0;
            }
            alike
        });
        kept.retain(|&(coefficient, id)| coefficient != 0.0 || !self.total[id.index()]);
        match kept[..] {
            [] => self.constant(constant),
            [(1.0, id)] if constant == 0.0 => id,
            _ => self.insert(Node::Sum { constant: constant + 0.0, terms: kept.into() }),
        }
    }

    pub fn scaled(&mut self, factor: f64, id: NodeId) -> NodeId {
        self.sum(0.0, [(factor, id)])
    }

    pub fn product(&mut self, a: NodeId, b: NodeId) -> NodeId {
        match (self.as_constant(a), self.as_constant(b)) {
            (Some(factor), _) => return self.scaled(factor, b),
            (_, Some(factor)) => return self.scaled(factor, a),
            _ => {}
        }
        let ((left, a), (right, b)) = (self.factored(a), self.factored(b));
        let node = if a == b { Node::Apply(Function::Power(2.0), a) } else { Node::Product(a.min(b), a.max(b)) };
        let id = self.insert(node);
        self.scaled(left * right, id)
    }

    pub fn quotient(&mut self, a: NodeId, b: NodeId) -> NodeId {
        match (self.as_constant(a), self.as_constant(b)) {
            (_, Some(0.0)) => self.constant(f64::NAN),
            (Some(above), Some(below)) => self.constant(above / below),
            (_, Some(below)) => self.scaled(1.0 / below, a),
            (Some(above), _) => {
                let reciprocal = self.apply(Function::Power(-1.0), b);
                self.scaled(above, reciprocal)
            }
            _ => {
                let ((above, a), (below, b)) = (self.factored(a), self.factored(b));
                let id = self.insert(Node::Quotient(a, b));
                self.scaled(above / below, id)
            }
        }
    }

    pub fn apply(&mut self, function: Function, a: NodeId) -> NodeId {
        match (function, self.as_constant(a)) {
            (_, Some(value)) if !value.is_finite() => self.constant(f64::NAN),
            (_, Some(value)) => self.constant(function.value(value)),
            (Function::Power(1.0), _) => a,
            (Function::Power(0.0), _) => self.sum(1.0, [(0.0, a)]),
            _ => self.insert(Node::Apply(function, a)),
        }
    }

    pub fn min(&mut self, a: NodeId, b: NodeId) -> NodeId {
        self.choice(a, b, f64::min, Node::Min)
    }

    pub fn max(&mut self, a: NodeId, b: NodeId) -> NodeId {
        self.choice(a, b, f64::max, Node::Max)
    }

    fn choice(&mut self, a: NodeId, b: NodeId, fold: fn(f64, f64) -> f64, node: fn(NodeId, NodeId) -> Node) -> NodeId {
        match (self.as_constant(a), self.as_constant(b)) {
            (Some(a), Some(b)) if a.is_nan() || b.is_nan() => self.constant(f64::NAN),
            (Some(a), Some(b)) => self.constant(fold(a, b)),
            _ if a == b => a,
            _ => self.insert(node(a.min(b), a.max(b))),
        }
    }

    /// Which nodes the `roots` depend on, themselves included.
    pub fn reachable(&self, roots: impl IntoIterator<Item = NodeId>) -> Vec<bool> {
        let mut used = vec![false; self.nodes.len()];
        roots.into_iter().for_each(|root| used[root.index()] = true);
        for (index, node) in self.nodes.iter().enumerate().rev() {
            if used[index] {
                node.operands().for_each(|operand| used[operand.index()] = true);
            }
        }
        used
    }

    /// A graph of only what the `roots` depend on. The roots are renamed to match it.
    pub fn extract(&self, roots: &mut [&mut NodeId]) -> Self {
        let used = self.reachable(roots.iter().map(|root| **root));
        let mut names = vec![NodeId(0); self.nodes.len()];
        let mut graph = Self::default();
        for (index, node) in self.nodes.iter().enumerate().filter(|(index, _)| used[*index]) {
            names[index] = graph.insert(node.renamed(|id| names[id.index()]));
        }
        roots.iter_mut().for_each(|root| **root = names[root.index()]);
        graph
    }
}
