//! Adaptive weighted sums: after the corners, each weight is where the convex hull of the points
//! found lies farthest from the proven bounds. It stops when no weight can find anything new.

use super::envelope::{Lower, Upper, Vertex};
use super::ranges::{self, Solved};
use crate::Result;
use crate::pareto::context::Context;
use crate::pareto::payoff::Frame;
use crate::pareto::rows::{Label, Sweep};
use crate::pareto::{Point, Row, Run, Strategy, WeightRange, weights};
use crate::search::{Candidate, Status};

/// Weights that agree to this share differ only by the rounding of a vertex.
const SAME_WEIGHT: f64 = 1e-9;

pub(super) fn corners(objectives: usize) -> Vec<Label> {
    (0..objectives).map(|j| Label::weighted(j + 1, weights::corner(objectives, j))).collect()
}

pub(super) fn rows(sweep: &Sweep) -> Result<Vec<Row>> {
    let context = sweep.context;
    let goal = |label: &Label| sweep.weighted_sum(&label.weights);
    let mut labels = corners(context.objective_count());
    while let Some(row) = sweep.earlier.get(&(labels.len() + 1)) {
        labels.push(Label::weighted(row.index, row.weights.clone()));
    }
    let mut rows = sweep.solve(&labels, goal, &[])?;
    let Some(mut hull) = Hull::new(sweep, &rows) else { return Ok(rows) };
    while rows.len() < context.options.weights
        && let Some(weights) = hull.widest_gap().or_else(|| unproven_weights(sweep, &rows))
    {
        let label = Label::weighted(rows.len() + 1, weights);
        let goal = goal(&label);
        let value = |point: &&Candidate| goal.value(&point.objectives);
        let start = hull.points.iter().min_by(|a, b| value(a).total_cmp(&value(b))).cloned();
        let solved = sweep.solve(&[label], |_| goal.clone(), start.as_slice())?;
        solved.iter().for_each(|row| hull.add(row));
        rows.extend(solved);
        // The last row then carries the stop, so that the run does not pass for complete.
        if rows.last().is_some_and(|row| matches!(row.status, Status::TimeLimit | Status::Interrupted)) {
            break;
        }
    }
    Ok(rows)
}

/// For two objectives, weights at which no point is proven yet, although the gap is too small for the hull to ask.
fn unproven_weights(sweep: &Sweep, rows: &[Row]) -> Option<Vec<f64>> {
    let points: Vec<_> =
        rows.iter().filter_map(|row| row.point.as_ref()).map(|point| pair(sweep, point)).collect::<Option<_>>()?;
    let weight = ranges::open_weight(&points, &solved(sweep, rows), sweep.context.options.tolerance)?;
    Some(vec![weight, 1.0 - weight])
}

/// For an adaptive run of two objectives, the weights over which each point of its front is proven optimal.
pub(in crate::pareto) fn weight_ranges(context: &Context, run: &Run) -> Vec<WeightRange> {
    if run.options.strategy != Strategy::Adaptive {
        return Vec::new();
    }
    let sweep = Sweep { context, frame: Frame::recorded(context, run), earlier: Default::default() };
    let points: Option<Vec<_>> = run.front.iter().map(|point| pair(&sweep, point)).collect();
    let stretches = ranges::proven(&points.unwrap_or_default(), solved(&sweep, &run.rows), run.options.tolerance);
    stretches.into_iter().map(|at| WeightRange { w_from: at.from + 0.0, w_to: at.to, point: at.point }).collect()
}

fn pair(sweep: &Sweep, point: &Point) -> Option<[f64; 2]> {
    coordinates(sweep, &sweep.context.candidate(point)).try_into().ok()
}

fn solved(sweep: &Sweep, rows: &[Row]) -> Vec<Solved> {
    let of = |row: &Row| Some(Solved { weight: row.weights[0], bound: row.bound?, unit: sweep.unit(&row.weights) });
    rows.iter().filter_map(of).collect()
}

/// The inner and the outer approximation of the front's convex hull.
struct Hull<'a> {
    sweep: &'a Sweep<'a>,
    points: Vec<Candidate>,
    upper: Upper,
    lower: Lower,
}

impl<'a> Hull<'a> {
    /// `None` unless every corner has a point and a bound.
    fn new(sweep: &'a Sweep, rows: &[Row]) -> Option<Self> {
        let corners = &rows[..sweep.context.objective_count()];
        let bounds: Vec<f64> = corners.iter().map(|row| row.value.and(row.bound)).collect::<Option<_>>()?;
        let least = bounds.iter().copied().fold(f64::INFINITY, f64::min);
        let first = coordinates(sweep, &sweep.context.candidate(rows[0].point.as_ref()?));
        let upper = Upper::new(&first, least - least.abs().max(1.0));
        let mut hull = Self { sweep, points: Vec::new(), upper, lower: Lower { bounds: Vec::new() } };
        rows.iter().for_each(|row| hull.add(row));
        Some(hull)
    }

    fn add(&mut self, row: &Row) {
        self.lower.bounds.extend(row.bound.map(|bound| (row.weights.clone(), bound)));
        if let Some(point) = &row.point {
            let point = self.sweep.context.candidate(point);
            self.upper.add(&coordinates(self.sweep, &point));
            self.points.push(point);
        }
        // Whatever gap a row leaves at its own weights, solving it again would leave too.
        let same =
            |other: &[f64]| other.iter().zip(&row.weights).all(|(a, b)| (a - b).abs() <= SAME_WEIGHT * a.max(*b));
        self.upper.vertices.iter_mut().filter(|vertex| same(&vertex.weights)).for_each(|vertex| vertex.gap = 0.0);
    }

    fn widest_gap(&mut self) -> Option<Vec<f64>> {
        let context = self.sweep.context;
        self.upper.vertices.sort_by(|a, b| b.gap.total_cmp(&a.gap));
        let mut widest: Option<&mut Vertex> = None;
        for vertex in &mut self.upper.vertices {
            let to_beat = widest.as_ref().map_or(0.0, |widest| widest.gap);
            if vertex.gap <= to_beat || (widest.is_some() && context.control.stop().is_some()) {
                break;
            }
            // Each of the rows around a vertex may keep a gap of one tolerance.
            let size = self.sweep.unit(&vertex.weights).max(vertex.value.abs());
            let gap = vertex.value - self.lower.at(&vertex.weights);
            vertex.gap = if gap > 2.0 * context.options.tolerance * size { gap } else { 0.0 };
            if vertex.gap > to_beat {
                widest = Some(vertex);
            }
        }
        widest.map(|vertex| weights::summing_to_one(&vertex.weights))
    }
}

/// The objectives as the rows weigh them.
fn coordinates(sweep: &Sweep, point: &Candidate) -> Vec<f64> {
    sweep.frame.as_ref().map_or_else(|| point.objectives.clone(), |frame| frame.normalized(&point.objectives))
}
