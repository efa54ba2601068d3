//! Finds the expressions that depend on one discrete variable alone, and their value for each of its values.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::model::{Node, NodeId, Problem};
use crate::numeric::Function;

/// An integer variable in a condition gets a binary for each value if it has no more values than this, or than
/// twice its conditions, as an index has.
const FEW_VALUES: f64 = 8.0;

/// The values of a variable that becomes binaries.
pub(super) struct Encoding {
    pub values: Vec<f64>,
    /// Whether every expression is defined at each value.
    pub possible: Vec<bool>,
}

#[derive(Clone, Copy, PartialEq)]
enum Dependence {
    None,
    Only(usize),
    Several,
}

/// The variables that become binaries, and what depends on them.
pub(super) struct Discrete {
    pub encodings: BTreeMap<usize, Encoding>,
    dependence: Vec<Dependence>,
}

impl Discrete {
    pub fn new(problem: &Problem) -> Self {
        let dependence = dependence(problem);
        Self { encodings: encodings(problem, &dependence), dependence }
    }

    /// The encoded variable that alone decides this node, if there is one.
    pub fn variable_of(&self, id: NodeId) -> Option<usize> {
        match self.dependence[id.index()] {
            Dependence::Only(variable) => self.encodings.contains_key(&variable).then_some(variable),
            Dependence::None | Dependence::Several => None,
        }
    }
}

pub(super) struct Tables {
    pub discrete: Discrete,
    /// The places of the values at which an expression is not zero, with its value there.
    tables: FxHashMap<NodeId, Vec<(usize, f64)>>,
}

impl Tables {
    pub fn new(problem: &Problem) -> Self {
        let (discrete, graph) = (Discrete::new(problem), &problem.graph);
        let operands =
            graph.ids().filter(|&id| discrete.variable_of(id).is_none()).flat_map(|id| graph.node(id).operands());
        let sides = problem.constraints.iter().flat_map(|row| [row.left, row.right]);
        let used = problem.objectives.iter().map(|objective| objective.expression).chain(sides).chain(operands);

        // Variables with equally many values step through them together.
        let mut groups: BTreeMap<usize, Vec<(NodeId, usize)>> = BTreeMap::new();
        for (id, variable) in used.filter_map(|id| Some((id, discrete.variable_of(id)?))) {
            groups.entry(discrete.encodings[&variable].values.len()).or_default().push((id, variable));
        }
        let mut tables = Self { discrete, tables: FxHashMap::default() };
        for (count, mut group) in groups {
            group.sort_unstable();
            group.dedup();
            tables.fill(problem, count, &group);
        }
        tables
    }

    /// The table of a node that one encoded variable decides, unless only others of its kind use it.
    pub fn table(&self, id: NodeId) -> Option<&[(usize, f64)]> {
        self.tables.get(&id).map(Vec::as_slice)
    }

    /// Tabulates nodes whose variables each have `count` values.
    fn fill(&mut self, problem: &Problem, count: usize, group: &[(NodeId, usize)]) {
        let mut roots: Vec<NodeId> = group.iter().map(|entry| entry.0).collect();
        let graph = problem.graph.extract(&mut roots.iter_mut().collect::<Vec<_>>());
        let (mut point, mut values) = (vec![0.0; problem.variables.len()], Vec::new());
        let (encodings, mut tables) = (&mut self.discrete.encodings, vec![Vec::new(); group.len()]);
        for place in 0..count {
            group.iter().for_each(|&(_, variable)| point[variable] = encodings[&variable].values[place]);
            graph.evaluate(&point, &mut values);
            for ((&(_, variable), root), table) in group.iter().zip(&roots).zip(&mut tables) {
                match values[root.index()] {
                    0.0 => {}
                    value if value.is_finite() => table.push((place, value)),
                    _ => drop(encodings.entry(variable).and_modify(|encoding| encoding.possible[place] = false)),
                }
            }
        }
        self.tables.extend(group.iter().map(|entry| entry.0).zip(tables));
    }
}

fn dependence(problem: &Problem) -> Vec<Dependence> {
    let mut all: Vec<Dependence> = Vec::with_capacity(problem.graph.nodes().len());
    for node in problem.graph.nodes() {
        let own = if let Node::Variable(variable) = *node { Dependence::Only(variable) } else { Dependence::None };
        all.push(node.operands().fold(own, |so_far, operand| match (so_far, all[operand.index()]) {
            (Dependence::None, other) | (other, Dependence::None) => other,
            (one, other) if one == other => one,
            _ => Dependence::Several,
        }));
    }
    all
}

/// The declared choices, and the integer variables that serve as indices or decide conditions.
fn encodings(problem: &Problem, dependence: &[Dependence]) -> BTreeMap<usize, Encoding> {
    let mut conditions: BTreeMap<usize, f64> = BTreeMap::new();
    for (node, dependence) in problem.graph.nodes().iter().zip(dependence) {
        if let (Node::Apply(Function::Step, _), &Dependence::Only(variable)) = (node, dependence) {
            *conditions.entry(variable).or_default() += 1.0;
        }
    }
    let integers = conditions.into_iter().filter_map(|(variable, conditions)| {
        Some((variable, problem.variables[variable].whole_values(FEW_VALUES.max(2.0 * conditions))?))
    });
    let choices = problem.declarations.iter().filter(|declared| !declared.values.is_empty());
    let choices =
        choices.flat_map(|declared| declared.variables.clone().map(|variable| (variable, declared.values.clone())));
    let encoding = |values: Vec<f64>| Encoding { possible: vec![true; values.len()], values };
    integers.chain(choices).map(|(variable, values)| (variable, encoding(values))).collect()
}
