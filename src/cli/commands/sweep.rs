//! `sweep` and `front`: solve, save, and give an account.

use std::sync::Arc;

use crate::cli::arguments::{Front, Sweep, Weights};
use crate::cli::job;
use crate::cli::supervisor::Supervisor;
use crate::cli::terminal::{self, counted, summary};
use crate::cli::{Failure, Outcome};
use crate::pareto::Kind;
use crate::report::{Destination, Journal, journal};
use crate::{ErrorKind, Job, Run};

/// The job, continuing any run in the `destination` if it is to `resume`.
fn resumed(supervisor: &mut Supervisor, mut job: Job, destination: &Destination, resume: bool) -> Outcome<Job> {
    if !resume {
        return Ok(job);
    }
    let folder = destination.path().to_owned();
    supervisor.run("reading the earlier run", move || job.resume(folder).map(|()| job))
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
    let mut job = job::read(supervisor, arguments.source, arguments.weights)?;
    job.options.strategy = arguments.strategy.unwrap_or(job.options.strategy);
    job.options.shard = arguments.shard;
    let destination = arguments.output.open(&job, &job::sweep_suffix(&job.options))?;

    let job = resumed(supervisor, job, &destination, arguments.resume)?;
    let earlier = job.earlier.as_deref();
    let mut journal = Journal::new(destination.path());
    let solved = job::solve(supervisor, &job, Some(&mut journal), Job::sweep);
    let run = match solved {
        Ok(run) => run,
        Err(Failure::Stopped(status, _)) => {
            let blank = job::unanswered(supervisor, &job, Kind::Sweep, status)?;
            journal.flush(&job.scenario)?;
            let saved = if journal.is_begun() { journal::read(destination.path())? } else { None };
            // The rows that the solver finished are known, or else those that it was to keep.
            match saved.map(|saved| saved.run).or(earlier.cloned()) {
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
    let mut job = job::read(supervisor, arguments.source, Weights::default())?;
    job.options.resolution = arguments.resolution.unwrap_or(job.options.resolution);
    let destination = arguments.output.open(&job, "-front")?;

    let job = resumed(supervisor, job, &destination, arguments.resume)?;
    let run = match job::solve(supervisor, &job, None, Job::front) {
        Err(Failure::Stopped(status, _)) => job::unanswered(supervisor, &job, Kind::Front, status)?,
        solved => solved?,
    };
    finish(supervisor, &job, destination, run, None)
}
