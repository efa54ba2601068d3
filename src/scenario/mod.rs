//! Text to a model: TOML, expressions, data files and `.nl`.

mod algebra;
mod alignment;
mod array;
mod builder;
mod columns;
mod conditional;
mod document;
mod examples;
mod expand;
mod expression;
#[cfg(any(fuzzing, test))]
pub mod fuzzing;
mod limits;
mod message;
mod nl;
pub(crate) mod requirement;
mod scope;
mod set;
mod spread;
mod stored;
pub(crate) mod subscripts;
mod syntax;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod variation;
mod weights;

use std::path::Path;

pub use builder::{Condition, Domain, Expr, Model};
pub(crate) use columns::Columns;
pub(crate) use document::{CommandDefaults, DataNote, ParameterNote};
pub(crate) use examples::examples;
pub(crate) use nl::Solution;
pub(crate) use stored::Stored;
pub use variation::Variation;
pub(crate) use weights::{checked as checked_weights, parse_weight, read_weights};

use crate::model::{Declaration, Problem};
use crate::pareto::Options;
use crate::{Error, Result};
use limits::Limit;
use message::Source;
use stored::Files;

/// A problem as its user wrote it, read and checked.
///
/// Reading takes no stop signal and changes nothing on the disk, so a program may simply exit during it. The limits
/// on the input keep it within a few seconds (`docs/limits.md`), and a usual scenario takes well under a millisecond.
#[derive(Clone, Debug)]
pub struct Scenario {
    stored: Stored,
    contents: Contents,
    /// The problem as the solver takes it, where that is not as it was stated.
    lowered: Option<Problem>,
}

/// What reading a scenario yields.
#[derive(Clone, Debug)]
struct Contents {
    name: Option<String>,
    description: Option<String>,
    source: Option<String>,
    problem: Problem,
    options: Options,
    defaults: CommandDefaults,
    columns: Columns,
    data: Vec<DataNote>,
    parameters: Vec<ParameterNote>,
    warnings: Vec<String>,
}

