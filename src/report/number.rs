//! Numbers as text: exact for files, rounded for people.

/// Appends the shortest text that reads back as `value`, or nothing if it is not finite.
pub(crate) fn push_exact(text: &mut Vec<u8>, value: f64) {
    if value.is_finite() {
        let mut buffer = zmij::Buffer::new();
        let digits = buffer.format_finite(value + 0.0);
        text.extend_from_slice(digits.strip_suffix(".0").unwrap_or(digits).as_bytes());
    }
}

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

#[cfg(test)]
mod tests {
    use super::*;

    fn exact(value: f64) -> String {
        let mut text = Vec::new();
        push_exact(&mut text, value);
        String::from_utf8(text).unwrap()
    }

    #[test]
    fn exact_text_reads_back_to_the_same_number() {
        let mut random = fastrand::Rng::with_seed(1);
        for value in (0..20_000).map(|_| f64::from_bits(random.u64(..))).filter(|value| value.is_finite()) {
            assert_eq!(exact(value).parse::<f64>().unwrap(), value);
        }
        assert_eq!([3.0, -0.0, 0.1, f64::NAN, f64::INFINITY].map(exact), ["3", "0", "0.1", "", ""]);
    }

    #[test]
    fn rounding_keeps_the_significant_digits() {
        let texts = [0.1 + 0.2, -1234.56789, 1.23456789e-9, 2e12, -0.0].map(|value| rounded(value, 6));
        assert_eq!(texts, ["0.3", "-1234.57", "1.23457e-9", "2e12", "0"]);
    }

    #[test]
    fn a_narrow_range_far_from_zero_gets_more_digits() {
        assert_eq!(rounded(1e6 + 0.25, digits_to_resolve(1e6, 1.0)), "1000000.25");
        assert_eq!(digits_to_resolve(3.0, 1e-15), 6);
    }
}
