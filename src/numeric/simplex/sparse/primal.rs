//! The primal method, with Harris's Devex weights and ratio test ("Pivot selection methods of the
//! Devex LP code").

use super::{
    FADING, FEASIBILITY, LEAST_WEIGHT, NO_LINE, OPTIMALITY, PERTURBATION, SMALLEST_PIVOT, SparseSimplex, Stop, jitter,
};
use crate::numeric::{Interval, larger, smaller};

/// The bounds are perturbed after this many pivots that moved nothing.
const MOST_STALLS: usize = 8;

/// Devex weights start afresh once one has grown to this.
const STALE_LENGTH: f64 = 1e8;

impl SparseSimplex {
    /// Keeps the basis feasible and makes it optimal, and says whether it had anything to do. The
    /// values are then out of date. Later turns perturb less.
    pub(super) fn run_primal(&mut self, turn: usize, stop: Stop) -> bool {
        if (0..self.values.len()).all(|variable| self.gain(variable) <= OPTIMALITY) {
            return false;
        }
        let (mut lengths, ranges, mut stalls) = (vec![1.0; self.values.len()], self.ranges.clone(), 0);
        while let Some(entering) = self.steepest(&lengths).filter(|_| !self.must_end(stop)) {
            let direction = self.directions[entering];
            self.compute_pivot_column(entering);
            let Some((line, step)) = self.blocking(entering) else {
                self.advance(entering, direction * self.ranges[entering].width());
                self.rest(entering, direction > 0.0);
                self.pivots += 1;
                continue;
            };
            self.compute_inverse_row(line);
            self.compute_pivot_row();
            if !self.is_pivot_sound(line, entering) {
                if self.factor.updates() == 0 {
                    break;
                }
                self.refresh();
                continue;
            }
            let (leaving, pivot) = (self.basic[line] as usize, self.pivot_column.values[line]);
            let length = lengths[entering] / (pivot * pivot);
            for (variable, entry) in self.pivot_row.entries() {
                lengths[variable as usize] = larger(entry * entry * length, lengths[variable as usize]);
            }
            lengths[leaving] = larger(length, 1.0);
            if length > STALE_LENGTH {
                lengths.fill(1.0);
            }
            let weight: f64 = self.inverse_row.entries().map(|entry| entry.1 * entry.1).sum();
            self.weights[entering] = larger(weight / (pivot * pivot), LEAST_WEIGHT);
            self.advance(entering, direction * step);
            // A variable that has passed its bound leaves where it is.
            self.ranges[leaving] = self.ranges[leaving].hull(Interval::point(self.values[leaving]));
            self.exchange(line, entering, direction * pivot < 0.0);
            if self.is_stale() {
                self.refresh();
            }
            stalls += usize::from(step < FEASIBILITY);
            if stalls > MOST_STALLS {
                self.perturb_bounds(PERTURBATION * FADING.powi(turn as i32));
                stalls = 0;
            }
        }
        self.ranges = ranges;
        for variable in 0..self.values.len() {
            if self.lines[variable] == NO_LINE {
                self.rest(variable, self.directions[variable] < 0.0);
            }
        }
        true
    }

    fn perturb_bounds(&mut self, size: f64) {
        for variable in self.admitted.iter().map(|&line| self.basic[line as usize] as usize) {
            if self.violation(variable) > -FADING * size && self.ranges[variable].width() > 0.0 {
                self.ranges[variable] = self.ranges[variable].widened(size * jitter(variable, self.pivots));
            }
        }
    }

    fn steepest(&self, lengths: &[f64]) -> Option<usize> {
        let (mut best, mut chosen) = (0.0, None);
        for (variable, ((cost, direction), length)) in
            self.reduced_costs.iter().zip(&self.directions).zip(lengths).enumerate()
        {
            if (-cost * direction > OPTIMALITY) & (cost * cost > best * length) {
                (best, chosen) = (cost * cost / length, Some(variable));
            }
        }
        chosen
    }

    /// The line that stops the entering variable, and after what step, unless its own bound does.
    fn blocking(&self, entering: usize) -> Option<(usize, f64)> {
        let direction = self.directions[entering];
        let rooms = self.pivot_column.entries().filter(|entry| entry.1.abs() > SMALLEST_PIVOT).map(|(line, entry)| {
            let variable = self.basic[line as usize] as usize;
            let (range, value) = (self.ranges[variable], self.values[variable]);
            let room = if entry * direction > 0.0 { value - range.low } else { range.high - value };
            (line as usize, larger(room, 0.0), entry.abs())
        });
        let longest = rooms.clone().map(|(_, room, rate)| (room + 0.5 * FEASIBILITY) / rate).fold(f64::MAX, smaller);
        if self.ranges[entering].width() <= longest {
            return None;
        }
        let near = rooms.filter(|&(_, room, rate)| room <= longest * rate);
        near.max_by(|a, b| a.2.total_cmp(&b.2)).map(|(line, room, rate)| (line, room / rate))
    }
}
