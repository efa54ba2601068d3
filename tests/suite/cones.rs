//! Ratios of amounts that may all be zero, whose value there depends on the direction of approach.

use ratiofront::Status;

use crate::single::{assert_minimum, assert_refused, minimize};

const AMOUNTS: &str = "x = [0, 10], y = [0, 10]";
const THREE: &str = "x = [0, 1], y = [0, 1], z = [0, 1]";

#[test]
fn a_ratio_of_equal_degrees_is_proven_on_a_whole_ray() {
    assert_minimum(-0.5, AMOUNTS, "-x*y/(x^2 + y^2)", &[]);
    assert_minimum(-0.5, AMOUNTS, "-x*(y/(x^2 + y^2))", &[]);
    assert_minimum(-0.5, "x = [-5, 5], y = [-2, 7]", "x*y/(x^2 + y^2)", &[]);
    assert_minimum(-0.5, AMOUNTS, "-(x - 3)*(y - 1)/((x - 3)^2 + (y - 1)^2)", &[]);
    assert_minimum(-1.0, AMOUNTS, "(6 - 2*x)*(y - 1)/((x - 3)^2 + (1 - y)^2)", &[]);
    assert_minimum(2.0, AMOUNTS, "x/y + y/x", &[]);
    assert_minimum(-(0.15f64.powf(0.3) * 0.7f64.powf(0.7)), AMOUNTS, "-x^0.3*y^0.7/(2*x + y)", &[]);
    assert_minimum(-1.5, AMOUNTS, "-(x + 2*y^2)/(x + y^2)", &["y^2 <= x"]);
}

#[test]
fn the_ray_may_be_open() {
    assert_minimum(-0.3, "x = { min = 0 }, y = { min = 0 }", "-x*y/(x^2 + y^2)", &["y >= 3*x"]);
    assert_minimum(-1.0, "x = {}, y = {}", "(x^2 + 4*x*y + y^2)/(x^2 + y^2)", &[]);
}

#[test]
fn other_terms_choose_the_scale() {
    assert_minimum(-0.5, AMOUNTS, "0.1*(x - 1)^2 - x*y/(x^2 + y^2)", &[]);
    assert_minimum(-0.5, AMOUNTS, "x - x*y/(x^2 + y^2)", &[]);
}

#[test]
fn constraints_choose_the_directions() {
    assert_minimum(-4.0, AMOUNTS, "-(3*x + 5*y)/(x + y)", &["y <= x", "x + y <= 3"]);
    assert_minimum(-0.5, AMOUNTS, "-y/(x + y)", &["y <= x^2", "x <= 1"]);
    assert_minimum(-18.0, AMOUNTS, "-2*x - y", &["(3*x + y)/(x + y) <= 2", "x + y <= 12"]);
    let balances = ["m == x + y", "c == 2*x + 3*y", "y >= 0.25*m"];
    assert_minimum(2.25, "x = [0, 10], y = [0, 10], m = [0, 20], c = [0, 100]", "c/m", &balances);
}

#[test]
fn several_denominators_vanish() {
    // Nesbitt's inequality.
    assert_minimum(1.5, THREE, "x/(y + z) + y/(x + z) + z/(x + y)", &[]);
    assert_minimum(-1.5 - 7.0 / 3.0, THREE, "-(x + 2*y)/(x + y) - (3*y + z)/(y + z)", &["y <= x", "y <= 2*z"]);
    let blends = "x = [0, 5], y = [0, 5], a = [0, 3], b = [0, 3]";
    assert_minimum(3.25, blends, "(x + 2*y)/(x + y) + (4*a + b)/(a + b)", &["y >= x", "b <= 3*a"]);
}

#[test]
fn amounts_may_be_whole() {
    let counts = "x = { min = 0, max = 9, integer = true }, y = { min = 0, max = 9, integer = true }";
    assert_minimum(-11.0 / 3.0, counts, "-(3*x + 5*y)/(x + y)", &["2*y <= x"]);
}

#[test]
fn a_rayleigh_quotient_has_the_least_eigenvalue() {
    // That of the second-difference matrix of order n is 2 - 2 cos(pi/(n + 1)).
    let quotient = "(2*sum(x[i]^2 for i in 1..6) - 2*sum(x[i]*x[i+1] for i in 1..5))/sum(x[i]^2 for i in 1..6)";
    for variables in ["x = { size = 6 }", "x = { size = 6, min = -1, max = 1 }"] {
        assert_minimum(2.0 - 2.0 * (std::f64::consts::PI / 7.0).cos(), variables, quotient, &[]);
    }
}

#[test]
fn a_long_short_portfolio_that_sums_to_zero() {
    // With unit variances the best ratio is the length of the returns less their mean.
    let ratio = "-sum(i*x[i] for i in 1..5)/sqrt(sum(x[i]^2 for i in 1..5))";
    assert_minimum(-10f64.sqrt(), "x = { size = 5, min = -1, max = 1 }", ratio, &["sum(x[i] for i in 1..5) == 0"]);
}

#[test]
fn a_denominator_of_higher_degree_is_a_pole() {
    assert_refused("denominator y", AMOUNTS, "-x/y", &[]);
    assert_refused("denominator", AMOUNTS, "-(x + 1)/(x + y)", &["y >= x"]);
    assert_refused("denominator", AMOUNTS, "-(x + y)/(x^2 + y^2)", &["y >= 3*x"]);
    assert_refused("denominator", AMOUNTS, "-1/((x - 3)^2 + (y - 1)^2)", &[]);
    assert_refused("tangent", "x = [0, 2]", "-tan(x)", &[]);
    assert_refused("denominator", "x = [0, 1]", "-exp(1/x)", &[]);
}

#[test]
fn a_bounded_ratio_is_never_called_a_pole() {
    // The first has its ridge on a parabola. The second nears its limit as slowly as a logarithm grows.
    for (variables, objective, infimum) in
        [("x = [0, 1], y = [0, 1]", "-x^2*y/(x^4 + y^2)", -0.5), ("x = [0, 0.1]", "-log(2*x)/log(x)", -1.0)]
    {
        for row in minimize(variables, objective, &[]).map(|run| run.unwrap().rows[0].clone()) {
            assert!(row.bound.is_none_or(|bound| bound <= infimum), "{row:?}");
            assert!(row.status != Status::Optimal || row.value.unwrap() <= infimum + 1e-6, "{row:?}");
        }
    }
}
