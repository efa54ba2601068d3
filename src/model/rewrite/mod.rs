//! From the graph to the tape: the same functions, in the forms that bound best.

mod builder;
mod constraints;
mod coupled;
mod division;
mod factor;
mod form;
mod identities;
mod logarithms;
mod quadratic;
mod squares;

use rustc_hash::FxHashMap;

use self::builder::Builder;
use self::form::{Form, times};
use super::{Graph, Node, NodeId, Objective, Operation, Problem, Sense, Slot, Tape};
use crate::numeric::Interval;

/// A shared sum with more terms than this gets a slot instead of being copied into its users.
const LONGEST_COPIED: usize = 16;

/// A linear one is copied whatever its length into a sum of this few terms, which cannot grow much by that.
const MOST_TERMS_OF_USER: usize = 4;

/// The space in which products and quotients are bounded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Space {
    Plain,
    /// Where all factors are positive, as the exponential of a sum of logarithms.
    Logarithmic,
}

struct Rewriter<'a> {
    graph: &'a Graph,
    space: Space,
    builder: Builder,
    /// Each node's form; `None` for a sum that is merged into its only user.
    forms: Vec<Option<Form>>,
    slots: Vec<Option<Slot>>,
    /// Each node's range as it is written, whose sign a rewritten form may lose to rounding.
    written: Vec<Interval>,
    /// Slots that cancelled out of a sum, and still restrict the domain.
    cancelled: Vec<Slot>,
    logarithms: FxHashMap<Slot, Option<Form>>,
}

impl Tape {
    /// The tape of a problem whose removable singularities have yet to be cancelled.
    pub fn smoothed(problem: &Problem, bounds: &[Interval]) -> Self {
        Self::new(problem.smooth(bounds).as_ref().map_or(problem, |smooth| &smooth.problem), bounds, Space::Plain)
    }

    /// A tape that is valid on `bounds`, which may be open.
    pub fn new(problem: &Problem, bounds: &[Interval], space: Space) -> Self {
        let mut rewriter = Rewriter {
            graph: &problem.graph,
            space,
            builder: Builder::new(bounds),
            forms: Vec::new(),
            slots: vec![None; problem.graph.nodes().len()],
            written: problem.graph.ranges(bounds),
            cancelled: Vec::new(),
            logarithms: FxHashMap::default(),
        };
        let merged = merged_sums(problem);
        for id in problem.graph.ids() {
            let form = (!merged[id.index()]).then(|| rewriter.translate(id));
            rewriter.forms.push(form);
        }
        let objectives: Vec<_> = (problem.objectives.iter())
            .map(|objective| {
                // A long sum keeps one slot for all its users, and so one column.
                let (id, sign) = (objective.expression, Interval::point(objective.sense.sign()));
                if rewriter.form(id).terms.len() > LONGEST_COPIED && !rewriter.builder.is_linear(rewriter.form(id)) {
                    let form = Form::term(sign, rewriter.slot(id));
                    return rewriter.builder.store(&form);
                }
                let form = rewriter.form(id).scaled(sign);
                rewriter.store(&form)
            })
            .collect();
        rewriter.finish(problem, &objectives)
    }

    /// A tape without the objectives, but for what restricts their domains.
    pub fn of_constraints(problem: &Problem, bounds: &[Interval]) -> Self {
        let (graph, ranges) = (&problem.graph, problem.graph.ranges(bounds));
        let restricts = |id: &NodeId| match *graph.node(*id) {
            Node::Apply(function, operand) => function.domain(ranges[operand.index()]) != ranges[operand.index()],
            _ => false,
        };
        let domains = graph.ids().filter(restricts).map(|id| Objective::unnamed(Sense::Minimize, id));
        Self::smoothed(&problem.restated(graph, domains.collect(), problem.constraints.clone()), bounds)
    }
}

