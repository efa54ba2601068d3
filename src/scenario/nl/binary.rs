//! The binary form of `.nl`, which AMPL sends to a solver, put into the text form.
//!
//! Both forms have the same header and the same items. A run stores the text, and one reader judges both.

use std::fmt::Write;

use super::operators::{Operator, operator};
use crate::scenario::limits::Limit;

const HEADER_LINES: usize = 10;
/// The header's code for IEEE numbers with the high byte first.
const BIG_ENDIAN: usize = 2;
/// The bit of a suffix's kind that says that its values are not integers.
const REAL_SUFFIX: i32 = 4;

/// Whether a file begins like `b3 1 1 0`. With `z` in place of `b`, an operator's code takes two bytes.
pub(in crate::scenario) fn is_binary(bytes: &[u8]) -> bool {
    matches!(bytes, [b'b' | b'z', b'0'..=b'9', b' ', b'0'..=b'9', b' ', b'0'..=b'9', ..])
}

pub(in crate::scenario) fn to_text(bytes: &[u8]) -> Result<String, String> {
    let header: Vec<&[u8]> = bytes.split_inclusive(|&byte| byte == b'\n').take(HEADER_LINES).collect();
    let count = |line: usize, place: usize| -> Option<usize> {
        String::from_utf8_lossy(header.get(line)?).split_ascii_whitespace().nth(place)?.parse().ok()
    };
    let length = header.iter().map(|line| line.len()).sum();
    let mut items = Items {
        rest: &bytes[length..],
        is_big_endian: count(5, 2) == Some(BIG_ENDIAN),
        has_short_operators: bytes[0] == b'z',
        variables: count(1, 0).unwrap_or(0),
        constraints: count(1, 1).unwrap_or(0),
        text: format!("g{}", String::from_utf8_lossy(&bytes[1..length])),
    };
    while !items.rest.is_empty() {
        let at = bytes.len() - items.rest.len();
        match items.item() {
            Ok(()) => Limit::BYTES.check(items.text.len())?,
            Err(Stop::Unsupported) => break,
            Err(Stop::CutShort) => return Err("this binary `.nl` file is cut short".into()),
            Err(Stop::Damaged) => return Err(format!("this binary `.nl` file is damaged after byte {at}")),
        }
    }
    Ok(items.text)
}

enum Stop {
    CutShort,
    Damaged,
    /// The text now ends in an item that its reader will refuse by name.
    Unsupported,
}

type Step<T = ()> = Result<T, Stop>;

#[derive(Clone, Copy)]
enum Field {
    Integer,
    Short,
    Real,
    Name,
}
use Field::{Integer, Name, Real, Short};

struct Items<'a> {
    rest: &'a [u8],
    is_big_endian: bool,
    has_short_operators: bool,
    variables: usize,
    constraints: usize,
    text: String,
}