impl Scenario {
    /// Reads a TOML scenario, or an AMPL `.nl` text file with the `.row` and `.col` files beside it.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::load_with(path, &[])
    }

    /// Like [`load`](Self::load), with new values for some parameters: each a number, an expression or a `[list]`.
    /// A name may pick one entry, as `demand[Delhi]` does.
    pub fn load_with(path: impl AsRef<Path>, overrides: &[(String, String)]) -> Result<Self> {
        let path = path.as_ref();
        let shown = message::path(path);
        let text = text::read(path, 0).map_err(|cause| Error::input(format!("cannot read {shown}: {cause}")))?;
        let file = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let stored = Stored { file, text, overrides: overrides.to_vec(), ..Stored::default() };
        Self::new(stored, &shown, Some(path.parent().unwrap_or(Path::new(""))))
    }

    /// Reads a scenario from its text. Data files are looked for in the working directory.
    pub fn parse(text: &str) -> Result<Self> {
        let stored = Stored { file: "scenario".into(), text: text::tidy(text.into()), ..Stored::default() };
        Self::new(stored, "scenario", Some(Path::new("")))
    }

    /// Reads a scenario again from what a run kept of it, with no access to the disk.
    pub(crate) fn from_stored(stored: &Stored) -> Result<Self> {
        Self::new(stored.clone(), &message::path(stored.file.as_ref()), None)
    }

    /// The same scenario with new values for more parameters, given as for [`load_with`](Self::load_with). No file
    /// is read again.
    pub fn with(&self, overrides: &[(String, String)]) -> Result<Self> {
        Self::from_stored(&Stored { overrides: [&self.stored.overrides, overrides].concat(), ..self.stored.clone() })
    }

    /// The same scenario with these options and the keys of a further `[run]` table, which its text does not gain.
    pub(crate) fn configured(mut self, options: Options, table: &str) -> Result<Self> {
        let objectives: Vec<String> = self.stated().objectives.iter().map(|objective| objective.name.clone()).collect();
        (self.contents.options, self.contents.defaults) =
            document::configure(table, &objectives, (options, self.defaults().clone()))?;
        Ok(self)
    }

    fn new(mut stored: Stored, name: &str, folder: Option<&Path>) -> Result<Self> {
        let mut files = Files::new(&stored, folder);
        let mut contents = read(&stored, name, &mut files, &[])?;
        stored.data = files.known;
        for (file, text) in [(&stored.file, &stored.text)].into_iter().chain(&stored.data) {
            contents.warnings.extend(text::garbled(text).map(|word| {
                let (file, word) = (message::path(file.as_ref()), message::quoted(word));
                format!("{file} has {word}, which looks like text in another encoding; save the file as UTF-8")
            }));
        }
        let requirements = std::mem::take(&mut stored.requirements);
        Self { stored, lowered: contents.problem.lowered(), contents }.requiring(&requirements)
    }

    /// The scenario's `name`, or else its file's name without the extension.
    pub fn name(&self) -> &str {
        self.contents.name.as_deref().filter(|name| !name.trim().is_empty()).unwrap_or(self.stored.stem())
    }

    /// What the scenario says of itself.
    pub fn description(&self) -> Option<&str> {
        self.contents.description.as_deref()
    }

    /// Where its model comes from.
    pub fn source(&self) -> Option<&str> {
        self.contents.source.as_deref()
    }

    /// What reading passed over that its user should hear of, such as name files that do not belong to a `.nl` file.
    pub fn warnings(&self) -> &[String] {
        &self.contents.warnings
    }

    /// The default options, with the scenario's `[run]` table applied.
    pub fn options(&self) -> Options {
        self.contents.options.clone()
    }

    /// The rest of the `[run]` table.
    pub(crate) fn defaults(&self) -> &CommandDefaults {
        &self.contents.defaults
    }

    /// The problem to solve, in which choices and conditions have become binary variables.
    pub(crate) fn problem(&self) -> &Problem {
        self.lowered.as_ref().unwrap_or(self.stated())
    }

    /// The problem in the user's own variables, which are those of a [`Point`](crate::Point).
    pub(crate) fn stated(&self) -> &Problem {
        &self.contents.problem
    }

    /// The sets, and the parameters that come from files.
    pub(crate) fn data(&self) -> &[DataNote] {
        &self.contents.data
    }

    pub(crate) fn parameters(&self) -> &[ParameterNote] {
        &self.contents.parameters
    }

    pub(crate) fn is_nl(&self) -> bool {
        nl::is_nl(&self.stored)
    }

    pub(crate) fn stored(&self) -> &Stored {
        &self.stored
    }

    /// Whether the results of one hold for the other. Paths, comments, layout and `[run]` make no difference.
    pub(crate) fn same_problem(&self, other: &Self) -> bool {
        let (ours, theirs) = (self.stated(), other.stated());
        let choices = |problem: &Problem| -> Vec<Declaration> {
            let choices = problem.declarations.iter().filter(|declared| !declared.values.is_empty());
            choices.map(|declared| Declaration { unit: None, ..declared.clone() }).collect()
        };
        ours.graph.nodes() == theirs.graph.nodes()
            && ours.variables == theirs.variables
            && ours.objectives == theirs.objectives
            && ours.constraints == theirs.constraints
            && choices(ours) == choices(theirs)
    }

    /// The definitions that `--columns` names: `total`, `rate[2]`, `margin[Pune]`, and `rate[k]` or `rate` for all.
    /// An item may be a list with commas, and `gain[1,2]` may arrive split at its comma.
    pub(crate) fn columns(&self, names: &[String]) -> Result<Columns> {
        let list = names.join(",");
        let requests = columns::requests(&list);
        if requests.is_empty() {
            return Ok(Columns::default());
        }
        let mut columns = self.read_again(&requests)?;
        columns.requested = names.to_vec();
        Ok(columns)
    }

    /// The problem keeps only what its objectives and constraints use, so anything else comes from its text.
    fn read_again(&self, requests: &[columns::Request]) -> Result<Columns> {
        Ok(read(&self.stored, &self.stored.file, &mut Files::new(&self.stored, None), requests)?.columns)
    }
}

fn read(stored: &Stored, name: &str, files: &mut Files, columns: &[columns::Request]) -> Result<Contents> {
    Limit::BYTES.check(stored.text.len()).map_err(|refusal| Error::input(format!("{name}: {refusal}")))?;
    let source = Source { name, text: &stored.text };
    if nl::is_nl(stored) {
        nl::read(source, stored, files, columns)
    } else {
        document::read(source, &stored.overrides, files, columns)
    }
}
