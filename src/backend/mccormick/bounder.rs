//! The work on one node: tighten, relax, tighten by what the relaxation proves, and choose a split.

use std::sync::Arc;

use super::Plan;
use super::branching::Branching;
use super::plan::Locks;
use super::relaxation::{Relaxation, View, is_inside};
use super::taylor::Taylor;
use super::tightening::{Tightener, WORTH_REPEATING};
use crate::model::{Sum, is_open};
use crate::numeric::Interval;
use crate::search::{Bound, Bounder, Method, Query, Region, Split};

/// Rounds of tightening and relaxing, for as long as they narrow some range by enough.
const MOST_ROUNDS: usize = 5;

/// When the quadratic's gap is under this multiple of the linear program's, it works alone for some rounds.
const AHEAD: f64 = 3.0;
const ROUNDS_ALONE: f64 = 4.0;

/// When it is over this multiple, it sits some rounds out.
const BEHIND: f64 = 10.0;
const ROUNDS_OUT: f64 = 2.0;

/// Alone, the quadratic splits only variables, which is no handicap in this many.
const FEW_VARIABLES: usize = 3;

/// The quadratic's cost grows with the square of the free variables, and its worth falls.
const FEW_FREE: usize = 12;
const MANY_FREE: usize = 64;

/// An optimum with no more than this share of many variables off their bounds is nearly a vertex, which the linear
/// program proves at less cost.
const INTERIOR_SHARE: f64 = 0.4;

/// After OBBT has gained less than the first share, it rests until the gap has shrunk to the second.
const FRUITLESS: f64 = 0.01;
const GAP_BEFORE_RETRY: f64 = 0.6;

/// A cutoff whose excess is this share of the gap cuts too little off to pay for OBBT in a large program.
const BLUNT: f64 = 0.5;

/// Rounds also end when one fixes nothing, and closes less than this share of the gap.
const IDLE: f64 = 0.01;

/// A region's `detail` at the root: the rounds that the quadratic has left alone or, if negative, out;
/// the state in which open variables were last tried; and the gap at which OBBT was last fruitless.
const FIRST_DETAIL: [f64; 3] = [0.0, -1.0, f64::INFINITY];
const LAST_TRIED: usize = 1;

/// The edge of a domain may itself be outside it, so a trial point moves this share of the way to the middle.
const OFF_EDGE: f64 = 0.01;

impl Method for Plan {
    fn root(&self) -> Region {
        Region {
            ranges: self.stored.iter().map(|&slot| self.root[slot]).collect(),
            detail: FIRST_DETAIL.to_vec(),
            warm_start: None,
        }
    }

    fn bounder(&self) -> Box<dyn Bounder + '_> {
        Box::new(BoxBounder::new(self))
    }
}

pub(in crate::backend) struct BoxBounder<'a> {
    plan: &'a Plan,
    tightener: Tightener<'a>,
    relaxation: Relaxation<'a>,
    taylor: Taylor<'a, FEW_FREE>,
    wide_taylor: Option<Box<Taylor<'a, MANY_FREE>>>,
    branching: Branching<'a>,
    /// Every slot's range, of which a region stores only some.
    ranges: Vec<Interval>,
    lasting: Option<Vec<Interval>>,
    locks: Vec<Locks>,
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

impl<'a> BoxBounder<'a> {
    pub fn new(plan: &'a Plan) -> Self {
        Self {
            plan,
            tightener: Tightener::new(plan),
            relaxation: Relaxation::new(plan),
            taylor: Taylor::new(plan),
            wide_taylor: None,
            branching: Branching::new(plan),
            ranges: Vec::new(),
            lasting: None,
            locks: Vec::new(),
            pieces: Vec::new(),
            multipliers: Vec::new(),
            trial: Vec::new(),
        }
    }

    /// Sums of slots that are at most zero on the next regions, which are then boxes cut by these half-spaces.
    pub fn half_spaces(&mut self) -> &mut Vec<Sum> {
        &mut self.relaxation.rows.half_spaces
    }

    /// What each operation's error cost the last bound. It is negative for an estimate from above.
    pub fn error_costs(&self) -> &[f64] {
        &self.branching.costs
    }

