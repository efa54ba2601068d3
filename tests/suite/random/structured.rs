//! Random problems of up to thirty variables, each with a structure that some relaxation exploits.

use fastrand::Rng;

use super::expression::Expression;
use super::formulas::{linear, number, pick, positive, semidefinite};
use super::problem::{Problem, Variable};

const BINARY: Variable = Variable { low: 0.0, high: 1.0, is_open: [false; 2], is_integer: true };

/// A bounded problem with between `least` and `most` variables, mostly few, of one of these `ranges`.
fn start(
    class: &'static str,
    random: &mut Rng,
    [least, most]: [usize; 2],
    ranges: &[Variable],
) -> (Problem, Vec<Expression>) {
    let mut problem = Problem { class, is_bounded: true, ..Problem::default() };
    let (count, range) = (random.usize(least..=most).min(random.usize(least..=most)), pick(random, ranges));
    let leaves = (0..count).map(|_| problem.add(random, range)).collect();
    (problem, leaves)
}

fn boxes() -> [Variable; 4] {
    [(0.0, 1.0), (0.0, 10.0), (-1.0, 1.0), (-3.0, 20.0)].map(|(low, high)| Variable::between(low, high))
}

/// Adds a budget, and at times more linear constraints, which the anchor meets.
fn add_budgets(problem: &mut Problem, random: &mut Rng, leaves: &[Expression]) {
    let relation = pick(random, if problem.variables[0].is_integer { &["<=", ">="] } else { &["<=", ">=", "=="] });
    problem.require_near_anchor(linear(random, leaves, positive), relation, 1.0);
    for _ in 0..random.u8(0..3) {
        problem.require_near_anchor(linear(random, leaves, number), "<=", 1.0);
    }
}

/// One objective, or at times two.
fn add_objectives(problem: &mut Problem, random: &mut Rng, objective: impl Fn(&mut Rng) -> Expression) {
    problem.objectives = (0..pick(random, &[1, 1, 2])).map(|_| objective(random)).collect();
}

/// Quadratic forms and norms: definite, singular, and indefinite by much or by little.
pub fn quadratic(random: &mut Rng) -> Problem {
    let (mut problem, leaves) = start("quadratic", random, [2, 20], &boxes());
    let form = |random: &mut Rng| {
        let rank = pick(random, &[1, 2, leaves.len() - 1, leaves.len() + 1]);
        semidefinite(random, &leaves, rank)
    };
    add_objectives(&mut problem, random, |random| {
        let (form, gain) = (form(random), linear(random, &leaves, number));
        match random.u8(0..7) {
            0 => form + gain,
            1 => form - semidefinite(random, &leaves, 1) * pick(random, &[1.0, 1e-3, 1e-6]) + gain,
            2 => gain - form,
            3 => (form + pick(random, &[1e-3, 1.0])).call("sqrt") - gain * 0.2,
            4 => gain * -1.0 / (form + pick(random, &[1e-2, 1.0])).call("sqrt"),
            5 => form / (linear(random, &leaves, positive) + 300.0),
            _ => gain,
        }
    });
    add_budgets(&mut problem, random, &leaves);
    if random.bool() {
        let left = if random.bool() { form(random) } else { form(random).call("sqrt") };
        problem.require_near_anchor(left, pick(random, &["<=", "<=", "<=", ">="]), 1.0);
    }
    problem
}

