//! The dual method, with steepest edges and a ratio test that flips bounds.

use super::{
    FADING, FEASIBILITY, LEAST_WEIGHT, NO_LINE, OPTIMALITY, Outcome, PERTURBATION, SMALLEST_PIVOT, SparseSimplex, Stop,
    jitter,
};
use crate::numeric::{larger, smaller};

/// The leaving line is the best of at most this many.
const LINES_PRICED: usize = 400;

/// The costs are perturbed after this many pivots that gained less than the tolerance can lose.
const MOST_STALLS: usize = 4;

/// A shorter step is taken rather than a pivot below this share of the largest on the way.
const PIVOT_SHARE: f64 = 0.02;

/// Weights start as guesses, so an update may overshoot. It keeps at least this share.
const LEAST_KEPT: f64 = 0.1;

/// A large program stalls more often by chance, so it may once more for this many variables.
const VARIABLES_PER_STALL: usize = 256;

/// Few breakpoints are passed as a rule, so this many are sorted first, and then this multiple of those so far.
const FIRST_SORTED: usize = 16;
const MORE_SORTED: usize = 3;

/// The step at which a variable's reduced cost changes sign.
#[derive(Clone, Copy, Debug)]
pub(super) struct Breakpoint {
    step: f64,
    rate: f64,
    variable: u32,
}

impl SparseSimplex {
    /// Keeps the basis optimal and makes it meet the admitted rows. Later turns perturb less.
    pub(super) fn run_dual(&mut self, turn: usize, stop: Stop) -> Outcome {
        let mut stalls = 0;
        while let Some(line) = self.choose_leaving() {
            if self.must_end(stop) {
                return Outcome::Unfinished;
            }
            let leaving = self.basic[line] as usize;
            let at_upper = self.values[leaving] > self.ranges[leaving].high;
            self.compute_inverse_row(line);
            self.compute_pivot_row();
            let Some((entering, flips)) = self.choose_entering(at_upper, self.violation(leaving)) else {
                return Outcome::Infeasible { line };
            };
            self.compute_pivot_column(entering);
            if !self.is_pivot_sound(line, entering) {
                if self.factor.updates() == 0 {
                    self.shortfall = self.violation(leaving);
                    return Outcome::Infeasible { line };
                }
                self.refresh();
                self.shift_costs();
                continue;
            }
            let gain = self.gain(entering);
            if gain > 0.0 {
                self.shift_cost(entering, -self.reduced_costs[entering]);
            }
            self.flip(flips);
            self.update_weights(line, entering);
            let target = if at_upper { self.ranges[leaving].high } else { self.ranges[leaving].low };
            let step = (self.values[leaving] - target) / self.pivot_column.values[line];
            self.advance(entering, step);
            self.exchange(line, entering, at_upper);
            if self.is_stale() {
                self.refresh();
                self.shift_costs();
            }
            stalls += usize::from(-gain * step.abs().min(1.0) < OPTIMALITY);
            if stalls > MOST_STALLS + self.values.len() / VARIABLES_PER_STALL {
                self.perturb_costs(PERTURBATION * FADING.powi(turn as i32));
                stalls = 0;
            }
        }
        Outcome::Optimal
    }

    fn perturb_costs(&mut self, size: f64) {
        for variable in 0..self.values.len() {
            if self.directions[variable] != 0.0 && self.gain(variable) > -FADING * size {
                self.shift_cost(variable, self.directions[variable] * size * jitter(variable, self.pivots));
            }
        }
    }

    /// The line that is furthest from its bounds, for the length of its edge.
    pub(super) fn choose_leaving(&mut self) -> Option<usize> {
        // A level beyond its costlier bound gives a ray at once.
        if let Some(level) = self.level.filter(|&level| self.lines[level] != NO_LINE) {
            let excess = self.values[level] - self.ranges[level].clamp(self.values[level]);
            if excess * self.costs[level].signum() > FEASIBILITY {
                return Some(self.lines[level] as usize);
            }
        }
        let (mut best, mut chosen, mut priced) = (-1.0, None, 0);
        let mut place = self.suspects.len();
        while place > 0 && priced < LINES_PRICED {
            place -= 1;
            let line = self.suspects[place] as usize;
            let variable = self.basic[line] as usize;
            let violation = self.violation(variable);
            if violation > FEASIBILITY {
                priced += 1;
                if violation * violation > best * self.weights[variable] {
                    (best, chosen) = (violation * violation / self.weights[variable], Some(line));
                }
            } else {
                self.is_suspect[line] = false;
                self.suspects.swap_remove(place);
            }
        }
        chosen
    }

