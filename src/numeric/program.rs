//! A linear program: minimize a cost over a box, with limits on each row.

use super::Interval;

const LONG_ROW: usize = 32;

#[derive(Clone, Debug, Default)]
pub(crate) struct Program {
    /// The bounds of each column. The simplex method and safe bounds need them finite.
    pub columns: Vec<Interval>,
    pub cost: Vec<f64>,
    entries: Vec<(u32, f64)>,
    /// Where each row ends in `entries`.
    ends: Vec<usize>,
    limits: Vec<Interval>,
}

impl Program {
    pub fn rows(&self) -> usize {
        self.ends.len()
    }

    /// The number of coefficients that are not zero.
    pub fn entries(&self) -> usize {
        self.entries.len()
    }

    /// The row's columns, none twice, with their coefficients. A long row's are in order.
    #[inline]
    pub fn row(&self, index: usize) -> &[(u32, f64)] {
        let start = if index == 0 { 0 } else { self.ends[index - 1] };
        &self.entries[start..self.ends[index]]
    }

    #[inline]
    pub fn limits(&self, index: usize) -> Interval {
        self.limits[index]
    }

    /// Adds a row, in which no column may occur twice. Zero coefficients are left out.
    #[inline]
    pub fn add_row(&mut self, entries: impl IntoIterator<Item = (usize, f64)>, limits: Interval) {
        let entries = entries.into_iter().filter(|entry| entry.1 != 0.0);
        let start = self.entries.len();
        self.entries.extend(entries.map(|(column, coefficient)| (column as u32, coefficient)));
        if self.entries.len() - start > LONG_ROW {
            self.entries[start..].sort_unstable_by_key(|entry| entry.0);
        }
        self.ends.push(self.entries.len());
        self.limits.push(limits);
    }

    /// Keeps only the first rows.
    pub fn truncate(&mut self, rows: usize) {
        self.ends.truncate(rows);
        self.limits.truncate(rows);
        self.entries.truncate(self.ends.last().copied().unwrap_or(0));
    }

    /// Visits a row's entries in the given columns, and perhaps others if that is quicker.
    #[inline]
    pub fn visit(&self, index: usize, columns: &[u32], mut visitor: impl FnMut(usize, f64)) {
        let row = self.row(index);
        if row.len() <= LONG_ROW.max(2 * columns.len()) {
            return row.iter().for_each(|&(column, coefficient)| visitor(column as usize, coefficient));
        }
        for &column in columns {
            // In a dense row, a column is at its own place or only a little before it.
            let last = (column as usize).min(row.len() - 1);
            let first = (column as usize).saturating_sub(row[row.len() - 1].0 as usize + 1 - row.len()).min(last);
            let found = if row[last].0 == column {
                Ok(last - first)
            } else {
                row[first..last].binary_search_by_key(&column, |entry| entry.0)
            };
            if let Ok(place) = found {
                visitor(column as usize, row[first + place].1);
            }
        }
    }
}
