//! What only the crate can ask of the drivers: shards, resuming, stops and comparisons.

mod sharing;

use std::sync::atomic::{AtomicUsize, Ordering};

use super::*;
use crate::scenario::Scenario;
use crate::search::Status;

/// A front that is convex at first and concave later.
const WAVE: &str = r#"
    variables = { x = [0, 1], y = [0, 1] }
    objectives.cost = { minimize = "x" }
    objectives.gain = { maximize = "x + 0.14*sin(2*pi*x) - (y - 0.3)^2" }
"#;

fn wave() -> Scenario {
    Scenario::parse(WAVE).unwrap()
}

fn options(strategy: Strategy) -> Options {
    Options { strategy, weights: 11, ..Options::default() }
}

fn plain_sweep(options: &Options, earlier: Option<&Run>) -> Result<Run> {
    sweep(wave().problem(), options, &Control::default(), &|_| {}, earlier)
}

fn shard(strategy: Strategy, index: usize) -> Run {
    plain_sweep(&Options { shard: Some(Shard { index, count: 3 }), ..options(strategy) }, None).unwrap()
}

fn assert_same_table(found: &Run, expected: &Run) {
    assert!(found.complete);
    assert_eq!(found.objectives, expected.objectives);
    assert_eq!(found.rows.len(), expected.rows.len());
    for (found, expected) in found.rows.iter().zip(&expected.rows) {
        assert_eq!((found.index, &found.weights, &found.caps), (expected.index, &expected.weights, &expected.caps));
        assert!((found.value.unwrap() - expected.value.unwrap()).abs() <= 1e-6);
    }
}

#[test]
fn merged_shards_give_the_whole_sweep() {
    for strategy in Strategy::ALL.into_iter().filter(|strategy| *strategy != Strategy::Adaptive) {
        let Merged { run: merged, missing, .. } = merge(&[3, 1, 2, 1].map(|index| shard(strategy, index))).unwrap();
        assert!(missing.is_empty());
        assert_same_table(&merged, &plain_sweep(&options(strategy), None).unwrap());
    }
}

#[test]
fn a_merge_names_missing_shards_and_takes_them_later() {
    let part = |index| shard(Strategy::WeightedSum, index);
    let Merged { run: partial, missing, .. } = merge(&[part(1), part(3)]).unwrap();
    assert_eq!((missing, partial.complete), (vec![2], false));
    assert!(merge(&[partial, part(2)]).unwrap().run.complete);
}

#[test]
fn a_merge_refuses_other_options() {
    let refusal = merge(&[shard(Strategy::WeightedSum, 1), shard(Strategy::Nbi, 2)]).err().unwrap();
    assert!(refusal.to_string().contains("`strategy`"));
}

/// A shard whose rows are proven, under the normalization of a payoff table that a time limit cut short.
fn provisional_shard(strategy: Strategy, index: usize) -> Run {
    let mut plan = shard(strategy, index);
    plan.objectives[0].scale = Some(1.0 + index as f64);
    plan.rows[0].index = usize::MAX;
    plan.rows.truncate(1);
    let run = plain_sweep(&plan.options, Some(&plan)).unwrap();
    assert!(run.complete && run.objectives == plan.objectives);
    Run { provisional: Some(Status::TimeLimit), status: Status::TimeLimit, complete: false, ..run }
}

#[test]
fn shards_with_other_normalizations_merge_without_their_proofs_and_resume_mends_them() {
    for strategy in Strategy::ALL.into_iter().filter(|strategy| *strategy != Strategy::Adaptive) {
        let whole = plain_sweep(&options(strategy), None).unwrap();
        let [first, second, third] = [1, 2, 3].map(|index| provisional_shard(strategy, index));
        let sound = shard(strategy, 3);
        for (last, renormalized) in [(third, [2, 3]), (sound, [1, 2])] {
            let merged = merge(&[first.clone(), second.clone(), last]).unwrap();
            assert_eq!((merged.run.status, merged.renormalized), (Status::TimeLimit, renormalized.into()));
            let open = || merged.run.rows.iter().filter(|row| !row.status.is_proven());
            assert!(open().count() >= 7 && open().all(|row| row.point.is_some() && row.bound.is_none()));
            assert_same_table(&plain_sweep(&options(strategy), Some(&merged.run)).unwrap(), &whole);
        }
        assert_same_table(&plain_sweep(&first.options, Some(&first)).unwrap(), &shard(strategy, 1));
    }
}

#[test]
fn a_shard_whose_payoff_table_is_cut_short_again_keeps_its_proofs_and_stays_incomplete() {
    let earlier = provisional_shard(Strategy::WeightedSum, 1);
    let control = Control { deadline: Some(std::time::Instant::now()), ..Control::default() };
    let again = sweep(wave().problem(), &earlier.options, &control, &|_| {}, Some(&earlier)).unwrap();
    assert_eq!((again.status, &again.objectives, &again.rows), (Status::TimeLimit, &earlier.objectives, &earlier.rows));
}

#[test]
fn the_absolute_tolerance_decides_every_strategy() {
    for strategy in Strategy::ALL {
        let widest_gap = |absolute_tolerance| {
            let options = Options { tolerance: 1e-12, absolute_tolerance, ..options(strategy) };
            let run = plain_sweep(&Options { node_limit: Some(10_000), ..options }, None).unwrap();
            assert!(run.complete, "{strategy:?}");
            run.rows.iter().filter_map(Row::gap).fold(0.0, f64::max)
        };
        assert!((1e-7..=0.1).contains(&widest_gap(Some(0.1))), "{strategy:?}");
        assert!(widest_gap(Some(1e-7)) <= 1e-7, "{strategy:?}");
    }
}

