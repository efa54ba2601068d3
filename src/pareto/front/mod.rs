//! The whole front, with a proof: for every feasible point, some reported point is no worse in each
//! objective by more than the resolution times that objective's scale.

mod archive;
mod claim;
mod node;
mod search;
mod space;
mod zones;

use super::context::Context;
use super::dominance::{self, extent};
use super::payoff::{self, Frame};
use super::{FrontProof, Kind, Run};
use crate::Result;
use crate::search::{Candidate, Status};

/// The search aims at this share of the resolution. That pays for rounding, and for a range that
/// turns out slightly smaller than the payoff table said.
const AIM: f64 = 0.99;
/// Searches in all, where each finds a clearly smaller range than it began with.
const ATTEMPTS: usize = 3;

/// The ends need not be proven much more finely than the rest: to this share of the resolution, or of the coarsest.
const END_SHARE: f64 = 0.1;
const COARSEST: f64 = 0.01;

/// Once rounding takes this share of the resolution, another search would do no better.
const MOST_NOISE: f64 = 0.4;

/// Sums of normalized objectives are taken to stay within this many ranges of the ideal.
const FURTHEST: f64 = 1e3;

/// An objective is flat if its range is within the tolerance, and within this share of the last one.
const FLAT: f64 = 1e-4;

pub(super) fn run(context: &Context) -> Result<Run> {
    let mut run = context.empty_run(Kind::Front);
    let options = context.options;
    let accuracy = END_SHARE * options.resolution.min(COARSEST);
    let tolerance = options.tolerance.max(if context.objective_count() > 1 { END_SHARE * accuracy } else { 0.0 });
    match payoff::frame(context, tolerance, accuracy)? {
        Ok(frame) => prove(context, frame, &mut run)?,
        Err(status) => run.status = status,
    }
    run.complete = run.status.is_proven();
    context.charge(&mut run);
    Ok(run)
}

fn prove(context: &Context, mut frame: Frame, run: &mut Run) -> Result<()> {
    context.announce("whole front", 0);
    let asked = context.options.resolution;
    for _ in 0..ATTEMPTS {
        let noise = rounding_noise(&frame);
        let resolution = (AIM * asked - noise).max(0.5 * asked);
        let floor = frame.normalized(&frame.floor);
        let coverage = search::cover(context, space::Space { frame: &frame, floor: &floor, resolution })?;
        let margins: Vec<f64> = frame.scale.iter().map(|scale| (coverage.resolution + noise) * scale).collect();
        frame = spanned_by(context, &frame, coverage.points);
        let proven = margins.iter().zip(&frame.scale).map(|(margin, scale)| margin / scale).fold(asked, f64::max);

        let lowered = |point: &Candidate| {
            let corner: Vec<f64> =
                (0..margins.len()).map(|j| (point.objectives[j] - margins[j]).max(frame.floor[j])).collect();
            context.own_sense(&corner)
        };
        run.resolution = proven.is_finite().then_some(proven);
        run.proof = run.resolution.map(|_| {
            let mut lower_boundary: Vec<Vec<f64>> = frame.anchors.iter().map(lowered).collect();
            lower_boundary.sort_by(|a, b| a[0].total_cmp(&b[0]));
            FrontProof { lower_boundary }
        });
        run.status = match coverage.status {
            _ if proven <= asked => Status::Optimal,
            Status::Optimal => Status::PrecisionLimit,
            status => status,
        };
        if proven <= asked || coverage.status != Status::Optimal || noise > MOST_NOISE * asked {
            break;
        }
    }
    frame.record(context, run);
    run.front = std::mem::take(&mut run.anchors);
    dominance::sort(&mut run.front);
    Ok(())
}

/// A bound on the error of normalizing, and of the sums that the search forms from the results.
fn rounding_noise(frame: &Frame) -> f64 {
    let sizes = (0..frame.scale.len()).map(|j| frame.ideal[j].abs() / frame.scale[j] + FURTHEST);
    8.0 * f64::EPSILON * sizes.sum::<f64>()
}

/// The frame of the nondominated points, with all of them as its anchors.
fn spanned_by(context: &Context, before: &Frame, mut points: Vec<Candidate>) -> Frame {
    dominance::keep_nondominated(&mut points, |point| &point.objectives);
    let (ideal, nadir) = extent(points.iter().map(|point| &point.objectives[..]), before.scale.len());
    let scale = |j: usize| {
        let range = nadir[j] - ideal[j];
        let flat = range <= context.options.tolerance.min(FLAT) * before.scale[j];
        if flat { context.solver.typical_size(j) } else { range }
    };
    Frame { scale: (0..ideal.len()).map(scale).collect(), ideal, nadir, floor: before.floor.clone(), anchors: points }
}
