//! Removable singularities: rewrites a ratio that is zero over zero somewhere as a smooth expression.
//!
//! Near such a place the ranges of numerator and denominator say nothing of their ratio, however
//! small the region. So both are divided, symbolically, by the expression `t` that vanishes there:
//! the log-mean `(a - b)/log(a/b)` becomes `(a + b)/2` over the one function `u/tanh(u)` of
//! `u = log(a/b)/2`, which relaxes like any other. The result equals the original wherever that is
//! defined, but for the rounding of constants.

mod algebra;
mod cancel;
mod chords;
mod confirm;
mod difference;
mod polynomial;
#[cfg(test)]
mod tests;
mod zeros;

use std::collections::BTreeMap;

use self::algebra::{Algebra, MOST_STEPS};
use self::difference::Differences;
use super::{Node, NodeId, Problem};
use crate::numeric::{Function, Interval};

/// Each round cancels one zero of each ratio, and `sin(x) sin(y)/(x y)` has two.
const MOST_ROUNDS: usize = 4;

/// A node with more poles than this is a sum of many ratios, and no formula whose poles cancel.
const MOST_POLES: usize = 8;

/// A problem whose removable singularities are gone.
pub(crate) struct Smooth {
    pub problem: Problem,
    /// The nodes at whose zeros the problem as written is undefined.
    pub zeros: Vec<NodeId>,
}

impl Problem {
    /// The same problem on `bounds`, but defined too where its ratios only have a limit. `None` if none has.
    pub fn smooth(&self, bounds: &[Interval]) -> Option<Smooth> {
        let mut smooth = Round::new(self, Vec::new(), bounds)?.run()?;
        for _ in 1..MOST_ROUNDS {
            let Some(smoother) = Round::new(&smooth.problem, smooth.zeros.clone(), bounds).and_then(Round::run) else {
                break;
            };
            smooth = smoother;
        }
        Some(smooth)
    }
}

/// One pass over the graph, from operands to their users.
struct Round<'a> {
    problem: &'a Problem,
    algebra: Algebra<'a>,
    /// What each of the problem's nodes has become.
    names: Vec<NodeId>,
    /// For each of them, the expressions at whose zeros it may have a pole.
    poles: Vec<Vec<NodeId>>,
    /// Whether each node of the algebra depends on a continuous variable.
    is_continuous: Vec<bool>,
    /// The zeros that have cancelled so far.
    zeros: Vec<NodeId>,
}

impl<'a> Round<'a> {
    fn new(problem: &'a Problem, zeros: Vec<NodeId>, bounds: &'a [Interval]) -> Option<Self> {
        let mut denominators = problem.graph.nodes().iter().filter_map(Node::denominator).peekable();
        denominators.peek()?;
        let ranges = problem.graph.ranges(bounds);
        denominators.any(|id| ranges[id.index()].contains(0.0)).then(|| Self {
            problem,
            algebra: Algebra::new(&problem.graph, bounds, ranges),
            names: Vec::new(),
            poles: Vec::new(),
            is_continuous: Vec::new(),
            zeros,
        })
    }

    /// The rewritten problem, if any pole cancelled.
    fn run(mut self) -> Option<Smooth> {
        let (graph, mut replaced) = (&self.problem.graph, Vec::new());
        for id in graph.ids() {
            let node = graph.node(id);
            let is_intact = node.operands().all(|operand| self.names[operand.index()] == operand);
            let renamed = if is_intact { id } else { self.algebra.graph.rebuilt(node, |id| self.names[id.index()]) };
            let poles = self.poles_of(node);
            let smooth = poles.iter().find_map(|(&t, sources)| Some((t, self.cancel(node, renamed, t, sources)?)));
            self.zeros.extend(smooth.map(|(t, _)| t));
            replaced.extend(smooth.map(|(_, id)| [renamed, id]));
            self.names.push(smooth.map_or(renamed, |(_, id)| id));
            self.poles.push(if smooth.is_some() || poles.len() > MOST_POLES {
                Vec::new()
            } else {
                poles.into_keys().collect()
            });
        }
        let has_changed = graph.ids().ne(self.names.iter().copied());
        (has_changed && confirm::are_confirmed(&self.algebra.graph, self.algebra.bounds, replaced))
            .then(|| self.finish())
    }

