//! From a front to a decision: zooming, exact picks, prices, conflicts and ranges of weights.

use serde_json::{Value, json};

use crate::support::{CURVE, Desk, number};

#[track_caller]
fn near(found: &Value, expected: f64) {
    assert!((found.as_f64().unwrap() - expected).abs() <= 1e-5 * expected.abs().max(1.0), "{found} is not {expected}");
}

fn with_gears() -> Desk {
    let desk = Desk::new();
    ["gears.toml", "gears-steels.csv"].iter().for_each(|name| desk.copy(&format!("scenarios/{name}"), name));
    desk
}

#[test]
fn a_requirement_narrows_the_ranges_and_stays_with_the_run() {
    let desk = Desk::new();
    for (command, limit) in [("front", "1 <= cost <= 1.21"), ("sweep", "1<=x<=1.1"), ("compare", "1 >= spare >= 0.9")] {
        desk.run(&format!("{command} curve.toml --require '{limit}' --no-plots --out {command}"))
            .exits(0)
            .prints(limit);
        let record = desk.json(&format!("{command}/run.json"));
        near(&record["objectives"][0]["ideal"], 1.0);
        near(&record["objectives"][0]["nadir"], 1.21);
        assert_eq!((&record["format"], &record["scenario"]["requirements"]), (&json!(2), &json!([limit])));
    }
    near(&desk.run("pick sweep --exact --prefer 0,1 --json").exits(0).json()["variables"]["x"], 1.1);
    desk.run("sweep curve.toml --resume --no-plots --out sweep").exits(2).complains("--require");
    desk.run("sweep curve.toml --require '1 <= x <= 1.1' --resume --no-plots --out sweep").exits(0);
    desk.run("solve curve.toml --objective cost --require 'y <= 1'").exits(2).complains("in --require, `y`");
}

#[test]
fn a_requirement_may_be_a_formula_an_array_or_a_list() {
    let desk = Desk::new();
    desk.write(
        "shares.toml",
        "[parameters]\ncap = 0.5\n[variables]\nx = { size = 2, min = 0, max = 1 }\ny = { size = 3, min = 0, max = 1 }\n\
         [definitions]\n'twice[k]' = '2*x[k]'\n[objectives]\ngain = { maximize = 'twice[1] + twice[2]/2' }",
    );
    let solve = |limit: &str| desk.run(&format!("solve shares.toml --json --require '{limit}'"));
    for (limit, gain) in [
        ("x <= cap", 1.5),
        ("0.1 <= twice <= 0.5", 0.75),
        ("twice <= x", 0.0),
        ("sum(x) <= 3*cap", 2.5),
        ("max(x[1], x[2]) <= 1/4", 0.75),
        ("x[1] <= 0 and x[2] <= 0.5", 0.5),
        ("x[1] <= 0, x[2] <= 0.5", 0.5),
    ] {
        near(&solve(limit).exits(0).json()["objectives"]["gain"], gain);
    }
    assert_eq!(solve("x <= cap").json()["constraints"][1]["name"], "x[2] <= cap");
    solve("x <= y").exits(2).complains("same entries");
    solve("x[1] <= 0,5").exits(2).complains("`0,5`");
    solve("x[1] <= 2*cop").exits(2).complains("did you mean `cap`");

    desk.run("sweep curve.toml --weights 3 --no-plots --out run").exits(0);
    near(&desk.run("pick run --require 'x + spare/2 <= 1.6' --prefer 0,1 --json").json()["variables"]["x"], 1.0);
}

#[test]
fn a_requirement_may_be_strict_or_about_members() {
    let desk = with_gears();
    let solved = |limits: &str| desk.run(&format!("solve gears.toml --objective mass --json {limits}")).exits(0).json();
    let best = solved("")["variables"].clone();
    let steel = best["steel"].as_str().unwrap();
    assert_ne!(solved(&format!("--require 'steel != {steel}'"))["variables"]["steel"], steel);
    assert_eq!(solved("--require 'steel == C45' --require '30 < teeth < 32'")["variables"]["teeth"], 31.0);
    assert_ne!(solved(&format!("--require module!={}", best["module"]))["variables"]["module"], best["module"]);
}

#[test]
fn a_folder_of_format_2_is_still_read() {
    let desk = Desk::new();
    desk.copy("tests/fixtures/format-2", "study");
    near(&desk.run("pick study/top=2 --exact --prefer 1,0 --json").exits(0).json()["objectives"]["cost"], 0.25);
    desk.run("plot study --format svg").exits(0);
    assert!(desk.read("study/front.svg").contains("top = 1"));
}

