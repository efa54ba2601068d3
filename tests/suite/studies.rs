//! A run for each value of a parameter.

use crate::support::{CURVE, Desk, number};

fn largest_cost(desk: &Desk, file: &str, top: &str) -> f64 {
    desk.csv(file).iter().filter(|row| row["top"] == top).map(|row| number(row, "cost")).fold(f64::NAN, f64::max)
}

#[test]
fn a_study_has_one_table_one_figure_and_a_run_for_each_value() {
    let desk = Desk::new();
    desk.run("front curve.toml --vary top=0.5..1.5:3 --columns spare --out run").exits(0).prints("study.csv");
    let files = ["front.png", "front.svg", "report.html", "run.json", "study.csv", "top=0.5", "top=1", "top=1.5"];
    assert_eq!(desk.list("run"), files);
    assert_eq!(desk.header("run/study.csv"), format!("top,{}", desk.header("run/top=1/front.csv")));
    assert!((largest_cost(&desk, "run/study.csv", "1.5") - 2.25).abs() < 1e-6);
    assert!(desk.csv("run/study.csv").iter().all(|row| number(row, "spare") == number(row, "top") - number(row, "x")));
    assert!(["front.svg", "report.html"].iter().all(|name| desk.read(&format!("run/{name}")).contains("top = 0.5")));

    desk.run("pick run").exits(2).complains("top=0.5");
    desk.run("pick run/top=1").exits(0).prints("top = 1");
    std::fs::remove_file(desk.path("run/report.html")).unwrap();
    desk.run("plot run --axes spare,gain").exits(0).prints("report.html");
    assert!(desk.read("run/front.svg").contains("top = 1.5") && desk.read("run/front.svg").contains("spare"));

    // A later run removes what it does not replace.
    desk.run("sweep curve.toml --vary top=1,2 --no-plots --out run").exits(0);
    assert_eq!(desk.list("run"), ["run.json", "study.csv", "top=1", "top=2"]);
    desk.run("sweep curve.toml --no-plots --out run").exits(0).complains("study");
    assert_eq!(desk.list("run"), ["front.csv", "run.json", "table.csv"]);
}

#[test]
fn a_study_is_resumed_and_its_shards_are_merged() {
    let desk = Desk::new();
    let sweep = "sweep curve.toml --vary top=1,2 --weights 5 --no-plots";
    desk.run(&format!("{sweep} --shard 1/2 --out a")).exits(0);
    desk.run(&format!("{sweep} --shard 2/2 --out b")).exits(0);
    desk.run("merge a b --no-plots --out whole").exits(0);
    assert_eq!((desk.csv("whole/top=2/table.csv").len(), desk.csv("whole/study.csv").len()), (5, 9));
    desk.run("merge a --no-plots --out part").exits(3);
    desk.run(&format!("{sweep} --resume --out part")).exits(0).complains("3 rows already proven");
    assert_eq!(desk.csv("part/study.csv").len(), 9);
    desk.run("sweep curve.toml --set top=1 --weights 5 --resume --out part").exits(2).complains("study");
}

#[test]
fn a_value_may_be_infeasible_or_change_the_variables() {
    let desk = Desk::new();
    desk.run("sweep curve.toml --vary top=-1,1 --weights 3 --out run").exits(0).prints("infeasible");
    desk.run("sweep curve.toml --vary top=-1,-2 --no-plots --out run").exits(4);
    desk.write("sized.toml", CURVE.replace("x = [0, 3]", "x = [0, 3]\ny = { size = 'top', min = 1, max = 1 }"));
    desk.run("sweep sized.toml --vary top=1,2 --weights 2 --out run").exits(0);
    let rows = desk.csv("run/study.csv");
    assert_eq!((rows[0]["y[2]"].as_str(), rows[3]["y[2]"].as_str()), ("", "1"));
}

#[test]
fn a_long_value_is_shortened_in_the_legend_unless_it_would_read_like_another() {
    let desk = Desk::new();
    desk.run("sweep curve.toml --vary top=1..2:4,1.666666666661 --weights 2 --out run").exits(0);
    let figure = desk.read("run/front.svg");
    assert!(figure.contains("top = 1.33333\n") && figure.contains("top = 1.666666666661"));
    assert!(desk.read("run/study.csv").contains("1.3333333333333,"));
}

#[test]
fn a_bad_variation_is_refused_before_anything_is_written() {
    let desk = Desk::new();
    for (vary, cause) in
        [("tpo=1,2", "`top`"), ("top=1,x+", "--vary"), ("top=1,1", "twice"), ("top=1 --vary top=2", "one")]
    {
        desk.run(&format!("sweep curve.toml --out run --vary {vary}")).exits(2).complains(cause);
    }
    assert_eq!(desk.list(""), ["curve.toml"]);
}

#[test]
fn a_run_that_replaces_one_with_other_values_says_so() {
    let desk = Desk::new();
    let sweep = |options: &str| desk.run(&format!("sweep curve.toml --weights 2 --no-plots {options}")).exits(0);
    assert_eq!(sweep("--set top=1").stderr + &sweep("--set top=1").stderr, "");
    sweep("--set top=3").complains("top = 1").complains("top = 3");
    sweep("").complains("top = 3");
}

#[test]
fn the_library_makes_the_same_study() {
    let (desk, scenario) = (Desk::new(), ratiofront::Scenario::parse(CURVE).unwrap());
    let (export, job) = (scenario.export(), ratiofront::Job::new(scenario));
    let study = job.study(&"top=1,1.5".parse().unwrap(), None, ratiofront::Job::sweep).unwrap();
    ratiofront::save_study(&study, desk.path("run"), &export).unwrap();
    assert!((largest_cost(&desk, "run/study.csv", "1.5") - 2.25).abs() < 1e-6);
    assert_eq!(ratiofront::load_study(desk.path("run")).unwrap().unwrap().cases[1].run, study.cases[1].run);
}
