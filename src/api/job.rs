//! A scenario with its options, and everything that can be solved for.

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::{Check, Monitor};
use crate::model::Problem;
use crate::pareto::{self, Kind, Observer};
use crate::report::{Saved, journal::Inbox};
use crate::search::Control;
use crate::words::listed;
use crate::{Backend, Comparison, Conflict, Error, Options, Result, Run, Scenario, Status, Strategy};

/// Beyond three objectives, a reference front at the usual resolution has too many points to wait for.
const COARSE_RESOLUTION: f64 = 0.05;

/// A front with this many cells of the resolution's size ends soon, and one with ten times as many does not.
const FEW_CELLS: f64 = 10_000.0;

/// The moment at which a time limit ends, unless it is too far off to matter.
pub(crate) fn deadline(start: Instant, time_limit: Option<f64>) -> Option<Instant> {
    start.checked_add(Duration::try_from_secs_f64(time_limit?).ok()?)
}

/// A scenario with the options to solve it by. It is cheap to clone, and may be sent to another thread.
///
/// A limit, a cancellation or an infeasible problem is no error: the results then hold what was found, and their
/// [status](field@Run::status) says why. Each method fails if an option is out of range, the backend does not apply,
/// or there is no finite optimum.
#[derive(Clone)]
pub struct Job {
    /// At first the [scenario's own](Scenario::options).
    pub options: Options,
    /// Follows the work and can cancel it.
    pub monitor: Monitor,
    /// A run of this scenario to continue, which [`resume`](Self::resume) reads from a folder.
    pub earlier: Option<Arc<Run>>,
    pub(crate) scenario: Arc<Scenario>,
    /// When the time limit began to count, if not with the call.
    pub(crate) started: Option<Instant>,
    /// The jobs, this one among them, that share the time that is left.
    pub(crate) sharing_time: u32,
    /// Where finished rows go to be saved as they come.
    pub(crate) inbox: Option<Inbox>,
}

impl Job {
    /// A job with the scenario's own options.
    pub fn new(scenario: impl Into<Arc<Scenario>>) -> Self {
        let scenario = scenario.into();
        Self::with_options(scenario.clone(), scenario.options())
    }

    pub(crate) fn with_options(scenario: impl Into<Arc<Scenario>>, options: Options) -> Self {
        let (scenario, monitor) = (scenario.into(), Monitor::default());
        Self { options, monitor, earlier: None, scenario, started: None, sharing_time: 1, inbox: None }
    }

    /// The scenario that is solved.
    pub fn scenario(&self) -> &Arc<Scenario> {
        &self.scenario
    }

    /// Calls the solver with this job's stop signals and its listeners.
    pub(crate) fn run<T>(&self, work: impl FnOnce(&Problem, &Control, Observer) -> Result<T>) -> Result<T> {
        let control =
            self.monitor.control(deadline(self.started.unwrap_or_else(Instant::now), self.options.time_limit));
        self.monitor.following(|| {
            work(self.scenario.problem(), &pareto::share_of_time(&control, self.sharing_time), &|event| {
                self.inbox.iter().for_each(|inbox| inbox.hear(&event));
                self.monitor.hear(&event);
            })
        })
    }

    /// Calls the solver for a run, and finds what conflicts if that run is infeasible.
    fn explained(&self, work: impl FnOnce(&Problem, &Control, Observer) -> Result<Run>) -> Result<Run> {
        self.run(|problem, control, observer| {
            let run = work(problem, control, observer)?;
            Ok(Run { conflict: self.conflict(run.status, (run.nodes, run.seconds), control), ..run })
        })
    }

    fn conflict(&self, status: Status, effort: (u64, f64), control: &Control) -> Option<Conflict> {
        (status == Status::Infeasible).then(|| {
            self.monitor.hear(&pareto::Event::Phase { name: "finding the conflict", rows: 0 });
            Conflict::find(self.scenario.stated(), &self.options, effort, control)
        })
    }

    /// What the solver makes of the scenario, without solving it.
    pub fn check(&self) -> Result<Check> {
        self.options.validate(self.scenario.stated().objectives.len())?;
        self.run(|_, control, _| {
            let check = Check::new(&self.scenario, control)?;
            Ok(Check { conflict: self.conflict(check.status, (0, 0.0), control), ..check })
        })
    }

    /// A run of one row: the optimum of the named objective, or else of the one vector in
    /// [`weight_vectors`](Options::weight_vectors). A scenario with one objective needs neither.
    pub fn solve(&self, objective: Option<&str>) -> Result<Run> {
        let options = Options { weight_vectors: vec![self.weights_for(objective)?], ..self.options.clone() };
        self.explained(|problem, control, observer| {
            observer(pareto::Event::Phase { name: "solving", rows: 0 });
            pareto::solve(problem, &options, control)
        })
    }

    pub(crate) fn weights_for(&self, objective: Option<&str>) -> Result<Vec<f64>> {
        let names = || self.scenario.stated().objectives.iter().map(|objective| objective.name.as_str());
        match (objective, &self.options.weight_vectors[..]) {
            (Some(name), _) if names().any(|known| known == name) => {
                Ok(names().map(|known| f64::from(known == name)).collect())
            }
            (Some(name), _) => Err(Error::input(format!(
                "there is no objective `{name:.80}`; the objectives are {}",
                listed(names(), 20)
            ))),
            (None, [vector]) => Ok(vector.clone()),
            (None, _) if names().len() == 1 => Ok(vec![1.0]),
            (None, _) => Err(Error::input(format!(
                "choose one of the objectives ({}) with `objective`, or give one `weight`; a sweep solves for many",
                listed(names(), 20)
            ))
            .naming(&["objective", "weight"])),
        }
    }

