//! A problem made ready for one backend, and the solving of goals on it.

use rayon::prelude::*;

use super::Backend;
use super::choice;
use super::settled::Settled;
use crate::Result;
use crate::model::{Bounds, Problem, derive_bounds};
use crate::numeric::Interval;
use crate::search::{Candidate, Control, Goal, Instance, LocalSearch, Method, Search, Settings, Solution};

/// The most weighted sums that share a tree. Each node costs a pass over them.
const LARGEST_FAMILY: usize = 2048;

pub(crate) struct Solver<'a> {
    pub(super) instance: Instance<'a>,
    method: Box<dyn Method>,
    choice: (Backend, String),
    control: Control,
}

impl<'a> Solver<'a> {
    /// Derives missing bounds and sets the backend up. A problem found infeasible here is no
    /// error: every solve then says so.
    pub fn new(problem: &'a Problem, backend: Backend, feasibility_tolerance: f64, control: &Control) -> Result<Self> {
        problem.check_exponents()?;
        let (bounds, settled) = match derive_bounds(problem, &|| control.stop().is_some())? {
            Bounds::Found(bounds) => (bounds, None),
            Bounds::Infeasible => (any_point(problem), Some(Settled::INFEASIBLE)),
            Bounds::Stopped => (any_point(problem), Some(Settled::UNKNOWN)),
        };
        let instance = Instance::new(problem, bounds, feasibility_tolerance);
        let choice =
            if backend == Backend::Auto { choice::automatic(&instance) } else { (backend, "as asked".to_owned()) };
        let method = match settled {
            Some(settled) => Box::new(settled),
            None => choice::set_up(choice.0, &instance, control)
                .map_err(|error| choice::with_alternatives(error, choice.0, &instance))?,
        };
        Ok(Self { instance, method, choice, control: control.clone() })
    }

    /// The backend in use, and why.
    pub fn choice(&self) -> (Backend, &str) {
        (self.choice.0, &self.choice.1)
    }

    /// The largest magnitude that the objective was seen to take within the bounds; never zero.
    pub fn typical_size(&self, objective: usize) -> f64 {
        self.instance.sizes.objectives[objective]
    }

    pub fn method(&self) -> &dyn Method {
        &*self.method
    }

    pub fn local_search(&self) -> LocalSearch<'_> {
        LocalSearch::new(&self.instance)
    }

    /// Solves one goal, beginning from the best of `starts`. A goal that improves without limit
    /// is an error that names the pole.
    pub fn solve(&self, goal: &Goal, starts: &[Candidate], settings: Settings) -> Result<Solution> {
        self.solve_under(&self.control, goal, starts, settings)
    }

    /// Like `solve`, with other stop signals than the solver's own.
    pub fn solve_under(
        &self,
        control: &Control,
        goal: &Goal,
        starts: &[Candidate],
        settings: Settings,
    ) -> Result<Solution> {
        Search { instance: &self.instance, method: self.method(), control, settings }.solve(goal, starts)
    }

    /// Solves many goals in parallel; weighted sums of two objectives share their trees.
    /// `finished` hears of each goal, by its place, as soon as it is done.
    pub fn solve_all(
        &self,
        goals: &[Goal],
        starts: &[Candidate],
        settings: Settings,
        finished: &(dyn Fn(usize, &Solution) + Sync),
    ) -> Result<Vec<Solution>> {
        let slope = |place: &usize| match &goals[*place].pieces[..] {
            [piece] if piece.weights.len() == 2 && goals[*place].caps.is_empty() => {
                Some(piece.weights[1] / piece.weights[0]).filter(|slope| *slope >= 0.0)
            }
            _ => None,
        };
        let (mut shared, alone): (Vec<_>, Vec<_>) = (0..goals.len()).partition(|place| slope(place).is_some());
        shared.sort_by(|a, b| slope(a).unwrap_or(0.0).total_cmp(&slope(b).unwrap_or(0.0)));
        let families: Vec<_> = shared.chunks(LARGEST_FAMILY).chain(alone.chunks(1)).collect();
        let search = Search { instance: &self.instance, method: self.method(), control: &self.control, settings };
        let solve = |places: &&[usize]| {
            let family: Vec<_> = places.iter().map(|&place| &goals[place]).collect();
            let mut solutions = Vec::with_capacity(places.len());
            search.run(&family, starts, &mut |member, solution| {
                finished(places[member], &solution);
                solutions.push((places[member], solution));
            })?;
            Ok(solutions)
        };
        // Collected in order, so that the error reported does not depend on the threads.
        let solved: Vec<Result<_>> = if families.len() > 1 {
            families.par_iter().with_max_len(1).map(solve).collect()
        } else {
            families.iter().map(solve).collect()
        };
        let mut solutions: Vec<_> = solved.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten().collect();
        solutions.sort_unstable_by_key(|solution| solution.0);
        Ok(solutions.into_iter().map(|solution| solution.1).collect())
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
