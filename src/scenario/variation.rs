//! A parameter with several values to try, written `P=15,22,30` or `P=15..30:4`.

use std::str::FromStr;

use super::{Scenario, Stored, subscripts};
use crate::{Error, Result};

/// Each value is a whole run, with a folder and an entry in the legend.
const MOST_VALUES: usize = 1000;

/// A range without a count has this many values.
const USUAL_COUNT: usize = 5;

/// A parameter, or one entry of it, with the values to solve for. It can be parsed from `P=15,22,30`, or from
/// `P=15..30:4` for four evenly spaced values.
#[derive(Clone, Debug, PartialEq)]
pub struct Variation {
    /// A name such as `P` or `demand[Delhi]`.
    pub parameter: String,
    /// Each is a number, an expression or a `[list]`.
    pub values: Vec<String>,
}

fn refusal(cause: impl AsRef<str>) -> Error {
    Error::input(format!("in `vary`, {}", cause.as_ref())).naming(&["vary"])
}

/// The values of one item, if it is a range.
fn range(item: &str) -> Result<Option<Vec<String>>> {
    let Some((at, _)) = subscripts::outside(item).find(|&(at, _)| item[at..].starts_with("..")) else {
        return Ok(None);
    };
    let (to, count) = item[at + 2..].split_once(':').map_or((&item[at + 2..], None), |(to, count)| (to, Some(count)));
    let number = |text: &str| text.trim().replace('−', "-").parse::<f64>().ok().filter(|number| number.is_finite());
    let count = count.map_or(Some(USUAL_COUNT), |count| count.trim().parse().ok());
    let (Some(from), Some(to), Some(count @ 2..=MOST_VALUES)) = (number(&item[..at]), number(to), count) else {
        return Err(refusal(format!(
            "`{item:.80}` is no range; write it like 15..30:4, for 2 to {MOST_VALUES} values"
        )));
    };
    let value = |place: usize| {
        let last = (count - 1) as f64;
        let exact = (from * (last - place as f64) + to * place as f64) / last;
        // Fourteen digits of the larger end give 0.3 and 0, where the sum has left a trace of rounding.
        let decimals = (13.0 - from.abs().max(to.abs()).log10().floor()).clamp(0.0, 330.0) as usize;
        let value = format!("{exact:.decimals$}").parse().unwrap_or(exact) + 0.0;
        format!("{value:?}").trim_end_matches(".0").to_owned()
    };
    Ok(Some((0..count).map(value).collect()))
}

impl FromStr for Variation {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let malformed = || refusal(format!("`{text:.80}` is not like P=15,22,30 or P=15..30:4"));
        let (at, _) = subscripts::outside(text).find(|found| found.1 == '=').ok_or_else(malformed)?;
        let (parameter, items) = (text[..at].trim(), subscripts::items(&text[at + 1..]));
        if parameter.is_empty() || items.contains(&"") {
            return Err(malformed());
        }
        let mut values = Vec::new();
        for item in items {
            values.extend(range(item)?.unwrap_or_else(|| vec![item.to_owned()]));
        }
        Ok(Self { parameter: subscripts::respelled(parameter), values })
    }
}

impl Variation {
    /// The scenario for each value.
    pub(crate) fn scenarios(&self, scenario: &Scenario) -> Result<Vec<Scenario>> {
        if !(1..=MOST_VALUES).contains(&self.values.len()) {
            return Err(refusal(format!("there must be from 1 to {MOST_VALUES} values")));
        }
        if let Some(place) = (1..self.values.len()).find(|&place| self.values[..place].contains(&self.values[place])) {
            return Err(refusal(format!("the value {:.80} is given twice", self.values[place])));
        }
        let with = |value: &String| {
            let mut stored: Stored = scenario.stored.clone();
            stored.overrides.retain(|change| subscripts::respelled(&change.0) != self.parameter);
            stored.overrides.push((self.parameter.clone(), value.clone()));
            Scenario::from_stored(&stored).map_err(|error| error.renaming("set", "vary").with(&self.parameter, value))
        };
        self.values.iter().map(with).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn values(text: &str) -> Result<String> {
        Ok(text.parse::<Variation>()?.values.join(" "))
    }

    #[test]
    fn lists_and_ranges_give_their_values() {
        assert_eq!(values("P=15..30:4").unwrap(), "15 20 25 30");
        assert_eq!(values("P = 0.3..-0.1:5, 1/3, [1,2]").unwrap(), "0.3 0.2 0.1 0 -0.1 1/3 [1,2]");
        assert_eq!(values("P=1e-9..3e-9:3").unwrap(), "1e-9 2e-9 3e-9");
        assert_eq!("d[a, b]=1".parse::<Variation>().unwrap().parameter, "d[a,b]");
    }

    #[test]
    fn what_is_no_list_or_range_is_refused() {
        for text in ["P", "P=", "=1", "P=1,,2", "P=1..2:1", "P=1..x:3", "P=1..2:99999", "P=1..2:2.5"] {
            assert!(values(text).is_err(), "{text}");
        }
    }
}
