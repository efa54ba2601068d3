//! The branch-and-bound loop, with its goals, incumbents, local search, limits and statuses.

mod control;
mod goal;
mod local;
mod region;
mod solution;

pub(crate) use control::{Control, Settings};
pub(crate) use goal::{Cap, Combination, Goal};
pub(crate) use local::LocalSearch;
pub(crate) use region::{Bound, Bounder, Method, Query, Region, Split};
pub use solution::Status;
pub(crate) use solution::{Candidate, Solution};
