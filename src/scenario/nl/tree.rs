//! Expressions in prefix notation, one item a line. A long sum may nest as deep as it is long, so nothing recurses.

use super::lines::{Line, Lines};
use super::operators::{Operator, operator};
use crate::scenario::algebra::{Algebra, OpenSum, Outcome, Term};
use crate::scenario::expression::Comparison;
use crate::scenario::limits::Limit;
use crate::scenario::message::{At, Reading, Span};

/// An operator that waits for operands.
struct Pending {
    operator: Operator,
    span: Span,
    missing: usize,
    /// What the operands so far come to, and what those before the last came to.
    first: Option<Term>,
    earlier: Option<Term>,
    /// For a sum that adds to the sum around it, the sign with which it does.
    inherited: Option<f64>,
}

impl Pending {
    /// The sign of the next operand, where this is a sum.
    fn sign(&self) -> Option<f64> {
        let own = match (self.operator, self.missing) {
            (Operator::Negate, _) | (Operator::Subtract, 1) => -1.0,
            (Operator::Add | Operator::Subtract | Operator::Sum, _) => 1.0,
            _ => return None,
        };
        Some(own * self.inherited.unwrap_or(1.0))
    }
}

#[derive(Default)]
pub(super) struct Trees {
    pub algebra: Algebra,
    /// The variables, and then the defined variables once they are read.
    pub values: Vec<Option<Term>>,
    /// How many variables the trees have held, repeats included.
    pub mentions: usize,
    pending: Vec<Pending>,
    sums: Vec<OpenSum>,
    written: usize,
}

impl Trees {
    pub fn variable(&self, line: &mut Line) -> Reading<Term> {
        let place = line.place(self.values.len(), "variable")?;
        self.values[place].ok_or_else(|| line.span.fault("this defined variable is used before its `V` segment"))
    }

    pub fn read(&mut self, lines: &mut Lines) -> Reading<Term> {
        loop {
            let mut line = lines.require()?;
            self.written += 1;
            Limit::WRITTEN.check(self.written).at(line.span)?;
            let leaf = match line.letter() {
                'n' | 's' | 'l' => Term::number(line.number()?),
                'v' => {
                    self.mentions += 1;
                    self.variable(&mut line)?
                }
                'o' => {
                    self.open(operator(line.count()?).at(line.span)?, line.span, lines)?;
                    continue;
                }
                'f' | 'h' => return Err(line.span.fault("imported functions and their strings are not supported")),
                _ => return Err(line.span.fault("expected an operator, a number or a variable: `o`, `n` or `v`")),
            };
            if let Some(root) = self.deliver(leaf)? {
                return Ok(root);
            }
        }
    }

    fn open(&mut self, operator: Operator, span: Span, lines: &mut Lines) -> Reading<()> {
        let missing = match operator {
            Operator::Negate | Operator::Call(_) | Operator::Not => 1,
            Operator::IfThenElse => 3,
            Operator::Sum | Operator::Extreme { .. } => lines.require()?.count()?,
            _ => 2,
        };
        if missing == 0 {
            return Err(span.fault("this operator's list is empty"));
        }
        let inherited = self.pending.last().and_then(Pending::sign);
        let pending = Pending { operator, span, missing, first: None, earlier: None, inherited };
        if pending.sign().is_some() && inherited.is_none() {
            self.sums.push(self.algebra.open());
        }
        self.pending.push(pending);
        Ok(())
    }

    /// Hands an operand up through the operators that it completes, and gives the root if it gets there.
    fn deliver(&mut self, leaf: Term) -> Reading<Option<Term>> {
        let (mut term, mut is_truth) = (leaf, false);
        while let Some(pending) = self.pending.last_mut() {
            let (span, sign) = (pending.span, pending.sign());
            if pending.operator.takes_a_truth(pending.missing) && !is_truth {
                term = self.algebra.compare(term, Comparison::Unequal, Term::number(0.0)).at(span)?;
            }
            match (sign, self.sums.last_mut()) {
                (Some(sign), Some(sum)) => self.algebra.add(sum, sign, term).at(span)?,
                _ => term = apply(&mut self.algebra, pending, term).at(span)?,
            }
            (pending.earlier, pending.first, pending.missing) = (pending.first, Some(term), pending.missing - 1);
            if pending.missing > 0 {
                return Ok(None);
            }
            if sign.is_some() {
                let own = pending.inherited.is_none().then(|| self.sums.pop()).flatten();
                term = own.map_or(Ok(Term::number(0.0)), |sum| self.algebra.close(sum)).at(span)?;
            }
            is_truth = pending.operator.gives_a_truth();
            self.pending.pop();
        }
        Ok(Some(term))
    }
}

/// The operator on what it has so far and its `next` operand.
fn apply(algebra: &mut Algebra, pending: &Pending, next: Term) -> Outcome {
    match (pending.operator, pending.first) {
        (Operator::Not, _) => algebra.negation(next),
        (Operator::Compare(comparison), Some(first)) => algebra.compare(first, comparison, next),
        (Operator::And, Some(first)) => algebra.provided(first, next),
        (Operator::Or, Some(first)) => algebra.select(first, Term::number(1.0), next),
        (Operator::IfThenElse, Some(then)) => {
            pending.earlier.map_or(Ok(next), |truth| algebra.select(truth, then, next))
        }
        (Operator::Call(builtin), _) => algebra.call(builtin, next),
        (Operator::Multiply, Some(first)) => algebra.product(first, next),
        (Operator::Divide, Some(first)) => algebra.quotient(first, next),
        (Operator::Power, Some(first)) => algebra.power(first, next),
        (Operator::Extreme { largest }, Some(first)) => algebra.extreme(largest, first, next),
        (Operator::Excess, Some(first)) => {
            let difference = algebra.pair(first, -1.0, next)?;
            algebra.extreme(true, difference, Term::number(0.0))
        }
        _ => Ok(next),
    }
}
