//! Arithmetic on the graph that refuses undefined constants and keeps coefficients out of it.
//!
//! A coefficient travels beside its node, so that a long sum of `c*x` makes one node and not one for each term.

use std::f64::consts::{LOG2_E, LOG10_E};

use super::expression::Builtin;
use super::limits::Limit;
use super::message::shown;
use crate::model::{Graph, Node, NodeId};
use crate::numeric::{Function, Interval};

/// A finite `factor` times a node that is not constant, or the factor alone.
#[derive(Clone, Copy, Debug)]
pub(super) struct Term {
    pub factor: f64,
    pub node: Option<NodeId>,
}

impl Term {
    #[inline]
    pub fn number(value: f64) -> Self {
        Self { factor: value, node: None }
    }

    #[inline]
    pub fn of(node: NodeId) -> Self {
        Self { factor: 1.0, node: Some(node) }
    }

    #[inline]
    pub fn as_number(self) -> Option<f64> {
        self.node.is_none().then_some(self.factor)
    }
}

/// A sum in the making. Sums inside it must end before it does.
pub(super) struct OpenSum {
    constant: f64,
    start: usize,
}

/// A term, or why there is none.
pub(super) type Outcome = Result<Term, String>;

#[derive(Default)]
pub(super) struct Algebra {
    pub graph: Graph,
    /// The variables' declared bounds, as far as they are known.
    pub bounds: Vec<Interval>,
    /// Whether a branch of a condition was kept from being undefined, which narrower bounds might make needless.
    pub has_guards: bool,
    /// The terms of all open sums.
    stack: Vec<(f64, NodeId)>,
    terms: usize,
}

#[cold]
fn overflow() -> String {
    "a number here is too large for 64 bits; change the units".into()
}

impl Algebra {
    pub fn node(&mut self, term: Term) -> NodeId {
        match term.node {
            None => self.graph.constant(term.factor),
            Some(node) if term.factor == 1.0 => node,
            Some(node) => self.graph.scaled(term.factor, node),
        }
    }

    fn term(&mut self, factor: f64, node: NodeId) -> Outcome {
        Limit::NODES.check(self.graph.nodes().len())?;
        match (self.graph.as_constant(node), self.graph.factored(node)) {
            (Some(value), _) => self.scaled(factor * value, None),
            (None, (inner, node)) => self.scaled(factor * inner, Some(node)),
        }
    }

    #[inline]
    fn scaled(&mut self, factor: f64, node: Option<NodeId>) -> Outcome {
        match node {
            _ if !factor.is_finite() => Err(overflow()),
            // The graph knows whether a zero may drop the node, or its domain must stay.
            Some(node) if factor == 0.0 => {
                let zero = self.graph.scaled(0.0, node);
                Ok(self.graph.as_constant(zero).map_or(Term::of(zero), Term::number))
            }
            _ => Ok(Term { factor, node }),
        }
    }

    pub fn open(&self) -> OpenSum {
        OpenSum { constant: 0.0, start: self.stack.len() }
    }

    #[inline]
    pub fn add(&mut self, sum: &mut OpenSum, sign: f64, term: Term) -> Result<(), String> {
        let Some(node) = term.node else {
            sum.constant += sign * term.factor;
            return Ok(());
        };
        self.stack.push((sign * term.factor, node));
        self.count_terms(1)
    }

    #[inline]
    pub fn count_terms(&mut self, count: usize) -> Result<(), String> {
        self.terms += count;
        Limit::TERMS.check(self.terms)
    }

    /// Forgets the sums that were opened since `sum`, and that one.
    pub fn abandon(&mut self, sum: &OpenSum) {
        self.stack.truncate(sum.start);
    }

    pub fn close(&mut self, sum: OpenSum) -> Outcome {
        match self.stack[sum.start..] {
            [] => self.scaled(sum.constant, None),
            [(factor, node)] if sum.constant == 0.0 => {
                self.stack.pop();
                self.scaled(factor, Some(node))
            }
            _ => {
                let node = self.graph.sum(sum.constant, self.stack.drain(sum.start..));
                match self.graph.node(node) {
                    Node::Sum { constant, terms }
                        if !constant.is_finite() || terms.iter().any(|t| !t.0.is_finite()) =>
                    {
                        Err(overflow())
                    }
                    _ => self.term(1.0, node),
                }
            }
        }
    }

