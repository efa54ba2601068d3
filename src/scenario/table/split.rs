//! Finds the delimiter and splits rows into cells. The `csv` crate keeps no cell's place, which a caret needs.

use super::cell::Class;
use crate::scenario::limits::Limit;
use crate::scenario::message::{At, Reading, Span};

/// How much of a file decides its delimiter.
const SAMPLE_ROWS: usize = 60;
const SAMPLE_BYTES: usize = 200_000;

pub(super) struct Row {
    /// Its stretch of the table's cells, which is never empty.
    pub cells: Span,
    pub after_gap: bool,
}

pub(super) struct Splitter<'a> {
    text: &'a str,
    at: usize,
    pub delimiter: u8,
}

impl<'a> Splitter<'a> {
    pub fn detect(text: &'a str, named: bool, decimal_comma: bool) -> Self {
        let (first, rest) = text.trim_start().split_once('\n').unwrap_or((text, ""));
        if let [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', delimiter, padding @ ..] =
            first.trim_matches('"').as_bytes()
            && delimiter.is_ascii()
            && padding.iter().all(|byte| byte == delimiter || byte.is_ascii_whitespace())
        {
            return Self { text, at: text.len() - rest.len(), delimiter: *delimiter };
        }
        let end = (0..=SAMPLE_BYTES.min(text.len())).rfind(|&end| text.is_char_boundary(end)).unwrap_or(0);
        Self { text, at: 0, delimiter: delimiter(&text[..end], named, decimal_comma) }
    }

    /// Appends the cells of the next row that holds anything.
    pub fn row(&mut self, cells: &mut Vec<Span>) -> Reading<Option<Row>> {
        let (first, mut after_gap) = (cells.len(), false);
        while self.at < self.text.len() {
            let mut filled = first;
            loop {
                let cell = self.cell()?;
                if cell.start < cell.end || self.delimiter != b' ' {
                    cells.push(cell);
                }
                filled = if cell.start < cell.end { cells.len() } else { filled };
                Limit::NUMBERS.check(cells.len()).at(cell)?;
                self.at += 1;
                if self.text.as_bytes().get(self.at - 1).is_none_or(|&byte| byte == b'\n') {
                    break;
                }
            }
            cells.truncate(filled);
            if filled > first {
                return Ok(Some(Row { cells: (first..filled).into(), after_gap }));
            }
            after_gap = true;
        }
        Ok(None)
    }

    /// The next cell without its spaces and quotes. It stops at the delimiter or line end after it.
    fn cell(&mut self) -> Reading<Span> {
        let (text, delimiter) = (self.text, self.delimiter);
        let end_from = |at: usize| {
            let length = text.as_bytes()[at..].iter().position(|&byte| byte == delimiter || byte == b'\n');
            length.map_or(text.len(), |length| at + length)
        };
        let trimmed = |start: usize, end: usize| {
            let cell = text[start..end].trim_start();
            Span::from(end - cell.len()..end - cell.len() + cell.trim_end().len())
        };
        let start = self.at;
        self.at = end_from(start);
        let plain = trimmed(start, self.at);
        if !text[plain.range()].starts_with('"') {
            return Ok(plain);
        }
        let inside = plain.start as usize + 1;
        let mut close = inside;
        loop {
            close += text[close..].find('"').ok_or_else(|| plain.fault("this quote is never closed"))?;
            if !text[close + 1..].starts_with('"') {
                break;
            }
            close += 2;
        }
        self.at = end_from(close + 1);
        let is_whole = text[close + 1..self.at].trim().is_empty();
        Ok(if is_whole { trimmed(inside, close) } else { trimmed(start, self.at) })
    }
}

fn sample(text: &str, delimiter: u8) -> Vec<Vec<&str>> {
    let mut splitter = Splitter { text, at: 0, delimiter };
    let row = || {
        let mut cells = Vec::new();
        splitter.row(&mut cells).ok()??;
        Some(cells.iter().map(|cell| &text[cell.range()]).collect())
    };
    std::iter::from_fn(row).take(SAMPLE_ROWS).collect()
}

/// The delimiter that leaves the most text in numbers, in the rows that it splits.
fn delimiter(text: &str, named: bool, decimal_comma: bool) -> u8 {
    let is_number = |cell: &&str| Class::of(cell) == Class::Number;
    let score = |delimiter: u8| {
        if !text.as_bytes().contains(&delimiter) {
            return (0, 0);
        }
        let rows = sample(text, delimiter);
        let ends_rows = text.as_bytes().windows(2).any(|pair| pair == [delimiter, b'\n']);
        let split = || rows.iter().filter(|row| row.len() > 1 || ends_rows);
        (split().flatten().copied().filter(is_number).map(str::len).sum::<usize>(), split().count())
    };
    let scores = [b',', b'|', b';', b'\t'].map(|delimiter| (score(delimiter), delimiter));
    let ((digits, split_rows), best) = scores.into_iter().max_by_key(|found| found.0).unwrap_or_default();
    if digits == 0 {
        let rows = sample(text, b' ');
        let spaced = rows.iter().filter(|row| row.len() > 1 && row.iter().all(is_number)).count();
        let has_digits = rows.iter().filter(|row| row.iter().any(is_number)).count();
        let is_wide = rows.iter().any(|row| row.len() > 1 && row.iter().all(|cell| !is_number(cell)));
        if 2 * spaced > has_digits && (is_wide || !named) {
            return b' ';
        }
        // One column. A comma in its title must not split the title.
        let is_single = split_rows == 0 || sample(text, best).iter().any(|row| row.len() == 1 && is_number(&row[0]));
        return if is_single { b'\t' } else { best };
    }
    if best == b',' && is_lone_column(&sample(text, best), named, decimal_comma) { b';' } else { best }
}

/// Whether rows that were split at commas are one column with decimal commas, which has no semicolon to show for it.
fn is_lone_column(rows: &[Vec<&str>], named: bool, decimal_comma: bool) -> bool {
    let is_number = |cell: &&str| Class::of(cell) == Class::Number && !cell.contains(',');
    let (above, body) = rows.split_at(rows.iter().position(|row| row.iter().all(is_number)).unwrap_or(rows.len()));
    // Notes may follow the numbers.
    let body: Vec<_> = body.iter().filter(|row| row.iter().any(|cell| Class::of(cell) != Class::Word)).collect();
    let has_one_name = above.last().is_none_or(|row| row.len() == 1);
    let is_ragged = body.iter().any(|row| row.len() == 1);
    let is_likely = match above {
        _ if decimal_comma => has_one_name || is_ragged,
        [] => false,
        _ => has_one_name && (named || is_ragged),
    };
    is_likely && !body.is_empty() && body.iter().all(|row| row.len() <= 2 && row.iter().all(is_number))
}
