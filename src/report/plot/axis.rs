//! An axis: its range, its ticks and its label, for values of any size.

use super::canvas::Type;
use super::text;
use crate::model::Sense;
use crate::report::number::rounded;

/// The share of the range that is left free at each end.
const MARGIN: f64 = 0.05;

/// Values beyond this are drawn at the edge, so that differences cannot overflow.
const LARGEST: f64 = 1e300;

/// Values that differ by less than this share of their typical size are one value, found twice to the usual tolerance.
const NOISE: f64 = 1e-6;

/// Values that differ by less than this share of their own size leave no room for distinct ticks.
const FLAT: f64 = 1e-13;

/// What an axis shows.
#[derive(Clone, Debug, Default)]
pub(super) struct Quantity {
    pub name: String,
    pub unit: Option<String>,
    pub sense: Option<Sense>,
    pub log: bool,
    /// A size next to which a millionth is rounding noise, or zero.
    pub typical: f64,
    /// For a chosen member, the names that stand at 1, 2 and so on.
    pub members: Vec<String>,
}

impl Quantity {
    pub fn weight_on(objective: &str) -> Self {
        Self { name: format!("weight on {objective}"), ..Self::default() }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Axis {
    pub quantity: Quantity,
    pub low: f64,
    pub high: f64,
}

pub(super) struct Ticks {
    /// Each tick's position from 0 to 1, and its label, which is empty for a minor one.
    pub marks: Vec<(f64, String)>,
    /// What follows the name: the offset taken off the labels, their power of ten and the unit.
    pub suffix: String,
}

impl Ticks {
    pub fn widest(&self) -> f64 {
        self.marks.iter().map(|(_, label)| Type::TICK.width(label)).fold(0.0, f64::max)
    }

    pub fn labelled(&self) -> impl Iterator<Item = &(f64, String)> {
        self.marks.iter().filter(|(_, label)| !label.is_empty())
    }
}

pub(super) fn extent(values: impl IntoIterator<Item = f64>) -> (f64, f64) {
    values.into_iter().fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| (low.min(value), high.max(value)))
}

/// Keeps its digits for close numbers, and does not overflow for distant ones.
fn log_ratio(above: f64, below: f64) -> f64 {
    if (above / below).is_finite() { (above / below).ln() } else { above.ln() - below.ln() }
}

fn power_of_ten(exponent: i32) -> String {
    const DIGITS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let raised = |character: char| character.to_digit(10).map_or('⁻', |digit| DIGITS[digit as usize]);
    "10".chars().chain(exponent.to_string().chars().map(raised)).collect()
}

/// A number as it is printed in a paper, with a true minus sign and a power of ten.
pub(super) fn typeset(value: f64, digits: usize) -> String {
    let plain = rounded(value, digits);
    let text = match plain.split_once('e').and_then(|(factor, exponent)| Some((factor, exponent.parse().ok()?))) {
        Some(("1", exponent)) => power_of_ten(exponent),
        Some((factor, exponent)) => format!("{factor}×{}", power_of_ten(exponent)),
        None => plain,
    };
    text.replace('-', "−")
}

impl Axis {
    /// An axis with room for all `values`, which must be positive if it is logarithmic.
    pub fn fitting(quantity: Quantity, values: impl IntoIterator<Item = f64>) -> Self {
        let (low, high) = extent(values.into_iter().map(|value| value.clamp(-LARGEST, LARGEST)));
        let (low, high) = if low <= high { (low, high) } else { (1.0, 1.0) };
        if !quantity.members.is_empty() {
            return Self { low: 0.5, high: quantity.members.len() as f64 + 0.5, quantity };
        }
        let size = low.abs().max(high.abs());
        let noise = (NOISE * quantity.typical).max(1.0 / LARGEST);
        let flat = high - low <= FLAT * size || (!quantity.log && high - low <= noise);
        let (low, high) = if quantity.log {
            let factor = if flat { 2.0 } else { (MARGIN * log_ratio(high, low)).exp() };
            ((low / factor).max(f64::MIN_POSITIVE), (high * factor).min(f64::MAX))
        } else {
            let margin = match flat {
                false => MARGIN * (high - low),
                true if size > noise => 0.1 * size,
                true if quantity.typical > 0.0 => quantity.typical,
                true => 1.0,
            };
            (low - margin, high + margin)
        };
        Self { quantity, low, high }
    }

