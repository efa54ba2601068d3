//! The rows of a sweep, saved as they finish so that a killed run can be resumed.
//!
//! The first line is the record of the run as planned, and each later line is one row.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::folder::write_failure;
use super::record::{Notes, Saved, damaged, read_bytes, record};
use crate::Result;
use crate::pareto::{Event, Row, Run};
use crate::scenario::Scenario;
use crate::search::Status;

pub(super) const JOURNAL: &str = "journal.jsonl";
const DRAFT: &str = ".ratiofront-draft-journal";

/// A run that ends sooner has nothing worth saving twice.
const DELAY: Duration = Duration::from_millis(150);

#[derive(Default)]
struct Unsaved {
    plan: Option<Run>,
    rows: Vec<Row>,
}

/// Where the solver's threads leave their news, without waiting for the disk.
#[derive(Clone, Default)]
pub(crate) struct Inbox(Arc<Mutex<Unsaved>>);

impl Inbox {
    pub fn hear(&self, event: &Event) {
        let mut unsaved = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        match *event {
            Event::Planned(run) => unsaved.plan = Some(run.clone()),
            Event::Finished(row) => unsaved.rows.push(row.clone()),
            Event::Phase { .. } => {}
        }
    }
}

/// Nothing touches the disk before the first [`Journal::flush`], so a quick run pays nothing.
pub(crate) struct Journal {
    folder: PathBuf,
    pub inbox: Inbox,
    file: Option<File>,
    started: Instant,
}

impl Journal {
    pub fn new(folder: &Path) -> Self {
        Self { folder: folder.to_owned(), inbox: Inbox::default(), file: None, started: Instant::now() }
    }

    pub fn is_due(&self) -> bool {
        self.started.elapsed() >= DELAY
    }

    /// Whether this run has replaced any earlier journal by its own.
    pub fn is_begun(&self) -> bool {
        self.file.is_some()
    }

    /// Saves what has arrived. After a failure, later rows are dropped so that none follows a torn line.
    pub fn flush(&mut self, scenario: &Scenario) -> Result<()> {
        let unsaved = std::mem::take(&mut *self.inbox.0.lock().unwrap_or_else(PoisonError::into_inner));
        self.append(scenario, unsaved).map_err(|cause| {
            self.file = None;
            fs::remove_file(self.folder.join(DRAFT)).ok();
            write_failure(&self.folder.join(JOURNAL), &cause)
        })
    }

    fn append(&mut self, scenario: &Scenario, unsaved: Unsaved) -> io::Result<()> {
        let mut lines = Vec::new();
        if let Some(plan) = &unsaved.plan {
            serde_json::to_writer(&mut lines, &record(scenario, plan, &Notes::default()))?;
            lines.push(b'\n');
            let mut file = File::create(self.folder.join(DRAFT))?;
            file.write_all(&std::mem::take(&mut lines))?;
            fs::rename(self.folder.join(DRAFT), self.folder.join(JOURNAL))?;
            self.file = Some(file);
        }
        for row in &unsaved.rows {
            serde_json::to_writer(&mut lines, row)?;
            lines.push(b'\n');
        }
        self.file.as_mut().map_or(Ok(()), |file| file.write_all(&lines))
    }

    pub fn discard(self) {
        fs::remove_file(self.folder.join(JOURNAL)).ok();
    }
}

/// The unfinished run that the journal in `folder` describes, if there is one.
pub(crate) fn read(folder: &Path) -> Result<Option<Saved>> {
    let path = folder.join(JOURNAL);
    if !path.exists() {
        return Ok(None);
    }
    let bytes = read_bytes(&path)?;
    let mut lines = bytes.split(|&byte| byte == b'\n');
    let mut saved = Saved::parse(&path, lines.next().ok_or_else(|| damaged(&path, "it is empty"))?)?;
    // A line that a kill or a crash tore is only a row to solve again.
    let finished = lines.filter_map(|line| serde_json::from_slice::<Row>(line).ok());
    let rows: BTreeMap<usize, Row> = saved.run.rows.drain(..).chain(finished).map(|row| (row.index, row)).collect();
    saved.run.rows = rows.into_values().collect();
    saved.check(&path)?;
    saved.run.settle(false);
    (saved.run.status, saved.run.complete) = (Status::Interrupted, false);
    Ok(Some(saved))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sweep_whose_solver_never_answers_is_rebuilt_with_a_row_for_each_weight() {
        let (scenario, whole) = crate::load(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/format-1")).unwrap();
        let folder = tempfile::tempdir().unwrap();
        let mut journal = Journal::new(folder.path());
        journal.inbox.hear(&Event::Planned(&Run { rows: vec![whole.rows[3].clone()], ..whole.clone() }));
        journal.flush(&scenario).unwrap();
        journal.inbox.hear(&Event::Finished(&whole.rows[1]));
        journal.flush(&scenario).unwrap();

        let mut run = read(folder.path()).unwrap().unwrap().run;
        run.cut_short(Status::TimeLimit);
        let proven: Vec<bool> = run.rows.iter().map(|row| row.status.is_proven()).collect();
        assert_eq!(proven, [false, true, false, true, false]);
        assert_eq!((&run.rows[1], run.front.len()), (&whole.rows[1], 2));
        assert_eq!((run.status, run.complete), (Status::TimeLimit, false));
    }
}
