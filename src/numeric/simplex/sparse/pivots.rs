//! What the dual and the primal method share: the tableau's rows and columns, and changes of basis.

use super::factor::NEGLIGIBLE;
use super::{FEASIBILITY, NO_LINE, OPTIMALITY, SparseSimplex, jitter};

/// The factors are renewed after this many updates at the latest, which limits rounding error.
const MOST_UPDATES: usize = 500;

/// They are also renewed when a pivot, as found by row and by column, differs by this share.
const DISAGREEMENT: f64 = 1e-7;

/// With fresh factors no better pivot can be had, so one that disagrees by this share is still taken.
const WORST_DISAGREEMENT: f64 = 0.1;

/// Noting an entry of the pivot row as it is added costs about as much as scanning this many afterward.
const COST_OF_NOTING: usize = 3;

/// The factors have room for this many updates, and one more for every two rows.
const LEAST_SPARE: usize = 64;

impl SparseSimplex {
    /// Makes a variable nonbasic, at one of its bounds.
    #[inline]
    pub(super) fn rest(&mut self, variable: usize, at_upper: bool) {
        let range = self.ranges[variable];
        self.lines[variable] = NO_LINE;
        self.values[variable] = if at_upper { range.high } else { range.low };
        self.directions[variable] = match (range.low < range.high, at_upper) {
            (false, _) => 0.0,
            (true, false) => 1.0,
            (true, true) => -1.0,
        };
    }

    /// Factorizes the basis. Dependent variables leave it, and rows without a pivot become slack.
    pub(super) fn factorize(&mut self) {
        let is_basic = |variable: &u32| self.lines[*variable as usize] != NO_LINE;
        let slacks = self.admitted.iter().map(|row| self.units.len() as u32 + row);
        let candidates: Vec<_> = slacks.chain(0..self.units.len() as u32).filter(is_basic).collect();
        self.factor.reset(self.row_scales.len(), LEAST_SPARE + self.row_scales.len() / 2);
        self.elimination.factorize(&self.columns, &candidates, &self.admitted, &mut self.factor);
        candidates.iter().for_each(|&variable| self.lines[variable as usize] = NO_LINE);
        for &row in &self.admitted {
            let owner = self.elimination.owner(row as usize);
            let variable = owner.map_or(self.units.len() + row as usize, |owner| candidates[owner] as usize);
            (self.basic[row as usize], self.lines[variable], self.directions[variable]) = (variable as u32, row, 0.0);
        }
        for variable in candidates.into_iter().map(|variable| variable as usize) {
            if self.lines[variable] == NO_LINE {
                self.rest(variable, self.values[variable] > self.ranges[variable].middle());
            }
        }
        self.overhead = 0;
    }

    /// Renews the factors, and all that was updated along with them.
    pub(super) fn refresh(&mut self) {
        self.factorize();
        self.compute_reduced_costs();
        self.compute_values();
    }

    /// Whether updates have cost more than renewing the factors would.
    pub(super) fn is_stale(&self) -> bool {
        self.factor.updates() >= MOST_UPDATES || self.overhead > 2 * self.elimination.work + self.entries
    }

    /// Corrects the basic variables by what the rows miss.
    pub(super) fn compute_values(&mut self) {
        self.scratch.reset(self.row_scales.len());
        for (variable, &value) in self.values.iter().enumerate().filter(|(_, value)| **value != 0.0) {
            self.scratch.add_multiple(value, self.columns.get(variable));
        }
        self.factor.solve(&mut self.scratch, false);
        for (line, change) in self.scratch.entries() {
            self.values[self.basic[line as usize] as usize] -= change;
        }
        self.suspects.clear();
        self.is_suspect.fill(false);
        for place in 0..self.admitted.len() {
            self.watch(self.admitted[place] as usize);
        }
    }

    pub(super) fn compute_reduced_costs(&mut self) {
        self.scratch.reset(self.row_scales.len());
        for &line in &self.admitted {
            let cost = self.costs[self.basic[line as usize] as usize];
            if cost != 0.0 {
                self.scratch.add(line, cost);
            }
        }
        self.factor.solve_transposed(&mut self.scratch, false);
        self.reduced_costs.clone_from(&self.costs);
        for (row, multiplier) in self.scratch.entries() {
            for &(variable, entry) in self.rows.get(row as usize) {
                self.reduced_costs[variable as usize] -= multiplier * entry;
            }
        }
        self.admitted.iter().for_each(|&line| self.reduced_costs[self.basic[line as usize] as usize] = 0.0);
    }

    /// Lists a line as a suspect if it is outside its bounds.
    #[inline]
    pub(super) fn watch(&mut self, line: usize) {
        if !self.is_suspect[line] && self.violation(self.basic[line] as usize) > FEASIBILITY {
            self.is_suspect[line] = true;
            self.suspects.push(line as u32);
        }
    }

