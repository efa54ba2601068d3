//! Text to a TOML tree, with advice where it is not TOML.

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::prepare::Prepared;
use crate::scenario::expression::comma_in_number;
use crate::scenario::message::{Fault, Reading, clipped, quoted};

pub(super) struct Document<'a> {
    pub prepared: &'a Prepared,
    pub root: Spanned<DeValue<'a>>,
}

impl<'a> Document<'a> {
    pub fn parse(prepared: &'a Prepared) -> Reading<Self> {
        let table = DeTable::parse(&prepared.text).map_err(|error| explain(prepared, &error))?;
        Ok(Self { prepared, root: Spanned::new(0..0, DeValue::Table(table.into_inner())) })
    }
}

fn explain(prepared: &Prepared, error: &toml::de::Error) -> Box<Fault> {
    let (range, message) = (error.span().unwrap_or(0..0), error.message());
    let (before, after) = prepared.text.split_at_checked(range.start).unwrap_or_default();
    let (before, after) = (before.rsplit('\n').next().unwrap_or(""), after.split('\n').next().unwrap_or(""));
    let message = if message.starts_with("duplicate key") {
        format!("{} is given twice", quoted(prepared.text.get(range.clone()).unwrap_or("")))
    } else {
        let message = if message.len() > 200 { clipped(message) } else { message.into() };
        format!(
            "invalid TOML: {message}{}",
            advice(before, after).map_or(String::new(), |advice| format!("; {advice}"))
        )
    };
    prepared.locate(range).fault(message)
}

/// What is likely wrong, by the parts of the line `before` and `after` the place where the parser gave up.
fn advice(before: &str, after: &str) -> Option<String> {
    let is_digit = |character: char| character.is_ascii_digit();
    if before.matches('"').count() % 2 == 1 {
        let advice = if before.contains('\\') {
            "in double quotes a backslash starts an escape, so write a path with `/`"
        } else {
            "a closing quote is missing, and an expression of several lines goes in `\"\"\"`"
        };
        return Some(advice.into());
    }
    let line = format!("{before}{after}");
    let (key, value) = line.split_once('=').unwrap_or((&line, ""));
    if !key.trim_start().starts_with('[') && (value.is_empty() || key.ends_with(['<', '>']) || value.starts_with('=')) {
        return Some("each line is `name = value`, as in `budget = \"x + y <= 1\"`, or a `# comment`".into());
    }
    let lead = if after.starts_with(',') { before } else { before.trim_end_matches(is_digit).trim_end_matches(',') };
    let (left, right) = line.split_at(lead.len());
    let (whole, part) = (&left[left.trim_end_matches(is_digit).len()..], right.strip_prefix(',').unwrap_or(""));
    let part = &part[..part.len() - part.trim_start_matches(is_digit).len()];
    if !whole.is_empty() && !part.is_empty() {
        return Some(comma_in_number(whole, part));
    }
    let start = before.rfind(['=', ',', '[']).map_or(0, |at| at + 1);
    let word = line[start..].split([',', ']', '}', '#']).next()?.trim();
    if word.parse::<f64>().is_ok() {
        Some("write a number as in `0.5`, `5.0` or `5e-3`".into())
    } else if word.eq_ignore_ascii_case("true") || word.eq_ignore_ascii_case("false") {
        Some("write `true` or `false` in small letters".into())
    } else {
        let is_bare = before.contains('=') && !word.is_empty() && !word.contains(['"', '\'']);
        is_bare.then(|| "an expression or a text goes in quotes, as in `\"2*pi\"`".into())
    }
}
