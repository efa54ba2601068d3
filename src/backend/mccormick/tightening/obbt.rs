//! Tightening by a solved linear program, in which the goal's level is at most the cutoff: by reduced
//! costs, and by minimizing and maximizing chosen slots (optimality-based bound tightening, OBBT).

use super::Tightener;
use crate::backend::mccormick::plan::Locks;
use crate::backend::mccormick::relaxation::{Relaxation, View};
use crate::model::{Operation, Propagator, Slot, Sum};
use crate::numeric::{Interval, Side};
use crate::search::{Goal, Query};

/// An end of a range is not worth moving by less than this share.
const SLIGHT: f64 = 0.1;

/// OBBT ends once this many slots in a row have lost less than this share.
const MOST_MISSES: usize = 2;
const MISS: f64 = 0.12;

/// The most denominators that one node tries to keep clear of zero.
const MOST_CLEARED: usize = 64;

impl Relaxation<'_> {
    /// Narrows every column by its reduced cost, and then minimizes and maximizes the `candidates`.
    /// Returns the largest share that a splittable slot lost, or `None` if no point is left.
    pub fn tighten(
        &mut self,
        ranges: &mut [Interval],
        cutoff: f64,
        candidates: &[Slot],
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
        // Like quantities tend to be least together, so in a large program, where the way from one
        // optimum to the next is long, all are minimized before any is maximized.
        let by_side = self.plan.is_large;
        let passes: &[&[Side]] = if by_side { &[&[Side::Below], &[Side::Above]] } else { &[&Side::BOTH] };
        let widths: Vec<_> = candidates.iter().map(|&slot| ranges[slot].width()).collect();
        // Filtering (Gleixner, Berthold, Müller and Weltge, "Three enhancements for optimization-based bound tightening").
        let mut reached: Vec<_> =
            candidates.iter().map(|&slot| Interval::point(self.rows.estimator.reference[slot])).collect();
        for sides in passes {
            let mut misses = 0;
            for (place, (&slot, width)) in candidates.iter().zip(&widths).enumerate() {
                let before = ranges[slot].width();
                for &side in *sides {
                    propagator.narrow(ranges, slot, self.extreme(slot, side, ranges, reached[place])).then_some(())?;
                    for (range, &slot) in reached.iter_mut().zip(candidates).skip(place) {
                        *range = range.hull(self.latest_value(slot).map_or(Interval::EMPTY, Interval::point));
                    }
                }
                progress = progress.max(1.0 - ranges[slot].width() / width);
                misses = if 1.0 - ranges[slot].width() / before > MISS / passes.len() as f64 { 0 } else { misses + 1 };
                if misses == MOST_MISSES || self.plan.is_large && self.plan.control.stop().is_some() {
                    break;
                }
            }
        }
        Some(progress)
    }

    /// Minimizes and maximizes the denominators that may vanish, since the constraints often keep them
    /// clear of zero. Says whether they did for one, or `None` if no point is left.
    pub fn clear_denominators(
        &mut self,
        ranges: &mut [Interval],
        lasting: Option<&[Interval]>,
        query: &Query,
        tightener: &mut Tightener,
    ) -> Option<bool> {
        let (plan, goal) = (self.plan, Goal { unit: 0.0, ..query.goal.clone() });
        let query = &Query { goal: &goal, cutoff: f64::INFINITY, ..*query };
        let is_compound = |&slot: &Slot| slot >= plan.tape.variables() && plan.roles[slot].is_splittable;
        let denominators: Vec<_> = plan.vanishing_denominators(ranges).filter(is_compound).take(MOST_CLEARED).collect();
        let (mut cleared, mut locks) = (false, Vec::new());
        for (slot, sign) in denominators.into_iter().flat_map(|slot| [(slot, 1.0), (slot, -1.0)]) {
            if ranges[slot].contains(0.0) && (ranges[slot] * sign).high > 0.0 && plan.control.stop().is_none() {
                let pieces = &[Sum { terms: vec![(sign, slot)], ..Sum::default() }];
                Locks::analyse(plan, ranges, pieces, &goal, &mut locks);
                let least = self.solve(View { ranges, lasting, locks: &locks, pieces, query }, &[]);
                (least < f64::INFINITY && tightener.propagator.narrow(ranges, slot, Interval::at_least(least) * sign))
                    .then_some(())?;
                cleared |= least > 0.0;
            }
        }
        self.is_solved = false;
        Some(cleared)
    }

    /// A lower bound on the slot, by the last program if there is one. It is infinite if no point is left.
    pub fn least(&mut self, slot: Slot, ranges: &[Interval]) -> f64 {
        let is_usable = self.is_solved && !self.rows.level_is_open;
        let reached = self.latest_value(slot).filter(|_| is_usable).map_or(Interval::EMPTY, Interval::point);
        ranges[slot].low.max(if is_usable {
            self.extreme(slot, Side::Below, ranges, reached).low
        } else {
            f64::NEG_INFINITY
        })
    }

    /// The slot's value at the last solution, if it is a column or a sum of columns.
    fn latest_value(&self, slot: Slot) -> Option<f64> {
        let of_column = |slot: Slot| {
            self.plan.roles[slot]
                .column
                .filter(|_| self.rows.estimator.is_column[slot])
                .and_then(|column| self.solver.point.get(column).copied())
        };
        of_column(slot).or_else(|| {
            let Operation::Sum(sum) = &self.plan.tape.operations[slot] else { return None };
            sum.terms
                .iter()
                .try_fold(sum.constant.middle(), |value, &(factor, term)| Some(value + factor * of_column(term)?))
        })
    }

    /// A range for the slot that may be tighter on one side, and is empty if no point is left. Earlier
    /// solutions have `reached` these values.
    fn extreme(&mut self, slot: Slot, side: Side, ranges: &[Interval], reached: Interval) -> Interval {
        let (estimator, program) = (&mut self.rows.estimator, &mut self.rows.program);
        let (range, slight) = (ranges[slot], SLIGHT * ranges[slot].width());
        let (end, nearest) = if side == Side::Below { (range.low, reached.low) } else { (range.high, reached.high) };
        if side.sign() * (nearest - end) <= slight {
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
