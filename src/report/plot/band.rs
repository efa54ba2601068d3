//! The band in which a front of two objectives is proven to lie: between the staircase of the points
//! found and the staircase of the proven lower boundary.

use plotters::style::RGBColor;

use super::axis::{Axis, extent};
use super::canvas::Canvas;
use super::figure::{Key, Symbol};
use super::panel::Panel;
use super::region;
use super::scene::{Column, Scene, Source};
use crate::pareto::Point;

const FILL: RGBColor = RGBColor(0xa9, 0xd3, 0xef);
const EDGE: RGBColor = RGBColor(0x3c, 0x4a, 0x57);

/// Neighbours that are within this many resolutions of each other belong to one stretch of the front.
const NEAR: f64 = 3.0;

/// Two objectives in minimized form.
type Pair = [f64; 2];

/// The band along a stretch of front with no hole in it. Both staircases run from best to worst in the
/// first objective.
struct Stretch {
    upper: Vec<Pair>,
    lower: Vec<Pair>,
}

pub(super) struct Band {
    stretches: Vec<Stretch>,
    /// The place of the layer with its points.
    layer: usize,
    signs: Pair,
    /// The objective on each of the panel's axes.
    order: [usize; 2],
}

impl Band {
    /// The band of the one source that has a proof, if the axes are its two objectives and at most one
    /// other run lies over it.
    pub fn among(sources: &[Source], columns: &[(Column, bool)]) -> Option<Self> {
        let mut proven = sources.iter().enumerate().filter(|(_, source)| source.run.proof.is_some());
        let (layer, source) = proven.next().filter(|_| proven.next().is_none() && sources.len() <= 2)?;
        let objective = |axis: usize| match source.matching(columns[axis].0, sources[0].run) {
            Ok(Column::Objective(index)) => Some(index),
            _ => None,
        };
        Self::new(source, layer, [objective(0)?, objective(1)?])
    }

    fn new(source: &Source, layer: usize, order: [usize; 2]) -> Option<Self> {
        let run = source.run;
        let ([first, second], Some(resolution), Some(proof)) = (&run.objectives[..], run.resolution, &run.proof) else {
            return None;
        };
        let signs = [first.sense.sign(), second.sense.sign()];
        let minimized = |values: &[f64]| [signs[0] * values[0], signs[1] * values[1]];
        let mut points: Vec<_> = run.front.iter().map(|point| (minimized(&point.objectives), point)).collect();
        points.sort_by(|a, b| a.0[0].total_cmp(&b.0[0]));
        let mut corners: Vec<_> = proof.lower_boundary.iter().map(|corner| minimized(corner)).collect();
        corners.sort_by(|a, b| a[0].total_cmp(&b[0]));
        corners.dedup_by(|later, kept| later[1] >= kept[1]);

        let slack = [0, 1].map(|axis| {
            let (low, high) = extent(points.iter().map(|point| point.0[axis]));
            resolution * run.objectives[axis].scale.unwrap_or(high - low)
        });
        let joined = |(a, from): &(Pair, &Point), (b, to): &(Pair, &Point)| {
            let near = [0, 1].map(|axis| (a[axis] - b[axis]).abs() <= NEAR * slack[axis]);
            // The proof cannot tell a hole from a flat stretch, but a feasible point half way can.
            let between = |middle: Vec<f64>| {
                let middle = minimized(&middle);
                middle[0] < b[0] && middle[1] < a[1]
            };
            near == [true; 2] || (near != [false; 2] && region::half_way(source.problem, from, to).is_some_and(between))
        };
        let stretches: Vec<_> = points
            .chunk_by(joined)
            .filter_map(|points| Stretch::new(&points.iter().map(|point| point.0).collect::<Vec<_>>(), &corners, slack))
            .collect();
        (points.len() > 1 && !stretches.is_empty()).then_some(Self { stretches, layer, signs, order })
    }

