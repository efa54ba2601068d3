//! Ratios that are zero over zero within the bounds close at the default tolerance, wherever the optimum is.

use ratiofront::{Backend, Normalize, Scenario, Status};

use crate::fronts::options;

const TOLERANCE: f64 = 1e-6;

/// Minimizes the objective, and checks the value and the bound against the infimum.
#[track_caller]
fn assert_proves(variables: &str, objective: &str, constraints: &[&str], infimum: f64) {
    let mut text = format!("variables = {{ {variables} }}\nobjectives.f.minimize = '{objective}'\n");
    text.extend(constraints.iter().enumerate().map(|(place, row)| format!("constraints.c{place} = '{row}'\n")));
    for backend in [Backend::Auto, Backend::BoxMccormick] {
        let options = options(|options| {
            (options.backend, options.normalize, options.node_limit) = (backend, Normalize::None, Some(20_000));
        });
        let run = ratiofront::sweep(&Scenario::parse(&text).unwrap(), &options).unwrap();
        let (row, size) = (&run.rows[0], infimum.abs().max(1.0));
        assert_eq!(row.status, Status::Optimal, "{objective}: {row:?}");
        assert!(row.bound.unwrap() <= infimum + 1e-12 * size, "{objective}: {row:?}");
        assert!((row.value.unwrap() - infimum).abs() <= TOLERANCE * size, "{objective}: {row:?}");
    }
}

#[test]
fn optima_on_the_singularity_are_proven() {
    for (variables, objective, infimum) in [
        ("x = [-20, 30]", "-sin(x)/x", -1.0),
        ("x = [-1, 2]", "-(1 - cos(x))/x^2", -0.5),
        ("x = [-1, 2]", "-(x - sin(x))/x^3", -1.0 / 6.0),
        ("x = [0, 1]", "(exp(x) - 1 - x)/x^2", 0.5),
        ("x = [-300, 500]", "-tanh(x)/x", -1.0),
        ("p = [0, 1000]", "-log(1 + p)/p", -1.0),
        ("x = [0, 1]", "-(x^1.5 - 1)/(x - 1)", -1.5),
        ("x = [0, 1]", "-x*log(x)/(x - 1)", -1.0),
        ("x = [0, 100]", "-3/x^2*(x/tanh(x) - 1)", -1.0),
        ("x = [1, 3]", "(x^2 - 1)/(x - 1)", 2.0),
        ("r = [0, 0.2]", "-(1 - (1 + r)^-30)/r", -30.0),
        ("r = [0, 0.2], n = [5, 25]", "-(1 - (1 + r)^-n)/r", -25.0),
        ("r = [0, 0.2]", "10/((1 + r)^10 - 1) - 1/r", -4.5),
        ("x = [2, 3], a = [0, 1]", "(x^a - 1)/a", 2f64.ln()),
        ("x = [-2, 1], y = [-1, 2]", "-sin(x)*sin(y)/(x*y)", -1.0),
    ] {
        assert_proves(variables, objective, &[], infimum);
    }
}

#[test]
fn log_mean_temperatures_are_proven() {
    let cost = |d: f64| 900.0 * (d / 35.0).ln() / (d - 35.0) + 0.3 * d;
    let least = (0..900_000).map(|step| cost(10.00005 + f64::from(step) * 1e-4)).fold(f64::MAX, f64::min);
    assert_proves("d = [10, 100]", "900/((d - 35)/log(d/35)) + 0.3*d", &[], least);
    for mean in ["(a - b)/log(a/b)", "(a - b)/(log(a) - log(b))"] {
        // The log-mean is at most the arithmetic one, and equals it only where it is zero over zero.
        assert_proves("a = [0, 90], b = [0, 70]", &format!("900/({mean}) + 0.5*(a + b)"), &[], 60.0);
        assert_proves("a = [5, 90], b = [10, 70]", &format!("-{mean}"), &["a + b == 50"], -25.0);
        assert_proves("a = [5, 90], b = [10, 70]", "a + b", &[&format!("{mean} >= 30")], 60.0);
    }
    let mean = "((150 - y) - (x - 20))/log((150 - y)/(x - 20))";
    assert_proves("x = [25, 140], y = [30, 145]", &format!("1600/({mean}) + 0.5*(x - y + 130)"), &[], 80.0);
}

#[test]
fn effectiveness_is_proven_for_balanced_streams() {
    let effectiveness = "(1 - exp(-N*(1 - C)))/(1 - C*exp(-N*(1 - C)))";
    assert_proves("N = [2, 5], C = [0.2, 1]", effectiveness, &[], 2.0 / 3.0);
    // At C = 1 it is N/(1 + N), and N/16 less that is least at N = 3.
    assert_proves("N = [0.5, 8], C = [0.2, 1]", &format!("N/16 - {effectiveness} + 2*(1 - C)"), &[], -9.0 / 16.0);
}

#[test]
fn an_integer_never_takes_the_limit() {
    assert_proves("n = { min = 0, max = 9, integer = true }", "-sin(n)/n", &[], -1f64.sin());
}
