//! The lines of a `.nl` file, and the numbers on them.

use std::str::FromStr;

use crate::scenario::message::{Reading, Span, quoted};

#[derive(Clone)]
pub(super) struct Lines<'a> {
    text: &'a str,
    at: usize,
}

/// What is left of a line.
pub(super) struct Line<'a> {
    rest: &'a str,
    pub comment: &'a str,
    pub span: Span,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, at: 0 }
    }

    /// The next line with more than a comment on it.
    pub fn next(&mut self) -> Option<Line<'a>> {
        while self.at < self.text.len() {
            let (start, rest) = (self.at, &self.text[self.at..]);
            let length = rest.bytes().position(|byte| byte == b'\n').unwrap_or(rest.len());
            let content = rest[..length].bytes().position(|byte| byte == b'#').unwrap_or(length);
            self.at += length + 1;
            let (content, comment) = (rest[..content].trim_ascii_end(), rest.get(content + 1..length).unwrap_or(""));
            if !content.is_empty() {
                let span = (start..start + content.len()).into();
                return Some(Line { rest: content.trim_ascii_start(), comment: comment.trim_ascii(), span });
            }
        }
        None
    }

    pub fn require(&mut self) -> Reading<Line<'a>> {
        self.next().ok_or_else(|| self.end().fault("the file is cut short: it ends in the middle of a segment"))
    }

    pub fn skip(&mut self, count: usize) -> Reading<()> {
        (0..count).try_for_each(|_| self.require().map(drop))
    }

    pub fn end(&self) -> Span {
        let end = self.text.trim_ascii_end().len();
        (end..end).into()
    }
}

impl<'a> Line<'a> {
    /// The letter that says what kind of line this is.
    pub fn letter(&mut self) -> char {
        let mut characters = self.rest.chars();
        let letter = characters.next().unwrap_or(' ');
        self.rest = characters.as_str();
        letter
    }

    pub fn word(&mut self) -> &'a str {
        let rest = self.rest.trim_ascii_start();
        let word;
        (word, self.rest) =
            rest.split_at(rest.bytes().position(|byte| byte.is_ascii_whitespace()).unwrap_or(rest.len()));
        word
    }

    fn parse<T: FromStr>(&mut self, wanted: &str) -> Reading<T> {
        match self.word() {
            "" => Err(self.span.fault(format!("{wanted} is missing from this line"))),
            word => word.parse().map_err(|_| self.span.fault(format!("expected {wanted}, but found {}", quoted(word)))),
        }
    }

    pub fn count(&mut self) -> Reading<usize> {
        self.parse::<u32>("a whole number within the limit of 32 bits").map(|count| count as usize)
    }

    /// `required` counts, and as many of the others as the line has.
    pub fn counts<const N: usize>(&mut self, required: usize) -> Reading<[usize; N]> {
        let mut counts = [0; N];
        for (place, count) in counts.iter_mut().enumerate() {
            if place < required || !self.rest.is_empty() {
                *count = self.count()?;
            }
        }
        Ok(counts)
    }

    /// The number of one of `count` things, counted from 0.
    pub fn place(&mut self, count: usize, what: &str) -> Reading<usize> {
        match self.count()? {
            place if place < count => Ok(place),
            place => Err(self.span.fault(format!("{what} {place} is out of range: the header declares {count}"))),
        }
    }

    /// A number that may be infinite.
    pub fn bound(&mut self) -> Reading<f64> {
        let value: f64 = self.parse("a number")?;
        if value.is_nan() { Err(self.span.fault("NaN is not a number, and cannot be used")) } else { Ok(value) }
    }

    pub fn number(&mut self) -> Reading<f64> {
        let value = self.bound()?;
        if value.is_finite() { Ok(value) } else { Err(self.span.fault("only a bound may be infinite")) }
    }
}
