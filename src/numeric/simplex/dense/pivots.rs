//! The steps of the dual and the primal method.

use super::kernels::{add_column_lengths, add_multiple, eliminate, squared_length};
use super::{DenseSimplex, FEASIBILITY, Name, OPTIMALITY, Place, SMALLEST_PIVOT};
use crate::numeric::larger;

impl DenseSimplex {
    /// The line that is furthest from its bounds, measured in the space of the nonbasic variables.
    pub(super) fn most_violated(&self) -> Option<usize> {
        let (width, mut worst, mut chosen) = (self.nonbasic.len(), 0.0, None);
        for (line, variable) in self.basic.iter().enumerate() {
            let violation = variable.violation();
            if violation > FEASIBILITY {
                let score = violation * violation / (1e-12 + squared_length(&self.tableau[line * width..][..width]));
                if score > worst {
                    (worst, chosen) = (score, Some(line));
                }
            }
        }
        chosen
    }

    /// Brings a line to its violated bound, flipping cheap columns while that does not suffice.
    pub(super) fn dual_step(&mut self, line: usize) -> bool {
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

    pub(super) fn flip(&mut self, place: usize) {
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
        self.pivot_column.resize(self.basic.len(), 0.0);
        eliminate(&mut self.tableau, &self.pivot_line, place, &mut self.pivot_column);
        self.basic.iter_mut().zip(&self.pivot_column).for_each(|(basic, factor)| basic.value += factor * step);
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

    /// Moves the column on the steepest edge, if there is one, as far as feasibility allows.
    pub(super) fn primal_step(&mut self, measure: bool) -> bool {
        if measure {
            self.lengths.clear();
            self.lengths.resize(self.nonbasic.len(), 1.0);
            add_column_lengths(&self.tableau, &mut self.lengths);
        }
        let (mut steepest, mut entering) = (0.0, usize::MAX);
        for (place, ((variable, cost), length)) in
            self.nonbasic.iter().zip(&self.reduced_costs).zip(&self.lengths).enumerate()
        {
            let helps = (-cost * variable.direction() > OPTIMALITY) & (variable.range.width() > 0.0);
            let slope = if helps { cost * cost / length } else { 0.0 };
            if slope > steepest {
                (steepest, entering) = (slope, place);
            }
        }
        let Some(variable) = self.nonbasic.get(entering) else { return false };
        let direction = variable.direction();
        // The line whose room is used up fastest blocks first. The small addition favours large pivots among ties.
        let (mut fastest, mut leaving) = (1.0 / variable.range.width(), None);
        for (line, (basic, entries)) in
            self.basic.iter().zip(self.tableau.chunks_exact(self.nonbasic.len())).enumerate()
        {
            let rate = entries[entering] * direction;
            let room = |room: f64| larger(room, 0.0) + 1e-11;
            let speed =
                larger(rate / room(basic.range.high - basic.value), -rate / room(basic.value - basic.range.low));
            if speed > fastest && rate.abs() > SMALLEST_PIVOT {
                (fastest, leaving) = (speed, Some((line, if rate > 0.0 { basic.range.high } else { basic.range.low })));
            }
        }
        match leaving {
            Some((line, target)) => {
                self.pivot(line, entering, target);
                // Harris's Devex update.
                let length = std::mem::replace(&mut self.lengths[entering], 1.0);
                self.lengths
                    .iter_mut()
                    .zip(&self.pivot_line)
                    .for_each(|(old, entry)| *old = larger(*old, entry * entry * length));
            }
            None if fastest > 0.0 => self.flip(entering),
            None => return false,
        }
        true
    }
}
