//! Fronts with no end: one objective nears its best only as another worsens without limit, as
//! with `x` and `1/x` on [0, 1]. Each objective alone solves well, so only the pair shows it.

use super::context::Context;
use crate::search::Candidate;
use crate::{Error, ErrorKind, Result};

/// A variable this close to a bound or to zero, relative to its range, may be heading there.
const NEAR: f64 = 1e-4;

/// The way to the destination is looked at from these multiples of the point's distance, each a quarter of the next.
const NEARER: f64 = 0.25;
const FAR: f64 = 4.0;
const FARTHER: f64 = 16.0;

/// A step's loss must be more than rounding, and the last must keep this share of the one before, as a logarithm's does.
const ROUNDING: f64 = 1e-9;
const UNDIMINISHED: f64 = 0.95;

/// Fails if `best`, the best point for `objective`, is only a step on the way to a pole of another.
pub(super) fn check(context: &Context, objective: usize, best: &Candidate) -> Result<()> {
    let Some(worsening) = [false, true].into_iter().find_map(|round| worsens(context, objective, best, round)) else {
        return Ok(());
    };
    let name = |index: usize| &context.problem.objectives[index].name;
    let message = format!(
        "the front is unbounded: {} worsens without limit as {} nears its best value; \
         add a constraint on {0}, or bounds that keep the variables away from its pole",
        name(worsening),
        name(objective)
    );
    Err(Error::new(ErrorKind::Unbounded, message))
}

/// Where the point seems to be heading: onto near bounds and zeros, or else round numbers.
fn destination(context: &Context, point: &[f64], round: bool) -> Vec<f64> {
    let snap = |(variable, &at): (&crate::model::Variable, &f64)| {
        let width = variable.high - variable.low;
        let near = NEAR * if width.is_normal() { width } else { at.abs().max(1.0) };
        let marks = [variable.low, variable.high, 0.0].into_iter().filter(|mark| (mark - at).abs() <= near);
        let digits = 10f64.powf(-near.log10().ceil());
        let mark = marks.min_by(|a, b| (a - at).abs().total_cmp(&(b - at).abs()));
        let target = mark.unwrap_or(if round { (at * digits).round() / digits } else { at });
        if variable.integer { at } else { target.clamp(variable.low, variable.high) }
    };
    context.problem.variables.iter().zip(point).map(snap).collect()
}

/// An objective that is undefined at the destination and grows undiminished on the way there,
/// while that way stays feasible and `objective` gains.
fn worsens(context: &Context, objective: usize, best: &Candidate, round: bool) -> Option<usize> {
    let end = destination(context, &best.variables, round);
    let along =
        |share: f64| end.iter().zip(&best.variables).map(|(end, at)| end + share * (at - end)).collect::<Vec<_>>();
    let objectives_at = |share: f64| {
        let mut values = Vec::new();
        context.problem.graph.evaluate(&along(share), &mut values);
        context
            .problem
            .objectives
            .iter()
            .map(|one| one.sense.sign() * values[one.expression.index()])
            .collect::<Vec<_>>()
    };
    let at_end = objectives_at(0.0);
    if !at_end.iter().any(|value| value.is_nan()) {
        return None;
    }
    let (far, farther) = (objectives_at(FAR), objectives_at(FARTHER));
    let grows = |j: &usize| {
        let (last, before) = (best.objectives[*j] - far[*j], far[*j] - farther[*j]);
        at_end[*j].is_nan() && before > ROUNDING * far[*j].abs() && last >= UNDIMINISHED * before
    };
    let worsening = (0..at_end.len()).filter(|j| *j != objective).find(grows)?;
    // Where the objective overflows there is no candidate, and no room for a constraint either.
    let overflows = objectives_at(NEARER)[worsening].is_nan();
    let open_road = overflows || context.solver.local_search().candidate(&along(NEARER)).is_some();
    (open_road && at_end[objective] < objectives_at(NEARER)[objective]).then_some(worsening)
}
