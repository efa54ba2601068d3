//! The problem rewritten for bounding: a flat list of operations, each filling one slot.
//!
//! On the bounds that it was built for, the tape computes exactly the problem's functions. It is
//! defined wherever they are, and at times on the edge of their domain too.

use super::{Residual, Slot, Sum};
use crate::numeric::{Function, Interval, Plane, Side};

/// A positive variable is wide if its upper bound is this many times its lower one.
const WIDE_SPAN: f64 = 4.0;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Operation {
    Variable,
    Sum(Sum),
    Product(Slot, Slot),
    Quotient(Slot, Slot),
    Apply(Function, Slot),
    Min(Slot, Slot),
    Max(Slot, Slot),
    /// One value in two forms, whose ranges both hold. The first has the better estimates, except
    /// on the side named, where the second has.
    Same(Slot, Slot, Option<Side>),
    Residual(Residual),
}

impl Operation {
    pub fn operands(&self) -> impl Iterator<Item = Slot> + '_ {
        let (pair, terms): ([Option<Slot>; 2], &[(f64, Slot)]) = match *self {
            Self::Variable | Self::Residual(_) => ([None, None], &[]),
            Self::Sum(ref sum) => ([None, None], &sum.terms),
            Self::Apply(_, a) => ([Some(a), None], &[]),
            Self::Product(a, b) | Self::Quotient(a, b) | Self::Min(a, b) | Self::Max(a, b) | Self::Same(a, b, _) => {
                ([Some(a), Some(b)], &[])
            }
        };
        let squared = if let Self::Residual(residual) = self { &residual.terms[..] } else { &[] };
        pair.into_iter().flatten().chain(terms.iter().map(|term| term.1)).chain(squared.iter().map(|term| term.1))
    }

    pub fn is_nonlinear(&self) -> bool {
        !matches!(self, Self::Variable | Self::Sum(_) | Self::Same(..) | Self::Residual(_))
    }

    /// Holds the result wherever it is defined, given its operands' ranges.
    #[inline]
    pub fn image(&self, ranges: &[Interval]) -> Interval {
        match *self {
            Self::Variable => Interval::ENTIRE,
            Self::Sum(ref sum) => sum.image(ranges),
            Self::Product(a, b) => ranges[a] * ranges[b],
            Self::Quotient(a, b) => ranges[a] / ranges[b],
            Self::Apply(function, a) => function.image(ranges[a]),
            Self::Min(a, b) => ranges[a].min(ranges[b]),
            Self::Max(a, b) => ranges[a].max(ranges[b]),
            Self::Same(a, b, _) => ranges[a].intersect(ranges[b]),
            Self::Residual(ref residual) => residual.image(ranges),
        }
    }

    /// The result in plain floating point, given its operands' values.
    #[inline]
    pub fn value(&self, values: &[f64]) -> f64 {
        match *self {
            Self::Variable => f64::NAN,
            Self::Sum(ref sum) => sum.value(values),
            Self::Product(a, b) => values[a] * values[b],
            Self::Quotient(a, b) => values[a] / values[b],
            Self::Apply(function, a) => function.value(values[a]),
            Self::Min(a, b) => values[a].min(values[b]),
            Self::Max(a, b) => values[a].max(values[b]),
            Self::Same(a, _, _) => values[a],
            Self::Residual(_) => 0.0,
        }
    }

    /// The planes on `side` of an operation with two operands, whose own range is `range`.
    #[inline]
    pub fn planes(&self, side: Side, range: Interval, ranges: &[Interval]) -> [Option<Plane>; 2] {
        match *self {
            Self::Product(a, b) => Plane::product(side, ranges[a], ranges[b]),
            Self::Quotient(a, b) => Plane::quotient(side, ranges[a], ranges[b], range),
            Self::Min(a, b) => Plane::minimum(side, ranges[a], ranges[b]),
            Self::Max(a, b) => Plane::maximum(side, ranges[a], ranges[b]),
            Self::Variable | Self::Sum(_) | Self::Apply(..) | Self::Same(..) | Self::Residual(_) => [None, None],
        }
    }
}

/// A constraint that is linear in the variables. Its sum has no constant.
#[derive(Clone, Debug)]
pub(crate) struct LinearRow {
    pub sum: Sum,
    pub limits: Interval,
}

impl LinearRow {
    /// Limits for the coefficients as stored, which make up for their uncertainty on `bounds`.
    pub fn safe_limits(&self, bounds: &[Interval]) -> Interval {
        self.limits.widened(self.sum.coefficient_error(bounds))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Tape {
    pub operations: Vec<Operation>,
    /// For each variable, whether it is an integer.
    pub integer: Vec<bool>,
    /// The objectives, in minimized form.
    pub objectives: Vec<Slot>,
    /// Limits on slots: the nonlinear constraints, and the domains of functions.
    pub constraints: Vec<(Slot, Interval)>,
    pub rows: Vec<LinearRow>,
    /// Slots that are zero at every point, which only a relaxation needs to be told.
    pub identities: Vec<Slot>,
    /// Slots whose slight effect on some sum is hidden in that sum's constant.
    pub absorbed: Vec<Slot>,
    /// Each slot's range on the bounds that the tape was built for.
    pub ranges: Vec<Interval>,
}

impl Tape {
    pub fn variables(&self) -> usize {
        self.integer.len()
    }

    /// The slots that are computed, with their operations.
    pub fn computed(&self) -> impl DoubleEndedIterator<Item = (Slot, &Operation)> {
        (self.variables()..self.operations.len()).zip(&self.operations[self.variables()..])
    }

    /// Whether some monomial beyond a plain product has two positive variables that each span a wide
    /// ratio. Nested products bound such a monomial poorly, and logarithms bound it well.
    pub fn has_wide_monomial(&self) -> bool {
        // For each monomial: its number of wide factors, and whether it is more than their product.
        let mut monomials: Vec<Option<(u32, bool)>> = Vec::new();
        for (operation, range) in self.operations.iter().zip(&self.ranges) {
            let join = |a: Slot, b: Slot, divides: bool| {
                monomials[a].zip(monomials[b]).map(|(a, b)| (a.0.saturating_add(b.0), a.1 || b.1 || divides))
            };
            monomials.push(match *operation {
                Operation::Variable => {
                    (range.low > 0.0).then_some((u32::from(range.high >= WIDE_SPAN * range.low), false))
                }
                Operation::Apply(Function::Power(_), a) => monomials[a].map(|(wide, _)| (wide, true)),
                Operation::Product(a, b) => join(a, b, false),
                Operation::Quotient(a, b) => join(a, b, true),
                _ => None,
            });
        }
        monomials.into_iter().flatten().any(|(wide, is_more)| wide > 2 || wide == 2 && is_more)
    }
}
