//! Tokens to a tree, by recursive descent.

use super::lexer::{Lexer, Token};
use super::syntax::{Builtin, Callee, Clause, Expression, Fold, Kind, Operator, callee};
use super::{Formula, Role, advice};
use crate::numeric::Function;
use crate::scenario::limits::Limit;
use crate::scenario::message::{At, Fault, Reading, Span, quoted};
use crate::scenario::scope::{Tally, canonical};

pub(super) struct Parser<'a> {
    text: &'a str,
    lexer: Lexer<'a>,
    token: Token,
    span: Span,
    /// The span of the token before this one.
    previous: Span,
    depth: usize,
    deepest: usize,
    written: &'a Tally,
}

impl<'a> Parser<'a> {
    pub fn formula(text: &'a str, role: Role, written: &'a Tally) -> Reading<Formula> {
        let (lexer, span) = (Lexer::new(text), Span::default());
        let mut parser = Self { text, lexer, token: Token::End, span, previous: span, depth: 0, deepest: 0, written };
        parser.advance()?;
        let expression = parser.condition()?;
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

    fn advance(&mut self) -> Reading<()> {
        self.previous = self.span;
        (self.token, self.span) = self.lexer.next()?;
        self.written.add(1, Limit::WRITTEN).at(self.span)
    }

    fn accept(&mut self, token: Token) -> Reading<bool> {
        let found = self.token == token;
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    fn expect(&mut self, token: Token, wanted: &str) -> Reading<()> {
        if self.accept(token)? { Ok(()) } else { Err(self.unexpected(wanted)) }
    }

    fn text(&self, span: Span) -> &'a str {
        &self.text[span.range()]
    }

    /// The expression that runs from `start` to the last token taken.
    fn since(&self, start: Span, kind: Kind) -> Expression {
        Expression { span: start.to(self.previous), kind }
    }

    fn unexpected(&self, wanted: &str) -> Box<Fault> {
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
    fn comma_in_number(&self) -> Option<(Box<Fault>, &'a str)> {
        let before = self.text(self.previous);
        if self.token != Token::Comma || self.previous.end != self.span.start || before.parse::<u64>().is_err() {
            return None;
        }
        let (Token::Number(_), next) = self.lexer.clone().next().ok()? else { return None };
        let fault = || self.previous.to(next).fault(advice::comma_in_number(before, self.text(next)));
        (next.start == self.span.end).then(|| (fault(), self.text(next)))
    }

    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Reading<T>) -> Reading<T> {
        self.depth += 1;
        self.deepest = self.deepest.max(self.depth);
        Limit::NESTING.check(self.depth).at(self.span)?;
        let inner = read(self)?;
        self.depth -= 1;
        Ok(inner)
    }

    /// What lies between the bracket at hand and its match.
    fn bracketed<T>(&mut self, close: char, read: impl FnOnce(&mut Self) -> Reading<T>) -> Reading<T> {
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

    fn joined(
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

    fn condition(&mut self) -> Reading<Expression> {
        self.joined(Token::Or, |parser| parser.joined(Token::And, Self::comparison, Kind::All), Kind::Any)
    }

    fn comparison(&mut self) -> Reading<Expression> {
        let start = self.span;
        if self.accept(Token::Not)? {
            let inner = self.nested(Self::comparison)?;
            return Ok(self.since(start, Kind::Not(inner.into())));
        }
        let (first, mut others) = (self.sum()?, Vec::new());
        while let Token::Comparison(comparison) = self.token {
            self.advance()?;
            others.push((comparison, self.previous, self.sum()?));
        }
        Ok(if others.is_empty() { first } else { self.since(start, Kind::Compare(first.into(), others.into())) })
    }

    fn sum(&mut self) -> Reading<Expression> {
        let (start, first) = (self.span, self.product()?);
        if !matches!(self.token, Token::Plus | Token::Minus) {
            return Ok(first);
        }
        let mut terms = vec![(1.0, first)];
        while matches!(self.token, Token::Plus | Token::Minus) {
            terms.push((self.signs()?, self.product()?));
        }
        Ok(self.since(start, Kind::Sum(terms.into())))
    }

    fn signs(&mut self) -> Reading<f64> {
        let mut sign = 1.0;
        while matches!(self.token, Token::Plus | Token::Minus) {
            sign *= if self.token == Token::Minus { -1.0 } else { 1.0 };
            self.advance()?;
        }
        Ok(sign)
    }

    fn product(&mut self) -> Reading<Expression> {
        let (start, first) = (self.span, self.signed()?);
        if !matches!(self.token, Token::Operator(_)) {
            return Ok(first);
        }
        let mut factors = vec![(Operator::Times, first)];
        while let Token::Operator(operator) = self.token {
            self.advance()?;
            factors.push((operator, self.signed()?));
        }
        Ok(self.since(start, Kind::Product(factors.into())))
    }

    fn signed(&mut self) -> Reading<Expression> {
        let (start, sign, operand) = (self.span, self.signs()?, self.power()?);
        Ok(match operand.kind {
            _ if sign > 0.0 => operand,
            Kind::Number(value) => self.since(start, Kind::Number(-value)),
            _ => self.since(start, Kind::Sum([(-1.0, operand)].into())),
        })
    }

    fn power(&mut self) -> Reading<Expression> {
        let (start, mut power) = (self.span, self.operand()?);
        if let Token::Superscript(value) = self.token {
            self.advance()?;
            let exponent = self.since(self.previous, Kind::Number(value));
            power = self.since(start, Kind::Power([power, exponent].into()));
        } else if self.accept(Token::Caret)? {
            let exponent = self.nested(Self::signed)?;
            power = self.since(start, Kind::Power([power, exponent].into()));
        }
        if matches!(self.token, Token::Number(_) | Token::Name | Token::Open(_) | Token::Root) {
            let advice = advice::missing_operator(self.text(self.previous), self.text(self.span));
            return Err(self.previous.to(self.span).fault(advice));
        }
        Ok(power)
    }

    fn operand(&mut self) -> Reading<Expression> {
        let start = self.span;
        let kind = match self.token {
            Token::Number(value) => self.advance().map(|()| Kind::Number(value))?,
            Token::Open(']') => Kind::List(self.bracketed(']', Self::items)?.into()),
            Token::Open(close) => self.bracketed(close, Self::condition)?.kind,
            Token::Name => self.named()?,
            Token::Root => {
                self.advance()?;
                if self.token != Token::Open(')') {
                    return Err(start.fault("brackets must show how far a root reaches: write `sqrt(x)`"));
                }
                self.call(start, Callee::Builtin(Builtin::Plain(Function::Power(0.5))))?
            }
            _ => return Err(self.unexpected("a number, a name or `(`")),
        };
        Ok(self.since(start, kind))
    }

    fn named(&mut self) -> Reading<Kind> {
        let name = self.span;
        self.advance()?;
        if self.token == Token::Open(')') {
            let text = canonical(self.text(name));
            return self.call(name, callee(&text).ok_or_else(|| name.fault(advice::unknown_function(&text)))?);
        }
        if matches!(self.token, Token::Superscript(_) | Token::Name | Token::Number(_))
            && let Some(Callee::Builtin(_)) = callee(self.text(name))
        {
            return Err(name.fault(format!("write `{0}(x)`, and `{0}(x)^2` for its square", self.text(name))));
        }
        let mut indices = Vec::new();
        while self.token == Token::Open(']') {
            indices.append(&mut self.bracketed(']', Self::items)?);
        }
        Ok(Kind::Name(name, indices.into()))
    }

    fn items(&mut self) -> Reading<Vec<Expression>> {
        let mut items = vec![self.condition()?];
        while self.accept(Token::Comma)? {
            items.push(self.condition()?);
        }
        Ok(items)
    }

    /// Like `items`, but `max(x, 0,5)` and `min(x,1,000)` are refused, as their last comma may lie in a number.
    fn arguments(&mut self) -> Reading<Vec<Expression>> {
        let mut items = vec![self.condition()?];
        let (mut doubt, mut spaced) = (None, false);
        while self.token == Token::Comma {
            match self.comma_in_number() {
                Some((fault, digits)) if digits.starts_with("00") => return Err(fault),
                Some((fault, _)) => doubt = Some(fault),
                None => {}
            }
            self.advance()?;
            spaced |= self.previous.end < self.span.start;
            items.push(self.condition()?);
        }
        doubt.filter(|_| spaced).map_or(Ok(items), Err)
    }

    fn call(&mut self, name: Span, callee: Callee) -> Reading<Kind> {
        let (mut items, clauses) = self.bracketed(')', |parser| Ok((parser.arguments()?, parser.clauses()?)))?;
        let refuse = |advice: &str| Err(name.to(self.previous).fault(advice.replace("NAME", self.text(name))));
        match (callee, items.len(), clauses.len()) {
            (Callee::Builtin(builtin), 1, 0) => Ok(Kind::Call(builtin, items.remove(0).into())),
            (Callee::Length, 1, 0) => Ok(Kind::Length(items.remove(0).into())),
            (Callee::Fold(fold), 1, 1..) | (Callee::Fold(fold @ (Fold::Min | Fold::Max)), 2.., 0) => {
                Ok(Kind::Fold(fold, (items, clauses).into()))
            }
            (Callee::Fold(Fold::Min | Fold::Max), ..) => refuse("write `NAME(a, b)` or `NAME(x[i] for i in 1..n)`"),
            (Callee::Fold(_), ..) => refuse("`NAME` takes one expression and a loop: `NAME(x[i] for i in 1..n)`"),
            _ => refuse("`NAME` takes one argument, and a number takes a decimal point, not a comma"),
        }
    }

    fn clauses(&mut self) -> Reading<Vec<Clause>> {
        let (mut clauses, depth) = (Vec::new(), self.depth);
        while self.token == Token::For || (self.token == Token::If && !clauses.is_empty()) {
            self.depth += 1;
            clauses.push(self.nested(Self::clause)?);
        }
        self.depth = depth;
        Ok(clauses)
    }

    fn clause(&mut self) -> Reading<Clause> {
        if self.accept(Token::If)? {
            return Ok(Clause::If(self.condition()?));
        }
        self.advance()?;
        let name = canonical(self.text(self.span)).into_owned();
        self.expect(Token::Name, "an index, as in `for i in 1..n`")?;
        self.expect(Token::In, "`in`, as in `for i in 1..n`")?;
        let first = self.sum()?;
        self.expect(Token::Dots, "`..`, as in `for i in 1..n`")?;
        Ok(Clause::For { name, first, last: self.sum()? })
    }
}
