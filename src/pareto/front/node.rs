//! The work on one region: close as many of its zones as bounds can, then split it or share the zones out.
//!
//! A zone is closed for a region when no feasible point of the region reaches further into it than the resolution.

use super::archive::SPACING;
use super::claim::Claim;
use super::space::{Space, limited};
use super::zones::{ZoneId, Zones};
use crate::numeric::{dot, smaller};
use crate::pareto::dominance::extent;
use crate::search::{Bound, Candidate, Cap, FittedPlane, Goal, Query, Region, Verdict, Worker};

/// From this many zones on, a region is bounded for all at once, along the plane through their corners.
const MANY_ZONES: usize = 12;

/// They are shared out once the box around their corners is this many times the gap that is left.
const WIDEST_BOX: f64 = 40.0;

/// After closing this many targets, a region's other zones are shared out.
const MOST_TARGETS: usize = 4;

/// What the work on one node found.
#[derive(Default)]
pub(super) struct Findings {
    /// The zone that forced a split, with the relaxation's best point for it.
    pub failure: Option<(ZoneId, Vec<f64>)>,
    /// That point, if it is feasible and improves on the archive, with the zone that it lies in.
    pub find: Option<(ZoneId, Candidate)>,
    /// The reach into a zone that floating point leaves open.
    pub unresolved: Option<f32>,
    pub is_stuck: bool,
    pub bounds: u64,
}

/// A node while it is bounded.
pub(super) struct Visit<'v, 'w> {
    pub space: Space<'v>,
    pub zones: &'v Zones,
    pub region: &'v mut Region,
    pub claim: Claim,
    pub worker: &'v mut Worker<'w>,
    pub findings: &'v mut Findings,
}

impl Visit<'_, '_> {
    pub fn close_zones(self) -> Verdict<Claim> {
        if self.claim.open.len() >= MANY_ZONES { self.close_together() } else { self.close_in_turn() }
    }

    fn close_together(mut self) -> Verdict<Claim> {
        if let Some(parts) = self.claim.part_unlimited(self.zones) {
            return Verdict::Keep(parts);
        }
        let plane = FittedPlane::new(self.claim.corners(self.zones), &vec![1.0; self.space.floor.len()]);
        let Some(plane) = plane.filter(|plane| self.claim.stalled.is_none() && self.is_worth_sharing(plane)) else {
            return Verdict::Keep(self.claim.share_out(self.zones));
        };
        let bound = self.bound_across(&plane.normal);
        let Some(target) = self.claim.furthest() else { return Verdict::Keep(Vec::new()) };
        let gap = self.claim.reach() - self.space.resolution;
        let unwanted = self.try_trial_point(target.zone).filter(|_| self.findings.find.is_none());
        let lasting = unwanted.map_or(0.0, |point| gap + bound.value - dot(&plane.normal, &point));
        self.claim.stagnation = self.claim.stagnation.after(gap, lasting);
        let is_worth_sharing = self.is_worth_sharing(&plane);
        self.claim.normal = plane.normal;
        if is_worth_sharing { self.branch(bound) } else { Verdict::Keep(self.claim.share_out(self.zones)) }
    }

    fn is_worth_sharing(&self, plane: &FittedPlane) -> bool {
        let gap = self.claim.reach() - self.space.resolution;
        !self.claim.stagnation.must_part() && plane.size() <= WIDEST_BOX * gap
    }

    fn close_in_turn(mut self) -> Verdict<Claim> {
        let (stalled, open) = (self.claim.stalled.take(), &mut self.claim.open);
        if let Some(place) = open.iter().position(|opening| Some(opening.zone) == stalled) {
            self.findings.unresolved = Some(open.swap_remove(place).reach);
        }
        for _ in 0..MOST_TARGETS {
            if self.claim.open.len() > 1 && !self.claim.normal.is_empty() {
                self.bound_across(&self.claim.normal.clone());
            }
            let Some(target) = self.claim.furthest() else { break };
            let bound = self.bound_toward(target.zone);
            if self.claim.open.iter().any(|opening| opening.zone == target.zone) {
                self.try_trial_point(target.zone);
                return self.branch(bound);
            }
        }
        Verdict::Keep(self.claim.share_out(self.zones))
    }

