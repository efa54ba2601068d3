//! Carries cuts and the basis from one program to the next: from round to round, and from a node to its children.

use std::sync::Arc;

use super::rows::{Origin, Owner, Rows};
use crate::numeric::{Basis, Interval, Standing};
use crate::search::{Cut, PooledCut, WarmStart};

/// A cut is dropped once it has been slack in this many programs in a row.
const OLDEST: u8 = 3;

/// Keys are a slot's or a row's number times this, plus a kind. The last kind is that of linear rows.
const KINDS: usize = 16;

impl Rows<'_> {
    /// For each row before the cuts, a key that the same row has in any other program.
    fn keys(&self) -> impl Iterator<Item = u32> {
        let envelopes = self.owners[..self.owners.len() - self.origins.len()].chunk_by(|a, b| a == b).flat_map(|run| {
            let (number, kind) = match run[0] {
                Owner::Slot(slot, side) => (slot, side as usize),
                Owner::Piece(index) => (index, 2),
                Owner::Ratios(index) => (index, 3),
                Owner::Curve => (0, 4),
                Owner::HalfSpace(index) => (index, 5),
            };
            (0..run.len()).map(move |place| (KINDS * number + 2 * kind + place.min(1)) as u32)
        });
        (0..self.linear_rows).map(|row| (KINDS * row + KINDS - 1) as u32).chain(envelopes)
    }

    /// Adds the inherited cuts, and returns the inherited basis in terms of this program.
    pub(super) fn inherit(&mut self, start: &WarmStart) -> Basis {
        let standing = |key: u32| {
            start.rows.binary_search_by_key(&key, |row| row.0).map_or(Standing::Basic, |place| start.rows[place].1)
        };
        let mut rows: Vec<_> = self.keys().map(standing).collect();
        for PooledCut { cut, age, is_lasting } in &start.cuts {
            // A column that this goal does not need is fixed at zero, where its cuts do not hold.
            if cut.entries.iter().all(|entry| self.estimator.is_column[self.plan.lifted[entry.0 as usize]]) {
                self.program.add_row(
                    cut.entries.iter().map(|&(column, factor)| (column as usize, factor)),
                    Interval::at_most(cut.limit),
                );
                self.owners.push(cut.subject.map_or(Owner::Curve, |(slot, side)| Owner::Slot(slot, side)));
                self.origins.push(Origin { inherited: Some(cut.clone()), age: *age, is_lasting: *is_lasting });
                rows.push(if *age == 0 { Standing::Upper } else { Standing::Basic });
            }
        }
        Basis { columns: start.columns.clone(), rows }
    }

    /// What the next program should start from, given this one's basis.
    pub(super) fn bequeath(&self, basis: Basis) -> WarmStart {
        let mut rows: Vec<_> =
            self.keys().zip(basis.rows.iter().copied()).filter(|row| row.1 != Standing::Basic).collect();
        rows.sort_unstable_by_key(|row| row.0);
        let cuts = self.owned().skip(self.owners.len() - self.origins.len()).zip(&self.origins).filter_map(
            |((row, owner), origin)| {
                let age = match basis.rows[row] {
                    Standing::Basic if origin.inherited.is_none() => OLDEST,
                    Standing::Basic => origin.age + 1,
                    Standing::Lower | Standing::Upper => 0,
                };
                let subject = if let Owner::Slot(slot, side) = owner { Some((slot, side)) } else { None };
                let new = || {
                    Arc::new(Cut {
                        entries: self.program.row(row).into(),
                        limit: self.program.limits(row).high,
                        subject,
                    })
                };
                (age <= OLDEST).then(|| PooledCut {
                    cut: origin.inherited.clone().unwrap_or_else(new),
                    age,
                    is_lasting: origin.is_lasting,
                })
            },
        );
        WarmStart { cuts: cuts.collect(), columns: basis.columns, rows }
    }
}
