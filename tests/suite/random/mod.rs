//! On seeded random problems, no point is wrong, and no bound or verdict is refuted by a feasible point.
//!
//! Each problem is solved as drawn and once restated, by several backends and strategies and for its
//! whole front. `RANDOM_PROBLEMS=1000 cargo test --release --test suite random -- --nocapture` runs many
//! more of each class, and `RANDOM_SEED` moves the first seed. A single problem is printed.

mod claims;
mod expression;
mod formulas;
mod problem;
mod small;
mod structured;
mod witnesses;

use std::collections::BTreeMap;

use fastrand::Rng;
use ratiofront::{Backend, ErrorKind, Normalize, Options, Run, Scenario, Status};

use self::formulas::pick;
use self::problem::Problem;
use crate::fronts::{STRATEGIES, options};

/// The limit on nodes is this over the square of the number of variables, as a node's cost grows with that.
const SEARCH_EFFORT: u64 = 4_000;

/// The seeds with each outcome, by class and by way of solving.
type Tally = BTreeMap<(&'static str, &'static str, &'static str), Vec<u64>>;

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().expect("a whole number"))
}

/// The ways to solve a problem, by name. The first is the plainest.
fn ways(problem: &Problem, random: &mut Rng) -> Vec<(&'static str, Options)> {
    let nodes = SEARCH_EFFORT / problem.variables.len().max(5).pow(2) as u64;
    let normalized =
        options(|options| (options.weights, options.threads, options.node_limit) = (4, Some(1), Some(nodes)));
    let with = |change: &dyn Fn(&mut Options)| {
        let mut options = normalized.clone();
        change(&mut options);
        options
    };
    let plain = |backend: Backend, nodes: u64| {
        let options = with(&|options| {
            (options.backend, options.normalize, options.node_limit) = (backend, Normalize::None, Some(nodes))
        });
        (backend.name(), options)
    };
    let mut ways = vec![plain(Backend::BoxMccormick, nodes)];
    ways.push(plain(Backend::Simplicial, nodes.min(60)));
    if problem.class == "boxed" {
        ways.extend([Backend::BoxLifted, Backend::BoxDirect, Backend::BoxReduce].map(|backend| plain(backend, 60)));
    }
    if problem.objectives.len() > 1 {
        let strategy = pick(random, &STRATEGIES);
        ways.push(("a strategy", with(&|options| options.strategy = strategy)));
        ways.push(("front", with(&|options| options.resolution = 0.05)));
    }
    ways
}

/// The run, or else the name of the outcome, or else a fault.
fn solve(problem: &Problem, way: &str, options: &Options) -> Result<Result<Run, &'static str>, String> {
    // A constant part may be undefined, which is refused on reading.
    let Ok(scenario) = Scenario::parse(&problem.text()) else { return Ok(Err("unreadable")) };
    let command = if way == "front" { ratiofront::front } else { ratiofront::sweep };
    let ended = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| command(&scenario, options)));
    let error = match ended.map_err(|_| "it panicked")? {
        Ok(run) => return Ok(Ok(run)),
        Err(error) => error,
    };
    match error.kind() {
        ErrorKind::Unbounded if !problem.is_bounded => Ok(Err("unbounded")),
        ErrorKind::NotApplicable => Ok(Err("refused")),
        _ if error.to_string().contains("exponent") => Ok(Err("refused")),
        _ => Err(error.to_string()),
    }
}

/// Every fault in the solves of one problem and of its restatement, whose points are witnesses for each other.
fn faults(draw: fn(&mut Rng) -> Problem, seed: u64, tally: &mut Tally) -> Vec<String> {
    let random = &mut Rng::with_seed(seed);
    let problem = draw(random);
    let (restated, factors) = problem.restated(random);
    let mut attempts: Vec<_> =
        ways(&problem, random).into_iter().map(|(way, options)| (&problem, way, options)).collect();
    attempts.push((&restated, "restated", attempts[0].2.clone()));
    let (mut runs, mut faults, mut points) = (Vec::new(), Vec::new(), Vec::new());
    let report = |problem: &Problem, way: &str, options: &Options, fault: String| {
        format!("{} {seed}, {way}, {}: {fault}\n{}", problem.class, options.strategy.name(), problem.text())
    };
    for (problem, way, options) in &attempts {
        match solve(problem, way, options) {
            Ok(outcome) => {
                let name = outcome.as_ref().map_or_else(|name| *name, |run| run.status.name());
                tally.entry((problem.class, way, name)).or_default().push(seed);
                runs.extend(outcome.map(|run| (*problem, *way, run)));
            }
            Err(fault) => faults.push(report(problem, way, options, fault)),
        }
    }
    let convert = |point: &[f64], power: i32| {
        point.iter().zip(&factors).map(|(x, factor)| x * factor.powi(power)).collect::<Vec<_>>()
    };
    for (_, way, run) in &runs {
        points.extend(run.front.iter().map(|point| convert(&point.variables, -i32::from(*way == "restated"))));
    }
    let witnesses = problem.witnesses(random, &points);
    let converted: Vec<_> = witnesses
        .iter()
        .map(|witness| convert(&witness.point, 1))
        .filter_map(|point| restated.witness(point))
        .collect();
    for (problem, way, run) in &runs {
        let fault = claims::fault(problem, run, if *way == "restated" { &converted } else { &witnesses });
        faults.extend(fault.map(|fault| report(problem, way, &run.options, fault)));
    }
    if setting("RANDOM_PROBLEMS", 0) == 1 {
        println!("{}\n{}", problem.text(), restated.text());
    }
    faults
}

fn check(draw: fn(&mut Rng) -> Problem, count: u64) {
    let (first, count, mut tally) = (setting("RANDOM_SEED", 0), setting("RANDOM_PROBLEMS", count), Tally::new());
    let faults: Vec<_> = (first..first + count).flat_map(|seed| faults(draw, seed, &mut tally)).collect();
    for ((class, way, outcome), seeds) in &tally {
        println!("{class:16} {way:14} {outcome:16} {:6}  such as {:?}", seeds.len(), &seeds[..seeds.len().min(12)]);
    }
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults[..faults.len().min(20)].join("\n"));
    let is_proof = |key: &(&str, &str, &str)| (key.1, key.2) == (Backend::BoxMccormick.name(), Status::Optimal.name());
    let proofs: usize = tally.iter().filter(|entry| is_proof(entry.0)).map(|entry| entry.1.len()).sum();
    assert!(proofs as u64 >= count / 3, "too few proofs to check");
}

macro_rules! classes {
    ($($test:ident: $draw:path, $count:literal;)*) => {$(
        #[test]
        fn $test() {
            check($draw, $count);
        }
    )*};
}

classes! {
    formulas_in_a_box: small::boxed, 100;
    cones: small::cone, 20;
    removable_singularities: small::removable, 20;
    open_variables: small::open, 30;
    quadratic_forms_and_norms: structured::quadratic, 8;
    convex_and_concave_sums: structured::curved, 8;
    ratios_of_binaries: structured::binary_ratios, 12;
    ratios_with_one_denominator: structured::one_denominator, 8;
    separable_sums: structured::separable, 8;
    pooling: structured::pooling, 8;
    units_that_are_on_or_off: structured::on_off, 8;
}
