//! `plot`: redraw finished runs.

use std::io::Write;
use std::path::{Path, PathBuf};

use crate::cli::arguments::Plot;
use crate::cli::supervisor::Supervisor;
use crate::cli::terminal::summary;
use crate::cli::{Outcome, values};
use crate::report::plot::{self, PlotOptions};
use crate::report::{Folder, Saved, folder_of, is_subfolder_name};
use crate::{Result, Run, Scenario, Status};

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

pub(in crate::cli) fn plot(supervisor: &mut Supervisor, arguments: Plot) -> Outcome {
    supervisor.limit(arguments.time_limit);
    let paths = arguments.runs;
    let default = if let [only] = &paths[..] { folder_of(only) } else { "output/overlay".into() };
    let pictures = supervisor.run("drawing", move || {
        let runs: Vec<Vec<Labelled>> =
            paths.iter().zip(labels(&paths)).map(|(path, label)| read(path, label)).collect::<Result<_>>()?;
        let runs: Vec<Labelled> = runs.into_iter().flatten().collect();
        let options = PlotOptions {
            axes: values::names(&arguments.axes),
            log: values::names(&arguments.log),
            formats: arguments.format,
            size: arguments.size,
            title: arguments.title,
            ..PlotOptions::default()
        };
        plot::redraw(&runs, &options)
    })?;

    let path = arguments.out.unwrap_or(default);
    let mut folder = Folder::open(&path)?;
    for (name, bytes) in &pictures {
        folder.stage(name, |out| out.write_all(bytes))?;
    }
    let files = folder.commit(&[])?;
    drop(folder);
    supervisor.summarize(|| summary::files(&path, &files))?;
    Ok(Status::Optimal)
}
