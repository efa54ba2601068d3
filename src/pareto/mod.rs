//! From single solves to fronts: weights, strategies, dominance, the proven front and indicators.

mod options;
mod run;

pub(crate) use options::Shard;
pub use options::{Normalize, Options, Strategy};
pub(crate) use run::{Comparison, Event, FrontProof, Kind, Observer, Score};
pub use run::{ObjectiveSummary, Point, Row, Run};

use crate::Result;
use crate::backend::Backend;
use crate::model::Problem;
use crate::search::Control;

/// One proven solve for each weight. The proven rows and the normalization of `earlier` are kept.
pub(crate) fn sweep(_: &Problem, _: &Options, _: &Control, _: Observer, _earlier: Option<&Run>) -> Result<Run> {
    todo!()
}

/// The whole front, proven to `options.resolution`.
pub(crate) fn front(_: &Problem, _: &Options, _: &Control, _: Observer) -> Result<Run> {
    todo!()
}

/// Each strategy on each backend, scored against the proven front.
pub(crate) fn compare(
    _: &Problem,
    _: &Options,
    _: &[Strategy],
    _: &[Backend],
    _: &Control,
    _: Observer,
) -> Result<Comparison> {
    todo!()
}
