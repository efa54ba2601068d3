//! Arithmetic that proves: intervals, functions of one variable, linear programs and safe bounds.

mod certificate;
mod function;
mod interior_point;
mod interval;
mod linear_solver;
mod plane;
mod program;
mod quadratic_program;
mod rounding;
mod scatter;
mod simplex;
#[cfg(test)]
mod tests;

pub(crate) use certificate::Certificate;
pub(crate) use function::{Function, LARGEST_REMAINDER_ORDER, Line, Side};
pub(crate) use interior_point::{Verdict, interior_point};
pub(crate) use interval::Interval;
pub(crate) use linear_solver::*;
pub(crate) use plane::Plane;
pub(crate) use program::Program;
pub(crate) use quadratic_program::QuadraticProgram;
pub(crate) use rounding::{
    EPSILON, GREATEST_FACTOR, GREATEST_PRODUCT, LEAST_FACTOR, LEAST_PRODUCT, NARROWEST, TINY, down, larger, smaller, up,
};
pub(crate) use scatter::scatter;

/// The inner product, over as many entries as the shorter has.
#[inline]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
