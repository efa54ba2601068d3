//! Ratios that are zero over zero within the bounds close at the default tolerance, wherever the optimum is.

use ratiofront::Status;

use crate::single::{assert_minimum, minimize};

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
        assert_minimum(infimum, variables, objective, &[]);
    }
}

#[test]
fn log_mean_temperatures_are_proven() {
    let cost = |d: f64| 900.0 * (d / 35.0).ln() / (d - 35.0) + 0.3 * d;
    let least = (0..900_000).map(|step| cost(10.00005 + f64::from(step) * 1e-4)).fold(f64::MAX, f64::min);
    assert_minimum(least, "d = [10, 100]", "900/((d - 35)/log(d/35)) + 0.3*d", &[]);
    for mean in ["(a - b)/log(a/b)", "(a - b)/(log(a) - log(b))"] {
        // The log-mean is at most the arithmetic one, and equals it only where it is zero over zero.
        assert_minimum(60.0, "a = [0, 90], b = [0, 70]", &format!("900/({mean}) + 0.5*(a + b)"), &[]);
        assert_minimum(-25.0, "a = [5, 90], b = [10, 70]", &format!("-{mean}"), &["a + b == 50"]);
        assert_minimum(60.0, "a = [5, 90], b = [10, 70]", "a + b", &[&format!("{mean} >= 30")]);
    }
    let mean = "((150 - y) - (x - 20))/log((150 - y)/(x - 20))";
    assert_minimum(80.0, "x = [25, 140], y = [30, 145]", &format!("1600/({mean}) + 0.5*(x - y + 130)"), &[]);
}

#[test]
fn effectiveness_is_proven_for_balanced_streams() {
    let effectiveness = "(1 - exp(-N*(1 - C)))/(1 - C*exp(-N*(1 - C)))";
    assert_minimum(2.0 / 3.0, "N = [2, 5], C = [0.2, 1]", effectiveness, &[]);
    // At C = 1 it is N/(1 + N), and N/16 less that is least at N = 3.
    assert_minimum(-9.0 / 16.0, "N = [0.5, 8], C = [0.2, 1]", &format!("N/16 - {effectiveness} + 2*(1 - C)"), &[]);
}

#[test]
fn an_integer_never_takes_the_limit() {
    assert_minimum(-1f64.sin(), "n = { min = 0, max = 9, integer = true }", "-sin(n)/n", &[]);
}

#[test]
fn parts_that_differ_only_beyond_thirteen_digits_do_not_cancel() {
    // These are x^2 + 4097 and x^2 + 4075, so every point is feasible.
    let part = |a: f64, b: f64| format!("((x + {a})*(x + {b}) - 2147483650.5*x - 1152921507291197440)");
    let (above, below) = (part(1_073_741_826.0, 1_073_741_824.5), part(1_073_741_830.0, 1_073_741_820.5));
    for constraint in [format!("{above}/{below} >= 1.001"), format!("1e6/{below} - 1e6/{above} >= 1")] {
        for run in minimize("x = [1, 2]", "x", &[&constraint]).map(Result::unwrap) {
            assert!(run.status != Status::Infeasible && run.rows[0].bound <= Some(1.0), "{:?}", run.rows);
        }
    }
}
