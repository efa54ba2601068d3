//! Finite bounds for every variable, from the declared ones and the constraints.

use super::implied::{implied_bounds, tangent_rows};
use super::{Problem, Propagator, Space, Tape};
use crate::numeric::Interval;
use crate::{Error, ErrorKind, Result};

/// A bound this large is the runaway of propagation, or too large to search.
const LARGEST_BOUND: f64 = 1e100;

pub(crate) enum Bounds {
    /// A box that holds every feasible point.
    Found(Vec<Interval>),
    Infeasible,
    /// The caller asked to stop before all were found.
    Stopped,
}

impl Problem {
    pub fn declared_bounds(&self) -> Vec<Interval> {
        let ranges =
            self.variables.iter().map(|variable| (Interval::new(variable.low, variable.high), variable.integer));
        ranges.map(|(range, integer)| if integer { range.whole() } else { range }).collect()
    }
}

/// Propagates the constraints, and solves linear programs for the bounds that are still missing.
pub(crate) fn derive_bounds(problem: &Problem, must_stop: &dyn Fn() -> bool) -> Result<Bounds> {
    let mut bounds = problem.declared_bounds();
    if bounds.iter().any(|range| range.is_empty()) {
        return Ok(Bounds::Infeasible);
    }
    let open_ends = |bounds: &[Interval]| {
        bounds.iter().flat_map(|range| [range.low, range.high]).filter(|end| end.is_infinite()).count()
    };
    loop {
        let tape = Tape::new(problem, &bounds, Space::Plain);
        let Some(ranges) = Propagator::new(&tape).settle(&bounds, 30) else { return Ok(Bounds::Infeasible) };
        let before = open_ends(&bounds);
        bounds.copy_from_slice(&ranges[..tape.variables()]);
        if open_ends(&bounds) == 0 {
            break;
        }
        implied_bounds(&tape.rows, &mut bounds, must_stop);
        if open_ends(&bounds) == before {
            implied_bounds(&[tape.rows.clone(), tangent_rows(&tape, &ranges)].concat(), &mut bounds, must_stop);
        }
        if bounds.iter().any(|range| range.is_empty()) {
            return Ok(Bounds::Infeasible);
        } else if must_stop() {
            return Ok(Bounds::Stopped);
        } else if open_ends(&bounds) == before {
            break;
        }
    }
    match bounds.iter().position(|range| range.magnitude() > LARGEST_BOUND) {
        None => Ok(Bounds::Found(bounds)),
        Some(index) => {
            let name = &problem.variables[index].name;
            let (side, key) = if bounds[index].high > LARGEST_BOUND { ("above", "max") } else { ("below", "min") };
            let message = format!(
                "nothing bounds the variable {name} from {side}: give it a `{key}` of at most {LARGEST_BOUND:e} in size, \
                 or a constraint that implies one"
            );
            Err(Error::new(ErrorKind::Unbounded, message))
        }
    }
}
