//! Seeded property tests: for each relaxation, no row, bound or tightening ever cuts a feasible point off.

use fastrand::Rng;

use crate::backend::mccormick::Plan;
use crate::backend::mccormick::plan::Locks;
use crate::backend::mccormick::relaxation::{Relaxation, View};
use crate::backend::mccormick::tightening::Tightener;
use crate::model::{Bounds, Operation, Problem, Sum, derive_bounds, near_part};
use crate::numeric::Interval;
use crate::scenario::Scenario;
use crate::search::{Combination, Goal, Instance, Method, Query};

const DIVES: usize = 12;
const DEPTH: usize = 10;

/// The rounding of a witness's own evaluation, as a share of the terms.
const ROUNDING: f64 = 1e-10;

/// A feasible point, with the value of every slot and of the goal.
struct Witness {
    slots: Vec<f64>,
    value: f64,
}

impl Witness {
    /// A point within the ranges that is often on a face, if it is feasible.
    fn draw(problem: &Problem, plan: &Plan, goal: &Goal, ranges: &[Interval], random: &mut Rng) -> Option<Self> {
        let lean = random.i32(1..4);
        let place = |(variable, &range): (&crate::model::Variable, &Interval)| {
            let (range, share) = (near_part(range), (1.4 * random.f64().powi(lean) - 0.2).clamp(0.0, 1.0));
            let x = range.clamp(range.low + share * range.width());
            if variable.integer { x.round() } else { x }
        };
        let (mut slots, mut values): (Vec<_>, _) =
            (problem.variables.iter().zip(ranges).map(place).collect(), Vec::new());
        problem.graph.evaluate(&slots, &mut values);
        problem.constraints.iter().all(|row| values[row.left.index()] <= values[row.right.index()]).then_some(())?;
        let objectives: Vec<_> =
            problem.objectives.iter().map(|objective| values[objective.expression.index()]).collect();
        for (_, operation) in plan.tape.computed() {
            slots.push(operation.value(&slots));
        }
        Some(Self { slots, value: goal.value(&objectives) }).filter(|witness| witness.value.is_finite())
    }

    fn is_within(&self, slot: usize, range: Interval) -> bool {
        range.widened(ROUNDING * (1.0 + self.slots[slot].abs())).contains(self.slots[slot])
    }
}

/// Solves the relaxation on the variables' ranges, and checks every row and cut at points within them.
fn check_rows(problem: &Problem, plan: &Plan, goal: &Goal, variables: &[Interval], random: &mut Rng) {
    let (mut ranges, mut locks, mut piece) = (plan.root.clone(), Vec::new(), Sum::default());
    ranges[..variables.len()].copy_from_slice(variables);
    let witnesses: Vec<_> = (0..40).filter_map(|_| Witness::draw(problem, plan, goal, variables, random)).collect();
    let Some(least) = witnesses.iter().map(|witness| witness.value).reduce(f64::min) else { return };
    Tightener::new(plan).begin(&mut ranges).expect("the witnesses are in the region");
    piece.set(goal.pieces[0].weights.iter().copied().zip(plan.tape.objectives.iter().copied()), 0.0);
    let (pieces, cutoff) = (&[piece], least + 1e-6 * (1.0 + least.abs()));
    Locks::analyse(plan, &ranges, pieces, goal, &mut locks);
    let (mut relaxation, query) =
        (Relaxation::new(plan), &Query { goal, cutoff, excess: 0.0, served: None, incumbent: None });
    let bound = relaxation.solve(View { ranges: &ranges, lasting: None, locks: &locks, pieces, query }, &[]);
    assert!(bound <= least + ROUNDING * (1.0 + least.abs()), "{bound} is above {least} on {variables:?}");
    let program = &relaxation.rows.program;
    // Only the planes of merged ratios lean on the cutoff.
    for witness in witnesses.iter().filter(|witness| witness.value <= cutoff || relaxation.rows.merged.is_empty()) {
        let column = |column: u32| plan.lifted.get(column as usize).map_or(witness.value, |&slot| witness.slots[slot]);
        for row in 0..program.rows() {
            let terms = || program.row(row).iter().map(|&(place, factor)| factor * column(place));
            let (sum, size) = (terms().sum::<f64>(), terms().map(f64::abs).sum::<f64>());
            assert!(
                program.limits(row).widened(ROUNDING * (1.0 + size)).contains(sum),
                "row {row} cuts off {:?}",
                witness.slots
            );
        }
    }
}

