//! The strategies. Each poses goals and knows nothing of regions.

mod adaptive;
mod envelope;
mod epsilon_constraint;
mod nbi;
mod ranges;
mod tchebycheff;

pub(super) use adaptive::weight_ranges;

use std::ops::Range;

use super::rows::{Label, Sweep};
use super::{Normalize, Options, Row, Strategy, weights};
use crate::Result;
use crate::search::Status;

/// The weight that augmented goals give to the sum of all objectives. It is large enough for the
/// default tolerance to notice, and hides only trade-offs steeper than its reciprocal.
pub(super) const AUGMENTATION: f64 = 1e-4;

/// The strategy in effect: a lone objective leaves nothing to choose.
fn effective(options: &Options, objectives: usize) -> Strategy {
    if objectives == 1 { Strategy::WeightedSum } else { options.strategy }
}

pub(super) fn is_weighted(strategy: Strategy) -> bool {
    match strategy {
        Strategy::WeightedSum | Strategy::Adaptive => true,
        Strategy::Tchebycheff | Strategy::EpsilonConstraint | Strategy::Nbi => false,
    }
}

pub(super) fn needs_frame(options: &Options, objectives: usize) -> bool {
    objectives > 1 && (options.normalize == Normalize::Range || !is_weighted(options.strategy))
}

/// The rows of the whole sweep. The adaptive strategy may stop before it has that many.
pub(super) fn row_count(options: &Options, objectives: usize) -> usize {
    match effective(options, objectives) {
        Strategy::Adaptive if options.weights >= objectives => options.weights,
        Strategy::EpsilonConstraint => epsilon_constraint::Grid::new(objectives, options.weights).size(),
        Strategy::WeightedSum | Strategy::Adaptive | Strategy::Tchebycheff | Strategy::Nbi => {
            match options.weight_vectors.len() {
                0 => weights::lattice_shape(objectives, options.weights).1,
                given => given,
            }
        }
    }
}

/// The places, from 0, of the rows that fall to this run.
pub(super) fn own_rows(options: &Options, objectives: usize) -> Range<usize> {
    weights::shard_rows(options.shard, row_count(options, objectives))
}

fn weight_labels(options: &Options, objectives: usize) -> Vec<Label> {
    let own = own_rows(options, objectives);
    let vectors = weights::chosen(options, objectives).into_iter().enumerate().skip(own.start).take(own.len());
    vectors.map(|(place, weights)| Label::weighted(place + 1, weights)).collect()
}

pub(super) fn rows(sweep: &Sweep) -> Result<Vec<Row>> {
    let (options, objectives) = (sweep.context.options, sweep.context.objective_count());
    let labels = || weight_labels(options, objectives);
    let frame = || sweep.frame.as_ref().expect("a strategy that is no weighted sum needs the frame");
    match effective(options, objectives) {
        Strategy::Adaptive if options.weights >= objectives => adaptive::rows(sweep),
        Strategy::WeightedSum | Strategy::Adaptive => {
            sweep.solve(&labels(), |label| sweep.weighted_sum(&label.weights), &[])
        }
        Strategy::EpsilonConstraint => epsilon_constraint::rows(sweep, frame()),
        Strategy::Tchebycheff => sweep.solve(&labels(), |label| tchebycheff::goal(sweep, frame(), &label.weights), &[]),
        Strategy::Nbi => sweep.solve(&labels(), |label| nbi::goal(frame(), &label.weights, sweep.unit_or(1.0)), &[]),
    }
}

/// The table of a sweep whose payoff table found no feasible point.
pub(super) fn blank_rows(options: &Options, objectives: usize, status: Status) -> Vec<Row> {
    let labels = match effective(options, objectives) {
        Strategy::Adaptive => adaptive::corners(objectives),
        Strategy::EpsilonConstraint => own_rows(options, objectives)
            .map(|place| Label { caps: vec![None; objectives], ..Label::weighted(place + 1, Vec::new()) })
            .collect(),
        Strategy::WeightedSum | Strategy::Tchebycheff | Strategy::Nbi => weight_labels(options, objectives),
    };
    labels.iter().map(|label| label.blank(status)).collect()
}

/// `weight` on one objective, and the augmentation on all.
fn augmented(objectives: usize, objective: usize, weight: f64) -> Vec<f64> {
    (0..objectives).map(|index| AUGMENTATION + if index == objective { weight } else { 0.0 }).collect()
}
