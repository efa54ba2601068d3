//! Refuses the powers that `exp(exponent * log(base))` would get wrong.

use super::{Node, NodeId, Problem};
use crate::numeric::Function;
use crate::{Error, Result};

/// A base that reaches no further below zero than this does so only by outward rounding.
const ROUNDING_OF_BASE: f64 = 1e-12;

impl Problem {
    /// A varying exponent is defined for a positive base only. That loses isolated points where an integer
    /// exponent meets a negative base, or an integer base is zero.
    pub fn check_exponents(&self) -> Result<()> {
        let graph = &self.graph;
        let powers = graph.nodes().iter().filter_map(|node| match *node {
            Node::Apply(Function::Exp, operand) => match *graph.node(graph.factored(operand).1) {
                Node::Product(a, b) => Some([(a, b), (b, a)]),
                _ => None,
            },
            _ => None,
        });
        let mut powers = powers.flatten().peekable();
        if powers.peek().is_none() || !self.variables.iter().any(|variable| variable.integer) {
            return Ok(());
        }
        let mut is_discrete = Vec::new();
        for node in graph.nodes() {
            let of = |id: NodeId| is_discrete[id.index()];
            is_discrete.push(if let Node::Variable(index) = node {
                self.variables[*index].integer
            } else {
                node.operands().all(of)
            });
        }
        let ranges = graph.ranges(&self.declared_bounds());
        for (logarithm, exponent) in powers {
            let Node::Apply(Function::Log, base) = *graph.node(logarithm) else { continue };
            let least = ranges[base.index()].low;
            if is_discrete[exponent.index()] && least < -ROUNDING_OF_BASE || is_discrete[base.index()] && least <= 0.0 {
                let (base, exponent) = (self.describe(base), self.describe(exponent));
                return Err(Error::input(format!(
                    "the exponent {exponent} varies, so its base {base} must be positive, but it may be as low as {least}: \
                     give the variables bounds that keep it above zero"
                )));
            }
        }
        Ok(())
    }
}
