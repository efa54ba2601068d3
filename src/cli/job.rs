//! The steps that commands share: reading a scenario with its options, solving, and saving.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::options::{Output, Source, Weights};
use super::progress::Progress;
use super::supervisor::{Patience, Supervisor, Task};
use super::{Failure, Outcome, terminal};
use crate::api::first_given;
use crate::pareto::{Kind, Shard};
use crate::report::{Destination, Journal, Results};
use crate::search::Status;
use crate::{Error, ErrorKind, Export, Job, Monitor, Options, Result, Run, Scenario, Strategy, TableStyle, scenario};

/// The scenario's options, overridden by those given.
fn options(scenario: &Scenario, source: &Source, weights: &Weights) -> Result<Options> {
    let stated = scenario.options();
    let objectives: Vec<String> =
        scenario.problem().objectives.iter().map(|objective| objective.name.clone()).collect();
    let weight_vectors = match (&weights.weights_file, weights.weights, &weights.weight[..]) {
        (Some(file), ..) => scenario::read_weights(file, &objectives)?,
        (None, None, []) => stated.weight_vectors,
        (None, _, given) => {
            given.iter().map(|text| scenario::parse_weight("weight", text, objectives.len())).collect::<Result<_>>()?
        }
    };
    Ok(Options {
        weights: weights.weights.unwrap_or(stated.weights),
        weight_vectors,
        normalize: weights.normalize.unwrap_or(stated.normalize),
        backend: source.backend.unwrap_or(stated.backend),
        tolerance: source.tol.unwrap_or(stated.tolerance),
        absolute_tolerance: source.abs_tol.or(stated.absolute_tolerance),
        feasibility_tolerance: source.feas_tol.unwrap_or(stated.feasibility_tolerance),
        time_limit: source.time_limit.or(stated.time_limit),
        node_limit: source.node_limit.or(stated.node_limit),
        memory_limit: source.memory_limit.unwrap_or(stated.memory_limit),
        threads: source.threads.or(stated.threads),
        ..stated
    })
}

/// Adds the remedy if a scenario that is missing has the name of a bundled one.
fn hint(error: Error, path: &Path) -> Error {
    let missing = |name: &&str| !path.exists() && path.file_stem().is_some_and(|stem| stem == *name);
    match scenario::examples().iter().map(|example| example.name).find(missing) {
        Some(name) => {
            Error::input(format!("{error}\n`ratiofront examples {name}` writes {name}.toml into this folder"))
        }
        None => error,
    }
}

/// Reads the scenario, and makes a job of it that obeys the supervisor's signals and time limit.
pub(super) fn read(supervisor: &mut Supervisor, source: Source, weights: Weights) -> Outcome<Job> {
    supervisor.limit(source.time_limit);
    let mut job = supervisor.run("reading the scenario", move || {
        let scenario =
            Scenario::load_with(&source.scenario, &source.set).map_err(|error| hint(error, &source.scenario))?;
        let scenario = scenario.requiring(&source.require)?;
        let options = options(&scenario, &source, &weights)?;
        Ok(Job::with_options(scenario, options))
    })?;
    job.scenario.warnings().iter().for_each(|warning| terminal::warn(warning));
    supervisor.adopt(&mut job);
    supervisor.limit(job.options.time_limit);
    supervisor.quiet |= job.scenario.defaults().quiet;
    supervisor.threads = job.options.threads;
    Ok(job)
}

/// Runs `work` under supervision, showing its progress and keeping the `journal` up to date.
pub(super) fn solve<T: Send + 'static>(
    supervisor: &mut Supervisor,
    job: &Job,
    mut journal: Option<&mut Journal>,
    work: impl FnOnce(&Job) -> Result<T> + Send + 'static,
) -> Outcome<T> {
    let mut progress = Progress::new("setting up", job.monitor.clone(), supervisor);
    let journaled = Job { inbox: journal.as_ref().map(|journal| journal.inbox.clone()), ..job.clone() };
    let task = Task::start("solving", move || work(&journaled))?;
    supervisor.wait(task, Patience::Long, || {
        progress.draw();
        journal.iter_mut().for_each(|journal| keep(journal, &job.scenario));
    })
}

/// The run to write when the solver has not answered a stop.
pub(super) fn unanswered(supervisor: &Supervisor, job: &Job, kind: Kind, status: Status) -> Result<Run> {
    let problem = job.scenario.problem();
    job.options.validate(problem.objectives.len())?;
    terminal::warn("the solver did not answer the order to stop, so what it had in progress is lost");
    Ok(Run { seconds: supervisor.elapsed().as_secs_f64(), ..Run::stopped(problem, &job.options, kind, status) })
}

/// A journal that cannot be written is no reason to give up the run.
pub(super) fn keep(journal: &mut Journal, scenario: &Scenario) {
    if journal.is_due()
        && let Err(error) = journal.flush(scenario)
    {
        terminal::warn(&format!("{error}; finished rows are not being saved as they come"));
    }
}

/// What the default folder of a sweep has after the scenario's name.
pub(super) fn sweep_suffix(options: &Options) -> String {
    if options.strategy == Strategy::WeightedSum { String::new() } else { format!("-{}", options.strategy.name()) }
}

impl Output {
    /// `--out`, or else the scenario's, or else one named after its file with this `suffix`.
    pub fn folder(&self, scenario: &Scenario, suffix: &str, shard: Option<Shard>) -> PathBuf {
        self.out.clone().unwrap_or_else(|| {
            let named = || Path::new("output").join(format!("{}{suffix}", scenario.stored().stem()));
            let mut folder = scenario.defaults().out.as_ref().map_or_else(named, |out| out.components().collect());
            if let Some(Shard { index, count }) = shard {
                folder.as_mut_os_string().push(format!("-shard-{index}-of-{count}"));
            }
            folder
        })
    }

