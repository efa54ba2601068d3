//! What one cell holds, in the number formats of different countries.

use crate::scenario::expression::MINUS_SIGNS;
use crate::scenario::message::{clipped, quoted};

/// No longer cell is a number.
const LONGEST: usize = 128;
const CURRENCIES: [char; 5] = ['$', '€', '£', '¥', '₹'];
/// Marks that can only part thousands.
const SPACERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];
const MISSING: [&str; 13] = ["NA", "N/A", "n/a", "NaN", "nan", "NAN", "null", "NULL", "None", "#N/A", "-", "–", "?"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum DecimalMark {
    Point,
    Comma,
}

impl DecimalMark {
    fn character(self) -> char {
        if self == Self::Point { '.' } else { ',' }
    }

    fn other(self) -> Self {
        if self == Self::Point { Self::Comma } else { Self::Point }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Class {
    Empty,
    Number,
    /// A name or a date, as in a header or a label.
    Word,
    /// Meant as a value, like `5%` or `N/A`, so that its row or column must not pass for names.
    Faulty,
}

impl Class {
    pub fn of(cell: &str) -> Self {
        let starts_with_digit = || cell.chars().find(|next| next.is_alphanumeric()).is_some_and(char::is_numeric);
        if cell.is_empty() {
            Self::Empty
        } else if read(cell, DecimalMark::Point).is_some() || read(cell, DecimalMark::Comma).is_some() {
            Self::Number
        } else if MISSING.contains(&cell) || (cell.starts_with('#') && cell.ends_with(['!', '?'])) {
            Self::Faulty
        } else if cell.starts_with('#') || is_date(cell) || !starts_with_digit() {
            Self::Word
        } else {
            Self::Faulty
        }
    }
}

/// Whether a cell says that its value is not known, by a sign or in words.
pub(super) fn is_placeholder(cell: &str) -> bool {
    const WORDS: [&str; 10] = ["tbd", "tba", "tbc", "unknown", "missing", "none", "nil", "n.a.", "k.a.", "x"];
    MISSING.contains(&cell) || cell.starts_with('#') || WORDS.iter().any(|word| word.eq_ignore_ascii_case(cell))
}

/// `2024-03`, `2024Q1`, `31.03.2024`, `3/31/24` or `12:30`, with anything after it.
fn is_date(cell: &str) -> bool {
    let digits = cell.bytes().take_while(u8::is_ascii_digit).count();
    match cell.as_bytes().get(digits) {
        Some(b'-' | b'/' | b'Q') if digits == 4 => true,
        Some(b':') => (1..=2).contains(&digits),
        Some(&mark @ (b'-' | b'/' | b'.')) if (1..=4).contains(&digits) => {
            let parts: Vec<_> = cell.splitn(4, char::from(mark)).collect();
            parts.len() == 3 && !parts[1].is_empty() && parts[2].len() >= 2
        }
        _ => false,
    }
}

/// The number in a cell if its decimal mark is `mark`.
fn read(cell: &str, mark: DecimalMark) -> Option<f64> {
    if cell.len() > LONGEST {
        return None;
    }
    if let Ok(value) = cell.parse::<f64>()
        && (mark == DecimalMark::Point || !cell.contains('.'))
    {
        return (!value.is_nan()).then_some(value);
    }
    let is_padding = |next: char| next.is_whitespace() || CURRENCIES.contains(&next);
    let signed = cell.trim_matches(is_padding);
    let (sign, size) =
        signed.strip_prefix(MINUS_SIGNS).map_or((1.0, signed.trim_start_matches('+')), |size| (-1.0, size));
    let size = size.trim_start_matches(is_padding);

    // The number is copied without its thousands separators, each of which must have three digits after it.
    let (mut plain, mut length) = ([0; LONGEST], 0);
    let (mut in_whole, mut group_start) = (true, None);
    let is_full = |group_start: Option<usize>, length: usize| group_start.is_none_or(|start| length == start + 3);
    for character in size.chars() {
        let byte = match character {
            '0'..='9' => character as u8,
            _ if in_whole && !is_full(group_start.take(), length) => return None,
            _ if character == mark.character() => b'.',
            'e' | 'E' | '+' if length > 0 => character as u8,
            _ if length > 0 && MINUS_SIGNS.contains(&character) => b'-',
            _ if in_whole && (character == mark.other().character() || SPACERS.contains(&character)) => {
                let is_first = size.as_bytes().get(..length) == Some(&plain[..length]);
                if length == 0 || plain[0] == b'0' || (is_first && length > 3) {
                    return None;
                }
                group_start = Some(length);
                continue;
            }
            _ => return None,
        };
        in_whole &= byte.is_ascii_digit();
        plain[length] = byte;
        length += 1;
    }
    let plain = std::str::from_utf8(&plain[..length]).ok().filter(|_| is_full(group_start, length))?;
    plain.parse::<f64>().ok().map(|size| sign * size)
}

/// A cell's number. For `1,234` and `1.234`, `is_decimal` says whether that mark is the decimal one, if it is known.
pub(super) fn number(cell: &str, is_decimal: impl FnOnce(DecimalMark) -> Option<bool>) -> Result<f64, String> {
    // Only a mark with three digits after it can part thousands.
    let may_group = cell.len() > 4 && (!cell.is_ascii() || matches!(cell.as_bytes()[cell.len() - 4], b'.' | b','));
    let with_point = read(cell, DecimalMark::Point);
    let needs_both = with_point.is_none() || may_group || cell.ends_with(CURRENCIES);
    let with_comma = if needs_both { read(cell, DecimalMark::Comma) } else { None };
    let value = match (with_point, with_comma) {
        (Some(point), Some(comma)) if point != comma => {
            let (mark, fraction, whole) = if cell.contains('.') {
                (DecimalMark::Point, point, comma)
            } else {
                (DecimalMark::Comma, comma, point)
            };
            let decimal = is_decimal(mark).ok_or_else(|| {
                format!(
                    "{} is ambiguous: it may be {whole} or {fraction}. Write `{whole}`, or `{fraction:.4}` with a fourth \
                     decimal; for a parameter, `decimal = \".\"` or `\",\"` beside `csv` settles the whole file",
                    quoted(cell)
                )
            })?;
            if decimal { fraction } else { whole }
        }
        (Some(value), _) | (_, Some(value)) => value,
        (None, None) => return Err(not_a_number(cell)),
    };
    if value.is_infinite() && cell.contains(|next: char| next.is_ascii_digit()) {
        return Err(format!("{} is too large for a 64-bit number", quoted(cell)));
    }
    Ok(value)
}

fn not_a_number(cell: &str) -> String {
    let advice = if cell.ends_with('%') {
        "; write a percentage as a plain number, such as 0.05 for 5%".into()
    } else if let Some(size) = cell.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')) {
        format!("; if it is negative, write `-{}`", clipped(size))
    } else if let Some(size) = cell.strip_suffix('-').filter(|size| !size.is_empty()) {
        format!("; the minus comes first, as in `-{}`", clipped(size))
    } else if cell.starts_with('=') {
        "; save the value and not its formula".into()
    } else {
        String::new()
    };
    format!("{} is not a number{advice}", quoted(cell))
}

/// What the cells that can be read in one way only say about each mark.
#[derive(Clone, Copy, Default)]
pub(super) struct Evidence {
    decimal: [bool; 2],
    thousands: [bool; 2],
}

impl Evidence {
    pub fn gather<'a>(cells: impl Iterator<Item = &'a str>) -> Self {
        let mut evidence = Self::default();
        for cell in cells {
            let (has_point, has_comma) = (cell.contains('.'), cell.contains(','));
            let is_news = has_comma || (has_point && !evidence.decimal[DecimalMark::Point as usize]);
            let mark = match is_news.then(|| (read(cell, DecimalMark::Point), read(cell, DecimalMark::Comma))) {
                Some((Some(_), None)) => DecimalMark::Point,
                Some((None, Some(_))) => DecimalMark::Comma,
                _ => continue,
            };
            evidence.decimal[mark as usize] = true;
            evidence.thousands[mark.other() as usize] |= cell.contains(mark.other().character());
        }
        evidence
    }

    pub fn is_decimal(&self, mark: DecimalMark, delimiter: u8) -> Option<bool> {
        match (self.decimal[mark as usize], self.decimal[mark.other() as usize]) {
            (true, false) => Some(true),
            (false, true) if self.thousands[mark as usize] => Some(false),
            // Semicolons come from countries where a point parts thousands.
            (false, false) if mark == DecimalMark::Point && delimiter != b';' => Some(true),
            _ => None,
        }
    }
}
