//! Expressions and conditions as Rust values.

use std::iter::{Product, Sum};
use std::ops::{Add, Div, Mul, Neg, Not, Sub};
use std::sync::Arc;

/// What a name was declared as.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Parameter,
    Variable,
    /// A variable that chooses a member, and stands for that member's place.
    Member,
    Definition,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Operator {
    Or,
    And,
    /// With its sign.
    Compare(&'static str),
    Plus,
    Minus,
    Times,
    Over,
    Power,
}

pub(super) enum Form {
    Number(f64),
    Name(String, Role),
    /// Between each operand and the next.
    Infix(Operator),
    /// A function of the scenario format.
    Call(&'static str),
    Not,
    /// The first operand if the second holds, and else the third.
    Select,
}

pub(super) struct Node {
    pub form: Form,
    pub operands: Vec<Expr>,
}

/// A sum of a million terms is a chain a million deep, which must not be freed by recursion.
impl Drop for Node {
    fn drop(&mut self) {
        let mut pending = std::mem::take(&mut self.operands);
        while let Some(operand) = pending.pop() {
            if let Some(mut node) = Arc::into_inner(operand.0) {
                pending.append(&mut node.operands);
            }
        }
    }
}

/// A function of a [`Model`](crate::Model)'s variables. Clones share their parts.
///
/// The operators `+ - * /` take expressions, references to them and numbers, and iterators of expressions have a `sum`
/// and a `product`. A point where an expression is undefined is not feasible.
#[derive(Clone)]
pub struct Expr(pub(super) Arc<Node>);

/// A comparison of expressions, which serves as a constraint or [selects](Condition::select) between two values.
#[derive(Clone, Debug)]
pub struct Condition(pub(super) Expr);

macro_rules! functions {
    ($($name:ident $text:literal $meaning:literal)*) => {$(
        #[doc = concat!("The ", $meaning, ".")]
        pub fn $name(&self) -> Self {
            Self::new(Form::Call($text), [self.clone()])
        }
    )*};
}

macro_rules! comparisons {
    ($($name:ident $sign:literal)*) => {$(
        #[doc = concat!("The condition `self ", $sign, " other`.")]
        pub fn $name(&self, other: impl Into<Self>) -> Condition {
            Condition(Self::new(Form::Infix(Operator::Compare($sign)), [self.clone(), other.into()]))
        }
    )*};
}

impl Expr {
    pub(super) fn new(form: Form, operands: impl Into<Vec<Self>>) -> Self {
        Self(Arc::new(Node { form, operands: operands.into() }))
    }

    /// Leaves out what changes nothing, so that a sparse matrix makes a short expression.
    fn infix(operator: Operator, left: Self, right: Self) -> Self {
        // Zero times anything else must keep that factor's domain.
        let is_variable = |factor: &Self| matches!(factor.0.form, Form::Name(_, Role::Variable));
        match (operator, left.number(), right.number()) {
            (Operator::Plus, Some(0.0), _) | (Operator::Times, Some(1.0), _) => right,
            (Operator::Plus | Operator::Minus, _, Some(0.0)) | (Operator::Times, _, Some(1.0)) => left,
            (Operator::Times, Some(0.0), _) if is_variable(&right) => left,
            (Operator::Times, _, Some(0.0)) if is_variable(&left) => right,
            _ => Self::new(Form::Infix(operator), [left, right]),
        }
    }

    /// Its value, if it is a plain number.
    pub fn number(&self) -> Option<f64> {
        if let Form::Number(value) = self.0.form { Some(value) } else { None }
    }

    /// Its name, if it is a variable, a parameter or a definition.
    pub fn name(&self) -> Option<&str> {
        if let Form::Name(name, _) = &self.0.form { Some(name) } else { None }
    }

    /// The power. An exponent with variables needs a positive base.
    pub fn pow(&self, exponent: impl Into<Self>) -> Self {
        Self::infix(Operator::Power, self.clone(), exponent.into())
    }

    /// The smaller of the two.
    pub fn min(&self, other: impl Into<Self>) -> Self {
        Self::new(Form::Call("min"), [self.clone(), other.into()])
    }

    /// The larger of the two.
    pub fn max(&self, other: impl Into<Self>) -> Self {
        Self::new(Form::Call("max"), [self.clone(), other.into()])
    }

    functions! {
        sqrt "sqrt" "square root"
        exp "exp" "exponential"
        ln "log" "natural logarithm"
        log2 "log2" "logarithm to the base 2"
        log10 "log10" "logarithm to the base 10"
        sin "sin" "sine"
        cos "cos" "cosine"
        tan "tan" "tangent"
        asin "asin" "inverse sine"
        acos "acos" "inverse cosine"
        atan "atan" "inverse tangent"
        sinh "sinh" "hyperbolic sine"
        cosh "cosh" "hyperbolic cosine"
        tanh "tanh" "hyperbolic tangent"
        abs "abs" "absolute value"
    }

    comparisons! { at_most "<=" at_least ">=" equals "==" below "<" above ">" differs_from "!=" }

    /// The condition `low <= self <= high`.
    pub fn between(&self, low: impl Into<Self>, high: impl Into<Self>) -> Condition {
        Condition(Self::new(Form::Infix(Operator::Compare("<=")), [low.into(), self.clone(), high.into()]))
    }
}

impl Condition {
    /// Both hold.
    pub fn and(&self, other: &Self) -> Self {
        Self(Expr::infix(Operator::And, self.0.clone(), other.0.clone()))
    }

    /// At least one holds.
    pub fn or(&self, other: &Self) -> Self {
        Self(Expr::infix(Operator::Or, self.0.clone(), other.0.clone()))
    }

    /// `then` where this holds, and `otherwise` elsewhere. Only the branch that a point takes must be defined there.
    pub fn select(&self, then: impl Into<Expr>, otherwise: impl Into<Expr>) -> Expr {
        Expr::new(Form::Select, [then.into(), self.0.clone(), otherwise.into()])
    }
}

impl Not for Condition {
    type Output = Self;

    fn not(self) -> Self {
        Self(Expr::new(Form::Not, [self.0]))
    }
}

impl From<f64> for Expr {
    fn from(value: f64) -> Self {
        Self::new(Form::Number(value), [])
    }
}

impl From<i32> for Expr {
    fn from(value: i32) -> Self {
        f64::from(value).into()
    }
}

impl From<&Self> for Expr {
    fn from(expression: &Self) -> Self {
        expression.clone()
    }
}

macro_rules! operators {
    ($($trait:ident $method:ident $operator:ident)*) => {$(
        operators!(@ <R: Into<Expr>> $trait $method $operator, Expr, R);
        operators!(@ <R: Into<Expr>> $trait $method $operator, &Expr, R);
        operators!(@ $trait $method $operator, f64, Expr);
        operators!(@ $trait $method $operator, f64, &Expr);
    )*};
    (@ $(<$generic:ident: $bound:path>)? $trait:ident $method:ident $operator:ident, $left:ty, $right:ty) => {
        impl$(<$generic: $bound>)? $trait<$right> for $left {
            type Output = Expr;

            fn $method(self, right: $right) -> Expr {
                Expr::infix(Operator::$operator, self.into(), right.into())
            }
        }
    };
}

operators!(Add add Plus Sub sub Minus Mul mul Times Div div Over);

impl Neg for &Expr {
    type Output = Expr;

    fn neg(self) -> Expr {
        -1.0 * self
    }
}

impl Neg for Expr {
    type Output = Self;

    fn neg(self) -> Self {
        -&self
    }
}

impl<T: Into<Self>> Sum<T> for Expr {
    fn sum<I: Iterator<Item = T>>(terms: I) -> Self {
        terms.fold(0.into(), Add::add)
    }
}

impl<T: Into<Self>> Product<T> for Expr {
    fn product<I: Iterator<Item = T>>(factors: I) -> Self {
        factors.fold(1.into(), Mul::mul)
    }
}
