//! What if: a run for each of several values of a parameter.

use std::path::Path;
use std::sync::Arc;

use super::Job;
use crate::report::{Destination, Saved};
use crate::{Case, Export, Result, Run, Scenario, Study, Variation};

impl Job {
    /// A job for each value. Each may take an equal share of the time that those before it have left.
    pub(crate) fn varied(&self, variation: &Variation) -> Result<Vec<Self>> {
        let scenarios = variation.scenarios(&self.scenario)?;
        let (started, count) = (self.started.or_else(|| Some(std::time::Instant::now())), scenarios.len());
        let job = |(place, scenario): (usize, Scenario)| Self {
            scenario: Arc::new(scenario),
            earlier: None,
            started,
            sharing_time: (count - place) as u32,
            ..self.clone()
        };
        Ok(scenarios.into_iter().enumerate().map(job).collect())
    }

    /// Does `work`, such as [`Job::sweep`] or [`Job::front`], for each value of a parameter. The time limit is for all
    /// of them together. Runs that an earlier study left in the folder to `resume` from are continued.
    ///
    /// # Errors
    ///
    /// If the scenario lacks the parameter or cannot take a value, or the work fails for one.
    pub fn study(
        &self,
        variation: &Variation,
        resume: Option<&Path>,
        work: impl Fn(&Self) -> Result<Run>,
    ) -> Result<Study> {
        let folders = crate::report::study::subfolders(&variation.parameter, variation.values.iter());
        let case = |((mut job, value), name): ((Self, &String), String)| {
            resume.map_or(Ok(()), |folder| job.resume(folder.join(name)))?;
            let run = work(&job).map_err(|error| error.with(&variation.parameter, value))?;
            Ok(Case { value: value.clone(), scenario: Arc::unwrap_or_clone(job.scenario), run })
        };
        let cases = self.varied(variation)?.into_iter().zip(&variation.values).zip(folders).map(case);
        Ok(Study { parameter: variation.parameter.clone(), cases: cases.collect::<Result<_>>()? })
    }
}

/// Writes a study into `folder` as the command does: `study.csv`, one plot and one report, and a subfolder for each run.
/// Gives any warnings about its tables for a paper.
///
/// # Errors
///
/// As for [`save`](super::save).
pub fn save_study(study: &Study, folder: impl AsRef<Path>, export: &Export) -> Result<Vec<String>> {
    study.check()?;
    let (folder, scenario) = (folder.as_ref(), &study.cases[0].scenario);
    let destination = Destination::open(folder, scenario, export.clone())?;
    destination.check_for_study()?;
    for (case, name) in study.cases.iter().zip(study.subfolders()) {
        super::save(&case.scenario, &case.run, folder.join(name), export)?;
    }
    super::write(destination, scenario, study)
}

/// Reads back the study in a folder, or `None` if the folder holds a single run or a comparison.
///
/// # Errors
///
/// As for [`load`](super::load).
pub fn load_study(folder: impl AsRef<Path>) -> Result<Option<Study>> {
    let record = Saved::read(folder.as_ref())?.notes.study;
    record.map(|record| Study::read(folder.as_ref(), &record)).transpose()
}
