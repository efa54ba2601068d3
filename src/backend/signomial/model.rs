//! A whole problem in the papers' class, and the limits on its size.

use super::recognize::recognize;
use super::{Form, Halt};
use crate::model::{NodeId, ROUNDING_OF_DATA, Relation};
use crate::numeric::{Function, Interval};
use crate::search::Instance;

/// Each box costs a dense linear program and a pass over every monomial. Within these limits one
/// box takes well under a second, so that a search can stop on time.
const MOST_COORDINATES: usize = 400;
const MOST_FORMS: usize = 1000;
const MOST_TERMS: usize = 1000;
const LARGEST_SIZE: usize = 200_000;

#[derive(Clone, Debug)]
pub(crate) struct Model {
    /// The logarithms of the variables' bounds, rounded outward.
    pub logs: Vec<Interval>,
    /// In minimized form.
    pub objectives: Vec<Form>,
    /// Each is at most zero, so an equality gives two.
    pub constraints: Vec<Form>,
    /// For each of `constraints`, the one of the problem that it came from.
    pub(super) origins: Vec<usize>,
}

fn limit(count: usize, most: usize, what: &str) -> Result<(), Halt> {
    if count > most { Err(Halt::Refused(format!("the problem is past the limit of {most} {what}"))) } else { Ok(()) }
}

/// Refuses a reformulation that holds this many numbers, if they are too many.
pub(crate) fn check_size(size: usize) -> Result<(), Halt> {
    limit(size, LARGEST_SIZE, "coefficients and exponents once multiplied out")
}

/// Adds a coordinate to the root box of a reformulation, and returns its place.
pub(crate) fn add_coordinate(root: &mut Vec<Interval>, range: Interval) -> Result<usize, Halt> {
    root.push(range);
    limit(root.len(), MOST_COORDINATES, "variables, with those that the method adds")?;
    Ok(root.len() - 1)
}

impl Model {
    pub(super) fn new(instance: &Instance) -> Result<Self, Halt> {
        let problem = instance.problem;
        let mut logs = Vec::new();
        for (variable, &range) in problem.variables.iter().zip(&instance.bounds) {
            if range.low <= 0.0 {
                let fault = if range.low == 0.0 { "zero" } else { "negative" };
                return Err(Halt::Refused(format!(
                    "the variable {} can be {fault}, and the method takes the logarithm of every variable",
                    variable.name
                )));
            }
            add_coordinate(&mut logs, Function::Log.image(range))?;
        }
        limit(problem.objectives.len() + problem.constraints.len(), MOST_FORMS, "objectives and constraints")?;
        let forms = recognize(problem, &logs)?;
        let (mut size, mut terms) = (0, 0);
        let mut copy = |id: NodeId, factor: Interval| {
            let form = &forms[id.index()];
            (size, terms) = (size + form.size(), terms + form.terms.len());
            check_size(size)?;
            limit(terms, MOST_TERMS, "ratios")?;
            Ok(form.scaled(factor))
        };
        let mut model = Self { logs, objectives: Vec::new(), constraints: Vec::new(), origins: Vec::new() };
        for objective in &problem.objectives {
            model.objectives.push(copy(objective.expression, Interval::point(objective.sense.sign()))?);
        }
        for (origin, constraint) in problem.constraints.iter().enumerate() {
            let signs: &[f64] = match constraint.relation {
                Relation::AtMost => &[1.0],
                Relation::AtLeast => &[-1.0],
                Relation::Equal => &[1.0, -1.0],
            };
            for &sign in signs {
                let factor = Interval::point(sign).widened(ROUNDING_OF_DATA);
                let sides = [copy(constraint.left, factor)?, copy(constraint.right, -factor)?];
                model.constraints.push(sides.into_iter().sum());
                model.origins.push(origin);
            }
        }
        Ok(model)
    }

    /// The objectives, then the constraints.
    pub fn forms(&self) -> impl Iterator<Item = &Form> {
        self.objectives.iter().chain(&self.constraints)
    }
}
