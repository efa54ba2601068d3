//! Noticing that a run takes the place of one with other parameters or requirements.

use std::collections::BTreeSet;
use std::path::Path;

use serde::Deserialize;

use super::record::{RECORD, StudyRecord};
use crate::scenario::Stored;
use crate::words::listed;

const MOST_NAMED: usize = 8;

/// What sets a run apart from its scenario's file.
fn departures(stored: &Stored, study: Option<&StudyRecord>) -> Vec<String> {
    let varied = study.map(|study| format!("a study of {} = {}", study.parameter, listed(&study.values, MOST_NAMED)));
    let overrides = stored.overrides.iter().filter(|change| study.is_none_or(|study| study.parameter != change.0));
    let overrides = overrides.map(|(name, value)| format!("{name} = {value:.80}"));
    varied.into_iter().chain(overrides).chain(stored.requirements.iter().cloned()).collect()
}

/// The warning, if the run in `folder` differs in this from the one that replaces it.
pub(super) fn warning(folder: &Path, stored: &Stored, study: Option<&StudyRecord>) -> Option<String> {
    #[derive(Deserialize)]
    struct Earlier {
        scenario: Stored,
        study: Option<StudyRecord>,
    }
    let earlier: Earlier = serde_json::from_slice(&std::fs::read(folder.join(RECORD)).ok()?).ok()?;
    let [before, now] = [departures(&earlier.scenario, earlier.study.as_ref()), departures(stored, study)];
    let plain = |departures: &[String]| departures.iter().map(|text| text.replace(' ', "")).collect::<BTreeSet<_>>();
    let words = |departures: &[String]| match departures {
        [] => "the scenario's own values".to_owned(),
        _ => listed(departures, MOST_NAMED),
    };
    (plain(&before) != plain(&now)).then(|| {
        format!(
            "this replaced the run in {}, which had {}; the new one has {}",
            folder.display(),
            words(&before),
            words(&now)
        )
    })
}
