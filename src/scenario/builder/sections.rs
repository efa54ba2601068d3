//! A model as the tables of a scenario file.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::domain::{Domain, Values};
use super::expression::Form;
use super::text::{Writer, number, written};
use super::{Expr, Model};
use crate::scenario::limits::Limit;
use crate::scenario::message::quoted;
use crate::{Error, Result, Sense};

/// A TOML string. JSON's escapes are all TOML's too, which asks for one more.
fn string(text: &str) -> String {
    serde_json::Value::from(text).to_string().replace('\u{7f}', "\\u007f")
}

fn key(text: &str) -> String {
    let is_bare = !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    if is_bare { text.to_owned() } else { string(text) }
}

fn list(items: impl Iterator<Item = String>) -> String {
    format!("[{}]", items.collect::<Vec<_>>().join(", "))
}

fn section(heading: &str, entries: impl Iterator<Item = (String, String)>) -> String {
    let lines: String = entries.map(|(name, value)| format!("{} = {value}\n", key(&name))).collect();
    if lines.is_empty() { lines } else { format!("\n[{heading}]\n{lines}") }
}

fn check_distinct<'a>(names: impl Iterator<Item = &'a str>, kind: &str) -> Result<()> {
    let mut seen = FxHashSet::default();
    for name in names {
        if name.trim().is_empty() || name.contains('`') {
            return Err(Error::input(format!("a name cannot be empty or hold a backtick, as {name:?} does")));
        }
        if !seen.insert(name) {
            return Err(Error::input(format!("{} is the name of two {kind}", quoted(name))));
        }
    }
    Ok(())
}

fn check(model: &Model) -> Result<()> {
    if model.variables.is_empty() || model.objectives.is_empty() {
        let lacking = if model.variables.is_empty() { "variable" } else { "objective" };
        return Err(Error::input(format!("the model has no {lacking}")));
    }
    check_distinct(model.names.iter().filter_map(Expr::name), "parameters, variables or definitions")?;
    check_distinct(model.objectives.iter().map(|objective| objective.name.as_str()), "objectives")?;
    check_distinct(model.constraints.iter().map(|constraint| constraint.0.as_str()), "constraints")
}

/// Plans the writing of every formula, and refuses the parts that no scenario could hold.
fn writer(model: &Model) -> Result<Writer<'_>> {
    let own: FxHashSet<_> = model.names.iter().map(|name| Arc::as_ptr(&name.0)).collect();
    let named = model.definitions.iter().chain(&model.constraints).map(|(name, formula)| (name, formula));
    let objectives = model.objectives.iter().map(|objective| (&objective.name, &objective.expression));
    let inspect = |owner: &String, part: &Expr| match &part.0.form {
        Form::Number(value) if !value.is_finite() => {
            Err(Error::input(format!("{} holds {value}, which is not a finite number", quoted(owner))))
        }
        Form::Name(name, _) if !own.contains(&Arc::as_ptr(&part.0)) => {
            Err(Error::input(format!("{} uses {} of another model", quoted(owner), quoted(name))))
        }
        _ => Ok(()),
    };
    // A bound can use no definition, so each is inspected apart and written in full.
    for (name, domain) in &model.variables {
        let bounds = domain.min.iter().chain(&domain.max).filter(|bound| !bound.number().is_some_and(f64::is_infinite));
        Writer::new(bounds.map(|bound| (name, bound)), inspect)?;
    }
    Writer::new(named.chain(objectives), inspect)
}

/// A TOML number, which has no integers past 64 bits and spells `nan` in lower case.
fn float(value: f64) -> String {
    number(value).to_lowercase()
}

/// `sets` gains the members of a choice, unless it has them.
fn declaration<'a>(domain: &'a Domain, sets: &mut Vec<&'a [String]>) -> String {
    let bound =
        |bound: &Expr| bound.number().map_or_else(|| string(&Writer::default().body(bound, Limit::BYTES.most)), float);
    let values = match &domain.values {
        Values::Real => None,
        Values::Integer => Some("integer = true".to_owned()),
        Values::Listed(values) => Some(format!("values = {}", list(values.iter().copied().map(float)))),
        Values::Members(members) => {
            let place = sets.iter().position(|set| set == members).unwrap_or(sets.len());
            sets.extend((place == sets.len()).then_some(&members[..]));
            Some(format!("values = \"{}\"", set_name(place)))
        }
    };
    let min = domain.min.as_ref().map(|min| format!("min = {}", bound(min)));
    let max = domain.max.as_ref().map(|max| format!("max = {}", bound(max)));
    let unit = domain.unit.as_ref().map(|unit| format!("unit = {}", string(unit)));
    format!("{{ {} }}", [min, max, values, unit].into_iter().flatten().collect::<Vec<_>>().join(", "))
}

fn set_name(place: usize) -> String {
    format!("`#set{}`", place + 1)
}

pub(super) fn write(model: &Model) -> Result<String> {
    check(model)?;
    let writer = writer(model)?;
    let formula = |expression: &Expr| string(&writer.text(expression));

    let mut sets = Vec::new();
    let variables = model.variables.iter().map(|(name, domain)| (written(name), declaration(domain, &mut sets)));
    let variables = section("variables", variables);
    let members = |set: &[String]| list(set.iter().map(|member| string(member)));
    let sets = sets.iter().enumerate().map(|(place, set)| (set_name(place), members(set)));

    let definitions = model.definitions.iter().map(|(name, expression)| (written(name), formula(expression)));
    let parts =
        (1..).zip(&writer.parts).map(|(place, part)| (format!("`#{place}`"), string(&writer.body(part, usize::MAX))));
    let objectives = model.objectives.iter().map(|objective| {
        let sense = if objective.sense == Sense::Maximize { "maximize" } else { "minimize" };
        let unit = objective.unit.as_ref().map(|unit| format!(", unit = {}", string(unit))).unwrap_or_default();
        (objective.name.clone(), format!("{{ {sense} = {}{unit} }}", formula(&objective.expression)))
    });
    // An objective's column already shows a definition of its name.
    let is_apart = |name: &&String| model.objectives.iter().all(|objective| objective.name != **name);
    let columns = model.definitions.iter().map(|(name, _)| name).filter(is_apart).take(Limit::COLUMNS.most);
    let columns = (!model.definitions.is_empty()).then(|| list(columns.map(|name| string(&written(name)))));
    Ok([
        format!("name = {}\n", string(&model.name)),
        section("sets", sets),
        section("parameters", model.parameters.iter().map(|(name, value)| (written(name), float(*value)))),
        variables,
        section("definitions", definitions.chain(parts)),
        section("objectives", objectives),
        section("constraints", model.constraints.iter().map(|(name, condition)| (name.clone(), formula(condition)))),
        section("run", columns.map(|columns| ("columns".to_owned(), columns)).into_iter()),
    ]
    .concat())
}
