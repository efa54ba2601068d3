//! `sweep` and `front`: solve, save, and give an account, once or for each value of a parameter.

use std::path::Path;
use std::sync::Arc;

use crate::cli::arguments::{Front, Sweep};
use crate::cli::job::{self, Written};
use crate::cli::options::{Output, Vary, Weights};
use crate::cli::supervisor::Supervisor;
use crate::cli::terminal::{self, summary};
use crate::cli::{Failure, Outcome};
use crate::pareto::Kind;
use crate::report::study::subfolders;
use crate::report::{Destination, Journal, journal};
use crate::words::counted;
use crate::{Case, ErrorKind, Export, Job, Run, Study, Variation};

/// What a command does with each of its jobs.
#[derive(Clone, Copy)]
struct Work {
    kind: Kind,
    resume: bool,
}

fn solve_sweep(supervisor: &mut Supervisor, job: &Job, journal: &mut Journal, folder: &Path) -> Outcome<Run> {
    let earlier = job.earlier.as_deref();
    let run = match job::solve(supervisor, job, Some(journal), Job::sweep) {
        Ok(run) => run,
        Err(Failure::Stopped(status, _)) => {
            let blank = job::unanswered(supervisor, job, Kind::Sweep, status)?;
            journal.flush(&job.scenario)?;
            let saved = if journal.is_begun() { journal::read(folder)? } else { None };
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
                job::keep(journal, &job.scenario);
            } else if journal.is_begun() && earlier.is_none() {
                Journal::new(folder).discard();
            }
            return Err(error.into());
        }
    };
    job::keep(journal, &job.scenario);
    if let Some(earlier) = earlier.filter(|_| !supervisor.quiet) {
        terminal::note(&match earlier.proven_rows() {
            1.. if earlier.objectives != run.objectives => {
                "The whole payoff table gave another normalization, so every row was solved again.".to_owned()
            }
            kept => format!("Resumed with {} already proven.", counted(kept, "row")),
        });
    }
    Ok(run)
}

impl Work {
    fn solve_and_save(
        self,
        supervisor: &mut Supervisor,
        mut job: Job,
        destination: &mut Destination,
    ) -> Outcome<(Arc<Run>, Written)> {
        if self.resume {
            let folder = destination.path().to_owned();
            job = supervisor.run("reading the earlier run", move || job.resume(folder).map(|()| job))?;
        }
        let mut journal = Journal::new(destination.path());
        let run = Arc::new(match self.kind {
            Kind::Sweep => solve_sweep(supervisor, &job, &mut journal, destination.path())?,
            Kind::Front => match job::solve(supervisor, &job, None, Job::front) {
                Err(Failure::Stopped(status, _)) => job::unanswered(supervisor, &job, Kind::Front, status)?,
                solved => solved?,
            },
        });
        let written = job::save(supervisor, destination, &job.scenario, &run, Some(&mut journal))?;
        Ok((run, written))
    }

    fn run(self, supervisor: &mut Supervisor, job: Job, vary: &Vary, output: &Output, suffix: &str) -> Outcome {
        let variation = vary.variation()?;
        let mut destination = output.open(&job, suffix)?;
        if let Some(variation) = variation {
            return self.study(supervisor, job, variation, destination);
        }
        let scenario = job.scenario.clone();
        let (run, written) = self.solve_and_save(supervisor, job, &mut destination)?;
        super::conclude(supervisor, &scenario, &run, destination, &written.files)?;
        summary::warn_unproven(&run, self.kind == Kind::Sweep);
        Ok(written.status)
    }

    /// Each run is saved as it ends, so that a study that is killed can be resumed.
    fn study(self, supervisor: &mut Supervisor, job: Job, variation: Variation, destination: Destination) -> Outcome {
        let Variation { parameter, values } = variation.clone();
        let jobs = supervisor.run("reading the scenario", move || job.varied(&variation))?;
        destination.check_for_study()?;
        let mut cases = Vec::new();
        for ((job, name), value) in jobs.into_iter().zip(subfolders(&parameter, values.iter())).zip(values) {
            let plots = destination.export.plots && supervisor.control.stop().is_none();
            let (scenario, export) = (job.scenario.clone(), Export { plots, ..destination.export.clone() });
            let mut part = Destination::open(&destination.path().join(name), &scenario, export)?;
            supervisor.label = format!("{parameter} = {value}");
            let (run, _) = self.solve_and_save(supervisor, job, &mut part).map_err(|failure| match failure {
                Failure::Error(error) => error.with(&parameter, &value).into(),
                stopped @ Failure::Stopped(..) => stopped,
            })?;
            cases.push(Case { value, scenario: Arc::unwrap_or_clone(scenario), run: Arc::unwrap_or_clone(run) });
        }
        supervisor.label.clear();
        super::conclude_study(supervisor, Study { parameter, cases }, destination)
    }
}

pub(in crate::cli) fn sweep(supervisor: &mut Supervisor, arguments: Sweep) -> Outcome {
    let mut job = job::read(supervisor, arguments.source, arguments.weights)?;
    job.options.strategy = arguments.strategy.unwrap_or(job.options.strategy);
    job.options.shard = arguments.shard;
    let (work, suffix) = (Work { kind: Kind::Sweep, resume: arguments.resume }, job::sweep_suffix(&job.options));
    work.run(supervisor, job, &arguments.vary, &arguments.output, &suffix)
}

pub(in crate::cli) fn front(supervisor: &mut Supervisor, arguments: Front) -> Outcome {
    let mut job = job::read(supervisor, arguments.source, Weights::default())?;
    job.options.resolution = arguments.resolution.unwrap_or(job.options.resolution);
    job.front_warning().iter().for_each(|warning| terminal::warn(warning));
    let work = Work { kind: Kind::Front, resume: arguments.resume };
    work.run(supervisor, job, &arguments.vary, &arguments.output, "-front")
}
