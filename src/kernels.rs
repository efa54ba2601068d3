//! The work done at each node, piece by piece, for the benchmarks to time.

use std::hint::black_box;

use crate::backend::Solver;
use crate::model::{Propagator, Space, Tape};
use crate::search::{Control, Goal, Query, Settings};
use crate::{Backend, Result, Scenario};

/// Hands each kernel to `time`, with its name. Bounds are taken on the root, with the optimum known.
pub fn each_kernel(scenario: &Scenario, time: &mut dyn FnMut(&str, &mut dyn FnMut())) -> Result<()> {
    let (problem, control) = (scenario.problem(), Control::default());
    let solver = Solver::new(problem, Backend::BoxMccormick, 1e-8, &control)?;
    let goal = Goal::weighted_sum(vec![1.0; problem.objectives.len()], 0.0, 1.0);
    let settings = Settings { tolerance: 1e-6, node_limit: None, memory_limit: usize::MAX };
    let solution = solver.solve(&goal, &[], settings)?;
    let Some(best) = solution.best else { return Ok(()) };
    let bounds = &solver.search(settings).method.root().ranges[..problem.variables.len()];

    let mut local = solver.local_search();
    time("evaluate", &mut || drop(black_box(local.candidate(&best.variables))));
    let nearby: Vec<_> = best.variables.iter().zip(bounds).map(|(x, range)| x + 0.02 * (range.middle() - x)).collect();
    time("polish", &mut || drop(black_box(local.polish(&goal, &nearby))));

    let tape = Tape::new(problem, bounds, Space::Plain);
    let mut propagator = Propagator::new(&tape);
    time("propagate", &mut || drop(black_box(propagator.settle(bounds, 1))));

    let query =
        Query { goal: &goal, cutoff: solution.bound, excess: 0.0, served: None, incumbent: Some(&best.variables) };
    for &backend in &Backend::ALL[1..] {
        let Ok(solver) = Solver::new(problem, backend, 1e-8, &control) else { continue };
        let (root, mut bounder) = (solver.search(settings).method.root(), solver.search(settings).method.bounder());
        time(&format!("bound by {}", backend.name()), &mut || {
            black_box(bounder.bound(&mut root.clone(), &query));
        });
    }
    Ok(())
}
