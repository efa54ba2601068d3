//! Local solves against optima that are known in closed form or by enumeration.

use super::sparse::SparseSolver;
use crate::Scenario;
use crate::search::{Candidate, Cap, Combination, Goal, Instance, LocalSearch};

fn scenario(variables: &str, objectives: &str, constraints: &str) -> Scenario {
    Scenario::parse(&format!("[variables]\n{variables}\n[objectives]\n{objectives}\n[constraints]\n{constraints}"))
        .unwrap()
}

fn instance(scenario: &Scenario) -> Instance<'_> {
    Instance::new(scenario.problem(), scenario.problem().declared_bounds(), 1e-8)
}

fn centre(instance: &Instance) -> Vec<f64> {
    instance.bounds.iter().map(|range| range.middle()).collect()
}

fn first_objective() -> Goal {
    Goal::weighted_sum(vec![1.0], 0.0, 1.0)
}

/// Polishes the centre, and checks that the constraints hold to rounding error.
fn polished(scenario: &Scenario, goal: &Goal) -> Candidate {
    let instance = instance(scenario);
    let mut local = LocalSearch::new(&instance);
    let found = local.polish(goal, &centre(&instance)).unwrap();
    assert!(local.move_to(found.variables.iter().copied()) && local.infeasibility() <= 1e-11);
    found
}

fn explored(scenario: &Scenario) -> Candidate {
    let instance = instance(scenario);
    LocalSearch::new(&instance).explore(&first_objective(), &centre(&instance)).unwrap()
}

#[track_caller]
fn assert_near(found: f64, expected: f64, share: f64) {
    assert!((found - expected).abs() <= share * expected.abs(), "{found} is not {expected}");
}

#[test]
fn neither_solver_depends_on_units_constants_or_the_width_of_the_box() {
    for (unit, bounds) in [(1.0, "[-1e6, 1e6]"), (1e-9, "[0, 1]"), (1e7, "{ min = 0 }"), (1.0, "{}"), (1e-12, "{}")] {
        for (factor, constant) in [(1.0, 0.0), (1e-19, 0.0), (1.0, 1e9)] {
            let scenario = scenario(
                &format!("x = {bounds}\ny = {bounds}"),
                &format!("f.minimize = '{constant:e} + {factor:e}*((x/{unit:e} - 3)^2 + 2*(y/{unit:e} - 3)^2)'"),
                &format!("c = 'x + y <= 3*{unit:e}'"),
            );
            let instance = instance(&scenario);
            let mut solver = SparseSolver::new(&instance, &first_objective());
            assert!(solver.solve(&centre(&instance), 0.0).is_some());
            for point in [polished(&scenario, &first_objective()).variables, solver.current.point] {
                assert_near(point[0], unit, if constant == 0.0 { 1e-7 } else { 1e-3 });
                assert_near(point[1], 2.0 * unit, if constant == 0.0 { 1e-7 } else { 1e-3 });
            }
        }
    }
}

#[test]
fn a_curved_constraint_is_met_at_a_tiny_point() {
    let scenario = scenario("a = [0, 1]\nb = [0, 1]", "f.minimize = '1e9*(a + b)'", "c = 'a*b/(a + b) >= 2e-9'");
    assert_near(polished(&scenario, &first_objective()).objectives[0], 8.0, 1e-10);
}

#[test]
fn a_point_that_only_uses_up_the_tolerance_is_not_better() {
    let scenario = scenario("x = [1.7e9, 1.8e9]\ny = [1.7e9, 1.8e9]", "f.minimize = 'y - x'", "c = 'y - x >= 1'");
    let instance = instance(&scenario);
    for (x, difference) in
        [1.7e9, 1.75e9, 1.8e9 - 1.0].into_iter().flat_map(|x| [0.0, 0.999, 0.99999].map(|own| (x, own)))
    {
        let found = LocalSearch::new(&instance).polish(&first_objective(), &[x, x + difference]).unwrap();
        assert_near(found.objectives[0], 1.0, 1e-6);
    }
}

