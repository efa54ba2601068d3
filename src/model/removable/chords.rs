//! The slope of each function's chord, `(g(a) - g(b))/(a - b)`, in a form that is smooth where `a = b`.

use super::algebra::{Algebra, degree};
use crate::model::NodeId;
use crate::numeric::Function::{self, *};
use crate::numeric::LARGEST_REMAINDER_ORDER;

/// Higher powers of a positive base are shorter, and bound better, as exponentials than as polynomials.
const LARGEST_EXPANDED_DEGREE: i32 = 4;

/// The function must be defined at both `a` and `b`. `None` where no such form is known.
pub(super) fn chord_slope(algebra: &mut Algebra, function: Function, a: NodeId, b: NodeId) -> Option<NodeId> {
    let from_zero = algebra.is_zero(b);
    let (gap, half_gap) = (algebra.minus(a, b)?, algebra.sum(0.0, &[(0.5, a), (-0.5, b)])?);
    let middle = algebra.sum(0.0, &[(0.5, a), (0.5, b)])?;
    let mut product = |scale: f64, factors: &[(Function, NodeId, i32)]| {
        let factors =
            factors.iter().map(|&(function, operand, exponent)| Some((algebra.apply(function, operand)?, exponent)));
        let factors: Vec<_> = factors.collect::<Option<_>>()?;
        algebra.monomial(scale, &factors)
    };
    match function {
        Exp => product(1.0, &[(Exp, b, 1), (Exprel(1), gap, 1)]),
        Sin if from_zero => product(1.0, &[(Sinc(1), a, 1)]),
        Sin => product(1.0, &[(Cos, middle, 1), (Sinc(1), half_gap, 1)]),
        Cos => product(-1.0, &[(Sin, middle, 1), (Sinc(1), half_gap, 1)]),
        Tan => product(1.0, &[(Sinc(1), gap, 1), (Cos, a, -1), (Cos, b, -1)]),
        Sinh if from_zero => sinhc(algebra, a),
        Sinh | Cosh => {
            let derivative = product(1.0, &[(if function == Sinh { Cosh } else { Sinh }, middle, 1)])?;
            let stretch = sinhc(algebra, half_gap)?;
            algebra.times(derivative, stretch)
        }
        Tanh => {
            let both = product(-1.0, &[(Tanh, a, 1), (Tanh, b, 1)])?;
            let (above, below) = (algebra.sum(1.0, &[(1.0, both)])?, algebra.apply(TimesCoth, gap)?);
            algebra.monomial(1.0, &[(above, 1), (below, -1)])
        }
        Log => {
            let half_growth = log_ratio(algebra, 0.5, a, b)?;
            let above = algebra.apply(TimesCoth, half_growth)?;
            algebra.monomial(1.0, &[(above, 1), (middle, -1)])
        }
        TimesLog => {
            algebra.is_positive(b).then_some(())?;
            let (ratio, logarithm) = (algebra.monomial(1.0, &[(a, 1), (b, -1)])?, algebra.apply(Log, b)?);
            let chord = down_to_zero(algebra, function, ratio, |algebra, ratio, one| {
                let chord = chord_slope(algebra, Log, ratio, one)?;
                algebra.times(ratio, chord)
            })?;
            algebra.sum(0.0, &[(1.0, chord), (1.0, logarithm)])
        }
        Asin => of_inverse(algebra, function, Sin, a, b),
        Acos => of_inverse(algebra, function, Cos, a, b),
        Atan => of_inverse(algebra, function, Tan, a, b),
        Power(exponent) => of_power(algebra, exponent, a, b),
        Abs => {
            let sizes = [(0.5, product(1.0, &[(Abs, a, 1)])?), (0.5, product(1.0, &[(Abs, b, 1)])?)];
            let size = algebra.sum(0.0, &sizes)?;
            algebra.is_nonzero(b).then(|| algebra.monomial(1.0, &[(middle, 1), (size, -1)]))?
        }
        Exprel(order) if from_zero && order < LARGEST_REMAINDER_ORDER => {
            product(1.0 / f64::from(order + 1), &[(Exprel(order + 1), a, 1)])
        }
        Sinc(order) if from_zero && order + 2 <= LARGEST_REMAINDER_ORDER => {
            product(-1.0 / f64::from((order + 1) * (order + 2)), &[(Power(1.0), a, 1), (Sinc(order + 2), a, 1)])
        }
        TimesCoth if from_zero => {
            // The remainders are bounded for negative operands, and either sign will do.
            let sign = if algebra.range(a).middle() > 0.0 { -1.0 } else { 1.0 };
            let twice = algebra.sum(0.0, &[(2.0 * sign, a)])?;
            let [first, second, third] = [1, 2, 3].map(|order| algebra.apply(Exprel(order), twice));
            let above = algebra.sum(0.0, &[(1.0, second?), (-2.0 / 3.0, third?)])?;
            algebra.monomial(1.0, &[(a, 1), (above, 1), (first?, -1)])
        }
        Exprel(_) | Sinc(_) | TimesCoth | Step | Softplus => None,
    }
}