    fn branch(mut self, bound: Bound) -> Verdict<Claim> {
        self.claim.open.shrink_to_fit();
        Verdict::Branch(self.claim, bound.split)
    }

    /// Bounds a weighted sum. Its half-space can close many zones at once.
    fn bound_across(&mut self, normal: &[f64]) -> Bound {
        let goal =
            Goal { pieces: vec![self.space.combination(normal.iter().copied(), 0.0)], caps: Vec::new(), unit: 1.0 };
        self.bound(goal, |corner| normal.iter().zip(corner).filter(|pair| *pair.0 > 0.0).map(|(w, c)| w * c).sum())
    }

    /// Bounds the reach into one zone, and learns the normal that does so best.
    fn bound_toward(&mut self, target: ZoneId) -> Bound {
        let aim = self.zones.corner(target);
        let excess = |corner: &[f64]| limited(aim).map(|j| corner[j] - aim[j]).fold(f64::NEG_INFINITY, f64::max);
        let bound = self.bound(self.space.toward(aim, 0.0), excess);
        if bound.value.is_finite() {
            let (mut normal, multipliers) = (vec![0.0; aim.len()], self.worker.bounder.piece_multipliers());
            limited(aim).zip(multipliers).for_each(|(j, weight)| normal[j] = weight.max(0.0));
            let sum: f64 = normal.iter().sum();
            self.claim.normal =
                if sum.is_normal() { normal.iter().map(|weight| weight / sum).collect() } else { Vec::new() };
        }
        bound
    }

    /// Bounds a goal whose value at a normalized point is `value_at`. That value falls by `t` when
    /// every objective does, so a corner's value less the bound limits the reach into its zone. The
    /// caps and the cutoff discard only what reaches far into no open zone.
    fn bound(&mut self, mut goal: Goal, value_at: impl Fn(&[f64]) -> f64) -> Bound {
        let (Space { frame, resolution, .. }, zones) = (self.space, self.zones);
        let (_, highest) = extent(self.claim.corners(zones), frame.scale.len());
        let cap = |objective: usize| {
            let limit = frame.ideal[objective] + (highest[objective] - resolution) * frame.scale[objective];
            Cap { objective, limit, slack: 0.0 }
        };
        goal.caps = limited(&highest).map(cap).collect();
        let cutoff = self.claim.corners(zones).map(&value_at).fold(f64::NEG_INFINITY, f64::max) - resolution;
        let query = Query { goal: &goal, cutoff, excess: 0.0, served: None, incumbent: None };
        let bound = self.worker.bounder.bound(self.region, &query);
        self.findings.bounds += 1;
        let is_useful = bound.value < cutoff && self.claim.open.len() > 1;
        let floor =
            if is_useful { frame.normalized(&self.worker.bounder.objective_floor(self.region)) } else { Vec::new() };
        self.claim.open.retain_mut(|opening| {
            let by_goal = value_at(zones.corner(opening.zone)) - bound.value;
            let reach = smaller(by_goal, zones.reach_into(opening.zone, &floor));
            opening.limit(reach);
            bound.value != f64::INFINITY && reach > resolution
        });
        bound
    }

    /// Returns the point's normalized objectives, if it is feasible.
    fn try_trial_point(&mut self, target: ZoneId) -> Option<Vec<f64>> {
        let trial = self.worker.bounder.trial_point();
        self.findings.failure = Some((target, trial.to_vec()));
        let candidate = self.worker.local.candidate(trial)?;
        let point = self.space.frame.normalized(&candidate.objectives);
        let reaches = self.claim.open.iter().map(|opening| (opening.zone, self.zones.reach_into(opening.zone, &point)));
        let furthest = reaches.max_by(|a, b| a.1.total_cmp(&b.1));
        let least = SPACING * self.space.resolution;
        self.findings.find = furthest.filter(|(_, reach)| *reach > least).map(|(zone, _)| (zone, candidate));
        Some(point)
    }
}
