//! What every driver needs: checked options, a prepared solver, threads, and a tally of the work.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use super::{Event, Kind, Observer, Options, Point, Run};
use crate::backend::Solver;
use crate::model::Problem;
use crate::search::{Candidate, Control, Goal, Settings, Solution, Status};
use crate::{Error, ErrorKind, Result};

const FEW_VARIABLES: f64 = 10.0;
const FEWEST_NODES: u64 = 2;

pub(super) struct Context<'a> {
    /// Its objectives lack the `offsets`.
    pub problem: &'a Problem,
    pub options: &'a Options,
    pub control: &'a Control,
    pub observer: Observer<'a>,
    pub solver: Solver<'a>,
    /// The constants taken out of the objectives, in their own sense.
    offsets: Vec<f64>,
    /// The problem as it was handed in, which knows its auxiliary variables.
    given: &'a Problem,
    started: Instant,
    nodes: AtomicU64,
    shortened: OnceLock<Status>,
}

/// Prepares a solver and does `work` with it, on the threads that the options ask for. Work that
/// `is_normalized` is blind to the objectives' constants, and is more precise without them.
pub(super) fn in_context<T: Send>(
    problem: &Problem,
    options: &Options,
    control: &Control,
    observer: Observer,
    is_normalized: bool,
    work: impl FnOnce(&Context) -> Result<T> + Send,
) -> Result<T> {
    on_threads(options.threads, || {
        let (started, given) = (Instant::now(), problem);
        let shifted = (is_normalized && problem.objectives.len() > 1).then(|| problem.without_constants()).flatten();
        let (problem, offsets) = match &shifted {
            Some((shifted, offsets)) => (shifted, offsets.clone()),
            None => (problem, vec![0.0; problem.objectives.len()]),
        };
        let solver = Solver::new(problem, options.backend, options.feasibility_tolerance, control)?;
        let (nodes, shortened) = Default::default();
        work(&Context { problem, options, control, observer, solver, offsets, given, started, nodes, shortened })
    })
}

