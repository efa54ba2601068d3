//! A model built in code means what its arithmetic says.

use super::*;

fn unit_interval() -> Domain {
    Domain::real().min(0).max(1)
}

/// The value of each definition at a point.
fn values(model: &Model, point: &[f64]) -> Vec<f64> {
    let scenario = model.build().unwrap();
    scenario.columns(&scenario.export().columns).unwrap().evaluate(point).into_iter().map(Option::unwrap).collect()
}

/// A random expression, with its value where the `leaves` have theirs.
fn random(rng: &mut fastrand::Rng, leaves: &[(Expr, f64)], depth: u32) -> (Expr, f64) {
    if depth == 0 {
        let constant = f64::from(rng.i32(-3..=3)) / 2.0;
        return if rng.bool() { leaves[rng.usize(..leaves.len())].clone() } else { (constant.into(), constant) };
    }
    let ((a, x), (b, y)) = (random(rng, leaves, depth - 1), random(rng, leaves, depth - 1));
    match rng.u8(..10) {
        0 => (a + b, x + y),
        1 => (a - b, x - y),
        2 => (a * b, x * y),
        3 if y.abs() > 0.1 => (a / b, x / y),
        4 => (a.pow(2), x * x),
        5 => (-a, -x),
        6 => (a.max(b), x.max(y)),
        7 => (&a * &a - b.sin(), x * x - y.sin()),
        8 if x.abs() > 0.1 => (a.pow(-1).pow(3), x.powi(-3)),
        _ => (Expr::from(2).pow(a.cos()) - b, x.cos().exp2() - y),
    }
}

#[test]
fn brackets_keep_the_order_of_operations() {
    let (mut rng, mut model) = (fastrand::Rng::with_seed(1), Model::new("random"));
    let names = [("b[1].x", 0.3), ("else", 0.7), ("sin", 0.9)];
    let leaves = names.map(|(name, value)| (model.variable(name, &unit_interval()), value));
    model.minimize("f", &leaves[0].0);
    let mut expected = Vec::new();
    for place in 0..300 {
        let (expression, value) = random(&mut rng, &leaves, 4);
        model.define(&format!("d, {place}"), expression);
        expected.push(value);
    }
    let found = values(&model, &names.map(|name| name.1));
    assert_eq!(found.len(), expected.len());
    for (found, expected) in found.into_iter().zip(expected) {
        assert!((found - expected).abs() <= 1e-9 * expected.abs().max(1.0), "{found} is not {expected}");
    }
}

#[test]
fn long_deep_and_doubling_expressions_are_built() {
    let mut model = Model::new("large");
    let x = model.variable("x", &unit_interval());
    model.minimize("f", &x);
    model.define("long", (0..200_000).map(|_| &x).sum::<Expr>());
    model.define("deep", (0..5_000).fold(x.clone(), |inner, _| inner.sin()));
    model.define("doubling", (0..200).fold(x.clone(), |inner, _| 4.0 * &inner / (3.0 + &inner)));
    let found = values(&model, &[0.5]);
    assert_eq!(found[0], 100_000.0);
    assert!((found[1] - (0..5_000).fold(0.5, |inner: f64, _| inner.sin())).abs() < 1e-12);
    assert!((found[2] - 1.0).abs() < 1e-9);
}

#[test]
fn choices_conditions_and_parameters_reach_the_solver() {
    let mut model = Model::new("gear");
    let top = model.parameter("top[a]", 4.0);
    let steel = model.variable("steel", &Domain::members(["C45", "it's \"hard\"", "007"]));
    let width = model.variable("width", &Domain::integer().min(1).max(&top + 1));
    model.maximize("strength", steel.equals(2).select(3, 1) * steel.equals(3).select(5, 1) * &width);
    model.constrain("stock", steel.differs_from(3).and(&width.at_most(2).or(&!width.below(4))));

    let scenario = model.build().unwrap();
    for (top, width) in [("4", 5.0), ("2", 2.0)] {
        let run = crate::Job::new(scenario.with(&[("top[a]".into(), top.into())]).unwrap()).solve(None).unwrap();
        assert_eq!(run.front[0].objectives, [3.0 * width]);
        assert_eq!(run.member(0, run.front[0].variables[0]), Some("it's \"hard\""));
    }
}

#[test]
fn mistakes_are_named() {
    let refusal = |spoil: fn(&mut Model, &Expr)| {
        let mut model = Model::new("");
        let x = model.variable("x", &unit_interval());
        model.minimize("f", &x);
        spoil(&mut model, &x);
        model.build().unwrap_err().to_string()
    };
    assert!(refusal(|model, x| drop(model.define("x", x))).contains("`x` is the name of two"));
    assert!(refusal(|model, x| model.maximize("g", x * f64::NAN)).contains("`g` holds NaN"));
    assert!(refusal(|model, x| model.constrain("c", x.below(1))).contains("<="));
    assert!(refusal(|model, _| drop(model.variable("y", &Domain::real().min(2).max(1)))).contains("crossed"));
    let foreign = refusal(|model, _| model.maximize("g", Model::new("").variable("x", &Domain::real())));
    assert!(foreign.contains("`g` uses `x` of another model"));
}
