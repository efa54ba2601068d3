//! A revised simplex method for large programs, after Koberstein, "The dual simplex method,
//! techniques for a fast and stable implementation".
//!
//! The variables are the columns and then each row's activity. A row's open side is closed beyond
//! what the columns can reach, so every variable has two bounds and every basis can be made dual
//! feasible. A row takes part only once it has been violated.

mod dual;
mod elimination;
mod factor;
mod loading;
mod pivots;
mod primal;
mod storage;

use self::dual::Breakpoint;
use self::elimination::Elimination;
use self::factor::Factor;
use self::storage::{Lists, SparseVector};
use super::{Basis, Outcome, PERTURBATION, Standing, Stop, jitter};
use crate::numeric::{Interval, Program, larger};

const FEASIBILITY: f64 = 1e-9;
const OPTIMALITY: f64 = 1e-9;
const SMALLEST_PIVOT: f64 = 1e-9;

/// Each method undoes the other's perturbation, and they take at most this many turns.
const MOST_TURNS: usize = 6;

/// The line of a variable that is not basic.
const NO_LINE: u32 = u32::MAX;

/// Even the smallest program may take this many pivots.
const LEAST_BUDGET: usize = 1000;

/// Each turn perturbs by this share of the one before. What lies within that share of a perturbation is degenerate.
const FADING: f64 = 0.1;

/// No steepest-edge weight falls below this, which keeps rounding error from attracting the pivots.
const LEAST_WEIGHT: f64 = 1e-4;

/// The stop signal reads the clock, so it is looked at once in this many pivots.
const PIVOTS_PER_LOOK: usize = 8;

#[derive(Clone, Debug, Default)]
pub(in crate::numeric) struct SparseSimplex {
    /// The columns' bounds when they were scaled. Column `j` is `origins[j] + units[j] * values[j]`.
    loaded: Vec<Interval>,
    origins: Vec<f64>,
    units: Vec<f64>,
    /// The factor on each admitted row, and zero for the others.
    row_scales: Vec<f64>,
    cost_scale: f64,
    /// The only column with a cost, if there is such a one.
    level: Option<usize>,
    /// The level's true range, while its cheaper bound is set aside.
    level_range: Option<Interval>,
    admitted: Vec<u32>,
    /// The admitted rows, and the same entries by variable. A row's own variable has the entry -1.
    rows: Lists,
    columns: Lists,
    entries: usize,

    ranges: Vec<Interval>,
    values: Vec<f64>,
    /// The way that each variable can move from its bound: 1, -1, or 0 if it is basic or fixed.
    directions: Vec<f64>,
    costs: Vec<f64>,
    reduced_costs: Vec<f64>,
    /// For a basic variable, about the squared length of its row of the inverse.
    weights: Vec<f64>,
    lines: Vec<u32>,
    /// Each line's variable.
    basic: Vec<u32>,
    /// The lines that may be outside their bounds, and whether each line is among them.
    suspects: Vec<u32>,
    is_suspect: Vec<bool>,

    factor: Factor,
    elimination: Elimination,
    /// The work that updates have added to solves since the last elimination.
    overhead: usize,
    /// The leaving line's row of the inverse, and of the tableau.
    inverse_row: SparseVector,
    pivot_row: SparseVector,
    pivot_column: SparseVector,
    scratch: SparseVector,
    breakpoints: Vec<Breakpoint>,
    /// What the leaving line would still miss if every breakpoint flipped.
    shortfall: f64,
    pub pivots: usize,
    pivot_limit: usize,
    /// The entries that the pivots of this solve have handled, and the most that they may.
    work: usize,
    work_limit: usize,
}

impl SparseSimplex {
    /// Solves the program from the current basis, which is dual feasible, and writes the point reached.
    /// It gives up after handling `work` entries.
    pub fn optimize(&mut self, program: &Program, point: &mut Vec<f64>, work: usize, stop: Stop) -> Outcome {
        self.take_new_rows(program);
        self.allow(work);
        let (mut turns, mut is_fresh) = (0, false);
        loop {
            self.write_point(program, point);
            let is_violated = self.admit_violated_rows(program, point) || self.choose_leaving().is_some();
            if is_violated {
                let outcome = self.run_dual(turns, stop);
                if outcome != Outcome::Optimal {
                    self.write_point(program, point);
                    return outcome;
                }
                is_fresh = false;
            } else if self.confine_level() {
                is_fresh = false;
            } else if is_fresh || turns == MOST_TURNS {
                return Outcome::Optimal;
            } else {
                // The point is feasible. It remains to undo perturbations and rounding error.
                turns += 1;
                self.restore_costs(program);
                is_fresh = !self.run_primal(turns, stop);
                self.compute_values();
                self.shift_costs();
            }
        }
    }

