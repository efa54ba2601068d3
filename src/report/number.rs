//! Numbers as text: exact for files, rounded for people.

use std::ops::Range;

/// The sizes that are easy to read without an exponent, and those that are with a fixed number of decimals.
const PLAIN: Range<f64> = 1e-4..1e7;
const EVENED: Range<f64> = 1e-2..1e7;

/// A number below this share of its column's largest would keep too few digits with that one's decimals.
const LEAST_EVENED: f64 = 1e-3;

/// A range below this share of its values is rounding noise, which more digits would only put on show.
const NOISY_RANGE: f64 = 1e-11;

/// A number below this share of its column's largest is what rounding left of a zero.
const NOISY_ZERO: f64 = 1e-15;

/// The share of a step by which a percentage may exceed a round one through rounding alone.
const ROUND_ENOUGH: f64 = 1e-9;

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
    let plain = value == 0.0 || !value.is_finite() || PLAIN.contains(&value.abs());
    if plain { value.to_string() } else { format!("{value:e}") }
}

/// Six significant digits, or more where that many would hide differences across `range`.
pub(crate) fn digits_to_resolve(size: f64, range: f64) -> usize {
    if range > NOISY_RANGE * size { ((size / range).log10().ceil() as usize).saturating_add(3).clamp(6, 17) } else { 6 }
}

/// How the numbers of one column are rounded for a reader.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Precision {
    digits: usize,
    /// Smaller numbers are what rounding left of a zero.
    noise: f64,
    /// The same number of decimals for every number, in place of significant digits.
    decimals: Option<usize>,
    /// Whether the user chose the digits, and so accepts that a small number loses its own.
    is_chosen: bool,
}

impl Precision {
    pub fn fixed(digits: usize) -> Self {
        Self { digits, noise: 0.0, decimals: None, is_chosen: false }
    }

    /// Six significant digits for values from `low` to `high`.
    pub fn ordinary(low: f64, high: f64) -> Self {
        Self { digits: 6, noise: NOISY_ZERO * low.abs().max(high.abs()), decimals: None, is_chosen: false }
    }

    /// As many more as it takes to tell such values apart, unless only rounding does.
    pub fn resolving(low: f64, high: f64) -> Self {
        Self { digits: digits_to_resolve(low.abs().max(high.abs()), high - low), ..Self::ordinary(low, high) }
    }

    pub fn with_digits(self, digits: usize) -> Self {
        Self { digits, is_chosen: true, ..self }
    }

    /// Gives these values equally many decimals, as in a paper, unless a small one would lose too many digits.
    pub fn evened(self, values: &[f64]) -> Self {
        let sizes = || values.iter().map(|value| value.abs()).filter(|size| *size > self.noise);
        let (least, most) = (sizes().fold(f64::INFINITY, f64::min), sizes().fold(0.0, f64::max));
        if (least < LEAST_EVENED * most && !self.is_chosen) || !EVENED.contains(&most) {
            return self;
        }
        let enough = (self.digits as f64 - 1.0 - most.log10().floor()) as usize;
        let used = |size: f64| {
            format!("{size:.enough$}").split_once('.').map_or(0, |(_, tail)| tail.trim_end_matches('0').len())
        };
        Self { decimals: sizes().map(used).max(), ..self }
    }

    pub fn text(self, value: f64) -> String {
        let vanishes = self.decimals.is_some_and(|decimals| value.abs() < 0.5 * 0.1_f64.powi(decimals as i32));
        let value = if vanishes || value.abs() <= self.noise { 0.0 } else { value };
        self.decimals.map_or_else(|| rounded(value, self.digits), |decimals| format!("{value:.decimals$}"))
    }
}

/// A share as a percentage to two digits, rounded up so that no proof is overstated.
pub(crate) fn percent(share: f64) -> String {
    let step = 10_f64.powf(share.log10().floor() - 1.0);
    let raised = if step.is_normal() { (share / step - ROUND_ENOUGH).ceil() * step } else { share };
    format!("{}%", rounded(100.0 * raised, 2))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn percentages_are_rounded_up() {
        assert_eq!([0.01, 0.01201, 0.007, 0.07, 0.503, 0.0].map(percent), ["1%", "1.3%", "0.7%", "7%", "51%", "0%"]);
    }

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
        assert_eq!(Precision::resolving(1e6, 1e6 + 1.0).text(1e6 + 0.25), "1000000.25");
        assert_eq!(Precision::resolving(0.3, 0.1 + 0.2).text(0.1 + 0.2), "0.3");
    }

    #[test]
    fn a_column_for_a_paper_has_equally_many_decimals() {
        let column = |values: [f64; 3]| {
            values.map(|value| Precision::ordinary(values[0], values[2]).evened(&values).text(value))
        };
        assert_eq!(column([0.0, 0.125, 1.0]), ["0.000", "0.125", "1.000"]);
        assert_eq!(column([8.203571, 9.5, 22.72401]), ["8.2036", "9.5000", "22.7240"]);
        assert_eq!(column([1e-6, 1.5, 20.0]), ["1e-6", "1.5", "20"]);
    }

    #[test]
    fn chosen_digits_hold_for_a_whole_column() {
        let values = [-4e-13, 0.012, 4.4444];
        assert_eq!(
            values.map(|value| Precision::ordinary(0.0, 4.5).with_digits(3).evened(&values).text(value)),
            ["0.00", "0.01", "4.44"]
        );
    }

    #[test]
    fn what_rounding_left_of_a_zero_is_shown_as_zero() {
        assert_eq!([2e-16, 2e-12].map(|value| Precision::ordinary(0.0, 2.0).text(value)), ["0", "2e-12"]);
    }
}
