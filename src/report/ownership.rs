//! Which files in a folder an earlier run wrote. No other file is ever replaced or removed.

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

use serde::Deserialize;

use super::journal::JOURNAL;
use super::record::{PROGRAM, RECORD, StudyRecord};
use super::{COMPARISON, FRONT, PAGE, RANGES, ROWS, STUDY, TableFormat};
use crate::{Error, Result};

/// The stems and the extensions of the plots' file names.
const PLOTS: [&str; 4] = ["front", "weights", "decision", "compare"];
const PLOT_FORMATS: [&str; 3] = ["svg", "png", "pdf"];

const HEAD: usize = 1 << 16;

/// The start of a file, which is all that these checks need however long the run was.
fn head(path: &Path) -> String {
    let mut bytes = Vec::with_capacity(HEAD);
    File::open(path).and_then(|file| file.take(HEAD as u64).read_to_end(&mut bytes)).ok();
    String::from_utf8_lossy(&bytes).into_owned()
}

/// A field near the start of a record, which may be cut short or damaged further on.
fn field<T: for<'a> Deserialize<'a>>(head: &str, name: &str) -> Option<T> {
    let (_, rest) = head.split_once(&format!("\"{name}\":"))?;
    T::deserialize(&mut serde_json::Deserializer::from_str(rest)).ok()
}

fn is_record(head: &str) -> bool {
    field::<String>(head, "program").is_some_and(|program| program == PROGRAM)
}

/// The study that the record at `path` lists, if it does, without reading a long run.
pub(crate) fn study_in(path: &Path) -> Option<StudyRecord> {
    field(&head(&super::folder_of(path).join(RECORD)), "study")
}

fn is_table(name: &str) -> bool {
    let endings = || TableFormat::ALL.map(TableFormat::extension).into_iter().chain(["csv"]);
    name.split_once('.').is_some_and(|(stem, end)| {
        [ROWS, FRONT, RANGES, STUDY, COMPARISON].contains(&stem) && endings().any(|known| known == end)
    })
}

pub(super) fn is_picture(name: &str) -> bool {
    name == PAGE || name.split_once('.').is_some_and(|(stem, end)| PLOTS.contains(&stem) && PLOT_FORMATS.contains(&end))
}

/// Whether `name` is a plain name, which cannot lead out of its folder.
pub(crate) fn is_subfolder_name(name: &str) -> bool {
    let is_plain = |character: char| character.is_alphanumeric() || "-_=.".contains(character);
    !name.is_empty() && !name.starts_with('.') && name.chars().all(is_plain)
}

/// The files in a folder that have names of ours, by who wrote them.
#[derive(Default)]
pub(super) struct Inventory {
    pub ours: Vec<String>,
    foreign: Vec<String>,
    /// The subfolders that an earlier comparison filled.
    pub subfolders: Vec<String>,
}

impl Inventory {
    pub fn of(folder: &Path) -> Self {
        let names =
            fs::read_dir(folder).into_iter().flatten().filter_map(|entry| entry.ok()?.file_name().into_string().ok());
        let present: Vec<String> =
            names.filter(|name| is_table(name) || is_picture(name) || name == RECORD || name == JOURNAL).collect();
        if present.is_empty() {
            return Self::default();
        }
        let record = head(&folder.join(RECORD));
        let listed: Option<Vec<String>> = field(&record, "files").filter(|_| is_record(&record));
        let modified = |name: &str| fs::metadata(folder.join(name)).and_then(|metadata| metadata.modified()).ok();
        // With the record lost, a table's own header still shows that the folder is a run's.
        let orphaned =
            listed.is_none() && head(&folder.join(format!("{ROWS}.csv"))).contains(",value,bound,gap,status,pareto,");
        let (ours, foreign) = present.into_iter().partition(|name| match &listed {
            _ if folder.join(name).is_dir() => false,
            _ if name == JOURNAL => is_record(&head(&folder.join(JOURNAL))),
            // `plot` adds pictures to a finished run without listing them.
            Some(listed) => {
                name == RECORD || listed.contains(name) || is_picture(name) && modified(name) >= modified(RECORD)
            }
            None => orphaned && (!is_table(name) || name.ends_with(".csv")),
        });
        let nested = listed.iter().flatten().filter_map(|name| name.strip_suffix(RECORD)?.strip_suffix('/'));
        let subfolders = nested.filter(|name| is_subfolder_name(name)).map(String::from).collect();
        Self { ours, foreign, subfolders }
    }

    /// Refuses to go on if a file that the run may write belongs to someone else.
    pub fn check(&self, folder: &Path, may_write: impl Fn(&str) -> bool) -> Result<()> {
        match self.foreign.iter().filter(|name| may_write(name)).min() {
            Some(name) => Err(Error::input(format!(
                "{} would be overwritten, and no ratiofront run claims it; move it, or choose another folder",
                folder.join(name).display()
            ))),
            None => Ok(()),
        }
    }
}
