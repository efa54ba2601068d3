//! What surrounds the panels of a figure: its size, heading, legend and colour bar.

use crate::report::number::percent;
use plotters::style::RGBColor;

use super::axis::{Axis, Quantity};
use super::canvas::{Area, Canvas, INK, MUTED, Spot, Type};
use super::marker::{Marker, Standing, VERMILION, shade};
use super::scene::{Layer, Shading};
use super::text;
use super::{PlotOptions, View};
use crate::pareto::{Kind, Run};
use crate::scenario::Scenario;
use crate::search::Status;

/// The size of a figure with one panel. Its type is legible at the width of a journal's column.
pub(super) const ONE_PANEL: [f64; 2] = [640.0, 480.0];

/// Type shrinks no further than this, at which the smallest is 7 pt in a PDF,
const LEAST_ZOOM: f64 = 0.75;
/// unless that would leave less room than this, in which not even one panel is legible.
const LEAST_ROOM: [f64; 2] = [400.0, 300.0];

/// A finished drawing.
pub(in crate::report) struct Figure {
    /// The name of its files, less the extension.
    pub stem: &'static str,
    pub svg: String,
    /// The pixels of its PNG for each of its own.
    pub density: f32,
}

pub(super) enum Symbol {
    Point(Marker, Standing),
    Line(RGBColor),
    Patch(RGBColor),
}

/// What the colours and shapes of a figure mean.
#[derive(Default)]
pub(super) struct Key {
    pub entries: Vec<(Symbol, String)>,
    /// What the colour bar shows.
    pub bar: Option<Axis>,
}

impl Key {
    pub fn new(layers: &[Layer], run: &Run) -> Self {
        let mut key = Self::default();
        for layer in layers.iter().filter(|layer| !layer.label.is_empty()) {
            let marker = Marker { radius: layer.marker.radius.clamp(3.0, 5.0), ..layer.marker };
            let label =
                if layer.marks.is_empty() { format!("{} (no points)", layer.label) } else { layer.label.clone() };
            key.entries.push((Symbol::Point(marker, Standing::Proven), label));
        }
        let colour = match layers {
            [Layer { shading: Shading::None, marker, .. }] => marker.colour,
            [_] => VERMILION,
            _ => MUTED,
        };
        for (standing, label) in [(Standing::Unproven, "not proven"), (Standing::Dominated, "dominated")] {
            if layers.iter().any(|layer| layer.has(standing)) {
                key.entries.push((Symbol::Point(Marker::dot(colour, 4.2), standing), label.into()));
            }
        }
        key.bar = layers.iter().filter(|layer| layer.has(Standing::Proven)).find_map(|layer| match &layer.shading {
            Shading::None => None,
            Shading::Weight => {
                Some(Axis { quantity: Quantity::weight_on(&run.objectives[0].name), low: 0.0, high: 1.0 })
            }
            Shading::Value(_, axis) => Some(axis.clone()),
        });
        key
    }

    /// Draws the key at the edges of `area`, and leaves in it the room that remains.
    fn draw(&self, canvas: &Canvas, area: &mut Area) {
        const ROW: f64 = 20.0;
        let mut x = area.left;
        for (place, (symbol, label)) in self.entries.iter().enumerate() {
            let label = text::shorten(label, Type::TICK.size, area.width() - 30.0);
            let width = 24.0 + Type::TICK.width(&label);
            if x + width > area.right && x > area.left {
                (x, area.top) = (area.left, area.top + ROW);
            }
            if area.height() < 170.0 && place > 0 {
                let more = format!("and {} more", self.entries.len() - place);
                canvas.text(&more, [x, area.top + 9.0], Type::NOTE.starting());
                break;
            }
            symbol.draw(canvas, [x + 9.0, area.top + 9.0]);
            canvas.text(&label, [x + 24.0, area.top + 9.0], Type::TICK.starting());
            x += width + 16.0;
        }
        if !self.entries.is_empty() {
            area.top += ROW + 4.0;
        }
        if let Some(axis) = &self.bar {
            colour_bar(canvas, area, axis);
        }
    }
}

impl Symbol {
    fn draw(&self, canvas: &Canvas, [x, y]: Spot) {
        match *self {
            Self::Point(marker, standing) => marker.draw(canvas, [x, y], standing),
            Self::Line(colour) => canvas.line([[x - 9.0, y], [x + 9.0, y]], colour, 1.6),
            Self::Patch(colour) => canvas.fill(Area::around([x, y], 18.0, 11.0).outline(), colour),
        }
    }
}

