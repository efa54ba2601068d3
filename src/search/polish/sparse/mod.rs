//! A local solver for problems of any size, and for those with many kinks.
//!
//! It is a trust-region method after Byrd, Gould, Nocedal and Waltz, "An algorithm for nonlinear
//! optimization using linear programming and equality constrained subproblems". A linear program
//! says which bounds and rows to release, Newton's method moves within the others, and projections
//! bring each step back onto the constraints. No matrix is dense unless the problem makes it so.

mod curvature;
mod descent;
mod face;
mod kinks;
mod linearization;
mod measures;
mod newton;
mod restoration;

use std::sync::Arc;

use self::curvature::Curvature;
use self::face::Limits;
pub(super) use self::kinks::branches;
use self::linearization::Linearization;
use super::conditions::Role;
use super::interior;
use crate::numeric::{Basis, Interval, LinearSolver, Program, Standing, larger};
use crate::search::{Goal, Instance};

const MOST_STEPS: usize = 150;

/// Violations may reach this share of the radius before they are mended for their own sake.
const DRIFT: f64 = 1e-3;

/// Descent ends when it promises less than this share of the goal's terms.
const ROUNDING: f64 = 1e-15;

/// It also ends after this many steps in a row that promise less than this share, since Newton's
/// method would have finished by then.
const MOST_CRAWLS: usize = 3;
const CRAWL: f64 = 1e-9;

/// A start on the edge of a domain moves in by this share of its scale.
const OFF_EDGE: f64 = 1e-7;

/// A point that uses no more than this share of the feasibility tolerance is kept to fall back on.
const SAFELY_FEASIBLE: f64 = 1e-3;

/// A variable within this share of a step from a bound lands on it, and a row within this share of its norm binds.
const LANDING: f64 = 1e-11;
const BINDING: f64 = 1e-9;

/// The work that a linear program counts, for each coefficient and in any case.
const WORK_PER_ENTRY: usize = 40;
const WORK_PER_PROGRAM: usize = 2000;

/// A point with every node's value there.
#[derive(Clone, Default)]
pub(super) struct Iterate {
    pub point: Vec<f64>,
    pub values: Vec<f64>,
}

pub(super) struct SparseSolver<'a> {
    instance: &'a Instance<'a>,
    /// An integer variable is free between its bounds like any other.
    pub bounds: Vec<Interval>,
    pub current: Iterate,
    /// The last point that met the constraints, in case the final one does not.
    pub last_feasible: Option<Vec<f64>>,
    model: Linearization<'a>,
    curvature: Curvature,
    linear: LinearSolver,
    basis: Basis,
    /// Whether the last linear solve was of the model as it stands, but for the radius.
    is_solved: bool,
    /// The longest step, in each variable's scale, and the longest that the linear program takes.
    radius: f64,
    linear_radius: f64,
    /// The nodes and operands in the graph.
    pub graph_size: usize,
    /// About the number of entries handled so far, and the most that there may be.
    pub work: usize,
    pub work_limit: usize,
}

impl<'a> SparseSolver<'a> {
    pub fn new(instance: &'a Instance<'a>, goal: &Goal) -> Self {
        let (mut linear, control) = (LinearSolver::default(), instance.control.clone());
        linear.must_stop = Some(Arc::new(move || control.stop().is_some()));
        Self {
            instance,
            bounds: instance.bounds.clone(),
            current: Iterate::default(),
            last_feasible: None,
            model: Linearization::new(instance, goal),
            curvature: Curvature::default(),
            linear,
            basis: Basis::default(),
            is_solved: false,
            radius: 1.0,
            linear_radius: 1.0,
            graph_size: instance.problem.graph.nodes().iter().map(|node| 1 + node.operands().count()).sum(),
            work: 0,
            work_limit: usize::MAX,
        }
    }

    /// Descends from `start` until a step gains less than `accuracy` of the goal's terms. Returns the
    /// goal's value if `current` then meets the constraints.
    pub fn solve(&mut self, start: &[f64], accuracy: f64) -> Option<f64> {
        self.last_feasible = None;
        self.move_to(start).then_some(())?;
        self.leave_edges();
        self.guess_basis();
        self.restore(DRIFT * DRIFT, 1.0).then_some(())?;
        (self.radius, self.linear_radius) = (1.0, 1.0);
        let (mut most, mut crawls) = (0.0, 0);
        for _ in 0..MOST_STEPS {
            if self.backward_error() <= SAFELY_FEASIBLE * self.instance.feasibility_tolerance {
                self.last_feasible = Some(self.current.point.clone());
            }
            let (radius, drift) = (self.radius, DRIFT * self.radius.min(1.0));
            let is_near = self.violation(&self.current.values) <= drift || self.restore(DRIFT * drift, radius);
            if !is_near || self.must_stop() {
                break;
            }
            let Some(promise) = self.descend(accuracy.max(ROUNDING)) else { break };
            most = larger(promise, most);
            crawls = if promise < CRAWL * self.model.goal_size().min(most + self.model.goal_reach()) {
                crawls + 1
            } else {
                0
            };
            if crawls == MOST_CRAWLS {
                break;
            }
        }
        self.restore(0.0, self.radius.max(DRIFT));
        (self.backward_error() <= self.instance.feasibility_tolerance).then(|| self.model.goal_at(&self.current.values))
    }

    /// Moves to the nearest point within the bounds, if everything is defined there.
    pub fn move_to(&mut self, point: &[f64]) -> bool {
        let point = point.iter().chain(std::iter::repeat(&0.0)).zip(&self.bounds).map(|(&x, range)| range.clamp(x));
        let Some(iterate) = self.evaluate(point.collect()) else { return false };
        self.current = iterate;
        self.linearize();
        true
    }

