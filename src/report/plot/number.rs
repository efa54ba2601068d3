//! Numbers rounded for people.

/// `value` to this many significant digits, with an exponent only if it is very large or small.
pub(crate) fn rounded(value: f64, digits: usize) -> String {
    let value: f64 = format!("{value:.*e}", digits.saturating_sub(1)).parse().unwrap_or(value) + 0.0;
    let plain = value == 0.0 || !value.is_finite() || (1e-4..1e7).contains(&value.abs());
    if plain { value.to_string() } else { format!("{value:e}") }
}

/// Six significant digits, or more where that many would hide differences across `range`.
pub(crate) fn digits_to_resolve(size: f64, range: f64) -> usize {
    // A range this small is rounding noise, which more digits would only put on show.
    if range > 1e-11 * size { ((size / range).log10().ceil() as usize + 3).max(6) } else { 6 }
}
