//! Every strategy, and the proven front, on problems whose fronts are known in closed form.

use std::f64::consts::{FRAC_PI_2, PI};

use ratiofront::{Backend, ErrorKind, Normalize, Options, Run, Scenario, Status, Strategy};

pub const STRATEGIES: [Strategy; 5] =
    [Strategy::WeightedSum, Strategy::Adaptive, Strategy::Tchebycheff, Strategy::EpsilonConstraint, Strategy::Nbi];

/// Minimizes the objectives. `rest` holds the other keys of the scenario.
fn scenario(rest: &str, objectives: &[&str]) -> Scenario {
    let line = |(index, text)| format!("\nobjectives.f{index} = {{ minimize = \"{text}\" }}");
    Scenario::parse(&(rest.to_owned() + &objectives.iter().enumerate().map(line).collect::<String>())).unwrap()
}

const SQUARE: &str = "variables = { x = [0, 1], y = [0, 1] }";

pub fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

fn sweep(scenario: &Scenario, strategy: Strategy) -> Run {
    ratiofront::sweep(scenario, &options(|options| options.strategy = strategy)).unwrap()
}

pub fn vectors(run: &Run) -> Vec<Vec<f64>> {
    run.front.iter().map(|point| point.objectives.clone()).collect()
}

/// The least shift after which `points` dominate all of `targets`.
pub fn miss(points: &[Vec<f64>], targets: &[Vec<f64>]) -> f64 {
    let excess = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a - b).fold(f64::MIN, f64::max);
    let nearest = |target: &Vec<f64>| points.iter().map(|point| excess(point, target)).fold(f64::MAX, f64::min);
    targets.iter().map(nearest).fold(f64::MIN, f64::max)
}

/// A problem with feasible objective vectors that trace its front, whose ranges are at most 1.
struct Known {
    scenario: Scenario,
    front: Vec<Vec<f64>>,
    convex: bool,
}

fn curve(second: &str, convex: bool, height: impl Fn(f64) -> f64) -> Known {
    let front = (0..=2000).map(|step| f64::from(step) / 2000.0).map(|x| vec![x, height(x)]).collect();
    Known { scenario: scenario(SQUARE, &["x", &format!("{second} + (y - 0.3)^2/(1 + x)")]), front, convex }
}

fn disconnected() -> Known {
    curve("0.5*(1 - x - x*sin(5*pi*x))", false, |x| 0.5 * (1.0 - x - x * (5.0 * PI * x).sin()))
}

fn curves() -> [Known; 3] {
    [curve("(1 - x)^2", true, |x| (1.0 - x).powi(2)), curve("1 - x^2", false, |x| 1.0 - x * x), disconnected()]
}

fn octant() -> Known {
    let objectives = ["cos(pi*x/2)*cos(pi*y/2)", "cos(pi*x/2)*sin(pi*y/2)", "sin(pi*x/2)"];
    let angles = || (0..=30).map(|step| FRAC_PI_2 * f64::from(step) / 30.0);
    let ring = |a: f64| angles().map(move |b| vec![a.cos() * b.cos(), a.cos() * b.sin(), a.sin()]);
    Known { scenario: scenario(SQUARE, &objectives), front: angles().flat_map(ring).collect(), convex: false }
}

#[test]
fn every_strategy_finds_efficient_points_and_covers_what_it_can() {
    for (case, known) in curves().into_iter().chain([octant()]).enumerate() {
        let ways = STRATEGIES.into_iter().flat_map(|one| [(one, Backend::Simplicial), (one, Backend::BoxMccormick)]);
        for (strategy, backend) in ways {
            let options = options(|options| (options.strategy, options.backend) = (strategy, backend));
            let run = ratiofront::sweep(&known.scenario, &options).unwrap();
            let context = format!("case {case}, {strategy:?} on {backend:?}");
            assert!(run.complete && run.rows.len() <= 51, "{context}");
            for point in vectors(&run) {
                assert!(miss(&known.front, &[point]) > -1e-5, "{context}: a point is dominated");
            }
            let weighted = matches!(strategy, Strategy::WeightedSum | Strategy::Adaptive);
            let allowed = if run.objectives.len() == 2 { 0.06 } else { 0.2 };
            let missed = miss(&vectors(&run), &known.front);
            assert_eq!(missed < allowed, known.convex || !weighted, "{context}: missed {missed}");
        }
    }
}

