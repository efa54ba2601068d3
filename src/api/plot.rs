//! Figures of finished runs.

use std::path::{Path, PathBuf};

use crate::report::{Contents, PAGE, folder_of};
use crate::{PlotOptions, Result, Run, Scenario};

/// The file names and contents of one run's plots, or of one plot that overlays several runs under their labels.
/// A whole front followed by several sweeps is drawn as a comparison.
///
/// # Errors
///
/// If a run is not of its scenario, or the options name something that the runs lack.
pub fn plot(runs: &[(String, Scenario, Run)], options: &PlotOptions) -> Result<Vec<(String, Vec<u8>)>> {
    runs.iter().try_for_each(|(_, scenario, run)| super::check_fit(scenario, run))?;
    crate::report::plot::redraw(runs, options)
}

type Labelled = (String, Scenario, Run);

/// For each path, its last components: as few as tell all the paths apart.
fn labels(paths: &[PathBuf]) -> Vec<String> {
    let whole: Vec<PathBuf> =
        paths.iter().map(|path| folder_of(path)).map(|path| path.canonicalize().unwrap_or(path)).collect();
    let ending =
        |path: &Path, count: usize| path.iter().skip(path.iter().count().saturating_sub(count)).collect::<PathBuf>();
    let distinct =
        |&count: &usize| whole.iter().all(|a| whole.iter().all(|b| a == b || ending(a, count) != ending(b, count)));
    let count = (1..).find(distinct).unwrap_or(1);
    whole.iter().map(|path| ending(path, count).to_string_lossy().into_owned()).collect()
}

/// A comparison stands for its reference front and all its runs, and a study for its runs.
pub(crate) fn runs_of(contents: &Contents, label: &str, is_alone: bool) -> Vec<Labelled> {
    match contents {
        Contents::Run(scenario, run) => vec![(label.to_owned(), scenario.clone(), run.clone())],
        Contents::Comparison(scenario, comparison, names) => {
            let runs = [&comparison.reference].into_iter().chain(comparison.entries.iter().map(|entry| &entry.1));
            let names = ["reference".to_owned()].into_iter().chain(names.iter().cloned());
            names.zip(runs).map(|(name, run)| (name, scenario.clone(), run.clone())).collect()
        }
        Contents::Study(study) => {
            let label = |own: String| if is_alone { own } else { format!("{label}, {own}") };
            study.labelled().into_iter().map(|(own, scenario, run)| (label(own), scenario, run)).collect()
        }
    }
}

/// The plots of the runs in these folders, which are labelled by their paths. One folder's report is among them if
/// it is missing and `may_add_report`.
pub(crate) fn redraw_folders(
    paths: &[PathBuf],
    options: &PlotOptions,
    may_add_report: bool,
) -> Result<Vec<(String, Vec<u8>)>> {
    let folders: Vec<_> = paths.iter().map(|path| Contents::read(path)).collect::<Result<_>>()?;
    let labelled =
        folders.iter().zip(labels(paths)).map(|((contents, _), label)| runs_of(contents, &label, paths.len() == 1));
    let varied = if let [(Contents::Study(study), _)] = &folders[..] { Some(study.parameter.clone()) } else { None };
    let mut files = plot(&labelled.flatten().collect::<Vec<_>>(), &PlotOptions { varied, ..options.clone() })?;
    if let [(contents, columns)] = &folders[..]
        && may_add_report
        && !folder_of(&paths[0]).join(PAGE).exists()
    {
        files.push((PAGE.to_owned(), contents.page(columns)?.into_bytes()));
    }
    Ok(files)
}
