//! A region's linear relaxation: solved, then cut where its optimum is wrong, and solved again.

mod cuts;
mod estimate;
mod linear;
mod pool;
mod prices;
mod ratios;
mod rows;
mod slices;

use std::sync::Arc;

pub(super) use self::cuts::RootChord;
use self::prices::Prices;
use self::rows::Rows;
use super::Plan;
use super::plan::Locks;
use crate::model::Sum;
use crate::numeric::{GREATEST_FACTOR, Interval, LinearSolver, Standing};
use crate::search::{Query, WarmStart};

/// Cuts are added while they promise this share of the gap and, in a small program, that of all the errors.
const SHARE_OF_GAP: f64 = 0.1;
const SHARE_OF_ERRORS: f64 = 0.3;

/// Cuts on a long sum gain far less than the error at the optimum promises.
const SHARE_OF_GAP_FOR_AGGREGATES: f64 = 0.4;

/// In a large program, tangents that together promise less than this share of the gap are left out.
const NEGLIGIBLE: f64 = 0.2;

/// The point for central cuts moves this share of the way to each new optimum.
const CENTRE_STEP: f64 = 0.2;

/// With no cutoff, the gap is guessed as this many times the bound.
const GUESSED_GAP: f64 = 4.0;

/// A point that misses a range by this share of itself counts as inside.
const BARELY_OUTSIDE: f64 = 1e-9;

/// How long cutting goes on. It also ends once `stalls` rounds in a row have together closed less
/// than the share `stall` of the gap.
struct Patience {
    rounds: usize,
    stalls: usize,
    stall: f64,
}

/// A small program's cuts are thrown away, so a split soon does better. A large one's are inherited.
const SMALL: Patience = Patience { rounds: 12, stalls: 2, stall: 0.04 };
const LARGE: Patience = Patience { rounds: 400, stalls: 8, stall: 0.03 };

/// With more variables than this, a cold start begins from the few that a nearby optimum used.
const MANY_VARIABLES: usize = 24;
const MOST_HINTED: usize = 100;

/// A region, as one query sees it.
#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    pub ranges: &'a [Interval],
    /// The ranges before this query narrowed them, if the region will grow again by another query's.
    pub lasting: Option<&'a [Interval]>,
    pub locks: &'a [Locks],
    /// The goal's pieces, as sums of slots.
    pub pieces: &'a [Sum],
    pub query: &'a Query<'a>,
}

/// Whether the point's variables are in the region, but for rounding.
pub(super) fn is_inside(point: &[f64], ranges: &[Interval]) -> bool {
    point.iter().zip(ranges).all(|(x, range)| range.widened(BARELY_OUTSIDE * x.abs()).contains(*x))
}

pub(super) struct Relaxation<'a> {
    pub plan: &'a Plan,
    pub rows: Rows<'a>,
    pub solver: LinearSolver,
    pub prices: Prices,
    /// Whether the solver and the prices hold an optimum of the program.
    pub is_solved: bool,
    /// What is left between that optimum and the cutoff, or a guess if there is no cutoff.
    pub gap: f64,
    /// What the next solve starts from.
    pub warm_start: Option<Arc<WarmStart>>,
}

impl<'a> Relaxation<'a> {
    pub fn new(plan: &'a Plan) -> Self {
        let (mut solver, control) = (LinearSolver::default(), plan.control.clone());
        solver.must_stop = Some(Arc::new(move || control.stop().is_some()));
        Self {
            plan,
            rows: Rows::new(plan),
            solver,
            prices: Prices::new(plan),
            is_solved: false,
            gap: 0.0,
            warm_start: None,
        }
    }

