//! The basis as triangular factors, kept current by Forrest and Tomlin's update ("Updated triangular
//! factors of the basis to maintain sparsity in the product form simplex method").
//!
//! A basic variable is known by its line: the row in which its column has its pivot.

use super::storage::{Entry, Lists, SparseVector};

/// Smaller entries of a solution are rounding error.
pub(super) const NEGLIGIBLE: f64 = 1e-15;

const VACANT: u32 = u32::MAX;

/// Marking a line as reached costs about as much as visiting this many.
const COST_OF_MARKING: usize = 4;

/// A triangular matrix, but for the order of its lines.
#[derive(Clone, Debug, Default)]
pub(super) struct Triangle {
    /// The entries off the diagonal.
    pub columns: Lists,
    rows: Lists,
    /// The lines in the order of their pivots, and each line's rank in that order.
    order: Vec<u32>,
    ranks: Vec<u32>,
    /// No earlier rank is in use.
    first: usize,
    /// One bit for each rank that a solve has yet to visit.
    pending: Vec<u64>,
}

impl Triangle {
    /// Empties the matrix, and leaves `spare` ranks ahead of the first pivot.
    fn reset(&mut self, lines: usize, spare: usize) {
        self.columns.reset(lines);
        self.order.clear();
        self.order.resize(spare, VACANT);
        self.ranks.clear();
        self.ranks.resize(lines, VACANT);
        self.first = spare;
    }

    fn grow(&mut self, lines: usize) {
        self.columns.grow(lines);
        self.rows.grow(lines);
        self.ranks.resize(lines, VACANT);
    }

    pub fn append(&mut self, line: usize) {
        self.ranks[line] = self.order.len() as u32;
        self.order.push(line as u32);
    }

    fn prepend(&mut self, line: usize) {
        self.first -= 1;
        (self.ranks[line], self.order[self.first]) = (self.first as u32, line as u32);
    }