    /// `None` if no point is left.
    fn try_bound(&mut self, ranges: &mut [Interval], detail: &mut [f64], query: &Query) -> Option<Bound> {
        self.tightener.begin(ranges)?;
        self.lasting = (self.plan.is_large && query.is_shared()).then(|| ranges.to_vec());
        let mut value = f64::NEG_INFINITY;
        for count in 1.. {
            self.tightener.propagate(ranges, &self.pieces, query)?;
            if self.plan.is_open {
                value = value.max(self.tightener.close(ranges, &self.pieces, query, &mut detail[LAST_TRIED])?);
            }
            Locks::analyse(self.plan, ranges, &self.pieces, query.goal, &mut self.locks);
            self.tightener.pin(ranges, &self.locks, &self.pieces, query)?;
            if let Some(value) = (count == 1)
                .then(|| self.wide_quadratic_bound(ranges, query))
                .flatten()
                .filter(|value| *value >= query.cutoff)
            {
                return Some(Bound { value, ..Bound::EMPTY });
            }
            let mut round = self.relax(ranges, query, detail)?;
            let is_idle = count > 1
                && round.progress < 1.0
                && round.value - value < IDLE * (query.cutoff - value)
                && query.cutoff.is_finite();
            value = value.max(round.value);
            if value >= query.cutoff {
                break;
            }
            if value == f64::NEG_INFINITY
                && self.relaxation.clear_denominators(ranges, self.lasting.as_deref(), query, &mut self.tightener)?
            {
                round.progress = 1.0;
            }
            if is_idle
                || round.progress < WORTH_REPEATING
                || count == MOST_ROUNDS
                || self.plan.is_large && self.plan.control.stop().is_some()
            {
                let split = if round.is_quadratic {
                    self.taylor.split(ranges)
                } else {
                    self.branching.split(ranges, &self.locks, &self.relaxation)
                };
                return Some(Bound { value, split });
            }
            self.tightener.settle(ranges)?;
        }
        Some(Bound { value, ..Bound::EMPTY })
    }

    /// The quadratic bound, unless it is sitting out. On the incumbent it is always worth a try.
    fn quadratic_bound(&mut self, ranges: &[Interval], query: &Query, lead: f64) -> Option<f64> {
        let centre = query.incumbent.filter(|point| is_inside(point, ranges));
        if lead < 0.0 && centre.is_none() {
            return None;
        }
        let view = View { ranges, lasting: None, locks: &self.locks, pieces: &self.pieces, query };
        let bound = self.taylor.bound(view, centre.unwrap_or(&[]))?;
        self.multipliers.copy_from_slice(self.taylor.piece_multipliers());
        self.taylor.write_point(&mut self.trial);
        Some(bound)
    }

    /// With more free variables than `taylor` takes, a quadratic is tried only around the incumbent.
    fn wide_quadratic_bound(&mut self, ranges: &[Interval], query: &Query) -> Option<f64> {
        let free = ranges[..self.plan.tape.variables()].iter().filter(|range| range.width() > 0.0).count();
        let centre = query.incumbent.filter(|point| free > FEW_FREE && is_inside(point, ranges))?;
        let interior = centre.iter().zip(ranges).filter(|(x, range)| range.low < **x && **x < range.high).count();
        (interior as f64 > INTERIOR_SHARE * free as f64 && !self.plan.tape.integer.contains(&true)).then_some(())?;
        let view = View { ranges, lasting: None, locks: &self.locks, pieces: &self.pieces, query };
        self.wide_taylor.get_or_insert_with(|| Box::new(Taylor::new(self.plan))).bound(view, centre)
    }

    /// Bounds by the quadratic, by the linear program or by both, and narrows the ranges by what they prove.
    fn relax(&mut self, ranges: &mut [Interval], query: &Query, detail: &mut [f64]) -> Option<Round> {
        let [lead, _, fruitless_gap] = detail else { unreachable!("the root has three details") };
        let quadratic = self.quadratic_bound(ranges, query, *lead);
        let mut round = Round {
            value: quadratic.unwrap_or(f64::NEG_INFINITY),
            progress: 0.0,
            is_quadratic: quadratic.is_some() && *lead > 0.0,
        };
        *lead -= lead.clamp(-1.0, 1.0);
        if round.value < query.cutoff && !round.is_quadratic {
            let hint = if self.trial.is_empty() { query.incumbent.unwrap_or(&[]) } else { &self.trial };
            let view =
                View { ranges, lasting: self.lasting.as_deref(), locks: &self.locks, pieces: &self.pieces, query };
            let linear = self.relaxation.solve(view, hint);
            if quadratic.is_some() && query.cutoff.is_finite() {
                *lead = self.lead((query.cutoff - round.value) / (query.cutoff - linear));
                round.is_quadratic = *lead > 0.0;
            }
            if linear >= round.value {
                round.value = linear;
                self.relaxation.write_solution(ranges, &mut self.trial, &mut self.multipliers);
            }
            if round.value < query.cutoff {
                self.branching.score(ranges, &self.relaxation);
                let gap = query.cutoff - round.value;
                let is_blunt = self.plan.is_large && query.excess > BLUNT * gap;
                let is_worthwhile = !round.is_quadratic && !is_blunt && gap <= GAP_BEFORE_RETRY * *fruitless_gap;
                let candidates = if is_worthwhile { self.branching.candidates_for_tightening() } else { &[] };
                round.progress =
                    self.relaxation.tighten(ranges, query.cutoff, candidates, &mut self.tightener.propagator)?;
                if is_worthwhile {
                    *fruitless_gap = if round.progress < FRUITLESS { gap } else { f64::INFINITY };
                }
            }
        }
        if round.value < query.cutoff && quadratic.is_some() {
            round.progress =
                round.progress.max(self.taylor.reduce(ranges, query.cutoff, &mut self.tightener.propagator)?);
        }
        Some(round)
    }

