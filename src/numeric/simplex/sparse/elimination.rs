//! Gaussian elimination in Markowitz's order, as in Suhl and Suhl, "Computing sparse LU
//! factorizations for large-scale linear programming bases". It takes any set of columns, and
//! leaves out those that depend on the others.

use super::factor::{Factor, NEGLIGIBLE};
use super::storage::{Entry, Lists};
use crate::numeric::larger;

/// A pivot is at least this share of its column's largest entry, which limits rounding error.
const THRESHOLD: f64 = 0.05;

/// A column with no larger entry left depends on the others.
const SMALLEST_PIVOT: f64 = 1e-11;

/// The search for a sparse pivot ends after this many rows and columns.
const SEARCHED: usize = 3;

const NONE: u32 = u32::MAX;

/// Loading an entry counts as this much work.
const WORK_PER_ENTRY: usize = 4;

/// A column waits while its best pivot fills this many times the square of its length.
const EXCESSIVE_FILL: usize = 16;

/// Rows or columns, filed by their number of entries in doubly linked rings.
#[derive(Clone, Debug, Default)]
struct Buckets {
    /// The previous and the next of each item, and then of each bucket's head.
    links: Vec<(u32, u32)>,
    items: usize,
}

impl Buckets {
    fn reset(&mut self, items: usize, largest_count: usize) {
        self.items = items;
        self.links.clear();
        self.links.extend((0..=(items + largest_count) as u32).map(|own| (own, own)));
    }

    #[inline]
    fn remove(&mut self, item: usize) {
        let (previous, next) = std::mem::replace(&mut self.links[item], (item as u32, item as u32));
        self.links[previous as usize].1 = next;
        self.links[next as usize].0 = previous;
    }

    #[inline]
    fn file(&mut self, item: usize, count: usize) {
        self.remove(item);
        let head = (self.items + count).min(self.links.len() - 1);
        let next = std::mem::replace(&mut self.links[head].1, item as u32);
        self.links[next as usize].0 = item as u32;
        self.links[item] = (head as u32, next);
    }

    #[inline]
    fn after(&self, link: usize) -> Option<usize> {
        Some(self.links[link].1 as usize).filter(|&next| next < self.items)
    }

    #[inline]
    fn first(&self, count: usize) -> Option<usize> {
        self.after(self.items + count)
    }
}

#[derive(Clone, Copy)]
struct Pivot {
    /// The most entries that it can fill in.
    fill: usize,
    row: usize,
    column: usize,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Elimination {
    /// For each row, the candidate that has its pivot there.
    owners: Vec<u32>,
    /// Each candidate's entries in the rows that are left, and in those that are done.
    active: Lists,
    done: Lists,
    /// Each row's candidates, including some that are gone, and how many are not.
    patterns: Lists<u32>,
    counts: Vec<u32>,
    columns: Buckets,
    rows: Buckets,
    multiples: Vec<f64>,
    /// For each row, the last visit to a column that had an entry there.
    visits: Vec<usize>,
    /// The entries handled, which measures the time taken.
    pub work: usize,
}

impl Elimination {
    /// The candidate whose pivot is in this row. Without one, the factors hold the row's own slack.
    pub fn owner(&self, row: usize) -> Option<usize> {
        Some(self.owners[row]).filter(|&owner| owner != NONE).map(|owner| owner as usize)
    }

    /// Writes the factors of the `candidates` among the `matrix`'s columns, whose entries are all in `rows`.
    pub fn factorize(&mut self, matrix: &Lists, candidates: &[u32], rows: &[u32], factor: &mut Factor) {
        self.load(matrix, candidates, rows, factor);
        let largest_count = candidates.len().max(rows.len());
        while let Some(pivot) = self.find_pivot(largest_count) {
            self.eliminate(pivot, factor);
        }
        for &row in rows.iter().filter(|&&row| self.owners[row as usize] == NONE) {
            Self::record(row as usize, -1.0, factor);
        }
        factor.finish();
    }

    fn record(row: usize, pivot: f64, factor: &mut Factor) {
        factor.lower.append(row);
        factor.upper.append(row);
        factor.reciprocals[row] = 1.0 / pivot;
    }

    /// Pivots on the slacks, which need no elimination, and files the rest.
    fn load(&mut self, matrix: &Lists, candidates: &[u32], rows: &[u32], factor: &mut Factor) {
        let lines = factor.reciprocals.len();
        self.owners.clear();
        self.owners.resize(lines, NONE);
        for (candidate, &column) in candidates.iter().enumerate() {
            if let [(row, -1.0)] = *matrix.get(column as usize)
                && self.owners[row as usize] == NONE
            {
                self.owners[row as usize] = candidate as u32;
                Self::record(row as usize, -1.0, factor);
            }
        }
        let largest_count = candidates.len().max(rows.len());
        self.active.reset(candidates.len());
        self.done.reset(candidates.len());
        self.patterns.reset(lines);
        self.columns.reset(candidates.len(), largest_count);
        self.rows.reset(lines, largest_count);
        self.multiples.resize(lines, 0.0);
        self.visits.clear();
        self.visits.resize(lines, 0);
        self.work = lines;
        for (candidate, &column) in candidates.iter().enumerate() {
            let entries = matrix.get(column as usize).iter().copied();
            let is_left = |entry: &Entry| self.owners[entry.0 as usize] == NONE;
            self.work += WORK_PER_ENTRY * entries.len();
            self.active.set(candidate, entries.clone().filter(is_left));
            let active = self.active.get(candidate);
            if !active.is_empty() {
                self.done.set(candidate, entries.filter(|entry| !is_left(entry)));
                active.iter().for_each(|entry| self.patterns.push(entry.0 as usize, candidate as u32));
                self.columns.file(candidate, active.len());
            }
        }
        self.counts.clear();
        self.counts.extend((0..lines).map(|row| self.patterns.get(row).len() as u32));
        rows.iter().for_each(|&row| self.rows.file(row as usize, self.counts[row as usize] as usize));
    }