    /// What to write, with the `defaults` for what is not given.
    pub fn export(&self, defaults: Export) -> Export {
        Export {
            plots: !self.no_plots && defaults.plots,
            tables: first_given([&self.table, &defaults.tables]),
            columns: first_given([&self.columns, &defaults.columns]),
            style: TableStyle {
                columns: first_given([&self.table_columns, &defaults.style.columns]),
                digits: self.digits.or(defaults.style.digits),
                fold: self.fold || defaults.style.fold,
            },
        }
    }

    pub fn open(&self, job: &Job, suffix: &str) -> Result<Destination> {
        let export = self.export(job.scenario.export());
        if export.tables.is_empty() && (self.fold || self.digits.is_some() || !self.table_columns.is_empty()) {
            return Err(Error::input(
                "--table-columns, --digits and --fold shape the tables of --table latex or markdown",
            ));
        }
        Destination::open(&self.folder(&job.scenario, suffix, job.options.shard), &job.scenario, export)
    }
}

/// What was written, and the status with which the command ends.
pub(super) struct Written {
    pub files: Vec<String>,
    pub status: Status,
}

/// Writes results. Their pictures are drawn meanwhile, and left out if that fails or must stop.
pub(super) fn save<R: Results + Send + Sync + 'static>(
    supervisor: &mut Supervisor,
    destination: &mut Destination,
    scenario: &Arc<Scenario>,
    results: &Arc<R>,
    mut journal: Option<&mut Journal>,
) -> Outcome<Written> {
    let drawing = destination.export.plots.then(|| {
        if let Some(threads) = supervisor.threads {
            rayon::ThreadPoolBuilder::new().num_threads(threads).build_global().ok();
        }
        let (scenario, results, columns) = (scenario.clone(), results.clone(), destination.columns.clone());
        Task::start("drawing", move || results.pictures(&scenario, &columns))
    });
    results.stage_tables(destination)?;

    let mut progress = Progress::new("drawing", Monitor::default(), supervisor);
    let drawn = drawing.map(|task| {
        supervisor.wait(task?, Patience::Long, || {
            progress.draw();
            journal.iter_mut().for_each(|journal| keep(journal, scenario));
        })
    });
    drop(progress);
    let (pictures, failure) = match drawn.transpose() {
        Ok(pictures) => (pictures.unwrap_or_default(), None),
        Err(failure) => (Vec::new(), Some(failure)),
    };
    let mut written = Written { files: destination.commit(scenario, &**results, &pictures)?, status: results.status() };
    destination.warnings.drain(..).for_each(|warning| terminal::warn(&warning));
    let folder = terminal::argument(destination.path());
    match failure {
        None => {}
        Some(Failure::Stopped(status, _)) => {
            terminal::warn(&format!(
                "there was no time for the plots and the report; `ratiofront plot {folder}` draws them"
            ));
            written.status = if status == Status::Interrupted { status } else { written.status };
        }
        Some(Failure::Error(error)) => {
            let message = format!("the tables are in {folder}, but the plots could not be drawn: {error}");
            return Err(Error::new(ErrorKind::System, message).into());
        }
    }
    Ok(written)
}

#[cfg(test)]
mod tests {
    use std::time::Instant;

    use super::*;

    /// A run whose plots take for ever.
    struct Undrawable(Run);

    impl Results for Undrawable {
        fn status(&self) -> Status {
            self.0.status
        }

        fn pictures(&self, _: &Scenario, _: &crate::scenario::Columns) -> Result<Vec<(String, Vec<u8>)>> {
            loop {
                std::thread::park();
            }
        }

        fn stage_tables(&self, destination: &mut Destination) -> Result<()> {
            self.0.stage_tables(destination)
        }

        fn stage_records(&self, destination: &mut Destination, scenario: &Scenario) -> Result<()> {
            self.0.stage_records(destination, scenario)
        }
    }

    #[test]
    fn a_run_of_which_nothing_is_known_is_written_with_its_report() {
        let (scenario, whole) = crate::load(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/format-1")).unwrap();
        let job = Job::with_options(scenario, whole.options);
        for (kind, rows) in [(Kind::Sweep, 5), (Kind::Front, 0)] {
            let run = unanswered(&Supervisor::new(Instant::now(), true), &job, kind, Status::TimeLimit).unwrap();
            let folder = tempfile::tempdir().unwrap();
            crate::save(&job.scenario, &run, folder.path(), &Export::default()).unwrap();
            let saved = crate::load(folder.path()).unwrap().1;
            assert_eq!((saved.status, saved.complete, saved.rows.len()), (Status::TimeLimit, false, rows));
            assert!(folder.path().join("report.html").exists());
            assert!(crate::pareto::Comparison::new(run).pictures(&job.scenario, &Default::default()).is_ok());
        }
    }

    #[test]
    fn an_interruption_while_drawing_still_saves_the_tables() {
        let (scenario, run) = crate::load(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/format-1")).unwrap();
        let folder = tempfile::tempdir().unwrap();
        let mut destination = Destination::open(folder.path(), &scenario, Export::default()).unwrap();
        let mut supervisor = Supervisor::new(Instant::now(), true);
        supervisor.control.interrupted.store(true, std::sync::atomic::Ordering::Relaxed);

        let written = save(&mut supervisor, &mut destination, &Arc::new(scenario), &Arc::new(Undrawable(run)), None);
        let written = written.ok().unwrap();
        assert_eq!(written.files, ["table.csv", "front.csv", "run.json"]);
        assert_eq!(written.status, Status::Interrupted);
    }
}
