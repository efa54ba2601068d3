//! `.nl` files: those that Pyomo wrote, and written by hand what only AMPL and JuMP write.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::*;
use crate::model::{Relation, Sense};

/// What Pyomo says of a model at one point.
#[derive(Deserialize)]
struct Facts {
    variables: BTreeMap<String, (f64, Option<f64>, Option<f64>, bool)>,
    objectives: Vec<(String, bool, f64)>,
    slacks: BTreeMap<String, Vec<f64>>,
}

fn fixture(name: &str) -> String {
    std::fs::read_to_string(in_project(&format!("tests/fixtures/pyomo/{name}"))).unwrap()
}

fn read(text: &str) -> Result<Scenario> {
    load(&[("model.nl", text.as_bytes())])
}

/// One objective of two variables, with the items of its tree parted by spaces.
fn with_tree(tree: &str) -> String {
    let header = "g3 1 1 0\n 2 0 1 0 0\n 0 1\n 0 0\n 0 2 0\n 0 0 0 1\n 0 0 0 0 0\n 0 0\n 0 0\n 0 0 0 0 0\n";
    format!("{header}b\n0 0 9\n3\nO0 0\n{}\n", tree.replace(' ', "\n"))
}

#[test]
fn models_mean_what_they_mean_to_pyomo() {
    for model in ["monsof", "mixed", "functions"] {
        let facts: Facts = serde_json::from_str(&fixture(&format!("{model}.json"))).unwrap();
        let loaded = Scenario::load(in_project(&format!("tests/fixtures/pyomo/{model}.nl"))).unwrap();
        let scenario = Scenario::from_stored(loaded.stored()).unwrap();
        let (problem, mut point, mut values) = (scenario.problem(), Vec::new(), Vec::new());
        assert_eq!(
            (problem.variables.len(), problem.objectives.len()),
            (facts.variables.len(), facts.objectives.len())
        );
        for variable in &problem.variables {
            let (value, low, high, integer) = facts.variables[&variable.name];
            let expected = (low.unwrap_or(-f64::INFINITY), high.unwrap_or(f64::INFINITY), integer);
            assert_eq!((variable.low, variable.high, variable.integer), expected, "{}", variable.name);
            point.push(value);
        }
        problem.graph.evaluate(&point, &mut values);
        for objective in &problem.objectives {
            let (_, minimize, value) = facts.objectives.iter().find(|fact| fact.0 == objective.name).unwrap();
            assert_eq!(objective.sense == Sense::Minimize, *minimize);
            assert_close(values[objective.expression.index()], *value, &objective.name);
        }
        for (name, slacks) in &facts.slacks {
            let rows: Vec<_> =
                problem.constraints.iter().filter(|row| row.name.split(' ').next() == Some(name)).collect();
            assert_eq!(rows.len(), slacks.len(), "{name}");
            for (row, &slack) in rows.iter().zip(slacks) {
                let sign = if row.relation == Relation::AtMost { -1.0 } else { 1.0 };
                assert_eq!(row.relation == Relation::Equal, name == "link");
                assert_close(sign * (values[row.left.index()] - values[row.right.index()]), slack, name);
            }
        }
    }
}

#[test]
fn without_name_files_things_are_numbered() {
    for bytes in saved_forms(&fixture("unnamed.nl")) {
        let scenario = load(&[("model.nl", &bytes)]).unwrap();
        let problem = scenario.problem();
        assert_eq!(
            [&problem.variables[1].name, &problem.objectives[1].name, &problem.constraints[0].name],
            ["x2", "f2", "c1"]
        );
        assert_close(objectives_at(&scenario, &[2.0, 3.0])[0], -7.0 / 12.0 - 2.0 / 13.0, "f1");
    }
}

#[test]
fn operators_that_pyomo_never_writes_have_their_values() {
    let cases = [
        ("o1 v0 o1 v1 o16 o54 3 v0 s2 l3", -8.0),
        ("o1 o2 o0 v0 v1 o1 v1 n1 o16 v0", 12.0),
        ("o11 3 v0 v1 n2.5", 2.0),
        ("o12 3 v0 v1 n2.5", 3.0),
        ("o0 o6 v0 v1 o6 v1 v0", 1.0),
        ("o54 3 o76 v0 n3 o77 v1 o78 n2 v1", 25.0),
        ("o35 o21 o22 v0 v1 o34 o28 v0 n5 v0 o43 o1 v0 v1", 2.0),
        ("o35 o20 o29 v0 v1 o30 v1 n3 o39 o16 v0 o0 v1 o35 o24 v0 n2 n10 n20", 13.0),
        ("o35 o1 v0 v1 n1 o35 o23 v0 n2 n2 n3", 1.0),
        ("o54 4 o40 v0 o45 v0 o51 o3 v0 n4 o53 o3 v0 n4", 2f64.exp() + std::f64::consts::FRAC_PI_2),
    ];
    for (tree, expected) in cases {
        assert_close(value(&with_tree(tree)), expected, tree);
    }
}