/// Follows a witness down the tree, with a cutoff just above it. Returns the variables' ranges at each node.
fn dive(plan: &Plan, goal: &Goal, witness: &Witness) -> Vec<Vec<Interval>> {
    let (mut region, mut bounder, mut visited) = (plan.root(), plan.bounder(), Vec::new());
    let holds =
        |ranges: &[Interval]| plan.stored.iter().zip(ranges).all(|(&slot, &range)| witness.is_within(slot, range));
    let size = 1.0 + witness.value.abs();
    let query = Query { goal, cutoff: witness.value + 1e-6 * size, excess: 0.0, served: None, incumbent: None };
    for _ in 0..DEPTH {
        let bound = bounder.bound(&mut region, &query);
        assert!(bound.value <= witness.value + ROUNDING * size, "{bound:?} is above {}", witness.value);
        assert!(holds(&region.ranges), "tightening lost {:?}", witness.slots);
        visited.push(region.ranges[..plan.tape.variables()].to_vec());
        match bounder.split(&mut region, bound.split) {
            Some(other) if !holds(&region.ranges) => region = other,
            Some(_) => {}
            None => break,
        }
    }
    visited
}

/// Checks the problem of minimizing `objectives` with every constraint an upper limit. Its plan must be one that `uses` the relaxation.
#[track_caller]
fn check(variables: &str, objectives: &[&str], constraints: &[&str], uses: fn(&Plan) -> bool) {
    let mut text = format!("variables = {{ {variables} }}\n");
    text.extend(objectives.iter().enumerate().map(|(place, one)| format!("objectives.f{place}.minimize = '{one}'\n")));
    text.extend(constraints.iter().enumerate().map(|(place, row)| format!("constraints.c{place} = '{row}'\n")));
    let scenario = Scenario::parse(&text).unwrap();
    let (problem, random) = (scenario.problem(), &mut Rng::with_seed(1));
    let Bounds::Found(bounds) = derive_bounds(problem, &|| false) else { panic!("no bounds for {text}") };
    let plan = Plan::new(&Instance::new(problem, bounds.clone(), 0.0));
    assert!(uses(&plan), "the relaxation is not used for {text}");
    for _ in 0..DIVES {
        let goal = Goal::weighted_sum(objectives.iter().map(|_| 0.1 + random.f64()).collect(), 0.0, 1.0);
        let drawn = (0..200).filter_map(|_| Witness::draw(problem, &plan, &goal, &bounds, random));
        let witness = drawn.min_by(|a, b| a.value.total_cmp(&b.value)).expect("some point is feasible");
        for variables in dive(&plan, &goal, &witness).into_iter().step_by(3) {
            check_rows(problem, &plan, &goal, &variables, random);
        }
    }
}

fn has(plan: &Plan, is_wanted: fn(&Operation) -> bool) -> bool {
    plan.tape.operations.iter().any(is_wanted)
}

#[test]
fn convex_underestimators_of_ratios() {
    let ratios =
        "sum((i + sum(sin(i*j)^2*x[j] for j in 1..4))/(0.5 + sum(cos(i + j)^2*x[j] for j in 1..4)) for i in 1..3)";
    check("x = { size = 4, min = 0, max = 9 }", &[ratios], &["sum(x[j] for j in 1..4) <= 20"], |plan| {
        has(plan, |operation| matches!(operation, Operation::Quotient(..)))
    });
}

#[test]
fn sliced_terms() {
    let efficiency = "-sum(log(1 + 40*p[i]/(1 + sum(3*sin(i*j)^2*min(abs(i - j), 1)*p[j] for j in 1..6)))/(4*p[i] + 1) for i in 1..6)";
    check("p = { size = 6, min = 0, max = 1 }", &[efficiency], &[], |plan| !plan.sliced.is_empty());
}

#[test]
fn perspective_cuts() {
    let variables = "x = { size = 4, min = 0, max = 5 }, z = { size = 4, min = 0, max = 1, integer = true }";
    let cost = "sum(i*x[i]^2/3 + exp(x[i]/2) - 7*x[i] + 4*z[i] for i in 1..4)";
    check(variables, &[cost], &["x[i] <= 5*z[i] for i in 1..4"], |plan| plan.switches.iter().any(Option::is_some));
}

