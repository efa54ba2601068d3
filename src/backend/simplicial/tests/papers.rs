//! The papers' examples, with their corrected answers, and problems of unusual shape.

use std::f64::consts::SQRT_2;

use super::*;
use crate::ErrorKind;
use crate::scenario::examples;
use crate::search::{Cap, Combination, Status};

fn example(name: &str) -> Problem {
    parse(examples().iter().find(|example| example.name == name).unwrap().files[0].1)
}

#[track_caller]
fn assert_near(found: &[f64], expected: &[f64], tolerance: f64) {
    let near = found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(near && found.len() == expected.len(), "{found:?} is not {expected:?}");
}

/// Checks the proof against the known minimum, and returns the point.
#[track_caller]
fn assert_minimum(problem: &Problem, goal: &Goal, minimum: f64) -> Vec<f64> {
    let (solution, size) = (solve(problem, goal), minimum.abs().max(1.0));
    assert_eq!(solution.status, Status::Optimal);
    assert_near(&[solution.value], &[minimum], 5e-7 * size);
    assert!(solution.bound <= minimum + 1e-8 * size, "{} passes {minimum}", solution.bound);
    solution.best.unwrap().variables
}

#[test]
fn the_first_simplices_are_the_papers() {
    let first = |name: &str| {
        let problem = example(name);
        let (_, method) = prepare(&problem).unwrap();
        vertices(&method, &method.root).concat()
    };
    assert_near(&first("monsof-1"), &[[1., 1.], [4., 1.], [1., 4.]].concat(), 1e-11);
    let second = [[6., 4., 8., 6.], [8., 4., 8., 6.], [6., 6., 8., 6.], [6., 4., 10., 6.], [6., 4., 8., 8.]];
    assert_near(&first("monsof-2"), &second.concat(), 1e-11);
}

#[test]
fn the_first_table_has_two_points() {
    let problem = example("monsof-1");
    for tenths in 1..=9 {
        let weight = f64::from(tenths) / 10.0;
        let solution = solve(&problem, &weighted(&[weight, 1.0 - weight]));
        assert_eq!(solution.status, Status::Optimal);
        assert_near(&solution.best.unwrap().variables, &if tenths < 9 { [2.25, 1.25] } else { [SQRT_2, 1.0] }, 1e-6);
    }
    assert_near(&[solve(&problem, &weighted(&[0.5, 0.5])).value], &[1.509745], 1e-6);
}

#[test]
fn the_second_table_moves_from_corner_to_corner() {
    let problem = example("monsof-2");
    let (corner, along_first, along_third) = ([6., 4., 8., 6.], [8., 4., 8., 6.], [6., 4., 10., 6.]);
    let rows = [
        (0.1, 2.465925137, corner),
        (0.4, 1.513700548, corner),
        (0.5, 1.196292351, corner),
        (0.6, 0.840400641, along_first),
        (0.7, 0.483245192, along_first),
        (0.8, 0.086274510, along_third),
        (0.9, -0.483491386, [6.17306, 4., 8., 7.82694]),
    ];
    for (weight, minimum, point) in rows {
        assert_near(&assert_minimum(&problem, &weighted(&[weight, 1.0 - weight]), minimum), &point, 1e-3);
    }
}

#[test]
fn the_other_papers_examples_have_their_corrected_values() {
    let answers = [
        ("horai2014-1", 1.074787073),
        ("horai2014-2", 59.305254),
        ("horai2014-3", 1.091335722),
        ("horai2014-4", 3.937820472),
        ("horai2016-1", 59.305254),
        ("horai2016-2", 0.902261523),
        ("horai2016-3", -0.538224598),
        ("hou2014-1", -4.060819161),
        ("hou2014-2", 1.166537848),
        ("hou2014-3", -2.332218366),
        ("hou2014-4", 1.470833333),
        ("hou2014-5", 0.896380793),
    ];
    for (name, minimum) in answers {
        assert_minimum(&example(name), &weighted(&[1.0]), minimum);
    }
    assert_eq!(solve(&example("horai2016-2-as-printed"), &weighted(&[1.0])).status, Status::Infeasible);
}

