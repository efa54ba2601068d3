//! Builds expressions in a simplified form, in which those that cancel are seen to be zero.
//!
//! Unlike the graph's own builder it may enlarge a domain, as `x/x = 1` does. It never shrinks one.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use crate::model::{Graph, Node, NodeId};
use crate::numeric::{EPSILON, Function, Interval};

/// Numbers that cancel to this share of their size were meant to cancel: `d/35` is stored as a
/// product with a rounded factor, and `400.1 - 364.8` is 35.3 to fourteen digits only.
const CANCELLED: f64 = 128.0 * EPSILON;

/// Integer powers up to this are treated as repeated factors.
const LARGEST_DEGREE: f64 = 64.0;

/// The nodes that one attempt may visit. Formulas with a removable singularity are short.
pub(super) const MOST_STEPS: usize = 2000;

pub(super) type Terms = Vec<(f64, NodeId)>;

/// A sum of numbers, which knows whether they cancel.
#[derive(Clone, Copy, Default)]
pub(super) struct Total {
    pub sum: f64,
    pub size: f64,
}

impl Total {
    fn add(&mut self, part: f64) {
        (self.sum, self.size) = (self.sum + part, self.size + part.abs());
    }

    pub fn value(self) -> f64 {
        if self.sum.abs() < CANCELLED * self.size { 0.0 } else { self.sum }
    }
}

/// The exponent as a number of repeated factors.
pub(super) fn degree(exponent: f64) -> Option<i32> {
    (exponent.fract() == 0.0 && exponent.abs() <= LARGEST_DEGREE).then_some(exponent as i32)
}

/// Methods return `None` when the steps run out, or a constant is not finite.
pub(super) struct Algebra<'a> {
    pub graph: Graph,
    /// How many more nodes may be visited, which also bounds the depth of every recursion.
    pub steps: usize,
    pub bounds: &'a [Interval],
    ranges: Vec<Interval>,
    /// Nodes that are positive, or not zero, at every point where the problem is defined.
    positive: FxHashSet<NodeId>,
    nonzero: FxHashSet<NodeId>,
}

impl<'a> Algebra<'a> {
    /// Starts from a problem's own graph, whose nodes have these `ranges` on `bounds`.
    pub fn new(graph: &Graph, bounds: &'a [Interval], ranges: Vec<Interval>) -> Self {
        let logarithms = graph.nodes().iter().filter_map(|node| match *node {
            Node::Apply(Function::Log, operand) => Some(operand),
            _ => None,
        });
        let nonzero = graph.nodes().iter().filter_map(Node::denominator).collect();
        Self { graph: graph.clone(), steps: 0, bounds, ranges, positive: logarithms.collect(), nonzero }
    }

    pub fn step(&mut self) -> Option<()> {
        self.steps = self.steps.checked_sub(1)?;
        Some(())
    }

    pub fn range(&mut self, id: NodeId) -> Interval {
        self.graph.extend_ranges(self.bounds, &mut self.ranges);
        self.ranges[id.index()]
    }

    /// The node, with `x log(x)` as one function where `x` may be zero, since its factors are unbounded there.
    pub fn node(&mut self, id: NodeId) -> Node {
        match self.graph.node(id).clone() {
            Node::Product(a, b) if *self.graph.node(b) == Node::Apply(Function::Log, a) && self.range(a).low <= 0.0 => {
                Node::Apply(Function::TimesLog, a)
            }
            node => node,
        }
    }

    pub fn is_positive(&mut self, id: NodeId) -> bool {
        self.positive.contains(&id) || self.range(id).low > 0.0
    }

    pub fn is_nonzero(&mut self, id: NodeId) -> bool {
        self.nonzero.contains(&id) || self.positive.contains(&id) || !self.range(id).contains(0.0)
    }

    pub fn is_zero(&self, id: NodeId) -> bool {
        self.graph.as_constant(id) == Some(0.0)
    }

    pub fn constant(&mut self, value: f64) -> Option<NodeId> {
        value.is_finite().then(|| self.graph.constant(value))
    }

