//! `run.json`: a run with its scenario, which is enough to redraw, resume or merge it.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::{TableFormat, TableStyle};
use crate::backend::Backend;
use crate::pareto::{Point, Run, Score, Strategy};
use crate::scenario::{Scenario, Stored};
use crate::{Error, Result};

pub(super) const RECORD: &str = "run.json";
pub(super) const PROGRAM: &str = "ratiofront";

/// Rises only when an older release would misread a new file. Added fields leave it alone.
const FORMAT: u64 = 2;

/// A run is written in this format unless it has requirements or is a study, so that more releases can read it.
const FIRST_FORMAT: u64 = 1;

/// What `compare` adds to the record of its reference front.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct ComparisonRecord {
    pub verdict: String,
    /// The subfolder of each score's run.
    pub folders: Vec<String>,
    pub scores: Vec<Score>,
    pub skipped: Vec<(Strategy, Backend, String)>,
}

/// The runs of a study, each in its subfolder.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct StudyRecord {
    pub parameter: String,
    pub values: Vec<String>,
    pub folders: Vec<String>,
}

/// How the results were written.
#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Notes {
    /// The other files of this run, which the next run in the folder may replace or remove.
    pub files: Vec<String>,
    pub tables: Vec<TableFormat>,
    pub columns: Vec<String>,
    #[serde(skip_serializing_if = "TableStyle::is_usual")]
    pub style: TableStyle,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub comparison: Option<ComparisonRecord>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub study: Option<StudyRecord>,
}

pub(super) fn record<'a>(scenario: &'a Scenario, run: &'a Run, notes: &'a Notes) -> impl Serialize + 'a {
    #[derive(Serialize)]
    struct Record<'a, S> {
        format: u64,
        program: &'a str,
        version: &'a str,
        #[serde(flatten)]
        notes: &'a Notes,
        scenario: S,
        #[serde(flatten)]
        run: &'a Run,
    }
    Record {
        format: if scenario.stored().requirements.is_empty() && notes.study.is_none() { FIRST_FORMAT } else { FORMAT },
        program: PROGRAM,
        version: env!("CARGO_PKG_VERSION"),
        notes,
        scenario: scenario.stored(),
        run,
    }
}

/// A run read back from its folder.
pub(crate) struct Saved {
    pub scenario: Scenario,
    pub run: Run,
    pub notes: Notes,
}

pub(super) fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    std::fs::read(path).map_err(|cause| Error::input(format!("cannot read {}: {cause}", path.display())))
}

pub(super) fn damaged(path: &Path, cause: impl ToString) -> Error {
    let cause: String = cause.to_string().chars().take(300).collect();
    Error::input(format!("{} is damaged: {cause}", path.display()))
}

impl Saved {
    pub(super) fn parse(path: &Path, bytes: &[u8]) -> Result<Self> {
        #[derive(Deserialize)]
        struct Frame {
            scenario: Stored,
        }
        // Each part is read in a pass of its own, because `flatten` would hold every row twice.
        let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
        check_format(path, bytes)?;
        let broken = |cause| damaged(path, cause);
        let Frame { scenario } = serde_json::from_slice(bytes).map_err(broken)?;
        let notes = serde_json::from_slice(bytes).map_err(broken)?;
        let run = serde_json::from_slice(bytes).map_err(broken)?;
        let scenario =
            Scenario::from_stored(&scenario).map_err(|cause| damaged(path, format!("in its scenario: {cause}")))?;
        let saved = Self { scenario, run, notes };
        saved.check(path)?;
        Ok(saved)
    }

    pub(super) fn check(&self, path: &Path) -> Result<()> {
        mismatch(&self.scenario, &self.run).map_or(Ok(()), |fault| Err(damaged(path, fault)))
    }
}

/// Why `run` cannot be a run of `scenario`. Tables and plots rely on what is checked here.
pub(crate) fn mismatch(scenario: &Scenario, run: &Run) -> Option<&'static str> {
    let problem = scenario.stated();
    let count = problem.objectives.len();
    let fits = |point: &Point| point.objectives.len() == count && point.variables.len() == problem.variables.len();
    let stated = run.objectives.iter().map(|objective| (&objective.name, objective.sense));
    let corners = run.proof.iter().flat_map(|proof| &proof.lower_boundary);
    let mut lengths = run.rows.iter().flat_map(|row| [row.weights.len(), row.caps.len()]);
    if !stated.eq(problem.objectives.iter().map(|objective| (&objective.name, objective.sense))) {
        Some("its objectives are not the scenario's")
    } else if !run.variables.iter().eq(problem.variables.iter().map(|variable| &variable.name)) {
        Some("its variables are not the scenario's")
    } else if !run.front.iter().chain(&run.anchors).chain(run.rows.iter().flat_map(|row| &row.point)).all(fits) {
        Some("a point has the wrong number of values")
    } else if run.ranges.iter().any(|range| range.point >= run.front.len()) {
        Some("a range of weights has no point")
    } else if corners.chain(&run.options.weight_vectors).any(|vector| vector.len() != count) {
        Some("a vector has the wrong number of values")
    } else if lengths.any(|length| length != 0 && length != count) {
        Some("a row has the wrong number of weights or caps")
    } else if run.rows.iter().any(|row| row.index == 0 || row.gap().is_some_and(|gap| gap < 0.0)) {
        Some("a row has the index 0, or a bound above its value")
    } else if run.objectives.iter().any(|objective| objective.scale.is_some_and(|scale| scale <= 0.0)) {
        Some("an objective's scale is not positive")
    } else if run.options.shard.is_some_and(|shard| !(1..=shard.count).contains(&shard.index)) {
        Some("its shard is out of range")
    } else {
        None
    }
}

/// Tells a foreign or newer file from a damaged one, before its content is judged.
fn check_format(path: &Path, bytes: &[u8]) -> Result<()> {
    #[derive(Deserialize)]
    struct Label {
        format: u64,
        program: Option<String>,
        version: Option<serde_json::Value>,
    }
    let foreign = || Error::input(format!("{} is not the record of a ratiofront run", path.display()));
    let label: Label = match serde_json::from_slice(bytes) {
        Ok(label) => label,
        Err(cause) if cause.is_data() || path.extension().is_some_and(|extension| extension == "toml") => {
            return Err(foreign());
        }
        Err(cause) => return Err(damaged(path, cause)),
    };
    let ours = label.program.as_deref().map(|program| program == PROGRAM);
    if label.format > FORMAT && ours != Some(false) {
        let version = label.version.as_ref().and_then(serde_json::Value::as_str).unwrap_or("unknown");
        return Err(Error::input(format!(
            "{} has format {}, written by a newer ratiofront (version {version:.20}); this release reads up to format {FORMAT}, so \
             upgrade to read it",
            path.display(),
            label.format,
        )));
    }
    if label.format >= FIRST_FORMAT && ours == Some(true) { Ok(()) } else { Err(foreign()) }
}
