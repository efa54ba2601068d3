//! From a problem with choices and conditions to one with binary variables, and points to and fro.
//!
//! A variable that takes one of several values becomes a binary for each value, of which exactly one is set. Every
//! function of that variable alone is then linear in the binaries, which is its convex hull. Any other condition, a
//! step in the graph, becomes a binary of its own, so that branching on it leaves two smooth problems.

mod implied;
mod regroup;
mod tables;

use rustc_hash::FxHashMap;

use super::{Constraint, Graph, Node, NodeId, Objective, Problem, Relation, Variable};
use crate::numeric::Function;
use implied::Floors;
use tables::{Encoding, Tables};

/// A binary variable that lowering adds after the stated ones.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Auxiliary {
    /// Whether a stated variable has this value. That variable is fixed and unused, so its values stay exact.
    Indicator { variable: usize, value: f64 },
    /// The value of this step.
    Condition(NodeId),
}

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

    /// What to call a sum that tabulates a function of one choice, in place of its binaries.
    pub(super) fn table_name(&self, id: NodeId) -> Option<String> {
        let Node::Sum { constant: 0.0, terms } = self.graph.node(id) else { return None };
        let indicator = |id: NodeId| {
            let Node::Variable(place) = *self.graph.node(id) else { return None };
            match *self.auxiliary.get(place.checked_sub(self.stated_variables().len())?)? {
                Auxiliary::Indicator { variable, value } => Some((variable, value)),
                Auxiliary::Condition(_) => None,
            }
        };
        let indicators: Vec<_> = terms.iter().map(|term| indicator(term.1)).collect::<Option<_>>()?;
        let (variable, name) = (indicators[0].0, &self.variables[indicators[0].0].name);
        let is_itself = terms.iter().zip(&indicators).all(|(term, indicator)| term.0 == indicator.1);
        let name = if is_itself { name.clone() } else { format!("f({name})") };
        indicators.iter().all(|indicator| indicator.0 == variable).then_some(name)
    }

    /// The variables that the user stated.
    pub fn stated_variables(&self) -> &[Variable] {
        &self.variables[..self.variables.len() - self.auxiliary.len()]
    }

    /// A point of this problem as the values of the stated variables.
    pub fn stated_point(&self, point: &[f64]) -> Vec<f64> {
        let (stated, binaries) = point.split_at(self.stated_variables().len());
        let mut stated = stated.to_vec();
        for (auxiliary, _) in self.auxiliary.iter().zip(binaries).filter(|(_, binary)| **binary > 0.5) {
            if let Auxiliary::Indicator { variable, value } = *auxiliary {
                stated[variable] = value;
            }
        }
        stated
    }

    /// The inverse of [`Problem::stated_point`].
    pub fn lowered_point(&self, stated: &[f64]) -> Vec<f64> {
        let (mut point, mut conditions) = (stated.to_vec(), Vec::new());
        for auxiliary in &self.auxiliary {
            match *auxiliary {
                Auxiliary::Indicator { variable, value } => {
                    point[variable] = self.variables[variable].low;
                    point.push(f64::from(stated[variable] == value));
                }
                Auxiliary::Condition(step) => {
                    conditions.push((point.len(), step));
                    point.push(0.0);
                }
            }
        }
        // A condition may depend on those before it, so each pass settles at least one more.
        let mut values = Vec::new();
        for _ in 0..conditions.len() {
            self.graph.evaluate(&point, &mut values);
            let before = point.clone();
            conditions.iter().for_each(|&(place, step)| point[place] = f64::from(values[step.index()] == 1.0));
            if point == before {
                break;
            }
        }
        point
    }
}

