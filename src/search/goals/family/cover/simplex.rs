//! A cover of weighted sums by the vertices of a simplex of weights, one for each objective.
//!
//! Every open goal is a non-negative mix of the vertices. If each vertex is at least some value on a
//! region, each goal is therefore at least its own value at the corner where the vertices have those.

use std::borrow::Cow;

use super::{Choice, Cover, Member, Shape};
use crate::numeric::{EPSILON, Interval, larger, smaller};
use crate::search::Goal;
use crate::search::goals::Layout;
use crate::search::goals::family::{Family, Opening};

/// Goals part ways once sharing a cutoff costs this share of the gap that is left.
const COSTLY_SHARING: f64 = 0.15;

/// Sharing blunts tightening, which does the more of the work the more variables there are. So it takes
/// between these many goals for each vertex but the first.
const FEWEST_SHARING: (usize, usize) = (3, 7);

/// A vertex keeps this share of the tolerance in hand, so that closing it closes a goal that lies on it despite rounding.
const MARGIN: f64 = 0.01;

/// With three objectives or more, goals part this share of the way from their kink to their centre.
const TOWARD_CENTRE: f64 = 0.5;

/// Covers the rounding of a quotient.
const INFLATION: f64 = 1.0 + 4.0 * EPSILON;

/// The weighted sums of a family, laid out for quick passes.
pub(in crate::search::goals) struct Mixes {
    /// For each objective, the goal that weighs it most.
    pub extremes: Vec<usize>,
    /// Positive factors by which every goal's weights sum to about one.
    scales: Vec<f64>,
    weights: Vec<f64>,
    offsets: Vec<f64>,
    /// Each goal's weights over an upper bound on that sum, rounded down.
    shares: Vec<f64>,
}

/// The vertex for an objective has the `base` weights, but `peaks` on that one.
///
/// Let a goal's weights `w` be scaled so that `w >= base` and `w . scales <= 1`, and let
/// `peaks[i] - base[i] >= (1 - base . scales)/scales[i]`. Then `w` is a convex combination of the vertices
/// and `base`, and `base` is itself a positive mix of the vertices.
#[derive(Clone)]
pub(super) struct Simplex {
    base: Vec<f64>,
    /// The objectives that some goal weighs, each with its peak.
    peaks: Vec<(usize, f64)>,
}

impl Mixes {
    pub fn new(goals: &[&Goal], layout: &Layout) -> Self {
        let sums = || goals.iter().map(|goal| &goal.pieces[0]);
        let weights: Vec<f64> = sums().flat_map(|sum| sum.weights.iter().copied()).collect();
        let count = weights.len() / goals.len();
        let heaviest =
            |j: usize| (0..goals.len()).max_by(|a, b| weights[a * count + j].total_cmp(&weights[b * count + j]));
        let extremes: Vec<usize> = (0..count).filter_map(heaviest).collect();
        let scale = |(j, &goal): (usize, &usize)| {
            let scale = layout.positions[goal].get(j).map(|position| position / weights[goal * count + j]);
            scale.filter(|scale| scale.is_normal()).unwrap_or(1.0).abs()
        };
        let scales: Vec<f64> = extremes.iter().enumerate().map(scale).collect();
        let shares = weights.chunks(count).flat_map(|own| {
            let total = Interval::point(total(own, &scales).high);
            own.iter().map(move |&weight| (Interval::point(weight) / total).low)
        });
        Self { shares: shares.collect(), offsets: sums().map(|sum| sum.offset).collect(), extremes, scales, weights }
    }

    fn shares(&self, goal: usize) -> &[f64] {
        &self.shares[goal * self.scales.len()..][..self.scales.len()]
    }

    /// At most `offset` plus the goal's weights times `corner`: each of the products and sums errs by at most
    /// half an `EPSILON` of the terms' total size.
    #[inline]
    fn least_sum(&self, goal: usize, corner: &[f64], offset: f64) -> f64 {
        let terms = self.weights[goal * corner.len()..].iter().zip(corner).map(|(weight, value)| weight * value);
        let (sum, size) = terms.fold((offset, offset.abs()), |(sum, size), term| (sum + term, size + term.abs()));
        larger(sum - (corner.len() + 2) as f64 * EPSILON * size, f64::NEG_INFINITY)
    }

