//! Each part of a node's work, alone at the root of a small problem.

use crate::backend::mccormick::branching::Branching;
use crate::backend::mccormick::plan::Locks;
use crate::backend::mccormick::relaxation::{Relaxation, View};
use crate::backend::mccormick::taylor::Taylor;
use crate::backend::mccormick::tightening::Tightener;
use crate::backend::mccormick::{BoxBounder, Plan};
use crate::model::Sum;
use crate::numeric::{Interval, Side};
use crate::scenario::Scenario;
use crate::search::{Bounder, Combination, Goal, Instance, Method, Query};

/// The root of a problem in `x` and `y`, whose goal is its first objective.
struct Root {
    plan: Plan,
    goal: Goal,
    pieces: Vec<Sum>,
    locks: Vec<Locks>,
}

impl Root {
    fn new(variables: &str, objectives: &[&str], constraint: &str) -> Self {
        let mut text = format!("variables = {{ {variables} }}\nconstraints.c = '{constraint}'\n");
        text.extend(
            objectives.iter().enumerate().map(|(place, one)| format!("objectives.f{place}.minimize = '{one}'\n")),
        );
        let scenario = Scenario::parse(&text).unwrap();
        let bounds = scenario.problem().variables.iter().map(|x| Interval::new(x.low, x.high)).collect();
        let plan = Plan::new(&Instance::new(scenario.problem(), bounds, 0.0));
        let goal = Goal::weighted_sum((0..objectives.len()).map(|place| f64::from(place == 0)).collect(), 0.0, 1.0);
        let (pieces, mut locks) =
            (vec![Sum { terms: vec![(1.0, plan.tape.objectives[0])], ..Sum::default() }], Vec::new());
        Locks::analyse(&plan, &plan.root, &pieces, &goal, &mut locks);
        Self { plan, goal, pieces, locks }
    }

    fn query(&self, cutoff: f64) -> Query<'_> {
        Query { goal: &self.goal, cutoff, excess: 0.0, served: None, incumbent: None }
    }

    fn view<'a>(&'a self, query: &'a Query) -> View<'a> {
        View { ranges: &self.plan.root, lasting: None, locks: &self.locks, pieces: &self.pieces, query }
    }

    /// The relaxation after its solve, and its bound.
    fn relaxed(&self, cutoff: f64) -> (Relaxation<'_>, f64) {
        let mut relaxation = Relaxation::new(&self.plan);
        let bound = relaxation.solve(self.view(&self.query(cutoff)), &[]);
        (relaxation, bound)
    }
}

const SQUARE: &str = "x = [0, 4], y = [0, 4]";

#[track_caller]
fn assert_just_below(bound: f64, exact: f64) {
    assert!(bound <= exact && bound > exact - 1e-6, "{bound} for {exact}");
}

#[test]
fn locks_follow_the_signs_of_the_goal_and_the_constraints() {
    let root = Root::new(SQUARE, &["exp(x) - y"], "x + y <= 5");
    let sides = |slot: usize| Side::BOTH.map(|side| root.locks[slot].estimate(side));
    assert_eq!((sides(0), sides(1)), ([true, false], [true, true]));
    assert!(root.locks[1].resists(true) && !root.locks[1].resists(false));
}

#[test]
fn fbbt_passes_the_cutoff_to_the_variables() {
    let root = Root::new(SQUARE, &["x^2 + exp(y)"], "x + y <= 9");
    let (mut tightener, mut ranges) = (Tightener::new(&root.plan), root.plan.root.clone());
    tightener
        .begin(&mut ranges)
        .and_then(|()| tightener.propagate(&mut ranges, &root.pieces, &root.query(5.0)))
        .unwrap();
    assert_just_below(-ranges[0].high, -2.0);
    assert_just_below(-ranges[1].high, -f64::ln(5.0));
    assert!(tightener.propagate(&mut ranges, &root.pieces, &root.query(0.9)).is_none());
}

#[test]
fn monotonicity_pins_only_what_every_served_goal_agrees_on() {
    let root = Root::new(SQUARE, &["exp(x) + exp(y)", "exp(x) - exp(y)"], "x + y <= 9");
    let other = Combination { weights: vec![0.0, 1.0], offset: 0.0 };
    let widths = |served: Option<&[&Combination]>| {
        let (mut tightener, mut ranges) = (Tightener::new(&root.plan), root.plan.root.clone());
        let query = Query { served, ..root.query(f64::INFINITY) };
        tightener
            .begin(&mut ranges)
            .and_then(|()| tightener.pin(&mut ranges, &root.locks, &root.pieces, &query))
            .unwrap();
        [ranges[0].high, ranges[1].high]
    };
    assert_eq!([widths(Some(&[])), widths(Some(&[&other])), widths(None)], [[0.0, 0.0], [0.0, 4.0], [4.0, 4.0]]);
}

#[test]
fn the_relaxation_of_a_product_is_mccormicks() {
    assert_just_below(Root::new(SQUARE, &["-x*y"], "x + y <= 4").relaxed(0.0).1, -8.0);
}

