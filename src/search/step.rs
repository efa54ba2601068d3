//! One step of the local search in few variables: a dense quadratic model with the Lagrangian's
//! exact Hessian.

use nalgebra::DMatrix;

use super::polish::conditions::{Role, can_move, for_each_condition, offset_size, variable_scale};
use super::{Goal, Instance};
use crate::model::{Derivatives, NodeId};
use crate::numeric::{Interval, LEAST_FACTOR, QuadraticProgram, larger};

/// A move is measured against its variable's value, or this share of its scale if that is more.
const LEAST_SIZE: f64 = 1e-4;

/// A violation of this share of a scale is plain to the quadratic program.
const VISIBLE: f64 = 1e-6;

/// A step that ends within this share of its length from zero ends there.
const CANCELLATION: f64 = 1e-14;

/// The shares of each violation that a step is asked to make good, until the program has a solution.
const DEMANDS: [f64; 3] = [1.0, 0.5, 0.1];

/// A goal counts as having a slope of at least this share of its value.
const LEAST_SLOPE: f64 = 1e-9;

/// A variable gets this share of its slope as curvature, and the least in any case, so that a linear goal has a step.
const CURVATURE_PER_SLOPE: f64 = 1e-5;
const LEAST_CURVATURE: f64 = 1e-8;

/// Multiples of the Hessian's largest entry: its curvature across what is active, and the shifts that are then tried.
const STIFFNESS: f64 = 30.0;
const SHIFTS: [f64; 5] = [0.0, 1e-4, 1e-2, 0.1, 1.0];

/// A step goes at most this share of the way to the edge of a domain.
const TO_EDGE: f64 = 0.999;

#[derive(Clone, Debug)]
struct Row {
    role: Role,
    terms: std::ops::Range<usize>,
    limits: Interval,
    /// The row's factor in the Lagrangian.
    multiplier: f64,
    penalty: f64,
    /// The row's value, and the length of its gradient, where the step starts.
    value: f64,
    length: f64,
    /// The size of its terms there.
    size: f64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Step {
    /// Where the full step ends.
    pub target: Vec<f64>,
    /// Whether the linearized constraints could only be partly met.
    pub is_relaxed: bool,
    rows: Vec<Row>,
    terms: Vec<(f64, NodeId)>,
    /// Each variable's place in the program, if it moves.
    chosen: Vec<Option<usize>>,
    moving: usize,
    /// The value and the scale of the variable in each place.
    origins: Vec<f64>,
    scales: Vec<f64>,
    derivatives: Derivatives,
    program: QuadraticProgram,
}

impl Step {
    pub fn begin(&mut self, instance: &Instance, goal: &Goal, values: &[f64]) {
        self.rows.clear();
        self.terms.clear();
        for_each_condition(instance, goal, |role, terms, limits| self.add_row(role, terms, limits));
        self.chosen.clear();
        self.moving = 0;
        for variable in 0..instance.bounds.len() {
            let moves = can_move(instance, variable);
            self.chosen.push(moves.then_some(self.moving));
            self.moving += usize::from(moves);
        }
        let excess = |row: &Row| self.value(row, values) - row.limits.high;
        let largest = (0..goal.pieces.len()).max_by(|&a, &b| excess(&self.rows[a]).total_cmp(&excess(&self.rows[b])));
        self.rows[largest.unwrap_or(0)].multiplier = 1.0;
    }

    fn add_row(&mut self, role: Role, terms: impl IntoIterator<Item = (f64, NodeId)>, limits: Interval) {
        let start = self.terms.len();
        self.terms.extend(terms);
        self.rows.push(Row {
            role,
            terms: start..self.terms.len(),
            limits,
            multiplier: 0.0,
            penalty: 0.0,
            value: 0.0,
            length: 1.0,
            size: 0.0,
        });
    }

    fn value(&self, row: &Row, values: &[f64]) -> f64 {
        self.terms[row.terms.clone()].iter().map(|&(factor, id)| factor * values[id.index()]).sum()
    }

