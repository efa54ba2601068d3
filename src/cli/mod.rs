//! The command line: arguments, terminal, progress, signals and exit codes.

mod ampl;
mod arguments;
mod commands;
mod job;
mod options;
mod progress;
mod supervisor;
mod terminal;
mod values;

use std::ffi::OsString;
use std::time::Instant;

use clap::Parser;

use self::arguments::{Arguments, Command};
use self::supervisor::Supervisor;
use crate::search::Status;
use crate::{Error, ErrorKind};

/// Why a command ended without results.
enum Failure {
    Error(Error),
    /// A signal or the time limit came during this activity, before there was anything to write.
    Stopped(Status, &'static str),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

type Outcome<T = Status> = Result<T, Failure>;

const INTERRUPTED: u8 = 130;

fn exit_code(status: Status) -> u8 {
    match status {
        Status::Optimal => 0,
        Status::Unbounded => 2,
        Status::TimeLimit | Status::NodeLimit | Status::PrecisionLimit => 3,
        Status::Infeasible => 4,
        Status::Interrupted => INTERRUPTED,
    }
}

fn dispatch(words: Vec<OsString>, started: Instant) -> Outcome {
    let supervise = |quiet: bool| {
        let supervisor = Supervisor::new(started, quiet);
        if let Err(cause) = supervisor.catch_signals() {
            terminal::warn(&format!("an interruption will end this run without saving it: {cause}"));
        }
        supervisor
    };
    if let Some(request) = ampl::Request::among(words.iter().skip(1).cloned().collect()) {
        return request.answer(&mut supervise(false));
    }
    let arguments = Arguments::parse_from(words);
    let supervisor = &mut supervise(arguments.quiet);
    match arguments.command {
        Command::Sweep(arguments) => commands::sweep(supervisor, arguments),
        Command::Solve(arguments) => commands::solve(supervisor, arguments),
        Command::Front(arguments) => commands::front(supervisor, arguments),
        Command::Compare(arguments) => commands::compare(supervisor, arguments),
        Command::Check(arguments) => commands::check(supervisor, arguments),
        Command::Plot(arguments) => commands::plot(supervisor, arguments),
        Command::Pick(arguments) => commands::pick(supervisor, arguments),
        Command::Merge(arguments) => commands::merge(supervisor, arguments),
        Command::Examples(arguments) => commands::examples(supervisor, arguments),
        Command::Completions { shell } => commands::completions(supervisor, shell),
    }
}

/// Runs a command line, whose first word is the program's name, and gives its exit code. The process should then end,
/// since work that was abandoned may still be running.
pub fn run(words: impl IntoIterator<Item = OsString>) -> u8 {
    let started = Instant::now();
    match dispatch(words.into_iter().collect(), started) {
        Ok(status) => exit_code(status),
        Err(Failure::Stopped(status, activity)) => {
            let cause = if status == Status::Interrupted { "interrupted" } else { "the time limit was reached" };
            terminal::warn(&format!("{cause} while {activity}, so nothing was written"));
            exit_code(status)
        }
        Err(Failure::Error(error)) => {
            terminal::error(&error.with_flags());
            match error.kind() {
                ErrorKind::System => 1,
                ErrorKind::Input | ErrorKind::NotApplicable | ErrorKind::Unbounded => 2,
                ErrorKind::Stopped => exit_code(Status::TimeLimit),
                ErrorKind::Infeasible => exit_code(Status::Infeasible),
            }
        }
    }
}
