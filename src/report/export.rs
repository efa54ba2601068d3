//! An output folder, and the steps by which results fill it.

use std::io::Write;
use std::path::Path;

use super::csv::write_csv;
use super::folder::Folder;
use super::ownership::{Inventory, is_picture};
use super::record::{Notes, RECORD, record};
use super::table::Table;
use super::{COMPARISON, FRONT, RANGES, ROWS, STUDY, TableFormat, TableStyle, write_json};
use crate::Result;
use crate::pareto::{Kind, Run, Strategy};
use crate::scenario::{Columns, Scenario};
use crate::search::Status;

pub(super) const REFERENCE: &str = "reference";

/// What to write besides the CSV files and `run.json`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Export {
    /// Whether to draw the plots and the HTML report, as is the default with the feature `plots`.
    pub plots: bool,
    /// Further formats for each table.
    pub tables: Vec<TableFormat>,
    /// Definitions of the scenario to append to the tables as columns.
    pub columns: Vec<String>,
    /// How the tables in those further formats look.
    pub style: TableStyle,
}

#[cfg_attr(not(feature = "plots"), expect(clippy::derivable_impls, reason = "the feature changes the default"))]
impl Default for Export {
    fn default() -> Self {
        Self { plots: cfg!(feature = "plots"), tables: Vec::new(), columns: Vec::new(), style: TableStyle::default() }
    }
}

/// File names with their content.
pub(crate) type Pictures = Vec<(String, Vec<u8>)>;

/// Something that fills an output folder.
pub(crate) trait Results {
    fn status(&self) -> Status;

    /// The plots and the page, which are slow to make and can be left out.
    fn pictures(&self, _: &Scenario, _: &Columns) -> Result<Pictures> {
        Err(crate::Error::input("nothing can be drawn, since ratiofront was built without its feature `plots`"))
    }

    fn stage_tables(&self, destination: &mut Destination) -> Result<()>;

    /// Comes last, because a record lists the other files.
    fn stage_records(&self, destination: &mut Destination, scenario: &Scenario) -> Result<()>;
}

/// An output folder, checked before the solving starts so that no result is lost to it.
pub(crate) struct Destination {
    folder: Folder,
    pub export: Export,
    pub columns: Columns,
    /// Subfolders that were filled by themselves, and belong to these results.
    pub(super) kept: Vec<String>,
    /// What the user should hear of the files that were staged.
    pub warnings: Vec<String>,
    inventory: Inventory,
}

impl Destination {
    pub fn open(path: &Path, scenario: &Scenario, export: Export) -> Result<Self> {
        let columns = scenario.columns(&export.columns)?;
        if !export.style.is_usual() {
            export.style.check(&Table::possible_headings(scenario, &columns))?;
        }
        let folder = Folder::open(path)?;
        let destination =
            Self { folder, export, columns, kept: Vec::new(), warnings: Vec::new(), inventory: Inventory::of(path) };
        let is_usual = |name: &str| ![COMPARISON, STUDY].iter().any(|stem| name.starts_with(stem));
        destination.inventory.check(path, |name| is_usual(name) && destination.may_write(name))?;
        Ok(destination)
    }

    /// Extends the check to what only a study writes.
    pub fn check_for_study(&self) -> Result<()> {
        self.inventory.check(self.path(), |name| name.starts_with(STUDY) && self.may_write(name))
    }

    /// Extends the check to what only a comparison writes.
    pub fn check_for_comparison(&self, strategies: &[Strategy]) -> Result<()> {
        self.inventory.check(self.path(), |name| name.starts_with(COMPARISON) && self.may_write(name))?;
        let stems = || strategies.iter().map(|strategy| strategy.name()).chain([REFERENCE]);
        let backends = crate::backend::Backend::ALL.map(|backend| format!("-{}", backend.name()));
        for ending in backends.iter().map(String::as_str).chain([""]) {
            for path in stems().map(|stem| self.path().join(format!("{stem}{ending}"))).filter(|path| path.exists()) {
                drop(Folder::open(&path)?);
                Inventory::of(&path).check(&path, |name| self.may_write(name))?;
            }
        }
        Ok(())
    }

