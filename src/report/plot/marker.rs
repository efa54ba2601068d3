//! Colours and markers, chosen to stay distinct for colour-blind readers and in grey.

use std::f64::consts::TAU;

use plotters::style::colors::colormaps::ViridisRGB;
use plotters::style::{RGBColor, WHITE};

use super::canvas::{Canvas, Spot};
use crate::pareto::Row;

pub(super) const BLUE: RGBColor = RGBColor(0x00, 0x72, 0xb2);
pub(super) const VERMILION: RGBColor = RGBColor(0xd5, 0x5e, 0x00);
pub(super) const GREY: RGBColor = RGBColor(0xa3, 0xa9, 0xb0);

/// Okabe and Ito's palette, without its yellow, which is faint on white.
const PALETTE: [RGBColor; 7] = [
    BLUE,
    VERMILION,
    RGBColor(0x00, 0x9e, 0x73),
    RGBColor(0xcc, 0x79, 0xa7),
    RGBColor(0xe6, 0x9f, 0x00),
    RGBColor(0x56, 0xb4, 0xe9),
    RGBColor(0x00, 0x00, 0x00),
];

/// What is known about a point, in the order of drawing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Standing {
    Dominated,
    Proven,
    Unproven,
}

impl Standing {
    pub fn of(row: &Row) -> Self {
        match (row.status.is_proven(), row.pareto) {
            (false, _) => Self::Unproven,
            (true, false) => Self::Dominated,
            (true, true) => Self::Proven,
        }
    }
}

/// The colour for a share from 0 to 1: viridis, short of its faint end.
pub(super) fn shade(share: f64) -> RGBColor {
    ViridisRGB::get_color(0.93 * share.clamp(0.0, 1.0))
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Shape {
    Circle,
    /// A regular polygon with a corner at this share of a turn from the top.
    Polygon {
        corners: u8,
        turn: f64,
    },
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Marker {
    pub colour: RGBColor,
    pub shape: Shape,
    pub radius: f64,
}

impl Marker {
    pub const fn dot(colour: RGBColor, radius: f64) -> Self {
        Self { colour, shape: Shape::Circle, radius }
    }

    /// The marker of the run at `place`, smaller the more points it has.
    pub fn numbered(place: usize, points: usize) -> Self {
        let shape = match [(0, 0.0), (4, 0.0), (3, 0.0), (4, 0.125), (3, 0.5), (5, 0.0)][place % 6] {
            (0, _) => Shape::Circle,
            (corners, turn) => Shape::Polygon { corners, turn },
        };
        let radius = match points {
            ..=12 => 6.0,
            13..=70 => 4.2,
            71..=300 => 3.0,
            _ => 2.2,
        };
        Self { colour: PALETTE[place % PALETTE.len()], shape, radius }
    }

    fn fill(self, canvas: &Canvas, [x, y]: Spot, radius: f64, colour: RGBColor) {
        let Shape::Polygon { corners, turn } = self.shape else {
            return canvas.disc([x, y], radius, colour);
        };
        let corners = f64::from(corners);
        // As large in area as the circle.
        let reach = radius * (TAU / corners / (TAU / corners).sin()).sqrt();
        let angles = (0..corners as u8).map(|corner| TAU * (turn + f64::from(corner) / corners));
        canvas.fill(angles.map(|angle| [x + reach * angle.sin(), y - reach * angle.cos()]), colour);
    }

    /// A proven point is solid, an unproven one hollow, and a dominated one small and grey.
    pub fn draw(self, canvas: &Canvas, spot: Spot, standing: Standing) {
        match standing {
            Standing::Dominated => self.fill(canvas, spot, 0.7 * self.radius, GREY),
            Standing::Unproven => {
                self.fill(canvas, spot, self.radius + 0.6, self.colour);
                self.fill(canvas, spot, 0.75 * self.radius - 0.2, WHITE);
            }
            Standing::Proven => {
                if self.radius > 4.0 {
                    self.fill(canvas, spot, self.radius + 0.7, WHITE);
                }
                self.fill(canvas, spot, self.radius, self.colour);
            }
        }
    }
}
