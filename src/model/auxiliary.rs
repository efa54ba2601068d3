//! The variables that lowering adds to a problem.

use std::ops::Range;

use super::NodeId;

/// A binary variable that lowering adds after the stated ones.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Auxiliary {
    /// Whether a stated variable has this value. That variable is fixed and unused, so its values stay exact.
    Indicator { variable: usize, value: f64 },
    /// Whether a stated variable lies in this range.
    Piece { variable: usize, range: Range<f64> },
    /// The value of this step.
    Condition(NodeId),
}
