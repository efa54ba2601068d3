//! Signomials as functions of the variables' logarithms: sums of `c * exp(exponents . y)`.
//!
//! Multiplying out rounds both coefficients and exponents. Both errors go into the coefficient,
//! an interval that holds the true one at each point of the box `logs`.

use std::cmp::Ordering;

use crate::numeric::{Function, Interval};

/// Beyond this, the rounding of an exponent would swamp its monomial's coefficient.
const LARGEST_EXPONENT: f64 = 1e12;

/// Coordinates with their exponents, in order and none zero.
pub(crate) type Exponents = [(usize, f64)];

/// The values of `exponents . y` on a box.
pub(crate) fn linear_range(exponents: &Exponents, ranges: &[Interval]) -> Interval {
    exponents.iter().fold(Interval::ZERO, |sum, &(index, exponent)| sum + ranges[index] * exponent)
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Monomial {
    pub coefficient: Interval,
    pub exponents: Vec<(usize, f64)>,
}

impl Monomial {
    /// Picks one number from each exponent's interval, and makes up for it in the coefficient.
    fn rounded(
        mut coefficient: Interval,
        exact: impl IntoIterator<Item = (usize, f64, Interval)>,
        logs: &[Interval],
    ) -> Self {
        let mut exponents = Vec::new();
        for (index, nearest, enclosure) in exact {
            if enclosure != Interval::point(nearest) {
                coefficient = coefficient * Function::Exp.image((enclosure - Interval::point(nearest)) * logs[index]);
            }
            if nearest != 0.0 {
                exponents.push((index, nearest));
            }
        }
        Self { coefficient, exponents }
    }

    fn times(&self, other: &Self, logs: &[Interval]) -> Self {
        let mut factors = [&self.exponents[..], &other.exponents[..]].concat();
        factors.sort_by_key(|factor| factor.0);
        let sums = factors.chunk_by(|a, b| a.0 == b.0).map(|alike| {
            let ((index, first), second) = (alike[0], alike.get(1).map_or(0.0, |factor| factor.1));
            (index, first + second, Interval::point(first) + Interval::point(second))
        });
        Self::rounded(self.coefficient * other.coefficient, sums, logs)
    }

    /// `None` unless the power is defined throughout.
    pub fn power(&self, power: f64, logs: &[Interval]) -> Option<Self> {
        let function = Function::Power(power);
        let products = self
            .exponents
            .iter()
            .map(|&(index, exponent)| (index, exponent * power, Interval::point(exponent) * power));
        function
            .is_defined_around(self.coefficient)
            .then(|| Self::rounded(function.image(self.coefficient), products, logs))
    }
}

/// No two monomials have the same exponents, and none is zero.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Signomial {
    monomials: Vec<Monomial>,
}

impl FromIterator<Monomial> for Signomial {
    fn from_iter<I: IntoIterator<Item = Monomial>>(monomials: I) -> Self {
        let mut monomials: Vec<_> = monomials.into_iter().collect();
        let order = |a: &(usize, f64), b: &(usize, f64)| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1));
        monomials.sort_by(|a, b| {
            let differing = a.exponents.iter().zip(&b.exponents).map(|(a, b)| order(a, b)).find(|order| order.is_ne());
            differing.unwrap_or(Ordering::Equal).then(a.exponents.len().cmp(&b.exponents.len()))
        });
        monomials.dedup_by(|later, earlier| {
            let alike = later.exponents == earlier.exponents;
            if alike {
                earlier.coefficient = earlier.coefficient + later.coefficient;
            }
            alike
        });
        monomials.retain(|monomial| monomial.coefficient != Interval::ZERO);
        Self { monomials }
    }
}

impl Signomial {
    pub fn monomial(coefficient: Interval, exponents: Vec<(usize, f64)>) -> Self {
        Self::from_iter([Monomial { coefficient, exponents }])
    }

    pub fn constant(value: Interval) -> Self {
        Self::monomial(value, Vec::new())
    }

    /// A power of the variable whose logarithm is this coordinate.
    pub fn variable(index: usize, exponent: f64) -> Self {
        Self::monomial(Interval::ONE, vec![(index, exponent)])
    }

    pub fn monomials(&self) -> &[Monomial] {
        &self.monomials
    }

    pub fn as_constant(&self) -> Option<Interval> {
        match &self.monomials[..] {
            [] => Some(Interval::ZERO),
            [only] if only.exponents.is_empty() => Some(only.coefficient),
            _ => None,
        }
    }

    /// How many numbers it holds.
    pub fn size(&self) -> usize {
        self.monomials.iter().map(|monomial| 1 + monomial.exponents.len()).sum()
    }

    pub fn is_finite(&self) -> bool {
        self.monomials.iter().all(|monomial| {
            monomial.coefficient.is_bounded()
                && monomial.exponents.iter().all(|factor| factor.1.abs() < LARGEST_EXPONENT)
        })
    }

    pub fn scaled(&self, factor: Interval) -> Self {
        // Interval products widen even by a factor of one, and equal signomials should stay equal.
        let scale = |value: Interval| if factor.low == factor.high { value * factor.low } else { value * factor };
        let scaled = |monomial: &Monomial| Monomial { coefficient: scale(monomial.coefficient), ..monomial.clone() };
        self.monomials.iter().map(scaled).collect()
    }

    pub fn negated(&self) -> Self {
        self.scaled(-Interval::ONE)
    }

    pub fn plus(&self, other: &Self) -> Self {
        self.monomials.iter().chain(&other.monomials).cloned().collect()
    }

    pub fn times(&self, other: &Self, logs: &[Interval]) -> Self {
        match (self.as_constant(), other.as_constant()) {
            (Some(factor), _) => other.scaled(factor),
            (_, Some(factor)) => self.scaled(factor),
            _ => self.monomials.iter().flat_map(|a| other.monomials.iter().map(|b| a.times(b, logs))).collect(),
        }
    }

    /// Holds its values on a box, taking each monomial on its own.
    pub fn image(&self, ranges: &[Interval]) -> Interval {
        self.monomials.iter().fold(Interval::ZERO, |sum, monomial| {
            sum + monomial.coefficient * Function::Exp.image(linear_range(&monomial.exponents, ranges))
        })
    }
}
