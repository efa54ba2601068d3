//! Drawing finished runs again, as the user asks.

use std::borrow::Cow;

use super::figure::Sheet;
use super::scene::{Column, Source};
use super::{Format, comparison, export, front, run_figures};
use crate::pareto::{Kind, Run};
use crate::scenario::Scenario;
use crate::scenario::subscripts::respelled;
use crate::{Error, Result};

/// The least and the most pixels on a side.
const SIDES: std::ops::RangeInclusive<u32> = 100..=8000;

/// How three axes are shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum View {
    /// The 3-D view alone.
    Cube,
    /// The three pairs alone.
    Pairs,
    /// Both, in four panels.
    Both,
}

impl View {
    pub(crate) const ALL: [Self; 3] = [Self::Cube, Self::Pairs, Self::Both];

    /// The name used on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Cube => "3d",
            Self::Pairs => "pairs",
            Self::Both => "both",
        }
    }
}

/// What the user may choose about a plot. The default is what a run draws by itself.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct PlotOptions {
    /// The objectives, variables or definitions to show, by name, or objectives by number. Empty for all objectives.
    pub axes: Vec<String>,
    /// The logarithmic axes: names, `x`, `y`, `z` or `all`.
    pub log: Vec<String>,
    /// Empty for SVG and PNG.
    pub formats: Vec<Format>,
    /// Width and height in pixels.
    pub size: Option<(u32, u32)>,
    /// Replaces the heading. An empty one removes it.
    pub title: Option<String>,
    /// For three axes. By default both views, or the 3-D view alone in a figure that is too small for four panels.
    pub view: Option<View>,
    /// The parameter in which the runs of a study differ, which their labels show.
    pub(crate) varied: Option<String>,
}

/// The first few of these columns' names.
fn listing(run: &Run, columns: impl Iterator<Item = Column>) -> String {
    let names: Vec<_> = columns.take(13).map(|column| column.name(run)).collect();
    if names.len() > 12 { names[..12].join(", ") + ", ..." } else { names.join(", ") }
}

fn find(run: &Run, name: &str) -> Result<Column> {
    let numbered = || name.parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < run.objectives.len());
    let spelled = |name: &str| Column::all(run).find(|column| column.name(run) == name);
    let named = spelled(name).or_else(|| spelled(&respelled(name)));
    named.or_else(|| numbered().map(Column::Objective)).ok_or_else(|| {
        let known = listing(run, Column::all(run));
        Error::input(format!("`axes`: `{name}` is no objective, variable or definition; the run has {known}"))
            .naming(&["axes"])
    })
}

impl PlotOptions {
    /// The columns to show, each with whether its axis is logarithmic.
    pub(super) fn columns(&self, run: &Run) -> Result<Vec<(Column, bool)>> {
        let mut columns = Vec::new();
        for name in &self.axes {
            let column = find(run, name.trim())?;
            if columns.contains(&column) {
                return Err(Error::input(format!("`axes`: `{}` is given twice", column.name(run))).naming(&["axes"]));
            }
            columns.push(column);
        }
        if columns.is_empty() {
            columns.extend((0..run.objectives.len()).map(Column::Objective));
        }
        if self.view.is_some() && columns.len() != 3 {
            return Err(Error::input(format!("a view is chosen for three axes, but this plot has {}", columns.len())));
        }
        let mut log = vec![false; columns.len()];
        for word in self.log.iter().map(|word| word.trim()) {
            let named = columns.iter().position(|column| [word, &respelled(word)].contains(&column.name(run)));
            let lettered = |letter| "xyz".find(letter).filter(|&place| place < columns.len());
            let places = match (named, word) {
                (Some(place), _) => Some(vec![place]),
                (None, "all" | "both") => Some((0..columns.len()).collect()),
                (None, letters) => letters.chars().map(lettered).collect(),
            };
            let places: Vec<usize> = places.ok_or_else(|| {
                let known = listing(run, columns.iter().copied());
                Error::input(format!("`log`: `{word}` is not an axis of this plot; use `all` or any of {known}"))
                    .naming(&["log"])
            })?;
            places.into_iter().for_each(|place| log[place] = true);
        }
        Ok(columns.into_iter().zip(log).collect())
    }
}

/// The run with the definitions among the axes as further variables. One that is undefined at a point is NaN there.
fn with_definitions<'a>(scenario: &Scenario, run: &'a Run, options: &PlotOptions) -> Cow<'a, Run> {
    let mut extended = Cow::Borrowed(run);
    let others = options.axes.iter().filter(|name| find(run, name.trim()).is_err());
    for definitions in others.filter_map(|name| scenario.columns(std::slice::from_ref(name)).ok()) {
        let Run { variables, rows, front, .. } = extended.to_mut();
        variables.extend_from_slice(definitions.names());
        for point in rows.iter_mut().filter_map(|row| row.point.as_mut()).chain(front) {
            let values = definitions.evaluate(&point.variables);
            point.variables.extend(values.into_iter().map(|value| value.unwrap_or(f64::NAN)));
        }
    }
    extended
}

/// The names and contents of one run's plots, or of one plot that overlays several labelled runs.
/// A whole front followed by several sweeps is drawn as a comparison.
pub(crate) fn redraw(runs: &[(String, Scenario, Run)], options: &PlotOptions) -> Result<Vec<(String, Vec<u8>)>> {
    if let Some((width, height)) = options.size.filter(|size| !SIDES.contains(&size.0) || !SIDES.contains(&size.1)) {
        let (least, most) = SIDES.into_inner();
        return Err(Error::input(format!(
            "`size`: {width}x{height} is outside the limit of {least} to {most} pixels a side"
        ))
        .naming(&["size"]));
    }
    let runs: Vec<_> =
        runs.iter().map(|(label, scenario, run)| (label, scenario, with_definitions(scenario, run, options))).collect();
    let figures = match &runs[..] {
        [] => return Err(Error::input("there is no run to plot")),
        [(_, scenario, run)] if options.varied.is_none() => run_figures(scenario, run, options)?,
        [(_, scenario, first), rest @ ..] => {
            let sources: Vec<_> = runs.iter().map(|(label, scenario, run)| Source::new(label, scenario, run)).collect();
            if first.kind == Kind::Front && rest.len() > 1 && rest.iter().all(|(.., run)| run.kind == Kind::Sweep) {
                comparison::figures(scenario, &sources, options)?
            } else {
                // A caption could name only the first run's overrides.
                let changes = |scenario| crate::report::caveats::changes(scenario, options.varied.as_deref());
                let differ = rest.iter().any(|other| changes(other.1) != changes(scenario));
                let title = options.title.clone().or(differ.then(|| scenario.name().to_owned()));
                let sheet = Sheet::new(scenario, String::new(), &PlotOptions { title, ..options.clone() });
                vec![front::figure(&sheet, &sources, &options.columns(first)?)?]
            }
        }
    };
    export::files(&figures, &options.formats)
}