/// Takes its room from the right of `area`.
fn colour_bar(canvas: &Canvas, area: &mut Area, axis: &Axis) {
    const STEPS: u32 = 48;
    let ticks = axis.at_most(6.0);
    area.right -= 50.0 + ticks.widest();
    let (left, top) = (area.right + 4.0, area.top + 4.0);
    let bar = Area { left, top, right: left + 12.0, bottom: (area.bottom - 47.0).min(top + 400.0) };
    let height_of = |share: f64| bar.bottom - share * bar.height();
    for step in 0..STEPS {
        let share = f64::from(step) / f64::from(STEPS);
        // Each strip runs on under the next, so that no seam shows between them.
        let strip = Area { bottom: height_of(share), top: height_of((share + 2.0 / f64::from(STEPS)).min(1.0)), ..bar };
        canvas.fill(strip.outline(), shade(share + 0.5 / f64::from(STEPS)));
    }
    canvas.line(bar.outline(), INK, 0.8);
    for (share, label) in ticks.labelled() {
        canvas.line([[bar.right, height_of(*share)], [bar.right + 4.0, height_of(*share)]], INK, 1.0);
        canvas.text(label, [bar.right + 7.0, height_of(*share)], Type::TICK.starting());
    }
    let name = text::shorten(&axis.quantity.name, Type::LABEL.size, bar.height() - Type::LABEL.width(&ticks.suffix));
    let spot = [bar.right + 24.0 + ticks.widest(), bar.centre()[1]];
    canvas.text(&(name + &ticks.suffix), spot, Type::LABEL.turned(true));
}

/// The heading and size that the figures of a run share.
pub(super) struct Sheet {
    title: String,
    caption: String,
    size: Option<(u32, u32)>,
    pub view: Option<View>,
}

impl Sheet {
    pub fn new(scenario: &Scenario, caption: String, options: &PlotOptions) -> Self {
        // A title of the user's own stands alone, and an empty one leaves no heading at all.
        let (title, caption) = match &options.title {
            Some(title) => (title.clone(), String::new()),
            None => {
                let changes = crate::report::caveats::changes(scenario, options.varied.as_deref());
                let parts = [caption].into_iter().chain(changes).filter(|part| !part.is_empty());
                (scenario.name().to_owned(), parts.collect::<Vec<_>>().join(". "))
            }
        };
        Self { title, caption, size: options.size, view: options.view }
    }

    /// The pixels of a figure whose size is `natural` unless the user chose one, and its room at the usual size of type.
    fn sizes(&self, natural: [f64; 2]) -> ((u32, u32), [f64; 2]) {
        let shown = self.size.unwrap_or((natural[0] as u32, natural[1] as u32));
        let fit = |size: [f64; 2]| (f64::from(shown.0) / size[0]).min(f64::from(shown.1) / size[1]);
        // A larger figure has larger type. A smaller one keeps its type for as long as the panels have room.
        let zoom = match fit(natural) {
            larger @ 1.0.. => larger,
            smaller => (smaller / LEAST_ZOOM).clamp(LEAST_ZOOM.min(fit(LEAST_ROOM)), 1.0),
        };
        (shown, [f64::from(shown.0) / zoom, f64::from(shown.1) / zoom])
    }

    /// Whether the user's size leaves a figure much less room than its panels were laid out for.
    pub fn is_cramped(&self, natural: [f64; 2]) -> bool {
        self.sizes(natural).1.iter().zip(natural).any(|(room, natural)| *room < 0.65 * natural)
    }

    /// A figure whose size is `natural` unless the user chose one. `paint` fills the room under the key.
    pub fn figure(
        &self,
        stem: &'static str,
        natural: [f64; 2],
        key: &Key,
        paint: impl FnOnce(&Canvas, Area),
    ) -> Figure {
        let (shown, size) = self.sizes(natural);
        let svg = Canvas::document(size, shown, |canvas| {
            let mut area = Area { left: 10.0, top: 10.0, right: size[0] - 8.0, bottom: size[1] - 8.0 };
            for (words, style) in [(&self.title, Type::TITLE), (&self.caption, Type::NOTE)] {
                if !words.is_empty() {
                    let words = text::shorten(words, style.size, area.width());
                    canvas.text(&words, [area.left, area.top + style.size / 2.0], style.starting());
                    area.top += style.size + 8.0;
                }
            }
            key.draw(canvas, &mut area);
            paint(canvas, area);
        });
        let density = if self.size.is_some() { 1.0 } else { (4000.0 / natural[0].max(natural[1])).min(2.0) };
        Figure { stem, svg, density: density as f32 }
    }
}

/// What was solved and how much of it is proven, in one line.
pub(super) fn caption(run: &Run) -> String {
    let open = run.rows.iter().filter(|row| !row.status.is_proven()).count();
    let proof = match (run.kind, run.resolution) {
        _ if run.status == Status::Infeasible => "proven infeasible".into(),
        (Kind::Front, Some(resolution)) => format!("proven to {} of each objective's range", percent(resolution)),
        (Kind::Front, None) => "not proven".into(),
        _ if open > 0 => format!("{open} not proven"),
        _ if run.complete && run.rows.len() > 1 => "all proven".into(),
        _ if run.complete => "proven".into(),
        _ => "incomplete".into(),
    };
    let work = match (run.kind, run.rows.len()) {
        (Kind::Front, _) => "Whole front".into(),
        (_, 1) => "One solve".into(),
        (_, rows) => format!("{rows} {} solves", run.options.strategy.name()),
    };
    let stop = if run.status.is_proven() { String::new() } else { format!(" ({})", run.status.name()) };
    format!("{work}, {proof}{stop}")
}
