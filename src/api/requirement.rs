//! The limits of a pick, such as `cost <= 40`, `1 <= x <= 2` or `steel == C45`.

use std::collections::BTreeSet;

use crate::report::number::rounded;
use crate::scenario::subscripts;
use crate::words::listed;
use crate::{Error, Point, Result, Run, Scenario};

/// Longer signs come first, so that `<=` is not read as `<`.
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

#[derive(Clone, Copy)]
enum Sign {
    AtMost,
    AtLeast,
    Equal,
    Unequal,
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
            Self::Unequal => !equal,
            Self::Below => !equal && left < right,
            Self::Above => !equal && left > right,
        }
    }
}

/// The sides of a chain of comparisons, and the signs between them.
fn split(mut text: &str) -> (Vec<&str>, Vec<Sign>) {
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

fn number(side: &str) -> Option<f64> {
    side.replace('−', "-").parse().ok().filter(|value: &f64| value.is_finite())
}

fn variable(side: &str, run: &Run) -> Option<usize> {
    let spelled = |name: &str| run.variables.iter().position(|known| known == name);
    spelled(side).or_else(|| spelled(&subscripts::respelled(side)))
}

/// The members that a side chooses among, if it is such a variable.
fn members<'a>(side: &str, run: &'a Run) -> Option<&'a [String]> {
    Some(&run.declaration(variable(side, run)?)?.members[..]).filter(|members| !members.is_empty())
}

/// The value at each point of a side that is compared with a choice among `choices`: a place among them, or the
/// number that a member such as `2024` reads as.
fn member_values(side: &str, choices: &[String], run: &Run) -> Result<Vec<f64>> {
    let numbers: Option<Vec<f64>> = choices.iter().map(|member| number(member)).collect();
    let value = |member: &str| match (choices.iter().position(|choice| choice == member), &numbers) {
        (_, Some(_)) => number(member),
        (place, None) => place.map(|place| place as f64),
    };
    if let Some(chooser) = variable(side, run).filter(|_| members(side, run).is_some()) {
        let chosen = |point: &Point| run.member(chooser, point.variables[chooser]).and_then(value).unwrap_or(-1.0);
        return Ok(run.front.iter().map(chosen).collect());
    }
    let unknown =
        || Error::input(format!("in `require`, `{side:.80}` is none of the choices: {}", listed(choices, 10)));
    Ok(vec![value(subscripts::unquoted(side)).ok_or_else(unknown)?; run.front.len()])
}

/// The value of one side at each point of the front.
fn values(side: &str, scenario: &Scenario, run: &Run) -> Result<Vec<f64>> {
    let points = run.front.iter();
    if let Some(objective) = run.objectives.iter().position(|objective| objective.name == side) {
        return Ok(points.map(|point| point.objectives[objective]).collect());
    }
    if let Some(variable) = variable(side, run) {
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
    Err(Error::input(format!("in `require`, `{side:.80}` {cause}")))
}

/// The places of the front's points that meet every requirement. There is at least one.
pub(super) fn allowed(requirements: &[String], scenario: &Scenario, run: &Run) -> Result<Vec<usize>> {
    let mut allowed: Vec<usize> = (0..run.front.len()).collect();
    for (count, text) in requirements.iter().enumerate() {
        let (sides, signs) = split(text);
        if signs.is_empty() || sides.contains(&"") {
            return Err(Error::input(format!(
                "`require` `{text:.80}` is no comparison; write it like \"cost <= 40\", in quotes"
            )));
        }
        let choices = sides.iter().find_map(|side| members(side, run));
        let column = |side: &&str| {
            choices.map_or_else(|| values(side, scenario, run), |choices| member_values(side, choices, run))
        };
        let columns: Vec<Vec<f64>> = sides.iter().map(column).collect::<Result<_>>()?;
        let meets = |&place: &usize| {
            let mut pairs = signs.iter().zip(columns.windows(2));
            pairs.all(|(sign, pair)| sign.holds(pair[0][place], pair[1][place], run.options.feasibility_tolerance))
        };
        if !allowed.iter().any(meets) {
            let extent = |(side, column): (&&str, &Vec<f64>)| {
                if let Some(chooser) = variable(side, run).filter(|_| choices.is_some()) {
                    let chosen =
                        allowed.iter().filter_map(|&place| run.member(chooser, run.front[place].variables[chooser]));
                    return format!("{side} is {}", listed(chosen.collect::<BTreeSet<_>>(), 10));
                }
                let [low, high] = [f64::min, f64::max]
                    .map(|extreme| allowed.iter().map(|&place| column[place]).fold(f64::NAN, extreme));
                format!("{side} runs from {} to {}", rounded(low, 8), rounded(high, 8))
            };
            let varies =
                |side: &str| if choices.is_some() { variable(side, run).is_some() } else { number(side).is_none() };
            let extents = listed(sides.iter().zip(&columns).filter(|(side, _)| varies(side)).map(extent), 3);
            let scope = if count == 0 { "on this front" } else { "within the requirements before it" };
            return Err(Error::input(format!("no point meets `{text:.80}`: {scope}, {extents}")));
        }
        allowed.retain(meets);
    }
    Ok(allowed)
}
