//! The work on one region: close as many of its zones as bounds can, then split it.
//!
//! Objectives are normalized here. A zone is closed for a region when no feasible point of the
//! region lies deeper in it than the resolution.

use super::archive::{Probe, SPACING};
use super::zones::{ZoneId, Zones};
use crate::pareto::dominance::extent;
use crate::pareto::payoff::Frame;
use crate::pareto::strategy::AUGMENTATION;
use crate::search::{Bound, Candidate, Cap, Combination, Goal, LocalSearch, Query, Region, Verdict, Worker};

/// After closing this many targets, a region's other zones are shared out between two nodes.
const ROUNDS: usize = 4;

#[derive(Clone, Copy)]
pub(super) struct Opening {
    zone: ZoneId,
    /// No feasible point of the region lies deeper in the zone.
    depth: f32,
}

/// The zones that a region may still reach into.
#[derive(Clone)]
pub(super) struct Claim {
    open: Vec<Opening>,
    /// The weights that separated the region best from its last target, or none.
    normal: Vec<f64>,
    /// A zone that stayed open when the region could not be split.
    pub stalled: Option<ZoneId>,
}

impl Claim {
    pub fn root() -> Self {
        Self { open: vec![Opening { zone: Zones::ROOT, depth: f32::INFINITY }], normal: Vec::new(), stalled: None }
    }

    fn deepest(&self) -> Option<Opening> {
        self.open.iter().copied().max_by(|a, b| a.depth.total_cmp(&b.depth))
    }

    pub fn depth(&self) -> f32 {
        self.deepest().map_or(0.0, |opening| opening.depth)
    }

    pub fn bytes(&self) -> usize {
        size_of::<Self>() + 8 * (self.open.capacity() + self.normal.len())
    }
}

/// What the work on one node found.
#[derive(Default)]
pub(super) struct Findings {
    /// The zone that forced a split, with the relaxation's best point for it.
    pub failure: Option<(ZoneId, Vec<f64>)>,
    /// That point, if it is feasible and improves on the archive, with the zone that it lies in.
    pub find: Option<(ZoneId, Candidate)>,
    /// The depth of a zone that floating point leaves open.
    pub unresolved: Option<f32>,
    pub is_stuck: bool,
    pub bounds: u64,
}

/// What stays the same throughout a search.
#[derive(Clone, Copy)]
pub(super) struct Space<'a> {
    pub frame: &'a Frame,
    /// The proven lower bound of each normalized objective.
    pub floor: &'a [f64],
    pub resolution: f64,
}

impl Space<'_> {
    /// Replaces divided zones by their parts.
    pub fn refresh(&self, claim: &mut Claim, zones: &Zones) {
        if claim.open.iter().all(|opening| zones.is_whole(opening.zone)) {
            return;
        }
        let mut open = Vec::with_capacity(claim.open.len());
        for opening in &claim.open {
            zones.descend(
                opening.zone,
                |_| true,
                |zone| {
                    let depth = zones.depth_in(zone, self.floor);
                    if depth > self.resolution {
                        open.push(Opening { zone, depth: opening.depth.min(rounded_up(depth)) });
                    }
                },
            );
        }
        claim.open = open;
    }

    /// The weighted sum of the normalized objectives, less `shift`.
    fn combination(&self, weights: impl Iterator<Item = f64>, shift: f64) -> Combination {
        let weights = weights.zip(&self.frame.scale).map(|(weight, scale)| weight / scale).collect();
        let mut combination = Combination { weights, offset: shift };
        combination.offset = -combination.value(&self.frame.ideal);
        combination
    }

    /// The negated depth in the zone with that corner.
    fn toward(&self, corner: &[f64], augmentation: f64) -> Goal {
        let weights = |objective: usize| (0..corner.len()).map(move |j| f64::from(j == objective) + augmentation);
        let pieces = finite(corner).map(|objective| self.combination(weights(objective), corner[objective]));
        Goal { pieces: pieces.collect(), caps: Vec::new(), unit: 1.0 }
    }
}

fn finite(corner: &[f64]) -> impl Iterator<Item = usize> {
    (0..corner.len()).filter(|objective| corner[*objective].is_finite())
}

fn rounded_up(depth: f64) -> f32 {
    (depth as f32).next_up()
}

