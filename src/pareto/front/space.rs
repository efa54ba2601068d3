//! Normalized objective space, and the goals that aim at its zones.

use super::archive::LocalSolve;
use super::claim::{Claim, Opening};
use super::zones::Zones;
use crate::pareto::payoff::Frame;
use crate::pareto::strategy::AUGMENTATION;
use crate::search::{Candidate, Combination, Goal, LocalSearch};

/// What stays the same throughout a search.
#[derive(Clone, Copy)]
pub(super) struct Space<'a> {
    pub frame: &'a Frame,
    /// The proven lower bound of each normalized objective.
    pub floor: &'a [f64],
    pub resolution: f64,
}

/// The objectives that a corner limits.
pub(super) fn limited(corner: &[f64]) -> impl Iterator<Item = usize> {
    (0..corner.len()).filter(|objective| corner[*objective].is_finite())
}

impl Space<'_> {
    /// Replaces divided zones by their parts.
    pub fn refresh(&self, claim: &mut Claim, zones: &Zones) {
        if claim.open.iter().all(|opening| zones.is_undivided(opening.zone)) {
            return;
        }
        let mut open = Vec::with_capacity(claim.open.len());
        for opening in &claim.open {
            let take = |zone| {
                let (mut part, reach) = (Opening { zone, ..*opening }, zones.reach_into(zone, self.floor));
                part.limit(reach);
                open.extend((reach > self.resolution).then_some(part));
            };
            zones.descend(opening.zone, |_| true, take);
        }
        claim.open = open;
    }

    /// The weighted sum of the normalized objectives, less `shift`.
    pub fn combination(&self, weights: impl Iterator<Item = f64>, shift: f64) -> Combination {
        let weights = weights.zip(&self.frame.scale).map(|(weight, scale)| weight / scale).collect();
        let mut combination = Combination { weights, offset: shift };
        combination.offset = -combination.value(&self.frame.ideal);
        combination
    }

    /// The negated reach into the zone with that corner.
    pub fn toward(&self, corner: &[f64], augmentation: f64) -> Goal {
        let weights = |objective: usize| (0..corner.len()).map(move |j| f64::from(j == objective) + augmentation);
        let pieces = limited(corner).map(|objective| self.combination(weights(objective), corner[objective]));
        Goal { pieces: pieces.collect(), caps: Vec::new(), unit: 1.0 }
    }

    /// The point that a local descent finds far enough in the zone, or failing that its start.
    pub fn solve_locally(&self, solve: &LocalSolve, zones: &Zones, local: &mut LocalSearch) -> Option<Candidate> {
        let polished = local.improve(&self.toward(zones.corner(solve.zone), AUGMENTATION), &solve.start);
        let is_far_in =
            |point: &Candidate| zones.reach_into(solve.zone, &self.frame.normalized(&point.objectives)) > solve.least;
        polished.filter(is_far_in).or_else(|| local.candidate(&solve.start).filter(is_far_in))
    }
}
