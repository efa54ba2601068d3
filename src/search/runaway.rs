//! Recognizes a goal that keeps improving as a variable without a bound runs away.

use super::{Candidate, Goal, Instance, LocalSearch};
use crate::model::{LARGEST_BOUND, is_open, near_part};
use crate::numeric::Interval;
use crate::{Error, ErrorKind, Result};

/// The open variables that are tried, from the one that has gone furthest.
const MOST_TRIED: usize = 3;

/// The variable is fixed ever further out by these factors, to 1e30 times its size in all: beyond
/// any optimum in any units.
const STRIDES: [f64; 9] = [2.0, 2.0, 25.0, 1e2, 1e3, 1e4, 1e5, 1e6, 1e8];

/// This far out, relative to the variable's data, a gain may be too small for floating point to show.
/// The way out is then walked again from its start.
const SATURATED: f64 = 1e6;

/// Gains that end after falling to this share of the value have vanished in rounding, and not on a plateau.
const FADED: f64 = 1e-6;

/// A value this low, relative to the goal's unit, has diverged, and the next stride would overflow.
pub(super) const DIVERGED: f64 = -1e100;

/// Fails if the goal improves, at feasible points, all the way out along some open variable. Gains that
/// fade toward a limit count only if `best` is final, since a better point may lie elsewhere.
pub(super) fn refuse_if_running_away(instance: &Instance, goal: &Goal, best: &Candidate, is_final: bool) -> Result<()> {
    let bounds = &instance.bounds;
    let reach = |variable: usize| best.variables[variable].abs() / near_part(bounds[variable]).magnitude();
    let mut open: Vec<_> = (0..bounds.len()).filter(|&variable| is_open(bounds[variable])).collect();
    open.sort_by(|&a, &b| reach(b).total_cmp(&reach(a)));
    for &variable in open.iter().take(MOST_TRIED) {
        let sign = best.variables[variable].signum();
        let pulled_back = || {
            let near = near_part(bounds[variable]).clamp(best.variables[variable]);
            (reach(variable) > SATURATED).then(|| with_fixed(instance, goal, variable, near, &best.variables))?
        };
        let is_open_ahead = (bounds[variable] * sign).high > LARGEST_BOUND;
        let way_out =
            || follow(instance, goal, best, variable).or_else(|| follow(instance, goal, &pulled_back()?, variable));
        // Within a cone, a limit far out along one variable is met where the others are zero.
        let counts = |(_, diverges): &(Candidate, bool)| {
            *diverges || is_final && !instance.cones.iter().any(|cone| cone.contains(&variable))
        };
        let Some((end, _)) = is_open_ahead.then(way_out).flatten().filter(counts) else { continue };
        let problem = instance.problem;
        let (side, key) = if sign > 0.0 { ("above", "max") } else { ("below", "min") };
        // A point that has diverged already shows no further gain.
        let start = if end == *best { vec![0.0; best.objectives.len()] } else { best.objectives.clone() };
        let message = format!(
            "nothing bounds the variable {} from {side}, and the objective {} keeps improving as it runs away: \
             give it a `{key}`, or a constraint that implies one",
            problem.variables[variable].name,
            problem.objectives[goal.most_improved(&start, &end.objectives)].name,
        );
        return Err(Error::new(ErrorKind::Unbounded, message));
    }
    Ok(())
}

/// A local optimum with one variable fixed.
fn with_fixed(instance: &Instance, goal: &Goal, variable: usize, value: f64, start: &[f64]) -> Option<Candidate> {
    let mut fixed = instance.clone();
    fixed.bounds[variable] =
        Interval::point(if instance.problem.variables[variable].integer { value.round() } else { value });
    LocalSearch::new(&fixed).polish(goal, start)
}

/// The last point of a way out on which the goal falls, for good or until its gains have faded; and
/// whether it diverges, gaining at least as much in the last stride as in the shorter one before.
fn follow(instance: &Instance, goal: &Goal, start: &Candidate, variable: usize) -> Option<(Candidate, bool)> {
    let mut gains = [0.0; 2];
    let (mut before, mut last, mut has_faded) = (None::<Candidate>, start.clone(), false);
    for (step, stride) in STRIDES.into_iter().enumerate() {
        let (from, value) = (last.variables[variable], goal.value(&last.objectives));
        if value < DIVERGED * goal.unit && (step > 0 || from.abs() > near_part(instance.bounds[variable]).magnitude()) {
            return Some((last, true));
        }
        let to = (stride * from.abs().max(1.0)).copysign(from);
        // The others may have to go along, as they did in the last stride.
        let along = |index: usize| {
            before.as_ref().map_or(0.0, |before| {
                (last.variables[index] - before.variables[index]) * ((to - from) / (from - before.variables[variable]))
            })
        };
        let ahead: Vec<_> = (0..last.variables.len()).map(|index| last.variables[index] + along(index)).collect();
        let noise = 4.0 * f64::EPSILON * value.abs();
        let holds = |point: &Candidate| {
            value - goal.value(&point.objectives) > if has_faded { -noise - f64::MIN_POSITIVE } else { noise }
        };
        let step_from = |start: &[f64]| with_fixed(instance, goal, variable, to, start).filter(holds);
        let next = step_from(&ahead).or_else(|| step_from(&last.variables).filter(|_| before.is_some()))?;
        gains = [gains[1], value - goal.value(&next.objectives)];
        has_faded = step > 0 && gains[1] < FADED * goal.unit.max(value.abs());
        before = Some(std::mem::replace(&mut last, next));
    }
    Some((last, !has_faded && gains[1] >= gains[0]))
}
