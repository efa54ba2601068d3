//! The runs for several values of one parameter, with their subfolders and their joint table.

use std::path::Path;

use super::grouping::united;
use super::number::rounded;
use super::record::{Saved, StudyRecord};
use super::table::{Cell, Heading, Role, Table};
use super::{folder_of, is_subfolder_name};
use crate::pareto::Run;
use crate::scenario::{Columns, Scenario};
use crate::search::Status;
use crate::{Error, Result};

/// A folder's name is cut here, well within what file systems allow.
const LONGEST_NAME: usize = 60;

/// A value longer than this, as a range gives for a third, is labelled with only as many digits as tables show.
const LONGEST_LABEL: usize = 12;
const LABEL_DIGITS: usize = 6;

/// The run for one value of a [`Study`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Case {
    /// The value, as it was written.
    pub value: String,
    /// The scenario with that value.
    pub scenario: Scenario,
    /// Its results.
    pub run: Run,
}

/// A run for each of several values of one parameter.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Study {
    /// The parameter.
    pub parameter: String,
    /// In the order of the values. There is at least one.
    pub cases: Vec<Case>,
}

/// The subfolder of each value, such as `P=15`.
pub(crate) fn subfolders<'a>(parameter: &str, values: impl Iterator<Item = &'a String>) -> Vec<String> {
    let plain = |text: &str| -> String {
        let keep =
            |character: char| if character.is_alphanumeric() || ".-".contains(character) { character } else { '_' };
        text.chars().take(LONGEST_NAME / 2).map(keep).collect()
    };
    let mut names: Vec<String> = Vec::new();
    for value in values {
        let name = format!("{}={}", plain(parameter), plain(value).trim_end_matches('.'));
        let is_taken = names.iter().any(|taken| taken.eq_ignore_ascii_case(&name));
        names.push(if is_taken { format!("{name}={}", names.len() + 1) } else { name });
    }
    names
}

/// The status of several runs: why one stopped, or else `Optimal` unless all are infeasible.
pub(super) fn overall(statuses: impl Iterator<Item = Status>) -> Status {
    let urgency = |status: &Status| match status {
        Status::Interrupted => 0,
        Status::TimeLimit | Status::NodeLimit | Status::PrecisionLimit | Status::Unbounded => 1,
        Status::Optimal => 2,
        Status::Infeasible => 3,
    };
    statuses.min_by_key(urgency).unwrap_or(Status::Interrupted)
}

impl Study {
    /// `Optimal` if every run is proven and some run has a point. Otherwise why one stopped, or `Infeasible`.
    pub fn status(&self) -> Status {
        overall(self.cases.iter().map(|case| case.run.status))
    }

    pub(crate) fn label(&self, case: &Case) -> String {
        let short = |case: &Case| case.value.parse().ok().map(|value| rounded(value, LABEL_DIGITS));
        let is_distinct =
            |text: &String| self.cases.iter().filter_map(short).filter(|other| other == text).count() == 1;
        let value = short(case).filter(|_| case.value.len() > LONGEST_LABEL).filter(is_distinct);
        format!("{} = {}", self.parameter, value.as_ref().unwrap_or(&case.value))
    }

    pub(crate) fn labelled(&self) -> Vec<(String, Scenario, Run)> {
        self.cases.iter().map(|case| (self.label(case), case.scenario.clone(), case.run.clone())).collect()
    }

    pub(crate) fn subfolders(&self) -> Vec<String> {
        subfolders(&self.parameter, self.cases.iter().map(|case| &case.value))
    }

    /// The definitions of these names in each case, since they depend on the parameter.
    pub(crate) fn definitions(&self, names: &[String]) -> Result<Vec<Columns>> {
        self.cases.iter().map(|case| case.scenario.columns(names)).collect()
    }

    /// The study that the record at `path` lists.
    pub(crate) fn read(path: &Path, record: &StudyRecord) -> Result<Self> {
        if record.values.is_empty()
            || record.values.len() != record.folders.len()
            || !record.folders.iter().all(|name| is_subfolder_name(name))
        {
            return Err(Error::input(format!("{} is damaged: its values and folders do not match", path.display())));
        }
        let case = |(value, name): (&String, &String)| {
            let Saved { scenario, run, .. } = Saved::read_latest(&folder_of(path).join(name))?;
            Ok(Case { value: value.clone(), scenario, run })
        };
        let cases = record.values.iter().zip(&record.folders).map(case).collect::<Result<_>>()?;
        let study = Self { parameter: record.parameter.clone(), cases };
        study.check().map(|()| study)
    }

    /// Tables and plots rely on this.
    pub(crate) fn check(&self) -> Result<()> {
        let first = self.cases.first().ok_or_else(|| Error::input("the study has no run"))?;
        let names =
            |case: &Case| case.run.objectives.iter().map(|objective| objective.name.clone()).collect::<Vec<_>>();
        let fits = |case: &Case| super::mismatch(&case.scenario, &case.run).is_none() && names(case) == names(first);
        self.cases
            .iter()
            .all(fits)
            .then_some(())
            .ok_or_else(|| Error::input("the study's runs are not of one scenario"))
    }
}

impl<'a> Table<'a> {
    /// The fronts of a study, one after another, with the parameter's value before each point.
    pub fn of_study(study: &'a Study, definitions: &'a [Columns]) -> Self {
        let fronts: Vec<Self> =
            study.cases.iter().zip(definitions).map(|(case, own)| Self::of_front(&case.run, own)).collect();
        let (mut headings, places) =
            united(fronts.iter().map(|front| front.headings.clone()), |heading| heading.name.clone());
        let mut name = study.parameter.clone();
        while headings.iter().any(|heading| heading.name == name) {
            name.insert_str(0, "p_");
        }
        headings.insert(0, Heading::new(name, Role::Outcome));
        let rows: Vec<(usize, usize)> =
            fronts.iter().enumerate().flat_map(|(case, front)| (0..front.length).map(move |row| (case, row))).collect();
        let (length, width) = (rows.len(), headings.len());
        let fill = move |place: usize, cells: &mut Vec<Cell<'a>>| {
            let (case, row) = rows[place];
            let value = study.cases[case].value.as_str();
            cells.push(value.parse().map_or(Cell::Member(value), Cell::Number));
            cells.resize(width, Cell::Empty);
            fronts[case].row(row).into_iter().zip(&places[case]).for_each(|(cell, place)| cells[1 + place] = cell);
        };
        Self { headings, length, run: None, fill: Box::new(fill) }
    }
}
