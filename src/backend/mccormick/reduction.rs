//! Narrows ranges by a solved linear program, in which the goal's level is at most the cutoff.

use super::relaxation::Relaxation;
use crate::model::{Propagator, Slot};
use crate::numeric::{Interval, Side};

/// An end of a range is not worth moving by less than this share.
const SLIGHT: f64 = 0.05;

/// Probing ends once this many slots in a row have lost less than this share.
const MOST_MISSES: usize = 2;
const MISS: f64 = 0.12;

impl Relaxation<'_> {
    /// Narrows every column by its reduced cost, and then minimizes and maximizes the `suspects`.
    /// Returns the largest share that a splittable slot lost, or `None` if no point is left.
    pub fn reduce(
        &mut self,
        ranges: &mut [Interval],
        cutoff: f64,
        suspects: &[Slot],
        propagator: &mut Propagator,
    ) -> Option<f64> {
        let mut progress = 0.0f64;
        if !self.is_solved || self.rows.level_is_open {
            return Some(progress);
        }
        for (column, &slot) in
            self.plan.lifted.iter().enumerate().filter(|(_, slot)| self.rows.estimator.is_column[**slot])
        {
            let old = self.rows.program.columns[column];
            propagator.narrow(ranges, slot, self.solver.certificate.narrowed(column, old, cutoff)).then_some(())?;
            if self.plan.roles[slot].is_splittable {
                progress = progress.max(1.0 - ranges[slot].width() / old.width());
            }
        }
        let mut misses = 0;
        for &slot in suspects {
            let width = ranges[slot].width();
            for side in Side::BOTH {
                propagator.narrow(ranges, slot, self.probe(slot, side, ranges)).then_some(())?;
            }
            let loss = 1.0 - ranges[slot].width() / width;
            (progress, misses) = (progress.max(loss), if loss > MISS { 0 } else { misses + 1 });
            if misses == MOST_MISSES {
                break;
            }
        }
        Some(progress)
    }

    /// A range for the slot that may be tighter on one side, and is empty if no point is left.
    fn probe(&mut self, slot: Slot, side: Side, ranges: &[Interval]) -> Interval {
        let (estimator, program) = (&mut self.rows.estimator, &mut self.rows.program);
        let (range, slight) = (ranges[slot], SLIGHT * ranges[slot].width());
        let end = if side == Side::Below { range.low } else { range.high };
        let latest =
            self.plan.roles[slot].column.filter(|_| estimator.is_column[slot]).map(|column| self.solver.point[column]);
        if latest.into_iter().chain([estimator.reference[slot]]).any(|reached| (reached - end).abs() <= slight) {
            return range;
        }
        estimator.add(side.sign(), slot, ranges);
        let Some(constant) = estimator.finish(ranges) else { return range };
        program.cost.fill(0.0);
        estimator.entries.iter().for_each(|&(column, factor)| program.cost[column] = factor);
        let useless = side.sign() * end - constant + slight;
        match self.solver.solve_with_new_cost(program, |cost, bound| cost <= useless || cost - bound <= slight) {
            f64::INFINITY => Interval::EMPTY,
            least => (Interval::at_least(least) + Interval::point(constant)) * side.sign(),
        }
    }
}