    /// The goal's value plus a penalty on each violated constraint.
    pub fn merit(&self, values: &[f64]) -> f64 {
        let (mut largest, mut penalties) = (f64::NEG_INFINITY, 0.0);
        for row in &self.rows {
            let value = self.value(row, values);
            match row.role {
                Role::Piece => largest = largest.max(value - row.limits.high),
                _ => penalties += row.penalty * (value - row.limits.clamp(value)).abs(),
            }
        }
        largest + penalties
    }

    /// What the goal would gain if each constraint gave way by the size of its terms.
    pub fn worth(&self) -> f64 {
        self.rows.iter().filter(|row| row.role == Role::Constraint).map(|row| row.multiplier.abs() * row.size).sum()
    }

    /// The largest move of a variable, relative to its size.
    pub fn length(&self) -> f64 {
        let moves = self.program.solution.iter().zip(&self.origins).zip(&self.scales);
        moves.map(|((step, x), scale)| step.abs() / larger(x.abs() / scale, LEAST_SIZE)).fold(0.0, larger)
    }

    /// Computes a step that descends, or else only the shortest one that meets the constraints.
    pub fn compute(&mut self, instance: &Instance, point: &[f64], values: &[f64], descend: bool) -> bool {
        let graph = &instance.problem.graph;
        self.derivatives.move_to(graph, values);
        self.derivatives.forward(graph, self.moving, &self.chosen);
        let scale = self.linearize(instance, point, values, descend);
        let size = self.program.gradient.len();
        let hessian = if descend {
            let seeds = self.rows.iter().filter(|row| row.multiplier != 0.0).flat_map(|row| {
                self.terms[row.terms.clone()].iter().map(|&(factor, id)| (factor * row.multiplier, id))
            });
            self.derivatives.reverse(graph, seeds);
            self.derivatives.hessian(graph, values, &self.scales, 1.0 / scale, size)
        } else {
            DMatrix::identity(size, size)
        };
        if !self.convexify(hessian) {
            return false;
        }
        if !descend && self.solve_on_bounds() {
            self.is_relaxed = false;
            self.aim(instance, point);
            return true;
        }
        let Some(share) = DEMANDS.into_iter().find(|&share| self.solve(share, descend)) else { return false };
        self.is_relaxed = share < 1.0;
        for (row, multiplier) in self.rows.iter_mut().zip(&self.program.multipliers[size..]).filter(|_| descend) {
            let is_whole_goal = row.role == Role::Piece && size == self.moving;
            row.multiplier = if is_whole_goal { 1.0 } else { -multiplier * scale / row.length };
            row.penalty = f64::max(2.0 * row.multiplier.abs(), 0.5 * row.penalty);
        }
        self.aim(instance, point);
        true
    }

    /// Sets the scales by the rows, which are still in the variables' own units.
    fn choose_scales(&mut self, instance: &Instance, point: &[f64], values: &[f64], size: usize) {
        let moving = || (0..point.len()).filter(|&variable| self.chosen[variable].is_some());
        self.origins.clear();
        self.origins.extend(moving().map(|variable| point[variable]));
        // First, the largest share of any row's terms that one unit of each variable changes.
        self.scales.clear();
        self.scales.resize(self.moving, 0.0);
        for (row, line) in self.rows.iter_mut().zip(self.program.rows.chunks_exact(size)) {
            row.size = line.iter().zip(&self.origins).map(|(slope, x)| (slope * x).abs()).sum();
            row.size += offset_size(&instance.problem.graph, &self.terms[row.terms.clone()], values);
            let share = 1.0 / row.size;
            if share.is_finite() {
                self.scales.iter_mut().zip(line).for_each(|(most, slope)| *most = larger(slope.abs() * share, *most));
            }
        }
        for (scale, variable) in self.scales.iter_mut().zip(moving()) {
            *scale = variable_scale(point[variable], instance.bounds[variable], 1.0 / *scale);
        }
    }