#[test]
fn equalities_and_fixed_variables_take_no_axis() {
    let problem = parse(
        "variables = { x = [0.1, 5], y = [0.1, 5], z = [0.1, 5], u = [0, 9], c = [2, 2] }
         objectives.f = { minimize = 'c/x + c/y + c/z + u' }
         constraints = { a = 'x + y + z == 3', again = '0.1*x + 0.1*y + 0.1*z == 0.3', b = 'u == x + y + z + c' }",
    );
    assert_eq!(prepare(&problem).unwrap().1.axes.free.len(), 2);
    assert_near(&assert_minimum(&problem, &weighted(&[1.0]), 11.0), &[1., 1., 1., 5., 2.], 1e-3);

    let one_point = parse(
        "variables = { x = [0, 5], y = [0, 5] }
         objectives.f = { minimize = 'x/y' }
         constraints = { a = 'x + y == 3', b = 'x - y == -1' }",
    );
    assert_minimum(&one_point, &weighted(&[1.0]), 0.5);
}

#[test]
fn a_huge_box_keeps_its_precision_at_the_optimum() {
    let problem = parse(
        "variables = { x = [-1e12, 3e12], y = [-7e11, 1e12] }
         objectives.f = { minimize = 'abs(x - 0.3) + abs(y - x) + 0.5*sin(y)' }",
    );
    assert_minimum(&problem, &weighted(&[1.0]), 0.5 * 0.3f64.sin());
}

#[test]
fn a_variable_that_causes_little_error_is_seldom_halved() {
    let problem =
        parse("variables = { x = [0, 5], y = [0, 999] }\nobjectives.f.minimize = '1e-9*sin(x) - y^3/(1 + y^4)'");
    let solution = solve(&problem, &weighted(&[1.0]));
    assert_eq!(solution.status, Status::Optimal);
    assert!(solution.nodes < 30_000, "{} nodes", solution.nodes);
}

#[test]
fn a_pole_on_the_edge_of_the_domain_is_named() {
    let problem = parse(
        "variables = { x = [-1, 999], y = [1, 6] }\nobjectives.f.minimize = 'log(log(y))*(3 - 0.77*x)/(0.001 + x^2)'",
    );
    let solver = Solver::new(&problem, Backend::Simplicial, 1e-8, &Control::default()).unwrap();
    assert_eq!(solver.solve(&weighted(&[1.0]), &[], SETTINGS).unwrap_err().kind(), ErrorKind::Unbounded);
}

#[test]
fn many_variables_are_solved_where_the_bound_is_exact() {
    for size in [8, 40] {
        let problem = parse(&format!(
            "variables.x = {{ size = {size}, min = 0 }}
             objectives.f = {{ maximize = 'sum(i*x[i]^2 for i in 1..{size})' }}
             constraints.budget = 'sum(x[i] for i in 1..{size}) <= 1'"
        ));
        assert_minimum(&problem, &weighted(&[1.0]), -f64::from(size));
    }
}

#[test]
fn goals_may_have_pieces_and_caps() {
    let problem = parse("variables.x = [0.5, 4]\nobjectives = { f = { minimize = 'x' }, g = { minimize = '4/x' } }");
    let piece = |weights: [f64; 2]| Combination { weights: weights.to_vec(), offset: 0.0 };
    let largest = Goal { pieces: vec![piece([4.0, 0.0]), piece([0.0, 1.0])], caps: Vec::new(), unit: 1.0 };
    assert_minimum(&problem, &largest, 4.0);
    let capped = Goal { caps: vec![Cap { objective: 1, limit: 1.6, slack: 1e-9 }], ..weighted(&[1.0, 0.0]) };
    assert_minimum(&problem, &capped, 2.5);
}

#[test]
fn integers_and_problems_too_large_for_memory_are_refused() {
    let cases = [
        ("size = 2, integer = true", "x[1]", "x[1] is an integer"),
        ("size = 256", "sum(sin(9*x[i]) for i in 1..256)", "256 variables"),
        ("size = 16", "sum(sin(x[j] + i*x[1]) for j in 2..16 for i in 1..1700)", "50000 operations"),
    ];
    for (variable, objective, reason) in cases {
        let problem =
            parse(&format!("variables.x = {{ {variable}, min = 0, max = 3 }}\nobjectives.f.minimize = '{objective}'"));
        let error = Solver::new(&problem, Backend::Simplicial, 1e-8, &Control::default()).err().unwrap();
        assert_eq!(error.kind(), ErrorKind::NotApplicable);
        assert!(error.to_string().contains(reason), "{error}");
    }
}
