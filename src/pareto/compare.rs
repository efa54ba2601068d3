//! Strategies and backends on an equal budget, scored against the proven front.

use super::context::share_of_time;
use super::dominance::minimized;
use super::{Comparison, Event, Kind, Normalize, Observer, Options, Run, Score, Strategy, indicators, strategy};
use crate::backend::Backend;
use crate::model::Problem;
use crate::search::{Control, Status};
use crate::words::counted;
use crate::{Error, ErrorKind, Result};

/// The hypervolume's reference point, in objectives scaled from the ideal at 0 to the nadir at 1.
const REFERENCE_POINT: f64 = 1.1;

/// Hypervolumes that differ by less than the usual tolerance are the same points, found twice.
const SAME_VOLUME: f64 = 1e-6;

const NOTHING_SCORED: &str = "Nothing could be scored against the front.";

impl Comparison {
    /// A comparison in which no strategy has run yet.
    pub(crate) fn new(reference: Run) -> Self {
        Self { reference, entries: Vec::new(), skipped: Vec::new(), verdict: NOTHING_SCORED.into() }
    }
}

pub(super) fn run(
    problem: &Problem,
    options: &Options,
    strategies: &[Strategy],
    backends: &[Backend],
    control: &Control,
    observer: Observer,
) -> Result<Comparison> {
    if problem.objectives.len() < 2 {
        return Err(Error::input("there is no front to compare on: the scenario has one objective"));
    }
    if options.shard.is_some() {
        return Err(Error::input("a comparison cannot be split with `shard`").naming(&["shard"]));
    }
    let strategies = distinct(strategies, &Strategy::ALL);
    let backends = distinct(backends, &[Backend::Auto]);
    // Under a time limit, a hard reference front must leave the strategies their turn.
    let reference_options = Options { backend: Backend::Auto, node_limit: None, ..options.clone() };
    let reference = super::front(problem, &reference_options, &share_of_time(control, 2), observer)?;

    let mut comparison = Comparison::new(reference);
    for (&strategy, &backend) in strategies.iter().flat_map(|one| backends.iter().map(move |other| (one, other))) {
        let options = Options { strategy, backend, ..options.clone() };
        let progress = |event: Event| {
            if !matches!(event, Event::Planned(_)) {
                observer(event);
            }
        };
        if let Err(error) = options.validate_strategy() {
            comparison.skipped.push((strategy, backend, error.to_string()));
            continue;
        }
        // Setting a large problem up takes long enough to be left out after a stop.
        let run = match control.stop() {
            Some(status) => Ok(Run::stopped(problem, &options, Kind::Sweep, status)),
            None => super::sweep(problem, &options, control, &progress, None),
        };
        match run {
            Ok(run) => comparison.entries.push((score(&run, &comparison.reference), run)),
            Err(error) if error.kind() == ErrorKind::NotApplicable => {
                comparison.skipped.push((strategy, backend, error.to_string()));
            }
            Err(error) => return Err(error),
        }
    }
    comparison.verdict = verdict(&comparison, backends.len() > 1);
    Ok(comparison)
}

/// The items without repeats, or the default if there are none.
fn distinct<T: Copy + PartialEq>(items: &[T], default: &[T]) -> Vec<T> {
    let items = if items.is_empty() { default } else { items };
    items.iter().enumerate().filter(|(place, item)| !items[..*place].contains(item)).map(|(_, item)| *item).collect()
}

/// The run's front on the reference's scale, or nothing if the reference found no point.
fn scaled(run: &Run, reference: &Run) -> Vec<Vec<f64>> {
    let scale = |point| {
        let pairs = minimized(point, &reference.objectives).into_iter().zip(&reference.objectives);
        pairs.map(|(value, of)| Some((value - of.sense.sign() * of.ideal?) / of.scale?)).collect()
    };
    run.front.iter().filter_map(scale).collect()
}

fn score(run: &Run, reference: &Run) -> Score {
    let (points, front) = (scaled(run, reference), scaled(reference, reference));
    Score {
        strategy: run.options.strategy,
        backend: run.options.backend,
        solves: run.rows.len(),
        points: run.front.len(),
        hypervolume: indicators::hypervolume(&points, REFERENCE_POINT),
        igd_plus: indicators::igd_plus(&points, &front),
        epsilon: indicators::additive_epsilon(&points, &front),
        largest_gap: indicators::largest_gap(&points),
        nodes: run.nodes,
        seconds: run.seconds,
    }
}

fn verdict(comparison: &Comparison, name_backends: bool) -> String {
    if comparison.reference.status == Status::Infeasible {
        return "The problem is infeasible, so there is no front to cover.".into();
    }
    let scores = || comparison.entries.iter().filter_map(|(score, _)| Some((score, score.epsilon?.max(0.0))));
    let Some((best, miss)) = scores().min_by(|a, b| b.0.hypervolume.total_cmp(&a.0.hypervolume)) else {
        return NOTHING_SCORED.into();
    };
    let mut name = best.strategy.name().to_owned();
    if name_backends {
        name += &format!(" on {}", best.backend.name());
    }
    let all_alike =
        scores().count() > 1 && scores().all(|(score, _)| best.hypervolume - score.hypervolume < SAME_VOLUME);
    let mut text = if all_alike {
        format!("All did equally well, coming within {} of the whole front.", percent(miss))
    } else {
        format!(
            "{name} did best by hypervolume, with {} within {} of the whole front.",
            counted(best.points, "point"),
            percent(miss)
        )
    };
    let is_adaptive = |score: &Score| score.strategy == Strategy::Adaptive;
    let weighted = scores().filter(|(score, _)| strategy::is_weighted(score.strategy));
    if let Some((score, miss)) =
        weighted.min_by(|a, b| is_adaptive(a.0).cmp(&is_adaptive(b.0)).then(a.1.total_cmp(&b.1)))
    {
        text += &if miss > comparison.reference.options.resolution {
            format!(
                " Weighted sums found {} and missed the front by up to {} of its range.",
                counted(score.points, "point"),
                percent(miss)
            )
        } else {
            " Weighted sums missed nothing larger than the resolution.".to_owned()
        };
    }
    let is_raw = |(_, run): &(Score, Run)| {
        run.options.strategy == Strategy::Tchebycheff && run.options.normalize == Normalize::None
    };
    if comparison.entries.iter().any(is_raw) {
        text += " With normalize = \"none\", tchebycheff weighs the objectives as they stand, which handicaps it where \
                 their ranges differ: the scores, nbi and epsilon-constraint all go by the ranges. For a fair comparison, \
                 set normalize to \"range\".";
    }
    if !comparison.reference.complete || comparison.entries.iter().any(|(_, run)| !run.complete) {
        text += " Some runs stopped early, so these figures are provisional.";
    }
    text
}

/// To the nearest, since a score is a measurement and no bound.
fn percent(share: f64) -> String {
    format!("{:.*}%", usize::from(share < 0.0995), 100.0 * share)
}
