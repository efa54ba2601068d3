//! The front of one run or of several, in the view that suits the number of axes.

use super::axis::{Axis, Quantity, typeset};
use super::band::Band;
use super::canvas::{Area, Canvas, GRID, INK, Spot, Type};
use super::figure::{Figure, Key, ONE_PANEL, Sheet, Symbol};
use super::marker::{GREY, Standing};
use super::panel::Panel;
use super::scatter::scatter;
use super::scene::{Column, Layer, Scene, Shading, Source};
use super::{View, cube, parallel, text};
use crate::Result;
use crate::pareto::Run;
use crate::report::number::digits_to_resolve;
use crate::search::Status;

/// The pairs of three axes.
pub(super) const PAIRS: [[usize; 2]; 3] = [[0, 1], [0, 2], [1, 2]];

/// Up to this many points are each labelled with their weights.
const MOST_LABELS: usize = 8;

pub(super) fn figure(sheet: &Sheet, sources: &[Source], columns: &[(Column, bool)]) -> Result<Figure> {
    Ok(draw(sheet, sources, columns, Scene::new(sources, columns)?))
}

pub(super) fn draw(sheet: &Sheet, sources: &[Source], columns: &[(Column, bool)], mut scene: Scene) -> Figure {
    if scene.is_empty() {
        return nothing(sheet, "front", sources[0].run);
    }
    let mut key = Key::new(&scene.layers, sources[0].run);
    if scene.axes.len() > 1 {
        scene.uncover();
    }
    match scene.axes.len() {
        1 => number_line(sheet, sources, columns[0].0, &scene),
        2 => {
            let band = Band::among(sources, columns);
            if let Some(band) = &band {
                band.make_room(&mut scene);
                band.explain(&mut key);
            }
            let labelled = sources[0].run.objectives.len() == 2 && matches!(scene.layers[0].shading, Shading::Weight);
            sheet.figure("front", ONE_PANEL, &key, |canvas, area| {
                let panel = Panel::draw(canvas, area, [&scene.axes[0], &scene.axes[1]]);
                band.iter().for_each(|band| band.draw(canvas, &panel));
                draw_layers(canvas, &panel, &back_to_front(&scene), [0, 1]);
                if labelled && scene.layers[0].marks.len() <= MOST_LABELS {
                    label_weights(canvas, &panel, &scene.layers[0]);
                }
            })
        }
        3 => three_axes(sheet, &key, &scene),
        count => sheet.figure("front", [parallel::width(count), ONE_PANEL[1]], &key, |canvas, area| {
            parallel::draw(canvas, area, &scene.axes, &back_to_front(&scene));
        }),
    }
}

fn three_axes(sheet: &Sheet, key: &Key, scene: &Scene) -> Figure {
    const FOUR_PANELS: [f64; 2] = [920.0, 780.0];
    let view = sheet.view.unwrap_or(if sheet.is_cramped(FOUR_PANELS) { View::Cube } else { View::Both });
    let size = match view {
        View::Cube => [ONE_PANEL[0], 540.0],
        View::Pairs => [1100.0, 400.0],
        View::Both => FOUR_PANELS,
    };
    sheet.figure("front", size, key, |canvas, area| {
        let layers = back_to_front(scene);
        let cells = match view {
            View::Cube => return cube::draw(canvas, area, &scene.axes, &layers),
            View::Pairs => [0, 1, 2].map(|place| area.cell(3, 1, place)),
            View::Both => {
                cube::draw(canvas, area.cell(2, 2, 1), &scene.axes, &layers);
                // Panels that share an axis are neighbours.
                [0, 2, 3].map(|place| area.cell(2, 2, place))
            }
        };
        let margin = |axis: usize| Panel::margin(&scene.axes[axis], cells[0].height());
        for (cell, pair) in cells.into_iter().zip(PAIRS) {
            let panel = Panel::aligned(canvas, cell, pair.map(|axis| &scene.axes[axis]), margin(1).max(margin(2)));
            draw_layers(canvas, &panel, &layers, pair);
        }
    })
}

/// The layers with the most marks come first, so that they hide none of the sparse ones.
fn back_to_front(scene: &Scene) -> Vec<&Layer> {
    let mut layers: Vec<_> = scene.layers.iter().collect();
    layers.sort_by_key(|layer| (layer.marker.colour != GREY, std::cmp::Reverse(layer.marks.len())));
    layers
}

pub(super) fn draw_layers(canvas: &Canvas, panel: &Panel, layers: &[&Layer], pair: [usize; 2]) {
    for layer in layers {
        scatter(canvas, layer, |values| panel.spot(pair.map(|axis| values[axis])));
    }
}

