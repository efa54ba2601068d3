//! Two simplex methods in plain floating point: a dense tableau for small programs, and a revised
//! method on sparse factors for large ones. Neither is trusted: a certificate proves each bound.

mod dense;
mod sparse;

pub(super) use dense::DenseSimplex;
pub(super) use sparse::SparseSimplex;

/// Says whether a solve must end now.
pub(super) type Stop<'a> = &'a dyn Fn() -> bool;

/// Where a column, or a row's activity, stands in a basis. A slack row is basic.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Standing {
    Lower,
    Upper,
    Basic,
}

/// A start for the simplex method. It is only advice, so any standings will do, in any number:
/// a column without one is at its lower bound, and a row without one is slack.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Basis {
    pub columns: Vec<Standing>,
    pub rows: Vec<Standing>,
}

impl Basis {
    fn column(&self, index: usize) -> Standing {
        self.columns.get(index).copied().unwrap_or(Standing::Lower)
    }

    fn row(&self, index: usize) -> Standing {
        self.rows.get(index).copied().unwrap_or(Standing::Basic)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outcome {
    Optimal,
    /// The basic variable of this line cannot reach its bounds.
    Infeasible {
        line: usize,
    },
    /// It ran out of pivots, or was told to stop.
    Unfinished,
}
