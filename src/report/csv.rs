//! A table as CSV for programs, and as Markdown or LaTeX for papers.

use std::io::{self, Write};

use super::escape;
use super::number::{self, Precision};
use super::table::{Cell, Role, Table};

/// With room below it for exponents.
const RULE: &str = r"\hline\noalign{\smallskip}";

/// A format for tables in papers, written beside the CSV files.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum TableFormat {
    /// A pipe table, in a `.md` file.
    Markdown,
    /// A `tabular` that needs no package, in a `.tex` file.
    Latex,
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

    fn text(self, text: &str) -> String {
        match self {
            Self::Markdown => escape::markdown(text),
            // After the `\\` that ends a row, LaTeX would read these as part of the command.
            Self::Latex if text.trim_start().starts_with(['[', '*']) => format!("{{}}{}", escape::latex(text)),
            Self::Latex => escape::latex(text),
        }
    }

    fn cell(self, cell: Cell, precision: Precision) -> String {
        match (cell, self) {
            (Cell::Empty, _) => String::new(),
            (Cell::Word(word), _) => word.to_owned(),
            (Cell::Member(member), _) => self.text(member),
            (Cell::Count(count), _) => count.to_string(),
            (Cell::Number(value), Self::Markdown) => precision.text(value),
            (Cell::Number(value), Self::Latex) => {
                let text = precision.text(value);
                match text.split_once('e') {
                    Some((mantissa, exponent)) => format!("${mantissa} \\times 10^{{{exponent}}}$"),
                    None => format!("${text}$"),
                }
            }
        }
    }

    fn line(self, out: &mut impl Write, cells: impl Iterator<Item = String>) -> io::Result<()> {
        let cells: Vec<String> = cells.collect();
        match self {
            Self::Markdown => writeln!(out, "| {} |", cells.join(" | ")),
            Self::Latex => writeln!(out, "{} \\\\", cells.join(" & ")),
        }
    }

    pub(super) fn write(self, out: &mut impl Write, table: &Table) -> io::Result<()> {
        let shown: Vec<usize> =
            (0..table.headings.len()).filter(|&at| table.headings[at].role != Role::Detail).collect();
        let rows: Vec<Vec<Cell>> = (0..table.length).map(|place| table.row(place)).collect();
        let words = shown.iter().map(|&column| rows.iter().any(|row| row[column].is_text()));
        let headings = shown.iter().map(|&column| &table.headings[column]).map(|heading| match &heading.unit {
            Some(unit) => self.text(&format!("{} ({unit})", heading.name)),
            None => self.text(&heading.name),
        });
        if self == Self::Latex {
            let alignments: String = words.map(|word| if word { 'l' } else { 'r' }).collect();
            writeln!(out, "\\begin{{tabular}}{{{alignments}}}\n{RULE}")?;
            self.line(out, headings)?;
            writeln!(out, "{RULE}")?;
        } else {
            self.line(out, headings)?;
            self.line(out, words.map(|word| if word { "---" } else { "---:" }.to_owned()))?;
        }
        let mut precisions = table.precisions(0..table.length);
        for &column in &shown {
            let number = |row: &Vec<Cell>| if let Cell::Number(value) = row[column] { Some(value) } else { None };
            precisions[column] = precisions[column].evened(&rows.iter().filter_map(number).collect::<Vec<_>>());
        }
        for cells in rows {
            self.line(out, shown.iter().map(|&column| self.cell(cells[column], precisions[column])))?;
        }
        if self == Self::Latex { writeln!(out, "\\hline\n\\end{{tabular}}") } else { Ok(()) }
    }
}

pub(super) fn write_csv(out: &mut impl Write, table: &Table) -> io::Result<()> {
    let mut header = csv::Writer::from_writer(Vec::new());
    header.write_record(table.headings.iter().map(|heading| escape::spreadsheet(&heading.name).into_owned()))?;
    out.write_all(&header.into_inner().map_err(|error| error.into_error())?)?;

    let (mut cells, mut line) = (Vec::new(), Vec::new());
    for place in 0..table.length {
        table.read(place, &mut cells);
        line.clear();
        for cell in &cells {
            match *cell {
                Cell::Empty => {}
                Cell::Number(value) => number::push_exact(&mut line, value),
                Cell::Count(count) => write!(line, "{count}")?,
                Cell::Word(word) => line.extend_from_slice(word.as_bytes()),
                // The quotes also mark a member such as `2024` as text.
                Cell::Member(member) => write!(line, "\"{}\"", escape::spreadsheet(member).replace('"', "\"\""))?,
            }
            line.push(b',');
        }
        line.pop();
        line.push(b'\n');
        out.write_all(&line)?;
    }
    Ok(())
}
