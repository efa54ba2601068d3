//! `sweep`, `solve`, `front`, `check`, `examples` and `completions`, with their exit codes.

use crate::support::{CURVE, Desk, number};

#[test]
fn a_sweep_writes_the_proven_table_the_front_and_the_record() {
    let desk = Desk::new();
    let ended = desk.run("sweep curve.toml --weights 5 --no-plots").exits(0).prints("all 5 rows are optimal");
    assert_eq!(ended.stderr, "");
    assert_eq!(desk.list("output/curve"), ["front.csv", "run.json", "table.csv"]);
    let columns = "index,w_cost,w_gain,cost,gain,x,value,bound,gap,status,pareto,nodes,seconds";
    assert_eq!(desk.header("output/curve/table.csv"), columns);
    assert_eq!(desk.header("output/curve/front.csv"), "cost,gain,x");
    for row in desk.csv("output/curve/table.csv") {
        // Over the ranges 4 and 8, the weighted sum is least at x = 2 * w_gain.
        assert!((number(&row, "x") - 2.0 * number(&row, "w_gain")).abs() < 5e-3, "{row:?}");
        assert_eq!(number(&row, "gap"), number(&row, "value") - number(&row, "bound"));
    }
    let record = desk.json("output/curve/run.json");
    assert_eq!((record["format"].as_u64(), record["complete"].as_bool()), (Some(1), Some(true)));
    assert_eq!(record["objectives"][1]["sense"], "maximize");
    assert!((record["objectives"][1]["scale"].as_f64().unwrap() - 8.0).abs() < 1e-4);
}

#[test]
fn options_override_the_run_table_and_name_the_folder() {
    let desk = Desk::new();
    desk.write(
        "set.toml",
        format!("{CURVE}[run]\nweight = [[1, 1], [1, 3]]\nno-plots = true\ntable = \"latex\"\ntol = 1e-4"),
    );
    desk.run("sweep set.toml").exits(0);
    assert_eq!(desk.list("output/set"), ["front.csv", "front.tex", "run.json", "table.csv", "table.tex"]);
    assert_eq!(desk.csv("output/set/table.csv").len(), 2);

    desk.run("sweep set.toml --weights 3 --tol 1e-5 --strategy nbi --shard 1/1 --set top=1 --memory-limit 64").exits(0);
    let record = desk.json("output/set-nbi-shard-1-of-1/run.json");
    assert_eq!(record["rows"].as_array().unwrap().len(), 3);
    assert_eq!(
        (record["options"]["tolerance"].as_f64(), record["options"]["memory_limit"].as_u64()),
        (Some(1e-5), Some(64))
    );
    assert!((record["objectives"][1]["ideal"].as_f64().unwrap() - 6.0).abs() < 1e-3);
}

#[test]
fn given_weights_keep_their_order_and_are_scaled() {
    let desk = Desk::new();
    desk.write("weights.csv", "3,1\n0,2\n1,1\n");
    for given in ["--weight 3,1 --weight 0,2 --weight 1,1", "--weights-file weights.csv"] {
        assert_eq!(desk.run(&format!("sweep curve.toml {given} --no-plots --quiet --out run")).exits(0).stdout, "");
        let weights: Vec<f64> = desk.csv("run/table.csv").iter().map(|row| number(row, "w_cost")).collect();
        assert_eq!(weights, [0.75, 0.0, 0.5]);
    }
}

#[test]
fn the_terminal_folds_equal_rows_and_tells_of_jumps() {
    let desk = Desk::new();
    desk.write(
        "arc.toml",
        "[variables]\nx = [0, 1]\n[objectives]\na = { minimize = \"x\" }\nb = { minimize = \"1 - x^2\" }",
    );
    let ended = desk.run("sweep arc.toml --weights 50 --no-plots").exits(0).prints("jump over 1 stretch");
    let lines: Vec<&str> = ended.stdout.lines().filter(|line| line.ends_with("optimal")).collect();
    assert!(lines.len() == 2 && lines[0].contains("1-25") && lines[1].contains("26-50"), "{}", ended.stdout);
}

#[test]
fn a_long_and_wide_table_is_thinned_on_the_terminal() {
    let desk = Desk::new();
    desk.write("wide.toml", CURVE.replace("x = [0, 3]", "x = [0, 3]\nunused = { size = 40, min = 1, max = 1 }"));
    let ended = desk.run("sweep wide.toml --weights 200 --no-plots").exits(0).prints("table.csv has everything");
    assert!(ended.stdout.lines().count() < 35, "{}", ended.stdout);
    assert!(ended.stdout.lines().filter(|line| line.starts_with("  ")).all(|line| line.chars().count() <= 120));
}