#[test]
fn the_adaptive_strategy_refuses_shards() {
    let options = Options { shard: Some(Shard { index: 1, count: 2 }), ..options(Strategy::Adaptive) };
    assert!(plain_sweep(&options, None).unwrap_err().to_string().contains("`shard`"));
}

#[test]
fn resuming_solves_only_what_is_missing_or_open() {
    for strategy in Strategy::ALL {
        let whole = plain_sweep(&options(strategy), None).unwrap();
        let mut earlier = whole.clone();
        earlier.rows.truncate(6);
        earlier.rows[3].status = Status::NodeLimit;
        let solved = AtomicUsize::new(0);
        let count = |event: Event| {
            solved.fetch_add(matches!(event, Event::Finished(_)).into(), Ordering::Relaxed);
        };
        let resumed = sweep(wave().problem(), &options(strategy), &Control::default(), &count, Some(&earlier)).unwrap();
        assert_eq!(solved.into_inner(), 6, "{strategy:?}");
        assert_eq!(resumed.rows[..3], whole.rows[..3]);
        assert_same_table(&resumed, &whole);
    }
}

#[test]
fn resuming_refuses_other_options() {
    let earlier = plain_sweep(&options(Strategy::WeightedSum), None).unwrap();
    let finer = Options { tolerance: 1e-8, ..earlier.options.clone() };
    assert!(plain_sweep(&finer, Some(&earlier)).unwrap_err().to_string().contains("`tol`"));
}

#[test]
fn an_interrupt_in_any_phase_gives_an_honest_run_that_resumes() {
    for (strategy, events) in Strategy::ALL.into_iter().flat_map(|strategy| [0, 1, 3, 5].map(|count| (strategy, count)))
    {
        let options = Options { threads: Some(1), ..options(strategy) };
        let (control, seen) = (Control::default(), AtomicUsize::new(0));
        control.interrupted.store(events == 0, Ordering::Relaxed);
        let interrupt = |_: Event| {
            control.interrupted.store(seen.fetch_add(1, Ordering::Relaxed) + 1 >= events, Ordering::Relaxed);
        };
        let stopped = sweep(wave().problem(), &options, &control, &interrupt, None).unwrap();
        assert_eq!(stopped.complete, stopped.rows.iter().all(|row| row.status.is_proven()));
        assert!(stopped.status == Status::Interrupted || events > 3, "{strategy:?} after {events} events");
        assert!(stopped.rows.iter().all(|row| row.gap().is_none_or(|gap| gap >= 0.0)));
        assert_same_table(&plain_sweep(&options, Some(&stopped)).unwrap(), &plain_sweep(&options, None).unwrap());
    }
}

#[test]
fn an_objective_solved_alone_is_raw() {
    let options = Options { weight_vectors: vec![vec![0.0, 5.0]], ..options(Strategy::EpsilonConstraint) };
    let run = solve(wave().problem(), &options, &Control::default()).unwrap();
    assert_eq!((run.rows.len(), run.objectives[1].scale), (1, None));
    assert!((run.rows[0].value.unwrap() + 1.0).abs() < 1e-6);
}

#[test]
fn weighted_sums_jump_over_the_concave_stretch() {
    let run = plain_sweep(&Options::default(), None).unwrap();
    let jumps = run.jumps();
    assert!(jumps[1..].iter().all(|jump| jump.share < 0.2));
    assert!(jumps[0].from.objectives[0] < 0.3 && jumps[0].to.objectives[0] == 1.0 && jumps[0].share > 0.7);
    assert!(plain_sweep(&options(Strategy::Tchebycheff), None).unwrap().jumps().is_empty());
}

#[test]
fn a_comparison_scores_what_applies_and_lists_the_rest() {
    let (strategies, backends) = ([Strategy::WeightedSum, Strategy::Nbi], [Backend::Auto, Backend::BoxDirect]);
    let options = Options { weights: 21, ..Options::default() };
    let comparison = compare(wave().problem(), &options, &strategies, &backends, &Control::default(), &|_| {}).unwrap();
    let [(weighted, _), (nbi, _)] = &comparison.entries[..] else { panic!("two runs apply") };
    assert!(weighted.epsilon.unwrap() > 0.2 && nbi.epsilon.unwrap() < 0.05);
    assert!(weighted.hypervolume < nbi.hypervolume && weighted.largest_gap > nbi.largest_gap);
    assert_eq!(comparison.skipped.len(), 2);
    assert!(comparison.verdict.starts_with("nbi") && comparison.verdict.contains("Weighted sums found"));
}

#[test]
fn the_lower_boundary_lies_below_the_true_front() {
    let run = front(wave().problem(), &Options::default(), &Control::default(), &|_| {}).unwrap();
    let corners = run.proof.unwrap().lower_boundary;
    for x in (0..=1000).map(|step| f64::from(step) / 1000.0) {
        let gain = x + 0.14 * (std::f64::consts::TAU * x).sin();
        assert!(corners.iter().any(|corner| corner[0] <= x && corner[1] >= gain), "{x}");
    }
}
