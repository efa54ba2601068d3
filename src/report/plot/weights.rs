//! Each objective against the weight that produced it.

use super::axis::{Axis, Quantity};
use super::figure::{Figure, Key, Sheet};
use super::front::draw_layers;
use super::marker::Marker;
use super::panel::Panel;
use super::scene::{Column, Layer, Mark, Shading, Standing};
use crate::pareto::Run;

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

    let across = if count <= 3 { 1 } else { (count as f64).sqrt().ceil() as usize };
    let down = count.div_ceil(across);
    let size = [(400.0 * across as f64).max(640.0), 70.0 + 240.0 * down as f64];
    Some(sheet.figure("weights", size, &Key::new(&layers[..1], run), |canvas, area| {
        let height = area.cell(across, down, 0).height();
        let margin = axes.iter().map(|[_, upright]| Panel::margin(upright, height)).fold(0.0, f64::max);
        for (place, (axes, layer)) in axes.iter().zip(&layers).enumerate() {
            let panel = Panel::aligned(canvas, area.cell(across, down, place), axes.each_ref(), margin);
            draw_layers(canvas, &panel, &[layer], [0, 1]);
        }
    }))
}
