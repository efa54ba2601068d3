//! Many marks in one panel.

use rustc_hash::FxHashSet;

use super::canvas::{Canvas, Spot};
use super::scene::{Layer, Mark};

/// Past this many markers in a panel, those that others all but hide are left out.
const MOST_MARKERS: usize = 2000;

/// One mark of each standing from each cell of a grid, the finest that leaves few enough.
pub(super) fn thin(mut placed: Vec<(Spot, &Mark)>) -> Vec<(Spot, &Mark)> {
    let mut cell = 1.0;
    let mut taken = FxHashSet::default();
    loop {
        taken.clear();
        placed.retain(|([x, y], mark)| taken.insert(((x / cell) as i32, (y / cell) as i32, mark.standing)));
        if placed.len() <= MOST_MARKERS {
            return placed;
        }
        cell *= 1.3;
    }
}

/// Draws a layer's marks at the spots that `place` gives their values.
pub(super) fn scatter(canvas: &Canvas, layer: &Layer, place: impl Fn(&[f64]) -> Spot) {
    let mut placed = thin(layer.marks.iter().map(|mark| (place(&mark.values), mark)).collect());
    placed.sort_by_key(|(_, mark)| mark.standing);
    for (spot, mark) in placed {
        layer.marker_of(mark).draw(canvas, spot, mark.standing);
    }
}
