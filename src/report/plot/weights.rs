//! Each objective against the weight that produced it.

use super::axis::{Axis, Quantity};
use super::figure::{Figure, Key, Sheet, Symbol};
use super::front::draw_layers;
use super::marker::{Marker, Standing, VERMILION};
use super::panel::Panel;
use super::scene::{Column, Layer, Mark, Shading};
use crate::pareto::Run;

/// More ranges than this are each narrower than the markers that cover them.
const MOST_RANGES: usize = 2000;

/// `columns` are all of the run's objectives. There is no figure unless weights vary.
pub(super) fn figure(sheet: &Sheet, run: &Run, columns: &[(Column, bool)]) -> Option<Figure> {
    let solved: Vec<_> = run
        .rows
        .iter()
        .filter(|row| !row.weights.is_empty())
        .filter_map(|row| Some((row, row.point.as_ref()?)))
        .collect();
    let count = columns.len();
    if count < 2 || solved.len() < 2 {
        return None;
    }
    let (mut axes, mut layers) = (Vec::new(), Vec::new());
    for (place, &(column, log)) in columns.iter().enumerate() {
        // Of two weights, one fixes the other, so both panels can share an axis.
        let weighted = if count == 2 { 0 } else { place };
        let marks = solved.iter().map(|(row, point)| Mark {
            values: vec![row.weights[weighted], column.of(point)],
            standing: Standing::of(row),
            weights: None,
        });
        let marker = Marker::numbered(0, solved.len());
        let layer = Layer { label: String::new(), marks: marks.collect(), marker, shading: Shading::None };

        let values = |axis: usize| layer.marks.iter().map(move |mark| mark.values[axis]);
        let across = Axis::fitting(Quantity::weight_on(&run.objectives[weighted].name), values(0));
        axes.push([across, Axis::fitting(column.quantity(run, log), values(1))]);
        layers.push(layer);
    }

    let size = |across: usize| [(400.0 * across as f64).max(640.0), 70.0 + 240.0 * count.div_ceil(across) as f64];
    let is_stacked = count == 2 || (count == 3 && !sheet.is_cramped(size(1)));
    let across = if is_stacked { 1 } else { (count as f64).sqrt().ceil() as usize };
    let down = count.div_ceil(across);
    let mut key = Key::new(&layers[..1], run);
    if !run.ranges.is_empty() {
        key.entries.push((Symbol::Line(VERMILION), "proven optimal over these weights".into()));
    }
    Some(sheet.figure("weights", size(across), &key, |canvas, area| {
        let height = area.cell(across, down, 0).height();
        let margin = axes.iter().map(|[_, upright]| Panel::margin(upright, height)).fold(0.0, f64::max);
        for (place, (axes, layer)) in axes.iter().zip(&layers).enumerate() {
            let panel = Panel::aligned(canvas, area.cell(across, down, place), axes.each_ref(), margin);
            for range in run.ranges.iter().take(MOST_RANGES) {
                let value = columns[place].0.of(&run.front[range.point]);
                canvas.line([range.w_from, range.w_to].map(|weight| panel.spot([weight, value])), VERMILION, 2.4);
            }
            draw_layers(canvas, &panel, &[layer], [0, 1]);
        }
    }))
}
