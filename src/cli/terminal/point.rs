//! One point, for people and as JSON.

use serde::{Serialize, Serializer};

use super::grid::{self, Column};
use super::{counted, one_line};
use crate::report::number::rounded;
use crate::report::table::Cell;
use crate::report::write_json;
use crate::scenario::Columns;
use crate::{Point, Run, Sense};

const MOST_VARIABLES: usize = 60;
const DIGITS: usize = 8;

/// Named values in two columns, with a remark on each.
fn values<'a>(heading: &str, entries: impl Iterator<Item = (&'a str, Cell<'a>, String)>) -> String {
    let entries: Vec<_> = entries.collect();
    if entries.is_empty() {
        return String::new();
    }
    let names = Column::text("", entries.iter().map(|entry| one_line(entry.0)));
    let number = |cell: Cell| if let Cell::Number(value) = cell { rounded(value, DIGITS) } else { String::new() };
    let member = |cell: Cell| if let Cell::Member(member) = cell { Some(one_line(member)) } else { None };
    let numbers = Column::numbers("", entries.iter().map(|entry| number(entry.1)))
        .with_text(entries.iter().map(|entry| member(entry.1)));
    let remarks = Column::text("", entries.iter().map(|entry| one_line(&entry.2)));
    format!("{heading}\n{}", grid::render(&[names, numbers, remarks]))
}

pub(in crate::cli) fn text(run: &Run, point: &Point, definitions: &Columns) -> String {
    let objectives = run.objectives.iter().zip(&point.objectives).map(|(objective, &value)| {
        let unit = objective.unit.as_ref().map(|unit| format!("{unit}, ")).unwrap_or_default();
        let better = if objective.sense == Sense::Maximize { "more" } else { "less" };
        (objective.name.as_str(), Cell::Number(value), format!("{unit}{better} is better"))
    });
    let variables = variables(run, point).0.into_iter().enumerate();
    let variables = variables.map(|(place, (name, cell))| (name, cell, run.unit(place).unwrap_or_default().to_owned()));
    let rest = match run.variables.len().saturating_sub(MOST_VARIABLES) {
        0 => String::new(),
        more => format!("  and {}, which --json prints\n", counted(more, "more variable")),
    };
    let extras = definitions.names().iter().zip(definitions.evaluate(&point.variables));
    let extras = extras.map(|(name, value)| (name.as_str(), Cell::Number(value.unwrap_or(f64::NAN)), String::new()));
    values("Objectives", objectives)
        + &values("Variables", variables.take(MOST_VARIABLES))
        + &rest
        + &values("Definitions", extras)
}

/// A JSON object that keeps the scenario's order of names.
pub(in crate::cli) struct Named<'a>(Vec<(&'a str, Cell<'a>)>);

impl Serialize for Named<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().copied())
    }
}

pub(in crate::cli) fn named<'a>(
    names: impl IntoIterator<Item = &'a String>,
    values: &[impl Copy + Into<Option<f64>>],
) -> Named<'a> {
    Named(names.into_iter().map(String::as_str).zip(values.iter().map(|&value| Cell::from(value.into()))).collect())
}

pub(in crate::cli) fn variables<'a>(run: &'a Run, point: &Point) -> Named<'a> {
    let cells = point.variables.iter().enumerate().map(|(place, &value)| Cell::of_variable(run, place, value));
    Named(run.variables.iter().map(String::as_str).zip(cells).collect())
}

pub(in crate::cli) fn objectives<'a>(run: &'a Run, values: &[f64]) -> Named<'a> {
    named(run.objectives.iter().map(|objective| &objective.name), values)
}

pub(in crate::cli) fn json(value: &impl Serialize) -> String {
    let mut bytes = Vec::new();
    write_json(&mut bytes, value).expect("names and numbers are valid JSON, and memory takes any write");
    String::from_utf8_lossy(&bytes).into_owned()
}
