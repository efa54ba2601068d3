//! Checks on options, by themselves and against those of another run.

use super::{Options, Strategy};
use crate::{Error, Result};

/// The most rows that one sweep may have.
pub(crate) const WEIGHT_LIMIT: usize = 1_000_000;
const THREAD_LIMIT: usize = 1024;

/// The options that the messages here refer to by name.
const NAMED: [&str; 5] = ["tol", "abs_tol", "feas_tol", "weights", "shard"];

fn require(holds: bool, message: impl FnOnce() -> String) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::input(message()).naming(&NAMED)) }
}

fn require_share(value: f64, name: &str) -> Result<()> {
    require(value > 0.0 && value < 1.0, || format!("{name} must be above 0 and below 1, but is {value}"))
}

impl Options {
    /// Checks everything that can be checked before solving a problem with that many objectives.
    pub(crate) fn validate(&self, objectives: usize) -> Result<()> {
        require(objectives > 0, || "the problem has no objective".into())?;
        require(self.weights > 0, || "the number of weights must be at least 1".into())?;
        let rows = self.weights.max(self.weight_vectors.len());
        require(rows <= WEIGHT_LIMIT, || format!("{rows} weights are past the limit of {WEIGHT_LIMIT}"))?;
        require_share(self.tolerance, "the tolerance (`tol`)")?;
        if let Some(absolute) = self.absolute_tolerance {
            require(absolute > 0.0 && (absolute / self.tolerance).is_finite(), || {
                format!("the absolute tolerance (`abs_tol`) must be a finite number above 0, but is {absolute}")
            })?;
        }
        require_share(self.feasibility_tolerance, "the feasibility tolerance (`feas_tol`)")?;
        require_share(self.resolution, "the resolution")?;
        if let Some(seconds) = self.time_limit {
            require(seconds >= 0.0 && seconds.is_finite(), || {
                format!("the time limit must be a number of seconds, but is {seconds}")
            })?;
        }
        require(self.node_limit != Some(0), || "the node limit must be at least 1".into())?;
        require(self.memory_limit > 0, || "the memory limit must be at least 1 megabyte".into())?;
        if let Some(threads) = self.threads {
            require(threads > 0, || "the number of threads must be at least 1".into())?;
            require(threads <= THREAD_LIMIT, || format!("{threads} threads are past the limit of {THREAD_LIMIT}"))?;
        }
        if let Some(shard) = self.shard {
            let (index, count) = (shard.index, shard.count);
            require((1..=count).contains(&index), || {
                format!("there is no shard {index}/{count}: shards count from 1 up to their number")
            })?;
            require(count <= WEIGHT_LIMIT, || format!("{count} shards are past the limit of {WEIGHT_LIMIT}"))?;
        }
        self.weight_vectors.iter().enumerate().try_for_each(|(place, vector)| check_vector(vector, place, objectives))
    }

    /// Checks that the strategy can use the other options.
    pub(super) fn validate_strategy(&self) -> Result<()> {
        let name = self.strategy.name();
        require(self.strategy.takes_weights() || self.weight_vectors.is_empty(), || {
            format!("the {name} strategy chooses its own rows: give it a budget with `weights`, not weight vectors")
        })?;
        require(self.strategy != Strategy::Adaptive || self.shard.is_none_or(|shard| shard.count == 1), || {
            "the adaptive strategy cannot be split with `shard`, because each weight depends on all before it".into()
        })
    }

    /// The first option by which two sweeps ask different questions. Limits and threads do not count.
    pub(crate) fn difference(&self, other: &Self) -> Option<&'static str> {
        let differences = [
            (self.strategy != other.strategy, "strategy"),
            (self.weight_vectors != other.weight_vectors, "weight"),
            (self.weight_vectors.is_empty() && self.weights != other.weights, "weights"),
            (self.backend != other.backend, "backend"),
            (self.normalize != other.normalize, "normalize"),
            (self.tolerance != other.tolerance, "tol"),
            (self.absolute_tolerance != other.absolute_tolerance, "abs_tol"),
            (self.feasibility_tolerance != other.feasibility_tolerance, "feas_tol"),
        ];
        differences.into_iter().find_map(|(differs, name)| differs.then_some(name))
    }
}

fn check_vector(vector: &[f64], place: usize, objectives: usize) -> Result<()> {
    let (number, length) = (place + 1, vector.len());
    require(length == objectives, || {
        format!("weight vector {number} has length {length}, but needs one weight for each objective: {objectives}")
    })?;
    for weight in vector {
        require(weight.is_finite(), || format!("weight vector {number} holds {weight}, which is not a finite number"))?;
        require(*weight >= 0.0, || format!("weight vector {number} holds the negative weight {weight}"))?;
    }
    require(vector.iter().any(|weight| *weight > 0.0), || {
        format!("weight vector {number} is all zero: at least one weight must be positive")
    })
}
