//! What expressions mean.

use super::*;

#[track_caller]
fn assert_values(cases: &[(&str, f64)]) {
    for &(expression, expected) in cases {
        assert_close(value(&minimizing(expression)), expected, expression);
    }
}

#[test]
fn operators_bind_as_on_paper() {
    assert_values(&[
        ("-x^2", -4.0),
        ("-2^2", -4.0),
        ("(-2)^2", 4.0),
        ("x^-1", 0.5),
        ("x^-y^2", 1.0 / 512.0),
        ("x^y^2", 512.0),
        ("x**y*2", 16.0),
        ("2^x", 4.0),
        ("x/y*3", 2.0),
        ("12/x/y", 2.0),
        ("x - y - 1", -2.0),
        ("x - (y - (1 - x))", -2.0),
        ("x - -y + +1", 6.0),
        ("x*-y", -6.0),
        ("(2*x)/(4*y)", 1.0 / 3.0),
        ("(2*x)^2", 16.0),
        ("1e1 + .5 + 2. + 1_000 + 1E-1", 1012.6),
        ("[x + 1]*{y - 1}", 6.0),
    ]);
}

#[test]
fn functions_have_their_values() {
    let x = 2.0f64;
    assert_values(&[
        ("sqrt(x) + exp(x)", x.sqrt() + x.exp()),
        ("log(x) + 2*ln(x)", 3.0 * x.ln()),
        ("log2(4*x) + log10(50*x)", 5.0),
        ("sin(x) + 2*cos(x) + 3*tan(x)", x.sin() + 2.0 * x.cos() + 3.0 * x.tan()),
        ("atan(x) + 2*tanh(x) + abs(-x) + pi", x.atan() + 2.0 * x.tanh() + x + std::f64::consts::PI),
        ("min(x, y, 2.5) + 10*max(x, y, 2.5)", 32.0),
        ("p[log2(8)] + p[log10(1000)]", 8.0),
    ]);
}

#[test]
fn loops_run_over_both_ends() {
    assert_values(&[
        ("sum(a[k]*p[k] for k in 1..K)", 25.5),
        ("prod(p[k] for k in 1..len(a))", 3.0),
        ("min(p[k] for k in 2..3) + max(-p[k] for k in 1..len(p))", 1.0),
        ("sum(p[k+1] - p[k] for k in 1..K-1)", 3.5),
        ("sum(m[i,j]*p[j] for i in 1..len(m) for j in i..len(m[1]) if j != 2)", 36.5),
        ("sum(sum(m[i][j] for j in 1..i) for i in 1..2)", 10.0),
        ("sum(k for k in -2..9 if 0 < k <= 6 and not (k == 2 or k % 3 == 0))", 10.0),
        ("sum(p[k] for k in 1..K if a[k] > 2)", 5.5),
        ("x + sum(y for k in 1..0) + prod(y for k in 3..2)", 3.0),
        ("sum(K for K in 1..K) + K", 9.0),
        ("x - sum(p[k] - 1 for k in 1..K)", -1.0),
    ]);
}

#[test]
fn signs_pasted_from_a_paper_read_as_typed_ones() {
    let cases = [
        ("−x – y", "-x - y"),
        ("2·x × y ⋅ 3 ÷ 4", "2*x * y * 3 / 4"),
        ("−x² + y⁻¹ + (x + y)¹⁰ + p[1]³", "-x^2 + y^-1 + (x + y)^10 + p[1]^3"),
        ("2·10⁻³*x + 1e−3", "2*10^-3*x + 1e-3"),
        ("𝑥\u{a0}+\u{2009}√(𝑦)*π", "x + sqrt(y)*pi"),
    ];
    for (pasted, typed) in cases {
        assert!(parse(&minimizing(pasted)).same_problem(&parse(&minimizing(typed))), "{pasted}");
    }
    assert!(parse(&subject_to("1 ≤ x ≤ y")).same_problem(&parse(&subject_to("1 <= x <= y"))));
    assert!(parse(&subject_to("x ≥ y")).same_problem(&parse(&subject_to("x >= y"))));
}