impl Space<'_> {
    /// The point that a local descent finds deep enough in the zone, or failing that its start.
    pub fn probe(&self, probe: &Probe, zones: &Zones, local: &mut LocalSearch) -> Option<Candidate> {
        let polished = local.improve(&self.toward(zones.corner(probe.zone), AUGMENTATION), &probe.start);
        let depth = |point: &Candidate| zones.depth_in(probe.zone, &self.frame.normalized(&point.objectives));
        let deep = |point: &Candidate| depth(point) > probe.least;
        polished.filter(deep).or_else(|| local.candidate(&probe.start).filter(deep))
    }

    pub fn close_zones(
        &self,
        region: &mut Region,
        mut claim: Claim,
        zones: &Zones,
        worker: &mut Worker,
        findings: &mut Findings,
    ) -> Verdict<Claim> {
        if let Some(place) = claim.stalled.take().and_then(|zone| claim.open.iter().position(|open| open.zone == zone))
        {
            findings.unresolved = Some(claim.open.swap_remove(place).depth);
        }
        for _ in 0..ROUNDS {
            if claim.open.len() > 1 && !claim.normal.is_empty() {
                self.bound_across(region, &mut claim, zones, worker);
                findings.bounds += 1;
            }
            let Some(target) = claim.deepest() else { break };
            let bound = self.bound_toward(region, &mut claim, zones, target.zone, worker);
            findings.bounds += 1;
            if claim.open.iter().any(|opening| opening.zone == target.zone) {
                self.try_trial_point(&claim, zones, target.zone, worker, findings);
                claim.open.shrink_to_fit();
                return Verdict::Branch(claim, bound.split);
            }
        }
        Verdict::Keep(self.share_out(claim, zones))
    }

    /// Bounds a weighted sum. Its half-space can close many zones at once.
    fn bound_across(&self, region: &mut Region, claim: &mut Claim, zones: &Zones, worker: &mut Worker) {
        let normal = std::mem::take(&mut claim.normal);
        let goal = Goal { pieces: vec![self.combination(normal.iter().copied(), 0.0)], caps: Vec::new(), unit: 1.0 };
        let weighted =
            |corner: &[f64]| normal.iter().zip(corner).filter(|pair| *pair.0 > 0.0).map(|(w, c)| w * c).sum();
        self.bound(region, claim, zones, goal, weighted, worker);
        claim.normal = normal;
    }

    /// Bounds the depth in one zone, and learns the normal that does so best.
    fn bound_toward(
        &self,
        region: &mut Region,
        claim: &mut Claim,
        zones: &Zones,
        target: ZoneId,
        worker: &mut Worker,
    ) -> Bound {
        let aim = zones.corner(target);
        let excess = |corner: &[f64]| finite(aim).map(|j| corner[j] - aim[j]).fold(f64::NEG_INFINITY, f64::max);
        let bound = self.bound(region, claim, zones, self.toward(aim, 0.0), excess, worker);
        if bound.value.is_finite() {
            let mut normal = vec![0.0; aim.len()];
            finite(aim).zip(worker.bounder.piece_multipliers()).for_each(|(j, weight)| normal[j] = weight.max(0.0));
            let sum: f64 = normal.iter().sum();
            claim.normal =
                if sum.is_normal() { normal.iter().map(|weight| weight / sum).collect() } else { Vec::new() };
        }
        bound
    }

    /// Bounds a goal whose value at a normalized point is `value_at`. That value falls by `t` when
    /// every objective does, so a corner's value less the bound limits the depth in its zone. The
    /// caps and the cutoff discard only what lies deep in no open zone.
    fn bound(
        &self,
        region: &mut Region,
        claim: &mut Claim,
        zones: &Zones,
        mut goal: Goal,
        value_at: impl Fn(&[f64]) -> f64,
        worker: &mut Worker,
    ) -> Bound {
        let Space { frame, resolution, .. } = *self;
        let corners = || claim.open.iter().map(|opening| zones.corner(opening.zone));
        let (_, highest) = extent(corners(), frame.scale.len());
        let cap = |objective: usize| {
            let limit = frame.ideal[objective] + (highest[objective] - resolution) * frame.scale[objective];
            Cap { objective, limit, slack: 0.0 }
        };
        goal.caps = finite(&highest).map(cap).collect();
        let cutoff = corners().map(&value_at).fold(f64::NEG_INFINITY, f64::max) - resolution;
        let bound =
            worker.bounder.bound(region, &Query { goal: &goal, cutoff, excess: 0.0, served: None, incumbent: None });
        claim.open.retain_mut(|opening| {
            let depth = value_at(zones.corner(opening.zone)) - bound.value;
            opening.depth = opening.depth.min(rounded_up(depth));
            bound.value != f64::INFINITY && (depth > resolution || depth.is_nan())
        });
        bound
    }

    fn try_trial_point(
        &self,
        claim: &Claim,
        zones: &Zones,
        target: ZoneId,
        worker: &mut Worker,
        findings: &mut Findings,
    ) {
        let trial = worker.bounder.trial_point();
        findings.failure = Some((target, trial.to_vec()));
        let Some(candidate) = worker.local.candidate(trial) else { return };
        let point = self.frame.normalized(&candidate.objectives);
        let depths = claim.open.iter().map(|opening| (opening.zone, zones.depth_in(opening.zone, &point)));
        let deepest = depths.max_by(|a, b| a.1.total_cmp(&b.1));
        let least = SPACING * self.resolution;
        findings.find = deepest.filter(|(_, depth)| *depth > least).map(|(zone, _)| (zone, candidate));
    }

    /// Halves the claim's zones along the objective in which they spread most. Each half has tighter
    /// caps, and a thread of its own.
    fn share_out(&self, mut claim: Claim, zones: &Zones) -> Vec<Claim> {
        if claim.open.len() < 2 {
            return if claim.open.is_empty() { Vec::new() } else { vec![claim] };
        }
        let (low, high) = extent(claim.open.iter().map(|opening| zones.corner(opening.zone)), self.floor.len());
        let spread = |objective: &usize| high[*objective].min(2.0) - low[*objective].min(2.0);
        let axis = (0..low.len()).max_by(|a, b| spread(a).total_cmp(&spread(b))).unwrap_or(0);
        let middle = claim.open.len() / 2;
        claim
            .open
            .select_nth_unstable_by(middle, |a, b| zones.corner(a.zone)[axis].total_cmp(&zones.corner(b.zone)[axis]));
        let upper = claim.open.split_off(middle);
        claim.open.shrink_to_fit();
        vec![Claim { open: upper, normal: claim.normal.clone(), stalled: None }, claim]
    }
}
