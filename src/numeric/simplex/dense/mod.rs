//! A dense simplex method for the programs of a search, in plain floating point.
//!
//! Columns are scaled to `[0, 1]` and rows to a largest coefficient of one. Every column has two
//! bounds, so the first basis is dual feasible. The tableau stays small because a row enters it only
//! once it is violated, and a resting column only while it may lower the cost.

mod kernels;
mod pivots;
mod tableau;
mod variables;
mod working_set;

use self::kernels::add_multiple;
use self::pivots::{DualStep, dual_step, primal_step};
use self::tableau::Tableau;
use self::variables::{BasicVariables, Name, Variable};
use super::{Basis, LARGEST_FULL_TABLEAU, Outcome, PERTURBATION, Standing, Stop, jitter};
use crate::numeric::{Interval, LEAST_PRODUCT, Program, larger};

const FEASIBILITY: f64 = 1e-9;
const OPTIMALITY: f64 = 1e-9;
const SMALLEST_PIVOT: f64 = 1e-10;

/// Measuring the columns costs as much as a pivot, so in between their lengths are estimated.
const MEASURE_EVERY: usize = 6;

/// A smaller tableau is solved before a stop would be noticed.
const LARGE_TABLEAU: usize = 4096;

/// Resting columns save time only when there are this many more columns than rows, of which few
/// bind once there are many.
const FEW_COLUMNS: usize = 24;

/// After this many dual pivots, and one more for each column, the costs are perturbed.
const FEW_PIVOTS: usize = 30;

/// Even the smallest program may take this many pivots.
const LEAST_BUDGET: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Place {
    /// Outside the tableau, at its lower bound.
    Resting,
    Basic(u32),
    Nonbasic(u32),
}

#[derive(Clone, Debug, Default)]
pub(in crate::numeric) struct DenseSimplex {
    /// A line for each basic variable, giving it in terms of the nonbasic ones.
    tableau: Tableau,
    basic: BasicVariables,
    nonbasic: Vec<Variable>,
    /// For the nonbasic variables, and padded like a line.
    directions: Vec<f64>,
    reduced_costs: Vec<f64>,
    places: Vec<Place>,
    /// The columns that are in the tableau, or rest at something other than zero.
    support: Vec<u32>,
    /// The factor on each row of the tableau, and zero for the rows outside it.
    row_scales: Vec<f64>,
    cost_scale: f64,
    /// Whether the basis meets every row.
    pub feasible: bool,
    candidates: Vec<(f64, u32)>,
    scores: Vec<f64>,
    lines: Vec<u32>,
    pivot_line: Vec<f64>,
    pivot_column: Vec<f64>,
    /// For the primal method, about the squared length of each column.
    lengths: Vec<f64>,
    /// Makes the method fail on cue, to show that failure is safe.
    #[cfg(test)]
    pub pivot_limit: Option<usize>,
}

impl DenseSimplex {
    /// Begins with no rows, and each of the `columns` at its cheaper end.
    pub fn start(&mut self, program: &Program, columns: impl Iterator<Item = usize>) {
        self.basic.clear();
        self.nonbasic.clear();
        self.places.clear();
        self.places.resize(program.columns.len(), Place::Resting);
        self.row_scales.clear();
        for column in columns {
            if program.columns[column].width() > 0.0 && self.places[column] == Place::Resting {
                self.add_nonbasic(column);
            }
        }
        self.tableau.clear(self.nonbasic.len());
        self.support.clear();
        let counts = |&column: &usize| self.places[column] != Place::Resting || program.columns[column].low != 0.0;
        self.support.extend((0..program.columns.len()).filter(counts).map(|column| column as u32));
        self.feasible = false;
        self.restore_optimality(program, &|| false);
    }

    /// Begins with the rows that bind in the basis and, if there are many columns, those that it uses.
    pub fn start_near(&mut self, program: &Program, basis: &Basis) {
        let (columns, rows) = (program.columns.len(), program.rows());
        let takes_all = columns <= FEW_COLUMNS + rows.min(LARGEST_FULL_TABLEAU);
        self.start(program, (0..columns).filter(|&column| takes_all || basis.uses(column)));
        self.row_scales.resize(rows, 0.0);
        for row in (0..rows).filter(|&row| basis.row(row) != Standing::Basic) {
            self.admit(program, row);
        }
    }

    pub fn basis(&self, program: &Program) -> Basis {
        let mut basis =
            Basis { columns: vec![Standing::Lower; self.places.len()], rows: vec![Standing::Basic; program.rows()] };
        let end = |variable: &Variable| if variable.direction() < 0.0 { Standing::Upper } else { Standing::Lower };
        let basic = self.basic.names.iter().map(|&name| (name, Standing::Basic));
        for (name, standing) in basic.chain(self.nonbasic.iter().map(|variable| (variable.name, end(variable)))) {
            let place = match name {
                Name::Column(column) => basis.columns.get_mut(column as usize),
                Name::Row(row) => basis.rows.get_mut(row as usize),
            };
            place.into_iter().for_each(|place| *place = standing);
        }
        basis
    }

    pub fn columns_in_use(&self) -> usize {
        self.nonbasic.len()
    }

    /// Begins again with the columns that are in the tableau now.
    pub fn restart(&mut self, program: &Program) {
        let columns: Vec<_> = (0..self.places.len()).filter(|&column| self.places[column] != Place::Resting).collect();
        self.start(program, columns.into_iter());
    }

    fn add_nonbasic(&mut self, column: usize) {
        self.places[column] = Place::Nonbasic(self.nonbasic.len() as u32);
        self.nonbasic.push(Variable { name: Name::Column(column as u32), range: Interval::new(0.0, 1.0), value: 0.0 });
    }