impl Items<'_> {
    /// The next bytes, with the low one first.
    fn take<const N: usize>(&mut self) -> Step<[u8; N]> {
        let (&(mut bytes), rest) = self.rest.split_first_chunk().ok_or(Stop::CutShort)?;
        self.rest = rest;
        if self.is_big_endian {
            bytes.reverse();
        }
        Ok(bytes)
    }

    /// Copies the fields of a line, and gives the integers among them.
    fn line(&mut self, fields: &[Field]) -> Step<Vec<i32>> {
        let mut integers = Vec::new();
        for field in fields {
            let word = match field {
                Integer | Short => {
                    let is_short = matches!(field, Short);
                    let value = if is_short {
                        i16::from_le_bytes(self.take()?).into()
                    } else {
                        i32::from_le_bytes(self.take()?)
                    };
                    integers.push(value);
                    value.to_string()
                }
                Real => format!("{:?}", f64::from_le_bytes(self.take()?)),
                Name => {
                    let length = u32::from_le_bytes(self.take()?) as usize;
                    let (name, rest) = self.rest.split_at_checked(length).ok_or(Stop::CutShort)?;
                    self.rest = rest;
                    String::from_utf8_lossy(name).replace(char::is_whitespace, "_")
                }
            };
            let _ = write!(self.text, "{word} ");
        }
        self.text.pop();
        self.text.push('\n');
        Ok(integers)
    }

    fn lines(&mut self, count: i32, fields: &[Field]) -> Step {
        (0..u32::try_from(count).map_err(|_| Stop::Damaged)?).try_for_each(|_| self.line(fields).map(drop))
    }

    /// A segment's own lines, or one item of an expression. No letter stands for both.
    fn item(&mut self) -> Step {
        let [letter] = self.take()?;
        self.text.push(letter.into());
        match letter {
            b'C' | b'v' | b'l' => self.line(&[Integer]).map(drop),
            b'O' => self.line(&[Integer, Integer]).map(drop),
            b'n' => self.line(&[Real]).map(drop),
            b's' => self.line(&[Short]).map(drop),
            b'o' => self.operator(),
            b'J' | b'G' => self.line(&[Integer; 2]).and_then(|head| self.lines(head[1], &[Integer, Real])),
            b'V' => self.line(&[Integer; 3]).and_then(|head| self.lines(head[1], &[Integer, Real])),
            b'x' | b'd' => self.line(&[Integer]).and_then(|head| self.lines(head[0], &[Integer, Real])),
            b'k' => self.line(&[Integer]).and_then(|head| self.lines(head[0], &[Integer])),
            b'S' => {
                let head = self.line(&[Integer, Integer, Name])?;
                self.lines(head[1], &[Integer, if head[0] & REAL_SUFFIX == 0 { Integer } else { Real }])
            }
            b'r' => self.ranges(self.constraints),
            b'b' => self.ranges(self.variables),
            b'F' => self.line(&[Integer, Integer, Integer, Name]).and(Err(Stop::Unsupported)),
            b'L' | b'f' | b'h' => Err(Stop::Unsupported),
            _ => Err(Stop::Damaged),
        }
    }

    fn operator(&mut self) -> Step {
        let code = self.line(&[if self.has_short_operators { Short } else { Integer }])?[0];
        match operator(usize::try_from(code).map_err(|_| Stop::Damaged)?) {
            Ok(Operator::Sum | Operator::Extreme { .. }) => self.line(&[Integer]).map(drop),
            Ok(_) => Ok(()),
            Err(_) => Err(Stop::Unsupported),
        }
    }

    fn ranges(&mut self, count: usize) -> Step {
        self.text.push('\n');
        for _ in 0..count {
            let [kind] = self.take()?;
            self.text.extend([kind.into(), ' ']);
            self.line(match kind {
                b'0' => &[Real, Real],
                b'1' | b'2' | b'4' => &[Real],
                b'3' => &[],
                b'5' => &[Integer, Integer],
                _ => return Err(Stop::Damaged),
            })?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const HEADER: &str = "3 1 1 0\n 2 1 1 0 0\n 0 1\n 0 0\n 0 2 0\n 0 0 ? 1\n 0 0 0 0 0\n 1 0\n 0 0\n 0 0 0 0 0\n";
    const BODY: &str = "S4 1 weight\n0 0.5\nC0\nn0.0\nO0 1\no54\n3\nv0\no2\nn-1e-300\nv1\nl7\nx1\n0 0.1\n\
                        r\n1 2.5\nb\n0 0.0 9.0\n3\nk1\n1\nJ0 1\n0 3.0\n";

    /// The text's items in binary form: a word with a point or an exponent is a double.
    fn encoded(letter: char, is_big_endian: bool) -> Vec<u8> {
        let mut bytes = format!("{letter}{}", HEADER.replace('?', if is_big_endian { "2" } else { "1" })).into_bytes();
        let ordered = |low_first: &[u8]| -> Vec<u8> {
            if is_big_endian { low_first.iter().rev().copied().collect() } else { low_first.to_vec() }
        };
        let mut in_ranges = false;
        for line in BODY.lines() {
            let first = line.as_bytes()[0];
            in_ranges = if first.is_ascii_alphabetic() { matches!(first, b'r' | b'b') } else { in_ranges };
            let has_mark = first.is_ascii_alphabetic() || in_ranges;
            bytes.extend(has_mark.then_some(first));
            for word in line[usize::from(has_mark)..].split_ascii_whitespace() {
                bytes.extend(match (word.parse::<i32>(), word.parse::<f64>()) {
                    (Ok(code), _) if first == b'o' && letter == 'z' => ordered(&(code as i16).to_le_bytes()),
                    (Ok(integer), _) => ordered(&integer.to_le_bytes()),
                    (_, Ok(real)) => ordered(&real.to_le_bytes()),
                    _ => [ordered(&(word.len() as u32).to_le_bytes()), word.into()].concat(),
                });
            }
        }
        bytes
    }

    #[test]
    fn every_variant_gives_the_same_items_as_text() {
        for (letter, is_big_endian) in [('b', false), ('b', true), ('z', false)] {
            let text = to_text(&encoded(letter, is_big_endian)).unwrap();
            assert!(text.starts_with("g3 1 1 0\n") && text.ends_with(BODY), "{text}");
        }
    }

    #[test]
    fn a_file_cut_at_any_byte_is_refused() {
        let bytes = encoded('b', false);
        let read = |bytes: &[u8]| crate::Scenario::parse(&to_text(bytes)?).map_err(|error| error.to_string());
        assert_eq!(read(&bytes).unwrap().stated().constraints.len(), 1);
        assert!((8..bytes.len()).all(|end| read(&bytes[..end]).is_err()));
    }
}
