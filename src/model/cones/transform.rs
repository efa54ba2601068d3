//! Rewrites a problem in the scale and the directions of one set of atoms.

use rustc_hash::FxHashMap;

use super::Draft;
use super::chart::Chart;
use super::orders::{Centre, Order, snapped};
use crate::model::{Bounds, Constraint, Graph, Node, NodeId, Objective, Relation, derive_bounds, near_part};
use crate::numeric::{Function, Interval};

/// Where the directions lie. Each ray from the origin that holds a feasible point crosses it once.
#[derive(Clone, Copy)]
pub(super) enum Section {
    /// This factor of a denominator is one, which takes the ratio away.
    Factor(NodeId),
    /// The directions lie on a simplex, or on a sphere if some may have either sign.
    Norm,
}

/// The blow-up with its bounds derived, unless the section leaves some direction without them.
pub(super) fn with_bounded_directions(
    (mut draft, chart): (Draft, Chart),
    section: Section,
    must_stop: &dyn Fn() -> bool,
) -> Option<(Draft, Chart)> {
    match derive_bounds(&draft.problem(), must_stop) {
        Bounds::Found(bounds) if bounds[chart.first..][..chart.bounded()].iter().all(|range| range.is_bounded()) => {
            draft.set_bounds(&bounds)
        }
        // The search will find that too, on a section that is bounded by itself.
        Bounds::Infeasible if matches!(section, Section::Norm) => {}
        _ => return None,
    }
    Some((draft, chart))
}

pub(super) fn equality(left: NodeId, right: NodeId) -> Constraint {
    Constraint { name: String::new(), left, relation: Relation::Equal, right }
}

pub(super) struct Transform<'a> {
    pub graph: Graph,
    pub ranges: Vec<Interval>,
    pub directions: Vec<NodeId>,
    pub scale: NodeId,
    atoms: &'a [NodeId],
    orders: &'a [Order],
    /// Nodes over their power of the scale, where that differs from the node itself.
    regular: FxHashMap<NodeId, NodeId>,
}

impl<'a> Transform<'a> {
    pub fn new(draft: &Draft, atoms: &'a [NodeId], orders: &'a [Order]) -> Self {
        let (mut graph, first) = (draft.graph.clone(), draft.variables.len());
        let directions: Vec<_> = (first..first + atoms.len()).map(|index| graph.variable(index)).collect();
        let (scale, regular) =
            (graph.variable(first + atoms.len()), atoms.iter().copied().zip(directions.clone()).collect());
        Self { ranges: draft.graph.ranges(&draft.bounds()), graph, directions, scale, atoms, orders, regular }
    }

    /// The node over `scale^power`.
    fn over(&mut self, id: NodeId, power: f64) -> NodeId {
        let order = self.orders[id.index()];
        if order.power == f64::INFINITY || power == 0.0 && !order.is_singular {
            return id;
        }
        self.times_scale(snapped(order.power - power), self.regular.get(&id).copied().unwrap_or(id))
    }

    fn times_scale(&mut self, power: f64, id: NodeId) -> NodeId {
        if power == 0.0 {
            return id;
        }
        let factor = self.graph.apply(Function::Power(power), self.scale);
        self.graph.product(factor, id)
    }

    fn own(&mut self, id: NodeId) -> NodeId {
        self.over(id, self.orders[id.index()].power)
    }

    fn rewrite(&mut self, id: NodeId, node: &Node) -> NodeId {
        let power = self.orders[id.index()].power;
        match *node {
            Node::Constant(_) | Node::Variable(_) => id,
            Node::Sum { constant, ref terms } => {
                let mut terms: Vec<_> = terms.iter().map(|&(factor, term)| (factor, self.over(term, power))).collect();
                if constant != 0.0 {
                    let constant = self.graph.constant(constant);
                    terms.push((1.0, self.times_scale(-power, constant)));
                }
                self.graph.sum(0.0, terms)
            }
            Node::Product(a, b) => {
                let (a, b) = (self.own(a), self.own(b));
                self.graph.product(a, b)
            }
            Node::Quotient(a, b) => {
                let (a, b) = (self.own(a), self.own(b));
                self.graph.quotient(a, b)
            }
            Node::Apply(function, a) => {
                let a = if matches!(function, Function::Power(_) | Function::Abs) {
                    self.own(a)
                } else {
                    self.over(a, 0.0)
                };
                self.graph.apply(function, a)
            }
            Node::Min(a, b) | Node::Max(a, b) => {
                let (a, b) = (self.over(a, power), self.over(b, power));
                if matches!(node, Node::Min(..)) { self.graph.min(a, b) } else { self.graph.max(a, b) }
            }
        }
    }

    /// The norm of `Section::Norm` on these nodes, one for each atom, and on one more; and its degree.
    fn norm(&mut self, nodes: &[NodeId], extra: Option<NodeId>) -> (NodeId, f64) {
        let ranges = self.atoms.iter().map(|atom| near_part(self.ranges[atom.index()]));
        let parts: Vec<_> = nodes.iter().copied().zip(ranges).chain(extra.map(|node| (node, Interval::ONE))).collect();
        let is_signed = parts.iter().any(|(_, range)| range.low < 0.0 && range.high > 0.0);
        let term = |(node, range): (NodeId, Interval)| {
            let weight = if range.magnitude() > 0.0 { 1.0 / range.magnitude() } else { 1.0 };
            if is_signed {
                (weight * weight, self.graph.product(node, node))
            } else {
                (weight.copysign(range.middle()), node)
            }
        };
        let terms: Vec<_> = parts.into_iter().map(term).collect();
        (self.graph.sum(0.0, terms), if is_signed { 2.0 } else { 1.0 })
    }

    /// Rewrites every node in use. Returns the constraint that puts the directions on the section,
    /// and the size by which the atoms are divided to get there.
    pub fn rewrite_all(&mut self, draft: &Draft, section: Section, centre: Centre) -> (Constraint, NodeId) {
        let (one, is_used, is_far) =
            (self.graph.constant(1.0), draft.graph.reachable(draft.roots()), centre == Centre::Infinity);
        let (mut on_section, (measure, degree)) = match section {
            Section::Factor(node) => (one, (node, self.orders[node.index()].power.abs())),
            Section::Norm => (
                self.norm(&self.directions.clone(), is_far.then_some(self.scale)).0,
                self.norm(self.atoms, is_far.then_some(one)),
            ),
        };
        for id in draft.graph.ids().filter(|id| is_used[id.index()]) {
            let order = self.orders[id.index()];
            if !self.regular.contains_key(&id) && (order.power != 0.0 || order.is_singular) {
                let regular = self.rewrite(id, draft.graph.node(id));
                self.regular.insert(id, regular);
            }
            if matches!(section, Section::Factor(node) if node == id) {
                on_section = self.regular.insert(id, one).unwrap_or(one);
            }
        }
        (equality(on_section, one), self.graph.apply(Function::Power(1.0 / degree), measure))
    }

    pub fn objectives(&mut self, draft: &Draft) -> Vec<Objective> {
        draft
            .objectives
            .iter()
            .map(|objective| Objective { expression: self.over(objective.expression, 0.0), ..objective.clone() })
            .collect()
    }

    /// The constraint divided by the power of the scale that its sides share, and that order.
    pub fn divided(&mut self, row: &Constraint) -> (Constraint, Order) {
        let order = self.orders[row.left.index()].beside(self.orders[row.right.index()]);
        let power = if order.power.is_finite() { order.power } else { 0.0 };
        (Constraint { left: self.over(row.left, power), right: self.over(row.right, power), ..row.clone() }, order)
    }
}
