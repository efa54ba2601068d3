//! The data files that sets and parameters come from.

use std::collections::hash_map::Entry as Slot;

use rustc_hash::FxHashMap;

use super::import::{Import, SetImport};
use super::item::{Entry, Item};
use crate::Result;
use crate::scenario::alignment::{Labels, Sequence};
use crate::scenario::array::{Array, describe};
use crate::scenario::limits::Limit;
use crate::scenario::message::{At, Fault, Reading, Source, Span, clipped, path, quoted};
use crate::scenario::scope::Scope;
use crate::scenario::set::{Axis, Names, Set, size};
use crate::scenario::stored::Files;
use crate::scenario::table::{Column, DecimalMark, Hints, Query, Sheet, Table};
use crate::words::counted;

/// How many names `check` shows of each set, row or column.
const NAMES_SHOWN: usize = 4;
/// Looking a cell up among a set's members costs about this many steps of a loop.
const LOOKUP_STEPS: usize = 4;

/// A set, or a parameter from a data file, as it was read.
#[derive(Clone, Debug)]
pub(crate) struct DataNote {
    pub name: String,
    /// Empty for a set that is typed in the scenario.
    pub file: String,
    /// Its shape and its first names.
    pub content: String,
}

/// Reads data files, and splits each into cells once.
pub(super) struct Data<'a> {
    pub source: Source<'a>,
    files: &'a mut Files,
    /// By the file's name, whether it has a header, and whether its decimal mark is a comma.
    tables: FxHashMap<(String, bool, bool), Table>,
    /// The names of the rows below a header, by the file's name and the header's row.
    labels: FxHashMap<(String, usize), Names>,
    pub notes: Vec<DataNote>,
}

/// A data file that is split into cells.
struct Open<'a> {
    sheet: Sheet<'a>,
    shown: String,
    text: &'a str,
    scenario: Source<'a>,
}

impl Open<'_> {
    fn error(&self, fault: &Fault) -> crate::Error {
        Source { name: &self.shown, text: self.text }.error(fault)
    }

    fn find(&self, (name, span): (&str, Span), scope: &Scope) -> Result<Column> {
        let found = scope.spend(self.sheet.search_steps());
        let found = found.and_then(|()| self.sheet.find(name).map_err(|cause| format!("{} {cause}", self.shown)));
        found.at(span).map_err(|fault| self.scenario.error(&fault))
    }
}

/// Whether a text that was meant as an expression looks like the name of a data file.
pub(super) fn is_file_name(text: &str) -> bool {
    let extension = text.trim().rsplit_once('.').map(|parts| parts.1.to_lowercase());
    extension.is_some_and(|extension| ["csv", "tsv", "txt", "dat", "xls", "xlsx"].contains(&extension.as_str()))
}

fn first_names(names: &[String]) -> String {
    let shown: Vec<_> = names.iter().take(NAMES_SHOWN).map(|name| clipped(name)).collect();
    shown.join(", ") + if names.len() > NAMES_SHOWN { ", ..." } else { "" }
}

/// Files the names along an axis, if it has any.
fn register(scope: &mut Scope, origin: String, sequences: Vec<Sequence>) -> Names {
    if sequences.is_empty() {
        return Names::None;
    }
    scope.labels.push(Labels { origin, sequences });
    Names::Labels(scope.labels.len() as u32 - 1)
}

impl<'a> Data<'a> {
    pub fn new(source: Source<'a>, files: &'a mut Files) -> Self {
        Self { source, files, tables: FxHashMap::default(), labels: FxHashMap::default(), notes: Vec::new() }
    }

