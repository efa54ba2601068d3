//! The steps of the dual and the primal method.

use super::{FEASIBILITY, Name, OPTIMALITY, Place, SMALLEST_PIVOT, Simplex, add_multiple};
use crate::numeric::larger;

impl Simplex {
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

    /// Moves the column on the steepest edge, if there is one, as far as feasibility allows.
    pub(super) fn primal_step(&mut self) -> bool {
        self.pivot_line.clear();
        self.pivot_line.resize(self.nonbasic.len(), 1.0);
        for line in self.tableau.chunks_exact(self.nonbasic.len().max(1)) {
            self.pivot_line.iter_mut().zip(line).for_each(|(length, entry)| *length += entry * entry);
        }
        let (mut steepest, mut entering) = (0.0, None);
        for (place, ((variable, cost), length)) in
            self.nonbasic.iter().zip(&self.reduced_costs).zip(&self.pivot_line).enumerate()
        {
            if -cost * variable.direction() > OPTIMALITY
                && cost * cost > steepest * length
                && variable.range.width() > 0.0
            {
                (steepest, entering) = (cost * cost / length, Some(place));
            }
        }
        let Some(place) = entering else { return false };
        let direction = self.nonbasic[place].direction();
        let (mut step, mut leaving) = (self.nonbasic[place].range.width(), None);
        for (line, (basic, entries)) in
            self.basic.iter().zip(self.tableau.chunks_exact(self.nonbasic.len())).enumerate()
        {
            let rate = entries[place] * direction;
            let (target, room) = if rate > 0.0 {
                (basic.range.high, basic.range.high - basic.value)
            } else {
                (basic.range.low, basic.value - basic.range.low)
            };
            // The small addition favours large pivots among ties.
            let room = larger(room, 0.0) + 1e-11;
            if room < step * rate.abs() && rate.abs() > SMALLEST_PIVOT {
                (step, leaving) = (room / rate.abs(), Some((line, target)));
            }
        }
        match leaving {
            Some((line, target)) => self.pivot(line, place, target),
            None if step.is_finite() => self.flip(place),
            None => return false,
        }
        true
    }
}

/// Sums in four lanes, which the compiler can keep in vector registers.
#[inline]
fn squared_length(entries: &[f64]) -> f64 {
    let (blocks, rest) = entries.as_chunks::<4>();
    let lanes =
        blocks.iter().fold([0.0; 4], |sums, block| std::array::from_fn(|lane| sums[lane] + block[lane] * block[lane]));
    lanes.iter().sum::<f64>() + rest.iter().map(|entry| entry * entry).sum::<f64>()
}
