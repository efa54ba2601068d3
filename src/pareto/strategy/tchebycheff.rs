//! The augmented weighted Tchebycheff method: minimize `max(w[i] * d[i]) + 1e-4 * sum(d)`, where `d`
//! is the distance from the ideal. Unlike a weighted sum, it reaches the nonconvex parts of a front.

use super::{AUGMENTATION, augmented};
use crate::pareto::payoff::Frame;
use crate::pareto::rows::Sweep;
use crate::search::Goal;

pub(super) fn goal(sweep: &Sweep, frame: &Frame, weights: &[f64]) -> Goal {
    // No distance is negative, so a piece with no weight is never the largest.
    let weighted = weights.iter().enumerate().filter(|(_, weight)| **weight > 0.0);
    let piece = |(objective, &weight)| sweep.distance(&augmented(weights.len(), objective, weight), &frame.ideal);
    let all: Vec<f64> = weights.iter().map(|weight| weight + AUGMENTATION).collect();
    Goal { pieces: weighted.map(piece).collect(), caps: Vec::new(), unit: sweep.unit(&all) }
}
