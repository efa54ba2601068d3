//! CSV as people and spreadsheets save it, to numbers.

mod cell;
mod labels;
mod layout;
mod named;
mod split;

use std::cell::OnceCell;

pub(super) use cell::DecimalMark;
pub(super) use layout::Hints;
pub(super) use named::Query;

use super::message::{At, Fault, Reading, Span, quoted, suggestion};
use super::scope::canonical;
use crate::words::counted;
use cell::{Class, Evidence};
use layout::Layout;
use split::{Row, Splitter};

/// How far down a header may lie.
const HEADER_ROWS: usize = 100;
const HEADER_CELLS: u32 = 200_000;

/// The cells of a text, which each method is given again. Rows with nothing in them are left out.
pub(super) struct Table {
    delimiter: u8,
    cells: Vec<Span>,
    rows: Vec<Row>,
    evidence: OnceCell<Evidence>,
}

/// A table with its text.
#[derive(Clone, Copy)]
pub(super) struct Sheet<'a> {
    table: &'a Table,
    text: &'a str,
    decimal: Option<DecimalMark>,
}

/// A column, by the row that holds its name and its place in that row.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Column {
    pub header: usize,
    place: usize,
}

/// A name without its letter case and the way its words are parted.
fn folded(name: &str) -> String {
    let name = canonical(name).to_lowercase();
    name.split(is_ignored).collect()
}

fn is_ignored(character: char) -> bool {
    character.is_whitespace() || matches!(character, '_' | '-' | '#' | '"')
}

/// Whether `cell` folds to `wanted`, found without a copy for all but unusual cells.
fn is_spelling(cell: &str, wanted: &str) -> bool {
    if !cell.is_ascii() {
        return cell.len() <= 4 * wanted.len() + 16 && folded(cell) == wanted;
    }
    cell.chars().filter(|&next| !is_ignored(next)).map(|next| next.to_ascii_lowercase()).eq(wanted.chars())
}

impl Table {
    /// With `named`, the table is known to have a header.
    pub fn parse(text: &str, named: bool, decimal: Option<DecimalMark>) -> Reading<Self> {
        let mut splitter = Splitter::detect(text, named, decimal == Some(DecimalMark::Comma));
        let (mut cells, mut rows) = (Vec::new(), Vec::new());
        while let Some(row) = splitter.row(&mut cells)? {
            rows.push(row);
        }
        if rows.is_empty() {
            return Err(Span::default().fault("the file is empty"));
        }
        Ok(Self { delimiter: splitter.delimiter, cells, rows, evidence: OnceCell::new() })
    }

    pub fn size(&self) -> usize {
        self.cells.len()
    }

    pub fn sheet<'a>(&'a self, text: &'a str, decimal: Option<DecimalMark>) -> Sheet<'a> {
        Sheet { table: self, text, decimal }
    }
}