    /// Lists the breakpoints that the step may reach.
    fn find_breakpoints(&mut self, at_upper: bool, violation: f64) {
        let (sign, mut longest) = (if at_upper { 1.0 } else { -1.0 }, f64::INFINITY);
        self.breakpoints.clear();
        for (variable, entry) in self.pivot_row.entries() {
            let direction = self.directions[variable as usize];
            let (rate, room) = (sign * entry * direction, self.reduced_costs[variable as usize] * direction);
            if (rate > SMALLEST_PIVOT) & (room <= longest * rate) {
                let room = larger(room, 0.0);
                self.breakpoints.push(Breakpoint { step: room / rate, rate, variable });
                if rate * self.ranges[variable as usize].width() >= violation {
                    longest = smaller(longest, (room + OPTIMALITY) / rate);
                }
            }
        }
        self.breakpoints.retain(|breakpoint| breakpoint.step <= longest);
    }

    /// The entering variable, and how many of the first breakpoints flip to their other bounds.
    fn choose_entering(&mut self, at_upper: bool, violation: f64) -> Option<(usize, usize)> {
        self.find_breakpoints(at_upper, violation);
        let points = &mut self.breakpoints[..];
        let by_step = |a: &Breakpoint, b: &Breakpoint| {
            a.step.total_cmp(&b.step).then(b.rate.total_cmp(&a.rate)).then(a.variable.cmp(&b.variable))
        };
        let (mut sorted, mut last) = (0, 0);
        self.shortfall = violation;
        loop {
            if last == sorted {
                let rest = points.get_mut(sorted..).filter(|rest| !rest.is_empty())?;
                let more = (FIRST_SORTED + MORE_SORTED * sorted).min(rest.len());
                rest.select_nth_unstable_by(more - 1, by_step);
                rest[..more].sort_unstable_by(by_step);
                sorted += more;
            }
            self.shortfall -= points[last].rate * self.ranges[points[last].variable as usize].width();
            if self.shortfall <= FEASIBILITY {
                break;
            }
            last += 1;
        }
        // Harris's test: the largest pivot that leaves every reduced cost within the tolerance.
        let longest = points[last..].iter().map(|point| point.step + OPTIMALITY / point.rate).fold(f64::MAX, smaller);
        let near = (last..points.len()).filter(|&place| points[place].step <= longest);
        let mut chosen =
            near.fold(last, |best, place| if points[place].rate > points[best].rate { place } else { best });
        let least = PIVOT_SHARE * smaller(points[..last].iter().map(|point| point.rate).fold(0.0, larger), 1.0);
        if points[chosen].rate < least {
            chosen = points[..last].iter().rposition(|point| point.rate >= least)?;
        }
        Some((points[chosen].variable as usize, chosen.min(last)))
    }

    fn flip(&mut self, count: usize) {
        if count == 0 {
            return;
        }
        self.scratch.reset(self.row_scales.len());
        for place in 0..count {
            let variable = self.breakpoints[place].variable as usize;
            let direction = self.directions[variable];
            self.scratch.add_multiple(direction * self.ranges[variable].width(), self.columns.get(variable));
            self.rest(variable, direction > 0.0);
        }
        self.factor.solve(&mut self.scratch, false);
        for place in 0..self.scratch.indices.len() {
            let line = self.scratch.indices[place] as usize;
            self.values[self.basic[line] as usize] -= self.scratch.values[line];
            self.watch(line);
        }
    }

    /// Forrest and Goldfarb's update ("Steepest-edge simplex algorithms for linear programming").
    fn update_weights(&mut self, line: usize, entering: usize) {
        self.scratch.reset(self.row_scales.len());
        let mut weight = 0.0;
        for (row, entry) in self.inverse_row.entries() {
            self.scratch.add(row, entry);
            weight += entry * entry;
        }
        self.factor.solve(&mut self.scratch, false);
        let inverse = 1.0 / self.pivot_column.values[line];
        for (other, entry) in self.pivot_column.entries() {
            let (old, ratio) = (&mut self.weights[self.basic[other as usize] as usize], entry * inverse);
            let new = *old + ratio * (ratio * weight - 2.0 * self.scratch.values[other as usize]);
            *old = larger(new, larger(LEAST_KEPT * *old, LEAST_WEIGHT));
        }
        self.weights[entering] = larger(weight * inverse * inverse, LEAST_WEIGHT);
    }
}
