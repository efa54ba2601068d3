//! A table as CSV, for programs.

use std::io::{self, Write};

use super::table::{Cell, Table};
use super::{escape, number};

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
