//! Tables for papers: chosen columns, rounded numbers and folded rows, as Markdown or LaTeX.

mod latex;
mod style;
mod typeset;

pub use style::TableStyle;

use serde::{Deserialize, Serialize};

use super::escape;
use super::number::Precision;
use super::table::{Cell, Heading, Role, Table};

/// A format for tables in papers, written beside the CSV files.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum TableFormat {
    /// A pipe table, in a `.md` file.
    Markdown,
    /// A `tabular` that needs no package and fits a page of `article`, in a `.tex` file.
    Latex,
}

/// A table's text, with what its user should hear of it.
pub(super) struct Written {
    pub text: String,
    pub warnings: Vec<String>,
}

impl TableFormat {
    pub(crate) const ALL: [Self; 2] = [Self::Markdown, Self::Latex];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Markdown => "markdown",
            Self::Latex => "latex",
        }
    }

    pub(super) fn extension(self) -> &'static str {
        match self {
            Self::Markdown => "md",
            Self::Latex => "tex",
        }
    }

    pub(super) fn write(self, table: &Table, style: &TableStyle) -> Written {
        let chosen = style.choose(&table.headings);
        let is_chosen = chosen.is_some();
        let columns = columns(table, style, chosen);
        match self {
            Self::Markdown => Written { text: markdown(&columns), warnings: Vec::new() },
            Self::Latex => latex::write(&columns, is_chosen),
        }
    }
}

/// A cell as a reader sees it.
#[derive(Clone, PartialEq)]
enum Entry {
    Text(String),
    Number(String),
    /// The least and the most among folded rows.
    Range(String, String),
}

struct Column<'a> {
    heading: &'a Heading,
    /// The user's own heading, which is written as it stands.
    title: Option<&'a str>,
    entries: Vec<Entry>,
}

impl Column<'_> {
    fn is_text(&self) -> bool {
        self.entries.iter().any(|entry| matches!(entry, Entry::Text(text) if !text.is_empty()))
    }
}

fn columns<'a>(table: &'a Table, style: &TableStyle, chosen: Option<Vec<(usize, Option<&'a str>)>>) -> Vec<Column<'a>> {
    let folded = table.run.filter(|_| style.fold).map(super::grouping::folded_rows);
    // The value changes with the weights, so folded rows have none in common.
    let is_usual = |heading: &Heading| heading.role != Role::Detail && !(folded.is_some() && heading.name == "value");
    let usual = || (0..table.headings.len()).filter(|&at| is_usual(&table.headings[at])).map(|at| (at, None)).collect();
    let chosen = chosen.unwrap_or_else(usual);
    let lines = folded.unwrap_or_else(|| (0..table.length).map(|place| vec![place]).collect());
    let rows: Vec<Vec<Cell>> = (0..table.length).map(|place| table.row(place)).collect();
    let precisions = table.precisions(0..table.length);
    let column = |(place, title): (usize, Option<&'a str>)| {
        let heading = &table.headings[place];
        // The two ends of a range of weights are rounded alike.
        let unit = (heading.role == Role::Aim && heading.objective.is_none()).then_some(1.0);
        let numbers: Vec<f64> = rows.iter().filter_map(|row| row[place].number()).chain(unit).collect();
        let precision = style.digits.map_or(precisions[place], |digits| match heading.role {
            Role::Magnitude => Precision::fixed(digits.min(3)),
            Role::Aim => precisions[place].with_digits(digits.max(3)),
            _ => precisions[place].with_digits(digits),
        });
        let precision = precision.evened(&numbers);
        let entry =
            |line: &Vec<usize>| entry(heading.role, line.iter().map(|&row| rows[row][place]).collect(), precision);
        Column { heading, title, entries: lines.iter().map(entry).collect() }
    };
    chosen.into_iter().map(column).collect()
}

/// What stands for the cells of rows that have one point.
fn entry(role: Role, cells: Vec<Cell>, precision: Precision) -> Entry {
    let text = |value: f64| if let Cell::Count(_) = cells[0] { value.to_string() } else { precision.text(value) };
    let extreme = |extreme: fn(f64, f64) -> f64| cells.iter().filter_map(Cell::number).reduce(extreme).map(text);
    match (cells[0], extreme(f64::min).zip(extreme(f64::max))) {
        (Cell::Word(word) | Cell::Member(word), _) => Entry::Text(word.into()),
        (Cell::Empty, _) | (_, None) => Entry::Text(String::new()),
        (Cell::Number(_) | Cell::Count(_), Some((least, most))) => match role {
            Role::Aim | Role::Outcome | Role::Detail if least != most => Entry::Range(least, most),
            Role::Aim | Role::Outcome | Role::Detail | Role::Magnitude => Entry::Number(most),
            Role::Objective | Role::Variable | Role::Definition => Entry::Number(cells[0].number().map_or(most, text)),
        },
    }
}

fn markdown(columns: &[Column]) -> String {
    let line = |cell: &dyn Fn(&Column) -> String| {
        format!("| {} |\n", columns.iter().map(cell).collect::<Vec<_>>().join(" | "))
    };
    let mut text = line(&|column| match (column.title, &column.heading.unit) {
        (Some(title), _) => escape::one_line(title).replace('|', r"\|"),
        (None, Some(unit)) => escape::markdown(&format!("{} ({unit})", column.heading.name)),
        (None, None) => escape::markdown(&column.heading.name),
    });
    text += &line(&|column| if column.is_text() { "---" } else { "---:" }.to_owned());
    for row in 0..columns.first().map_or(0, |column| column.entries.len()) {
        text += &line(&|column| match &column.entries[row] {
            Entry::Text(words) => escape::markdown(words),
            Entry::Number(number) => number.clone(),
            Entry::Range(least, most) => format!("{least} to {most}"),
        });
    }
    text
}
