//! What a search reports.

use serde::{Deserialize, Serialize};

/// How a solve ended. Only `Optimal` and `Infeasible` are proofs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Status {
    /// The bound is within the tolerance of the value.
    Optimal,
    /// No point meets the constraints.
    Infeasible,
    /// The value improves without limit.
    Unbounded,
    /// Time ran out.
    TimeLimit,
    /// The search reached its limit on nodes, or on the memory that they take.
    NodeLimit,
    /// A region that floating point cannot split kept the gap open.
    PrecisionLimit,
    /// The caller stopped the search.
    Interrupted,
}

impl Status {
    /// Whether the solve ended in a proof.
    pub fn is_proven(self) -> bool {
        matches!(self, Self::Optimal | Self::Infeasible)
    }

    /// The name used in tables.
    pub fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Infeasible => "infeasible",
            Self::Unbounded => "unbounded",
            Self::TimeLimit => "time-limit",
            Self::NodeLimit => "node-limit",
            Self::PrecisionLimit => "precision-limit",
            Self::Interrupted => "interrupted",
        }
    }
}

/// A point checked to be feasible, with its objectives in minimized form.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Candidate {
    pub variables: Vec<f64>,
    pub objectives: Vec<f64>,
}

/// The outcome for one goal.
#[derive(Clone, Debug)]
pub(crate) struct Solution {
    pub status: Status,
    pub best: Option<Candidate>,
    /// The goal's value at `best`, or infinity.
    pub value: f64,
    /// No feasible point has a lower value. At most `value`, and possibly infinite.
    pub bound: f64,
    /// Work that several goals share is divided among them.
    pub nodes: u64,
    pub seconds: f64,
    /// The expression and the place that kept the gap open, if one did.
    pub obstacle: Option<String>,
}
