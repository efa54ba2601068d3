//! The work on one box: shrink it, relax it, solve the linear program, and choose an edge to halve.

use super::{Estimate, Estimates, Relaxation, confine};
use crate::numeric::{Function, Interval, LinearSolver, Program, TINY, larger};
use crate::search::{Bound, Bounder, Instance, Method, Query, Region, Split};

/// Errors choose the edge if they explain this share of the gap; else the widest is halved.
const EXPLAINED: f64 = 0.1;

/// Rounding error in the estimates outweighs the gain from halving a narrower edge.
const NARROWEST: f64 = 1e-13;

/// The level's column is widened by this share of its size, which rounding cannot use up.
const SPARE_ROOM: f64 = 1e-9;

/// Branch and bound on the boxes of a relaxation.
pub(crate) struct Boxes<R> {
    relaxation: R,
    /// For each variable, whether it is an integer.
    integer: Vec<bool>,
}

impl<R: Relaxation> Boxes<R> {
    pub fn new(instance: &Instance, relaxation: R) -> Self {
        Self { relaxation, integer: instance.problem.variables.iter().map(|variable| variable.integer).collect() }
    }
}

impl<R: Relaxation> Method for Boxes<R> {
    fn root(&self) -> Region {
        Region { ranges: self.relaxation.root().to_vec(), ..Region::default() }
    }

    fn bounder(&self) -> Box<dyn Bounder + '_> {
        Box::new(BoxBounder { method: self, scratch: R::Scratch::default(), work: Work::default() })
    }
}

struct BoxBounder<'a, R: Relaxation> {
    method: &'a Boxes<R>,
    scratch: R::Scratch,
    work: Work,
}

#[derive(Default)]
struct Work {
    estimates: Estimates,
    /// A column for each coordinate and one for the largest piece; a row for each piece and constraint.
    program: Program,
    solver: LinearSolver,
    relaxed_on: Vec<Interval>,
    errors: Vec<f64>,
    trial_point: Vec<f64>,
    piece_multipliers: Vec<f64>,
}

fn can_split(range: Interval) -> bool {
    range.width() > NARROWEST * (1.0 + range.magnitude())
}

impl Work {
    /// The least that the pieces' constant estimates allow.
    fn floor(&self) -> f64 {
        self.estimates.pieces.iter().fold(f64::NEG_INFINITY, |floor, piece| larger(piece.least, floor))
    }

    /// Minimizes the largest of the pieces' affine estimates, subject to those of the constraints.
    fn solve(&mut self, ranges: &[Interval]) -> f64 {
        let (Estimates { pieces, constraints, .. }, program) = (&self.estimates, &mut self.program);
        let largest = pieces.iter().map(|piece| piece.range(ranges)).filter(|range| range.is_bounded());
        let largest = largest.reduce(Interval::max);
        // With room to spare in this column, it is the pieces' rows that bind and get multipliers.
        let column = largest.map(|range| range.widened(range.width() + SPARE_ROOM * range.magnitude() + TINY));
        program.truncate(0);
        program.columns.clear();
        program.columns.extend(ranges.iter().copied().chain([column.unwrap_or(Interval::ZERO)]));
        program.cost.clear();
        program.cost.extend(ranges.iter().map(|_| 0.0).chain([1.0]));
        let rows = pieces.iter().map(|piece| (piece, -1.0)).chain(constraints.iter().map(|row| (row, 0.0)));
        for (estimate, entry) in rows {
            if estimate.is_usable() {
                program.add_row(estimate.terms().chain([(ranges.len(), entry)]), Interval::at_most(-estimate.offset));
            } else {
                program.add_row([], Interval::ENTIRE);
            }
        }
        let value = self.solver.solve(program);
        if largest.is_some() || value == f64::INFINITY { value } else { f64::NEG_INFINITY }
    }

    /// What each coordinate costs the bound: the rows' errors, weighted by their multipliers.
    fn weigh_errors(&mut self, coordinates: usize) {
        self.errors.clear();
        self.errors.resize(coordinates, 0.0);
        let rows = self.estimates.pieces.iter().chain(&self.estimates.constraints).zip(&self.solver.multipliers);
        for (Estimate { errors, .. }, multiplier) in rows.filter(|(_, multiplier)| **multiplier != 0.0) {
            self.errors.iter_mut().zip(errors).for_each(|(sum, error)| *sum += multiplier.abs() * error);
        }
    }
}

