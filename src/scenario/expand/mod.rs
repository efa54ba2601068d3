//! Trees to the graph: runs the loops, looks up the data and puts definitions in place.

mod definitions;
mod loops;

use super::algebra::{Algebra, OpenSum, Term};
use super::array::{Array, describe};
use super::expression::{Expression, Fold, Kind, Operator, Target};
use super::limits::Limit;
use super::message::{At, Reading, Span, quoted, shown};
use super::scope::Scope;
use crate::model::NodeId;
use definitions::Instances;
pub(super) use loops::indexed;

pub(super) struct Expander<'a> {
    scope: &'a Scope,
    pub algebra: Algebra,
    variables: Vec<NodeId>,
    /// The values of all indices in force. Those of the formula at hand begin at `frame`.
    indices: Vec<i64>,
    frame: usize,
    instances: Instances,
}

/// The whole number that `value` is, but for rounding.
#[inline]
pub(super) fn whole(value: f64) -> Option<i64> {
    let nearest = (value + 0.5f64.copysign(value)) as i64;
    ((value - nearest as f64).abs() <= 1e-9 && value.abs() < 9e15).then_some(nearest)
}

impl<'a> Expander<'a> {
    pub fn new(scope: &'a Scope, variable_count: usize) -> Self {
        let mut algebra = Algebra::default();
        let variables = (0..variable_count).map(|place| algebra.graph.variable(place)).collect();
        Self { scope, algebra, variables, indices: Vec::new(), frame: 0, instances: Instances::default() }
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
            &Kind::Reference(Target::Parameter(place), ref indices) => {
                let parameter = &self.scope.parameters[place as usize];
                let Array { shape, values } = &parameter.value;
                let row = self.offset(&parameter.name, shape, indices)?;
                let rest =
                    if matches!((indices.len(), &shape[..]), (1, [_, 1])) { &[] } else { &shape[indices.len()..] };
                let length: usize = rest.iter().product();
                Array { shape: rest.to_vec(), values: values[row * length..][..length].to_vec() }
            }
            _ => Array::number(self.number(expression)?),
        };
        self.scope.numbers.add(array.values.len(), Limit::NUMBERS).at(expression.span)?;
        Ok(array)
    }

    fn number(&mut self, expression: &Expression) -> Reading<f64> {
        let refusal = "this depends on a variable, but an index, a range, a condition or a `%` must not";
        self.term(expression)?.as_number().ok_or_else(|| expression.span.fault(refusal))
    }

    #[inline]
    fn index(&mut self, expression: &Expression) -> Reading<i64> {
        if let Kind::Reference(Target::Index(place), _) = expression.kind {
            return Ok(self.indices[self.frame + place as usize]);
        }
        let value = self.number(expression)?;
        whole(value).ok_or_else(|| {
            let span = expression.span;
            if value.abs() > 1e15 {
                return span.fault(format!("{} is past the limit of 9e15 for an index", shown(value)));
            }
            span.fault(format!("an index or the end of a range is a whole number, but this is {}", shown(value)))
        })
    }

    /// The place of an entry, or of a row if indices are left out.
    #[inline]
    fn offset(&mut self, name: &str, shape: &[usize], indices: &[Expression]) -> Reading<usize> {
        let mut offset = 0;
        for (expression, &length) in indices.iter().zip(shape) {
            let index = self.index(expression)?;
            if index < 1 || index as u64 > length as u64 {
                return Err(expression.span.fault(out_of_range(name, shape, index)));
            }
            offset = offset * length + (index - 1) as usize;
        }
        Ok(offset)
    }

    fn term(&mut self, expression: &Expression) -> Reading<Term> {
        let span = expression.span;
        self.spend(1, span)?;
        match &expression.kind {
            Kind::Number(value) => Ok(Term::number(*value)),
            Kind::Reference(target, indices) => self.reference(*target, indices, span),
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

    #[inline]
    fn reference(&mut self, target: Target, indices: &[Expression], span: Span) -> Reading<Term> {
        match target {
            Target::Index(place) => Ok(Term::number(self.indices[self.frame + place as usize] as f64)),
            Target::Parameter(place) => {
                let parameter = &self.scope.parameters[place as usize];
                let value = parameter.value.values[self.offset(&parameter.name, &parameter.value.shape, indices)?];
                if value.is_infinite() {
                    return Err(span.fault("this is infinite, which only a variable's bound may be"));
                }
                Ok(Term::number(value))
            }
            Target::Variable(place) => {
                let block = &self.scope.variables[place as usize];
                let offset = self.offset(&block.name, &block.shape, indices)?;
                Ok(Term::of(self.variables[block.first + offset]))
            }
            Target::Definition(place) => {
                let indices = indices.iter().map(|index| self.index(index)).collect::<Reading<_>>()?;
                self.spend(CALL_STEPS, span)?;
                self.definition(place, indices, span)
            }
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

#[cold]
fn out_of_range(name: &str, shape: &[usize], index: i64) -> String {
    let start = if index < 1 { ", and indices start at 1" } else { "" };
    format!("the index {index} is out of range: {} is {}{start}", quoted(name), describe(shape))
}
