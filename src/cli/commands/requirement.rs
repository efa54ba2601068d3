//! The limits of `pick --require`, such as `cost <= 40` or `1 <= x <= 2`.

use crate::cli::terminal::listed;
use crate::report::number::rounded;
use crate::{Error, Result, Run, Scenario};

/// Longer signs come first, so that `<=` is not read as `<`.
const SIGNS: [(&str, Sign); 8] = [
    ("<=", Sign::AtMost),
    (">=", Sign::AtLeast),
    ("==", Sign::Equal),
    ("≤", Sign::AtMost),
    ("≥", Sign::AtLeast),
    ("=", Sign::Equal),
    ("<", Sign::Below),
    (">", Sign::Above),
];

#[derive(Clone, Copy)]
enum Sign {
    AtMost,
    AtLeast,
    Equal,
    Below,
    Above,
}

impl Sign {
    /// Sides that agree as closely as a constraint's must count as equal.
    fn holds(self, left: f64, right: f64, tolerance: f64) -> bool {
        let equal = (left - right).abs() <= tolerance * left.abs().max(right.abs());
        match self {
            Self::AtMost => equal || left < right,
            Self::AtLeast => equal || left > right,
            Self::Equal => equal,
            Self::Below => !equal && left < right,
            Self::Above => !equal && left > right,
        }
    }
}

/// The sides of a chain of comparisons, and the signs between them.
fn split(mut text: &str) -> (Vec<&str>, Vec<Sign>) {
    let (mut sides, mut signs) = (Vec::new(), Vec::new());
    let first_sign = |text: &str| {
        SIGNS.iter().filter_map(|(name, sign)| Some((text.find(name)?, name.len(), *sign))).min_by_key(|found| found.0)
    };
    while let Some((start, length, sign)) = first_sign(text) {
        sides.push(text[..start].trim());
        signs.push(sign);
        text = &text[start + length..];
    }
    sides.push(text.trim());
    (sides, signs)
}

fn number(side: &str) -> Option<f64> {
    side.replace('−', "-").parse().ok().filter(|value: &f64| value.is_finite())
}

/// The value of one side at each point of the front.
fn values(side: &str, scenario: &Scenario, run: &Run) -> Result<Vec<f64>> {
    let points = run.front.iter();
    if let Some(objective) = run.objectives.iter().position(|objective| objective.name == side) {
        return Ok(points.map(|point| point.objectives[objective]).collect());
    }
    if let Some(variable) = run.variables.iter().position(|name| name == side) {
        return Ok(points.map(|point| point.variables[variable]).collect());
    }
    if let Some(value) = number(side) {
        return Ok(vec![value; run.front.len()]);
    }
    let cause = match scenario.columns(&[side.to_owned()]) {
        Ok(columns) if columns.names().len() == 1 => {
            return Ok(points.map(|point| columns.evaluate(&point.variables)[0].unwrap_or(f64::NAN)).collect());
        }
        Ok(columns) => format!("stands for several values; name one of {}", listed(columns.names(), 6)),
        Err(_) => format!(
            "is not a number, a definition, an objective ({}) or a variable ({})",
            listed(run.objectives.iter().map(|objective| &objective.name), 10),
            listed(&run.variables, 10)
        ),
    };
    Err(Error::input(format!("in --require, `{side:.80}` {cause}")))
}

/// The places of the front's points that meet every requirement. There is at least one.
pub(super) fn allowed(requirements: &[String], scenario: &Scenario, run: &Run) -> Result<Vec<usize>> {
    let mut allowed: Vec<usize> = (0..run.front.len()).collect();
    for (count, text) in requirements.iter().enumerate() {
        let (sides, signs) = split(text);
        if signs.is_empty() || sides.contains(&"") {
            return Err(Error::input(format!(
                "--require `{text:.80}` is no comparison; write it like \"cost <= 40\", in quotes"
            )));
        }
        let columns: Vec<Vec<f64>> = sides.iter().map(|side| values(side, scenario, run)).collect::<Result<_>>()?;
        let meets = |&place: &usize| {
            let mut pairs = signs.iter().zip(columns.windows(2));
            pairs.all(|(sign, pair)| sign.holds(pair[0][place], pair[1][place], run.options.feasibility_tolerance))
        };
        if !allowed.iter().any(meets) {
            let extent = |(side, column): (&&str, &Vec<f64>)| {
                let [low, high] = [f64::min, f64::max]
                    .map(|extreme| allowed.iter().map(|&place| column[place]).fold(f64::NAN, extreme));
                format!("{side} runs from {} to {}", rounded(low, 8), rounded(high, 8))
            };
            let extents = listed(sides.iter().zip(&columns).filter(|(side, _)| number(side).is_none()).map(extent), 3);
            let scope = if count == 0 { "on this front" } else { "within the requirements before it" };
            return Err(Error::input(format!("no point meets `{text:.80}`: {scope}, {extents}")));
        }
        allowed.retain(meets);
    }
    Ok(allowed)
}
