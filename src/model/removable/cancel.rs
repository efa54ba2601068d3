//! Cancels a pole in `t` against the zeros that the rest of an expression has there.

use super::algebra::degree;
use super::difference::Differences;
use crate::model::{Node, NodeId};
use crate::numeric::Function;

/// No zero of a higher order than this is looked for.
const HIGHEST_ORDER: usize = 6;

/// An expression as `t^order * rest`, wherever it is defined and `t` is not zero.
#[derive(Clone, Copy)]
struct Factored {
    order: f64,
    rest: NodeId,
}

impl Differences<'_, '_> {
    /// Whether the expression is zero wherever `t` is.
    pub fn vanishes(&mut self, id: NodeId) -> bool {
        self.factored(id).is_some_and(|factored| factored.order > 0.0)
    }

    /// The same function without a pole in `t`, if its poles cancel.
    pub fn without_pole(&mut self, id: NodeId) -> Option<NodeId> {
        let factored = self.factored(id).filter(|factored| factored.order >= 0.0 && factored.rest != id)?;
        self.joined(factored)
    }

    fn joined(&mut self, Factored { order, rest }: Factored) -> Option<NodeId> {
        if order == 0.0 {
            return Some(rest);
        }
        let power = self.algebra.apply(Function::Power(order), self.t)?;
        self.algebra.times(power, rest)
    }

    fn factored(&mut self, id: NodeId) -> Option<Factored> {
        self.algebra.step()?;
        let mut found = Factored { order: 0.0, rest: id };
        match self.algebra.node(id) {
            _ if id == self.t => {}
            Node::Product(a, b) => return self.of_monomial(id, &[(a, 1), (b, 1)]),
            Node::Quotient(a, b) => return self.of_monomial(id, &[(a, 1), (b, -1)]),
            Node::Apply(Function::Power(exponent), a) => {
                if let Some(degree) = degree(exponent) {
                    return self.of_monomial(id, &[(a, degree)]);
                } else if self.algebra.range(self.t).low >= 0.0 {
                    // With t positive, the rest has the sign of the base.
                    let base = self.factored(a)?;
                    let rest = self.algebra.apply(Function::Power(exponent), base.rest)?;
                    found = Factored { order: exponent * base.order, rest };
                }
            }
            Node::Sum { .. } => found = self.over_common_pole(id)?,
            Node::Constant(_) | Node::Variable(_) | Node::Apply(..) | Node::Min(..) | Node::Max(..) => {}
        }
        for _ in 0..HIGHEST_ORDER {
            let Some(rest) = self.divided(found.rest) else { break };
            found = Factored { order: found.order + 1.0, rest };
        }
        Some(found)
    }

    fn of_monomial(&mut self, id: NodeId, factors: &[(NodeId, i32)]) -> Option<Factored> {
        let (mut order, mut rests) = (0.0, factors.to_vec());
        for (factor, exponent) in &mut rests {
            let factored = self.factored(*factor)?;
            (order, *factor) = (order + f64::from(*exponent) * factored.order, factored.rest);
        }
        Some(Factored { order, rest: if rests == factors { id } else { self.algebra.monomial(1.0, &rests)? } })
    }

    /// A sum with the worst pole of its terms taken out, as `1/x - 1/sin(x)` is `(1 - 1/sinc(x))/x`.
    fn over_common_pole(&mut self, id: NodeId) -> Option<Factored> {
        let (constant, mut terms) = self.algebra.flatten(0.0, &[(1.0, id)])?;
        terms.push((constant, self.algebra.constant(1.0)?));
        let mut parts = Vec::new();
        for &(_, term) in &terms {
            let pole = Some(self.factored(term)?).filter(|factored| factored.order < 0.0);
            parts.push(pole.unwrap_or(Factored { order: 0.0, rest: term }));
        }
        let order = parts.iter().map(|part| part.order).fold(0.0, f64::min);
        if order == 0.0 {
            return Some(Factored { order, rest: id });
        }
        for (term, part) in terms.iter_mut().zip(parts) {
            term.1 = self.joined(Factored { order: part.order - order, ..part })?;
        }
        Some(Factored { order, rest: self.algebra.sum(0.0, &terms)? })
    }
}
