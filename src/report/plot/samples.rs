//! Made-up runs for the tests of plots and pages.

use std::ops::Range;

use crate::backend::Backend;
use crate::pareto::{Comparison, FrontProof, Kind, Options, Point, Row, Run, Score, Strategy};
use crate::scenario::Scenario;
use crate::search::Status;

pub const HOSTILE: &str = "</script></text><!-- <img src=x onerror=\"alert(1)\"> & ]]>";

pub fn scenario(text: &str) -> Scenario {
    Scenario::parse(text).unwrap()
}

fn sphere_text(objectives: usize, unit: &str) -> String {
    let lines: String =
        (1..=objectives).map(|k| format!("f{k} = {{ maximize = 'x[{k}]', unit = '{unit}' }}\n")).collect();
    format!(
        "[variables]\nx = {{ size = {objectives}, min = 0, max = 2 }}\n[objectives]\n{lines}\
         [constraints]\nball = 'sum(x[k]^2 for k in 1..{objectives}) <= 1'"
    )
}

/// Each coordinate maximized in the unit ball.
pub fn sphere(objectives: usize) -> Scenario {
    scenario(&sphere_text(objectives, "W"))
}

pub fn hostile() -> Scenario {
    scenario(&format!("name = '{HOSTILE}'\ndescription = '{HOSTILE}'\n{}", sphere_text(2, HOSTILE)))
}

fn point(scenario: &Scenario, variables: Vec<f64>) -> Point {
    let (problem, mut values) = (scenario.problem(), Vec::new());
    problem.graph.evaluate(&variables, &mut values);
    Point {
        objectives: problem.objectives.iter().map(|objective| values[objective.expression.index()]).collect(),
        variables,
    }
}

pub fn empty(scenario: &Scenario, status: Status) -> Run {
    Run {
        backend: Backend::Simplicial,
        backend_reason: "it was asked for".into(),
        status,
        complete: status.is_proven(),
        ..Run::empty(scenario.problem(), &Options::default(), Kind::Sweep)
    }
}

/// The weighted sums of a [`sphere`], whose answer is the weights scaled to unit length.
pub fn sweep(scenario: &Scenario, rows: usize) -> Run {
    let mut run = empty(scenario, Status::Optimal);
    let mut random = fastrand::Rng::with_seed(1);
    for place in 0..rows {
        let share = place as f64 / (rows - 1).max(1) as f64;
        let weights: Vec<_> = match run.objectives.len() {
            2 => vec![share, 1.0 - share],
            count => (0..count).map(|_| random.f64().powi(2)).collect(),
        };
        let sum: f64 = weights.iter().sum();
        let weights: Vec<_> = weights.iter().map(|weight| weight / sum).collect();
        let length = weights.iter().map(|weight| weight * weight).sum::<f64>().sqrt();
        let point = point(scenario, weights.iter().map(|weight| weight / length).collect());
        run.front.push(point.clone());
        run.rows.push(Row {
            index: place + 1,
            weights,
            caps: Vec::new(),
            point: Some(point),
            value: Some(-length),
            bound: Some(-length - 1e-7),
            status: Status::Optimal,
            pareto: true,
            nodes: 1,
            seconds: 0.0,
        });
    }
    run
}

pub fn leave_open(run: &mut Run, rows: Range<usize>) {
    run.rows[rows].iter_mut().for_each(|row| row.status = Status::TimeLimit);
    (run.status, run.complete) = (Status::TimeLimit, false);
}

/// A whole front at these variables, with a lower boundary that is better by the resolution.
pub fn proven_front(scenario: &Scenario, variables: impl Iterator<Item = Vec<f64>>, resolution: f64) -> Run {
    let mut run = empty(scenario, Status::Optimal);
    run.front = variables.map(|variables| point(scenario, variables)).collect();
    let corner = |point: &Point| {
        let pairs = point.objectives.iter().zip(&run.objectives);
        pairs.map(|(value, objective)| value - objective.sense.sign() * resolution).collect()
    };
    let proof = FrontProof { lower_boundary: run.front.iter().map(corner).collect() };
    Run { kind: Kind::Front, resolution: Some(resolution), proof: Some(proof), ..run }
}

pub fn comparison(scenario: &Scenario) -> Comparison {
    let dense = sweep(scenario, 200).front.into_iter().map(|point| point.variables);
    let entries = Strategy::ALL.into_iter().zip([4, 7, 11, 15, 21]).map(|(strategy, points)| {
        let score = Score {
            strategy,
            backend: Backend::Simplicial,
            solves: points,
            points,
            hypervolume: 0.9,
            igd_plus: Some(0.01),
            epsilon: Some(0.02),
            largest_gap: None,
            nodes: 9,
            seconds: 0.1,
        };
        (score, sweep(scenario, points))
    });
    Comparison {
        reference: proven_front(scenario, dense, 0.01),
        entries: entries.collect(),
        skipped: vec![(Strategy::Nbi, Backend::BoxLifted, "x < 0".into())],
        verdict: "nbi did best.".into(),
    }
}
