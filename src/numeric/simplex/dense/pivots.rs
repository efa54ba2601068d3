//! The steps of the dual and the primal method.

use multiversion::multiversion;

use super::kernels::{add_multiple, add_squares, highest, places_where, squared_length};
use super::{DenseSimplex, FEASIBILITY, Name, OPTIMALITY, Place, SMALLEST_PIVOT};
use crate::numeric::larger;

/// Added to what a ratio test divides by, which favours large pivots among ties.
const DUAL_TIE: f64 = 1e-12;
const PRIMAL_TIE: f64 = 1e-11;

/// After this many flips in one step, sorting the columns is quicker than searching for each.
const FEW_FLIPS: usize = 8;

pub(super) enum DualStep {
    Feasible,
    Pivoted,
    /// No column can bring this line to its bounds.
    Infeasible(usize),
}

/// Brings the most violated line to its bound.
#[multiversion(targets("x86_64+avx2"))]
pub(super) fn dual_step(simplex: &mut DenseSimplex) -> DualStep {
    match simplex.most_violated() {
        None => DualStep::Feasible,
        Some(line) if simplex.leave(line) => DualStep::Pivoted,
        Some(line) => DualStep::Infeasible(line),
    }
}

/// Moves the column on the steepest edge, if there is one, as far as feasibility allows.
#[multiversion(targets("x86_64+avx2"))]
pub(super) fn primal_step(simplex: &mut DenseSimplex, measure: bool) -> bool {
    simplex.steepest_edge(measure).is_some_and(|place| simplex.enter(place))
}

impl DenseSimplex {
    /// The line that is furthest from its bounds, measured in the space of the nonbasic variables.
    #[inline(always)]
    fn most_violated(&mut self) -> Option<usize> {
        self.scores.resize(self.basic.len(), 0.0);
        for (((score, value), low), high) in
            self.scores.iter_mut().zip(&self.basic.values).zip(&self.basic.lows).zip(&self.basic.highs)
        {
            *score = larger(low - value, value - high);
        }
        let (mut worst, mut chosen) = (0.0, usize::MAX);
        for &line in places_where(&self.scores, |violation| violation > FEASIBILITY, &mut self.lines) {
            let line = line as usize;
            let score = self.scores[line].powi(2) / (DUAL_TIE + squared_length(self.tableau.line(line)));
            (worst, chosen) = if score > worst { (score, line) } else { (worst, chosen) };
        }
        (worst > 0.0).then_some(chosen)
    }

    /// The dual ratio test, which flips cheap columns to their other bounds while one does not suffice.
    #[inline(always)]
    fn leave(&mut self, line: usize) -> bool {
        let leaving = self.basic.get(line);
        let (target, sign) =
            if leaving.value < leaving.range.low { (leaving.range.low, 1.0) } else { (leaving.range.high, -1.0) };
        self.scores.resize(self.tableau.stride(), 0.0);
        for (((score, entry), direction), cost) in
            self.scores.iter_mut().zip(self.tableau.line(line)).zip(&self.directions).zip(&self.reduced_costs)
        {
            let rate = sign * entry * direction;
            *score = (if rate > SMALLEST_PIVOT { rate } else { 0.0 }) / (larger(cost * direction, 0.0) + DUAL_TIE);
        }
        self.candidates.clear();
        let mut remaining = leaving.violation();
        for flips in 0.. {
            if flips < FEW_FLIPS {
                let Some(place) = highest(&self.scores, 0.0) else { break };
                self.candidates.push((std::mem::take(&mut self.scores[place]), place as u32));
            } else if flips == FEW_FLIPS {
                self.candidates.extend(self.scores.iter().copied().zip(0..).filter(|candidate| candidate.0 > 0.0));
                self.candidates[flips..].sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
            }
            let Some(place) = self.candidates.get(flips).map(|candidate| candidate.1 as usize) else { break };
            remaining -= self.tableau.line(line)[place].abs() * self.nonbasic[place].range.width();
            if remaining <= FEASIBILITY {
                (0..flips).for_each(|index| self.flip(self.candidates[index].1 as usize));
                self.read_column(place);
                self.pivot(line, place, target);
                return true;
            }
        }
        false
    }

    pub(super) fn flip(&mut self, place: usize) {
        let variable = &mut self.nonbasic[place];
        let other = if variable.direction() > 0.0 { variable.range.high } else { variable.range.low };
        let step = other - std::mem::replace(&mut variable.value, other);
        self.directions[place] = variable.direction();
        for (value, line) in
            self.basic.values.iter_mut().zip(self.tableau.entries().chunks_exact(self.tableau.stride()))
        {
            *value += line[place] * step;
        }
    }

