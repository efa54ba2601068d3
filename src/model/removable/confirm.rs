//! Checks rewritten nodes against the written ones, at points where those can be evaluated.
//!
//! The algebra takes numbers that cancel to thirteen digits for zero. In a formula that cancels as
//! much everywhere, what it drops is no rounding of data, but the value itself.

use crate::model::{Graph, NodeId, near_part};
use crate::numeric::{Interval, scatter};

const MOST_SAMPLES: usize = 32;

/// Both enclosures must fit within this share of their size.
const AGREEMENT: f64 = 1e-7;

/// Whether the two nodes of each pair are proven close at some point within the bounds.
pub(super) fn are_confirmed(graph: &Graph, bounds: &[Interval], mut pairs: Vec<[NodeId; 2]>) -> bool {
    (1..=MOST_SAMPLES).any(|sample| {
        let place = |(variable, &range): (usize, &Interval)| {
            let range = near_part(range);
            Interval::point(range.clamp(range.low + scatter(variable, sample) * range.width()))
        };
        let ranges = graph.ranges(&bounds.iter().enumerate().map(place).collect::<Vec<_>>());
        pairs.retain(|pair| {
            let [written, smooth] = pair.map(|id| ranges[id.index()]);
            let both = written.hull(smooth);
            written.is_empty() || !both.is_bounded() || both.width() > AGREEMENT * both.magnitude()
        });
        pairs.is_empty()
    })
}
