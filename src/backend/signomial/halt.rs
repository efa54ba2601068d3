//! The ways in which set-up can end early.

/// Why set-up ended without a method.
#[derive(Debug)]
pub(crate) enum Halt {
    /// The problem is outside the class, for this reason.
    Refused(String),
    Infeasible,
    Stopped,
}