/// Sums of convex or concave functions of linear forms, at times with one of the other kind.
pub fn curved(random: &mut Rng) -> Problem {
    let (mut problem, leaves) = start("curved", random, [2, 30], &boxes()[..2]);
    let convex = |random: &mut Rng| {
        let some: Vec<_> = (0..random.u8(1..5)).map(|_| leaves[random.usize(..leaves.len())].clone()).collect();
        let (amount, signed) = (linear(random, &some, positive) + 0.1, linear(random, &some, number) - 1.0);
        match random.u8(0..11) {
            0 => (signed * 0.1).call("exp"),
            1 => amount.call("log") * -1.0,
            2 => amount.power(pick(random, &[0.5, 0.7])) * -1.0,
            3 => amount.power(pick(random, &[-1.0, 1.5])),
            4 => &amount * amount.clone().call("log"),
            5 => signed.call("abs"),
            6 => signed.power(2.0) / amount,
            7 => ((signed * 0.1).call("exp") + (amount * 0.1).call("exp")).call("log"),
            8 => (&amount * (linear(random, &some, positive) + 0.5)).call("sqrt") * -1.0,
            9 => &amount * (&amount / (linear(random, &some, positive) + 0.5)).call("log"),
            _ => Expression::binary("max", signed, amount * 0.3),
        }
    };
    let sum = |random: &mut Rng| {
        let terms: Expression = (0..random.usize(1..=leaves.len())).map(|_| convex(random) * positive(random)).sum();
        terms - convex(random) * pick(random, &[0.0, 0.0, 1.0])
    };
    add_objectives(&mut problem, random, |random| {
        sum(random) * pick(random, &[1.0, 1.0, -1.0]) + linear(random, &leaves, number) * 0.3
    });
    add_budgets(&mut problem, random, &leaves);
    if random.bool() {
        problem.require_near_anchor(sum(random), "<=", 1.0);
    }
    problem
}

/// Sums of ratios of binaries, as in assortment planning, few enough to enumerate.
pub fn binary_ratios(random: &mut Rng) -> Problem {
    let (mut problem, leaves) = start("binary ratios", random, [3, 11], &[BINARY]);
    let ratio = |random: &mut Rng| {
        let above = linear(random, &leaves, number) + &leaves[0] * &leaves[1] * pick(random, &[0.0, 0.0, 2.0]);
        let (coefficient, constant) =
            pick(random, &[(positive as fn(&mut Rng) -> f64, 1.0), (positive, 0.0), (number, 0.013)]);
        above * pick(random, &[1.0, -1.0]) / (linear(random, &leaves, coefficient) + constant)
    };
    add_objectives(&mut problem, random, |random| (0..random.u8(1..5)).map(|_| ratio(random)).sum());
    add_budgets(&mut problem, random, &leaves);
    if random.u8(0..3) == 0 {
        problem.require_near_anchor(ratio(random), pick(random, &["<=", ">="]), 1.01);
    }
    problem
}

/// Ratios over one denominator, with linear, convex or concave parts.
pub fn one_denominator(random: &mut Rng) -> Problem {
    let (mut problem, leaves) = start("one denominator", random, [2, 30], &boxes()[..2]);
    let below = linear(random, &leaves, positive) + pick(random, &[0.01, 1.0, 50.0]);
    let below = if random.u8(0..4) == 0 { below + semidefinite(random, &leaves, 1) } else { below }
        * pick(random, &[1.0, 1.0, -1.0]);
    let ratio = |random: &mut Rng| {
        let above = match random.u8(0..4) {
            0 => leaves.iter().map(|leaf| (leaf * positive(random) + 1.0).call("log") * -1.0).sum(),
            1 => semidefinite(random, &leaves, 2) + 1.0,
            _ => linear(random, &leaves, number) + number(random),
        };
        above / &below
    };
    add_objectives(&mut problem, random, |random| (0..random.u8(1..3)).map(|_| ratio(random)).sum());
    add_budgets(&mut problem, random, &leaves);
    if random.bool() {
        problem.require_near_anchor(ratio(random), pick(random, &["<=", ">="]), 1.0);
    }
    problem
}

