//! On random problems over every operation, nothing true is ever cut off.

use super::super::relaxation::{Focus, Relaxation};
use super::*;
use crate::numeric::Interval;
use crate::search::{Cap, Combination, LocalSearch};

const NAMES: [&str; 3] = ["x", "y", "z"];

/// Expressions of `#` and `@` that are convex or concave only as wholes.
const ATOMS: [&str; 9] = [
    "sqrt(#^2 + 2*@^2)",
    "sqrt(max(#, 0)^2 + @^2 + 0.3)",
    "((#^2 + @^2 + 1)/(x + 2))",
    "log(exp(#) + 3*exp(@) + 0.5)",
    "sqrt((x + 2)*min(# + 6, @ + 6))",
    "sqrt(3*abs(#)*(x + 2))",
    "(#^0.2*@^0.8)",
    "(#^0.3*@^0.4)",
    "(2*x^2 + 2*x*@ + 3*@^2)",
];

fn expression(random: &mut Rng, variables: usize, depth: u32) -> String {
    if depth == 0 {
        let (factor, shift) = (4.0 * random.f64() - 2.0, f64::from(random.i8(-2..4)));
        return format!("({factor:.2}*{} + ({shift}))", NAMES[random.usize(..variables)]);
    }
    let [a, b] = [depth - 1, random.u32(..depth)].map(|depth| expression(random, variables, depth));
    match random.u8(0..15) {
        0..=5 => format!("({a} {} {b})", ["+", "-", "*", "*", "/", "/"][random.usize(..6)]),
        6 => format!("{}({a}, {b})", ["min", "max"][random.usize(..2)]),
        7 | 8 => format!("({a}^{})", ["2", "2", "3", "4", "-1", "-2", "0.5", "0.3", "1.7", "-0.5"][random.usize(..10)]),
        9..=11 => {
            let atom = ATOMS[random.usize(..ATOMS.len())];
            let [c, d] = [0, 0].map(|depth| expression(random, variables, depth));
            atom.replace('#', if random.bool() { &a } else { &c }).replace('@', &d)
        }
        _ => format!("{}({a})", ["exp", "log", "sin", "cos", "tan", "atan", "tanh", "abs"][random.usize(..8)]),
    }
}

fn random_problem(random: &mut Rng) -> String {
    let variables = random.usize(1..=3);
    let mut text = String::new();
    for name in &NAMES[..variables] {
        let low = f64::from(random.i8(-20..20)) / 10.0;
        text += &format!("variables.{name} = [{low}, {}]\n", low + 0.1 + 4.0 * random.f64());
    }
    for name in ["f", "g"] {
        text += &format!("objectives.{name}.minimize = '{}'\n", expression(random, variables, 3));
    }
    for depth in 0..random.u32(..4) {
        text += &format!("constraints.c{depth} = '{} <= 2'\n", expression(random, variables, depth));
    }
    text
}

/// Calls `check` on many regions of many problems, each with some of its feasible points.
fn on_random_regions(seed: u64, mut check: impl FnMut(&mut Rng, &Simplicial, Region, &[Sample], &str)) {
    let (mut random, mut checked) = (Rng::with_seed(seed), 0);
    for _ in 0..1500 {
        let text = random_problem(&mut random);
        let Ok(scenario) = Scenario::parse(&text) else { continue };
        let Some((instance, method)) = prepare(scenario.problem()) else { continue };
        let mut local = LocalSearch::new(&instance);
        for halvings in [0, 1, 3, 6, 12, 24].into_iter().filter(|_| method.axes.dependent.is_empty()) {
            let region = descend(&mut random, &method, halvings);
            let vertices = vertices(&method, &region);
            let sample = |_| {
                let weights = random_weights(&mut random, vertices.len());
                let point = mix(&vertices, &weights);
                local.candidate(&point).filter(|found| found.variables == point)?;
                Sample::new(&method, weights, &point)
            };
            let samples: Vec<_> = (0..12).filter_map(sample).collect();
            checked += samples.len();
            check(&mut random, &method, region, &samples, &text);
        }
    }
    assert!(checked > 20_000, "only {checked} points were feasible");
}

/// A feasible point, known to within the rounding of its coordinates.
struct Sample {
    weights: [f64; VERTICES],
    slots: Vec<Interval>,
}

impl Sample {
    /// `None` at the edge of the feasible set, where rounding leaves it open which side the point is on.
    fn new(method: &Simplicial, weights: [f64; VERTICES], point: &[f64]) -> Option<Self> {
        let mut slots: Vec<_> = point.iter().map(|&x| Interval::point(x).widened(1e-14)).collect();
        for (_, operation) in method.tape.computed() {
            slots.push(Some(operation.image(&slots)).filter(|range| !range.is_empty() && range.magnitude() < 1e100)?);
        }
        let holds = |&(slot, limits): &(usize, Interval)| limits.encloses(slots[slot]);
        method.tape.constraints.iter().all(holds).then_some(Self { weights, slots })
    }

