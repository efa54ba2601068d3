//! A linear program: minimize a cost over a box, with limits on each row.

use super::Interval;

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

    /// The row's columns, none twice, with their coefficients.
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
        self.entries.extend(entries.map(|(column, coefficient)| (column as u32, coefficient)));
        self.ends.push(self.entries.len());
        self.limits.push(limits);
    }

    /// Keeps only the first rows.
    pub fn truncate(&mut self, rows: usize) {
        self.ends.truncate(rows);
        self.limits.truncate(rows);
        self.entries.truncate(self.ends.last().copied().unwrap_or(0));
    }

    #[inline]
    pub fn activity(&self, index: usize, point: &[f64]) -> f64 {
        self.row(index).iter().map(|&(column, coefficient)| coefficient * point[column as usize]).sum()
    }
}
