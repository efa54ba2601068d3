//! Proven Pareto fronts for multi-objective sums of ratios and other nonconvex problems.
//!
//! Read a [`Scenario`] or build one from a [`Model`], adjust its [`Options`], and call [`sweep`] for one proven solve
//! for each weight vector or [`front`] for the whole front. A [`Job`] does these and all else that the `ratiofront`
//! command solves for, and its [`Monitor`] follows and cancels the work. A [`Run`] holds the results: [`pick`] chooses
//! a point, and [`save`] writes its tables, plots and report as the command does.
//!
//! ```
//! use ratiofront::{Export, Scenario, Status};
//!
//! let scenario = Scenario::parse(
//!     r#"
//!     [variables]
//!     power = [0, 4]
//!
//!     [objectives]
//!     rate = { maximize = "log2(1 + 10*power)", unit = "bit/s" }
//!     efficiency = { maximize = "log2(1 + 10*power) / (power + 0.5)", unit = "bit/J" }
//!     "#,
//! )?;
//! let mut options = scenario.options();
//! options.weights = 11;
//!
//! let run = ratiofront::sweep(&scenario, &options)?;
//! assert!(run.rows.iter().all(|row| row.status == Status::Optimal));
//! for point in &run.front {
//!     println!("{:?} at power {}", point.objectives, point.variables[0]);
//! }
//!
//! # let temporary = tempfile::tempdir()?;
//! # let folder = temporary.path();
//! ratiofront::save(&scenario, &run, folder, &Export::default())?;
//! assert_eq!(ratiofront::load(folder)?.1, run);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// The command uses more of the crate than the library shows, and the build with it reports what is unused.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod api;
mod backend;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod bindings;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod error;
#[cfg(feature = "kernels")]
#[doc(hidden)]
pub mod kernels;
mod model;
mod numeric;
mod pareto;
mod report;
mod scenario;
mod search;
mod words;

#[cfg(feature = "plots")]
pub use api::plot;
pub use api::{Check, Choice, Job, Monitor, Neighbour, Preference, Progress, Ratio};
pub use api::{front, load, load_study, merge, pick, prices, save, save_comparison, save_study, sweep};
pub use backend::Backend;
pub use error::{Error, ErrorKind, Result};
pub use model::Sense;
pub use pareto::pick::Rule;
pub use pareto::prices::{Price, Prices};
pub use pareto::{
    Comparison, Conflict, Normalize, ObjectiveSummary, Options, Point, Row, Run, Score, Strategy, WeightRange,
};
#[cfg(feature = "plots")]
pub use report::plot::{Format as PlotFormat, PlotOptions, View};
pub use report::study::{Case, Study};
pub use report::{Export, TableFormat, TableStyle};
#[cfg(fuzzing)]
pub use scenario::fuzzing;
pub use scenario::{Condition, Domain, Expr, Model, Scenario, Variation};
pub use search::Status;
