//! What `compare` writes and prints.

use crate::support::{CURVE, Desk, number};

#[test]
fn a_comparison_says_when_raw_objectives_handicap_tchebycheff() {
    let desk = Desk::new();
    let compared =
        |how| desk.run(&format!("compare curve.toml --weights 3 --no-plots --normalize {how}")).exits(0).stdout;
    assert!(compared("none").contains("handicaps") && !compared("range").contains("handicaps"));
}

#[test]
fn each_strategy_gets_a_score_and_a_subfolder() {
    let desk = Desk::new();
    let ended = desk
        .run("compare curve.toml --weights 5 --resolution 0.05 --strategies nbi,weighted-sum --table markdown")
        .exits(0);
    ended.prints("hypervolume").prints("Weighted sums");
    let folder = "output/curve-compare";
    let columns = "strategy,backend,solves,points,hypervolume,igd_plus,epsilon,largest_gap,nodes,seconds";
    assert_eq!(desk.header(&format!("{folder}/compare.csv")), columns);
    for (score, strategy) in desk.csv(&format!("{folder}/compare.csv")).iter().zip(["nbi", "weighted-sum"]) {
        assert_eq!(score["strategy"], strategy);
        assert_eq!(number(score, "points"), desk.csv(&format!("{folder}/{strategy}/front.csv")).len() as f64);
    }
    for name in ["compare.md", "compare.svg", "report.html", "reference/front.csv", "nbi/front.svg"] {
        assert!(desk.path(&format!("{folder}/{name}")).exists(), "{name}");
    }
    desk.run(&format!("pick {folder}")).exits(0);
    desk.run(&format!("plot {folder} --format svg --out plots")).exits(0);
    assert!(desk.read("plots/front.svg").contains("weighted-sum"));
}

#[test]
fn a_backend_that_does_not_apply_stops_nothing_and_stale_subfolders_go() {
    let desk = Desk::new();
    desk.write("whole.toml", CURVE.replace("x = [0, 3]", "x = { min = 0, max = 3, integer = true }"));
    let compare = "compare whole.toml --weights 3 --no-plots --out run";
    desk.run(&format!("{compare} --strategies adaptive,nbi")).exits(0);
    desk.write("run/adaptive/notes.txt", "mine");

    desk.run(&format!("{compare} --strategies nbi --backends simplicial,box-mccormick"))
        .exits(0)
        .prints("Skipped simplicial");
    assert_eq!(desk.list("run"), ["adaptive", "compare.csv", "nbi-box-mccormick", "reference", "run.json"]);
    assert_eq!(desk.list("run/adaptive"), ["notes.txt"]);
}
