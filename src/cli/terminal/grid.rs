//! Columns of text, lined up.

use console::{Alignment, measure_text_width, pad_str, style, truncate_str};

use super::one_line;
use crate::report::number::Precision;
use crate::report::table::Cell;

const GUTTER: &str = "  ";
const LONGEST_HEADING: usize = 28;

pub(in crate::cli) struct Column {
    heading: String,
    /// A second line of the heading.
    unit: String,
    cells: Vec<String>,
    alignment: Alignment,
}

fn clipped(heading: &str) -> String {
    truncate_str(&one_line(heading), LONGEST_HEADING, "…").into_owned()
}

impl Column {
    pub fn text(heading: &str, cells: impl IntoIterator<Item = String>) -> Self {
        Self {
            heading: clipped(heading),
            unit: String::new(),
            cells: cells.into_iter().collect(),
            alignment: Alignment::Left,
        }
    }

    pub fn with_unit(self, unit: Option<&str>) -> Self {
        Self { unit: unit.map(clipped).unwrap_or_default(), ..self }
    }

    /// Numbers, with their decimal points one above the other.
    pub fn numbers(heading: &str, cells: impl IntoIterator<Item = String>) -> Self {
        let mut column = Self { alignment: Alignment::Right, ..Self::text(heading, cells) };
        let tail = |cell: &str| cell.find(['.', 'e']).map_or(0, |point| cell.len() - point);
        let longest = column.cells.iter().map(|cell| tail(cell)).max().unwrap_or(0);
        column.cells.iter_mut().for_each(|cell| *cell += &" ".repeat(longest - tail(cell)));
        column
    }

    /// Puts text in place of some cells.
    pub fn with_text(mut self, texts: impl Iterator<Item = Option<String>>) -> Self {
        self.cells.iter_mut().zip(texts).for_each(|(cell, text)| *cell = text.unwrap_or(std::mem::take(cell)));
        self
    }

    pub fn of_cells(heading: &str, cells: &[Cell], precision: Precision) -> Self {
        let texts = cells.iter().map(|cell| match *cell {
            Cell::Empty => String::new(),
            Cell::Number(value) => precision.text(value),
            Cell::Count(count) => super::grouped(count),
            Cell::Word(word) => word.to_owned(),
            Cell::Member(member) => clipped(member),
        });
        if cells.iter().any(Cell::is_text) { Self::text(heading, texts) } else { Self::numbers(heading, texts) }
    }

    /// The room that the column takes in a line.
    pub fn width(&self) -> usize {
        GUTTER.len()
            + self
                .cells
                .iter()
                .chain([&self.heading, &self.unit])
                .map(|cell| measure_text_width(cell))
                .max()
                .unwrap_or(0)
    }
}

/// The columns side by side, indented, under their headings if they have any.
pub(in crate::cli) fn render(columns: &[Column]) -> String {
    let widths: Vec<usize> = columns.iter().map(|column| column.width() - GUTTER.len()).collect();
    let line = |cell: &dyn Fn(&Column) -> &str| {
        let padded =
            columns.iter().zip(&widths).map(|(column, &width)| pad_str(cell(column), width, column.alignment, None));
        padded.fold(String::new(), |line, cell| line + GUTTER + &cell).trim_end().to_owned()
    };
    let headings = [style(line(&|column| &column.heading)).bold(), style(line(&|column| &column.unit)).dim()];
    let headings = headings.iter().map(|line| format!("{line}\n"));
    let mut text: String = headings.filter(|line| measure_text_width(line.trim_end()) > 0).collect();
    for row in 0..columns.first().map_or(0, |column| column.cells.len()) {
        text += &line(&|column| &column.cells[row]);
        text.push('\n');
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimal_points_and_wide_characters_line_up() {
        let names = Column::text("", ["效率", "x", "η"].map(String::from));
        let values = Column::numbers("", ["-12.5", "3", "0.125"].map(String::from));
        assert_eq!(render(&[names, values]), "  效率  -12.5\n  x       3\n  η       0.125\n");
    }
}
