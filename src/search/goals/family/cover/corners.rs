//! A cover of goals with several pieces or with caps, by one weighted sum with caps.
//!
//! The points that such a goal still wants lie below a corner in objective space. A plane above all the
//! corners and a box around them hold every such point, and a lower plane cuts some corners off.

use std::borrow::Cow;

use super::{Choice, Cover, Member, Shape};
use crate::numeric::{EPSILON, Interval, TINY, dot};
use crate::search::goals::Layout;
use crate::search::goals::family::{Family, Opening};
use crate::search::{Cap, FittedPlane, Goal};

/// Goals part ways once the corners' distances from their plane, or the size of their box, exceed these
/// multiples of the gap that is left.
const ROUGHEST: f64 = 0.35;
const WIDEST: f64 = 8.0;

/// Fewer goals than this do better each with its own bound.
const FEWEST_SHARING: usize = 3;

/// A limit on one objective: `weight * objective + rest <= value of the goal`, and `objective <= cap`.
#[derive(Clone, Copy)]
struct Limit {
    weight: f64,
    rest: f64,
    cap: f64,
}

pub(in crate::search::goals) struct Corners {
    scales: Vec<f64>,
    limits: Vec<Limit>,
    /// A point at which a goal is `d` below its cutoff has objectives of at most `corners - d * rates`.
    corners: Vec<f64>,
    rates: Vec<f64>,
}

impl Limit {
    /// From the piece that weighs the objective most, with the other objectives at their floors.
    fn new(goal: &Goal, objective: usize, floor: &[f64]) -> Option<Self> {
        let piece = goal.pieces.iter().max_by(|a, b| a.weights[objective].total_cmp(&b.weights[objective]))?;
        let others = (0..floor.len()).filter(|&other| other != objective);
        let rest =
            others.fold(Interval::point(piece.offset), |sum, j| sum + Interval::point(floor[j]) * piece.weights[j]);
        let caps = goal.caps.iter().filter(|cap| cap.objective == objective);
        let cap = caps.map(|cap| cap.limit).fold(f64::INFINITY, f64::min);
        Some(Self { weight: piece.weights[objective], rest: rest.low, cap })
    }
}

impl Corners {
    /// `None` unless every objective has a floor.
    pub fn new(goals: &[&Goal], &Layout { floor, scales, .. }: &Layout) -> Option<Self> {
        (!floor.is_empty() && floor.iter().all(|least| least.is_finite())).then_some(())?;
        let limits = goals.iter().flat_map(|goal| (0..floor.len()).map(|objective| Limit::new(goal, objective, floor)));
        let limits: Vec<_> = limits.collect::<Option<_>>()?;
        let corners = limits.iter().map(|limit| limit.cap).collect();
        Some(Self { scales: scales.to_vec(), rates: vec![0.0; limits.len()], corners, limits })
    }

    fn places(&self, goal: usize) -> std::ops::Range<usize> {
        goal * self.scales.len()..(goal + 1) * self.scales.len()
    }

    fn corner(&self, goal: usize) -> &[f64] {
        &self.corners[self.places(goal)]
    }

    pub fn lower_cutoff(&mut self, goal: usize, cutoff: f64) {
        for place in self.places(goal).filter(|&place| self.limits[place].weight > 0.0) {
            let Limit { weight, rest, cap } = self.limits[place];
            let highest = ((Interval::point(cutoff) - Interval::at_least(rest)) / Interval::point(weight)).high;
            if highest < cap {
                (self.corners[place], self.rates[place]) = (highest, (Interval::ONE / Interval::point(weight)).low);
            }
        }
    }

    /// More than `normal` times the goal's corner: each of the products and sums errs by at most half an
    /// `EPSILON` of the terms' total size.
    fn height(&self, goal: usize, normal: &[f64]) -> f64 {
        let terms = normal.iter().zip(self.corner(goal)).filter(|pair| *pair.0 > 0.0).map(|(w, value)| w * value);
        let (sum, size) = terms.fold((0.0, 0.0), |(sum, size), term| (sum + term, size + term.abs()));
        sum + ((normal.len() + 2) as f64 * EPSILON * size + TINY)
    }

    /// The goal's bound on a region where `normal` times the objectives is at least `least`, and
    /// the objectives are at least `floor`. A point that is `d` below the cutoff has `least <= normal . (corner - d * rates)`, which limits `d`.
    pub fn implied_bound(&self, goal: usize, cutoff: f64, normal: &[f64], least: f64, floor: &[f64]) -> f64 {
        let excess = self.height(goal, normal) - least;
        let rate = dot(normal, &self.rates[self.places(goal)]) * (1.0 - (normal.len() + 4) as f64 * EPSILON);
        match excess / rate {
            _ if excess <= 0.0 || floor.iter().zip(self.corner(goal)).any(|(least, most)| least > most) => cutoff,
            drop if drop.is_finite() && cutoff.is_finite() => (Interval::point(cutoff) - Interval::point(drop)).low,
            _ => f64::NEG_INFINITY,
        }
    }
}

impl<'a> Family<'a> {
    /// `gap` is what the last bound left, which was of a plane that was measured alike.
    pub(super) fn cover_by_plane(&self, corners: &Corners, open: &[Opening], gap: f64) -> Choice<'a> {
        let has_point = |opening: &Opening| self.best[opening.goal].is_some();
        if open.len() < FEWEST_SHARING {
            return Err(open.iter().map(|&opening| vec![opening]).collect());
        } else if open.iter().any(|opening| has_point(opening) != has_point(&open[0])) {
            let (with, without) = open.iter().copied().partition(has_point);
            return Err(vec![with, without]);
        }
        let points = open.iter().map(|opening| corners.corner(opening.goal));
        let plane = FittedPlane::new(points, &corners.scales).ok_or_else(|| self.halves(open))?;
        let (size, FittedPlane { normal, ranges }) = (plane.size(), plane);
        let heights = open.iter().map(|opening| Interval::point(corners.height(opening.goal, &normal)));
        let heights = heights.fold(Interval::EMPTY, Interval::hull);
        let incumbents = open.iter().filter_map(|opening| self.best[opening.goal].as_ref());
        let lowest = incumbents.map(|best| dot(&normal, &best.objectives)).fold(heights.low, f64::min);
        let heights = Interval::new(lowest, heights.high);
        if heights.width() > ROUGHEST * gap || size > WIDEST * gap {
            return Err(self.halves(open));
        }
        let limited = ranges.iter().enumerate().filter(|(_, range)| range.high.is_finite());
        let caps = limited.map(|(objective, range)| Cap { objective, limit: range.high, slack: 0.0 }).collect();
        let goal = Cow::Owned(Goal { caps, ..Goal::weighted_sum(normal, 0.0, 1.0) });
        let nearest = open[open.len() / 2].goal;
        let member = Member {
            goal,
            cutoff: heights.high,
            excess: heights.width(),
            nearest,
            own_cutoff: self.cutoffs[nearest],
            gap,
        };
        Ok(Cover { members: vec![member], shape: Shape::Plane })
    }
}
