//! A dense simplex method for the small programs of a search, in plain floating point.
//!
//! Columns are scaled to `[0, 1]` and rows to a largest coefficient of one. Every column has two
//! bounds, so the first basis is dual feasible. A row enters the tableau only once it is violated.

use super::{Interval, Program, larger};

const FEASIBILITY: f64 = 1e-9;
const OPTIMALITY: f64 = 1e-9;
const SMALLEST_PIVOT: f64 = 1e-10;

/// How many violated rows enter at once, beyond a number set by the tableau's size.
const ROWS_AT_ONCE: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outcome {
    Optimal,
    /// This line of the tableau cannot be satisfied.
    Infeasible {
        line: usize,
    },
    Failed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Name {
    Column(u32),
    Row(u32),
}

#[derive(Clone, Copy, Debug)]
struct Variable {
    name: Name,
    range: Interval,
    value: f64,
}

impl Variable {
    /// The way that a variable at one of its bounds can move.
    #[inline]
    fn direction(&self) -> f64 {
        if self.value == self.range.low { 1.0 } else { -1.0 }
    }

    #[inline]
    fn violation(&self) -> f64 {
        larger(self.range.low - self.value, self.value - self.range.high)
    }
}

#[derive(Clone, Copy, Debug)]
enum Place {
    Fixed,
    Basic(u32),
    Nonbasic(u32),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Simplex {
    /// A line for each basic variable, giving it in terms of the nonbasic ones.
    tableau: Vec<f64>,
    basic: Vec<Variable>,
    nonbasic: Vec<Variable>,
    reduced_costs: Vec<f64>,
    places: Vec<Place>,
    /// The factor on each row of the tableau, and zero for the rows outside it.
    row_scales: Vec<f64>,
    cost_scale: f64,
    feasible: bool,
    candidates: Vec<(f64, u32)>,
    pivot_line: Vec<f64>,
    /// Makes the method fail on cue, to show that failure is safe.
    #[cfg(test)]
    pub pivot_limit: Option<usize>,
}

#[inline]
fn add_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    target.iter_mut().zip(source).for_each(|(target, source)| *target += factor * source);
}

impl Simplex {
    /// Begins with no rows, and each column at its cheaper end.
    pub fn start(&mut self, program: &Program) {
        self.tableau.clear();
        self.basic.clear();
        self.nonbasic.clear();
        self.places.clear();
        self.row_scales.clear();
        for (column, range) in program.columns.iter().enumerate() {
            if range.width() > 0.0 {
                self.places.push(Place::Nonbasic(self.nonbasic.len() as u32));
                let value = if program.cost[column] < 0.0 { 1.0 } else { 0.0 };
                self.nonbasic.push(Variable {
                    name: Name::Column(column as u32),
                    range: Interval::new(0.0, 1.0),
                    value,
                });
            } else {
                self.places.push(Place::Fixed);
            }
        }
        self.price(program);
        self.feasible = false;
    }

    fn price(&mut self, program: &Program) {
        let width = self.nonbasic.len();
        let costs = program.cost.iter().zip(&program.columns).map(|(cost, range)| cost * range.width());
        let largest = costs.clone().map(f64::abs).fold(0.0, larger);
        self.cost_scale = if largest > 1e-200 { 1.0 / largest } else { 1.0 };
        self.reduced_costs.clear();
        self.reduced_costs.resize(width, 0.0);
        for (cost, place) in costs.zip(&self.places).filter(|(cost, _)| *cost != 0.0) {
            match *place {
                Place::Fixed => {}
                Place::Nonbasic(place) => self.reduced_costs[place as usize] += cost * self.cost_scale,
                Place::Basic(line) => add_multiple(
                    &mut self.reduced_costs,
                    cost * self.cost_scale,
                    &self.tableau[line as usize * width..],
                ),
            }
        }
    }

    fn pivot_budget(&self, program: &Program) -> usize {
        #[cfg(test)]
        if let Some(limit) = self.pivot_limit {
            return limit;
        }
        100 + 10 * program.rows() + self.nonbasic.len()
    }

    /// The dual method: keeps the basis optimal and makes it feasible. Writes the point reached.
    pub fn restore_feasibility(&mut self, program: &Program, point: &mut Vec<f64>) -> Outcome {
        self.row_scales.resize(program.rows(), 0.0);
        self.feasible = false;
        let mut budget = self.pivot_budget(program);
        loop {
            let Some(line) = self.most_violated() else {
                self.write_point(program, point);
                if self.admit_violated_rows(program, point) {
                    continue;
                }
                self.feasible = true;
                return Outcome::Optimal;
            };
            if budget == 0 || !self.dual_step(line) {
                self.write_point(program, point);
                return if budget == 0 { Outcome::Failed } else { Outcome::Infeasible { line } };
            }
            budget -= 1;
        }
    }

    fn most_violated(&self) -> Option<usize> {
        let (mut worst, mut chosen) = (FEASIBILITY, None);
        for (line, variable) in self.basic.iter().enumerate() {
            if variable.violation() > worst {
                (worst, chosen) = (variable.violation(), Some(line));
            }
        }
        chosen
    }

    fn write_point(&self, program: &Program, point: &mut Vec<f64>) {
        point.clear();
        point.extend(program.columns.iter().zip(&self.places).map(|(range, place)| {
            let share = match *place {
                Place::Fixed => 0.0,
                Place::Basic(line) => self.basic[line as usize].value,
                Place::Nonbasic(place) => self.nonbasic[place as usize].value,
            };
            if share >= 1.0 { range.high } else { range.clamp(range.low + share * range.width()) }
        }));
    }

    fn admit_violated_rows(&mut self, program: &Program, point: &[f64]) -> bool {
        self.candidates.clear();
        for row in (0..program.rows()).filter(|&row| self.row_scales[row] == 0.0) {
            let (activity, limits) = (program.activity(row, point), program.limits(row));
            let violation = larger(limits.low - activity, activity - limits.high);
            if violation > 0.0 {
                let violation = violation / row_size(program, row);
                if violation > FEASIBILITY {
                    self.candidates.push((violation, row as u32));
                }
            }
        }
        // On a wide program a few rows of many usually settle the rest.
        let most = ROWS_AT_ONCE + 4096 / (1 + self.nonbasic.len());
        if self.candidates.len() > most {
            self.candidates.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
            self.candidates.truncate(most);
        }
        for index in 0..self.candidates.len() {
            self.admit(program, self.candidates[index].1 as usize);
        }
        !self.candidates.is_empty()
    }

    fn admit(&mut self, program: &Program, row: usize) {
        let (width, start) = (self.nonbasic.len(), self.tableau.len());
        let scale = 1.0 / row_size(program, row);
        self.tableau.resize(start + width, 0.0);
        let (lines, line) = self.tableau.split_at_mut(start);
        let (mut base, mut value) = (0.0, 0.0);
        for &(column, coefficient) in program.row(row) {
            let range = program.columns[column as usize];
            let factor = coefficient * range.width() * scale;
            base += coefficient * range.low;
            match self.places[column as usize] {
                Place::Fixed => {}
                Place::Nonbasic(place) => {
                    line[place as usize] += factor;
                    value += factor * self.nonbasic[place as usize].value;
                }
                Place::Basic(place) => {
                    add_multiple(line, factor, &lines[place as usize * width..]);
                    value += factor * self.basic[place as usize].value;
                }
            }
        }
        let limits = program.limits(row);
        let range = Interval::new((limits.low - base) * scale, (limits.high - base) * scale);
        self.basic.push(Variable { name: Name::Row(row as u32), range, value });
        self.row_scales[row] = scale;
    }

    /// Brings a line to its violated bound, flipping cheap columns while that does not suffice.
    fn dual_step(&mut self, line: usize) -> bool {
        let width = self.nonbasic.len();
        let leaving = self.basic[line];
        let (target, sign) =
            if leaving.value < leaving.range.low { (leaving.range.low, 1.0) } else { (leaving.range.high, -1.0) };
        self.candidates.clear();
        let entries = self.tableau[line * width..].iter().zip(&self.nonbasic).zip(&self.reduced_costs);
        for (place, ((&entry, variable), &cost)) in entries.enumerate() {
            let rate = sign * entry * variable.direction();
            if rate > SMALLEST_PIVOT && variable.range.width() > 0.0 {
                // The small addition favours large pivots among ties.
                self.candidates.push(((larger(cost * variable.direction(), 0.0) + 1e-12) / rate, place as u32));
            }
        }
        let mut remaining = leaving.violation();
        for flips in 0..self.candidates.len() {
            let rest = &mut self.candidates[flips..];
            if flips < 8 {
                let least =
                    (1..rest.len()).fold(0, |least, index| if rest[index].0 < rest[least].0 { index } else { least });
                rest.swap(0, least);
            } else if flips == 8 {
                rest.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
            }
            let place = rest[0].1 as usize;
            remaining -= self.tableau[line * width + place].abs() * self.nonbasic[place].range.width();
            if remaining <= FEASIBILITY {
                (0..flips).for_each(|index| self.flip(self.candidates[index].1 as usize));
                self.pivot(line, place, target);
                return true;
            }
        }
        false
    }

    fn flip(&mut self, place: usize) {
        let (width, variable) = (self.nonbasic.len(), &mut self.nonbasic[place]);
        let other = if variable.direction() > 0.0 { variable.range.high } else { variable.range.low };
        let step = other - std::mem::replace(&mut variable.value, other);
        for (basic, line) in self.basic.iter_mut().zip(self.tableau.chunks_exact(width)) {
            basic.value += line[place] * step;
        }
    }

    /// Exchanges a basic variable, which goes to `target`, for a nonbasic one.
    fn pivot(&mut self, line: usize, place: usize, target: f64) {
        let width = self.nonbasic.len();
        let inverse = 1.0 / self.tableau[line * width + place];
        let step = (target - self.basic[line].value) * inverse;
        self.pivot_line.clear();
        self.pivot_line.extend(self.tableau[line * width..][..width].iter().map(|entry| -entry * inverse));
        self.pivot_line[place] = inverse;
        for (basic, entries) in self.basic.iter_mut().zip(self.tableau.chunks_exact_mut(width)) {
            let factor = entries[place];
            if factor != 0.0 {
                basic.value += factor * step;
                add_multiple(entries, factor, &self.pivot_line);
                entries[place] = factor * inverse;
            }
        }
        self.tableau[line * width..][..width].copy_from_slice(&self.pivot_line);
        let factor = std::mem::take(&mut self.reduced_costs[place]);
        add_multiple(&mut self.reduced_costs, factor, &self.pivot_line);
        self.basic[line].value = target;
        self.nonbasic[place].value += step;
        std::mem::swap(&mut self.basic[line], &mut self.nonbasic[place]);
        if let Name::Column(column) = self.basic[line].name {
            self.places[column as usize] = Place::Basic(line as u32);
        }
        if let Name::Column(column) = self.nonbasic[place].name {
            self.places[column as usize] = Place::Nonbasic(place as u32);
        }
    }

    /// The primal method: makes a feasible basis optimal for a new cost, if it can.
    pub fn change_cost(&mut self, program: &Program) -> bool {
        if !self.feasible {
            return false;
        }
        self.price(program);
        let width = self.nonbasic.len();
        for _ in 0..self.pivot_budget(program) {
            let (mut steepest, mut entering) = (OPTIMALITY, None);
            for (place, (variable, cost)) in self.nonbasic.iter().zip(&self.reduced_costs).enumerate() {
                if -cost * variable.direction() > steepest && variable.range.width() > 0.0 {
                    (steepest, entering) = (-cost * variable.direction(), Some(place));
                }
            }
            let Some(place) = entering else { return true };
            let direction = self.nonbasic[place].direction();
            let (mut step, mut leaving) = (self.nonbasic[place].range.width(), None);
            for (line, (basic, entries)) in self.basic.iter().zip(self.tableau.chunks_exact(width)).enumerate() {
                let rate = entries[place] * direction;
                let target = if rate > 0.0 { basic.range.high } else { basic.range.low };
                let room = larger((target - basic.value) * rate.signum(), 0.0) + 1e-11;
                if rate.abs() > SMALLEST_PIVOT && room < step * rate.abs() {
                    (step, leaving) = (room / rate.abs(), Some((line, target)));
                }
            }
            match leaving {
                Some((line, target)) => self.pivot(line, place, target),
                None if step.is_finite() => self.flip(place),
                None => return false,
            }
        }
        false
    }

    /// The rows' multipliers in the program's own scale, or the ray that shows it infeasible.
    pub fn multipliers(&self, program: &Program, outcome: Outcome, multipliers: &mut Vec<f64>) {
        multipliers.clear();
        multipliers.resize(program.rows(), 0.0);
        let (entries, factor) = match outcome {
            Outcome::Infeasible { line } => {
                let variable = self.basic[line];
                let sign = if variable.value < variable.range.low { 1.0 } else { -1.0 };
                if let Name::Row(row) = variable.name {
                    multipliers[row as usize] = sign * self.row_scales[row as usize];
                }
                (&self.tableau[line * self.nonbasic.len()..], -sign)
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

/// The most that one column can move the row; never zero.
fn row_size(program: &Program, row: usize) -> f64 {
    let moves = program
        .row(row)
        .iter()
        .map(|&(column, coefficient)| coefficient.abs() * program.columns[column as usize].width());
    let limits = program.limits(row);
    let limit = if limits.low.is_finite() { limits.low } else { limits.high };
    // The floor keeps rounding error in a row that barely moves from looking like a violation.
    moves.fold(1e-6 * limit.abs() + 1e-100, larger)
}