#[test]
fn names_may_be_greek_or_accented_in_any_spelling() {
    let text = "[parameters]\nµ = 3\n\"débit\" = −5\n[variables]\nα = [0, 9]\nx1 = [−1, 9]\n\
                [definitions]\nρ[k] = “k*α”\n[objectives]\n\"coût\" = { minimise = \"μ*ρ[2] + de\u{301}bit*x₁\" }";
    let scenario = parse(text);
    assert_eq!(objectives_at(&scenario, &POINT), [-3.0]);
    assert_eq!(scenario.problem().variables[0].name, "α");
    assert_eq!(scenario.problem().variables[1].low, -1.0);
}

#[test]
fn simplifying_never_enlarges_the_domain() {
    for expression in ["0*log(x - 2)", "(x - 2)/(x - 2)", "1/(x - 2) - 1/(x - 2)", "sqrt(1 - x)^0", "y/(0*log(x))"] {
        assert!(value(&minimizing(expression)).is_nan(), "{expression}");
    }
}

#[test]
fn an_unused_definition_restricts_nothing() {
    let scenario = parse(&(minimizing("x") + "[definitions]\nspare = 'log(-x)'"));
    assert!(scenario.problem().graph.evaluate(&POINT, &mut Vec::new()));
}

#[test]
fn definitions_come_in_any_order_and_may_recur() {
    let definitions = "[definitions]\nall = 'sum(part[k] for k in 1..K)'\n'part[k]' = 'pair[k,1] + half'\nhalf = 0.5\n\
                       'pair[j,k]' = 'p[j]*k'\n'double[k]' = 'x + sum(double[j] for j in 1..k-1)'";
    assert_eq!(value(&(minimizing("all") + definitions)), 7.5);
    assert_eq!(value(&(minimizing("double[11]") + definitions)), 2048.0);
}

#[test]
fn a_linear_sum_is_one_node() {
    let scenario = parse(&minimizing("1 + sum(a[k]*p[k]/7 for k in 1..K) - 2*x"));
    assert_eq!(scenario.problem().graph.nodes().len(), 5);
}

/// A random expression in full brackets, and its value.
fn random_expression(random: &mut fastrand::Rng, depth: usize) -> (String, f64) {
    if depth == 0 {
        let leaves = [("x", 2.0), ("y", 3.0), ("p[1]", 0.5), ("a[3]", 5.0), ("0.25", 0.25), ("0", 0.0), ("1", 1.0)];
        let (text, value) = leaves[random.usize(..leaves.len())];
        return (text.into(), value);
    }
    let shallower = random.usize(..depth);
    let ((a, left), (b, right)) = (random_expression(random, depth - 1), random_expression(random, shallower));
    match random.usize(..8) {
        0 => (format!("({a} + {b})"), left + right),
        1 => (format!("({a} - {b})"), left - right),
        2 => (format!("(-{a} * {b})"), -left * right),
        3 => (format!("({a} / (3*(1 + {b}^2)))"), left / (3.0 * (1.0 + right * right))),
        4 => (format!("max({a}, {b})"), left.max(right)),
        5 => (format!("sum({a}*k - {b} for k in 1..2)"), 3.0 * left - 2.0 * right),
        6 => (format!("((1 + abs({a}))^tanh({b}))"), (1.0 + left.abs()).powf(right.tanh())),
        _ => (format!("log2(2 + {a}^2)"), (2.0 + left * left).log2()),
    }
}

#[test]
fn random_expressions_keep_their_values() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..2000 {
        let (text, expected) = random_expression(&mut random, 5);
        let found = value(&minimizing(&text));
        assert!((found - expected).abs() <= 1e-9 * expected.abs().max(1.0), "{text}: {found} is not {expected}");
    }
}
