//! The branch-and-bound loop, with its goals, incumbents, local search, limits and statuses.

mod control;
mod family;
mod goal;
mod instance;
mod local;
mod pole;
mod polish;
mod region;
mod singular;
mod solution;
mod step;
mod tree;
mod worker;

pub(crate) use control::{Control, Settings};
pub(crate) use goal::{Cap, Combination, Goal};
pub(crate) use instance::Instance;
pub(crate) use local::LocalSearch;
pub(crate) use region::{Bound, Bounder, Method, Query, Region, Split};
pub use solution::Status;
pub(crate) use solution::{Candidate, Solution};
pub(crate) use tree::Search;
