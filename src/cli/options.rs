//! The groups of options that several commands share. The doc comments here are the text of `--help`.

use std::path::PathBuf;

use clap::{Args, ValueHint};

use super::values::{self, named};
use crate::{Backend, Error, Normalize, Result, TableFormat, Variation};

// The scenario, and how each of its solves is done. An option left out falls back on the scenario's.
#[derive(Args, Clone)]
pub(super) struct Source {
    /// A scenario in TOML, or an AMPL .nl file
    #[arg(value_hint = ValueHint::FilePath)]
    pub scenario: PathBuf,
    /// Override a parameter, or one entry as in "demand[Delhi]=9"; repeat for more
    #[arg(long, value_name = "NAME=VALUE", value_parser = values::assignment)]
    pub set: Vec<(String, String)>,
    /// Add a limit on an objective, variable, definition or formula, such as "1 <= cost <= 1.2"; repeat for more
    #[arg(long, value_name = "LIMIT", allow_hyphen_values = true)]
    pub require: Vec<String>,
    /// The method of bounding [default: auto]
    #[arg(long, value_parser = named(&Backend::ALL, Backend::name), help_heading = "Proof")]
    pub backend: Option<Backend>,
    /// Optimal means value - bound <= TOL * max(1, |value|) [default: 1e-6]
    #[arg(long, allow_hyphen_values = true, help_heading = "Proof")]
    pub tol: Option<f64>,
    /// A gap this small is optimal whatever the value; it replaces TOL * 1 [default: TOL, or less for a small objective]
    #[arg(long, value_name = "GAP", allow_hyphen_values = true, help_heading = "Proof")]
    pub abs_tol: Option<f64>,
    /// A constraint may be exceeded by this share of its larger side at the point, however small [default: 1e-8]
    #[arg(long, value_name = "TOL", allow_hyphen_values = true, help_heading = "Proof")]
    pub feas_tol: Option<f64>,
    /// Seconds for the whole command
    #[arg(long, value_name = "S", allow_hyphen_values = true, value_parser = values::seconds, help_heading = "Limits")]
    pub time_limit: Option<f64>,
    /// Nodes for each solve
    #[arg(long, value_name = "N", help_heading = "Limits")]
    pub node_limit: Option<u64>,
    /// Megabytes for the open regions of each search [default: 2048]
    #[arg(long, value_name = "MB", help_heading = "Limits")]
    pub memory_limit: Option<usize>,
    /// Threads to use [default: one for each core]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    pub threads: Option<usize>,
}

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Weights")]
pub(super) struct Weights {
    /// The number of evenly spaced weight vectors, or a strategy's budget of solves [default: 51]
    #[arg(long, value_name = "N", value_parser = values::count, conflicts_with_all = ["weight", "weights_file"])]
    pub weights: Option<usize>,
    /// One weight vector, such as 0.3,0.7; repeat for more
    #[arg(long, value_name = "W1,W2", allow_hyphen_values = true, conflicts_with = "weights_file")]
    pub weight: Vec<String>,
    /// A CSV file with a weight vector in each row
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub weights_file: Option<PathBuf>,
    /// Weigh each objective over its range on the front, or as it stands [default: range]
    #[arg(long, value_name = "HOW", value_parser = values::normalize())]
    pub normalize: Option<Normalize>,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Output")]
pub(super) struct Output {
    /// The folder to write into [default: named after the scenario, in output/]
    #[arg(short, long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub out: Option<PathBuf>,
    /// Leave out the plots and the HTML report
    #[arg(long)]
    pub no_plots: bool,
    /// Write the tables for a paper too
    #[arg(long, value_name = "FORMAT", value_delimiter = ',', value_parser = named(&TableFormat::ALL, TableFormat::name))]
    pub table: Vec<TableFormat>,
    /// Append these definitions of the scenario to the tables
    #[arg(long, value_name = "A,B")]
    pub columns: Vec<String>,
    /// The columns of the tables for a paper, with any headings, such as 'w_cost=$\lambda$,objectives,x'
    #[arg(long, value_name = "A,B=HEADING")]
    pub table_columns: Vec<String>,
    /// The significant digits in the tables for a paper [default: 6]
    #[arg(long, value_name = "N")]
    pub digits: Option<usize>,
    /// In the tables for a paper, fold the rows that have one point into one line
    #[arg(long)]
    pub fold: bool,
}

#[derive(Args)]
pub(super) struct Vary {
    /// Make a run for each value of a parameter, as in P=15,22,30 or, for four evenly spaced values, P=15..30:4
    #[arg(long, value_name = "NAME=VALUES")]
    vary: Vec<String>,
}

impl Vary {
    pub fn variation(&self) -> Result<Option<Variation>> {
        match &self.vary[..] {
            [] => Ok(None),
            [text] => text.parse().map(Some),
            _ => Err(Error::input("--vary takes one parameter; give the others with --set, in a study each")),
        }
    }
}
