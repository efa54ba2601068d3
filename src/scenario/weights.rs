//! Weight vectors from an option or a CSV file. They come back as written, not yet scaled to sum to 1.

use std::path::Path;

use super::expression::MINUS_SIGNS;
use super::limits::Limit;
use super::message::{self, Reading, Source, quoted, shown};
use super::table::{Column, Hints, Sheet, Table};
use super::text;
use crate::Error;
use crate::words::counted;

/// The rows of a weights file, with a weight for each of the `objectives`.
pub(crate) fn read_weights(path: &Path, objectives: &[String]) -> crate::Result<Vec<Vec<f64>>> {
    let name = message::path(path);
    let text = text::read(path, 0).map_err(|cause| Error::input(format!("cannot read {name}: {cause}")))?;
    from_text(Source { name: &name, text: &text }, objectives)
}

/// A weight vector as the value of this `option`.
pub(crate) fn parse_weight(option: &'static str, text: &str, objective_count: usize) -> crate::Result<Vec<f64>> {
    from_option(text, objective_count)
        .map_err(|cause| Error::input(format!("`{option}` {}: {cause}", quoted(text))).naming(&[option]))
}

pub(super) fn from_text(source: Source, objectives: &[String]) -> crate::Result<Vec<Vec<f64>>> {
    let table = Table::parse(source.text, false, None);
    table.and_then(|table| rows(table.sheet(source.text, None), objectives)).map_err(|fault| source.error(&fault))
}

fn rows(sheet: Sheet, objectives: &[String]) -> Reading<Vec<Vec<f64>>> {
    let named = named_columns(sheet, objectives)?;
    let (rows, left) = match &named {
        Some(columns) => (sheet.rows_below(columns[0].header)?, 0),
        None => sheet.layout(Hints::default()).map(|layout| (layout.rows, layout.columns.start))?,
    };
    Limit::WEIGHTS
        .check(rows.len())
        .map_err(|refusal| sheet.row_span(rows.start + Limit::WEIGHTS.most).fault(refusal))?;
    let vector = |row| {
        let weights: Reading<_> = match &named {
            Some(columns) => columns.iter().map(|&column| sheet.at(row, column)).collect(),
            None => (left..sheet.cells(row).len()).map(|place| sheet.number(row, place)).collect(),
        };
        checked(weights?, objectives.len()).map_err(|message| sheet.row_span(row).fault(message))
    };
    rows.map(vector).collect()
}

/// The column of each objective, or `None` where no header names any of them.
fn named_columns(sheet: Sheet, objectives: &[String]) -> Reading<Option<Vec<Column>>> {
    // A run's table has the objectives' values beside their weights, so the weights come first.
    for prefix in ["w_", "weight ", ""] {
        let found: Vec<_> = objectives.iter().map(|name| sheet.find(&format!("{prefix}{name}"))).collect();
        let Some(header) = found.iter().flatten().map(|column| column.header).max() else { continue };
        if objectives.len() > 1 && sheet.cells(header).len() == 1 {
            continue;
        }
        let refuse = |cause: &str| sheet.row_span(header).fault(format!("this header {cause}"));
        let columns: Vec<_> = found.into_iter().collect::<Result<_, _>>().map_err(|cause| refuse(&cause))?;
        let is_apart =
            |(place, column): (usize, &Column)| column.header == header && !columns[..place].contains(column);
        if !columns.iter().enumerate().all(is_apart) {
            return Err(refuse("needs a column of its own for each objective"));
        }
        return Ok(Some(columns));
    }
    Ok(None)
}

/// `0.3,0.7`, `1/3,2/3`, `[3, 7]`, `0.3 0.7` or `0,3;0,7`.
pub(super) fn from_option(text: &str, objective_count: usize) -> Result<Vec<f64>, String> {
    let text = text.trim().trim_start_matches(['[', '(']).trim_end_matches([']', ')']).replace(MINUS_SIGNS, "-");
    let parts: Vec<_> = match [';', ','].into_iter().find(|&delimiter| text.contains(delimiter)) {
        Some(delimiter) => text.split(delimiter).map(str::trim).collect(),
        None => text.split_whitespace().collect(),
    };
    let weight = |part: &str| {
        let (above, below) = part.split_once('/').unwrap_or((part, "1"));
        match [above, below].map(|side| side.trim().replace(',', ".").parse::<f64>()) {
            [Ok(above), Ok(below)] => Ok(above / below),
            _ if part.is_empty() => Err("a weight is empty; write them as in `0.3,0.7`".to_string()),
            _ => Err(format!("{} is not a number; write weights as in `0.3,0.7`", quoted(part))),
        }
    };
    checked(parts.into_iter().map(weight).collect::<Result<_, _>>()?, objective_count)
}

pub(crate) fn checked(weights: Vec<f64>, objective_count: usize) -> Result<Vec<f64>, String> {
    if weights.len() != objective_count {
        let (given, wanted) = (counted(weights.len(), "weight"), counted(objective_count, "objective"));
        let has_commas = weights.len() > objective_count && weights.iter().all(|weight| weight.fract() == 0.0);
        let advice = if has_commas { "; a weight takes a decimal point, not a comma" } else { "" };
        return Err(format!("the vector has the wrong length: {given} for {wanted}{advice}"));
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
