//! A TOML value with its place, read as the type that the format wants there.

use toml::Spanned;
use toml::de::DeValue;

use super::syntax::Document;
use crate::scenario::array::Array;
use crate::scenario::expand::Expander;
use crate::scenario::expression::{MINUS_SIGNS, Role, Snippet, compile};
use crate::scenario::limits::Limit;
use crate::scenario::message::{At, Fault, Reading, Span, quoted, shown, suggestion};
use crate::scenario::scope::Scope;
use crate::scenario::set::as_integer;

#[derive(Clone, Copy)]
pub(super) struct Item<'a> {
    document: &'a Document<'a>,
    value: &'a Spanned<DeValue<'a>>,
    pub span: Span,
}

pub(super) struct Entry<'a> {
    pub key: &'a str,
    /// Where the key is.
    pub span: Span,
    pub item: Item<'a>,
}

impl<'a> Document<'a> {
    pub fn root(&'a self) -> Item<'a> {
        Item::new(self, &self.root)
    }
}

impl<'a> Item<'a> {
    pub fn new(document: &'a Document<'a>, value: &'a Spanned<DeValue<'a>>) -> Self {
        Self { document, value, span: document.prepared.locate(value.span()) }
    }

    pub fn mismatch(self, wanted: &str) -> Box<Fault> {
        let found = match self.value.get_ref() {
            DeValue::String(_) => "text in quotes",
            DeValue::Integer(_) | DeValue::Float(_) => "a number",
            DeValue::Boolean(_) => "true or false",
            DeValue::Datetime(_) => "a date",
            DeValue::Array(_) => "a list",
            DeValue::Table(_) => "a table",
        };
        self.span.fault(format!("expected {wanted}, but found {found}"))
    }

    pub fn is_table(self) -> bool {
        self.value.get_ref().is_table()
    }

    pub fn entries(self) -> Reading<Vec<Entry<'a>>> {
        let table = self.value.get_ref().as_table().ok_or_else(|| self.mismatch("a table of names and values"))?;
        let entry = |(key, value): (&'a Spanned<_>, _)| Entry {
            key: AsRef::<str>::as_ref(key.get_ref()),
            span: self.document.prepared.locate(key.span()),
            item: Self::new(self.document, value),
        };
        let mut entries: Vec<_> = table.iter().map(entry).collect();
        entries.sort_by_key(|entry| entry.span.start);
        Ok(entries)
    }

    /// The values of a table that may have these `keys` and no others, in any letter case.
    pub fn fields<const N: usize>(self, keys: [&str; N], aliases: &[(&str, &str)]) -> Reading<[Option<Self>; N]> {
        let mut found = [None; N];
        for entry in self.entries()? {
            let alias = aliases.iter().find(|alias| alias.0.eq_ignore_ascii_case(entry.key));
            let name = alias.map_or(entry.key, |alias| alias.1);
            let Some(place) = keys.iter().position(|key| key.eq_ignore_ascii_case(name)) else {
                return Err(entry.span.fault(format!("unknown key {}{}", quoted(name), suggestion(name, keys))));
            };
            if found[place].replace(entry.item).is_some() {
                return Err(entry.span.fault(format!("`{}` is given twice", keys[place])));
            }
        }
        Ok(found)
    }

    /// The value of one key in any letter case, if this is a table that has it.
    pub fn field(self, key: &str) -> Option<Self> {
        let mut entries = self.value.get_ref().as_table()?.iter();
        entries.find(|entry| entry.0.get_ref().eq_ignore_ascii_case(key)).map(|entry| Self::new(self.document, entry.1))
    }