/// `sinh(x)/x`.
fn sinhc(algebra: &mut Algebra, x: NodeId) -> Option<NodeId> {
    let opposite = algebra.sum(0.0, &[(-1.0, x)])?;
    let halves = [(0.5, algebra.apply(Exprel(1), x)?), (0.5, algebra.apply(Exprel(1), opposite)?)];
    algebra.sum(0.0, &halves)
}

/// `scale (log(a) - log(b))`, which the algebra joins into one logarithm.
fn log_ratio(algebra: &mut Algebra, scale: f64, a: NodeId, b: NodeId) -> Option<NodeId> {
    let terms = [(scale, algebra.apply(Log, a)?), (-scale, algebra.apply(Log, b)?)];
    algebra.sum(0.0, &terms)
}

/// A function's chord is that of its inverse, mirrored.
fn of_inverse(algebra: &mut Algebra, function: Function, inverse: Function, a: NodeId, b: NodeId) -> Option<NodeId> {
    let (a, b) = (algebra.apply(function, a)?, algebra.apply(function, b)?);
    let mirrored = chord_slope(algebra, inverse, a, b)?;
    algebra.monomial(1.0, &[(mirrored, -1)])
}

fn of_power(algebra: &mut Algebra, exponent: f64, a: NodeId, b: NodeId) -> Option<NodeId> {
    if algebra.is_zero(b) {
        return (exponent >= 1.0).then(|| algebra.apply(Power(exponent - 1.0), a))?;
    }
    let are_positive = algebra.is_positive(a) && algebra.is_positive(b);
    if let Some(degree) = degree(exponent).filter(|degree| degree.abs() <= LARGEST_EXPANDED_DEGREE || !are_positive) {
        // The sum of a^i b^(n - 1 - i), over i from 0 up to n or, negated, from n up to 0.
        let terms = (degree.min(0)..degree.max(0)).map(|power| {
            let factors = [(a, power), (b, degree - 1 - power)];
            Some((exponent.signum(), algebra.monomial(1.0, &factors)?))
        });
        let terms: Vec<_> = terms.collect::<Option<_>>()?;
        return algebra.sum(0.0, &terms);
    }
    algebra.is_positive(b).then_some(())?;
    if exponent == 0.5 {
        let roots = [(1.0, algebra.apply(Power(0.5), a)?), (1.0, algebra.apply(Power(0.5), b)?)];
        let below = algebra.sum(0.0, &roots)?;
        return algebra.monomial(1.0, &[(below, -1)]);
    }
    if are_positive || exponent < 0.0 && exponent.fract() != 0.0 {
        return of_positive_power(algebra, exponent, a, b);
    }
    (exponent.fract() != 0.0).then_some(())?;
    let (ratio, scale) = (algebra.monomial(1.0, &[(a, 1), (b, -1)])?, algebra.apply(Power(exponent - 1.0), b)?);
    let chord = down_to_zero(algebra, Power(exponent), ratio, |algebra, ratio, one| {
        of_positive_power(algebra, exponent, ratio, one)
    })?;
    algebra.times(scale, chord)
}

/// `a^p - b^p = b^p (exp(p g) - 1)`, for `g = log(a) - log(b)`.
fn of_positive_power(algebra: &mut Algebra, exponent: f64, a: NodeId, b: NodeId) -> Option<NodeId> {
    let growth = log_ratio(algebra, exponent, a, b)?;
    let factors =
        [algebra.apply(Power(exponent), b)?, algebra.apply(Exprel(1), growth)?, chord_slope(algebra, Log, a, b)?];
    algebra.monomial(exponent, &factors.map(|factor| (factor, 1)))
}

/// The chord from one to an `x` that may be zero, where the `smooth` form takes its logarithm. That
/// form serves from a half upward, and the plain quotient below it.
fn down_to_zero(
    algebra: &mut Algebra,
    function: Function,
    x: NodeId,
    smooth: impl FnOnce(&mut Algebra, NodeId, NodeId) -> Option<NodeId>,
) -> Option<NodeId> {
    let (half, one) = (algebra.constant(0.5)?, algebra.constant(1.0)?);
    let (lower, upper) = (algebra.graph.min(x, half), algebra.graph.max(x, half));
    let value = algebra.apply(function, lower)?;
    let (rise, run) = (algebra.sum(function.value(1.0), &[(-1.0, value)])?, algebra.minus(one, lower)?);
    let parts = [(1.0, algebra.monomial(1.0, &[(rise, 1), (run, -1)])?), (1.0, smooth(algebra, upper, one)?)];
    algebra.sum(-2.0 * (function.value(1.0) - function.value(0.5)), &parts)
}
