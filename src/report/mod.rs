//! Results to bytes and back: CSV, JSON, plots and HTML.

pub(crate) mod caveats;
#[cfg(feature = "plots")]
mod contents;
mod csv;
pub(crate) mod escape;
mod export;
mod folder;
pub(crate) mod grouping;
#[cfg(feature = "plots")]
mod html;
pub(crate) mod journal;
mod layout;
pub(crate) mod number;
mod ownership;
mod paper;
#[cfg(feature = "plots")]
pub(crate) mod plot;
mod record;
mod replaced;
mod results;
mod saved;
pub(crate) mod study;
pub(crate) mod table;

pub(crate) use caveats::caveats;
#[cfg(feature = "plots")]
pub use contents::Contents;
pub use export::Export;
pub(crate) use export::{Destination, Results};
pub(crate) use folder::{Folder, write_failure};
pub(crate) use journal::Journal;
pub(crate) use layout::write_json;
pub(crate) use ownership::{is_subfolder_name, study_in};
pub use paper::{TableFormat, TableStyle};
pub(crate) use record::{Saved, StudyRecord, mismatch};
pub(crate) use saved::folder_of;

use crate::words::counted;

/// How many variables are integers or choices, as in ` (2 integer, 1 choice)`; or nothing.
pub(crate) fn discrete_variables(problem: &crate::model::Problem) -> String {
    let integers = problem.variables.iter().filter(|variable| variable.integer).count();
    let choices = problem.declarations.iter().filter(|declared| !declared.values.is_empty());
    match (integers, choices.map(|declared| declared.variables.len()).sum()) {
        (0, 0) => String::new(),
        (_, 0) => format!(" ({integers} integer)"),
        (0, choices) => format!(" ({})", counted(choices, "choice")),
        (_, choices) => format!(" ({integers} integer, {})", counted(choices, "choice")),
    }
}

/// The stems of the tables' file names.
const ROWS: &str = "table";
const FRONT: &str = "front";
const RANGES: &str = "ranges";
const STUDY: &str = "study";
const COMPARISON: &str = "compare";

pub(crate) const PAGE: &str = "report.html";
