//! The order of the work on one region.

use super::Plan;
use super::branching::Branching;
use super::monotonicity::Monotonicity;
use super::needs::Needs;
use super::relaxation::{Relaxation, is_inside};
use super::taylor::Taylor;
use crate::model::{Propagator, Sum};
use crate::numeric::Interval;
use crate::search::{Bound, Bounder, Goal, Method, Query, Region, Split};

/// Propagation and bounding each repeat while a range loses this share, up to this many times.
const WORTH_REPEATING: f64 = 0.35;
const MOST_PROPAGATIONS: usize = 3;
const MOST_BOUNDS: usize = 5;

/// How many of the most blamed slots are minimized and maximized over the linear program.
const PROBED_SLOTS: usize = 6;
const MOST_CLEARED: usize = 64;

/// When the quadratic's gap is under the first multiple of the linear program's, it works alone for
/// some rounds; when over the second, it sits some out. A region's `detail` counts them down.
const AHEAD: (f64, f64) = (1.5, 4.0);
const BEHIND: (f64, f64) = (10.0, -2.0);

/// Alone, the quadratic splits only variables, which is no handicap in this many.
const FEW_VARIABLES: usize = 3;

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
            taylor: Taylor::new(self),
            branching: Branching::new(self),
            needs: Vec::new(),
            pieces: Vec::new(),
            multipliers: Vec::new(),
            trial: Vec::new(),
        })
    }
}

struct BoxBounder<'a> {
    plan: &'a Plan,
    propagator: Propagator<'a>,
    monotonicity: Monotonicity<'a>,
    relaxation: Relaxation<'a>,
    taylor: Taylor<'a>,
    branching: Branching<'a>,
    needs: Vec<Needs>,
    /// The goal's pieces, as sums of slots, and their multipliers.
    pieces: Vec<Sum>,
    multipliers: Vec<f64>,
    trial: Vec<f64>,
}

/// What one round of bounding achieved.
struct Round {
    value: f64,
    /// The largest share of its range that a slot lost.
    progress: f64,
    is_quadratic: bool,
}

