//! The paper's tables, and the shape of its reformulation.

use super::Reduce;
use super::cut::{Cut, End};
use crate::backend::signomial::Signomial;
use crate::backend::signomial::tests::{
    assert_proves, bundled, instance, only_objective, relaxation, solve, solve_as_declared,
};
use crate::numeric::{Function, Interval};
use crate::search::Goal;

/// Each example's true optimum, and the tolerance and iterations of the paper's Table 2.
const EXAMPLES: [(f64, f64, u64); 5] = [
    (-4.060819161, 1e-8, 1765),
    (1.166537848, 1e-8, 197),
    (-2.332218366, 1e-7, 5835),
    (1.470833333, 1e-3, 64),
    (0.896380793, 1e-3, 149),
];

#[test]
fn the_denominators_have_the_ranges_of_table_1() {
    let (first, second) = ([(2.0, 3.0), (4.0, 12.38)], [(2.0, 4.67), (3.0, 17.337)]);
    for (example, printed) in (1..).zip([[(2.0, 3.25), (4.0, 13.0)], first, second, first, second]) {
        let scenario = bundled(&format!("hou2014-{example}"));
        let problem = relaxation::<Reduce>(&instance(&scenario)).problem;
        assert_eq!(problem.denominators.len(), 2);
        for (&(coordinate, _), (low, high)) in problem.denominators.iter().zip(printed) {
            let range = Function::Exp.image(problem.root[coordinate]);
            assert!((range.low - low).abs() < 0.005 && (range.high - high).abs() < 0.005, "{example}: {range:?}");
        }
    }
}

/// Also prints the table of docs/box-papers.md, when run with `--nocapture`.
#[test]
fn the_reductions_save_iterations_on_the_examples_of_table_2() {
    let variants = [
        solve::<Reduce<true, true>>,
        solve::<Reduce<true, false>>,
        solve::<Reduce<false, true>>,
        solve::<Reduce<false, false>>,
        solve_as_declared::<Reduce>,
    ];
    let mut totals = [0; 5];
    println!(
        "| Example | Tolerance | Paper | Both reductions | Reduction cut only | Deleting rules only | Neither | Both, declared bounds |"
    );
    for (example, (optimum, tolerance, printed)) in (1..).zip(EXAMPLES) {
        let scenario = bundled(&format!("hou2014-{example}"));
        let iterations = variants.map(|solve| {
            // The paper's tolerance is absolute.
            let solution = solve(&scenario, &only_objective(), tolerance / optimum.abs().max(1.0));
            assert_proves(&solution, optimum, tolerance);
            solution.nodes / 2
        });
        let [both, cut, deleting, neither, declared] = iterations;
        println!("| {example} | {tolerance:e} | {printed} | {both} | {cut} | {deleting} | {neither} | {declared} |");
        assert!(both.max(declared) < printed);
        totals.iter_mut().zip(iterations).for_each(|(total, count)| *total += count);
    }
    assert!(totals[..3].iter().all(|&total| total < totals[3]), "{totals:?}");
}

#[test]
fn weighted_sums_of_the_first_monsof_problem_are_proven() {
    let scenario = bundled("monsof-1");
    let objectives = |x: f64, y: f64| {
        let second =
            (x * x - 3.0 * x + y * y - 3.0 * y - 3.5) / (x + 1.0) - y / (x * x - 2.0 * x + y * y - 8.0 * y + 20.0);
        [(2.0 * x + y) / (x + 10.0) + 2.0 / (y + 10.0), -second]
    };
    for tenths in 1..=9 {
        let weight = f64::from(tenths) / 10.0;
        let goal = Goal::weighted_sum(vec![weight, 1.0 - weight], 0.0, 1.0);
        let best = if tenths < 9 { objectives(2.25, 1.25) } else { objectives(2f64.sqrt(), 1.0) };
        assert_proves(&solve::<Reduce>(&scenario, &goal, 1e-6), goal.value(&best), 1e-6);
    }
}

#[test]
fn the_reformulation_is_monotonic() {
    for name in ["hou2014-3", "hou2014-5", "monsof-1"] {
        let problem = relaxation::<Reduce>(&instance(&bundled(name))).problem;
        for monomial in problem.objectives.iter().flat_map(Signomial::monomials) {
            assert!(monomial.exponents.iter().all(|factor| factor.1 * monomial.coefficient.low > 0.0));
        }
        for monomial in problem.constraints.iter().flat_map(Signomial::monomials) {
            assert!(monomial.exponents.iter().all(|factor| factor.1 > 0.0));
        }
    }
}

#[test]
fn the_cut_stops_just_short_of_the_roots_of_theorem_4() {
    // On [1, 4]^2, x^2 + 2 - y <= 0 needs y >= 3 and x <= sqrt(2).
    let row = Signomial::variable(0, 2.0).plus(&Signomial::variable(1, 1.0).negated());
    let (mut ranges, mut cut) = ([Interval::new(0.0, 4f64.ln()); 2], Cut::default());
    assert!([End::Low, End::High].into_iter().all(|end| cut.apply(
        end,
        [(1.0, &row)],
        Interval::point(-2.0),
        &mut ranges
    )));
    assert!((0.0..3e-3).contains(&(3f64.ln() - ranges[1].low)), "{ranges:?}");
    assert!((0.0..3e-3).contains(&(ranges[0].high - 2f64.sqrt().ln())), "{ranges:?}");
    assert!(!cut.apply(End::High, [(1.0, &row)], Interval::point(-3.01), &mut ranges));
}
