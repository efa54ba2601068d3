//! Rows that share a tree against the same rows solved one at a time, on random problems with several local optima.

use fastrand::Rng;

use crate::backend::Backend;
use crate::pareto::{Normalize, Options, Run, Shard, Strategy, sweep};
use crate::scenario::Scenario;
use crate::search::{Control, Status};

/// Each objective is a slope with two narrow wells, which a descent from elsewhere misses.
fn random_problem(random: &mut Rng, objectives: usize) -> Scenario {
    let mut number = |low: f64, high: f64| low + (high - low) * random.f64();
    let integer = number(0.0, 1.0) < 0.3;
    let mut text = format!("variables = {{ x = [0, 4], y = {{ min = 0, max = 4, integer = {integer} }} }}\n");
    for objective in 0..objectives {
        let slope = format!("({:.2})*x + ({:.2})*y", number(-0.3, 0.3), number(-0.3, 0.3));
        let [first, second] = [0; 2].map(|_| {
            let width = number(0.01, 0.5);
            format!("{width:.3}/({width:.3} + (x - {:.2})^2 + (y - {:.2})^2)", number(0.0, 4.0), number(0.0, 4.0))
        });
        let (scale, sign) = (10f64.powf(number(-2.0, 2.0)), number(0.0, 1.0) < 0.5);
        let (sense, scale) = if sign { ("maximize", -scale) } else { ("minimize", scale) };
        text += &format!("objectives.f{objective}.{sense} = \"{scale:.3}*({slope} - {first} - {second})\"\n");
    }
    text += &format!("constraints.hole = \"(x - {:.2})^2 + (y - {:.2})^2 >= 1\"\n", number(1.0, 3.0), number(1.0, 3.0));
    Scenario::parse(&text).unwrap()
}

fn solved(scenario: &Scenario, options: &Options) -> Run {
    sweep(scenario.problem(), options, &Control::default(), &|_| {}, None).unwrap()
}

/// `SHARED_SWEEPS` sets the number of problems.
fn check(strategy: Strategy) {
    let count = std::env::var("SHARED_SWEEPS").map_or(6, |count| count.parse().unwrap());
    for seed in 0..count {
        let random = &mut Rng::with_seed(seed);
        let objectives = [2, 3, 2, 3, 2, 4][seed as usize % 6];
        let scenario = random_problem(random, objectives);
        let options = Options {
            strategy,
            weights: [40, 70, 90][objectives - 2],
            tolerance: 1e-4,
            threads: Some(1),
            normalize: if random.bool() { Normalize::None } else { Normalize::Range },
            backend: if !scenario.problem().variables[1].integer && random.u8(..4) == 0 {
                Backend::Simplicial
            } else {
                Backend::BoxMccormick
            },
            ..Options::default()
        };
        let shared = solved(&scenario, &options);
        // A limit ends rows early, with the bounds that their covers have carried over.
        let stopped = solved(&scenario, &Options { node_limit: Some(3), ..options.clone() });
        // Its rows are the same problems only if the limit has left the payoff table as it was.
        let is_comparable = stopped.objectives == shared.objectives;
        for (place, row) in shared.rows.iter().enumerate().skip(random.usize(..3)).step_by(3) {
            let shard = Some(Shard { index: place + 1, count: shared.rows.len() });
            let alone = solved(&scenario, &Options { shard, ..options.clone() }).rows.remove(0);
            let context = format!("seed {seed}: {row:?} against {alone:?}");
            assert!(row.status.is_proven() && (row.index, row.status) == (alone.index, alone.status), "{context}");
            if row.status == Status::Optimal {
                assert!(row.bound <= alone.value && alone.bound <= row.value, "{context}");
                assert!(!is_comparable || stopped.rows[place].bound <= alone.value, "{context}");
            }
        }
    }
}

#[test]
fn weighted_sums() {
    check(Strategy::WeightedSum);
}

#[test]
fn tchebycheff() {
    check(Strategy::Tchebycheff);
}

#[test]
fn epsilon_constraint() {
    check(Strategy::EpsilonConstraint);
}

#[test]
fn nbi() {
    check(Strategy::Nbi);
}
