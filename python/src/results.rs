//! Runs, comparisons and studies: their tables, figures and folders, and the points picked from them.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use ratiofront::bindings::{self, Column, Columns, Contents};
use ratiofront::{Export, PlotFormat, PlotOptions, Preference, Run, Scenario, View};
use serde_json::{Value, json};

use crate::job::Job;
use crate::work::{InputError, raised, supervised};

/// An [`Export`] as a dict, under the names of the options.
#[derive(FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
pub struct ExportOptions {
    no_plots: bool,
    table: Vec<String>,
    columns: Vec<String>,
    table_columns: Vec<String>,
    digits: Option<usize>,
    fold: bool,
}

impl From<Export> for ExportOptions {
    fn from(Export { plots, tables, columns, style, .. }: Export) -> Self {
        let table = tables.iter().filter_map(|format| json!(format).as_str().map(String::from)).collect();
        Self { no_plots: !plots, table, columns, table_columns: style.columns, digits: style.digits, fold: style.fold }
    }
}

impl TryFrom<ExportOptions> for Export {
    type Error = PyErr;

    fn try_from(options: ExportOptions) -> PyResult<Self> {
        let tables = serde_json::from_value(options.table.into());
        let mut export = Self::default();
        export.tables = tables.map_err(|cause| InputError::new_err(format!("in `table`, {cause}")))?;
        (export.plots, export.columns) = (!options.no_plots, options.columns);
        (export.style.columns, export.style.digits, export.style.fold) =
            (options.table_columns, options.digits, options.fold);
        Ok(export)
    }
}

/// The options of a figure, as a dict.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct FigureOptions {
    axes: Vec<String>,
    log: Vec<String>,
    size: Option<(u32, u32)>,
    title: Option<String>,
    view: Option<String>,
    format: String,
}

impl TryFrom<FigureOptions> for PlotOptions {
    type Error = PyErr;

    fn try_from(given: FigureOptions) -> PyResult<Self> {
        let mut options = Self::default();
        (options.axes, options.log, options.size, options.title) = (given.axes, given.log, given.size, given.title);
        options.view = match given.view.as_deref() {
            None => None,
            Some("3d") => Some(View::Cube),
            Some("pairs") => Some(View::Pairs),
            Some("both") => Some(View::Both),
            Some(_) => return Err(InputError::new_err("`view` is \"3d\", \"pairs\" or \"both\"")),
        };
        options.formats = vec![match given.format.as_str() {
            "svg" => PlotFormat::Svg,
            "png" => PlotFormat::Png,
            "pdf" => PlotFormat::Pdf,
            _ => return Err(InputError::new_err("a figure is saved as .svg, .png or .pdf")),
        }];
        Ok(options)
    }
}

/// A table as its headings with their lists of cells.
type Table = Vec<(String, Py<PyAny>)>;

fn table(py: Python, columns: Columns) -> PyResult<Table> {
    let cells = |column| match column {
        Column::Numbers(numbers) => numbers.into_py_any(py),
        Column::Counts(counts) => counts.into_py_any(py),
        Column::Texts(texts) => texts.into_py_any(py),
    };
    columns.into_iter().map(|(heading, column)| Ok((heading, cells(column)?))).collect()
}

#[pyclass(frozen, module = "ratiofront._native")]
pub struct Results(Arc<Contents>);

impl From<Contents> for Results {
    fn from(contents: Contents) -> Self {
        Self(Arc::new(contents))
    }
}

impl Results {
    fn with<T: Send + 'static>(
        &self,
        py: Python,
        work: impl FnOnce(&Contents) -> ratiofront::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let contents = self.0.clone();
        supervised(py, None, move || work(&contents))
    }

    fn run(&self) -> PyResult<(&Scenario, &Run)> {
        match &*self.0 {
            Contents::Run(scenario, run) => Ok((scenario, run)),
            Contents::Comparison(..) | Contents::Study(_) => Err(InputError::new_err("these are several runs")),
        }
    }
}

#[pymethods]
impl Results {
    /// The results in a folder, with the definitions that its tables have.
    #[staticmethod]
    fn load(py: Python, folder: PathBuf) -> PyResult<(Self, Vec<String>)> {
        supervised(py, None, move || Contents::read(&folder)).map(|(contents, columns)| (contents.into(), columns))
    }

    #[staticmethod]
    fn merge(py: Python, folders: Vec<PathBuf>) -> PyResult<(Self, Vec<String>)> {
        supervised(py, None, move || bindings::merge(&folders)).map(|(contents, columns)| (contents.into(), columns))
    }

