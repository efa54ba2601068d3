//! Expressions that are convex or concave as wholes, though no rule of composition shows it.
//!
//! Each has tangent planes by a classical inequality, which holds whatever its parts are.

mod tangent;

use super::{Curvature, MODERATE, Operation, Slot, Tape};
use crate::numeric::{EPSILON, Function, Interval, Side};

/// Nested sums and products are opened to this depth.
const DEEPEST: usize = 8;

/// Rounding may leave a sum of squares this share of its largest value below zero.
const ROUNDING_DEFICIT: f64 = 1e-9;

#[derive(Clone, Debug)]
pub(crate) enum Atom {
    /// The root of a sum of squares, by the Cauchy-Schwarz inequality.
    Norm(Terms),
    /// A sum of squares over a positive slot, by `a^2/b >= 2 r a - r^2 b`.
    SquaresOver(Terms, Slot),
    /// The logarithm of a sum of exponentials, by Jensen's inequality.
    LogSumExp(Terms),
    /// A positive factor times bases, none negative, with exponents that sum to at most one, by the
    /// inequality of the means.
    GeometricMean(Interval, Vec<(f64, Slot)>),
}

/// A sum of one function of many operands, plus a rest that is known by its range.
#[derive(Clone, Debug)]
pub(crate) struct Terms {
    pub terms: Vec<Term>,
    rest: Vec<(Interval, Slot)>,
    constant: Interval,
}

/// A positive factor times the function, which is in `slot`, of the operand.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Term {
    pub factor: Interval,
    slot: Slot,
    pub operand: Slot,
}

impl Terms {
    fn new(function: Function, slot: Slot, operations: &[Operation]) -> Option<Self> {
        let mut found = Self { terms: Vec::new(), rest: Vec::new(), constant: Interval::ZERO };
        found.add(function, Interval::ONE, slot, operations, 0)?;
        (!found.terms.is_empty()).then_some(found)
    }

    fn add(
        &mut self,
        function: Function,
        factor: Interval,
        slot: Slot,
        operations: &[Operation],
        depth: usize,
    ) -> Option<()> {
        (depth < DEEPEST).then_some(())?;
        match operations[slot] {
            Operation::Apply(own, operand) if own == function && factor.low > 0.0 => {
                self.terms.push(Term { factor, slot, operand })
            }
            Operation::Residual(_) => self.rest.push((factor, slot)),
            Operation::Sum(ref sum) => {
                self.constant = self.constant + factor * sum.constant;
                for &(coefficient, term) in &sum.terms {
                    self.add(function, sum.term(coefficient, factor), term, operations, depth + 1)?;
                }
            }
            Operation::Same(first, second, _) => {
                let before = self.clone();
                if self.add(function, factor, first, operations, depth + 1).is_none() {
                    *self = before;
                    self.add(function, factor, second, operations, depth + 1)?;
                }
            }
            _ => return None,
        }
        Some(())
    }

    /// Holds what the sum has beside its terms.
    pub fn rest(&self, ranges: &[Interval]) -> Interval {
        self.rest.iter().fold(self.constant, |sum, &(factor, slot)| sum + factor * ranges[slot])
    }

    /// At least the relative error of a norm's slopes. The sum of `n` squares, its root and the few operations
    /// on each term take fewer than `n + 8` roundings, of at most `EPSILON/2` each.
    fn rounding(&self) -> f64 {
        (8 + self.terms.len()) as f64 * EPSILON
    }
}

/// A positive factor times positive powers of slots.
struct Monomial {
    factor: Interval,
    powers: Vec<(f64, Slot)>,
}

impl Monomial {
    /// Multiplies it by `slot^exponent`.
    fn multiply(&mut self, exponent: f64, slot: Slot, operations: &[Operation], ranges: &[Interval], depth: usize) {
        let is_open = |operand: Slot| depth < DEEPEST && ranges[operand].low >= 0.0;
        match operations[slot] {
            Operation::Product(a, b) if is_open(a) && is_open(b) => {
                [a, b].into_iter().for_each(|factor| self.multiply(exponent, factor, operations, ranges, depth + 1));
            }
            // These two exponents multiply another without rounding.
            Operation::Apply(Function::Power(inner), a)
                if inner > 0.0 && is_open(a) && [1.0, 0.5].contains(&exponent) =>
            {
                self.multiply(exponent * inner, a, operations, ranges, depth + 1);
            }
            Operation::Sum(ref sum) if sum.constant == Interval::ZERO && sum.terms.len() == 1 => match sum.terms[0] {
                (factor, a) if factor > 0.0 && is_open(a) => {
                    self.factor = self.factor * Function::Power(exponent).image(sum.term(factor, Interval::ONE));
                    self.multiply(exponent, a, operations, ranges, depth + 1);
                }
                _ => self.powers.push((exponent, slot)),
            },
            _ => self.powers.push((exponent, slot)),
        }
    }
}

