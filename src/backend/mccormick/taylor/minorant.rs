//! A quadratic in the step `d`, with `|d| <= 1`, that stays below the goal; and its proven minimum.

use nalgebra::DMatrix;

use super::deviation::Deviation;
use crate::numeric::{EPSILON, Interval, QuadraticProgram, TINY};

/// Covers the rounding of sums of radii, which are only ever added up.
const INFLATION: f64 = 1.0 + 1e-9;

/// A variable's coupling to the others counts this much toward splitting it, beside its remainder.
const COUPLING_WEIGHT: f64 = 0.1;

/// The least shift that makes the quadratic strictly convex, as a share of its terms.
const LEAST_SHIFT: f64 = 1e-9;

/// The search for a shift starts from this multiple of Gershgorin's, which is enough, and cuts its bracket at these shares.
const AMPLE: f64 = 1.001;
const CUTS: [f64; 4] = [0.25, 0.5, 0.5, 0.5];

/// `constant - error + gradient . d + d' (half + half') d / 2 - remainders . d^2`
pub(super) struct Minorant<const N: usize> {
    pub gradient: [f64; N],
    pub error: f64,
    constant: f64,
    half: Vec<[f64; N]>,
    remainders: [f64; N],
    /// How much each variable's width is thought to cost the bound.
    scores: [f64; N],
    /// The total size of the terms, of which rounding loses a tiny share with each one added.
    size: f64,
    terms: f64,
    steps: Vec<Interval>,
    bound: f64,
    program: QuadraticProgram,
}

impl<const N: usize> Minorant<N> {
    /// Covers a factorization and a tangent plane, whose sums have at most `N` terms each.
    const ROUNDINGS: f64 = 4.0 * N as f64 + 16.0;

    pub fn new() -> Self {
        let (zeros, program) = ([0.0; N], QuadraticProgram::default());
        Self {
            gradient: zeros,
            error: 0.0,
            constant: 0.0,
            half: vec![zeros; N],
            remainders: zeros,
            scores: zeros,
            size: 0.0,
            terms: 0.0,
            steps: Vec::new(),
            bound: 0.0,
            program,
        }
    }

    pub fn begin(&mut self, steps: &[Interval]) {
        (self.gradient, self.remainders, self.scores) = ([0.0; N], [0.0; N], [0.0; N]);
        (self.error, self.constant, self.size, self.terms) = (TINY, 0.0, 0.0, 0.0);
        self.half[..steps.len()].fill([0.0; N]);
        self.steps.clear();
        self.steps.extend_from_slice(steps);
    }

    /// The term may be a rounded product of a rounded difference, so it errs by at most `2 EPSILON |term|`. The
    /// new sum errs by at most `EPSILON` of itself.
    pub fn add_constant(&mut self, term: f64) {
        self.constant += term;
        self.error += EPSILON * (2.0 * term.abs() + self.constant.abs());
    }

    /// Each entry's rounding errs by at most `EPSILON` of the sizes summed so far, which `tangent` subtracts
    /// once for each of the `terms`.
    fn add_outer(&mut self, factor: f64, a: &Deviation<N>, b: &Deviation<N>) {
        let free = self.steps.len();
        for (line, entry) in self.half.iter_mut().zip(&a.gradient[..free]).filter(|(_, entry)| **entry != 0.0) {
            line[..free].iter_mut().zip(&b.gradient).for_each(|(sum, other)| *sum += factor * entry * other);
        }
        self.size += factor.abs() * a.length * b.length;
        self.terms += 1.0;
    }