impl BoxBounder<'_> {
    /// Passes the caps, the cutoff and the constraints through the tape. `None` if no point is left.
    fn propagate(&mut self, ranges: &mut [Interval], query: &Query) -> Option<()> {
        let (propagator, plan) = (&mut self.propagator, self.plan);
        plan.limits(query.goal)
            .skip(plan.tape.constraints.len())
            .all(|(slot, cap)| propagator.narrow(ranges, slot, cap))
            .then_some(())?;
        for _ in 0..MOST_PROPAGATIONS {
            propagator.progress = 0.0;
            let feasible =
                self.pieces.iter().all(|piece| propagator.narrow_sum(ranges, piece, Interval::at_most(query.cutoff)))
                    && (!plan.has_short_rows || propagator.apply_rows(ranges))
                    && propagator.backward(ranges)
                    && propagator.forward(ranges);
            if !feasible || propagator.progress < WORTH_REPEATING {
                return feasible.then_some(());
            }
        }
        Some(())
    }

    /// The quadratic bound, unless it is sitting out. On the incumbent it is always worth a try.
    fn quadratic_bound(&mut self, ranges: &[Interval], query: &Query, lead: &mut f64) -> Option<f64> {
        let centre = query.incumbent.filter(|point| is_inside(point, ranges));
        if *lead < 0.0 && centre.is_none() {
            return None;
        }
        let bound = self.taylor.bound(ranges, &self.needs, &self.pieces, query.goal, centre.unwrap_or(&[]))?;
        self.multipliers.copy_from_slice(self.taylor.piece_multipliers());
        self.taylor.write_point(&mut self.trial);
        Some(bound)
    }

    /// Minimizes and maximizes the denominators that may vanish, since the constraints often keep them
    /// clear of zero. Says whether they did for one, or `None` if no point is left.
    fn clear_denominators(&mut self, ranges: &mut [Interval], query: &Query) -> Option<bool> {
        let goal = Goal { unit: 0.0, ..query.goal.clone() };
        let query = Query { goal: &goal, cutoff: f64::INFINITY, ..*query };
        let (mut cleared, mut needs) = (false, Vec::new());
        for slot in self.plan.vanishing_denominators(ranges).take(MOST_CLEARED).collect::<Vec<_>>() {
            for sign in [1.0, -1.0].into_iter().filter(|_| self.plan.roles[slot].is_splittable) {
                if slot >= self.plan.tape.variables() && ranges[slot].contains(0.0) && (ranges[slot] * sign).high > 0.0
                {
                    let piece = [Sum { terms: vec![(sign, slot)], ..Sum::default() }];
                    Needs::analyse(self.plan, ranges, &piece, &goal, &mut needs);
                    let least = Some(self.relaxation.solve(ranges, &needs, &piece, &query, &[]))
                        .filter(|least| *least < f64::INFINITY)?;
                    self.propagator.narrow(ranges, slot, Interval::at_least(least) * sign).then_some(())?;
                    cleared |= least > 0.0;
                }
            }
        }
        self.relaxation.is_solved = false;
        Some(cleared)
    }

    fn round(&mut self, ranges: &mut [Interval], query: &Query, lead: &mut f64) -> Option<Round> {
        Needs::analyse(self.plan, ranges, &self.pieces, query.goal, &mut self.needs);
        if self.monotonicity.reduce(ranges, &self.needs, &self.pieces, query, &mut self.propagator)? {
            self.propagator.forward(ranges).then_some(())?;
            self.propagate(ranges, query)?;
        }
        let quadratic = self.quadratic_bound(ranges, query, lead);
        let mut round = Round {
            value: quadratic.unwrap_or(f64::NEG_INFINITY),
            progress: 0.0,
            is_quadratic: quadratic.is_some() && *lead > 0.0,
        };
        *lead -= lead.clamp(-1.0, 1.0);
        if round.value < query.cutoff && !round.is_quadratic {
            let hint = if self.trial.is_empty() { query.incumbent.unwrap_or(&[]) } else { &self.trial };
            let linear = self.relaxation.solve(ranges, &self.needs, &self.pieces, query, hint);
            if quadratic.is_some() && query.cutoff.is_finite() {
                let lag = (query.cutoff - round.value) / (query.cutoff - linear);
                *lead = if lag < AHEAD.0
                    && self.taylor.free_variables() <= self.plan.operand_dimension.max(FEW_VARIABLES)
                {
                    AHEAD.1
                } else if lag > BEHIND.0 {
                    BEHIND.1
                } else {
                    0.0
                };
                round.is_quadratic = *lead > 0.0;
            }
            if linear >= round.value {
                round.value = linear;
                self.relaxation.write_solution(ranges, &mut self.trial, &mut self.multipliers);
            }
            if round.value < query.cutoff {
                self.branching.blame(ranges, &self.relaxation);
                let suspects = self.branching.suspects(if round.is_quadratic { 0 } else { PROBED_SLOTS });
                round.progress = self.relaxation.reduce(ranges, query.cutoff, suspects, &mut self.propagator)?;
            }
        }
        if round.value < query.cutoff && quadratic.is_some() {
            round.progress = round.progress.max(self.taylor.reduce(ranges, query.cutoff, &mut self.propagator)?);
        }
        Some(round)
    }

    fn try_bound(&mut self, region: &mut Region, query: &Query) -> Option<Bound> {
        let ranges = &mut region.ranges[..];
        for removable in &self.plan.removables {
            self.propagator.narrow(ranges, removable.ratio, removable.range(&self.plan.tape, ranges)).then_some(())?;
        }
        (!self.plan.is_infeasible && self.propagator.begin(ranges)).then_some(())?;
        let (mut value, mut rounds) = (f64::NEG_INFINITY, 0);
        loop {
            self.propagate(ranges, query)?;
            let mut round = self.round(ranges, query, &mut region.detail[0])?;
            (value, rounds) = (value.max(round.value), rounds + 1);
            if value == f64::NEG_INFINITY && self.clear_denominators(ranges, query)? {
                round.progress = 1.0;
            }
            if value >= query.cutoff {
                return Some(Bound { value, ..Bound::EMPTY });
            } else if round.progress < WORTH_REPEATING || rounds == MOST_BOUNDS {
                let split = if round.is_quadratic {
                    self.taylor.split(ranges)
                } else {
                    self.branching.split(ranges, &self.relaxation)
                };
                return Some(Bound { value, split });
            }
            (self.propagator.backward(ranges) && self.propagator.forward(ranges)).then_some(())?;
        }
    }
}

impl Bounder for BoxBounder<'_> {
    fn bound(&mut self, region: &mut Region, query: &Query) -> Bound {
        let pieces = &query.goal.pieces;
        self.pieces.resize_with(pieces.len(), Sum::default);
        for (sum, piece) in self.pieces.iter_mut().zip(pieces) {
            sum.set(piece.weights.iter().copied().zip(self.plan.tape.objectives.iter().copied()), piece.offset);
        }
        self.trial.clear();
        self.multipliers.clear();
        self.multipliers.resize(pieces.len(), 1.0 / pieces.len() as f64);
        let bound = self.try_bound(region, query).unwrap_or(Bound::EMPTY);
        // The edge of a domain may itself be outside it, so a trial point keeps a little clear.
        for ((x, needs), range) in self.trial.iter_mut().zip(&self.needs).zip(&region.ranges) {
            *x += if needs.is_near_edge() { 0.01 * (range.middle() - *x) } else { 0.0 };
        }
        bound
    }

    fn trial_point(&self) -> &[f64] {
        &self.trial
    }

    fn piece_multipliers(&self) -> &[f64] {
        &self.multipliers
    }

    fn split(&mut self, region: &mut Region, split: Split) -> Option<Region> {
        let plan = self.plan;
        let bisect = |region: &mut Region, split: Split| {
            let first_width = Some(plan.root[split.coordinate].width()).filter(|width| width.is_finite());
            region.bisect(split, first_width.unwrap_or(0.0), plan.tape.integer.get(split.coordinate) == Some(&true))
        };
        bisect(region, split)
            .or_else(|| bisect(region, Split { coordinate: plan.widest_variable(&region.ranges), at: f64::NAN }))
    }
}
