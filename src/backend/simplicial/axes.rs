//! The coordinates of a simplex: the variables that bounds and linear equalities leave free.

use crate::model::{LinearRow, Slot, Sum};
use crate::numeric::Interval;

/// A row whose limits are closer than this share of its size is an equality. A variable
/// whose bounds are ten times closer is taken for one number, with an error.
const NEGLIGIBLE: f64 = 1e-12;
const FIXED: f64 = 0.1 * NEGLIGIBLE;

/// The reciprocal of a lesser width could overflow when it is squared.
const LEAST_WIDTH: f64 = 1e-150;

/// What is left of an equality that follows from the others is rounding error, far below this share of it.
const LEAST_PIVOT: f64 = 1e-6;

pub(super) struct Axes {
    pub free: Vec<Slot>,
    /// Every other variable, as a sum of free ones.
    pub dependent: Vec<(Slot, Sum)>,
    /// For each variable, the reciprocal of its width. Lengths are measured in these units.
    pub units: Vec<f64>,
}

/// A linear equality: each variable's coefficient, and last the right side.
type Equation = Vec<Interval>;

impl Axes {
    /// The `bounds` lie within `wide`, which the rows have not narrowed to points that hide an equality.
    pub fn new(rows: &[LinearRow], wide: &[Interval], bounds: &[Interval]) -> Self {
        let widths: Vec<_> = wide.iter().map(|range| range.width()).collect();
        let mut solved: Vec<(Slot, Equation)> = Vec::new();
        for mut equation in rows.iter().filter_map(|row| equation(row, wide)) {
            let largest = reach(&equation, &widths).fold(0.0, f64::max);
            solved.iter().for_each(|(variable, known)| eliminate(&mut equation, *variable, known));
            let pivots = reach(&equation, &widths).enumerate().filter(|pivot| pivot.1 > LEAST_PIVOT * largest);
            let Some((variable, _)) = pivots.max_by(|a, b| a.1.total_cmp(&b.1)) else { continue };
            let pivot = equation[variable];
            equation.iter_mut().for_each(|entry| *entry = *entry / pivot);
            solved.iter_mut().for_each(|(_, known)| eliminate(known, variable, &equation));
            solved.push((variable, equation));
        }
        let is_fixed = |range: Interval| range.width() <= FIXED * range.magnitude() + LEAST_WIDTH;
        let is_free = |&variable: &Slot| !is_fixed(bounds[variable]) && solved.iter().all(|known| known.0 != variable);
        let (free, others): (Vec<_>, Vec<_>) = (0..bounds.len()).partition(is_free);
        let sum = |variable: Slot| match solved.iter().find(|known| known.0 == variable) {
            Some((_, equation)) => solve_for(variable, equation, &free, bounds),
            None => Sum { terms: Vec::new(), constant: bounds[variable], uncertainty: 0.0 },
        };
        let dependent: Vec<_> = others.into_iter().map(|variable| (variable, sum(variable))).collect();
        let mut units: Vec<_> = bounds.iter().map(|range| 1.0 / range.width()).collect();
        for (variable, sum) in &dependent {
            let width: f64 = sum.terms.iter().map(|&(factor, free)| factor.abs() / units[free]).sum();
            units[*variable] = 1.0 / width.max(LEAST_WIDTH);
        }
        Self { free, dependent, units }
    }
}

fn equation(row: &LinearRow, bounds: &[Interval]) -> Option<Equation> {
    let size = row.sum.image(bounds).magnitude();
    (row.limits.width() <= NEGLIGIBLE * size).then(|| {
        let mut equation = vec![Interval::ZERO; bounds.len()];
        row.sum.terms.iter().for_each(|&(factor, variable)| equation[variable] = Interval::point(factor));
        equation.push(row.safe_limits(bounds));
        equation
    })
}

/// How far each variable is sure to move the equation.
fn reach(equation: &[Interval], widths: &[f64]) -> impl Iterator<Item = f64> {
    equation.iter().zip(widths).map(|(factor, width)| factor.abs().low * width)
}

/// Removes a variable by means of an equation in which its coefficient is one.
fn eliminate(equation: &mut [Interval], variable: Slot, known: &[Interval]) {
    let factor = equation[variable];
    equation.iter_mut().zip(known).for_each(|(entry, &other)| *entry = *entry - factor * other);
    equation[variable] = Interval::ZERO;
}

/// Rounds the coefficients, and lets the constant make up for it.
fn solve_for(variable: Slot, equation: &[Interval], free: &[Slot], bounds: &[Interval]) -> Sum {
    let mut sum = Sum { terms: Vec::new(), constant: equation[bounds.len()], uncertainty: 0.0 };
    for (other, (&factor, &range)) in equation.iter().zip(bounds).enumerate().filter(|(other, _)| *other != variable) {
        let kept = if factor.contains(0.0) || free.binary_search(&other).is_err() { 0.0 } else { factor.middle() };
        sum.constant = sum.constant - (factor - Interval::point(kept)) * range;
        if kept != 0.0 {
            sum.terms.push((-kept, other));
        }
    }
    sum
}