    /// Adds `factor` times the product of two deviations.
    ///
    /// With `a = a0 + n` and `b = b0 + m` for noises `n` and `m`, `|a b - a0 b0| <= |n| |b| + |m| |a0|`. What the
    /// radii add to `a0 b0` goes to the `remainders`, but for a square's own part, which is not negative.
    pub fn add_product(&mut self, factor: f64, a: &Deviation<N>, b: &Deviation<N>, is_square: bool) {
        self.add_outer(factor, a, b);
        self.error += factor.abs() * (a.noise * b.most() + b.noise * a.most() + 4.0 * EPSILON * a.most() * b.most());
        if a.spread + b.spread == 0.0 {
            return;
        }
        // For vectors u and v without negative entries, (u . |d|)(v . |d|) <= sum((u sum(v) + v sum(u)) d^2)/2.
        let both = if is_square && factor > 0.0 { 0.0 } else { 1.0 };
        let (with_a, with_b) = (b.length + both * b.spread, a.length + both * a.spread);
        for index in 0..self.steps.len() {
            let radii = a.radius[index] * with_a + b.radius[index] * with_b;
            let gradients = a.gradient[index].abs() * b.spread + b.gradient[index].abs() * a.spread;
            self.remainders[index] += 0.5 * factor.abs() * (radii + gradients);
        }
    }

    /// Adds part of `weight * (offset + deviation)^2`, using `(u + e)^2 >= u^2/2 - e^2`.
    ///
    /// Here `e = radius . |d| + noise`, and `(radius . |d|)^2 <= spread * (radius . d^2)` by Cauchy and Schwarz.
    pub fn add_square(&mut self, weight: f64, offset: f64, deviation: &Deviation<N>) {
        if !(weight > 0.0 && weight.is_finite()) {
            return;
        }
        self.add_constant(0.5 * weight * offset * offset);
        self.add_outer(0.5 * weight, deviation, deviation);
        for index in 0..self.steps.len() {
            self.gradient[index] += weight * offset * deviation.gradient[index];
            self.remainders[index] += weight * deviation.radius[index] * deviation.spread;
        }
        let noise = deviation.noise + EPSILON * offset.abs();
        self.error += weight * noise * (2.0 * deviation.spread + noise);
        self.size += weight * offset.abs() * deviation.length;
    }

    fn hessian(&self, shifts: &[f64; N], extra: f64) -> DMatrix<f64> {
        DMatrix::from_fn(self.steps.len(), self.steps.len(), |row, column| {
            self.half[row][column] + self.half[column][row] + if row == column { shifts[row] + extra } else { 0.0 }
        })
    }

    /// Makes the quadratic convex by subtracting multiples of `(d - low)(high - d)`, and minimizes it.
    pub fn minimize(&mut self) -> Option<f64> {
        let free = self.steps.len();
        for index in 0..free {
            self.half[index][index] -= INFLATION * self.remainders[index];
            self.size += self.remainders[index] + self.gradient[index].abs();
        }
        // Where the slope presses a variable against its bound, some convexity costs nothing.
        let (mut shifts, mut enough) = ([0.0; N], 0.0f64);
        for (index, steps) in self.steps.iter().enumerate() {
            let coupling: f64 = (0..free).map(|other| (self.half[index][other] + self.half[other][index]).abs()).sum();
            let slope = self.gradient[index];
            let rests = if slope > 0.0 { steps.low == 0.0 } else { steps.high == 0.0 };
            shifts[index] =
                f64::max(2.0 * (slope.abs() - coupling), if rests { slope.abs() } else { 0.0 }) / steps.width();
            self.scores[index] = self.remainders[index] + COUPLING_WEIGHT * coupling;
            let diagonal = 2.0 * self.half[index][index];
            enough = enough.max(coupling - diagonal.abs() - diagonal - shifts[index]);
        }
        let least = LEAST_SHIFT * self.size;
        let mut extra = least;
        if !self.program.set_curvature(self.hessian(&shifts, extra)) {
            let mut bracket = Interval::new(0.0, AMPLE * enough + 2.0 * least);
            for share in CUTS {
                let trial = bracket.low + share * bracket.width();
                if self.hessian(&shifts, trial).cholesky().is_some() {
                    bracket.high = trial
                } else {
                    bracket.low = trial
                }
            }
            extra = bracket.high;
            self.program.set_curvature(self.hessian(&shifts, extra)).then_some(())?;
        }
        // A Cholesky factorization that succeeds proves this much more shift convex (Rump, "Verification
        // of positive definiteness").
        self.size += shifts.iter().sum::<f64>() + free as f64 * extra;
        let proof = Self::ROUNDINGS * EPSILON * self.size;
        for (index, shift) in shifts[..free].iter().enumerate() {
            let (shift, steps) = (0.5 * (shift + extra + proof), self.steps[index]);
            self.half[index][index] += shift;
            self.gradient[index] -= shift * (steps.low + steps.high);
            self.add_constant(shift * steps.low * steps.high);
        }
        self.program.gradient.clear();
        self.program.gradient.extend_from_slice(&self.gradient[..free]);
        self.program.limits.clone_from(&self.steps);
        self.program.solve();
        let mut point = [0.0; N];
        for (index, steps) in self.steps.iter().enumerate() {
            self.program.solution[index] = steps.clamp(self.program.solution[index]);
            point[index] = self.program.solution[index];
        }
        self.bound = self.tangent(&point).0;
        self.bound.is_finite().then_some(self.bound)
    }

