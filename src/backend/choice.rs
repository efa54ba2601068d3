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
        Backend::Simplicial => todo!(),

        Backend::BoxLifted | Backend::BoxDirect | Backend::BoxReduce => todo!(),
    }
}

/// Why the backend does not apply, if it does not. Solves nothing.
pub(super) fn refusal(backend: Backend, instance: &Instance) -> Option<String> {
    match backend {
        Backend::Auto | Backend::BoxMccormick => None,
        Backend::Simplicial => todo!(),

        Backend::BoxLifted | Backend::BoxDirect | Backend::BoxReduce => todo!(),
    }
}
