//! Figures of finished runs.

use std::path::{Path, PathBuf};

use crate::report::{Saved, folder_of, is_subfolder_name};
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

/// A comparison stands for its reference front and all its runs.
fn read(path: &Path, label: String) -> Result<Vec<Labelled>> {
    let saved = Saved::read(path)?;
    let Some(comparison) = saved.notes.comparison else { return Ok(vec![(label, saved.scenario, saved.run)]) };
    let mut runs = vec![("reference".to_owned(), saved.scenario, saved.run)];
    for name in comparison.folders.into_iter().filter(|name| is_subfolder_name(name)) {
        let part = Saved::read(&folder_of(path).join(&name))?;
        runs.push((name, part.scenario, part.run));
    }
    Ok(runs)
}

/// The runs in these folders, labelled by their paths.
pub(crate) fn labelled_runs(paths: &[PathBuf]) -> Result<Vec<Labelled>> {
    let runs = paths.iter().zip(labels(paths)).map(|(path, label)| read(path, label));
    Ok(runs.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
}
