//! Three axes in a parallel projection, turned so that the front faces the reader.

use plotters::style::RGBColor;

use super::axis::{Axis, Ticks};
use super::canvas::{Area, Canvas, GRID, INK, Spot, Type};
use super::panel::LINE;
use super::scatter::thin;
use super::scene::Layer;
use super::text;

const AZIMUTH: f64 = 0.70;
const ELEVATION: f64 = 0.42;
/// The tick labels at the front corner hang this far below the cube.
const OVERHANG: f64 = 12.0;
/// An axis's name that is narrower than this share of the figure stays clear of them.
const CLEAR_SHARE: f64 = 0.3;
const WALL: RGBColor = RGBColor(0xf8, 0xf9, 0xfa);
const SHADOW: RGBColor = RGBColor(0xd5, 0xd8, 0xdc);

/// A place in the unit cube: towards the reader's left, towards the reader's right, and up.
type Place = [f64; 3];

struct View {
    /// The room that the cube's outline fills.
    area: Area,
    reversed: [bool; 3],
}

impl View {
    fn depth([left, right, _]: Place) -> f64 {
        left * AZIMUTH.cos() + right * AZIMUTH.sin()
    }

    fn spot(&self, place: Place) -> Spot {
        let across = ((1.0 - place[0]) * AZIMUTH.sin() + place[1] * AZIMUTH.cos()) / Self::depth([1.0; 3]);
        let fall = |place: Place| (1.0 - place[2]) * ELEVATION.cos() + Self::depth(place) * ELEVATION.sin();
        let down = fall(place) / fall([1.0, 1.0, 0.0]);
        [self.area.left + across * self.area.width(), self.area.top + down * self.area.height()]
    }

    fn along(&self, axis: usize, position: f64) -> f64 {
        if self.reversed[axis] { 1.0 - position } else { position }
    }

    fn line(&self, canvas: &Canvas, places: &[Place], colour: RGBColor) {
        canvas.line(places.iter().map(|&place| self.spot(place)), colour, 1.0);
    }

    /// The floor and the two far walls, with their grid and ticks.
    fn draw_walls(&self, canvas: &Canvas, ticks: &[Ticks; 3]) {
        let outline =
            [[1., 0., 1.], [1., 0., 0.], [1., 1., 0.], [0., 1., 0.], [0., 1., 1.], [0., 0., 1.], [1., 0., 1.]];
        canvas.fill(outline.map(|place| self.spot(place)), WALL);
        for (axis, ticks) in ticks.iter().enumerate() {
            for (position, label) in ticks.labelled() {
                let at = self.along(axis, *position);
                let (line, [dx, dy], style) = match axis {
                    0 => ([[at, 1., 0.], [at, 0., 0.], [at, 0., 1.]], [4.0, 2.0], Type::TICK.starting()),
                    1 => ([[1., at, 0.], [0., at, 0.], [0., at, 1.]], [-3.5, 2.5], Type::TICK.ending()),
                    _ => ([[1., 0., at], [0., 0., at], [0., 1., at]], [-4.5, 0.0], Type::TICK.ending()),
                };
                self.line(canvas, &line, GRID);
                let [x, y] = self.spot(line[0]);
                canvas.line([[x, y], [x + dx, y + dy]], INK, 1.0);
                canvas.text(label, [x + 1.6 * dx, y + 5.0 * dy], style);
            }
        }
        self.line(canvas, &[[1., 0., 0.], [0., 0., 0.], [0., 0., 1.], [0., 0., 0.], [0., 1., 0.]], SHADOW);
        self.line(canvas, &outline[3..], SHADOW);
        self.line(canvas, &outline[..4], INK);
    }
}

pub(super) fn draw(canvas: &Canvas, cell: Area, axes: &[Axis], layers: &[&Layer]) {
    let ticks = [0, 1, 2].map(|axis| axes[axis].at_most(if axis == 2 { 6.0 } else { 4.5 }));
    let label = |axis: usize, room: f64| {
        text::wrap(&axes[axis].quantity.name, &ticks[axis].suffix, Type::LABEL.size, room, room)
    };
    let upright = label(2, 0.6 * cell.height());
    let below = [0, 1].map(|axis| label(axis, 0.42 * cell.width()));
    let is_wide = below.iter().flatten().any(|words| Type::LABEL.width(words) > CLEAR_SHARE * cell.width());
    let drop = if is_wide { OVERHANG } else { 0.0 };
    let area = Area {
        left: cell.left + LINE * upright.len() as f64 + ticks[2].widest() + 14.0,
        top: cell.top + 4.0,
        right: cell.right - ticks[0].widest() - 6.0,
        bottom: cell.bottom - 6.0 - drop - LINE * below[0].len().max(below[1].len()) as f64,
    };
    // The line from the best corner to the worst then points at the reader, and the front lies across it.
    let view = View { area, reversed: [0, 1, 2].map(|axis| axes[axis].quantity.sense != axes[2].quantity.sense) };
    view.draw_walls(canvas, &ticks);

    for (line, words) in upright.iter().enumerate() {
        let spot = [cell.left + LINE * (line as f64 + 0.5), view.spot([1.0, 0.0, 0.5])[1]];
        canvas.text(words, spot, Type::LABEL.turned(true));
    }
    for (lines, share) in below.iter().zip([0.85, 0.13]) {
        for (line, words) in lines.iter().enumerate() {
            let half = Type::LABEL.width(words) / 2.0;
            let x = (area.left + share * area.width()).max(cell.left + half).min(cell.right - half);
            canvas.text(words, [x, area.bottom + drop + LINE * (line as f64 + 0.8)], Type::LABEL);
        }
    }

    let place = |values: &[f64]| [0, 1, 2].map(|axis| view.along(axis, axes[axis].position(values[axis])));
    let mut shown = Vec::new();
    for layer in layers {
        let mut placed = thin(layer.marks.iter().map(|mark| (view.spot(place(&mark.values)), mark)).collect());
        placed.sort_by(|a, b| View::depth(place(&a.1.values)).total_cmp(&View::depth(place(&b.1.values))));
        shown.push(placed);
    }
    // A stem down to the floor tells where a point is, as long as there are few.
    for (_, mark) in shown.iter().filter(|placed| placed.len() <= 120).flatten() {
        let [left, right, up] = place(&mark.values);
        view.line(canvas, &[[left, right, up], [left, right, 0.0]], SHADOW);
        canvas.disc(view.spot([left, right, 0.0]), 1.5, SHADOW);
    }
    for (layer, placed) in layers.iter().zip(shown) {
        placed.into_iter().for_each(|(spot, mark)| layer.marker_of(mark).draw(canvas, spot, mark.standing));
    }
}
