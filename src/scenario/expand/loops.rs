//! The `for` and `if` parts, and what they repeat.

use std::fmt::Write;

use super::references::Operand;
use super::{DEPENDS_ON_A_VARIABLE, Expander};
use crate::model::{Constraint, NodeId, Relation};
use crate::scenario::algebra::Term;
use crate::scenario::expression::{Clause, Comparison, Domain, Expression, Fold, Kind};
use crate::scenario::limits::Limit;
use crate::scenario::message::{At, Reading, Span};
use crate::scenario::set::Index;
use crate::scenario::syntax::Formula;

/// The values of a loop's index.
pub(super) enum Passes {
    Range(std::ops::RangeInclusive<i64>),
    Listed(std::vec::IntoIter<Index>),
}

impl Iterator for Passes {
    type Item = Index;

    #[inline]
    fn next(&mut self) -> Option<Index> {
        match self {
            Self::Range(range) => range.next().map(Index::Number),
            Self::Listed(indices) => indices.next(),
        }
    }
}

impl Expander<'_> {
    /// Calls `visit` for every pass of the loops.
    pub(super) fn each(&mut self, clauses: &[Clause], visit: &mut impl FnMut(&mut Self) -> Reading<()>) -> Reading<()> {
        match clauses {
            [] => visit(self),
            [Clause::If(condition), rest @ ..] => match self.truth(condition)?.as_number() {
                Some(0.0) => Ok(()),
                Some(_) => self.each(rest, visit),
                None => Err(condition.span.fault(format!("{DEPENDS_ON_A_VARIABLE}; write `a if condition else 0`"))),
            },
            [Clause::For { name, domain, span }, rest @ ..] => {
                for index in self.domain(domain, *span)? {
                    self.indices.push(index);
                    if let Err(mut fault) = if rest.is_empty() { visit(self) } else { self.each(rest, visit) } {
                        fault.note(name, &self.scope.index_name(index));
                        return Err(fault);
                    }
                    self.indices.pop();
                }
                Ok(())
            }
        }
    }

    pub(super) fn domain(&mut self, domain: &Domain, span: Span) -> Reading<Passes> {
        let indices: Vec<Index> = match domain {
            Domain::Range(first, last) => {
                let range = self.end(first)?..=self.end(last)?;
                let passes = usize::try_from((range.end() - range.start()).max(0) + 1).unwrap_or(usize::MAX);
                self.spend(passes, first.span.to(last.span))?;
                return Ok(Passes::Range(range));
            }
            Domain::Axis(axis) => (0..axis.length).map(|place| axis.index(place)).collect(),
            Domain::List(items) => items.iter().map(|item| self.fixed_index(item)).collect::<Reading<_>>()?,
            Domain::Named(_) => return Err(span.fault("this is no set")),
        };
        self.spend(indices.len(), span)?;
        Ok(Passes::Listed(indices.into_iter()))
    }

    /// An end of a range.
    fn end(&mut self, expression: &Expression) -> Reading<i64> {
        let value = self.number(expression)?;
        super::as_integer(value).ok_or_else(|| expression.span.fault(super::not_integer(value)))
    }

    /// A product, a least or a largest value.
    pub(super) fn fold(&mut self, fold: Fold, items: &[Expression], clauses: &[Clause], span: Span) -> Reading<Term> {
        let mut folded = (fold == Fold::Product).then_some(Term::number(1.0));
        self.each(clauses, &mut |this| {
            for item in items {
                let item = this.term(item)?;
                folded = Some(match folded {
                    None => item,
                    Some(so_far) if fold == Fold::Product => this.algebra.product(so_far, item).at(span)?,
                    Some(so_far) => this.algebra.extreme(fold == Fold::Max, so_far, item).at(span)?,
                });
            }
            Ok(())
        })?;
        folded.ok_or_else(|| span.fault("this has no value, because its loop is empty"))
    }

    /// Appends a row for each relation in each pass of the formula's loops.
    pub fn constraints(&mut self, name: &str, formula: &Formula, rows: &mut Vec<Constraint>) -> Reading<()> {
        let span = formula.expression.span;
        self.each(&formula.clauses, &mut |this| {
            let relations = this.relations(&formula.expression)?;
            for (part, &(left, relation, right)) in relations.iter().enumerate() {
                let mut name = this.scope.indexed(name, &this.indices);
                if relations.len() > 1 {
                    let _ = write!(name, " (part {})", part + 1);
                }
                this.spend(name.len(), span)?;
                rows.push(Constraint { name, left, relation, right });
                Limit::CONSTRAINTS.check(rows.len()).at(span)?;
            }
            Ok(())
        })
    }

    /// The links of a chain of comparisons. One about members, such as `hub != 'Delhi'`, says that its truth is 1.
    fn relations(&mut self, constraint: &Expression) -> Reading<Vec<(NodeId, Relation, NodeId)>> {
        let is_true =
            |this: &mut Self, truth| (this.algebra.node(truth), Relation::Equal, this.algebra.graph.constant(1.0));
        let Kind::Compare(first, others) = &constraint.kind else {
            let truth = self.truth(constraint)?;
            return Ok(vec![is_true(self, truth)]);
        };
        let mut left = (self.operand(first)?, first.span);
        let mut relations = Vec::with_capacity(others.len());
        for (comparison, _, other) in others {
            // The order in which nodes are made decides the order of sums, and so their rounding.
            if let Operand::Number(term) = left.0 {
                self.algebra.node(term);
            }
            let right = (self.operand(other)?, other.span);
            let is_about_numbers = matches!(left.0, Operand::Number(_)) || matches!(right.0, Operand::Number(_));
            let relation = match comparison {
                Comparison::AtMost => Some(Relation::AtMost),
                Comparison::AtLeast => Some(Relation::AtLeast),
                Comparison::Equal => Some(Relation::Equal),
                Comparison::Less | Comparison::Greater | Comparison::Unequal => None,
            };
            relations.push(match relation.filter(|_| is_about_numbers) {
                Some(relation) => {
                    let (one, other) = (self.numeric(left.0, left.1)?, self.numeric(right.0, right.1)?);
                    (self.algebra.node(one), relation, self.algebra.node(other))
                }
                None => {
                    let truth = self.compare(left, *comparison, right)?;
                    is_true(self, truth)
                }
            });
            left = right;
        }
        Ok(relations)
    }
}
