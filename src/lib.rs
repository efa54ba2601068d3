//! Proven Pareto fronts for multi-objective sums of ratios.
#![allow(dead_code, unused_imports)]

mod backend;
#[doc(hidden)]
pub mod cli;
mod error;
mod model;
mod numeric;
mod pareto;
mod report;
mod scenario;
mod search;

pub use error::{Error, ErrorKind, Result};