#[test]
fn the_proven_front_keeps_its_guarantee() {
    let cases = curves().into_iter().map(|known| (known, 0.003)).chain([(octant(), 0.05)]);
    for (known, resolution) in cases {
        for backend in [Backend::Simplicial, Backend::BoxMccormick] {
            let options = options(|options| (options.resolution, options.backend) = (resolution, backend));
            let run = ratiofront::front(&known.scenario, &options).unwrap();
            assert_eq!((run.status, run.resolution), (Status::Optimal, Some(resolution)));
            assert!(miss(&vectors(&run), &known.front) <= resolution);
            assert!(run.objectives.iter().all(|objective| objective.scale.unwrap() <= 1.0 + 1e-9));
        }
    }
}

#[test]
fn the_proven_front_finds_a_needle_that_local_search_misses() {
    let needle = "1 - x - 0.2e-6/(1e-6 + (x - 0.6137)^2 + (y - 0.8271)^2) + 0.1*y^2";
    let run = ratiofront::front(&scenario(SQUARE, &["x", needle]), &Options::default()).unwrap();
    assert!(miss(&vectors(&run), &[vec![0.6137, 0.1863 + 0.1 * 0.8271 * 0.8271]]) <= 0.01);
}

#[test]
fn a_front_cut_short_reports_the_resolution_that_it_proved() {
    let known = disconnected();
    let options = options(|options| (options.resolution, options.node_limit) = (1e-5, Some(300)));
    let run = ratiofront::front(&known.scenario, &options).unwrap();
    assert_eq!((run.status, run.complete), (Status::NodeLimit, false));
    assert!(miss(&vectors(&run), &known.front) <= run.resolution.unwrap() && run.resolution < Some(0.5));
}

#[test]
fn an_integer_front_in_four_objectives_is_found_whole() {
    let variables = "variables.n = { size = 3, min = 0, max = 3, integer = true }";
    let scenario = scenario(variables, &["n[1]", "n[2]", "n[3]", "1/(1 + n[1] + n[2] + n[3])"]);
    let run = ratiofront::front(&scenario, &options(|options| options.resolution = 0.005)).unwrap();
    assert_eq!((run.status, run.front.len()), (Status::Optimal, 64));
}

#[test]
fn a_front_of_one_point_is_an_ordinary_case() {
    let scenario = scenario(SQUARE, &["(x - 0.3)^2 + y", "5 + abs(x - 0.3) + y/(1 + y)"]);
    let front = ratiofront::front(&scenario, &Options::default()).unwrap();
    for run in STRATEGIES.map(|strategy| sweep(&scenario, strategy)).into_iter().chain([front]) {
        assert!(run.complete && run.rows.iter().all(|row| row.pareto), "{:?}", run.options.strategy);
        assert_eq!(run.front.len(), 1, "{:?}", run.options.strategy);
        assert!(run.objectives.iter().all(|objective| objective.scale.unwrap() > 0.1));
    }
}

#[test]
fn ties_at_a_zero_weight_go_to_the_efficient_point() {
    // The first objective is least on two separate segments, and only one end of one is efficient.
    for second in ["(x - 0.6)^2 + (y - 0.25)^2", "(x - 0.4)^2 + (y - 0.25)^2"] {
        let scenario = scenario(SQUARE, &["x*(1 - x)", second]);
        for normalize in [Normalize::Range, Normalize::None] {
            let options = options(|options| (options.weights, options.normalize) = (2, normalize));
            let run = ratiofront::sweep(&scenario, &options).unwrap();
            let point = run.rows[1].point.as_ref().unwrap();
            assert!(run.complete && (point.objectives[1] - 0.16).abs() < 1e-3, "{normalize:?}: {point:?}");
        }
    }
}

