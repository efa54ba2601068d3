//! How large the numbers behind each value are. A tolerance relative to that depends neither on the
//! units nor on the size of the point.

use super::{Graph, Node, NodeId};
use crate::numeric::larger;

/// Operands of `min` or `max` this close, for their size, may trade places by rounding.
const TIE: f64 = 1e-9;

impl Graph {
    /// For each node, about how far its value moves when every number in it changes by its own size.
    /// For a sum that is its largest term, and it is not zero for `sin(x)` at pi or `x*(y - 1)` at `y = 1`.
    pub fn magnitudes(&self, values: &[f64]) -> Vec<f64> {
        let mut magnitudes: Vec<f64> = Vec::with_capacity(values.len());
        for (node, &value) in self.nodes().iter().zip(values) {
            let (of, moved) = (|id: NodeId| values[id.index()], |id: NodeId| magnitudes[id.index()]);
            let magnitude = match *node {
                Node::Constant(_) | Node::Variable(_) => 0.0,
                Node::Sum { constant, ref terms } => {
                    terms.iter().fold(constant.abs(), |most, &(factor, id)| larger(factor.abs() * moved(id), most))
                }
                Node::Product(a, b) => larger(moved(a) * of(b).abs(), moved(b) * of(a).abs()),
                Node::Quotient(a, b) => larger(moved(a), moved(b) * value.abs()) / of(b).abs(),
                Node::Apply(function, a) => moved(a) * function.slope(of(a), value).abs(),
                Node::Min(a, b) | Node::Max(a, b) => {
                    let either = larger(moved(a), moved(b));
                    if (of(a) - of(b)).abs() <= TIE * either {
                        either
                    } else {
                        moved(if of(a) == value { a } else { b })
                    }
                }
            };
            // An infinite slope, as at the foot of a root, excuses nothing.
            magnitudes.push(if magnitude.is_finite() { larger(magnitude, value.abs()) } else { value.abs() });
        }
        magnitudes
    }
}
