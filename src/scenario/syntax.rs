//! The tree of an expression. Sums and products are flat, so only brackets make it deep.

use crate::numeric::Function;
use crate::scenario::message::Span;
use crate::scenario::set::{Axis, Member};

#[derive(Debug)]
pub(crate) struct Expression {
    pub span: Span,
    pub kind: Kind,
}

#[derive(Debug)]
pub(crate) enum Kind {
    Number(f64),
    /// What stands between quotes, before it is resolved.
    Text(Span),
    Member(Member),
    /// A name with its indices, before it is resolved.
    Name(Span, Box<[Expression]>),
    Reference(Target, Box<[Expression]>),
    /// Each term with its sign.
    Sum(Box<[(f64, Expression)]>),
    Product(Box<[(Operator, Expression)]>),
    /// Factors with `@` between them, before they are resolved.
    Matrices(Box<[Expression]>),
    Power(Box<[Expression; 2]>),
    Call(Builtin, Box<Expression>),
    Length(Box<Expression>),
    /// A member's place in its set.
    Place(Box<Expression>),
    /// The first `if` the second `else` the third.
    Conditional(Box<[Expression; 3]>),
    /// An array of constants: one entry, the axes, and the loops along them.
    Entries(Box<(Expression, Vec<Axis>, Vec<Clause>)>),
    /// The items, for every pass of the loops.
    Fold(Fold, Box<(Vec<Expression>, Vec<Clause>)>),
    /// In square brackets: a list, or one expression set apart as in a paper.
    List(Box<[Expression]>),
    Compare(Box<Expression>, Box<[(Comparison, Span, Expression)]>),
    Within(Box<Expression>, Box<Domain>),
    All(Box<[Expression]>),
    Any(Box<[Expression]>),
    Not(Box<Expression>),
}

pub(super) struct Formula {
    pub expression: Expression,
    /// The `for` and `if` parts of a constraint.
    pub clauses: Vec<Clause>,
    /// How deeply it nests.
    pub depth: usize,
}

/// What a name stands for, by its place among its kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Target {
    Index(u32),
    Set(u32),
    Parameter(u32),
    Variable(u32),
    Definition(u32),
}

impl Target {
    pub fn kind(self) -> &'static str {
        match self {
            Self::Index(_) => "an index",
            Self::Set(_) => "a set",
            Self::Parameter(_) => "a parameter",
            Self::Variable(_) => "a variable",
            Self::Definition(_) => "a definition",
        }
    }
}

#[derive(Debug)]
pub(crate) enum Clause {
    For { name: String, domain: Domain, span: Span },
    If(Expression),
}

/// What follows `in`.
#[derive(Debug)]
pub(crate) enum Domain {
    Range(Expression, Expression),
    List(Box<[Expression]>),
    /// The name of a set, before it is resolved.
    Named(Span),
    Axis(Axis),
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

impl Comparison {
    #[inline]
    pub fn holds(self, left: f64, right: f64) -> bool {
        match self {
            Self::Less => left < right,
            Self::AtMost => left <= right,
            Self::Equal => left == right,
            Self::Unequal => left != right,
            Self::AtLeast => left >= right,
            Self::Greater => left > right,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Fold {
    Sum,
    Product,
    Min,
    Max,
}

impl Fold {
    /// How it is written.
    pub(super) fn usage(self) -> String {
        let (name, pair) = match self {
            Self::Sum => ("sum", ""),
            Self::Product => ("prod", ""),
            Self::Min => ("min", "two values, as in `min(a, b)`, "),
            Self::Max => ("max", "two values, as in `max(a, b)`, "),
        };
        format!(
            "`{name}` takes {pair}an array of parameters or variables, as in `{name}(x)`, \
             or one expression and a loop, as in `{name}(x[i] for i in 1..n)`"
        )
    }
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
    Dot,
    Length,
    Place,
}

const fn plain(function: Function) -> Callee {
    Callee::Builtin(Builtin::Plain(function))
}

pub(super) const FUNCTIONS: [(&str, Callee); 23] = [
    ("sqrt", plain(Function::Power(0.5))),
    ("exp", plain(Function::Exp)),
    ("log", plain(Function::Log)),
    ("ln", plain(Function::Log)),
    ("log2", Callee::Builtin(Builtin::Log2)),
    ("log10", Callee::Builtin(Builtin::Log10)),
    ("sin", plain(Function::Sin)),
    ("cos", plain(Function::Cos)),
    ("tan", plain(Function::Tan)),
    ("asin", plain(Function::Asin)),
    ("acos", plain(Function::Acos)),
    ("atan", plain(Function::Atan)),
    ("sinh", plain(Function::Sinh)),
    ("cosh", plain(Function::Cosh)),
    ("tanh", plain(Function::Tanh)),
    ("abs", plain(Function::Abs)),
    ("min", Callee::Fold(Fold::Min)),
    ("max", Callee::Fold(Fold::Max)),
    ("sum", Callee::Fold(Fold::Sum)),
    ("prod", Callee::Fold(Fold::Product)),
    ("dot", Callee::Dot),
    ("len", Callee::Length),
    ("ord", Callee::Place),
];

pub(super) fn callee(name: &str) -> Option<Callee> {
    FUNCTIONS.iter().find(|function| function.0 == name).map(|function| function.1)
}
