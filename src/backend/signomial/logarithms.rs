//! The added coordinates that stand for the logarithms of signomials.

use super::{Halt, Signomial, add_coordinate};
use crate::numeric::{Function, Interval};

/// Signomials that may differ by more than this share get a coordinate each, so that no bound is blunted.
const MOST_MISMATCH: f64 = 1e-11;

/// Finds or adds the coordinate for a signomial whose values lie in a positive `range`. The signomial
/// is the coordinate's exponential times some number in the interval that is returned with it.
///
/// Equal coefficients are only intervals that hold the true ones, which may still differ.
pub(crate) fn logarithm_of(
    signomial: Signomial,
    range: Interval,
    root: &mut Vec<Interval>,
    added: &mut Vec<(usize, Signomial)>,
) -> Result<(usize, Interval), Halt> {
    if let Some(&(coordinate, _)) = added.iter().find(|known| known.1 == signomial) {
        let mismatch = mismatch(&signomial, range, root);
        if mismatch <= MOST_MISMATCH {
            // If |a - b| <= m a, then a/b lies within 2 m of one.
            return Ok((coordinate, Interval::ONE.widened(2.0 * mismatch)));
        }
    }
    let coordinate = add_coordinate(root, Function::Log.image(range))?;
    added.push((coordinate, signomial));
    Ok((coordinate, Interval::ONE))
}

/// At least `|a - b|/a`, for two functions that the signomial encloses, where `a` lies in `range`.
fn mismatch(signomial: &Signomial, range: Interval, root: &[Interval]) -> f64 {
    let coefficients = || signomial.monomials().iter().map(|monomial| monomial.coefficient);
    if coefficients().all(|coefficient| coefficient.low > 0.0) {
        let spread = |range: Interval| (Interval::point(range.high) - Interval::point(range.low)) / range;
        coefficients().map(|coefficient| spread(coefficient).magnitude()).fold(0.0, f64::max)
    } else {
        (signomial.plus(&signomial.negated()).image(root) / range).magnitude()
    }
}
