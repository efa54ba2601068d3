//! The `[parameters]` table, its data files, and `--set`.

use rustc_hash::FxHashMap;

use super::item::{Entry, Item, constant};
use crate::scenario::array::Array;
use crate::scenario::expression::{Snippet, Target};
use crate::scenario::limits::Limit;
use crate::scenario::message::{Source, path, quoted, suggestion};
use crate::scenario::scope::{Parameter, Scope};
use crate::scenario::stored::Files;
use crate::scenario::table::Table;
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

/// `{ csv = "file" }` as a matrix, or one of its columns as a vector.
fn data<'a>(
    source: Source,
    item: Item<'a>,
    files: &mut Files,
    tables: &mut FxHashMap<&'a str, Table>,
    scope: &Scope,
) -> Result<Array> {
    let locate = |fault: Box<_>| source.error(&fault);
    let [file, column] = item.fields(["csv", "column"], &[]).map_err(locate)?;
    let file = file.ok_or_else(|| locate(item.span.fault("name a data file, as in `{ csv = \"cost.csv\" }`")))?;
    let name = file.text().map_err(locate)?;
    let shown = path(&files.path(name));
    let text = files.text(name).map_err(|cause| locate(file.span.fault(cause)))?;
    let data = Source { name: &shown, text };
    if !tables.contains_key(name) {
        tables.insert(name, Table::parse(text).map_err(|fault| data.error(&fault))?);
    }
    let table = &tables[name];
    let array = match column {
        None => table.matrix(text),
        Some(column) => {
            let place = table.find(text, column.text().map_err(locate)?);
            let place = place.map_err(|cause| locate(column.span.fault(format!("{shown} {cause}"))))?;
            table.column(text, place).map(Array::vector)
        }
    };
    let array = array.map_err(|fault| data.error(&fault))?;
    scope.numbers.add(array.values.len(), Limit::NUMBERS).map_err(|refusal| locate(item.span.fault(refusal)))?;
    Ok(array)
}
