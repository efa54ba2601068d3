//! Variables without bounds: the optimum is proven if there is one, and else the variable that runs away is named.

use std::f64::consts::E;

use crate::single::{assert_minimum, assert_refused};

const AMOUNT: &str = "x = { min = 0 }";
const AMOUNTS: &str = "x = { min = 0 }, y = { min = 0 }";
const FREE: &str = "x = {}, y = {}";

#[test]
fn an_objective_that_grows_bounds_its_variables() {
    assert_minimum(2.0 * 1e5f64.sqrt(), AMOUNT, "50000/x + 2*x", &[]);
    assert_minimum(2e13, "x = { min = 1 }", "1e26/x + x", &[]);
    assert_minimum(-E * E, AMOUNT, "x*log(x) - 3*x", &[]);
    assert_minimum(5.0 - 5.0 * 5f64.ln(), "x = {}", "exp(x) - 5*x", &[]);
    assert_minimum(0.0, FREE, "100*(y - x^2)^2 + (1 - x)^2", &[]);
    assert_minimum(-1.031_628_453_489_877, FREE, "4*x^2 - 2.1*x^4 + x^6/3 + x*y - 4*y^2 + 4*y^4", &[]);
}

#[test]
fn fits_need_no_bounds() {
    assert_minimum(14.0, FREE, "sum((x + y*i - i^2)^2 for i in 1..5)", &[]);
    assert_minimum(7.0, FREE, "sum(abs(x + y*i - i^2) for i in 1..5)", &[]);
}

#[test]
fn an_objective_that_levels_off_may_peak_before() {
    assert_minimum(-3.0 / E, AMOUNT, "-x*exp(-x/3)", &[]);
    assert_minimum(-0.5, "x = {}", "-x/(1 + x^2)", &[]);
    assert_minimum(-1.0 / E, AMOUNT, "-log(1 + x)/(1 + x)", &[]);
    assert_minimum(-5f64.sqrt() / 2.0, AMOUNTS, "-(x + 2*y)/(1 + x^2 + y^2)", &[]);
    assert_minimum(-6.0, AMOUNTS, "-(x + 2*y + 10)/(3*x + y + 1)", &["x + y >= 1", "y <= x + 2"]);
}

#[test]
fn a_slope_toward_infinity_does_not_hide_a_distant_optimum() {
    assert_minimum(1.0 / 41.0 - 2.0 - 4.43e-8, AMOUNT, "1/(1 + x) - 2*exp(-(x - 40)^2)", &[]);
}

#[test]
fn constraints_and_the_objective_bound_together() {
    assert_minimum(0.8, FREE, "x + y", &["2*x + y >= 1", "x + 3*y >= 2"]);
    assert_minimum(-4.0, "x = { min = 0 }, y = { min = 0 }, z = { min = 0 }", "-x*y*z", &["x*y + 2*y*z + 2*x*z <= 12"]);
    let counts = "x = { min = 0, integer = true }, y = { min = 0, integer = true }";
    assert_minimum(44.0, counts, "3*x + 5*y", &["7*x + 11*y == 100"]);
}

#[test]
fn a_variable_may_stay_open_if_nothing_is_gained_by_it() {
    assert_minimum(1.0, "x = [0, 1], y = {}", "(x - 0.3)^2 + 1", &[]);
    assert_minimum(-1.0, "x = [0, 3], y = { min = 0 }", "sin(3*x)", &["y >= x^2"]);
}

#[test]
fn a_huge_box_is_as_good_as_none() {
    // The variance of equal weights, of which each has variance 1 and covariance 1/2 with every other.
    let variance = "0.5*sum(x[i]^2 for i in 1..12) + 0.5*sum(x[i]*x[j] for i in 1..12 for j in 1..12)";
    for variables in ["x = { size = 12 }", "x = { size = 12, min = -1e9, max = 1e9 }"] {
        assert_minimum(0.5 + 0.5 / 12.0, variables, variance, &["sum(x[i] for i in 1..12) == 1"]);
    }
}

#[test]
fn a_variable_that_runs_away_is_named() {
    for (cause, variables, objective) in [
        ("variable x from above", "x = { min = 1 }", "-log(x)"),
        ("variable x from above", "x = { min = 1 }", "1/x"),
        ("variable x from above", AMOUNT, "-x/(1 + x)"),
        ("variable x from above", "x = { min = 0, integer = true }", "-x"),
        ("variable x from below", "x = {}", "exp(x)"),
        ("variable x from below", "x = {}", "x^3 - 3*x"),
        ("nothing bounds", FREE, "x^2 - y^2 + x*y"),
    ] {
        assert_refused(cause, variables, objective, &[]);
    }
    assert_refused("nothing bounds", FREE, "-x", &["y >= x^2"]);
    assert_refused("variable y from above", AMOUNTS, "x", &["x*y >= 1"]);
    assert_refused("nothing bounds", AMOUNTS, "(2*x + 3*y + 10)/(x + y + 1)", &["y >= x"]);
}