    /// Substitutes through the rows or the columns, in rising or falling rank. It visits only the
    /// lines that the vector reaches, until those are so many that visiting all is quicker.
    #[inline]
    fn solve<const RISING: bool>(&mut self, by_rows: bool, vector: &mut SparseVector, pivot: impl Fn(usize) -> f64) {
        let Self { order, ranks, pending, first, .. } = self;
        let lists = if by_rows { &self.rows } else { &self.columns };
        let SparseVector { values, indices } = vector;
        pending.clear();
        pending.resize(order.len().div_ceil(64), 0);
        let mark = |pending: &mut [u64], line: u32| {
            let rank = ranks[line as usize] as usize;
            pending[rank / 64] |= 1 << (rank % 64);
        };
        let mut allowance = ((order.len() - *first) / COST_OF_MARKING) as isize - indices.len() as isize;
        if allowance > 0 {
            indices.iter().for_each(|&line| mark(pending, line));
        }
        indices.clear();
        let mut settle = |values: &mut [f64], line: u32| {
            let value = std::mem::take(&mut values[line as usize]);
            (value.abs() > NEGLIGIBLE).then(|| {
                let (value, entries) = (value * pivot(line as usize), lists.get(line as usize));
                values[line as usize] = value;
                indices.push(line);
                entries.iter().for_each(|&(other, entry)| values[other as usize] -= entry * value);
                entries
            })
        };
        let mut rest = *first..order.len();
        let mut word = if RISING { *first / 64 } else { pending.len().wrapping_sub(1) };
        while allowance > 0 {
            let Some(&bits) = pending.get(word) else { return };
            if bits == 0 {
                word = if RISING { word + 1 } else { word.wrapping_sub(1) };
                continue;
            }
            let bit = if RISING { bits.trailing_zeros() } else { bits.ilog2() } as usize;
            pending[word] ^= 1 << bit;
            let rank = 64 * word + bit;
            rest = if RISING { rank + 1..rest.end } else { rest.start..rank };
            let entries = settle(values, order[rank]).unwrap_or_default();
            allowance -= 1 + entries.len() as isize;
            if allowance > 0 {
                entries.iter().for_each(|entry| mark(pending, entry.0));
            }
        }
        let visit = |&line: &u32| {
            if line != VACANT && values[line as usize] != 0.0 {
                settle(values, line);
            }
        };
        if RISING { order[rest].iter().for_each(visit) } else { order[rest].iter().rev().for_each(visit) }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Factor {
    pub lower: Triangle,
    pub upper: Triangle,
    /// The reciprocal of each line's pivot.
    pub reciprocals: Vec<f64>,
    /// For each update, its line and the multiples of other lines that it added to that one.
    updated: Vec<u32>,
    multiples: Lists,
    /// What the next update needs of the last entering column, and of the last leaving line.
    spike: Vec<Entry>,
    leaving: Vec<Entry>,
    /// The entries that updates have added.
    pub growth: usize,
}

impl Factor {
    /// Empties the factors. `spare` lines may be added after they are finished.
    pub fn reset(&mut self, lines: usize, spare: usize) {
        self.lower.reset(lines, spare);
        self.upper.reset(lines, spare);
        self.reciprocals.resize(lines, 0.0);
        self.updated.clear();
        self.multiples.reset(0);
        self.growth = 0;
    }

    /// Follows the elimination, which writes only columns.
    pub fn finish(&mut self) {
        for triangle in [&mut self.lower, &mut self.upper] {
            triangle.rows.transpose(&triangle.columns, self.reciprocals.len());
        }
    }

    pub fn grow(&mut self, lines: usize) {
        self.lower.grow(lines);
        self.upper.grow(lines);
        self.reciprocals.resize(lines, 0.0);
    }

    pub fn updates(&self) -> usize {
        self.updated.len()
    }

    pub fn spare_lines(&self) -> usize {
        self.upper.first
    }

    /// Adds a slack row, given its entries in the lines of the basic variables.
    pub fn add_line(&mut self, line: usize, entries: impl Iterator<Item = Entry>) {
        self.lower.prepend(line);
        self.upper.prepend(line);
        self.reciprocals[line] = -1.0;
        self.upper.rows.set(line, entries);
        for &(other, entry) in self.upper.rows.get(line) {
            self.upper.columns.push(other as usize, (line as u32, entry));
        }
    }

    /// Multiplies a column by the inverse of the basis. Say so if it `may_enter` by the next update.
    pub fn solve(&mut self, vector: &mut SparseVector, may_enter: bool) {
        self.lower.solve::<true>(false, vector, |_| 1.0);
        for (update, &line) in self.updated.iter().enumerate() {
            let entries = self.multiples.get(update).iter();
            let sum: f64 = entries.map(|&(other, multiple)| multiple * vector.values[other as usize]).sum();
            if sum != 0.0 {
                vector.add(line, sum);
            }
        }
        if may_enter {
            self.spike.clear();
            self.spike.extend(vector.entries().filter(|entry| entry.1.abs() > NEGLIGIBLE));
        }
        self.upper.solve::<false>(false, vector, |line| self.reciprocals[line]);
    }

    /// Multiplies a row by the inverse. Say so if it is the unit row of a line that `may_leave`.
    pub fn solve_transposed(&mut self, vector: &mut SparseVector, may_leave: bool) {
        self.upper.solve::<true>(true, vector, |line| self.reciprocals[line]);
        if may_leave {
            self.leaving.clear();
            self.leaving.extend(vector.entries());
        }
        for (update, &line) in self.updated.iter().enumerate().rev() {
            let value = vector.values[line as usize];
            if value.abs() > NEGLIGIBLE {
                vector.add_multiple(value, self.multiples.get(update));
            }
        }
        self.lower.solve::<false>(true, vector, |_| 1.0);
    }

    /// Puts the entering column in the leaving line. `pivot` is the solved column's entry there.
    pub fn update(&mut self, line: usize, pivot: f64) {
        let Triangle { columns, rows, order, ranks, .. } = &mut self.upper;
        let is_own = |entry: &Entry| entry.0 as usize == line;
        for &(other, _) in columns.get(line) {
            rows.take(other as usize, is_own);
        }
        for &(other, _) in rows.get(line) {
            columns.take(other as usize, is_own);
        }
        rows.clear(line);
        columns.set(line, self.spike.iter().copied().filter(|entry| !is_own(entry)));
        columns.get(line).iter().for_each(|&(other, entry)| rows.push(other as usize, (line as u32, entry)));
        order[ranks[line] as usize] = VACANT;
        self.upper.append(line);
        let diagonal = 1.0 / self.reciprocals[line];
        let multiples = self.leaving.iter().filter(|entry| !is_own(entry));
        self.multiples.grow(self.updated.len() + 1);
        self.multiples.set(self.updated.len(), multiples.map(|&(other, entry)| (other, entry * diagonal)));
        self.updated.push(line as u32);
        self.reciprocals[line] /= pivot;
        self.growth += self.spike.len() + self.leaving.len();
    }
}