/// A budget shared among S-shaped or stepped returns.
pub fn separable(random: &mut Rng) -> Problem {
    let (mut problem, leaves) = start("separable", random, [2, 30], &boxes()[1..2]);
    let gain = |random: &mut Rng, x: &Expression| {
        let shifted = (x - 2.0 * positive(random)) * positive(random);
        match random.u8(0..6) {
            0 => x.clone().power(2.0) / (x.clone().power(2.0) + 5.0 * positive(random)),
            1 => ((shifted * -1.0).call("exp") + 1.0).power(-1.0),
            2 => shifted.call(pick(random, &["tanh", "atan", "step"])),
            3 => x.clone().power(3.0) / (x.clone().power(3.0) + 20.0),
            4 => (x * positive(random) + 1.0).call("log") / (x + positive(random)),
            _ => x * (x * -0.5).call("exp"),
        }
    };
    add_objectives(&mut problem, random, |random| leaves.iter().map(|x| gain(random, x) * -positive(random)).sum());
    add_budgets(&mut problem, random, &leaves);
    problem
}

/// Haverly's pooling problem with shares: feeds mix in one pool, which serves each product beside a pure stream.
pub fn pooling(random: &mut Rng) -> Problem {
    let (mut problem, shares) = start("pooling", random, [2, 5], &boxes()[..1]);
    problem.anchor = vec![0.0; shares.len()];
    problem.anchor[0] = 1.0;
    problem.require(shares.iter().cloned().sum(), "==", 1.0);
    let [qualities, costs] = [(); 2].map(|()| shares.iter().map(|_| positive(random)).collect::<Vec<_>>());
    let (mut profit, mut flows) = (Vec::new(), Vec::new());
    for _ in 0..random.u8(2..6) {
        let [pooled, pure] = [(); 2].map(|()| problem.add(random, Variable::between(0.0, 100.0)));
        let mixed = |values: &[f64]| {
            shares.iter().zip(values).map(|(share, &value)| share * &pooled * value).sum::<Expression>()
        };
        let total = &pooled + &pure;
        problem.require(mixed(&qualities) + &pure * positive(random) - &total * positive(random), "<=", 0.0);
        problem.require(total.clone(), "<=", 40.0 * positive(random));
        profit.push(mixed(&costs) + pure * positive(random) - total * (1.0 + positive(random)));
        flows.push(pooled);
    }
    problem.anchor[shares.len()..].fill(0.0);
    problem.require(flows.into_iter().sum(), "<=", 60.0 * positive(random));
    problem.objectives.push(profit.into_iter().sum());
    problem
}

/// Units that are off, or on at a fixed cost and between a least and a largest load.
pub fn on_off(random: &mut Rng) -> Problem {
    let (mut problem, loads) = start("on and off", random, [2, 10], &boxes()[1..2]);
    let switches: Vec<_> = loads.iter().map(|_| problem.add(random, BINARY)).collect();
    for (index, (load, switch)) in loads.iter().zip(&switches).enumerate() {
        (problem.anchor[index], problem.anchor[loads.len() + index]) =
            if index % 2 == 0 { (4.0, 1.0) } else { (0.0, 0.0) };
        problem.require(load - switch * (4.0 + 2.0 * positive(random)), "<=", 0.0);
        problem.require(load - switch * pick(random, &[0.0, 1.0, 3.0]), ">=", 0.0);
    }
    add_objectives(&mut problem, random, |random| {
        let running = |load: &Expression| match random.u8(0..5) {
            0 => (load * 0.3).call("exp"),
            1 => (load + 1.0).call("log") * -3.0,
            2 => (load - positive(random)).power(2.0),
            _ => load.clone().power(pick(random, &[2.0, 2.0, 1.5, 0.6])) * positive(random),
        };
        let cost = loads.iter().map(running).sum::<Expression>() + linear(random, &switches, positive) * 3.0;
        match random.u8(0..4) {
            0 => cost + semidefinite(random, &loads, 2) * 0.1,
            1 => cost / (linear(random, &loads, positive) + 1.0),
            _ => cost,
        }
    });
    problem.require_near_anchor(loads.iter().cloned().sum(), pick(random, &[">=", "=="]), 0.9);
    if random.bool() {
        problem.require_near_anchor(switches.iter().cloned().sum(), "<=", 1.01);
    }
    problem
}
