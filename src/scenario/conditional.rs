//! Conditions on variables, as steps in the graph. A truth is a term that is 1 or 0.

use rustc_hash::FxHashMap;

use super::algebra::{Algebra, Outcome, Term};
use super::expression::{Builtin, Comparison};
use crate::model::{Node, NodeId};
use crate::numeric::{Function, Interval};

/// Every function is defined here, and has a finite slope.
const HARMLESS: f64 = 0.5;
/// Stands in for a missing bound where only a function's domain is in question.
const FAR: f64 = 1e50;

impl Algebra {
    #[inline]
    pub fn compare(&mut self, left: Term, comparison: Comparison, right: Term) -> Outcome {
        if let (Some(left), Some(right)) = (left.as_number(), right.as_number()) {
            return Ok(Term::number(comparison.holds(left, right).into()));
        }
        let closed = match comparison {
            Comparison::AtLeast | Comparison::Less => self.at_least(left, right)?,
            Comparison::AtMost | Comparison::Greater => self.at_least(right, left)?,
            Comparison::Equal | Comparison::Unequal => {
                let (above, below) = (self.at_least(left, right)?, self.at_least(right, left)?);
                self.product(above, below)?
            }
        };
        if comparison.holds(0.0, 0.0) { Ok(closed) } else { self.negation(closed) }
    }

    fn at_least(&mut self, left: Term, right: Term) -> Outcome {
        let margin = self.pair(left, -1.0, right)?;
        self.call(Builtin::Plain(Function::Step), margin)
    }

    pub fn negation(&mut self, truth: Term) -> Outcome {
        match truth.node.map(|node| self.graph.node(node)) {
            Some(Node::Sum { constant: 1.0, terms }) if truth.factor == 1.0 && matches!(terms[..], [(-1.0, _)]) => {
                Ok(Term::of(terms[0].1))
            }
            _ => self.pair(Term::number(1.0), -1.0, truth),
        }
    }

    /// `value` where `truth` holds and zero elsewhere, even where `value` is undefined. For a truth this is `and`.
    pub fn provided(&mut self, truth: Term, value: Term) -> Outcome {
        let value = match (truth.as_number(), value.node) {
            (Some(0.0), _) => return Ok(truth),
            (None, Some(node)) => Term { node: Some(self.guarded(node, truth)?), ..value },
            _ => value,
        };
        self.product(truth, value)
    }

    /// `then` where `truth` holds, and `otherwise` elsewhere.
    pub fn select(&mut self, truth: Term, then: Term, otherwise: Term) -> Outcome {
        let fails = self.negation(truth)?;
        let (then, otherwise) = (self.provided(truth, then)?, self.provided(fails, otherwise)?);
        self.pair(then, 1.0, otherwise)
    }

    /// A point is feasible only if every node is defined there, whichever branch it takes. So where `truth` fails, this
    /// copy of `root` gives each function that could be undefined a harmless argument.
    fn guarded(&mut self, root: NodeId, truth: Term) -> Result<NodeId, String> {
        let nodes = self.graph.below(root);
        self.count_terms(nodes.len())?;
        let mut bounds = Vec::new();
        let (part, names) = self.graph.part(&nodes, |variable| {
            bounds.push(self.bounds.get(variable).copied().unwrap_or(Interval::ENTIRE));
            bounds.len() - 1
        });
        let ranges = part.ranges(&bounds);
        let range = |id: NodeId| ranges[names[nodes.partition_point(|&other| other < id)].index()];

        let (mut own, mut shared) = (FxHashMap::default(), FxHashMap::default());
        for &id in &nodes {
            let risk = match *self.graph.node(id) {
                Node::Apply(function, argument) => Some((function, argument)),
                Node::Quotient(_, below) => Some((Function::Power(-1.0), below)),
                _ => None,
            };
            let Some((function, argument)) = risk.filter(|&(function, argument)| may_fail(function, range(argument)))
            else {
                continue;
            };
            // Replaced in all its uses, `x` keeps the forms `x*log(x)` and `sin(x)/x` that the solver knows.
            let (base, exponent) = match *self.graph.node(argument) {
                Node::Apply(Function::Power(exponent), base) if exponent > 0.0 => (base, exponent),
                _ => (argument, 1.0),
            };
            let stand_in = HARMLESS.max(range(base).low).min(range(base).high);
            if stand_in != 0.0 && function.value(Function::Power(exponent).value(stand_in)).is_finite() {
                shared.insert(base, stand_in);
            } else {
                own.insert(id, (function, argument));
            }
        }

        let mut copies: FxHashMap<NodeId, NodeId> = FxHashMap::default();
        for &id in &nodes {
            let node = self.graph.node(id).clone();
            let copy = |id: NodeId| copies.get(&id).copied().unwrap_or(id);
            let mut rebuilt = match (own.get(&id), &node) {
                (Some(&(_, below)), &Node::Quotient(above, _)) => {
                    let below = self.harmless(copy(below), truth, HARMLESS)?;
                    self.graph.quotient(copy(above), below)
                }
                (Some(&(function, argument)), _) => {
                    let argument = self.harmless(copy(argument), truth, HARMLESS)?;
                    self.graph.apply(function, argument)
                }
                _ if node.operands().any(|operand| copies.contains_key(&operand)) => self.graph.rebuilt(&node, copy),
                _ => id,
            };
            if let Some(&stand_in) = shared.get(&id) {
                rebuilt = self.harmless(rebuilt, truth, stand_in)?;
            }
            copies.extend((rebuilt != id).then_some((id, rebuilt)));
        }
        self.has_guards |= !copies.is_empty();
        Ok(copies.get(&root).copied().unwrap_or(root))
    }

    /// `argument` where `truth` holds, and `stand_in` elsewhere.
    fn harmless(&mut self, argument: NodeId, truth: Term, stand_in: f64) -> Result<NodeId, String> {
        let (kept, fails) = (self.product(truth, Term::of(argument))?, self.negation(truth)?);
        let chosen = self.pair(kept, stand_in, fails)?;
        Ok(self.node(chosen))
    }
}

/// Whether the function may be undefined, or overflow, for some argument in `range`.
fn may_fail(function: Function, range: Interval) -> bool {
    let is_open = range.magnitude() > FAR;
    if is_open && matches!(function, Function::Power(_)) && function.is_total() {
        return false;
    }
    let range = if is_open { Interval::new(range.low.clamp(-FAR, FAR), range.high.clamp(-FAR, FAR)) } else { range };
    let ends_are_defined = [range.low, range.high].iter().all(|&end| function.value(end).is_finite());
    !(ends_are_defined && function.image(range).magnitude().is_finite())
}