/// Which nodes are sums whose only user is another sum.
fn merged_sums(problem: &Problem) -> Vec<bool> {
    let nodes = problem.graph.nodes();
    let mut uses = vec![0usize; nodes.len()];
    for node in nodes {
        let weight = if matches!(node, Node::Sum { .. }) { 1 } else { 2 };
        node.operands().for_each(|operand| uses[operand.index()] += weight);
    }
    super::problem::roots(&problem.objectives, &problem.constraints).for_each(|id| uses[id.index()] += 2);
    nodes.iter().zip(uses).map(|(node, uses)| uses == 1 && matches!(node, Node::Sum { .. })).collect()
}

impl Rewriter<'_> {
    fn form(&self, id: NodeId) -> &Form {
        self.forms[id.index()].as_ref().expect("only a sum's own user opens a merged sum")
    }

    fn slot(&mut self, id: NodeId) -> Slot {
        if self.slots[id.index()].is_none() {
            let slot = self.store(&self.form(id).clone());
            let range = self.builder.ranges[slot].intersect(self.written[id.index()]);
            if slot >= self.builder.variables && !range.is_empty() {
                self.builder.ranges[slot] = range;
            }
            self.slots[id.index()] = Some(slot);
        }
        self.slots[id.index()].expect("just stored")
    }

    fn translate(&mut self, id: NodeId) -> Form {
        match *self.graph.node(id) {
            Node::Constant(value) => Form::constant(Interval::point(value)),
            Node::Variable(index) => Form::of(index),
            Node::Sum { .. } => self.flatten(id),
            Node::Product(a, b) => {
                let (a, b) = (self.slot(a), self.slot(b));
                self.product(a, b)
            }
            Node::Quotient(a, b) => {
                let (a, b) = (self.slot(a), self.slot(b));
                self.quotient(a, b)
            }
            Node::Apply(function, a) => {
                let a = self.slot(a);
                self.apply(function, a)
            }
            Node::Min(a, b) => {
                let operation = Operation::Min(self.slot(a), self.slot(b));
                Form::of(self.builder.push(operation))
            }
            Node::Max(a, b) => {
                let operation = Operation::Max(self.slot(a), self.slot(b));
                Form::of(self.builder.push(operation))
            }
        }
    }

    fn flatten(&mut self, root: NodeId) -> Form {
        let mut form = Form::constant(Interval::ZERO);
        let mut waiting = vec![(Interval::ONE, root)];
        while let Some((scale, id)) = waiting.pop() {
            let Node::Sum { constant, terms } = self.graph.node(id) else { continue };
            form.constant = form.constant + times(scale, Interval::point(*constant));
            for &(factor, id) in terms {
                let factor = times(scale, Interval::point(factor));
                match &self.forms[id.index()] {
                    None => waiting.push((factor, id)),
                    Some(part)
                        if part.terms.len() <= LONGEST_COPIED
                            || self.builder.is_linear(part) && terms.len() <= MOST_TERMS_OF_USER =>
                    {
                        form.add(factor, part);
                    }
                    Some(_) => form.terms.push((factor, self.slot(id))),
                }
            }
        }
        self.tidy_keeping_domain(form)
    }

    fn tidy_keeping_domain(&mut self, form: Form) -> Form {
        let computed: Vec<_> =
            form.terms.iter().map(|term| term.1).filter(|&slot| slot >= self.builder.variables).collect();
        let form = form.tidy();
        let lost = |slot: &Slot| form.terms.binary_search_by_key(slot, |term| term.1).is_err();
        self.cancelled.extend(computed.into_iter().filter(lost));
        form
    }
}

#[cfg(test)]
mod tests {
    use crate::Scenario;
    use crate::model::{Space, Tape};

    #[test]
    fn an_operand_keeps_the_sign_that_it_has_as_written() {
        let scenario = Scenario::parse(
            "variables.x = { size = 3, min = 0, max = 90 }
             objectives.cost.minimize = '(7 + sum(x))/sum(13.7*i*x[i]^2/(0.3*i + x[i]^2) for i in 1..3)'",
        )
        .unwrap();
        let tape = Tape::new(scenario.problem(), &scenario.problem().declared_bounds(), Space::Plain);
        assert!(tape.ranges[tape.objectives[0]].low > 0.0, "{:?}", tape.ranges);
    }
}
