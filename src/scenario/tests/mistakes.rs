//! Each mistake gets a message that names it and points at it.

use super::*;

#[track_caller]
fn assert_refused(scenario: impl Fn(&str) -> String, cases: &[(&str, &str)]) {
    for &(text, expected) in cases {
        println!("{text}");
        refusal(Scenario::parse(&scenario(text)), expected);
    }
}

/// What the carets stand under.
fn marked(message: &str) -> String {
    let lines: Vec<_> = message.lines().collect();
    lines[1].chars().zip(lines[2].chars()).filter(|pair| pair.1 == '^').map(|pair| pair.0).collect()
}

#[test]
fn a_message_has_file_line_column_and_caret() {
    let error = load(&[("model.toml", minimizing("x + 2*p[K + 1]").as_bytes())]).unwrap_err().to_string();
    let expected = "model.toml:10:27: the index 4 is out of range: `p` is a vector of 3 entries\n  \
                    10 | f = { minimize = 'x + 2*p[K + 1]' }\n     |                           ^^^^^";
    assert!(error.ends_with(expected), "{error}");
}

#[test]
fn the_caret_survives_escapes_and_mended_text() {
    let values =
        [r#""x\u00b2 +\tzz""#, "\"\"\"\nx + \\\n   y + zz\"\"\"", "'''\nx +\n zz'''", "“x − zz”", r#""\u0078+zz""#];
    for value in values {
        let message = refusal(Scenario::parse(&(minimizing("x") + "[definitions]\nδ = " + value)), "unknown name");
        assert_eq!(marked(&message), "zz", "{message}");
    }
}

#[test]
fn messages_stay_short_on_huge_lines() {
    let (long, name) = ("x + ".repeat(50_000), "z".repeat(100_000));
    assert_eq!(marked(&refusal(Scenario::parse(&minimizing(&format!("{long}zz + {long}x"))), "`zz`")), "zz");
    for text in
        [minimizing(&name), minimizing(&format!("2{name}")), format!("{name} = 1"), format!("{name}=1\n{name}=2"), name]
    {
        refusal(Scenario::parse(&text), "zzz");
    }
}

#[test]
fn ambiguous_forms_show_the_way_to_write_them() {
    assert_refused(
        minimizing,
        &[
            ("2x", "write `2*x`"),
            ("x y", "write `x*y`"),
            ("xy", "write `x*y`"),
            ("x²y", "operator is missing"),
            ("(x + 1)(y + 1)", "operator is missing"),
            ("x(y + 1)", "`x*(...)`"),
            ("1,234*x", "write `1234`"),
            ("x/(1,5 + y)", "write `1.5`"),
            ("max(x, 0,5)", "write `0.5`"),
            ("min(x,1,000)", "write `1000`"),
            ("log(1,5)", "decimal point"),
            ("1 000*x", "thousands separators"),
            ("1.234.567*x", "one decimal point"),
            ("0·5*x", "`0.5`"),
            ("xⁿ", "`x^n`"),
            ("√x", "`sqrt(x)`"),
            ("sin²(x)", "`sin(x)^2`"),
            ("|x|", "`abs(x)`"),
            ("e^x", "`exp(x)`"),
            ("p₁", "`p[1]`"),
            ("p_2", "`p[2]`"),
            ("5%*x", "expected a number"),
        ],
    );
    assert_refused(subject_to, &[("x < y", "write `a <= b`"), ("x > y", "write `a >= b`"), ("x =< y", "`<=`")]);
}

#[test]
fn mistakes_in_expressions_are_named() {
    assert_refused(
        minimizing,
        &[
            ("X", "did you mean `x`?"),
            ("sqr(x)", "did you mean `sqrt`?"),
            ("", "empty"),
            ("x +", "ends where"),
            ("(x + 1", "never closed"),
            ("x + 1)", "closes no bracket"),
            ("p", "takes 1 index"),
            ("m[1]", "takes 2 indices"),
            ("x[1]", "no index"),
            ("p[0]", "indices start at 1"),
            ("sum(p[k+1] for k in 1..K)", "(where k = 3)"),
            ("p[1.5]", "whole number"),
            ("p[x]", "depends on a variable"),
            ("sum(x for k in 1..K if x > 1)", "depends on a variable"),
            ("sum(p[k] for k in 1..K) + k", "unknown name `k`"),
            ("sum(p[k] for k in 1:K)", "`1..n`"),
            ("sum(x)", "and a loop"),
            ("sum(p[k] for k in K)", "write `1..K`"),
            ("sum(p[k] for k in range(3))", "`for i in 1..10`"),
            ("x*asin(2)", "asin(2) is undefined"),
            ("min(x for k in 1..0)", "loop is empty"),
            ("x <= 1", "belongs in [constraints]"),
            ("x + 1/0", "divides by zero"),
            ("x/(y - y)", "divides by zero"),
            ("x + 0*log(-1)", "logarithm of -1"),
            ("x*sqrt(-4)", "square root of -4"),
            ("x*(-8)^(1/3)", "undefined"),
            ("(-2)^x", "positive base"),
            ("1e999*x", "too large"),
            ("1e-999*x", "too small"),
            ("1e200*x*1e200", "too large"),
            ("1e308*x + y + 1e308*x", "too large"),
        ],
    );
    assert_refused(subject_to, &[("x + y", "no relation"), ("x != y", "`!=`"), ("f <= 1", "[definitions]")]);
}

#[test]
fn cycles_are_spelled_out() {
    assert_refused(
        |definitions| minimizing("u") + "[definitions]\n" + definitions,
        &[
            ("u = 'u + 1'", "cycle: u -> u"),
            ("u = 'v'\nv = 'w'\nw = 'x*v'", "cycle: v -> w -> v"),
            ("u = 'v[1]'\n'v[k]' = 'v[3 - k]'", "cycle: v[1] -> v[2] -> v[1]"),
            ("u = 'x'\nunused = 'other'\nother = 'unused'", "cycle"),
        ],
    );
}

#[test]
fn mistakes_in_variables_are_named() {
    assert_refused(
        |bounds| minimizing("x").replace("y = [0, 9]", &format!("y = {bounds}")),
        &[
            ("[3, 1]", "the lower bound 3 is above the upper bound 1"),
            ("{ size = 3, min = 3, max = 'a' }", "`y[1]` are crossed"),
            ("[nan, 1]", "NaN"),
            ("[inf, inf]", "crossed"),
            ("[0,5, 1,5]", "decimal points"),
            ("[0, 'x']", "`x` is a variable"),
            ("{ mni = 0 }", "did you mean `min`?"),
            ("{ size = 2, max = 'a' }", "vector of 3 entries"),
            ("{ size = 2.5 }", "whole number"),
            ("{ size = 0 }", "whole number from 1"),
            ("{ integer = 'yes' }", "true or false"),
            ("3", "expected bounds"),
        ],
    );
}

#[test]
fn mistakes_in_parameters_are_named() {
    assert_refused(
        |line| minimizing("x").replace("K = 3", &format!("{line}\nK = 3")),
        &[
            ("b = 'K + 1'", "only those above it"),
            ("b = [[1, 2], [3]]", "each item before it is a vector of 2 entries"),
            ("b = [[1, 2], 3]", "a single number"),
            ("b = [1, [2]]", "a single number"),
            ("b = [0,5, 1,25]", "ambiguous"),
            ("b = [1,000, 2]", "write `1000`"),
            ("b = 1,5", "write `1.5`"),
            ("b = 1,234", "write `1234`"),
            ("b = 2*pi", "goes in quotes"),
            ("b = .5", "`0.5`"),
            ("b = 'open", "invalid TOML"),
            ("b = { csv = \"data\\cost.csv\" }", "write a path with `/`"),
            ("b = { csv = 'absent.csv' }", "cannot read absent.csv: there is no such file"),
            ("b = 'cost.csv'", "write `{ csv = \"cost.csv\" }`"),
            ("b = ['Pune', 'North East']", "belongs under [sets]"),
            ("K = 2", "`K` is given twice"),
            ("x = 2", "already the name of a parameter"),
            ("unit-cost = 2", "cannot be used in an expression"),
        ],
    );
}

#[test]
fn mistakes_in_tables_are_named() {
    assert_refused(
        with,
        &[
            ("", "no objectives"),
            ("[objective]\nf = { minimize = 'x' }", "did you mean `objectives`?"),
            ("[objectives]\nf = 'x'", "needs one sense"),
            ("[objectives]\nf = { minimize = 'x', maximize = 'y' }", "needs one sense"),
            ("[objectives]\nf = { minimze = 'x' }", "did you mean `minimize`?"),
            ("[constraints]\nx + y <= 1", "`name = value`"),
        ],
    );
    assert_refused(
        |line| minimizing("x") + "[run]\n" + line,
        &[
            ("wieghts = 3", "did you mean `weights`?"),
            ("strategy = 'chebycheff'", "did you mean `tchebycheff`?"),
            ("tol = -1", "between 0 and 1"),
            ("weights = 0", "whole number from 1"),
            ("weights = 3\nweight = [1]", "keep one"),
        ],
    );
}

#[test]
fn files_that_are_not_text_are_named() {
    refusal(Scenario::load("absent.toml"), "cannot read absent.toml");
    refusal(Scenario::load(in_project("src")), "cannot read");
    refusal(load(&[("model.toml", b"")]), "no variables");
    refusal(load(&[("model.xlsx", b"PK\x03\x04\x14\x00")]), "workbook");
    refusal(load(&[("model.toml", b"\xff\xfea\x00b")]), "cut short");
    refusal(load(&[("model.toml", b"# \xc2\xb2\n# \xb2\n")]), "line 2 is not UTF-8");
}