#[test]
fn ratios_merged_over_one_denominator() {
    let below = "(1 + sum(j*x[j] for j in 1..5))";
    let objectives =
        [format!("-sum(log(1 + j*x[j]) for j in 1..5)/{below}"), format!("sum((x[j] - j/2)^2 for j in 1..5)/{below}")];
    check("x = { size = 5, min = 0, max = 3 }", &[&objectives[0], &objectives[1]], &[], |plan| {
        !plan.shared_denominators.is_empty()
    });
}

#[test]
fn identities_for_ratios_of_binaries() {
    let revenue =
        "-sum(sum((1 + j/4)*sin(i*j)^2*x[j] for j in 1..9)/(2 + sum(sin(i*j)^2*x[j] for j in 1..9)) for i in 1..3)";
    check(
        "x = { size = 9, min = 0, max = 1, integer = true }",
        &[revenue],
        &["sum(x[j] for j in 1..9) <= 4"],
        |plan| !plan.tape.identities.is_empty(),
    );
}

#[test]
fn factored_quadratic_forms() {
    let variance = "sum(x[i]*x[j]/(1 + abs(i - j)) for i in 1..14 for j in 1..14)";
    let objectives = [format!("-sum(j*x[j] for j in 1..14)/sqrt(0.1 + {variance})"), format!("0.1*{variance}")];
    check("x = { size = 14, min = 0, max = 1 }", &[&objectives[0], &objectives[1]], &[], |plan| {
        has(plan, |operation| matches!(operation, Operation::Residual(_)))
    });
}

#[test]
fn aggregates_of_convex_terms() {
    let loss = "sum(log(1 + exp(sum(sin(i*j)*x[j] for j in 1..3) + cos(i))) for i in 1..60)";
    check("x = { size = 3, min = -4, max = 4 }", &[loss], &[], |plan| plan.has_aggregates);
}

#[test]
fn envelopes_of_curves() {
    let returns = "-sum(j*x[j]^2/(j + x[j]^2) - 0.3*x[j] for j in 1..6)";
    check("x = { size = 6, min = 0, max = 7 }", &[returns], &["sum(x[j] for j in 1..6) <= 12"], |plan| {
        !plan.curves.is_empty()
    });
}

/// A shared region grows again by what other goals keep, so its cuts must not lean on this goal's cutoff.
#[test]
fn the_cuts_of_a_shared_region_hold_on_all_of_it() {
    let scenario = Scenario::parse(
        "variables.x = { size = 4, min = 0, max = 3 }
         objectives.f.minimize = 'sum((i + sum(sin(i*j)^2*x[j] for j in 1..4))/(0.5 + x[i] + x[1]) + exp(x[i]/2) + sin(2*x[i]) for i in 1..4)'
         objectives.g.minimize = '-sum(x)'",
    )
    .unwrap();
    let (problem, random, mut cuts) = (scenario.problem(), &mut Rng::with_seed(2), 0);
    let plan = Plan::large(&Instance::new(problem, problem.declared_bounds(), 0.0));
    let other = Combination { weights: vec![0.0, 1.0], offset: 0.0 };
    for _ in 0..DIVES {
        let goal = Goal::weighted_sum(vec![1.0, random.f64()], 0.0, 1.0);
        let witnesses: Vec<_> =
            (0..300).filter_map(|_| Witness::draw(problem, &plan, &goal, &plan.root, random)).collect();
        let cutoff = witnesses.iter().map(|witness| witness.value).fold(f64::INFINITY, f64::min);
        let mut region = plan.root();
        plan.bounder()
            .bound(&mut region, &Query { goal: &goal, cutoff, excess: 0.0, served: Some(&[&other]), incumbent: None });
        for pooled in region.warm_start.iter().flat_map(|start| &start.cuts) {
            cuts += 1;
            for witness in &witnesses {
                let terms = pooled
                    .cut
                    .entries
                    .iter()
                    .map(|&(column, factor)| factor * witness.slots[plan.lifted[column as usize]]);
                assert!(terms.sum::<f64>() <= pooled.cut.limit + 1e-8, "{pooled:?} cuts off {:?}", witness.slots);
            }
        }
    }
    assert!(cuts > 0);
}
