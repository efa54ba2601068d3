//! The part of objective space that no known point dominates, as zones below local upper bounds
//! (Klamroth, Lacour and Vanderpooten).
//!
//! A zone that a new point divides is kept, with links to its parts. That lets a region's list of
//! open zones catch up lazily, and makes the zones their own search tree.

use std::ops::Range;

use crate::pareto::dominance::covers;

pub(super) type ZoneId = u32;

pub(super) struct Zones {
    objectives: usize,
    corners: Vec<f64>,
    /// `None` for a zone that is undivided.
    parts: Vec<Option<Range<ZoneId>>>,
}

impl Zones {
    /// The zone that is all of objective space.
    pub const ROOT: ZoneId = 0;

    pub fn new(objectives: usize) -> Self {
        Self { objectives, corners: vec![f64::INFINITY; objectives], parts: vec![None] }
    }

    pub fn len(&self) -> usize {
        self.parts.len()
    }

    /// The zone holds what is strictly below this in every objective.
    pub fn corner(&self, zone: ZoneId) -> &[f64] {
        &self.corners[zone as usize * self.objectives..][..self.objectives]
    }

    pub fn is_undivided(&self, zone: ZoneId) -> bool {
        self.parts[zone as usize].is_none()
    }

    /// Visits the undivided zones that descend from `zone` through corners that `wanted` accepts.
    pub fn descend(&self, zone: ZoneId, wanted: impl Fn(&[f64]) -> bool, mut visit: impl FnMut(ZoneId)) {
        let (mut current, mut later) = (Some(zone..zone + 1), Vec::new());
        while let Some(zones) = current {
            for zone in zones.filter(|zone| wanted(self.corner(*zone))) {
                match &self.parts[zone as usize] {
                    Some(parts) => later.push(parts.clone()),
                    None => visit(zone),
                }
            }
            current = later.pop();
        }
    }

    /// How far the point lies inside the zone: the least margin in any objective.
    pub fn reach_into(&self, zone: ZoneId, point: &[f64]) -> f64 {
        self.corner(zone).iter().zip(point).map(|(corner, value)| corner - value).fold(f64::INFINITY, f64::min)
    }

    /// Adds the point if it reaches further than `least` into some zone, and returns that reach.
    pub fn insert(&mut self, point: &[f64], least: f64) -> Option<f64> {
        let mut above = Vec::new();
        self.descend(Self::ROOT, |corner| covers(point, corner), |zone| above.push(zone));
        let reach = above.iter().map(|&zone| self.reach_into(zone, point)).fold(0.0, f64::max);
        if reach <= least {
            return None;
        }
        let (divided, touched): (Vec<ZoneId>, Vec<ZoneId>) =
            above.iter().partition(|&&zone| self.reach_into(zone, point) > 0.0);
        for &zone in &divided {
            let first = self.len() as ZoneId;
            for (objective, &value) in point.iter().enumerate() {
                let below = |a: ZoneId, b: ZoneId| {
                    let mut pairs = self.corner(a).iter().zip(self.corner(b)).enumerate();
                    pairs.all(|(index, (a, b))| index == objective || a <= b)
                };
                // A part that lies within another zone is dropped; of equal parts the first stays.
                let within =
                    |&other: &ZoneId| other != zone && below(zone, other) && (other < zone || !below(other, zone));
                if !divided.iter().any(within) && !touched.iter().any(|&other| below(zone, other)) {
                    let start = self.corners.len();
                    self.corners
                        .extend_from_within(zone as usize * self.objectives..(zone as usize + 1) * self.objectives);
                    self.corners[start + objective] = value;
                    self.parts.push(None);
                }
            }
            self.parts[zone as usize] = Some(first..self.len() as ZoneId);
        }
        Some(reach)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_zones_hold_exactly_what_no_point_covers() {
        let mut random = fastrand::Rng::with_seed(2);
        for objectives in 1..=4 {
            // Few distinct values, so that ties are common.
            let mut vector = |least: u8| loop {
                let values: Vec<u8> = (0..objectives).map(|_| random.u8(0..9)).collect();
                if values.iter().sum::<u8>() >= least {
                    break values.into_iter().map(f64::from).collect::<Vec<_>>();
                }
            };
            let points: Vec<_> = (0..40).map(|_| vector(4 * objectives as u8)).collect();
            let mut zones = Zones::new(objectives);
            for point in &points {
                zones.insert(point, 0.0);
            }
            let mut undivided = Vec::new();
            zones.descend(Zones::ROOT, |_| true, |zone| undivided.push(zone));
            for sample in (0..500).map(|_| vector(0)) {
                let in_zone = undivided.iter().any(|&zone| zones.reach_into(zone, &sample) > 0.0);
                assert_ne!(in_zone, points.iter().any(|point| covers(point, &sample)), "{sample:?}");
            }
            for &zone in &undivided {
                assert_eq!(
                    undivided.iter().filter(|&&other| covers(zones.corner(zone), zones.corner(other))).count(),
                    1
                );
            }
        }
    }
}
