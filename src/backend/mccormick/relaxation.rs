//! A region's linear program: solved, then cut where its optimum is wrong, and solved again.

use super::Plan;
use super::needs::Needs;
use super::prices::Prices;
use super::rows::Rows;
use crate::model::Sum;
use crate::numeric::{Interval, LinearSolver};
use crate::search::Query;

/// Tangents are added while they promise these shares of the gap and of all the errors.
const SHARE_OF_GAP: f64 = 0.1;
const SHARE_OF_ERRORS: f64 = 0.3;
const MOST_CUTTING_ROUNDS: usize = 12;

/// They also stop once this many rounds in a row have each closed less than this share of the gap.
const MOST_STALLS: usize = 2;
const STALL: f64 = 0.03;

/// With more variables than this, the solver starts from the few that a nearby optimum used.
const MANY_VARIABLES: usize = 24;
const MOST_HINTED: usize = 100;

/// Whether the point's variables are in the region, but for rounding.
pub(super) fn is_inside(point: &[f64], ranges: &[Interval]) -> bool {
    point.iter().zip(ranges).all(|(x, range)| range.widened(1e-9 * x.abs()).contains(*x))
}

pub(super) struct Relaxation<'a> {
    pub plan: &'a Plan,
    pub rows: Rows<'a>,
    pub solver: LinearSolver,
    pub prices: Prices,
    /// Whether the solver and the prices hold an optimum of the program.
    pub is_solved: bool,
}

impl<'a> Relaxation<'a> {
    pub fn new(plan: &'a Plan) -> Self {
        Self {
            plan,
            rows: Rows::new(plan),
            solver: LinearSolver::default(),
            prices: Prices::new(plan),
            is_solved: false,
        }
    }

    /// A bound on the goal. `hint` is a point near which the optimum may lie.
    pub fn solve(&mut self, ranges: &[Interval], needs: &[Needs], pieces: &[Sum], query: &Query, hint: &[f64]) -> f64 {
        let image = pieces.iter().map(|piece| piece.image(ranges)).reduce(Interval::max).unwrap_or(Interval::ENTIRE);
        self.is_solved = false;
        if image.low >= query.cutoff {
            return image.low;
        }
        self.rows.build(ranges, needs, pieces, query.goal);
        if let Some(incumbent) = query.incumbent.filter(|point| is_inside(point, ranges)) {
            self.rows.add_tangents_at(incumbent, ranges, needs);
        }
        if !self.rows.confine_level(image.intersect(Interval::at_most(query.cutoff))) {
            return image.low;
        }
        let resting = Some(self.plan.tape.variables()).filter(|variables| *variables > MANY_VARIABLES).unwrap_or(0);
        let hinted =
            (0..resting).filter(|&slot| hint.get(slot).is_some_and(|&x| x > ranges[slot].low)).take(MOST_HINTED);
        let mut bound =
            self.solver.solve_from(&self.rows.program, hinted.chain(resting..self.rows.program.columns.len()));
        let mut stalls = 0;
        for round in 0.. {
            self.is_solved = bound < query.cutoff;
            if !self.is_solved {
                // With no true ceiling on the level, only a ray that ignores it proves anything.
                let is_proven =
                    !self.rows.level_is_open || self.solver.certificate.reduced_costs[self.rows.level()] == 0.0;
                return if is_proven { bound } else { image.low };
            }
            let gap = if query.cutoff.is_finite() {
                query.cutoff - bound
            } else {
                image.width().min(bound.abs() + query.goal.unit)
            };
            self.prices.read(&mut self.rows, &self.solver, ranges, needs, pieces, gap.min(1e100));
            if round == MOST_CUTTING_ROUNDS || stalls == MOST_STALLS || !self.add_tangents(ranges, needs, gap) {
                break;
            }
            let before = std::mem::replace(&mut bound, self.solver.solve_with_new_rows(&self.rows.program));
            stalls = if bound - before < STALL * gap { stalls + 1 } else { 0 };
        }
        bound.max(image.low)
    }

    /// Cuts the optimum off with tangents, if they promise enough.
    fn add_tangents(&mut self, ranges: &[Interval], needs: &[Needs], gap: f64) -> bool {
        let (prices, errors) = (&self.prices.prices, &self.prices.errors);
        let columns = &self.plan.lifted[self.plan.tape.variables()..];
        let cost = |&slot: &usize| (errors[slot] * prices[slot]).abs();
        let curable =
            || columns.iter().filter_map(|&slot| Some((slot, self.prices.curable_side(self.plan, slot, ranges)?)));
        let rows = self.rows.owners.len();
        let by_shapes = self.rows.add_shapes(ranges, needs, Some((&self.solver.multipliers, prices)));
        let gain = by_shapes + curable().map(|(slot, _)| cost(&slot)).sum::<f64>();
        let is_worthwhile =
            gain > SHARE_OF_GAP * gap && gain + by_shapes > SHARE_OF_ERRORS * columns.iter().map(cost).sum::<f64>();
        if is_worthwhile {
            curable().for_each(|(slot, side)| self.rows.add_envelope(slot, side, ranges));
        } else {
            self.rows.truncate(rows);
        }
        is_worthwhile
    }

    /// Writes the optimum's variables and the pieces' multipliers, as far as they are known.
    pub fn write_solution(&self, ranges: &[Interval], point: &mut Vec<f64>, multipliers: &mut [f64]) {
        let variables = self.plan.tape.variables();
        point.clear();
        if self.is_solved {
            point.extend_from_slice(&self.rows.estimator.reference[..variables]);
            multipliers.copy_from_slice(&self.prices.piece_multipliers);
        } else {
            point.extend(ranges[..variables].iter().map(|range| range.middle()));
        }
    }
}