    /// At most the goal's value at these objectives.
    #[inline]
    pub fn least_value(&self, goal: usize, corner: &[f64]) -> f64 {
        self.least_sum(goal, corner, self.offsets[goal])
    }

    /// The smallest simplex of this form around the goals, and the goal that is nearest to each vertex.
    fn enclose(&self, open: &[Opening]) -> (Simplex, Vec<Opening>) {
        let (mut base, mut peaks, mut nearest) = (Vec::new(), Vec::new(), Vec::new());
        for objective in 0..self.scales.len() {
            let (mut least, mut most) = (f64::INFINITY, (f64::NEG_INFINITY, open[0]));
            for opening in open {
                let share = self.shares(opening.goal)[objective];
                least = smaller(share, least);
                if share > most.0 {
                    most = (share, *opening);
                }
            }
            base.push(least);
            if open.iter().any(|opening| self.weights[opening.goal * self.scales.len() + objective] > 0.0) {
                peaks.push((objective, 0.0));
                nearest.push(most.1);
            }
        }
        let rest = Interval::ONE - total(&base, &self.scales);
        for (objective, peak) in &mut peaks {
            *peak = (Interval::point(base[*objective]) + rest / Interval::point(self.scales[*objective])).high;
        }
        (Simplex { base, peaks }, nearest)
    }

    fn centre(&self, open: &[Opening]) -> Vec<f64> {
        let sum = |j: usize| open.iter().map(|opening| self.shares(opening.goal)[j]).sum::<f64>();
        (0..self.scales.len()).map(|j| sum(j) / open.len() as f64).collect()
    }

    /// Groups the goals by the vertex toward which they lie from `centre`, unless that leaves them together.
    fn part_around(&self, open: &[Opening], centre: &[f64]) -> Option<Vec<Vec<Opening>>> {
        let mut groups = vec![Vec::new(); centre.len()];
        for opening in open {
            let lead = |j: &usize| (self.shares(opening.goal)[*j] - centre[*j]) * self.scales[*j];
            groups[(0..centre.len()).max_by(|a, b| lead(a).total_cmp(&lead(b)))?].push(*opening);
        }
        groups.retain(|group| !group.is_empty());
        (groups.len() > 1).then_some(groups)
    }
}

fn total(weights: &[f64], scales: &[f64]) -> Interval {
    weights.iter().zip(scales).fold(Interval::ZERO, |sum, (&weight, &scale)| sum + Interval::point(weight) * scale)
}

impl Simplex {
    /// The objectives at which the vertices have these values, rounded down.
    ///
    /// With `t = peaks - base` and `s = base . corner`, vertex `i` has the value `s + t[i] corner[i]`.
    pub fn corner(&self, values: &[f64]) -> Vec<f64> {
        let rise = |&(objective, peak): &(usize, f64)| Interval::point(peak) - Interval::point(self.base[objective]);
        if !(values.iter().all(|value| value.is_finite()) && self.peaks.iter().all(|peak| rise(peak).low > 0.0)) {
            return vec![f64::NEG_INFINITY; self.base.len()];
        }
        let (mut above, mut below) = (Interval::ZERO, Interval::ONE);
        for (peak, &value) in self.peaks.iter().zip(values) {
            let part = Interval::point(self.base[peak.0]) / rise(peak);
            (above, below) = (above + part * value, below + part);
        }
        let mut corner = vec![0.0; self.base.len()];
        for (peak, &value) in self.peaks.iter().zip(values) {
            corner[peak.0] = ((Interval::point(value) - above / below) / rise(peak)).low;
        }
        corner
    }
}

