//! Everything that a folder holds, read back to be drawn again.

use std::path::Path;

use super::record::Saved;
use super::{folder_of, html, is_subfolder_name};
use crate::{Comparison, Error, Result, Run, Scenario, Study};

/// Whatever a job gives and a folder holds.
pub enum Contents {
    /// A sweep, a solve or a whole front.
    Run(Scenario, Run),
    /// With the subfolder of each entry.
    Comparison(Scenario, Comparison, Vec<String>),
    /// A run for each value of a parameter.
    Study(Study),
}

impl Contents {
    /// With the definitions that its tables have as columns.
    pub fn read(path: &Path) -> Result<(Self, Vec<String>)> {
        let Saved { scenario, run, notes } = Saved::read(path)?;
        if let Some(record) = &notes.study {
            return Ok((Self::Study(Study::read(path, record)?), notes.columns));
        }
        let Some(record) = notes.comparison else { return Ok((Self::Run(scenario, run), notes.columns)) };
        let part = |name: &str| match Saved::read(&folder_of(path).join(name))?.run {
            part if super::mismatch(&scenario, &part).is_none() => Ok(part),
            _ => Err(Error::input(format!("the run in {name} is not of this comparison's scenario"))),
        };
        let named = record.scores.into_iter().zip(record.folders).filter(|(_, name)| is_subfolder_name(name));
        let entries = named.map(|(score, name)| Ok(((score, part(&name)?), name)));
        let (entries, names) = entries.collect::<Result<(Vec<_>, Vec<_>)>>()?;
        // The top record's status covers every run, where the reference's own record has only its own.
        let reference = part(super::export::REFERENCE).unwrap_or(run);
        let comparison = Comparison { reference, entries, skipped: record.skipped, verdict: record.verdict };
        Ok((Self::Comparison(scenario, comparison, names), notes.columns))
    }

    pub(crate) fn page(&self, columns: &[String]) -> Result<String> {
        match self {
            Self::Run(scenario, run) => html::run_page(scenario, run, &scenario.columns(columns)?),
            Self::Comparison(scenario, comparison, _) => {
                html::comparison_page(scenario, comparison, &scenario.columns(columns)?)
            }
            Self::Study(study) => html::study_page(study, &study.definitions(columns)?),
        }
    }
}
