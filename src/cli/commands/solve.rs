//! `solve`: one objective or one weighted sum.

use std::sync::Arc;

use serde::Serialize;

use crate::cli::arguments::{Solve, Weights};
use crate::cli::job;
use crate::cli::supervisor::Supervisor;
use crate::cli::terminal::point::Named;
use crate::cli::terminal::{listed, one_line, paragraph, point, rows, summary};
use crate::cli::{Failure, Outcome};
use crate::pareto::Kind;
use crate::report::number::rounded;
use crate::report::table::Cell;
use crate::scenario::Columns;
use crate::{Backend, Error, Job, Row, Run, Sense, Status, Strategy};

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

fn text(job: &Job, run: &Run, row: &Row, definitions: &Columns) -> String {
    let found = row.point.as_ref().map(|found| {
        let extras = definitions.names().iter().zip(definitions.evaluate(&found.variables));
        point::text(run, found)
            + &point::values(
                "Definitions",
                extras.map(|(name, value)| (name.as_str(), Cell::Number(value.unwrap_or(f64::NAN)), String::new())),
            )
            + "\n"
    });
    let ending = if run.status == Status::Infeasible { summary::closing(run) } else { proof(run, row) };
    summary::opening(&job.scenario, run) + &found.unwrap_or_default() + &ending
}

fn json(run: &Run, row: &Row, definitions: &Columns) -> String {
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
        backend: run.backend,
        nodes: run.nodes,
        seconds: run.seconds,
    })
}

pub(in crate::cli) fn solve(supervisor: &mut Supervisor, arguments: Solve) -> Outcome {
    let given = Weights { weight: arguments.weight, normalize: arguments.normalize, ..Weights::default() };
    let mut job = job::read(supervisor, arguments.source, given)?;
    job.options.weight_vectors = vec![job.weights_for(arguments.objective.as_deref())?];
    job.options.strategy = arguments.strategy.unwrap_or(job.options.strategy);
    let output = &arguments.output;
    if output.out.is_none() && !output.table.is_empty() {
        return Err(Error::input("`solve` writes files only with --out DIR, so --table needs it").into());
    }
    let definitions = job.scenario.columns(&output.export(job.scenario.export()).columns)?;
    let destination = output.out.as_ref().map(|_| output.open(&job, "")).transpose()?;

    let solved = job::solve(supervisor, &job, None, |job| job.solve(None));
    let run = Arc::new(match solved {
        Err(Failure::Stopped(status, _)) => {
            job.options.strategy = Strategy::WeightedSum;
            job::unanswered(supervisor, &job, Kind::Sweep, status)?
        }
        solved => solved?,
    });
    let (mut status, mut files) = (run.status, String::new());
    if let Some(mut destination) = destination {
        let written = job::save(supervisor, &mut destination, &job.scenario, &run, None)?;
        (status, files) = (written.status, summary::files(destination.path(), &written.files));
    }
    for row in &run.rows {
        supervisor.print(&if arguments.json {
            json(&run, row, &definitions)
        } else {
            text(&job, &run, row, &definitions) + &files
        })?;
    }
    summary::warn_unproven(&run, false);
    Ok(status)
}
