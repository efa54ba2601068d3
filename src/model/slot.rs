//! The names of the tape's values.

/// A place on the tape. The first slots are the variables, and operands come before their users.
pub(crate) type Slot = usize;
