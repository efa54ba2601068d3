//! The `for` and `if` parts, and what they repeat.

use std::fmt::Write;

use super::Expander;
use crate::model::{Constraint, Relation};
use crate::scenario::algebra::Term;
use crate::scenario::expression::{Clause, Comparison, Expression, Fold, Formula, Kind};
use crate::scenario::limits::Limit;
use crate::scenario::message::{At, Reading, Span};

/// `name[1,2]`, or the name alone with no indices.
pub(crate) fn indexed(name: &str, indices: &[i64]) -> String {
    let mut text = String::from(name);
    for (place, index) in indices.iter().enumerate() {
        let _ = write!(text, "{}{index}", if place == 0 { '[' } else { ',' });
    }
    text + if indices.is_empty() { "" } else { "]" }
}

impl Expander<'_> {
    /// Calls `visit` for every pass of the loops.
    pub(super) fn each(&mut self, clauses: &[Clause], visit: &mut impl FnMut(&mut Self) -> Reading<()>) -> Reading<()> {
        match clauses {
            [] => visit(self),
            [Clause::If(condition), rest @ ..] if self.holds(condition)? => self.each(rest, visit),
            [Clause::If(_), ..] => Ok(()),
            [Clause::For { name, first, last }, rest @ ..] => {
                let range = self.index(first)?..=self.index(last)?;
                let passes = usize::try_from((range.end() - range.start()).max(0) + 1).unwrap_or(usize::MAX);
                self.spend(passes, first.span.to(last.span))?;
                for index in range {
                    self.indices.push(index);
                    if let Err(mut fault) = if rest.is_empty() { visit(self) } else { self.each(rest, visit) } {
                        fault.note(name, index);
                        return Err(fault);
                    }
                    self.indices.pop();
                }
                Ok(())
            }
        }
    }

    fn holds(&mut self, condition: &Expression) -> Reading<bool> {
        self.spend(1, condition.span)?;
        match &condition.kind {
            Kind::Compare(first, others) => {
                let mut left = self.number(first)?;
                for (comparison, _, other) in others {
                    let right = self.number(other)?;
                    let holds = match comparison {
                        Comparison::Less => left < right,
                        Comparison::AtMost => left <= right,
                        Comparison::Equal => left == right,
                        Comparison::Unequal => left != right,
                        Comparison::AtLeast => left >= right,
                        Comparison::Greater => left > right,
                    };
                    if !holds {
                        return Ok(false);
                    }
                    left = right;
                }
                Ok(true)
            }
            Kind::All(parts) | Kind::Any(parts) => {
                let decisive = matches!(condition.kind, Kind::Any(_));
                for part in parts {
                    if self.holds(part)? == decisive {
                        return Ok(decisive);
                    }
                }
                Ok(!decisive)
            }
            Kind::Not(inner) => Ok(!self.holds(inner)?),
            _ => Err(condition.span.fault("this is no condition")),
        }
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
        let Kind::Compare(first, others) = &formula.expression.kind else { return Err(span.fault("no relation")) };
        self.each(&formula.clauses, &mut |this| {
            let mut left = this.node(first)?;
            for (part, (comparison, _, other)) in others.iter().enumerate() {
                let right = this.node(other)?;
                let relation = match comparison {
                    Comparison::AtMost => Relation::AtMost,
                    Comparison::AtLeast => Relation::AtLeast,
                    _ => Relation::Equal,
                };
                let mut name = indexed(name, &this.indices);
                if others.len() > 1 {
                    let _ = write!(name, " (part {})", part + 1);
                }
                this.spend(name.len(), span)?;
                rows.push(Constraint { name, left, relation, right });
                Limit::CONSTRAINTS.check(rows.len()).at(span)?;
                left = right;
            }
            Ok(())
        })
    }
}
