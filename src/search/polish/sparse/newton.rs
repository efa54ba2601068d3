//! Lowers the quadratic model from the Cauchy step: conjugate gradients on a face, then a projected
//! search that adds whatever is in the way to the face, and so on.

use super::SparseSolver;
use super::face::{ActiveSet, Face, Held, Limits};
use crate::numeric::{dot, larger, scatter};

const MOST_FACES: usize = 8;
const DIRECTIONS: std::ops::RangeInclusive<usize> = 40..=150;

/// Rounding soon spoils the directions of an ill-conditioned model, so each gradient is made
/// orthogonal to the first ones again, as far as those fit in this many entries. Directions beyond
/// those gain little.
const KEPT_ENTRIES: usize = 50_000;

/// Conjugate gradients end when the gradient has shrunk to this share.
const FORCING: f64 = 1e-3;

/// Random steps that estimate the size of each variable's curvature.
const SAMPLES: usize = 2;

/// No variable counts as flatter than this share of the mean, or projections would lose precision.
const FLATTEST: f64 = 1e-4;

/// A row that binds in the linear program is held if it is within this share of the radius.
const NEAR: f64 = 1e-3;

/// A row that does not bind there is held only within this share of the radius, which is rounding.
const TOUCHING: f64 = 1e-10;

/// This share of the goal's slope or change is rounding, and so is a squared gradient this small beside the level's.
const ROUNDING: f64 = 1e-9;
const SQUARED_ROUNDING: f64 = 1e-28;

/// No more faces are tried after one that adds less than this share to the gain.
const SLIGHT: f64 = 1e-3;

/// The longest step along a direction that no radius limits.
const LONGEST: f64 = 1e6;

/// The shares of a direction that the projected search tries.
const BACKTRACKING: [f64; 3] = [1.0, 0.25, 0.03];

fn moved(step: &[f64], share: f64, direction: &[f64]) -> Vec<f64> {
    step.iter().zip(direction).map(|(x, slope)| x + share * slope).collect()
}