    /// How much a variable's move off its bound would lower the cost.
    #[inline]
    pub(super) fn gain(&self, variable: usize) -> f64 {
        -self.reduced_costs[variable] * self.directions[variable]
    }

    /// Makes the basis dual feasible by moving variables. The values are then out of date.
    pub(super) fn flip_to_cheaper_ends(&mut self) {
        for variable in 0..self.values.len() {
            if self.gain(variable) > OPTIMALITY {
                self.rest(variable, self.directions[variable] > 0.0);
            }
        }
    }

    /// Makes the basis dual feasible by changing costs.
    pub(super) fn shift_costs(&mut self) {
        for variable in 0..self.values.len() {
            if self.gain(variable) > OPTIMALITY {
                let margin = self.gain(variable).min(super::PERTURBATION) * jitter(variable, 0);
                self.shift_cost(variable, self.directions[variable] * margin - self.reduced_costs[variable]);
            }
        }
    }

    #[inline]
    pub(super) fn shift_cost(&mut self, variable: usize, change: f64) {
        self.costs[variable] += change;
        self.reduced_costs[variable] += change;
    }

    pub(super) fn compute_inverse_row(&mut self, line: usize) {
        self.inverse_row.reset(self.row_scales.len());
        self.inverse_row.add(line as u32, 1.0);
        self.factor.solve_transposed(&mut self.inverse_row, true);
    }

    /// The tableau's row that belongs to `inverse_row`. Its entries for basic variables mean nothing.
    pub(super) fn compute_pivot_row(&mut self) {
        self.pivot_row.reset(self.values.len());
        let work: usize = self.inverse_row.indices.iter().map(|&row| self.rows.get(row as usize).len()).sum();
        if COST_OF_NOTING * work < self.units.len() + self.admitted.len() {
            for (row, factor) in self.inverse_row.entries() {
                self.pivot_row.add_multiple(factor, self.rows.get(row as usize));
            }
            return;
        }
        let (values, indices) = (&mut self.pivot_row.values[..], &mut self.pivot_row.indices);
        for (row, factor) in self.inverse_row.entries() {
            self.rows
                .get(row as usize)
                .iter()
                .for_each(|&(variable, entry)| values[variable as usize] += factor * entry);
        }
        let (columns, mut count) = (self.units.len() as u32, 0);
        indices.resize(columns as usize + self.inverse_row.indices.len(), 0);
        for variable in (0..columns).chain(self.inverse_row.indices.iter().map(|row| columns + row)) {
            let value = &mut values[variable as usize];
            let counts = value.abs() > NEGLIGIBLE;
            *value = if counts { *value } else { 0.0 };
            indices[count] = variable;
            count += usize::from(counts);
        }
        indices.truncate(count);
    }

    pub(super) fn compute_pivot_column(&mut self, variable: usize) {
        self.pivot_column.reset(self.row_scales.len());
        self.pivot_column.add_multiple(1.0, self.columns.get(variable));
        self.factor.solve(&mut self.pivot_column, true);
    }

    /// Whether the pivot is the same by row and by column, or as near as fresh factors make it.
    pub(super) fn is_pivot_sound(&self, line: usize, entering: usize) -> bool {
        let (by_column, by_row) = (self.pivot_column.values[line], self.pivot_row.values[entering]);
        let allowed = if self.factor.updates() == 0 { WORST_DISAGREEMENT } else { DISAGREEMENT };
        (by_column - by_row).abs() < allowed * by_row.abs()
    }

    /// Moves the variable of `pivot_column`, and the basic ones with it.
    pub(super) fn advance(&mut self, variable: usize, step: f64) {
        self.values[variable] += step;
        for place in 0..self.pivot_column.indices.len() {
            let line = self.pivot_column.indices[place] as usize;
            self.values[self.basic[line] as usize] -= step * self.pivot_column.values[line];
            self.watch(line);
        }
    }

    /// Exchanges a line's variable, which has reached a bound, for the entering one.
    pub(super) fn exchange(&mut self, line: usize, entering: usize, at_upper: bool) {
        let leaving = self.basic[line] as usize;
        let step = self.reduced_costs[entering] / self.pivot_row.values[entering];
        if step != 0.0 {
            for (variable, entry) in self.pivot_row.entries() {
                let change = if self.lines[variable as usize] == NO_LINE { step * entry } else { 0.0 };
                self.reduced_costs[variable as usize] -= change;
            }
        }
        (self.reduced_costs[entering], self.reduced_costs[leaving]) = (0.0, -step);
        self.rest(leaving, at_upper);
        (self.basic[line], self.lines[entering], self.directions[entering]) = (entering as u32, line as u32, 0.0);
        self.watch(line);
        self.factor.update(line, self.pivot_column.values[line]);
        self.work += self.inverse_row.indices.len() + self.pivot_row.indices.len() + self.pivot_column.indices.len();
        self.overhead += self.factor.growth;
        self.pivots += 1;
    }
}
