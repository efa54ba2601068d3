//! Finds the expressions `t` with which a denominator vanishes: guesses from its parts, each then checked.

use super::algebra::{Algebra, MOST_STEPS};
use super::difference::Differences;
use crate::model::{Node, NodeId};
use crate::numeric::{Function, Interval};

/// A ratio's parts are searched up to this many nodes, for up to this many guesses.
const MOST_PARTS: usize = 64;
const MOST_GUESSES: usize = 24;

/// A root this close to an integer, as enclosures leave it, is taken for that integer.
const NEAR_INTEGER: f64 = 1e-12;

/// Each `t` is a flat sum whose range holds zero, and whose last term has a factor of one in size.
pub(super) fn zeros(algebra: &mut Algebra, denominator: NodeId, numerator: Option<NodeId>) -> Vec<NodeId> {
    algebra.steps = MOST_STEPS;
    let mut guesses = Guesses { algebra, found: Vec::new() };
    guesses.of_ratio(denominator, numerator);
    let mut found = guesses.found;
    found.retain(|&t| {
        algebra.steps = MOST_STEPS;
        Differences::new(algebra, t).is_some_and(|mut by_t| by_t.vanishes(denominator))
    });
    found
}

struct Guesses<'a, 'b> {
    algebra: &'a mut Algebra<'b>,
    found: Vec<NodeId>,
}

impl Guesses<'_, '_> {
    fn of_ratio(&mut self, denominator: NodeId, numerator: Option<NodeId>) -> Option<()> {
        let (_, terms) = self.algebra.flatten(0.0, &[(1.0, denominator)])?;
        if terms.iter().all(|term| matches!(self.algebra.graph.node(term.1), Node::Variable(_))) {
            return self.solve(denominator, 0.0);
        }
        let mut parts: Vec<_> = [denominator].into_iter().chain(numerator).collect();
        let mut variables = Vec::new();
        for place in 0..MOST_PARTS {
            let Some(&part) = parts.get(place) else { break };
            let node = self.algebra.graph.node(part).clone();
            for operand in node.operands().take(MOST_PARTS) {
                if !parts.contains(&operand) {
                    parts.push(operand);
                }
            }
            match node {
                Node::Variable(_) => variables.push(part),
                Node::Apply(Function::Log | Function::Power(_), operand) => self.solve(operand, 1.0)?,
                _ => {}
            }
            self.solve(part, 0.0)?;
        }
        // Modellers end a range where a formula fails.
        if let [variable] = variables[..] {
            let range = self.algebra.range(variable);
            self.solve(variable, range.low);
            self.solve(variable, range.high);
        }
        Some(())
    }

    /// Guesses from the equation `id = value`, the innermost first.
    fn solve(&mut self, id: NodeId, value: f64) -> Option<()> {
        let range = self.algebra.range(id);
        if self.found.len() >= MOST_GUESSES || !range.widened(NEAR_INTEGER * value.abs()).contains(value) {
            return Some(());
        }
        let (constant, terms) = self.algebra.flatten(-value, &[(1.0, id)])?;
        let nodes: Vec<_> = terms.iter().take(3).map(|term| self.algebra.graph.node(term.1).clone()).collect();
        let value = -constant / terms.first()?.0;
        match nodes[..] {
            [Node::Quotient(a, b)] => {
                let balance = self.algebra.sum(0.0, &[(1.0, a), (-value, b)])?;
                self.solve(balance, 0.0);
            }
            [Node::Apply(function, a)] => {
                let roots = function.preimage(self.algebra.range(a), Interval::point(value));
                for root in [roots.low, roots.high].into_iter().filter(|_| !roots.is_empty()) {
                    self.solve(a, polished(function, root, value));
                }
            }
            [Node::Apply(function, a), Node::Apply(other, b)] if function == other && terms[0].0 == -terms[1].0 => {
                let gap = self.algebra.minus(a, b)?;
                self.solve(gap, 0.0);
            }
            _ => {}
        }
        // One orientation for each, so that ratios with the same zero are seen to share it.
        let scale = 1.0 / terms.last()?.0;
        let mut t = self.algebra.graph.sum(scale * constant, terms.iter().map(|&(factor, id)| (scale * factor, id)));
        if self.algebra.range(t).high <= 0.0 {
            t = self.algebra.sum(0.0, &[(-1.0, t)])?;
        }
        if !self.found.contains(&t) {
            self.found.push(t);
        }
        Some(())
    }
}

/// The operand at which the function has this value, to its last digit, given one that is close.
fn polished(function: Function, root: f64, value: f64) -> f64 {
    if (root - root.round()).abs() <= NEAR_INTEGER && function.value(root.round()) == value {
        return root.round();
    }
    let here = function.value(root);
    root - (here - value) / function.slope(root, here)
}
