//! The names that a table gives to its rows and columns.

use std::borrow::Cow;
use std::ops::Range;

use super::cell::Class;
use super::layout::Layout;
use super::{Column, Hints, Sheet};
use crate::scenario::alignment::Sequence;
use crate::scenario::message::{Reading, Span};

/// More columns of names than this are remarks.
const MOST_LABEL_COLUMNS: usize = 4;
/// Whole numbers above this, in a first column, are years.
const FIRST_YEAR: i64 = 1800;

/// Names, each with its place in the file.
pub(crate) type NameCells<'a> = Vec<(Cow<'a, str>, Span)>;

impl<'a> Sheet<'a> {
    /// A cell as a name, with its doubled quotes made single.
    pub(super) fn name(self, row: usize, place: usize) -> Cow<'a, str> {
        let text = self.text(row, place);
        if text.contains("\"\"") { text.replace("\"\"", "\"").into() } else { text.into() }
    }

    fn name_cells(self, cells: impl Iterator<Item = (usize, usize)>) -> NameCells<'a> {
        cells.map(|(row, place)| (self.name(row, place), self.span(row, place))).collect()
    }

    /// The names below a heading.
    pub fn names_in(self, column: Column) -> Reading<NameCells<'a>> {
        let mut rows = self.rows_below(column.header)?;
        // With no other column, a name after an empty row looks like a note at the end, unless it is set like one.
        if self.cells(column.header).len() == 1 {
            let is_note = |row: usize| self.text(row, 0).starts_with('#') || self.text(row, 0).contains(':');
            rows.end = (rows.end..self.table.rows.len()).find(|&row| is_note(row)).unwrap_or(self.table.rows.len());
        }
        Ok(self.name_cells(rows.map(|row| (row, column.place))))
    }

    /// The names of a matrix's rows, or of its columns.
    pub fn names_of_matrix(self, of_rows: bool) -> Reading<NameCells<'a>> {
        let layout = self.layout(Hints { header: Some(true), labels: of_rows.then_some(true), ..Hints::default() })?;
        let first = (0..layout.width).find(|&place| self.class(layout.rows.start, place) != Class::Empty).unwrap_or(0);
        Ok(match self.headings(&layout) {
            Some((header, places)) if !of_rows => self.name_cells(places.map(|place| (header, place))),
            _ => self.name_cells(layout.rows.map(|row| (row, first))),
        })
    }

    /// The row that names a matrix's columns, and the places of the names in it.
    fn headings(self, layout: &Layout) -> Option<(usize, Range<usize>)> {
        // R leaves out the name above its labels.
        let short = || self.header().filter(|&header| header < layout.rows.start && layout.columns.start == 1);
        let unshifted = layout.header.map(|header| (header, layout.columns.clone()));
        unshifted.or_else(|| Some((short()?, 0..layout.columns.len())))
    }

    fn sequence(self, rows: Range<usize>, place: usize) -> Sequence {
        Sequence::new(rows.map(|row| self.name(row, place)))
    }

    /// The orders of names along a matrix's rows, and along its columns.
    pub fn labels_of_matrix(self, layout: &Layout) -> [Vec<Sequence>; 2] {
        let is_label =
            |&place: &usize| !layout.columns.contains(&place) && self.class(layout.rows.start, place) != Class::Empty;
        let rows = (0..layout.width).filter(is_label).take(MOST_LABEL_COLUMNS);
        let columns =
            self.headings(layout).map(|(header, places)| Sequence::new(places.map(|place| self.name(header, place))));
        [rows.map(|place| self.sequence(layout.rows.clone(), place)).collect(), columns.into_iter().collect()]
    }

    /// The orders of names along the rows below a header.
    pub fn labels_below(self, header: usize) -> Reading<Vec<Sequence>> {
        let rows = self.rows_below(header)?;
        let is_label = |&place: &usize| matches!(self.class(rows.start, place), Class::Word | Class::Faulty);
        let places = (0..self.cells(header).len()).filter(is_label).take(MOST_LABEL_COLUMNS);
        let mut sequences: Vec<_> = places.map(|place| self.sequence(rows.clone(), place)).collect();
        sequences.extend(self.text(rows.start, 0).parse::<i64>().ok().map(|first| {
            // Other whole numbers may be data, so they count as names only beside their like under the same heading.
            match first > FIRST_YEAR || self.is_counter(header, 0) {
                true => self.sequence(rows, 0),
                false => Sequence::new(rows.map(|row| format!("{} {}", self.text(header, 0), self.text(row, 0)))),
            }
        }));
        Ok(sequences)
    }
}
