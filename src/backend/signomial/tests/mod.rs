//! Tests of the three methods together, and what each one's own tests share.

mod estimates;
mod refusals;
mod solving;

use super::{Boxes, Reformulation, reformulate};
use crate::model::{Bounds, derive_bounds};
use crate::scenario::Scenario;
use crate::search::{Control, Goal, Instance, Search, Settings, Solution};

pub(crate) fn bundled(name: &str) -> Scenario {
    Scenario::load(format!("scenarios/{name}.toml")).unwrap()
}

/// A scenario in `x` and `y`, both from 0.5 to 4, that minimizes each objective.
pub(crate) fn in_the_plane(objectives: &[&str], constraints: &[&str]) -> Scenario {
    let mut text = "[variables]\nx = [0.5, 4]\ny = [0.5, 4]\n[objectives]\n".to_owned();
    text.extend(objectives.iter().enumerate().map(|(place, text)| format!("f{place} = {{ minimize = \"{text}\" }}\n")));
    text += "[constraints]\n";
    text.extend(constraints.iter().enumerate().map(|(place, text)| format!("c{place} = \"{text}\"\n")));
    Scenario::parse(&text).unwrap()
}

/// The instance on its derived bounds, or on the declared ones if propagation refutes it.
pub(crate) fn instance(scenario: &Scenario) -> Instance<'_> {
    let bounds = match derive_bounds(scenario.problem(), &|| false) {
        Bounds::Found(bounds) => bounds,
        _ => scenario.problem().declared_bounds(),
    };
    Instance::new(scenario.problem(), bounds, 1e-8)
}

pub(crate) fn relaxation<R: Reformulation>(instance: &Instance) -> R {
    reformulate(instance, &Control::default()).unwrap()
}

pub(crate) fn only_objective() -> Goal {
    Goal::weighted_sum(vec![1.0], 0.0, 1.0)
}

pub(crate) fn solve<R: Reformulation>(scenario: &Scenario, goal: &Goal, tolerance: f64) -> Solution {
    solve_within::<R>(scenario, goal, tolerance, 200_000)
}

fn solve_within<R: Reformulation>(scenario: &Scenario, goal: &Goal, tolerance: f64, nodes: u64) -> Solution {
    solve_instance::<R>(&instance(scenario), goal, tolerance, nodes)
}

/// Like `solve`, without the bound tightening that comes before every backend.
pub(crate) fn solve_as_declared<R: Reformulation>(scenario: &Scenario, goal: &Goal, tolerance: f64) -> Solution {
    let instance = Instance::new(scenario.problem(), scenario.problem().declared_bounds(), 1e-8);
    solve_instance::<R>(&instance, goal, tolerance, 200_000)
}

fn solve_instance<R: Reformulation>(instance: &Instance, goal: &Goal, tolerance: f64, nodes: u64) -> Solution {
    let method = Boxes::new(instance, relaxation::<R>(instance));
    let settings = Settings { tolerance, node_limit: Some(nodes), memory_limit: usize::MAX };
    Search { instance, method: &method, control: &Control::default(), settings }.solve(goal, &[]).unwrap()
}

/// Checks that the solve is closed on the known optimum, which is given to nine places.
#[track_caller]
pub(crate) fn assert_proves(solution: &Solution, optimum: f64, tolerance: f64) {
    let size = optimum.abs().max(1.0);
    assert_eq!(solution.status, crate::search::Status::Optimal, "{solution:?}");
    assert!(solution.bound <= optimum + 1e-8 * size, "a false bound on {optimum}: {solution:?}");
    assert!((solution.value - optimum).abs() <= (tolerance + 1e-7) * size, "far from {optimum}: {solution:?}");
}
