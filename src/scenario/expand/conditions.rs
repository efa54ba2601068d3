//! Conditions, as terms that are 1 where they hold and 0 elsewhere, and the values that depend on them.

use super::Expander;
use super::references::Operand;
use crate::scenario::algebra::Term;
use crate::scenario::expression::{Comparison, Domain, Expression, Kind};
use crate::scenario::message::{At, Reading, Span, quoted};
use crate::scenario::set::{Index, Member};

impl Expander<'_> {
    /// `then if condition else otherwise`. A branch that no point takes is not looked at.
    pub(super) fn conditional(&mut self, [then, condition, otherwise]: &[Expression; 3], span: Span) -> Reading<Term> {
        let truth = self.truth(condition)?;
        if let Some(holds) = truth.as_number() {
            return self.term(if holds == 1.0 { then } else { otherwise });
        }
        let (then, otherwise) = self.branch(|this| Ok((this.term(then)?, this.term(otherwise)?)))?;
        self.algebra.select(truth, then, otherwise).at(span)
    }

    /// Expands what counts only at some points.
    fn branch<T>(&mut self, expand: impl FnOnce(&mut Self) -> Reading<T>) -> Reading<T> {
        self.branches += 1;
        let expanded = expand(self);
        self.branches -= 1;
        expanded
    }

    pub(super) fn truth(&mut self, condition: &Expression) -> Reading<Term> {
        let span = condition.span;
        self.spend(1, span)?;
        match &condition.kind {
            Kind::Compare(first, others) => {
                if let [(comparison, _, other)] = &others[..]
                    && let Some((left, right)) = self.plain(first).zip(self.plain(other))
                {
                    return self.algebra.compare(left, *comparison, right).at(span);
                }
                let mut left = (self.operand(first)?, first.span);
                self.all(others, span, |this, (comparison, _, other)| {
                    let right = (this.operand(other)?, other.span);
                    this.compare(std::mem::replace(&mut left, right), *comparison, right)
                })
            }
            Kind::Within(item, domain) => self.within(item, domain),
            Kind::All(parts) => self.all(parts, span, Self::truth),
            Kind::Any(parts) => {
                let none = self.all(parts, span, Self::falsity)?;
                self.algebra.negation(none).at(span)
            }
            Kind::Not(inner) => self.falsity(inner),
            _ => Err(span.fault("this is no condition")),
        }
    }

    fn falsity(&mut self, condition: &Expression) -> Reading<Term> {
        let truth = self.truth(condition)?;
        self.algebra.negation(truth).at(condition.span)
    }

    /// Whether all parts hold. Each counts only where those before it hold.
    #[inline]
    fn all<T>(
        &mut self,
        parts: &[T],
        span: Span,
        mut truth: impl FnMut(&mut Self, &T) -> Reading<Term>,
    ) -> Reading<Term> {
        let mut so_far = Term::number(1.0);
        for part in parts {
            so_far = match so_far.as_number() {
                Some(0.0) => break,
                Some(_) => truth(self, part)?,
                None => {
                    let next = self.branch(|this| truth(this, part))?;
                    self.algebra.provided(so_far, next).at(span)?
                }
            };
        }
        Ok(so_far)
    }

    #[inline]
    pub(super) fn compare(
        &mut self,
        left: (Operand, Span),
        comparison: Comparison,
        right: (Operand, Span),
    ) -> Reading<Term> {
        let span = left.1.to(right.1);
        let is_equality = matches!(comparison, Comparison::Equal | Comparison::Unequal);
        let is_among_numbers = |member: Member| {
            is_equality && self.scope.number(member).is_none() && self.scope.sets[member.set as usize].has_numbers()
        };
        match (left.0, right.0) {
            // Few pairs are equal and most are not.
            (Operand::Choice(..), _) | (_, Operand::Choice(..)) if comparison == Comparison::Unequal => {
                let equal = self.compare(left, Comparison::Equal, right)?;
                self.algebra.negation(equal).at(span)
            }
            (Operand::Choice(..), _) => {
                let cases = self.members(left.0, left.1)?;
                self.by_cases(cases, span, |this, member| {
                    this.compare((Operand::Member(member), left.1), comparison, right)
                })
            }
            (_, Operand::Choice(..)) => {
                let cases = self.members(right.0, right.1)?;
                self.by_cases(cases, span, |this, member| {
                    this.compare(left, comparison, (Operand::Member(member), right.1))
                })
            }
            (Operand::Member(one), Operand::Member(other)) => {
                let (one, other) = self.ranks(one, other, is_equality).at(span)?;
                Ok(Term::number(comparison.holds(one, other).into()))
            }
            (Operand::Member(member), _) | (_, Operand::Member(member)) if is_among_numbers(member) => {
                Ok(Term::number((comparison == Comparison::Unequal).into()))
            }
            _ => {
                let (one, other) = (self.numeric(left.0, left.1)?, self.numeric(right.0, right.1)?);
                self.algebra.compare(one, comparison, other).at(span)
            }
        }
    }

    /// Numbers that compare as two members do: those that they read as, or else their places in a set with both.
    fn ranks(&self, one: Member, other: Member, is_equality: bool) -> Result<(f64, f64), String> {
        let scope = self.scope;
        let numbers = || scope.number(one).zip(scope.number(other)).filter(|_| !is_equality);
        let places = |set: u32| Some((scope.place_in(set, one)? as f64, scope.place_in(set, other)? as f64));
        let unequal = is_equality.then_some((0.0, 1.0));
        numbers().or_else(|| places(one.set)).or_else(|| places(other.set)).or(unequal).ok_or_else(|| {
            let [one, other] = [one, other].map(|member| quoted(scope.member_name(member)));
            format!("{one} and {other} are in different sets, so neither comes first")
        })
    }

    fn within(&mut self, item: &Expression, domain: &Domain) -> Reading<Term> {
        let (operand, span) = (self.operand(item)?, item.span);
        if let Operand::Number(Term { node: Some(_), .. }) = operand {
            return Err(span.fault("`in` takes an index or a chosen member; for a number write `a <= x <= b`"));
        }
        let mut cases = Vec::new();
        for index in self.domain(domain, span)? {
            let other = match index {
                Index::Number(number) => Operand::Number(Term::number(number as f64)),
                Index::Member(member) => Operand::Member(member),
            };
            // A list may name a member twice.
            if !matches!(domain, Domain::List(_)) || cases.iter().all(|case: &(Term, Index)| case.1 != index) {
                cases.push((self.compare((operand, span), Comparison::Equal, (other, span))?, index));
            }
        }
        self.by_cases(cases, span, |_, _| Ok(Term::number(1.0)))
    }
}
