//! The parser's place among the tokens, and the moves that every rule of the grammar makes.

use super::lexer::{Lexer, Token};
use super::syntax::{Expression, Kind};
use super::{Formula, Role, advice};
use crate::scenario::limits::{Limit, Tally};
use crate::scenario::message::{At, Fault, Reading, Span, quoted};

pub(super) struct Parser<'a> {
    text: &'a str,
    pub lexer: Lexer<'a>,
    pub token: Token,
    pub span: Span,
    /// The span of the token before this one.
    pub previous: Span,
    pub depth: usize,
    deepest: usize,
    written: &'a Tally,
}

impl<'a> Parser<'a> {
    pub fn formula(text: &'a str, role: Role, written: &'a Tally) -> Reading<Formula> {
        let (lexer, span) = (Lexer::new(text), Span::default());
        let mut parser = Self { text, lexer, token: Token::End, span, previous: span, depth: 0, deepest: 0, written };
        parser.advance()?;
        let expression = parser.conditional()?;
        let mut clauses = Vec::new();
        if matches!(role, Role::Constraint) {
            if parser.token == Token::Comma && parser.lexer.clone().next()?.0 == Token::For {
                parser.advance()?;
            }
            clauses = parser.clauses()?;
        }
        parser.expect(Token::End, "an operator")?;
        Ok(Formula { expression, clauses, depth: parser.deepest })
    }

    pub fn advance(&mut self) -> Reading<()> {
        self.previous = self.span;
        (self.token, self.span) = self.lexer.next()?;
        self.written.add(1, Limit::WRITTEN).at(self.span)
    }

    pub fn accept(&mut self, token: Token) -> Reading<bool> {
        let found = self.token == token;
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    pub fn expect(&mut self, token: Token, wanted: &str) -> Reading<()> {
        if self.accept(token)? { Ok(()) } else { Err(self.unexpected(wanted)) }
    }

    pub fn text(&self, span: Span) -> &'a str {
        &self.text[span.range()]
    }

    /// The expression that runs from `start` to the last token taken.
    pub fn since(&self, start: Span, kind: Kind) -> Expression {
        Expression { span: start.to(self.previous), kind }
    }

    pub fn unexpected(&self, wanted: &str) -> Box<Fault> {
        if let Some((fault, _)) = self.comma_in_number() {
            return fault;
        }
        self.span.fault(match self.token {
            Token::End if self.previous.end == 0 => "the expression is empty".into(),
            Token::End => format!("the expression ends where {wanted} should follow"),
            Token::For => "a `for` belongs inside `sum(...)`, `prod`, `min` or `max`, or after a constraint".into(),
            Token::Close(bracket) if self.depth == 0 => format!("this `{bracket}` closes no bracket"),
            _ => format!("expected {wanted}, but found {}", quoted(self.text(self.span))),
        })
    }

    /// The fault of a comma that stands between two numbers with no space, and the digits after it.
    pub fn comma_in_number(&self) -> Option<(Box<Fault>, &'a str)> {
        let before = self.text(self.previous);
        if self.token != Token::Comma || self.previous.end != self.span.start || before.parse::<u64>().is_err() {
            return None;
        }
        let (Token::Number(_), next) = self.lexer.clone().next().ok()? else { return None };
        let fault = || self.previous.to(next).fault(advice::comma_in_number(before, self.text(next)));
        (next.start == self.span.end).then(|| (fault(), self.text(next)))
    }

    pub fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Reading<T>) -> Reading<T> {
        self.depth += 1;
        self.deepest = self.deepest.max(self.depth);
        Limit::NESTING.check(self.depth).at(self.span)?;
        let inner = read(self)?;
        self.depth -= 1;
        Ok(inner)
    }

    /// What lies between the bracket at hand and its match.
    pub fn bracketed<T>(&mut self, close: char, read: impl FnOnce(&mut Self) -> Reading<T>) -> Reading<T> {
        let open = self.span;
        self.nested(|parser| {
            parser.advance()?;
            let inner = read(parser)?;
            match parser.token {
                Token::End => Err(open.fault(format!("this bracket is never closed: a `{close}` is missing"))),
                token if token == Token::Close(close) => parser.advance().map(|()| inner),
                _ => Err(parser.unexpected(&format!("an operator or `{close}`"))),
            }
        })
    }

    pub fn joined(
        &mut self,
        joint: Token,
        part: fn(&mut Self) -> Reading<Expression>,
        kind: fn(Box<[Expression]>) -> Kind,
    ) -> Reading<Expression> {
        let (start, first) = (self.span, part(self)?);
        if self.token != joint {
            return Ok(first);
        }
        let mut parts = vec![first];
        while self.accept(joint)? {
            parts.push(part(self)?);
        }
        Ok(self.since(start, kind(parts.into())))
    }
}