    #[inline(always)]
    fn read_column(&mut self, place: usize) {
        self.pivot_column.resize(self.basic.len(), 0.0);
        let (entries, stride) = (self.tableau.entries(), self.tableau.stride());
        for (line, entry) in self.pivot_column.iter_mut().enumerate() {
            *entry = entries[line * stride + place];
        }
    }

    /// Exchanges a basic variable, which goes to `target`, for the nonbasic one whose column has been read.
    #[inline(always)]
    fn pivot(&mut self, line: usize, place: usize, target: f64) {
        let (stride, inverse) = (self.tableau.stride(), 1.0 / self.pivot_column[line]);
        let step = (target - self.basic.values[line]) * inverse;
        self.pivot_line.resize(stride, 0.0);
        self.pivot_line.iter_mut().zip(self.tableau.line(line)).for_each(|(new, old)| *new = -old * inverse);
        self.pivot_line[place] = inverse;
        let (entries, pivot_line) = (self.tableau.entries_mut(), &self.pivot_line[..stride]);
        for &other in places_where(&self.pivot_column, |factor| factor != 0.0, &mut self.lines) {
            let (other, factor) =
                (&mut entries[other as usize * stride..][..stride], self.pivot_column[other as usize]);
            add_multiple(other, factor, pivot_line);
            other[place] = factor * inverse;
        }
        entries[line * stride..][..stride].copy_from_slice(pivot_line);
        self.basic.values.iter_mut().zip(&self.pivot_column).for_each(|(value, factor)| *value += factor * step);
        let factor = self.reduced_costs[place];
        add_multiple(&mut self.reduced_costs, factor, pivot_line);
        self.reduced_costs[place] = factor * inverse;

        let (mut entering, mut leaving) = (self.nonbasic[place], self.basic.get(line));
        (entering.value, leaving.value) = (entering.value + step, target);
        self.basic.set(line, entering);
        (self.nonbasic[place], self.directions[place]) = (leaving, leaving.direction());
        if let Name::Column(column) = entering.name {
            self.places[column as usize] = Place::Basic(line as u32);
        }
        if let Name::Column(column) = leaving.name {
            self.places[column as usize] = Place::Nonbasic(place as u32);
        }
    }

    #[inline(always)]
    fn steepest_edge(&mut self, measure: bool) -> Option<usize> {
        let stride = self.tableau.stride();
        if measure {
            self.lengths.clear();
            self.lengths.resize(stride, 1.0);
            self.tableau.entries().chunks_exact(stride).for_each(|line| add_squares(&mut self.lengths, line));
        }
        self.scores.resize(stride, 0.0);
        for (((score, cost), direction), length) in
            self.scores.iter_mut().zip(&self.reduced_costs).zip(&self.directions).zip(&self.lengths)
        {
            *score = (if -cost * direction > OPTIMALITY { cost * cost } else { 0.0 }) / length;
        }
        highest(&self.scores, 0.0)
    }

    /// The primal ratio test: the line whose room is used up fastest blocks first.
    #[inline(always)]
    fn enter(&mut self, place: usize) -> bool {
        self.read_column(place);
        let (direction, basic) = (self.directions[place], &self.basic);
        self.scores.resize(basic.len(), 0.0);
        for ((((score, entry), value), low), high) in
            self.scores.iter_mut().zip(&self.pivot_column).zip(&basic.values).zip(&basic.lows).zip(&basic.highs)
        {
            let (above, below) = (high - value, value - low);
            let room = larger(if entry * direction > 0.0 { above } else { below }, 0.0) + PRIMAL_TIE;
            *score = (if entry.abs() > SMALLEST_PIVOT { entry.abs() } else { 0.0 }) / room;
        }
        let own = 1.0 / self.nonbasic[place].range.width();
        match highest(&self.scores, own) {
            Some(line) => {
                let target =
                    if self.pivot_column[line] * direction > 0.0 { basic.highs[line] } else { basic.lows[line] };
                self.pivot(line, place, target);
                // Harris's Devex update.
                let length = std::mem::replace(&mut self.lengths[place], 1.0);
                let lengths = self.lengths.iter_mut().zip(&self.pivot_line);
                lengths.for_each(|(old, entry)| *old = larger(*old, entry * entry * length));
            }
            None if own > 0.0 => self.flip(place),
            None => return false,
        }
        true
    }
}
