//! Simplices in the space of the nonconvex quantities, against sampled points and against boxes.

use super::super::reduced::Reduced;
use super::*;
use crate::search::LocalSearch;

fn linear(random: &mut Rng, size: usize, least: f64) -> String {
    let constant = 0.2 + random.f64();
    let terms = (1..=size).map(|index| format!(" + ({:.3})*x[{index}]", least + (1.0 - least) * random.f64()));
    format!("({constant:.3}{})", terms.collect::<String>())
}

/// A term in which one quantity enters nonconvexly, or none, whichever sign it is given.
fn term(random: &mut Rng, size: usize) -> String {
    let [signed, other, positive] = [-1.0, -1.0, 0.05].map(|least| linear(random, size, least));
    match random.u8(0..9) {
        0..=2 => format!("{} {signed}/{positive}", ["+", "-"][random.usize(..2)]),
        3 => format!("- {signed}/sqrt({other}^2 + {positive}^2 + x[1]^2)"),
        4 => format!("+ log({positive})"),
        5 => format!("- 0.3*{signed}^2"),
        6 => format!("+ 0.3*{signed}*{other}"),
        7 => format!("+ sin(2*{signed})"),
        _ => format!("+ log(exp({signed}) + exp({other}))"),
    }
}

fn random_problem(random: &mut Rng) -> String {
    let size = random.usize(6..=12);
    let [f, g] = [2, 1].map(|terms| (0..terms).map(|_| term(random, size)).collect::<String>());
    let [budget, signed, other, positive] = [0.3, -1.0, -1.0, 0.05].map(|least| linear(random, size, least));
    let extra = match random.u8(0..4) {
        0 => format!("{signed}^2 + {other}^2 <= 3"),
        1 => format!("{signed}/{positive} <= 0.6"),
        2 => format!("{signed}^2 >= 0.2"),
        _ => "x[1] + x[2] >= 0.1".to_owned(),
    };
    format!(
        "variables.x = {{ size = {size}, min = 0, max = 1 }}
         objectives = {{ f = {{ minimize = '0 {f}' }}, g = {{ minimize = '0 {g}' }} }}
         constraints = {{ budget = '{budget} <= 3', extra = '{extra}' }}"
    )
}

fn instance(problem: &Problem) -> Option<Instance<'_>> {
    let Bounds::Found(bounds) = derive_bounds(problem, &|| false) else { return None };
    Some(Instance::new(problem, bounds, 0.0))
}

#[test]
fn only_the_quantities_that_enter_nonconvexly_are_axes() {
    let definitions = "a = '1 + sum(x[i] for i in 1..8)', b = '2 + sum(i*x[i] for i in 1..8)', c = 'x[1] - x[2]'";
    for (objective, constraint, axes) in [
        ("c/a - x[3]/b", "a <= 3", 2),
        ("a/b", "a <= 3", 2),
        ("c/a - x[3]/a", "c^2 + x[4]^2 <= 1", 1),
        ("-c/sqrt(a^2 + b^2)", "a <= 3", 1),
        ("c^2/a + log(exp(a) + exp(c)) - sqrt(a*b)", "a <= 3", 0),
        ("a*c + b*c", "a <= 3", 1),
        ("log(a) + exp(c)", "b^2 >= 9", 2),
    ] {
        let problem = parse(&format!(
            "variables.x = {{ size = 8, min = 0, max = 1 }}\ndefinitions = {{ {definitions} }}
             objectives.f.minimize = '{objective}'\nconstraints.c0 = '{constraint}'"
        ));
        let found = Reduced::new(&instance(&problem).unwrap()).map(|method| method.dimension());
        assert_eq!(found, Some(axes), "{objective}");
    }
}

/// Follows each sampled point down the tree, with its own value as the cutoff.
#[test]
fn a_point_stays_in_one_half_and_under_no_bound() {
    let (mut random, mut splits) = (Rng::with_seed(6), 0);
    for _ in 0..60 {
        let text = random_problem(&mut random);
        let problem = parse(&text);
        let Some(instance) = instance(&problem) else { continue };
        let method = Reduced::new(&instance).unwrap();
        let (mut local, mut bounder, goal) = (LocalSearch::new(&instance), method.bounder(), weighted(&[0.6, 0.4]));
        let mut sample =
            || instance.bounds.iter().map(|range| range.low + range.width() * random.f64().powi(3)).collect();
        let samples: Vec<Vec<f64>> = (0..20).map(|_| sample()).collect();
        for point in samples.iter().filter_map(|point| local.candidate(point)).take(3) {
            let (value, mut region) = (goal.value(&point.objectives) + 1e-12, method.root());
            for _ in 0..16 {
                let bound = bounder.bound(&mut region, &query(&goal, value + 1e-6));
                assert!(bound.value <= value && method.holds(&region, &point.variables), "{bound:?} in\n{text}");
                let Some(other) = bounder.split(&mut region, bound.split) else { break };
                splits += usize::from(other.detail != region.detail);
                region = [region, other].into_iter().find(|half| method.holds(half, &point.variables)).expect(&text);
            }
        }
    }
    assert!(splits > 1000, "only {splits} simplices were bisected");
}

#[test]
fn simplices_and_boxes_prove_the_same_optimum() {
    let (mut random, mut bisected) = (Rng::with_seed(7), 0);
    let settings = Settings { tolerance: 1e-5, node_limit: Some(20_000), ..SETTINGS };
    for _ in 0..60 {
        let (text, share) = (random_problem(&mut random), random.f64());
        let (problem, goal) = (parse(&text), weighted(&[share, 1.0 - share]));
        let [simplices, boxes] = [Backend::Simplicial, Backend::BoxMccormick].map(|backend| {
            Solver::new(&problem, backend, 1e-10, &Control::default()).unwrap().solve(&goal, &[], settings).unwrap()
        });
        assert_eq!(simplices.status, boxes.status, "{text}");
        assert!(simplices.bound <= boxes.value + 1e-8 && boxes.bound <= simplices.value + 1e-8, "{text}");
        bisected += usize::from(simplices.nodes > 1);
    }
    assert!(bisected > 15, "only {bisected} problems needed a second node");
}

#[test]
fn the_variables_are_not_limited_in_number() {
    // Both ratios are least with all of the total on the last variable.
    let problem = parse(
        "variables.x = { size = 300, min = 0, max = 1 }
         definitions.s = 'sum(i*x[i] for i in 1..300)'
         objectives.f.minimize = '400/s + x[1]/(1 + s)'
         constraints.total = 'sum(x[i] for i in 1..300) == 1'",
    );
    let bound = solve(&problem, &weighted(&[1.0])).bound;
    assert!((4.0 / 3.0 - 1e-6..=4.0 / 3.0).contains(&bound), "{bound}");
}

#[test]
fn the_root_has_the_papers_bound_too() {
    // A ratio of a concave and a convex function is least at a vertex, here the sixth.
    let problem = parse(
        "variables.x = { size = 6, min = 0 }
         objectives.f.minimize = 'sqrt(1 + sum(x))/log(sum(exp(i*x[i]) for i in 1..6))'
         constraints.total = 'sum(x) <= 1'",
    );
    let solver = Solver::new(&problem, Backend::Simplicial, 1e-8, &Control::default()).unwrap();
    let solution = solver.solve(&weighted(&[1.0]), &[], Settings { node_limit: Some(1), ..SETTINGS }).unwrap();
    let optimum = 2f64.sqrt() / (5.0 + 6f64.exp()).ln();
    assert!((optimum - 1e-6..=optimum).contains(&solution.bound), "{solution:?}");
}
