//! `solve`: one objective or one weighted sum.

use std::sync::Arc;

use serde::Serialize;

use crate::cli::arguments::Solve;
use crate::cli::job;
use crate::cli::options::Weights;
use crate::cli::supervisor::Supervisor;
use crate::cli::terminal::point::Named;
use crate::cli::terminal::{listed, one_line, paragraph, point, prices, rows, summary};
use crate::cli::{Failure, Outcome};
use crate::pareto::Kind;
use crate::report::number::rounded;
use crate::scenario::Columns;
use crate::{Backend, Conflict, Error, Job, Price, Prices, Row, Run, Sense, Status, Strategy};

/// The value and the bound, in the objective's own sense if one is solved alone.
fn proof(run: &Run, row: &Row) -> String {
    let mut weighted = run.objectives.iter().zip(&row.weights).filter(|(_, weight)| **weight > 0.0);
    let (name, sense) = match (weighted.next(), weighted.next()) {
        (Some((objective, _)), None) => (one_line(&objective.name), objective.sense),
        _ => (
            format!("the value for weights {}", listed(row.weights.iter().map(|&weight| rounded(weight, 4)), 20)),
            Sense::Minimize,
        ),
    };
    let number = |value: f64| rounded(sense.sign() * value, 10);
    let value =
        row.value.map_or("no feasible point was found".to_owned(), |value| format!("{name} is {}", number(value)));
    let side = if sense == Sense::Minimize { "below" } else { "above" };
    let bound = row.bound.map_or("no bound is proven".to_owned(), |bound| {
        format!("no feasible point is {side} the bound {}", number(bound))
    });
    let gap = row.gap().map(|gap| format!("gap {}, ", rounded(gap, 2))).unwrap_or_default();
    paragraph(&format!("Status {}: {value}, and {bound} ({gap}{}).", rows::styled(row.status), summary::effort(run)))
}

fn text(job: &Job, run: &Run, row: &Row, definitions: &Columns, prices: Option<&Prices>) -> String {
    let prices = prices.map(prices::text).unwrap_or_default();
    let found = row.point.as_ref().map(|found| point::text(run, found, definitions) + &prices + "\n");
    let ending = if run.status == Status::Infeasible { summary::closing(run) } else { proof(run, row) };
    summary::opening(&job.scenario, run) + &found.unwrap_or_default() + &ending
}

fn json(run: &Run, row: &Row, definitions: &Columns, prices: Option<&Prices>) -> String {
    #[derive(Serialize)]
    struct Answer<'a> {
        status: Status,
        value: Option<f64>,
        bound: Option<f64>,
        gap: Option<f64>,
        #[serde(skip_serializing_if = "Option::is_none")]
        obstacle: Option<&'a str>,
        weights: Named<'a>,
        objectives: Option<Named<'a>>,
        variables: Option<Named<'a>>,
        definitions: Option<Named<'a>>,
        price_of: Option<&'a str>,
        constraints: &'a [Price],
        bounds: &'a [Price],
        #[serde(skip_serializing_if = "Option::is_none")]
        conflict: Option<&'a Conflict>,
        backend: Backend,
        nodes: u64,
        seconds: f64,
    }
    let found = row.point.as_ref();
    point::json(&Answer {
        status: row.status,
        value: row.value,
        bound: row.bound,
        gap: row.gap(),
        obstacle: run.obstacle.as_deref().filter(|_| !run.complete),
        weights: point::objectives(run, &row.weights),
        objectives: found.map(|found| point::objectives(run, &found.objectives)),
        variables: found.map(|found| point::variables(run, found)),
        definitions: found.map(|found| point::named(definitions.names(), &definitions.evaluate(&found.variables))),
        price_of: prices.map(|prices| prices.price_of.as_str()),
        constraints: prices.map_or(&[], |prices| &prices.constraints),
        bounds: prices.map_or(&[], |prices| &prices.bounds),
        conflict: run.conflict.as_ref(),
        backend: run.backend,
        nodes: run.nodes,
        seconds: run.seconds,
    })
}

pub(in crate::cli) fn solve_job(supervisor: &mut Supervisor, arguments: &Solve) -> Outcome<Job> {
    let given = Weights { weight: arguments.weight.clone(), normalize: arguments.normalize, ..Weights::default() };
    let mut job = job::read(supervisor, arguments.source.clone(), given)?;
    job.options.strategy = arguments.strategy.unwrap_or(job.options.strategy);
    Ok(job)
}

/// A run of one row, even if the solver does not answer a stop.
pub(in crate::cli) fn solve_once(supervisor: &mut Supervisor, mut job: Job, objective: Option<String>) -> Outcome<Run> {
    job.options.weight_vectors = vec![job.weights_for(objective.as_deref())?];
    match job::solve(supervisor, &job, None, |job| job.solve(None)) {
        Err(Failure::Stopped(status, _)) => {
            job.options.strategy = Strategy::WeightedSum;
            Ok(job::unanswered(supervisor, &job, Kind::Sweep, status)?)
        }
        solved => solved,
    }
}

pub(in crate::cli) fn solve(supervisor: &mut Supervisor, arguments: Solve) -> Outcome {
    let job = solve_job(supervisor, &arguments)?;
    let output = &arguments.output;
    if output.out.is_none() && !output.table.is_empty() {
        return Err(Error::input("`solve` writes files only with --out DIR, so --table needs it").into());
    }
    let definitions = job.scenario.columns(&output.export(job.scenario.export()).columns)?;
    let destination = output.out.as_ref().map(|_| output.open(&job, "")).transpose()?;

    let run = Arc::new(solve_once(supervisor, job.clone(), arguments.objective)?);
    let (scenario, solved) = (job.scenario.clone(), run.clone());
    let prices = match supervisor.run("finding the prices", move || crate::prices(&scenario, &solved, 0)) {
        Err(Failure::Stopped(..)) => None,
        prices => prices?,
    };
    let (mut status, mut files) = (run.status, String::new());
    if let Some(mut destination) = destination {
        let written = job::save(supervisor, &mut destination, &job.scenario, &run, None)?;
        (status, files) = (written.status, summary::files(destination.path(), &written.files));
    }
    for row in &run.rows {
        supervisor.print(&if arguments.json {
            json(&run, row, &definitions, prices.as_ref())
        } else {
            text(&job, &run, row, &definitions, prices.as_ref()) + &files
        })?;
    }
    summary::warn_unproven(&run, false);
    Ok(status)
}