impl Context<'_> {
    pub fn objective_count(&self) -> usize {
        self.problem.objectives.len()
    }

    pub fn announce(&self, name: &str, rows: usize) {
        (self.observer)(Event::Phase { name, rows });
    }

    pub fn settings(&self) -> Settings {
        Settings {
            tolerance: self.options.tolerance,
            node_limit: self.options.node_limit,
            memory_limit: self.options.memory_limit.saturating_mul(1 << 20),
        }
    }

    /// Settings for a solve that only improves a point, and so may be cut short after `nodes`, or
    /// sooner if the problem is large.
    pub fn auxiliary_settings(&self, tolerance: f64, nodes: u64) -> Settings {
        // A node's cost grows about with the square of the variables.
        let share = (FEW_VARIABLES / self.problem.variables.len() as f64).powi(2).min(1.0);
        let nodes = FEWEST_NODES.max((share * nodes as f64) as u64);
        let node_limit = Some(self.options.node_limit.map_or(nodes, |limit| limit.min(nodes)));
        Settings { tolerance, node_limit, ..self.settings() }
    }

    pub fn count_nodes(&self, nodes: u64) {
        self.nodes.fetch_add(nodes, Ordering::Relaxed);
    }

    pub fn solve(&self, goal: &Goal, starts: &[Candidate], settings: Settings) -> Result<Solution> {
        let solution = self.solver.solve(goal, starts, settings)?;
        self.count_nodes(solution.nodes);
        Ok(solution)
    }

    /// A solve for the payoff table or a tie. It leaves most of a time limit to the results that
    /// were asked for, unless it would then end with no point.
    pub fn solve_briefly(&self, goal: &Goal, starts: &[Candidate], settings: Settings) -> Result<Solution> {
        let control = share_of_time(self.control, 4 * self.objective_count() as u32);
        let solution = self.solver.solve_under(&control, goal, starts, settings)?;
        self.count_nodes(solution.nodes);
        // A node limit that the solve set for itself is the same in every run.
        let at_given_limit = solution.status == Status::NodeLimit && settings.node_limit == self.options.node_limit;
        if at_given_limit || matches!(solution.status, Status::TimeLimit | Status::Interrupted) {
            self.shortened.set(solution.status).ok();
        }
        let fruitless = solution.status == Status::TimeLimit && solution.best.is_none();
        if fruitless { self.solve(goal, starts, settings) } else { Ok(solution) }
    }

    /// The limit or signal that has cut a brief solve short, so that another run may get another payoff table.
    pub fn shortened(&self) -> Option<Status> {
        self.shortened.get().copied()
    }

    /// The 1 of the tolerance for a raw weighted sum: smaller where the sum is small throughout.
    pub fn raw_unit(&self, weights: &[f64]) -> f64 {
        let sizes = weights.iter().enumerate().map(|(objective, weight)| weight * self.solver.typical_size(objective));
        sizes.sum::<f64>().min(1.0)
    }

    /// How far each objective strays from its value at `around`, over a few points within the bounds.
    /// Unlike the typical size, this is the same after a constant is added.
    pub fn variation(&self, around: &Candidate) -> Vec<f64> {
        const SAMPLES: u32 = 16;
        const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;
        let mut variation = vec![0.0_f64; self.objective_count()];
        let mut values = Vec::new();
        for sample in 1..=SAMPLES {
            let mut phase = 0.0;
            let place = |(variable, &at): (&crate::model::Variable, &f64)| {
                phase = (phase + GOLDEN_RATIO * f64::from(sample * sample)).fract();
                let reach = at.abs().max(1.0);
                let low = if variable.low.is_finite() { variable.low } else { at - reach };
                let high = if variable.high.is_finite() { variable.high } else { at + reach };
                low * (1.0 - phase) + high * phase
            };
            let point: Vec<f64> = self.problem.variables.iter().zip(&around.variables).map(place).collect();
            self.problem.graph.evaluate(&point, &mut values);
            for (index, objective) in self.problem.objectives.iter().enumerate() {
                // An undefined value is NaN, which `max` passes over.
                let value = objective.sense.sign() * values[objective.expression.index()];
                variation[index] = variation[index].max((value - around.objectives[index]).abs());
            }
        }
        for (objective, seen) in variation.iter_mut().enumerate() {
            if !seen.is_normal() {
                *seen = self.solver.typical_size(objective);
            }
        }
        variation
    }

    /// An objective's value as the user reads it, from its minimized form.
    pub fn in_own_sense(&self, objective: usize, value: f64) -> f64 {
        self.problem.objectives[objective].sense.sign() * value + self.offsets[objective] + 0.0
    }

    pub fn own_sense(&self, objectives: &[f64]) -> Vec<f64> {
        objectives.iter().enumerate().map(|(objective, &value)| self.in_own_sense(objective, value)).collect()
    }

    /// The inverse of `own_sense`.
    pub fn minimized(&self, objectives: &[f64]) -> Vec<f64> {
        let senses = self.problem.objectives.iter().map(|objective| objective.sense);
        senses
            .zip(objectives)
            .zip(&self.offsets)
            .map(|((sense, value), offset)| sense.sign() * (value - offset) + 0.0)
            .collect()
    }

    pub fn point(&self, candidate: &Candidate) -> Point {
        Point {
            objectives: self.own_sense(&candidate.objectives),
            variables: self.given.stated_point(&candidate.variables),
        }
    }

    pub fn candidate(&self, point: &Point) -> Candidate {
        Candidate {
            objectives: self.minimized(&point.objectives),
            variables: self.given.lowered_point(&point.variables),
        }
    }

    /// A run with no results yet, as it would stand if the process were killed now.
    pub fn empty_run(&self, kind: Kind) -> Run {
        let (backend, reason) = self.solver.choice();
        Run { backend, backend_reason: reason.to_owned(), ..Run::empty(self.given, self.options, kind) }
    }

    /// Adds the work done so far to the run's totals.
    pub fn charge(&self, run: &mut Run) {
        run.obstacle = self.solver.obstacle().filter(|_| !run.complete);
        run.nodes += self.nodes.load(Ordering::Relaxed);
        run.seconds += self.started.elapsed().as_secs_f64();
    }
}

/// The same stop signals, with only one of that many `parts` of the time that is left.
pub(crate) fn share_of_time(control: &Control, parts: u32) -> Control {
    let now = Instant::now();
    let deadline = control.deadline.map(|deadline| now + deadline.saturating_duration_since(now) / parts);
    Control { deadline, ..control.clone() }
}

/// Runs `work` on a pool of that many threads. The current pool serves if it has the right size.
pub(super) fn on_threads<T: Send>(threads: Option<usize>, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    let inside = rayon::current_thread_index().is_some();
    if inside && threads.is_none_or(|count| count == rayon::current_num_threads()) {
        return work();
    }
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0)).build();
    pool.map_err(|error| Error::new(ErrorKind::System, format!("cannot start threads: {error}")))?.install(work)
}
