//! The work on one region: close as many of its zones as bounds can, then split it.
//!
//! Objectives are normalized here. A zone is closed for a region when no feasible point of the
//! region lies deeper in it than the resolution.

use super::archive::{Probe, SPACING};
use super::zones::{ZoneId, Zones};
use crate::pareto::dominance::extent;
use crate::pareto::payoff::Frame;
use crate::pareto::strategy::AUGMENTATION;
use crate::search::{Bound, Bounder, Candidate, Cap, Combination, Goal, LocalSearch, Query, Region};

/// After closing this many targets, a region's other zones are shared out between two nodes.
const ROUNDS: usize = 4;

#[derive(Clone, Copy)]
pub(super) struct Opening {
    zone: ZoneId,
    /// No feasible point of the region lies deeper in the zone.
    depth: f32,
}

#[derive(Clone)]
pub(super) struct Node {
    region: Region,
    open: Vec<Opening>,
    /// The weights that separated the region best from its last target, or none.
    normal: Vec<f64>,
    /// A zone that stayed open when the region could not be split.
    stalled: Option<ZoneId>,
}

impl Node {
    pub fn root(region: Region) -> Self {
        let open = vec![Opening { zone: Zones::ROOT, depth: f32::INFINITY }];
        Self { region, open, normal: Vec::new(), stalled: None }
    }

    fn deepest(&self) -> Option<Opening> {
        self.open.iter().copied().max_by(|a, b| a.depth.total_cmp(&b.depth))
    }

    pub fn depth(&self) -> f32 {
        self.deepest().map_or(0.0, |opening| opening.depth)
    }

    pub fn bytes(&self) -> usize {
        let numbers =
            2 * self.region.ranges.len() + self.region.detail.len() + self.open.capacity() + self.normal.len();
        2 * size_of::<Self>() + 8 * numbers
    }
}