#[test]
fn obbt_narrows_to_what_the_relaxation_allows() {
    let root = Root::new(SQUARE, &["-x*y"], "x + y <= 4");
    let ((mut relaxation, _), mut ranges) = (root.relaxed(-4.0), root.plan.root.clone());
    relaxation.tighten(&mut ranges, -4.0, &[0], &mut Tightener::new(&root.plan).propagator).unwrap();
    assert_just_below(ranges[0].low, 1.0);
    assert_just_below(-ranges[0].high, -3.0);
}

#[test]
fn the_floor_of_an_objective_heeds_the_cutoff_on_another() {
    let root = Root::new(SQUARE, &["x - y", "x + 2*y"], "x + y >= 2");
    let (mut region, mut bounder) = (root.plan.root(), root.plan.bounder());
    bounder.bound(&mut region, &root.query(-1.0));
    assert_just_below(bounder.objective_floor(&region)[1], 3.5);
}

#[test]
fn the_quadratic_proves_a_local_optimum_that_it_is_centred_on() {
    let root = Root::new("x = [0.9, 1.2], y = [0.8, 1.1]", &["x*y + 1/x + 1/y"], "x + y <= 9");
    let (mut taylor, query) = (Taylor::<4>::new(&root.plan), root.query(3.0));
    assert_just_below(taylor.bound(root.view(&query), &[1.0, 1.0]).unwrap(), 3.0);
    assert!(taylor.bound(root.view(&query), &[]).unwrap() < 3.0 - 1e-6);
}

#[test]
fn branching_takes_the_variable_that_causes_the_error() {
    for (objective, culprit) in [("x - y^2", 1), ("y - x^2", 0)] {
        let root = Root::new(SQUARE, &[objective], if culprit == 0 { "x - y <= 1" } else { "y - x <= 1" });
        let ((relaxation, _), mut branching) = (root.relaxed(1.0), Branching::new(&root.plan));
        branching.score(&root.plan.root, &relaxation);
        assert_eq!(branching.split(&root.plan.root, &root.locks, &relaxation).coordinate, culprit);
    }
}

#[test]
fn children_inherit_the_cuts_that_bind() {
    let loss = "sum(log(1 + exp(sin(i)*x + cos(2*i)*y - 1)) for i in 1..60)";
    let root = Root::new("x = [-4, 4], y = [-4, 4]", &[loss], "x + y <= 9");
    let (mut relaxation, bound) = root.relaxed(19.0);
    let first_rows = relaxation.rows.program.rows();
    assert!(relaxation.warm_start.as_ref().is_some_and(|start| start.cuts.iter().any(|pooled| pooled.age == 0)));
    assert!(relaxation.solve(root.view(&root.query(19.0)), &[]) >= bound - 1e-9 && first_rows > 2);
}

#[test]
fn the_fastest_growing_term_bounds_a_range_that_is_open() {
    // Intervals say `inf - inf` here, but `x^4 (1 - 3/x)` is least at 10.
    let root = Root::new("x = { min = 10 }, y = [0, 4]", &["x^4 - 3*x^3 + y"], "y <= 9");
    let close = |cutoff: f64| {
        let (mut tightener, mut ranges) = (Tightener::new(&root.plan), root.plan.root.clone());
        tightener.begin(&mut ranges)?;
        tightener.close(&mut ranges, &root.pieces, &root.query(cutoff), &mut -1.0)
    };
    assert_eq!(close(0.0), None);
    assert_just_below(close(f64::INFINITY).unwrap(), 7000.0);
}

#[test]
fn obbt_keeps_a_denominator_clear_of_zero() {
    let root = Root::new(SQUARE, &["-1/(x - y + 1)"], "2*x - 2*y >= 1");
    let (mut ranges, mut tightener) = (root.plan.root.clone(), Tightener::new(&root.plan));
    let below = root.plan.vanishing_denominators(&ranges).next().unwrap();
    tightener.begin(&mut ranges).unwrap();
    let cleared = Relaxation::new(&root.plan).clear_denominators(&mut ranges, None, &root.query(0.0), &mut tightener);
    assert_eq!(cleared, Some(true));
    assert_just_below(ranges[below].low, 1.5);
}

#[test]
fn a_half_space_cuts_the_box() {
    let root = Root::new(SQUARE, &["x + 2*y"], "x + y <= 9");
    let mut bounder = BoxBounder::new(&root.plan);
    let terms = vec![(-1.0, 0), (-1.0, 1)];
    bounder.half_spaces().push(Sum { terms, constant: Interval::point(5.0), ..Sum::default() });
    assert_just_below(bounder.bound(&mut root.plan.root(), &root.query(f64::INFINITY)).value, 6.0);
}

#[test]
fn an_operation_is_priced_by_its_factor_in_the_goal() {
    let root = Root::new(SQUARE, &["-3*(x*y) + x + y"], "x + y <= 4");
    let (relaxation, _) = root.relaxed(0.0);
    let (slot, _) = root.plan.tape.computed().find(|(_, operation)| operation.is_nonlinear()).unwrap();
    // The relaxation's product is 8 at (2, 2). The chain rule adds a part of the factor to the multipliers' price.
    let (error, price) = (relaxation.prices.errors[slot], relaxation.prices.prices[slot]);
    assert!((error + 4.0).abs() < 1e-6 && (-6.0..=-3.0).contains(&price), "{error} at {price}");
}