    fn shown(&self, pair: Pair) -> Pair {
        self.order.map(|objective| self.signs[objective] * pair[objective])
    }

    /// Shrinks crowded markers, which would hide the band, and widens the axes if it would not fit.
    pub fn make_room(&self, scene: &mut Scene) {
        let layer = &mut scene.layers[self.layer];
        if layer.marks.len() > 30 {
            layer.marker.radius = 1.8;
        }
        for (place, axis) in scene.axes.iter_mut().enumerate() {
            let steps = self.stretches.iter().flat_map(|stretch| &stretch.lower);
            let values = steps.map(|&step| self.shown(step)[place]).filter(|&value| !axis.quantity.log || value > 0.0);
            let (low, high) = extent(values);
            if low <= high && (low < axis.low || high > axis.high) {
                *axis = Axis::fitting(axis.quantity.clone(), [low, high, axis.low, axis.high]);
            }
        }
    }

    pub fn explain(&self, key: &mut Key) {
        key.entries.push((Symbol::Patch(FILL), "proven band".into()));
        key.entries.push((Symbol::Line(EDGE), "proven bound".into()));
    }

    pub fn draw(&self, canvas: &Canvas, panel: &Panel) {
        for Stretch { upper, lower } in &self.stretches {
            let spot = |pair: &Pair| panel.spot(self.shown(*pair));
            canvas.fill(lower.iter().chain(upper.iter().rev()).map(spot), FILL);
            canvas.line(lower.iter().map(spot), EDGE, 0.7);
        }
    }
}

impl Stretch {
    /// `points` and `corners` rise in the first objective and fall in the second.
    fn new(points: &[Pair], corners: &[Pair], slack: Pair) -> Option<Self> {
        let (first, last) = (*points.first()?, *points.last()?);
        let start = corners.partition_point(|corner| corner[1] > first[1]);
        let end = corners.partition_point(|corner| corner[0] <= last[0]);
        let reach = [first[0] - slack[0], last[1] - slack[1]];
        let mut lower = Vec::new();
        let mut level = first[1];
        for corner in corners.get(start..end).filter(|corners| !corners.is_empty())? {
            let [x, y] = [corner[0].max(reach[0]), corner[1].max(reach[1])];
            lower.extend([[x, level], [x, y]]);
            level = y;
        }
        lower.push([last[0], level]);
        let steps = points.windows(2).flat_map(|pair| [[pair[1][0], pair[0][1]], pair[1]]);
        Some(Self { upper: [first].into_iter().chain(steps).collect(), lower })
    }
}

#[cfg(test)]
mod tests {
    use super::super::samples;
    use super::*;

    /// The ranges of the first objective that the band of `min x, min second` covers.
    fn covered(second: &str, steps: &[f64]) -> Vec<(f64, f64)> {
        let scenario = samples::scenario(&format!(
            "[variables]\nx = [0, 1]\n[objectives]\nf = {{ minimize = 'x' }}\ng = {{ minimize = '{second}' }}"
        ));
        let run = samples::proven_front(&scenario, steps.iter().map(|&x| vec![x]), 0.02);
        let band = Band::new(&Source::new("", &scenario, &run), 0, [0, 1]).unwrap();
        band.stretches.iter().map(|stretch| extent(stretch.lower.iter().map(|step| step[0]))).collect()
    }

    #[test]
    fn a_hole_is_left_empty_and_a_flat_stretch_is_not() {
        let steps: Vec<_> =
            (0..=100).filter(|step| !(41..60).contains(step)).map(|step| f64::from(step) / 100.0).collect();
        let flat = "max(1 - x, 0.6 - 0.001*x) - max(0, x - 0.6)";
        assert_eq!(covered(flat, &steps).len(), 1);
        let stretches = covered(&format!("{flat} + max(0, 0.09 - abs(x - 0.5))"), &steps);
        assert!(matches!(stretches[..], [(_, 0.4), (start, _)] if start > 0.57), "{stretches:?}");
    }
}
