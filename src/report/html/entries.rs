//! Which rows or points of a run a page holds.

use crate::pareto::{Kind, Point, Row, Run};

/// A row of a sweep, or a point of a whole front.
#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    pub index: usize,
    pub point: Option<&'a Point>,
    pub row: Option<&'a Row>,
}

pub(super) fn entries(run: &Run) -> Vec<Entry<'_>> {
    match run.kind {
        Kind::Front => {
            (1..).zip(&run.front).map(|(index, point)| Entry { index, point: Some(point), row: None }).collect()
        }
        Kind::Sweep => {
            run.rows.iter().map(|row| Entry { index: row.index, point: row.point.as_ref(), row: Some(row) }).collect()
        }
    }
}

/// About `room` entries: even samples of the proven and the unproven ones, and each objective's extremes.
pub(super) fn sample(entries: Vec<Entry>, objectives: usize, room: usize) -> Vec<Entry> {
    if entries.len() <= room {
        return entries;
    }
    let (open, proven): (Vec<Entry>, Vec<Entry>) =
        entries.iter().partition(|entry| entry.row.is_some_and(|row| !row.status.is_proven()));
    let mut kept = Vec::new();
    let open_room = open.len().min((room / 2).max(room.saturating_sub(proven.len())));
    for (group, room) in [(open, open_room), (proven, room - open_room)] {
        let count = room.min(group.len());
        kept.extend((0..count).map(|place| group[place * group.len() / count]));
    }
    for objective in 0..objectives {
        let values = || entries.iter().filter_map(|entry| Some((entry.point?.objectives[objective], *entry)));
        let order = |a: &(f64, Entry), b: &(f64, Entry)| a.0.total_cmp(&b.0);
        kept.extend(values().min_by(order).into_iter().chain(values().max_by(order)).map(|extreme| extreme.1));
    }
    kept.sort_by_key(|entry| entry.index);
    kept.dedup_by_key(|entry| entry.index);
    kept
}
