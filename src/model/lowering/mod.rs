//! From a problem with choices and conditions to one with binary variables, and points to and fro.
//!
//! A variable that takes one of several values becomes a binary for each value, of which exactly one is set. Every
//! function of that variable alone is then linear in the binaries, which is its convex hull. A variable that is compared
//! with several numbers gets a binary for each piece of its range in the same way. Any other condition, a step in the
//! graph, becomes a binary of its own, so that branching on it leaves two smooth problems.

mod discrete;
mod implied;
mod points;
mod regroup;
mod tables;

use std::collections::BTreeMap;

use super::auxiliary::Auxiliary;
use super::{Constraint, Declaration, Graph, Node, NodeId, Objective, Problem, Relation, Variable};
use crate::numeric::Function;
use discrete::Encoding;
use implied::Floors;
use tables::{Table, Tables};

impl Problem {
    /// The problem that the solver gets, if it differs from this one.
    pub fn lowered(&self) -> Option<Self> {
        let is_step = |node: &Node| matches!(node, Node::Apply(Function::Step, _));
        if self.declarations.iter().all(|declared| declared.values.is_empty())
            && !self.graph.nodes().iter().any(is_step)
        {
            return None;
        }
        let stated = &regroup::regrouped(self);
        let mut lowering = Lowering {
            stated,
            floors: Floors::new(stated),
            graph: Graph::default(),
            variables: self.variables.clone(),
            auxiliary: Vec::new(),
            rows: Vec::new(),
        };
        let names = lowering.translate(&Tables::new(stated));
        Some(lowering.finish(&names))
    }
}

/// A problem's objectives and constraints, on the nodes of another graph.
fn renamed_roots(problem: &Problem, renamed: impl Fn(NodeId) -> NodeId) -> (Vec<Objective>, Vec<Constraint>) {
    let (mut objectives, mut constraints) = (problem.objectives.clone(), problem.constraints.clone());
    super::problem::roots_mut(&mut objectives, &mut constraints).for_each(|root| *root = renamed(*root));
    (objectives, constraints)
}

fn needed(names: &[Option<NodeId>], id: NodeId) -> NodeId {
    names[id.index()].expect("only a node that nothing but tables use goes without a new name")
}

struct Lowering<'a> {
    stated: &'a Problem,
    floors: Floors<'a>,
    graph: Graph,
    variables: Vec<Variable>,
    auxiliary: Vec<Auxiliary>,
    rows: Vec<Constraint>,
}

