//! The problem to first order at a point, as a linear program in the step.
//!
//! Its columns are the variables' moves, then how far each kink is crossed, and last the change in
//! the goal. Its rows are the conditions, and then one for each kink.

use super::kinks::{Kink, branches, find_kinks};
use crate::model::{Derivatives, Graph, Node, NodeId};
use crate::numeric::{Interval, Program, larger};
use crate::search::polish::conditions::{Role, for_each_condition, offset_size, steep_operands, variable_scale};
use crate::search::{Goal, Instance};

/// A step may use up all but this share of the distance to the edge of a domain.
const DOMAIN_MARGIN: f64 = 1e-3;

pub(super) struct Row {
    /// `None` for a kink.
    pub role: Option<Role>,
    terms: Vec<(f64, NodeId)>,
    limits: Interval,
    /// The nodes that it depends on, each before its operands.
    nodes: Vec<NodeId>,
    pub value: f64,
    /// The changes of its value that meet its limits. A piece's limit is the goal's value.
    pub target: Interval,
    /// The size of its terms, which its rounding error is relative to.
    pub size: f64,
    /// The most that a step of one scale in one variable changes it.
    pub norm: f64,
}

impl Row {
    pub fn value_at(&self, values: &[f64]) -> f64 {
        self.terms.iter().map(|&(factor, id)| factor * values[id.index()]).sum()
    }

    /// The size of its larger side.
    pub fn sides(&self, values: &[f64]) -> f64 {
        self.terms.iter().map(|&(factor, id)| (factor * values[id.index()]).abs()).fold(0.0, larger)
    }

    /// How far a constraint is from holding where the nodes have these values.
    pub fn violation(&self, values: &[f64]) -> f64 {
        let value = self.value_at(values);
        if self.role == Some(Role::Constraint) { (value - self.limits.clamp(value)).abs() } else { 0.0 }
    }
}

pub(super) struct Linearization<'a> {
    pub graph: &'a Graph,
    pub rows: Vec<Row>,
    /// Its rows' limits are their targets, widened so that no step at all is feasible.
    pub program: Program,
    pub scales: Vec<f64>,
    pub derivatives: Derivatives,
    pub pieces: usize,
    kinks: Vec<Kink>,
    /// For each node with a kink: that kink, and how much crossing it adds to the node.
    crossings: Vec<Option<(u32, f64)>>,
    /// For each kink, 1 if its switch is at least its threshold, and else -1.
    sides: Vec<f64>,
}

impl<'a> Linearization<'a> {
    pub fn new(instance: &Instance<'a>, goal: &Goal) -> Self {
        let (graph, variables) = (&instance.problem.graph, instance.bounds.len());
        let (mut rows, mut visits, kinks) = (Vec::new(), vec![usize::MAX; graph.nodes().len()], find_kinks(graph));
        let mut add_row = |role, terms: Vec<(f64, NodeId)>, limits| {
            let (mut nodes, mut next) = (Vec::new(), 0);
            let mut is_new = |id: &NodeId| std::mem::replace(&mut visits[id.index()], rows.len()) != rows.len();
            nodes.extend(terms.iter().map(|term| term.1).filter(&mut is_new));
            while let Some(&id) = nodes.get(next) {
                graph.node(id).operands().filter(&mut is_new).for_each(|operand| nodes.push(operand));
                next += 1;
            }
            nodes.sort_by(|a, b| b.cmp(a));
            rows.push(Row { role, terms, limits, nodes, value: 0.0, target: limits, size: 0.0, norm: 0.0 });
        };
        for_each_condition(instance, goal, |role, terms, limits| add_row(Some(role), terms.collect(), limits));
        for operand in steep_operands(instance) {
            add_row(Some(Role::Domain), vec![(1.0, operand)], Interval::at_least(0.0));
        }
        let mut crossings = vec![None; if kinks.is_empty() { 0 } else { graph.nodes().len() }];
        for (index, kink) in kinks.iter().enumerate().rev() {
            add_row(None, kink.terms.clone(), Interval::ENTIRE);
            for &(factor, id) in &kink.nodes {
                crossings[id.index()] = branches(graph.node(id)).map(|(.., bend)| (index as u32, bend * factor.abs()));
            }
        }
        let mut program = Program::default();
        program.columns = vec![Interval::ZERO; variables + kinks.len() + 1];
        program.cost = vec![0.0; variables + kinks.len()];
        program.cost.push(1.0);
        let (scales, sides, pieces) = (vec![0.0; variables], vec![1.0; kinks.len()], goal.pieces.len());
        Self { graph, rows, program, scales, derivatives: Derivatives::default(), pieces, kinks, crossings, sides }
    }