    fn largest(&self, column: usize) -> f64 {
        self.active.get(column).iter().fold(0.0, |largest, entry| larger(entry.1.abs(), largest))
    }

    fn best_in_column(&self, column: usize) -> Option<Pivot> {
        let (entries, least) = (self.active.get(column), larger(THRESHOLD * self.largest(column), SMALLEST_PIVOT));
        let stable = entries.iter().filter(|entry| entry.1.abs() >= least);
        let row = stable.min_by_key(|entry| self.counts[entry.0 as usize])?.0 as usize;
        Some(Pivot { fill: (entries.len() - 1) * (self.counts[row] as usize - 1), row, column })
    }

    fn best_in_row(&self, row: usize) -> Option<Pivot> {
        let (others, mut best) = (self.counts[row] as usize - 1, None::<Pivot>);
        for column in self.patterns.get(row).iter().map(|&column| column as usize) {
            let entries = self.active.get(column);
            let fill = entries.len().saturating_sub(1) * others;
            if best.is_none_or(|best| fill < best.fill)
                && let Some(entry) = entries.iter().find(|entry| entry.0 as usize == row)
                && entry.1.abs() >= SMALLEST_PIVOT
                // A row's only entry changes no other column, so it may be small.
                && (others == 0 || entry.1.abs() >= THRESHOLD * self.largest(column))
            {
                best = Some(Pivot { fill, row, column });
            }
        }
        best
    }

    fn find_pivot(&mut self, largest_count: usize) -> Option<Pivot> {
        let (mut best, mut searched) = (None::<Pivot>, 0);
        for count in 1..=largest_count {
            let mut is_enough = |pivot: Pivot| {
                let least = best.filter(|best| best.fill <= pivot.fill).unwrap_or(pivot);
                (best, searched) = (Some(least), searched + 1);
                searched >= SEARCHED || least.fill <= (count - 1) * (count - 1)
            };
            let mut next = self.columns.first(count);
            while let Some(column) = next {
                next = self.columns.after(column);
                match self.best_in_column(column) {
                    None => self.retire(column),
                    // Its stable entries are all in long rows, so it waits.
                    Some(pivot) if pivot.fill > EXCESSIVE_FILL * count * count => {
                        self.columns.file(column, pivot.fill.isqrt())
                    }
                    Some(pivot) if is_enough(pivot) => return best,
                    Some(_) => {}
                }
            }
            let mut next = self.rows.first(count);
            while let Some(row) = next {
                next = self.rows.after(row);
                match self.best_in_row(row) {
                    None => self.rows.remove(row),
                    Some(pivot) if is_enough(pivot) => return best,
                    Some(_) => {}
                }
            }
        }
        best
    }

    /// Takes a column out of what is left to eliminate.
    fn retire(&mut self, column: usize) {
        for &(row, _) in self.active.get(column) {
            self.counts[row as usize] -= 1;
            self.rows.file(row as usize, self.counts[row as usize] as usize);
        }
        self.active.clear(column);
        self.columns.remove(column);
    }

    fn eliminate(&mut self, Pivot { row, column, .. }: Pivot, factor: &mut Factor) {
        let in_row = |entry: &Entry| entry.0 as usize == row;
        let pivot = self.active.take(column, in_row).map_or(1.0, |entry| entry.1);
        self.owners[row] = column as u32;
        Self::record(row, pivot, factor);
        factor.upper.columns.set(row, self.done.get(column).iter().copied());
        let below = self.active.get(column).iter().filter(|entry| entry.1.abs() > NEGLIGIBLE);
        factor.lower.columns.set(row, below.map(|&(other, entry)| (other, entry / pivot)));
        let multiples = factor.lower.columns.get(row);
        self.retire(column);
        self.rows.remove(row);
        multiples.iter().for_each(|&(other, multiple)| self.multiples[other as usize] = multiple);
        for place in 0..self.patterns.get(row).len() {
            let column = self.patterns.get(row)[place] as usize;
            let Some((_, above)) = self.active.take(column, in_row) else { continue };
            if above.abs() > NEGLIGIBLE {
                self.done.push(column, (row as u32, above));
                self.subtract(column, above, multiples);
            }
            self.columns.file(column, self.active.get(column).len());
        }
        for &(other, _) in multiples {
            self.multiples[other as usize] = 0.0;
            self.rows.file(other as usize, self.counts[other as usize] as usize);
        }
    }

    /// Subtracts the `multiples` of a column's entry in the pivot's row from its other entries.
    fn subtract(&mut self, column: usize, above: f64, multiples: &[Entry]) {
        if multiples.is_empty() {
            return;
        }
        self.work += multiples.len() + self.active.get(column).len();
        let visit = self.work;
        for (row, entry) in self.active.get_mut(column) {
            *entry -= self.multiples[*row as usize] * above;
            self.visits[*row as usize] = visit;
        }
        for &(row, multiple) in multiples.iter().filter(|entry| self.visits[entry.0 as usize] != visit) {
            self.active.push(column, (row, -multiple * above));
            self.patterns.push(row as usize, column as u32);
            self.counts[row as usize] += 1;
        }
    }
}
