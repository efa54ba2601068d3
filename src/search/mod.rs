//! The branch-and-bound loop, with its goals, incumbents, local search, limits and statuses.

mod control;
mod gauge;
mod goal;
mod goals;
mod instance;
mod local;
mod natural_size;
mod nodes;
mod plane;
mod pole;
mod polish;
mod region;
mod runaway;
mod singular;
mod solution;
mod stagnation;
mod step;
mod task;
mod tree;
mod warm_start;

pub(crate) use control::{Control, Settings};
pub(crate) use gauge::Gauge;
pub(crate) use goal::{Cap, Combination, Goal};
pub(crate) use goals::Layout;
pub(crate) use instance::Instance;
pub(crate) use local::LocalSearch;
pub(crate) use nodes::OpenNodes;
pub(crate) use plane::FittedPlane;
pub(crate) use pole::obstacle;
pub(crate) use region::{Bound, Bounder, Method, Query, Region, Split};
pub use solution::Status;
pub(crate) use solution::{Candidate, Solution};
pub(crate) use stagnation::Stagnation;
pub(crate) use task::{Priority, Round, Task, Verdict, Worker};
pub(crate) use tree::{Pool, Search, in_order};
pub(crate) use warm_start::{Cut, PooledCut, WarmStart};
