//! `plot`: redraw finished runs.

use std::io::Write;

use crate::cli::arguments::Plot;
use crate::cli::supervisor::Supervisor;
use crate::cli::terminal::summary;
use crate::cli::{Outcome, values};
use crate::report::{Folder, folder_of};
use crate::{PlotOptions, Status, api};

pub(in crate::cli) fn plot(supervisor: &mut Supervisor, arguments: Plot) -> Outcome {
    supervisor.limit(arguments.time_limit);
    let paths = arguments.runs;
    let default = if let [only] = &paths[..] { folder_of(only) } else { "output/overlay".into() };
    let is_in_place = arguments.out.as_ref().is_none_or(|out| *out == default);
    let pictures = supervisor.run("drawing", move || {
        let options = PlotOptions {
            axes: values::names(&arguments.axes),
            log: values::names(&arguments.log),
            formats: arguments.format,
            size: arguments.size,
            title: arguments.title,
            view: arguments.view,
            ..PlotOptions::default()
        };
        api::redraw_folders(&paths, &options, is_in_place)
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