#[test]
fn solve_prints_one_proof_and_writes_nothing() {
    let desk = Desk::new();
    let result = desk.run("solve curve.toml --objective gain --set top=1 --json").exits(0).json();
    assert_eq!(result["status"], "optimal");
    for (found, expected) in
        [(&result["objectives"]["gain"], 6.0), (&result["value"], -6.0), (&result["variables"]["x"], 1.0)]
    {
        assert!((found.as_f64().unwrap() - expected).abs() < 1e-5, "{result}");
    }
    desk.run("solve curve.toml --objective gain").exits(0).prints("no feasible point is above the bound 8");
    desk.run("solve curve.toml --weight 1,1 --columns spare").exits(0).prints("spare");
    desk.run("solve curve.toml").exits(2).complains("--objective");
    desk.run("solve curve.toml --objective profit").exits(2).complains("cost, gain");
    assert_eq!(desk.list("."), ["curve.toml"]);
}

#[test]
fn front_states_the_resolution_that_it_proved() {
    let desk = Desk::new();
    desk.run("front curve.toml --resolution 0.05 --no-plots").exits(0).prints("no feasible point beats this front");
    assert_eq!(desk.list("output/curve-front"), ["front.csv", "run.json"]);
    let first = desk.json("output/curve-front/run.json");
    assert!(first["resolution"].as_f64().unwrap() <= 0.05);

    desk.run("front curve.toml --resolution 0.05 --no-plots --resume").exits(0);
    assert_eq!(desk.json("output/curve-front/run.json"), first);
    desk.run("front curve.toml --resolution 0.005 --no-plots --resume").exits(0);
    assert!(desk.json("output/curve-front/run.json")["resolution"].as_f64().unwrap() <= 0.005);
}

#[test]
fn check_explains_bounds_ratios_and_backends() {
    let desk = Desk::new();
    desk.copy("scenarios/monsof-1.toml", "paper.toml");
    let ended =
        desk.run("check paper.toml").exits(0).prints("upper bound derived").prints("denominator x1 + 10 lies in [11");
    ended.prints("auto picks it").prints("box-reduce");
    desk.write("whole.toml", CURVE.replace("x = [0, 3]", "x = { min = 0, max = 3, integer = true }"));
    desk.run("check whole.toml --backend simplicial").exits(2).complains("simplicial does not apply");
}

#[test]
fn an_infeasible_problem_exits_with_4() {
    let desk = Desk::new();
    for command in ["sweep", "front", "compare", "solve --objective cost"] {
        desk.run(&format!("{command} curve.toml --set top=-1 --out run")).exits(4).prints("Proven infeasible");
    }
    desk.run("check curve.toml --set top=-1").exits(4);
    assert_eq!(desk.csv("run/table.csv")[0]["value"], "");
    desk.run("pick run").exits(2).complains("no feasible point");
}

#[test]
fn bad_usage_exits_with_2_and_says_how_to_write_it() {
    let desk = Desk::new();
    for (options, advice) in [
        ("--weights 0.3,0.7", "--weight 0.3,0.7"),
        ("--weights 99999999999999999999999", "limit"),
        ("--weight -1,2", "negative"),
        ("--shard 0/4", "from 1 to N"),
        ("--time-limit -1", "seconds"),
        ("--tol -1", "--tol"),
        ("--set top", "NAME=VALUE"),
        ("--strategy chebyshev", "tchebycheff"),
        ("--columns spar", "spare"),
    ] {
        desk.run(&format!("sweep curve.toml {options}")).exits(2).complains(advice);
    }
    assert_eq!(desk.list("."), ["curve.toml"]);
}

#[test]
fn every_example_is_written_out_with_its_data() {
    let desk = Desk::new();
    let listing = desk.run("examples").exits(0).prints("monsof-1").stdout;
    for name in listing.lines().filter_map(|line| line.strip_prefix("  ")?.split(' ').next()) {
        desk.run(&format!("examples {name} --out copies")).exits(0);
        assert!(ratiofront::Scenario::load(desk.path(&format!("copies/{name}.toml"))).is_ok(), "{name}");
    }
    desk.run("sweep monsof-1").exits(2).complains("ratiofront examples monsof-1");
    desk.write("monsof-1.toml", "my own changes");
    desk.run("examples monsof-1").exits(2).complains("exists");
    assert_eq!(desk.read("monsof-1.toml"), "my own changes");
    desk.run("examples monsof-9").exits(2).complains("monsof-2");
}

#[test]
fn completions_know_the_commands_and_their_values() {
    for shell in ["bash", "zsh", "fish"] {
        Desk::new().run(&format!("completions {shell}")).exits(0).prints("weights-file").prints("epsilon-constraint");
    }
}

#[test]
fn a_fine_front_of_many_objectives_names_a_resolution_that_ends_soon() {
    let desk = Desk::new();
    for (objectives, options, advice) in
        [(3, "", None), (4, "", Some("0.05")), (4, "--resolution 0.05", None), (6, "--resolution 0.05", Some("0.2"))]
    {
        let line = |place| format!("objectives.f{place}.minimize = \"(x - {place})^2\"\n");
        desk.write("many.toml", "variables.x = [0, 5]\n".to_owned() + &(0..objectives).map(line).collect::<String>());
        let ended = desk.run(&format!("front many.toml --no-plots --out run-{objectives} {options}")).exits(0);
        match advice {
            Some(resolution) => drop(ended.complains(&format!("--resolution {resolution} ends soon"))),
            None => assert!(!ended.stderr.contains("ends soon"), "{}", ended.stderr),
        }
    }
}
