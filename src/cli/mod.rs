//! The command line: arguments, terminal, progress, signals and exit codes.

/// Runs the command given by the process's arguments.
pub fn main() -> std::process::ExitCode {
    todo!()
}
