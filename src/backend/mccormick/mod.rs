//! `box-mccormick`: second-order relaxations of every operation, on boxes of the tape's slots.
//!
//! A region is propagated, reduced by monotonicity, bounded by a linear program, reduced by that
//! program's multipliers, and split where the relaxation errs most.

mod branching;
mod estimate;
mod monotonicity;
mod plan;
mod relaxation;

use self::branching::Branching;
use self::monotonicity::Monotonicity;
pub(super) use self::plan::Plan;
use self::relaxation::Relaxation;
use crate::model::{Propagator, Sum};
use crate::numeric::Interval;
use crate::search::{Bound, Bounder, Method, Query, Region, Split};

pub(crate) fn knob(name: &str, default: f64) -> f64 {
    std::env::var(name).ok().and_then(|text| text.parse().ok()).unwrap_or(default)
}

impl Method for Plan {
    fn root(&self) -> Region {
        Region { ranges: self.root.clone(), detail: Vec::new() }
    }

    fn bounder(&self) -> Box<dyn Bounder + '_> {
        Box::new(BoxBounder {
            plan: self,
            propagator: Propagator::new(&self.tape),
            monotonicity: Monotonicity::new(self),
            relaxation: Relaxation::new(self),
            branching: Branching::new(self),
            pieces: Vec::new(),
            trial: Vec::new(),
        })
    }
}

struct BoxBounder<'a> {
    plan: &'a Plan,
    propagator: Propagator<'a>,
    monotonicity: Monotonicity<'a>,
    relaxation: Relaxation<'a>,
    branching: Branching<'a>,
    /// The goal's pieces, as sums of slots.
    pieces: Vec<Sum>,
    trial: Vec<f64>,
}

impl BoxBounder<'_> {
    fn pose(&mut self, query: &Query) {
        self.pieces.resize_with(query.goal.pieces.len(), Sum::default);
        for (sum, piece) in self.pieces.iter_mut().zip(&query.goal.pieces) {
            sum.set(piece.weights.iter().copied().zip(self.plan.tape.objectives.iter().copied()), piece.offset);
        }
    }

    /// Passes the caps, the cutoff and the constraints through the tape while that pays.
    fn propagate(&mut self, ranges: &mut [Interval], query: &Query) -> bool {
        let (propagator, plan) = (&mut self.propagator, self.plan);
        let caps = query.goal.caps.iter().map(|cap| (plan.tape.objectives[cap.objective], Interval::at_most(cap.limit)));
        if !caps.into_iter().all(|(slot, limits)| propagator.narrow(ranges, slot, limits)) {
            return false;
        }
        for _ in 0..plan.k[0] as usize {
            propagator.progress = 0.0;
            let feasible = self.pieces.iter().all(|piece| propagator.narrow_sum(ranges, piece, Interval::at_most(query.cutoff)))
                && (!plan.propagates_rows || propagator.apply_rows(ranges))
                && propagator.backward(ranges)
                && propagator.forward(ranges);
            if !feasible || propagator.progress < plan.k[1] {
                return feasible;
            }
        }
        true
    }

    fn try_bound(&mut self, region: &mut Region, query: &Query) -> Option<Bound> {
        let ranges = &mut region.ranges[..];
        let require = |holds: bool| holds.then_some(());
        require(self.propagator.begin(ranges) && self.propagate(ranges, query))?;
        let mut value = f64::NEG_INFINITY;
        for round in 0.. {
            self.monotonicity.analyse(ranges, &self.pieces, query);
            if self.plan.k[2] > 0.0 && self.monotonicity.reduce(ranges, &self.pieces, query, &mut self.propagator)? {
                require(self.propagator.forward(ranges) && self.propagate(ranges, query))?;
            }
            let bound = self.relaxation.solve(ranges, &self.monotonicity.needs, &self.pieces, query, &region.detail);
            value = value.max(bound);
            if value >= query.cutoff {
                return Some(Bound { value, ..Bound::EMPTY });
            }
            self.relaxation.write_point(ranges, &mut self.trial);
            region.detail.clone_from(&self.trial);
            self.branching.blame(ranges, &self.relaxation, &self.pieces);
            self.propagator.progress = 0.0;
            let mut progress = self.relaxation.reduce(ranges, query.cutoff, &mut self.propagator)?;
            if self.plan.k[4] > 0.0 {
                progress = progress.max(self.relaxation.probe(ranges, self.branching.suspects(self.plan.k[4] as usize), &mut self.propagator)?);
            }
            if progress < self.plan.k[3] || round >= self.plan.k[5] as usize {
                break;
            }
            require(self.propagator.backward(ranges) && self.propagator.forward(ranges) && self.propagate(ranges, query))?;
        }
        Some(Bound { value, split: self.branching.split(ranges, &self.relaxation) })
    }
}

impl Bounder for BoxBounder<'_> {
    fn bound(&mut self, region: &mut Region, query: &Query) -> Bound {
        self.pose(query);
        self.trial.clear();
        self.relaxation.forget(self.pieces.len());
        if self.plan.is_infeasible { None } else { self.try_bound(region, query) }.unwrap_or(Bound::EMPTY)
    }

    fn trial_point(&self) -> &[f64] {
        &self.trial
    }

    fn piece_multipliers(&self) -> &[f64] {
        &self.relaxation.piece_multipliers
    }

    fn split(&mut self, region: &mut Region, split: Split) -> Option<Region> {
        let plan = self.plan;
        let bisect = |region: &mut Region, split: Split| {
            let first_width = Some(plan.root[split.coordinate].width()).filter(|width| width.is_finite()).unwrap_or(0.0);
            region.bisect(split, first_width, plan.tape.integer.get(split.coordinate) == Some(&true))
        };
        bisect(region, split).or_else(|| bisect(region, Split { coordinate: plan.widest_variable(&region.ranges), at: f64::NAN }))
    }
}
