//! The signs of a chain of comparisons.

use crate::scenario::subscripts;

/// Longer signs come first, so that `<=` is not read as `<`. The first spelling of each is the one shown.
const SIGNS: [(&str, Sign); 10] = [
    ("<=", Sign::AtMost),
    (">=", Sign::AtLeast),
    ("==", Sign::Equal),
    ("!=", Sign::Unequal),
    ("≠", Sign::Unequal),
    ("≤", Sign::AtMost),
    ("≥", Sign::AtLeast),
    ("=", Sign::Equal),
    ("<", Sign::Below),
    (">", Sign::Above),
];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sign {
    AtMost,
    AtLeast,
    Equal,
    Unequal,
    Below,
    Above,
}

impl Sign {
    pub fn spelling(self) -> &'static str {
        SIGNS.iter().find(|known| known.1 == self).map_or("", |known| known.0)
    }

    /// Sides that agree as closely as a constraint's must count as equal.
    pub fn holds(self, left: f64, right: f64, tolerance: f64) -> bool {
        let equal = (left - right).abs() <= tolerance * left.abs().max(right.abs());
        match self {
            Self::AtMost => equal || left < right,
            Self::AtLeast => equal || left > right,
            Self::Equal => equal,
            Self::Unequal => !equal && !(left - right).is_nan(),
            Self::Below => !equal && left < right,
            Self::Above => !equal && left > right,
        }
    }
}

/// The sides of a chain of comparisons, and the signs between them.
pub(super) fn split(mut text: &str) -> (Vec<&str>, Vec<Sign>) {
    let (mut sides, mut signs) = (Vec::new(), Vec::new());
    let first_sign = |text: &str| {
        let sign_at =
            |at: usize| SIGNS.iter().find(|sign| text[at..].starts_with(sign.0)).map(|sign| (at, sign.0.len(), sign.1));
        subscripts::outside(text).find_map(|(at, _)| sign_at(at))
    };
    while let Some((start, length, sign)) = first_sign(text) {
        sides.push(text[..start].trim());
        signs.push(sign);
        text = &text[start + length..];
    }
    sides.push(text.trim());
    (sides, signs)
}