    fn price(&mut self, program: &Program) {
        self.directions.clear();
        self.directions.extend(self.nonbasic.iter().map(Variable::direction));
        self.directions.resize(self.tableau.stride(), 0.0);
        let costs = program.cost.iter().zip(&program.columns).map(|(cost, range)| cost * range.width());
        let largest = costs.clone().map(f64::abs).fold(0.0, larger);
        self.cost_scale = if largest > LEAST_PRODUCT { 1.0 / largest } else { 1.0 };
        self.reduced_costs.clear();
        self.reduced_costs.resize(self.tableau.stride(), 0.0);
        for (cost, place) in costs.zip(&self.places).filter(|(cost, _)| *cost != 0.0) {
            match *place {
                Place::Resting => {}
                Place::Nonbasic(place) => self.reduced_costs[place as usize] += cost * self.cost_scale,
                Place::Basic(line) => {
                    add_multiple(&mut self.reduced_costs, cost * self.cost_scale, self.tableau.line(line as usize))
                }
            }
        }
    }

    fn pivot_budget(&self, program: &Program) -> usize {
        #[cfg(test)]
        if let Some(limit) = self.pivot_limit {
            return limit;
        }
        LEAST_BUDGET + super::PIVOTS_PER_ROW * program.rows() + self.nonbasic.len()
    }

    /// The dual method: keeps the basis optimal and makes it feasible. Writes the point reached.
    pub fn restore_feasibility(&mut self, program: &Program, point: &mut Vec<f64>, stop: Stop) -> Outcome {
        self.row_scales.resize(program.rows(), 0.0);
        self.feasible = false;
        let mut budget = self.pivot_budget(program);
        let (mut pivots, mut is_perturbed) = (0, false);
        loop {
            if self.tableau.len() > LARGE_TABLEAU && stop() {
                budget = 0;
            }
            let is_spent =
                budget == 0 && (0..self.basic.len()).any(|line| self.basic.get(line).violation() > FEASIBILITY);
            let outcome = match (!is_spent).then(|| dual_step(self)) {
                None => Outcome::Unfinished,
                Some(DualStep::Feasible) => Outcome::Optimal,
                Some(DualStep::Infeasible(line)) => Outcome::Infeasible { line },
                Some(DualStep::Pivoted) => {
                    (budget, pivots) = (budget - 1, pivots + 1);
                    if pivots > FEW_PIVOTS + self.nonbasic.len() {
                        self.perturb_costs(budget);
                        (pivots, is_perturbed) = (0, true);
                    }
                    continue;
                }
            };
            self.write_point(program, point);
            if outcome != Outcome::Optimal || !self.admit_violated_rows(program, point) {
                self.feasible = outcome == Outcome::Optimal;
                if !(self.feasible && std::mem::take(&mut is_perturbed)) {
                    return outcome;
                }
                self.restore_optimality(program, stop);
            }
        }
    }

    /// Where many reduced costs are zero, as all are while a lone cost rests at its bound, the dual method
    /// has nothing to steer by and may cycle. This makes them differ, until the next `price`.
    fn perturb_costs(&mut self, round: usize) {
        for (place, (cost, direction)) in self.reduced_costs.iter_mut().zip(&self.directions).enumerate() {
            *cost += direction * PERTURBATION * jitter(place, round);
        }
    }

    /// Makes the basis optimal after the cost or the columns have changed: by the primal method if it
    /// is feasible, and else by moving columns to their cheaper ends.
    pub fn restore_optimality(&mut self, program: &Program, stop: Stop) {
        self.price(program);
        for step in 0..if self.feasible { self.pivot_budget(program) } else { 0 } {
            if self.tableau.len() > LARGE_TABLEAU && stop() || !primal_step(self, step % MEASURE_EVERY == 0) {
                break;
            }
        }
        for place in 0..self.nonbasic.len() {
            let variable = self.nonbasic[place];
            if self.reduced_costs[place] * variable.direction() < -OPTIMALITY && variable.range.is_bounded() {
                self.flip(place);
            }
        }
    }

    fn write_point(&self, program: &Program, point: &mut Vec<f64>) {
        point.clear();
        point.extend(program.columns.iter().zip(&self.places).map(|(range, place)| {
            let share = match *place {
                Place::Resting => return range.low,
                Place::Basic(line) => self.basic.values[line as usize],
                Place::Nonbasic(place) => self.nonbasic[place as usize].value,
            };
            if share >= 1.0 { range.high } else { range.clamp(range.low + share * range.width()) }
        }));
    }

    /// The rows' multipliers in the program's own scale, or the ray that shows it infeasible.
    pub fn multipliers(&self, program: &Program, outcome: Outcome, multipliers: &mut Vec<f64>) {
        multipliers.clear();
        multipliers.resize(program.rows(), 0.0);
        let (entries, factor) = match outcome {
            Outcome::Infeasible { line } => {
                let variable = self.basic.get(line);
                let sign = if variable.value < variable.range.low { 1.0 } else { -1.0 };
                if let Name::Row(row) = variable.name {
                    multipliers[row as usize] = sign * self.row_scales[row as usize];
                }
                (self.tableau.line(line), -sign)
            }
            _ => (&self.reduced_costs[..], 1.0 / self.cost_scale),
        };
        for (variable, entry) in self.nonbasic.iter().zip(entries) {
            if let Name::Row(row) = variable.name {
                multipliers[row as usize] = factor * entry * self.row_scales[row as usize];
            }
        }
    }
}
