//! Which backend suits a problem, and setting one up.

use super::Backend;
use crate::Result;
use crate::search::{Control, Instance, Method};

/// The backend that `auto` picks, and why.
pub(super) fn automatic(_instance: &Instance) -> (Backend, String) {
    (Backend::BoxMccormick, "it applies to every problem".to_owned())
}

/// Fails with `ErrorKind::NotApplicable` if the problem is outside the backend's class.
pub(super) fn set_up(backend: Backend, instance: &Instance, control: &Control) -> Result<Box<dyn Method>> {
    match backend {
        Backend::Auto | Backend::BoxMccormick => Ok(Box::new(super::mccormick::Plan::new(instance))),
        Backend::Simplicial => super::simplicial::set_up(instance, control),

        Backend::BoxLifted => super::signomial::set_up::<super::lifted::Lifted>(instance, control),
        Backend::BoxDirect => super::signomial::set_up::<super::direct::Direct>(instance, control),
        Backend::BoxReduce => super::signomial::set_up::<super::reduce::Reduce>(instance, control),
    }
}

/// Why the backend does not apply, if it does not. Solves nothing.
pub(super) fn refusal(backend: Backend, instance: &Instance) -> Option<String> {
    match backend {
        Backend::Auto | Backend::BoxMccormick => None,
        Backend::Simplicial => super::simplicial::refusal(instance),

        Backend::BoxLifted | Backend::BoxDirect | Backend::BoxReduce => {
            set_up(backend, instance, &Control::default()).err().map(|error| error.to_string())
        }
    }
}
