//! What the user may choose about a plot.

use super::Format;
use super::scene::Column;
use crate::pareto::Run;
use crate::scenario::subscripts::respelled;
use crate::{Error, Result};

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

pub(super) fn find(run: &Run, name: &str) -> Result<Column> {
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
