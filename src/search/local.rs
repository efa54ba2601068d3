//! Local search.

use super::{Candidate, Goal};

pub(crate) struct LocalSearch<'a> {
    problem: &'a crate::model::Problem,
}

impl LocalSearch<'_> {
    /// The point, moved into the bounds and rounded where it must be whole, if that is feasible.
    pub fn candidate(&mut self, _point: &[f64]) -> Option<Candidate> {
        todo!()
    }

    /// The best feasible point within the goal's caps that a local descent from `start` meets.
    pub fn polish(&mut self, _: &Goal, _start: &[f64]) -> Option<Candidate> {
        todo!()
    }
}