impl<'a> Sheet<'a> {
    /// A row's cells, up to its last that is not empty.
    pub fn cells(self, row: usize) -> &'a [Span] {
        &self.table.cells[self.table.rows[row].cells.range()]
    }

    pub fn row_span(self, row: usize) -> Span {
        let cells = self.cells(row);
        cells[0].to(cells[cells.len() - 1])
    }

    fn text(self, row: usize, place: usize) -> &'a str {
        self.cells(row).get(place).map_or("", |cell| &self.text[cell.range()])
    }

    fn texts(self, row: usize) -> impl Iterator<Item = &'a str> + Clone {
        self.cells(row).iter().map(move |cell| &self.text[cell.range()])
    }

    fn class(self, row: usize, place: usize) -> Class {
        Class::of(self.text(row, place))
    }

    /// Where a cell is, or would be.
    fn span(self, row: usize, place: usize) -> Span {
        let end = self.row_span(row).end;
        self.cells(row).get(place).copied().unwrap_or(Span { start: end, end })
    }

    pub fn size(self) -> usize {
        self.table.size()
    }

    pub fn number(self, row: usize, place: usize) -> Reading<f64> {
        let span = self.span(row, place);
        if span.start == span.end {
            return Err(span.fault(format!("the cell in column {} is empty; write 0 if zero is meant", place + 1)));
        }
        let mark = |mark: DecimalMark| match self.decimal {
            Some(decimal) => Some(decimal == mark),
            None => {
                let cells = self.table.cells.iter().map(|cell| &self.text[cell.range()]);
                self.table.evidence.get_or_init(|| Evidence::gather(cells)).is_decimal(mark, self.table.delimiter)
            }
        };
        cell::number(&self.text[span.range()], mark).at(span)
    }

    /// About what `find` costs, in the steps of a loop.
    pub fn search_steps(self) -> usize {
        self.table.rows[..self.header_rows()].last().map_or(0, |row| row.cells.end as usize)
    }

    /// How many rows may hold the name of a column.
    fn header_rows(self) -> usize {
        self.table.rows.iter().take(HEADER_ROWS).take_while(|row| row.cells.end <= HEADER_CELLS).count()
    }

    /// The column with this name. The reason for a failure reads on from the file's name.
    pub fn find(self, name: &str) -> Result<Column, String> {
        let wanted = folded(name);
        let alike = |cell: &str| !cell.is_empty() && is_spelling(cell, &wanted);
        let rows = (0..self.header_rows()).filter(|&row| self.texts(row).any(alike));
        // A title may be the very name of a column, but then the header below it is wider, or the next row.
        let header = rows.reduce(|best, row| {
            let is_title = self.filled(best) == 1 && (self.filled(row) > 1 || row == best + 1);
            if is_title { row } else { best }
        });
        let Some(header) = header else {
            let advice = match self.header() {
                Some(row) => suggestion(name, self.texts(row).filter(|cell| !cell.is_empty())),
                None => "; it has no header row".into(),
            };
            return Err(format!("has no column {}{advice}", quoted(name)));
        };
        let exact = self.texts(header).any(|cell| cell == name);
        let matches =
            self.texts(header).enumerate().filter(|&(_, cell)| if exact { cell == name } else { alike(cell) });
        match matches.map(|(place, _)| place).collect::<Vec<_>>()[..] {
            [place] => Ok(Column { header, place }),
            ref places => Err(format!("has {} columns named {}; rename all but one", places.len(), quoted(name))),
        }
    }

    /// The rows below a header. One that is longer has had its cells shifted.
    pub fn rows_below(self, header: usize) -> Reading<std::ops::Range<usize>> {
        let rows = self.body(self.first_below(header))?;
        match rows.clone().find(|&row| self.cells(row).len() > self.cells(header).len()) {
            Some(row) => Err(self.uneven(row, header)),
            None => Ok(rows),
        }
    }

    fn uneven(self, row: usize, model: usize) -> Box<Fault> {
        let (found, wanted) = (counted(self.cells(row).len(), "cell"), self.cells(model).len());
        let advice = match self.table.delimiter {
            b',' => "; where commas part the cells, a number takes a decimal point and no thousands separator",
            _ => "",
        };
        self.row_span(row).fault(format!("this row has {found}, but the first has {wanted}{advice}"))
    }

    pub fn at(self, row: usize, column: Column) -> Reading<f64> {
        self.number(row, column.place)
    }

    pub fn column(self, column: Column) -> Reading<Vec<f64>> {
        self.rows_below(column.header)?.map(|row| self.at(row, column)).collect()
    }

    /// All the numbers, without titles, header and labels, and where they lie.
    pub fn matrix(self, hints: Hints) -> Reading<(Layout, Vec<f64>)> {
        let layout = self.layout(hints)?;
        let mut values = Vec::new();
        for row in layout.rows.clone() {
            if self.cells(row).len() > layout.width {
                return Err(self.uneven(row, layout.header.unwrap_or(layout.rows.start)));
            }
            for place in layout.columns.clone() {
                values.push(self.number(row, place).map_err(|fault| self.with_advice(fault, row, place, &layout))?);
            }
        }
        self.check_ambiguities(&layout, hints)?;
        Ok((layout, values))
    }
}