    /// All but the tables, as JSON.
    fn summary(&self) -> String {
        match &*self.0 {
            Contents::Run(scenario, run) => json!({
                "kind": "run",
                "name": scenario.name(),
                "is_sweep": bindings::is_sweep(run),
                "status": run.status,
                "complete": run.complete,
                "resolution": run.resolution,
                "proven_to": bindings::proven_to(run),
                "nodes": run.nodes,
                "seconds": run.seconds,
                "backend": run.backend,
                "objectives": run.objectives,
                "variables": run.variables,
                "conflict": run.conflict,
                "remarks": bindings::remarks(run),
            }),
            Contents::Comparison(_, comparison, _) => {
                json!({ "kind": "comparison", "verdict": comparison.verdict, "skipped": comparison.skipped })
            }
            Contents::Study(study) => {
                json!({ "kind": "study", "parameter": study.parameter, "status": study.status() })
            }
        }
        .to_string()
    }

    /// Each run, with its label.
    fn parts(&self) -> Vec<(String, Self)> {
        let part = |(label, scenario, run)| (label, Contents::Run(scenario, run).into());
        self.0.runs().into_iter().map(part).collect()
    }

    /// A run's rows, front and ranges; a comparison's scores; or a study's fronts.
    fn tables(&self, py: Python, columns: Vec<String>) -> PyResult<Vec<Table>> {
        self.with(py, move |contents| contents.tables(&columns))?
            .into_iter()
            .map(|columns| table(py, columns))
            .collect()
    }

    /// The variables at each point of a run's front.
    fn variables(&self) -> PyResult<Vec<Vec<f64>>> {
        Ok(self.run()?.1.front.iter().map(|point| point.variables.clone()).collect())
    }

    /// Gives what the user should hear of the files.
    fn save(&self, py: Python, folder: PathBuf, export: ExportOptions) -> PyResult<Vec<String>> {
        let export = export.try_into()?;
        self.with(py, move |contents| contents.save(&folder, &export))
    }

    /// The file name and the content of each figure.
    fn figures(&self, py: Python, options: FigureOptions) -> PyResult<Vec<(String, Vec<u8>)>> {
        let options = options.try_into()?;
        self.with(py, move |contents| contents.plot(&options))
    }

    /// The same for several runs in one figure.
    #[staticmethod]
    fn overlay(
        py: Python,
        runs: Vec<(String, PyRef<Self>)>,
        options: FigureOptions,
    ) -> PyResult<Vec<(String, Vec<u8>)>> {
        let labelled = |(label, results): (String, PyRef<Self>)| {
            results.run().map(|(scenario, run)| (label, scenario.clone(), run.clone()))
        };
        let (runs, options) = (runs.into_iter().map(labelled).collect::<PyResult<Vec<_>>>()?, options.try_into()?);
        supervised(py, None, move || ratiofront::plot(&runs, &options))
    }

    /// The slacks and prices at the point of a row, as JSON.
    fn prices(&self, py: Python, row: usize) -> PyResult<String> {
        let (scenario, run) = self.run().map(|(scenario, run)| (scenario.clone(), run.clone()))?;
        supervised(py, None, move || ratiofront::prices(&scenario, &run, row)).map(|prices| json!(prices).to_string())
    }

    /// A job that goes on from a run, with its options but for its limits. `options` is the text of a `[run]` table.
    fn job(&self, options: &str) -> PyResult<Job> {
        let (scenario, run) = self.run()?;
        bindings::continued(scenario, run, options).map(Job).map_err(raised)
    }

    /// The choice as JSON, and a table of its point followed by its neighbours.
    fn pick(
        &self,
        job: &Job,
        report: &Bound<PyAny>,
        wanted: (Option<Vec<f64>>, Vec<String>, bool),
        columns: Vec<String>,
    ) -> PyResult<(String, Table)> {
        let mut preference = Preference::default();
        (preference.weights, preference.requirements, preference.exact) = wanted;
        let run = self.run()?.1.clone();
        let (choice, points): (Value, _) = job.watched(report, move |job| {
            let choice = job.pick(&run, &preference)?;
            let neighbours = choice.neighbours.iter().map(|neighbour| neighbour.point.clone());
            let mut shown = run;
            shown.front = [choice.point.clone()].into_iter().chain(neighbours).collect();
            let account = json!({
                "rule": choice.rule,
                "value": choice.value,
                "bound": choice.bound,
                "status": choice.status,
                "prices": choice.prices,
                "improves": choice.neighbours.iter().map(|neighbour| neighbour.improves).collect::<Vec<_>>(),
            });
            Ok((account, bindings::front(job.scenario(), &shown, &columns)?))
        })?;
        Ok((choice.to_string(), table(report.py(), points)?))
    }
}