    /// The constant and the terms of a sum, with inner sums opened and `log(a) - log(b)` as `log(a/b)`.
    pub fn flatten(&mut self, constant: f64, terms: &[(f64, NodeId)]) -> Option<(f64, Terms)> {
        let (mut total, mut factors) = (Total::default(), BTreeMap::<NodeId, Total>::new());
        total.add(constant);
        let mut waiting = terms.to_vec();
        while let Some((scale, id)) = waiting.pop() {
            self.step()?;
            match self.graph.node(id) {
                Node::Constant(value) => total.add(scale * value),
                Node::Sum { constant, terms } => {
                    total.add(scale * constant);
                    waiting.extend(terms.iter().map(|&(factor, id)| (scale * factor, id)));
                }
                _ => factors.entry(id).or_default().add(scale),
            }
        }
        let mut terms: Terms = factors.iter().map(|(&id, factor)| (factor.value(), id)).collect();
        terms.retain(|term| term.0 != 0.0);
        if let [(first, a), (second, b)] = terms[..]
            && let (&Node::Apply(Function::Log, a), &Node::Apply(Function::Log, b)) =
                (self.graph.node(a), self.graph.node(b))
            && first == -second
        {
            let ratio = if first > 0.0 { self.graph.quotient(a, b) } else { self.graph.quotient(b, a) };
            self.positive.insert(ratio);
            terms = vec![(first.abs(), self.graph.apply(Function::Log, ratio))];
        }
        (total.size.is_finite() && terms.iter().all(|term| term.0.is_finite())).then_some((total.value(), terms))
    }

    pub fn sum(&mut self, constant: f64, terms: &[(f64, NodeId)]) -> Option<NodeId> {
        let (constant, terms) = self.flatten(constant, terms)?;
        Some(self.graph.sum(constant, terms))
    }

    pub fn minus(&mut self, a: NodeId, b: NodeId) -> Option<NodeId> {
        self.sum(0.0, &[(1.0, a), (-1.0, b)])
    }

    /// `scale` times each node to its exponent, with common factors cancelled. The caller knows
    /// that those with a negative exponent are not zero.
    pub fn monomial(&mut self, mut scale: f64, factors: &[(NodeId, i32)]) -> Option<NodeId> {
        let (mut exponents, mut waiting) = (BTreeMap::<NodeId, i32>::new(), factors.to_vec());
        while let Some((id, exponent)) = waiting.pop() {
            self.step()?;
            let (factor, id) = self.graph.factored(id);
            scale *= Function::Power(exponent.into()).value(factor);
            match *self.graph.node(id) {
                Node::Constant(0.0) if exponent > 0 => return self.constant(0.0),
                Node::Constant(value) => scale *= Function::Power(exponent.into()).value(value),
                Node::Product(a, b) => waiting.extend([(a, exponent), (b, exponent)]),
                Node::Quotient(a, b) => waiting.extend([(a, exponent), (b, -exponent)]),
                Node::Apply(Function::Power(power), a)
                    if degree(power * f64::from(exponent)).and(degree(power)).is_some() =>
                {
                    waiting.push((a, exponent * power as i32));
                }
                _ => *exponents.entry(id).or_default() += exponent,
            }
        }
        let mut sides = [self.constant(1.0)?; 2];
        for (id, exponent) in exponents.into_iter().filter(|factor| factor.1 != 0) {
            let (side, power) =
                (usize::from(exponent < 0), self.graph.apply(Function::Power(exponent.abs().into()), id));
            sides[side] = self.graph.product(sides[side], power);
        }
        let quotient = self.graph.quotient(sides[0], sides[1]);
        scale.is_normal().then(|| self.graph.scaled(scale, quotient))
    }

    pub fn times(&mut self, a: NodeId, b: NodeId) -> Option<NodeId> {
        self.monomial(1.0, &[(a, 1), (b, 1)])
    }

    /// The caller knows that the function is defined there.
    pub fn apply(&mut self, function: Function, a: NodeId) -> Option<NodeId> {
        let Some(x) = self.graph.as_constant(a) else { return Some(self.graph.apply(function, a)) };
        let value = function.value(x);
        // As in `sin(pi)`, the rounding of the operand may be all that is left. Underflow is no such thing.
        let noise = CANCELLED * (x * function.slope(x, value)).abs();
        (value.is_normal() || function.image(Interval::point(x)) == Interval::ZERO || x == 0.0 || x == 1.0)
            .then_some(())?;
        self.constant(if value.abs() < noise && noise.is_finite() { 0.0 } else { value })
    }
}
