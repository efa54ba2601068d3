//! The names in the `.row` and `.col` files beside a `.nl` file.
//!
//! An export without names leaves those of an earlier one in place, where they would mislabel everything.

use rustc_hash::FxHashSet;

use super::header::Header;
use crate::scenario::message::{path, quoted};
use crate::scenario::stored::Files;
use crate::words::counted;
use crate::{Error, Result};

pub(super) struct Names {
    pub variables: Vec<String>,
    /// The constraints, then the objectives.
    pub rows: Vec<String>,
    pub warning: Option<String>,
}

/// `labels` are the comments on the objectives' segments, which hold their names if they hold anything.
pub(super) fn read(files: &mut Files, stem: &str, header: &Header, labels: &[String]) -> Result<Names> {
    let (row_file, column_file) = (format!("{stem}.row"), format!("{stem}.col"));
    let (mut rows, mut columns) = (lines(files, &row_file)?, lines(files, &column_file)?);
    let mut warning = None;
    if let Some(sign) = staleness(header, labels, rows.as_deref(), columns.as_deref()).filter(|_| !files.is_stored()) {
        let present = [(&row_file, rows.take()), (&column_file, columns.take())];
        let stale: Vec<_> = present.iter().filter(|file| file.1.is_some()).map(|file| file.0).collect();
        stale.iter().for_each(|file| drop(files.known.remove(*file)));
        let shown: Vec<_> = stale.iter().map(|file| path(&files.path(file))).collect();
        warning = Some(format!(
            "{} must be left from another export, since {sign}. Numbered names (x1, c1, f1) are used instead; \
             write the model again with its names, in Pyomo by `symbolic_solver_labels`",
            shown.join(" and ")
        ));
    }
    let numbered = |letter: char, count: usize| (1..=count).map(move |number| format!("{letter}{number}"));
    let variables = match columns {
        Some(names) => checked(names, header.variables, header.defined, &path(&files.path(&column_file)))?,
        None => numbered('x', header.variables).collect(),
    };
    let rows = match rows {
        Some(names) => checked(names, header.constraints + header.objectives, 0, &path(&files.path(&row_file)))?,
        None => numbered('c', header.constraints).chain(numbered('f', header.objectives)).collect(),
    };
    Ok(Names { variables, rows, warning })
}

fn lines(files: &mut Files, file: &str) -> Result<Option<Vec<String>>> {
    if !files.exists(file) {
        return Ok(None);
    }
    let lines = files.text(file).map_err(Error::input)?.lines().map(str::trim);
    Ok(Some(lines.filter(|name| !name.is_empty()).map(String::from).collect()))
}

/// What shows that the name files were not written together with the `.nl` file, if anything does.
fn staleness(
    header: &Header,
    labels: &[String],
    rows: Option<&[String]>,
    columns: Option<&[String]>,
) -> Option<&'static str> {
    let columns = columns.map(|names| &names[..header.variables.min(names.len())]);
    let files =
        || [rows, columns].into_iter().zip(header.name_lengths).filter_map(|(names, most)| Some((names?, most)));
    // Writers count characters or bytes, and may count the names of defined variables too.
    let fits = |(names, most): (&[String], usize)| {
        names.iter().all(|name| name.chars().count() <= most)
            && (header.defined > 0 || names.iter().any(|name| name.len() >= most))
    };
    let objectives = rows.and_then(|rows| rows.get(header.constraints..)).unwrap_or_default();
    if files().any(|(_, most)| most == 0) {
        Some("the `.nl` file's header says that it has no names")
    } else if !files().all(fits) {
        Some("the `.nl` file's header gives another length for the longest name")
    } else if labels.iter().zip(objectives).any(|(label, name)| !label.is_empty() && label != name) {
        Some("the `.nl` file's comments give the objectives other names")
    } else {
        None
    }
}

/// The `count` names of a file. The names of `defined` variables may follow them.
fn checked(mut names: Vec<String>, count: usize, defined: usize, file: &str) -> Result<Vec<String>> {
    if names.len() != count && names.len() != count + defined {
        return Err(Error::input(format!(
            "{file} has {}, but its `.nl` file needs {count}; write both again, or delete this one",
            counted(names.len(), "name")
        )));
    }
    let mut seen = FxHashSet::default();
    if let Some(name) = names.iter().find(|name| !seen.insert(*name)) {
        return Err(Error::input(format!("{file} has the name {} twice", quoted(name))));
    }
    names.truncate(count);
    Ok(names)
}
