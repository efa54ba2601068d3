//! The commands and their options. The doc comments here are the text of `--help`.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueHint};

use super::options::{Output, Source, Vary, Weights};
use super::values::{self, named};
use crate::pareto::Shard;
use crate::report::plot::Format;
use crate::{Backend, Normalize, Strategy, View};

const FIRST_STEPS: &str = "\
To begin:
  ratiofront examples monsof-1       write a scenario to start from
  ratiofront sweep monsof-1.toml     solve it for 51 weights
  ratiofront pick output/monsof-1    choose a point

As a solver for Pyomo, AMPL or JuMP: ratiofront STUB -AMPL (`ratiofront -=` lists the options).

Exit codes: 0 proven, 1 system failure, 2 bad input, 3 stopped at a limit, 4 infeasible, 130 interrupted.";

/// Proven Pareto fronts for multi-objective sums of ratios and other nonconvex problems
#[derive(Parser)]
#[command(name = "ratiofront", version, args_override_self = true, after_help = FIRST_STEPS)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// Show no progress, and no summary of results that go to files
    #[arg(short, long, global = true, display_order = 100)]
    pub quiet: bool,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Prove the optimum for each weight vector; write the table, the front and plots
    Sweep(Sweep),
    /// Prove the optimum of one objective or one weighted sum
    Solve(Solve),
    /// Find the whole front, proven to a resolution
    Front(Front),
    /// Score strategies and backends against the proven front
    Compare(Compare),
    /// Validate a scenario; show its data, its bounds, its ratios and the backends that apply
    ///
    /// It takes the options of `sweep` and checks them too, but writes nothing.
    Check(Sweep),
    /// Redraw a finished run and any missing report, or overlay several runs
    Plot(Plot),
    /// Choose one point of a run's front, or solve for a preference exactly
    Pick(Pick),
    /// Join the shards of one sweep
    Merge(Merge),
    /// List the bundled scenarios, or write one out
    Examples(Examples),
    /// Print the completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
pub(super) struct Sweep {
    /// How several objectives become one [default: weighted-sum]
    #[arg(long, value_parser = named(&Strategy::ALL, Strategy::name))]
    pub strategy: Option<Strategy>,
    /// Keep the rows already proven in the output folder, and solve the rest
    #[arg(long)]
    pub resume: bool,
    /// Solve only part I of N, counted from 1; `merge` joins the parts
    #[arg(long, value_name = "I/N", value_parser = values::shard)]
    pub shard: Option<Shard>,
    #[command(flatten)]
    pub vary: Vary,
    #[command(flatten)]
    pub source: Source,
    #[command(flatten)]
    pub weights: Weights,
    #[command(flatten)]
    pub output: Output,
}

#[derive(Args)]
#[command(mut_arg("out", |out| out.help("A folder to write the result into as well")))]
pub(super) struct Solve {
    /// The objective to optimize, if the scenario has several
    #[arg(long, value_name = "NAME", conflicts_with = "weight")]
    pub objective: Option<String>,
    /// The weights of a weighted sum, such as 0.3,0.7
    #[arg(long, value_name = "W1,W2", allow_hyphen_values = true)]
    pub weight: Vec<String>,
    /// Weigh each objective over its range on the front, or as it stands [default: range]
    #[arg(long, value_name = "HOW", value_parser = values::normalize())]
    pub normalize: Option<Normalize>,
    /// How the weights are used [default: weighted-sum]
    #[arg(long, value_parser = named(&[Strategy::WeightedSum, Strategy::Tchebycheff, Strategy::Nbi], Strategy::name))]
    pub strategy: Option<Strategy>,
    /// Print the result as JSON
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub source: Source,
    #[command(flatten)]
    pub output: Output,
}

#[derive(Args)]
pub(super) struct Front {
    /// No feasible point will beat the front by more than this share of each range [default: 0.01]
    #[arg(long, value_name = "R", allow_hyphen_values = true)]
    pub resolution: Option<f64>,
    /// Changes nothing, since the resolution is always a share of each range; lets a script pass one set of options
    #[arg(long, value_name = "HOW", value_parser = values::normalize(), hide_short_help = true)]
    pub normalize: Option<Normalize>,
    /// Keep the front in the output folder if it is already proven to this resolution
    #[arg(long)]
    pub resume: bool,
    #[command(flatten)]
    pub vary: Vary,
    #[command(flatten)]
    pub source: Source,
    #[command(flatten)]
    pub output: Output,
}

