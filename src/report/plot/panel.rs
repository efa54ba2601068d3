//! A frame with two axes.

use super::axis::{Axis, Ticks};
use super::canvas::{Area, Canvas, GRID, INK, Spot, Type};
use super::text;
use crate::model::Sense;

/// The height of a line of an axis's label.
pub(super) const LINE: f64 = 19.0;

pub(super) struct Panel<'a> {
    /// The inside of the frame.
    pub area: Area,
    axes: [&'a Axis; 2],
}

/// An axis's name, with the better direction beside it.
struct Label {
    lines: Vec<String>,
    sense: Option<Sense>,
    length: f64,
}

impl Label {
    const HINT: f64 = 66.0;

    fn new(axis: &Axis, ticks: &Ticks, length: f64) -> Self {
        let sense = axis.quantity.sense;
        let room = if sense.is_some() { length - Self::HINT } else { length };
        let mut lines = text::wrap(&axis.quantity.name, &ticks.suffix, Type::LABEL.size, length, room);
        if sense.is_some() && lines.last().is_some_and(|last| Type::LABEL.width(last) > room + 2.0) {
            lines.push(String::new());
        }
        Self { lines, sense, length }
    }

    fn height(&self) -> f64 {
        LINE * self.lines.len() as f64
    }

    /// `spot` takes a distance along the axis and one down the lines.
    fn draw(&self, canvas: &Canvas, upright: bool, spot: impl Fn(f64, f64) -> Spot) {
        for (place, line) in self.lines.iter().enumerate() {
            let down = LINE * (place as f64 + 0.5);
            let mut along = self.length / 2.0;
            if let Some(sense) = self.sense.filter(|_| place + 1 == self.lines.len()) {
                let note = Type::NOTE.turned(upright);
                match sense {
                    Sense::Minimize => canvas.text("← better", spot(0.0, down), note.starting()),
                    Sense::Maximize => canvas.text("better →", spot(self.length, down), note.ending()),
                }
                along += sense.sign() * (Self::HINT + Type::LABEL.width(line) / 2.0 - along).max(0.0);
            }
            canvas.text(line, spot(along, down), Type::LABEL.turned(upright));
        }
    }
}

impl<'a> Panel<'a> {
    /// The margin that `axis` needs at the left of a cell of this height.
    pub fn margin(axis: &Axis, height: f64) -> f64 {
        let (ticks, label) = Self::upright(axis, height);
        label.height() + ticks.widest() + 16.0
    }

    fn upright(axis: &Axis, height: f64) -> (Ticks, Label) {
        let length = height - 32.0 - 2.0 * LINE;
        let ticks = axis.ticks(length);
        let label = Label::new(axis, &ticks, length);
        (ticks, label)
    }

    /// Draws the frame, grid, ticks and labels inside `cell`.
    pub fn draw(canvas: &Canvas, cell: Area, axes: [&'a Axis; 2]) -> Self {
        Self::aligned(canvas, cell, axes, Self::margin(axes[1], cell.height()))
    }

    /// The same with a given left margin, so that panels line up.
    pub fn aligned(canvas: &Canvas, cell: Area, axes: [&'a Axis; 2], margin: f64) -> Self {
        let mut area = Area { left: cell.left + margin, top: cell.top + 4.0, right: cell.right - 10.0, ..cell };
        let across = axes[0].ticks_across(area.width());
        let below = Label::new(axes[0], &across, area.width());
        area.bottom -= 28.0 + below.height();
        let (up, mut beside) = Self::upright(axes[1], cell.height());
        beside.length = area.height();

        for (position, label) in &across.marks {
            let x = area.left + position * area.width();
            tick(canvas, label, [[x, area.top], [x, area.bottom]], [0.0, 1.0]);
            canvas.text(label, [x, area.bottom + 16.0], Type::TICK);
        }
        for (position, label) in &up.marks {
            let y = area.bottom - position * area.height();
            tick(canvas, label, [[area.right, y], [area.left, y]], [-1.0, 0.0]);
            canvas.text(label, [area.left - 8.0, y], Type::TICK.ending());
        }
        canvas.line(area.outline(), INK, 1.0);
        below.draw(canvas, false, |along, down| [area.left + along, area.bottom + 28.0 + down]);
        beside.draw(canvas, true, |along, down| [cell.left + down, area.bottom - along]);
        Self { area, axes }
    }

    pub fn spot(&self, [x, y]: [f64; 2]) -> Spot {
        let Self { area, axes } = self;
        [area.left + axes[0].position(x) * area.width(), area.bottom - axes[1].position(y) * area.height()]
    }
}

/// A grid line where there is a label, and its short continuation outside the frame.
fn tick(canvas: &Canvas, label: &str, line: [Spot; 2], outward: [f64; 2]) {
    let length = if label.is_empty() { 2.5 } else { 5.0 };
    if !label.is_empty() {
        canvas.line(line, GRID, 1.0);
    }
    let [x, y] = line[1];
    canvas.line([[x, y], [x + length * outward[0], y + length * outward[1]]], INK, 1.0);
}
