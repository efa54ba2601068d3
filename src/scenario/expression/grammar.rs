//! Tokens to a tree, by recursive descent. The rules come in the order of their precedence, loosest first.

use super::advice;
use super::lexer::Token;
use super::parser::Parser;
use super::syntax::{Builtin, Callee, Clause, Domain, Expression, Fold, Kind, Operator, callee};
use crate::numeric::Function;
use crate::scenario::message::{Reading, Span};
use crate::scenario::scope::canonical;

const ONE_INDEX: &str = "each index has its own `for`, with no comma: `for i in 1..n for j in 1..m`";

impl Parser<'_> {
    /// `else` is a name like any other where none can follow, so that older scenarios may use it.
    fn at_else(&self) -> bool {
        self.token == Token::Name && self.text(self.span) == "else"
    }

    pub fn conditional(&mut self) -> Reading<Expression> {
        let (start, then) = (self.span, self.condition()?);
        let keyword = self.span;
        if !self.accept(Token::If)? {
            return Ok(then);
        }
        let condition = self.condition()?;
        if !self.at_else() {
            let advice = "write `a if condition else b`, or put the `if` after a `for` to leave out some passes";
            return Err(keyword.fault(format!("this `if` has no `else`: {advice}")));
        }
        self.advance()?;
        let otherwise = self.nested(Self::conditional)?;
        Ok(self.since(start, Kind::Conditional([then, condition, otherwise].into())))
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
        let negated =
            self.token == Token::Not && self.lexer.clone().next()?.0 == Token::In && self.accept(Token::Not)?;
        if self.accept(Token::In)? {
            let within = Kind::Within(first.into(), self.domain()?.into());
            let within = self.since(start, within);
            return Ok(if negated { self.since(start, Kind::Not(within.into())) } else { within });
        }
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
        let (start, first) = (self.span, self.matrices()?);
        if !matches!(self.token, Token::Operator(_)) {
            return Ok(first);
        }
        let mut factors = vec![(Operator::Times, first)];
        while let Token::Operator(operator) = self.token {
            self.advance()?;
            let factor = if operator == Operator::Times { self.matrices()? } else { self.signed()? };
            if self.token == Token::At {
                return Err(self
                    .span
                    .fault("after a division `@` has two readings: write `a / (b @ c)` or `(a / b) @ c`"));
            }
            factors.push((operator, factor));
        }
        Ok(self.since(start, Kind::Product(factors.into())))
    }

    fn matrices(&mut self) -> Reading<Expression> {
        self.joined(Token::At, Self::signed, Kind::Matrices)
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
        if matches!(self.token, Token::Number(_) | Token::Name | Token::Open(_) | Token::Root) && !self.at_else() {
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
            Token::Open(close) => self.bracketed(close, Self::conditional)?.kind,
            Token::Text(open, close) => {
                self.advance()?;
                Kind::Text(Span { start: start.start + u32::from(open), end: start.end - u32::from(close) })
            }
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
        let mut items = vec![self.conditional()?];
        while self.accept(Token::Comma)? {
            items.push(self.conditional()?);
        }
        Ok(items)
    }

    /// Like `items`, but `max(x, 0,5)` and `min(x,1,000)` are refused, as their last comma may lie in a number.
    fn arguments(&mut self) -> Reading<Vec<Expression>> {
        let mut items = vec![self.conditional()?];
        let (mut ambiguity, mut spaced) = (None, false);
        while self.token == Token::Comma {
            match self.comma_in_number() {
                Some((fault, digits)) if digits.starts_with("00") => return Err(fault),
                Some((fault, _)) => ambiguity = Some(fault),
                None => {}
            }
            self.advance()?;
            spaced |= self.previous.end < self.span.start;
            items.push(self.conditional()?);
        }
        ambiguity.filter(|_| spaced).map_or(Ok(items), Err)
    }

    fn call(&mut self, name: Span, callee: Callee) -> Reading<Kind> {
        let (mut items, clauses) = self.bracketed(')', |parser| Ok((parser.arguments()?, parser.clauses()?)))?;
        let refuse = |advice: &str| Err(name.to(self.previous).fault(advice.replace("NAME", self.text(name))));
        match (callee, items.len(), clauses.len()) {
            (Callee::Builtin(builtin), 1, 0) => Ok(Kind::Call(builtin, items.remove(0).into())),
            (Callee::Length, 1, 0) => Ok(Kind::Length(items.remove(0).into())),
            (Callee::Place, 1, 0) => Ok(Kind::Place(items.remove(0).into())),
            (Callee::Dot, 2, 0) => Ok(Kind::Matrices(items.into())),
            (Callee::Dot, ..) => refuse("`dot` takes two vectors, as in `dot(a, w)`"),
            (Callee::Fold(fold), 1, _) | (Callee::Fold(fold @ (Fold::Min | Fold::Max)), 2.., 0) => {
                Ok(Kind::Fold(fold, (items, clauses).into()))
            }
            (Callee::Fold(fold), ..) => refuse(&fold.usage()),
            _ => refuse("`NAME` takes one argument, and a number takes a decimal point, not a comma"),
        }
    }

    pub fn clauses(&mut self) -> Reading<Vec<Clause>> {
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
        if self.token == Token::Comma {
            return Err(self.span.fault(ONE_INDEX));
        }
        self.expect(Token::In, "`in`, as in `for i in 1..n`")?;
        let (start, domain) = (self.span, self.domain()?);
        if self.token == Token::Comma {
            return Err(self.span.fault(ONE_INDEX));
        }
        Ok(Clause::For { name, domain, span: start.to(self.previous) })
    }

    fn domain(&mut self) -> Reading<Domain> {
        let first = self.sum()?;
        if self.accept(Token::Dots)? {
            return Ok(Domain::Range(first, self.sum()?));
        }
        match first.kind {
            Kind::Name(name, subscripts) if subscripts.is_empty() => Ok(Domain::Named(name)),
            Kind::List(items) => Ok(Domain::List(items)),
            _ => {
                Err(first.span.fault("expected a range such as `1..n`, the name of a set, or a list such as `[1, 3]`"))
            }
        }
    }
}
