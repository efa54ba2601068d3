//! What the user may choose about a run.

use serde::{Deserialize, Serialize};

use crate::backend::Backend;

/// How several objectives become one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Strategy {
    /// A weighted sum for each weight vector.
    #[default]
    WeightedSum,
    /// Weighted sums, each where the proven gap is widest.
    Adaptive,
    /// The largest weighted distance from the ideal, augmented.
    Tchebycheff,
    /// The first objective, with caps on the others, augmented.
    EpsilonConstraint,
    /// Normal-boundary intersection in its inequality form.
    Nbi,
}

impl Strategy {
    pub(crate) const ALL: [Self; 5] =
        [Self::WeightedSum, Self::Adaptive, Self::Tchebycheff, Self::EpsilonConstraint, Self::Nbi];

    /// The name used on the command line and in files.
    pub fn name(self) -> &'static str {
        match self {
            Self::WeightedSum => "weighted-sum",
            Self::Adaptive => "adaptive",
            Self::Tchebycheff => "tchebycheff",
            Self::EpsilonConstraint => "epsilon-constraint",
            Self::Nbi => "nbi",
        }
    }

    /// Whether each row is posed by a given weight vector. The others choose their own rows.
    pub(super) fn takes_weights(self) -> bool {
        match self {
            Self::WeightedSum | Self::Tchebycheff | Self::Nbi => true,
            Self::Adaptive | Self::EpsilonConstraint => false,
        }
    }
}

/// How objectives are scaled before they are weighted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Normalize {
    /// The distance from the ideal, over the distance from ideal to nadir.
    #[default]
    Range,
    /// The objectives as they stand.
    None,
}

/// Part `index` of `count` of a sweep, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Shard {
    pub index: usize,
    pub count: usize,
}

/// The options of a run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Options {
    /// The number of evenly spaced weight vectors, or a strategy's budget of solves.
    pub weights: usize,
    /// Weight vectors to use in place of evenly spaced ones.
    pub weight_vectors: Vec<Vec<f64>>,
    /// How several objectives become one.
    pub strategy: Strategy,
    /// How regions are bounded.
    pub backend: Backend,
    /// How objectives are scaled.
    pub normalize: Normalize,
    /// A row is optimal when value - bound <= tolerance * max(1, |value|).
    pub tolerance: f64,
    /// If given, a row is optimal when value - bound <= max(absolute_tolerance, tolerance * |value|) instead.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub absolute_tolerance: Option<f64>,
    /// A constraint holds when its excess is at most this share of its larger side at the point.
    pub feasibility_tolerance: f64,
    /// The share of each objective's range to which the whole front is proven.
    pub resolution: f64,
    /// Seconds for the whole run.
    pub time_limit: Option<f64>,
    /// Nodes for each solve.
    pub node_limit: Option<u64>,
    /// Megabytes for the open regions of each search.
    pub memory_limit: usize,
    /// The number of threads, or `None` for one on each core.
    pub threads: Option<usize>,
    pub(crate) shard: Option<Shard>,
}

impl Options {
    /// Limits a sweep to part `index` of `count`, counted from 1. [`merge`](crate::merge) joins the parts.
    pub fn set_shard(&mut self, index: usize, count: usize) {
        self.shard = Some(Shard { index, count });
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            weights: 51,
            weight_vectors: Vec::new(),
            strategy: Strategy::default(),
            backend: Backend::default(),
            normalize: Normalize::default(),
            tolerance: 1e-6,
            absolute_tolerance: None,
            feasibility_tolerance: 1e-8,
            resolution: 0.01,
            time_limit: None,
            node_limit: None,
            memory_limit: 2048,
            threads: None,
            shard: None,
        }
    }
}
