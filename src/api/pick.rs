//! One point for a preference, with what limits it and what its neighbours would cost.

use std::time::Duration;

use super::{Job, requirement};
use crate::pareto::exact::{self, Found};
use crate::pareto::pick::ScaledFront;
use crate::pareto::prices::Subject;
use crate::report::caveats;
use crate::search::Goal;
use crate::{
    Backend, Conflict, Error, ErrorKind, Options, Point, Prices, Result, Rule, Run, Scenario, Status, scenario,
};

/// The search that bounds what a plain pick may miss ends after this many nodes, or this long on a large problem.
const BRIEF_NODES: u64 = 2000;
const BRIEF_TIME: Duration = Duration::from_secs(1);

/// What to look for on a front. The default asks for its knee.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Preference {
    /// How much each objective matters.
    pub weights: Option<Vec<f64>>,
    /// Limits on objectives, variables or definitions, such as `cost <= 40`, `1 <= x <= 2` or `steel == C45`.
    pub requirements: Vec<String>,
    /// Whether to solve for the best of all feasible points, with a proof. The run then only gives the scales.
    pub exact: bool,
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
    /// The objective, if the preference weighs only one. The value is then that objective in minimized form.
    pub objective: Option<usize>,
    /// What the rule minimizes, at the point: a sum or the largest of distances from the ideal, in shares of the ranges.
    pub value: f64,
    /// No feasible point within the requirements has a lower value.
    pub bound: Option<f64>,
    /// For an exact pick, how its search ended.
    pub status: Option<Status>,
    /// The constraints' slacks and local prices. An exact pick has the requirements among them.
    pub prices: Prices,
    /// The names of the constraints that it lies on.
    pub active_constraints: Vec<String>,
    /// The variables that are at a bound, each with its side: `lower` or `upper`.
    pub active_bounds: Vec<(String, &'static str)>,
    /// One for each objective that can be improved.
    pub neighbours: Vec<Neighbour>,
}

impl Choice {
    /// How much lower the value of the best feasible point may be.
    pub fn gap(&self) -> Option<f64> {
        Some(self.value - self.bound?)
    }
}

/// Chooses one point for a preference. This is short for [`Job::pick`] with [`Job::after`].
///
/// # Errors
///
/// As for [`Job::pick`].
pub fn pick(scenario: &Scenario, run: &Run, preference: &Preference) -> Result<Choice> {
    Job::after(scenario.clone(), run).pick(run, preference)
}

/// A preference as something to minimize.
struct Aim<'a> {
    run: &'a Run,
    front: ScaledFront,
    /// The only objective that has a weight.
    alone: Option<usize>,
    goal: Goal,
}

impl Aim<'_> {
    fn value(&self, point: &Point) -> f64 {
        self.goal.value(&crate::pareto::minimized(point, &self.run.objectives))
    }

    fn subject(&self) -> Subject {
        let words = "the distance from the preference".into();
        self.alone
            .map_or(Subject { goal: self.goal.clone(), sign: 1.0, words }, |alone| Subject::objective(self.run, alone))
    }
}

impl Job {
    /// A job that goes on from a run: it has the run's tolerances, and none of its limits.
    pub fn after(scenario: impl Into<std::sync::Arc<Scenario>>, run: &Run) -> Self {
        let Options { tolerance, absolute_tolerance, feasibility_tolerance, memory_limit, .. } = run.options;
        let options =
            Options { tolerance, absolute_tolerance, feasibility_tolerance, memory_limit, ..Options::default() };
        Self::with_options(scenario, options)
    }

