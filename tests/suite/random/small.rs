//! Random problems of up to five variables, which a grid covers.

use fastrand::Rng;

use super::expression::Expression;
use super::formulas::{linear, number, pick, positive, semidefinite};
use super::problem::{Problem, Variable};

const RELATIONS: [&str; 6] = ["<=", "<=", "<=", ">=", ">=", "=="];

/// Any formulas in a box, over wide scales.
pub fn boxed(random: &mut Rng) -> Problem {
    let (kind, mut problem, mut leaves) =
        (random.u8(0..8), Problem { class: "boxed", ..Problem::default() }, Vec::new());
    for _ in 0..random.usize(if kind < 6 { 1..4 } else { 4..6 }) {
        let is_integer = random.u8(0..10) == 0;
        let scale = if is_integer || random.bool() { 1.0 } else { 10f64.powi(random.i32(-8..9)) };
        let low = pick(random, if kind < 2 { &[0.1, 0.5, 1.0] } else { &[-5.0, -1.0, 0.0, 0.0, 0.1, 1.0, 100.0] });
        let range = Variable::between(low * scale, (low + pick(random, &[1.0, 2.0, 3.0, 10.0])) * scale);
        leaves.push(problem.add(random, Variable { is_integer, ..range }) / scale);
    }
    let expression = |random: &mut Rng| {
        let depth = random.u32(1..5);
        let body = match kind {
            0 => Expression::ratios(random, &leaves, &[1.0, 2.0, 3.0, 0.5, -1.0]),
            1 => Expression::ratios(random, &leaves, &[1.0]),
            6 => Expression::separable(random, &leaves),
            7 => Expression::return_over_risk(random, &leaves),
            _ => Expression::any(random, &leaves, depth),
        };
        let scale = if random.bool() { 1.0 } else { 10f64.powi(random.i32(-9..10)) };
        body * (scale * pick(random, &[1.0, -1.0]))
    };
    problem.objectives = (0..random.u8(1..3)).map(|_| expression(random)).collect();
    constrain(&mut problem, random, expression);
    problem
}

/// Adds up to two constraints, which the anchor may or may not meet.
fn constrain(problem: &mut Problem, random: &mut Rng, expression: impl Fn(&mut Rng) -> Expression) {
    for _ in 0..random.u8(0..3) {
        problem.require_near_anchor(
            expression(random),
            pick(random, &RELATIONS),
            pick(random, &[0.5, 0.99, 1.01, 2.0]),
        );
    }
}

/// Ratios that do not change with scale, with the origin in the box.
pub fn cone(random: &mut Rng) -> Problem {
    let mut problem = Problem { class: "cone", is_bounded: true, ..Problem::default() };
    let (are_signed, is_open) = (random.u8(0..3) == 0, random.u8(0..3) == 0);
    let mut leaves = Vec::new();
    for _ in 0..random.u8(2..5) {
        let (high, is_signed) = (pick(random, &[1.0, 1.0, 5.0, 100.0]), are_signed && random.u8(0..4) > 0);
        let range = Variable::between(if is_signed { -high } else { 0.0 }, high);
        leaves.push(problem.add(random, Variable { is_open: [is_open && is_signed, is_open], ..range }));
    }
    let ratio = |random: &mut Rng| Expression::scale_free(random, &leaves, are_signed);
    problem.objectives = (0..random.u8(1..3)).map(|_| (0..random.u8(1..3)).map(|_| ratio(random)).sum()).collect();
    for _ in 0..random.u8(0..3) {
        // A share of one amount in all, of the kind that the origin meets.
        let (part, total) = (linear(random, &leaves, number), linear(random, &leaves, positive));
        let share = (&part / &total).at(&problem.anchor).map_or(0.0, |share| share.value);
        match (random.u8(0..5), pick(random, &RELATIONS)) {
            (0, relation) => problem.require_near_anchor(ratio(random), relation, pick(random, &[0.9, 1.1])),
            (1, relation) if !(is_open && are_signed) => {
                problem.require_near_anchor(total, relation, pick(random, &[0.5, 2.0]))
            }
            (_, relation) => problem.require(part - total * share, relation, 0.0),
        }
    }
    if !is_open && random.u8(0..4) == 0 {
        problem.objectives[0] = &problem.objectives[0] + linear(random, &leaves, number) * 0.1;
    }
    problem
}

