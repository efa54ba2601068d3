//! Scenarios, and the jobs that solve them.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use ratiofront::bindings::{self, Contents};
use ratiofront::{Monitor, Variation};
use serde_json::json;

use crate::results::{ExportOptions, Results};
use crate::work::{Watch, raised, supervised};

#[pyclass(frozen, module = "ratiofront._native")]
pub struct Scenario(pub Arc<ratiofront::Scenario>);

impl From<ratiofront::Scenario> for Scenario {
    fn from(scenario: ratiofront::Scenario) -> Self {
        Self(Arc::new(scenario))
    }
}

#[pymethods]
impl Scenario {
    #[staticmethod]
    fn read(py: Python, path: PathBuf, overrides: Vec<(String, String)>) -> PyResult<Self> {
        supervised(py, None, move || ratiofront::Scenario::load_with(path, &overrides)).map(Self::from)
    }

    #[getter]
    fn name(&self) -> &str {
        self.0.name()
    }

    #[getter]
    fn warnings(&self) -> Vec<String> {
        self.0.warnings().to_vec()
    }

    #[getter]
    fn objectives(&self) -> Vec<String> {
        bindings::objectives(&self.0)
    }

    /// A job on the scenario with these changes. `options` is the text of a `[run]` table.
    fn job(
        &self,
        py: Python,
        overrides: Vec<(String, String)>,
        requirements: Vec<String>,
        options: String,
    ) -> PyResult<Job> {
        let scenario = self.0.clone();
        supervised(py, None, move || {
            let changed =
                if overrides.is_empty() { Arc::unwrap_or_clone(scenario) } else { scenario.with(&overrides)? };
            let configured = bindings::configured(changed.requiring(&requirements)?, &options)?;
            Ok(Job(ratiofront::Job::new(configured)))
        })
    }
}

/// A parameter with its values, or the text that `--vary` takes.
#[derive(FromPyObject)]
pub enum Vary {
    Text(String),
    Values(String, Vec<String>),
}

#[pyclass(module = "ratiofront._native")]
pub struct Job(pub ratiofront::Job);

impl Job {
    /// Runs `work` so that Ctrl-C cancels it and `report` hears of its progress.
    pub fn watched<T: Send + 'static>(
        &self,
        report: &Bound<PyAny>,
        work: impl FnOnce(ratiofront::Job) -> ratiofront::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let (mut job, monitor) = (self.0.clone(), Monitor::default());
        job.monitor = monitor.clone();
        supervised(report.py(), Some(Watch { monitor: &monitor, report }), move || work(job))
    }
}

fn single(job: &ratiofront::Job, run: ratiofront::Run) -> Results {
    Contents::Run(ratiofront::Scenario::clone(job.scenario()), run).into()
}

#[pymethods]
impl Job {
    #[getter]
    fn export(&self) -> ExportOptions {
        self.0.scenario().export().into()
    }

    #[getter]
    fn is_quiet(&self) -> bool {
        bindings::is_quiet(self.0.scenario())
    }

    #[getter]
    fn front_warning(&self) -> Option<String> {
        bindings::front_warning(&self.0)
    }

    fn set_shard(&mut self, index: usize, count: usize) {
        self.0.options.set_shard(index, count);
    }

    /// The findings as JSON, then the variables' bounds and the ratios, whose numbers may be infinite.
    #[expect(clippy::type_complexity, reason = "tuples are what reaches Python without a class of their own")]
    fn check(
        &self,
        report: &Bound<PyAny>,
    ) -> PyResult<(String, Vec<(String, f64, f64)>, Vec<(String, String, f64, f64)>)> {
        let check = self.watched(report, |job| job.check())?;
        let findings = json!({
            "status": check.status,
            "backend": check.backend,
            "backend_reason": check.backend_reason,
            "refusals": check.refusals,
            "conflict": check.conflict,
        });
        let ratios =
            check.ratios.into_iter().map(|ratio| (ratio.text, ratio.denominator, ratio.range.0, ratio.range.1));
        Ok((findings.to_string(), check.bounds, ratios.collect()))
    }

    fn solve(&self, report: &Bound<PyAny>, objective: Option<String>) -> PyResult<Results> {
        self.watched(report, move |job| Ok(single(&job, job.solve(objective.as_deref())?)))
    }

    /// A sweep or the whole front; or a study of them, if a parameter is to `vary`.
    fn trace(
        &self,
        report: &Bound<PyAny>,
        is_sweep: bool,
        vary: Option<Vary>,
        resume: Option<PathBuf>,
    ) -> PyResult<Results> {
        let work = if is_sweep { ratiofront::Job::sweep } else { ratiofront::Job::front };
        let variation = vary.map(|vary| match vary {
            Vary::Text(text) => text.parse().map_err(raised),
            Vary::Values(parameter, values) => Ok(Variation { parameter, values }),
        });
        let variation = variation.transpose()?;
        self.watched(report, move |mut job| match variation {
            Some(variation) => Ok(Contents::Study(job.study(&variation, resume.as_deref(), work)?).into()),
            None => {
                resume.map_or(Ok(()), |folder| job.resume(folder))?;
                Ok(single(&job, work(&job)?))
            }
        })
    }

    fn compare(&self, report: &Bound<PyAny>, resolution: Option<f64>) -> PyResult<Results> {
        self.watched(report, move |job| {
            let comparison = job.compare(&[], &[], resolution)?;
            Ok(Contents::compared(ratiofront::Scenario::clone(job.scenario()), comparison).into())
        })
    }
}
