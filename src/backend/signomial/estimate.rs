//! Affine functions that stay below a function on a box in logarithmic space, rounding included.

use super::{Exponents, Signomial, linear_range};
use crate::numeric::{EPSILON, Function, Interval, Line, Side, TINY, smaller};
use crate::search::Goal;

/// An estimate with a larger number than this has overflowed, or would in a linear program.
const LARGEST: f64 = 1e150;

/// Below this half width, a series places the tangent better than the formula, which cancels.
const SHORT_CHORD: f64 = 0.1;

/// Two lower estimates of one function: `slopes . y + offset`, and the constant `least`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Estimate {
    pub slopes: Vec<f64>,
    pub offset: f64,
    pub least: f64,
    /// Each coordinate's share in the estimate's worst error: a guide for branching.
    pub errors: Vec<f64>,
}

fn sum_down(sum: f64, addend: Interval) -> f64 {
    (Interval::point(sum) + addend).low
}

impl Estimate {
    /// Becomes the estimate of zero.
    pub fn clear(&mut self, coordinates: usize) {
        for numbers in [&mut self.slopes, &mut self.errors] {
            numbers.clear();
            numbers.resize(coordinates, 0.0);
        }
        (self.offset, self.least) = (0.0, 0.0);
    }

    /// Whether the affine estimate says anything.
    pub fn is_usable(&self) -> bool {
        self.offset.abs() + self.slopes.iter().map(|slope| slope.abs()).sum::<f64>() < LARGEST
    }

    /// The coordinates whose slope is not zero.
    pub fn terms(&self) -> impl Iterator<Item = (usize, f64)> + Clone {
        self.slopes.iter().copied().enumerate().filter(|term| term.1 != 0.0)
    }

    /// Holds the affine estimate's values on a box.
    pub fn range(&self, ranges: &[Interval]) -> Interval {
        if !self.is_usable() {
            return Interval::ENTIRE;
        }
        self.terms().fold(Interval::point(self.offset), |sum, (index, slope)| sum + ranges[index] * slope)
    }

    pub fn add_constant(&mut self, value: Interval) {
        (self.offset, self.least) = (sum_down(self.offset, value), sum_down(self.least, value));
    }

    /// Adds `weight * line(terms . y)` to the affine estimate alone.
    pub fn add_line(
        &mut self,
        weight: f64,
        line: Line,
        terms: impl IntoIterator<Item = (usize, f64)>,
        ranges: &[Interval],
    ) {
        let (factor, mut rounded) = (weight * line.slope, 0.0);
        for (index, coefficient) in terms {
            let product = factor * coefficient;
            self.slopes[index] += product;
            // Two products and a sum were rounded, each by at most half an EPSILON of its result.
            rounded += (2.0 * product.abs() + self.slopes[index].abs()) * ranges[index].magnitude();
        }
        self.offset = sum_down(self.offset, (Interval::point(line.offset) * weight).widened(EPSILON * rounded + TINY));
    }

    /// Adds a function of `exponents . y` that is above both `weight * line` and `image`'s lower
    /// end, and that the line misses by about `error`.
    pub fn add_function(
        &mut self,
        (weight, line): (f64, Line),
        image: Interval,
        error: f64,
        exponents: &Exponents,
        ranges: &[Interval],
    ) {
        self.add_line(weight, line, exponents.iter().copied(), ranges);
        self.least = sum_down(self.least, image);
        let reach = |&(index, exponent): &(usize, f64)| exponent.abs() * ranges[index].width();
        let width: f64 = exponents.iter().map(reach).sum();
        for factor in exponents.iter().filter(|_| width > 0.0) {
            self.errors[factor.0] += error * reach(factor) / width;
        }
    }

