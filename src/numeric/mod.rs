//! Arithmetic that proves: intervals, functions of one variable, linear programs and safe bounds.

mod certificate;
mod enclosure;
mod function;
mod interior_point;
mod interval;
mod line;
mod linear_solver;
mod plane;
mod program;
mod quadratic_program;
mod rounding;
mod simplex;
#[cfg(test)]
mod tests;

pub(crate) use certificate::Certificate;
pub(crate) use function::Function;
pub(crate) use interior_point::{Verdict, interior_point};
pub(crate) use interval::Interval;
pub(crate) use line::{Line, Side};
pub(crate) use linear_solver::*;
pub(crate) use plane::Plane;
pub(crate) use program::Program;
pub(crate) use quadratic_program::QuadraticProgram;
pub(crate) use rounding::{EPSILON, TINY, down, larger, smaller, up};
