//! Random expressions, with an evaluator that shares no code with the solver.

use std::fmt;

use fastrand::Rng;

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

const CALLS: [&str; 11] = ["sqrt", "exp", "log", "log2", "log10", "sin", "cos", "tan", "atan", "tanh", "abs"];
const OPERATORS: [&str; 13] = ["+", "+", "+", "-", "-", "*", "*", "*", "/", "/", "min", "max", "^"];
const EXPONENTS: [f64; 11] = [2.0, 2.0, 2.0, 3.0, 4.0, 0.5, 0.3, 1.5, -1.0, -2.0, -0.7];

pub fn pick<T: Copy>(random: &mut Rng, choices: &[T]) -> T {
    choices[random.usize(..choices.len())]
}

fn number(random: &mut Rng) -> f64 {
    f64::from(random.i32(1..40)) / pick(random, &[10.0, 10.0, 8.0, -10.0])
}

impl Expression {
    pub fn binary(operator: &'static str, a: Self, b: Self) -> Self {
        Self::Binary(operator, Box::new(a), Box::new(b))
    }

    /// Any expression of the `leaves`.
    pub fn any(random: &mut Rng, leaves: &[Self], depth: u32) -> Self {
        let operand = |random: &mut Rng| Self::any(random, leaves, depth - 1);
        match random.u8(if depth == 0 { 0..3 } else { 2..16 }) {
            0 => Self::Number(number(random)),
            1 | 2 => leaves[random.usize(..leaves.len())].clone(),
            3..6 => Self::Call(pick(random, &CALLS), Box::new(operand(random))),
            6 | 7 => Self::Power(Box::new(operand(random)), pick(random, &EXPONENTS)),
            8 => Self::signomial(random, leaves, &[1.0, 1.0, 2.0], false),
            _ => Self::binary(pick(random, &OPERATORS), operand(random), operand(random)),
        }
    }

    fn signomial(random: &mut Rng, leaves: &[Self], exponents: &[f64], positive: bool) -> Self {
        let coefficient = |random: &mut Rng| Self::Number(if positive { number(random).abs() } else { number(random) });
        (0..random.u8(1..5)).fold(coefficient(random), |sum, _| {
            let term = (0..random.u8(1..3)).fold(coefficient(random), |term, _| {
                let leaf = leaves[random.usize(..leaves.len())].clone();
                Self::binary("*", term, Self::Power(Box::new(leaf), pick(random, exponents)))
            });
            Self::binary("+", sum, term)
        })
    }

    /// A sum of ratios of signomials, at times inside a function: the class of the papers.
    pub fn ratios(random: &mut Rng, leaves: &[Self], exponents: &[f64]) -> Self {
        let ratio = |random: &mut Rng| {
            let positive = random.bool();
            let above = Self::signomial(random, leaves, exponents, positive);
            let ratio = Self::binary("/", above, Self::signomial(random, leaves, exponents, true));
            if random.u8(0..5) == 0 {
                Self::Call(pick(random, &["sin", "cos", "exp", "log", "atan"]), Box::new(ratio))
            } else {
                ratio
            }
        };
        let (first, second) = (ratio(random), ratio(random));
        Self::binary(pick(random, &["+", "-"]), first, second)
    }

    /// A sum of functions of one leaf each.
    pub fn separable(random: &mut Rng, leaves: &[Self]) -> Self {
        leaves.chunks(1).fold(Self::Number(1.0), |sum, leaf| Self::binary("+", sum, Self::any(random, leaf, 2)))
    }

    /// A linear form over the root of a definite quadratic one, which is written as products.
    pub fn return_over_risk(random: &mut Rng, leaves: &[Self]) -> Self {
        let linear = |random: &mut Rng| {
            let terms = leaves.iter().map(|leaf| Self::binary("*", Self::Number(number(random)), leaf.clone()));
            terms.fold(Self::Number(0.0), |sum, term| Self::binary("+", sum, term))
        };
        let variance = (0..leaves.len()).fold(Self::Number(pick(random, &[0.0, 0.5])), |sum, _| {
            let factor = linear(random);
            Self::binary("+", sum, Self::binary("*", factor.clone(), Self::binary("+", factor, Self::Number(0.002))))
        });
        Self::binary("/", linear(random), Self::Call("sqrt", Box::new(Self::binary("+", variance, Self::Number(0.01)))))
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
        let is_blurred = |x: Inexact| x.error > 1e-6 * x.value.abs();
        let is_delicate = match self {
            Self::Binary("/", ..) => is_blurred(b),
            Self::Power(_, exponent) => *exponent < 0.0 && is_blurred(a),
            Self::Call("sin" | "cos" | "tan", _) => a.error > 1e-6 || value.abs() > 1e8,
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
            Self::Call(name, a) => write!(out, "{name}({a})"),
            Self::Power(a, exponent) => write!(out, "({a}^{exponent})"),
            Self::Binary(name @ ("min" | "max"), a, b) => write!(out, "{name}({a}, {b})"),
            Self::Binary(operator, a, b) => write!(out, "({a} {operator} {b})"),
        }
    }
}