    /// A bound on the goal. `hint` is a point near which the optimum may lie.
    pub fn solve(&mut self, view: View, hint: &[f64]) -> f64 {
        let View { ranges, pieces, query, .. } = view;
        let image = pieces.iter().map(|piece| piece.image(ranges)).reduce(Interval::max).unwrap_or(Interval::ENTIRE);
        self.is_solved = false;
        if image.low >= query.cutoff {
            return image.low;
        }
        self.rows.build(view);
        let basis = self.warm_start.as_ref().map(|start| self.rows.inherit(start));
        if let Some(incumbent) = query.incumbent.filter(|point| is_inside(point, ranges)) {
            self.rows.add_cuts_at(incumbent, view, query.cutoff - image.low);
        }
        if !self.rows.confine_level(image.intersect(Interval::at_most(query.cutoff))) {
            return image.low;
        }
        let program = &self.rows.program;
        let bound = match basis {
            Some(mut basis) => {
                basis.rows.resize(program.rows(), Standing::Basic);
                self.solver.solve_from_basis(program, &basis)
            }
            None => {
                let resting =
                    Some(self.plan.tape.variables()).filter(|variables| *variables > MANY_VARIABLES).unwrap_or(0);
                let hinted = (0..resting)
                    .filter(|&slot| hint.get(slot).is_some_and(|&x| x > ranges[slot].low))
                    .take(MOST_HINTED);
                self.solver.solve_from(program, hinted.chain(resting..program.columns.len()))
            }
        };
        let bound = self.cut(view, bound, image);
        if self.is_solved && self.plan.is_large {
            self.warm_start = Some(Arc::new(self.rows.bequeath(self.solver.basis(&self.rows.program))));
        }
        bound.max(image.low)
    }

    /// Kelley's method: cuts the optimum off and solves again, while that pays.
    fn cut(&mut self, view: View, mut bound: f64, image: Interval) -> f64 {
        let (cutoff, patience) = (view.query.cutoff, if self.plan.is_large { LARGE } else { SMALL });
        let start = view.query.incumbent.unwrap_or(&self.solver.point);
        let mut centre = start[..if self.plan.has_aggregates { self.plan.tape.variables() } else { 0 }].to_vec();
        let (mut milestone, mut stalls) = (bound, 0);
        for round in 0.. {
            self.is_solved = bound < cutoff;
            if !self.is_solved {
                // With no true ceiling on the level, only a ray that ignores it proves anything.
                let is_proven =
                    !self.rows.level_is_open || self.solver.certificate.reduced_costs[self.rows.level()] == 0.0;
                return if is_proven { bound } else { image.low };
            }
            self.gap = if cutoff.is_finite() {
                cutoff - bound
            } else {
                image.width().min(GUESSED_GAP * bound.abs() + view.query.goal.unit)
            }
            .min(GREATEST_FACTOR);
            self.rows.optimum.clone_from(&self.solver.point);
            self.prices.read(&mut self.rows, &self.solver, view, self.gap);
            let is_stopped = self.plan.is_large && self.plan.control.stop().is_some();
            if round == patience.rounds || stalls == patience.stalls || is_stopped || !self.separate(view, &mut centre)
            {
                break;
            }
            bound = self.solver.solve_with_new_rows(&self.rows.program);
            (milestone, stalls) =
                if bound - milestone < patience.stall * self.gap { (milestone, stalls + 1) } else { (bound, 0) };
        }
        bound
    }

    /// Cuts the optimum off, if the cuts promise enough.
    fn separate(&mut self, view: View, centre: &mut [f64]) -> bool {
        let (prices, errors) = (&self.prices.prices, &self.prices.errors);
        let columns = &self.plan.lifted[self.plan.tape.variables()..];
        let cost = |&slot: &usize| (errors[slot] * prices[slot]).abs();
        let curable =
            || columns.iter().filter_map(|&slot| Some((slot, self.prices.curable_side(self.plan, slot, view.ranges)?)));
        let rows = self.rows.owners.len();
        let by_wholes = self.rows.add_cuts_on_wholes(view, Some((&self.solver.multipliers, prices)), self.gap);
        let gain = by_wholes + curable().map(|(slot, _)| cost(&slot)).sum::<f64>();
        let share = if self.plan.has_aggregates { SHARE_OF_GAP_FOR_AGGREGATES } else { SHARE_OF_GAP };
        let is_worthwhile = gain > share * self.gap
            && (self.plan.is_large || gain + by_wholes > SHARE_OF_ERRORS * columns.iter().map(cost).sum::<f64>());
        if is_worthwhile {
            // Errors that cost next to nothing are left for later, which keeps a large program small.
            let least = if self.plan.is_large { NEGLIGIBLE * self.gap / columns.len() as f64 } else { -1.0 };
            for (slot, side) in curable().filter(|(slot, _)| cost(slot) > least) {
                self.rows.add_tangent(slot, side, view, f64::NEG_INFINITY);
            }
            if !centre.is_empty() {
                let step = CENTRE_STEP;
                centre.iter_mut().zip(&self.solver.point).for_each(|(centre, x)| *centre += step * (x - *centre));
                self.rows.add_central_cuts(centre, view, errors);
            }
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
