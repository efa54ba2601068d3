//! From the program to the method's own form: scales, the first basis, and which rows take part.

use super::{Basis, FEASIBILITY, NO_LINE, SparseSimplex, Standing};
use crate::numeric::simplex::LEAST_MOVEMENT;
use crate::numeric::{Interval, LEAST_FACTOR, LEAST_PRODUCT, Program, larger, smaller};

/// A column's unit is within this factor of its width, so that tolerances stay small beside the width.
const MOST_RESCALING: f64 = 1e6;

/// Rows enter together until they hold this many entries for each column.
const ENTRIES_AT_ONCE: usize = 8;

/// One more entry is admitted for this many that are held, so that a tall optimum is reached in few rounds.
const HELD_PER_ADMITTED: usize = 4;

impl SparseSimplex {
    /// Begins from what is usable of the basis.
    pub fn start(&mut self, program: &Program, basis: &Basis) {
        let columns = program.columns.len();
        self.scale_columns(program, basis);
        self.scale_cost(program);
        for list in [&mut self.row_scales, &mut self.values, &mut self.directions, &mut self.weights] {
            list.clear();
        }
        self.ranges.clear();
        self.lines.clear();
        self.admitted.clear();
        self.rows.reset(0);
        self.resize(program);
        (self.entries, self.pivots) = (0, 0);
        for column in 0..columns {
            self.ranges[column] = self.scaled(column, program.columns[column]);
            self.rest(column, basis.column(column) == Standing::Upper);
            if basis.column(column) == Standing::Basic {
                self.lines[column] = 0;
            }
        }
        for row in 0..program.rows() {
            let limits = program.limits(row);
            if basis.row(row) != Standing::Basic && (limits.low.is_finite() || limits.high.is_finite()) {
                self.scale_row(program, row);
                let at_upper = basis.row(row) == Standing::Upper && limits.high.is_finite() || !limits.low.is_finite();
                self.rest(columns + row, at_upper);
            } else if limits.width() == 0.0 {
                self.scale_row(program, row);
            }
        }
        self.columns.transpose(&self.rows, self.values.len());
        self.release_level(program);
        self.factorize();
        self.restore_costs(program);
        self.flip_to_cheaper_ends();
        self.compute_values();
    }

    /// While the level rests at its cheaper bound, every reduced cost is zero and the dual method has
    /// nothing to steer by. So that bound moves out of the other columns' reach until they are feasible.
    fn release_level(&mut self, program: &Program) {
        self.level_range = None;
        let Some(level) = self.level.filter(|&level| self.ranges[level].width() > 0.0) else { return };
        let (range, reach, is_rising) = (self.ranges[level], self.units.len() as f64, program.cost[level] > 0.0);
        self.level_range = Some(range);
        self.ranges[level] = range + if is_rising { Interval::new(-reach, 0.0) } else { Interval::new(0.0, reach) };
        if self.lines[level] == NO_LINE {
            self.rest(level, !is_rising);
        }
    }

    /// Gives the level its true range again, and says whether that leaves anything to do.
    pub(super) fn confine_level(&mut self) -> bool {
        let (Some(level), Some(range)) = (self.level, self.level_range.take()) else { return false };
        self.ranges[level] = range;
        if self.violation(level) <= 0.0 {
            return false;
        }
        if self.lines[level] == NO_LINE {
            self.rest(level, self.directions[level] < 0.0);
        }
        self.compute_values();
        true
    }

    /// Takes the program's new column bounds.
    pub fn change_bounds(&mut self, program: &Program) {
        if !self.loaded.iter().zip(&program.columns).all(|(loaded, range)| loaded.encloses(*range)) {
            return self.start(program, &self.basis(program));
        }
        self.level_range = None;
        for (column, &range) in program.columns.iter().enumerate() {
            self.ranges[column] = self.scaled(column, range);
            if self.lines[column] == NO_LINE {
                self.rest(column, self.directions[column] < 0.0);
            }
        }
        self.flip_to_cheaper_ends();
        self.compute_values();
    }

    fn scaled(&self, column: usize, range: Interval) -> Interval {
        let (origin, unit) = (self.origins[column], self.units[column]);
        if unit > 0.0 {
            Interval::new((range.low - origin) / unit, (range.high - origin) / unit)
        } else {
            Interval::ZERO
        }
    }

