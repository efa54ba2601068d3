//! The tree of an expression. Sums and products are flat, so only brackets make it deep.

use crate::numeric::Function;
use crate::scenario::message::Span;

#[derive(Debug)]
pub(crate) struct Expression {
    pub span: Span,
    pub kind: Kind,
}

#[derive(Debug)]
pub(crate) enum Kind {
    Number(f64),
    /// A name with its indices, before it is resolved.
    Name(Span, Box<[Expression]>),
    Reference(Target, Box<[Expression]>),
    /// Each term with its sign.
    Sum(Box<[(f64, Expression)]>),
    Product(Box<[(Operator, Expression)]>),
    Power(Box<[Expression; 2]>),
    Call(Builtin, Box<Expression>),
    Length(Box<Expression>),
    /// The items, for every pass of the loops.
    Fold(Fold, Box<(Vec<Expression>, Vec<Clause>)>),
    /// In square brackets: a list, or one expression set apart as in a paper.
    List(Box<[Expression]>),
    Compare(Box<Expression>, Box<[(Comparison, Span, Expression)]>),
    All(Box<[Expression]>),
    Any(Box<[Expression]>),
    Not(Box<Expression>),
}

/// What a name stands for, by its place among its kind.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Target {
    Index(u32),
    Parameter(u32),
    Variable(u32),
    Definition(u32),
}

impl Target {
    pub fn kind(self) -> &'static str {
        match self {
            Self::Index(_) => "an index",
            Self::Parameter(_) => "a parameter",
            Self::Variable(_) => "a variable",
            Self::Definition(_) => "a definition",
        }
    }
}

#[derive(Debug)]
pub(crate) enum Clause {
    For { name: String, first: Expression, last: Expression },
    If(Expression),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Operator {
    Times,
    Over,
    Remainder,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Comparison {
    Less,
    AtMost,
    Equal,
    Unequal,
    AtLeast,
    Greater,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Fold {
    Sum,
    Product,
    Min,
    Max,
}

/// A function of one argument.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Builtin {
    Plain(Function),
    Log2,
    Log10,
}

#[derive(Clone, Copy)]
pub(super) enum Callee {
    Builtin(Builtin),
    Fold(Fold),
    Length,
}

const fn plain(function: Function) -> Callee {
    Callee::Builtin(Builtin::Plain(function))
}

pub(super) const FUNCTIONS: [(&str, Callee); 17] = [
    ("sqrt", plain(Function::Power(0.5))),
    ("exp", plain(Function::Exp)),
    ("log", plain(Function::Log)),
    ("ln", plain(Function::Log)),
    ("log2", Callee::Builtin(Builtin::Log2)),
    ("log10", Callee::Builtin(Builtin::Log10)),
    ("sin", plain(Function::Sin)),
    ("cos", plain(Function::Cos)),
    ("tan", plain(Function::Tan)),
    ("atan", plain(Function::Atan)),
    ("tanh", plain(Function::Tanh)),
    ("abs", plain(Function::Abs)),
    ("min", Callee::Fold(Fold::Min)),
    ("max", Callee::Fold(Fold::Max)),
    ("sum", Callee::Fold(Fold::Sum)),
    ("prod", Callee::Fold(Fold::Product)),
    ("len", Callee::Length),
];

pub(super) fn callee(name: &str) -> Option<Callee> {
    FUNCTIONS.iter().find(|function| function.0 == name).map(|function| function.1)
}
