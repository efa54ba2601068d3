//! One small problem for each kind of difficulty, solved by `auto` and by `box-mccormick`.

use ratiofront::{Backend, Options, Result, Run, Scenario, Status};

use crate::single::{assert_minimum, assert_refused, minimize};

/// Runs on both backends. The arguments are the insides of the scenario's three tables.
fn runs(variables: &str, objectives: &str, constraints: &[&str]) -> [Result<Run>; 2] {
    let constraints: Vec<_> =
        constraints.iter().enumerate().map(|(index, text)| format!("c{index} = '{text}'")).collect();
    let text = format!(
        "variables = {{ {variables} }}\nobjectives = {{ {objectives} }}\n[constraints]\n{}",
        constraints.join("\n")
    );
    let scenario = Scenario::parse(&text).unwrap();
    [Backend::Auto, Backend::BoxMccormick].map(|backend| {
        let mut options = Options::default();
        (options.backend, options.weights, options.node_limit) = (backend, 5, Some(100_000));
        ratiofront::sweep(&scenario, &options)
    })
}

#[track_caller]
fn assert_front(ends: [[f64; 2]; 2], variables: &str, objectives: &str, constraints: &[&str]) {
    for run in runs(variables, objectives, constraints).map(Result::unwrap) {
        assert!(run.complete);
        for (point, end) in [&run.front[0], &run.front[run.front.len() - 1]].into_iter().zip(ends) {
            assert!(
                point.objectives.iter().zip(end).all(|(found, end)| (found - end).abs() <= 1e-4 * end.abs()),
                "{point:?}"
            );
        }
        assert_eq!(run.front.len() == 1, ends[0] == ends[1]);
    }
}

#[test]
fn kinks_under_equalities() {
    let variables = "g = { size = 5, min = 0 }, w = { size = 5, min = 0, max = 1 }";
    let constraints = ["sum(g[i] for i in 1..5) == 300", "g[i]*(1 + w[i]) == 100 for i in 1..5"];
    assert_minimum(133.0 / 170.0, variables, "sum(abs(1.9 - 100/g[i]) for i in 1..5)", &constraints);
}

#[test]
fn a_front_on_an_equality() {
    let objectives = "f = { minimize = '(x - 1)^2 + y^2 + z^2' }, g = { minimize = 'x^2 + (y - 1)^2 + z^2 + 1' }";
    assert_front([[0.5, 2.5], [2.0, 1.0]], "x = [-2, 2], y = [-2, 2], z = [-2, 2]", objectives, &["x == z"]);
}

#[test]
fn a_pole_that_only_makes_things_worse() {
    assert_minimum(2.0, "x = [0, 2]", "x + 1/x", &[]);
    assert_minimum(3.0, "x = [1, 4]", "x^2 + 1/(x^2 - 1)", &[]);
    assert_minimum(2.0, "x = [-2, 2]", "x^2 + 1/x^2", &[]);
    assert_minimum(1.0, "x = [0, 5]", "x - log(x)", &[]);
    assert_minimum(2.0, "x = [0, 3], y = [0, 3]", "x - y + 1/(x - y)", &["x >= y"]);
}

#[test]
fn a_ratio_that_is_zero_over_zero_in_a_corner() {
    assert_minimum(-3.0, "x = [0, 1], y = [0, 1]", "-(3*x + y)/(x + 2*y)", &[]);
    assert_minimum(-0.217_233_628_211_221_7, "x = [-9, 9]", "sin(x)/x", &[]);
    assert_minimum(-10.0, "p = [0, 1]", "-log(1 + 10*p)/p", &[]);
    assert_minimum(-0.3, "x = [0, 1], y = [0, 1]", "0.1*(x + y) - x*y/(x + y)", &[]);
}

#[test]
fn a_pole_that_the_constraints_cut_off() {
    assert_minimum(1.25, "x = [0, 4], y = [0, 4]", "(x + 2*y + 1)/(x - y) + y^2/(x + 1)", &["x >= y^2 + 0.5"]);
}

#[test]
fn a_pole_with_no_minimum_is_named() {
    assert_refused("denominator x ", "x = [-1, 1]", "1/x", &[]);
    assert_refused("denominator x - 0.3", "x = [0, 1], y = [1, 2]", "y/(x - 0.3)", &[]);
    assert_refused(
        "denominator x^2 + y^2 + z^2 - 1",
        "x = [0, 1], y = [0, 1], z = [0, 1]",
        "1/(x^2 + y^2 + z^2 - 1)",
        &[],
    );
    assert_refused("argument x ", "x = [0, 1], y = [0, 1]", "log(x) + y", &["x + y == 1"]);
}

