//! The tables of a scenario, `--set`, `--columns`, and what a run keeps.

use super::*;
use crate::backend::Backend;
use crate::model::{Relation, Sense};
use crate::pareto::{Normalize, Options, Strategy};
use crate::scenario::examples;

#[test]
fn every_file_in_the_scenarios_folder_is_bundled_and_reads() {
    let mut bundled = Vec::new();
    for example in examples() {
        let files: Vec<_> = example.files.iter().map(|file| (file.0, file.1.as_bytes())).collect();
        assert!(load(&files).unwrap().source().is_some(), "{}", example.name);
        bundled.extend(example.files.iter().map(|file| file.0.to_string()));
    }
    let folder = std::fs::read_dir(in_project("scenarios")).unwrap();
    let mut present: Vec<_> = folder.map(|file| file.unwrap().file_name().into_string().unwrap()).collect();
    bundled.sort();
    present.sort();
    assert_eq!(bundled, present);
}

#[test]
fn variables_take_every_kind_of_bound() {
    let scenario = parse(
        "[parameters]\ntop = [4, '2 + 3']\n[variables]\nz = ['-pi/pi', inf]\nfree = {}\n\
         n = { min = 1, max = '10^2', integer = true }\nv = { size = 2, min = [1, 2], max = 'top' }\n\
         g = { size = [2, 2], min = '-inf', max = [[1, 2], [3, 4]] }\n[objectives]\nf = { minimize = 'g[2,1]' }",
    );
    let variables = scenario.problem().variables.iter();
    let found: Vec<_> = variables.map(|v| format!("{} {} {} {}", v.name, v.low, v.high, v.integer)).collect();
    let expected = "z -1 inf false; free -inf inf false; n 1 100 true; v[1] 1 4 false; v[2] 2 5 false; \
                    g[1,1] -inf 1 false; g[1,2] -inf 2 false; g[2,1] -inf 3 false; g[2,2] -inf 4 false";
    assert_eq!(found.join("; "), expected);
    assert_eq!(objectives_at(&scenario, &[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0]), [7.0]);
}

#[test]
fn objectives_keep_their_order_senses_and_units() {
    let scenario = parse(&with("[objectives]\nz = { maximise = 'x', unit = 'W' }\n[objectives.a]\nminimize = 'y'"));
    let objectives = scenario.problem().objectives.iter();
    let found: Vec<_> =
        objectives.map(|objective| (&*objective.name, objective.sense, objective.unit.as_deref())).collect();
    assert_eq!(found, [("z", Sense::Maximize, Some("W")), ("a", Sense::Minimize, None)]);
}

#[test]
fn constraints_chain_and_repeat() {
    let rows = |constraint| {
        let (scenario, mut values) = (parse(&subject_to(constraint)), Vec::new());
        scenario.problem().graph.evaluate(&POINT, &mut values);
        let rows = scenario.problem().constraints.iter();
        rows.map(|row| (row.name.clone(), values[row.left.index()], row.relation, values[row.right.index()]))
            .collect::<Vec<_>>()
    };
    assert_eq!(rows("x = y"), [("c".into(), 2.0, Relation::Equal, 3.0)]);
    assert_eq!(
        rows("1 <= x*y <= 4"),
        [("c (part 1)".into(), 1.0, Relation::AtMost, 6.0), ("c (part 2)".into(), 6.0, Relation::AtMost, 4.0)]
    );
    assert_eq!(
        rows("p[j] >= m[i,j], for i in 1..2 for j in 2..K if i + j == 4"),
        [("c[1,3]".into(), 4.0, Relation::AtLeast, 3.0), ("c[2,2]".into(), 1.5, Relation::AtLeast, 5.0)]
    );
}

#[test]
fn lists_read_alike_with_and_without_the_quick_reader() {
    let with_matrix = |matrix: &str| {
        let text = minimizing("sum(m[i,j]*p[j]*i for i in 1..2 for j in 1..K)");
        parse(&text.replace("[[1, 2, 3], [4, 5, 6]]", matrix))
    };
    let plain = with_matrix("[[1, 2, 3], [4, 5, 6]]");
    for matrix in
        ["[ # rows [\n[1.0,+2,3e0,],\n[4, 5, 60E-1], ]", "[[1, 2, 0x3], [4, 5, 6]]", "[[1, 2, 'K'], [4, 5, 6]]"]
    {
        assert!(with_matrix(matrix).same_problem(&plain), "{matrix}");
    }
}

#[test]
fn text_in_strings_and_comments_is_left_alone() {
    let labels = "name = 'a − “b” [[['\n# α = \" ‘\ndescription = \"\"\"\nβ = \\\" − \"\"\"\"\n";
    let scenario = parse(&(labels.to_owned() + &minimizing("x")));
    assert_eq!((scenario.name(), scenario.description()), ("a − “b” [[[", Some("β = \" − \"")));
}

#[test]
fn every_encoding_and_line_ending_gives_the_same_scenario() {
    let text =
        "name = \"Coût\"\n[variables]\n\"é\" = [0, 1]\n[objectives]\nf = { minimize = \"\"\"\n2·é²\n– é\"\"\" }\n";
    for bytes in saved_forms(text) {
        let scenario = load(&[("model.toml", &bytes)]).unwrap();
        assert!(scenario.name() == "Coût" && scenario.same_problem(&parse(text)));
    }
}