    /// Fills in the program's gradient and rows, and returns the factor that the goal was divided by.
    fn linearize(&mut self, instance: &Instance, point: &[f64], values: &[f64], descend: bool) -> f64 {
        // Several pieces need one more variable, for the largest of them.
        let pieces = self.rows.iter().filter(|row| row.role == Role::Piece).count();
        let size = self.moving + usize::from(pieces > 1);
        self.program.rows.clear();
        self.program.rows.resize(size * self.rows.len(), 0.0);
        for index in 0..self.rows.len() {
            let line = &mut self.program.rows[index * size..][..size];
            for &(factor, id) in &self.terms[self.rows[index].terms.clone()] {
                line.iter_mut().zip(self.derivatives.gradient(id)).for_each(|(sum, part)| *sum += factor * part);
            }
            self.rows[index].value = self.value(&self.rows[index], values);
        }
        self.choose_scales(instance, point, values, size);
        for (row, line) in self.rows.iter_mut().zip(self.program.rows.chunks_exact_mut(size)) {
            line.iter_mut().zip(&self.scales).for_each(|(entry, scale)| *entry *= scale);
            row.length = line.iter().fold(LEAST_FACTOR, |length, entry| larger(entry.abs(), length));
        }
        let scale =
            self.rows[..pieces].iter().map(|row| row.length.max(LEAST_SLOPE * row.value.abs())).fold(0.0, f64::max);
        for (row, line) in self.rows.iter_mut().zip(self.program.rows.chunks_exact_mut(size)) {
            if row.role == Role::Piece {
                row.length = scale;
                line[self.moving..].fill(-scale);
            }
            line.iter_mut().for_each(|entry| *entry /= row.length);
        }
        if !descend {
            self.shrink_to_violations();
        }
        self.program.gradient.clear();
        self.program.gradient.resize(size, 0.0);
        if descend && pieces > 1 {
            self.program.gradient[self.moving] = 1.0;
        } else if descend {
            self.program.gradient.copy_from_slice(&self.program.rows[..size]);
        }
        self.program.limits.clear();
        for ((chosen, range), x) in self.chosen.iter().zip(&instance.bounds).zip(point) {
            self.program.limits.extend(
                chosen
                    .map(|place| self.scales[place])
                    .map(|scale| Interval::new((range.low - x) / scale, (range.high - x) / scale)),
            );
        }
        self.program.limits.resize(size + self.rows.len(), Interval::ENTIRE);
        scale
    }

    /// Shrinks the scales until the largest violation is well above the program's tolerance.
    fn shrink_to_violations(&mut self) {
        let rows = self.rows.iter().filter(|row| row.role == Role::Constraint);
        let largest = rows.map(|row| (row.value - row.limits.clamp(row.value)).abs() / row.length).fold(0.0, larger);
        let share = (largest / VISIBLE).clamp(f64::EPSILON, 1.0);
        self.scales.iter_mut().for_each(|scale| *scale *= share);
        self.rows.iter_mut().for_each(|row| row.length *= share);
    }

    /// Makes the Hessian positive definite, first by curvature across the active constraints, which
    /// leaves the Newton step as it is.
    fn convexify(&mut self, mut hessian: DMatrix<f64>) -> bool {
        let size = hessian.nrows();
        for (index, slope) in self.program.gradient.iter().enumerate() {
            hessian[(index, index)] +=
                CURVATURE_PER_SLOPE * slope.abs() + if index < self.moving { LEAST_CURVATURE } else { 0.0 };
        }
        if self.program.set_curvature(hessian.clone()) {
            return true;
        }
        let largest = hessian.amax();
        for (index, range) in self.program.limits[..self.moving].iter().enumerate() {
            if range.low == 0.0 || range.high == 0.0 {
                hessian[(index, index)] += STIFFNESS * largest;
            }
        }
        for (row, line) in self.rows.iter().zip(self.program.rows.chunks_exact(size)) {
            if row.multiplier != 0.0 && (row.role != Role::Piece || size > self.moving) {
                let normal = nalgebra::DVectorView::from_slice(line, size);
                hessian.ger(STIFFNESS * largest, &normal, &normal, 1.0);
            }
        }
        SHIFTS.into_iter().chain([2.0 * size as f64]).any(|shift| {
            let mut shifted = hessian.clone();
            (0..self.moving).for_each(|index| shifted[(index, index)] += shift * largest);
            self.program.set_curvature(shifted)
        })
    }

