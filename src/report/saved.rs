//! Finding the run in a folder: in its record, or in the journal of a sweep that was killed.

use std::path::{Path, PathBuf};

use super::journal;
use super::record::{RECORD, Saved, read_bytes};
use crate::{Error, Result};

/// The folder that `path` stands for: itself, or the one that holds it if it is a `run.json`.
pub(crate) fn folder_of(path: &Path) -> PathBuf {
    match path.parent().filter(|_| path.is_file()) {
        Some(parent) if parent.as_os_str().is_empty() => ".".into(),
        Some(parent) => parent.into(),
        None => path.into(),
    }
}

impl Saved {
    /// Reads a run's folder or its `run.json`. A sweep that was killed is read from its journal.
    pub fn read(path: &Path) -> Result<Self> {
        let file = if path.is_dir() { path.join(RECORD) } else { path.to_owned() };
        if file.exists() {
            return Self::parse(&file, &read_bytes(&file)?);
        }
        if !path.is_dir() {
            return Err(Error::input(format!("there is no run folder {}", path.display())));
        }
        let message = || format!("{} is not a run folder: it has no {RECORD}", path.display());
        journal::read(path)?.ok_or_else(|| Error::input(message()))
    }

    /// Refuses the record of a study, which has no points of its own.
    pub fn single(self, path: &Path) -> Result<Self> {
        let Some(study) = &self.notes.study else { return Ok(self) };
        let (folder, runs) = (folder_of(path), crate::words::listed(&study.folders, 8));
        Err(Error::input(format!("{} holds a study, with a run in each of its subfolders {runs}", folder.display())))
    }

    /// The newest state of the run in `folder`, if it holds one.
    pub fn latest(folder: &Path) -> Result<Option<Self>> {
        match journal::read(folder)? {
            None if folder.join(RECORD).exists() => Self::read(folder).map(Some),
            journaled => Ok(journaled),
        }
    }

    /// As [`Saved::read`], but a journal counts before an older record beside it.
    pub fn read_latest(path: &Path) -> Result<Self> {
        journal::read(path)?.map_or_else(|| Self::read(path), Ok)
    }
}
