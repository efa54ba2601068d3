//! Resolves each name in a tree, once, and checks all that can be known before a loop runs.

use std::mem::{replace, take};

use super::syntax::{Clause, Comparison, Domain, Expression, Fold, Kind, Target};
use super::{Formula, Role, Snippet};
use crate::scenario::alignment::Runner;
use crate::scenario::message::{Reading, Span, clipped, quoted};
use crate::scenario::scope::Scope;

pub(super) struct Resolver<'a> {
    pub snippet: &'a Snippet<'a>,
    pub scope: &'a Scope,
    pub constant: bool,
    /// The indices in force, outermost first. One that a whole array implies has no name.
    pub indices: Vec<(String, Runner)>,
}

impl<'a> Resolver<'a> {
    pub fn formula(snippet: &'a Snippet, role: Role, scope: &'a Scope, formula: &mut Formula) -> Reading<()> {
        let mut resolver = Self { snippet, scope, constant: matches!(role, Role::Constant), indices: Vec::new() };
        match role {
            Role::Constant => resolver.array(&mut formula.expression),
            Role::Objective => resolver.value(&mut formula.expression),
            Role::Definition(place) => {
                let names = scope.signatures[place as usize].indices.iter().cloned();
                resolver.indices = names.zip((0..).map(|at| Runner::Axis(Target::Definition(place), at))).collect();
                resolver.value(&mut formula.expression)
            }
            Role::Constraint => {
                resolver.clauses(&mut formula.clauses)?;
                let axes = resolver.axes(&formula.expression)?;
                let (clauses, implied) = resolver.loops_along(&axes, formula.expression.span)?;
                formula.clauses.extend(clauses);
                resolver.constraint(&mut formula.expression, &implied)
            }
        }
    }

    /// Puts an index in force, and gives its place.
    pub fn open_index(&mut self, name: &str) -> u32 {
        let runner = self.scope.alignment().map_or(Runner::Loop(0), |alignment| alignment.borrow_mut().new_loop());
        self.indices.push((name.into(), runner));
        self.indices.len() as u32 - 1
    }

    fn constraint(&mut self, expression: &mut Expression, implied: &[u32]) -> Reading<()> {
        let refusal = match &expression.kind {
            Kind::Compare(..) | Kind::Within(..) => None,
            Kind::Not(inner) if matches!(inner.kind, Kind::Within(..)) => None,
            Kind::All(_) | Kind::Any(_) | Kind::Not(_) => {
                Some("a constraint takes no `and`, `or` or `not`; give each its own name")
            }
            Kind::Conditional(_) => Some("put the conditional in brackets, as in `y <= (4 if q >= 100 else 5)`"),
            _ => Some("this constraint has no relation: it needs `<=`, `>=` or `==`"),
        };
        refusal.map_or(Ok(()), |refusal| Err(expression.span.fault(refusal)))?;
        self.condition(expression, implied)?;

        let Kind::Compare(first, others) = &expression.kind else { return Ok(()) };
        let is_choice = |side: &Expression| matches!(side.kind, Kind::Reference(target, _) if self.scope.members_of(target).is_some());
        let strict = |sign: char, margin: char| {
            format!(
                "a strict `{sign}` leaves out the boundary, where the optimum often lies: \
                 write `a {sign}= b`, or `a {sign}= b {margin} 1e-6` for a margin"
            )
        };
        let lefts = [&**first].into_iter().chain(others.iter().map(|other| &other.2));
        for (left, (comparison, span, right)) in lefts.zip(others) {
            match comparison {
                _ if is_choice(left) || is_choice(right) => {}
                Comparison::Less => return Err(span.fault(strict('<', '-'))),
                Comparison::Greater => return Err(span.fault(strict('>', '+'))),
                Comparison::Unequal => return Err(span.fault("`!=` is no constraint: write `abs(a - b) >= margin`")),
                Comparison::AtMost | Comparison::Equal | Comparison::AtLeast => {}
            }
        }
        Ok(())
    }

    fn clauses(&mut self, clauses: &mut [Clause]) -> Reading<()> {
        let outer = self.indices.len();
        for clause in clauses {
            match clause {
                Clause::If(condition) => self.condition(condition, &[])?,
                Clause::For { name, span, .. } if self.indices[outer..].iter().any(|index| index.0 == *name) => {
                    return Err(span.fault(format!("two loops here have the index {}", quoted(name))));
                }
                Clause::For { name, domain, span } => {
                    self.domain(domain)?;
                    *span = self.snippet.locate(*span);
                    self.open_index(name);
                }
            }
        }
        Ok(())
    }

    fn domain(&mut self, domain: &mut Domain) -> Reading<()> {
        match domain {
            Domain::Range(first, last) => self.value(first).and_then(|()| self.value(last)),
            Domain::List(items) => items.iter_mut().try_for_each(|item| self.value(item)),
            Domain::Axis(_) => Ok(()),
            Domain::Named(name) => {
                let (span, name) = (*name, clipped(&self.snippet.text[name.range()]));
                let target = self.target(span)?.map_or_else(|| self.checked_target(span, 0, true), Ok)?;
                let Target::Set(set) = target else {
                    let end = if self.scope.shape(target).is_empty() { name.clone() } else { format!("len({name})") };
                    let what = match target {
                        Target::Parameter(_) => self.scope.describe(self.scope.shape(target)),
                        _ => target.kind().into(),
                    };
                    return Err(span.fault(format!("`{name}` is {what}, not a set; to count from 1, write `1..{end}`")));
                };
                *domain = Domain::Axis(self.scope.axis_of(set));
                Ok(())
            }
        }
    }