    /// One proven solve for each weight vector. The proven rows of an [`earlier`](Self::earlier) sweep with the same
    /// options are kept.
    pub fn sweep(&self) -> Result<Run> {
        let earlier = self.earlier.as_deref();
        earlier.map_or(Ok(()), |earlier| super::check_fit(&self.scenario, earlier))?;
        self.explained(|problem, control, observer| pareto::sweep(problem, &self.options, control, observer, earlier))
    }

    /// The whole front, proven to the [`resolution`](Options::resolution). An [`earlier`](Self::earlier) front is
    /// kept if it is already as fine.
    pub fn front(&self) -> Result<Run> {
        let is_enough = |run: &Run| {
            run.complete
                && run.resolution.is_some_and(|proven| proven <= self.options.resolution)
                && run.options.difference(&self.options).is_none()
        };
        match self.earlier.as_deref() {
            Some(run) if run.kind != Kind::Front => {
                Err(Error::input("cannot resume: the earlier run is a sweep; choose another `out`").naming(&["out"]))
            }
            Some(run) if is_enough(run) => super::check_fit(&self.scenario, run).map(|()| run.clone()),
            _ => self.explained(|problem, control, observer| pareto::front(problem, &self.options, control, observer)),
        }
    }

    /// What to tell a user before a [`front`](Self::front) of so many objectives that it may not end soon.
    pub(crate) fn front_warning(&self) -> Option<String> {
        let objectives = self.scenario.stated().objectives.len();
        let cells = |resolution: f64| resolution.recip().powi(objectives as i32 - 1);
        let asked = self.options.resolution;
        let coarse = [COARSE_RESOLUTION, 0.1, 0.2, 0.3].into_iter().find(|&coarse| cells(coarse) <= FEW_CELLS);
        let coarse = coarse.unwrap_or(0.5);
        (objectives > 3 && 0.0 < asked && asked < coarse && cells(asked) > 10.0 * FEW_CELLS).then(|| {
            format!(
                "with {objectives} objectives, a resolution of {asked} can need very many points and a long time; \
                 --resolution {coarse} ends soon"
            )
        })
    }

    /// Each strategy on each backend, scored against the proven front. An empty list stands for the scenario's, or
    /// else for every strategy and the backend of the options.
    ///
    /// Without a `resolution` for that front it is the options', or 0.05 beyond three objectives if that is the default.
    pub fn compare(
        &self,
        strategies: &[Strategy],
        backends: &[Backend],
        resolution: Option<f64>,
    ) -> Result<Comparison> {
        let is_coarse =
            self.scenario.stated().objectives.len() > 3 && self.options.resolution == Options::default().resolution;
        let resolution = resolution.unwrap_or(if is_coarse { COARSE_RESOLUTION } else { self.options.resolution });
        let options = Options { resolution, ..self.options.clone() };
        let strategies = self.strategies(strategies);
        let backends = first_given([backends, &self.scenario.defaults().backends, &[options.backend]]);
        self.run(|problem, control, observer| {
            let mut comparison = pareto::compare(problem, &options, &strategies, &backends, control, observer)?;
            let reference = &mut comparison.reference;
            reference.conflict = self.conflict(reference.status, (reference.nodes, reference.seconds), control);
            Ok(comparison)
        })
    }

    /// The strategies that a comparison runs.
    pub(crate) fn strategies(&self, given: &[Strategy]) -> Vec<Strategy> {
        first_given([given, &self.scenario.defaults().strategies, &Strategy::ALL])
    }

    /// Takes the run in `folder`, if there is one, as the [`earlier`](Self::earlier) run. It may have been killed.
    ///
    /// # Errors
    ///
    /// If the folder is damaged, or its run is of another problem.
    pub fn resume(&mut self, folder: impl AsRef<Path>) -> Result<()> {
        let refuse = |cause: String| {
            Error::input(format!("cannot resume: {cause}; run without `resume` to start afresh")).naming(&["resume"])
        };
        let single = |saved: Option<Saved>| saved.map(|saved| saved.single(folder.as_ref())).transpose();
        let saved = Saved::latest(folder.as_ref()).and_then(single).map_err(|error| refuse(error.to_string()))?;
        if saved.as_ref().is_some_and(|saved| !saved.scenario.same_problem(&self.scenario)) {
            let folder = folder.as_ref().display();
            return Err(refuse(format!(
                "the scenario, its data, `set` or `require` has changed since the run in {folder}"
            ))
            .naming(&["set", "require"]));
        }
        self.earlier = saved.map(|saved| Arc::new(saved.run));
        Ok(())
    }
}

/// The first list that is not empty.
pub(crate) fn first_given<T: Clone, const N: usize>(lists: [&[T]; N]) -> Vec<T> {
    lists.into_iter().find(|list| !list.is_empty()).unwrap_or_default().to_vec()
}
