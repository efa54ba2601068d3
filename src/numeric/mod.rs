//! Arithmetic that proves: intervals, functions of one variable, linear programs and safe bounds.

mod function;
mod interval;

pub(crate) use function::Function;
pub(crate) use interval::Interval;