    /// The quadratic's lead, when its gap is `lag` times the linear program's.
    fn lead(&self, lag: f64) -> f64 {
        // Only the linear program sees half-spaces, so with them it never rests.
        let is_box = self.relaxation.rows.half_spaces.is_empty();
        if is_box && lag < AHEAD && self.taylor.free_variables() <= self.plan.operand_dimension.max(FEW_VARIABLES) {
            ROUNDS_ALONE
        } else if lag > BEHIND {
            -ROUNDS_OUT
        } else {
            0.0
        }
    }
}

impl Bounder for BoxBounder<'_> {
    fn bound(&mut self, region: &mut Region, query: &Query) -> Bound {
        let (plan, pieces) = (self.plan, &query.goal.pieces);
        self.pieces.resize_with(pieces.len(), Sum::default);
        for (sum, piece) in self.pieces.iter_mut().zip(pieces) {
            sum.set(piece.weights.iter().copied().zip(plan.tape.objectives.iter().copied()), piece.offset);
        }
        self.trial.clear();
        self.relaxation.is_solved = false;
        self.branching.costs.clear();
        self.multipliers.clear();
        self.multipliers.resize(pieces.len(), 1.0 / pieces.len() as f64);
        self.relaxation.warm_start = region.warm_start.take();
        let bound = if plan.stored.len() == plan.root.len() {
            self.try_bound(&mut region.ranges, &mut region.detail, query)
        } else {
            let mut ranges = std::mem::take(&mut self.ranges);
            ranges.clone_from(&plan.root);
            plan.stored.iter().zip(&region.ranges).for_each(|(&slot, &range)| ranges[slot] = range);
            let bound = self.try_bound(&mut ranges, &mut region.detail, query);
            plan.stored.iter().zip(&mut region.ranges).for_each(|(&slot, range)| *range = ranges[slot]);
            self.ranges = ranges;
            bound
        };
        region.warm_start = self.relaxation.warm_start.take();
        if let Some(start) = region.warm_start.as_mut().filter(|_| self.lasting.is_some()) {
            Arc::make_mut(start).cuts.retain(|pooled| pooled.is_lasting);
        }
        for ((x, locks), range) in self.trial.iter_mut().zip(&self.locks).zip(&region.ranges) {
            *x += if locks.is_near_edge() { OFF_EDGE * (range.middle() - *x) } else { 0.0 };
        }
        bound.unwrap_or(Bound::EMPTY)
    }

    fn trial_point(&self) -> &[f64] {
        &self.trial
    }

    fn piece_multipliers(&self) -> &[f64] {
        &self.multipliers
    }

    fn objective_floor(&mut self, region: &Region) -> Vec<f64> {
        let ranges = if region.ranges.len() == self.plan.root.len() { &region.ranges } else { &self.ranges };
        self.plan.tape.objectives.iter().map(|&slot| self.relaxation.least(slot, ranges)).collect()
    }

    fn split(&mut self, region: &mut Region, split: Split) -> Option<Region> {
        let plan = self.plan;
        let bisect = |region: &mut Region, Split { coordinate: slot, at }: Split| {
            let first_width = Some(plan.root[slot].width()).filter(|width| width.is_finite());
            let coordinate = plan.stored.binary_search(&slot).ok()?;
            region.bisect(
                Split { coordinate, at },
                first_width.unwrap_or(0.0),
                plan.tape.integer.get(slot) == Some(&true),
            )
        };
        // A variable that has run out of numbers leaves a gap that no other split can close.
        let has_run_away = split.coordinate < plan.tape.variables() && is_open(region.ranges[split.coordinate]);
        bisect(region, split).or_else(|| {
            (!has_run_away)
                .then(|| bisect(region, Split { coordinate: plan.widest_variable(&region.ranges), at: f64::NAN }))?
        })
    }
}
