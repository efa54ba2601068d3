//! The root of a sum of squares, bounded from below by the Cauchy-Schwarz inequality.

use crate::backend::mccormick::estimate::Estimator;
use crate::model::{Operation, Slot, Tape};
use crate::numeric::{EPSILON, Function, Interval};

pub(crate) struct Norm {
    slot: Slot,
    /// The factor and the base of each square.
    squares: Vec<(f64, Slot)>,
    constant: f64,
    /// Covers the factors' uncertainty, and the rounding of the tangent's coefficients.
    shrink: f64,
}

impl Norm {
    pub fn new(tape: &Tape, slot: Slot) -> Option<Self> {
        let Operation::Apply(Function::Power(0.5), operand) = tape.operations[slot] else { return None };
        let forms = match tape.operations[operand] {
            Operation::Same(first, second, _) => [first, second],
            _ => [operand; 2],
        };
        forms.into_iter().find_map(|form| {
            let Operation::Sum(sum) = &tape.operations[form] else { return None };
            let square = |&(factor, term): &(f64, Slot)| match tape.operations[term] {
                Operation::Apply(Function::Power(2.0), base) if factor > 0.0 => Some((factor, base)),
                _ => None,
            };
            let squares: Vec<_> = sum.terms.iter().map(square).collect::<Option<_>>()?;
            let shrink = 1.0 - sum.uncertainty - (8.0 + squares.len() as f64) * EPSILON;
            (sum.constant.low > -1e-9 * tape.ranges[form].high).then_some(Self {
                slot,
                squares,
                constant: sum.constant.low,
                shrink,
            })
        })
    }

    pub fn estimate(&self, ranges: &[Interval], estimator: &mut Estimator) -> Option<f64> {
        // Rounding can leave the constant slightly negative, which takes a little from the root.
        let (constant, deficit) = (self.constant.max(0.0), (-self.constant).max(0.0));
        let loss = 1.01 * deficit.sqrt().min(deficit / ranges[self.slot].abs().low);
        let square = self.squares.iter().map(|&(factor, base)| factor * estimator.reference[base].powi(2)).sum::<f64>()
            + constant;
        (1e-200..1e200).contains(&square).then_some(())?;
        let scale = self.shrink / square.sqrt();
        for &(factor, base) in &self.squares {
            estimator.add(factor * estimator.reference[base] * scale, base, ranges);
        }
        estimator.add_constant(constant * scale);
        estimator.add_constant(-loss);
        Some(square * scale - loss)
    }
}
