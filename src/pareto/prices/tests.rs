//! Prices against finite differences of proven optima.

use super::subject::row_goal;
use super::*;
use crate::pareto::{self, Normalize, Options, Strategy};
use crate::scenario::Scenario;
use crate::search::Control;

const STEP: f64 = 1e-4;

fn swept(text: &str, options: &Options, earlier: Option<&Run>) -> (Scenario, Run) {
    let scenario = Scenario::parse(text).unwrap();
    let run = pareto::sweep(scenario.problem(), options, &Control::default(), &|_| {}, earlier).unwrap();
    (scenario, run)
}

fn prices(scenario: &Scenario, run: &Run, row: usize) -> Prices {
    let row = &run.rows[row];
    Prices::new(scenario.stated(), row.point.as_ref().unwrap(), &Subject::row(run, row).unwrap())
}

/// Each constraint's price, after a check against the optimum with `@1`, `@2` and so on loosening them in turn.
fn checked(variables: &str, objective: &str, constraints: &[&str]) -> Vec<Price> {
    let text = |loosened: usize| {
        let lines = constraints.iter().enumerate().map(|(place, line)| format!("c{place} = '{line}'\n"));
        let text = format!("[variables]\n{variables}\n[objectives]\nf = {{ {objective} }}\n[constraints]\n");
        let amount = |place: usize| if place == loosened { STEP.to_string() } else { "0".into() };
        (1..=9)
            .fold(text + &lines.collect::<String>(), |text, place| text.replace(&format!("@{place}"), &amount(place)))
    };
    let options = Options { tolerance: 1e-9, ..Options::default() };
    let optimum = |run: &Run| run.front[0].objectives[0];
    let (scenario, run) = swept(&text(0), &options, None);
    let found = prices(&scenario, &run, 0).constraints;
    for (place, entry) in found.iter().enumerate() {
        let rate = (optimum(&swept(&text(place + 1), &options, None).1) - optimum(&run)) / STEP;
        assert!((entry.price.unwrap() - rate).abs() <= 2e-3 * rate.abs().max(1.0), "{entry:?} against {rate}");
    }
    found
}

const PLANE: &str = "x = [0, 10]\ny = [0, 10]";

#[test]
fn loosening_lowers_a_minimum_and_raises_a_maximum() {
    let found = checked(PLANE, "minimize = 'x^2 + 2*y^2'", &["x + y >= 3 - @1", "x*y <= 50 + @2"]);
    assert!(found[0].binds && found[0].price < Some(0.0) && !found[1].binds && (found[1].slack - 48.0).abs() < 1e-6);
    let found = checked(PLANE, "maximize = 'log(1 + x) + y/(1 + y)'", &["x + 2*y <= 4 + @1"]);
    assert!(found[0].price > Some(0.0));
}

#[test]
fn an_equality_is_loosened_in_the_direction_that_helps() {
    assert_eq!(checked(PLANE, "minimize = 'x^2 + y^2'", &["x + y == 2 - @1"])[0].side, Some("lower"));
    assert_eq!(checked(PLANE, "maximize = 'x*y'", &["x + y == 2 + @1"])[0].side, Some("upper"));
}

#[test]
fn each_end_of_a_range_has_a_price_of_its_own() {
    let found = checked(PLANE, "maximize = '3*x + y'", &["1 - @1 <= x + y <= 4 + @2"]);
    assert_eq!(found.iter().map(|entry| entry.slack.round()).collect::<Vec<_>>(), [3.0, 0.0]);
}

#[test]
fn a_constraint_that_others_back_up_is_worth_only_what_they_leave() {
    checked(PLANE, "maximize = 'x + 2*y'", &["x <= 1 + @1", "y <= 1 + @2", "x + y <= 2 + @3"]);
    checked(PLANE, "maximize = 'x + 2*y'", &["x + y <= 1 + @1", "2*x + 2*y <= 2 + @2"]);
    checked("x = [0, 1]\ny = [0, 9]", "maximize = '3*x + y'", &["x + y <= 1 + @1"]);
}

#[test]
fn integers_choices_and_conditions_are_held_fixed() {
    let variables = "x = [0, 10]\nn = { min = 0, max = 5, integer = true }\nk = { values = [0.5, 2] }";
    checked(variables, "maximize = '5*n + k*sqrt(x)'", &["2*n + x <= 7.5 + @1", "n <= 3 + @2"]);
    checked(PLANE, "maximize = '2*x + y - (9 if x > 1 else 0)'", &["x + y <= 3 + @1"]);
}