#[test]
fn a_variable_that_nothing_bounds_is_named() {
    assert_refused("variable y from above", "x = [1, 2], y = { min = 0 }", "-y/x", &[]);
    assert_refused("variable x from below", "x = { max = 5 }, y = {}", "x", &["x + y <= 1", "x - y <= 1"]);
}

#[test]
fn bounds_follow_from_the_constraints() {
    assert_minimum(
        -25.0,
        "x = { min = 0 }, y = { min = 0 }",
        "-(x - 1)^2 - y^2",
        &["x^2 + 6*y <= 36", "y^2 - 2*y <= 4*x"],
    );
    assert_minimum(-1.0, "x = {}, y = {}", "x", &["-1 <= x + y <= 1", "-1 <= x - y <= 1"]);
    assert_minimum(-4.0, "x = {}, y = {}", "-y", &["x^2 <= y", "y <= x + 2"]);
    assert_minimum(-2.0, "x = {}, y = {}", "x + y", &["x^2 + x*y + y^2 <= 3"]);
}

#[test]
fn open_variables_do_not_hide_infeasibility() {
    for run in minimize("x = {}, y = {}", "x", &["x + y >= 3", "x - 2*y >= 0", "2*x - y <= 1"]) {
        assert_eq!(run.unwrap().status, Status::Infeasible);
    }
}

#[test]
fn integers_in_a_ratio() {
    let objective = "abs(1e6/6.931 - 1e6*t[1]*t[2]/(t[3]*t[4]))";
    assert_minimum(
        (1e6f64 / 6.931 - 1e6 * 304.0 / 2107.0).abs(),
        "t = { size = 4, min = 12, max = 60, integer = true }",
        objective,
        &[],
    );
}

#[test]
fn objectives_of_far_apart_sizes() {
    let objectives = "f = { minimize = '1e-9*x' }, g = { minimize = '1e9*(1 + y)/x' }";
    assert_front(
        [[7e-9 / 18.0, 9e9], [1e-9, 1e9]],
        "x = [0.1, 1], y = [0, 5]",
        objectives,
        &["y + 9*x >= 6", "9*x - y >= 1"],
    );
}

#[test]
fn a_peak_that_sampling_misses() {
    let objective = "-1/(1 + (x - 2)^2 + (y - 3)^2) - 2e-6/(1e-6 + (x - 7.3137)^2 + (y - 8.1271)^2)";
    assert_minimum(
        -2.0 - 1.0 / (1.0 + 5.3137f64.powi(2) + 5.1271f64.powi(2)),
        "x = [0, 10], y = [0, 10]",
        objective,
        &[],
    );
}

#[test]
fn a_negative_denominator_under_a_numerator_of_either_sign() {
    assert_minimum(-0.25, "x = [-2, 2], y = [-2, 2]", "x/(-4 - x^2 - y^2)", &[]);
}

#[test]
fn a_plateau_before_a_pole_leaves_the_front_bounded() {
    assert_front(
        [[10.0, 0.1], [1e6, 1e-6]],
        "x = [0, 1e6]",
        "f = { minimize = 'max(x, 10)' }, g = { minimize = '1/x' }",
        &[],
    );
}

#[test]
fn a_front_of_one_point() {
    let objectives = "f = { maximize = '0.007*a - 0.03*b' }, g = { maximize = '(0.007*a - 0.03*b)/sqrt(0.04*a^2 + 0.008*a*b + 0.007*b^2)' }";
    assert_front([[0.007, 0.035]; 2], "a = [0, 1], b = [0, 1]", objectives, &["a + b == 1"]);
}

#[test]
fn a_single_feasible_point_survives_rounding() {
    let objectives = "f = { maximize = 'x/y' }, g = { maximize = '(y + 1)/(x + 1)' }";
    assert_front([[1.5, 5.0 / 7.0]; 2], "x = [6, 10], y = [4, 6]", objectives, &["x + y <= 10"]);
    assert_front([[0.5, 12.0 / 11.0]; 2], "x = [0.1, 1], y = [0.2, 1]", objectives, &["x + y <= 0.3"]);
}

#[test]
fn a_whole_line_of_optima() {
    assert_minimum(2.0, "x = [0.001, 1000], y = [0.001, 1000]", "x/y + y/x", &[]);
}

#[test]
fn an_optimum_at_the_edge_of_a_domain() {
    assert_minimum(0.0, "x = [-1, 3], y = [0, 2]", "sqrt(x - y) + (x - 1)^2/(1 + y)", &[]);
    assert_minimum(-(-1.0f64).exp(), "x = [0, 1]", "x*log(x)", &[]);
}

#[test]
fn concave_ratios_that_share_a_budget() {
    assert_minimum(
        -4.0,
        "x = { size = 6, min = 0 }",
        "-sum(x[i]/(x[i] + 1) for i in 1..6)",
        &["sum(x[i] for i in 1..6) == 12"],
    );
}

