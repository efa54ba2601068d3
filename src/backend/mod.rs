//! The methods that bound a region, and the choice among them.

mod blown_up;
mod choice;
mod direct;
mod explain;
mod lifted;
mod mccormick;
mod reduce;
mod settled;
mod signomial;
mod simplicial;
mod solver;
mod starts;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

pub(crate) use explain::{Ratio, explain};
pub(crate) use solver::Solver;

/// A method of bounding.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Backend {
    /// Chosen from the problem's structure.
    #[default]
    Auto,
    /// Simplicial bisection with Lagrangian bounds, for any continuous problem.
    Simplicial,
    /// Second-order relaxations on boxes, for any problem.
    BoxMccormick,
    /// Logarithmic space with a variable for each numerator and denominator.
    BoxLifted,
    /// Logarithmic space with no added variables.
    BoxDirect,
    /// A monotonic reformulation with reduction cuts.
    BoxReduce,
}

impl Backend {
    pub(crate) const ALL: [Self; 6] =
        [Self::Auto, Self::Simplicial, Self::BoxMccormick, Self::BoxLifted, Self::BoxDirect, Self::BoxReduce];

    /// The name used on the command line and in files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Simplicial => "simplicial",
            Self::BoxMccormick => "box-mccormick",
            Self::BoxLifted => "box-lifted",
            Self::BoxDirect => "box-direct",
            Self::BoxReduce => "box-reduce",
        }
    }
}
