//! One point, for people and as JSON.

use serde_json::{Map, Value};

use super::grid::{self, Column};
use super::{counted, one_line};
use crate::report::number::rounded;
use crate::{Point, Run, Sense};

const MOST_VARIABLES: usize = 60;
const DIGITS: usize = 8;

/// Named values in two columns, with a remark on each.
pub(in crate::cli) fn values<'a>(heading: &str, entries: impl Iterator<Item = (&'a str, f64, String)>) -> String {
    let entries: Vec<_> = entries.collect();
    if entries.is_empty() {
        return String::new();
    }
    let names = Column::text("", entries.iter().map(|entry| one_line(entry.0)));
    let numbers = Column::numbers("", entries.iter().map(|entry| rounded(entry.1, DIGITS)));
    let remarks = Column::text("", entries.iter().map(|entry| one_line(&entry.2)));
    format!("{heading}\n{}", grid::render(&[names, numbers, remarks]))
}

pub(in crate::cli) fn text(run: &Run, point: &Point) -> String {
    let objectives = run.objectives.iter().zip(&point.objectives).map(|(objective, &value)| {
        let unit = objective.unit.as_ref().map(|unit| format!("{unit}, ")).unwrap_or_default();
        let better = if objective.sense == Sense::Maximize { "more" } else { "less" };
        (objective.name.as_str(), value, format!("{unit}{better} is better"))
    });
    let variables =
        run.variables.iter().zip(&point.variables).map(|(name, &value)| (name.as_str(), value, String::new()));
    let rest = match run.variables.len().saturating_sub(MOST_VARIABLES) {
        0 => String::new(),
        more => format!("  and {}, which --json prints\n", counted(more, "more variable")),
    };
    values("Objectives", objectives) + &values("Variables", variables.take(MOST_VARIABLES)) + &rest
}

pub(in crate::cli) fn named<'a>(
    names: impl IntoIterator<Item = &'a String>,
    values: &[impl Copy + Into<Value>],
) -> Value {
    Value::Object(names.into_iter().cloned().zip(values.iter().map(|&value| value.into())).collect::<Map<_, _>>())
}

pub(in crate::cli) fn objectives(run: &Run, values: &[f64]) -> Value {
    named(run.objectives.iter().map(|objective| &objective.name), values)
}
