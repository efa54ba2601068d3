//! Seeded checks of forms, lines, estimates and reductions against sampled values.

use fastrand::Rng;

use super::{bundled, in_the_plane, instance, relaxation};
use crate::backend::direct::Direct;
use crate::backend::lifted::Lifted;
use crate::backend::reduce::Reduce;
use crate::backend::signomial::{Boxes, Estimate, Estimates, Model, Outer, Reformulation, Signomial, linear_range};
use crate::numeric::{Function, Interval};
use crate::scenario::Scenario;
use crate::search::{Candidate, Cap, Combination, Goal, Instance, LocalSearch, Method, Query, Region};

fn signomial(random: &mut Rng, signs: &[&str]) -> String {
    let exponents = ["-1.3", "-1", "0", "0", "0.1", "0.7", "1", "2"];
    let monomials = (0..random.usize(2..4)).map(|_| {
        let (sign, coefficient) = (signs[random.usize(..signs.len())], 0.1 + 2.0 * random.f64());
        let [x, y] = [(); 2].map(|()| exponents[random.usize(..exponents.len())]);
        format!(" {sign} {coefficient}*x^{x}*y^{y}")
    });
    format!("(0{})", monomials.collect::<String>())
}

/// A sum of ratios whose numerators change sign, each put in one of the `shapes`.
fn sum_of_ratios(random: &mut Rng, shapes: &[&str]) -> String {
    let terms = (0..2).map(|_| {
        let sign = if random.bool() { "+" } else { "-" };
        let ratio = format!("({}/{})", signomial(random, &["+", "-"]), signomial(random, &[sign]));
        format!("{}*{}", 4.0 * random.f64() - 2.0, shapes[random.usize(..shapes.len())].replace('@', &ratio))
    });
    terms.collect::<Vec<_>>().join(" + ")
}

const RATIONAL: [&str; 5] = ["@", "@", "@^2", "(x - y)*@", "1/(1 + @^2)"];
const FUNCTIONS: [&str; 9] = [
    "@",
    "sin(@)",
    "cos(3*@ - 1)",
    "exp(tanh(@))",
    "log(2 + @)",
    "sqrt(1 + @)",
    "atan(@)^3",
    "abs(@)",
    "1/(2 + sin(@))",
];

fn scenarios(shapes: &[&str], examples: &[&str]) -> Vec<Scenario> {
    let random = &mut Rng::with_seed(3);
    let drawn = (0..12).map(|_| {
        let [first, second, limited] = [(); 3].map(|()| sum_of_ratios(random, shapes));
        in_the_plane(&[&first, &second], &[&format!("{limited} <= 3"), "x*y >= 0.7"])
    });
    drawn.chain(examples.iter().map(|name| bundled(name))).collect()
}

fn feasible_points(instance: &Instance, random: &mut Rng, tries: usize) -> Vec<Candidate> {
    let strict = Instance::new(instance.problem, instance.bounds.clone(), 0.0);
    let mut local = LocalSearch::new(&strict);
    let mut draw = |range: &Interval| range.low + range.width() * (1.2 * random.f64() - 0.1);
    (0..tries).filter_map(|_| local.candidate(&instance.bounds.iter().map(&mut draw).collect::<Vec<_>>())).collect()
}

fn logarithms(point: &Candidate) -> Vec<Interval> {
    point.variables.iter().map(|&x| Function::Log.image(Interval::point(x))).collect()
}

/// A little more than the rounding error of evaluating a value in plain floating point.
fn noise(value: f64) -> f64 {
    1e-11 * (1.0 + value.abs())
}

#[test]
fn a_form_has_the_value_of_its_expression() {
    let (random, mut checked) = (&mut Rng::with_seed(1), 0);
    for scenario in scenarios(&[&RATIONAL[..], &FUNCTIONS[..]].concat(), &["monsof-1", "monsof-2", "horai2016-3"]) {
        let instance = instance(&scenario);
        let model = Model::new(&instance).unwrap();
        for point in feasible_points(&instance, random, 30) {
            let logs = logarithms(&point);
            for (form, &value) in model.objectives.iter().zip(&point.objectives) {
                let image = form.terms.iter().fold(form.signomial.image(&logs), |sum, term| {
                    sum + term.outer.image(term.numerator.image(&logs) / term.denominator.image(&logs))
                });
                assert!(image.widened(noise(value)).contains(value) && image.width() < 1e3 * noise(value), "{image:?}");
                checked += 1;
            }
        }
    }
    assert!(checked > 200);
}