    /// Solves the program, asking for a `share` of each violation to be made good.
    fn solve(&mut self, share: f64, descend: bool) -> bool {
        let size = self.program.gradient.len();
        let pieces = self.rows.iter().filter(|row| row.role == Role::Piece);
        let largest = pieces.map(|row| row.value - row.limits.high).fold(f64::NEG_INFINITY, f64::max);
        for (row, limits) in self.rows.iter().zip(&mut self.program.limits[size..]) {
            let (low, high) = ((row.limits.low - row.value) / row.length, (row.limits.high - row.value) / row.length);
            *limits = match row.role {
                Role::Piece if descend && size > self.moving => Interval::at_most(high + largest / row.length),
                Role::Piece => Interval::ENTIRE,
                Role::Domain => Interval::at_least(TO_EDGE * low),
                // No step can mend a row that does not depend on the variables that move.
                Role::Constraint if row.length <= LEAST_FACTOR => Interval::ENTIRE,
                Role::Constraint => Interval::new(low.min(share * low), high.max(share * high)),
            };
        }
        if !self.program.solve() {
            return false;
        }
        self.program.refine();
        self.program.solution.iter().all(|step| step.is_finite())
    }

    /// Meets the constraints without lifting a variable off its bound, which keeps zeros exact.
    fn solve_on_bounds(&mut self) -> bool {
        let free = self.program.limits.clone();
        let resting =
            self.program.limits[..self.moving].iter_mut().filter(|range| range.low == 0.0 || range.high == 0.0);
        resting.for_each(|range| *range = Interval::ZERO);
        let solved = self.solve(1.0, false);
        for (place, _) in
            self.program.limits[..self.moving].iter().enumerate().filter(|(_, range)| range.width() == 0.0)
        {
            (self.program.solution[place], self.program.multipliers[place]) = (0.0, 0.0);
        }
        self.program.limits = free;
        solved
    }

    /// Solves again, allowing for how the rows bent on the way to the point with these `values`.
    pub fn correct(&mut self, instance: &Instance, origin: &[f64], values: &[f64]) -> bool {
        let size = self.program.gradient.len();
        if self.is_relaxed || self.program.multipliers[size..].iter().all(|multiplier| *multiplier == 0.0) {
            return false;
        }
        for (index, line) in self.program.rows.chunks_exact(size).enumerate() {
            let predicted: f64 =
                line.iter().zip(&self.program.solution[..self.moving]).map(|(slope, step)| slope * step).sum();
            self.rows[index].value = self.value(&self.rows[index], values) - predicted * self.rows[index].length;
        }
        let solved = self.solve(1.0, true);
        self.aim(instance, origin);
        solved
    }

    fn aim(&mut self, instance: &Instance, point: &[f64]) {
        let program = &self.program;
        let length = program.solution[..self.moving].iter().fold(0.0, |length, step| larger(step.abs(), length));
        self.target.clear();
        self.target.extend(self.chosen.iter().zip(point).zip(&instance.bounds).map(
            |((chosen, &x), range)| match *chosen {
                None => x,
                Some(place) if program.multipliers[place] > 0.0 => range.low,
                Some(place) if program.multipliers[place] < 0.0 => range.high,
                Some(place) => {
                    let end = x + self.scales[place] * program.solution[place];
                    if end.abs() <= CANCELLATION * length * self.scales[place] { 0.0 } else { end }
                }
            },
        ));
    }
}
