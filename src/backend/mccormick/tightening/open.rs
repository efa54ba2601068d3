//! Closes the ranges of variables that have no bounds, once there is a cutoff to do it with.

use super::Tightener;
use crate::backend::mccormick::plan::Locks;
use crate::model::{Sum, close_open_ends, is_open};
use crate::numeric::Interval;
use crate::search::Query;

/// Propagation closes one link of a chain of constraints in each pass.
const MOST_PASSES: usize = 50;

fn finite_ends(ranges: &[Interval]) -> usize {
    ranges.iter().flat_map(|range| [range.low, range.high]).filter(|end| end.is_finite()).count()
}

impl Tightener<'_> {
    /// Returns a bound from the growth of the terms. `last_tried` says for which ends the linear
    /// programs last ran on this region, since they are slow and would fail again.
    pub fn close(
        &mut self,
        ranges: &mut [Interval],
        pieces: &[Sum],
        query: &Query,
        last_tried: &mut f64,
    ) -> Option<f64> {
        let (plan, variables) = (self.plan, self.plan.tape.variables());
        let is_closed = |ranges: &[Interval]| !ranges[..variables].iter().any(|&range| is_open(range));
        let (mut bound, mut locks) = (f64::NEG_INFINITY, Vec::new());
        for _ in 0..MOST_PASSES {
            let before = finite_ends(ranges);
            if is_closed(ranges) {
                break;
            }
            bound = bound.max(plan.tape.bound_by_growth(ranges, pieces, query.cutoff));
            (bound < f64::INFINITY && self.propagator.begin(ranges)).then_some(())?;
            self.propagate(ranges, pieces, query)?;
            let state = (2 * before + usize::from(query.cutoff.is_finite())) as f64;
            if finite_ends(ranges) == before && std::mem::replace(last_tried, state) != state {
                Locks::analyse(plan, ranges, pieces, query.goal, &mut locks);
                let ceilings: Vec<_> =
                    pieces.iter().map(|piece| (piece.clone(), Interval::at_most(query.cutoff))).collect();
                let matters = |slot: usize| locks[slot].keeps_finite(ranges[slot]);
                let closed =
                    close_open_ends(&plan.tape, ranges, &ceilings, &matters, &|| plan.control.stop().is_some());
                closed
                    .into_iter()
                    .enumerate()
                    .all(|(slot, range)| self.propagator.narrow(ranges, slot, range))
                    .then_some(())?;
                self.propagator.forward(ranges).then_some(())?;
            }
            if finite_ends(ranges) == before {
                break;
            }
        }
        Some(bound)
    }
}
