//! The operators of a `.nl` file, by their codes. Those of the scenario format are supported.

use crate::numeric::Function;
use crate::scenario::expression::{Builtin, Comparison};

#[derive(Clone, Copy)]
pub(super) enum Operator {
    Add,
    Subtract,
    Negate,
    /// A list with its length on the next line, like `Extreme`.
    Sum,
    Extreme {
        largest: bool,
    },
    Multiply,
    Divide,
    Power,
    /// AMPL's `less`: the difference, or zero if that is more.
    Excess,
    Call(Builtin),
    Compare(Comparison),
    Not,
    And,
    Or,
    IfThenElse,
}

impl Operator {
    pub fn gives_a_truth(self) -> bool {
        matches!(self, Self::Compare(_) | Self::Not | Self::And | Self::Or)
    }

    /// Whether its next operand is a truth, when that many are `missing`.
    pub fn takes_a_truth(self, missing: usize) -> bool {
        matches!((self, missing), (Self::Not | Self::And | Self::Or, _) | (Self::IfThenElse, 3))
    }
}

pub(super) fn operator(code: usize) -> Result<Operator, String> {
    let call = |function| Operator::Call(Builtin::Plain(function));
    Ok(match code {
        0 => Operator::Add,
        1 => Operator::Subtract,
        2 => Operator::Multiply,
        3 => Operator::Divide,
        5 | 76 | 78 => Operator::Power,
        6 => Operator::Excess,
        11 | 12 => Operator::Extreme { largest: code == 12 },
        15 => call(Function::Abs),
        16 => Operator::Negate,
        20 => Operator::Or,
        21 => Operator::And,
        22 => Operator::Compare(Comparison::Less),
        23 => Operator::Compare(Comparison::AtMost),
        24 => Operator::Compare(Comparison::Equal),
        28 => Operator::Compare(Comparison::AtLeast),
        29 => Operator::Compare(Comparison::Greater),
        30 => Operator::Compare(Comparison::Unequal),
        34 => Operator::Not,
        35 => Operator::IfThenElse,
        37 => call(Function::Tanh),
        38 => call(Function::Tan),
        39 => call(Function::Power(0.5)),
        40 => call(Function::Sinh),
        41 => call(Function::Sin),
        42 => Operator::Call(Builtin::Log10),
        43 => call(Function::Log),
        44 => call(Function::Exp),
        45 => call(Function::Cosh),
        46 => call(Function::Cos),
        49 => call(Function::Atan),
        51 => call(Function::Asin),
        53 => call(Function::Acos),
        54 => Operator::Sum,
        77 => call(Function::Power(2.0)),
        _ => return Err(refusal(code)),
    })
}

fn refusal(code: usize) -> String {
    let name = match code {
        4 => "mod",
        13 => "floor",
        14 => "ceil",
        47 => "atanh",
        48 => "atan2",
        50 => "asinh",
        52 => "acosh",
        55 => "div",
        56 => "precision",
        57 => "round",
        58 => "trunc",
        59 => "count",
        60 | 61 => "numberof",
        62 | 67 => "atleast",
        63 | 68 => "atmost",
        64 => "piecewise-linear term",
        65 => "if-then-else of strings",
        66 | 69 => "exactly",
        70 => "forall",
        71 => "exists",
        72 => "implies",
        73 => "iff",
        74 | 75 => "alldiff",
        _ => return format!("the operator o{code} is unknown"),
    };
    let advice = match code {
        13 | 14 | 55 | 57 | 58 => "use an integer variable",
        64 => "use abs, min, max or if-then-else",
        _ => "write it with + - * / ^ sqrt exp log log10 sin cos tan asin acos atan sinh cosh tanh abs min max",
    };
    format!("the operator `{name}` (o{code}) is not supported; {advice}")
}