#[test]
fn a_deep_tree_needs_no_deep_stack() {
    assert_eq!(value(&with_tree(&("o0 ".repeat(100_000) + &"v0 ".repeat(100_001)))), 200_002.0);
    assert_eq!(value(&with_tree(&("o15 ".repeat(100_000) + "v1"))), 3.0);
}

#[test]
fn what_is_unsupported_is_refused_by_name() {
    refusal(read(&fixture("refused.nl")), "the operator `floor` (o13) is not supported");
    refusal(read(&with_tree("o48 v0 v1")), "`atan2`");
    refusal(read(&with_tree("o99 v0")), "o99");
    refusal(read(&(with_tree("v0") + "F0 1 -1 gsl_erf\n")), "`gsl_erf`");
    refusal(read(&(with_tree("v0") + "S0 2 sosno\n0 1\n1 1\n")), "SOS");
    refusal(read(&fixture("unnamed.nl").replace("\nr\n1 -3", "\nr\n5 1 1")), "complementarity");
    refusal(parse(&with_tree("v0")).columns(&["a".into()]), "no named definitions");
    refusal(overriding(&with_tree("v0"), "a", "1"), "no parameters");
}

#[test]
fn a_file_cut_at_any_line_is_refused() {
    let text = fixture("mixed.nl");
    for (end, _) in text.trim_end().match_indices('\n') {
        refusal(read(&text[..end]), "cut short");
    }
}

#[test]
fn damage_is_pointed_at() {
    refusal(read(&with_tree("v2")), "model.nl:15:1: variable 2 is out of range");
    refusal(read(&with_tree("o3 v0 n0")), "divides by zero");
    refusal(read(&with_tree("nnan")), "NaN");
    refusal(read(&with_tree("v0").replace("0 0 9", "0 9 0")), "crossed");
    refusal(read(&with_tree("v0").replace(" 2 0 1", " 2000000000 0 1")), "limit");
    refusal(read(&with_tree("v0").replacen(" 0 0 0 0 0", " 0 0 0 0 3", 1)), "integer variables");
    let text = with_tree("v0").replace("\n 0 0\n 0 0\n", "\n 0 0\n 1 1\n");
    refusal(load(&[("model.nl", text.as_bytes()), ("model.col", b"a\nb\nc\n")]), "model.col has 3 names");
    refusal(load(&[("model.nl", text.as_bytes()), ("model.col", b"a\na\n")]), "twice");
}

#[test]
fn name_files_of_another_export_are_named_and_not_used() {
    let stale = [
        ("unnamed.nl", "F1\nF2\n", "has no names"),
        ("mixed.nl", "a\nb\nc\nd\nprofit\ngain\nsize\n", "another length"),
        ("mixed.nl", "band\nleast\nlink\nmost\ngain\ncost\nsize\n", "other names"),
    ];
    for (model, rows, sign) in stale {
        let (text, columns) = (fixture(model), fixture("mixed.col"));
        let files = [("model.nl", text.as_bytes()), ("model.row", rows.as_bytes()), ("model.col", columns.as_bytes())];
        let scenario = load(&files).unwrap();
        let [warning] = scenario.warnings() else { panic!("no warning for {rows}") };
        assert!(["model.row and ", "model.col", sign].iter().all(|part| warning.contains(part)), "{warning}");
        let again = Scenario::from_stored(scenario.stored()).unwrap();
        assert!(again.same_problem(&scenario));
        assert_eq!([&again.problem().objectives[0].name, &again.problem().variables[0].name], ["f1", "x1"]);
    }
}

#[test]
fn a_run_that_was_stored_with_stale_names_keeps_them() {
    let data = [("model.col".into(), "a\nb\n".into())].into();
    let stored = Stored { file: "model.nl".into(), text: with_tree("v0"), data, ..Stored::default() };
    assert_eq!(Scenario::from_stored(&stored).unwrap().problem().variables[1].name, "b");
}

#[test]
fn scip_leaves_nonlinear_rows_out_of_the_jacobian() {
    let text = "g3 1 1 0\n 2 2 1 0 0\n 1 0\n 0 0\n 2 2 0\n 0 0 0 1\n 0 0 0 0 0\n 4 1\n 0 0\n 0 0 0 0 0\n\
                b\n0 0 9\n0 0 9\nr\n2 4\n1 7\nC0\no2\nv0\nv1\nC1\nn0\nO0 0\nn0\nJ1 2\n0 1\n1 2\nG0 1\n1 5\n";
    assert_eq!(objectives_at(&read(text).unwrap(), &[2.0, 3.0]), [15.0]);
    for (end, _) in text.trim_end().match_indices('\n') {
        refusal(read(&text[..end]), "cut short");
    }
}
