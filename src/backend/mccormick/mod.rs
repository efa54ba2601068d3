//! `box-mccormick`: second-order relaxations of every operation, on boxes of the tape's slots.
//!
//! A region is propagated, reduced by monotonicity, bounded by a linear program or by a quadratic,
//! narrowed by what that bound proves, and split where the bound errs most.

mod bounder;
mod branching;
mod estimate;
mod monotonicity;
mod needs;
mod plan;
mod prices;
mod reduction;
mod relaxation;
mod rows;
mod shapes;
mod taylor;

pub(super) use self::plan::Plan;
