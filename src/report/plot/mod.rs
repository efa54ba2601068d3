//! Figures of runs and comparisons. Each is drawn once as SVG, and converted from that to PNG or PDF.

mod axis;
mod band;
mod canvas;
mod comparison;
mod cube;
mod decision;
mod export;
mod figure;
mod front;
mod marker;
mod options;
mod outlines;
mod panel;
mod parallel;
mod redraw;
mod region;
#[cfg(test)]
pub(super) mod samples;
mod scatter;
mod scene;
#[cfg(test)]
mod tests;
mod text;
mod weights;

pub use export::Format;
pub(super) use figure::Figure;
pub use options::{PlotOptions, View};
pub(crate) use redraw::redraw;

use crate::pareto::{Comparison, Run};
use crate::scenario::Scenario;
use crate::{Result, Study};
use scene::Source;

/// The names and contents of a run's plots: the front as SVG and PNG, and the others that apply as SVG.
pub(crate) fn run_files(scenario: &Scenario, run: &Run) -> Result<Vec<(String, Vec<u8>)>> {
    let figures = run_figures(scenario, run, &PlotOptions::default())?;
    // One PNG takes longer than many a sweep, so only the front gets one unasked.
    Ok([export::files(&figures[..1], &[])?, export::files(&figures[1..], &[Format::Svg])?].concat())
}

/// The names and contents of a comparison's plots.
pub(crate) fn comparison_files(scenario: &Scenario, comparison: &Comparison) -> Result<Vec<(String, Vec<u8>)>> {
    export::files(&comparison_figures(scenario, comparison)?, &[])
}

pub(crate) fn study_files(study: &Study) -> Result<Vec<(String, Vec<u8>)>> {
    export::files(&[study_figure(study)?], &[])
}

pub(super) fn study_figure(study: &Study) -> Result<Figure> {
    let sources: Vec<_> =
        study.cases.iter().map(|case| Source::new(&study.label(case), &case.scenario, &case.run)).collect();
    let (first, options) =
        (&study.cases[0], PlotOptions { varied: Some(study.parameter.clone()), ..PlotOptions::default() });
    front::figure(
        &figure::Sheet::new(&first.scenario, String::new(), &options),
        &sources,
        &options.columns(&first.run)?,
    )
}

pub(super) fn run_figures(scenario: &Scenario, run: &Run, options: &PlotOptions) -> Result<Vec<Figure>> {
    let source = Source::new("", scenario, run);
    let sheet = figure::Sheet::new(scenario, figure::caption(run), options);
    let columns = options.columns(run)?;
    let mut figures = vec![front::figure(&sheet, std::slice::from_ref(&source), &columns)?];
    if options.axes.is_empty() {
        figures.extend(weights::figure(&sheet, run, &columns));
        figures.extend(decision::figure(&sheet, &source)?);
    }
    Ok(figures)
}

pub(super) fn comparison_figures(scenario: &Scenario, comparison: &Comparison) -> Result<Vec<Figure>> {
    let entries = comparison.entries.iter().map(|(score, run)| Source::new(&comparison.label(score), scenario, run));
    let reference = Source::new("reference front", scenario, &comparison.reference);
    comparison::figures(scenario, &[reference].into_iter().chain(entries).collect::<Vec<_>>(), &PlotOptions::default())
}