    /// The least value on the box of the tangent plane at `point`, and the plane's slopes.
    ///
    /// A convex `q` has `q(d) >= q(p) + q'(p) . (d - p)` for any `p`. No term of that exceeds `size * reach^2`,
    /// and none has passed through more than `terms + ROUNDINGS` roundings.
    fn tangent(&self, point: &[f64; N]) -> (f64, [f64; N]) {
        let (mut least, mut slopes, mut reach) = (0.0, [0.0; N], 1.0f64);
        for (index, steps) in self.steps.iter().enumerate() {
            let bend: f64 = (0..self.steps.len())
                .map(|other| (self.half[index][other] + self.half[other][index]) * point[other])
                .sum();
            slopes[index] = self.gradient[index] + bend;
            least +=
                slopes[index] * if slopes[index] > 0.0 { steps.low } else { steps.high } - 0.5 * bend * point[index];
            reach = reach.max(point[index].abs());
        }
        let rounding =
            (self.terms + Self::ROUNDINGS) * EPSILON * self.size * reach * reach + EPSILON * self.constant.abs();
        (self.constant + (least - INFLATION * self.error - rounding), slopes)
    }

    pub fn minimizer(&self) -> &[f64] {
        &self.program.solution
    }

    /// The steps of one variable at which the quadratic can be at most `cutoff`. Each end comes from
    /// the tangent plane where the level set reaches furthest that way: a step that is `t` from
    /// the plane's cheaper end has a value of at least `least + t |slope|`.
    pub fn narrowed(&self, index: usize, cutoff: f64) -> Interval {
        let (free, mut steps) = (self.steps.len(), self.steps[index]);
        let mut direction = [0.0; N];
        self.program.inverse_column(index, &mut direction[..free]);
        let stride = (2.0 * (cutoff - self.bound) / direction[index]).sqrt();
        for stride in [0.0, stride, -stride] {
            let mut point = [0.0; N];
            point
                .iter_mut()
                .zip(self.minimizer())
                .zip(direction)
                .for_each(|((point, start), entry)| *point = start + stride * entry);
            if self.steps[index].contains(point[index]) {
                let (least, slopes) = self.tangent(&point);
                let room = (cutoff - least) / slopes[index].abs();
                let end = if slopes[index] > 0.0 { self.steps[index].low } else { self.steps[index].high };
                if room < 2.0 {
                    steps = steps.intersect(Interval::point(end).widened(INFLATION * room.max(0.0) + TINY));
                }
            }
        }
        steps
    }

    pub fn costliest_variable(&self) -> usize {
        (0..self.steps.len()).max_by(|&a, &b| self.scores[a].total_cmp(&self.scores[b])).unwrap_or(0)
    }
}
