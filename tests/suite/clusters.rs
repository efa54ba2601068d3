//! Shards and `merge`, and the run folder of format 1 that every release must still read.

use crate::support::{Desk, number};

fn shards(desk: &Desk, options: &str) -> Vec<String> {
    let shard = |index| {
        desk.run(&format!("sweep curve.toml --weights 10 --no-plots --shard {index}/3 {options}")).exits(0);
        format!("output/curve-shard-{index}-of-3")
    };
    (1..=3).map(shard).collect()
}

#[test]
fn merged_shards_are_the_whole_sweep() {
    let desk = Desk::new();
    let parts = shards(&desk, "--columns spare");
    desk.run(&format!("merge {} {} {} {} --no-plots", parts[2], parts[0], parts[1], parts[0])).exits(0);
    desk.run("sweep curve.toml --weights 10 --no-plots --columns spare --out whole").exits(0);

    assert_eq!(desk.header("output/curve/table.csv"), desk.header("whole/table.csv"));
    let (merged, whole) = (desk.csv("output/curve/table.csv"), desk.csv("whole/table.csv"));
    assert_eq!(merged.len(), 10);
    for (merged, whole) in merged.iter().zip(&whole) {
        assert!(["index", "w_cost", "status", "pareto"].iter().all(|&column| merged[column] == whole[column]));
        assert!((number(merged, "value") - number(whole, "value")).abs() < 2e-6);
    }
    assert_eq!(desk.json("output/curve/run.json")["objectives"], desk.json("whole/run.json")["objectives"]);
}

#[test]
fn a_missing_shard_is_named_and_resume_fills_it_in() {
    let desk = Desk::new();
    let parts = shards(&desk, "");
    desk.run(&format!("merge {} {} --out run --no-plots", parts[0], parts[2]))
        .exits(3)
        .complains("shard 2 of 3 is missing");
    assert_eq!(desk.json("run/run.json")["complete"], false);
    assert!(desk.csv("run/table.csv").len() < 10);
    desk.run("sweep curve.toml --weights 10 --no-plots --out run --resume").exits(0).complains("already proven");
    assert_eq!(desk.csv("run/table.csv").len(), 10);
}

#[test]
fn a_stopped_shard_is_named_until_a_finished_copy_is_given() {
    let desk = Desk::new();
    let parts = shards(&desk, "--normalize none");
    desk.run("sweep curve.toml --weights 10 --normalize none --no-plots --shard 2/3 --time-limit 0 --out stopped")
        .exits(3);
    let merge = format!("merge {} stopped {} --out run --no-plots", parts[0], parts[2]);
    desk.run(&merge).exits(3).complains("run shard 2 again");
    desk.run(&format!("{merge} {}", parts[1])).exits(0);
}

#[test]
fn shards_of_different_sweeps_are_refused() {
    let desk = Desk::new();
    desk.run("sweep curve.toml --weights 4 --no-plots --shard 1/2 --out first").exits(0);
    for (options, cause) in [
        ("--set top=1", "different scenarios"),
        ("--tol 1e-4", "--tol differs"),
        ("--abs-tol 1e-9", "--abs-tol differs"),
        ("--shard 2/3", "shard of 3"),
    ] {
        desk.run(&format!("sweep curve.toml --weights 4 --no-plots --shard 2/2 --out second {options}")).exits(0);
        desk.run("merge first second --out merged").exits(2).complains(cause);
    }
    assert!(!desk.path("merged").exists());
}

#[test]
fn more_shards_than_rows_still_merge() {
    let desk = Desk::new();
    let parts = shards(&desk, "--weights 2");
    desk.run(&format!("merge {} --out run --no-plots", parts.join(" "))).exits(0);
    assert_eq!(desk.csv("run/table.csv").len(), 2);
}

#[test]
fn the_folder_of_format_1_is_still_plotted_picked_from_and_merged() {
    let desk = Desk::new();
    desk.copy("tests/fixtures/format-1", "old");
    desk.run("plot old --format svg --out plots").exits(0);
    assert!(desk.read("plots/front.svg").contains("EUR"));

    let choice = desk.run("pick old --require 'spare >= 0.9' --json").exits(0).json();
    assert!((choice["variables"]["x"].as_f64().unwrap() - 1.0).abs() < 1e-2, "{choice}");

    desk.run("merge old --out merged --no-plots").exits(0);
    for table in ["table.csv", "front.csv"] {
        assert_eq!(desk.csv(&format!("merged/{table}")), desk.csv(&format!("old/{table}")));
    }
}

#[test]
fn a_shard_that_left_no_results_counts_as_missing() {
    let desk = Desk::new();
    let parts = shards(&desk, "");
    desk.write("killed/.ratiofront.lock", "");
    desk.run(&format!("merge killed {} never-begun --out run --no-plots", parts[0]))
        .exits(3)
        .complains("killed holds no results")
        .complains("shards 2, 3 of 3 are missing");
    assert_eq!(desk.csv("run/table.csv").len(), 4);
    desk.run("merge killed --out none").exits(3).complains("every shard is missing");
    desk.run("merge never-begun --out none").exits(2).complains("no run folder");
    desk.run(&format!("merge {} output --out none", parts[0])).exits(2).complains("not a run folder");
}

#[test]
fn shards_whose_payoff_tables_were_cut_short_are_mended_either_way() {
    let desk = Desk::new();
    desk.write(
        "waves.toml",
        "[variables]\nx = { size = 4, min = -3, max = 3 }\n[objectives]\n\
         a = { minimize = 'sum(sin(3*x[i]*x[j] + i) for i in 1..4 for j in 1..4 if j > i)' }\n\
         b = { minimize = 'sum(x[i]^2 for i in 1..4)' }\n[run]\nweights = 4\ntol = 1e-3\nno-plots = true",
    );
    desk.run("sweep waves.toml --out whole").exits(0);
    let is_the_whole_sweep = |folder: &str| {
        assert_eq!(desk.json(&format!("{folder}/run.json"))["objectives"], desk.json("whole/run.json")["objectives"]);
        for (found, whole) in desk.csv(&format!("{folder}/table.csv")).iter().zip(desk.csv("whole/table.csv")) {
            assert!((number(found, "value") - number(&whole, "value")).abs() <= 1e-3, "{found:?}");
        }
    };
    desk.run("sweep waves.toml --shard 1/2 --node-limit 2 --out first")
        .exits(3)
        .complains("payoff table was cut short");
    desk.run("sweep waves.toml --shard 2/2 --out second").exits(0);
    desk.run("merge first second --out merged").exits(3).complains("--resume --out merged");
    desk.run("sweep waves.toml --resume --out merged").exits(0);
    is_the_whole_sweep("merged");

    desk.run("sweep waves.toml --shard 1/2 --resume --out first").exits(0);
    desk.run("merge first second --out again").exits(0);
    is_the_whole_sweep("again");
}