impl<R: Relaxation> BoxBounder<'_, R> {
    /// Rounds the integers' ranges inward, and lets the added coordinates follow.
    fn tidy(&mut self, ranges: &mut [Interval]) -> bool {
        let mut integers = ranges.iter_mut().zip(&self.method.integer).filter(|(_, integer)| **integer);
        integers.all(|(range, _)| confine(range, Function::Exp.image(*range).integers()))
            && self.method.relaxation.follow(ranges, &mut self.scratch)
    }

    /// Makes the estimates, and applies the papers' interval test to the constraints.
    fn relax(&mut self, ranges: &[Interval], query: &Query) -> bool {
        let (relaxation, estimates) = (&self.method.relaxation, &mut self.work.estimates);
        estimates.clear(query.goal, relaxation.constraints(), ranges.len());
        if !relaxation.estimate(ranges, estimates, &mut self.scratch) {
            return false;
        }
        estimates.combine(query.goal, ranges);
        !estimates.constraints.iter().any(|row| row.least > 0.0) && self.work.floor() <= query.cutoff
    }

    /// Leaves estimates that hold on what is left of the box, if anything is.
    fn shrink(&mut self, ranges: &mut [Interval], query: &Query) -> bool {
        let relaxation = &self.method.relaxation;
        if !(self.tidy(ranges) && relaxation.reduce(ranges, query, &mut self.scratch) && self.relax(ranges, query)) {
            return false;
        }
        self.work.relaxed_on.clear();
        self.work.relaxed_on.extend_from_slice(ranges);
        relaxation.delete(ranges, &self.work.estimates, query.cutoff)
            && (self.work.relaxed_on == ranges || self.tidy(ranges) && self.relax(ranges, query))
    }

    /// Only variables are split: the added coordinates follow them, and splitting those takes more boxes.
    fn choose_edge(&mut self, ranges: &[Interval], gap: f64) -> Split {
        self.work.weigh_errors(ranges.len());
        let errors = &mut self.work.errors;
        self.method.relaxation.pass_on(errors, ranges);
        let splittable = || (0..self.method.integer.len()).filter(|&index| can_split(ranges[index]));
        let total: f64 = splittable().map(|index| errors[index]).sum();
        let coordinate = if total.is_finite() && total > EXPLAINED * gap.max(0.0) {
            splittable().max_by(|&a, &b| errors[a].total_cmp(&errors[b]))
        } else {
            splittable().max_by(|&a, &b| ranges[a].width().total_cmp(&ranges[b].width()))
        };
        coordinate.map_or(Split::default(), |coordinate| Split { coordinate, at: ranges[coordinate].middle() })
    }
}

impl<R: Relaxation> Bounder for BoxBounder<'_, R> {
    fn bound(&mut self, region: &mut Region, query: &Query) -> Bound {
        if !self.shrink(&mut region.ranges, query) {
            return Bound::EMPTY;
        }
        let work = &mut self.work;
        let value = larger(work.solve(&region.ranges), work.floor());
        if value == f64::INFINITY {
            return Bound::EMPTY;
        }
        work.trial_point.clear();
        work.trial_point.extend(work.solver.point[..self.method.integer.len()].iter().map(|&y| libm::exp(y)));
        let multipliers = work.solver.multipliers[..query.goal.pieces.len()].iter().map(|multiplier| multiplier.abs());
        let (sum, even) = (multipliers.clone().sum::<f64>(), 1.0 / query.goal.pieces.len() as f64);
        work.piece_multipliers.clear();
        work.piece_multipliers.extend(multipliers.map(|part| if sum.is_normal() { part / sum } else { even }));
        Bound { value, split: self.choose_edge(&region.ranges, query.cutoff - value) }
    }

    fn trial_point(&self) -> &[f64] {
        &self.work.trial_point
    }

    fn piece_multipliers(&self) -> &[f64] {
        &self.work.piece_multipliers
    }

    /// An integer's edge is halved like any other, and each half is rounded when it is bounded.
    fn split(&mut self, region: &mut Region, split: Split) -> Option<Region> {
        let range = *region.ranges.get(split.coordinate)?;
        if can_split(range) { region.bisect(split, range.width(), false) } else { None }
    }
}
