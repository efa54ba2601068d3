//! A first feasible point for a problem with open variables, whose value then bounds them.
//!
//! It is looked for in ever larger boxes of our own invention. Nothing is concluded from them.

use super::{Backend, blown_up};
use crate::model::{near_part, part_within};
use crate::search::{Candidate, Goal, Instance, LocalSearch, Search, Settings};

/// How far the boxes reach, in multiples of each variable's data.
const REACHES: [f64; 4] = [1e1, 1e3, 1e6, 1e9];

/// Every box gets a glance before any gets a search.
const NODE_LIMITS: [u64; 2] = [2, 1000];

/// Any point will do, so the tolerance is coarse.
const TOLERANCE: f64 = 0.5;

pub(super) fn first_point(instance: &Instance) -> Option<Candidate> {
    let goal = Goal::weighted_sum(instance.sizes.objectives.iter().map(|size| size.recip()).collect(), 0.0, 1.0);
    let centre: Vec<_> = instance.bounds.iter().map(|&range| near_part(range).middle()).collect();
    let attempts = NODE_LIMITS.into_iter().flat_map(|nodes| REACHES.map(|reach| (nodes, reach)));
    LocalSearch::new(instance).improve(&goal, &centre).or_else(|| {
        attempts.take_while(|_| instance.control.stop().is_none()).find_map(|(nodes, reach)| {
            let mut boxed = Instance {
                bounds: instance.bounds.iter().map(|&range| part_within(range, reach)).collect(),
                ..instance.clone()
            };
            let method = blown_up::set_up(Backend::BoxMccormick, &mut boxed).ok()?;
            let settings = Settings { tolerance: TOLERANCE, node_limit: Some(nodes), memory_limit: usize::MAX };
            Search { instance: &boxed, method: &*method, control: &instance.control, settings }
                .solve(&goal, &[])
                .ok()?
                .best
        })
    })
}
