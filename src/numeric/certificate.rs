//! Safe bounds by weak duality (Neumaier and Shcherbina, "Safe bounds in linear and mixed-integer
//! linear programming"). Any multipliers give a true bound; good ones give a tight one.

use super::{EPSILON, Interval, Program, TINY, down, up};

/// A proof that, at every feasible point, the cost is at least `bound` plus each reduced cost
/// times its column's distance from the cheaper end.
#[derive(Clone, Debug, Default)]
pub(crate) struct Certificate {
    pub bound: f64,
    pub reduced_costs: Vec<f64>,
    /// For each column, the size of the terms that its reduced cost was summed from.
    sizes: Vec<f64>,
}

impl Certificate {
    /// Bounds the program's cost. A positive multiplier uses its row's lower limit.
    pub fn bound_cost(&mut self, program: &Program, multipliers: &[f64]) {
        self.reduced_costs.clone_from(&program.cost);
        self.conclude(program, multipliers);
    }

    /// Whether the multipliers prove that no point is feasible, by bounding a zero cost above zero.
    pub fn refutes(&mut self, program: &Program, multipliers: &[f64]) -> bool {
        self.reduced_costs.clear();
        self.reduced_costs.resize(program.columns.len(), 0.0);
        self.conclude(program, multipliers);
        self.bound > 0.0
    }

    fn conclude(&mut self, program: &Program, multipliers: &[f64]) {
        self.sizes.clear();
        self.sizes.resize(program.columns.len(), 0.0);
        // Each rounding errs by at most EPSILON/2 of its result, and `error` sums those results.
        let (mut bound, mut error) = (0.0, 0.0);
        for (row, &multiplier) in multipliers.iter().enumerate().filter(|(_, multiplier)| **multiplier != 0.0) {
            let limits = program.limits(row);
            let term = multiplier * if multiplier > 0.0 { limits.low } else { limits.high };
            if !term.is_finite() {
                continue;
            }
            bound += term;
            error += term.abs() + f64::abs(bound);
            for &(column, coefficient) in program.row(row) {
                let (product, reduced) = (multiplier * coefficient, &mut self.reduced_costs[column as usize]);
                *reduced -= product;
                self.sizes[column as usize] += product.abs() + reduced.abs() + TINY;
            }
        }
        for ((&reduced, &size), column) in self.reduced_costs.iter().zip(&self.sizes).zip(&program.columns) {
            let term = reduced * if reduced > 0.0 { column.low } else { column.high };
            if term != 0.0 {
                bound += term;
                error += term.abs() + f64::abs(bound);
            }
            error += size * column.magnitude();
        }
        let bound = down(bound - (EPSILON * error + TINY));
        self.bound = if bound.is_nan() { f64::NEG_INFINITY } else { bound };
    }

    /// The part of a column's `range`, as certified, where the cost can be at most `cutoff`.
    #[inline]
    pub fn narrowed(&self, column: usize, range: Interval, cutoff: f64) -> Interval {
        let reduced = self.reduced_costs[column];
        let reach = up(up(cutoff - self.bound) / reduced.abs()) + TINY;
        if reach < range.width() {
            range.intersect(Interval::point(if reduced > 0.0 { range.low } else { range.high }).widened(reach.max(0.0)))
        } else {
            range
        }
    }
}
