//! What to tell someone whose expression is ambiguous or in another notation.

use super::syntax::FUNCTIONS;
use crate::scenario::message::{clipped, nearest, quoted};

/// A character that has no meaning in an expression.
pub(super) fn stray(character: char) -> String {
    let advice = match character {
        '|' | '∣' | '‖' => "write `abs(x)` for an absolute value, and `or` between conditions",
        '&' => "write `and` between conditions",
        '∑' | '∏' => "write `sum(x[i] for i in 1..n)`, or `prod(...)`",
        ':' | '…' => "write a range as in `1..n`",
        ';' => "give each constraint its own name, and part arguments with commas",
        '\\' => "write LaTeX out, as `(a)/(b)` for `\\frac{a}{b}` and `*` for `\\cdot`",
        '.' => "a number has one decimal point and no thousands separator, and `*` or `@` multiplies",
        '¼'..='¾' | '⅐'..='⅞' => "write a fraction as in `(1/2)`",
        '°' => "angles are in radians, so write `30*pi/180`",
        '∞' => "leave out a bound or a constraint that is infinite",
        '#' => "a comment goes after the closing quote",
        '?' => "if it stands for a sign that was lost in saving, save the file as UTF-8",
        '⁽' | '⁾' | '˙' => "write this exponent with `^`, as in `x^(n + 1)`",
        _ if character.is_alphabetic() => "write an exponent with `^`, as in `x^n`",
        _ if character.is_ascii_graphic() => "the operators are `+ - * / ^`",
        _ => &format!("it is U+{:04X}, and the operators are `+ - * / ^`", u32::from(character)),
    };
    format!("{} has no meaning here: {advice}", quoted(&character.to_string()))
}

/// Digits on both sides of a comma.
pub(crate) fn comma_in_number(whole: &str, part: &str) -> String {
    let (whole, part) = (clipped(whole), clipped(part));
    if part.split('.').next().is_some_and(|digits| digits.len() == 3) && whole != "0" {
        format!(
            "the comma in `{whole},{part}` is ambiguous: write `{whole}{part}` with no thousands separator, \
             or `{whole}.{part}` with a decimal point"
        )
    } else {
        format!("a number takes a decimal point, not a comma: write `{whole}.{part}`")
    }
}

/// Two operands side by side, as in `2x`.
pub(super) fn missing_operator(before: &str, after: &str) -> String {
    let is_number = |text: &str| text.starts_with(|first: char| first.is_ascii_digit() || first == '.');
    let (before, after) = (clipped(before), clipped(after));
    if is_number(&before) && is_number(&after) {
        format!(
            "an operator is missing between `{before}` and `{after}`; \
             a number has one decimal point, and no spaces or thousands separators"
        )
    } else {
        format!("an operator is missing between `{before}` and `{after}`; to multiply, write `{before}*{after}`")
    }
}

/// A name before a round bracket that is no function.
pub(super) fn unknown_function(name: &str) -> String {
    let near = match name {
        "arctan" | "arctg" => Some("atan"),
        "arcsin" => Some("asin"),
        "arccos" => Some("acos"),
        "range" | "RangeSet" => {
            return "a range is written `1..n`, as in `for i in 1..10`: it includes both ends, and indices start at 1"
                .into();
        }
        "IF" | "If" | "ifelse" | "iif" | "where" => return "write a conditional as in `4 if q >= 100 else 5`".into(),
        "SUMPRODUCT" | "sumproduct" => Some("dot"),
        "Σ" => Some("sum"),
        "Π" => Some("prod"),
        "pow" | "power" => return "there is no function for powers; write `a^b`".into(),
        _ => nearest(name, FUNCTIONS.iter().map(|function| function.0)),
    };
    let (function, name) = (quoted(name), clipped(name));
    match near {
        Some(near) => format!("unknown function {function}; did you mean `{near}`?"),
        None => format!(
            "unknown function {function}; to multiply write `{name}*(...)`, and for an index `{name}[...]`. \
             The functions are {}",
            FUNCTIONS.map(|function| function.0).join(" ")
        ),
    }
}
