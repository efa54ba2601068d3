//! One pass over a scenario before the TOML parser sees it.
//!
//! It mends what people type and TOML forbids (a Greek name with no quotes, a Unicode minus, curly quotes), and
//! holds the parser to the limits. It also takes out the lists of numbers in `[parameters]`, for which the parser
//! would need some 200 bytes a number.

use super::numbers::lift;
use crate::scenario::array::Array;
use crate::scenario::expression::{MINUS_SIGNS, is_name};
use crate::scenario::limits::Limit;
use crate::scenario::message::{At, Reading, Span};

#[derive(Default)]
pub(super) struct Prepared {
    pub text: String,
    /// For each change: where it ends here, and where in the original.
    shifts: Vec<(usize, usize)>,
    /// Each list that was taken out, with its place in the original.
    lifted: Vec<(u32, Array)>,
}

impl Prepared {
    pub fn new(original: &str) -> Reading<Self> {
        let mut scanner = Scanner { original, ..Scanner::default() };
        let mut pieces = 0;
        while let Some(character) = original[scanner.at..].chars().next() {
            let start = scanner.at;
            scanner.step(character)?;
            pieces += usize::from(!matches!(character, ' ' | '\t'));
            let within = Limit::PIECES.check(pieces).and(Limit::TOML_NESTING.check(scanner.depth));
            within.at(Span::from(start..scanner.at))?;
        }
        scanner.prepared.text += &original[scanner.copied..];
        Ok(scanner.prepared)
    }

    /// Where a stretch of this text lies in the original.
    pub fn locate(&self, range: std::ops::Range<usize>) -> Span {
        let place = |at: usize| match self.shifts[..self.shifts.partition_point(|shift| shift.0 <= at)].last() {
            Some(&(here, there)) => there + (at - here),
            None => at,
        };
        (place(range.start)..place(range.end)).into()
    }

    pub fn lifted(&self, span: Span) -> Option<&Array> {
        self.lifted.binary_search_by_key(&span.start, |list| list.0).ok().map(|found| &self.lifted[found].1)
    }
}

#[derive(Default)]
struct Scanner<'a> {
    original: &'a str,
    prepared: Prepared,
    at: usize,
    /// How much of the original has gone into the prepared text.
    copied: usize,
    depth: usize,
    in_value: bool,
    in_parameters: bool,
    numbers: usize,
}

impl Scanner<'_> {
    /// Replaces the next `length` bytes.
    fn replace(&mut self, length: usize, with: &str) {
        self.prepared.text += &self.original[self.copied..self.at];
        self.prepared.text += with;
        self.at += length;
        self.copied = self.at;
        self.prepared.shifts.push((self.prepared.text.len(), self.at));
    }

    fn step(&mut self, character: char) -> Reading<()> {
        let rest = &self.original[self.at..];
        match character {
            ' ' | '\t' => self.at += rest.len() - rest.trim_start_matches([' ', '\t']).len(),
            '#' => self.at += rest.find('\n').unwrap_or(rest.len()),
            '"' | '\'' => self.at += string_length(rest.as_bytes()),
            '“' | '”' | '„' | '‘' | '’' => self.curly_string(rest),
            '[' if self.in_value && self.in_parameters && self.depth == 0 => self.list()?,
            '[' | '{' => {
                if !self.in_value && self.depth == 0 {
                    self.in_parameters = rest[1..].trim_start_matches(' ').starts_with("parameters]");
                }
                (self.depth, self.at) = (self.depth + 1, self.at + 1);
            }
            ']' | '}' => (self.depth, self.at) = (self.depth.saturating_sub(1), self.at + 1),
            '\n' => (self.in_value, self.at) = (self.in_value && self.depth > 0, self.at + 1),
            '=' => (self.in_value, self.at) = (true, self.at + 1),
            '\u{feff}' | '\u{200b}' => self.replace(character.len_utf8(), ""),
            _ if character.is_whitespace() => self.replace(character.len_utf8(), " "),
            _ if character != '-' && MINUS_SIGNS.contains(&character) => self.replace(character.len_utf8(), "-"),
            ',' | '.' | '-' | '+' => self.at += 1,
            _ => self.word(rest, character),
        }
        Ok(())
    }

    fn list(&mut self) -> Reading<()> {
        match lift(self.original, self.at, &mut self.numbers)? {
            Some((array, end)) => {
                self.prepared.lifted.push((self.at as u32, array));
                self.replace(end - self.at, "[]");
            }
            None => (self.depth, self.at) = (1, self.at + 1),
        }
        Ok(())
    }

    /// A string that a word processor has put in curly quotes.
    fn curly_string(&mut self, rest: &str) {
        const QUOTE: usize = '“'.len_utf8();
        let ends: &[char] =
            if rest.starts_with(['‘', '’']) { &['‘', '’', '\n'] } else { &['“', '”', '"', '\n'] };
        let inside = rest[QUOTE..].find(ends).unwrap_or(rest.len() - QUOTE);
        self.replace(QUOTE, "\"");
        self.at += inside;
        if let Some(closing) = self.original[self.at..].chars().next().filter(|&next| next != '\n') {
            self.replace(closing.len_utf8(), "\"");
        }
    }

    /// A bare key or value. Keys such as `α` and `rate[k]` get the quotes that TOML asks for.
    fn word(&mut self, rest: &str, first: char) {
        let ends = |next: char| next.is_whitespace() || ".=,[]{}#\"'".contains(next) || next == '−';
        let mut length = rest.find(ends).unwrap_or(rest.len()).max(first.len_utf8());
        let is_assigned = self.depth > 0 && rest[length..].trim_start_matches(' ').starts_with('=');
        let is_key = (!self.in_value || is_assigned) && is_name(&rest[..length]);
        if is_key && self.depth == 0 && rest[length..].starts_with('[') {
            let indices = &rest[length + 1..];
            let after = indices.trim_start_matches(|next: char| next.is_alphanumeric() || "_, ".contains(next));
            length = after.strip_prefix(']').map_or(length, |after| rest.len() - after.len());
        }
        let word = &rest[..length];
        if is_key && (!word.is_ascii() || word.ends_with(']')) {
            self.replace(length, &format!("\"{word}\""));
        } else {
            self.at += length;
        }
    }
}

/// The length of the string at the start of `text`, or as much of it as there is.
fn string_length(text: &[u8]) -> usize {
    let quote = text[0];
    let delimiter = &text[..if text.starts_with(&[quote; 3]) { 3 } else { 1 }];
    let mut at = delimiter.len();
    while let Some(&byte) = text.get(at) {
        if byte == quote && text[at..].starts_with(delimiter) {
            // Up to two more quotes before the closing three belong to the string.
            let most = if delimiter.len() == 3 { 5 } else { 1 };
            return at + text[at..].iter().take(most).take_while(|&&next| next == quote).count();
        }
        if byte == b'\n' && delimiter.len() == 1 {
            return at;
        }
        at += if byte == b'\\' && quote == b'"' { 2 } else { 1 };
    }
    text.len()
}
