//! Bounds for the variables, from the declared ones and the constraints.

use super::{Problem, Propagator, Tape, close_open_ends};
use crate::numeric::Interval;

/// A bound beyond this is as good as none: its square nearly overflows.
pub(crate) const LARGEST_BOUND: f64 = 1e100;

/// Feasibility-based bound tightening (FBBT) may converge only in the limit, so it ends after this many rounds.
const MOST_PROPAGATIONS: usize = 30;

pub(crate) enum Bounds {
    /// A box that holds every feasible point. Some of its ranges may be open.
    Found(Vec<Interval>),
    Infeasible,
    /// The caller asked to stop before all were found.
    Stopped,
}

/// Whether the range lacks a bound that a relaxation could use.
pub(crate) fn is_open(range: Interval) -> bool {
    range.magnitude() > LARGEST_BOUND
}

/// A range as it is, and of an open one a stretch as large as its data, for samples and first guesses.
pub(crate) fn near_part(range: Interval) -> Interval {
    part_within(range, 2.0)
}

/// Like `near_part`, out to this `multiple` of the data.
pub(crate) fn part_within(range: Interval, multiple: f64) -> Interval {
    if !is_open(range) {
        return range;
    }
    let end = [range.low, range.high].into_iter().find(|end| end.abs() <= LARGEST_BOUND).unwrap_or(range.clamp(0.0));
    range.intersect(Interval::point(end).widened(multiple * end.abs().max(1.0)))
}

impl Problem {
    pub fn declared_bounds(&self) -> Vec<Interval> {
        let ranges =
            self.variables.iter().map(|variable| (Interval::new(variable.low, variable.high), variable.integer));
        ranges.map(|(range, integer)| if integer { range.integers() } else { range }).collect()
    }
}

/// Propagates the constraints, and solves linear programs for the bounds that are still missing.
pub(crate) fn derive_bounds(problem: &Problem, must_stop: &dyn Fn() -> bool) -> Bounds {
    let mut bounds = problem.declared_bounds();
    let open_ends = |bounds: &[Interval]| {
        bounds.iter().flat_map(|range| [range.low, range.high]).filter(|end| end.is_infinite()).count()
    };
    while !bounds.iter().any(|range| range.is_empty()) {
        let tape = Tape::of_constraints(problem, &bounds);
        let Some(ranges) = Propagator::new(&tape).settle(&bounds, MOST_PROPAGATIONS) else { break };
        let before = open_ends(&bounds);
        bounds = close_open_ends(&tape, &ranges, &[], &|_| true, must_stop);
        if bounds.iter().any(|range| range.is_empty()) {
            break;
        } else if before > 0 && must_stop() {
            return Bounds::Stopped;
        } else if open_ends(&bounds) == before || open_ends(&ranges[..tape.variables()]) == 0 {
            return Bounds::Found(bounds);
        }
    }
    Bounds::Infeasible
}
