//! What tells the three methods apart.

use super::{Estimates, Signomial, linear_range};
use crate::numeric::{Function, Interval};
use crate::search::Query;

/// A reformulation in logarithmic space, with its estimates on a box.
///
/// The first coordinates are the logarithms of the variables, and each further one is a function of
/// them. A feasible point thus has one image here, which no step may lose unless the query allows
/// it. A step returns false when it finds that the box holds no image worth keeping.
pub(crate) trait Relaxation: Send + Sync + Sized + 'static {
    /// Working memory for one thread.
    type Scratch: Default + Send;

    fn root(&self) -> &[Interval];

    /// How many constraints the reformulation has.
    fn constraints(&self) -> usize;

    /// Narrows the added coordinates to the values that they can take on the variables' ranges.
    fn follow(&self, _ranges: &mut [Interval], _scratch: &mut Self::Scratch) -> bool {
        true
    }

    /// Shrinks the box before it is relaxed.
    fn reduce(&self, _ranges: &mut [Interval], _query: &Query, _scratch: &mut Self::Scratch) -> bool {
        true
    }

    /// Adds each objective and each constraint to its estimate.
    fn estimate(&self, ranges: &[Interval], estimates: &mut Estimates, scratch: &mut Self::Scratch) -> bool;

    /// Shrinks the box by its estimates. If it does, the box is relaxed once more.
    fn delete(&self, _ranges: &mut [Interval], _estimates: &Estimates, _cutoff: f64) -> bool {
        true
    }

    /// Moves the errors of the added coordinates to the variables, which alone are split.
    fn pass_on(&self, _errors: &mut [f64], _ranges: &[Interval]) {}
}

/// Moves the error of each added coordinate to the variables, by how much each moves its signomial.
pub(crate) fn pass_to_variables(added: &[(usize, Signomial)], errors: &mut [f64], ranges: &[Interval]) {
    for (coordinate, signomial) in added {
        let moves = signomial.monomials().iter().flat_map(|monomial| {
            let size = monomial.coefficient.magnitude() * libm::exp(linear_range(&monomial.exponents, ranges).high);
            monomial
                .exponents
                .iter()
                .map(move |&(index, exponent)| (index, size * exponent.abs() * ranges[index].width()))
        });
        let (error, total) = (std::mem::take(&mut errors[*coordinate]), moves.clone().map(|part| part.1).sum::<f64>());
        if total.is_normal() {
            moves.for_each(|(index, part)| errors[index] += error * part / total);
        }
    }
}

/// Narrows a coordinate to the logarithms of the positive `values`, and says whether any is left.
pub(crate) fn confine(range: &mut Interval, values: Interval) -> bool {
    let narrowed = if values.is_empty() { values } else { range.intersect(Function::Log.image(values)) };
    if !narrowed.is_empty() {
        *range = narrowed;
    }
    !narrowed.is_empty()
}
