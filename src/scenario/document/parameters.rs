//! The `[parameters]` table, and `--set`.

use super::data::{Data, is_file_name};
use super::item::{Entry, Item, constant};
use super::typed::{self, Typed};
use crate::scenario::array::{Array, describe};
use crate::scenario::expression::{Snippet, Target};
use crate::scenario::message::{Reading, Source, Span, clipped, quoted, suggestion};
use crate::scenario::scope::{Parameter, Scope, unticked};
use crate::scenario::set::{Index, size};
use crate::scenario::subscripts;
use crate::words::counted;
use crate::{Error, Result};

/// One `--set`.
#[derive(Clone, Copy)]
struct Override<'a> {
    /// A parameter, perhaps with subscripts.
    name: &'a str,
    value: &'a str,
}

/// A parameter as the run used it.
#[derive(Clone, Debug)]
pub(crate) struct ParameterNote {
    pub name: String,
    /// The number, or an array's shape and first numbers.
    pub value: String,
    pub is_overridden: bool,
}

pub(super) fn notes(scope: &Scope, overrides: &[(String, String)]) -> Vec<ParameterNote> {
    const NUMBERS_SHOWN: usize = 12;
    let note = |Parameter { name, value: Array { shape, values }, .. }: &Parameter| {
        let first: Vec<String> = values.iter().take(NUMBERS_SHOWN).map(|value| format!("{value:?}")).collect();
        let first = first.iter().map(|number| number.trim_end_matches(".0")).collect::<Vec<_>>().join(", ");
        let rest = if values.len() > NUMBERS_SHOWN { ", …" } else { "" };
        let value = if shape.is_empty() { first } else { format!("{}: {first}{rest}", describe(shape)) };
        let is_overridden = overrides.iter().any(|change| change.0 == *name || subscripts::split(&change.0).0 == name);
        ParameterNote { name: name.clone(), value, is_overridden }
    };
    scope.parameters.iter().map(note).collect()
}

/// Gives the declared parameters their values, in order.
pub(super) fn read(
    entries: &[Entry],
    overrides: &[(String, String)],
    data: &mut Data,
    scope: &mut Scope,
) -> Result<()> {
    let source = data.source;
    let mut changes = vec![Vec::new(); entries.len()];
    for (name, value) in overrides {
        let parameter = subscripts::split(name).0;
        // A name that was declared between backticks may look like an entry.
        let (name, target) = match scope.find(name) {
            Some(target) => (parameter, Some(target)),
            None => (name.as_str(), scope.find(parameter)),
        };
        let cause = match target {
            Some(Target::Parameter(place)) => {
                changes[place as usize].push(Override { name, value });
                continue;
            }
            Some(other) => format!("{} is {}, and only a parameter can be set", quoted(parameter), other.kind()),
            None => {
                let advice = suggestion(parameter, entries.iter().map(|entry| entry.key));
                format!("{} has no parameter {}{advice}", source.name, quoted(parameter))
            }
        };
        return Err(Error::input(format!("`set`: {cause}")).naming(&["set"]));
    }
    for ((place, entry), mut changes) in (0..).zip(entries).zip(changes) {
        let (item, owner) = (entry.item, Target::Parameter(place));
        let is_file = ["csv", "column"].iter().any(|key| item.field(key).is_some_and(|field| field.text().is_ok()));
        // What is replaced whole is not read, unless it has sets to keep.
        let has_sets = item.is_table() && (!is_file || item.field("over").is_some());
        let whole = changes.iter().rposition(|change| !change.name.contains('[')).filter(|_| !has_sets);
        let mut parameter =
            Parameter { name: unticked(entry.key).into(), value: Array::number(0.0), is_from_file: false };
        parameter.value = match whole.and_then(|last| changes.drain(..=last).next_back()) {
            Some(change) => change.array(scope).map_err(|fault| change.error(&fault))?,
            None if is_file => {
                parameter.is_from_file = true;
                data.parameter(entry, scope)?
            }
            None => typed_in(item, owner, scope).map_err(|fault| source.error(&fault))?,
        };
        for change in changes {
            change.apply(&mut parameter.value, owner, scope).map_err(|fault| change.error(&fault))?;
        }
        scope.parameters.push(parameter);
    }
    Ok(())
}

fn typed_in(item: Item, owner: Target, scope: &Scope) -> Reading<Array> {
    match item.text() {
        Ok(file) if is_file_name(file) => {
            Err(item.span.fault(format!("to read a file, write `{{ csv = \"{}\" }}`", clipped(file))))
        }
        _ if item.is_table() => typed::parameter(item, owner, scope),
        _ => item.constant(scope).map_err(|fault| match item.is_list_of_names(scope) {
            true => item.span.fault("a parameter holds numbers; a list of names belongs under [sets]"),
            false => fault,
        }),
    }
}

impl Override<'_> {
    fn error(self, fault: &crate::scenario::message::Fault) -> Error {
        Source { name: "`set`", text: &format!("{}={}", self.name, self.value) }.error(fault).naming(&["set"])
    }

    fn array(self, scope: &Scope) -> Reading<Array> {
        constant(&Snippet::new(self.value, self.name.len() + 1), scope).map_err(|mut fault| {
            if self.value.contains(',') && !self.value.contains(['[', '(']) {
                fault.message += "; a list goes in brackets, as in `[1, 2, 3]`";
            }
            fault
        })
    }

    /// Replaces an entry, a row or all of `array`, whose shape stays.
    fn apply(self, array: &mut Array, owner: Target, scope: &Scope) -> Reading<()> {
        let ((name, subscripts), span) = (subscripts::split(self.name), Span::from(0..self.name.len()));
        if subscripts.len() > array.shape.len() {
            let (shape, most) = (scope.describe(&array.shape), counted(array.shape.len(), "index"));
            return Err(span.fault(format!("{} is {shape}, and takes {most}", quoted(name))));
        }
        let mut row = 0;
        for (dimension, (text, axis)) in subscripts.iter().zip(&array.shape).enumerate() {
            let set = axis.set().map(|set| &scope.sets[set as usize]);
            let place = match (set.and_then(|set| set.place(text)), text.parse(), set) {
                (Some(place), ..) => Ok(place),
                (None, Ok(number), _) => scope.place(name, &array.shape, dimension, Index::Number(number)),
                (None, Err(_), Some(set)) => Err(set.lacks(text)),
                (None, Err(_), None) => Err(format!("{} is not `over` a set, so it takes whole numbers", quoted(name))),
            };
            row = row * axis.length + place.map_err(|cause| span.fault(cause))?;
        }
        let (typed, done) = (Typed { scope, owner, default: None }, subscripts.len());
        let value_span = Span::from(self.name.len() + 1..self.name.len() + 1 + self.value.len());
        let values = typed.spread(self.array(scope)?, &array.shape, done, value_span)?;
        array.values[row * size(&array.shape[done..])..][..values.len()].copy_from_slice(&values);
        Ok(())
    }
}