#[test]
fn the_run_table_sets_options() {
    assert_eq!(parse(&minimizing("x")).options(), Options::default());
    let run = "[run]\nweights = 21\nstrategy = 'nbi'\nbackend = 'box-mccormick'\nnormalize = 'none'\ntol = 1e-4\n\
               feas_tol = 1e-7\ntime-limit = 5\nnode_limit = 1e6\nmemory-limit = 99\nresolution = 0.1\nthreads = 3\n\
               out = 'here'\nno-plots = true\nquiet = true\ncolumns = ['a', 'b']\ntable = 'latex,markdown'";
    let scenario = parse(&(minimizing("x") + run));
    let expected = Options {
        weights: 21,
        strategy: Strategy::Nbi,
        backend: Backend::BoxMccormick,
        normalize: Normalize::None,
        tolerance: 1e-4,
        feasibility_tolerance: 1e-7,
        time_limit: Some(5.0),
        node_limit: Some(1_000_000),
        memory_limit: 99,
        resolution: 0.1,
        threads: Some(3),
        ..Options::default()
    };
    assert_eq!(scenario.options(), expected);
    let defaults = scenario.defaults();
    assert!(defaults.no_plots && defaults.quiet && defaults.out == Some("here".into()));
    assert_eq!([&defaults.columns, &defaults.table], [&["a", "b"], &["latex", "markdown"]]);
}

#[test]
fn an_override_reaches_all_that_depends_on_it() {
    let text = minimizing("sum(a[k]*p[k] for k in 1..K)");
    let shorter = overriding(&text, "K", "4/2").unwrap();
    assert_eq!((shorter.problem().variables.len(), objectives_at(&shorter, &POINT)[0]), (4, 5.5));
    assert_eq!(objectives_at(&overriding(&text, "a", "[2, -2, K]").unwrap(), &POINT), [10.0]);
    refusal(overriding(&text, "k", "2"), "did you mean `K`?");
    refusal(overriding(&text, "x", "2"), "`x` is a variable");
    refusal(overriding(&text, "K", "2,5"), "write `2.5`");
    refusal(overriding(&text, "a", "1, 2, 3"), "a list goes in brackets");
    refusal(overriding(&text, "K", ""), "empty");
}

#[test]
fn a_stored_scenario_needs_no_disk() {
    let text = minimizing("a[2]*x").replace("[2, 3, 5]", "{ csv = 'a.csv', column = 'a' }");
    let original = load(&[("model.toml", text.as_bytes()), ("a.csv", b"a\n2\n3\n")]).unwrap();
    let mut stored: Stored = serde_json::from_str(&serde_json::to_string(original.stored()).unwrap()).unwrap();
    let again = Scenario::from_stored(&stored).unwrap();
    assert!(again.same_problem(&original) && again.name() == "model");

    stored.data.insert("a.csv".into(), "a\n2\n4\n".into());
    assert!(!Scenario::from_stored(&stored).unwrap().same_problem(&original));
    stored.data.clear();
    stored.text = stored.text.replace("a.csv", "Cargo.toml");
    refusal(Scenario::from_stored(&stored), "not stored");
}

#[test]
fn only_the_mathematics_and_its_names_make_a_problem_differ() {
    let text = subject_to("x <= y");
    assert!(parse(&text).same_problem(&parse(&format!("# note\nname = 'other'\n{}", text.replace(" <= ", "<=")))));
    for (old, new) in
        [("<=", ">="), ("minimize", "maximize"), ("y = [0, 9]", "y = [0, 8]"), ("f =", "g ="), ("'x'", "'2*x'")]
    {
        assert!(!parse(&text).same_problem(&parse(&text.replace(old, new))), "{new}");
    }
}

#[test]
fn columns_are_named_definitions() {
    let definitions = "[definitions]\n'rate[k]' = 'k*x'\n'shown[k]' = '2*p[k]'\n'cell[i,j]' = 'm[i,j]*x'\n\
                       pole = '1/(x - 2)'\n'endless[k]' = 'k*y'";
    let scenario = parse(&(minimizing("rate[3] + rate[2]") + definitions));
    let columns = |list: &str| scenario.columns(&list.split(',').map(String::from).collect::<Vec<_>>());
    let table = |list| {
        let columns = columns(list).unwrap();
        let cells = columns.names().iter().zip(columns.evaluate(&POINT));
        cells.map(|(name, value)| format!("{name}={}", value.unwrap_or(-1.0))).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(table("rate[7],rate[k],rate,pole"), "rate[7]=14 rate[2]=4 rate[3]=6 pole=-1");
    assert_eq!(table("shown"), "shown[1]=1 shown[2]=3 shown[3]=8");
    assert_eq!(table("cell[i,3],cell[1,1]"), "cell[1,3]=6 cell[2,3]=12 cell[1,1]=2");
    refusal(columns("rates"), "did you mean `rate`?");
    refusal(columns("shown[4]"), "out of range");
    refusal(columns("pole[1]"), "takes 0 indices");
    refusal(columns("endless"), "`endless[1]`");
}
