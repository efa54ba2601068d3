//! The extension module `ratiofront._native`: the library's types, one to one. The package gives them their manners.

mod job;
mod model;
mod results;
mod work;

use pyo3::prelude::*;

/// Runs a command line and gives its exit code.
#[pyfunction]
fn command(py: Python, words: Vec<std::ffi::OsString>) -> u8 {
    py.detach(|| ratiofront::cli::run(words))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::command;
    #[pymodule_export]
    use super::job::{Job, Scenario};
    #[pymodule_export]
    use super::model::{Model, Term, Test, entry_name};
    #[pymodule_export]
    use super::results::Results;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
