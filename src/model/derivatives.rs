//! Exact first and second derivatives of the graph at a point.

use nalgebra::DMatrix;

use super::{Graph, Node, NodeId};

/// Stands in for the infinite slope at the edge of a root's domain.
const STEEPEST: f64 = 1e150;

#[derive(Clone, Debug, Default)]
pub(crate) struct Derivatives {
    /// Each node's derivatives by its one or two operands; unused for a sum.
    partials: Vec<[f64; 2]>,
    adjoints: Vec<f64>,
    /// For each node, its gradient in the chosen variables.
    gradients: Vec<f64>,
    width: usize,
    /// The adjoints of a sweep, which leaves them all zero.
    pending: Vec<f64>,
}

#[inline(always)]
fn for_each_slope(node: &Node, [first, second]: [f64; 2], mut visit: impl FnMut(f64, NodeId)) {
    match *node {
        Node::Constant(_) | Node::Variable(_) => {}
        Node::Sum { ref terms, .. } => terms.iter().for_each(|&(factor, id)| visit(factor, id)),
        Node::Apply(_, a) => visit(first, a),
        Node::Product(a, b) | Node::Quotient(a, b) | Node::Min(a, b) | Node::Max(a, b) => {
            visit(first, a);
            visit(second, b);
        }
    }
}

impl Derivatives {
    /// Moves to the point at which the nodes have these `values`.
    pub fn move_to(&mut self, graph: &Graph, values: &[f64]) {
        let of = |id: NodeId| values[id.index()];
        self.partials.clear();
        self.partials.extend(graph.nodes().iter().zip(values).map(|(node, &value)| match *node {
            Node::Product(a, b) => [of(b), of(a)],
            Node::Quotient(_, b) => [1.0 / of(b), -value / of(b)],
            Node::Apply(function, a) => match function.slope(of(a), value) {
                slope if slope.abs() < STEEPEST => [slope, 0.0],
                _ => [0.0, 0.0],
            },
            Node::Min(a, _) | Node::Max(a, _) if of(a) == value => [1.0, 0.0],
            _ => [0.0, 1.0],
        }));
    }

    /// Makes a `min`, `max` or `abs` follow the branch on which its first operand is larger, or smaller.
    pub fn choose_branch(&mut self, graph: &Graph, id: NodeId, first_is_larger: bool) {
        self.partials[id.index()] = match (graph.node(id), first_is_larger) {
            (Node::Max(..) | Node::Apply(..), true) | (Node::Min(..), false) => [1.0, 0.0],
            (Node::Apply(..), false) => [-1.0, 0.0],
            _ => [0.0, 1.0],
        };
    }

    /// Visits a node's derivative by each operand.
    #[inline]
    pub fn for_each_slope(&self, graph: &Graph, id: NodeId, visit: impl FnMut(f64, NodeId)) {
        for_each_slope(graph.node(id), self.partials[id.index()], visit);
    }

    /// Differentiates the sum of each seed times its node by every node.
    pub fn reverse(&mut self, graph: &Graph, seeds: impl Iterator<Item = (f64, NodeId)>) {
        let adjoints = &mut self.adjoints;
        adjoints.clear();
        adjoints.resize(graph.nodes().len(), 0.0);
        seeds.for_each(|(seed, id)| adjoints[id.index()] += seed);
        for (index, (node, &partials)) in graph.nodes().iter().zip(&self.partials).enumerate().rev() {
            let adjoint = adjoints[index];
            if adjoint != 0.0 {
                for_each_slope(node, partials, |slope, id| adjoints[id.index()] += adjoint * slope);
            }
        }
    }

