//! What the Python package needs besides the public API: results as tables and sentences. None of it is a promise.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::api::{Shards, runs_of};
use crate::pareto::Kind;
pub use crate::report::Contents;
use crate::report::caveats;
use crate::report::table::{Cell, Table};
use crate::scenario::subscripts;
use crate::{Comparison, Export, Job, Options, PlotOptions, Result, Run, Scenario};

/// The cells of one column. A number that is missing is NaN.
pub enum Column {
    /// Numbers.
    Numbers(Vec<f64>),
    /// Counts.
    Counts(Vec<u64>),
    /// Words, or members of a set.
    Texts(Vec<Option<String>>),
}

/// The columns of a CSV file, under their headings.
pub type Columns = Vec<(String, Column)>;

fn columns(table: &Table) -> Columns {
    let rows: Vec<Vec<Cell>> = (0..table.length).map(|place| table.row(place)).collect();
    let column = |place: usize| {
        let cells = || rows.iter().map(|row| row[place]);
        let text = |cell| match cell {
            Cell::Word(text) | Cell::Member(text) => Some(text.to_owned()),
            Cell::Empty | Cell::Number(_) | Cell::Count(_) => None,
        };
        match cells().map(|cell| if let Cell::Count(count) = cell { Some(count) } else { None }).collect() {
            Some(counts) if !rows.is_empty() => Column::Counts(counts),
            _ if cells().any(|cell| cell.is_text()) => Column::Texts(cells().map(text).collect()),
            _ => Column::Numbers(cells().map(|cell| cell.number().unwrap_or(f64::NAN)).collect()),
        }
    };
    table.headings.iter().enumerate().map(|(place, heading)| (heading.name.clone(), column(place))).collect()
}

impl Contents {
    /// A comparison that has not been saved yet.
    pub fn compared(scenario: Scenario, comparison: Comparison) -> Self {
        let names = comparison.entries.iter().map(|(score, _)| comparison.label(score)).collect();
        Self::Comparison(scenario, comparison, names)
    }

    /// Each run with its label: a comparison's reference first, and a study's by their values.
    pub fn runs(&self) -> Vec<(String, Scenario, Run)> {
        match self {
            Self::Run(..) | Self::Comparison(..) => runs_of(self, "", true),
            Self::Study(study) => {
                study.cases.iter().map(|case| (case.value.clone(), case.scenario.clone(), case.run.clone())).collect()
            }
        }
    }

    /// A run's rows, front and ranges of weights; a comparison's scores; or a study's fronts.
    pub fn tables(&self, definitions: &[String]) -> Result<Vec<Columns>> {
        Ok(match self {
            Self::Run(scenario, run) => {
                let definitions = scenario.columns(definitions)?;
                [Table::of_rows, Table::of_front, Table::of_ranges]
                    .map(|table| columns(&table(run, &definitions)))
                    .into()
            }
            Self::Comparison(_, comparison, _) => vec![columns(&Table::of_scores(comparison))],
            Self::Study(study) => vec![columns(&Table::of_study(study, &study.definitions(definitions)?))],
        })
    }

    /// The names and contents of the plots.
    pub fn plot(&self, options: &PlotOptions) -> Result<Vec<(String, Vec<u8>)>> {
        match self {
            Self::Run(..) | Self::Comparison(..) => crate::plot(&self.runs(), options),
            Self::Study(study) => crate::plot(
                &study.labelled(),
                &PlotOptions { varied: Some(study.parameter.clone()), ..options.clone() },
            ),
        }
    }

    /// Writes the folder, and gives what the user should hear of its files.
    pub fn save(&self, folder: &Path, export: &Export) -> Result<Vec<String>> {
        match self {
            Self::Run(scenario, run) => crate::api::save_run(scenario, run, folder, export),
            Self::Comparison(scenario, comparison, _) => crate::save_comparison(scenario, comparison, folder, export),
            Self::Study(study) => crate::save_study(study, folder, export),
        }
    }
}

/// The shards of a sweep as one run, and the definitions that its tables have.
pub fn merge(folders: &[PathBuf]) -> Result<(Contents, Vec<String>)> {
    Shards::read(folders).map(|shards| (Contents::Run(shards.scenario, shards.merged.run), shards.export.columns))
}

/// The table of a run's front.
pub fn front(scenario: &Scenario, run: &Run, definitions: &[String]) -> Result<Columns> {
    Ok(columns(&Table::of_front(run, &scenario.columns(definitions)?)))
}

/// The scenario with the keys of a further `[run]` table applied, once its columns are known to exist.
pub fn configured(scenario: Scenario, table: &str) -> Result<Scenario> {
    let options = scenario.options();
    let scenario = scenario.configured(options, table)?;
    scenario.columns(&scenario.export().columns)?;
    Ok(scenario)
}

/// A job that goes on from a run, with its options but for its limits, and with the keys of a `[run]` table.
pub fn continued(scenario: &Scenario, run: &Run, table: &str) -> Result<Job> {
    let options = Options { time_limit: None, node_limit: None, threads: None, ..run.options.clone() };
    Ok(Job { earlier: Some(Arc::new(run.clone())), ..Job::new(scenario.clone().configured(options, table)?) })
}

/// The resolution that a front is proven to, rounded up so that it stays true.
pub fn proven_to(run: &Run) -> Option<String> {
    run.resolution.map(crate::report::number::percent)
}

/// Whether a run has rows, and is no search for the whole front.
pub fn is_sweep(run: &Run) -> bool {
    run.kind == Kind::Sweep
}

/// Whether the scenario's `[run]` table asks for no progress.
pub fn is_quiet(scenario: &Scenario) -> bool {
    scenario.defaults().quiet
}

/// What to tell a user before a front that may not end soon.
pub fn front_warning(job: &Job) -> Option<String> {
    job.front_warning()
}

/// The names of a scenario's objectives.
pub fn objectives(scenario: &Scenario) -> Vec<String> {
    scenario.stated().objectives.iter().map(|objective| objective.name.clone()).collect()
}

/// What the reader of a run should know besides its status.
pub fn remarks(run: &Run) -> Vec<String> {
    caveats(run).into_iter().chain(run.conflict.iter().map(caveats::conflict)).collect()
}

/// An entry's name as tables show it, such as `ship[Pune,Delhi]`.
pub fn entry_name(name: &str, subscripts: &[String]) -> String {
    subscripts::joined(name, subscripts)
}