    /// `a + sign*b`.
    pub fn pair(&mut self, a: Term, sign: f64, b: Term) -> Outcome {
        let mut sum = self.open();
        self.add(&mut sum, 1.0, a)?;
        self.add(&mut sum, sign, b)?;
        self.close(sum)
    }

    #[inline]
    pub fn product(&mut self, a: Term, b: Term) -> Outcome {
        let (Some(left), Some(right)) = (a.node, b.node) else {
            return self.scaled(a.factor * b.factor, a.node.or(b.node));
        };
        let node = self.graph.product(left, right);
        self.term(a.factor * b.factor, node)
    }

    pub fn quotient(&mut self, a: Term, b: Term) -> Outcome {
        let node = match (a.node, b.node) {
            (_, None) if b.factor == 0.0 => return Err("this divides by zero".into()),
            (_, None) => return self.scaled(a.factor / b.factor, a.node),
            (None, Some(below)) => self.graph.apply(Function::Power(-1.0), below),
            (Some(above), Some(below)) => self.graph.quotient(above, below),
        };
        self.term(a.factor / b.factor, node)
    }

    pub fn power(&mut self, base: Term, exponent: Term) -> Outcome {
        match (base.as_number(), exponent.as_number()) {
            (_, Some(exponent)) => self.call(Builtin::Plain(Function::Power(exponent)), base),
            (Some(base), None) if base <= 0.0 => {
                Err(format!("an exponent with variables needs a positive base, but this one is {}", shown(base)))
            }
            _ => {
                let logarithm = self.call(Builtin::Plain(Function::Log), base)?;
                let product = self.product(exponent, logarithm)?;
                self.call(Builtin::Plain(Function::Exp), product)
            }
        }
    }

    pub fn call(&mut self, builtin: Builtin, argument: Term) -> Outcome {
        if let Some(value) = argument.as_number() {
            return at_number(builtin, value).map(Term::number);
        }
        let (factor, function) = match builtin {
            Builtin::Plain(Function::Power(1.0)) => return Ok(argument),
            Builtin::Plain(function) => (1.0, function),
            Builtin::Log2 => (LOG2_E, Function::Log),
            Builtin::Log10 => (LOG10_E, Function::Log),
        };
        let argument = self.node(argument);
        let node = self.graph.apply(function, argument);
        self.term(factor, node)
    }

    /// The larger of two terms, or the smaller.
    pub fn extreme(&mut self, largest: bool, a: Term, b: Term) -> Outcome {
        if let (Some(a), Some(b)) = (a.as_number(), b.as_number()) {
            return Ok(Term::number(if largest { a.max(b) } else { a.min(b) }));
        }
        let (a, b) = (self.node(a), self.node(b));
        let node = if largest { self.graph.max(a, b) } else { self.graph.min(a, b) };
        self.term(1.0, node)
    }
}

fn at_number(builtin: Builtin, argument: f64) -> Result<f64, String> {
    let value = match builtin {
        Builtin::Plain(function) => function.value(argument),
        Builtin::Log2 => libm::log2(argument),
        Builtin::Log10 => libm::log10(argument),
    };
    match builtin {
        _ if value.is_finite() => Ok(value),
        Builtin::Plain(Function::Power(0.5)) => Err(format!("the square root of {} is undefined", shown(argument))),
        Builtin::Plain(Function::Power(exponent)) if value.is_nan() || argument == 0.0 => {
            Err(format!("{} to the power {} is undefined", shown(argument), shown(exponent)))
        }
        Builtin::Plain(Function::Log) | Builtin::Log2 | Builtin::Log10 => {
            Err(format!("the logarithm of {} is undefined", shown(argument)))
        }
        Builtin::Plain(function) if value.is_nan() => {
            Err(format!("{}({}) is undefined", function.name(), shown(argument)))
        }
        Builtin::Plain(_) => Err(overflow()),
    }
}
