//! Limits on monomials, which are linear rows in the logarithms of the variables. They bound what no
//! linear row does, as a volume and an area together bound each side of a box.
//!
//! A point with a variable at zero is covered too. Limits away from zero that it meets still hold when
//! that variable is raised a little, so it lies as near as one likes to points that have logarithms.

use super::{LinearRow, Operation, Slot, Sum, Tape};
use crate::numeric::{Function, Interval};

/// A longer monomial is not followed.
const MOST_FACTORS: usize = 32;

/// The logarithms of a range's positive part, or no limit if it has none.
pub(super) fn logarithms(range: Interval) -> Interval {
    if range.low >= 0.0 && range.high > 0.0 { Function::Log.image(range) } else { Interval::ENTIRE }
}

pub(super) fn logarithmic_rows(tape: &Tape, ranges: &[Interval]) -> Vec<LinearRow> {
    // For each slot that is a product of powers of variables that are not negative, their exponents.
    let mut monomials: Vec<Option<Vec<(Interval, Slot)>>> = Vec::new();
    let mut rows = Vec::new();
    for (slot, operation) in tape.operations.iter().enumerate() {
        let raised = |operand: Slot, power: f64| {
            Some(monomials[operand].as_ref()?.iter().map(move |&(exponent, x)| (exponent * power, x)))
        };
        let joined = |a: Slot, b: Slot, power: f64| Some(raised(a, 1.0)?.chain(raised(b, power)?).collect());
        let factors: Option<Vec<_>> = match *operation {
            Operation::Variable => (ranges[slot].low >= 0.0).then(|| vec![(Interval::ONE, slot)]),
            Operation::Apply(Function::Power(power), a) => raised(a, power).map(Iterator::collect),
            Operation::Product(a, b) => joined(a, b, 1.0),
            Operation::Quotient(a, b) => joined(a, b, -1.0),
            _ => None,
        };
        let factors = factors.filter(|factors| factors.len() <= MOST_FACTORS);
        rows.extend(
            factors
                .as_deref()
                .filter(|factors| factors.len() > 1)
                .and_then(|factors| row(factors, logarithms(ranges[slot]))),
        );
        monomials.push(factors);
    }
    rows
}

fn row(factors: &[(Interval, Slot)], limits: Interval) -> Option<LinearRow> {
    let mut exponents = std::collections::BTreeMap::new();
    for &(exponent, x) in factors {
        // Were a variable both above and below the line, its zero would be no limit of positive points.
        let total = exponents.entry(x).or_insert(Interval::ZERO);
        ((*total * exponent).low >= 0.0).then_some(())?;
        *total = *total + exponent;
    }
    let sum = Sum::of_middles(exponents.iter().map(|(&x, &exponent)| (exponent, x)));
    (limits != Interval::ENTIRE).then_some(LinearRow { sum, limits })
}
