//! Small dense convex quadratic programs, for the steps of a local search.
//!
//! The method is Goldfarb and Idnani's ("A numerically stable dual method for solving strictly
//! convex quadratic programs"). It ends on exact active sets in about a microsecond, where an
//! interior-point method takes a hundred.

use nalgebra::DMatrix;

use super::{Interval, dot};

const FEASIBILITY: f64 = 1e-13;

/// A limit that merely repeats the active ones fails by rounding alone, which is less than this.
const REPEATED: f64 = 1e-9;

/// A normal is independent of the active ones if this share of its squared length lies outside their span.
const INDEPENDENT: f64 = 1e-22;

/// An active limit whose share in a new one is smaller does not block it.
const SMALLEST_SHARE: f64 = 1e-12;

/// Rounding can make the active set cycle, so a solve ends after this many passes and this many more for each limit.
const LEAST_PASSES: usize = 20;
const PASSES_PER_LIMIT: usize = 4;

/// Minimize `x'Hx/2 + gradient'x` with limits on each variable and on each row.
#[derive(Clone, Debug, Default)]
pub(crate) struct QuadraticProgram {
    pub gradient: Vec<f64>,
    /// The rows, one after another, each scaled to a length near one.
    pub rows: Vec<f64>,
    /// The limits of the variables, then of the rows.
    pub limits: Vec<Interval>,
    pub solution: Vec<f64>,
    /// One for each limit, and positive when its lower end binds.
    pub multipliers: Vec<f64>,
    /// The inverse of the Cholesky factor of `H`, by rows.
    factor: Vec<f64>,
    /// That factor, rotated so that its first rows span the active normals.
    basis: Vec<f64>,
    /// The active normals in that basis: an upper triangle, by columns.
    triangle: Vec<f64>,
    active: Vec<Active>,
    projection: Vec<f64>,
    shares: Vec<f64>,
}

#[derive(Clone, Copy, Debug)]
struct Active {
    limit: usize,
    sign: f64,
    multiplier: f64,
}

/// Rotates rows `first` and `first + 1` of a square matrix.
fn rotate(matrix: &mut [f64], size: usize, first: usize, cosine: f64, sine: f64) {
    let (upper, lower) = matrix[first * size..][..2 * size].split_at_mut(size);
    for (a, b) in upper.iter_mut().zip(lower) {
        (*a, *b) = (cosine * *a + sine * *b, cosine * *b - sine * *a);
    }
}

impl QuadraticProgram {
    /// Sets `H`, and says whether it is positive definite.
    pub fn set_curvature(&mut self, hessian: DMatrix<f64>) -> bool {
        let size = hessian.nrows();
        let Some(cholesky) = hessian.cholesky() else { return false };
        let lower = cholesky.l_dirty();
        self.factor.clear();
        self.factor.resize(size * size, 0.0);
        for row in 0..size {
            let (earlier, line) = self.factor.split_at_mut(row * size);
            line[row] = 1.0;
            for (column, source) in earlier.chunks_exact(size).enumerate() {
                let entry = lower[(row, column)];
                line[..=column].iter_mut().zip(source).for_each(|(target, source)| *target -= entry * source);
            }
            let inverse = 1.0 / lower[(row, row)];
            line[..=row].iter_mut().for_each(|entry| *entry *= inverse);
        }
        self.factor.iter().all(|entry| entry.is_finite())
    }

    /// Writes a column of the inverse of `H`.
    pub fn inverse_column(&self, column: usize, entries: &mut [f64]) {
        entries.fill(0.0);
        for line in self.factor.chunks_exact(entries.len()).skip(column) {
            entries.iter_mut().zip(line).for_each(|(sum, entry)| *sum += line[column] * entry);
        }
    }

    fn times_normal(&self, limit: usize, vector: &[f64]) -> f64 {
        let size = self.gradient.len();
        if limit < size { vector[limit] } else { dot(&self.rows[(limit - size) * size..], vector) }
    }

    /// Says whether it found the optimum; if not, the limits are probably inconsistent.
    pub fn solve(&mut self) -> bool {
        let size = self.gradient.len();
        self.basis.clone_from(&self.factor);
        self.triangle.resize(size * size, 0.0);
        self.active.clear();
        self.solution.clear();
        self.solution.resize(size, 0.0);
        for line in self.basis.chunks_exact(size) {
            let share = dot(line, &self.gradient);
            self.solution.iter_mut().zip(line).for_each(|(x, entry)| *x -= share * entry);
        }
        for _ in 0..LEAST_PASSES + PASSES_PER_LIMIT * self.limits.len() {
            self.multipliers.clear();
            self.multipliers.resize(self.limits.len(), 0.0);
            for active in &self.active {
                self.multipliers[active.limit] = active.sign * active.multiplier.max(f64::MIN_POSITIVE);
            }
            let (mut worst, mut violated) = (FEASIBILITY, None);
            for (limit, range) in self.limits.iter().enumerate().filter(|(limit, _)| self.multipliers[*limit] == 0.0) {
                let value = self.times_normal(limit, &self.solution);
                for (sign, violation) in [(1.0, range.low - value), (-1.0, value - range.high)] {
                    if violation > worst {
                        (worst, violated) = (violation, Some(Active { limit, sign, multiplier: 0.0 }));
                    }
                }
            }
            let Some(violated) = violated else { return true };
            if !self.enforce(violated, worst) {
                return worst < REPEATED;
            }
        }
        false
    }

