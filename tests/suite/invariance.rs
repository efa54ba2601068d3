//! A front stays the same when its objectives are restated: scaled, shifted, negated or reordered.

use ratiofront::{Run, Scenario, Strategy};

use crate::fronts::{STRATEGIES, miss, options};

/// How an objective `f` is stated: as `factor*f + constant`, maximized if the factor is negative.
#[derive(Clone, Copy, Debug)]
struct Statement {
    objective: usize,
    factor: f64,
    constant: f64,
}

fn restatements() -> Vec<[Statement; 2]> {
    let state = |objective, factor, constant| Statement { objective, factor, constant };
    vec![
        [state(0, 1.0, 0.0), state(1, 1.0, 0.0)],
        [state(0, 1e9, 0.0), state(1, 1e-9, 0.0)],
        [state(0, 1e-9, 0.0), state(1, 1e9, 0.0)],
        [state(0, 1.0, 1e6), state(1, 1.0, -3e5)],
        [state(0, -1.0, 0.0), state(1, 1.0, 0.0)],
        [state(1, 1.0, 0.0), state(0, -1.0, 0.0)],
    ]
}

/// Two sums of ratios that pull toward opposite corners.
fn random_objectives(seed: u64) -> [String; 2] {
    let mut random = fastrand::Rng::with_seed(seed);
    [0.0, 1.5].map(|corner| {
        let [a, b, c, d, e] = [(); 5].map(|()| f64::from(random.u8(10..50)) / 100.0);
        format!("((x - {corner} - {a})^2 + (y - {corner} - {b})^2)/(1 + {c}*x) - {d}/(0.3 + (x - 1)^2 + (y - {e})^2)")
    })
}

/// The front in the original objectives, scaled by the original's extent.
fn restored(run: &Run, statements: &[Statement; 2], original: &Run) -> Vec<Vec<f64>> {
    let restore = |values: &[f64]| {
        let mut vector = vec![0.0; 2];
        for (value, statement) in values.iter().zip(statements) {
            let scale = original.objectives[statement.objective].scale.unwrap();
            vector[statement.objective] = (value - statement.constant) / statement.factor / scale;
        }
        vector
    };
    run.front.iter().map(|point| restore(&point.objectives)).collect()
}

fn assert_invariant(solve: impl Fn(&Scenario) -> Run, allowed: impl Fn(&[Statement; 2]) -> f64) {
    for seed in 0..3 {
        let (objectives, statements) = (random_objectives(seed), restatements());
        let line = |&Statement { objective, factor, constant }: &Statement| {
            let sense = if factor < 0.0 { "maximize" } else { "minimize" };
            format!("\nobjectives.f{objective}.{sense} = '{factor:e}*({}) + ({constant})'", objectives[objective])
        };
        let text = |pair: &[Statement; 2]| {
            format!("variables = {{ x = [0, 2], y = [0, 2] }}{}{}", line(&pair[0]), line(&pair[1]))
        };
        let runs: Vec<Run> = statements.iter().map(|pair| solve(&Scenario::parse(&text(pair)).unwrap())).collect();
        let original = restored(&runs[0], &statements[0], &runs[0]);
        for (run, pair) in runs.iter().zip(&statements) {
            let front = restored(run, pair, &runs[0]);
            let distance = miss(&front, &original).max(miss(&original, &front));
            let context = format!("{:?}, seed {seed}, {pair:?}", run.options.strategy);
            assert!(run.complete && distance <= allowed(pair), "{context}: {:?}, off by {distance}", run.status);
        }
    }
}

#[test]
fn every_strategy_is_blind_to_how_objectives_are_stated() {
    for strategy in STRATEGIES {
        let options = options(|options| (options.strategy, options.weights) = (strategy, 11));
        // Reordering moves the epsilon-constraint grid to the other objective.
        let regridded = |pair: &[Statement; 2]| strategy == Strategy::EpsilonConstraint && pair[0].objective == 1;
        let sweep = |scenario: &Scenario| ratiofront::sweep(scenario, &options).unwrap();
        assert_invariant(sweep, |pair| if regridded(pair) { 0.1 } else { 1e-3 });
    }
}

#[test]
fn the_proven_front_is_blind_to_how_objectives_are_stated() {
    assert_invariant(|scenario| ratiofront::front(scenario, &options(|_| {})).unwrap(), |_| 0.01);
}
