//! Finds the quantities that vanish together at a denominator's zero.

use std::collections::BTreeSet;

use super::Draft;
use super::orders::{Centre, is_resolved, orders};
use crate::model::{Bounds, Graph, Node, NodeId, Objective, Problem, Sense, Tape, derive_bounds};
use crate::numeric::{Function, Interval};

type Atoms = BTreeSet<NodeId>;

/// A factor of a denominator, which is therefore nonzero at every feasible point.
pub(super) struct Factor {
    pub node: NodeId,
    /// Under a root it is positive, too.
    is_positive: bool,
    /// What is divided by it.
    numerator: Option<NodeId>,
}

impl Factor {
    pub fn is_nonnegative(&self, draft: &Draft) -> bool {
        self.is_positive || {
            let objective = Objective::unnamed(Sense::Minimize, self.node);
            let problem = Problem::new(&draft.graph, draft.variables.clone(), vec![objective], Vec::new());
            let tape = Tape::smoothed(&problem, &draft.bounds());
            tape.ranges[tape.objectives[0]].low >= 0.0
        }
    }
}

fn is_root(node: &Node) -> bool {
    matches!(node, Node::Apply(Function::Power(exponent), _) if exponent.fract() != 0.0)
}

pub(super) struct Finder<'a> {
    draft: &'a Draft,
    graph: &'a Graph,
    ranges: Vec<Interval>,
    is_used: Vec<bool>,
}

impl<'a> Finder<'a> {
    pub fn new(draft: &'a Draft) -> Self {
        let graph = &draft.graph;
        Self { draft, graph, ranges: graph.ranges(&draft.bounds()), is_used: graph.reachable(draft.roots()) }
    }

    fn may_vanish(&self, id: NodeId) -> bool {
        self.ranges[id.index()].contains(0.0)
    }

    fn used_nodes(&self) -> impl Iterator<Item = &Node> {
        self.graph.nodes().iter().zip(&self.is_used).filter(|(_, is_used)| **is_used).map(|(node, _)| node)
    }

    pub fn vanishing_factors(&self) -> Vec<Factor> {
        let of_ratio = |node: &Node| {
            let numerator = if let Node::Quotient(above, _) = *node { Some(above) } else { None };
            let factors = self.factors_of(node.denominator()?, is_root(node), &|id| self.may_vanish(id));
            Some(factors.into_iter().map(move |factor| Factor { numerator, ..factor }))
        };
        self.used_nodes().filter_map(of_ratio).flatten().collect()
    }

    /// A denominator's factors that are `wanted`, through products and powers.
    pub fn factors_of(&self, denominator: NodeId, is_positive: bool, wanted: &dyn Fn(NodeId) -> bool) -> Vec<Factor> {
        let (mut factors, mut seen, mut waiting) = (Vec::new(), Atoms::new(), vec![(denominator, is_positive)]);
        while let Some((id, is_positive)) = waiting.pop() {
            match *self.graph.node(id) {
                _ if !wanted(id) || !seen.insert(id) => {}
                Node::Product(a, b) => waiting.extend([(a, false), (b, false)]),
                Node::Quotient(a, _) | Node::Apply(Function::Abs, a) => waiting.push((a, false)),
                ref power @ Node::Apply(Function::Power(_), a) => waiting.push((a, is_root(power))),
                Node::Sum { constant: 0.0, ref terms } if terms.len() == 1 => {
                    waiting.push((terms[0].1, is_positive && terms[0].0 > 0.0))
                }
                _ => factors.push(Factor { node: id, is_positive, numerator: None }),
            }
        }
        factors
    }

    /// The innermost nodes whose vanishing makes the `roots` vanish.
    fn leaves(&self, roots: impl IntoIterator<Item = NodeId>) -> Atoms {
        let (mut leaves, mut seen) = (Atoms::new(), rustc_hash::FxHashSet::default());
        let mut waiting: Vec<_> = roots.into_iter().collect();
        while let Some(id) = waiting.pop() {
            match *self.graph.node(id) {
                _ if !self.may_vanish(id) || !seen.insert(id) => {}
                Node::Constant(_) => {}
                Node::Sum { constant: 0.0, ref terms } if terms.iter().all(|term| self.may_vanish(term.1)) => {
                    waiting.extend(terms.iter().map(|term| term.1));
                }
                Node::Product(a, b) | Node::Min(a, b) | Node::Max(a, b) => waiting.extend([a, b]),
                Node::Quotient(a, _) | Node::Apply(Function::Abs | Function::Power(_), a) => waiting.push(a),
                _ => drop(leaves.insert(id)),
            }
        }
        leaves
    }

