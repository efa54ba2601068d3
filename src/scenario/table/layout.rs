//! Tells a table's numbers from its titles, header, labels and notes, and says so where it cannot.

use std::ops::Range;

use super::cell::{Class, is_placeholder};
use super::{HEADER_ROWS, Sheet, folded};
use crate::scenario::message::{Fault, Reading, quoted};

/// Names of a column that only numbers the rows.
const COUNTERS: [&str; 9] = ["", "id", "index", "idx", "no", "no.", "nr", "row", "unnamed:0"];
/// What may stand below the heading of the rows' names, in a row of units.
const UNIT_LABELS: [&str; 7] = ["unit", "units", "einheit", "unité", "unidad", "text", "name"];
const TOTALS: [&str; 6] = ["total", "totals", "sum", "grandtotal", "summe", "gesamt"];

/// What the user has said about a matrix's first row and first column.
#[derive(Clone, Copy, Default)]
pub(crate) struct Hints {
    pub header: Option<bool>,
    pub labels: Option<bool>,
    /// Whether a stored run holds this file, so that a release that refused fewer ambiguities may have read it.
    pub was_accepted: bool,
}

pub(crate) struct Layout {
    pub header: Option<usize>,
    pub rows: Range<usize>,
    pub columns: Range<usize>,
    /// The most cells that a row may have.
    pub width: usize,
}

/// The first of two or more cells that count up by one.
fn counts_up<'a>(cells: impl Iterator<Item = &'a str>) -> Option<i64> {
    let mut numbers = cells.map(|cell| cell.parse::<i32>().ok().map(i64::from)).zip(0..).peekable();
    let first = numbers.next()?.0?;
    (numbers.peek().is_some() && numbers.all(|(number, step)| number == Some(first + step))).then_some(first)
}