    fn may_write(&self, name: &str) -> bool {
        match TableFormat::ALL.iter().find(|format| name.ends_with(format.extension())) {
            Some(format) => self.export.tables.contains(format),
            None => !is_picture(name) || self.export.plots && !name.ends_with(".pdf"),
        }
    }

    pub fn path(&self) -> &Path {
        self.folder.path()
    }

    pub(super) fn stage_table(&mut self, stem: &str, table: &Table) -> Result<()> {
        self.folder.stage(&format!("{stem}.csv"), |out| write_csv(out, table))?;
        for format in TableFormat::ALL.into_iter().filter(|format| self.export.tables.contains(format)) {
            let (name, written) = (format!("{stem}.{}", format.extension()), format.write(table, &self.export.style));
            self.folder.stage(&name, |out| out.write_all(written.text.as_bytes()))?;
            // The runs of a comparison would each say the same. Their files say it in a comment.
            let warnings = written.warnings.iter().filter(|_| !stem.contains('/'));
            self.warnings.extend(warnings.map(|warning| format!("{name} {warning}")));
        }
        Ok(())
    }

    pub(super) fn stage_run(&mut self, prefix: &str, run: &Run) -> Result<()> {
        let columns = self.columns.clone();
        if run.kind == Kind::Sweep {
            self.stage_table(&format!("{prefix}{ROWS}"), &Table::of_rows(run, &columns))?;
        }
        if !run.ranges.is_empty() {
            self.stage_table(&format!("{prefix}{RANGES}"), &Table::of_ranges(run, &columns))?;
        }
        self.stage_table(&format!("{prefix}{FRONT}"), &Table::of_front(run, &columns))
    }

    /// Completes the `notes` with the files and how they were written.
    pub(super) fn stage_record(&mut self, prefix: &str, scenario: &Scenario, run: &Run, notes: Notes) -> Result<()> {
        if prefix.is_empty() {
            self.warnings.extend(super::replaced::warning(self.path(), scenario.stored(), notes.study.as_ref()));
        }
        let staged = self.folder.staged().iter().filter_map(|name| name.strip_prefix(prefix)).map(String::from);
        let files = staged.chain(self.kept.iter().map(|name| format!("{name}/{RECORD}"))).collect();
        let Export { tables, columns, style, .. } = self.export.clone();
        let notes = Notes { files, tables, columns, style, ..notes };
        self.folder.stage(&format!("{prefix}{RECORD}"), |out| write_json(out, &record(scenario, run, &notes)))
    }

    /// Replaces the folder's earlier results by the staged tables, the `pictures` and the records.
    /// Returns the names of the new files.
    pub fn commit(&mut self, scenario: &Scenario, results: &impl Results, pictures: &Pictures) -> Result<Vec<String>> {
        for (name, bytes) in pictures {
            self.folder.stage(name, |out| out.write_all(bytes))?;
        }
        results.stage_records(self, scenario)?;
        // A run that was told to stop has no time for this.
        if !matches!(results.status(), Status::Interrupted | Status::TimeLimit) {
            self.folder.sync_if_worthwhile()?;
        }

        let refilled = self.folder.staged().iter().filter_map(|name| name.strip_suffix(RECORD)?.strip_suffix('/'));
        // The journal goes only after the results are in place.
        let mut earlier: Vec<String> =
            self.inventory.ours.iter().filter(|name| *name != super::journal::JOURNAL).cloned().collect();
        for subfolder in refilled
            .chain(self.inventory.subfolders.iter().filter(|name| !self.kept.contains(name)).map(String::as_str))
        {
            earlier.extend(
                Inventory::of(&self.path().join(subfolder)).ours.iter().map(|name| format!("{subfolder}/{name}")),
            );
        }
        let written = self.folder.commit(&earlier)?;
        super::Journal::new(self.path()).discard();
        Ok(written)
    }
}
