//! Nothing in an output folder is lost, stale or corrupt, and a bad run folder gets a clear error.

use crate::support::{BINARY, CURVE, Desk, Ended};

const SWEEP: &str = "sweep curve.toml --weights 3 --no-plots --out run";

#[test]
fn bad_input_leaves_earlier_results_and_no_new_folder() {
    let desk = Desk::new();
    desk.run(SWEEP).exits(0);
    let before = desk.snapshot("run");
    desk.write("typo.toml", CURVE.replace("x <= top", "y <= top"));
    desk.write("pole.toml", "[variables]\nx = [-1, 1]\n[objectives]\nf = { minimize = \"1/x\" }");
    desk.write("whole.toml", CURVE.replace("x = [0, 3]", "x = { min = 0, max = 3, integer = true }"));
    for bad in ["typo.toml", "pole.toml", "whole.toml --backend simplicial", "curve.toml --tol 7", "absent.toml"] {
        desk.run(&format!("sweep {bad} --out run")).exits(2);
        assert_eq!(desk.snapshot("run"), before, "{bad}");
        desk.run(&format!("sweep {bad} --out new/deep")).exits(2);
        assert!(!desk.path("new").exists(), "{bad}");
    }
}

#[test]
fn a_rerun_removes_its_stale_files_and_no_others() {
    let desk = Desk::new();
    desk.write("run/table.tex", "mine");
    desk.run("sweep curve.toml --weights 3 --out run --table markdown").exits(0);
    desk.run("plot run --format pdf").exits(0);
    let files = desk.list("run");
    assert!(
        ["front.svg", "front.png", "front.pdf", "report.html", "table.md"]
            .iter()
            .all(|name| files.contains(&name.to_string()))
    );
    desk.write("run/notes.txt", "mine");

    desk.run("front curve.toml --resolution 0.1 --no-plots --out run").exits(0);
    assert_eq!(desk.list("run"), ["front.csv", "notes.txt", "run.json", "table.tex"]);
    assert_eq!(desk.read("run/table.tex"), "mine");
}

#[test]
fn a_file_of_the_users_is_never_overwritten() {
    for name in ["table.csv", "run.json", "journal.jsonl"] {
        let desk = Desk::new();
        desk.write(&format!("run/{name}"), "{\"mine\": 1}");
        let before = desk.snapshot("run");
        desk.run(SWEEP).exits(2).complains(name);
        assert_eq!(desk.snapshot("run"), before);
    }
}

#[test]
fn a_record_cannot_claim_files_that_no_run_writes() {
    let desk = Desk::new();
    desk.run(SWEEP).exits(0);
    desk.write("run/notes.txt", "mine");
    desk.write(
        "run/run.json",
        desk.read("run/run.json").replacen("\"files\": [", "\"files\": [\"notes.txt\", \"../curve.toml\",", 1),
    );
    desk.run(SWEEP).exits(0);
    assert!(desk.path("run/notes.txt").exists() && desk.path("curve.toml").exists());
}

#[test]
fn a_damaged_foreign_or_newer_folder_gets_a_clear_error() {
    let desk = Desk::new();
    desk.run(SWEEP).exits(0);
    let good = desk.read("run/run.json");
    for (record, cause) in [
        (good[..good.len() / 2].to_owned(), "is damaged"),
        (String::new(), "is damaged"),
        (good.replacen("\"variables\":[", "\"variables\":[1,", 1), "wrong number of values"),
        (good.replacen("\"rows\"", "\"lines\"", 1), "missing field `rows`"),
        (good.replacen("x <= top", "x <= y", 1), "in its scenario"),
        (good.replacen("\"format\": 1", "\"format\": 3", 1), "newer ratiofront"),
        ("{\"name\": \"another tool\"}".to_owned(), "not the record of a ratiofront run"),
        ("[1, 2]".to_owned(), "not the record of a ratiofront run"),
    ] {
        desk.write("run/run.json", record);
        for command in ["pick run", "plot run", "merge run --out merged", &format!("{SWEEP} --resume")] {
            desk.run(command).exits(2).complains(cause).complains("run.json");
        }
        desk.run(SWEEP).exits(0);
    }
    desk.run("pick .").exits(2).complains("not a run folder");
    desk.run("pick absent").exits(2).complains("no run folder");
    desk.run("pick curve.toml").exits(2).complains("not the record");
}

#[cfg(unix)]
#[test]
fn a_full_disk_leaves_the_earlier_results_whole() {
    let desk = Desk::new();
    desk.run(SWEEP).exits(0);
    let before = desk.snapshot("run");
    let mut limited = std::process::Command::new("sh");
    limited.args(["-c", &format!("ulimit -f 2; exec \"$0\" {SWEEP} --weights 40"), BINARY]).current_dir(desk.path("."));
    Ended::from(limited.output().unwrap()).exits(1).complains("cannot write run/table.csv");
    let mut after = desk.snapshot("run");
    after.remove("journal.jsonl");
    assert_eq!(after, before);
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let desk = Desk::new();
    for command in [SWEEP, "check curve.toml", "pick run", "examples", "completions bash"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        assert_eq!(Ended::from(desk.command(command).stdout(writer).output().unwrap()).exits(0).stderr, "");
    }
}

#[test]
fn the_library_refuses_to_save_a_run_under_another_scenario() {
    let desk = Desk::new();
    let [scenario, other] =
        [CURVE, &CURVE.replace("gain =", "mass =")].map(|text| ratiofront::Scenario::parse(text).unwrap());
    let run = ratiofront::sweep(&scenario, &scenario.options()).unwrap();
    let error = ratiofront::save(&other, &run, desk.path("run"), &ratiofront::Export::default()).unwrap_err();
    assert_eq!((error.kind(), desk.path("run").exists()), (ratiofront::ErrorKind::Input, false));
}
