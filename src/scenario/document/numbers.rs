//! A quick reader for the bulk of a large scenario: lists that hold nothing but plain numbers.

use crate::scenario::array::Array;
use crate::scenario::limits::Limit;
use crate::scenario::message::{At, Reading, Span};
use crate::scenario::set::Axis;

const MOST_DIMENSIONS: usize = 8;

/// The list at `start` and where it ends, or `None` for one that the TOML parser must read or refuse.
pub(super) fn lift(text: &str, start: usize, count: &mut usize) -> Reading<Option<(Array, usize)>> {
    let room = Limit::NUMBERS.most.saturating_sub(*count);
    let mut reader = Reader { text, at: start, room, shape: Vec::new(), values: Vec::new(), paired: None };
    let complete = reader.list(0);
    *count += reader.values.len();
    Limit::NUMBERS.check(*count).at(Span::from(reader.at..reader.at))?;
    if let Some(span) = reader.paired {
        return Err(span.fault(
            "these commas are ambiguous: a number takes a decimal point and no thousands separator, \
             and whole numbers need a space after every comma or after none",
        ));
    }
    Ok(complete.map(|()| {
        (Array { shape: reader.shape.into_iter().map(Axis::counted).collect(), values: reader.values }, reader.at)
    }))
}

struct Reader<'a> {
    text: &'a str,
    at: usize,
    room: usize,
    shape: Vec<usize>,
    values: Vec<f64>,
    /// A list such as `[0,5, 1,25]`, which TOML would take for four whole numbers.
    paired: Option<Span>,
}

impl Reader<'_> {
    /// Skips spaces and comments, and gives the byte after them.
    fn peek(&mut self) -> Option<u8> {
        loop {
            match *self.text.as_bytes().get(self.at)? {
                b' ' | b'\t' | b'\n' => self.at += 1,
                b'#' => self.at += self.text[self.at..].find('\n')?,
                byte => return Some(byte),
            }
        }
    }

    /// Reads a list that lies inside `depth` others.
    fn list(&mut self, depth: usize) -> Option<()> {
        if depth == self.shape.len() {
            (depth < MOST_DIMENSIONS && self.values.is_empty()).then(|| self.shape.push(0))?;
        }
        let (start, mut length, mut in_pairs) = (self.at, 0, true);
        self.at += 1;
        loop {
            let before = self.at;
            match self.peek()? {
                b']' => break,
                b'[' => in_pairs = self.list(depth + 1).map(|()| false)?,
                _ if depth + 1 != self.shape.len() => return None,
                _ => {
                    in_pairs &= length == 0 || (self.at == before) == (length % 2 == 1);
                    in_pairs &= self.number()?;
                }
            }
            length += 1;
            match self.peek()? {
                b',' => self.at += 1,
                b']' => break,
                _ => return None,
            }
        }
        self.at += 1;
        if in_pairs && length >= 4 && length % 2 == 0 {
            self.paired = Some((start..self.at).into());
        }
        if self.shape[depth] == 0 {
            self.shape[depth] = length;
        }
        (length > 0 && self.shape[depth] == length).then_some(())
    }

    /// Reads a number, and says whether it is written as a whole one.
    fn number(&mut self) -> Option<bool> {
        let rest = &self.text[self.at..];
        let length = rest.bytes().position(|byte| !matches!(byte, b'0'..=b'9' | b'.' | b'-' | b'+' | b'e' | b'E'))?;
        let written = &rest[..length];
        let value = written.parse().ok().filter(|value: &f64| value.is_finite())?;
        // TOML refuses a leading zero, which is how `1,000` is caught.
        if matches!(written.as_bytes(), [b'0', b'0'..=b'9', ..]) || self.values.len() > self.room {
            return None;
        }
        self.values.push(value);
        self.at += length;
        Some(written.bytes().skip(1).all(|byte| byte.is_ascii_digit()))
    }
}