#[test]
fn kinks_and_steep_edges_have_prices_too() {
    checked(PLANE, "maximize = 'min(log(1 + x), log(1 + 3*y))'", &["x + y <= 2 + @1"]);
    checked(PLANE, "minimize = 'abs(x - 1) + 0.1*(y - 9)^2'", &["x + y <= 6 + @1"]);
    checked(PLANE, "maximize = 'x - 9*sqrt(y)'", &["x - y <= 2 + @1"]);
}

#[test]
fn units_make_no_difference() {
    let text = "[variables]\nx = [0, 1e-8]\ny = [0, 1e9]\n[objectives]\nf = { maximize = '1e-9*x*y' }\n\
                [constraints]\nc = '1e9*x + 1e-8*y <= 4'";
    let (scenario, run) = swept(text, &Options::default(), None);
    assert!((prices(&scenario, &run, 0).constraints[0].price.unwrap() / 2e-10 - 1.0).abs() < 1e-4);
}

#[test]
fn a_variable_at_zero_beside_large_ones_has_the_price_of_its_bound() {
    let text =
        "variables = { x.min = 0, y.min = 0 }\nobjectives.f.minimize = '2*x + 3*y'\nconstraints.c = 'x + y >= 1e6'";
    let (scenario, run) = swept(text, &Options::default(), None);
    let found = prices(&scenario, &run, 0);
    assert!((found.constraints[0].price.unwrap() + 2.0).abs() + (found.bounds[0].price.unwrap() + 1.0).abs() < 1e-6);
}

#[test]
fn constraints_that_are_nearly_parallel_have_large_prices() {
    checked(
        "x = [-10, 10]\ny = [-10, 10]",
        "maximize = 'x'",
        &["y + 0.001*x <= 1.001 + @1", "y - 0.001*x >= 0.999 - @2"],
    );
}

#[test]
fn a_point_that_is_not_stationary_has_slacks_and_no_prices() {
    let text =
        format!("[variables]\n{PLANE}\n[objectives]\nf = {{ maximize = 'x*y' }}\n[constraints]\nc = 'x + y <= 2'");
    let (scenario, run) = swept(&text, &Options::default(), None);
    let point = Point { objectives: vec![0.75], variables: vec![0.5, 1.5] };
    let found = &Prices::new(scenario.stated(), &point, &Subject::objective(&run, 0)).constraints[0];
    assert_eq!((found.slack, found.price, found.binds), (0.0, None, true));
}

#[test]
fn the_rows_of_every_strategy_are_priced_in_their_own_value() {
    let text = |radius: f64| {
        format!(
            "[variables]\n{PLANE}\n[objectives]\ngain = {{ maximize = '40*x + 7' }}\ncost = {{ minimize = '3 - y' }}\n\
             [constraints]\ndisc = 'x^2 + y^2 <= {radius}'"
        )
    };
    for strategy in Strategy::ALL {
        for normalize in [Normalize::Range, Normalize::None] {
            let options = Options { strategy, normalize, weights: 5, tolerance: 1e-9, ..Options::default() };
            let (scenario, run) = swept(&text(4.0), &options, None);
            // A resumed run keeps the normalization if it keeps a proof.
            let mut earlier = run.clone();
            earlier.rows[1..].iter_mut().for_each(|row| *row = row.reopened(crate::Status::Interrupted));
            let (_, loosened) = swept(&text(4.0 + STEP), &options, Some(&earlier));
            for place in 2..4 {
                let (row, context) = (&run.rows[place], format!("{strategy:?} {normalize:?} {place}"));
                let objectives = pareto::dominance::minimized(row.point.as_ref().unwrap(), &run.objectives);
                let value = row_goal(&run, row).unwrap().value(&objectives);
                assert!((value - row.value.unwrap()).abs() < 1e-9, "{context}");
                let rate = (loosened.rows[place].value.unwrap() - value) / STEP;
                let price = prices(&scenario, &run, place).constraints[0].price.unwrap();
                assert!((price / rate - 1.0).abs() < 5e-3, "{context}: {price} against {rate}");
            }
        }
    }
}
