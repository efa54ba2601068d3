//! `pick` and `plot`, which work from a finished run alone.

use crate::support::Desk;

/// Points at x = 0, 0.25, ..., 2, with the scenario's file gone.
fn swept() -> Desk {
    let desk = Desk::new();
    desk.run("sweep curve.toml --weights 9 --no-plots --out run").exits(0);
    std::fs::remove_file(desk.path("curve.toml")).unwrap();
    desk
}

#[test]
fn the_knee_a_preference_and_requirements_choose_the_point() {
    let desk = swept();
    for (options, expected) in [
        ("", 1.0),
        ("--prefer 1,0", 0.0),
        ("--prefer 9,1", 0.5),
        ("--require 'cost <= 40'", 1.0),
        ("--require 'gain ≥ 7.2'", 1.5),
        ("--require '0.1 < x < 0.6' --prefer 1,0", 0.25),
        ("--require 'spare >= 1.2' --require '3 <= gain'", 0.75),
    ] {
        let choice = desk.run(&format!("pick run --json {options}")).exits(0).json();
        assert!((choice["variables"]["x"].as_f64().unwrap() - expected).abs() < 1e-2, "{options}: {choice}");
    }
}

#[test]
fn the_choice_comes_with_its_active_constraints_and_trade_offs() {
    let desk = swept();
    desk.run("pick run")
        .exits(0)
        .prints("The knee")
        .prints("local price")
        .prints("kg worsens cost by")
        .prints("EUR per kg");
    desk.run("pick run --prefer 1,0").exits(0).prints("x at its lower bound");
    desk.write("low.toml", crate::support::CURVE.replace("x <= top", "1e-9*x - 1e-9 <= 0"));
    desk.run("sweep low.toml --weights 5 --no-plots --out low").exits(0);
    let active =
        |prefer| desk.run(&format!("pick low --json --prefer {prefer}")).exits(0).json()["active_constraints"].clone();
    assert_eq!((active("0,1"), active("1,1")), (serde_json::json!(["ceiling"]), serde_json::json!([])));
}

#[test]
fn a_bad_or_unmet_requirement_is_explained() {
    let desk = swept();
    desk.run("pick run --require 'gain >= 9'").exits(2).complains("gain runs from 0 to 8");
    desk.run("pick run --require 'price <= 9'").exits(2).complains("cost, gain");
    desk.run("pick run --require cost").exits(2).complains("cost <= 40");
    desk.run("pick run --prefer 1,2,3").exits(2).complains("--prefer");
}

#[test]
fn plot_redraws_one_run_and_overlays_several() {
    let desk = swept();
    let before = desk.read("run/run.json");
    desk.run("plot run --format svg,pdf --axes gain,cost --title 'My title' --size 800x600").exits(0);
    assert!(desk.read("run/front.svg").contains("My title") && desk.path("run/front.pdf").exists());
    assert_eq!(desk.read("run/run.json"), before);

    desk.write("other/run/run.json", before);
    desk.run("plot run other/run/run.json --format svg").exits(0);
    assert!(desk.read("output/overlay/front.svg").contains("other/run"));
    desk.run("plot run --axes price --out none").exits(2).complains("price");
    assert!(!desk.path("none").exists());
}
