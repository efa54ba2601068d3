//! On seeded random problems, no backend's bound passes a grid point or another backend's point.
//!
//! `RANDOM_PROBLEMS=10000 cargo test --release --test suite random -- --nocapture` runs many more,
//! and `RANDOM_SEED` moves the first seed.

mod expression;
mod problem;

use std::collections::BTreeMap;

use ratiofront::{Backend, ErrorKind, Normalize, Options, Row, Scenario, Status};

use self::expression::Inexact;
use self::problem::Problem;

const BACKENDS: [Backend; 5] =
    [Backend::BoxMccormick, Backend::Simplicial, Backend::BoxLifted, Backend::BoxDirect, Backend::BoxReduce];

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().expect("a whole number"))
}

fn options(backend: Backend) -> Options {
    let mut options = Options::default();
    (options.backend, options.normalize, options.weights, options.threads) = (backend, Normalize::None, 6, Some(1));
    options.node_limit = Some(if backend == Backend::BoxMccormick { 400 } else { 60 });
    options
}

/// What is wrong with a row, given the objectives of points that are surely feasible.
fn fault(problem: &Problem, row: &Row, witnesses: &[Vec<Inexact>]) -> Option<String> {
    if let Some(point) = row.point.as_ref().filter(|point| problem.is_clear_at(&point.variables)) {
        let Some(objectives) = problem.objectives_at(&point.variables, Some(1.01e-8)) else {
            return Some(format!("{point:?} is not feasible"));
        };
        if objectives
            .iter()
            .zip(&point.objectives)
            .any(|(own, stated)| (own.value - stated).abs() > 4.0 * own.error + 1e-300)
        {
            return Some(format!("{point:?} has the objectives {objectives:?}"));
        }
    }
    let most = |witness: &Vec<Inexact>| {
        witness.iter().zip(&row.weights).map(|(f, weight)| weight * (f.value + 4.0 * f.error)).sum::<f64>()
    };
    let least = witnesses.iter().map(most).fold(f64::INFINITY, f64::min);
    let bound = if row.status == Status::Infeasible { f64::MAX } else { row.bound.unwrap_or(f64::NEG_INFINITY) };
    (bound > least).then(|| format!("the {:?} bound {bound:e} at {:?} passes {least}", row.status, row.weights))
}

#[test]
fn no_bound_and_no_verdict_is_false() {
    let (first, count) = (setting("RANDOM_SEED", 0), setting("RANDOM_PROBLEMS", 150));
    let (mut tally, mut faults) = (BTreeMap::<_, Vec<u64>>::new(), Vec::new());
    for seed in first..first + count {
        let problem = Problem::new(seed);
        // A constant part may be undefined, which is refused on reading.
        let Ok(scenario) = Scenario::parse(&problem.text()) else { continue };
        let mut runs = Vec::new();
        for backend in BACKENDS {
            let outcome = match ratiofront::sweep(&scenario, &options(backend)) {
                Ok(run) => {
                    let status = run.status;
                    runs.push(run);
                    status.name()
                }
                Err(error) if error.kind() == ErrorKind::NotApplicable => "refused",
                Err(error) if error.kind() == ErrorKind::Unbounded => "pole",
                Err(error) if error.to_string().contains("exponent") => "refused",
                Err(error) => panic!("seed {seed}: {error}\n{}", problem.text()),
            };
            tally.entry((backend.name(), outcome)).or_default().push(seed);
        }
        let found = runs.iter().flat_map(|run| &run.rows).filter_map(|row| Some(row.point.as_ref()?.variables.clone()));
        let witnesses: Vec<_> =
            problem.grid().chain(found).filter_map(|point| problem.objectives_at(&point, None)).collect();
        for run in &runs {
            let fault = run.rows.iter().find_map(|row| fault(&problem, row, &witnesses));
            faults
                .extend(fault.map(|fault| format!("seed {seed}, {}: {fault}\n{}", run.backend.name(), problem.text())));
        }
    }
    for ((backend, outcome), seeds) in &tally {
        println!("{backend:14} {outcome:16} {:6}  such as {:?}", seeds.len(), &seeds[..seeds.len().min(12)]);
    }
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults[..faults.len().min(10)].join("\n"));
    let closed = |backend: Backend| tally.get(&(backend.name(), "optimal")).map_or(0, Vec::len) as u64;
    assert!(
        closed(Backend::BoxMccormick) >= count / 2 && BACKENDS.iter().all(|&backend| closed(backend) > 0),
        "too few proofs to check"
    );
}
