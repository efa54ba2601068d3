//! What every backend must do, on problems that are within the class of all of them.

use ratiofront::{Backend, Normalize, Options, Run, Scenario, Status, Strategy};

const BACKENDS: [Backend; 6] = [
    Backend::Auto,
    Backend::Simplicial,
    Backend::BoxMccormick,
    Backend::BoxLifted,
    Backend::BoxDirect,
    Backend::BoxReduce,
];

/// Loose enough for the first-order bound of `box-direct` to close quickly.
const TOLERANCE: f64 = 1e-4;

/// The front is the hyperbola `f = x`, `g = 1/x`, at `y = 1`.
const HYPERBOLA: &str = r#"
[variables]
x = [0.5, 4]
y = [1, 2]
[objectives]
f = { minimize = "x" }
g = { minimize = "y/x" }
"#;

fn on_every_backend(text: &str, adjust: impl Fn(&mut Options), check: impl Fn(&Run)) {
    let scenario = Scenario::parse(text).unwrap();
    for backend in BACKENDS {
        println!("{}", backend.name());
        let mut options = Options::default();
        (options.backend, options.normalize, options.tolerance, options.weights) =
            (backend, Normalize::None, TOLERANCE, 9);
        adjust(&mut options);
        check(&ratiofront::sweep(&scenario, &options).unwrap());
    }
}

#[track_caller]
fn assert_proves(run: &Run, optimum: impl Fn(&[f64]) -> f64) {
    assert!(run.complete && !run.rows.is_empty());
    for row in &run.rows {
        let (value, bound, optimum) = (row.value.unwrap(), row.bound.unwrap(), optimum(&row.weights));
        assert_eq!(row.status, Status::Optimal);
        assert!(bound <= optimum && optimum <= value + 1e-7, "{optimum} is outside {row:?}");
        assert!(value - bound <= TOLERANCE * value.abs().max(1.0));
    }
}

fn least_on_the_hyperbola(weights: &[f64]) -> f64 {
    let x = (weights[1] / weights[0]).sqrt().clamp(0.5, 4.0);
    weights[0] * x + weights[1] / x
}

#[test]
fn a_smooth_front_is_proven_and_its_ends_are_efficient() {
    on_every_backend(
        HYPERBOLA,
        |_| {},
        |run| {
            assert_proves(run, least_on_the_hyperbola);
            assert!(run.rows.iter().all(|row| row.point.as_ref().unwrap().variables[1] < 1.01));
        },
    );
}

#[test]
fn opposite_objectives_do_not_share_a_reduction() {
    let text = "[variables]\nx = [1, 3]\n[objectives]\nf = { minimize = \"x\" }\ng = { maximize = \"x\" }";
    on_every_backend(
        text,
        |options| options.weights = 40,
        |run| {
            assert_proves(run, |weights| f64::min(weights[0] - weights[1], 3.0 * (weights[0] - weights[1])));
        },
    );
}

#[test]
fn the_better_of_two_local_optima_is_found_behind_a_nonconvex_constraint() {
    let text = r#"
        variables = { x = [1, 4], y = [1, 4] }
        objectives = { f = { minimize = "(x + 1.1*y)/(1 + 0.01*x)" } }
        constraints = { outside = "x^2 + y^2 >= 10" }
    "#;
    on_every_backend(text, |_| {}, |run| assert_proves(run, |_| 4.1 / 1.03));
}

#[test]
fn an_equality_is_met() {
    let text = r#"
        variables = { x = [0.5, 4], y = [0.5, 4] }
        objectives = { f = { maximize = "1/(x + 4*y)" } }
        constraints = { area = "x*y == 4" }
    "#;
    on_every_backend(text, |_| {}, |run| assert_proves(run, |_| -0.125));
}

#[test]
fn infeasibility_that_propagation_misses_is_proven() {
    let text = r#"
        variables = { x = [1, 3], y = [1, 3] }
        objectives = { f = { minimize = "x/y" } }
        constraints = { never = "x/y + y/x <= 1.9" }
    "#;
    on_every_backend(
        text,
        |_| {},
        |run| assert_eq!((run.status, run.rows[0].status), (Status::Infeasible, Status::Infeasible)),
    );
}

#[test]
fn caps_and_several_pieces_reach_the_front() {
    for strategy in [Strategy::Tchebycheff, Strategy::EpsilonConstraint, Strategy::Nbi] {
        let adjust = |options: &mut Options| {
            (options.strategy, options.normalize, options.weights) = (strategy, Normalize::Range, 4)
        };
        on_every_backend(HYPERBOLA, adjust, |run| {
            assert!(run.complete && run.front.len() >= 4);
            assert!(run.front.iter().all(|point| (point.objectives[0] * point.objectives[1] - 1.0).abs() < 0.01));
        });
    }
}

#[test]
fn a_node_limit_leaves_true_bounds_and_an_honest_status() {
    let text = r#"
        variables = { x = [1, 9], y = [1, 9] }
        objectives = { f = { minimize = "(x^4 - 20*x^3 + 131*x^2 - 310*x + 300)/y + y" } }
    "#;
    // The quartic is (x^2 - 10x + 15.5)^2 + 59.75, so the minimum is 2 sqrt(59.75).
    on_every_backend(
        text,
        |options| options.node_limit = Some(2),
        |run| {
            let row = &run.rows[0];
            assert_eq!((row.status, run.complete), (Status::NodeLimit, false));
            assert!(row.nodes <= 2 && row.bound.is_none_or(|bound| bound <= 2.0 * 59.75f64.sqrt()));
        },
    );
}

#[test]
fn the_table_does_not_depend_on_the_threads() {
    let scenario = Scenario::load(super::support::repository("scenarios/monsof-1.toml")).unwrap();
    for backend in BACKENDS {
        let [one, three] = [1, 3].map(|threads| {
            let mut options = scenario.options();
            (options.backend, options.threads, options.weights, options.node_limit) =
                (backend, Some(threads), 5, Some(3000));
            let rows = ratiofront::sweep(&scenario, &options).unwrap().rows;
            rows.into_iter().map(|row| (row.point, row.bound, row.status, row.nodes)).collect::<Vec<_>>()
        });
        assert_eq!(one, three, "{}", backend.name());
    }
}
