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
    if let Some(reason) = unsupported(backend, instance) {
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

/// Whether the backend takes every problem, even one with choices or with variables that have no bounds.
fn is_universal(backend: Backend) -> bool {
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

/// What the problem has that only a universal backend takes, unless this is one.
fn unsupported(backend: Backend, instance: &Instance) -> Option<String> {
    if is_universal(backend) {
        return None;
    } else if !instance.problem.auxiliary.is_empty() {
        return Some("choices and conditionals on variables need binary variables".to_owned());
    }
    let variable = instance.open_variable()?;
    let side = if instance.bounds[variable].high > LARGEST_BOUND { "above" } else { "below" };
    Some(format!("no constraint bounds the variable {} from {side}", instance.problem.variables[variable].name))
}

/// Why the backend does not apply, if it does not. At most it bounds denominators, with little work.
pub(super) fn refusal(backend: Backend, instance: &Instance) -> Option<String> {
    match backend {
        Backend::Auto | Backend::BoxMccormick => None,
        Backend::Simplicial => unsupported(backend, instance).or_else(|| super::simplicial::refusal(instance)),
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
