//! Joins the many small polygons of a region into a few outlines, which draw without seams.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

/// The lowest and highest value of each variable.
pub(super) type Window = [[f64; 2]; 2];

pub(super) type Pair = [f64; 2];

/// Corners are moved to a lattice with this many steps across the window, so that shared ones match.
const LATTICE: f64 = 1e6;

/// An arbitrary part of a step, which keeps round numbers from lying half way between two steps.
const SHIFT: f64 = 0.123_456_789;

/// The edges of a union of polygons. An edge that two of them share cancels.
pub(super) struct Outlines {
    window: Window,
    edges: FxHashMap<[[i32; 2]; 2], i32>,
}

impl Outlines {
    pub fn new(window: Window) -> Self {
        Self { window, edges: FxHashMap::default() }
    }

    /// Adds a polygon whose corners run anticlockwise.
    pub fn add(&mut self, polygon: &[Pair]) {
        let window = self.window;
        let snap = |pair: Pair| {
            [0, 1].map(|axis| {
                ((pair[axis] - window[axis][0]) / (window[axis][1] - window[axis][0]) * LATTICE + SHIFT).round() as i32
            })
        };
        for (place, &from) in polygon.iter().enumerate() {
            let (from, to) = (snap(from), snap(polygon[(place + 1) % polygon.len()]));
            let key = [from.min(to), from.max(to)];
            let count = self.edges.remove(&key).unwrap_or(0) + from.cmp(&to) as i32;
            if count != 0 {
                self.edges.insert(key, count);
            }
        }
    }

    /// Closed outlines, largest first, each with whether it encloses polygons or a hole among them.
    pub fn join(self) -> Vec<(Vec<Pair>, bool)> {
        let mut next: BTreeMap<[i32; 2], Vec<[i32; 2]>> = BTreeMap::new();
        for ([low, high], count) in self.edges {
            let (from, to) = if count < 0 { (low, high) } else { (high, low) };
            next.entry(from).or_default().extend(std::iter::repeat_n(to, count.unsigned_abs() as usize));
        }
        let mut outlines = Vec::new();
        for start in next.keys().copied().collect::<Vec<_>>() {
            let mut outline = vec![start];
            while let Some(to) = next.get_mut(&outline[outline.len() - 1]).and_then(Vec::pop) {
                outline.push(to);
            }
            let cross =
                |a: [i32; 2], b: [i32; 2]| i64::from(a[0]) * i64::from(b[1]) - i64::from(a[1]) * i64::from(b[0]);
            let area: i64 = outline.windows(2).map(|edge| cross(edge[0], edge[1])).sum();
            // Anything smaller is a crack between two cells that rounding has opened.
            if area.abs() as f64 > 0.1 * LATTICE {
                outlines.push((outline, area));
            }
        }
        outlines.sort_by_key(|outline| -outline.1.abs());
        let [across, up] = self.window;
        let value = |[low, high]: [f64; 2], step: i32| low + (high - low) * f64::from(step) / LATTICE;
        let pairs =
            |outline: Vec<[i32; 2]>| outline.into_iter().map(|[x, y]| [value(across, x), value(up, y)]).collect();
        outlines.into_iter().map(|(outline, area)| (pairs(outline), area > 0)).collect()
    }
}