    /// Takes the program's new cost. The primal method starts from the last optimum, if there is one.
    pub fn change_cost(&mut self, program: &Program, stop: Stop) {
        self.allow(usize::MAX);
        self.confine_level();
        self.scale_cost(program);
        self.restore_costs(program);
        if self.choose_leaving().is_none() {
            self.run_primal(0, stop);
        }
        self.flip_to_cheaper_ends();
        self.compute_values();
    }

    /// Follows a ray that proved nothing, since the violation is only rounding error. The line's
    /// variable and the ray's rows share it, so that a poor basis does not magnify it in one of them.
    pub fn excuse(&mut self, line: usize) {
        let length: f64 = self.inverse_row.entries().map(|entry| entry.1.abs()).sum();
        let margin = FEASIBILITY + 2.0 * self.shortfall / (1.0 + length);
        let rows = self.inverse_row.indices.iter().map(|&row| self.units.len() + row as usize);
        for variable in rows.chain([self.basic[line] as usize]).collect::<Vec<_>>() {
            self.ranges[variable] = self.ranges[variable].widened(margin);
            if self.lines[variable] == NO_LINE {
                self.rest(variable, self.directions[variable] < 0.0);
            }
        }
        self.flip_to_cheaper_ends();
        self.compute_values();
    }

    #[inline]
    fn violation(&self, variable: usize) -> f64 {
        let (range, value) = (self.ranges[variable], self.values[variable]);
        larger(range.low - value, value - range.high)
    }

    fn allow(&mut self, work: usize) {
        (self.pivot_limit, self.work, self.work_limit) =
            (self.pivots + LEAST_BUDGET + super::PIVOTS_PER_ROW * self.values.len(), 0, work);
    }

    fn must_end(&self, stop: Stop) -> bool {
        self.pivots >= self.pivot_limit
            || self.work > self.work_limit
            || self.pivots.is_multiple_of(PIVOTS_PER_LOOK) && stop()
    }

    fn write_point(&self, program: &Program, point: &mut Vec<f64>) {
        point.clear();
        point.extend(program.columns.iter().enumerate().map(|(column, range)| match self.directions[column] {
            1.0 => range.low,
            -1.0 => range.high,
            _ => range.clamp(self.origins[column] + self.units[column] * self.values[column]),
        }));
    }

    /// The rows' multipliers in the program's own scale, or the ray that shows it infeasible.
    pub fn multipliers(&mut self, program: &Program, outcome: Outcome, multipliers: &mut Vec<f64>) {
        multipliers.clear();
        multipliers.resize(program.rows(), 0.0);
        if let Outcome::Infeasible { line } = outcome {
            let variable = self.basic[line] as usize;
            let sign = if self.values[variable] < self.ranges[variable].low { -1.0 } else { 1.0 };
            for (row, entry) in self.inverse_row.entries() {
                multipliers[row as usize] = sign * entry * self.row_scales[row as usize];
            }
            return;
        }
        for row in self.admitted.iter().map(|&row| row as usize) {
            multipliers[row] = self.reduced_costs[self.units.len() + row] * self.row_scales[row] / self.cost_scale;
        }
    }

    pub fn basis(&self, program: &Program) -> Basis {
        let standing = |variable: usize| match self.lines.get(variable) {
            Some(&NO_LINE) if self.directions[variable] < 0.0 => Standing::Upper,
            Some(&NO_LINE) => Standing::Lower,
            _ => Standing::Basic,
        };
        let row = |row: usize| match self.row_scales.get(row) {
            None | Some(0.0) => Standing::Basic,
            Some(_) => standing(self.units.len() + row),
        };
        Basis { columns: (0..self.units.len()).map(standing).collect(), rows: (0..program.rows()).map(row).collect() }
    }
}