#[test]
fn a_tiny_square_is_not_taken_for_rounding_error() {
    let variables =
        "x = { min = -5, max = 5, integer = true }, y = { min = -5, max = 5, integer = true }, z = [0, 1e7]";
    assert_minimum(3f64.sqrt() * 1e6, variables, "z", &["x^2 + x*y + y^2 <= (z/1e6)*(z/1e6)", "(x - y)^2 >= 5"]);
}

#[test]
fn cancellation_does_not_pass_for_an_optimum() {
    for run in minimize("x = [0, 1]", "(1 - cos(x))/x^2", &[]) {
        assert!((run.unwrap().rows[0].value.unwrap() - (1.0 - 1f64.cos())).abs() < 1e-6);
    }
}

#[test]
fn a_steep_logarithm_is_not_taken_for_a_pole() {
    for run in minimize("x = [1, 1e12], y = [-1, 1]", "log(x) - sin(y)/y", &[]) {
        assert!((run.unwrap().rows[0].value.unwrap() + 1.0).abs() < 1e-3);
    }
}

#[test]
fn a_whole_exponent_that_varies_needs_a_base_that_is_not_negative() {
    assert_minimum(-0.875, "r = [0, 0.5], n = { min = 1, max = 3, integer = true }", "(1 - r)^n - 1", &[]);
    for run in minimize("x = [-2, 2], n = { min = 1, max = 3, integer = true }", "x^n", &[]) {
        assert!(run.unwrap_err().to_string().contains("base x"));
    }
}

#[test]
fn many_separable_ratios_are_bounded_one_variable_at_a_time() {
    // Each term peaks where log(1 + p) is 1.
    assert_minimum(
        -20.0 / 1f64.exp(),
        "p = { size = 20, min = 0, max = 9 }",
        "-sum(log(1 + p[i])/(1 + p[i]) for i in 1..20)",
        &[],
    );
}

#[test]
fn return_over_risk_with_a_variance_that_only_the_budget_keeps_from_zero() {
    let variance = "sum(x[i]^2 for i in 1..10) + sum(x[i]*x[j] for i in 1..10 for j in 1..10)";
    let objective = format!("-sum(x[i] for i in 1..10)/sqrt({variance})");
    assert_minimum(
        -1.0 / 1.1f64.sqrt(),
        "x = { size = 10, min = 0, max = 1 }",
        &objective,
        &["sum(x[i] for i in 1..10) == 1"],
    );
}

#[test]
fn a_constraint_on_data_alone_holds_as_meant() {
    assert_minimum(1.0, "x = [1, 2]", "x", &["0.1 + 0.2 == 0.3"]);
    for run in minimize("x = [1, 2]", "x", &["1 == 1 + 1e-10"]) {
        assert_eq!(run.unwrap().status, Status::Infeasible);
    }
}

#[test]
fn a_tiny_constraint_still_binds() {
    assert_minimum(-0.5, "p = [0, 1]", "-p/(p + 0.001)", &["1e-9*p <= 1e-12"]);
}

#[test]
fn ties_at_a_zero_weight_are_broken() {
    assert_front(
        [[1.0, 1.0], [2.0, 0.5]],
        "x = [1, 2], y = [0, 1]",
        "f = { minimize = 'x' }, g = { minimize = '(1 + y)/x' }",
        &[],
    );
}

#[test]
fn a_very_wide_box() {
    assert_minimum(-1e9, "x = [0, 1e12]", "-x", &["x^2 <= 1e18"]);
}

#[test]
fn a_zero_power_is_one_and_a_zero_factor_keeps_its_domain() {
    assert_minimum(0.0, "x = [-1, 1]", "x^0 + x", &[]);
    assert_minimum(0.5, "x = [-1, 1]", "x + 0*sqrt(x - 0.5)", &[]);
}

#[test]
fn a_constraint_is_judged_by_its_own_size() {
    assert_minimum(2.0, "x = [0, 1]", "1e9*x", &["x^2 >= 4e-18"]);
    assert_minimum(3.0, "x = [-1e9, 1e9], y = [-1e9, 1e9]", "x^2 + y^2 + 1", &["x*y >= 1"]);
}

#[test]
fn a_large_constant_does_not_flatten_a_front() {
    let objectives = "f = { minimize = '1e12 + x' }, g = { minimize = '(1 - x)^2' }";
    for run in runs("x = [0, 1]", objectives, &[]).map(Result::unwrap) {
        // The weights 1/2 and 1/2 are best at one half.
        assert!(
            run.complete && (run.rows[2].point.as_ref().unwrap().variables[0] - 0.5).abs() < 2e-3,
            "{:?}",
            run.rows
        );
    }
}
