//! `box-mccormick`: second-order relaxations of every operation, on boxes of the tape's slots.
//!
//! A node is tightened, bounded by a linear program or by a quadratic, tightened again by what that
//! bound proves, and split where the bound errs most.

mod bounder;
mod branching;
mod curve;
mod plan;
mod relaxation;
mod taylor;
#[cfg(test)]
mod tests;
mod tightening;

pub(super) use self::bounder::BoxBounder;
pub(super) use self::plan::Plan;
