//! Characters to tokens, the signs of a typeset paper among them.

use unicode_normalization::char::is_combining_mark;

use super::advice;
use super::syntax::{Comparison, Operator};
use crate::scenario::message::{At, Reading, Span, quoted};

/// The hyphen, the minus of mathematics, and the dashes that word processors put in their place.
pub(crate) const MINUS_SIGNS: [char; 8] = ['-', '−', '–', '—', '‐', '‑', '‒', '－'];
const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Token {
    Number(f64),
    Superscript(f64),
    Name,
    /// A member's name, in quotes of these lengths.
    Text(u8, u8),
    Plus,
    Minus,
    Operator(Operator),
    At,
    Caret,
    Root,
    Comparison(Comparison),
    /// A bracket, with the one that closes it.
    Open(char),
    Close(char),
    Comma,
    Dots,
    For,
    In,
    If,
    And,
    Or,
    Not,
    End,
}

/// Raised letters count as letters in Unicode, but `xⁿ` is no name.
fn is_raised(character: char) -> bool {
    matches!(character, 'ª' | 'º' | 'ⁱ' | 'ⁿ' | '\u{2b0}'..='\u{2ff}' | '\u{1d2c}'..='\u{1d61}' | '\u{1d9b}'..='\u{1dbf}')
}

fn starts_name(character: char) -> bool {
    character == '_' || (character.is_alphabetic() && !is_raised(character))
}

fn continues_name(character: char) -> bool {
    match character {
        '0'..='9' | '₀'..='₉' => true,
        _ => starts_name(character) || (!character.is_ascii() && is_combining_mark(character)),
    }
}

fn word(text: &str) -> Token {
    match text {
        "for" => Token::For,
        "in" => Token::In,
        "if" => Token::If,
        "and" => Token::And,
        "or" => Token::Or,
        "not" => Token::Not,
        _ => Token::Name,
    }
}

pub(crate) fn is_name(text: &str) -> bool {
    text.starts_with(starts_name) && text.chars().all(continues_name) && word(text) == Token::Name
}

/// Spaces, and the invisible marks that come along with pasted text.
fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{2061}' | '\u{feff}')
}