/// A figure that says why it has no points.
pub(super) fn nothing(sheet: &Sheet, stem: &'static str, run: &Run) -> Figure {
    let message = match run.status {
        Status::Infeasible => "No point meets the constraints.",
        Status::Optimal => "This run holds no feasible point.",
        _ => "The run stopped before it found a feasible point.",
    };
    sheet.figure(stem, [ONE_PANEL[0], 240.0], &Key::default(), |canvas, area| {
        canvas.line(area.outline(), GRID, 1.0);
        canvas.text(message, area.centre(), Type::LABEL);
    })
}

/// Writes its weights beside each point, wherever they cover nothing.
fn label_weights(canvas: &Canvas, panel: &Panel, layer: &Layer) {
    let spots: Vec<Spot> = layer.marks.iter().map(|mark| panel.spot([mark.values[0], mark.values[1]])).collect();
    let mut taken: Vec<_> = spots.iter().map(|&spot| Area::around(spot, 14.0, 14.0)).collect();
    for (mark, [x, y]) in layer.marks.iter().zip(spots) {
        let Some((least, most)) = mark.weights else { continue };
        let (least, most) = (typeset(least, 3), typeset(most, 3));
        let label = if least == most { format!("w = {least}") } else { format!("w = {least} to {most}") };
        let width = Type::NOTE.width(&label);
        let sides = [(1.0, 0.0), (-1.0, 0.0), (1.0, -1.0), (-1.0, 1.0), (1.0, 1.0), (-1.0, -1.0)];
        let free = sides
            .into_iter()
            .map(|(side, level)| Area::around([x + side * (width / 2.0 + 11.0), y + level * 14.0], width, 14.0))
            .find(|&room| panel.area.contains(room) && !taken.iter().any(|other| other.overlaps(room)));
        if let Some(room) = free {
            canvas.text(&label, room.centre(), Type::NOTE);
            taken.push(room);
        }
    }
}

/// For a lone objective, the bound that all of a run's solves have proven, in the objective's own sense.
fn lone_bound(run: &Run, column: Column) -> Option<f64> {
    let ([objective], Column::Objective(_)) = (&run.objectives[..], column) else { return None };
    Some(objective.sense.sign() * run.rows.first()?.bound?)
}

/// One axis: a row for each run, with its points and, for a lone objective, its bound.
fn number_line(sheet: &Sheet, sources: &[Source], column: Column, scene: &Scene) -> Figure {
    let quantity = scene.axes[0].quantity.clone();
    let shown = |bound: &f64| !quantity.log || *bound > 0.0;
    let bounds: Vec<_> = sources.iter().map(|source| lone_bound(source.run, column).filter(shown)).collect();
    let values = scene.layers.iter().flat_map(|layer| &layer.marks).map(|mark| mark.values[0]);
    let across = Axis::fitting(Quantity { typical: 0.0, ..quantity }, values.chain(bounds.iter().flatten().copied()));
    let rows = scene.layers.len() as f64;
    let down = Axis::blank(-rows, 0.0);

    let mut key = Key { bar: None, ..Key::new(&scene.layers, sources[0].run) };
    if bounds.iter().any(Option::is_some) {
        key.entries.push((Symbol::Line(INK), "from the best point to the proven bound".into()));
    }
    let height = (180.0 + 70.0 * rows).min(1200.0);
    sheet.figure("front", [ONE_PANEL[0], height], &key, |canvas, area| {
        let panel = Panel::aligned(canvas, area, [&across, &down], 10.0);
        for (row, (layer, bound)) in scene.layers.iter().zip(bounds).enumerate() {
            let spot = |value: f64| panel.spot([value, -0.65 - row as f64]);
            if let [mark] = &layer.marks[..] {
                let value = mark.values[0];
                let digits = digits_to_resolve(value.abs(), bound.map_or(0.0, |bound| (value - bound).abs())).min(12);
                let best = if mark.standing == Standing::Unproven { "best found" } else { "value" };
                let mut label = format!("{best} {}", typeset(value, digits));
                if let Some(bound) = bound {
                    let [x, y] = spot(bound);
                    canvas.line([spot(value), [x, y], [x, y - 9.0], [x, y + 9.0]], INK, 1.6);
                    label += &format!(", bound {}", typeset(bound, digits));
                }
                let label = text::shorten(&label, Type::TICK.size, panel.area.width());
                canvas.text(&label, [panel.area.centre()[0], spot(value)[1] - 24.0], Type::TICK);
            }
            scatter(canvas, layer, |values| spot(values[0]));
        }
    })
}
