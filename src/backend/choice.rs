//! Which backend suits a problem, and setting one up.

use super::Backend;
use crate::model::LARGEST_BOUND;
use crate::search::{Control, Instance, Method};
use crate::{Error, ErrorKind, Result};

/// The backend that `auto` picks, and why. docs/simplicial.md has the measurements.
pub(super) fn automatic(instance: &Instance) -> (Backend, String) {
    let reason = if instance.has_integers() {
        "some variables are integers"
    } else if instance.open_variable().is_some() {
        "some variables have no bounds"
    } else {
        "boxes are as fast as simplices, or faster"
    };
    (Backend::BoxMccormick, reason.to_owned())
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

fn takes_open_variables(backend: Backend) -> bool {
    match backend {
        Backend::Auto | Backend::BoxMccormick => true,
        Backend::Simplicial | Backend::BoxLifted | Backend::BoxDirect | Backend::BoxReduce => false,
    }
}

/// Whether the backend can bound the instance in other coordinates, which may hold any expression and may be zero.
pub(super) fn takes_other_coordinates(backend: Backend, instance: &Instance) -> bool {
    match backend {
        Backend::Auto | Backend::BoxMccormick => true,
        Backend::Simplicial => instance.open_variable().is_none(),
        Backend::BoxLifted | Backend::BoxDirect | Backend::BoxReduce => false,
    }
}

fn lacks_bounds(backend: Backend, instance: &Instance) -> Option<String> {
    let variable = instance.open_variable().filter(|_| !takes_open_variables(backend))?;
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
