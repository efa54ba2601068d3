//! Two simplex methods in plain floating point: a dense tableau for small or filled programs, and a revised
//! method on sparse factors for the rest. Neither is trusted: a certificate proves each bound.

mod dense;
mod sparse;

pub(super) use dense::DenseSimplex;
pub(super) use sparse::SparseSimplex;

use super::{Interval, Program, scatter};

/// A value within this share of its range from a bound is at that bound.
const NEAR_BOUND: f64 = 1e-7;

/// A row counts as moving by at least this share of its terms, which keeps rounding error in one that barely
/// moves from looking like a violation.
const LEAST_MOVEMENT: f64 = 1e-6;

/// A solve that takes more pivots than this for each row is cycling.
const PIVOTS_PER_ROW: usize = 10;

/// If a third of the matrix is filled, the tableau is the quicker up to this many rows or columns in use. It holds
/// no other columns, and sparse factors gain nothing.
pub(super) const LARGEST_FULL_TABLEAU: usize = 200;

/// Degenerate pivots are ended by moving costs or bounds by about this much, for a while.
const PERTURBATION: f64 = 1e-6;

/// A number from 1 to 2, to make perturbations differ.
fn jitter(variable: usize, round: usize) -> f64 {
    1.0 + scatter(variable, round)
}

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
    /// Whether the column is off its lower bound, or nothing is known of any.
    pub(super) fn uses(&self, column: usize) -> bool {
        self.columns.is_empty() || self.column(column) != Standing::Lower
    }

    /// The basis that a point near a vertex suggests.
    pub fn near(program: &Program, point: &[f64]) -> Self {
        let standing = |value: f64, range: Interval, size: f64| match NEAR_BOUND * size {
            margin if value <= range.low + margin => Standing::Lower,
            margin if value >= range.high - margin => Standing::Upper,
            _ => Standing::Basic,
        };
        // A range may be far wider than any value in it that matters.
        let typical = point.iter().fold(0.0, |largest, x| x.abs().max(largest));
        let size = |column: usize| program.columns[column].width().min(typical);
        let rows = (0..program.rows()).map(|row| {
            let entries = program.row(row).iter().map(|&(column, coefficient)| (column as usize, coefficient));
            let activity = entries.clone().map(|(column, coefficient)| coefficient * point[column]).sum();
            let largest = entries.map(|(column, coefficient)| coefficient.abs() * size(column)).fold(0.0, f64::max);
            standing(activity, program.limits(row), largest)
        });
        let columns = (0..point.len()).map(|column| standing(point[column], program.columns[column], size(column)));
        Self { columns: columns.collect(), rows: rows.collect() }
    }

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