    /// A name, which stays as it was written even if that was as a number or a date.
    pub fn name(self) -> Reading<&'a str> {
        match self.value.get_ref() {
            DeValue::Integer(_) | DeValue::Float(_) | DeValue::Datetime(_) => {
                Ok(&self.document.prepared.text[self.value.span()])
            }
            _ => self.text(),
        }
    }

    pub fn list(self) -> Option<Vec<Self>> {
        Some(self.value.get_ref().as_array()?.iter().map(|value| Self::new(self.document, value)).collect())
    }

    pub fn text(self) -> Reading<&'a str> {
        self.value.get_ref().as_str().ok_or_else(|| self.mismatch("text in quotes"))
    }

    pub fn flag(self) -> Reading<bool> {
        self.value.get_ref().as_bool().ok_or_else(|| self.mismatch("true or false, with no quotes"))
    }

    /// A number written as one. It may be infinite.
    pub fn number(self) -> Reading<f64> {
        let (value, infinite) = match self.value.get_ref() {
            DeValue::Integer(digits) if digits.radix() == 10 => (digits.as_str().parse().ok(), false),
            DeValue::Integer(digits) => {
                (i64::from_str_radix(digits.as_str(), digits.radix()).ok().map(|n| n as f64), false)
            }
            DeValue::Float(digits) => (digits.as_str().parse().ok(), digits.as_str().ends_with("inf")),
            _ => return Err(self.mismatch("a number")),
        };
        match value {
            Some(value) if f64::is_nan(value) => Err(self.span.fault("NaN is not a number, and cannot be used")),
            Some(value) if value.is_finite() || infinite => Ok(value),
            _ => Err(self.span.fault("this is too large for a 64-bit number")),
        }
    }

    /// The text of an expression. A bare number is one too.
    pub fn snippet(self) -> Reading<Snippet<'a>> {
        let (raw, start) = (&self.document.prepared.text[self.value.span()], self.span.start as usize);
        match self.value.get_ref() {
            DeValue::Integer(_) | DeValue::Float(_) => Ok(Snippet::new(raw, start)),
            DeValue::String(text) => {
                let quotes = if raw.starts_with("\"\"\"") || raw.starts_with("'''") { 3 } else { 1 };
                let opening = quotes + usize::from(raw.get(quotes..).is_some_and(|rest| rest.starts_with('\n')));
                // A curly quote is longer than the straight one that has taken its place.
                let inside = self.value.span().start + opening;
                let mut snippet = Snippet::new(text, self.document.prepared.locate(inside..inside).start as usize);
                if let Some(body) = raw.get(opening..).filter(|body| !body.starts_with(&**text)) {
                    snippet.places = places(body, text, snippet.start);
                }
                Ok(snippet)
            }
            _ => Err(self.mismatch("an expression in quotes")),
        }
    }

    /// A number, an expression of parameters, or a list of those.
    pub fn constant(self, scope: &Scope) -> Reading<Array> {
        match self.value.get_ref() {
            DeValue::String(_) => constant(&self.snippet()?, scope),
            DeValue::Integer(_) | DeValue::Float(_) => self.number().map(Array::number),
            DeValue::Array(values) => {
                if let Some(array) = self.document.prepared.lifted(self.span) {
                    scope.numbers.add(array.values.len(), Limit::NUMBERS).at(self.span)?;
                    return Ok(array.clone());
                }
                let mut list = Array::vector(Vec::new());
                for item in values.iter().map(|value| Self::new(self.document, value)) {
                    list.push(&item.constant(scope)?).at(item.span)?;
                }
                Ok(list)
            }
            _ => Err(self.mismatch("a number, an expression in quotes or a list")),
        }
    }

    /// Whether this is a list of words that stand for nothing, and so were meant as the members of a set.
    pub fn is_list_of_names(self, scope: &Scope) -> bool {
        let is_name = |item: &Self| {
            item.text().is_ok_and(|text| {
                scope.find(text).is_none()
                    && !text.contains(['+', '*', '/', '^', '(', '['])
                    && item.constant(scope).is_err()
            })
        };
        self.list().is_some_and(|items| !items.is_empty() && items.iter().all(is_name))
    }

    /// A number, or an expression of parameters that is one.
    pub fn scalar(self, scope: &Scope) -> Reading<f64> {
        match self.constant(scope)? {
            Array { shape, values } if shape.is_empty() => Ok(values[0]),
            _ => Err(self.span.fault("this must be a single number")),
        }
    }

    /// Checks that a number from this item counts something.
    pub fn count(self, value: f64, what: &str) -> Reading<usize> {
        match as_integer(value) {
            Some(count @ 1..) => Ok(usize::try_from(count).unwrap_or(usize::MAX)),
            None if value > 1e15 => Ok(usize::MAX),
            _ => Err(self.span.fault(format!("{what} is a whole number from 1, but this is {}", shown(value)))),
        }
    }
}

/// The value of an expression that needs no variable.
pub(super) fn constant(snippet: &Snippet, scope: &Scope) -> Reading<Array> {
    let text = snippet.text.trim();
    let size = text.trim_start_matches('+');
    let (sign, size) = text.strip_prefix(MINUS_SIGNS).map_or((1.0, size), |size| (-1.0, size));
    if ["inf", "infinity", "∞"].iter().any(|word| word.eq_ignore_ascii_case(size)) && scope.find(size).is_none() {
        return Ok(Array::number(sign * f64::INFINITY));
    }
    Expander::for_constants(scope).array(&compile(snippet, Role::Constant, scope)?.expression)
}

/// For each byte of `text`, and for its end, the place of the character or escape in `raw` that gave it.
fn places(raw: &str, text: &str, start: u32) -> Vec<u32> {
    let (mut places, mut rest) = (Vec::with_capacity(text.len() + 1), raw);
    for character in text.chars().chain([' ']) {
        while let Some(joined) = rest.strip_prefix('\\').filter(|after| after.starts_with(char::is_whitespace)) {
            rest = joined.trim_ascii_start();
        }
        places.extend(std::iter::repeat_n(start + (raw.len() - rest.len()) as u32, character.len_utf8()));
        let length = match rest.as_bytes() {
            [b'\\', b'U', ..] => 10,
            [b'\\', b'u', ..] => 6,
            [b'\\', b'x', ..] => 4,
            [b'\\', ..] => 2,
            _ => character.len_utf8(),
        };
        rest = rest.get(length..).unwrap_or("");
    }
    places
}
