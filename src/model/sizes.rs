//! Typical sizes, so that a change of units does not empty a tolerance.

use super::{MODERATE, Node, NodeId, Problem, near_part};
use crate::numeric::{Function, Interval};

/// The most points sampled, and the most terms evaluated over all of them.
const SAMPLES: usize = 24;
const WORK: usize = 2_000_000;

/// An objective below this share of its largest term is zero but for rounding, and has no size of its own.
const CANCELLED: f64 = 1e-9;

/// The largest magnitudes seen at sample points within the bounds. None is zero.
#[derive(Clone, Debug)]
pub(crate) struct Sizes {
    pub objectives: Vec<f64>,
    /// The denominators that may change sign within the bounds.
    pub denominators: Vec<NodeId>,
    /// The operands at whose zero a conditional jumps.
    pub breaks: Vec<NodeId>,
}

impl Sizes {
    pub fn new(problem: &Problem, bounds: &[Interval]) -> Self {
        let graph = &problem.graph;
        let terms: usize = graph.nodes().iter().map(|node| 1 + node.operands().count()).sum();
        let ranges = graph.ranges(bounds);
        let changes_sign = |id: &NodeId| ranges[id.index()].low < 0.0 && ranges[id.index()].high > 0.0;
        let denominators = graph.nodes().iter().filter_map(Node::denominator).filter(changes_sign).collect();
        let margin = |node: &Node| if let Node::Apply(Function::Step, margin) = *node { Some(margin) } else { None };
        let breaks = graph.nodes().iter().filter_map(margin).collect();
        let mut sizes = Self { breaks, objectives: vec![0.0; problem.objectives.len()], denominators };
        let (mut point, mut values) = (Vec::new(), Vec::new());
        let mut state = 1u64;
        for sample in 0..SAMPLES.min(2 + WORK / terms.max(1)) {
            point.clear();
            point.extend(bounds.iter().copied().map(near_part).map(|range| {
                // A linear congruential generator, whose top 53 bits make a share.
                state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
                let share = if sample == 0 { 0.5 } else { (state >> 11) as f64 / (1u64 << 53) as f64 };
                range.low + share * range.width()
            }));
            graph.evaluate(&point, &mut values);
            let largest_term = |id: NodeId| match graph.node(id) {
                Node::Sum { constant, terms } => {
                    terms.iter().map(|&(factor, id)| (factor * values[id.index()]).abs()).fold(constant.abs(), f64::max)
                }
                _ => 0.0,
            };
            for (size, objective) in sizes.objectives.iter_mut().zip(&problem.objectives) {
                let value = values[objective.expression.index()].abs();
                *size = size.max(if value > CANCELLED * largest_term(objective.expression) { value } else { 0.0 });
            }
        }
        sizes
            .objectives
            .iter_mut()
            .filter(|size| !(MODERATE.start..f64::INFINITY).contains(&**size))
            .for_each(|size| *size = 1.0);
        sizes
    }
}
