//! Long input reads without a deep stack, and input past a limit is refused.

use super::*;
use crate::scenario::limits::Limit;
use crate::scenario::message::Source;
use crate::scenario::weights::from_text;

fn repeated(count: usize, piece: impl Fn(usize) -> String) -> String {
    (1..=count).map(piece).collect()
}

#[test]
fn long_sums_and_products_need_no_deep_stack() {
    assert_eq!(value(&minimizing(&("x + y - ".repeat(50_000) + "x"))), 50_002.0);
    assert_eq!(value(&minimizing(&("x/x*".repeat(20_000) + "y"))), 3.0);
    assert_eq!(value(&minimizing(&("-".repeat(100_001) + "x"))), -2.0);
}

#[test]
fn long_chains_of_definitions_need_no_deep_stack() {
    let chain = repeated(20_000, |link| format!("d{link} = 'y + sum(d{} for k in 1..1)'\n", link + 1));
    let text = minimizing("x + sum(k*d1 for k in 1..2)") + "[definitions]\n" + &chain;
    assert_eq!(value(&(text.clone() + "d20001 = 'x'")), 2.0 + 3.0 * 60_002.0);
    refusal(Scenario::parse(&(text + "d20001 = 'd1'")), "cycle: d1 -> d2");
}

#[test]
fn nesting_works_up_to_its_limit() {
    let depth = Limit::NESTING.most - 1;
    let nest = |open: &str, inner: &str, depth| format!("{}{inner}{}", open.repeat(depth), ")".repeat(depth));
    let definitions =
        repeated(9, |link| format!("d{link} = '{}'\n", nest("1 + 1*abs(", &format!("d{}", link + 1), depth)));
    assert_eq!(value(&(minimizing("d1") + "[definitions]\nd10 = 'x'\n" + &definitions)), (9 * depth + 2) as f64);
    for deep in [nest("(", "x", 10_000), "x^".repeat(10_000) + "x", "p[".repeat(10_000), "not ".repeat(10_000)] {
        refusal(Scenario::parse(&minimizing(&deep)), "limit of 200 levels of nesting");
    }
    refusal(
        Scenario::parse(&subject_to(&format!("x <= 1{}", repeated(999, |k| format!(" for k{k} in 1..1"))))),
        "limit",
    );
    refusal(Scenario::parse(&format!("[parameters]\na = {}", "[".repeat(10_000))), "limit");
}

#[test]
fn sizes_are_refused_before_they_are_built() {
    let cases = [
        (minimizing("x").replace("K = 3", "K = 1e12"), "200,000 variables"),
        (minimizing("x").replace("size = \"K\"", "size = [1e10, 1e300]"), "200,000 variables"),
        (minimizing("sum(x for k in 1..1e12)"), "loop steps"),
        (minimizing("sum(x for k in 1..1e300)"), "limit"),
        (
            with(&format!("[objectives]\n{}", repeated(33, |k| format!("f{k} = {{ minimize = 'x' }}\n")))),
            "32 objectives",
        ),
        (minimizing(&"-".repeat(Limit::WRITTEN.most + 1)), "written in expressions"),
        (minimizing("x") + "[run]\nweights = 1000001", "1,000,000 weight vectors"),
        (minimizing("x") + &"\n".repeat(Limit::PIECES.most), "TOML keys"),
    ];
    for (text, expected) in cases {
        assert!(refusal(Scenario::parse(&text), expected).contains("limit"));
    }
}

#[test]
fn growth_is_stopped_at_a_limit() {
    let doubling = repeated(7, |k| format!("b{k} = \"[{}]\"\n", vec![format!("b{}", k - 1); 30].join(", ")));
    let cases = [
        (minimizing("sum(x for i in 1..1e6 for j in 1..1e6)"), "expanded terms"),
        (minimizing("sum(sin(k*x) for k in 1..2e6)"), "distinct sub-expressions"),
        (minimizing("x + sum(1 for i in 1..1e6 for j in 1..1e6 if j < 0)"), "loop steps"),
        (minimizing("d[1]") + "[definitions]\n'd[k]' = 'd[k + 1]'", "definitions"),
        (subject_to("x <= y for k in 1..1e6"), "constraints"),
        (minimizing("x").replace("K = 3", &format!("K = 3\nb0 = 1\n{doubling}")), "numbers in parameters"),
    ];
    for (text, expected) in cases {
        assert!(refusal(Scenario::parse(&text), expected).contains("limit"));
    }
}

#[test]
fn a_huge_file_is_refused_unread() {
    let folder = tempfile::tempdir().unwrap();
    let (huge, model) = (folder.path().join("huge.csv"), folder.path().join("model.toml"));
    std::fs::File::create(&huge).unwrap().set_len(Limit::BYTES.most as u64 + 1).unwrap();
    std::fs::write(&model, minimizing("x").replace("[2, 3, 5]", "{ csv = 'huge.csv' }")).unwrap();
    refusal(Scenario::load(&huge), "limit of 64,000,000 bytes");
    refusal(Scenario::load(&model), "limit of 64,000,000 bytes");
}

#[test]
fn a_table_is_held_to_the_limits() {
    let weights = |text: String| from_text(Source { name: "weights.csv", text: &text }, &["f".into()]);
    refusal(weights("1,1\n".to_owned() + &",".repeat(Limit::NUMBERS.most)), "limit of 10,000,000 numbers");
    refusal(weights("1\n".repeat(Limit::WEIGHTS.most + 1)), "limit of 1,000,000 weight vectors");
}
