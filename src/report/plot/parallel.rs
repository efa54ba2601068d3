//! Parallel coordinates: an upright axis for each objective, and a line across them for each point.

use plotters::style::{Color, WHITE};

use super::axis::{Axis, Ticks};
use super::canvas::{Area, Canvas, INK, Spot, Type};
use super::marker::{GREY, Marker, Standing};
use super::panel::LINE;
use super::scene::{Layer, Mark};
use super::text;
use crate::model::Sense;

/// More lines than this only fill the panel.
const MOST_LINES: usize = 400;

/// A figure's width for this many axes.
pub(super) fn width(axes: usize) -> f64 {
    (130.0 * axes as f64 + 120.0).max(720.0)
}

/// An even sample of each standing, with the extremes on each axis.
fn sample(layer: &Layer, axes: usize) -> Vec<&Mark> {
    let mut kept: Vec<&Mark> = Vec::new();
    for standing in [Standing::Dominated, Standing::Proven, Standing::Unproven] {
        let marks: Vec<_> = layer.marks.iter().filter(|mark| mark.standing == standing).collect();
        kept.extend(marks.iter().step_by(marks.len().div_ceil(MOST_LINES).max(1)));
    }
    if kept.len() < layer.marks.len() {
        for axis in 0..axes {
            let order = |a: &&Mark, b: &&Mark| a.values[axis].total_cmp(&b.values[axis]);
            kept.extend(layer.marks.iter().min_by(order).into_iter().chain(layer.marks.iter().max_by(order)));
        }
    }
    kept
}

pub(super) fn draw(canvas: &Canvas, cell: Area, axes: &[Axis], layers: &[&Layer]) {
    let pitch = cell.width() / axes.len() as f64;
    let ticks: Vec<_> = axes.iter().map(|axis| axis.ticks(cell.height() - 90.0)).collect();
    let name = |(axis, ticks): (&Axis, &Ticks)| {
        text::wrap(&axis.quantity.name, &ticks.suffix, Type::TICK.size, pitch - 8.0, pitch - 8.0)
    };
    let names: Vec<_> = axes.iter().zip(&ticks).map(name).collect();
    let samples: Vec<_> = layers.iter().map(|layer| sample(layer, axes.len())).collect();
    let drawn: usize = samples.iter().map(Vec::len).sum();
    let all: usize = layers.iter().map(|layer| layer.marks.len()).sum();

    let mut bottom = cell.bottom - 8.0 - LINE * names.iter().map(Vec::len).max().unwrap_or(1) as f64;
    if drawn < all {
        let note = format!("An even sample of the {all} points, with the extremes");
        canvas.text(&note, [cell.left, cell.bottom - 6.0], Type::NOTE.starting());
        bottom -= LINE;
    }
    let top = cell.top + 22.0;
    let spot = |axis: usize, position: f64| -> Spot {
        [cell.left + pitch * (axis as f64 + 0.5), bottom - position * (bottom - top)]
    };

    for (layer, marks) in layers.iter().zip(samples) {
        let (opacity, width) = if marks.len() > 60 { (0.5, 0.9) } else { (0.85, 1.4) };
        for mark in marks {
            let spots = (0..axes.len()).map(|axis| spot(axis, axes[axis].position(mark.values[axis])));
            let marker = layer.marker_of(mark);
            let colour = if mark.standing == Standing::Dominated { GREY } else { marker.colour };
            canvas.line(spots.clone(), colour.mix(opacity), width);
            if mark.standing == Standing::Unproven {
                spots.for_each(|spot| Marker { radius: 3.0, ..marker }.draw(canvas, spot, mark.standing));
            }
        }
    }
    for (place, axis) in axes.iter().enumerate() {
        let [x, _] = spot(place, 0.0);
        canvas.line([[x, top], [x, bottom]], INK, 1.0);
        for (position, label) in ticks[place].labelled() {
            let ([_, y], width) = (spot(place, *position), Type::TICK.width(label));
            canvas.fill(Area::around([x - 8.0 - width / 2.0, y], width + 4.0, 14.0).outline(), WHITE.mix(0.85));
            canvas.line([[x - 4.0, y], [x, y]], INK, 1.0);
            canvas.text(label, [x - 8.0, y], Type::TICK.ending());
        }
        let hint = axis.quantity.sense.map(|sense| if sense == Sense::Minimize { "↓ better" } else { "↑ better" });
        canvas.text(hint.unwrap_or_default(), [x, top - 12.0], Type::NOTE);
        for (line, words) in names[place].iter().enumerate() {
            canvas.text(words, [x, bottom + 6.0 + LINE * (line as f64 + 0.5)], Type::TICK);
        }
    }
}