    /// Chooses one point of a run's front, and bounds by a brief search how much better any other may be. An
    /// [`exact`](Preference::exact) pick takes the best of all feasible points instead.
    ///
    /// # Errors
    ///
    /// If the run is not of this scenario or has no point, or the preference is malformed. If no point meets the
    /// requirements, an exact pick fails with [`ErrorKind::Infeasible`] or [`ErrorKind::Stopped`].
    pub fn pick(&self, run: &Run, preference: &Preference) -> Result<Choice> {
        super::check_fit(&self.scenario, run)?;
        self.options.validate(run.objectives.len())?;
        let empty = || Error::input("the run found no feasible point to pick");
        run.front.first().ok_or_else(empty)?;
        let refuse = |cause| Error::input(format!("in `prefer`, {cause}")).naming(&["prefer"]);
        let weights =
            preference.weights.clone().map(|weights| scenario::checked_weights(weights, run.objectives.len()));
        let weights = weights.transpose().map_err(refuse)?;
        let allowed = match requirement::allowed(&preference.requirements, &self.scenario, run)? {
            Err(_) if preference.exact => Vec::new(),
            allowed => allowed?,
        };

        let front = ScaledFront::new(run);
        let rule = front.rule(weights.as_deref());
        let chosen = front.choose(&allowed, weights.as_deref()).map(|place| &run.front[place]);
        let (alone, mut goal) = front.goal(weights.as_deref());
        goal.unit = self.options.absolute_tolerance.map_or(goal.unit, |absolute| absolute / self.options.tolerance);
        let aim = Aim { run, front, alone, goal };
        let narrowed = Scenario::clone(&self.scenario).requiring(&preference.requirements)?;
        let (point, bound, status, prices) = if preference.exact {
            let (point, found) = self.solve_exactly(&narrowed, &aim, chosen)?;
            let prices = Prices::new(narrowed.stated(), &point, &aim.subject());
            (point, found.bound, Some(found.status), prices)
        } else {
            let (point, problem) = (chosen.ok_or_else(empty)?, self.scenario.stated());
            // The point was solved for something else, but may be stationary for this objective too.
            let own = alone.map(|_| Prices::new(problem, point, &aim.subject())).filter(|own| own.is_stationary);
            let bound = self.bound_briefly(&narrowed, &aim, point);
            (point.clone(), bound, None, own.unwrap_or_else(|| Prices::on_front(problem, run, point)))
        };

        let neighbour =
            |improves| Some(Neighbour { improves, point: run.front[aim.front.neighbour(&point, improves)?].clone() });
        let binding = prices.constraints.iter().filter(|constraint| constraint.binds);
        let value = aim.value(&point);
        Ok(Choice {
            rule,
            candidates: allowed.len(),
            objective: alone,
            value,
            bound: bound.is_finite().then(|| bound.min(value)),
            status,
            active_constraints: binding.map(|constraint| constraint.name.clone()).collect(),
            active_bounds: prices.bounds.iter().filter_map(|bound| Some((bound.name.clone(), bound.side?))).collect(),
            neighbours: (0..run.objectives.len()).filter_map(neighbour).collect(),
            prices,
            point,
        })
    }

    fn solve_exactly(&self, narrowed: &Scenario, aim: &Aim, start: Option<&Point>) -> Result<(Point, Found)> {
        self.run(|_, control, observer| {
            observer(crate::pareto::Event::Phase { name: "exact pick", rows: 0 });
            let ranges = Some(aim.front.ranges());
            let mut found = exact::minimize(narrowed.problem(), &self.options, control, &aim.goal, start, ranges)?;
            match (found.point.take(), found.status) {
                (Some(point), _) => Ok((point, found)),
                (None, Status::Infeasible) => {
                    let conflict = Conflict::find(narrowed.stated(), &self.options, (found.nodes, 0.0), control);
                    let message = format!("no feasible point meets the requirements. {}", caveats::conflict(&conflict));
                    Err(Error::new(ErrorKind::Infeasible, message))
                }
                (None, status) => {
                    let message = format!("the search ended ({}) before any point met the requirements", status.name());
                    Err(Error::new(ErrorKind::Stopped, message))
                }
            }
        })
    }

    /// The better of the bounds from a brief search and from the run's own proof of its front.
    fn bound_briefly(&self, narrowed: &Scenario, aim: &Aim, point: &Point) -> f64 {
        let options = Options { node_limit: Some(BRIEF_NODES), backend: Backend::Auto, ..self.options.clone() };
        let found = self.run(|_, control, _| {
            exact::minimize(narrowed.problem(), &options, &control.within(BRIEF_TIME), &aim.goal, Some(point), None)
        });
        // The goal rises with every objective, and each feasible point is no better than some corner.
        let corners = aim.run.proof.iter().flat_map(|proof| &proof.lower_boundary);
        let at = |corner: &Vec<f64>| aim.value(&Point { objectives: corner.clone(), variables: Vec::new() });
        let proven = corners.map(at).reduce(f64::min).unwrap_or(f64::NEG_INFINITY);
        found.map_or(proven, |found| found.bound.max(proven))
    }
}
