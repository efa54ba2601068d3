//! What a run, a comparison and a study each put into their folder.

#[cfg(feature = "plots")]
use super::export::Pictures;
use super::export::{Destination, REFERENCE, Results};
use super::record::{ComparisonRecord, Notes, StudyRecord};
use super::study::{Study, overall};
use super::table::Table;
use super::{COMPARISON, STUDY};
#[cfg(feature = "plots")]
use super::{PAGE, html, plot};
use crate::Result;
use crate::pareto::{Comparison, Run};
use crate::scenario::{Columns, Scenario};
use crate::search::Status;

impl Results for Run {
    fn status(&self) -> Status {
        self.status
    }

    #[cfg(feature = "plots")]
    fn pictures(&self, scenario: &Scenario, definitions: &Columns) -> Result<Pictures> {
        let mut pictures = plot::run_files(scenario, self)?;
        pictures.push((PAGE.to_owned(), html::run_page(scenario, self, definitions)?.into_bytes()));
        Ok(pictures)
    }

    fn stage_tables(&self, destination: &mut Destination) -> Result<()> {
        destination.stage_run("", self)
    }

    fn stage_records(&self, destination: &mut Destination, scenario: &Scenario) -> Result<()> {
        destination.stage_record("", scenario, self, Notes::default())
    }
}

/// Each run of a comparison with the name of its subfolder, the reference last.
fn parts(comparison: &Comparison) -> Vec<(String, &Run)> {
    let asked =
        comparison.entries.iter().map(|entry| entry.0.backend).chain(comparison.skipped.iter().map(|entry| entry.1));
    let several = asked.clone().zip(asked.skip(1)).any(|(one, next)| one != next);
    let named = comparison.entries.iter().map(|(score, run)| match (score.strategy.name(), several) {
        (strategy, true) => (format!("{strategy}-{}", score.backend.name()), run),
        (strategy, false) => (strategy.to_owned(), run),
    });
    named.chain([(REFERENCE.to_owned(), &comparison.reference)]).collect()
}

impl Comparison {
    /// The reference front, with a status that covers every run.
    pub(crate) fn summary(&self) -> Run {
        let mut runs = [&self.reference].into_iter().chain(self.entries.iter().map(|entry| &entry.1));
        let obstacle = runs.find_map(|run| run.obstacle.clone());
        Run { status: self.status(), complete: self.status().is_proven(), obstacle, ..self.reference.clone() }
    }
}

impl Results for Comparison {
    fn status(&self) -> Status {
        overall(self.entries.iter().map(|entry| entry.1.status).chain([self.reference.status]))
    }

    #[cfg(feature = "plots")]
    fn pictures(&self, scenario: &Scenario, definitions: &Columns) -> Result<Pictures> {
        let mut pictures = plot::comparison_files(scenario, self)?;
        pictures.push((PAGE.to_owned(), html::comparison_page(scenario, self, definitions)?.into_bytes()));
        for (folder, run) in parts(self) {
            pictures.extend(
                run.pictures(scenario, definitions)?
                    .into_iter()
                    .map(|(name, bytes)| (format!("{folder}/{name}"), bytes)),
            );
        }
        Ok(pictures)
    }

    fn stage_tables(&self, destination: &mut Destination) -> Result<()> {
        destination.stage_table(COMPARISON, &Table::of_scores(self))?;
        parts(self).iter().try_for_each(|(folder, run)| destination.stage_run(&format!("{folder}/"), run))
    }

    fn stage_records(&self, destination: &mut Destination, scenario: &Scenario) -> Result<()> {
        let parts = parts(self);
        for (folder, run) in &parts {
            destination.stage_record(&format!("{folder}/"), scenario, run, Notes::default())?;
        }
        let comparison = ComparisonRecord {
            verdict: self.verdict.clone(),
            folders: parts.into_iter().take(self.entries.len()).map(|part| part.0).collect(),
            scores: self.entries.iter().map(|entry| entry.0.clone()).collect(),
            skipped: self.skipped.clone(),
        };
        destination.stage_record(
            "",
            scenario,
            &self.summary(),
            Notes { comparison: Some(comparison), ..Notes::default() },
        )
    }
}

/// Each case's run is saved by itself, before these files are.
impl Results for Study {
    fn status(&self) -> Status {
        self.status()
    }

    #[cfg(feature = "plots")]
    fn pictures(&self, _: &Scenario, definitions: &Columns) -> Result<Pictures> {
        let mut pictures = plot::study_files(self)?;
        let page = html::study_page(self, &self.definitions(&definitions.requested)?)?;
        pictures.push((PAGE.to_owned(), page.into_bytes()));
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
