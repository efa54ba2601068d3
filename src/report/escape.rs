//! Keeps a user's names and units as plain text in each kind of table.

use std::borrow::Cow;

pub(crate) use crate::words::one_line;

/// A spreadsheet runs a cell that begins like a formula, unless an apostrophe comes first.
pub(super) fn spreadsheet(text: &str) -> Cow<'_, str> {
    let formula = text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    if formula { format!("'{text}").into() } else { text.into() }
}

pub(super) fn markdown(text: &str) -> String {
    let characters: Vec<char> = one_line(text).chars().collect();
    let mut escaped = String::new();
    for (place, &character) in characters.iter().enumerate() {
        let in_word =
            |neighbour: Option<usize>| neighbour.and_then(|at| characters.get(at)).is_some_and(|c| c.is_alphanumeric());
        match character {
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '&' => escaped += "&amp;",
            // Inside a word, as in `w_cost`, an underscore starts no emphasis.
            '_' if in_word(place.checked_sub(1)) && in_word(Some(place + 1)) => escaped.push('_'),
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '$' | '#' => escaped.extend(['\\', character]),
            _ => escaped.push(character),
        }
    }
    escaped
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_become_text_in_a_spreadsheet() {
        assert_eq!(
            ["=1+1", " @a", "-x", "+x", "\tx", "a=b"].map(spreadsheet),
            ["'=1+1", "' @a", "'-x", "'+x", "'\tx", "a=b"]
        );
    }

    #[test]
    fn markup_becomes_text_in_markdown() {
        assert_eq!(markdown("a|b\n<i>*c*[d](e) _f_ w_g"), r"a\|b &lt;i&gt;\*c\*\[d\](e) \_f\_ w_g");
    }
}
