//! Rows that have one point, and columns that several tables share.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHasher};

use crate::pareto::Run;

/// Rows fold when their objectives agree to this share of each range, which six digits would not tell apart,
const SAME_POINT: f64 = 1e-6;
/// or to this share of their size, where the range is itself only rounding.
const ROUNDING: f64 = 1e-12;

/// The places of the rows, in groups that have one status and the same objectives.
pub(crate) fn folded_rows(run: &Run) -> Vec<Vec<usize>> {
    let step = |objective: usize| {
        let values = || run.front.iter().map(|point| point.objectives[objective]);
        let (low, high) = (values().fold(f64::INFINITY, f64::min), values().fold(f64::NEG_INFINITY, f64::max));
        (SAME_POINT * (high - low)).max(ROUNDING * low.abs())
    };
    let steps: Vec<f64> = (0..run.objectives.len()).map(step).collect();
    let (mut groups, mut known) = (Vec::<Vec<usize>>::new(), FxHashMap::default());
    for (place, row) in run.rows.iter().enumerate() {
        let mut hasher = FxHasher::default();
        row.status.name().hash(&mut hasher);
        for (value, step) in row.point.iter().flat_map(|point| point.objectives.iter().zip(&steps)) {
            let cell = if step.is_normal() { (value / step).round() } else { *value };
            (cell + 0.0).to_bits().hash(&mut hasher);
        }
        let group = *known.entry(hasher.finish()).or_insert(groups.len());
        groups.resize_with(groups.len().max(group + 1), Vec::new);
        groups[group].push(place);
    }
    groups
}

/// The columns of several tables with each key once, and where each table's own are among them. The tables of a study
/// differ if its parameter sizes an array.
pub(super) fn united<T, K: Hash + Eq>(
    tables: impl Iterator<Item = Vec<T>>,
    key: impl Fn(&T) -> K,
) -> (Vec<T>, Vec<Vec<usize>>) {
    let (mut all, mut known) = (Vec::new(), FxHashMap::default());
    let mut place = |column: T| {
        *known.entry(key(&column)).or_insert_with(|| {
            all.push(column);
            all.len() - 1
        })
    };
    let places = tables.map(|table| table.into_iter().map(&mut place).collect()).collect();
    (all, places)
}
