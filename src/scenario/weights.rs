//! Weight vectors from an option or a CSV file. They come back as written, not yet scaled to sum to 1.

use std::path::Path;

use super::message::{self, Source, counted, quoted, shown};
use super::table::Table;
use super::text;
use crate::{Error, Result};

/// The rows of a weights file, with a weight for each of the `objectives`.
pub(crate) fn read_weights(path: &Path, objectives: &[String]) -> Result<Vec<Vec<f64>>> {
    let name = message::path(path);
    let text = text::read(path, 0).map_err(|cause| Error::input(format!("cannot read {name}: {cause}")))?;
    from_text(Source { name: &name, text: &text }, objectives)
}

/// The value of one `--weight`.
pub(crate) fn parse_weight(text: &str, objective_count: usize) -> Result<Vec<f64>> {
    from_option(text, objective_count).map_err(|cause| Error::input(format!("--weight {}: {cause}", quoted(text))))
}

pub(super) fn from_text(source: Source, objectives: &[String]) -> Result<Vec<Vec<f64>>> {
    let matrix = Table::parse(source.text).and_then(|table| table.matrix(source.text));
    let matrix = matrix.map_err(|fault| source.error(&fault))?;
    let rows = matrix.values.chunks(matrix.shape[1]).map(|row| checked(row.to_vec(), objectives.len()));
    rows.map(|row| row.map_err(|cause| Error::input(format!("{}: {cause}", source.name)))).collect()
}

pub(super) fn from_option(text: &str, objective_count: usize) -> std::result::Result<Vec<f64>, String> {
    let weights = text.split(',').map(|part| part.trim().parse().map_err(|_| format!("{} is no number", quoted(part))));
    checked(weights.collect::<std::result::Result<_, _>>()?, objective_count)
}

pub(super) fn checked(weights: Vec<f64>, objective_count: usize) -> std::result::Result<Vec<f64>, String> {
    if weights.len() != objective_count {
        let given = counted(weights.len(), "weight", "weights");
        let wanted = counted(objective_count, "objective", "objectives");
        return Err(format!("wrong length: {given} for {wanted}"));
    }
    match weights.iter().find(|weight| !weight.is_finite() || **weight < 0.0) {
        Some(&weight) if weight < 0.0 => {
            Err(format!("the weight {} is negative; each must be 0 or more", shown(weight)))
        }
        Some(&weight) => Err(format!("the weight {weight} is not a finite number")),
        None if weights.iter().all(|&weight| weight == 0.0) => {
            Err("the weights are all zero; one must be positive".into())
        }
        None if weights.iter().sum::<f64>().is_infinite() => Err("the weights are too large to add up".into()),
        None => Ok(weights),
    }
}
