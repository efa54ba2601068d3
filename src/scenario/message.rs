//! Messages that point at the offending text, and stay short however long its line is.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use crate::Error;
use crate::words::one_line;

/// How many characters are shown on each side of a mistake, and of the mistake itself.
const SHOWN: usize = 40;

/// A stretch of a text, in bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Span {
    pub start: u32,
    pub end: u32,
}

impl From<Range<usize>> for Span {
    fn from(range: Range<usize>) -> Self {
        Self { start: range.start as u32, end: range.end as u32 }
    }
}

impl Span {
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn to(self, last: Self) -> Self {
        Self { start: self.start, end: last.end }
    }

    #[cold]
    pub fn fault(self, message: impl Into<String>) -> Box<Fault> {
        Box::new(Fault { span: self, message: message.into(), indices: Vec::new() })
    }
}

/// A mistake at a place in a text.
#[derive(Debug)]
pub(super) struct Fault {
    pub span: Span,
    pub message: String,
    /// The values that the indices had, innermost first.
    indices: Vec<(String, String)>,
}

impl Fault {
    /// Records the value of an index that was in force, unless an inner one has its name.
    #[cold]
    pub fn note(&mut self, name: &str, value: &str) {
        let name = clipped(name);
        if self.indices.len() < 4 && self.indices.iter().all(|index| index.0 != name) {
            self.indices.push((name, clipped(value)));
        }
    }
}

/// The outcome of reading a piece of text.
pub(super) type Reading<T> = Result<T, Box<Fault>>;

/// Gives a refusal its place.
pub(super) trait At<T> {
    fn at(self, span: Span) -> Reading<T>;
}

impl<T> At<T> for Result<T, String> {
    #[inline]
    fn at(self, span: Span) -> Reading<T> {
        self.map_err(|message| span.fault(message))
    }
}

/// A text and what to call it in messages.
#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub name: &'a str,
    pub text: &'a str,
}

impl<'a> Source<'a> {
    /// Lines that a program made of its keywords. Their user has seen no file, so an error just quotes the line.
    pub fn keywords(text: &'a str) -> Self {
        Self { name: "", text }
    }

    /// The fault as `file:line:column: message`, above its line with a caret.
    pub fn error(self, fault: &Fault) -> Error {
        let boundary = |at: usize| (0..=at.min(self.text.len())).rfind(|&at| self.text.is_char_boundary(at));
        let start = boundary(fault.span.start as usize).unwrap_or(0);
        let line_start = self.text[..start].rfind('\n').map_or(0, |at| at + 1);
        let line_end = self.text[start..].find('\n').map_or(self.text.len(), |at| start + at);
        if self.name.is_empty() {
            return Error::input(format!("in {}: {}", quoted(&self.text[line_start..line_end]), fault.message));
        }
        let end = boundary(fault.span.end as usize).unwrap_or(0).clamp(start, line_end);
        let line = self.text[..line_start].bytes().filter(|&byte| byte == b'\n').count() + 1;
        let column = self.text[line_start..start].chars().count() + 1;

        let before = match self.text[line_start..start].char_indices().nth_back(SHOWN) {
            Some((at, _)) => format!("...{}", one_line(&self.text[line_start + at..start])),
            None => one_line(&self.text[line_start..start]),
        };
        let (marked, after) = (clipped(&self.text[start..end]), clipped(&self.text[end..line_end]));
        let caret = " ".repeat(before.width()) + &"^".repeat(marked.width().max(1));
        let margin = " ".repeat(line.to_string().len());
        let context: Vec<_> = fault.indices.iter().rev().map(|(name, value)| format!("{name} = {value}")).collect();
        let context = if context.is_empty() { String::new() } else { format!(" (where {})", context.join(", ")) };
        Error::input(format!(
            "{}:{line}:{column}: {}{context}\n  {line} | {before}{marked}{after}\n  {margin} | {caret}",
            self.name, fault.message
        ))
    }
}

/// The start of a text that may be huge.
pub(super) fn clipped(text: &str) -> String {
    match text.char_indices().nth(SHOWN) {
        Some((at, _)) => one_line(&text[..at]) + "...",
        None => one_line(text),
    }
}

pub(super) fn quoted(text: &str) -> String {
    // A name that needs backticks in an expression comes with its own.
    let inside = text.strip_prefix('`').and_then(|text| text.strip_suffix('`')).filter(|name| !name.contains('`'));
    format!("`{}`", clipped(inside.unwrap_or(text)))
}

/// A number as a person would write it.
pub(super) fn shown(value: f64) -> String {
    if value == 0.0 || (1e-5..1e15).contains(&value.abs()) { value.to_string() } else { format!("{value:e}") }
}

/// The first few of a list of names.
pub(super) fn listed<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    const MOST: usize = 8;
    let mut shown: Vec<_> = names.into_iter().take(MOST + 1).map(quoted).collect();
    if shown.len() > MOST {
        shown[MOST] = "...".into();
    }
    shown.join(", ")
}

/// The known name that `name` is most likely a slip for.
pub(super) fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST: usize = 64;
    const MOST_COMPARED: usize = 20_000;
    let wanted = (name.len() <= LONGEST).then(|| name.to_lowercase())?;
    let length = wanted.chars().count();
    let distances = known.into_iter().filter(|other| other.len() <= LONGEST).take(MOST_COMPARED).map(|other| {
        let lower = other.to_lowercase();
        let distance = strsim::osa_distance(&wanted, &lower);
        let extends = length.min(lower.len()) >= 3 && (lower.starts_with(&wanted) || wanted.starts_with(&lower));
        (if extends { distance.min(1) } else { distance }, distance, other)
    });
    distances.filter(|found| found.0 <= (length + 1) / 3).min().map(|found| found.2)
}

/// The end of a message about an unknown name: the nearest known one, or else all of them.
pub(super) fn suggestion<'a>(name: &str, known: impl IntoIterator<Item = &'a str> + Clone) -> String {
    match (nearest(name, known.clone()), listed(known)) {
        (Some(near), _) => format!("; did you mean {}?", quoted(near)),
        (None, all) if all.is_empty() => "; there are none".into(),
        (None, all) => format!("; the choices are {all}"),
    }
}

/// A path for a message. Its end says the most.
pub(super) fn path(path: &std::path::Path) -> String {
    let text = path.to_string_lossy();
    match text.char_indices().nth_back(6 * SHOWN) {
        Some((at, _)) => format!("...{}", one_line(&text[at..])),
        None => one_line(&text),
    }
}
