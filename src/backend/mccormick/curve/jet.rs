//! Enclosures of functions of one variable and of their first two derivatives.

use crate::model::{Operation, Slot, Tape};
use crate::numeric::Interval;

/// Where a function is not smooth, its derivatives are `ENTIRE`; where undefined, so is its value.
#[derive(Clone, Copy, Debug)]
pub(super) struct Jet {
    pub value: Interval,
    pub slope: Interval,
    pub curvature: Interval,
}

impl Jet {
    fn constant(value: Interval) -> Self {
        Self { value, slope: Interval::ZERO, curvature: Interval::ZERO }
    }

    fn rough(value: Interval) -> Self {
        Self {
            value: if value.is_empty() { Interval::ENTIRE } else { value },
            slope: Interval::ENTIRE,
            curvature: Interval::ENTIRE,
        }
    }

    fn plus(self, factor: Interval, other: Self) -> Self {
        Self {
            value: self.value + factor * other.value,
            slope: self.slope + factor * other.slope,
            curvature: self.curvature + factor * other.curvature,
        }
    }

    /// The sum of each factor times its jet.
    pub fn combination(factors: &[f64], jets: &[Self]) -> Self {
        let terms = factors.iter().zip(jets).filter(|(factor, _)| **factor != 0.0);
        terms.fold(Self::constant(Interval::ZERO), |sum, (&factor, &jet)| sum.plus(Interval::point(factor), jet))
    }

    /// The jets of `slots` while the first, a variable, ranges over `x`. The slots are sorted, and
    /// hold all that they depend on.
    pub fn of(tape: &Tape, slots: &[Slot], x: Interval) -> Vec<Self> {
        let mut jets = Vec::with_capacity(slots.len());
        jets.push(Self { slope: Interval::ONE, ..Self::constant(x) });
        for &slot in &slots[1..] {
            let jet = Self::of_operation(&tape.operations[slot], |operand| {
                jets[slots.partition_point(|&slot| slot < operand)]
            });
            jets.push(if jet.slope.is_bounded() && jet.curvature.is_bounded() { jet } else { Self::rough(jet.value) });
        }
        jets
    }

    fn of_operation(operation: &Operation, of: impl Fn(Slot) -> Self) -> Self {
        match *operation {
            Operation::Variable | Operation::Residual(_) => Self::rough(Interval::ENTIRE),
            Operation::Same(first, _, _) => of(first),
            Operation::Sum(ref sum) => {
                let spread = sum.spread();
                sum.terms
                    .iter()
                    .fold(Self::constant(sum.constant), |total, &(factor, term)| total.plus(spread * factor, of(term)))
            }
            Operation::Product(a, b) => {
                let (a, b) = (of(a), of(b));
                let curvature = a.curvature * b.value + a.slope * b.slope * 2.0 + a.value * b.curvature;
                Self { value: a.value * b.value, slope: a.slope * b.value + a.value * b.slope, curvature }
            }
            Operation::Quotient(a, b) if of(b).value.contains(0.0) => Self::rough(of(a).value / of(b).value),
            Operation::Quotient(a, b) => {
                let (a, b) = (of(a), of(b));
                let value = a.value / b.value;
                let slope = (a.slope - value * b.slope) / b.value;
                Self { value, slope, curvature: (a.curvature - slope * b.slope * 2.0 - value * b.curvature) / b.value }
            }
            Operation::Apply(function, a) => {
                let (a, value) = (of(a), function.image(of(a).value));
                let Some(second) = function.curvatures(a.value) else { return Self::rough(value) };
                let first = function.slopes(a.value, value);
                Self { value, slope: first * a.slope, curvature: second * a.slope.square() + first * a.curvature }
            }
            Operation::Min(a, b) => Self::rough(of(a).value.min(of(b).value)),
            Operation::Max(a, b) => Self::rough(of(a).value.max(of(b).value)),
        }
    }
}