#[test]
fn an_exact_pick_finds_what_lies_between_the_points_and_a_plain_one_bounds_it() {
    let desk = Desk::new();
    desk.run("sweep curve.toml --weights 3 --no-plots --out run").exits(0);
    // The cheapest point with this gain has x = 0.5. The run has only x = 0, 1 and 2.
    let plain = desk.run("pick run --require 'gain >= 3.5' --prefer 1,0 --json").exits(0).json();
    near(&plain["objectives"]["cost"], 1.0);
    near(&plain["gap"], 0.75);
    desk.run("pick run --require 'gain >= 3.5' --prefer 1,0").exits(0).prints("0.75 EUR");
    let exact = desk.run("pick run --require 'gain >= 3.5' --prefer 1,0 --exact --json").exits(0).json();
    near(&exact["objectives"]["cost"], 0.25);
    near(&exact["bound"], 0.25);
    assert_eq!((&exact["status"], &exact["constraints"][1]["name"]), (&json!("optimal"), &json!("gain >= 3.5")));
    near(&exact["constraints"][1]["price"], -1.0 / 6.0);

    // The weighted distances 4 x^2 / 4 and (2 - x)^2 / 4 meet at x = 2/3.
    near(&desk.run("pick run --prefer 4,1 --exact --json").exits(0).json()["variables"]["x"], 2.0 / 3.0);
    desk.run("pick run --require '1.2 <= x <= 1.3'").exits(2).complains("--exact");
    near(&desk.run("pick run --require '1.2 <= x <= 1.3' --exact --json").exits(0).json()["variables"]["x"], 1.2);
    desk.run("pick run --require 'x >= 2.5' --exact").exits(4).complains("ceiling, x >= 2.5");
}

#[test]
fn an_exact_pick_is_efficient_where_the_preference_ties() {
    let desk = Desk::new();
    desk.write(
        "tie.toml",
        CURVE.replace("x = [0, 3]", "x = [0, 3]\ny = [0, 1]").replace("2*power[2]", "2*power[2] + y"),
    );
    desk.run("sweep tie.toml --weights 3 --no-plots --out run").exits(0);
    near(&desk.run("pick run --require 'x == 0.5' --prefer 1,0 --exact --json").exits(0).json()["variables"]["y"], 1.0);
}

#[test]
fn solve_and_pick_give_slacks_and_prices() {
    let desk = Desk::new();
    let solved =
        desk.run("solve curve.toml --objective gain --set top=1.5 --require 'cost <= 3' --json").exits(0).json();
    let [ceiling, cost] = [0, 1].map(|place| &solved["constraints"][place]);
    assert_eq!(
        (&ceiling["name"], &cost["price"], &solved["price_of"]),
        (&json!("ceiling"), &json!(0.0), &json!("gain"))
    );
    near(&ceiling["price"], 2.0);
    near(&cost["slack"], 0.75);
    desk.run("solve curve.toml --objective gain --set top=1.5").exits(0).prints("local price");
    desk.run("front curve.toml --set top=1.5 --no-plots --out run").exits(0);
    near(&desk.run("pick run --prefer 0,1 --json").exits(0).json()["constraints"][0]["price"], 2.0);
}

#[test]
fn every_command_names_what_conflicts_and_nothing_else() {
    let desk = Desk::new();
    desk.write("none.toml", format!("{CURVE}idle = 'x >= 0.1'\nfloor = 'x^2 >= 5'"));
    for command in ["solve --objective cost", "sweep --out run", "front --no-plots", "compare --no-plots", "check"] {
        let ended = desk.run(&format!("{command} none.toml")).exits(4).prints("ceiling, floor");
        assert!(!ended.stdout.contains("idle"), "{ended:?}");
    }
    assert!(desk.read("run/report.html").contains("conflict: ceiling, floor"));
    let answer = desk.run("solve none.toml --objective cost --json").exits(4).json();
    assert_eq!(answer["conflict"]["constraints"], json!(["ceiling", "floor"]));
}

#[test]
fn four_ranges_answer_every_weight_of_monsof_1() {
    let desk = Desk::new();
    desk.copy("scenarios/monsof-1.toml", "model.toml");
    desk.run("sweep model.toml --strategy adaptive --out run").exits(0).prints("w_from").prints("every weight");
    assert!(desk.read("run/weights.svg").contains("proven optimal over these weights"));
    let ranges = desk.csv("run/ranges.csv");
    assert_eq!((desk.header("run/ranges.csv").as_str(), ranges.len()), ("w_from,w_to,F1,F2,x1,x2", 4));
    assert_eq!((number(&ranges[0], "w_from"), number(&ranges[3], "w_to")), (0.0, 1.0));
    assert!(ranges.windows(2).all(|pair| pair[0]["w_to"] == pair[1]["w_from"]));
}

#[test]
fn no_weight_in_a_range_has_a_better_point() {
    let desk = Desk::new();
    desk.run("sweep curve.toml --strategy adaptive --normalize none --tol 1e-3 --weights 30 --no-plots --out run")
        .exits(0);
    let ranges = desk.csv("run/ranges.csv");
    assert!(ranges.len() > 10 && ranges.iter().map(|at| number(at, "w_to") - number(at, "w_from")).sum::<f64>() > 0.01);
    for (range, end) in ranges.iter().flat_map(|range| [(range, "w_from"), (range, "w_to")]) {
        let weight = number(range, end);
        let value = |x: f64| weight * x * x - (1.0 - weight) * (8.0 * x - 2.0 * x * x);
        let (found, best) = (value(number(range, "x")), value(4.0 * (1.0 - weight) / (2.0 - weight)));
        assert!(found - best <= 1e-3 * found.abs().max(1.0), "{range:?}");
    }
}
