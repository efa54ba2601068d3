//! Each strategy's points over the reference front: all in one view, and side by side.

use super::PlotOptions;
use super::canvas::{Area, Canvas, Type};
use super::figure::{Figure, Key, Sheet, caption};
use super::front::{self, PAIRS, draw_layers};
use super::marker::{GREY, Marker};
use super::panel::Panel;
use super::scene::{Layer, Scene, Source};
use super::{parallel, text};
use crate::Result;
use crate::pareto::{Comparison, Score};
use crate::scenario::Scenario;
use crate::words::counted;

impl Comparison {
    /// What to call an entry: its strategy, with its backend if they differ in that.
    pub(crate) fn label(&self, score: &Score) -> String {
        let strategy = score.strategy.name();
        let one_backend = self.entries.iter().all(|(other, _)| other.backend == score.backend);
        let one_each = self.entries.iter().filter(|(other, _)| other.strategy == score.strategy).count() == 1;
        if one_backend || one_each { strategy.into() } else { format!("{strategy}, {}", score.backend.name()) }
    }
}

/// The first of the `sources` is the reference.
pub(super) fn figures(scenario: &Scenario, sources: &[Source], options: &PlotOptions) -> Result<Vec<Figure>> {
    let reference = sources[0].run;
    let sheet = Sheet::new(scenario, format!("Reference: {}", caption(reference).to_lowercase()), options);
    let columns = options.columns(reference)?;
    let mut scene = Scene::new(sources, &columns)?;
    scene.layers[0].marker = Marker::dot(GREY, if scene.layers[0].marks.len() > 12 { 1.8 } else { 3.0 });
    for (place, layer) in scene.layers[1..].iter_mut().enumerate() {
        layer.marker = Marker::numbered(place, layer.marks.len().max(13));
    }
    let apart = !scene.is_empty() && scene.axes.len() > 1 && scene.layers.len() > 1;
    let apart = apart.then(|| side_by_side(&sheet, sources, &scene)).flatten();
    Ok(apart.into_iter().chain([front::draw(&sheet, sources, &columns, scene)]).collect())
}

/// There is none if the user's size is too small for its panels.
fn side_by_side(sheet: &Sheet, sources: &[Source], scene: &Scene) -> Option<Figure> {
    let count = sources.len() - 1;
    let (across, cell) = match scene.axes.len() {
        2 if count == 1 => (1, [640.0, 400.0]),
        2 => (if count == 2 || count == 4 { 2 } else { 3 }, [350.0, 320.0]),
        3 => (1, [1000.0, 290.0]),
        axes => (1, [parallel::width(axes), 300.0]),
    };
    let down = count.div_ceil(across);
    let mut key = Key::new(&scene.layers, sources[0].run);
    key.entries.drain(1..=count);
    let size = [cell[0] * across as f64, 90.0 + cell[1] * down as f64];
    let paint = |canvas: &Canvas, area: Area| {
        for (place, (source, layer)) in sources[1..].iter().zip(&scene.layers[1..]).enumerate() {
            let cell = area.cell(across, down, place);
            let left = cell.left
                + if scene.axes.len() > 3 { 0.0 } else { Panel::margin(&scene.axes[1], cell.height() - 40.0) };
            let figures = counted(source.run.front.len(), "efficient point");
            for (words, style, down) in [(&layer.label, Type::LABEL, 12.0), (&figures, Type::NOTE, 31.0)] {
                canvas.text(
                    &text::shorten(words, style.size, cell.right - left),
                    [left, cell.top + down],
                    style.starting(),
                );
            }
            draw_entry(canvas, Area { top: cell.top + 40.0, ..cell }, scene, &[&scene.layers[0], layer]);
        }
    };
    (!sheet.is_cramped(size)).then(|| sheet.figure("compare", size, &key, paint))
}

fn draw_entry(canvas: &Canvas, cell: Area, scene: &Scene, layers: &[&Layer]) {
    let pairs = match scene.axes.len() {
        2 => &PAIRS[..1],
        3 => &PAIRS[..],
        _ => return parallel::draw(canvas, cell, &scene.axes, layers),
    };
    for (place, &pair) in pairs.iter().enumerate() {
        let panel = Panel::draw(canvas, cell.cell(pairs.len(), 1, place), pair.map(|axis| &scene.axes[axis]));
        draw_layers(canvas, &panel, layers, pair);
    }
}