impl SparseSolver<'_> {
    /// The model's change in the goal, after completing the step.
    pub(super) fn predict(&mut self, step: &mut [f64]) -> f64 {
        self.model.complete(step);
        step[self.model.level()] + 0.5 * dot(step, &self.curvature.times(step))
    }

    /// Units in which the curvature is about one, and a gradient step stays within the radius.
    fn units(&mut self, moves: &[bool]) -> Vec<f64> {
        let scales = self.model.scales.clone();
        let mut squares = vec![0.0; scales.len()];
        for sample in 0..SAMPLES {
            let sign = |variable: usize| (scatter(variable, sample) - 0.5).signum();
            let step: Vec<_> = scales.iter().enumerate().map(|(variable, scale)| sign(variable) * scale).collect();
            for ((square, entry), scale) in squares.iter_mut().zip(self.curvature.times(&step)).zip(&scales) {
                *square += (entry * scale).powi(2) / SAMPLES as f64;
            }
        }
        let slopes = self.linear.certificate.reduced_costs.iter().zip(&scales).map(|(cost, scale)| cost.abs() * scale);
        let sizes = squares.iter().zip(slopes).map(|(square, slope)| larger(square.sqrt(), slope / self.radius));
        let sizes: Vec<_> = sizes.collect();
        let moving = || sizes.iter().zip(moves).filter(|(_, moves)| **moves).map(|(size, _)| size);
        let least =
            larger(FLATTEST * moving().sum::<f64>() / moving().count() as f64, ROUNDING * self.model.goal_norm());
        let units = sizes.iter().zip(&scales).map(|(&size, scale)| scale / larger(size, least).sqrt());
        self.model.with_derived_units(units.collect())
    }

    /// Improves a step that meets the limits. Returns its face, and the change that the model predicts.
    pub(super) fn improve(&mut self, step: &mut Vec<f64>, limits: &Limits, moves: &[bool]) -> (Face, f64) {
        let mut change = self.predict(step);
        let margin = |row: usize| {
            let share = if self.linear.multipliers[row] == 0.0 { TOUCHING } else { NEAR };
            share * self.linear_radius * self.model.rows[row].norm
        };
        let active = ActiveSet::at(&self.model, step, limits, margin);
        let mut face = Face::new(active, self.units(moves));
        let (mut start, first) = (step.clone(), change);
        if !face.settle(&self.model, &mut start, limits) {
            face.active =
                ActiveSet::at(&self.model, step, limits, |row| TOUCHING * self.radius * self.model.rows[row].norm);
            start.clone_from(step);
        }
        let mut reached = self.predict(&mut start);
        for _ in 0..MOST_FACES {
            let Some((direction, is_least)) = self.direction(&mut face, &start) else { break };
            let before = face.active.clone();
            let Some((next, lower)) = self.search(&mut face, &start, &direction, reached, limits) else { break };
            let gain = reached - lower;
            (start, reached) = (next, lower);
            if reached < change {
                step.clone_from(&start);
                change = reached;
            }
            let is_slight = gain > 0.0 && gain < SLIGHT * (first - reached);
            if is_least && face.active == before || is_slight || self.must_stop() {
                break;
            }
        }
        (face, change)
    }

    /// A move within the face toward the model's least value, and whether it gets there.
    fn direction(&mut self, face: &mut Face, step: &[f64]) -> Option<(Vec<f64>, bool)> {
        let in_units = |face: &Face, vector: &[f64]| -> Vec<f64> {
            vector.iter().zip(&face.units).map(|(x, unit)| x * unit).collect()
        };
        let mut gradient = self.curvature.times(step);
        gradient[self.model.level()] = 1.0;
        let mut residual = in_units(face, &gradient);
        let noise = SQUARED_ROUNDING * face.units[self.model.level()].powi(2);
        face.project(&self.model, &mut residual, |_| 0.0);
        face.project(&self.model, &mut residual, |_| 0.0);
        let first = dot(&residual, &residual);
        if first <= noise || !first.is_finite() {
            return None;
        }
        let (mut square, mut total) = (first, vec![0.0; step.len()]);
        let mut conjugate: Vec<_> = residual.iter().map(|x| -x).collect();
        let mut kept = Vec::new();
        let most_kept = KEPT_ENTRIES / step.len();
        for _ in 0..most_kept.clamp(*DIRECTIONS.start(), *DIRECTIONS.end()) {
            if kept.len() < most_kept {
                kept.push((residual.clone(), square));
            }
            let direction = in_units(face, &conjugate);
            let product = self.curvature.times(&direction);
            let bend = dot(&direction, &product);
            let moves = total.iter().zip(&direction).zip(&self.model.scales).filter(|((_, slope), _)| **slope != 0.0);
            let rooms = moves.map(|((x, slope), scale)| (2.0 * self.radius * scale - x * slope.signum()) / slope.abs());
            let room = rooms.fold(f64::INFINITY, f64::min);
            if bend * room <= square || !(bend * room).is_finite() {
                // Crossings and the level have no radius, but their rows will stop them.
                return Some((moved(&total, room.min(LONGEST), &direction), false));
            }
            total = moved(&total, square / bend, &direction);
            residual = moved(&residual, square / bend, &in_units(face, &product));
            face.project(&self.model, &mut residual, |_| 0.0);
            for (earlier, square) in &kept {
                let share = dot(&residual, earlier) / square;
                residual.iter_mut().zip(earlier).for_each(|(x, earlier)| *x -= share * earlier);
            }
            let last = std::mem::replace(&mut square, dot(&residual, &residual));
            if square <= larger(FORCING * FORCING * first, noise) || self.must_stop() {
                break;
            }
            conjugate.iter_mut().zip(&residual).for_each(|(x, residual)| *x = *x * square / last - residual);
        }
        Some((total, true))
    }

    /// A step along the direction, bent to meet the limits, that is predicted below `ceiling`.
    fn search(
        &mut self,
        face: &mut Face,
        step: &[f64],
        direction: &[f64],
        ceiling: f64,
        limits: &Limits,
    ) -> Option<(Vec<f64>, f64)> {
        let room = |x: f64, slope: f64, low: f64, high: f64| match slope {
            0.0 => f64::INFINITY,
            _ => larger((if slope > 0.0 { high } else { low } - x) / slope, 0.0),
        };
        let columns = step.iter().zip(direction).zip(&limits.columns);
        let columns: Vec<_> = columns.map(|((&x, &slope), range)| room(x, slope, range.low, range.high)).collect();
        let rows = limits.rows.iter().enumerate().filter(|(row, _)| face.active.rows[*row] == Held::No);
        let rows = rows.map(|(row, range)| {
            let slope = self.model.activity(row, direction);
            (row, slope, room(self.model.activity(row, step), slope, range.low, range.high))
        });
        let rows: Vec<_> = rows.collect();
        let clear = columns.iter().copied().chain(rows.iter().map(|row| row.2)).fold(1.0, f64::min);
        let before = face.active.clone();
        for share in BACKTRACKING.into_iter().filter(|&share| share > clear) {
            let mut trial = moved(step, share, direction);
            if face.settle(&self.model, &mut trial, limits) {
                let change = self.predict(&mut trial);
                if change < ceiling {
                    return Some((trial, change));
                }
            }
            face.active.clone_from(&before);
        }
        let mut trial = moved(step, clear, direction);
        for column in (0..trial.len()).filter(|&column| columns[column] <= clear) {
            let range = limits.columns[column];
            trial[column] = if direction[column] > 0.0 { range.high } else { range.low };
            face.active.is_fixed[column] = true;
        }
        for &(row, slope, _) in rows.iter().filter(|row| row.2 <= clear) {
            face.active.rows[row] = if slope > 0.0 { Held::High } else { Held::Low };
        }
        let change = self.predict(&mut trial);
        (change <= ceiling + ROUNDING * ceiling.abs()).then_some((trial, change))
    }
}
