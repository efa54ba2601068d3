//! Bound tightening: by feasibility (FBBT), by monotonicity, along open variables, and by the linear
//! program (reduced costs and OBBT). Each returns `None` when it finds that no point is left.

mod monotonicity;
mod obbt;
mod open;

use self::monotonicity::Monotonicity;
use super::Plan;
use super::plan::Locks;
use crate::model::{Propagator, Sum};
use crate::numeric::Interval;
use crate::search::Query;

/// Tightening repeats while some range loses this share.
pub(super) const WORTH_REPEATING: f64 = 0.35;
const MOST_PROPAGATIONS: usize = 3;

pub(super) struct Tightener<'a> {
    plan: &'a Plan,
    pub propagator: Propagator<'a>,
    monotonicity: Monotonicity<'a>,
    /// Whether the linear constraints have been propagated on this region.
    has_applied_rows: bool,
}

impl<'a> Tightener<'a> {
    pub fn new(plan: &'a Plan) -> Self {
        Self {
            plan,
            propagator: Propagator::new(&plan.tape),
            monotonicity: Monotonicity::new(plan),
            has_applied_rows: false,
        }
    }

    /// Starts on a region: computes every range from those of its operands.
    pub fn begin(&mut self, ranges: &mut [Interval]) -> Option<()> {
        self.has_applied_rows = false;
        (!self.plan.is_infeasible && self.propagator.begin(ranges)).then_some(())
    }

    /// FBBT: passes the caps, the cutoff and the constraints through the tape.
    pub fn propagate(&mut self, ranges: &mut [Interval], pieces: &[Sum], query: &Query) -> Option<()> {
        let (propagator, plan) = (&mut self.propagator, self.plan);
        plan.caps(query.goal).all(|(slot, cap)| propagator.narrow(ranges, slot, cap)).then_some(())?;
        for pass in 0..MOST_PROPAGATIONS {
            propagator.progress = 0.0;
            let is_repeated = std::mem::replace(&mut self.has_applied_rows, true);
            let skips_rows = plan.long_rows.is_some() && pass > 0 || plan.has_wide_rows && is_repeated;
            let feasible =
                pieces.iter().all(|piece| propagator.narrow_sum(ranges, piece, Interval::at_most(query.cutoff)))
                    && (skips_rows && !plan.is_open || propagator.apply_rows(ranges))
                    && propagator.backward(ranges)
                    && propagator.forward(ranges);
            if !feasible || propagator.progress < WORTH_REPEATING {
                return feasible.then_some(());
            }
        }
        Some(())
    }

    /// Passes on what other steps have narrowed.
    pub fn settle(&mut self, ranges: &mut [Interval]) -> Option<()> {
        (self.propagator.backward(ranges) && self.propagator.forward(ranges)).then_some(())
    }

    /// Fixes variables at their bounds by monotonicity.
    pub fn pin(&mut self, ranges: &mut [Interval], locks: &[Locks], pieces: &[Sum], query: &Query) -> Option<()> {
        if self.monotonicity.reduce(ranges, locks, pieces, query, &mut self.propagator)? {
            self.propagator.forward(ranges).then_some(())?;
            self.propagate(ranges, pieces, query)?;
        }
        Some(())
    }
}
