//! Symbolic divided differences: writes an expression as `base + t * slope`, for a given `t`.
//!
//! Each rule is an identity wherever the expression is defined and `t` is not zero, and builds only
//! nodes that are defined there. Where no rule applies, an expression is its own base, which is true too.

use rustc_hash::FxHashMap;

use super::algebra::{Algebra, degree};
use super::chords::chord_slope;
use crate::model::{Node, NodeId};
use crate::numeric::Function;

/// An expression as `base + t * slope`. As far as the rules reach, the base is its value where `t` is zero.
#[derive(Clone, Copy)]
pub(super) struct Difference {
    pub base: NodeId,
    pub slope: NodeId,
}

pub(super) struct Differences<'a, 'b> {
    pub algebra: &'a mut Algebra<'b>,
    pub t: NodeId,
    /// The term of `t` that is solved for. It is the latest, so no other term depends on it.
    pivot: NodeId,
    known: FxHashMap<NodeId, Difference>,
}

impl<'a, 'b> Differences<'a, 'b> {
    pub fn new(algebra: &'a mut Algebra<'b>, t: NodeId) -> Option<Self> {
        let (constant, mut rest) = algebra.flatten(0.0, &[(1.0, t)])?;
        let (factor, pivot) = rest.pop()?;
        rest.iter_mut().for_each(|term| term.0 /= -factor);
        let solved =
            Difference { base: algebra.sum(constant / -factor, &rest)?, slope: algebra.constant(1.0 / factor)? };
        Some(Self { algebra, t, pivot, known: FxHashMap::from_iter([(pivot, solved)]) })
    }

    /// The expression divided by `t`, if it vanishes with `t`.
    pub fn divided(&mut self, id: NodeId) -> Option<NodeId> {
        self.of(id).filter(|difference| self.algebra.is_zero(difference.base)).map(|difference| difference.slope)
    }

    fn of(&mut self, id: NodeId) -> Option<Difference> {
        self.algebra.step()?;
        let unchanged = Difference { base: id, slope: self.algebra.constant(0.0)? };
        if id < self.pivot {
            return Some(unchanged);
        } else if let Some(&known) = self.known.get(&id) {
            return Some(known);
        }
        let node = self.algebra.node(id);
        let mut varies = false;
        for operand in node.operands() {
            varies |= self.of(operand)?.base != operand;
        }
        let difference = match node {
            Node::Sum { constant, ref terms } => match self.between_twins(terms) {
                Some(slope) => Some(Difference { base: self.algebra.constant(constant)?, slope }),
                None => varies.then(|| self.of_sum(id)).flatten(),
            },
            _ if !varies => None,
            Node::Constant(_) | Node::Variable(_) | Node::Min(..) | Node::Max(..) => None,
            Node::Product(a, b) => self.of_product(a, b),
            Node::Quotient(a, b) => self.of_quotient(a, b),
            Node::Apply(function, a) => self.of_function(function, a),
        };
        Some(*self.known.entry(id).or_insert(difference.unwrap_or(unchanged)))
    }

    fn of_sum(&mut self, id: NodeId) -> Option<Difference> {
        let (constant, mut bases) = self.algebra.flatten(0.0, &[(1.0, id)])?;
        let mut slopes = bases.clone();
        for (base, slope) in bases.iter_mut().zip(&mut slopes) {
            Difference { base: base.1, slope: slope.1 } = self.of(base.1)?;
        }
        let base = self.algebra.sum(constant, &bases)?;
        Some(Difference { base: self.algebra.simplified(base)?, slope: self.algebra.sum(0.0, &slopes)? })
    }

