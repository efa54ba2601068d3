//! The graph's values at a point, and its ranges on a box.

use super::{Graph, Node, NodeId};
use crate::numeric::Interval;

impl Graph {
    /// Fills `values` with every node's value at `point`, and says whether all are defined there.
    /// A node that is undefined, or depends on one that is, gets NaN.
    pub fn evaluate(&self, point: &[f64], values: &mut Vec<f64>) -> bool {
        values.clear();
        let mut defined = true;
        for node in self.nodes() {
            let of = |id: NodeId| values[id.index()];
            let value = match *node {
                Node::Constant(value) => value,
                Node::Variable(index) => point[index],
                Node::Sum { constant, ref terms } => {
                    terms.iter().fold(0.0, |sum, &(factor, id)| sum + factor * of(id)) + constant
                }
                Node::Product(a, b) => of(a) * of(b),
                Node::Quotient(a, b) => of(a) / of(b),
                Node::Apply(function, a) => function.value(of(a)),
                Node::Min(a, b) | Node::Max(a, b) if of(a).is_nan() || of(b).is_nan() => f64::NAN,
                Node::Min(a, b) => of(a).min(of(b)),
                Node::Max(a, b) => of(a).max(of(b)),
            };
            defined &= value.is_finite();
            values.push(if value.is_finite() { value } else { f64::NAN });
        }
        defined
    }

    /// An interval for each node that holds its values within `bounds`, wherever it is defined.
    pub fn ranges(&self, bounds: &[Interval]) -> Vec<Interval> {
        let mut ranges = Vec::with_capacity(self.nodes().len());
        self.extend_ranges(bounds, &mut ranges);
        ranges
    }

    /// Adds the ranges of the nodes that have none yet.
    pub fn extend_ranges(&self, bounds: &[Interval], ranges: &mut Vec<Interval>) {
        for node in &self.nodes()[ranges.len()..] {
            let of = |id: NodeId| ranges[id.index()];
            let range = match *node {
                Node::Constant(value) => Interval::point(value),
                Node::Variable(index) => bounds[index],
                Node::Sum { constant, ref terms } => {
                    terms.iter().fold(Interval::point(constant), |sum, &(factor, id)| sum + of(id) * factor)
                }
                Node::Product(a, b) => of(a) * of(b),
                Node::Quotient(a, b) => of(a) / of(b),
                Node::Apply(function, a) => function.image(of(a)),
                Node::Min(a, b) => of(a).min(of(b)),
                Node::Max(a, b) => of(a).max(of(b)),
            };
            ranges.push(if range.is_empty() { Interval::ENTIRE } else { range });
        }
    }
}