    /// The node's possible poles, each with the operands that it comes from.
    fn poles_of(&mut self, node: &Node) -> BTreeMap<NodeId, Vec<NodeId>> {
        let mut poles = BTreeMap::<_, Vec<_>>::new();
        if matches!(
            node,
            Node::Sum { .. } | Node::Product(..) | Node::Quotient(..) | Node::Apply(Function::Power(_), _)
        ) {
            for operand in node.operands() {
                self.poles[operand.index()].iter().for_each(|&t| poles.entry(t).or_default().push(operand));
            }
        }
        if let Some(denominator) = node.denominator().filter(|&id| self.algebra.range(id).contains(0.0)) {
            let numerator = node.operands().find(|&operand| operand != denominator).map(|id| self.names[id.index()]);
            for t in zeros::zeros(&mut self.algebra, self.names[denominator.index()], numerator) {
                if self.varies_continuously(t) {
                    poles.entry(t).or_default().push(denominator);
                }
            }
        }
        poles
    }

    /// Otherwise branching isolates the zero, and no feasible point is close to the limit there.
    fn varies_continuously(&mut self, t: NodeId) -> bool {
        for node in &self.algebra.graph.nodes()[self.is_continuous.len()..] {
            self.is_continuous.push(match *node {
                Node::Variable(index) => !self.problem.variables[index].integer,
                _ => node.operands().any(|operand| self.is_continuous[operand.index()]),
            });
        }
        self.is_continuous[t.index()] && self.algebra.range(t).width() > 0.0
    }

    /// What replaces the node, now named `renamed`, if the poles in `t` of these operands cancel in it.
    fn cancel(&mut self, node: &Node, renamed: NodeId, t: NodeId, sources: &[NodeId]) -> Option<NodeId> {
        self.algebra.steps = MOST_STEPS;
        let Node::Sum { constant, terms } = node else {
            return Differences::new(&mut self.algebra, t)?.without_pole(renamed);
        };
        (2..=MOST_POLES).contains(&sources.len()).then_some(())?;
        let part = |is_singular: bool| {
            let terms = terms.iter().filter(move |term| sources.contains(&term.1) == is_singular);
            terms.map(|&(factor, id)| (factor, self.names[id.index()]))
        };
        let singular = self.algebra.graph.sum(0.0, part(true));
        let smooth = Differences::new(&mut self.algebra, t)?.without_pole(singular)?;
        Some(self.algebra.graph.sum(*constant, part(false).chain([(1.0, smooth)])))
    }

    fn finish(mut self) -> Smooth {
        let mut problem = self.problem.clone();
        let mut roots: Vec<_> = super::problem::roots_mut(&mut problem.objectives, &mut problem.constraints).collect();
        self.zeros.sort_unstable();
        self.zeros.dedup();
        roots.extend(&mut self.zeros);
        roots.iter_mut().for_each(|root| **root = *self.names.get(root.index()).unwrap_or(root));
        // A root or logarithm that cancelled still restricts the domain, as a term with a factor of zero.
        let is_used = self.algebra.graph.reachable(roots.iter().map(|root| **root));
        let mut terms = vec![(1.0, *roots[0])];
        for &id in self.names.iter().filter(|id| !is_used[id.index()]) {
            if let Node::Apply(function, operand) = *self.algebra.graph.node(id)
                && function.domain(self.algebra.range(operand)) != self.algebra.range(operand)
            {
                terms.push((0.0, id));
            }
        }
        *roots[0] = self.algebra.graph.sum(0.0, terms);
        problem.graph = self.algebra.graph.extract(&mut roots);
        Smooth { problem, zeros: self.zeros }
    }
}
