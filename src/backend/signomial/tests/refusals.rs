//! Problems outside the class, and set-up that is cut short.

use std::sync::atomic::Ordering;

use super::{bundled, in_the_plane, instance, only_objective};
use crate::ErrorKind;
use crate::backend::reduce::Reduce;
use crate::backend::signomial::set_up;
use crate::backend::{Backend, Solver};
use crate::scenario::Scenario;
use crate::search::{Control, Query};

#[track_caller]
fn assert_refused_by(backend: Backend, scenario: &Scenario, words: &[&str]) {
    let error = Solver::new(scenario.problem(), backend, 1e-8, &Control::default()).err().expect("a refusal");
    assert_eq!(error.kind(), ErrorKind::NotApplicable);
    assert!(words.iter().all(|word| error.to_string().contains(word)), "{error}");
}

#[track_caller]
fn assert_refused(scenario: &Scenario, words: &[&str]) {
    for backend in [Backend::BoxLifted, Backend::BoxDirect, Backend::BoxReduce] {
        assert_refused_by(backend, scenario, words);
    }
}

#[test]
fn a_variable_that_is_not_positive_is_named() {
    for (low, fault) in [(0, "zero"), (-1, "negative")] {
        let text = format!("[variables]\nx = [1, 2]\nload = [{low}, 2]\n[objectives]\nf = {{ minimize = \"load/x\" }}");
        assert_refused(&Scenario::parse(&text).unwrap(), &["load", fault]);
    }
}

#[test]
fn a_term_outside_the_class_is_named_with_the_reason() {
    assert_refused(&in_the_plane(&["1 + y*log(x + 1)"], &[]), &["y*log(x + 1)", "multiplies or divides"]);
    assert_refused(&in_the_plane(&["x"], &["max(x, y) >= 2"]), &["max(x, y)", "chooses"]);
    assert_refused(&in_the_plane(&["exp(x + sin(y))"], &[]), &["exp(x + sin(y))", "no single function"]);
    assert_refused(&in_the_plane(&["y/(x - y)^2"], &[]), &["y/(x - y)^2", "may be zero"]);
    assert_refused_by(Backend::BoxReduce, &bundled("horai2014-4"), &["exp(", "only sums of ratios"]);
}

#[test]
fn input_that_would_blow_up_is_refused_at_a_limit() {
    let nested = (0..12).fold("x + y".to_owned(), |inner, _| format!("({inner})^2 + x^0.37*y^0.11"));
    let many = |objective: &str| {
        let variables = "[variables]\nx = { size = 300, min = 1, max = 2 }";
        Scenario::parse(&format!("{variables}\n[objectives]\nf = {{ minimize = \"{objective}\" }}")).unwrap()
    };
    assert_refused(&in_the_plane(&[&nested], &[]), &["limit"]);
    assert_refused(&in_the_plane(&[&format!("{}x{}", "sin(".repeat(40), ")".repeat(40))], &[]), &["limit", "nested"]);
    assert_refused(&many("prod(1 + x[i] for i in 1..300)"), &["limit", "multiplying"]);
    assert_refused(&many("sum(1/(x[i] + x[j]) for i in 1..60 for j in 1..60)"), &["limit", "ratios"]);
    assert_refused(&in_the_plane(&["(1e200*x + y)^2"], &[]), &["too large"]);
}

#[test]
fn set_up_that_is_stopped_neither_refuses_nor_proves() {
    let (scenario, control) = (bundled("hou2014-1"), Control::default());
    control.interrupted.store(true, Ordering::Relaxed);
    let method = set_up::<Reduce>(&instance(&scenario), &control).unwrap();
    let query = Query { goal: &only_objective(), cutoff: f64::INFINITY, excess: 0.0, served: None, incumbent: None };
    assert_eq!(method.bounder().bound(&mut method.root(), &query).value, f64::NEG_INFINITY);
}
