//! One point of a front, with what limits it and what its neighbours would cost.

use super::requirement;
use crate::pareto::pick::{self, ScaledFront};
use crate::{Error, Point, Result, Rule, Run, Scenario, Sense, scenario};

/// What to look for on a front. The default asks for its knee.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Preference {
    /// How much each objective matters.
    pub weights: Option<Vec<f64>>,
    /// Limits on objectives, variables or definitions, such as `cost <= 40`, `1 <= x <= 2` or `steel == C45`.
    pub requirements: Vec<String>,
}

/// The nearest point of the front that is better in one objective.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Neighbour {
    /// The place of that objective.
    pub improves: usize,
    /// The point.
    pub point: Point,
}

/// The point that [`pick`] chose.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Choice {
    /// The point.
    pub point: Point,
    /// Why it was chosen.
    pub rule: Rule,
    /// How many points of the front meet the requirements.
    pub candidates: usize,
    /// The names of the constraints that it lies on.
    pub active_constraints: Vec<String>,
    /// The variables that are at a bound, each with its side: `lower` or `upper`.
    pub active_bounds: Vec<(String, &'static str)>,
    /// One for each objective that can be improved.
    pub neighbours: Vec<Neighbour>,
}

/// Chooses one point of a run's front.
///
/// # Errors
///
/// If the run is not of this scenario or has no point, the preference is malformed, or no point meets it.
pub fn pick(scenario: &Scenario, run: &Run, preference: &Preference) -> Result<Choice> {
    super::check_fit(scenario, run)?;
    let empty = || Error::input("the run found no feasible point to pick");
    run.front.first().ok_or_else(empty)?;
    let refuse = |cause| Error::input(format!("in `prefer`, {cause}")).naming(&["prefer"]);
    let weights = preference.weights.clone().map(|weights| scenario::checked_weights(weights, run.objectives.len()));
    let weights = weights.transpose().map_err(refuse)?;
    let allowed =
        requirement::allowed(&preference.requirements, scenario, run).map_err(|error| error.naming(&["require"]))?;

    let senses: Vec<Sense> = run.objectives.iter().map(|objective| objective.sense).collect();
    let front = ScaledFront::new(&run.front, &senses);
    let (place, rule) = front.choose(&allowed, weights.as_deref()).ok_or_else(empty)?;
    let neighbour =
        |improves: usize| Some(Neighbour { improves, point: run.front[front.neighbour(place, improves)?].clone() });
    let active = pick::active(scenario.stated(), &run.front[place].variables);
    Ok(Choice {
        point: run.front[place].clone(),
        rule,
        candidates: allowed.len(),
        active_constraints: active.constraints.into_iter().map(String::from).collect(),
        active_bounds: active.bounds.into_iter().map(|(name, side)| (name.to_owned(), side)).collect(),
        neighbours: (0..senses.len()).filter_map(neighbour).collect(),
    })
}