fn total_exponent(powers: &[(f64, Slot)]) -> Interval {
    powers.iter().fold(Interval::ZERO, |sum, power| sum + Interval::point(power.0))
}

impl Atom {
    /// A mean's exponents may sum to this much more than one, as the doubles 0.2 and 0.8 do.
    pub const EXCESS_EXPONENT: f64 = 8.0 * EPSILON;

    /// The atom that the slot is on `ranges`, if its operands' curvatures make it convex or concave.
    pub fn new(slot: Slot, operations: &[Operation], ranges: &[Interval], curvatures: &[Curvature]) -> Option<Self> {
        let squares = |sum: Slot| {
            let terms = Terms::new(Function::Power(2.0), sum, operations)?;
            let is_positive = terms.constant.low >= -ROUNDING_DEFICIT * ranges[sum].high.min(MODERATE.end);
            (is_positive && terms.terms.iter().all(|term| curvatures[term.slot].is_convex)).then_some(terms)
        };
        let mean = || {
            let mut monomial = Monomial { factor: Interval::ONE, powers: Vec::new() };
            monomial.multiply(1.0, slot, operations, ranges, 0);
            let Monomial { factor, powers } = monomial;
            let is_mean = total_exponent(&powers).high <= 1.0 + Self::EXCESS_EXPONENT;
            let is_concave = || powers.iter().all(|power| curvatures[power.1].is_concave);
            (powers.len() > 1 && is_mean && is_concave()).then_some(Self::GeometricMean(factor, powers))
        };
        match operations[slot] {
            Operation::Apply(Function::Power(0.5), sum) => squares(sum).map(Self::Norm).or_else(mean),
            Operation::Apply(Function::Power(_), _) | Operation::Product(..) => mean(),
            Operation::Quotient(sum, below) if ranges[below].low >= 0.0 && curvatures[below].is_concave => {
                Some(Self::SquaresOver(squares(sum)?, below))
            }
            Operation::Apply(Function::Log, sum) => {
                let terms = Terms::new(Function::Exp, sum, operations)?;
                let is_convex = terms.terms.iter().all(|term| curvatures[term.operand].is_convex);
                (is_convex && terms.rest.is_empty() && terms.constant.low >= 0.0).then_some(Self::LogSumExp(terms))
            }
            _ => None,
        }
    }

    /// Where its tangents lie.
    pub fn side(&self) -> Side {
        match self {
            Self::Norm(_) | Self::SquaresOver(..) | Self::LogSumExp(_) => Side::Below,
            Self::GeometricMean(..) => Side::Above,
        }
    }

    /// The slots in whose terms it is estimated.
    pub fn operands(&self) -> impl Iterator<Item = Slot> {
        let (terms, below, powers): (&[Term], _, &[(f64, Slot)]) = match self {
            Self::Norm(sum) | Self::LogSumExp(sum) => (&sum.terms, None, &[]),
            Self::SquaresOver(sum, below) => (&sum.terms, Some(*below), &[]),
            Self::GeometricMean(_, powers) => (&[], None, powers),
        };
        terms.iter().map(|term| term.operand).chain(below).chain(powers.iter().map(|power| power.1))
    }
}

impl Curvature {
    /// That of the last of the `operations` on `ranges`, given that of the others, and its atom if it is one.
    pub fn of_last(operations: &[Operation], ranges: &[Interval], curvatures: &[Self]) -> (Self, Option<Box<Atom>>) {
        let slot = operations.len() - 1;
        let composed = operations[slot].curvature(ranges, curvatures);
        let atom = (composed == Self::UNKNOWN).then(|| Atom::new(slot, operations, ranges, curvatures)).flatten();
        (atom.as_ref().map_or(composed, |atom| Self::on(atom.side())), atom.map(Box::new))
    }
}

impl Tape {
    /// Each slot's curvature on `ranges`, and its atom if it is one.
    pub fn curvatures(&self, ranges: &[Interval]) -> (Vec<Curvature>, Vec<Option<Box<Atom>>>) {
        let (mut curvatures, mut atoms) = (Vec::new(), Vec::new());
        for end in 1..=self.operations.len() {
            let (curvature, atom) = Curvature::of_last(&self.operations[..end], ranges, &curvatures);
            curvatures.push(curvature);
            atoms.push(atom);
        }
        (curvatures, atoms)
    }
}
