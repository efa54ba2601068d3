//! The goals that share one tree, with their incumbents.

mod continuation;
mod cover;
mod outer;

use std::sync::Arc;

use self::cover::Sharing;
pub(super) use self::cover::{Bounded, Cover, Member};
pub(super) use self::outer::OuterApproximation;
use super::Layout;
use crate::search::{Candidate, Goal};

/// The share of the tolerance that pruning uses; the rest covers rounding in the reported gap.
const PRUNING_SHARE: f64 = 0.97;

/// A polished point must gain this share of the tolerance, so that equal points stay one point.
const REAL_GAIN: f64 = 1e-4;

/// A goal that a region may still improve, with its bound there.
#[derive(Clone, Copy, Debug)]
pub(super) struct Opening {
    pub goal: usize,
    pub bound: f64,
}

pub(super) struct Family<'a> {
    pub goals: &'a [&'a Goal],
    pub layout: &'a Layout<'a>,
    pub sharing: Sharing,
    pub outer: Option<Box<OuterApproximation>>,
    pub best: Vec<Option<Arc<Candidate>>>,
    pub values: Vec<f64>,
    /// A goal needs no point above its cutoff, which becomes its bound.
    pub cutoffs: Vec<f64>,
    /// For each goal, how many nodes have hardly raised its bound.
    pub stalls: Vec<u64>,
    /// For each goal, those that are likely to have nearly its optimum.
    pub neighbours: Vec<Vec<usize>>,
    /// Goals before this one have been reported.
    pub head: usize,
    pub variables: usize,
    tolerance: f64,
}

impl<'a> Family<'a> {
    pub fn new(goals: &'a [&'a Goal], layout: &'a Layout<'a>, tolerance: f64, variables: usize) -> Self {
        let unknown = vec![f64::INFINITY; goals.len()];
        Self {
            goals,
            layout,
            sharing: Sharing::new(goals, layout),
            outer: None,
            best: vec![None; goals.len()],
            values: unknown.clone(),
            cutoffs: unknown,
            stalls: vec![0; goals.len()],
            neighbours: layout.neighbours(),
            head: 0,
            variables,
            tolerance,
        }
    }

    /// The gap that the goal may keep at this value.
    pub fn allowed_gap(&self, goal: usize, value: f64) -> f64 {
        self.tolerance * self.goals[goal].unit.max(value.abs())
    }

    /// Whether the value beats the goal's incumbent by a `share` of the tolerance.
    pub fn improves(&self, goal: usize, value: f64, share: f64) -> bool {
        value + share * self.allowed_gap(goal, value) < self.values[goal]
    }

    /// Makes the point the goal's incumbent if it is better, and says whether it was.
    pub fn offer(&mut self, goal: usize, candidate: &Arc<Candidate>) -> bool {
        let value = self.goals[goal].value(&candidate.objectives);
        let improves = goal >= self.head && self.improves(goal, value, REAL_GAIN);
        if improves {
            (self.values[goal], self.best[goal]) = (value, Some(candidate.clone()));
            self.cutoffs[goal] = self.cutoffs[goal].min(value - PRUNING_SHARE * self.allowed_gap(goal, value));
            self.sharing.lower_cutoff(goal, self.cutoffs[goal]);
        }
        improves
    }

    /// What is left between the opening's bound and its goal's cutoff.
    pub fn gap(&self, opening: &Opening) -> f64 {
        self.cutoffs[opening.goal] - opening.bound
    }

    pub fn is_open(&self, opening: &Opening) -> bool {
        self.least(opening) < self.cutoffs[opening.goal]
    }

    /// The opening's bound, or the one that the finished goals imply if that is higher.
    pub fn least(&self, opening: &Opening) -> f64 {
        self.outer.as_ref().map_or(opening.bound, |outer| opening.bound.max(outer.bound(opening.goal)))
    }
}
