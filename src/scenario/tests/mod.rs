//! Tests of reading, from text to problem.

mod choices;
mod data;
mod expressions;
mod format;
mod limits;
mod mistakes;
mod nl;
mod order;
mod sets;
mod weights;

use std::path::Path;

use super::{Scenario, Stored, fuzzing};
use crate::{ErrorKind, Result};

/// A scenario with `x`, `y`, `p[1..3]`, a vector `a`, a matrix `m`, and these further tables.
fn with(tables: &str) -> String {
    format!(
        "[parameters]\nK = 3\na = [2, 3, 5]\nm = [[1, 2, 3], [4, 5, 6]]\n\
         [variables]\nx = [0, 9]\ny = [0, 9]\np = {{ size = \"K\", min = 0, max = 9 }}\n{tables}\n"
    )
}

/// The values of `x`, `y` and `p` at which tests evaluate.
const POINT: [f64; 5] = [2.0, 3.0, 0.5, 1.5, 4.0];

fn minimizing(expression: &str) -> String {
    with(&format!("[objectives]\nf = {{ minimize = '{expression}' }}"))
}

fn subject_to(constraint: &str) -> String {
    minimizing("x") + &format!("[constraints]\nc = '{constraint}'\n")
}

fn parse(text: &str) -> Scenario {
    Scenario::parse(text).unwrap_or_else(|error| panic!("{error}"))
}

fn objectives_at(scenario: &Scenario, point: &[f64]) -> Vec<f64> {
    let mut values = Vec::new();
    scenario.stated().graph.evaluate(point, &mut values);
    scenario.stated().objectives.iter().map(|objective| values[objective.expression.index()]).collect()
}

fn value(text: &str) -> f64 {
    objectives_at(&parse(text), &POINT)[0]
}

#[track_caller]
fn assert_close(found: f64, expected: f64, what: &str) {
    assert!((found - expected).abs() <= 1e-13 * expected.abs().max(1.0), "{what}: {found} is not {expected}");
}

/// The message of an input error, which must be short and hold `expected`.
#[track_caller]
fn refusal<T>(result: Result<T>, expected: &str) -> String {
    let Err(error) = result else { panic!("accepted, though it should say {expected}") };
    let message = error.to_string();
    assert_eq!(error.kind(), ErrorKind::Input);
    assert!(message.contains(expected), "{message}\nlacks: {expected}");
    assert!(message.len() < 800, "{} bytes", message.len());
    message
}

/// Saves files in a new folder, and loads the first.
fn load(files: &[(&str, &[u8])]) -> Result<Scenario> {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, bytes)| std::fs::write(folder.path().join(name), bytes).unwrap());
    Scenario::load(folder.path().join(files[0].0))
}

/// The text as various programs save it. It must have only characters that Windows-1252 has.
fn saved_forms(text: &str) -> Vec<Vec<u8>> {
    let windows = text.replace('\n', "\r\n");
    let marked = format!("\u{feff}{windows}");
    vec![
        text.into(),
        text.trim_end().into(),
        text.replace('\n', "\r").into(),
        text.replace('\n', "\r\r\n").into(),
        text.replacen('\n', "\r", 2).into(),
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        encoding_rs::WINDOWS_1252.encode(&windows).0.into(),
    ]
}

fn overriding(text: &str, name: &str, value: &str) -> Result<Scenario> {
    let overrides = vec![(name.into(), value.into())];
    Scenario::from_stored(&Stored { file: "model.toml".into(), text: text.into(), overrides, ..Stored::default() })
}

fn in_project(path: &str) -> std::path::PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

#[test]
fn no_start_of_a_fuzzed_input_breaks_a_promise() {
    let targets = [
        ("expression", fuzzing::expression as fn(&[u8])),
        ("scenario", fuzzing::scenario),
        ("csv", fuzzing::csv),
        ("nl", fuzzing::nl),
    ];
    for (name, target) in targets {
        for file in std::fs::read_dir(in_project(&format!("tests/fixtures/fuzz/{name}"))).unwrap() {
            let bytes = std::fs::read(file.unwrap().path()).unwrap();
            (0..=bytes.len()).for_each(|end| target(&bytes[..end]));
        }
    }
}