    /// A column's unit is its width, unless that would dwarf the other terms of all its rows or vanish
    /// beside them. A fixed column has none and is left out, unless the basis needs it.
    fn scale_columns(&mut self, program: &Program, basis: &Basis) {
        self.loaded.clone_from(&program.columns);
        self.origins.clear();
        self.origins.extend(program.columns.iter().map(|range| range.clamp(0.0)));
        // For each column, the moves that the largest other term of each of its rows makes up for.
        let mut reaches = vec![Interval::EMPTY; program.columns.len()];
        for row in (0..program.rows()).map(|row| program.row(row)) {
            let term = |entry: &(u32, f64)| entry.1.abs() * program.columns[entry.0 as usize].width();
            let (largest, second) = row.iter().map(term).fold((0.0, 0.0), |(largest, second), term| {
                if term > second { (larger(term, largest), smaller(term, largest)) } else { (largest, second) }
            });
            for entry in row.iter().filter(|_| largest > 0.0) {
                let reach = if term(entry) == largest { second } else { largest } / entry.1.abs();
                let known = &mut reaches[entry.0 as usize];
                *known = Interval::new(smaller(reach, known.low), larger(reach, known.high));
            }
        }
        self.units.clear();
        self.units.extend(program.columns.iter().zip(reaches).enumerate().map(|(column, (range, reach))| {
            match range.width() {
                width if reach.high <= 0.0 => width,
                0.0 if basis.column(column) == Standing::Basic => reach.low,
                0.0 => 0.0,
                width => Interval::new(width / MOST_RESCALING, width * MOST_RESCALING).clamp(reach.clamp(width)),
            }
        }));
    }

    pub(super) fn scale_cost(&mut self, program: &Program) {
        let costs = program.cost.iter().zip(&self.units).map(|(cost, unit)| (cost * unit).abs());
        let largest = costs.fold(0.0, larger);
        self.cost_scale = if largest > LEAST_PRODUCT { 1.0 / largest } else { 1.0 };
        let mut costly = (0..program.cost.len()).filter(|&column| program.cost[column] != 0.0);
        self.level = costly.next().filter(|_| costly.next().is_none());
    }

    /// Undoes all shifts of the costs.
    pub(super) fn restore_costs(&mut self, program: &Program) {
        self.costs.clear();
        self.costs.extend(program.cost.iter().zip(&self.units).map(|(cost, unit)| cost * unit * self.cost_scale));
        self.costs.resize(self.values.len(), 0.0);
        self.compute_reduced_costs();
    }

    fn resize(&mut self, program: &Program) {
        let (rows, variables) = (program.rows(), program.columns.len() + program.rows());
        self.row_scales.resize(rows, 0.0);
        self.basic.resize(rows, 0);
        self.is_suspect.resize(rows, false);
        self.rows.grow(rows);
        self.columns.grow(variables);
        self.factor.grow(rows);
        self.ranges.resize(variables, Interval::ZERO);
        self.lines.resize(variables, NO_LINE);
        self.weights.resize(variables, 1.0);
        for list in [&mut self.values, &mut self.directions, &mut self.costs, &mut self.reduced_costs] {
            list.resize(variables, 0.0);
        }
    }

    /// Makes room for the program's new rows, and dismisses the slack ones if they weigh too much.
    pub(super) fn take_new_rows(&mut self, program: &Program) {
        self.resize(program);
        let columns = self.units.len();
        let is_idle = |simplex: &Self, row: usize| {
            simplex.lines[columns + row] != NO_LINE && simplex.violation(columns + row) < -FEASIBILITY
        };
        let rows = self.admitted.iter().map(|&row| row as usize);
        let idle: usize = rows.filter(|&row| is_idle(self, row)).map(|row| self.rows.get(row).len()).sum();
        if 2 * idle <= self.entries + ENTRIES_AT_ONCE * columns {
            return;
        }
        let old = std::mem::take(&mut self.rows);
        self.rows.reset(program.rows());
        for row in std::mem::take(&mut self.admitted).into_iter().map(|row| row as usize) {
            if is_idle(self, row) {
                (self.row_scales[row], self.lines[columns + row], self.costs[columns + row]) = (0.0, NO_LINE, 0.0);
            } else {
                self.rows.set(row, old.get(row).iter().copied());
                self.admitted.push(row as u32);
            }
        }
        self.entries -= idle;
        self.columns.transpose(&self.rows, self.values.len());
        self.refresh();
        self.shift_costs();
    }