/// What became of a node.
#[derive(Default)]
pub(super) struct Outcome {
    pub children: Vec<Node>,
    /// The zone that forced a split, with the relaxation's best point for it.
    pub failure: Option<(ZoneId, Vec<f64>)>,
    /// That point, if it is feasible and improves on the archive, with the zone that it lies in.
    pub find: Option<(ZoneId, Candidate)>,
    /// The depth of a zone that floating point leaves open.
    pub unresolved: Option<f32>,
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
    pub fn refresh(&self, node: &mut Node, zones: &Zones) {
        if node.open.iter().all(|opening| zones.is_whole(opening.zone)) {
            return;
        }
        let mut open = Vec::with_capacity(node.open.len());
        for opening in &node.open {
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
        node.open = open;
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

/// One thread's tools.
pub(super) struct Worker<'a> {
    pub space: Space<'a>,
    pub bounder: Box<dyn Bounder + 'a>,
    pub local: LocalSearch<'a>,
}

impl Worker<'_> {
    /// The point that a local descent finds deep enough in the zone, or failing that its start.
    pub fn probe(&mut self, probe: &Probe, zones: &Zones) -> Option<Candidate> {
        let polished = self.local.polish(&self.space.toward(zones.corner(probe.zone), AUGMENTATION), &probe.start);
        let depth = |point: &Candidate| zones.depth_in(probe.zone, &self.space.frame.normalized(&point.objectives));
        let deep = |point: &Candidate| depth(point) > probe.least;
        polished.filter(deep).or_else(|| self.local.candidate(&probe.start).filter(deep))
    }

    pub fn examine(&mut self, mut node: Node, zones: &Zones) -> Outcome {
        let mut outcome = Outcome::default();
        self.space.refresh(&mut node, zones);
        if let Some(place) = node.stalled.take().and_then(|zone| node.open.iter().position(|open| open.zone == zone)) {
            outcome.unresolved = Some(node.open.swap_remove(place).depth);
        }
        for _ in 0..ROUNDS {
            if node.open.len() > 1 && !node.normal.is_empty() {
                self.bound_across(&mut node, zones);
                outcome.bounds += 1;
            }
            let Some(target) = node.deepest() else { return outcome };
            let bound = self.bound_toward(&mut node, zones, target.zone);
            outcome.bounds += 1;
            if node.open.iter().any(|opening| opening.zone == target.zone) {
                self.try_trial_point(&node, zones, target.zone, &mut outcome);
                node.open.shrink_to_fit();
                match self.bounder.split(&mut node.region, bound.split) {
                    Some(region) => {
                        let (open, normal) = (node.open.clone(), node.normal.clone());
                        outcome.children.push(Node { region, open, normal, stalled: None });
                    }
                    // A find changes the zones, so the next bound may do better.
                    None => node.stalled = outcome.find.is_none().then_some(target.zone),
                }
                outcome.children.push(node);
                return outcome;
            }
        }
        outcome.children = self.share_out(node, zones);
        outcome
    }

    /// Bounds a weighted sum. Its half-space can close many zones at once.
    fn bound_across(&mut self, node: &mut Node, zones: &Zones) {
        let normal = std::mem::take(&mut node.normal);
        let goal =
            Goal { pieces: vec![self.space.combination(normal.iter().copied(), 0.0)], caps: Vec::new(), unit: 1.0 };
        let weighted =
            |corner: &[f64]| normal.iter().zip(corner).filter(|pair| *pair.0 > 0.0).map(|(w, c)| w * c).sum();
        self.bound(node, zones, goal, weighted);
        node.normal = normal;
    }

    /// Bounds the depth in one zone, and learns the normal that does so best.
    fn bound_toward(&mut self, node: &mut Node, zones: &Zones, target: ZoneId) -> Bound {
        let aim = zones.corner(target);
        let excess = |corner: &[f64]| finite(aim).map(|j| corner[j] - aim[j]).fold(f64::NEG_INFINITY, f64::max);
        let bound = self.bound(node, zones, self.space.toward(aim, 0.0), excess);
        if bound.value.is_finite() {
            let mut normal = vec![0.0; aim.len()];
            finite(aim).zip(self.bounder.piece_multipliers()).for_each(|(j, weight)| normal[j] = weight.max(0.0));
            let sum: f64 = normal.iter().sum();
            node.normal = if sum.is_normal() { normal.iter().map(|weight| weight / sum).collect() } else { Vec::new() };
        }
        bound
    }

    /// Bounds a goal whose value at a normalized point is `value_at`. That value falls by `t` when
    /// every objective does, so a corner's value less the bound limits the depth in its zone. The
    /// caps and the cutoff discard only what lies deep in no open zone.
    fn bound(&mut self, node: &mut Node, zones: &Zones, mut goal: Goal, value_at: impl Fn(&[f64]) -> f64) -> Bound {
        let Space { frame, resolution, .. } = self.space;
        let corners = || node.open.iter().map(|opening| zones.corner(opening.zone));
        let (_, highest) = extent(corners(), frame.scale.len());
        let cap = |objective: usize| {
            let limit = frame.ideal[objective] + (highest[objective] - resolution) * frame.scale[objective];
            Cap { objective, limit, slack: 0.0 }
        };
        goal.caps = finite(&highest).map(cap).collect();
        let cutoff = corners().map(&value_at).fold(f64::NEG_INFINITY, f64::max) - resolution;
        let bound = self.bounder.bound(&mut node.region, &Query { goal: &goal, cutoff, served: None, incumbent: None });
        node.open.retain_mut(|opening| {
            let depth = value_at(zones.corner(opening.zone)) - bound.value;
            opening.depth = opening.depth.min(rounded_up(depth));
            bound.value != f64::INFINITY && (depth > resolution || depth.is_nan())
        });
        bound
    }

    fn try_trial_point(&mut self, node: &Node, zones: &Zones, target: ZoneId, outcome: &mut Outcome) {
        let trial = self.bounder.trial_point();
        outcome.failure = Some((target, trial.to_vec()));
        let Some(candidate) = self.local.candidate(trial) else { return };
        let point = self.space.frame.normalized(&candidate.objectives);
        let depths = node.open.iter().map(|opening| (opening.zone, zones.depth_in(opening.zone, &point)));
        let deepest = depths.max_by(|a, b| a.1.total_cmp(&b.1));
        let least = SPACING * self.space.resolution;
        outcome.find = deepest.filter(|(_, depth)| *depth > least).map(|(zone, _)| (zone, candidate));
    }

    /// Halves the node's zones along the objective in which they spread most. Each half has tighter
    /// caps, and a thread of its own.
    fn share_out(&self, mut node: Node, zones: &Zones) -> Vec<Node> {
        if node.open.len() < 2 {
            return if node.open.is_empty() { Vec::new() } else { vec![node] };
        }
        let (low, high) = extent(node.open.iter().map(|opening| zones.corner(opening.zone)), self.space.floor.len());
        let spread = |objective: &usize| high[*objective].min(2.0) - low[*objective].min(2.0);
        let axis = (0..low.len()).max_by(|a, b| spread(a).total_cmp(&spread(b))).unwrap_or(0);
        let middle = node.open.len() / 2;
        node.open
            .select_nth_unstable_by(middle, |a, b| zones.corner(a.zone)[axis].total_cmp(&zones.corner(b.zone)[axis]));
        let upper = node.open.split_off(middle);
        node.open.shrink_to_fit();
        vec![Node { open: upper, region: node.region.clone(), normal: node.normal.clone(), stalled: None }, node]
    }
}
