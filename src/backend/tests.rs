//! What the backends take: every function that a scenario can name, and choices.

use super::{Backend, Solver};
use crate::numeric::Function;
use crate::scenario::Scenario;
use crate::search::{Control, Goal, Settings, Status};

const SETTINGS: Settings = Settings { tolerance: 1e-6, node_limit: Some(20_000), memory_limit: usize::MAX };

/// The grid's cells along each variable, and how far it may miss the optimum where a function is vertical.
const CELLS: u32 = 200;
const COARSENESS: f64 = 0.1;

/// The operand crosses zero, where most functions have an inflection, a kink or the edge of their domain.
/// The `max` keeps a logarithm's pole from being the answer.
#[test]
fn each_function_is_proven_at_the_least_value_of_a_grid() {
    let mut solved = 0;
    for (function, sign) in Function::all().into_iter().flat_map(|one| [(one, 1.0), (one, -1.0)]) {
        // What only rewriting produces has no name in a scenario.
        let Ok(scenario) = Scenario::parse(&format!(
            "variables = {{ x = [-0.6, 0.7], y = [-0.5, 0.5] }}
             objectives.f.minimize = '{sign}*max({name}(x + y/2), -2) - y*{name}(x/2 + 0.5) + x*y - x/2'",
            name = function.name()
        )) else {
            continue;
        };
        let value = |cell: u32| {
            let [x, y] = [cell / (CELLS + 1), cell % (CELLS + 1)].map(|step| f64::from(step) / f64::from(CELLS));
            let (x, y) = (1.3 * x - 0.6, y - 0.5);
            sign * function.value(x + y / 2.0).clamp(-2.0, f64::INFINITY) - y * function.value(x / 2.0 + 0.5) + x * y
                - x / 2.0
        };
        let least = (0..(CELLS + 1).pow(2)).map(value).filter(|value| value.is_finite()).fold(f64::INFINITY, f64::min);
        for backend in [Backend::BoxMccormick, Backend::Simplicial] {
            let solver = Solver::new(scenario.problem(), backend, 1e-9, &Control::default()).unwrap();
            let solution = solver.solve(&Goal::weighted_sum(vec![1.0], 0.0, 1.0), &[], SETTINGS).unwrap();
            let is_right = solution.bound <= least + 1e-12 && solution.value > least - COARSENESS;
            assert!(is_right && solution.status == Status::Optimal, "{function:?}, {backend:?}: {least}, {solution:?}");
        }
        solved += 1;
    }
    assert!(solved >= 26, "only {solved} problems were read");
}

#[test]
fn a_refusal_names_the_choice_and_not_its_binaries() {
    let scenario =
        Scenario::parse("variables = { x = { values = [1, 2] }, y = [1, 2] }\nobjectives.f.minimize = 'x*y/(x + y)'")
            .unwrap();
    for backend in [Backend::Simplicial, Backend::BoxLifted, Backend::BoxDirect, Backend::BoxReduce] {
        let refusal = Solver::new(scenario.problem(), backend, 1e-9, &Control::default()).err().unwrap().to_string();
        assert!(refusal.contains("choices and conditionals") && refusal.ends_with("do: box-mccormick"), "{refusal}");
    }
}