#[test]
fn a_rounded_exponent_is_made_up_for_in_the_coefficient() {
    // The exponents sum to 1e6 + 1e-11, which rounds to 1e6, and x^1e-11 is 1 + 5e-9 at exp(500).
    let logs = [Interval::new(0.0, 500.0)];
    let product = Signomial::variable(0, 1e6).times(&Signomial::variable(0, 1e-11), &logs);
    let remainder = product.times(&Signomial::variable(0, -1e6), &logs).as_constant().unwrap();
    assert!(remainder.encloses(Interval::new(1.0, 1.0 + 5e-9)), "{remainder:?}");
}

#[test]
fn the_line_of_a_chain_stays_below_it() {
    let functions = Function::all();
    let (random, mut checked) = (&mut Rng::with_seed(2), 0);
    for _ in 0..4000 {
        let mut outer = Outer::IDENTITY;
        for _ in 0..random.usize(0..4) {
            outer = outer.then(Interval::point(4.0 * random.f64() - 2.0), functions[random.usize(..functions.len())]);
            outer.weight = Interval::point(4.0 * random.f64() - 2.0);
        }
        let low = 6.0 * random.f64() - 3.0;
        let range = Interval::new(low, low + 10f64.powf(1.0 - 8.0 * random.f64().powi(3)));
        let line = outer.line(range);
        for place in 0..=16 {
            let at = range.clamp(range.low + range.width() * f64::from(place) / 16.0);
            let value = outer.image(Interval::point(at));
            if let Some(line) = line.filter(|line| value.is_bounded() && !value.is_empty() && line.offset.is_finite()) {
                let estimate = Interval::point(at) * line.slope + Interval::point(line.offset);
                assert!(estimate.low <= value.high, "{outer:?} on {range:?} at {at}");
                checked += 1;
            }
            assert!(line.is_some() || !value.is_bounded() || value.is_empty());
        }
    }
    assert!(checked > 40_000);
}

#[test]
fn a_monomial_gets_the_chord_and_the_parallel_tangent_of_the_papers() {
    let (ranges, mut estimate) = ([Interval::new(-0.25, 1.0)], Estimate::default());
    let square = Signomial::variable(0, 2.0);
    let Interval { low, high } = linear_range(&[(0, 2.0)], &ranges);
    let slope = (high.exp() - low.exp()) / (high - low);
    for (sign, offset) in [(1.0, slope * (1.0 - slope.ln())), (-1.0, slope * low - low.exp())] {
        estimate.clear(1);
        estimate.add_signomial(Interval::point(sign), &square, &ranges);
        assert!((estimate.slopes[0] - 2.0 * sign * slope).abs() < 1e-12 && (estimate.offset - offset).abs() < 1e-12);
    }
}

/// The point's coordinates in the reformulation.
fn image_of<R: Reformulation>(relaxation: &R, point: &Candidate) -> Vec<Interval> {
    let mut image = relaxation.root().to_vec();
    image.iter_mut().zip(logarithms(point)).for_each(|(range, logarithm)| *range = logarithm);
    assert!(relaxation.follow(&mut image, &mut R::Scratch::default()), "the root box has lost {point:?}");
    image
}

/// A box within the root that holds the image, with edges from wide to tiny.
fn box_around(image: &[Interval], root: &[Interval], random: &mut Rng) -> Vec<Interval> {
    let size = 10f64.powf(1.0 - 9.0 * random.f64().powi(2));
    let mut reach = || if random.u8(..5) == 0 { 0.0 } else { size * random.f64() };
    image.iter().zip(root).map(|(at, root)| root.intersect(*at + Interval::new(-reach(), reach()))).collect()
}

