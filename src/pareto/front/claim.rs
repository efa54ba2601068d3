//! The zones that a region may still reach into.

use super::zones::{ZoneId, Zones};
use crate::pareto::dominance::extent;
use crate::search::Stagnation;

/// When zones are shared out, corners count as no further from the ideal than this many ranges.
const FURTHEST_CORNER: f64 = 2.0;

#[derive(Clone, Copy)]
pub(super) struct Opening {
    pub zone: ZoneId,
    /// No feasible point of the region reaches further into the zone.
    pub reach: f32,
}

impl Opening {
    /// Takes in another limit on the reach, unless that is NaN.
    pub fn limit(&mut self, reach: f64) {
        self.reach = self.reach.min((reach as f32).next_up());
    }
}

#[derive(Clone)]
pub(super) struct Claim {
    pub open: Vec<Opening>,
    /// The weights that separated the region best from its last target, or none.
    pub normal: Vec<f64>,
    /// A zone that stayed open when the region could not be split.
    pub stalled: Option<ZoneId>,
    pub stagnation: Stagnation,
}

impl Claim {
    fn new(open: Vec<Opening>, normal: Vec<f64>) -> Self {
        Self { open, normal, stalled: None, stagnation: Stagnation::NONE }
    }

    pub fn root() -> Self {
        Self::new(vec![Opening { zone: Zones::ROOT, reach: f32::INFINITY }], Vec::new())
    }

    pub fn furthest(&self) -> Option<Opening> {
        self.open.iter().copied().max_by(|a, b| a.reach.total_cmp(&b.reach))
    }

    pub fn reach(&self) -> f64 {
        self.furthest().map_or(0.0, |opening| opening.reach.into())
    }

    pub fn corners<'a>(&'a self, zones: &'a Zones) -> impl ExactSizeIterator<Item = &'a [f64]> + Clone {
        self.open.iter().map(|opening| zones.corner(opening.zone))
    }

    pub fn bytes(&self) -> usize {
        size_of::<Self>() + size_of::<Opening>() * self.open.capacity() + size_of_val(&self.normal[..])
    }

    /// Parts the zones that leave some objective unlimited from those that limit it, if there are both.
    pub fn part_unlimited(&self, zones: &Zones) -> Option<Vec<Self>> {
        let first = self.corners(zones).next()?;
        let is_mixed = |&j: &usize| self.corners(zones).any(|corner| corner[j].is_finite() != first[j].is_finite());
        let objective = (0..first.len()).find(is_mixed)?;
        let (inner, outer) = self.open.iter().partition(|opening| zones.corner(opening.zone)[objective].is_finite());
        Some([inner, outer].map(|open| Self::new(open, Vec::new())).into())
    }

    /// Halves the zones along the objective in which they spread most. Each half has tighter caps, and a thread of its own.
    pub fn share_out(mut self, zones: &Zones) -> Vec<Self> {
        if self.open.len() < 2 {
            return if self.open.is_empty() { Vec::new() } else { vec![self] };
        }
        let (low, high) = extent(self.corners(zones), zones.corner(Zones::ROOT).len());
        let spread = |j: &usize| high[*j].min(FURTHEST_CORNER) - low[*j].min(FURTHEST_CORNER);
        let axis = (0..low.len()).max_by(|a, b| spread(a).total_cmp(&spread(b))).unwrap_or(0);
        let (middle, along) = (self.open.len() / 2, |opening: &Opening| zones.corner(opening.zone)[axis]);
        self.open.select_nth_unstable_by(middle, |a, b| along(a).total_cmp(&along(b)));
        let (lower, upper) = self.open.split_at(middle);
        [upper, lower].map(|half| Self::new(half.to_vec(), self.normal.clone())).into()
    }
}
