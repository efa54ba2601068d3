//! A problem made ready for one backend, and the solving of goals on it.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

use super::Backend;
use super::settled::Settled;
use super::{blown_up, choice, starts};
use crate::Result;
use crate::model::{Bounds, Problem, derive_bounds};
use crate::numeric::Interval;
use crate::search::{
    Candidate, Control, Goal, Instance, Layout, LocalSearch, Method, Search, Settings, Solution, obstacle,
};

pub(crate) struct Solver<'a> {
    pub(super) instance: Instance<'a>,
    method: Box<dyn Method>,
    choice: (Backend, String),
    first_point: Option<Candidate>,
    /// What has kept gaps open. It is ordered, so that the first does not depend on the threads.
    obstacles: Mutex<BTreeSet<String>>,
}

impl<'a> Solver<'a> {
    /// Derives missing bounds and sets the backend up. A problem found infeasible here is no
    /// error: every solve then says so.
    pub fn new(problem: &'a Problem, backend: Backend, feasibility_tolerance: f64, control: &Control) -> Result<Self> {
        problem.check_exponents()?;
        let must_stop = || control.stop().is_some();
        let (bounds, settled) = match derive_bounds(problem, &must_stop) {
            Bounds::Found(bounds) => (bounds, None),
            Bounds::Infeasible => (any_point(problem), Some(Settled::INFEASIBLE)),
            Bounds::Stopped => (any_point(problem), Some(Settled::UNKNOWN)),
        };
        // With nothing to search, a point within the tolerance must not pass for the optimum.
        let tolerance = if settled.is_some() { f64::NEG_INFINITY } else { feasibility_tolerance };
        let mut instance = Instance { control: control.clone(), ..Instance::new(problem, bounds, tolerance) };
        let choice =
            if backend == Backend::Auto { choice::automatic(&instance) } else { (backend, "as asked".to_owned()) };
        let method = match settled {
            Some(settled) => Box::new(settled),
            None => blown_up::set_up(choice.0, &mut instance)
                .map_err(|error| choice::with_alternatives(error, choice.0, &instance))?,
        };
        let first_point = instance.open_variable().and_then(|_| starts::first_point(&instance));
        Ok(Self { instance, method, choice, first_point, obstacles: Mutex::default() })
    }

    /// The `starts`, or if there are none the point that open variables need.
    fn or_first_point<'s>(&'s self, starts: &'s [Candidate]) -> &'s [Candidate] {
        if starts.is_empty() { self.first_point.as_slice() } else { starts }
    }

    /// The backend in use, and why.
    pub fn choice(&self) -> (Backend, &str) {
        (self.choice.0, &self.choice.1)
    }

    /// The largest magnitude that the objective was seen to take within the bounds; never zero.
    pub fn typical_size(&self, objective: usize) -> f64 {
        self.instance.sizes.objectives[objective]
    }

    pub fn instance(&self) -> &Instance<'a> {
        &self.instance
    }

    pub fn search(&self, settings: Settings) -> Search<'_> {
        Search { instance: &self.instance, method: &*self.method, control: &self.instance.control, settings }
    }

    /// The expression and the place that kept some gap open, if one did.
    pub fn obstacle(&self) -> Option<String> {
        self.obstacles.lock().unwrap_or_else(PoisonError::into_inner).first().cloned()
    }

    fn note(&self, obstacle: Option<String>) {
        self.obstacles.lock().unwrap_or_else(PoisonError::into_inner).extend(obstacle);
    }

    /// Notes that the region around `point` could not be split.
    pub fn note_trouble_at(&self, point: &[f64]) {
        self.note(obstacle(&self.instance, point));
    }

    pub fn local_search(&self) -> LocalSearch<'_> {
        LocalSearch::new(&self.instance)
    }

    /// Solves one goal, beginning from the best of `starts`. A goal that improves without limit
    /// is an error that names the pole.
    pub fn solve(&self, goal: &Goal, starts: &[Candidate], settings: Settings) -> Result<Solution> {
        self.solve_under(&self.instance.control, goal, starts, settings)
    }

    /// Like `solve`, with other stop signals than the solver's own.
    pub fn solve_under(
        &self,
        control: &Control,
        goal: &Goal,
        starts: &[Candidate],
        settings: Settings,
    ) -> Result<Solution> {
        let solution = Search { control, ..self.search(settings) }.solve(goal, self.or_first_point(starts))?;
        self.note(solution.obstacle.clone());
        Ok(solution)
    }

    /// Solves many goals, on trees that they share.
    /// `finished` hears of each goal, by its place, as soon as it is done.
    pub fn solve_all(
        &self,
        goals: &[Goal],
        layout: &Layout,
        starts: &[Candidate],
        settings: Settings,
        finished: &(dyn Fn(usize, &Solution) + Sync),
    ) -> Result<Vec<Solution>> {
        let solutions = self.search(settings).solve_all(goals, layout, self.or_first_point(starts), finished)?;
        self.note(solutions.iter().find_map(|solution| solution.obstacle.clone()));
        Ok(solutions)
    }
}

/// Stands in for bounds when there is nothing to search.
fn any_point(problem: &Problem) -> Vec<Interval> {
    problem
        .variables
        .iter()
        .map(|variable| Interval::point(Interval::new(variable.low, variable.high).middle()))
        .collect()
}