#[test]
fn a_start_outside_a_domain_moves_into_it_without_bounds() {
    let scenario = scenario("x = { max = 2 }\nt = {}", "f.maximize = 't'", "c = 'log(x) >= t'");
    assert_near(polished(&scenario, &first_objective()).objectives[0], -(2f64.ln()), 1e-12);
}

#[test]
fn water_fills_a_thousand_channels_and_leaves_exact_zeros() {
    let objective = "f.maximize = 'sum(log(i + x[i]) for i in 1..1000)'";
    let scenario = scenario("x = { size = 1000, min = 0 }", objective, "c = 'sum(x[i] for i in 1..1000) <= 180000'");
    for (floor, x) in (1..).zip(polished(&scenario, &first_objective()).variables) {
        // The 600 lowest floors fill to 600.5.
        assert_near(x, (600.5 - f64::from(floor)).max(0.0), 1e-7);
    }
}

#[test]
fn logarithms_and_roots_are_followed_close_to_zero() {
    let (variables, budget) = ("x = { size = 60, min = 0, max = 1 }", "c = 'sum(x[i] for i in 1..60) == 1'");
    let entropy = scenario(variables, "f.minimize = 'sum(x[i]*log(x[i]) + i/3*x[i] for i in 1..60)'", budget);
    let partition: f64 = (1..=60).map(|i| (-f64::from(i) / 3.0).exp()).sum();
    assert_near(polished(&entropy, &first_objective()).objectives[0], -partition.ln(), 1e-8);
    // At this start, all but one root has an infinite slope.
    let roots = scenario(variables, "f.maximize = 'sum(i*sqrt(x[i]) for i in 1..60)'", budget);
    let start: Vec<_> = (0..60).map(|i| f64::from(i == 0)).collect();
    let found = LocalSearch::new(&instance(&roots)).polish(&first_objective(), &start).unwrap();
    assert_near(found.objectives[0], -73_810f64.sqrt(), 1e-10);
}

#[test]
fn a_sphere_is_reached_from_its_centre() {
    let (variables, sphere) = ("x = { size = 49, min = -9, max = 9 }", "c = 'sum(x[i]^2 for i in 1..49) == 1'");
    let scenario = scenario(variables, "f.minimize = 'sum(x[i] for i in 1..49)'", sphere);
    assert_near(polished(&scenario, &first_objective()).objectives[0], -7.0, 1e-12);
}

#[test]
fn pieces_and_caps_meet_where_they_should_in_many_variables() {
    let objectives = "f.minimize = 'sum(x[i]^2 for i in 1..50)'\ng.minimize = 'sum((x[i] - 1)^2 for i in 1..50)'";
    let scenario = scenario("x = { size = 50, min = -1, max = 5 }", objectives, "");
    let piece = |weights: [f64; 2]| Combination { weights: weights.to_vec(), offset: 0.0 };
    let balanced = Goal { pieces: vec![piece([9.0, 0.0]), piece([0.0, 1.0])], caps: Vec::new(), unit: 1.0 };
    let cap = Cap { objective: 1, limit: 50.0 * 0.75 * 0.75, slack: 1e-10 };
    let capped = Goal { pieces: vec![piece([1.0, 0.0])], caps: vec![cap], unit: 1.0 };
    for goal in [balanced, capped] {
        polished(&scenario, &goal).variables.into_iter().for_each(|x| assert_near(x, 0.25, 1e-7));
    }
}

