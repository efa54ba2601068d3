//! Trees to the graph: runs the loops, looks up the data and puts definitions in place.

mod conditions;
mod definitions;
mod loops;
mod references;

use super::algebra::{Algebra, OpenSum, Term};
use super::array::Array;
use super::expression::{Expression, Fold, Kind, Operator, Target};
use super::limits::Limit;
use super::message::{At, Reading, Span, shown};
use super::scope::Scope;
use super::set::{Index, as_integer, size};
use crate::model::NodeId;
use crate::numeric::Interval;
use definitions::Instances;
use references::Operand;

pub(super) struct Expander<'a> {
    scope: &'a Scope,
    pub algebra: Algebra,
    variables: Vec<NodeId>,
    /// The values of all indices in force. Those of the formula at hand begin at `frame`.
    indices: Vec<Index>,
    frame: usize,
    /// The subscripts found so far of each name that is being looked up.
    subscripts: Vec<Index>,
    /// How many conditions on variables surround the expression at hand.
    branches: usize,
    instances: Instances,
}

impl<'a> Expander<'a> {
    /// An expander for formulas that may use the scope's variables.
    pub fn new(scope: &'a Scope) -> Self {
        let mut expander = Self::for_constants(scope);
        let algebra = &mut expander.algebra;
        expander.variables = (0..scope.variables.len()).map(|place| algebra.graph.variable(place)).collect();
        algebra.bounds = scope.variables.iter().map(|variable| Interval::new(variable.low, variable.high)).collect();
        expander
    }

    pub fn for_constants(scope: &'a Scope) -> Self {
        Self {
            scope,
            algebra: Algebra::default(),
            variables: Vec::new(),
            indices: Vec::new(),
            frame: 0,
            subscripts: Vec::new(),
            branches: 0,
            instances: Instances::default(),
        }
    }

    #[inline]
    fn spend(&self, steps: usize, span: Span) -> Reading<()> {
        self.scope.spend(steps).at(span)
    }

    pub fn node(&mut self, expression: &Expression) -> Reading<NodeId> {
        let term = self.term(expression)?;
        Ok(self.algebra.node(term))
    }

    /// A constant that may be a list, a whole parameter or one of its rows.
    pub fn array(&mut self, expression: &Expression) -> Reading<Array> {
        let array = match &expression.kind {
            Kind::List(items) => {
                let mut list = Array::vector(Vec::new());
                for item in items {
                    list.push(&self.array(item)?).at(item.span)?;
                }
                return Ok(list);
            }
            &Kind::Reference(Target::Parameter(place), ref subscripts) => {
                return self.part(place, subscripts, expression.span);
            }
            Kind::Reference(Target::Set(_), subscripts) if subscripts.is_empty() => {
                return Err(expression
                    .span
                    .fault("this is a set, not numbers; declare an array `over` it, or take its `len`"));
            }
            Kind::Entries(parts) => {
                let (entry, shape, clauses) = &**parts;
                let mut values = Vec::with_capacity(size(shape).min(Limit::NUMBERS.most));
                self.each(clauses, &mut |this| this.number(entry).map(|value| values.push(value)))?;
                Array { shape: shape.clone(), values }
            }
            _ => Array::number(self.number(expression)?),
        };
        self.scope.numbers.add(array.values.len(), Limit::NUMBERS).at(expression.span)?;
        Ok(array)
    }

    fn number(&mut self, expression: &Expression) -> Reading<f64> {
        self.term(expression)?.as_number().ok_or_else(|| expression.span.fault(DEPENDS_ON_A_VARIABLE))
    }

    fn term(&mut self, expression: &Expression) -> Reading<Term> {
        let span = expression.span;
        self.spend(1, span)?;
        match &expression.kind {
            Kind::Number(value) => Ok(Term::number(*value)),
            Kind::Reference(..) | Kind::Member(_) => match self.plain(expression) {
                Some(term) => Ok(term),
                None => self.operand(expression).and_then(|operand| self.numeric(operand, span)),
            },
            Kind::Place(member) => match self.operand(member)? {
                Operand::Member(member) => Ok(Term::number(f64::from(member.place + 1))),
                Operand::Choice(_, place) => Ok(place),
                Operand::Number(_) => Err(member.span.fault("`ord` takes a member of a set, but this is a number")),
            },
            Kind::Conditional(parts) => self.conditional(parts, span),
            Kind::Sum(_) | Kind::Fold(Fold::Sum, _) => {
                let mut sum = self.algebra.open();
                self.accumulate(&mut sum, 1.0, expression)?;
                self.algebra.close(sum).at(span)
            }
            Kind::Product(factors) => self.product(factors, span),
            Kind::Power(pair) => {
                let (base, exponent) = (self.term(&pair[0])?, self.term(&pair[1])?);
                self.spend(CALL_STEPS, span)?;
                self.algebra.power(base, exponent).at(span)
            }
            Kind::Call(builtin, argument) => {
                let argument = self.term(argument)?;
                self.spend(CALL_STEPS, span)?;
                self.algebra.call(*builtin, argument).at(span)
            }
            Kind::Fold(fold, parts) => self.fold(*fold, &parts.0, &parts.1, span),
            _ => Err(span.fault("this has no value")),
        }
    }

    /// Adds the terms of an expression, so that sums inside a sum make no nodes of their own.
    fn accumulate(&mut self, sum: &mut OpenSum, sign: f64, expression: &Expression) -> Reading<()> {
        match &expression.kind {
            Kind::Sum(terms) => {
                self.spend(1, expression.span)?;
                terms.iter().try_for_each(|(inner, term)| self.accumulate(sum, sign * inner, term))
            }
            Kind::Fold(Fold::Sum, parts) => self.each(&parts.1, &mut |this| this.accumulate(sum, sign, &parts.0[0])),
            _ => {
                let term = self.term(expression)?;
                self.algebra.add(sum, sign, term).at(expression.span)
            }
        }
    }

    fn product(&mut self, factors: &[(Operator, Expression)], span: Span) -> Reading<Term> {
        let mut product = self.term(&factors[0].1)?;
        for (operator, expression) in &factors[1..] {
            let factor = self.term(expression)?;
            let span = span.to(expression.span);
            product = match (operator, product.as_number(), factor.as_number()) {
                (Operator::Times, ..) => self.algebra.product(product, factor),
                (Operator::Over, ..) | (Operator::Remainder, _, Some(0.0)) => self.algebra.quotient(product, factor),
                (Operator::Remainder, Some(above), Some(below)) => {
                    self.spend(CALL_STEPS, span)?;
                    Ok(Term::number(above.rem_euclid(below)))
                }
                (Operator::Remainder, ..) => Err("`%` is the remainder, for indices and parameters alone".into()),
            }
            .at(span)?;
        }
        Ok(product)
    }
}

/// What a function, a power or a definition costs in steps, beside an addition.
const CALL_STEPS: usize = 4;

const DEPENDS_ON_A_VARIABLE: &str = "this depends on a variable, but the range and the `if` of a loop must not";

#[cold]
fn not_integer(value: f64) -> String {
    if value.abs() > 1e15 {
        return format!("{} is past the limit of 9e15 for an index", shown(value));
    }
    format!("an index or the end of a range is a whole number, but this is {}", shown(value))
}
