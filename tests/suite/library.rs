//! The public API, as a program that depends on the crate uses it.

use std::sync::{Arc, Mutex};

use ratiofront::{Domain, Export, Job, Model, Preference, Scenario, Status, Strategy};

use crate::support::{Desk, number};

/// The problem of `curve.toml`.
fn curve() -> Job {
    let mut model = Model::new("Curve");
    let top = model.parameter("top", 2.0);
    let x = model.variable("x", &Domain::real().min(0).max(3));
    model.define("spare", &top - &x);
    model.minimize("cost", x.pow(2));
    model.maximize("gain", 8.0 * &x - 2.0 * x.pow(2));
    model.constrain("ceiling", x.at_most(top));
    let mut job = Job::new(model.build().unwrap());
    job.options.weights = 5;
    job
}

fn without_plots(scenario: &Scenario) -> Export {
    let mut export = scenario.export();
    export.plots = false;
    export
}

#[test]
fn a_model_built_in_code_saves_a_folder_that_the_command_opens() {
    let (desk, job) = (Desk::new(), curve());
    let run = job.sweep().unwrap();
    ratiofront::save(job.scenario(), &run, desk.path("run"), &without_plots(job.scenario())).unwrap();
    assert_eq!(desk.header("run/front.csv"), "cost,gain,x,spare");
    for row in desk.csv("run/front.csv") {
        let cost = number(&row, "cost");
        assert!((number(&row, "gain") - (8.0 * cost.sqrt() - 2.0 * cost)).abs() < 1e-9);
    }

    let mut preference = Preference::default();
    preference.requirements = vec!["spare >= 1.2".into()];
    let choice = ratiofront::pick(job.scenario(), &run, &preference).unwrap();
    let printed = desk.run("pick run --require 'spare >= 1.2' --json").exits(0).json();
    assert_eq!(printed["variables"]["x"], choice.point.variables[0]);
}

#[test]
fn a_cancelled_sweep_keeps_its_rows_and_is_resumed_from_its_folder() {
    let (desk, mut job) = (Desk::new(), curve());
    (job.options.strategy, job.options.weights, job.options.threads) = (Strategy::Tchebycheff, 200, Some(1));
    let mut cancelled = job.clone();
    let (monitor, heard) = (ratiofront::Monitor::default(), Arc::new(Mutex::new(Vec::new())));
    let (handle, log) = (monitor.clone(), heard.clone());
    cancelled.monitor = monitor.on_progress(move |progress| {
        log.lock().unwrap().push(progress.clone());
        if progress.finished == 3 {
            handle.cancel();
        }
    });
    let part = cancelled.sweep().unwrap();
    let proven = part.rows.iter().filter(|row| row.status == Status::Optimal).count();
    assert!(part.status == Status::Interrupted && (3..200).contains(&proven), "{proven} rows");
    let third = heard.lock().unwrap().iter().find(|progress| progress.finished == 3).cloned().unwrap();
    assert!(third.rows == 200 && third.points > 0 && third.gap.is_some(), "{third:?}");

    ratiofront::save(job.scenario(), &part, desk.path("run"), &without_plots(job.scenario())).unwrap();
    job.resume(desk.path("run")).unwrap();
    assert_eq!(job.sweep().unwrap().status, Status::Optimal);
    assert_eq!(job.monitor.progress().rows, 200 - proven);
}

#[test]
fn a_callback_hears_of_a_search_that_has_no_rows() {
    let waves = "[variables]\nx = { size = 24, min = -3, max = 3 }\n[objectives]\n\
                 f = { minimize = 'sum(sin(5*x[i]*x[i % 24 + 1] + x[(i + 6) % 24 + 1]) for i in 1..24)^3 + x[1]*x[9]' }";
    let mut endless = Job::new(Scenario::parse(waves).unwrap());
    let handle = endless.monitor.clone();
    endless.monitor = endless.monitor.on_progress(move |progress| {
        if progress.phase == "solving" && progress.gap.is_some() {
            handle.cancel();
        }
    });
    endless.options.time_limit = Some(120.0);
    assert_eq!(endless.solve(None).unwrap().status, Status::Interrupted);

    let (mut job, last) = (curve(), Arc::new(Mutex::new(None)));
    let log = last.clone();
    job.monitor = job.monitor.on_progress(move |progress| *log.lock().unwrap() = Some(progress.clone()));
    job.front().unwrap();
    let last = last.lock().unwrap().clone().unwrap();
    assert!(last.points > 2 && last.resolution.is_some(), "{last:?}");
}

/// Such a folder holds names between backticks, numbered parts and a numbered set, which no other fixture has.
#[test]
fn the_stored_folder_of_a_model_built_in_code_still_opens() {
    let desk = Desk::new();
    desk.copy("tests/fixtures/built-in-code", "old");
    let choice = desk.run("pick old --exact --prefer 1,0 --require 'output >= 3' --json").exits(0).json();
    assert_eq!(choice["variables"]["grade"], "fine");
    assert!((choice["objectives"]["cost"].as_f64().unwrap() - 3.125).abs() < 1e-5, "{choice}");
    desk.run("merge old --out merged --no-plots").exits(0);
    assert_eq!(desk.csv("merged/front.csv"), desk.csv("old/front.csv"));
}

#[test]
fn shards_merge_and_strategies_compare() {
    let (desk, job) = (Desk::new(), curve());
    let export = without_plots(job.scenario());
    for index in [1, 2] {
        let mut part = job.clone();
        part.options.set_shard(index, 2);
        ratiofront::save(job.scenario(), &part.sweep().unwrap(), desk.path(&index.to_string()), &export).unwrap();
    }
    let merged = ratiofront::merge(&[desk.path("2"), desk.path("1")]).unwrap().1;
    assert!(merged.complete && merged.rows.len() == 5);

    let comparison = job.compare(&[Strategy::Nbi], &[], Some(0.1)).unwrap();
    ratiofront::save_comparison(job.scenario(), &comparison, desk.path("scores"), &export).unwrap();
    assert_eq!(number(&desk.csv("scores/compare.csv")[0], "hypervolume"), comparison.entries[0].0.hypervolume);
    assert_eq!(job.check().unwrap().bounds[0].0, "x");
}

#[test]
fn errors_name_no_flags() {
    let mut loose = curve();
    loose.options.tolerance = 7.0;
    let errors = [
        loose.sweep().unwrap_err(),
        curve().solve(None).unwrap_err(),
        curve().scenario().with(&[("tip".into(), "1".into())]).unwrap_err(),
    ];
    for (error, option) in errors.iter().map(ToString::to_string).zip(["`tol`", "`objective`", "`set`"]) {
        assert!(error.contains(option) && !error.contains("--"), "{error}");
    }
}
