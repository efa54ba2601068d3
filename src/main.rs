//! The `ratiofront` command.

fn main() -> std::process::ExitCode {
    ratiofront::cli::run(std::env::args_os()).into()
}