#[test]
fn kinks_are_reached_exactly() {
    let median = scenario("x = [-50, 900]", "f.minimize = 'sum(abs(x - i^2/100) for i in 1..201)'", "");
    assert_near(polished(&median, &first_objective()).variables[0], 102.01, 1e-12);
    // The concave kinks cancel part of the convex ones, so this is the 0.2 quantile.
    let objective = "f.minimize = 'sum(5*max(x - i, 0) + min(i - x, 0) + max(i - x, 0) for i in 1..102)'";
    assert_near(polished(&scenario("x = [0, 200]", objective, ""), &first_objective()).variables[0], 21.0, 1e-12);
    let objective = "f.minimize = 'sum((x[i] - i/10)^2 + 4.1*abs(x[i]) for i in 1..40)'";
    let shrunk = polished(&scenario("x = { size = 40, min = -3, max = 7 }", objective, ""), &first_objective());
    (1..).zip(shrunk.variables).for_each(|(i, x)| assert_near(x, (f64::from(i) / 10.0 - 2.05).max(0.0), 1e-7));
    let objective = "f.minimize = 'max(x[1], 2*x[2], 3*x[3], 4*x[4], 5*x[5], 6*x[6], 7*x[7], 8*x[8])'";
    let nested = scenario("x = { size = 8, min = 0, max = 9 }", objective, "c = 'sum(i*x[i] for i in 1..8) >= 16'");
    assert_near(polished(&nested, &first_objective()).objectives[0], 2.0, 1e-12);
}

#[test]
fn a_chain_of_bilinear_equalities_is_met_from_an_infeasible_start() {
    let variables = "x = { size = 61, min = 0.5, max = 100 }\nu = { size = 60, min = 0.5, max = 3 }";
    let constraints = "growth = 'x[i + 1] == x[i]*u[i] for i in 1..60'\nfirst = 'x[1] == 1'\nlast = 'x[61] == 50'";
    let found =
        polished(&scenario(variables, "f.minimize = 'sum(u[i]^2 for i in 1..60)'", constraints), &first_objective());
    assert_near(found.objectives[0], 60.0 * 50f64.powf(1.0 / 30.0), 1e-12);
}

#[test]
fn a_stopped_polish_keeps_a_feasible_start() {
    let scenario = scenario("x = { size = 50, min = 0, max = 2 }", "f.minimize = 'sum(x[i]^2 for i in 1..50)'", "");
    let instance = instance(&scenario);
    instance.control.interrupted.store(true, std::sync::atomic::Ordering::Relaxed);
    let found = LocalSearch::new(&instance).explore(&first_objective(), &centre(&instance)).unwrap();
    assert_eq!(found.objectives, [50.0]);
}

#[test]
fn exploring_finds_the_best_assortment_and_the_best_few_holdings() {
    let variables = "x = { size = 12, min = 0, max = 1, integer = true }";
    let ratio =
        "sum((2 + sin(i))*(1.1 + cos(3*i))*x[i] for i in 1..12) / (2 + sum((1.1 + cos(3*i))*x[i] for i in 1..12))";
    let assortment = scenario(variables, &format!("f.maximize = '{ratio}'"), "c = 'sum(x[i] for i in 1..12) == 3'");
    let instance = instance(&assortment);
    let mut local = LocalSearch::new(&instance);
    let points = (0..1 << 12).map(|bits| (0..12).map(|bit| f64::from(bits >> bit & 1)).collect::<Vec<_>>());
    let best = points.filter_map(|point| Some(local.candidate(&point)?.objectives[0])).fold(0.0, f64::min);
    assert_eq!(explored(&assortment).objectives[0], best);

    let variables = format!("{variables}\nw = {{ size = 12, min = 0, max = 1 }}");
    let constraints = "few = 'sum(x[i] for i in 1..12) <= 3'\nheld = 'w[i] <= x[i] for i in 1..12'
        all = 'sum(w[i] for i in 1..12) == 1'";
    let found = explored(&scenario(&variables, "f.minimize = 'sum(w[i]^2/i for i in 1..12)'", constraints));
    assert_near(found.objectives[0], 1.0 / 33.0, 1e-12);
    assert_eq!(found.variables[12..21], [0.0; 9]);
}

#[test]
fn exploring_leaves_a_poor_local_optimum() {
    let scenario = scenario("x = [-2, 3]", "f.minimize = '(x^2 - 1)^2 + x/4'", "");
    assert!(polished(&scenario, &first_objective()).variables[0] > 0.9);
    assert!(explored(&scenario).variables[0] < -1.0);
}