    /// The node's terms, through nested sums.
    fn terms(&self, root: NodeId) -> Atoms {
        let (mut found, mut seen, mut waiting) = (Atoms::new(), Atoms::new(), vec![root]);
        while let Some(id) = waiting.pop() {
            match self.graph.node(id) {
                _ if !seen.insert(id) => {}
                Node::Sum { constant: 0.0, terms } => waiting.extend(terms.iter().map(|term| term.1)),
                _ => drop(found.insert(id)),
            }
        }
        found
    }

    /// Grows the atoms by those of every ratio and every linear constraint without a constant that
    /// shares one. Directions that were taken apart would lose their ties at the origin.
    fn closure(&self, mut atoms: Atoms, with_numerators: bool) -> Atoms {
        let ratios = self.used_nodes().filter(|node| node.denominator().is_some_and(|below| self.may_vanish(below)));
        let mut groups: Vec<Atoms> = ratios
            .map(|node| self.leaves(node.operands().filter(|_| with_numerators).chain(node.denominator())))
            .collect();
        for row in &self.draft.constraints {
            let sides = [row.left, row.right].into_iter().filter(|&side| self.graph.as_constant(side) != Some(0.0));
            let terms: Atoms = sides.flat_map(|side| self.terms(side)).collect();
            if terms.iter().all(|&id| self.may_vanish(id) && self.graph.as_variable(id).is_some()) {
                groups.push(terms);
            }
        }
        groups.retain(|group| !group.iter().any(|&id| self.is_integer(id)));
        loop {
            let touching: Vec<_> = groups.extract_if(.., |group| !group.is_disjoint(&atoms)).collect();
            if touching.is_empty() {
                return atoms;
            }
            atoms.extend(touching.into_iter().flatten());
        }
    }

    /// Branching on integers isolates the origin without help.
    fn is_integer(&self, id: NodeId) -> bool {
        self.graph.as_variable(id).is_some_and(|index| self.draft.variables[index].integer)
    }

    /// The first set of atoms, from the largest down, whose blow-up resolves a ratio.
    pub fn atoms(&self, factor: &Factor, must_stop: &dyn Fn() -> bool) -> Option<Vec<NodeId>> {
        let own = self.leaves([factor.node]);
        if own.iter().any(|&id| self.is_integer(id)) || !self.is_origin_feasible(&own, must_stop) {
            return None;
        }
        let with_numerator = self.leaves(factor.numerator.into_iter().chain([factor.node]));
        // A numerator's variables may be mere coefficients, so they join only if the denominators' do not suffice.
        let mut choices = vec![self.closure(own.clone(), false), own.clone()];
        choices.extend([self.closure(with_numerator.clone(), true), with_numerator, self.terms(factor.node)]);
        choices.dedup();
        choices.into_iter().find_map(|choice| {
            let is_usable = |&id: &NodeId| self.may_vanish(id) && !self.is_integer(id);
            (choice.len() > 1 && choice.iter().all(is_usable)).then_some(())?;
            let atoms: Vec<_> = choice.iter().copied().collect();
            let orders = orders(self.graph, &atoms, Centre::Origin);
            // In `x + y^2` the leading part lacks `y`, and would still vanish in that direction.
            let power = orders[factor.node.index()].power;
            let leading = self.terms(factor.node).into_iter().filter(|id| orders[id.index()].power == power);
            let resolves =
                power > 0.0 && self.leaves(leading) == own && self.used_nodes().any(|node| is_resolved(node, &orders));
            (resolves && (choice == own || self.is_origin_feasible(&choice, must_stop))).then_some(atoms)
        })
    }

    /// False if the constraints that are defined there are seen to keep the atoms from all being zero.
    fn is_origin_feasible(&self, atoms: &Atoms, must_stop: &dyn Fn() -> bool) -> bool {
        let mut at_origin = self.draft.variables.clone();
        for index in atoms.iter().filter_map(|&id| self.graph.as_variable(id)) {
            (at_origin[index].low, at_origin[index].high) = (0.0, 0.0);
        }
        let constraints =
            self.draft.constraints.iter().filter(|row| self.graph.is_total(row.left) && self.graph.is_total(row.right));
        let problem = Problem::new(self.graph, at_origin, Vec::new(), constraints.cloned().collect());
        !matches!(derive_bounds(&problem, must_stop), Bounds::Infeasible)
    }
}
