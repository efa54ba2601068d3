//! Reaches the constraints: by Newton's projection where that works, and else by linear programs
//! that lower the sum of the violations.

use super::face::{ActiveSet, Face};
use super::linearization::Row;
use super::{Iterate, SparseSolver};
use crate::numeric::{Interval, Program, larger};
use crate::numeric::{LEAST_FACTOR, dot};

const MOST_STEPS: usize = 80;

/// A constraint that misses by this share of its terms is as near as rounding allows.
const SETTLED: f64 = 4e-15;

/// The goal's weight beside the violations, which only breaks ties.
const GOAL_WEIGHT: f64 = 1e-4;

/// A projection is tried first when no violation exceeds this.
const NEAR: f64 = 1e-3;

/// It gives up after this many steps in a row that each removed less than this share of the violations.
const MOST_STALLS: usize = 6;
const STALL: f64 = 0.01;

/// No linear program can mend a violation below this many times `SETTLED`, and a projection holds the rows within this many.
const VISIBLE: f64 = 100.0;
const HELD: f64 = 1e3;

/// The radius is at most this many times the worst violation, so that the linear program can see that.
const WIDEST: f64 = 1e4;

/// A step that promises less than this share of the violations ends it. One that keeps less than this share of
/// its promise is undone, and one that keeps less than half shrinks the radius to this share of its length.
const LEAST_PROMISE: f64 = 1e-9;
const ACCEPTABLE: f64 = 0.01;
const SHRINKAGE: f64 = 0.4;

/// A projection is tried next after a step that promised to leave only this share of the violations.
const WITHIN_REACH: f64 = 0.1;

/// A row's violation, as the length of a step that would mend it.
fn distance(row: &Row, values: &[f64]) -> f64 {
    match row.violation(values) {
        violation if violation <= SETTLED * row.size => 0.0,
        violation => violation / if row.norm > 0.0 { row.norm } else { larger(row.size, LEAST_FACTOR) },
    }
}

impl SparseSolver<'_> {
    pub(super) fn violation(&self, values: &[f64]) -> f64 {
        self.constraints().map(|(_, row)| distance(row, values)).fold(0.0, larger)
    }

    fn total_violation(&self, values: &[f64]) -> f64 {
        self.constraints().map(|(_, row)| distance(row, values)).sum()
    }

    /// The current point's largest violation, as a share of the constraint's terms.
    pub(super) fn backward_error(&self) -> f64 {
        self.constraints().map(|(_, row)| row.violation(&self.current.values) / row.size).fold(0.0, f64::max)
    }

    /// Moves until no violation exceeds `allowed`, and says whether it got there.
    pub(super) fn restore(&mut self, allowed: f64, mut radius: f64) -> bool {
        let (mut stalls, mut is_within_reach) = (0, true);
        for _ in 0..MOST_STEPS {
            let (worst, total) = (self.violation(&self.current.values), self.total_violation(&self.current.values));
            if worst <= allowed {
                return true;
            }
            let mut next = if is_within_reach || worst < NEAR { self.projection() } else { None };
            next.take_if(|next| self.total_violation(&next.values) > 0.5 * total);
            if next.is_none() {
                // A stop still allows projections, which save the progress made so far.
                if self.must_stop() || self.backward_error() < VISIBLE * SETTLED {
                    return false;
                }
                radius = radius.min(WIDEST * worst);
                let (step, predicted) = self.linear_step(radius);
                if total - predicted <= LEAST_PROMISE * total {
                    return false;
                }
                next = self.take(&step);
                let reached = next.as_ref().map_or(f64::INFINITY, |next| self.total_violation(&next.values));
                let agreement = (total - reached) / (total - predicted);
                radius = if agreement > 0.5 { 2.0 * radius } else { SHRINKAGE * self.model.length(&step) };
                next.take_if(|_| agreement < ACCEPTABLE);
                is_within_reach = next.is_some() && predicted <= WITHIN_REACH * total;
                stalls = if total - predicted < STALL * total { stalls + 1 } else { 0 };
            }
            if stalls == MOST_STALLS {
                return false;
            }
            if let Some(next) = next {
                self.current = next;
                self.linearize();
            }
        }
        false
    }

    /// The nearest point on the linearized constraints that leaves no bound.
    fn projection(&mut self) -> Option<Iterate> {
        let (mut limits, mut step) = (self.limits(f64::INFINITY), vec![0.0; self.model.level() + 1]);
        for (index, (limits, row)) in limits.rows.iter_mut().zip(&self.model.rows).enumerate() {
            *limits = if index < self.model.pieces { Interval::ENTIRE } else { row.target };
        }
        let active = ActiveSet::at(&self.model, &step, &limits, |row| HELD * SETTLED * self.model.rows[row].size);
        let mut face = Face::new(active, self.model.with_derived_units(self.model.scales.clone()));
        face.settle(&self.model, &mut step, &limits);
        self.work += face.work;
        self.take(&step)
    }

    /// The step within the radius that leaves the least violation to first order, and that violation.
    fn linear_step(&mut self, radius: f64) -> (Vec<f64>, f64) {
        self.model.confine(&self.limits(radius).columns);
        let (model, mut program) = (&self.model, Program::default());
        (program.columns, program.cost) = (model.program.columns.clone(), model.program.cost.clone());
        program.cost[model.level()] = GOAL_WEIGHT / self.model.goal_norm();
        for (index, row) in model.rows.iter().enumerate() {
            let entries = model.program.row(index).iter().map(|&(column, slope)| (column as usize, slope));
            match distance(row, &self.current.values) {
                0.0 => program.add_row(entries, model.program.limits(index)),
                // A new column is the share of the violation that stays.
                distance => {
                    program.add_row(entries.chain([(program.columns.len(), row.target.clamp(0.0))]), row.target);
                    program.columns.push(Interval::new(0.0, 1.0));
                    program.cost.push(distance);
                }
            }
        }
        let columns = model.program.columns.len();
        self.solve_linear(Some(&program));
        self.basis.columns.truncate(columns);
        let (step, shares) = self.linear.point.split_at(columns);
        (step.to_vec(), dot(shares, &program.cost[columns..]))
    }
}
