//! The first simplex (the paper's section 3.1): its corner is each variable's least value under
//! the linear constraints, and its far face is where their sum is largest.

use super::axes::Axes;
use super::simplex;
use crate::model::LinearRow;
use crate::numeric::{Interval, LinearSolver, Program, up};
use crate::search::Control;

/// The points that meet the bounds and the linear constraints.
pub(super) struct Polytope {
    program: Program,
    solver: LinearSolver,
}

impl Polytope {
    pub fn new(rows: &[LinearRow], bounds: &[Interval]) -> Self {
        let mut program = Program::default();
        program.columns = bounds.to_vec();
        for row in rows {
            program.add_row(row.sum.terms.iter().map(|&(factor, column)| (column, factor)), row.safe_limits(bounds));
        }
        Self { program, solver: LinearSolver::default() }
    }

    /// A proven lower bound on a sum of variables; infinite if the polytope is empty.
    fn least(&mut self, terms: impl IntoIterator<Item = (usize, f64)>) -> f64 {
        self.program.cost.clear();
        self.program.cost.resize(self.program.columns.len(), 0.0);
        terms.into_iter().for_each(|(column, factor)| self.program.cost[column] = factor);
        self.solver.solve(&self.program)
    }

    /// The least box around the polytope, or `None` if it is empty. A stop leaves the box wider.
    pub fn bounds(&mut self, control: &Control) -> Option<Vec<Interval>> {
        let mut bounds = self.program.columns.clone();
        for (column, range) in bounds.iter_mut().enumerate().take_while(|_| control.stop().is_none()) {
            *range = range.intersect(Interval::new(self.least([(column, 1.0)]), -self.least([(column, -1.0)])));
        }
        bounds.iter().all(|range| !range.is_empty()).then_some(bounds)
    }

    /// The paper's simplex has edges of one length, which suits only variables of like size. It
    /// gives way to one in the variables' own units when that is under half as long on average.
    pub fn first_simplex(&mut self, axes: &Axes, bounds: &[Interval]) -> Vec<f64> {
        let equal = self.edges(axes, bounds, |_| 1.0);
        let scaled = self.edges(axes, bounds, |variable| axes.units[variable]);
        let doublings: f64 = equal.iter().zip(&scaled).map(|(equal, scaled)| (equal / scaled).log2()).sum();
        let edges = if doublings <= equal.len() as f64 { equal } else { scaled };
        simplex::with_corner(axes.free.iter().map(|&variable| bounds[variable].low), edges)
    }

    /// The edges from the corner of `bounds` to where the weighted sum of the variables is largest.
    fn edges(&mut self, axes: &Axes, bounds: &[Interval], weight: impl Fn(usize) -> f64) -> Vec<f64> {
        let largest = -self.least(axes.free.iter().map(|&variable| (variable, -weight(variable))));
        let total = |part: &dyn Fn(Interval) -> Interval| {
            axes.free.iter().fold(Interval::ZERO, |sum, &variable| sum + part(bounds[variable]) * weight(variable))
        };
        let across_box = total(&|range| range - Interval::point(range.low)).high;
        let across = (Interval::point(largest) - total(&|range| Interval::point(range.low))).high;
        let reach = if across > 0.0 && across < across_box { across } else { across_box };
        axes.free.iter().map(|&variable| up(reach / weight(variable))).collect()
    }
}
