//! Products with the Lagrangian's Hessian, through only those nodes that a step can move.

use super::linearization::Linearization;
use crate::model::Node;

#[derive(Default)]
pub(super) struct Curvature {
    /// The first places are the variables', and the others belong to nodes that move with them.
    variables: usize,
    /// Each user's place, its operand's, and the slope between them, with operands first.
    edges: Vec<(u32, u32, f64)>,
    /// The Hessian is the sum of `factor * (a b' + b a')` over the gradients at these two places.
    products: Vec<(u32, u32, f64)>,
    tangents: Vec<f64>,
    adjoints: Vec<f64>,
    /// The edges and products handled so far.
    pub work: usize,
}

impl Curvature {
    pub fn set(&mut self, model: &mut Linearization, values: &[f64], multipliers: &[f64], moves: &[bool]) {
        const STILL: u32 = u32::MAX;
        let (graph, seeds) = (model.graph, model.seeds(multipliers).collect::<Vec<_>>());
        self.variables = model.scales.len();
        model.derivatives.reverse(graph, seeds.into_iter());
        let derivatives = &model.derivatives;
        // Only nodes under a nonlinear one need their tangents.
        let mut is_inner = vec![false; graph.nodes().len()];
        for (index, node) in graph.nodes().iter().enumerate().rev() {
            if is_inner[index] || !matches!(node, Node::Sum { .. }) {
                node.operands().for_each(|operand| is_inner[operand.index()] = true);
            }
        }
        let (mut places, mut count) = (vec![STILL; graph.nodes().len()], self.variables as u32);
        self.edges.clear();
        self.products.clear();
        for id in graph.ids() {
            let before = self.edges.len();
            if let Node::Variable(variable) = *graph.node(id) {
                places[id.index()] = if moves[variable] { variable as u32 } else { STILL };
                continue;
            }
            if is_inner[id.index()] {
                derivatives.for_each_slope(graph, id, |slope, operand| {
                    if places[operand.index()] != STILL && slope != 0.0 {
                        self.edges.push((count, places[operand.index()], slope));
                    }
                });
            }
            if self.edges.len() > before {
                places[id.index()] = count;
                count += 1;
            }
            derivatives.for_each_product(graph, values, id, |factor, a, b| {
                if places[a.index()] != STILL && places[b.index()] != STILL {
                    self.products.push((places[a.index()], places[b.index()], factor));
                }
            });
        }
        self.tangents.resize(count as usize, 0.0);
        self.adjoints.resize(count as usize, 0.0);
    }

    /// The Hessian times a step. Columns beyond the variables have no curvature.
    pub fn times(&mut self, step: &[f64]) -> Vec<f64> {
        let (tangents, adjoints) = (&mut self.tangents[..], &mut self.adjoints[..]);
        self.work += 2 * (self.edges.len() + self.products.len()) + step.len();
        tangents[..self.variables].copy_from_slice(&step[..self.variables]);
        tangents[self.variables..].fill(0.0);
        adjoints.fill(0.0);
        for run in self.edges.chunk_by(|a, b| a.0 == b.0) {
            tangents[run[0].0 as usize] =
                run.iter().map(|&(_, operand, slope)| slope * tangents[operand as usize]).sum();
        }
        for &(a, b, factor) in &self.products {
            adjoints[a as usize] += factor * tangents[b as usize];
            adjoints[b as usize] += factor * tangents[a as usize];
        }
        for &(user, operand, slope) in self.edges.iter().rev() {
            adjoints[operand as usize] += slope * adjoints[user as usize];
        }
        let mut product = adjoints[..self.variables].to_vec();
        product.resize(step.len(), 0.0);
        product
    }
}