    /// Puts the solution back on the active limits. A nearly flat `H` sends it far away first, and the
    /// way back leaves rounding error of that size.
    pub fn refine(&mut self) {
        let size = self.gradient.len();
        self.shares.clear();
        for (active, column) in self.active.iter().zip(self.triangle.chunks_exact(size)) {
            let range = self.limits[active.limit];
            let end = if active.sign > 0.0 { range.low } else { range.high };
            let miss = active.sign * (end - self.times_normal(active.limit, &self.solution));
            self.shares.push((miss - dot(&self.shares, column)) / column[self.shares.len()]);
        }
        for (line, share) in self.basis.chunks_exact(size).zip(&self.shares) {
            self.solution.iter_mut().zip(line).for_each(|(x, entry)| *x += share * entry);
        }
    }

    /// Moves until the violated limit holds, releasing active ones whose multipliers reach zero.
    fn enforce(&mut self, mut new: Active, mut violation: f64) -> bool {
        let size = self.gradient.len();
        loop {
            let count = self.active.len();
            let mut projection = std::mem::take(&mut self.projection);
            projection.clear();
            projection.extend(self.basis.chunks_exact(size).map(|line| new.sign * self.times_normal(new.limit, line)));
            self.projection = projection;
            self.shares.clear();
            self.shares.extend_from_slice(&self.projection[..count]);
            for column in (0..count).rev() {
                let share = self.shares[column] / self.triangle[column * size + column];
                self.shares[column] = share;
                (0..column).for_each(|row| self.shares[row] -= share * self.triangle[column * size + row]);
            }
            let free = dot(&self.projection[count..], &self.projection[count..]);
            let independent = free > INDEPENDENT * dot(&self.projection, &self.projection);
            let (mut step, mut blocking) = (if independent { violation / free } else { f64::INFINITY }, None);
            for (place, (active, &share)) in self.active.iter().zip(&self.shares).enumerate() {
                if share > SMALLEST_SHARE && active.multiplier < step * share {
                    (step, blocking) = (active.multiplier / share, Some(place));
                }
            }
            if !step.is_finite() {
                return false;
            }
            if independent {
                for (line, share) in self.basis.chunks_exact(size).zip(&self.projection).skip(count) {
                    self.solution.iter_mut().zip(line).for_each(|(x, entry)| *x += step * share * entry);
                }
                violation -= step * free;
            }
            self.active.iter_mut().zip(&self.shares).for_each(|(active, share)| active.multiplier -= step * share);
            new.multiplier += step;
            match blocking {
                Some(place) => self.release(place),
                None => {
                    self.activate(new);
                    return true;
                }
            }
        }
    }

    fn activate(&mut self, new: Active) {
        let (size, count) = (self.gradient.len(), self.active.len());
        for row in (count..size - 1).rev() {
            let (a, b) = (self.projection[row], self.projection[row + 1]);
            let length = (a * a + b * b).sqrt();
            if b != 0.0 && length > 0.0 {
                rotate(&mut self.basis, size, row, a / length, b / length);
                self.projection[row] = length;
            }
        }
        self.triangle[count * size..][..=count].copy_from_slice(&self.projection[..=count]);
        self.active.push(new);
    }

    fn release(&mut self, place: usize) {
        let size = self.gradient.len();
        self.active.remove(place);
        let count = self.active.len();
        self.triangle.copy_within((place + 1) * size..(count + 1) * size, place * size);
        for row in place..count {
            let (a, b) = (self.triangle[row * size + row], self.triangle[row * size + row + 1]);
            let length = (a * a + b * b).sqrt();
            let (cosine, sine) = (a / length, b / length);
            for column in self.triangle.chunks_exact_mut(size).take(count).skip(row) {
                let (a, b) = (column[row], column[row + 1]);
                (column[row], column[row + 1]) = (cosine * a + sine * b, cosine * b - sine * a);
            }
            rotate(&mut self.basis, size, row, cosine, sine);
        }
    }
}