    fn lies_in(&self, ranges: &[Interval]) -> bool {
        self.slots.iter().zip(ranges).all(|(value, range)| !value.intersect(*range).is_empty())
    }

    fn objective(&self, method: &Simplicial, objective: usize) -> f64 {
        self.slots[method.tape.objectives[objective]].high
    }
}

#[test]
fn every_estimate_encloses_sampled_values() {
    on_random_regions(3, |random, method, mut region, samples, text| {
        let mut relaxation = Relaxation::<VERTICES>::new(&method.tape);
        let focus: Vec<_> = NAMES.iter().map(|_| 6.0 * random.f64() - 2.0).collect();
        let focus = Focus { point: random.bool().then_some(&focus), prefers_vertices: random.bool() };
        let kept = relaxation.build(method, &mut region, usize::MAX, focus);
        for sample in samples {
            assert!(kept && sample.lies_in(&region.ranges), "a point was lost in\n{text}");
            for (&slot, side) in relaxation.estimated.iter().flat_map(|slot| Side::BOTH.map(|side| (slot, side))) {
                let (estimate, truth) = (relaxation.enclosures[slot].side(side), sample.slots[slot] * side.sign());
                let value = estimate.value(&sample.weights);
                assert!(value <= truth.high + 1e-15 * estimate.size, "slot {slot}: {value} > {truth:?} in\n{text}");
            }
        }
    });
}

#[test]
fn a_bound_keeps_every_point_under_the_cutoff_and_passes_none() {
    on_random_regions(4, |random, method, mut region, samples, text| {
        let Some(chosen) = samples.first() else { return };
        let mut weight = || if random.u8(..4) == 0 { 0.0 } else { random.f64() };
        let mut pieces: Vec<_> =
            (0..2).map(|_| Combination { weights: vec![weight(), weight()], offset: weight() }).collect();
        pieces.truncate(random.usize(1..=2));
        let cap = Cap { objective: 1, limit: chosen.objective(method, 1), slack: 0.0 };
        let goal = Goal { pieces, caps: if random.bool() { vec![cap] } else { Vec::new() }, unit: 1.0 };
        let value = |sample: &Sample| {
            let objectives = [0, 1].map(|objective| sample.objective(method, objective));
            goal.value(&objectives) + 1e-15 * (1.0 + objectives[0].abs() + objectives[1].abs())
        };
        let cutoff = value(chosen);
        let bound = method.bounder().bound(&mut region, &query(&goal, cutoff)).value;
        for sample in samples.iter().filter(|sample| value(sample) <= cutoff) {
            assert!(bound <= value(sample) && sample.lies_in(&region.ranges), "{bound} for {goal:?} in\n{text}");
        }
    });
}

#[test]
fn halves_share_the_exact_middle_of_the_longest_edge_until_it_is_too_short() {
    let problem = parse("variables = { x = [0.1, 0.7], y = [-3e5, 1e6] }\nobjectives.f.minimize = 'x*y'");
    let (_, method) = prepare(&problem).unwrap();
    let mut random = Rng::with_seed(5);
    let (mut region, mut halvings) = (method.root(), 0);
    // With two axes, the last six numbers are the positions, and at these depths they are multiples of 2^-64.
    let position =
        |region: &Region, r: usize| [4 + r, 7 + r].map(|place| (region.detail[place] * 2f64.powi(64)) as i128);
    loop {
        let parent = region.clone();
        let Some(other) = halve(&method, &mut region) else { break };
        let [a, b] = [&region, &other].map(|half| (0..3).find(|&r| position(half, r) != position(&parent, r)).unwrap());
        let edge = |a: usize, b: usize| [0, 1].map(|axis| position(&parent, a)[axis] - position(&parent, b)[axis]);
        let length = |a: usize, b: usize| edge(a, b).iter().map(|&step| (step as f64).powi(2)).sum::<f64>();
        assert!((0..3).all(|r| length(r, (r + 1) % 3) <= length(a, b) * (1.0 + 1e-9)));
        assert_eq!(position(&region, a), position(&other, b));
        assert_eq!([0, 1].map(|axis| 2 * (position(&region, a)[axis] - position(&parent, b)[axis])), edge(a, b));
        (region, halvings) = (if random.bool() { region } else { other }, halvings + 1);
    }
    assert!((90..120).contains(&halvings), "{halvings}");
}
