//! `examples` and `completions`: what an installed binary brings with it.

use std::io::{IsTerminal, Write};

use clap::CommandFactory;

use crate::cli::Outcome;
use crate::cli::arguments::{Arguments, Examples};
use crate::cli::supervisor::Supervisor;
use crate::cli::terminal::grid::{self, Column};
use crate::cli::terminal::{self, argument, listed};
use crate::report::Folder;
use crate::{Error, Status, scenario};

fn list() -> String {
    let all = scenario::examples();
    let names = Column::text("", all.iter().map(|example| example.name.to_owned()));
    let room = terminal::width().saturating_sub(names.width() + 2);
    let titles =
        Column::text("", all.iter().map(|example| console::truncate_str(example.summary, room, "…").into_owned()));
    grid::render(&[names, titles]) + "\n`ratiofront examples NAME` writes one out, with its data.\n"
}

pub(in crate::cli) fn examples(supervisor: &mut Supervisor, arguments: Examples) -> Outcome {
    let Some(name) = arguments.name else {
        supervisor.print(&list())?;
        return Ok(Status::Optimal);
    };
    let (all, name) = (scenario::examples(), name.trim_end_matches(".toml"));
    let names = all.iter().map(|example| example.name);
    let unknown =
        || Error::input(format!("there is no example `{name:.80}`; the examples are {}", listed(names, usize::MAX)));
    let example = all.iter().find(|example| example.name == name).ok_or_else(unknown)?;

    let mut folder = Folder::open(&arguments.out)?;
    for (file, text) in example.files {
        let path = arguments.out.join(file);
        // An empty file is what the shell leaves when the output is redirected to it.
        if std::fs::read(&path).is_ok_and(|held| !held.is_empty() && held != text.as_bytes()) {
            let message =
                format!("{} exists and differs from the example; move it, or choose another --out", path.display());
            return Err(Error::input(message).into());
        }
        folder.stage(file, |out| out.write_all(text.as_bytes()))?;
    }
    let files = folder.commit(&[])?;
    drop(folder);
    if !supervisor.quiet {
        let shown = |file: &String| arguments.out.strip_prefix(".").unwrap_or(&arguments.out).join(file);
        let paths = listed(files.iter().map(|file| argument(&shown(file))), usize::MAX);
        terminal::note(&format!("Wrote {paths}. Next: ratiofront sweep {}", argument(&shown(&files[0]))));
    }
    if !std::io::stdout().is_terminal() {
        supervisor.print(example.files[0].1)?;
    }
    Ok(Status::Optimal)
}

pub(in crate::cli) fn completions(supervisor: &mut Supervisor, shell: clap_complete::Shell) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "ratiofront", &mut script);
    supervisor.print(&String::from_utf8_lossy(&script))?;
    Ok(Status::Optimal)
}