    /// The most that one unit of a column moves the row, and the row's activity at the origins.
    fn measure(&self, program: &Program, row: usize) -> (f64, f64) {
        let (mut size, mut base, mut terms) = (LEAST_FACTOR, 0.0, 0.0);
        for &(column, coefficient) in program.row(row) {
            let term = coefficient * self.origins[column as usize];
            size = larger(coefficient.abs() * self.units[column as usize], size);
            (base, terms) = (base + term, terms + term.abs());
        }
        (larger(LEAST_MOVEMENT * terms, size), base)
    }

    /// Admits a row as a slack one, but leaves the columns and the factors to the caller.
    fn scale_row(&mut self, program: &Program, row: usize) {
        let (variable, (size, base)) = (self.units.len() + row, self.measure(program, row));
        let (scale, mut value, mut reach) = (1.0 / size, 0.0, 1.0);
        let entries = program.row(row).iter().filter(|entry| self.units[entry.0 as usize] > 0.0);
        let entries = entries.map(|&(column, coefficient)| {
            let entry = coefficient * scale * self.units[column as usize];
            value += entry * self.values[column as usize];
            reach += (coefficient * scale).abs() * self.loaded[column as usize].width();
            (column, entry)
        });
        self.rows.set(row, entries.chain([(variable as u32, -1.0)]));
        let limits = program.limits(row);
        let (low, high) = ((limits.low - base) * scale, (limits.high - base) * scale);
        self.ranges[variable] = Interval::new(low.max(high.min(0.0) - reach), high.min(low.max(0.0) + reach));
        (self.values[variable], self.weights[variable], self.reduced_costs[variable]) = (value, 1.0, 0.0);
        (self.row_scales[row], self.lines[variable], self.basic[row]) = (scale, row as u32, variable as u32);
        self.admitted.push(row as u32);
        self.entries += self.rows.get(row).len();
    }

    /// Admits the rows that the point violates most, and says whether there were any.
    pub(super) fn admit_violated_rows(&mut self, program: &Program, point: &[f64]) -> bool {
        let support: Vec<_> = (0..point.len() as u32).filter(|&column| point[column as usize] != 0.0).collect();
        let mut violated = Vec::new();
        for row in (0..program.rows()).filter(|&row| self.row_scales[row] == 0.0) {
            let (mut activity, limits) = (0.0, program.limits(row));
            program.visit(row, &support, |column, coefficient| activity += coefficient * point[column]);
            let violation = larger(limits.low - activity, activity - limits.high);
            if violation > 0.0 {
                let violation = violation / self.measure(program, row).0;
                violated.extend((violation > FEASIBILITY).then_some((violation, row)));
            }
        }
        violated.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        let (before, most) =
            (self.admitted.len(), self.entries + ENTRIES_AT_ONCE * point.len() + self.entries / HELD_PER_ADMITTED);
        for &(_, row) in &violated {
            if self.entries > most {
                break;
            }
            self.scale_row(program, row);
        }
        let has_room = self.admitted.len() - before <= self.factor.spare_lines();
        // The most violated come last, where the choice of a leaving line looks first.
        for place in (before..self.admitted.len()).rev() {
            let row = self.admitted[place] as usize;
            let entries = self.rows.get(row);
            entries.iter().for_each(|&(variable, entry)| self.columns.push(variable as usize, (row as u32, entry)));
            if has_room {
                let lines = entries.iter().map(|&(variable, entry)| (self.lines[variable as usize], entry));
                self.factor.add_line(row, lines.filter(|&(line, _)| line != NO_LINE && line != row as u32));
                self.watch(row);
            }
        }
        if !has_room {
            self.refresh();
            self.shift_costs();
        }
        !violated.is_empty()
    }
}
