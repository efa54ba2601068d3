//! The best fit to a preference among all feasible points, and not only those of a run.

use super::context::in_context;
use super::{Options, Point, ties};
use crate::Result;
use crate::model::Problem;
use crate::search::{Control, Goal, Status};

/// A tie is broken with this many nodes, and this many more for each that the proof took.
const TIE_NODES: u64 = 2000;
const TIE_PATIENCE: u64 = 4;

pub(crate) struct Found {
    pub status: Status,
    pub point: Option<Point>,
    /// No feasible point has a lower value of the goal. It may be minus infinity.
    pub bound: f64,
    pub nodes: u64,
}

/// Minimizes the goal from a feasible `start`. With the objectives' `ranges`, a point that ties is made efficient.
pub(crate) fn minimize(
    problem: &Problem,
    options: &Options,
    control: &Control,
    goal: &Goal,
    start: Option<&Point>,
    ranges: Option<&[f64]>,
) -> Result<Found> {
    options.validate(problem.objectives.len())?;
    in_context(problem, options, control, &|_| {}, false, |context| {
        let starts = Vec::from_iter(start.map(|point| context.candidate(point)));
        let solution = context.solve(goal, &starts, context.settings())?;
        let mut best = solution.best;
        if let (Some(point), Some(ranges @ [_, _, ..]), Status::Optimal) = (&best, ranges, solution.status) {
            let keeps_proof = |value: f64| value - solution.bound <= options.tolerance * goal.unit.max(value.abs());
            let efficient = ties::improve(context, point, ranges, TIE_NODES + TIE_PATIENCE * solution.nodes)?;
            best = efficient.filter(|efficient| keeps_proof(goal.value(&efficient.objectives))).or(best);
        }
        let point = best.map(|best| context.point(&best));
        Ok(Found { status: solution.status, point, bound: solution.bound, nodes: solution.nodes })
    })
}
