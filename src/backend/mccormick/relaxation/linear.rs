//! The rows that need no estimate: linear constraints, then the definitions of long sums.

use super::rows::Rows;
use crate::model::{Operation, Slot, Sum};
use crate::numeric::Interval;

/// Covers the rounding of a sum of sizes, which errs by far less than a hundredth.
const INFLATION: f64 = 1.01;

impl Rows<'_> {
    /// Starts the program afresh with these rows. A variable with an open range has no column, and
    /// its range goes into the limits instead.
    pub(super) fn write_linear_rows(&mut self, ranges: &[Interval]) {
        let plan = self.plan;
        self.program.truncate(0);
        for row in &plan.tape.rows {
            self.add_linear_row(&row.sum, None, row.limits, ranges);
        }
        for &slot in plan.lifted.iter().filter(|&&slot| !plan.is_relaxed(slot)) {
            if let Operation::Sum(sum) = &plan.tape.operations[slot] {
                self.add_linear_row(sum, Some(slot), -sum.constant, ranges);
            }
        }
        self.linear_rows = self.program.rows();
    }

    fn add_linear_row(&mut self, sum: &Sum, defined: Option<Slot>, mut limits: Interval, ranges: &[Interval]) {
        let (is_column, roles) = (&self.estimator.is_column, &self.plan.roles);
        let terms = || sum.terms.iter().copied().chain(defined.map(|slot| (-1.0, slot)));
        let mut size = 0.0;
        for (factor, slot) in terms() {
            if is_column[slot] {
                size += factor.abs() * ranges[slot].magnitude();
            } else {
                limits = limits - sum.term(factor, ranges[slot]);
            }
        }
        let entries =
            terms().filter_map(|(factor, slot)| Some((roles[slot].column.filter(|_| is_column[slot])?, factor)));
        // Each stored coefficient is within the uncertainty of the true one.
        self.program.add_row(entries, limits.widened(INFLATION * sum.uncertainty * size));
    }
}
