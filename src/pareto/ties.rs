//! Tie-breaking: from a point that is optimal for one goal to an efficient one that is as good.

use super::context::Context;
use crate::Result;
use crate::search::{Candidate, Cap, Goal};

/// The share of the ranges to which efficiency is settled.
const ACCURACY: f64 = 1e-3;
/// A smaller gain is the drift that the caps' slack allows, and not a tie.
const LEAST_GAIN: f64 = 1e-4;
const SLACK: f64 = 1e-10;

/// A range is guessed as the objective's value, but as no less than this share of its variation.
const LEAST_SPAN: f64 = 1e-3;

/// A point that is no worse than `point` in any objective, but for a trace, and clearly better in
/// one. `spans` are the objectives' ranges, and the search stops after `nodes`.
pub(super) fn improve(context: &Context, point: &Candidate, spans: &[f64], nodes: u64) -> Result<Option<Candidate>> {
    let weights: Vec<f64> = spans.iter().map(|span| span.recip()).collect();
    let mut goal = Goal::weighted_sum(weights, 0.0, 1.0);
    goal.pieces[0].offset = -goal.value(&point.objectives);
    let cap = |(objective, (&limit, span)): (usize, (&f64, &f64))| Cap { objective, limit, slack: slack(limit, *span) };
    goal.caps = point.objectives.iter().zip(spans).enumerate().map(cap).collect();
    let solution =
        context.solve_briefly(&goal, std::slice::from_ref(point), context.auxiliary_settings(ACCURACY, nodes))?;
    Ok(solution.best.filter(|_| solution.value < -LEAST_GAIN))
}

/// How far a point may pass a cap at `limit` on an objective with that range.
pub(super) fn slack(limit: f64, span: f64) -> f64 {
    (SLACK * span).max(4.0 * f64::EPSILON * limit.abs())
}

/// A guess at the objectives' ranges on the front, for want of a payoff table.
pub(super) fn guess_spans(context: &Context, point: &Candidate) -> Vec<f64> {
    let guess = |(variation, value): (f64, &f64)| value.abs().clamp(LEAST_SPAN * variation, variation);
    context.variation(point).into_iter().zip(&point.objectives).map(guess).collect()
}
