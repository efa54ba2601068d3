//! Exact first and second derivatives of the graph at a point, in a chosen subset of the variables.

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
    /// For each node that is a chosen variable, its place among them and its scale.
    places: Vec<Option<(usize, f64)>>,
    width: usize,
}

fn pair(node: &Node) -> Option<(NodeId, NodeId)> {
    match *node {
        Node::Product(a, b) | Node::Quotient(a, b) | Node::Min(a, b) | Node::Max(a, b) => Some((a, b)),
        _ => None,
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

    /// Differentiates the sum of each seed times its node, and writes its gradient in all variables.
    pub fn reverse(&mut self, graph: &Graph, seeds: impl Iterator<Item = (f64, NodeId)>, gradient: &mut [f64]) {
        let adjoints = &mut self.adjoints;
        adjoints.clear();
        adjoints.resize(graph.nodes().len(), 0.0);
        seeds.for_each(|(seed, id)| adjoints[id.index()] += seed);
        gradient.fill(0.0);
        for (index, (node, partials)) in graph.nodes().iter().zip(&self.partials).enumerate().rev() {
            let adjoint = adjoints[index];
            match *node {
                _ if adjoint == 0.0 => {}
                Node::Variable(variable) => gradient[variable] = adjoint,
                Node::Sum { ref terms, .. } => {
                    terms.iter().for_each(|&(factor, id)| adjoints[id.index()] += adjoint * factor)
                }
                Node::Apply(_, a) => adjoints[a.index()] += adjoint * partials[0],
                _ => {
                    if let Some((a, b)) = pair(node) {
                        adjoints[a.index()] += adjoint * partials[0];
                        adjoints[b.index()] += adjoint * partials[1];
                    }
                }
            }
        }
    }

    /// Computes every node's gradient. `chosen` gives a variable's place among `width`, and its scale.
    pub fn forward(&mut self, graph: &Graph, width: usize, chosen: &[Option<(usize, f64)>]) {
        self.width = width;
        self.gradients.clear();
        self.gradients.resize(graph.nodes().len() * width, 0.0);
        self.places.clear();
        self.places.extend(
            graph.nodes().iter().map(|node| if let Node::Variable(index) = node { chosen[*index] } else { None }),
        );
        for (index, (node, partials)) in graph.nodes().iter().zip(&self.partials).enumerate() {
            let (earlier, later) = self.gradients.split_at_mut(index * width);
            let gradient = &mut later[..width];
            let mut add = |factor: f64, id: NodeId| match (graph.node(id), self.places[id.index()]) {
                (_, Some((place, scale))) => gradient[place] += factor * scale,
                (Node::Variable(_), None) => {}
                _ => gradient
                    .iter_mut()
                    .zip(&earlier[id.index() * width..])
                    .for_each(|(sum, part)| *sum += factor * part),
            };
            match *node {
                Node::Sum { ref terms, .. } => terms.iter().for_each(|&(factor, id)| add(factor, id)),
                Node::Apply(_, a) => add(partials[0], a),
                _ => {
                    if let Some((a, b)) = pair(node) {
                        add(partials[0], a);
                        add(partials[1], b);
                    }
                }
            }
            if let Some((place, scale)) = self.places[index] {
                gradient[place] = scale;
            }
        }
    }

    /// A node's gradient, after `forward`.
    pub fn gradient(&self, id: NodeId) -> &[f64] {
        &self.gradients[id.index() * self.width..][..self.width]
    }

    /// The Hessian of what `reverse` differentiated, in the variables that `forward` chose.
    pub fn hessian(&self, graph: &Graph, values: &[f64]) -> DMatrix<f64> {
        let mut half = DMatrix::zeros(self.width, self.width);
        let mut add = |factor: f64, a: NodeId, b: NodeId| {
            for (column, &entry) in half.as_mut_slice().chunks_exact_mut(self.width).zip(self.gradient(a)) {
                if entry != 0.0 && factor.is_finite() {
                    column.iter_mut().zip(self.gradient(b)).for_each(|(sum, other)| *sum += factor * entry * other);
                }
            }
        };
        for (index, (node, &adjoint)) in
            graph.nodes().iter().zip(&self.adjoints).enumerate().filter(|(_, (_, adjoint))| **adjoint != 0.0)
        {
            let [first, second] = self.partials[index];
            match *node {
                Node::Product(a, b) => add(adjoint, a, b),
                Node::Quotient(a, b) => {
                    add(-adjoint * first * first, a, b);
                    add(-adjoint * first * second, b, b);
                }
                Node::Apply(function, a) => {
                    add(0.5 * adjoint * function.curvature(values[a.index()], values[index], first), a, a)
                }
                _ => {}
            }
        }
        half.transpose() + half
    }
}
