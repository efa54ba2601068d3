//! What binds at each point of the page, and what it costs.

use rayon::prelude::*;

use super::entries::Entry;
use crate::model::Problem;
use crate::pareto::Run;
use crate::pareto::prices::{Prices, Subject};

/// Pricing a point takes a few passes over the graph and a small linear program. The points of a page share this many
/// terms, and there are at most this many, so that the page takes far less time than the solving did.
const MOST_TERMS: usize = 3_000_000;
const MOST_POINTS: usize = 1000;

/// Of more constraints than this, a point keeps those that bind; and at most this many of those, the dearest first.
const MOST_LISTED: usize = 40;

/// The prices at an even sample of the entries, which is all of them in a run of usual size. `share` is the number of
/// runs on the page.
pub(super) fn of(problem: &Problem, run: &Run, entries: &[Entry], share: usize) -> Vec<Option<Prices>> {
    let terms: usize = problem.graph.nodes().iter().map(|node| 1 + node.operands().count()).sum();
    // The program has a row for each variable, and takes about as many pivots.
    let work = terms + problem.variables.len().pow(2) / 10;
    let stride = entries.len().div_ceil(((MOST_TERMS / work).min(MOST_POINTS) / share).max(1)).max(1);
    let priced = |(place, entry): (usize, &Entry)| {
        let point = entry.point.filter(|_| place % stride == 0)?;
        let mut prices = match entry.row {
            Some(row) => Prices::new(problem, point, &Subject::row(run, row)?),
            None => Prices::on_front(problem, run, point),
        };
        for list in [&mut prices.constraints, &mut prices.bounds].into_iter().filter(|list| list.len() > MOST_LISTED) {
            list.retain(|entry| entry.binds);
            list.sort_by(|a, b| b.price.unwrap_or(0.0).abs().total_cmp(&a.price.unwrap_or(0.0).abs()));
            list.truncate(MOST_LISTED);
        }
        Some(prices)
    };
    entries.par_iter().enumerate().map(priced).collect()
}