    /// Like `reverse`, but only through the `nodes` that the seeds depend on, each before its operands.
    /// It visits those by which the derivative is not zero.
    pub fn sweep(
        &mut self,
        graph: &Graph,
        seeds: &[(f64, NodeId)],
        nodes: &[NodeId],
        mut visit: impl FnMut(NodeId, &Node, f64),
    ) {
        let pending = &mut self.pending;
        pending.resize(graph.nodes().len(), 0.0);
        seeds.iter().for_each(|&(seed, id)| pending[id.index()] += seed);
        for &id in nodes {
            let adjoint = std::mem::take(&mut pending[id.index()]);
            if adjoint != 0.0 {
                let node = graph.node(id);
                visit(id, node, adjoint);
                for_each_slope(node, self.partials[id.index()], |slope, id| pending[id.index()] += adjoint * slope);
            }
        }
    }

    /// Computes every node's gradient. `chosen` gives a variable's place among `width`.
    pub fn forward(&mut self, graph: &Graph, width: usize, chosen: &[Option<usize>]) {
        self.width = width;
        self.gradients.clear();
        self.gradients.resize(graph.nodes().len() * width, 0.0);
        for (index, (node, &partials)) in graph.nodes().iter().zip(&self.partials).enumerate() {
            let (earlier, later) = self.gradients.split_at_mut(index * width);
            let gradient = &mut later[..width];
            if let Node::Variable(variable) = *node {
                chosen[variable].into_iter().for_each(|place| gradient[place] = 1.0);
            }
            for_each_slope(node, partials, |slope, id| match *graph.node(id) {
                Node::Variable(variable) => chosen[variable].into_iter().for_each(|place| gradient[place] += slope),
                Node::Constant(_) => {}
                _ => {
                    gradient.iter_mut().zip(&earlier[id.index() * width..]).for_each(|(sum, part)| *sum += slope * part)
                }
            });
        }
    }

    /// A node's gradient, after `forward`.
    pub fn gradient(&self, id: NodeId) -> &[f64] {
        &self.gradients[id.index() * self.width..][..self.width]
    }

    /// Visits what a node adds to the Hessian of what `reverse` differentiated, as terms
    /// `factor * (a b' + b a')` in the gradients of two operands.
    #[inline]
    pub fn for_each_product(
        &self,
        graph: &Graph,
        values: &[f64],
        id: NodeId,
        mut visit: impl FnMut(f64, NodeId, NodeId),
    ) {
        let (adjoint, [first, second]) = (self.adjoints[id.index()], self.partials[id.index()]);
        let mut visit = |factor: f64, a, b| {
            if factor != 0.0 && factor.is_finite() {
                visit(factor, a, b);
            }
        };
        match *graph.node(id) {
            _ if adjoint == 0.0 => {}
            Node::Product(a, b) => visit(adjoint, a, b),
            Node::Quotient(a, b) => {
                visit(-adjoint * first * first, a, b);
                visit(-adjoint * first * second, b, b);
            }
            Node::Apply(function, a) => {
                visit(0.5 * adjoint * function.curvature(values[a.index()], values[id.index()], first), a, a)
            }
            Node::Constant(_) | Node::Variable(_) | Node::Sum { .. } | Node::Min(..) | Node::Max(..) => {}
        }
    }

    /// The Hessian of what `reverse` differentiated, in the variables that `forward` chose, each in
    /// its scale, and times `factor`. Rows and columns of zeros fill it up to `size`.
    pub fn hessian(&self, graph: &Graph, values: &[f64], scales: &[f64], factor: f64, size: usize) -> DMatrix<f64> {
        let mut entries = vec![0.0; size * size];
        for id in graph.ids() {
            self.for_each_product(graph, values, id, |factor, a, b| {
                let other = self.gradient(b);
                for (place, &entry) in self.gradient(a).iter().enumerate().filter(|(_, entry)| **entry != 0.0) {
                    let share = factor * entry;
                    entries[place * size..].iter_mut().zip(other).for_each(|(sum, other)| *sum += share * other);
                }
            });
        }
        for (row, down) in scales.iter().enumerate() {
            for (column, across) in scales[..=row].iter().enumerate() {
                let (lower, upper) = (row * size + column, column * size + row);
                let entry = (entries[lower] + entries[upper]) * down * (across * factor);
                (entries[lower], entries[upper]) = (entry, entry);
            }
        }
        DMatrix::from_vec(size, size, entries)
    }
}