    pub fn level(&self) -> usize {
        self.program.columns.len() - 1
    }

    /// The column of a kink's row.
    pub fn crossing_column(&self, row: usize) -> usize {
        self.scales.len() + self.rows.len() - 1 - row
    }

    pub fn kink_rows(&self) -> std::ops::Range<usize> {
        self.rows.len() - self.kinks.len()..self.rows.len()
    }

    /// The goal's value where the nodes have these values.
    pub fn goal_at(&self, values: &[f64]) -> f64 {
        let pieces = self.rows[..self.pieces].iter();
        pieces.map(|row| row.value_at(values) - row.limits.high).fold(f64::NEG_INFINITY, larger)
    }

    /// Whether no node between a constraint and the variables is more than a sum.
    pub fn is_linear_constraint(&self, row: usize) -> bool {
        let is_linear = |&id| matches!(self.graph.node(id), Node::Sum { .. } | Node::Variable(_) | Node::Constant(_));
        self.rows[row].role == Some(Role::Constraint) && self.rows[row].nodes.iter().all(is_linear)
    }

    /// The nodes' factors in the Lagrangian, given the program's multipliers.
    pub fn seeds<'b>(&'b self, multipliers: &'b [f64]) -> impl Iterator<Item = (f64, NodeId)> + 'b {
        let rows = self.rows.iter().zip(multipliers).filter(|(_, multiplier)| **multiplier != 0.0);
        rows.flat_map(|(row, multiplier)| row.terms.iter().map(move |&(factor, id)| (-multiplier * factor, id)))
    }

    pub fn move_to(&mut self, point: &[f64], values: &[f64], bounds: &[Interval]) {
        self.derivatives.move_to(self.graph, values);
        self.choose_sides(values);
        self.program.truncate(0);
        self.scales.fill(f64::INFINITY);
        let (goal, level, variables) = (self.goal_at(values), self.level(), point.len());
        let (mut entries, mut is_priced) = (Vec::new(), vec![false; self.kinks.len()]);
        for index in 0..self.rows.len() {
            let column = self.crossing_column(index);
            let row = &mut self.rows[index];
            row.value = row.value_at(values);
            row.target = match row.role {
                Some(Role::Piece) => Interval::at_most(goal - (row.value - row.limits.high)),
                Some(Role::Domain) => Interval::at_least((DOMAIN_MARGIN - 1.0) * row.value),
                None if !is_priced[column - variables] => Interval::ENTIRE,
                Some(Role::Constraint) | None => Interval::new(row.limits.low - row.value, row.limits.high - row.value),
            };
            entries.clear();
            if row.target != Interval::ENTIRE {
                self.differentiate(index, &mut entries, &mut is_priced);
            }
            let row = &mut self.rows[index];
            let slopes = || entries.iter().filter(|entry| entry.0 < variables);
            row.size = slopes().map(|&(variable, slope)| (slope * point[variable]).abs()).sum();
            row.size += offset_size(self.graph, &row.terms, values);
            if row.role.is_some() {
                for &(variable, slope) in slopes().filter(|_| row.size > 0.0) {
                    self.scales[variable] = self.scales[variable].min(row.size / slope.abs());
                }
            }
            match row.role {
                Some(Role::Piece) => entries.push((level, -1.0)),
                Some(Role::Constraint | Role::Domain) => {}
                None => entries.push((column, self.sides[column - variables])),
            }
            self.program.add_row(entries.iter().copied(), row.target.hull(Interval::ZERO));
        }
        for ((scale, &x), &range) in self.scales.iter_mut().zip(point).zip(bounds) {
            *scale = variable_scale(x, range, *scale);
        }
        for (index, row) in self.rows.iter_mut().enumerate() {
            let terms = self.program.row(index).iter();
            let terms = terms.filter_map(|&(column, slope)| Some(slope.abs() * self.scales.get(column as usize)?));
            row.norm = terms.fold(0.0, larger);
        }
    }

    /// Puts all the nodes of a kink on the same side of it, even at a tie.
    fn choose_sides(&mut self, values: &[f64]) {
        for ((kink, side), row) in self.kinks.iter().zip(&mut self.sides).zip(self.rows.iter_mut().rev()) {
            (*side, row.limits) = if row.value_at(values) >= kink.threshold {
                (1.0, Interval::at_least(kink.threshold))
            } else {
                (-1.0, Interval::at_most(kink.threshold))
            };
            for &(factor, id) in &kink.nodes {
                self.derivatives.choose_branch(self.graph, id, factor * *side > 0.0);
            }
        }
    }