    /// The goal's value at a point and whether the constraints hold there, if everything is defined.
    pub fn assess(&mut self, point: &[f64]) -> Option<(f64, bool)> {
        let Iterate { values, .. } = self.evaluate(point.to_vec())?;
        let holds = |row: &linearization::Row| {
            row.violation(&values) <= self.instance.feasibility_tolerance * row.sides(&values)
        };
        Some((self.model.goal_at(&values), self.constraints().all(|(_, row)| holds(row))))
    }

    /// What the goal would gain if each constraint gave way by the size of its terms.
    pub fn worth(&self) -> f64 {
        let price = |row: usize| self.linear.multipliers.get(row).map_or(0.0, |price| price.abs());
        self.constraints().map(|(index, row)| price(index) * row.size).sum()
    }

    /// The Lagrangian's slope in each variable, as of the last step.
    pub fn reduced_costs(&self) -> &[f64] {
        &self.linear.certificate.reduced_costs
    }

    /// The constraints that are linear, as rows in the variables. It follows a move.
    pub fn linear_constraints(&self) -> Program {
        let mut program = Program::default();
        for row in (0..self.model.program.rows()).filter(|&row| self.model.is_linear_constraint(row)) {
            let (activity, target) = (self.model.activity(row, &self.current.point), self.model.rows[row].target);
            let entries = self.model.program.row(row).iter().map(|&(column, slope)| (column as usize, slope));
            program.add_row(entries, Interval::new(target.low + activity, target.high + activity));
        }
        program
    }

    pub fn must_stop(&self) -> bool {
        self.work + self.curvature.work >= self.work_limit || self.instance.control.stop().is_some()
    }

    /// The point with its values, if all are defined.
    fn evaluate(&mut self, point: Vec<f64>) -> Option<Iterate> {
        let mut values = Vec::with_capacity(self.current.values.len());
        self.work += self.graph_size;
        self.model.graph.evaluate(&point, &mut values).then_some(Iterate { point, values })
    }

    /// Where the step ends. What is within rounding error of a bound, or of zero, lands exactly there.
    fn take(&mut self, step: &[f64]) -> Option<Iterate> {
        let length = self.model.length(step);
        let moves = self.current.point.iter().zip(step).zip(self.bounds.iter().zip(&self.model.scales));
        let point = moves.map(|((&x, &step), (range, scale))| {
            let noise = if step == 0.0 { 0.0 } else { LANDING * length * scale + 4.0 * f64::EPSILON * x.abs() };
            let landing = [range.low, range.high, 0.0].into_iter().find(|end| (x + step - end).abs() <= noise);
            range.clamp(landing.unwrap_or(x + step))
        });
        self.evaluate(point.collect())
    }

    fn linearize(&mut self) {
        self.is_solved = false;
        self.model.move_to(&self.current.point, &self.current.values, &self.bounds);
        self.work += 4 * self.graph_size + std::mem::take(&mut self.curvature.work);
    }

    /// Moves a little inward from the edge of a domain, where slopes mislead.
    fn leave_edges(&mut self) {
        if self.model.rows.iter().any(|row| row.role == Some(Role::Domain) && row.value == 0.0) {
            let variables = self.current.point.iter().zip(&self.bounds).zip(&self.model.scales);
            let inward =
                variables.map(|((&x, &range), scale)| x + (interior(range, 0.5) - x).signum() * OFF_EDGE * scale);
            self.move_to(&inward.collect::<Vec<_>>());
        }
    }

    /// The basis that the point itself suggests, so that no earlier solve has a say.
    fn guess_basis(&mut self) {
        let columns = self.current.point.iter().zip(&self.bounds).map(|(&x, range)| match x {
            _ if x == range.low => Standing::Lower,
            _ if x == range.high => Standing::Upper,
            _ => Standing::Basic,
        });
        let crossings = self.model.kink_rows().map(|_| Standing::Lower);
        let rows = self.model.rows.iter().map(|row| match BINDING * row.norm {
            margin if row.target.low >= -margin => Standing::Lower,
            margin if row.target.high <= margin => Standing::Upper,
            _ => Standing::Basic,
        });
        self.basis =
            Basis { columns: columns.chain(crossings).chain([Standing::Basic]).collect(), rows: rows.collect() };
    }

    /// The limits on a step of at most `radius`, which leave each violation as it is.
    fn limits(&self, radius: f64) -> Limits {
        let variables = self.current.point.iter().zip(&self.bounds).zip(&self.model.scales);
        let variables = variables.map(|((x, range), scale)| {
            Interval::new((range.low - x).max(-radius * scale), (range.high - x).min(radius * scale))
        });
        let crossings = self.model.kink_rows().map(|_| Interval::at_least(0.0));
        let rows = (0..self.model.rows.len()).map(|row| self.model.program.limits(row));
        Limits { columns: variables.chain(crossings).chain([Interval::ENTIRE]).collect(), rows: rows.collect() }
    }

    /// Solves the model's program, or another with more columns, from the last basis.
    fn solve_linear(&mut self, other: Option<&Program>) {
        let program = other.unwrap_or(&self.model.program);
        if self.is_solved && other.is_none() {
            self.linear.solve_with_new_bounds(program);
        } else {
            self.linear.solve_from_basis(program, &self.basis);
        }
        self.is_solved = other.is_none();
        self.basis = self.linear.basis(program);
        self.work +=
            WORK_PER_ENTRY * (0..program.rows()).map(|row| program.row(row).len()).sum::<usize>() + WORK_PER_PROGRAM;
    }

    fn constraints(&self) -> impl Iterator<Item = (usize, &linearization::Row)> {
        self.model.rows.iter().enumerate().filter(|(_, row)| row.role == Some(Role::Constraint))
    }
}
