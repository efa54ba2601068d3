//! States a problem of one objective in a line, and checks what is proven about it.

use ratiofront::{Backend, ErrorKind, Normalize, Result, Run, Scenario, Status};

use crate::fronts::options;

const TOLERANCE: f64 = 1e-6;

/// Minimizes the objective by `auto` and by `box-mccormick`.
pub fn minimize(variables: &str, objective: &str, constraints: &[&str]) -> [Result<Run>; 2] {
    let mut text = format!("variables = {{ {variables} }}\nobjectives.f.minimize = '{objective}'\n");
    text.extend(constraints.iter().enumerate().map(|(place, row)| format!("constraints.c{place} = '{row}'\n")));
    let scenario = Scenario::parse(&text).unwrap();
    [Backend::Auto, Backend::BoxMccormick].map(|backend| {
        let options = options(|options| {
            (options.backend, options.normalize, options.node_limit) = (backend, Normalize::None, Some(100_000));
        });
        ratiofront::sweep(&scenario, &options)
    })
}

/// Checks the status, and the value and the bound against the infimum.
#[track_caller]
pub fn assert_minimum(infimum: f64, variables: &str, objective: &str, constraints: &[&str]) {
    for run in minimize(variables, objective, constraints) {
        let (row, size) = (&run.unwrap().rows[0], infimum.abs().max(1.0));
        assert_eq!(row.status, Status::Optimal, "{objective}: {row:?}");
        assert!(row.bound.unwrap() <= infimum + 1e-12 * size, "{objective}: {row:?}");
        assert!((row.value.unwrap() - infimum).abs() <= TOLERANCE * size, "{objective}: {row:?}");
    }
}

#[track_caller]
pub fn assert_refused(cause: &str, variables: &str, objective: &str, constraints: &[&str]) {
    for run in minimize(variables, objective, constraints) {
        let error = run.expect_err(objective);
        assert!(error.kind() == ErrorKind::Unbounded && error.to_string().contains(cause), "{objective}: {error}");
    }
}