impl Lowering<'_> {
    /// Builds the new graph, and gives the new name of each stated node that is still needed.
    fn translate(&mut self, tables: &Tables) -> Vec<Option<NodeId>> {
        let (stated, encodings) = (self.stated, &tables.discrete.encodings);
        let binaries: BTreeMap<usize, Vec<NodeId>> =
            encodings.iter().map(|(&variable, encoding)| (variable, self.one_hot(variable, encoding))).collect();
        let mut names = Vec::with_capacity(stated.graph.nodes().len());
        for id in stated.graph.ids() {
            let renamed = |operand: NodeId| needed(&names, operand);
            let name = match (tables.discrete.variable_of(id), stated.graph.node(id)) {
                (Some(variable), _) => tables.table(id).map(|table| self.tabulated(table, &binaries[&variable])),
                (None, &Node::Apply(Function::Step, margin)) => Some(self.condition(renamed(margin), margin)),
                (None, node) => Some(self.graph.rebuilt(node, renamed)),
            };
            names.push(name);
        }
        for found in encodings.values().flat_map(|encoding| &encoding.breaks) {
            self.tie(needed(&names, found.step), needed(&names, found.margin), found.margin);
        }
        names
    }

    fn binary(&mut self, name: String, possible: bool, meaning: Auxiliary) -> NodeId {
        self.variables.push(Variable { name, low: 0.0, high: f64::from(possible), integer: true });
        self.auxiliary.push(meaning);
        self.graph.variable(self.variables.len() - 1)
    }

    fn require(&mut self, name: &str, left: NodeId, relation: Relation, right: f64) {
        let right = self.graph.constant(right);
        self.rows.push(Constraint { name: name.to_owned(), left, relation, right });
    }

    /// A binary for each case, of which one is set.
    fn one_hot(&mut self, variable: usize, encoding: &Encoding) -> Vec<NodeId> {
        let binaries = if encoding.breaks.is_empty() {
            self.indicators(variable, encoding)
        } else {
            self.pieces(variable, encoding)
        };
        let count = self.graph.sum(0.0, binaries.iter().map(|&binary| (1.0, binary)));
        self.require(&self.stated.variables[variable].name, count, Relation::Equal, 1.0);
        binaries
    }

    fn indicators(&mut self, variable: usize, encoding: &Encoding) -> Vec<NodeId> {
        let (name, first) = (&self.stated.variables[variable].name, encoding.values[0]);
        self.variables[variable] = Variable { name: name.clone(), low: first, high: first, integer: false };
        let declared = Declaration::of(&self.stated.declarations, variable);
        let indicator = |(&value, &possible): (&f64, &bool)| {
            let shown = declared.and_then(|declared| declared.member(value)).map_or(value.to_string(), String::from);
            self.binary(format!("[{name} = {shown}]"), possible, Auxiliary::Indicator { variable, value })
        };
        encoding.values.iter().zip(&encoding.possible).map(indicator).collect()
    }

    fn pieces(&mut self, variable: usize, encoding: &Encoding) -> Vec<NodeId> {
        let Variable { ref name, low, high, .. } = self.stated.variables[variable];
        let starts = [&[f64::NEG_INFINITY], &encoding.values[1..], &[f64::INFINITY]].concat();
        let ends: Vec<f64> =
            [low].into_iter().chain(encoding.breaks.iter().map(|found| found.at)).chain([high]).collect();
        let piece = |place: usize| {
            let meaning = Auxiliary::Piece { variable, range: starts[place]..starts[place + 1] };
            self.binary(
                format!("[{} <= {name} <= {}]", ends[place], ends[place + 1]),
                encoding.possible[place],
                meaning,
            )
        };
        let binaries: Vec<NodeId> = (0..encoding.values.len()).map(piece).collect();
        // The variable lies between the ends of its piece, and a mixture of pieces between the mixtures of their ends.
        let left = self.graph.variable(variable);
        for (ends, relation) in [(&ends[..binaries.len()], Relation::AtLeast), (&ends[1..], Relation::AtMost)] {
            if ends.iter().all(|end| end.is_finite()) {
                let right = self.graph.sum(0.0, ends.iter().copied().zip(binaries.iter().copied()));
                self.rows.push(Constraint { name: name.clone(), left, relation, right });
            }
        }
        binaries
    }

    fn tabulated(&mut self, table: &Table, binaries: &[NodeId]) -> NodeId {
        self.graph.sum(table.base, table.excesses.iter().map(|&(case, excess)| (excess, binaries[case])))
    }

    /// A binary that says whether `margin`, which was `stated_margin`, is at least zero.
    fn condition(&mut self, margin: NodeId, stated_margin: NodeId) -> NodeId {
        let step = self.graph.apply(Function::Step, margin);
        let holds =
            self.binary(format!("[{} >= 0]", self.stated.describe(stated_margin)), true, Auxiliary::Condition(step));
        self.tie(holds, margin, stated_margin);
        holds
    }

    /// Makes `holds` 1 where the margin is at least zero, and 0 elsewhere.
    fn tie(&mut self, holds: NodeId, margin: NodeId, stated_margin: NodeId) {
        let name = format!("{} >= 0", self.stated.describe(stated_margin));
        if self.floors.imply(stated_margin) {
            self.require(&name, holds, Relation::Equal, 1.0);
        }
        // The step decides on which side the boundary lies. The products give each side its smooth constraint.
        let step = self.graph.apply(Function::Step, margin);
        self.rows.push(Constraint { name: name.clone(), left: holds, relation: Relation::Equal, right: step });
        let fails = self.graph.sum(1.0, [(-1.0, holds)]);
        for (side, relation) in [(holds, Relation::AtLeast), (fails, Relation::AtMost)] {
            let product = self.graph.product(side, margin);
            self.require(&name, product, relation, 0.0);
        }
    }

    fn finish(self, names: &[Option<NodeId>]) -> Problem {
        let Self { stated, graph, variables, mut auxiliary, rows, .. } = self;
        let (mut objectives, mut constraints) = renamed_roots(stated, |id| needed(names, id));
        constraints.extend(rows);

        let steps = auxiliary.iter_mut().filter_map(|auxiliary| match auxiliary {
            Auxiliary::Condition(step) => Some(step),
            Auxiliary::Indicator { .. } | Auxiliary::Piece { .. } => None,
        });
        let mut roots: Vec<_> = super::problem::roots_mut(&mut objectives, &mut constraints).chain(steps).collect();
        let graph = graph.extract(&mut roots);
        Problem { graph, variables, objectives, constraints, declarations: stated.declarations.clone(), auxiliary }
    }
}
