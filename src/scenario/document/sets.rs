//! The `[sets]` table.

use super::data::{Data, add_member, is_file_name};
use super::item::{Entry, Item};
use crate::Result;
use crate::scenario::expression::Target;
use crate::scenario::message::{Reading, clipped};
use crate::scenario::scope::Scope;
use crate::scenario::set::{Axis, Set};

/// Gives the declared sets their members. `parameters` show which files have a row for each pair of members.
pub(super) fn read(entries: &[Entry], parameters: &[Entry], data: &mut Data, scope: &mut Scope) -> Result<()> {
    let source = data.source;
    for entry in entries {
        let set = match entry.item.is_table() {
            true => {
                data.set(entry, |file| parameters.iter().any(|parameter| is_long_form(parameter.item, file)), scope)?
            }
            false => typed(entry, scope).map_err(|fault| source.error(&fault))?,
        };
        data.note_set(&set, entry.item);
        scope.add_set(set);
    }
    Ok(())
}

/// Whether a parameter reads a column of `file` over several sets, so that each member has several rows in it.
fn is_long_form(parameter: Item, file: &str) -> bool {
    parameter.field("csv").is_some_and(|name| name.text().is_ok_and(|name| name == file))
        && parameter
            .field("over")
            .and_then(Item::list)
            .is_some_and(|sets| sets.len() > 1 + usize::from(is_matrix(parameter)))
}

fn is_matrix(parameter: Item) -> bool {
    parameter.field("column").is_none()
}

/// A list of names, or a range of whole numbers such as `"2024..2030"`.
fn typed(entry: &Entry, scope: &Scope) -> Reading<Set> {
    let (item, mut set) = (entry.item, Set::new(entry.key));
    let range = |text: &str| {
        text.split_once("..")
            .and_then(|(first, last)| Some(first.trim().parse::<i64>().ok()?..=last.trim().parse().ok()?))
    };
    match (item.list(), item.text().ok()) {
        (Some(members), _) => {
            members.iter().try_for_each(|member| add_member(&mut set, member.name()?, false, member.span, scope))?;
        }
        (None, Some(text)) if is_file_name(text) => {
            let advice = format!("to read a file, write `{{ csv = \"{}\", column = \"Name\" }}`", clipped(text));
            return Err(item.span.fault(advice));
        }
        (None, text) => {
            let wanted =
                "members, as in `[\"Pune\", \"Surat\"]`, `\"1..12\"` or `{ csv = \"plants.csv\", column = \"Plant\" }`";
            let mut numbers = text.and_then(range).ok_or_else(|| item.mismatch(wanted))?;
            numbers.try_for_each(|number| add_member(&mut set, &number.to_string(), false, item.span, scope))?;
        }
    }
    if set.members().is_empty() { Err(item.span.fault("a set needs at least one member")) } else { Ok(set) }
}

/// The set that an item names, if it names one.
pub(super) fn named_by(item: Item, scope: &Scope) -> Option<u32> {
    match scope.find(item.text().ok()?.trim())? {
        Target::Set(set) => Some(set),
        Target::Index(_) | Target::Parameter(_) | Target::Variable(_) | Target::Definition(_) => None,
    }
}

/// The axes that `over` lists. Each is a set, or a number of entries.
pub(super) fn over(item: Item, scope: &Scope) -> Reading<Vec<Axis>> {
    const WANTED: &str = "`over` is the name of a set under [sets], or a list of up to eight";
    let axis = |item: Item| match named_by(item, scope) {
        Some(set) => Ok(scope.axis_of(set)),
        None => match item.constant(scope) {
            Ok(length) if length.shape.is_empty() => item.count(length.values[0], "a size").map(Axis::counted),
            Ok(_) => Err(item.span.fault(WANTED)),
            Err(mut fault) => {
                fault.message += &format!(" ({WANTED})");
                Err(fault)
            }
        },
    };
    match item.list().unwrap_or_else(|| vec![item]) {
        items if (1..=8).contains(&items.len()) => items.into_iter().map(axis).collect(),
        _ => Err(item.span.fault(WANTED)),
    }
}
