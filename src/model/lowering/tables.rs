//! The value, in each case of a discrete variable, of the expressions that it alone decides.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::discrete::Discrete;
use crate::model::problem::roots;
use crate::model::{NodeId, Problem};

/// An expression as a number that all cases have in common, plus an excess in some of them.
///
/// Interval arithmetic does not know that exactly one binary is set. Without the base it would let a price between 95
/// and 100 lie anywhere from 0 to their sum.
pub(super) struct Table {
    pub base: f64,
    pub excesses: Vec<(usize, f64)>,
}

impl Table {
    /// From the values that are not zero, of an expression that is defined in that many `cases`.
    fn new(mut values: Vec<(usize, f64)>, cases: usize) -> Self {
        let sign = values.first().map_or(1.0, |entry| entry.1.signum());
        let sizes = || values.iter().map(|entry| sign * entry.1);
        let (least, most) = (sizes().fold(f64::INFINITY, f64::min), sizes().fold(0.0, f64::max));
        // A multiple of the largest value's last digit is taken from each, and added to it again, with no rounding.
        let last_digit = most.next_up() - most;
        let base =
            if values.len() == cases && least > 0.0 { sign * (least / last_digit).floor() * last_digit } else { 0.0 };
        let base = if base.is_finite() { base } else { 0.0 };
        values.iter_mut().for_each(|entry| entry.1 -= base);
        Self { base, excesses: values }
    }
}

pub(super) struct Tables {
    pub discrete: Discrete,
    tables: FxHashMap<NodeId, Table>,
}

impl Tables {
    pub fn new(problem: &Problem) -> Self {
        let (discrete, graph) = (Discrete::new(problem), &problem.graph);
        let operands =
            graph.ids().filter(|&id| discrete.variable_of(id).is_none()).flat_map(|id| graph.node(id).operands());
        let steps = discrete.encodings.values().flat_map(|encoding| &encoding.breaks).map(|found| found.step);
        let used = roots(&problem.objectives, &problem.constraints).chain(steps).chain(operands);

        // Variables with equally many cases step through them together.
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
    pub fn table(&self, id: NodeId) -> Option<&Table> {
        self.tables.get(&id)
    }

    /// Tabulates nodes whose variables each have `count` cases.
    fn fill(&mut self, problem: &Problem, count: usize, group: &[(NodeId, usize)]) {
        let mut roots: Vec<NodeId> = group.iter().map(|entry| entry.0).collect();
        let graph = problem.graph.extract(&mut roots.iter_mut().collect::<Vec<_>>());
        let (mut point, mut values) = (vec![0.0; problem.variables.len()], Vec::new());
        let (encodings, mut tables) = (&mut self.discrete.encodings, vec![(Vec::new(), count); group.len()]);
        for place in 0..count {
            group.iter().for_each(|&(_, variable)| point[variable] = encodings[&variable].values[place]);
            graph.evaluate(&point, &mut values);
            for ((&(_, variable), root), table) in group.iter().zip(&roots).zip(&mut tables) {
                match values[root.index()] {
                    0.0 => {}
                    value if value.is_finite() => table.0.push((place, value)),
                    _ => {
                        table.1 -= 1;
                        encodings.entry(variable).and_modify(|encoding| encoding.possible[place] = false);
                    }
                }
            }
        }
        self.tables.extend(
            group.iter().map(|entry| entry.0).zip(tables.into_iter().map(|(values, cases)| Table::new(values, cases))),
        );
    }
}
