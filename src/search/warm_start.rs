//! What a node hands down to its children, so that their linear programs need few pivots and few new cuts.
//!
//! It travels with the node and not with the thread, which keeps results independent of the threads.

use std::sync::Arc;

use crate::numeric::{Side, Standing};

/// `entries . columns <= limit`, on the whole region.
#[derive(Debug)]
pub(crate) struct Cut {
    pub entries: Box<[(u32, f64)]>,
    pub limit: f64,
    /// The one quantity that it bounds, in the backend's own numbering, if it bounds no mix of them.
    pub subject: Option<(usize, Side)>,
}

#[derive(Clone, Debug)]
pub(crate) struct PooledCut {
    pub cut: Arc<Cut>,
    /// The solves since it last bound.
    pub age: u8,
    /// Whether it holds on the region as it was before the last query narrowed it.
    pub is_lasting: bool,
}

/// A pool of cuts, and the basis of the last program.
#[derive(Clone, Debug, Default)]
pub(crate) struct WarmStart {
    pub cuts: Vec<PooledCut>,
    pub columns: Vec<Standing>,
    /// The other rows that bound, in order of the backend's keys for them.
    pub rows: Vec<(u32, Standing)>,
}

impl WarmStart {
    /// Takes in the cuts that another query has left on the same region.
    pub fn add_cuts_of(&mut self, other: &Self) {
        let known: rustc_hash::FxHashSet<_> = self.cuts.iter().map(|pooled| Arc::as_ptr(&pooled.cut)).collect();
        let new = other.cuts.iter().filter(|pooled| !known.contains(&Arc::as_ptr(&pooled.cut)));
        self.cuts.extend(new.map(|pooled| PooledCut { age: pooled.age.max(1), ..pooled.clone() }));
    }

    /// Its share of the memory, since relatives hold the same cuts.
    pub fn bytes(&self) -> usize {
        let cuts = self
            .cuts
            .iter()
            .map(|pooled| 16 + (64 + size_of_val(&*pooled.cut.entries)) / Arc::strong_count(&pooled.cut));
        cuts.sum::<usize>() + self.columns.len() + size_of_val(&self.rows[..])
    }
}