impl Sheet<'_> {
    pub(super) fn filled(self, row: usize) -> usize {
        self.texts(row).filter(|cell| !cell.is_empty()).count()
    }

    fn is_words(self, row: usize) -> bool {
        self.texts(row).all(|cell| matches!(Class::of(cell), Class::Word | Class::Empty))
    }

    /// Whether a row is set like a sentence that a delimiter happens to split, as `Costs, 2024` is.
    fn is_sentence(self, row: usize) -> bool {
        let is_spaced =
            |row| self.text[self.row_span(row).range()].contains(&format!("{} ", self.table.delimiter as char));
        self.table.rows.get(row + 1).is_some_and(|next| next.after_gap || (is_spaced(row) && !is_spaced(row + 1)))
    }

    /// Whether a row gives the units of the header above it, as `,$/kg,-` does. A row of data with its numbers missing
    /// must not pass for one.
    fn is_units(self, row: usize) -> bool {
        if row == 0 || row + 1 >= self.table.rows.len() || self.texts(row).any(|cell| Class::of(cell) == Class::Number)
        {
            return false;
        }
        let width = self.cells(row - 1).len();
        let is_under_header =
            self.cells(row).len() <= width && self.cells(row + 1).len() <= width && self.filled(row - 1) + 1 >= width;
        let (above_numbers, above_names): (Vec<usize>, Vec<usize>) =
            (0..width).partition(|&place| self.class(row + 1, place) == Class::Number);
        let is_blank = |cell: &str| matches!(cell, "" | "-" | "–" | "—");
        let is_no_name = |cell: &str| {
            is_blank(cell) || cell.starts_with(['[', '(']) || UNIT_LABELS.contains(&folded(cell).trim_end_matches(':'))
        };
        // With no column of names to show that the row has none, `5 kg` may well be a value.
        let is_unit = |cell: &str| !is_placeholder(cell) && (Class::of(cell) == Class::Word || !above_names.is_empty());
        let units = || above_numbers.iter().map(|&place| self.text(row, place)).filter(|cell| !is_blank(cell));
        is_under_header
            && above_numbers.iter().all(|&place| !self.text(row - 1, place).is_empty())
            && above_names.first().map_or(units().next().is_some(), |&place| is_no_name(self.text(row, place)))
            && units().all(is_unit)
    }

    fn is_units_of_words(self, row: usize) -> bool {
        row > 0 && self.filled(row - 1) > 1 && self.is_words(row - 1) && self.is_units(row)
    }

    /// The first row of data below a header.
    pub(super) fn first_below(self, header: usize) -> usize {
        header + 1 + usize::from(self.is_units(header + 1))
    }

    /// Whether a column's heading says that it only numbers the rows.
    pub(super) fn is_counter(self, header: usize, place: usize) -> bool {
        let name = self.text(header, place);
        name.len() < 20 && COUNTERS.contains(&folded(name).as_str())
    }

    /// The first row that is not a title, a header of names or a row of units.
    pub(super) fn top(self) -> usize {
        let count = self.table.rows.len().min(HEADER_ROWS);
        let is_wide = (0..count).any(|row| self.filled(row) > 1);
        let is_title = |row: usize| match self.filled(row) {
            1 => is_wide && self.texts(row).all(|cell| Class::of(cell) != Class::Number),
            _ if self.class(row, 0) != Class::Word || !self.is_sentence(row) => false,
            _ if self.class(row + 1, 0) == Class::Number => self.cells(row).len() != self.cells(row + 1).len(),
            _ => self.is_words(row + 1),
        };
        (0..count).find(|&row| !self.is_words(row) && !is_title(row) && !self.is_units_of_words(row)).unwrap_or(count)
    }

    /// The row of names above the numbers.
    pub fn header(self) -> Option<usize> {
        let top = self.top();
        let width = if top < self.table.rows.len() { self.cells(top).len() } else { 0 };
        let mut rows = (0..top).filter(|&row| !self.is_units_of_words(row));
        let header = rows.rfind(|&row| self.filled(row) > 1 || self.cells(row).len() == width)?;
        (self.cells(header).len() == width || !self.is_sentence(header)).then_some(header)
    }

    /// The rows from `first` on, without the notes at the end.
    pub(super) fn body(self, first: usize) -> Reading<Range<usize>> {
        let count = self.table.rows.len();
        if first >= count {
            return Err(self.row_span(count - 1).fault("the file ends here, with no row of numbers"));
        }
        let is_comment = |row| self.text(row, 0).starts_with('#') && self.is_words(row);
        let is_note = |row| self.is_words(row) && (self.filled(row) == 1 || is_comment(row));
        let mut notes = (first + 1..count).rev().take(HEADER_ROWS).take_while(|&row| is_note(row));
        let end =
            notes.by_ref().filter(|&row| self.table.rows[row].after_gap || is_comment(row)).last().unwrap_or(count);
        let label = self.text(end - 1, 0);
        if end - first > 1 && label.len() < 20 && TOTALS.contains(&folded(label).trim_end_matches(':')) {
            let advice = "looks like a row of totals, which would be read as data; delete the row or rename it";
            return Err(self.cells(end - 1)[0].fault(format!("{} {advice}", quoted(label))));
        }
        Ok(first..end)
    }

    /// Whether a row of numbers names the columns, as when pandas writes `,0,1,2` above its row numbers.
    fn has_numbers_for_names(self, row: usize) -> bool {
        let below = || (row + 1..self.table.rows.len()).map(|row| self.text(row, 0));
        let is_numbered = || counts_up(self.texts(row).skip(1)).is_some() && counts_up(below()).is_some();
        match self.class(row, 0) {
            _ if row + 1 == self.table.rows.len() => false,
            Class::Empty => below().all(|label| Class::of(label) == Class::Word) || is_numbered(),
            Class::Word => is_numbered(),
            _ => false,
        }
    }

    pub fn layout(self, hints: Hints) -> Reading<Layout> {
        let top = self.top();
        let has_more = top < self.table.rows.len();
        let header = match (hints.header, self.header()) {
            (Some(true), None) if has_more => Some(top),
            (None, None) if has_more && self.has_numbers_for_names(top) => Some(top),
            (_, header) => header,
        };
        let (header, first) = match header {
            Some(header) if hints.header == Some(false) => (None, header),
            Some(header) => (Some(header), self.first_below(header)),
            None => (None, top),
        };
        let rows = self.body(first)?;
        let all = |place, class| rows.clone().all(|row| self.class(row, place) == class);

        // R leaves out the name above its labels.
        let is_short = |&header: &usize| self.cells(header).len() + 1 == self.cells(first).len() && all(0, Class::Word);
        let header = header.filter(|header| !is_short(header));
        let end = self.cells(header.unwrap_or(first)).len();
        // A last column of labels may have no name.
        let end = end + usize::from(all(end, Class::Word));
        let is_margin =
            |place| header.is_none_or(|header| self.text(header, place).is_empty()) && all(place, Class::Empty);
        let margin = (0..end).find(|&place| !is_margin(place)).unwrap_or(end);
        let is_counter = |header| {
            let (name, is_named_so) = (self.text(header, margin), self.is_counter(header, margin));
            let is_numbered = rows.len() == 1 || counts_up(rows.clone().map(|row| self.text(row, margin))).is_some();
            // Below the `0,1,2` of pandas every column is data, unless the 0 is a corner between two counts from 1.
            let is_corner =
                counts_up(self.texts(header)) != Some(0) || (rows.len() > 1 && self.text(first, margin) == "1");
            name.is_empty() || (is_numbered && (is_named_so || (header == top && is_corner)))
        };
        let start = match hints.labels {
            Some(false) => margin,
            _ => {
                let given = hints.labels.is_some() || (end > margin + 1 && header.is_some_and(is_counter));
                (margin + usize::from(given)..end).find(|&place| !all(place, Class::Word)).unwrap_or(end)
            }
        };
        // Labels or remarks may also come last.
        let has_words = |place| header.is_some() && rows.len() > 1 && all(place, Class::Word);
        let stop = (start..end).rfind(|&place| !has_words(place)).map_or(start, |last| last + 1);
        if start >= stop {
            return Err(self.row_span(first).fault("there is no column of numbers"));
        }
        Ok(Layout { header, rows, columns: start..stop, width: end })
    }

    /// Refuses a first row or column of numbers that may well be names, since the matrix would be shifted.
    pub(super) fn check_ambiguities(self, layout: &Layout, hints: Hints) -> Reading<()> {
        let (first, left) = (layout.rows.start, layout.columns.start);
        let has_labels = left > 0 && self.class(first, left - 1) != Class::Empty;
        if hints.header.is_none() && layout.header.is_none() && layout.rows.len() > 1 {
            let has_fractions = || self.texts(first + 1).skip(left).any(|cell| cell.parse::<i64>().is_err());
            let start = counts_up(self.texts(first).skip(left));
            // pandas numbers unnamed columns from 0.
            let is_from_pandas = start == Some(0) && !hints.was_accepted;
            let may_name = |start: i64| start > 1800 || (start <= 1 && layout.columns.len() > 2 && has_fractions());
            if is_from_pandas || (has_labels && start.is_some_and(may_name)) {
                let ambiguity =
                    "this row may be data, or may name the columns: say `header = true` or `false` beside `csv`";
                return Err(self.row_span(first).fault(ambiguity));
            }
        }
        // Below a title, a single column's first number would pass for its heading if it were mistyped.
        if let Some(header) = layout.header.filter(|&header| header > 0 && layout.width == 1 && hints.header.is_none())
        {
            let heading = self.text(header, 0);
            if !hints.was_accepted
                && ((is_placeholder(heading) && !heading.starts_with('#'))
                    || heading.ends_with(|last: char| last.is_ascii_digit()))
            {
                let ambiguity = "is not a number; if it names the column, say `header = true` beside `csv`";
                return Err(self.row_span(header).fault(format!("{} {ambiguity}", quoted(heading))));
            }
        }
        if let Some(header) = layout.header.filter(|_| hints.labels.is_none() && !has_labels) {
            let stem = |place| self.text(header, place).trim_end_matches(|last: char| last.is_ascii_digit());
            let is_odd_one = layout.columns.len() > 1 && stem(left) != stem(left + 1) && stem(left).chars().count() > 1;
            let start = counts_up(layout.rows.clone().map(|row| self.text(row, left)));
            if is_odd_one && layout.rows.len() > 2 && start.is_some_and(|start| matches!(start, 0 | 1 | 1801..)) {
                let ambiguity =
                    "this column may be data, or may number the rows: say `labels = true` or `false` beside `csv`";
                return Err(self.cells(header)[left].fault(ambiguity));
            }
        }
        Ok(())
    }

    /// Adds the remedy to the fault of a cell that may belong to a header or to labels.
    pub(super) fn with_advice(self, mut fault: Box<Fault>, row: usize, place: usize, layout: &Layout) -> Box<Fault> {
        if (self.table.delimiter, layout.width, place, self.cells(row).len()) == (b',', 2, 1, 1) {
            fault.message += "; if the file is one column with decimal commas, say `decimal = \",\"` beside `csv`";
        } else if row == layout.rows.start && layout.header.is_none() {
            fault.message += "; if this row names the columns, say `header = true` beside `csv`";
        } else if place == 0 && layout.columns.len() > 1 && self.class(row, place) != Class::Empty {
            fault.message += "; if this column names the rows, say `labels = true` beside `csv`";
        }
        fault
    }
}
