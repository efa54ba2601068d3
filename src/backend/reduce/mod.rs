//! `box-reduce`: Hou, Shen and Wang, "Global Minimization for Generalized Polynomial Fractional
//! Program" (2014).
//!
//! In the monotonic reformulation every objective increases in every coordinate, and every
//! constraint is a difference of two increasing functions. A box is first shrunk by the reduction
//! cut, then by the deleting rules, and is bounded by chords and tangents or by its lowest corner.

mod cut;
mod monotonic;
#[cfg(test)]
mod tests;

use self::cut::{Cut, End};
use self::monotonic::Monotonic;
use super::signomial::{
    Estimates, Halt, Model, RangeFinder, Reformulation, Relaxation, confine, linear_range, narrow_linear,
    pass_to_variables,
};
use crate::numeric::{Interval, Line};
use crate::search::Query;

/// The paper's two reductions can be turned off, to measure what each gains.
pub(super) struct Reduce<const CUTS: bool = true, const DELETES: bool = true> {
    problem: Monotonic,
}

impl<const CUTS: bool, const DELETES: bool> Reformulation for Reduce<CUTS, DELETES> {
    fn new(model: Model, finder: &mut RangeFinder) -> Result<Self, Halt> {
        Ok(Self { problem: Monotonic::new::<Reduce>(model, finder)? })
    }
}

impl<const CUTS: bool, const DELETES: bool> Relaxation for Reduce<CUTS, DELETES> {
    type Scratch = Cut;

    fn root(&self) -> &[Interval] {
        &self.problem.root
    }

    fn constraints(&self) -> usize {
        self.problem.constraints.len() + self.problem.omegas.len()
    }

    fn follow(&self, ranges: &mut [Interval], _: &mut Cut) -> bool {
        self.problem.denominators.iter().all(|(coordinate, signomial)| {
            let values = signomial.image(ranges);
            confine(&mut ranges[*coordinate], values)
        }) && self.problem.omegas.iter().all(|omega| {
            ranges[omega.coordinate] = ranges[omega.coordinate].intersect(linear_range(&omega.falling, ranges));
            !ranges[omega.coordinate].is_empty()
        })
    }

    /// Theorem 4: the constraints raise the box's lowest corner; then they, the caps and the cutoff
    /// lower its highest one.
    fn reduce(&self, ranges: &mut [Interval], query: &Query, cut: &mut Cut) -> bool {
        let Monotonic { objectives, constraints, omegas, .. } = &self.problem;
        let cut_by_constraints = |end: End, ranges: &mut [Interval], cut: &mut Cut| {
            constraints.iter().all(|row| cut.apply(end, [(1.0, row)], Interval::ZERO, ranges))
        };
        let cut_by_goal = |ranges: &mut [Interval], cut: &mut Cut| {
            let mut pieces = query.goal.pieces.iter().filter(|_| query.cutoff.is_finite());
            query.goal.caps.iter().all(|cap| {
                cut.apply(End::High, [(1.0, &objectives[cap.objective])], Interval::point(cap.limit), ranges)
            }) && pieces.all(|piece| {
                let limit = Interval::point(query.cutoff) - Interval::point(piece.offset);
                cut.apply(End::High, piece.weights.iter().copied().zip(objectives), limit, ranges)
            })
        };
        !CUTS
            || omegas.iter().all(|omega| narrow_linear(omega.row(), Interval::ZERO, ranges))
                && cut_by_constraints(End::Low, ranges, cut)
                && cut_by_constraints(End::High, ranges, cut)
                && cut_by_goal(ranges, cut)
    }

    fn estimate(&self, ranges: &[Interval], estimates: &mut Estimates, _: &mut Cut) -> bool {
        let Monotonic { objectives, constraints, omegas, .. } = &self.problem;
        let mut estimates = estimates.in_order();
        for (signomial, estimate) in objectives.iter().chain(constraints).zip(&mut estimates) {
            estimate.add_signomial(Interval::ONE, signomial, ranges);
        }
        for (omega, estimate) in omegas.iter().zip(estimates) {
            estimate.add_line(1.0, Line { slope: 1.0, offset: 0.0 }, omega.row(), ranges);
            estimate.least = estimate.range(ranges).low;
        }
        true
    }

    /// Theorems 7 and 8: the optimality rule on each piece, and the feasibility rule on each constraint.
    fn delete(&self, ranges: &mut [Interval], estimates: &Estimates, cutoff: f64) -> bool {
        let pieces = estimates.pieces.iter().map(|piece| (piece, cutoff)).filter(|_| cutoff.is_finite());
        let rows = pieces.chain(estimates.constraints.iter().map(|row| (row, 0.0)));
        !DELETES
            || rows.filter(|(row, _)| row.is_usable()).all(|(row, limit)| {
                narrow_linear(row.terms(), Interval::point(limit) - Interval::point(row.offset), ranges)
            })
    }

    fn pass_on(&self, errors: &mut [f64], ranges: &[Interval]) {
        for omega in &self.problem.omegas {
            let (error, width) = (std::mem::take(&mut errors[omega.coordinate]), linear_range(&omega.falling, ranges));
            for &(index, exponent) in omega.falling.iter().filter(|_| width.width() > 0.0) {
                errors[index] -= error * exponent * ranges[index].width() / width.width();
            }
        }
        pass_to_variables(&self.problem.denominators, errors, ranges);
    }
}
