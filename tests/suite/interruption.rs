//! Signals, limits, kills and `--resume`.
#![cfg(unix)]

use crate::support::{CURVE, Desk, Running, number, wait_until};

/// The first objective is solved at once. The second has far too many local minima ever to be proven.
const ENDLESS: &str = r#"
[variables]
x = { size = 3, min = 0, max = 9 }
[definitions]
phase = "1e6*x[1]*x[2]*x[3]"
[objectives]
easy = { minimize = "x[1]" }
hard = { minimize = "sin(phase) + sin(phase + 2) + sin(2*phase + 1)" }
[run]
normalize = "none"
weight = [[1, 0], [0, 1]]
no-plots = true
threads = 2
"#;

/// A sweep whose first row is in the journal and whose second never ends.
fn half_done() -> (Desk, Running) {
    let desk = Desk::new();
    desk.write("endless.toml", ENDLESS);
    let running = desk.start("sweep endless.toml --out run");
    let lines = || std::fs::read_to_string(desk.path("run/journal.jsonl")).unwrap_or_default().matches('\n').count();
    wait_until("a row is in the journal", || lines() == 2);
    (desk, running)
}

fn statuses(desk: &Desk) -> Vec<String> {
    desk.csv("run/table.csv").iter().map(|row| row["status"].clone()).collect()
}

#[test]
fn a_signal_writes_what_is_known_and_marks_it_incomplete() {
    for signal in ["INT", "TERM"] {
        let (desk, running) = half_done();
        running.signal(signal).exits(130).complains("--resume");
        assert_eq!(statuses(&desk), ["optimal", "interrupted"]);
        assert_eq!(desk.json("run/run.json")["complete"], false);
        assert_eq!(desk.list("run"), ["front.csv", "run.json", "table.csv"]);
    }
}

#[test]
fn after_a_kill_resume_does_only_the_rest() {
    let (desk, running) = half_done();
    running.signal("KILL");
    let journal = desk.read("run/journal.jsonl");
    let finished: serde_json::Value = serde_json::from_str(journal.lines().nth(1).unwrap()).unwrap();
    desk.write("run/journal.jsonl", journal + "{\"index\":2,\"weigh");
    desk.run("pick run").exits(0).complains("incomplete");

    desk.run("sweep endless.toml --out run --resume --time-limit 0.3").exits(3).complains("1 row already proven");
    assert_eq!(statuses(&desk), ["optimal", "time-limit"]);
    assert_eq!(Some(number(&desk.csv("run/table.csv")[0], "seconds")), finished["seconds"].as_f64());
    assert_eq!(desk.list("run"), ["front.csv", "run.json", "table.csv"]);
}

#[test]
fn a_second_run_in_one_folder_is_refused() {
    let (desk, running) = half_done();
    desk.run("sweep curve.toml --out run").exits(1).complains("another run is writing");
    desk.run("sweep curve.toml --out run").exits(1);
    running.signal("INT").exits(130);
    assert!(desk.header("run/table.csv").contains("w_easy"));
}

#[test]
fn an_unusable_folder_is_found_before_solving() {
    let desk = Desk::new();
    desk.write("endless.toml", ENDLESS);
    for out in ["curve.toml", "curve.toml/run"] {
        desk.start(&format!("sweep endless.toml --out {out}")).end().exits(2).complains("cannot write");
    }
}

#[test]
fn a_time_limit_ends_every_solving_command_with_its_best_point_and_report() {
    let desk = Desk::new();
    desk.write("endless.toml", ENDLESS.replace("no-plots = true", ""));
    for command in ["sweep --normalize range", "front", "compare --weights 3", "solve --objective hard"] {
        let ended = desk.start(&format!("{command} endless.toml --time-limit 0.5 --out run")).end();
        ended.exits(3).complains("time limit");
        let run = desk.json("run/run.json");
        assert!(run["complete"] == false && run["front"][0].is_object(), "{command}: {run}");
        // A front that has reached some resolution says that in place of "Incomplete".
        let is_marked = desk.read("run/report.html").contains("class=\"badge open\"");
        assert!(is_marked && desk.path("run/front.png").exists(), "{command}");
    }
}

#[test]
fn reading_that_blocks_is_ended_too() {
    let desk = Desk::new();
    let mut command = desk.command("sweep /dev/stdin --time-limit 0.1");
    let (reader, _never_written) = std::io::pipe().unwrap();
    Running::start(command.stdin(reader)).end().exits(3).complains("while reading the scenario");
    assert_eq!(desk.list("."), ["curve.toml"]);
}

#[test]
fn resume_continues_rows_that_a_limit_left_open() {
    let desk = Desk::new();
    desk.copy("scenarios/monsof-1.toml", "paper.toml");
    let sweep = "sweep paper.toml --weights 9 --no-plots --out run --resume";
    desk.run(&format!("{sweep} --node-limit 1")).exits(3).complains("--node-limit");
    assert!(statuses(&desk).contains(&"node-limit".to_owned()));
    desk.run(sweep).exits(0);
    assert_eq!(statuses(&desk), ["optimal"; 9]);

    let finished = desk.read("run/table.csv");
    desk.run(sweep).exits(0).complains("9 rows already proven");
    assert_eq!(desk.read("run/table.csv"), finished);
}

#[test]
fn resume_refuses_a_changed_problem_but_not_a_changed_comment() {
    let desk = Desk::new();
    let sweep = "sweep curve.toml --weights 3 --no-plots --out run --resume";
    desk.run(sweep).exits(0);
    let before = desk.snapshot("run");
    desk.run(&format!("{sweep} --set top=1")).exits(2).complains("has changed");
    desk.run(&format!("{sweep} --weights 4")).exits(2).complains("--weights differs");
    desk.write("curve.toml", CURVE.replace("8*", "9*"));
    desk.run(sweep).exits(2).complains("has changed");
    assert_eq!(desk.snapshot("run"), before);
    desk.write("curve.toml", format!("# A remark.\n{CURVE}"));
    desk.run(sweep).exits(0).complains("3 rows already proven");
}
