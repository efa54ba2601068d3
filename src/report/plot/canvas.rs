//! Lines, shapes and text at fractional pixel positions, drawn by plotters into an SVG document.

use plotters::coord::Shift;
use plotters::element::{Drawable, PointCollection};
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::text::{self, FAMILY};

/// Plotters takes whole coordinates, so the document has this many to a pixel.
const UNITS: f64 = 10.0;

/// Plotters divides a font's size by this before writing it.
const FONT_FACTOR: f64 = 1.24;

pub(super) const INK: RGBColor = RGBColor(0x22, 0x22, 0x22);
pub(super) const MUTED: RGBColor = RGBColor(0x5f, 0x66, 0x6d);
pub(super) const GRID: RGBColor = RGBColor(0xe6, 0xe8, 0xeb);

/// Pixels to the right, and pixels down.
pub(super) type Spot = [f64; 2];

#[derive(Clone, Copy, Debug)]
pub(super) struct Area {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl Area {
    pub fn around([x, y]: Spot, width: f64, height: f64) -> Self {
        Self { left: x - width / 2.0, top: y - height / 2.0, right: x + width / 2.0, bottom: y + height / 2.0 }
    }

    pub fn width(self) -> f64 {
        self.right - self.left
    }

    pub fn height(self) -> f64 {
        self.bottom - self.top
    }

    pub fn centre(self) -> Spot {
        [self.left.midpoint(self.right), self.top.midpoint(self.bottom)]
    }

    /// The corners in order, with the first one again at the end.
    pub fn outline(self) -> [Spot; 5] {
        let Self { left, top, right, bottom } = self;
        [[left, top], [right, top], [right, bottom], [left, bottom], [left, top]]
    }

    pub fn contains(self, other: Self) -> bool {
        self.left <= other.left && other.right <= self.right && self.top <= other.top && other.bottom <= self.bottom
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.left < other.right && other.left < self.right && self.top < other.bottom && other.top < self.bottom
    }

    /// The cell at `place`, counted row by row, of an even grid.
    pub fn cell(self, columns: usize, rows: usize, place: usize) -> Self {
        const GAP: f64 = 12.0;
        let (across, down) = ((self.width() + GAP) / columns as f64, (self.height() + GAP) / rows as f64);
        let (left, top) = (self.left + across * (place % columns) as f64, self.top + down * (place / columns) as f64);
        Self { left, top, right: left + across - GAP, bottom: top + down - GAP }
    }
}

/// How text is set. It is always centred vertically on its spot.
#[derive(Clone, Copy)]
pub(super) struct Type {
    pub size: f64,
    colour: RGBColor,
    anchor: HPos,
    upright: bool,
}

impl Type {
    pub const TITLE: Self = Self::new(17.0, INK);
    pub const LABEL: Self = Self::new(15.0, INK);
    pub const TICK: Self = Self::new(13.5, INK);
    pub const NOTE: Self = Self::new(12.5, MUTED);

    const fn new(size: f64, colour: RGBColor) -> Self {
        Self { size, colour, anchor: HPos::Center, upright: false }
    }

    pub fn starting(self) -> Self {
        Self { anchor: HPos::Left, ..self }
    }

    pub fn ending(self) -> Self {
        Self { anchor: HPos::Right, ..self }
    }

    /// Reading from bottom to top, if `upright`.
    pub fn turned(self, upright: bool) -> Self {
        Self { upright, ..self }
    }

    pub fn width(self, words: &str) -> f64 {
        text::width(words, self.size)
    }
}

pub(super) struct Canvas<'a>(DrawingArea<SVGBackend<'a>, Shift>);

fn units(pixels: f64) -> i32 {
    (pixels * UNITS).round() as i32
}

fn coordinates(spots: impl IntoIterator<Item = Spot>) -> Vec<(i32, i32)> {
    let mut coordinates: Vec<_> = spots.into_iter().map(|[x, y]| (units(x), units(y))).collect();
    coordinates.dedup();
    coordinates
}

impl Canvas<'_> {
    /// An SVG document of `shown` pixels, on which `paint` draws at a size of `size`.
    pub fn document(size: [f64; 2], shown: (u32, u32), paint: impl FnOnce(&Canvas)) -> String {
        let (width, height) = (units(size[0]) as u32, units(size[1]) as u32);
        let mut svg = String::new();
        paint(&Canvas(SVGBackend::with_string(&mut svg, (width, height)).into_drawing_area()));
        let body = svg.split_once('\n').map_or("", |(_, body)| body);
        // Defaults are left out to save space. A user's text cannot match, as its quotes are escaped.
        let body = body.replace(r#" opacity="1""#, "").replace(r#" stroke="none" stroke-width="1""#, "");
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{}\" height=\"{}\" viewBox=\"0 0 {width} {height}\" \
             stroke-linejoin=\"round\">\n<rect width=\"100%\" height=\"100%\" fill=\"#FFFFFF\"/>\n{body}",
            shown.0, shown.1
        )
    }

    fn draw<E>(&self, element: &E)
    where
        for<'e> &'e E: PointCollection<'e, (i32, i32)>,
        E: for<'b> Drawable<SVGBackend<'b>>,
    {
        self.0.draw(element).expect("writing to a string cannot fail");
    }

    pub fn line(&self, spots: impl IntoIterator<Item = Spot>, colour: impl Color, width: f64) {
        self.draw(&PathElement::new(coordinates(spots), colour.stroke_width(units(width) as u32)));
    }

    pub fn fill(&self, spots: impl IntoIterator<Item = Spot>, colour: impl Color) {
        self.draw(&Polygon::new(coordinates(spots), colour.filled()));
    }

    pub fn disc(&self, [x, y]: Spot, radius: f64, colour: RGBColor) {
        self.draw(&Circle::new((units(x), units(y)), units(radius), colour.filled()));
    }

    pub fn text(&self, words: &str, [x, y]: Spot, style: Type) {
        if words.is_empty() {
            return;
        }
        let turn = if style.upright { FontTransform::Rotate270 } else { FontTransform::None };
        let font = (FAMILY, style.size * UNITS * FONT_FACTOR).into_font().transform(turn);
        let font = font.color(&style.colour).pos(Pos::new(style.anchor, VPos::Center));
        self.draw(&Text::new(text::printable(words), (units(x), units(y)), font));
    }
}