    /// Lists a row's slopes. Crossing a kink counts where it hurts the row, which puts a price on it.
    /// Where it would help, the program could claim it for free, so the present branch stands.
    fn differentiate(&mut self, index: usize, entries: &mut Vec<(usize, f64)>, is_priced: &mut [bool]) {
        let (row, variables, mut bends) = (&self.rows[index], self.scales.len(), Vec::new());
        self.derivatives.sweep(self.graph, &row.terms, &row.nodes, |id, node, adjoint| match *node {
            Node::Variable(variable) => entries.push((variable, adjoint)),
            _ => {
                if let Some(&Some((kink, bend))) = self.crossings.get(id.index()) {
                    bends.push((kink as usize, adjoint * bend));
                }
            }
        });
        entries.retain(|entry| entry.1.is_finite());
        entries.reverse();
        bends.sort_by_key(|bend| bend.0);
        for group in bends.chunk_by(|a, b| a.0 == b.0) {
            let (kink, slope) = (group[0].0, group.iter().map(|bend| bend.1).sum::<f64>());
            let hurts = slope > 0.0 && row.limits.low.is_infinite() || slope < 0.0 && row.limits.high.is_infinite();
            is_priced[kink] |= hurts;
            // Nested kinks add up only if the outer switch sees the inner crossings.
            if hurts || row.role.is_none() && is_priced[kink] {
                entries.push((variables + kink, slope));
            }
        }
    }

    /// Gives the variables' moves these ranges, and the other columns all that they can reach.
    pub fn confine(&mut self, moves: &[Interval]) {
        self.program.columns.copy_from_slice(moves);
        let reach = |program: &Program, row: usize, own: usize| -> f64 {
            let others = program.row(row).iter().filter(|entry| entry.0 as usize != own);
            others.map(|&(column, slope)| slope.abs() * program.columns[column as usize].magnitude()).sum()
        };
        for row in self.kink_rows().rev() {
            let column = self.crossing_column(row);
            let distance = self.distance(row);
            self.program.columns[column] =
                Interval::new(0.0, larger(2.0 * reach(&self.program, row, column) - distance, 0.0));
        }
        let level = self.level();
        let most = 2.0 * (0..self.pieces).map(|row| reach(&self.program, row, level)).fold(0.0, larger);
        self.program.columns[level] = Interval::new(-most, most);
    }

    /// How far a row is from its nearer limit.
    pub fn distance(&self, row: usize) -> f64 {
        self.rows[row].target.low.abs().min(self.rows[row].target.high.abs())
    }

    pub fn activity(&self, row: usize, step: &[f64]) -> f64 {
        self.program.row(row).iter().map(|&(column, slope)| slope * step[column as usize]).sum()
    }

    /// Gives the crossings and the level the least values that the variables' moves allow.
    pub fn complete(&self, step: &mut [f64]) {
        for row in self.kink_rows().rev() {
            self.set_crossing(row, step, |step| self.activity(row, step));
        }
        step[self.level()] = 0.0;
        let pieces = (0..self.pieces).map(|row| self.activity(row, step) - self.rows[row].target.high);
        step[self.level()] = pieces.fold(f64::NEG_INFINITY, larger);
    }

    fn set_crossing(&self, row: usize, step: &mut [f64], change: impl Fn(&[f64]) -> f64) {
        let column = self.crossing_column(row);
        step[column] = 0.0;
        let change = change(step);
        step[column] = (change - self.rows[row].target.clamp(change)).abs();
    }

    /// Each row's target, less what the row gained beyond its slopes by the step to these `values`.
    pub fn bent_targets(&self, step: &[f64], values: &[f64]) -> Vec<Interval> {
        let (mut step, change) = (step.to_vec(), |row: usize| self.rows[row].value_at(values) - self.rows[row].value);
        self.kink_rows().for_each(|row| self.set_crossing(row, &mut step, |_| change(row)));
        step[self.level()] = 0.0;
        let bent = |(index, row): (usize, &Row)| {
            let column = self.crossing_column(index);
            let own = if row.role.is_none() { self.sides[column - self.scales.len()] * step[column] } else { 0.0 };
            let bend = change(index) - (self.activity(index, &step) - own);
            Interval::new(row.target.low - bend, row.target.high - bend)
        };
        self.rows.iter().enumerate().map(bent).collect()
    }
}