#[derive(Clone)]
pub(super) struct Lexer<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, at: 0 }
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn skip(&mut self, wanted: impl Fn(char) -> bool) {
        self.at = self.text.len() - self.rest().trim_start_matches(wanted).len();
    }

    fn take(&mut self, wanted: &str) -> bool {
        let found = self.rest().starts_with(wanted);
        self.at += if found { wanted.len() } else { 0 };
        found
    }

    pub fn next(&mut self) -> Reading<(Token, Span)> {
        self.skip(is_blank);
        let start = self.at;
        let token = self.token(start);
        let span = Span::from(start..self.at);
        Ok((token.at(span)?, span))
    }

    fn token(&mut self, start: usize) -> Result<Token, String> {
        let Some(first) = self.rest().chars().next() else { return Ok(Token::End) };
        self.at += first.len_utf8();
        Ok(match first {
            '.' if self.take("..") => return Err("a range has two dots, as in `1..n`".into()),
            '.' if self.take(".") => Token::Dots,
            '.' if self.rest().starts_with(|next: char| next.is_ascii_digit()) => Token::Number(self.number(start)?),
            '0'..='9' => Token::Number(self.number(start)?),
            '+' => Token::Plus,
            '*' if self.take("*") => Token::Caret,
            '^' | 'ˆ' => Token::Caret,
            '*' | '·' | '⋅' | '×' | '∗' | '∙' | '•' | '\u{2062}' => Token::Operator(Operator::Times),
            '/' | '÷' | '∕' | '⁄' => Token::Operator(Operator::Over),
            '%' => Token::Operator(Operator::Remainder),
            '@' => Token::At,
            '\'' | '"' | '‘' | '’' | '“' | '”' | '„' => self.quoted(first)?,
            '`' => {
                self.at += 1 + self.rest().find('`').ok_or("this backtick is never closed; a member goes in quotes")?;
                Token::Name
            }
            '(' => Token::Open(')'),
            '[' => Token::Open(']'),
            '{' => Token::Open('}'),
            ')' | ']' | '}' => Token::Close(first),
            ',' => Token::Comma,
            '√' => Token::Root,
            '∈' => Token::In,
            '∀' => Token::For,
            '<' if self.take("=") => Token::Comparison(Comparison::AtMost),
            '>' if self.take("=") => Token::Comparison(Comparison::AtLeast),
            '!' if self.take("=") => Token::Comparison(Comparison::Unequal),
            '=' if self.take("<") || self.take(">") => return Err("the `=` comes last: write `<=` or `>=`".into()),
            '=' => {
                self.take("=");
                Token::Comparison(Comparison::Equal)
            }
            '<' => Token::Comparison(Comparison::Less),
            '>' => Token::Comparison(Comparison::Greater),
            '≤' | '≦' | '⩽' => Token::Comparison(Comparison::AtMost),
            '≥' | '≧' | '⩾' => Token::Comparison(Comparison::AtLeast),
            '≠' => Token::Comparison(Comparison::Unequal),
            _ if starts_name(first) => {
                self.skip(continues_name);
                word(&self.text[start..self.at])
            }
            _ if MINUS_SIGNS.contains(&first) => Token::Minus,
            _ if matches!(first, '⁻' | '⁺') || SUPERSCRIPTS.contains(&first) => self.superscript(start)?,
            _ => return Err(advice::stray(first)),
        })
    }

    fn quoted(&mut self, open: char) -> Result<Token, String> {
        let closers: &[char] = match open {
            '\'' | '"' => &[open],
            '‘' | '’' => &['’', '‘'],
            _ => &['”', '“'],
        };
        let (length, close) = self.rest().match_indices(closers).next().ok_or(
            "this quote is never closed; a member goes in quotes, and a product of arrays is written `w @ V @ w`",
        )?;
        self.at += length + close.len();
        Ok(Token::Text(open.len_utf8() as u8, close.len() as u8))
    }

    fn superscript(&mut self, start: usize) -> Result<Token, String> {
        self.skip(|character| SUPERSCRIPTS.contains(&character));
        let raised = &self.text[start..self.at];
        let digits = raised.chars().filter_map(|character| SUPERSCRIPTS.iter().position(|&digit| digit == character));
        let size = digits.map(|digit| digit as f64).reduce(|size, digit| 10.0 * size + digit);
        let size = size.filter(|size| size.is_finite()).ok_or("write this exponent with `^`, as in `x^(-n)`")?;
        Ok(Token::Superscript(if raised.starts_with('⁻') { -size } else { size }))
    }

    fn number(&mut self, start: usize) -> Result<f64, String> {
        let digit = |character: char| character.is_ascii_digit();
        self.at = start;
        self.skip(digit);
        while self.rest().strip_prefix('_').is_some_and(|rest| rest.starts_with(digit)) {
            self.at += 1;
            self.skip(digit);
        }
        if !self.rest().starts_with("..") && self.take(".") {
            self.skip(digit);
        }
        let mantissa = &self.text[start..self.at];
        if let Some(exponent) = self.rest().strip_prefix(['e', 'E']) {
            let size = exponent.strip_prefix('+').or(exponent.strip_prefix(MINUS_SIGNS)).unwrap_or(exponent);
            if size.starts_with(digit) {
                self.at = self.text.len() - size.trim_start_matches(digit).len();
            }
        }
        let written = &self.text[start..self.at];
        if written == "0" && self.rest().strip_prefix('·').is_some_and(|rest| rest.starts_with(digit)) {
            return Err("a raised dot multiplies; a decimal point is written as in `0.5`".into());
        }
        let value = written.parse().or_else(|_| written.replace('_', "").replace(MINUS_SIGNS, "-").parse::<f64>());
        match value {
            Ok(0.0) if mantissa.contains(|character| matches!(character, '1'..='9')) => {
                Err(format!("{} is too small for a 64-bit number; change the units", quoted(written)))
            }
            Ok(value) if value.is_finite() => Ok(value),
            _ => Err(format!("{} is too large for a 64-bit number", quoted(written))),
        }
    }
}