#[test]
fn the_adaptive_strategy_stops_once_it_has_every_vertex() {
    let scenario =
        scenario(&format!("{SQUARE}\nconstraints = {{ a = '3*x + y >= 1', b = 'x + 3*y >= 1' }}"), &["x", "y"]);
    let run = sweep(&scenario, Strategy::Adaptive);
    assert_eq!((run.complete, run.rows.len(), run.front.len()), (true, 5, 3));
}

#[test]
fn answered_and_infeasible_cells_are_rows_that_share_their_proofs() {
    let holes = sweep(&disconnected().scenario, Strategy::EpsilonConstraint);
    assert_eq!(holes.rows.len(), 51);
    let steps = scenario("variables.n = { min = 0, max = 2, integer = true }", &["n", "-n"]);
    assert!(sweep(&steps, Strategy::EpsilonConstraint).rows.iter().filter(|row| row.nodes > 1).count() <= 3);
    let plane = sweep(&scenario(SQUARE, &["y", "x", "1 - x + (1 - y)/9"]), Strategy::EpsilonConstraint);
    let infeasible = || plane.rows.iter().filter(|row| row.status == Status::Infeasible);
    assert_eq!(plane.status, Status::Optimal);
    assert!(infeasible().filter(|row| row.nodes <= 1).count() > infeasible().count() / 2);
}

#[test]
fn an_infeasible_problem_is_a_status() {
    let scenario = scenario(&format!("{SQUARE}\nconstraints.far = 'x*y >= 2'"), &["x", "y"]);
    for strategy in STRATEGIES {
        let run = sweep(&scenario, strategy);
        assert_eq!((run.status, run.front.len()), (Status::Infeasible, 0));
    }
    assert_eq!(ratiofront::front(&scenario, &Options::default()).unwrap().status, Status::Infeasible);
}

#[test]
fn a_front_with_no_end_is_refused_and_a_long_one_is_not() {
    for objectives in [["x + y", "1/x"], ["x", "y - log(x)"], ["(x - 0.5)^2", "y + 1/(x - 0.5)^2"]] {
        let error = ratiofront::sweep(&scenario(SQUARE, &objectives), &Options::default()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Unbounded, "{objectives:?}");
        assert!(error.to_string().contains("f1"), "{error}");
    }
    assert!(sweep(&scenario("variables.x = [1e-7, 1]", &["x", "1/x"]), Strategy::WeightedSum).complete);
}

#[test]
fn bad_options_are_refused_by_name() {
    type Change = fn(&mut Options);
    let cases: [(&str, Change); 8] = [
        ("limit", |options| options.weights = usize::MAX),
        ("at least 1", |options| options.weights = 0),
        ("tolerance", |options| options.tolerance = f64::NAN),
        ("threads", |options| options.threads = Some(0)),
        ("negative", |options| options.weight_vectors = vec![vec![1.0, -1.0]]),
        ("all zero", |options| options.weight_vectors = vec![vec![0.0, 0.0]]),
        ("length 3", |options| options.weight_vectors = vec![vec![1.0; 3]]),
        ("budget", |options| (options.strategy, options.weight_vectors) = (Strategy::Adaptive, vec![vec![1.0; 2]])),
    ];
    for (cause, change) in cases {
        let error = ratiofront::sweep(&scenario(SQUARE, &["x", "y"]), &options(change)).unwrap_err();
        assert!(error.kind() == ErrorKind::Input && error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn results_do_not_depend_on_the_threads() {
    for known in [disconnected(), octant()] {
        let results = |threads: usize| {
            let with = |strategy| options(|o| (o.strategy, o.threads, o.resolution) = (strategy, Some(threads), 0.05));
            let sweeps = STRATEGIES.map(|strategy| ratiofront::sweep(&known.scenario, &with(strategy)).unwrap());
            let front = ratiofront::front(&known.scenario, &with(Strategy::WeightedSum)).unwrap();
            let untimed = |mut run: Run| {
                run.rows.iter_mut().for_each(|row| row.seconds = 0.0);
                (run.rows, run.front, run.nodes)
            };
            sweeps.into_iter().chain([front]).map(untimed).collect::<Vec<_>>()
        };
        assert!(results(1) == results(3));
    }
}
