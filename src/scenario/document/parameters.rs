//! The `[parameters]` table, its data files, and `--set`.

use std::collections::hash_map::Entry as Slot;

use rustc_hash::FxHashMap;

use super::item::{Entry, Item, constant};
use crate::scenario::array::Array;
use crate::scenario::expression::{Snippet, Target};
use crate::scenario::limits::Limit;
use crate::scenario::message::{At, Reading, Source, Span, path, quoted, suggestion};
use crate::scenario::scope::{Parameter, Scope};
use crate::scenario::stored::Files;
use crate::scenario::table::{DecimalMark, Hints, Table};
use crate::{Error, Result};

/// Gives the declared parameters their values, in order.
pub(super) fn read(
    source: Source,
    entries: &[Entry],
    overrides: &[(String, String)],
    files: &mut Files,
    scope: &mut Scope,
) -> Result<()> {
    let mut replaced = vec![None; entries.len()];
    for (name, value) in overrides {
        let cause = match scope.find(name.trim()) {
            Some(Target::Parameter(place)) => {
                replaced[place as usize] = Some(value);
                continue;
            }
            Some(other) => format!("{} is {}, and only a parameter can be set", quoted(name), other.kind()),
            None => {
                let advice = suggestion(name, entries.iter().map(|entry| entry.key));
                format!("{} has no parameter {}{advice}", source.name, quoted(name))
            }
        };
        return Err(Error::input(format!("--set: {cause}")));
    }
    let mut tables = FxHashMap::default();
    for (entry, replacement) in entries.iter().zip(replaced) {
        let value = match replacement {
            Some(value) => set(entry.key, value, scope)?,
            None if entry.item.is_table() => data(source, entry.item, files, &mut tables, scope)?,
            None => entry.item.constant(scope).map_err(|fault| source.error(&fault))?,
        };
        scope.parameters.push(Parameter { name: entry.key.into(), value });
    }
    Ok(())
}

fn set(name: &str, value: &str, scope: &Scope) -> Result<Array> {
    let text = format!("{name}={value}");
    constant(&Snippet::new(value, name.len() + 1), scope).map_err(|mut fault| {
        if value.contains(',') && !value.contains(['[', '(']) {
            fault.message += "; a list goes in brackets, as in `[1, 2, 3]`";
        }
        Source { name: "--set", text: &text }.error(&fault)
    })
}

/// `{ csv = "file" }` as a matrix, or one of its columns as a vector. Each file is split into `tables` once.
fn data<'a>(
    source: Source,
    item: Item<'a>,
    files: &mut Files,
    tables: &mut FxHashMap<(&'a str, bool), Table>,
    scope: &Scope,
) -> Result<Array> {
    let locate = |fault: Box<_>| source.error(&fault);
    let Import { file, name, column, decimal, hints } = Import::new(item).map_err(locate)?;
    let shown = path(&files.path(name));
    let text = files.text(name).at(file).map_err(locate)?;
    let locate_in_data = |fault: Box<_>| Source { name: &shown, text }.error(&fault);
    let table = match tables.entry((name, column.is_some())) {
        Slot::Occupied(slot) => slot.into_mut(),
        Slot::Vacant(slot) => {
            let table = Table::parse(text, column.is_some()).map_err(locate_in_data)?;
            scope.cells.add(table.size(), Limit::NUMBERS).at(file).map_err(locate)?;
            slot.insert(table)
        }
    };
    let sheet = table.sheet(text, decimal);
    let array = match column {
        None => {
            scope.spend(table.size()).at(file).map_err(locate)?;
            sheet.matrix(hints)
        }
        Some((name, span)) => {
            scope.spend(sheet.search_steps()).at(span).map_err(locate)?;
            sheet.column(sheet.find(name).map_err(|cause| locate(span.fault(format!("{shown} {cause}"))))?)
        }
    };
    let array = array.map_err(locate_in_data)?;
    scope.numbers.add(array.values.len(), Limit::NUMBERS).at(item.span).map_err(locate)?;
    Ok(array)
}

/// What a parameter says about its data file.
struct Import<'a> {
    file: Span,
    name: &'a str,
    column: Option<(&'a str, Span)>,
    decimal: Option<DecimalMark>,
    hints: Hints,
}

impl<'a> Import<'a> {
    fn new(item: Item<'a>) -> Reading<Self> {
        let [file, column, header, labels, decimal] =
            item.fields(["csv", "column", "header", "labels", "decimal"], &[])?;
        let file = file.ok_or_else(|| item.span.fault("name a data file, as in `{ csv = \"cost.csv\" }`"))?;
        if let Some(hint) = column.and(header.or(labels)) {
            return Err(hint
                .span
                .fault("`header` and `labels` are for a whole matrix; a `column` is found by its name"));
        }
        let mark = |item: Item| match item.text()? {
            "." => Ok(DecimalMark::Point),
            "," => Ok(DecimalMark::Comma),
            _ => Err(item.span.fault("the decimal mark is `\".\"` or `\",\"`")),
        };
        Ok(Self {
            file: file.span,
            name: file.text()?,
            column: column.map(|column| column.text().map(|name| (name, column.span))).transpose()?,
            decimal: decimal.map(mark).transpose()?,
            hints: Hints { header: header.map(Item::flag).transpose()?, labels: labels.map(Item::flag).transpose()? },
        })
    }
}
