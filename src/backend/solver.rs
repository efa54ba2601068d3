//! A problem made ready for one backend.

use super::Backend;
use crate::Result;
use crate::model::Problem;
use crate::search::{Candidate, Control, Goal, LocalSearch, Method, Settings, Solution};

pub(crate) struct Solver<'a> {
    problem: &'a Problem,
}

impl<'a> Solver<'a> {
    /// Derives missing bounds and sets the backend up. A problem found infeasible here is no
    /// error: every solve then says so.
    pub fn new(_: &'a Problem, _: Backend, _feasibility_tolerance: f64, _: &Control) -> Result<Self> {
        todo!()
    }

    /// The backend in use, and why.
    pub fn choice(&self) -> (Backend, &str) {
        todo!()
    }

    /// The largest magnitude that the objective was seen to take within the bounds; never zero.
    pub fn typical_size(&self, _objective: usize) -> f64 {
        todo!()
    }

    pub fn method(&self) -> &dyn Method {
        todo!()
    }

    pub fn local_search(&self) -> LocalSearch<'_> {
        todo!()
    }

    /// Solves one goal, beginning from the best of `starts`. A goal that improves without limit
    /// is an error that names the pole.
    pub fn solve(&self, _: &Goal, _starts: &[Candidate], _: Settings) -> Result<Solution> {
        todo!()
    }

    /// Solves many goals in parallel; weighted sums of two objectives share their trees.
    /// `finished` hears of each goal, by its place, as soon as it is done.
    pub fn solve_all(
        &self,
        _: &[Goal],
        _starts: &[Candidate],
        _: Settings,
        _finished: &(dyn Fn(usize, &Solution) + Sync),
    ) -> Result<Vec<Solution>> {
        todo!()
    }
}
