//! The plane of two variables, with the feasible region and the points found.

use plotters::style::{RGBColor, WHITE};

use super::axis::{Axis, extent};
use super::canvas::Canvas;
use super::figure::{Figure, Key, ONE_PANEL, Sheet, Symbol};
use super::front::draw_layers;
use super::marker::{Marker, Standing};
use super::outlines::Window;
use super::panel::Panel;
use super::region::Region;
use super::scene::{Column, Scene, Source};
use crate::Result;
use crate::model::{Declaration, Problem};

const FILL: RGBColor = RGBColor(0xdf, 0xe7, 0xee);
const EDGE: RGBColor = RGBColor(0x84, 0x96, 0xa6);

/// The grid is coarser for a large model, so that tracing it evaluates about this many nodes.
const EFFORT: usize = 2_000_000;

/// There is no figure unless the problem has two variables and the run has a point.
pub(super) fn figure(sheet: &Sheet, source: &Source) -> Result<Option<Figure>> {
    if source.problem.variables.len() != 2 {
        return Ok(None);
    }
    let scene = Scene::new(std::slice::from_ref(source), &[0, 1].map(|index| (Column::Variable(index), false)))?;
    if scene.is_empty() {
        return Ok(None);
    }
    let layer = &scene.layers[0];
    let found = [0, 1].map(|axis| extent(layer.marks.iter().map(|mark| mark.values[axis])).into());
    let cells = (EFFORT / source.problem.graph.nodes().len().max(1)).isqrt().clamp(8, 64);
    let window = window(source.problem, found, cells.min(24));
    let region = Region::trace(source.problem, window, cells);
    let axes = [0, 1].map(|axis| Axis::fitting(scene.axes[axis].quantity.clone(), window[axis]));

    let mut key = Key::new(&scene.layers, source.run);
    let symbol = match &region {
        Region { areas, .. } if !areas.is_empty() => Some(Symbol::Patch(FILL)),
        Region { segments, .. } if !segments.is_empty() => Some(Symbol::Line(EDGE)),
        Region { dots, .. } => dots.first().map(|_| Symbol::Point(Marker::dot(EDGE, 2.0), Standing::Proven)),
    };
    key.entries.extend(symbol.map(|symbol| (symbol, "feasible".into())));
    Ok(Some(sheet.figure("decision", ONE_PANEL, &key, |canvas, area| {
        let panel = Panel::draw(canvas, area, axes.each_ref());
        draw_region(canvas, &panel, &region);
        draw_layers(canvas, &panel, &[layer], [0, 1]);
    })))
}

fn draw_region(canvas: &Canvas, panel: &Panel, region: &Region) {
    for (outline, feasible) in &region.areas {
        let spots = || outline.iter().map(|&pair| panel.spot(pair));
        canvas.fill(spots(), if *feasible { FILL } else { WHITE });
        canvas.line(spots(), EDGE, 1.0);
    }
    region.segments.iter().for_each(|segment| canvas.line(segment.map(|pair| panel.spot(pair)), EDGE, 1.6));
    region.dots.iter().for_each(|&dot| canvas.disc(panel.spot(dot), 1.8, EDGE));
}

/// What to show. Bounds may be missing or far too wide, so the window closes in on the region from a
/// wide one around the points `found`. If the region goes on beyond that, their surroundings must do.
fn window(problem: &Problem, found: Window, cells: usize) -> Window {
    let is_choice = |axis: usize| !Declaration::values_of(&problem.declarations, axis).is_empty();
    let bounds = [0, 1].map(|axis| [problem.variables[axis].low, problem.variables[axis].high]);
    // The values of a choice lie too far apart for the window to find its way from one to the next.
    let found = [0, 1].map(|axis| if is_choice(axis) { bounds[axis] } else { found[axis] });
    let widened = |window: Window, margins: [f64; 2]| {
        [0, 1].map(|axis| {
            let [low, high] = window[axis];
            [(low - margins[axis]).max(bounds[axis][0]).min(low), (high + margins[axis]).min(bounds[axis][1]).max(high)]
        })
    };
    let widths = |window: Window| window.map(|[low, high]| high - low);
    let sizes = [0, 1].map(|axis| {
        let size = found[axis][0].abs().max(found[axis][1].abs());
        let usual = Some(widths(bounds)[axis]).filter(|&width| width < 1e4).unwrap_or(1.0);
        if size > 1e-8 * usual { size.min(1e290) } else { usual }
    });

    let mut window = widened(found, sizes.map(|size| 64.0 * size));
    for round in 0..6 {
        let region = Region::trace(problem, window, cells);
        let seen: Window = [0, 1].map(|axis| extent(region.points().map(|pair| pair[axis]).chain(found[axis])).into());
        let steps = widths(window).map(|width| width / cells as f64);
        let cut_off = [(0, 0), (0, 1), (1, 0), (1, 1)].into_iter().any(|(axis, end)| {
            window[axis][end] != bounds[axis][end] && (seen[axis][end] - window[axis][end]).abs() < 0.01 * steps[axis]
        });
        let next = match (cut_off, round) {
            (true, 0) => return widened(found, sizes),
            (true, _) => widened(window, widths(window)),
            (false, _) => widened(seen, steps.map(|step| step / 2.0)),
        };
        if !cut_off && (0..2).all(|axis| widths(next)[axis] >= 0.7 * widths(window)[axis]) {
            return next;
        }
        window = next;
    }
    window
}

#[cfg(test)]
mod tests {
    use super::super::samples;
    use super::*;

    #[test]
    fn the_window_fits_the_region_whatever_the_bounds() {
        for bounds in ["{}", "{ min = -50 }", "[-1e3, 1e3]", "[-1e6, 1e6]", "[-3, 3]"] {
            let scenario = samples::scenario(&format!(
                "[variables]\nx = {bounds}\ny = {bounds}\n[objectives]\nf = {{ minimize = 'x' }}\n\
                 [constraints]\ndisc = 'x^2 + y^2 <= 4'"
            ));
            let window = window(scenario.problem(), [[-2.0, -2.0], [0.0, 0.0]], 24);
            assert!(
                window.iter().all(|&[low, high]| (-3.0..=-2.0).contains(&low) && (2.0..=3.0).contains(&high)),
                "{bounds}: {window:?}"
            );
        }
    }
}