    /// The slope of `c g(a) - c g(b)` where `a` and `b` meet, which may be outside the domain of `g`.
    fn between_twins(&mut self, terms: &[(f64, NodeId)]) -> Option<NodeId> {
        let [(factor, first), (opposite, second)] = *terms else { return None };
        let (Node::Apply(function, a), Node::Apply(other, b)) = (self.algebra.node(first), self.algebra.node(second))
        else {
            return None;
        };
        (factor == -opposite && function == other && is_chord_end(self.algebra, function, b)).then_some(())?;
        let gap = self.algebra.minus(a, b)?;
        let (inner, chord) = (self.divided(gap)?, chord_slope(self.algebra, function, a, b)?);
        self.algebra.monomial(factor, &[(chord, 1), (inner, 1)])
    }

    /// `a b - a0 b0 = (a - a0) b + a0 (b - b0)`, with the factor that vanishes, if any, as `a`.
    fn of_product(&mut self, a: NodeId, b: NodeId) -> Option<Difference> {
        let (first, second) = (self.of(a)?, self.of(b)?);
        let algebra = &mut *self.algebra;
        let (first, second, b) = if algebra.is_zero(second.base) { (second, first, a) } else { (first, second, b) };
        let terms = [(1.0, algebra.times(first.slope, b)?), (1.0, algebra.times(first.base, second.slope)?)];
        Some(Difference { base: algebra.times(first.base, second.base)?, slope: algebra.sum(0.0, &terms)? })
    }

    /// `a/b - q = ((a - a0) - q (b - b0))/b` for any `q` with `a0 = q b0`.
    fn of_quotient(&mut self, a: NodeId, b: NodeId) -> Option<Difference> {
        let (above, below) = (self.of(a)?, self.of(b)?);
        let algebra = &mut *self.algebra;
        let base = match constant_ratio(algebra, above.base, below.base) {
            Some(ratio) => ratio,
            None if below.base == b || algebra.is_nonzero(below.base) => {
                algebra.monomial(1.0, &[(above.base, 1), (below.base, -1)])?
            }
            None => return None,
        };
        let shift = algebra.times(base, below.slope)?;
        let numerator = algebra.minus(above.slope, shift)?;
        Some(Difference { base, slope: algebra.monomial(1.0, &[(numerator, 1), (b, -1)])? })
    }

    /// `g(a) - g(a0) = g[a, a0] (a - a0)`.
    fn of_function(&mut self, function: Function, a: NodeId) -> Option<Difference> {
        let (inner, algebra) = (self.of(a)?, &mut *self.algebra);
        is_chord_end(algebra, function, inner.base).then_some(())?;
        let base = match function {
            Function::Power(exponent) if degree(exponent).is_some() => {
                algebra.monomial(1.0, &[(inner.base, exponent as i32)])?
            }
            _ => algebra.apply(function, inner.base)?,
        };
        let chord = chord_slope(algebra, function, a, inner.base)?;
        Some(Difference { base, slope: algebra.times(chord, inner.slope)? })
    }
}

/// Whether the function is defined at this operand wherever the problem is, so that a chord may end there.
fn is_chord_end(algebra: &mut Algebra, function: Function, operand: NodeId) -> bool {
    function.is_defined_around(algebra.range(operand))
        || match function {
            Function::Power(exponent) if exponent > 0.0 && algebra.range(operand).low >= 0.0 => true,
            Function::Power(exponent) if degree(exponent).is_some() => algebra.is_nonzero(operand),
            Function::Power(_) | Function::Log | Function::TimesLog => algebra.is_positive(operand),
            _ => false,
        }
}

/// The constant that `a` is times `b`, if there is one and `b` is not zero throughout.
fn constant_ratio(algebra: &mut Algebra, a: NodeId, b: NodeId) -> Option<NodeId> {
    (!algebra.is_zero(b)).then_some(())?;
    if algebra.is_zero(a) {
        return Some(a);
    }
    let ratio = algebra.flatten(0.0, &[(1.0, a)])?.1.last()?.0 / algebra.flatten(0.0, &[(1.0, b)])?.1.last()?.0;
    let rest = algebra.sum(0.0, &[(1.0, a), (-ratio, b)])?;
    algebra.is_zero(rest).then(|| algebra.constant(ratio))?
}
