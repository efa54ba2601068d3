//! Multiplies sums of products out, to see whether their terms cancel.

use std::collections::BTreeMap;

use super::algebra::{Algebra, Total, degree};
use crate::model::{Node, NodeId};
use crate::numeric::Function;

/// Each monomial, as its sorted factors, with its coefficient.
type Polynomial = BTreeMap<Vec<NodeId>, Total>;

impl Algebra<'_> {
    /// The sum as a constant, if multiplying it out shows it to be one, and else as it is.
    pub fn simplified(&mut self, id: NodeId) -> Option<NodeId> {
        let Node::Sum { constant, terms } = self.graph.node(id).clone() else { return Some(id) };
        let is_product = |term: &(f64, NodeId)| {
            matches!(
                self.graph.node(term.1),
                Node::Product(..) | Node::Quotient(..) | Node::Apply(Function::Power(_), _)
            )
        };
        if terms.len() < 2 || !terms.iter().any(is_product) {
            return Some(id);
        }
        // A large expansion may fail without using up the steps of what follows.
        let steps = self.steps;
        let ordered: Option<Vec<_>> =
            terms.iter().map(|&(factor, term)| Some((factor, self.monomial(1.0, &[(term, 1)])?))).collect();
        let polynomial = ordered.and_then(|terms| self.sum(constant, &terms)).and_then(|sum| self.multiplied_out(sum));
        self.steps = steps;
        match polynomial {
            Some(parts) if parts.iter().all(|(monomial, factor)| monomial.is_empty() || factor.value() == 0.0) => {
                self.constant(parts.get(&[][..]).map_or(0.0, |constant| constant.value()))
            }
            _ => Some(id),
        }
    }

    fn multiplied_out(&mut self, id: NodeId) -> Option<Polynomial> {
        self.step()?;
        let single = |monomial: Vec<NodeId>, sum: f64| Polynomial::from([(monomial, Total { sum, size: sum.abs() })]);
        let mut result = single(Vec::new(), 1.0);
        let factors = match self.graph.node(id).clone() {
            Node::Sum { constant, terms } => {
                result = single(Vec::new(), constant);
                for (factor, term) in terms {
                    let term = self.multiplied_out(term)?;
                    self.add_product(&mut result, &single(Vec::new(), factor), &term)?;
                }
                Vec::new()
            }
            Node::Constant(value) => return Some(single(Vec::new(), value)),
            Node::Product(a, b) => vec![a, b],
            Node::Apply(Function::Power(power @ 2.0..), a) if degree(power).is_some() => vec![a; power as usize],
            _ => return Some(single(vec![id], 1.0)),
        };
        for factor in factors {
            let (factor, so_far) = (self.multiplied_out(factor)?, std::mem::take(&mut result));
            self.add_product(&mut result, &so_far, &factor)?;
        }
        Some(result)
    }

    fn add_product(&mut self, result: &mut Polynomial, a: &Polynomial, b: &Polynomial) -> Option<()> {
        for ((left, first), (right, second)) in a.iter().flat_map(|one| b.iter().map(move |other| (one, other))) {
            self.step()?;
            let mut monomial = [&left[..], right].concat();
            monomial.sort_unstable();
            let total = result.entry(monomial).or_default();
            (total.sum, total.size) = (total.sum + first.sum * second.sum, total.size + first.size * second.size);
        }
        Some(())
    }
}
