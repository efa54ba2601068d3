//! `sweep` and `front`: solve, save, and give an account.

use std::sync::Arc;

use crate::cli::arguments::{Front, Sweep, Weights};
use crate::cli::job::{self, Job};
use crate::cli::supervisor::Supervisor;
use crate::cli::terminal::{self, counted, summary};
use crate::cli::{Failure, Outcome};
use crate::pareto::{self, Kind};
use crate::report::{Destination, Journal, Saved, journal};
use crate::{Error, ErrorKind, Run};

/// The run to resume, if the folder holds one.
fn earlier(supervisor: &mut Supervisor, job: &Job, destination: &Destination) -> Outcome<Option<Run>> {
    let (folder, scenario) = (destination.path().to_owned(), job.scenario.clone());
    supervisor.run("reading the earlier run", move || {
        let cause = match Saved::latest(&folder) {
            Ok(None) => return Ok(None),
            Ok(Some(saved)) if saved.scenario.same_problem(&scenario) => return Ok(Some(saved.run)),
            Ok(Some(_)) => format!("the scenario, its data or --set has changed since the run in {}", folder.display()),
            Err(error) => error.to_string(),
        };
        Err(Error::input(format!("cannot resume: {cause}; run without --resume to start afresh")))
    })
}

fn finish(
    supervisor: &mut Supervisor,
    job: &Job,
    mut destination: Destination,
    run: Run,
    journal: Option<&mut Journal>,
) -> Outcome {
    let run = Arc::new(run);
    let written = job::save(supervisor, &mut destination, &job.scenario, &run, journal)?;
    super::conclude(supervisor, &job.scenario, &run, destination, &written.files)?;
    summary::warn_unproven(&run, run.kind == Kind::Sweep);
    Ok(written.status)
}

pub(in crate::cli) fn sweep(supervisor: &mut Supervisor, arguments: Sweep) -> Outcome {
    let mut job = Job::read(supervisor, arguments.source, arguments.weights)?;
    job.options.strategy = arguments.strategy.unwrap_or(job.options.strategy);
    job.options.shard = arguments.shard;
    let destination = arguments.output.open(&job, &job::sweep_suffix(&job.options))?;

    let earlier = if arguments.resume { earlier(supervisor, &job, &destination)?.map(Arc::new) } else { None };
    let resumed = earlier.clone();
    let mut journal = Journal::new(destination.path());
    let solved = job.solve(supervisor, Some(&mut journal), move |problem, options, control, observer| {
        pareto::sweep(problem, options, control, observer, resumed.as_deref())
    });
    let run = match solved {
        Ok(run) => run,
        Err(Failure::Stopped(status, _)) => {
            let blank = job.unanswered(supervisor, Kind::Sweep, status)?;
            journal.flush(&job.scenario)?;
            let saved = if journal.is_begun() { journal::read(destination.path())? } else { None };
            // The rows that the solver finished are known, or else those that it was to keep.
            match saved.map(|saved| saved.run).or(earlier.as_deref().cloned()) {
                Some(mut run) => {
                    run.cut_short(status);
                    Run { nodes: run.rows.iter().map(|row| row.nodes).sum(), seconds: blank.seconds, ..run }
                }
                None => blank,
            }
        }
        Err(Failure::Error(error)) => {
            if error.kind() == ErrorKind::System {
                job::keep(&mut journal, &job.scenario);
            } else if journal.is_begun() && earlier.is_none() {
                journal.discard();
            }
            return Err(error.into());
        }
    };
    job::keep(&mut journal, &job.scenario);
    if let Some(earlier) = earlier.filter(|_| !supervisor.quiet) {
        terminal::note(&match earlier.proven_rows() {
            1.. if earlier.objectives != run.objectives => {
                "The whole payoff table gave another normalization, so every row was solved again.".to_owned()
            }
            kept => format!("Resumed with {} already proven.", counted(kept, "row")),
        });
    }
    finish(supervisor, &job, destination, run, Some(&mut journal))
}

pub(in crate::cli) fn front(supervisor: &mut Supervisor, arguments: Front) -> Outcome {
    let mut job = Job::read(supervisor, arguments.source, Weights::default())?;
    job.options.resolution = arguments.resolution.unwrap_or(job.options.resolution);
    let destination = arguments.output.open(&job, "-front")?;

    let earlier = if arguments.resume { earlier(supervisor, &job, &destination)? } else { None };
    let fine_enough = |run: &Run| run.complete && run.resolution.is_some_and(|proven| proven <= job.options.resolution);
    let run = match earlier {
        Some(run) if run.kind != Kind::Front => {
            return Err(Error::input("cannot resume: the earlier run is a sweep; choose another --out").into());
        }
        Some(run) if fine_enough(&run) && run.options.difference(&job.options).is_none() => run,
        _ => match job.solve(supervisor, None, pareto::front) {
            Err(Failure::Stopped(status, _)) => job.unanswered(supervisor, Kind::Front, status)?,
            solved => solved?,
        },
    };
    finish(supervisor, &job, destination, run, None)
}
