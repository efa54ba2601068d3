//! From single solves to fronts: weights, strategies, dominance, the proven front and indicators.

mod compare;
mod conflict;
mod context;
mod dominance;
pub(crate) mod exact;
mod front;
mod indicators;
mod jumps;
mod merge;
mod options;
mod payoff;
pub(crate) mod pick;
mod pole;
pub(crate) mod prices;
mod rows;
mod run;
mod strategy;
mod sweep;
#[cfg(test)]
mod tests;
mod ties;
mod tree;
mod validate;
mod weights;

pub use conflict::Conflict;
pub(crate) use context::share_of_time;
use context::{in_context, on_threads};
pub(crate) use dominance::minimized;
pub(crate) use merge::{Merged, merge};
pub(crate) use options::Shard;
pub use options::{Normalize, Options, Strategy};
pub use run::{Comparison, ObjectiveSummary, Point, Row, Run, Score, WeightRange};
pub(crate) use run::{Event, FrontProof, Kind, Observer};
pub(crate) use validate::WEIGHT_LIMIT;

use crate::Result;
use crate::backend::Backend;
use crate::model::Problem;
use crate::search::Control;

/// One proven solve for each weight. The proven rows and the normalization of `earlier` are kept.
pub(crate) fn sweep(
    problem: &Problem,
    options: &Options,
    control: &Control,
    observer: Observer,
    earlier: Option<&Run>,
) -> Result<Run> {
    options.validate(problem.objectives.len())?;
    options.validate_strategy()?;
    let is_normalized = options.normalize == Normalize::Range;
    in_context(problem, options, control, observer, is_normalized, |context| {
        let run = sweep::run(context, earlier)?;
        Ok(Run { ranges: strategy::weight_ranges(context, &run), ..run })
    })
}

/// One row, for the first of `options.weight_vectors`. An objective weighted alone is solved raw.
pub(crate) fn solve(problem: &Problem, options: &Options, control: &Control) -> Result<Run> {
    let vector = match (options.weight_vectors.first(), problem.objectives.len()) {
        (Some(vector), _) => vector.clone(),
        (None, 1) => vec![1.0],
        (None, _) => {
            return Err(crate::Error::input("there are several objectives: choose one, or give their weights"));
        }
    };
    let alone = vector.iter().filter(|weight| **weight != 0.0).count() == 1;
    let takes_weights = !alone && options.strategy.takes_weights();
    let options = Options {
        weight_vectors: vec![vector],
        strategy: if takes_weights { options.strategy } else { Strategy::WeightedSum },
        normalize: if alone { Normalize::None } else { options.normalize },
        shard: None,
        ..options.clone()
    };
    sweep(problem, &options, control, &|_| {}, None)
}

/// The whole front, proven to `options.resolution`.
pub(crate) fn front(problem: &Problem, options: &Options, control: &Control, observer: Observer) -> Result<Run> {
    options.validate(problem.objectives.len())?;
    if options.shard.is_some() {
        return Err(
            crate::Error::input("the whole front is one search, and cannot be split with `shard`").naming(&["shard"])
        );
    }
    in_context(problem, options, control, observer, true, front::run)
}

/// Each strategy on each backend, scored against the proven front.
pub(crate) fn compare(
    problem: &Problem,
    options: &Options,
    strategies: &[Strategy],
    backends: &[Backend],
    control: &Control,
    observer: Observer,
) -> Result<Comparison> {
    options.validate(problem.objectives.len())?;
    on_threads(options.threads, || compare::run(problem, options, strategies, backends, control, observer))
}