    /// An axis with no name, and so no ticks.
    pub fn blank(low: f64, high: f64) -> Self {
        Self { quantity: Quantity::default(), low, high }
    }

    /// Where `value` lies, from 0 to 1. What is off the axis lies at its end.
    pub fn position(&self, value: f64) -> f64 {
        let value = value.max(self.low).min(self.high);
        if self.quantity.log {
            log_ratio(value, self.low) / log_ratio(self.high, self.low)
        } else {
            (value - self.low) / (self.high - self.low)
        }
    }

    /// Ticks for an axis of `length` pixels whose labels lie above one another.
    pub fn ticks(&self, length: f64) -> Ticks {
        if self.quantity.name.is_empty() {
            return Ticks { marks: Vec::new(), suffix: String::new() };
        }
        self.at_most((length / 36.0).clamp(4.0, 9.0))
    }

    /// Ticks for an axis whose labels lie side by side.
    pub fn ticks_across(&self, length: f64) -> Ticks {
        let mut count = (length / 52.0).clamp(3.0, 9.0);
        loop {
            let ticks = self.at_most(count);
            let pairs = ticks.labelled().zip(ticks.labelled().skip(1));
            let closest = pairs.map(|(left, right)| right.0 - left.0).fold(1.0, f64::min);
            if count < 3.0 || closest * length > ticks.widest() + 14.0 {
                return ticks;
            }
            count -= 1.0;
        }
    }

    /// Ticks that cut the axis into no more than about `count` parts.
    pub fn at_most(&self, count: f64) -> Ticks {
        if !self.quantity.members.is_empty() {
            return self.named(count);
        }
        if self.quantity.log && self.high > 10.0 * self.low { self.decades(count) } else { self.evenly(count) }
    }

    /// Names cannot be read off between ticks, so they are set twice as densely as numbers.
    fn named(&self, count: f64) -> Ticks {
        let stride = (self.quantity.members.len() as f64 / (2.0 * count)).ceil() as usize;
        let mark = |(place, member): (usize, &String)| {
            (self.position(place as f64 + 1.0), text::shorten(member, Type::TICK.size, 110.0))
        };
        Ticks {
            marks: self.quantity.members.iter().enumerate().step_by(stride).map(mark).collect(),
            suffix: self.unit(0),
        }
    }

    fn evenly(&self, count: f64) -> Ticks {
        let range = self.high - self.low;
        let middle = self.low.midpoint(self.high);
        let coarse = range.log10().ceil() as i32 + 1;
        let digits = (middle.abs().log10().floor() as i32).saturating_sub(coarse - 1).clamp(1, 17) as usize;
        let offset = if middle.abs() > 5e3 * range { rounded(middle, digits).parse().unwrap_or(middle) } else { 0.0 };
        let (low, high) = (self.low - offset, self.high - offset);

        let mut exponent = (range / count).log10().floor() as i32;
        let wanted = range / count / 10f64.powi(exponent);
        let multiple = [1.0, 2.0, 5.0].into_iter().find(|&multiple| multiple >= wanted).unwrap_or(1.0);
        exponent += i32::from(multiple < wanted);
        let step = multiple * 10f64.powi(exponent);

        let magnitude = low.abs().max(high.abs()).log10().floor() as i32;
        let power = if (-3..5).contains(&magnitude) { 0 } else { magnitude.div_euclid(3) * 3 };
        let decimals = (power - exponent).max(0) as usize;
        let marks = ((low / step).ceil() as i64..=(high / step).floor() as i64).map(|place| {
            let shown = place as f64 * multiple * 10f64.powi(exponent - power);
            (self.position(offset + place as f64 * step), format!("{shown:.decimals$}").replace('-', "−"))
        });

        let shift = match offset {
            0.0 => String::new(),
            _ => format!(" {} {}", if offset > 0.0 { '−' } else { '+' }, typeset(offset.abs(), digits)),
        };
        Ticks { marks: marks.collect(), suffix: shift + &self.unit(power) }
    }

