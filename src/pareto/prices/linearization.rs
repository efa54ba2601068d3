//! A problem to first order at a point, with its integers and choices held fixed.
//!
//! A `min`, `max` or `abs` at its kink has no gradient. It becomes an unknown of its own with a limit for each
//! branch, as in an epigraph formulation, so that the multipliers can mix the branches.

use std::collections::{BTreeMap, BinaryHeap};

use crate::model::{Declaration, Derivatives, Node, NodeId, Problem};
use crate::numeric::Function;

/// Two values are equal when they differ by less than this share of their spreads.
const TIE: f64 = 1e-6;

/// A variable near zero moves on the scale of this share of its range, or of 1 if that is less.
const LEAST_SCALE: f64 = 1e-3;

/// The derivatives by each unknown, times that unknown's scale. An unknown is a variable or a kink, named by its node.
pub(super) type Gradient = BTreeMap<NodeId, f64>;

/// A weighted sum of nodes.
pub(super) type Terms = Vec<(f64, NodeId)>;

pub(super) struct Linearization<'a> {
    problem: &'a Problem,
    values: Vec<f64>,
    derivatives: Derivatives,
    /// How far each node moves when every variable moves by its scale and nothing cancels.
    spreads: Vec<f64>,
    is_unknown: Vec<bool>,
    /// Sums that must not rise although no constraint says so: the branches of a kink, and the edges of a condition
    /// or of a function's domain.
    pub implicit_limits: Vec<Terms>,
    /// All zero between two gradients.
    adjoints: Vec<f64>,
}

/// The distance over which a variable is taken to move, which is zero for one that is held fixed.
fn scale(problem: &Problem, place: usize, value: f64) -> f64 {
    let variable = &problem.variables[place];
    if variable.integer || !Declaration::values_of(&problem.declarations, place).is_empty() {
        return 0.0;
    }
    let range = variable.high - variable.low;
    value.abs().min(range).max(LEAST_SCALE * range.min(1.0))
}

impl<'a> Linearization<'a> {
    /// Unless it `lifts_kinks`, each kink follows one of its branches.
    pub fn new(problem: &'a Problem, point: &[f64], lifts_kinks: bool) -> Self {
        let (graph, mut values, mut derivatives) = (&problem.graph, Vec::new(), Derivatives::default());
        graph.evaluate(point, &mut values);
        derivatives.move_to(graph, &values);
        let mut spreads: Vec<f64> = Vec::with_capacity(values.len());
        for id in graph.ids() {
            let mut spread = graph.as_variable(id).map_or(0.0, |place| scale(problem, place, point[place]));
            derivatives.for_each_slope(graph, id, |slope, operand| spread += slope.abs() * spreads[operand.index()]);
            spreads.push(spread);
        }
        let is_unknown = graph.ids().map(|id| graph.as_variable(id).is_some()).collect();
        let adjoints = vec![0.0; values.len()];
        let mut linear =
            Self { problem, values, derivatives, spreads, is_unknown, implicit_limits: Vec::new(), adjoints };
        graph.ids().for_each(|id| linear.note_edges(id, lifts_kinks));
        linear
    }

    fn note_edges(&mut self, id: NodeId, lifts_kinks: bool) {
        let is_zero = |terms: &[(f64, NodeId)]| self.value(terms).abs() < TIE * self.spread(terms);
        // The node is the largest of its branches if the sign is 1, and the least if it is -1.
        let (sign, branches) = match *self.problem.graph.node(id) {
            Node::Max(a, b) => (1.0, [(1.0, a), (1.0, b)]),
            Node::Min(a, b) => (-1.0, [(1.0, a), (1.0, b)]),
            Node::Apply(Function::Abs, a) => (1.0, [(1.0, a), (-1.0, a)]),
            Node::Apply(Function::Step, margin) if is_zero(&[(1.0, margin)]) => {
                let outward = if self.values[id.index()] == 1.0 { -1.0 } else { 1.0 };
                return self.implicit_limits.push(vec![(outward, margin)]);
            }
            Node::Apply(function, a)
                if !function.slope(self.values[a.index()], self.values[id.index()]).is_finite() =>
            {
                return self.implicit_limits.extend([vec![(1.0, a)], vec![(-1.0, a)]]);
            }
            Node::Apply(..) | Node::Constant(_) | Node::Variable(_) => return,
            Node::Sum { .. } | Node::Product(..) | Node::Quotient(..) => return,
        };
        let difference = [branches[0], (-branches[1].0, branches[1].1)];
        if lifts_kinks && is_zero(&difference) {
            (self.is_unknown[id.index()], self.spreads[id.index()]) = (true, self.spread(&difference));
            self.implicit_limits.extend(branches.map(|(factor, branch)| vec![(sign * factor, branch), (-sign, id)]));
        }
    }

    pub fn has_kinks(&self) -> bool {
        let graph = &self.problem.graph;
        graph.ids().any(|id| self.is_unknown[id.index()] && graph.as_variable(id).is_none())
    }

    pub fn value(&self, terms: &[(f64, NodeId)]) -> f64 {
        terms.iter().map(|&(factor, id)| factor * self.values[id.index()]).sum()
    }

    pub fn spread(&self, terms: &[(f64, NodeId)]) -> f64 {
        terms.iter().map(|&(factor, id)| factor.abs() * self.spreads[id.index()]).sum()
    }

    /// By a reverse sweep that visits only what the terms depend on, since there may be many short constraints.
    pub fn gradient(&mut self, terms: &[(f64, NodeId)]) -> Gradient {
        let (mut gradient, mut waiting) = (Gradient::new(), BinaryHeap::new());
        let add = |adjoints: &mut [f64], waiting: &mut BinaryHeap<NodeId>, share: f64, id: NodeId| {
            if share != 0.0 && self.spreads[id.index()] > 0.0 {
                if adjoints[id.index()] == 0.0 {
                    waiting.push(id);
                }
                adjoints[id.index()] += share;
            }
        };
        terms.iter().for_each(|&(factor, id)| add(&mut self.adjoints, &mut waiting, factor, id));
        while let Some(id) = waiting.pop() {
            let adjoint = std::mem::take(&mut self.adjoints[id.index()]);
            if !self.is_unknown[id.index()] {
                let visit = |slope: f64, operand| add(&mut self.adjoints, &mut waiting, adjoint * slope, operand);
                self.derivatives.for_each_slope(&self.problem.graph, id, visit);
            } else if adjoint != 0.0 {
                gradient.insert(id, adjoint * self.spreads[id.index()]);
            }
        }
        gradient
    }
}
