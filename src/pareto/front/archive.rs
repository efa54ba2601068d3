//! The points found so far, and the choice of where a local search should look for more.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::zones::{ZoneId, Zones};
use crate::pareto::dominance::SAME_OBJECTIVES;
use crate::pareto::payoff::Frame;
use crate::search::Candidate;

/// A new point must lie this share of the resolution inside a zone. The rest is left to the bounds.
pub(super) const SPACING: f64 = 0.6;

/// Each further local search of a zone asks for this share of the spacing before, down to the least.
const DENSER: f64 = 0.75;
const LEAST_SPACING: f64 = 0.1;

/// The bytes that a point and a zone take beside their numbers.
const POINT_OVERHEAD: usize = 80;
const ZONE_OVERHEAD: usize = 40;

/// A local search toward a zone's corner.
pub(super) struct LocalSolve {
    pub zone: ZoneId,
    pub start: Vec<f64>,
    /// The reach from which its result is worth keeping.
    pub least: f64,
}

pub(super) struct Archive<'a> {
    frame: &'a Frame,
    resolution: f64,
    pub zones: Zones,
    /// Some are dominated by later ones.
    pub points: Vec<Candidate>,
    /// For each zone, how often a bound has failed to close it.
    failures: Vec<u32>,
    /// Zones likely to hold a point, by the reach of the point that made them, with that point.
    unexplored: BinaryHeap<(u64, Reverse<ZoneId>, usize)>,
}

impl<'a> Archive<'a> {
    pub fn new(frame: &'a Frame, resolution: f64) -> Self {
        let zones = Zones::new(frame.scale.len());
        let mut archive =
            Self { frame, resolution, zones, points: Vec::new(), failures: vec![0], unexplored: BinaryHeap::new() };
        frame.anchors.iter().for_each(|anchor| archive.offer(anchor.clone(), SAME_OBJECTIVES));
        archive
    }

    pub fn bytes(&self) -> usize {
        let point = self
            .points
            .first()
            .map_or(0, |point| POINT_OVERHEAD + 8 * (point.variables.len() + point.objectives.len()));
        self.points.len() * point + self.zones.len() * (ZONE_OVERHEAD + 8 * self.frame.scale.len())
    }

    pub fn offer(&mut self, point: Candidate, least: f64) {
        let first = self.zones.len() as ZoneId;
        let Some(reach) = self.zones.insert(&self.frame.normalized(&point.objectives), least) else { return };
        // The new zones are about half as wide as the point reached.
        if reach > 2.0 * SPACING * self.resolution {
            let entry = |zone| (reach.to_bits(), Reverse(zone), self.points.len());
            self.unexplored.extend((first..self.zones.len() as ZoneId).map(entry));
        }
        self.failures.resize(self.zones.len(), 0);
        self.points.push(point);
    }

    /// A search of the most promising zone that has had none.
    pub fn next_local_solve(&mut self) -> Option<LocalSolve> {
        let (_, Reverse(zone), point) =
            std::iter::from_fn(|| self.unexplored.pop()).find(|entry| self.zones.is_undivided(entry.1.0))?;
        self.failures[zone as usize] += 1;
        Some(LocalSolve { zone, start: self.points[point].variables.clone(), least: SPACING * self.resolution })
    }

    /// Notes that a bound failed to close the zone. At ever longer intervals that earns a local
    /// search, with ever lower demands: where bounds are dear, denser points spare many of them.
    pub fn note_failure(&mut self, zone: ZoneId) -> Option<f64> {
        let failures = &mut self.failures[zone as usize];
        *failures = failures.saturating_add(1);
        let due = failures.is_power_of_two() && failures.ilog2().is_multiple_of(2);
        due.then(|| self.resolution * (SPACING * DENSER.powi(failures.ilog2() as i32 / 2)).max(LEAST_SPACING))
    }
}
