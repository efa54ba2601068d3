//! Normal-boundary intersection (Das and Dennis) in its inequality form.
//!
//! The weights mix the anchors into a base point `b`, and the goal is the least `t` with
//! `d <= b + t` in every normalized objective: `max(d[i] - b[i])`, augmented. The original equality
//! has no solution where the line passes through a hole; this form takes the hole's edge.

use super::augmented;
use crate::pareto::payoff::Frame;
use crate::search::{Combination, Goal};

pub(super) fn goal(frame: &Frame, weights: &[f64], unit: f64) -> Goal {
    let count = weights.len();
    let anchors: Vec<Vec<f64>> =
        frame.anchors[..count].iter().map(|point| frame.normalized(&point.objectives)).collect();
    let piece = |objective: usize| {
        let base: f64 = anchors.iter().zip(weights).map(|(anchor, weight)| weight * anchor[objective]).sum();
        let weights = augmented(count, objective, 1.0).iter().zip(&frame.scale).map(|(w, scale)| w / scale).collect();
        let mut piece = Combination { weights, offset: base };
        piece.offset = -piece.value(&frame.ideal);
        piece
    };
    Goal { pieces: (0..count).map(piece).collect(), caps: Vec::new(), unit }
}
