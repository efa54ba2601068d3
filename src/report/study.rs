//! The runs for several values of one parameter, and what their folder holds besides the runs themselves.

use std::path::Path;

use super::export::{Destination, Results};
use super::grouping::united;
use super::record::{Notes, Saved, StudyRecord};
use super::table::{Cell, Heading, Role, Table};
use super::{STUDY, folder_of, is_subfolder_name};
use crate::pareto::Run;
use crate::scenario::{Columns, Scenario};
use crate::search::Status;
use crate::{Error, Result};

/// A folder's name is cut here, well within what file systems allow.
const LONGEST_NAME: usize = 60;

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

impl Study {
    /// `Optimal` if every run is proven and some run has a point. Otherwise why one stopped, or `Infeasible`.
    pub fn status(&self) -> Status {
        super::export::overall(self.cases.iter().map(|case| case.run.status))
    }

    pub(crate) fn label(&self, case: &Case) -> String {
        format!("{} = {}", self.parameter, case.value)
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

/// Each case's run is saved by itself, before these files are.
impl Results for Study {
    fn status(&self) -> Status {
        self.status()
    }

    #[cfg(feature = "plots")]
    fn pictures(&self, _: &Scenario, definitions: &Columns) -> Result<super::export::Pictures> {
        let mut pictures = super::plot::study_files(self)?;
        let page = super::html::study_page(self, &self.definitions(&definitions.requested)?)?;
        pictures.push((super::PAGE.to_owned(), page.into_bytes()));
        Ok(pictures)
    }

    fn stage_tables(&self, destination: &mut Destination) -> Result<()> {
        let definitions = self.definitions(&destination.export.columns)?;
        destination.stage_table(STUDY, &Table::of_study(self, &definitions))
    }

    fn stage_records(&self, destination: &mut Destination, scenario: &Scenario) -> Result<()> {
        let (values, folders) = (self.cases.iter().map(|case| case.value.clone()).collect(), self.subfolders());
        destination.kept.clone_from(&folders);
        let notes = Notes {
            study: Some(StudyRecord { parameter: self.parameter.clone(), values, folders }),
            ..Notes::default()
        };
        let (first, status) = (&self.cases[0].run, self.status());
        let summary = Run {
            status,
            complete: status.is_proven(),
            backend: first.backend,
            ..Run::empty(scenario.stated(), &first.options, first.kind)
        };
        let (nodes, seconds) =
            self.cases.iter().fold((0, 0.0), |sum, case| (sum.0 + case.run.nodes, sum.1 + case.run.seconds));
        destination.stage_record(
            "",
            scenario,
            &Run { nodes, seconds, backend_reason: first.backend_reason.clone(), ..summary },
            notes,
        )
    }
}
