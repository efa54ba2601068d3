//! The stretches of a front that weighted sums pass over.

use super::dominance::{minimized, ranges};
use super::{Kind, Point, Run, indicators, strategy, weights};

/// A shorter stretch is not worth a warning.
const LEAST_SHARE: f64 = 0.1;
/// With three or more objectives, finding neighbours takes quadratic time.
const MOST_POINTS: usize = 3000;

/// An even front has gaps of about one step of the weights, so a jump spans at least this many.
const LEAST_STEPS: f64 = 2.5;

/// Two neighbouring points of a sweep with no row between them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Jump<'a> {
    pub from: &'a Point,
    pub to: &'a Point,
    /// The largest share of any objective's range that lies between them.
    pub share: f64,
}

impl Run {
    /// The gaps in a weighted-sum front that are too wide for the spacing of its weights to
    /// explain, the widest first. Other runs have none.
    pub(crate) fn jumps(&self) -> Vec<Jump<'_>> {
        let count = self.objectives.len();
        let weighted = self.kind == Kind::Sweep && strategy::is_weighted(self.options.strategy);
        if !weighted || !self.complete || (count > 2 && self.front.len() > MOST_POINTS) {
            return Vec::new();
        }
        let vectors: Vec<Vec<f64>> = self.front.iter().map(|point| minimized(point, &self.objectives)).collect();
        let seen = ranges(vectors.iter().map(Vec::as_slice), count);
        let span = |j: usize| self.objectives[j].scale.unwrap_or(0.0).max(seen[j]).max(f64::MIN_POSITIVE);
        let scaled = |vector: &Vec<f64>| (0..count).map(|j| (vector[j] - vectors[0][j]) / span(j)).collect();
        let scaled: Vec<Vec<f64>> = vectors.iter().map(scaled).collect();
        let budget = if self.options.weight_vectors.is_empty() { self.options.weights } else { self.rows.len() };
        let least = LEAST_SHARE.max(LEAST_STEPS / weights::lattice_shape(count, budget).0 as f64);
        let jump = |(a, b, _): (usize, usize, f64)| Jump {
            from: &self.front[a.min(b)],
            to: &self.front[a.max(b)],
            share: indicators::excess(&scaled[a], &scaled[b]).max(indicators::excess(&scaled[b], &scaled[a])),
        };
        let mut jumps: Vec<Jump> = indicators::neighbours(&scaled).into_iter().map(jump).collect();
        jumps.retain(|jump| jump.share > least);
        jumps.sort_by(|a, b| b.share.total_cmp(&a.share));
        jumps
    }
}
