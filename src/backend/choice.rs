//! Which backend suits a problem, and setting one up.

use super::Backend;
use crate::model::{LARGEST_BOUND, LinearRow, Space, Tape};
use crate::numeric::Interval;
use crate::search::{Control, Instance, Method};
use crate::{Error, ErrorKind, Result};

/// Simplices keep up with boxes in this many variables, and in the second number if the feasible set
/// is itself a simplex. docs/performance.md has the measurements.
const FEW_VARIABLES: usize = 2;
const FEW_VARIABLES_ON_A_SIMPLEX: usize = 4;

/// The backend that `auto` picks, and why.
pub(super) fn automatic(instance: &Instance) -> (Backend, String) {
    let boxes = |reason: &str| (Backend::BoxMccormick, reason.to_owned());
    let variables = instance.bounds.len();
    if instance.problem.variables.iter().any(|variable| variable.integer) {
        return boxes("some variables are integers");
    } else if instance.open_variable().is_some() {
        return boxes("some variables have no bounds");
    } else if variables > FEW_VARIABLES_ON_A_SIMPLEX {
        return boxes(&format!("boxes are faster than simplices in {variables} variables"));
    }
    let tape = Tape::new(instance.problem, &instance.bounds, Space::Plain);
    if tape.has_wide_monomial() {
        boxes("monomials of wide range are bounded best on boxes in logarithmic space")
    } else if !tape.ranges.iter().all(|range| range.is_bounded()) {
        boxes("a pole may lie within the bounds, and boxes can be split along it")
    } else if variables > 1 && instance.problem.graph.nodes().iter().all(|node| node.denominator().is_none()) {
        boxes("boxes are faster than simplices where there are no ratios")
    } else if variables <= FEW_VARIABLES {
        (Backend::Simplicial, format!("the problem is continuous and has at most {FEW_VARIABLES} variables"))
    } else if tape.rows.iter().any(|row| cuts_a_simplex(row, &instance.bounds)) {
        (Backend::Simplicial, format!("the problem is continuous, and its {variables} variables range over a simplex"))
    } else {
        boxes(&format!("boxes are faster than simplices in {variables} variables that do not range over a simplex"))
    }
}

/// Whether the row, with the lower bounds, leaves a simplex that no upper bound cuts.
fn cuts_a_simplex(row: &LinearRow, bounds: &[Interval]) -> bool {
    let least = row.sum.image(bounds).low;
    let fits = |&(factor, variable): &(f64, usize)| {
        factor > 0.0 && row.limits.high - least <= 1.001 * factor * bounds[variable].width()
    };
    row.sum.terms.len() == bounds.len() && row.sum.terms.iter().all(fits)
}

/// Fails with `ErrorKind::NotApplicable` if the problem is outside the backend's class.
pub(super) fn set_up(backend: Backend, instance: &Instance, control: &Control) -> Result<Box<dyn Method>> {
    if let Some(reason) = lacks_bounds(backend, instance) {
        return Err(Error::new(ErrorKind::NotApplicable, reason));
    }
    match backend {
        Backend::Auto | Backend::BoxMccormick => Ok(Box::new(super::mccormick::Plan::new(instance))),
        Backend::Simplicial => super::simplicial::set_up(instance, control),

        Backend::BoxLifted => super::signomial::set_up::<super::lifted::Lifted>(instance, control),
        Backend::BoxDirect => super::signomial::set_up::<super::direct::Direct>(instance, control),
        Backend::BoxReduce => super::signomial::set_up::<super::reduce::Reduce>(instance, control),
    }
}

/// Only `box-mccormick` can start from a box that is open.
fn lacks_bounds(backend: Backend, instance: &Instance) -> Option<String> {
    let variable = instance.open_variable().filter(|_| !matches!(backend, Backend::Auto | Backend::BoxMccormick))?;
    let side = if instance.bounds[variable].high > LARGEST_BOUND { "above" } else { "below" };
    Some(format!("no constraint bounds the variable {} from {side}", instance.problem.variables[variable].name))
}

/// Why the backend does not apply, if it does not. At most it bounds denominators, with little work.
pub(super) fn refusal(backend: Backend, instance: &Instance) -> Option<String> {
    match backend {
        Backend::Auto | Backend::BoxMccormick => None,
        Backend::Simplicial => lacks_bounds(backend, instance).or_else(|| super::simplicial::refusal(instance)),

        Backend::BoxLifted | Backend::BoxDirect | Backend::BoxReduce => {
            set_up(backend, instance, &Control::default()).err().map(|error| error.to_string())
        }
    }
}

/// Adds the backends that do apply to a refusal.
pub(super) fn with_alternatives(error: Error, refused: Backend, instance: &Instance) -> Error {
    if error.kind() != ErrorKind::NotApplicable {
        return error;
    }
    let others =
        Backend::ALL[1..].iter().filter(|&&backend| backend != refused && refusal(backend, instance).is_none());
    let names: Vec<_> = others.map(|backend| backend.name()).collect();
    let message =
        format!("the backend {} does not apply: {error}. Backends that do: {}", refused.name(), names.join(", "));
    Error::new(ErrorKind::NotApplicable, message)
}
