//! Which rows and columns of the program are in the tableau.

use super::{DenseSimplex, FEASIBILITY, Name, OPTIMALITY, Outcome, Place, Tableau, Variable, add_multiple};
use crate::numeric::simplex::LEAST_MOVEMENT;
use crate::numeric::{Interval, LEAST_FACTOR, Program, larger};

/// How many rows and columns enter together, and how many unused columns may stay.
const ROWS_AT_ONCE: usize = 64;
const COLUMNS_AT_ONCE: usize = 24;
const IDLE_COLUMNS: usize = 16;

/// A full tableau admits no more rows. The program without them still gives a true bound.
const MOST_ENTRIES: usize = 1 << 21;

/// One more column wakes for this many that are awake, so that a wide optimum is reached in few rounds.
const AWAKE_PER_WOKEN: usize = 8;

impl DenseSimplex {
    /// Keeps the `most` candidates with the highest scores.
    fn keep_best_candidates(&mut self, most: usize) {
        if self.candidates.len() > most {
            self.candidates.select_nth_unstable_by(most, |a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
            self.candidates.truncate(most);
        }
    }

    /// The most that one column can move the row; never zero.
    fn row_size(&self, program: &Program, row: usize) -> f64 {
        let limits = program.limits(row);
        let mut size =
            LEAST_MOVEMENT * if limits.low.is_finite() { limits.low.abs() } else { limits.high.abs() } + LEAST_FACTOR;
        program.visit(row, &self.support, |column, coefficient| {
            size = larger(coefficient.abs() * program.columns[column].width(), size)
        });
        size
    }

    pub(super) fn admit_violated_rows(&mut self, program: &Program, point: &[f64]) -> bool {
        self.candidates.clear();
        for row in (0..program.rows()).filter(|&row| self.row_scales[row] == 0.0) {
            let (mut activity, limits) = (0.0, program.limits(row));
            program.visit(row, &self.support, |column, coefficient| activity += coefficient * point[column]);
            let violation = larger(limits.low - activity, activity - limits.high);
            if violation > 0.0 {
                let violation = violation / self.row_size(program, row);
                if violation > FEASIBILITY {
                    self.candidates.push((violation, row as u32));
                }
            }
        }
        self.keep_best_candidates(
            ROWS_AT_ONCE.min(MOST_ENTRIES.saturating_sub(self.tableau.len()) / (1 + self.nonbasic.len())),
        );
        let mut any_violated = false;
        for index in 0..self.candidates.len() {
            any_violated |= self.admit(program, self.candidates[index].1 as usize) > FEASIBILITY;
        }
        any_violated
    }

    /// Adds a line for the row, and returns its violation.
    pub(super) fn admit(&mut self, program: &Program, row: usize) -> f64 {
        let width = self.tableau.stride();
        let scale = 1.0 / self.row_size(program, row);
        let (lines, line) = self.tableau.push();
        let (mut base, mut value) = (0.0, 0.0);
        program.visit(row, &self.support, |column, coefficient| {
            let range = program.columns[column];
            let factor = coefficient * range.width() * scale;
            base += coefficient * range.low;
            match self.places[column] {
                Place::Resting => {}
                Place::Nonbasic(place) => {
                    line[place as usize] += factor;
                    value += factor * self.nonbasic[place as usize].value;
                }
                Place::Basic(place) => {
                    add_multiple(line, factor, &lines[place as usize * width..]);
                    value += factor * self.basic.values[place as usize];
                }
            }
        });
        let limits = program.limits(row);
        let variable = Variable {
            name: Name::Row(row as u32),
            range: Interval::new((limits.low - base) * scale, (limits.high - base) * scale),
            value,
        };
        self.basic.push(variable);
        self.row_scales[row] = scale;
        variable.violation()
    }

    /// Gives the tableau another width, and has `write` fill each line from the old one.
    fn rewrite_lines(&mut self, width: usize, write: impl Fn(&[f64], &mut [f64])) {
        let mut tableau = Tableau::default();
        tableau.clear(width);
        (0..self.basic.len()).for_each(|line| write(self.tableau.line(line), tableau.push().1));
        self.tableau = tableau;
    }

    /// Sends back the columns at their lower bounds that are furthest from being worth using.
    fn rest_idle_columns(&mut self, program: &Program) {
        let is_idle = |variable: &Variable, cost: f64| {
            matches!(variable.name, Name::Column(_)) && variable.value == 0.0 && cost > OPTIMALITY
        };
        let mut costs: Vec<_> = self
            .nonbasic
            .iter()
            .zip(&self.reduced_costs)
            .filter(|(variable, cost)| is_idle(variable, **cost))
            .map(|(_, cost)| *cost)
            .collect();
        if costs.len() <= 2 * IDLE_COLUMNS {
            return;
        }
        let least = *costs.select_nth_unstable_by(IDLE_COLUMNS, f64::total_cmp).1;
        let stays: Vec<_> = self
            .nonbasic
            .iter()
            .zip(&self.reduced_costs)
            .map(|(variable, &cost)| !is_idle(variable, cost) || cost < least)
            .collect();
        self.rewrite_lines(stays.iter().filter(|&&stays| stays).count(), |old, new| {
            let kept = old.iter().zip(&stays).filter(|(_, stays)| **stays);
            new.iter_mut().zip(kept).for_each(|(new, (old, _))| *new = *old);
        });
        for (variable, stays) in std::mem::take(&mut self.nonbasic).into_iter().zip(stays) {
            if let Name::Column(column) = variable.name {
                self.places[column as usize] =
                    if stays { Place::Nonbasic(self.nonbasic.len() as u32) } else { Place::Resting };
            }
            self.nonbasic.extend(stays.then_some(variable));
        }
        self.support.retain(|&column| {
            self.places[column as usize] != Place::Resting || program.columns[column as usize].low != 0.0
        });
    }

    /// Brings in the resting columns that promise most, by the reduced costs of the whole program or
    /// of its ray. Says whether there were any.
    pub fn wake_columns(&mut self, program: &Program, reduced_costs: &[f64], outcome: Outcome) -> bool {
        let scale = if outcome == Outcome::Optimal { self.cost_scale } else { 1.0 };
        self.candidates.clear();
        if self.nonbasic.len() < self.places.len() {
            for (column, ((place, range), reduced)) in
                self.places.iter().zip(&program.columns).zip(reduced_costs).enumerate()
            {
                let gain = -reduced * range.width() * scale;
                if gain > OPTIMALITY && *place == Place::Resting {
                    self.candidates.push((gain, column as u32));
                }
            }
        }
        if self.candidates.is_empty() || self.tableau.len() > MOST_ENTRIES {
            return false;
        }
        if outcome == Outcome::Optimal {
            self.rest_idle_columns(program);
        }
        self.keep_best_candidates(COLUMNS_AT_ONCE + self.nonbasic.len() / AWAKE_PER_WOKEN);
        let woken: Vec<_> = self.candidates.iter().map(|candidate| candidate.1).collect();
        let (old, width) = (self.nonbasic.len(), self.nonbasic.len() + woken.len());
        woken.iter().for_each(|&column| self.add_nonbasic(column as usize));
        self.support.extend(woken.iter().filter(|&&column| program.columns[column as usize].low == 0.0));
        self.rewrite_lines(width, |from, to| to[..old].copy_from_slice(&from[..old]));
        let stride = self.tableau.stride();
        // A row's entries in the new columns, in the tableau's scale.
        let entries = |name: Name, line: &mut [f64]| {
            let Name::Row(row) = name else { return };
            program.visit(row as usize, &woken, |column, coefficient| {
                if let Place::Nonbasic(place) = self.places[column]
                    && place as usize >= old
                {
                    line[place as usize - old] =
                        coefficient * program.columns[column].width() * self.row_scales[row as usize];
                }
            });
        };
        for (line, &name) in self.tableau.entries_mut().chunks_exact_mut(stride).zip(&self.basic.names) {
            entries(name, &mut line[old..]);
        }
        // A binding row stays where it is, so what a new column adds to it the old ones must take away.
        let mut added = vec![0.0; woken.len()];
        for (place, variable) in
            self.nonbasic[..old].iter().enumerate().filter(|(_, variable)| matches!(variable.name, Name::Row(_)))
        {
            added.fill(0.0);
            entries(variable.name, &mut added);
            for line in self.tableau.entries_mut().chunks_exact_mut(stride) {
                let factor = -line[place];
                line[old..].iter_mut().zip(&added).for_each(|(entry, added)| *entry += factor * added);
            }
        }
        true
    }
}
