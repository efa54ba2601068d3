//! CSV to numbers.

use super::array::Array;
use super::message::{Reading, Span, quoted, suggestion};

pub(super) struct Table {
    rows: Vec<Vec<Span>>,
}

impl Table {
    pub fn parse(text: &str) -> Reading<Self> {
        let span = |cell: &str| {
            let start = cell.as_ptr() as usize - text.as_ptr() as usize;
            Span::from(start..start + cell.len())
        };
        let lines = text.lines().filter(|line| !line.trim().is_empty());
        let rows: Vec<Vec<_>> = lines.map(|line| line.split(',').map(|cell| span(cell.trim())).collect()).collect();
        match rows.iter().find(|row| row.len() != rows[0].len()) {
            _ if rows.is_empty() => Err(Span::default().fault("the file is empty")),
            Some(row) => Err(row[0].fault("this row is not as long as the first")),
            None => Ok(Self { rows }),
        }
    }

    fn number(text: &str, cell: Span) -> Reading<f64> {
        let number = text[cell.range()].parse().ok().filter(|value: &f64| value.is_finite());
        number.ok_or_else(|| cell.fault("this is not a number"))
    }

    pub fn matrix(&self, text: &str) -> Reading<Array> {
        let rows = &self.rows[usize::from(Self::number(text, self.rows[0][0]).is_err())..];
        let values = rows.iter().flatten().map(|&cell| Self::number(text, cell)).collect::<Reading<_>>()?;
        Ok(Array { shape: vec![rows.len(), self.rows[0].len()], values })
    }

    pub fn find(&self, text: &str, name: &str) -> Result<usize, String> {
        let names = self.rows[0].iter().map(|cell| &text[cell.range()]);
        let place = names.clone().position(|other| other == name);
        place.ok_or_else(|| format!("has no column {}{}", quoted(name), suggestion(name, names)))
    }

    pub fn column(&self, text: &str, place: usize) -> Reading<Vec<f64>> {
        self.rows[1..].iter().map(|row| Self::number(text, row[place])).collect()
    }
}