    fn open(
        &mut self,
        (name, span): (&str, Span),
        named: bool,
        decimal: Option<DecimalMark>,
        scope: &Scope,
    ) -> Result<Open<'_>> {
        let (scenario, shown) = (self.source, path(&self.files.path(name)));
        let locate = |fault: Box<_>| scenario.error(&fault);
        let text = self.files.text(name).at(span).map_err(locate)?;
        let table = match self.tables.entry((name.into(), named, decimal == Some(DecimalMark::Comma))) {
            Slot::Occupied(slot) => slot.into_mut(),
            Slot::Vacant(slot) => {
                let table =
                    Table::parse(text, named, decimal).map_err(|fault| Source { name: &shown, text }.error(&fault))?;
                scope.cells.add(table.size(), Limit::NUMBERS).at(span).map_err(locate)?;
                slot.insert(table)
            }
        };
        Ok(Open { sheet: table.sheet(text, decimal), shown, text, scenario })
    }

    /// `{ csv = "file", ... }` as a set. `is_long_form` says of a file whether members may repeat in it.
    pub fn set(&mut self, entry: &Entry, is_long_form: impl Fn(&str) -> bool, scope: &Scope) -> Result<Set> {
        let source = self.source;
        let SetImport { file, column, of_rows } = SetImport::new(entry.item).map_err(|fault| source.error(&fault))?;
        let open = self.open(file, column.is_some(), None, scope)?;
        let names = match column {
            Some(column) => open.sheet.names_in(open.find(column, scope)?),
            None => open.sheet.names_of_matrix(of_rows),
        };
        let (mut set, may_repeat) = (Set::new(entry.key), is_long_form(file.0));
        let names = names.map_err(|fault| open.error(&fault))?;
        scope.spend(LOOKUP_STEPS * names.len()).at(file.1).map_err(|fault| source.error(&fault))?;
        for (name, span) in names {
            add_member(&mut set, &name, may_repeat, span, scope).map_err(|fault| open.error(&fault))?;
        }
        Ok(set)
    }

    pub fn note_set(&mut self, set: &Set, item: Item) {
        let file = item.field("csv").and_then(|file| file.text().ok()).unwrap_or_default().into();
        let content = format!("{}: {}", counted(set.members().len(), "member"), first_names(set.members()));
        self.notes.push(DataNote { name: set.name.clone(), file, content });
    }

    /// `{ csv = "file", ... }` as a parameter.
    pub fn parameter(&mut self, entry: &Entry, scope: &mut Scope) -> Result<Array> {
        let source = self.source;
        let locate = |fault: Box<_>| source.error(&fault);
        let import = Import::new(entry.item, scope).map_err(locate)?;
        let array =
            if import.over.is_empty() { self.by_position(&import, scope)? } else { self.by_name(&import, scope)? };
        scope.numbers.add(array.values.len(), Limit::NUMBERS).at(entry.item.span).map_err(locate)?;

        let named = |(axis, role): (&Axis, &str)| match axis.names {
            Names::None => None,
            Names::Labels(labels) => {
                Some(format!("; {role} {}", first_names(&scope.labels[labels as usize].sequences[0].first)))
            }
            Names::Set(set) => {
                Some(format!("; {} {}", scope.sets[set as usize].name, first_names(scope.sets[set as usize].members())))
            }
        };
        let names: String = array.shape.iter().zip(["rows", "columns"].into_iter().cycle()).filter_map(named).collect();
        let pairing = if import.over.is_empty() { "by position" } else { "by name" };
        let content = format!("{}, {pairing}{names}", describe(&array.shape));
        self.notes.push(DataNote { name: entry.key.into(), file: import.file.0.into(), content });
        Ok(array)
    }

    fn by_name(&mut self, import: &Import, scope: &Scope) -> Result<Array> {
        let open = self.open(import.file, import.column.is_some(), import.decimal, scope)?;
        let count = size(&import.over);
        let steps = count.saturating_add(LOOKUP_STEPS * import.over.len() * open.sheet.search_steps());
        Limit::NUMBERS
            .check(count)
            .and(scope.spend(steps))
            .at(import.file.1)
            .map_err(|fault| open.scenario.error(&fault))?;
        let query = Query {
            sets: import.over.iter().filter_map(|axis| Some(&scope.sets[axis.set()? as usize])).collect(),
            column: import.column.map(|column| open.find(column, scope)).transpose()?,
            by: import.by.iter().map(|&column| open.find(column, scope)).collect::<Result<_>>()?,
            default: import.default,
            hints: import.hints,
        };
        let values = open.sheet.by_name(&query).map_err(|fault| open.error(&fault))?;
        Ok(Array { shape: import.over.clone(), values })
    }

    /// A matrix, or one of its columns as a vector, in the order of the file.
    fn by_position(&mut self, import: &Import, scope: &mut Scope) -> Result<Array> {
        let hints = Hints { was_accepted: self.files.is_stored(), ..import.hints };
        let mut known = std::mem::take(&mut self.labels);
        let open = self.open(import.file, import.column.is_some(), import.decimal, scope)?;
        let (sheet, in_file) = (open.sheet, |fault: Box<_>| open.error(&fault));
        let origin = |role: &str| format!("the {role} of {}", open.shown);
        let array = match import.column {
            Some(column) => {
                let column = open.find(column, scope)?;
                let values = sheet.column(column).map_err(in_file)?;
                let names = match known.entry((import.file.0.into(), column.header)) {
                    Slot::Occupied(slot) => *slot.get(),
                    Slot::Vacant(slot) => *slot.insert(register(
                        scope,
                        origin("rows"),
                        sheet.labels_below(column.header).map_err(in_file)?,
                    )),
                };
                Array { shape: vec![Axis { length: values.len(), names }], values }
            }
            None => {
                scope.spend(sheet.size()).at(import.file.1).map_err(|fault| open.scenario.error(&fault))?;
                let (layout, values) = sheet.matrix(hints).map_err(in_file)?;
                let [of_rows, of_columns] = sheet.labels_of_matrix(&layout);
                let rows = Axis { length: layout.rows.len(), names: register(scope, origin("rows"), of_rows) };
                let columns =
                    Axis { length: layout.columns.len(), names: register(scope, origin("columns"), of_columns) };
                Array { shape: vec![rows, columns], values }
            }
        };
        self.labels = known;
        Ok(array)
    }
}

/// Adds a member that must not be empty, nor there already unless it `may_repeat`.
pub(super) fn add_member(set: &mut Set, name: &str, may_repeat: bool, span: Span, scope: &Scope) -> Reading<()> {
    if name.trim().is_empty() {
        return Err(span.fault(format!("this member of {} has no name", quoted(&set.name))));
    }
    match set.insert(name) {
        true => scope.members.add(1, Limit::MEMBERS).at(span),
        false if may_repeat => Ok(()),
        false => Err(span.fault(format!("{} is a member of {} already", quoted(name), quoted(&set.name)))),
    }
}