/// A problem's objectives and constraints, on the nodes of another graph.
fn renamed_roots(problem: &Problem, renamed: impl Fn(NodeId) -> NodeId) -> (Vec<Objective>, Vec<Constraint>) {
    let (mut objectives, mut constraints) = (problem.objectives.clone(), problem.constraints.clone());
    super::problem::roots(&mut objectives, &mut constraints).for_each(|root| *root = renamed(*root));
    (objectives, constraints)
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
        let stated = self.stated;
        let binaries: FxHashMap<usize, Vec<NodeId>> = tables
            .discrete
            .encodings
            .iter()
            .map(|(&variable, encoding)| (variable, self.one_hot(variable, encoding)))
            .collect();
        let mut names = Vec::with_capacity(stated.graph.nodes().len());
        for id in stated.graph.ids() {
            let name = match tables.discrete.variable_of(id) {
                Some(variable) => tables.table(id).map(|table| self.tabulated(table, &binaries[&variable])),
                None => {
                    let renamed = |operand: NodeId| {
                        Option::expect(names[operand.index()], "what a node outside the tables uses has a table")
                    };
                    Some(match stated.graph.node(id) {
                        Node::Apply(Function::Step, operand) => self.condition(renamed(*operand), *operand),
                        node => self.graph.rebuilt(node, renamed),
                    })
                }
            };
            names.push(name);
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

    fn one_hot(&mut self, variable: usize, encoding: &Encoding) -> Vec<NodeId> {
        let (name, first) = (&self.stated.variables[variable].name, encoding.values[0]);
        self.variables[variable] = Variable { name: name.clone(), low: first, high: first, integer: false };
        let declared = super::Declaration::of(&self.stated.declarations, variable);
        let mut binaries = Vec::with_capacity(encoding.values.len());
        for (&value, &possible) in encoding.values.iter().zip(&encoding.possible) {
            let shown = declared.and_then(|declared| declared.member(value)).map_or(value.to_string(), String::from);
            binaries.push(self.binary(
                format!("[{name} = {shown}]"),
                possible,
                Auxiliary::Indicator { variable, value },
            ));
        }
        let count = self.graph.sum(0.0, binaries.iter().map(|&binary| (1.0, binary)));
        self.require(name, count, Relation::Equal, 1.0);
        binaries
    }

    fn tabulated(&mut self, table: &[(usize, f64)], binaries: &[NodeId]) -> NodeId {
        self.graph.sum(0.0, table.iter().map(|&(place, value)| (value, binaries[place])))
    }

    /// A binary that says whether `margin`, which was `stated_margin`, is at least zero.
    fn condition(&mut self, margin: NodeId, stated_margin: NodeId) -> NodeId {
        let step = self.graph.apply(Function::Step, margin);
        let name = format!("[{} >= 0]", self.stated.describe(stated_margin));
        let holds = self.binary(name.clone(), true, Auxiliary::Condition(step));
        if self.floors.imply(stated_margin) {
            self.variables.last_mut().into_iter().for_each(|binary| binary.low = 1.0);
        }
        // The step decides on which side the boundary lies. The products give each side its smooth constraint.
        self.rows.push(Constraint { name: name.clone(), left: holds, relation: Relation::Equal, right: step });
        let fails = self.graph.sum(1.0, [(-1.0, holds)]);
        for (side, relation) in [(holds, Relation::AtLeast), (fails, Relation::AtMost)] {
            let product = self.graph.product(side, margin);
            self.require(&name, product, relation, 0.0);
        }
        holds
    }

    fn finish(self, names: &[Option<NodeId>]) -> Problem {
        let Self { stated, graph, variables, mut auxiliary, rows, .. } = self;
        let renamed = |id: NodeId| names[id.index()].expect("a root has a table, or needs none");
        let (mut objectives, mut constraints) = renamed_roots(stated, renamed);
        constraints.extend(rows);

        let steps = auxiliary.iter_mut().filter_map(|auxiliary| match auxiliary {
            Auxiliary::Condition(step) => Some(step),
            Auxiliary::Indicator { .. } => None,
        });
        let mut roots: Vec<_> = super::problem::roots(&mut objectives, &mut constraints).chain(steps).collect();
        let graph = graph.extract(&mut roots);
        Problem { graph, variables, objectives, constraints, declarations: stated.declarations.clone(), auxiliary }
    }
}
