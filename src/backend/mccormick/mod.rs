//! `box-mccormick`: second-order relaxations of every operation, on boxes of the tape's slots.
//!
//! A region is propagated, reduced by monotonicity, bounded by a linear program, reduced by that
//! program's multipliers, and split where the relaxation errs most.

mod branching;
mod estimate;
mod monotonicity;
mod plan;
mod relaxation;
mod taylor;

use self::branching::Branching;
use self::monotonicity::Monotonicity;
pub(super) use self::plan::Plan;
use self::relaxation::Relaxation;
use self::taylor::Taylor;
use crate::model::{Propagator, Sum};
use crate::numeric::Interval;
use crate::search::{Bound, Bounder, Method, Query, Region, Split};

pub(crate) fn knob(name: &str, default: f64) -> f64 {
    std::env::var(name).ok().and_then(|text| text.parse().ok()).unwrap_or(default)
}

impl Method for Plan {
    fn root(&self) -> Region {
        Region { ranges: self.root.clone(), detail: vec![0.0] }
    }

    fn bounder(&self) -> Box<dyn Bounder + '_> {
        Box::new(BoxBounder {
            plan: self,
            propagator: Propagator::new(&self.tape),
            monotonicity: Monotonicity::new(self),
            relaxation: Relaxation::new(self),
            branching: Branching::new(self),
            taylor: Taylor::new(self),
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
    taylor: Taylor<'a>,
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
        let caps =
            query.goal.caps.iter().map(|cap| (plan.tape.objectives[cap.objective], Interval::at_most(cap.limit)));
        if !caps.into_iter().all(|(slot, limits)| propagator.narrow(ranges, slot, limits)) {
            return false;
        }
        for _ in 0..plan.k[0] as usize {
            propagator.progress = 0.0;
            let feasible =
                self.pieces.iter().all(|piece| propagator.narrow_sum(ranges, piece, Interval::at_most(query.cutoff)))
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
        let k = &self.plan.k;
        let mut value = f64::NEG_INFINITY;
        let mut split = Split::default();
        for round in 0.. {
            self.monotonicity.analyse(ranges, &self.pieces, query);
            if k[2] > 0.0 && self.monotonicity.reduce(ranges, &self.pieces, query, &mut self.propagator)? {
                require(self.propagator.forward(ranges) && self.propagate(ranges, query))?;
            }
            // Positive: the rounds for which the third-order bound goes alone. Negative: those it sits out.
            let lead = &mut region.detail[0];
            let near = |point: &&[f64]| {
                point
                    .iter()
                    .zip(&*ranges)
                    .all(|(x, range)| range.widened(k[24] * range.width() + 1e-9 * x.abs()).contains(*x))
            };
            let centre = query.incumbent.filter(near);
            let tries = self.plan.expands && (*lead >= 0.0 || centre.is_some());
            let third = tries
                .then(|| {
                    self.taylor.bound(ranges, &self.monotonicity.needs, &self.pieces, query, centre.unwrap_or(&[]))
                })
                .flatten();
            let alone = third.is_some() && *lead > 0.0;
            *lead -= if *lead == 0.0 { 0.0 } else { lead.signum() };
            let mut progress = 0.0f64;
            if let Some(third) = third {
                value = value.max(third);
                self.relaxation.piece_multipliers.copy_from_slice(self.taylor.piece_multipliers());
                self.taylor.write_point(&mut self.trial);
                if value >= query.cutoff {
                    return Some(Bound { value, ..Bound::EMPTY });
                }
            }
            if !alone {
                let bound = self.relaxation.solve(ranges, &self.monotonicity.needs, &self.pieces, query, &[]);
                value = value.max(bound);
                if value >= query.cutoff {
                    return Some(Bound { value, ..Bound::EMPTY });
                }
                if tries && query.cutoff.is_finite() {
                    let lag = (query.cutoff - third.unwrap_or(f64::NEG_INFINITY)) / (query.cutoff - bound);
                    *lead = if lag < k[25] {
                        k[20]
                    } else if lag > k[23] {
                        -k[21]
                    } else {
                        0.0
                    };
                }
                if third.is_none_or(|third| third < bound) {
                    self.relaxation.write_point(ranges, &mut self.trial);
                }
                self.branching.blame(ranges, &self.relaxation, &self.pieces);
                progress = self.relaxation.reduce(ranges, query.cutoff, &mut self.propagator)?;
                if k[4] > 0.0 && *lead <= 0.0 {
                    progress = progress.max(self.relaxation.probe(
                        ranges,
                        self.branching.suspects(k[4] as usize),
                        &mut self.propagator,
                    )?);
                }
            }
            if third.is_some() {
                progress = progress.max(self.taylor.reduce(ranges, query.cutoff, &mut self.propagator)?);
            }
            if progress < k[3] || round >= k[5] as usize {
                split = if alone || third.is_some() && *lead > 0.0 {
                    Split { coordinate: self.taylor.most_blamed(), at: f64::NAN }
                } else {
                    self.branching.split(ranges, &self.relaxation)
                };
                break;
            }
            require(
                self.propagator.backward(ranges) && self.propagator.forward(ranges) && self.propagate(ranges, query),
            )?;
        }
        if self.plan.k[14] > 0.0 {
            eprintln!(
                "lead {} bound {value:.6e} cutoff {:.6e} solved {} split {} {:?} at {:.4} {:?}",
                region.detail[0],
                query.cutoff,
                self.relaxation.is_solved,
                split.coordinate,
                ranges[split.coordinate],
                split.at,
                self.plan.tape.operations[split.coordinate]
            );
            if self.plan.k[14] > 1.0 {
                for (slot, op) in self.plan.tape.operations.iter().enumerate() {
                    eprintln!(
                        "  {slot} [{:.4e} {:.4e}] ref {:.4e} err {:.2e} price {:.2e} {op:?}",
                        ranges[slot].low,
                        ranges[slot].high,
                        self.relaxation.estimator.reference[slot],
                        self.relaxation.errors[slot],
                        self.relaxation.prices[slot]
                    );
                }
            }
        }
        Some(Bound { value, split })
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
            let first_width =
                Some(plan.root[split.coordinate].width()).filter(|width| width.is_finite()).unwrap_or(0.0);
            region.bisect(split, first_width, plan.tape.integer.get(split.coordinate) == Some(&true))
        };
        bisect(region, split)
            .or_else(|| bisect(region, Split { coordinate: plan.widest_variable(&region.ranges), at: f64::NAN }))
    }
}