    fn decades(&self, count: f64) -> Ticks {
        let (first, last) = (self.low.log10(), self.high.log10());
        let stride = ((last - first) / count).ceil() as i32;
        let between: &[i32] = match last - first {
            decades if 3.0 * decades <= count => &[2, 5],
            ..2.0 => &[3],
            _ => &[],
        };
        let plain = first >= -3.5 && last < 5.0;
        let mut marks = Vec::new();
        for exponent in first.floor() as i32..=last.ceil() as i32 {
            for multiple in 1..if last - first > 8.0 { 2 } else { 10 } {
                let value = f64::from(multiple) * 10f64.powi(exponent);
                let labelled = if multiple == 1 { exponent % stride == 0 } else { between.contains(&multiple) };
                let label = match (labelled, plain, multiple) {
                    (false, ..) => String::new(),
                    (_, true, _) => typeset(value, 1),
                    (.., 1) => power_of_ten(exponent),
                    _ => format!("{multiple}×{}", power_of_ten(exponent)),
                };
                if (self.low..=self.high).contains(&value) {
                    marks.push((self.position(value), label));
                }
            }
        }
        Ticks { marks, suffix: self.unit(0) }
    }

    fn unit(&self, power: i32) -> String {
        let unit = self.quantity.unit.as_deref().map(str::trim).filter(|unit| !unit.is_empty());
        match (unit.map(|unit| text::shorten(unit, Type::LABEL.size, 150.0)), power) {
            (None, 0) => String::new(),
            (None, _) => format!(" (×{})", power_of_ten(power)),
            (Some(unit), 0) => format!(" ({unit})"),
            (Some(unit), _) => format!(" (×{} {unit})", power_of_ten(power)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(low: f64, high: f64, log: bool) -> String {
        let ticks = Axis::fitting(Quantity { log, ..Quantity::default() }, [low, high]).at_most(6.0);
        ticks.labelled().map(|(_, label)| label.as_str()).collect::<Vec<_>>().join(" ") + &ticks.suffix
    }

    #[test]
    fn labels_stay_short_at_any_size() {
        assert_eq!(labels(-0.3, 0.5, false), "−0.2 0.0 0.2 0.4");
        assert_eq!(labels(1e-9, 4e-9, false), "1 2 3 4 (×10⁻⁹)");
        assert_eq!(labels(0.0, 4e10, false), "0 10 20 30 40 (×10⁹)");
        assert_eq!(labels(1e9, 1e9 + 3.0, false), "0 1 2 3 − 10⁹");
        assert_eq!(labels(-2.500004, -2.5, false), "−4 −3 −2 −1 0 + 2.5 (×10⁻⁶)");
    }

    #[test]
    fn logarithmic_labels_suit_the_number_of_decades() {
        assert_eq!(labels(1e-9, 1e9, true), "10⁻⁸ 10⁻⁴ 10⁰ 10⁴ 10⁸");
        assert_eq!(labels(1.0, 50.0, true), "1 2 5 10 20 50");
        assert_eq!(labels(2.0, 5.0, true), "2 3 4 5");
    }

    #[test]
    fn any_range_gets_distinct_ticks_in_order() {
        let mut random = fastrand::Rng::with_seed(6);
        for _ in 0..3000 {
            let log = random.bool();
            let low = 10f64.powi(random.i32(if log { -290 } else { -320 }..308))
                * (random.f64() + if log { 0.1 } else { -0.5 });
            let high = (low + low.abs() * 10f64.powi(random.i32(-18..30))).min(f64::MAX);
            let ticks = Axis::fitting(Quantity { log, ..Quantity::default() }, [low, high]).at_most(6.0);
            let marks: Vec<_> = ticks.labelled().collect();
            assert!((2..=8).contains(&marks.len()), "{low:e} {high:e} {log}: {marks:?}");
            assert!(marks.windows(2).all(|pair| pair[0].0 < pair[1].0 && pair[0].1 != pair[1].1), "{marks:?}");
        }
    }
}
