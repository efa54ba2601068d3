//! Whole solves with known answers.

use super::{assert_proves, bundled, in_the_plane, only_objective, solve, solve_within};
use crate::backend::direct::Direct;
use crate::backend::lifted::Lifted;
use crate::backend::reduce::Reduce;
use crate::scenario::Scenario;
use crate::search::{Cap, Combination, Goal, Solution, Status};

const TOLERANCE: f64 = 1e-5;

fn solve_by_each(scenario: &Scenario, goal: &Goal) -> [Solution; 3] {
    [solve::<Lifted>, solve::<Direct>, solve::<Reduce>].map(|solve| solve(scenario, goal, TOLERANCE))
}

#[track_caller]
fn assert_each_proves(scenario: &Scenario, goal: &Goal, optimum: f64) {
    for solution in solve_by_each(scenario, goal) {
        assert_proves(&solution, optimum, TOLERANCE);
    }
}

#[test]
fn box_lifted_proves_the_examples_of_its_paper() {
    for (example, optimum) in [(1, 1.074787073), (2, 59.305254), (3, 1.091335722), (4, 3.937820472)] {
        let scenario = bundled(&format!("horai2014-{example}"));
        assert_proves(&solve::<Lifted>(&scenario, &only_objective(), 1e-4), optimum, 1e-4);
    }
}

#[test]
fn box_direct_proves_the_examples_of_its_paper() {
    let solve = |example: &str| solve::<Direct>(&bundled(&format!("horai2016-{example}")), &only_objective(), 1e-6);
    for (example, optimum) in [("1", 59.305254), ("2", 0.902261523), ("3", -0.538224598)] {
        assert_proves(&solve(example), optimum, 1e-6);
    }
    assert_eq!(solve("2-as-printed").status, Status::Infeasible);
}

#[test]
fn pieces_and_caps_are_posed() {
    let scenario = in_the_plane(&["x", "(y + 3.5)/(x + 1)"], &[]);
    let piece = |weights: [f64; 2], offset: f64| Combination { weights: weights.to_vec(), offset };
    // x + 1 meets 4 / (x + 1) at x = 1, and the cap asks for x >= 3.
    let largest = Goal { pieces: vec![piece([1.0, 0.0], 1.0), piece([0.0, 1.0], 0.0)], caps: Vec::new(), unit: 1.0 };
    assert_each_proves(&scenario, &largest, 2.0);
    let capped = |limit: f64| Goal { caps: vec![Cap { objective: 1, limit, slack: 1e-9 }], ..largest.clone() };
    assert_each_proves(&scenario, &capped(1.0), 4.0);
    assert!(solve_by_each(&scenario, &capped(0.79)).iter().all(|solution| solution.status == Status::Infeasible));
}

#[test]
fn equalities_hold_from_both_sides() {
    for (objective, optimum) in [("x + y", 4.0), ("-x - y", -5.0)] {
        assert_each_proves(&in_the_plane(&[objective], &["x*y == 4"]), &only_objective(), optimum);
    }
}

#[test]
fn a_denominator_may_owe_its_sign_to_a_constraint() {
    let scenario = in_the_plane(&["(x + 1)/(y - x)"], &["x >= y^2 + 0.5"]);
    assert_each_proves(&scenario, &only_objective(), -4.0 - 10f64.sqrt());
}

#[test]
fn integers_stay_integral_and_objectives_may_be_maximized() {
    let text = r#"
        [variables]
        n = { size = 2, min = 1, max = 30, integer = true }
        [objectives]
        f = { maximize = "n[1]*n[2]/(n[1] + 2*n[2] + 3)" }
        [constraints]
        budget = "3*n[1] + 5*n[2] <= 61"
    "#;
    let pairs = (1..=30).flat_map(|a| (1..=30).map(move |b| (f64::from(a), f64::from(b))));
    let values = pairs.filter(|(a, b)| 3.0 * a + 5.0 * b <= 61.0).map(|(a, b)| a * b / (a + 2.0 * b + 3.0));
    assert_each_proves(&Scenario::parse(text).unwrap(), &only_objective(), -values.fold(0.0, f64::max));
}

#[test]
fn the_domain_of_a_function_restricts_the_variables() {
    let scenario = in_the_plane(&["x + y + sqrt(x/(y + 1) - 2)"], &[]);
    for solve in [solve::<Lifted>, solve::<Direct>] {
        assert_proves(&solve(&scenario, &only_objective(), 1e-3), 3.5, 1e-3);
    }
}

#[test]
fn signomials_whose_coefficients_round_alike_are_not_taken_for_one() {
    // Once multiplied out, their constants differ by 22 and round to the same interval.
    let [first, second] = [("1073741826", "1073741824.5"), ("1073741830", "1073741820.5")]
        .map(|(a, b)| format!("((x + {a})*(x + {b}) - 2147483650.5*x - 1152921507291197440)"));
    for constraint in [format!("{first}/{second} >= 1.001"), format!("1e6/{second} - 1e6/{first} >= 1")] {
        let scenario = in_the_plane(&["x"], &[&constraint]);
        for solution in [solve_within::<Lifted>, solve_within::<Reduce>]
            .map(|solve| solve(&scenario, &only_objective(), TOLERANCE, 200))
        {
            assert!(solution.status != Status::Infeasible && solution.bound <= 0.5, "{solution:?}");
        }
    }
}