/// Ratios that are zero over zero within the box.
pub fn removable(random: &mut Rng) -> Problem {
    let mut problem = Problem { class: "removable", is_bounded: true, ..Problem::default() };
    let mut leaves = Vec::new();
    for _ in 0..random.u8(1..4) {
        let range = Variable::between(pick(random, &[0.2, 0.5, 1.0]), pick(random, &[1.3, 2.0, 3.0]));
        leaves.push(problem.add(random, range));
    }
    let expression = |random: &mut Rng| {
        let ratio = Expression::removable(random, &leaves) * number(random);
        match random.u8(0..4) {
            0 => ratio,
            1 => ratio * &leaves[0] + Expression::removable(random, &leaves),
            _ => ratio + linear(random, &leaves, number) * 0.2,
        }
    };
    problem.objectives = (0..random.u8(1..3)).map(|_| expression(random)).collect();
    constrain(
        &mut problem,
        random,
        |random| if random.bool() { expression(random) } else { linear(random, &leaves, number) },
    );
    problem
}

/// Variables that lack bounds, which the objective or a constraint mostly keeps finite.
pub fn open(random: &mut Rng) -> Problem {
    let kind = random.u8(0..6);
    let mut problem = Problem { class: "open", is_bounded: kind < 5, ..Problem::default() };
    let mut leaves = Vec::new();
    for _ in 0..random.u8(1..4) {
        let is_signed = kind >= 2 && random.bool();
        let range = Variable::between(if is_signed { -8.0 } else { 0.0 }, 8.0);
        let is_integer = random.u8(0..8) == 0;
        leaves.push(problem.add(random, Variable { is_open: [is_signed, true], is_integer, ..range }));
    }
    let bowl = |random: &mut Rng| {
        let far = pick(random, &[1.0, 1.0, 30.0]);
        let squares: Expression =
            leaves.iter().map(|leaf| (leaf - far * number(random)).power(2.0) * positive(random)).sum();
        squares + semidefinite(random, &leaves, 1)
    };
    for _ in 0..random.u8(1..3) {
        let (depth, wave) =
            (random.u32(1..4), linear(random, &leaves, number).call(pick(random, &["sin", "atan", "abs"])));
        problem.objectives.push(match kind {
            0 => linear(random, &leaves, positive),
            1 => leaves
                .iter()
                .map(|leaf| Expression::Number(10.0 * positive(random)) / leaf + leaf * positive(random))
                .sum(),
            2 => bowl(random) + wave * (3.0 * number(random)),
            3 => {
                (bowl(random) + 1.0).call(pick(random, &["sqrt", "log"]))
                    + Expression::Number(number(random)) / (bowl(random) + 0.5)
            }
            4 => linear(random, &leaves, number) + wave,
            _ => Expression::any(random, &leaves, depth),
        });
    }
    match kind {
        0 => problem.require_near_anchor(linear(random, &leaves, positive), ">=", 1.0),
        4 => problem.require_near_anchor(bowl(random), "<=", 1.5),
        _ => {}
    }
    constrain(&mut problem, random, |random| {
        if random.bool() { linear(random, &leaves, number) } else { Expression::any(random, &leaves, 2) }
    });
    if random.u8(0..4) == 0 {
        // The first objective as a free level above it.
        let level = problem.add(random, Variable { is_open: [true; 2], ..Variable::between(-50.0, 50.0) });
        let objective = std::mem::replace(&mut problem.objectives[0], level.clone());
        problem.require(objective - level, "<=", 0.0);
    }
    problem
}
