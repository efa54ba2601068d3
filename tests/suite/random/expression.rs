//! Expressions, with an evaluator that shares no code with the solver.

use std::fmt;

/// A computed value, and about the most that rounding can have moved it.
#[derive(Clone, Copy, Debug)]
pub struct Inexact {
    pub value: f64,
    pub error: f64,
}

#[derive(Clone, Debug)]
pub enum Expression {
    Number(f64),
    Variable(usize),
    Call(&'static str, Box<Self>),
    Power(Box<Self>, f64),
    Binary(&'static str, Box<Self>, Box<Self>),
}

impl Expression {
    pub fn binary(operator: &'static str, a: Self, b: Self) -> Self {
        Self::Binary(operator, Box::new(a), Box::new(b))
    }

    pub fn call(self, name: &'static str) -> Self {
        Self::Call(name, Box::new(self))
    }

    pub fn power(self, exponent: f64) -> Self {
        Self::Power(Box::new(self), exponent)
    }

    /// The same expression with each variable replaced.
    pub fn substituted(&self, replacement: &impl Fn(usize) -> Self) -> Self {
        match self {
            Self::Number(_) => self.clone(),
            Self::Variable(index) => replacement(*index),
            Self::Call(name, a) => a.substituted(replacement).call(name),
            Self::Power(a, exponent) => a.substituted(replacement).power(*exponent),
            Self::Binary(operator, a, b) => {
                Self::binary(operator, a.substituted(replacement), b.substituted(replacement))
            }
        }
    }

    /// The sum of the absolute values of its terms, through nested sums and constant factors.
    pub fn size_of_terms(&self, point: &[f64]) -> Option<f64> {
        match self {
            Self::Binary("+" | "-", a, b) => Some(a.size_of_terms(point)? + b.size_of_terms(point)?),
            Self::Binary(operator @ ("*" | "/"), a, b)
                if [a, b].iter().any(|operand| operand.is_constant()) && (*operator == "*" || b.is_constant()) =>
            {
                Some(self.apply(
                    a.size_of_terms(point)?,
                    if b.is_constant() { b.at(point)?.value.abs() } else { b.size_of_terms(point)? },
                ))
            }
            _ => Some(self.at(point)?.value.abs()),
        }
    }

    fn is_constant(&self) -> bool {
        match self {
            Self::Number(_) => true,
            Self::Variable(_) => false,
            Self::Call(_, a) | Self::Power(a, _) => a.is_constant(),
            Self::Binary(_, a, b) => a.is_constant() && b.is_constant(),
        }
    }

    /// `None` where the expression is undefined, or too near to being so to tell.
    pub fn at(&self, point: &[f64]) -> Option<Inexact> {
        let exact = Inexact { value: 0.0, error: 0.0 };
        let (a, b) = match self {
            Self::Number(value) => return Some(Inexact { value: *value, error: 2.0 * f64::EPSILON * value.abs() }),
            Self::Variable(index) => return Some(Inexact { value: point[*index], error: 0.0 }),
            Self::Call(_, a) | Self::Power(a, _) => (a.at(point)?, exact),
            Self::Binary(_, a, b) => (a.at(point)?, b.at(point)?),
        };
        let value = self.apply(a.value, b.value);
        let mut error = 4.0 * f64::EPSILON * value.abs();
        for (one, other) in [(1.0, 1.0), (1.0, -1.0), (-1.0, 1.0), (-1.0, -1.0)] {
            let moved = self.apply(a.value + one * a.error, b.value + other * b.error);
            error = Some(error.max((moved - value).abs() + 4.0 * f64::EPSILON * value.abs()))
                .filter(|_| moved.is_finite())?;
        }
        let can_underflow = matches!(self, Self::Call("exp", _) | Self::Binary("^", ..));
        let underflow = if can_underflow { f64::MIN_POSITIVE } else { 0.0 };
        let is_inaccurate = |x: Inexact| x.error > 1e-6 * x.value.abs();
        let is_delicate = match self {
            Self::Binary("/", ..) => is_inaccurate(b),
            Self::Power(_, exponent) => *exponent < 0.0 && is_inaccurate(a),
            Self::Call("sin" | "cos" | "tan", _) => a.error > 1e-6 || value.abs() > 1e8,
            Self::Call("step", _) => is_inaccurate(a),
            _ => false,
        };
        (value.abs() < 1e100 && !is_delicate).then_some(Inexact { value, error: error + underflow })
    }

    fn apply(&self, a: f64, b: f64) -> f64 {
        match *self {
            Self::Power(_, exponent) => a.powf(exponent),
            Self::Call(name, _) | Self::Binary(name, ..) => match name {
                "sqrt" => a.sqrt(),
                "exp" => a.exp(),
                "log" => a.ln(),
                "log2" => a.log2(),
                "log10" => a.log10(),
                "sin" => a.sin(),
                "cos" => a.cos(),
                "tan" => a.tan(),
                "atan" => a.atan(),
                "tanh" => a.tanh(),
                "sinh" => a.sinh(),
                "cosh" => a.cosh(),
                "asin" => a.asin(),
                "acos" => a.acos(),
                "step" => f64::from(a >= 0.0),
                "abs" => a.abs(),
                "+" => a + b,
                "-" => a - b,
                "*" => a * b,
                "/" => a / b,
                "min" => a.min(b),
                "max" => a.max(b),
                _ if a > 0.0 => a.powf(b),
                _ => f64::NAN,
            },
            Self::Number(_) | Self::Variable(_) => unreachable!("a leaf has no operands"),
        }
    }
}

impl fmt::Display for Expression {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Number(value) if *value < 0.0 => write!(out, "({value:?})"),
            Self::Number(value) => write!(out, "{value:?}"),
            Self::Variable(index) => write!(out, "x{index}"),
            Self::Call("step", a) => write!(out, "(1 if {a} >= 0 else 0)"),
            Self::Call(name, a) => write!(out, "{name}({a})"),
            Self::Power(a, exponent) => write!(out, "({a}^{exponent})"),
            Self::Binary(name @ ("min" | "max"), a, b) => write!(out, "{name}({a}, {b})"),
            Self::Binary(operator, a, b) => write!(out, "({a} {operator} {b})"),
        }
    }
}

impl From<f64> for Expression {
    fn from(value: f64) -> Self {
        Self::Number(value)
    }
}

impl From<&Expression> for Expression {
    fn from(expression: &Self) -> Self {
        expression.clone()
    }
}

macro_rules! operators {
    ($($operator:ident $method:ident $sign:literal),*) => {$(
        impl<T: Into<Expression>> std::ops::$operator<T> for Expression {
            type Output = Self;

            fn $method(self, other: T) -> Self {
                Self::binary($sign, self, other.into())
            }
        }

        impl<T: Into<Expression>> std::ops::$operator<T> for &Expression {
            type Output = Expression;

            fn $method(self, other: T) -> Expression {
                Expression::binary($sign, self.clone(), other.into())
            }
        }
    )*};
}

operators!(Add add "+", Sub sub "-", Mul mul "*", Div div "/");

/// Adds in halves, which keeps the brackets of a long sum shallow.
impl std::iter::Sum for Expression {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        let mut terms: Vec<_> = terms.collect();
        if terms.len() < 2 {
            return terms.pop().unwrap_or(Self::Number(0.0));
        }
        let later = terms.split_off(terms.len() / 2);
        terms.into_iter().sum::<Self>() + later.into_iter().sum::<Self>()
    }
}
