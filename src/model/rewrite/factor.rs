//! A quadratic as squares, by a Cholesky factorization whose rounding is covered.
//!
//! If the factorization of `A` in floating point ends with `L`, then `A - L L'` is at most
//! `(n + 1) u sqrt(A[i,i] A[j,j])` in each entry, to first order in the unit roundoff `u` (Demmel, "On
//! floating point errors in Cholesky"). By `2 |x y| <= x^2 + y^2`, the form's error is then at most
//! `n (n + 1) u` times its diagonal part. That error is relative, so a wide box costs nothing.

use nalgebra::{DMatrix, DVector};

use crate::model::{MODERATE, ROUGHEST, ROUNDING_MARGIN};
use crate::numeric::{EPSILON, Interval};

/// From this many variables on, as much of the diagonal as possible is kept apart. Squares of single
/// variables need far fewer tangents, bound open variables well, and have perspectives.
const LEAST_FOR_DIAGONAL: usize = 8;

/// Passes of that extraction, the multiplications that they should take, and the most variables for it.
const FEWEST_SWEEPS: usize = 3;
const MOST_SWEEPS: usize = 16;
const SWEEP_WORK: usize = 50_000_000;
const MOST_FOR_DIAGONAL: usize = 700;
const LAST_BARRIER: f64 = 0.03;

/// A singular matrix typed with few digits is slightly indefinite. These shares of its diagonal are
/// tried as a concave part, except in so few variables that the quadratic bound copes.
const CONCAVE_SHARES: [f64; 4] = [1e-9, 1e-7, 1e-5, 1e-3];
const LEAST_FOR_CONCAVE_PART: usize = 13;

/// A pivot below this share of its diagonal entry would put the vertex too far away.
const LEAST_PIVOT: f64 = 1e-9;

/// `|lower' x + shifts|^2 + diagonal . x^2 + residual . x^2 + constant`, for some numbers in the
/// intervals, which may depend on `x`.
pub(super) struct Squares {
    pub lower: DMatrix<f64>,
    pub diagonal: DVector<f64>,
    pub residual: Vec<Interval>,
    /// `None` if the linear part has not been taken in.
    pub shifts: Option<DVector<f64>>,
    pub constant: Interval,
}

/// `x' Q x + linear . x`, where `Q` is within `radius` of `matrix`. `None` unless `Q` is convex or
/// nearly so. `is_near` says whether a square's column and shift put its vertex near enough.
pub(super) fn squares(
    matrix: &DMatrix<f64>,
    radius: &DMatrix<f64>,
    linear: &[Interval],
    is_near: impl Fn(&[f64], f64) -> bool,
) -> Option<Squares> {
    let (size, own) = (matrix.nrows(), matrix.diagonal());
    own.iter().all(|entry| MODERATE.contains(entry)).then_some(())?;
    let roots = own.map(f64::sqrt);
    let spread = |i: usize| (0..size).map(|j| radius[(j, i)] / (roots[i] * roots[j])).sum::<f64>();
    // EPSILON is twice the unit roundoff. The rest covers the linear part and forming `A`.
    let rounding = ((size + 2) * (size + 2)) as f64 * EPSILON;
    let error = 2.0 * rounding + ROUNDING_MARGIN * (0..size).map(spread).fold(0.0, f64::max);
    let attempt = |diagonal: DVector<f64>, margin: f64| {
        let mut shifted = matrix.clone();
        shifted.set_diagonal(&(&own - &diagonal - &own * margin));
        Some((shifted.cholesky()?, diagonal, margin))
    };
    let concave = || CONCAVE_SHARES.into_iter().find_map(|share| attempt(&own * -share, 0.0));
    let (cholesky, diagonal, margin) = match attempt(DVector::zeros(size), 2.0 * error) {
        Some(plain) => largest_diagonal(&plain.0).and_then(|diagonal| attempt(diagonal, plain.2)).unwrap_or(plain),
        None => attempt(DVector::zeros(size), -2.0 * error)
            .or_else(|| concave().filter(|_| size >= LEAST_FOR_CONCAVE_PART))?,
    };
    let lower = cholesky.unpack();
    let residual = own.iter().map(|&entry| Interval::point(margin).widened(error) * entry).collect();
    // Solving for the shifts is one more row of the same factorization, for a variable that is 1.
    let halves = DVector::from_iterator(size, linear.iter().map(|slope| 0.5 * slope.middle()));
    let shifts = lower.solve_lower_triangular(&halves).filter(|shifts| {
        let length = shifts.norm();
        let is_exact = |i: usize| linear[i].width() <= rounding * roots[i] * length;
        let is_firm = |i: usize| lower[(i, i)].powi(2) >= LEAST_PIVOT * own[i];
        MODERATE.contains(&length)
            && (0..size).all(|i| is_exact(i) && is_firm(i) && is_near(lower.column(i).as_slice(), shifts[i]))
    });
    let squared_shifts =
        shifts.iter().flatten().fold(Interval::ZERO, |sum, &shift| sum + Interval::point(shift).square());
    let constant = -squared_shifts * Interval::ONE.widened(rounding * (1 + size) as f64);
    (error < ROUGHEST).then_some(Squares { lower, diagonal, residual, shifts, constant })
}

/// A large positive `d` for which `A - diag(d)` stays definite, by coordinate ascent on
/// `sum(log d) + barrier * log det(A - diag(d))`. The factorization that follows is its proof.
fn largest_diagonal(cholesky: &nalgebra::Cholesky<f64, nalgebra::Dyn>) -> Option<DVector<f64>> {
    let size = cholesky.l_dirty().nrows();
    let sweeps = (SWEEP_WORK / size.pow(3)).clamp(FEWEST_SWEEPS, MOST_SWEEPS);
    (LEAST_FOR_DIAGONAL..=MOST_FOR_DIAGONAL).contains(&size).then_some(())?;
    let (mut inverse, mut diagonal) = (cholesky.inverse(), DVector::<f64>::zeros(size));
    for sweep in 0..sweeps {
        let barrier = LAST_BARRIER.powf(sweep as f64 / (sweeps + 1) as f64);
        for i in 0..size {
            let column = inverse.column(i).into_owned();
            let step: f64 = (1.0 - barrier * column[i] * diagonal[i]) / (column[i] * (1.0 + barrier));
            diagonal[i] += step;
            inverse.ger(step / (1.0 - step * column[i]), &column, &column, 1.0);
        }
    }
    diagonal.iter().all(|entry| *entry > 0.0 && entry.is_finite()).then_some(diagonal)
}