#[derive(Args)]
pub(super) struct Compare {
    /// The strategies to compare [default: all]
    #[arg(long, value_name = "A,B", value_delimiter = ',', value_parser = named(&Strategy::ALL, Strategy::name))]
    pub strategies: Vec<Strategy>,
    /// The backends to run each strategy on [default: auto]
    #[arg(long, value_name = "A,B", value_delimiter = ',', value_parser = named(&Backend::ALL, Backend::name))]
    pub backends: Vec<Backend>,
    /// The resolution of the reference front [default: 0.01, or 0.05 beyond three objectives]
    #[arg(long, value_name = "R", allow_hyphen_values = true)]
    pub resolution: Option<f64>,
    #[command(flatten)]
    pub source: Source,
    #[command(flatten)]
    pub weights: Weights,
    #[command(flatten)]
    pub output: Output,
}

#[derive(Args)]
pub(super) struct Plot {
    /// The folders of finished runs
    #[arg(required = true, value_name = "RUN", value_hint = ValueHint::DirPath)]
    pub runs: Vec<PathBuf>,
    /// The objectives, variables or definitions to draw, in order [default: all objectives]
    #[arg(long, value_name = "A,B")]
    pub axes: Vec<String>,
    /// How to show three axes [default: both, or 3d in a small figure]
    #[arg(long, value_parser = named(&View::ALL, View::name))]
    pub view: Option<View>,
    /// Make these axes logarithmic: names, x, y or z; all of them if none is given
    #[arg(long, value_name = "A,B", num_args = 0..=1, default_missing_value = "all")]
    pub log: Vec<String>,
    /// The formats to write
    #[arg(long, value_delimiter = ',', default_value = "svg,png", value_parser = named(&Format::ALL, Format::extension))]
    pub format: Vec<Format>,
    /// The size in pixels, such as 1200x900
    #[arg(long, value_name = "WxH", value_parser = values::size)]
    pub size: Option<(u32, u32)>,
    /// A title in place of the scenario's name
    #[arg(long, allow_hyphen_values = true)]
    pub title: Option<String>,
    /// The folder to write into [default: the run's own, or output/overlay for several]
    #[arg(short, long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub out: Option<PathBuf>,
    /// Seconds for the whole command
    #[arg(long, value_name = "S", value_parser = values::seconds)]
    pub time_limit: Option<f64>,
}

#[derive(Args)]
pub(super) struct Pick {
    /// The folder of a finished run
    #[arg(value_hint = ValueHint::DirPath)]
    pub run: PathBuf,
    /// How much each objective matters, such as 2,1 [default: choose the knee]
    #[arg(long, value_name = "W1,W2", allow_hyphen_values = true)]
    pub prefer: Option<String>,
    /// A limit on an objective, variable or definition, such as "cost <= 40" or "steel == C45"; repeat for more
    #[arg(long, value_name = "LIMIT", allow_hyphen_values = true)]
    pub require: Vec<String>,
    /// Solve for the best of all feasible points, with a proof, in place of choosing among the run's
    #[arg(long)]
    pub exact: bool,
    /// The tolerance of that proof [default: the run's]
    #[arg(long, allow_hyphen_values = true, requires = "exact")]
    pub tol: Option<f64>,
    /// Nodes for that proof
    #[arg(long, value_name = "N", requires = "exact")]
    pub node_limit: Option<u64>,
    /// Threads to use [default: one for each core]
    #[arg(long, value_name = "N")]
    pub threads: Option<usize>,
    /// Show these definitions too [default: the run's columns]
    #[arg(long, value_name = "A,B")]
    pub columns: Vec<String>,
    /// Print the choice as JSON
    #[arg(long)]
    pub json: bool,
    /// Seconds for the whole command
    #[arg(long, value_name = "S", value_parser = values::seconds)]
    pub time_limit: Option<f64>,
}

#[derive(Args)]
pub(super) struct Merge {
    /// The folders of the shards, in any order
    #[arg(required = true, value_name = "RUN", value_hint = ValueHint::DirPath)]
    pub runs: Vec<PathBuf>,
    /// Seconds for the whole command
    #[arg(long, value_name = "S", value_parser = values::seconds)]
    pub time_limit: Option<f64>,
    #[command(flatten)]
    pub output: Output,
}

#[derive(Args)]
pub(super) struct Examples {
    /// The scenario to write, with its data files
    pub name: Option<String>,
    /// The folder to write into
    #[arg(short, long, value_name = "DIR", default_value = ".", value_hint = ValueHint::DirPath)]
    pub out: PathBuf,
}