    /// Adds `factor * signomial`: the chord of each negative monomial, and the tangent parallel to
    /// the chord of each positive one.
    pub fn add_signomial(&mut self, factor: Interval, signomial: &Signomial, ranges: &[Interval]) {
        for monomial in signomial.monomials() {
            let coefficient = (factor * monomial.coefficient).low;
            if monomial.exponents.is_empty() || !coefficient.is_finite() {
                self.add_constant(Interval::point(coefficient));
                continue;
            }
            let power = linear_range(&monomial.exponents, ranges);
            let (image, half) = (Function::Exp.image(power) * coefficient, 0.5 * power.width());
            // Where the exponential has the chord's slope, `exp(middle) * sinh(half) / half`.
            let beyond = if half < SHORT_CHORD { half * half / 6.0 } else { libm::log(libm::sinh(half) / half) };
            match Function::Exp.line(Side::of(coefficient), power, power.middle() + beyond) {
                Some(line) => {
                    let error = image.width() * smaller(0.25 * half, 1.0);
                    self.add_function((coefficient, line), image, error, &monomial.exponents, ranges);
                }
                None => self.add_constant(image),
            }
        }
    }

    /// Adds another estimate, times a weight that is not negative.
    fn add_scaled(&mut self, weight: f64, other: &Self, ranges: &[Interval]) {
        if weight == 0.0 {
            return;
        }
        self.add_line(weight, Line { slope: 1.0, offset: other.offset }, other.terms(), ranges);
        self.least = sum_down(self.least, Interval::point(other.least) * weight);
        self.errors.iter_mut().zip(&other.errors).for_each(|(sum, error)| *sum += weight * error);
    }

    /// Holds the signomial's values on a box, by its monomials' ranges and by their lines.
    /// The estimate serves as working memory.
    pub fn enclose(&mut self, signomial: &Signomial, ranges: &[Interval]) -> Interval {
        let [low, negated_high] = [Interval::ONE, -Interval::ONE].map(|sign| {
            self.clear(ranges.len());
            self.add_signomial(sign, signomial, ranges);
            Interval::ENTIRE.intersect(self.range(ranges)).intersect(Interval::at_least(self.least)).low
        });
        Interval::new(low, -negated_high)
    }
}

/// Narrows a box to where `terms . y` can be at most `limit`, and says whether anything is left.
pub(crate) fn narrow_linear(
    terms: impl Iterator<Item = (usize, f64)> + Clone,
    limit: Interval,
    ranges: &mut [Interval],
) -> bool {
    let room = terms.clone().fold(limit, |room, (index, slope)| room - ranges[index] * slope).high;
    if room < 0.0 {
        return false;
    }
    for (index, slope) in terms {
        let range = ranges[index];
        if room < slope.abs() * range.width() {
            let cheapest = Interval::point(if slope > 0.0 { range.low } else { range.high });
            ranges[index] = range.intersect(cheapest + Interval::new(0.0, room) / Interval::point(slope));
        }
    }
    true
}

/// The relaxation of a goal on one box.
#[derive(Debug, Default)]
pub(crate) struct Estimates {
    pub objectives: Vec<Estimate>,
    /// Each is at most zero at a feasible point. The goal's caps come last.
    pub constraints: Vec<Estimate>,
    pub pieces: Vec<Estimate>,
}

impl Estimates {
    pub(super) fn clear(&mut self, goal: &Goal, constraints: usize, coordinates: usize) {
        for (estimates, count) in [
            (&mut self.objectives, goal.pieces[0].weights.len()),
            (&mut self.constraints, constraints + goal.caps.len()),
            (&mut self.pieces, goal.pieces.len()),
        ] {
            estimates.resize_with(count, Estimate::default);
            estimates.iter_mut().for_each(|estimate| estimate.clear(coordinates));
        }
    }

    /// Those that a method fills in: the objectives, then the constraints.
    pub fn in_order(&mut self) -> impl Iterator<Item = &mut Estimate> {
        self.objectives.iter_mut().chain(&mut self.constraints)
    }

    /// Makes the goal's pieces and caps from the objectives.
    pub(super) fn combine(&mut self, goal: &Goal, ranges: &[Interval]) {
        for (estimate, piece) in self.pieces.iter_mut().zip(&goal.pieces) {
            estimate.add_constant(Interval::point(piece.offset));
            for (&weight, objective) in piece.weights.iter().zip(&self.objectives) {
                estimate.add_scaled(weight, objective, ranges);
            }
        }
        for (estimate, cap) in self.constraints.iter_mut().rev().zip(&goal.caps) {
            estimate.add_constant(Interval::point(-cap.limit));
            estimate.add_scaled(1.0, &self.objectives[cap.objective], ranges);
        }
    }
}
