use fastrand::Rng;

use crate::Scenario;
use crate::model::{Node, Problem};
use crate::numeric::Interval;

/// Formulas whose every pole cancels within the bounds of [`problem`].
const REMOVABLE: &[&str] = &[
    "sin(x)/x",
    "x/sin(x)",
    "(1 - cos(x))/x^2",
    "(x - sin(x))/x^3",
    "(cos(x) - 1 + x^2/2)/x^4",
    "(exp(x) - 1)/x",
    "(exp(a*x) - 1 - a*x)/x^2",
    "(exp(x) - 1 - x - x^2/2)/x^3",
    "x/(1 - exp(-3*x))",
    "x^2*exp(x)/(exp(x) - 1)^2",
    "log(1 + p)/p",
    "(p - log(1 + p))/p^2",
    "log(1 + a*p)/(p*b)",
    "tanh(x)/x",
    "tanh(sqrt(p))/sqrt(p)",
    "tan(x)/x",
    "atan(x)/x",
    "(x - atan(x))/x^3",
    "(x^2 - 1)/(x - 1)",
    "(x^3 - y^3)/(x - y)",
    "(x^2 - y^2 - 2*y - 1)/(x - y - 1)",
    "(a - 2)/(a^3 + a - 10)",
    "(sqrt(a) - 1)/(a - 1)",
    "(sqrt(1 + p) - 1 - p/2)/p^2",
    "(1 - (1 + p)^-30)/p",
    "(1 - (1 + p)^-a)/p",
    "p*(1 + p)^20/((1 + p)^20 - 1)",
    "1/p - 10/((1 + p)^10 - 1)",
    "(1 - ((1 + p)/a)^7.5)/(a - 1 - p)",
    "(a^x - 1)/x",
    "(a^1.4 - b^1.4)/(a - b)",
    "(p^1.5 - 1)/(p - 1)",
    "(10*a - 35)/log(10*a/35)",
    "(a - 2.3)/(log(a) - log(2.3))",
    "(a - 2.3)/log(2.3/a)",
    "(a - b)/log(a/b)",
    "(a - b)/(log(a) - log(b))",
    "p*log(a/b)/(0.8*(a - b))",
    "(p/(a*(a - b)/log(a/b)))^0.6",
    "(4.1 - a - b)/log((4.1 - a)/b)",
    "((5 - p/a) - (b + p))/log((5 - p/a)/(b + p))",
    "(1 - exp(-a*(1 - p)))/(1 - p*exp(-a*(1 - p)))",
    "(1 - exp(-3*(1 - a/b)))/(1 - a/b*exp(-3*(1 - a/b)))",
    "(exp(-a*p) - exp(-b*p))/(b - a)",
    "sin(x)*sin(y)/(x*y)",
    "sin(x*y)/(x*y)",
    "sin(a)/(a - pi)",
    "(sin(x) - sin(y))/(x - y)",
    "1/tanh(x) - 1/x",
    "3/x^2*(x/tanh(x) - 1)",
    "(1 - exp(-p))/p^0.8",
    "a*log(a)/(a - 1)",
    "((p + 0.1)*log(p + 0.1) - a*log(a))/(p + 0.1 - a)",
    "(p^0.3 - 1.5^0.3)/(p - 1.5)",
    "(tanh(x) - tanh(y))/(x - y)",
    "(tan(x) - tan(y))/(x - y)",
    "(abs(x) - 1)/(x - 1)",
    "(a^-3 - b^-3)/(a - b)",
    "(sqrt(3*a) - sqrt(a + 4*b))/(2*a - 4*b)",
    "((2*a + b)^1.4 - (1 + 1.5*b)^1.4)/(2*a - 0.5*b - 1)",
    "(log(6 - p - b) - log(a + b))/(6 - p - a - 2*b)",
];

/// Poles, jumps and near misses.
const NOT_REMOVABLE: [&str; 8] = [
    "sin(x)/x^2",
    "abs(x)/x",
    "(a - 1.000000000001)/(a - 1)",
    "(sin(x) + 1e-30)/x",
    "(a - b)/log(a/b + 1e-9)",
    "x*y/(x + y)",
    "(exp(x) - 1 + exp(x - 800))/x",
    "sin(n)/n",
];

fn problem(objective: &str) -> Problem {
    let variables =
        "x = [-1.2, 1.3], y = [-1, 1], a = [0.5, 4], b = [1, 3], p = [0, 2], n = { min = 0, max = 3, integer = true }";
    let text = format!("variables = {{ {variables} }}\nobjectives.f.minimize = '{objective}'");
    Scenario::parse(&text).unwrap().problem().clone()
}

/// The objective's enclosure on a box.
fn range(problem: &Problem, bounds: &[Interval]) -> Interval {
    problem.graph.ranges(bounds)[problem.objectives[0].expression.index()]
}

#[test]
fn the_smooth_form_equals_the_written_one_and_is_defined_throughout() {
    let (mut random, mut faults) = (Rng::with_seed(1), Vec::new());
    for formula in REMOVABLE {
        let written = problem(formula);
        let bounds = written.declared_bounds();
        let Some(smooth) = written.smooth(&bounds).map(|smooth| smooth.problem) else {
            faults.push(format!("{formula} is left as it is"));
            continue;
        };
        // Half-integers fall on most of the singularities, where only the smooth form has a value.
        let is_right = (0..400).all(|sample| {
            let coordinate = |range: &Interval| {
                let x = range.low + random.f64() * range.width();
                Interval::point(range.clamp(if sample % 2 == 0 { x } else { (2.0 * x).round() / 2.0 }))
            };
            let point: Vec<_> = bounds.iter().map(coordinate).collect();
            let value = range(&smooth, &point);
            let scale = 1.0 + value.magnitude();
            let agrees = !range(&written, &point).intersect(value.widened(1e-12 * scale)).is_empty();
            value.width() < 1e-9 * scale && (agrees || sample % 2 == 1)
        });
        if !is_right {
            faults.push(format!("{formula} becomes {}", smooth.describe(smooth.objectives[0].expression)));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn real_poles_stay() {
    for formula in NOT_REMOVABLE {
        let written = problem(formula);
        assert!(written.smooth(&written.declared_bounds()).is_none(), "{formula}");
    }
}

#[test]
fn a_root_that_cancels_still_restricts_the_domain() {
    let written = problem("x*sqrt(y)/(x*sqrt(y)) + y");
    let smooth = written.smooth(&written.declared_bounds()).unwrap().problem;
    assert!(smooth.graph.nodes().iter().filter_map(Node::denominator).next().is_none());
    assert!(!smooth.graph.evaluate(&[1.0, -0.5, 1.0, 1.0, 1.0, 1.0], &mut Vec::new()));
}