    fn condition(&mut self, expression: &mut Expression, implied: &[u32]) -> Reading<()> {
        match &mut expression.kind {
            Kind::Compare(first, others) => {
                self.entry(first, implied)?;
                others.iter_mut().try_for_each(|other| self.entry(&mut other.2, implied))?;
            }
            Kind::Within(item, domain) => self.value(item).and_then(|()| self.domain(domain))?,
            Kind::All(parts) | Kind::Any(parts) => {
                parts.iter_mut().try_for_each(|part| self.condition(part, implied))?
            }
            Kind::Not(inner) => self.condition(inner, implied)?,
            _ => {
                return Err(expression.span.fault("a condition compares two things, as in `if j != k` or `if z == 1`"));
            }
        }
        expression.span = self.snippet.locate(expression.span);
        Ok(())
    }

    /// A value that may be a list, a parameter with indices left out, or arithmetic on such parameters.
    fn array(&mut self, expression: &mut Expression) -> Reading<()> {
        let span = expression.span;
        match &mut expression.kind {
            Kind::List(items) => items.iter_mut().try_for_each(|item| self.array(item))?,
            Kind::Name(name, subscripts) => expression.kind = self.reference(*name, take(subscripts), &[], true)?,
            _ => {
                let (axes, outer) = (self.axes(expression)?, self.indices.len());
                let (clauses, implied) = self.loops_along(&axes, span)?;
                self.entry(expression, &implied)?;
                self.indices.truncate(outer);
                if !axes.is_empty() {
                    let entry =
                        Expression { span: expression.span, kind: replace(&mut expression.kind, Kind::Number(0.0)) };
                    expression.kind = Kind::Entries((entry, axes, clauses).into());
                }
            }
        }
        expression.span = self.snippet.locate(span);
        Ok(())
    }

    pub fn value(&mut self, expression: &mut Expression) -> Reading<()> {
        self.entry(expression, &[])
    }

    /// A number. If the expression is an array, it becomes its entry at the `implied` indices.
    pub fn entry(&mut self, expression: &mut Expression, implied: &[u32]) -> Reading<()> {
        let span = expression.span;
        let implied = if implied.is_empty() || self.axes(expression)?.is_empty() { &[] } else { implied };
        match &mut expression.kind {
            Kind::Number(_) | Kind::Member(_) | Kind::Reference(..) | Kind::Entries(_) => {}
            Kind::Text(text) => expression.kind = Kind::Member(self.member(*text)?),
            Kind::Name(name, subscripts) => {
                expression.kind = self.reference(*name, take(subscripts), implied, false)?
            }
            Kind::Sum(terms) => terms.iter_mut().try_for_each(|term| self.entry(&mut term.1, implied))?,
            Kind::Product(factors) => factors.iter_mut().try_for_each(|factor| self.entry(&mut factor.1, implied))?,
            Kind::Matrices(factors) => expression.kind = self.matrices(take(factors), implied, span)?,
            Kind::Power(pair) => pair.iter_mut().try_for_each(|side| self.entry(side, implied))?,
            Kind::Call(_, argument) => self.entry(argument, implied)?,
            Kind::Place(argument) => self.value(argument)?,
            Kind::Length(argument) => expression.kind = Kind::Number(self.length(argument)? as f64),
            Kind::Fold(fold, parts) => self.fold(*fold, &mut parts.0, &mut parts.1, implied, span)?,
            Kind::Conditional(parts) => {
                let [then, condition, otherwise] = &mut **parts;
                self.entry(then, implied)?;
                self.condition(condition, implied)?;
                self.entry(otherwise, implied)?;
            }
            Kind::List(items) if items.len() == 1 => {
                self.entry(&mut items[0], implied)?;
                expression.kind = replace(&mut items[0].kind, Kind::Number(0.0));
            }
            Kind::List(_) => return Err(span.fault("a list cannot stand here; make it a parameter and index it")),
            Kind::Compare(..) | Kind::Within(..) | Kind::All(_) | Kind::Any(_) | Kind::Not(_) => {
                return Err(span.fault(
                    "a relation has no value; it belongs in [constraints] or after `if`, as in `(1 if x >= 5 else 0)`",
                ));
            }
        }
        expression.span = self.snippet.locate(span);
        Ok(())
    }

    fn fold(
        &mut self,
        fold: Fold,
        items: &mut [Expression],
        clauses: &mut Vec<Clause>,
        implied: &[u32],
        span: Span,
    ) -> Reading<()> {
        let outer = self.indices.len();
        if let ([whole], []) = (&mut *items, &clauses[..]) {
            let (axes, inner) = (self.axes(whole)?, whole.span);
            if let (true, Kind::Name(name, subscripts)) = (axes.is_empty(), &whole.kind)
                && self.target(*name)?.is_none()
            {
                self.checked_target(*name, subscripts.len(), true)?;
            }
            if axes.is_empty() {
                return Err(span.fault(fold.usage()));
            }
            let implied;
            (*clauses, implied) = self.loops_along(&axes, inner)?;
            self.entry(whole, &implied)?;
        } else {
            self.clauses(clauses)?;
            items.iter_mut().try_for_each(|item| self.entry(item, implied))?;
        }
        self.indices.truncate(outer);
        Ok(())
    }

    fn length(&mut self, argument: &mut Expression) -> Reading<usize> {
        if let Kind::Name(name, subscripts) = &mut argument.kind
            && let Kind::Reference(target, subscripts) = self.reference(*name, take(subscripts), &[], true)?
            && let Some(axis) = self.scope.shape(target).get(subscripts.len())
        {
            return Ok(axis.length);
        }
        Err(argument.span.fault("`len` takes the name of a set, a vector or a matrix"))
    }
}