/// Two pieces and a cap that the point just meets.
fn goal_through(point: &Candidate, random: &mut Rng) -> Goal {
    let mut piece = || Combination { weights: point.objectives.iter().map(|_| random.f64()).collect(), offset: 1.0 };
    let cap = Cap { objective: 0, limit: point.objectives[0] + noise(point.objectives[0]), slack: 0.0 };
    Goal { pieces: vec![piece(), piece()], caps: vec![cap], unit: 1.0 }
}

/// On boxes around feasible points: the estimates lie below the true values, and bounding with the
/// point's own value as the cutoff neither loses the point nor passes its value.
fn check_against_samples<R: Reformulation>(scenarios: Vec<Scenario>) {
    let (random, mut estimates, mut checked) = (&mut Rng::with_seed(4), Estimates::default(), 0);
    for scenario in scenarios {
        let instance = instance(&scenario);
        let points = feasible_points(&instance, random, 120);
        if points.is_empty() {
            continue;
        }
        let (method, relaxation) = (Boxes::new(&instance, relaxation::<R>(&instance)), relaxation::<R>(&instance));
        let mut bounder = method.bounder();
        for point in points {
            let (image, goal) = (image_of(&relaxation, &point), goal_through(&point, random));
            let ranges = box_around(&image, relaxation.root(), random);
            estimates.clear(&goal, relaxation.constraints(), ranges.len());
            assert!(relaxation.estimate(&ranges, &mut estimates, &mut R::Scratch::default()));
            for (estimate, &value) in estimates.in_order().zip(point.objectives.iter().chain(std::iter::repeat(&0.0))) {
                assert!(estimate.range(&image).low.max(estimate.least) <= value + noise(value), "{estimate:?}");
            }
            let value = goal.value(&point.objectives);
            let cutoff = value + point.objectives.iter().map(|&value| noise(value)).sum::<f64>();
            let mut region = Region { ranges, ..Region::default() };
            let bound =
                bounder.bound(&mut region, &Query { goal: &goal, cutoff, excess: 0.0, served: None, incumbent: None });
            assert!(bound.value <= cutoff, "{} above {value}", bound.value);
            assert!(region.ranges.iter().zip(&image).all(|(range, at)| !range.intersect(*at).is_empty()));
            assert!((bounder.piece_multipliers().iter().sum::<f64>() - 1.0).abs() < 1e-9);
            checked += 1;
        }
    }
    assert!(checked > 800, "only {checked} points were feasible");
}

#[test]
fn box_lifted_keeps_every_sampled_point() {
    check_against_samples::<Lifted>(scenarios(&FUNCTIONS, &["horai2014-1", "horai2014-2", "horai2014-3", "monsof-1"]));
}

#[test]
fn box_direct_keeps_every_sampled_point() {
    check_against_samples::<Direct>(scenarios(&FUNCTIONS, &["horai2016-1", "horai2016-2", "horai2016-3", "monsof-1"]));
}

#[test]
fn box_reduce_keeps_every_sampled_point() {
    check_against_samples::<Reduce>(scenarios(&RATIONAL, &["hou2014-1", "hou2014-3", "hou2014-5", "monsof-1"]));
}

/// By how much the bound's error shrinks when a small box around a stationary point is halved.
fn gain_from_halving<R: Reformulation>() -> f64 {
    let scenario = in_the_plane(&["(x^2 + y^2 + 6)/(x + y + 2)"], &[]);
    let (instance, goal) = (instance(&scenario), super::only_objective());
    let method = Boxes::new(&instance, relaxation::<R>(&instance));
    let [wide, narrow] = [0.01, 0.005].map(|reach| {
        let mut region = method.root();
        region.ranges[..2].fill(Interval::new(-reach, reach));
        let query = Query { goal: &goal, cutoff: f64::INFINITY, excess: 0.0, served: None, incumbent: None };
        2.0 - method.bounder().bound(&mut region, &query).value
    });
    wide / narrow
}

#[test]
fn each_bound_has_the_order_of_its_paper() {
    assert!((gain_from_halving::<Lifted>() - 4.0).abs() < 0.2);
    assert!((gain_from_halving::<Reduce>() - 4.0).abs() < 0.2);
    assert!((gain_from_halving::<Direct>() - 2.0).abs() < 0.2);
}
