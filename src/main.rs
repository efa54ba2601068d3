//! The `ratiofront` command.

fn main() -> std::process::ExitCode {
    ratiofront::cli::main()
}