impl<'a> Family<'a> {
    pub(super) fn cover_by_simplex(&self, mixes: &Mixes, open: &[Opening], must_part: bool) -> Choice<'a> {
        let (simplex, nearest) = mixes.enclose(open);
        let for_each_vertex = self.variables.saturating_sub(2).clamp(FEWEST_SHARING.0, FEWEST_SHARING.1);
        if open.len() < for_each_vertex * nearest.len().saturating_sub(1) || nearest.len() < 2 {
            return Err(open.iter().map(|&opening| vec![opening]).collect());
        } else if must_part {
            return Err(mixes.part_around(open, &mixes.centre(open)).unwrap_or_else(|| self.halves(open)));
        }
        let vertex = |(&(objective, peak), opening): (&(usize, f64), &Opening)| {
            let mut weights = simplex.base.clone();
            weights[objective] = peak;
            let nearest = self.nearest_to(&weights, mixes, opening.goal);
            let goal = Goal::weighted_sum(weights, 0.0, self.goals[nearest].unit);
            let cutoff = self.best[nearest].as_ref().map_or(f64::INFINITY, |best| {
                goal.value(&best.objectives) - (1.0 - MARGIN) * (self.values[nearest] - self.cutoffs[nearest])
            });
            Member {
                goal: Cow::Owned(goal),
                cutoff,
                excess: 0.0,
                nearest,
                own_cutoff: self.cutoffs[nearest],
                gap: self.gap(opening),
            }
        };
        let mut members: Vec<_> = simplex.peaks.iter().zip(&nearest).map(vertex).collect();
        let cutoffs: Vec<_> = members.iter().map(|member| member.cutoff).collect();
        if cutoffs.contains(&f64::INFINITY) {
            members.iter_mut().for_each(|member| member.cutoff = f64::INFINITY);
            return Ok(Cover { members, shape: Shape::Simplex(simplex) });
        }
        let Some((shortfalls, kink)) = self.shortfalls(mixes, &simplex, &cutoffs, open) else {
            return Err(self.halves(open));
        };
        let gap = members.iter().map(|member| member.gap).fold(0.0, larger);
        if shortfalls.width() > COSTLY_SHARING * gap {
            // On a line the kink is the best place to part. Elsewhere it often lies on an edge, and parts few goals off.
            let share = if members.len() > 2 { TOWARD_CENTRE } else { 0.0 };
            let toward = |(centre, kink): (f64, &f64)| kink + share * (centre - kink);
            let centre: Vec<_> = mixes.centre(open).into_iter().zip(mixes.shares(kink)).map(toward).collect();
            return Err(mixes.part_around(open, &centre).unwrap_or_else(|| self.halves(open)));
        }
        for member in &mut members {
            member.excess = INFLATION * shortfalls.high;
            member.cutoff = (Interval::point(member.cutoff) + Interval::point(member.excess)).high;
        }
        Ok(Cover { members, shape: Shape::Simplex(simplex) })
    }

    /// Walks from a goal to the one that is nearest to these weights, open or not. A vertex may lie beyond
    /// the open goals, where their incumbents would give it a cutoff that no bound can reach.
    fn nearest_to(&self, weights: &[f64], mixes: &Mixes, start: usize) -> usize {
        let distance = |goal: usize| {
            let parts = mixes.shares(goal).iter().zip(weights).zip(&mixes.scales);
            parts.map(|((share, weight), scale)| ((share - weight) * scale).powi(2)).sum::<f64>()
        };
        let nearer = |&goal: &usize| {
            let best = self.neighbours[goal].iter().copied().min_by(|&a, &b| distance(a).total_cmp(&distance(b)));
            best.filter(|&best| distance(best) < distance(goal))
        };
        std::iter::successors(Some(start), nearer).last().unwrap_or(start)
    }

    /// The range of what the goals need added to all the vertices' `cutoffs`, and the goal that needs most.
    fn shortfalls(
        &self,
        mixes: &Mixes,
        simplex: &Simplex,
        cutoffs: &[f64],
        open: &[Opening],
    ) -> Option<(Interval, usize)> {
        let (corner, lift) = (simplex.corner(cutoffs), simplex.corner(&vec![1.0; cutoffs.len()]));
        let (mut range, mut kink) = (Interval::ZERO, open[open.len() / 2].goal);
        for &Opening { goal, .. } in open {
            // Adding one to every vertex's value adds at least `rate` to this goal's.
            let rate = mixes.least_sum(goal, &lift, 0.0);
            let shortfall = (self.cutoffs[goal] - mixes.least_value(goal, &corner)) / rate;
            (rate > 0.0 && shortfall.is_finite()).then_some(())?;
            range.low = smaller(shortfall, range.low);
            if shortfall > range.high {
                (range.high, kink) = (shortfall, goal);
            }
        }
        Some((range, kink))
    }
}
