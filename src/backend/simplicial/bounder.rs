//! The work on one simplex: estimate, solve the dual, and narrow what is left.

use super::affine::Affine;
use super::demand::Demand;
use super::dual::Dual;
use super::norm::Norm;
use super::plan::Simplicial;
use super::relaxation::{Focus, Relaxation};
use super::simplex::{self, Edge, Simplex};
use crate::model::{Propagator, Sum};
use crate::numeric::{Interval, Side, larger};
use crate::search::{Bound, Bounder, Combination, Query, Region, Split};

/// The first round is the paper's, and each later one adds estimates that are tight at the last trial
/// point. The rounds end once one leaves more than this share of the gap.
const MOST_ROUNDS: usize = 4;
const SLOW_PROGRESS: f64 = 0.5;

pub(super) struct SimplexBounder<'a, const N: usize> {
    method: &'a Simplicial,
    relaxation: Relaxation<N>,
    dual: Dual<N>,
    norm: Norm,
    propagator: Propagator<'a>,
    trial: Vec<f64>,
    /// Working memory for bisection.
    steps: Vec<f64>,
    piece: Sum,
}

impl<'a, const N: usize> SimplexBounder<'a, N> {
    pub fn new(method: &'a Simplicial) -> Self {
        Self {
            method,
            relaxation: Relaxation::new(&method.tape),
            dual: Dual::new(method.axes.free.len() + 1),
            norm: Norm::new(method),
            propagator: Propagator::new(&method.tape),
            trial: vec![0.0; method.tape.variables()],
            steps: vec![0.0; method.tape.variables()],
            piece: Sum { terms: Vec::new(), constant: Interval::ZERO, uncertainty: 0.0 },
        }
    }

    /// Writes a piece of the goal as a sum of slots.
    fn load(&mut self, piece: &Combination) {
        let terms = piece.weights.iter().copied().zip(self.method.tape.objectives.iter().copied());
        self.piece.terms.clear();
        self.piece.terms.extend(terms.filter(|term| term.0 != 0.0));
        self.piece.constant = Interval::point(piece.offset);
    }

    /// Adds the relaxation's estimates to the dual, and solves it.
    fn solve(&mut self, ranges: &mut [Interval], query: &Query) -> f64 {
        for cap in &query.goal.caps {
            let range = &mut ranges[self.method.tape.objectives[cap.objective]];
            *range = range.intersect(Interval::at_most(cap.limit));
            if range.is_empty() {
                return f64::INFINITY;
            }
        }
        let (mut floor, mut least) = (f64::NEG_INFINITY, f64::NEG_INFINITY);
        for (place, piece) in query.goal.pieces.iter().enumerate() {
            self.load(piece);
            let add =
                |sum: Affine<N>, &(weight, slot): &(f64, usize)| sum.plus(weight, &self.relaxation.enclosures[slot]);
            let estimate = self.piece.terms.iter().fold(Affine::constant(piece.offset), add);
            let estimate = estimate.rounded(self.piece.terms.len() as f64);
            self.dual.add_piece(place, estimate);
            floor = larger(self.piece.image(ranges).low, floor);
            if estimate.is_known() {
                least = larger(estimate.least(), least);
            }
        }
        if floor >= query.cutoff {
            return floor;
        }
        if least < query.cutoff {
            for &slot in &self.relaxation.estimated {
                let enclosure = &self.relaxation.enclosures[slot];
                self.dual.add_row(enclosure.side(Side::Below), ranges[slot].high);
                self.dual.add_row(enclosure.side(Side::Above), -ranges[slot].low);
            }
        }
        larger(self.dual.solve(query.cutoff), floor)
    }

    /// The point with the dual's weights (the paper's Theorem 4). With no `bound` there may be a
    /// pole on the edge of the ranges, and only a point off that edge can show it.
    fn place_trial_point(&mut self, ranges: &[Interval], bound: f64) {
        for ((x, enclosure), range) in self.trial.iter_mut().zip(&self.relaxation.enclosures).zip(ranges) {
            let values = enclosure.side(Side::Below).at.iter().zip(&self.dual.weights);
            *x = range.clamp(values.map(|(value, weight)| value * weight).sum());
            if bound == f64::NEG_INFINITY {
                *x = x.midpoint(range.middle());
            }
        }
    }

    /// Narrows the ranges to where the constraints hold and the goal can be at most the cutoff.
    fn narrow(&mut self, ranges: &mut [Interval], query: &Query) -> bool {
        let tape = &self.method.tape;
        if let Some(within) = self.dual.cut(query.cutoff) {
            for (range, enclosure) in ranges[..tape.variables()].iter_mut().zip(&self.relaxation.enclosures) {
                *range = range.intersect(within(enclosure));
                if range.is_empty() {
                    return false;
                }
            }
        }
        let capped = query.goal.caps.iter().map(|cap| tape.objectives[cap.objective]);
        self.propagator.resume(ranges, tape.constraints.iter().map(|row| row.0).chain(capped))
            && query.goal.pieces.iter().all(|piece| {
                self.load(piece);
                self.propagator.narrow_sum(ranges, &self.piece, Interval::at_most(query.cutoff))
            })
            && self.propagator.backward(ranges)
    }
}

impl<const N: usize> Bounder for SimplexBounder<'_, N> {
    fn bound(&mut self, region: &mut Region, query: &Query) -> Bound {
        let users = Demand::users(query.goal);
        let is_inside = |point: &&[f64]| point.iter().zip(&region.ranges).all(|(&x, range)| range.contains(x));
        let incumbent = query.incumbent.filter(is_inside);
        self.dual.clear(query.goal.pieces.len());
        let mut value = f64::NEG_INFINITY;
        for round in 0..MOST_ROUNDS {
            let point = if round == 0 { incumbent } else { Some(&self.trial[..]) };
            if !self.relaxation.build(self.method, region, users, Focus { point, prefers_vertices: round == 0 }) {
                return Bound::EMPTY;
            }
            let earlier_gap = query.cutoff - value;
            value = larger(self.solve(&mut region.ranges, query), value);
            self.place_trial_point(&region.ranges, value);
            if value >= query.cutoff {
                break;
            } else if !self.narrow(&mut region.ranges, query) {
                return Bound::EMPTY;
            } else if query.cutoff - value >= SLOW_PROGRESS * earlier_gap {
                break;
            }
        }
        if value >= query.cutoff {
            return Bound { value, split: Split::default() };
        }
        self.norm.fit(self.method, region, query.goal, &self.dual.piece_multipliers);
        let axes = &self.method.axes;
        let Edge(one, other) = Simplex::new(&region.detail, axes).longest_edge(axes, &self.norm.units, &mut self.steps);
        Bound { value, split: Split { coordinate: one, at: other as f64 } }
    }

    fn trial_point(&self) -> &[f64] {
        &self.trial
    }

    fn piece_multipliers(&self) -> &[f64] {
        &self.dual.piece_multipliers
    }

    fn objective_floor(&mut self, region: &Region) -> Vec<f64> {
        self.method.tape.objectives.iter().map(|&slot| region.ranges[slot].low).collect()
    }

    fn split(&mut self, region: &mut Region, split: Split) -> Option<Region> {
        let axes = &self.method.axes;
        // A bound that reached the cutoff has named no edge.
        let edge = match split.coordinate {
            0 => Simplex::new(&region.detail, axes).longest_edge(axes, &axes.units, &mut self.steps),
            one => Edge(one, split.at as usize),
        };
        simplex::bisect(region, axes, edge)
    }
}
