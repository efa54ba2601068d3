//! The lexicographic payoff table: each objective's best point, and from those the front's extent.

use rayon::prelude::*;

use super::context::Context;
use super::dominance::{extent, keep_nondominated};
use super::{Run, pole, ties, weights};
use crate::Result;
use crate::search::{Candidate, Goal, Settings, Solution, Status, in_order};

/// Relative differences below this may be rounding alone.
const ROUNDING: f64 = 1e-13;
/// The tolerance of a first solve that will be repeated.
const ROUGH: f64 = 0.03;
/// A better ideal changes the range, which may ask for a better ideal; this ends the chase.
const PASSES: usize = 4;

/// A solve that proves nothing gets this many nodes, and this multiple of what the dearest proof took.
const LEAST_EFFORT: u64 = 2000;
const EFFORT_PER_NODE: u64 = 4;

/// Ties are broken again once a range has fallen to this share of what they were settled at.
const STALE: f64 = 0.1;

/// The extent of the front, in minimized form.
#[derive(Clone, Debug)]
pub(super) struct Frame {
    pub ideal: Vec<f64>,
    pub nadir: Vec<f64>,
    pub scale: Vec<f64>,
    /// A proven lower bound on each objective, which may be minus infinity.
    pub floor: Vec<f64>,
    /// Efficient points. The first are each objective's best, in order.
    pub anchors: Vec<Candidate>,
}

impl Frame {
    /// Objectives as distances from the ideal over the scale.
    pub fn normalized(&self, objectives: &[f64]) -> Vec<f64> {
        objectives
            .iter()
            .zip(&self.ideal)
            .zip(&self.scale)
            .map(|((value, ideal), scale)| (value - ideal) / scale)
            .collect()
    }

    pub fn record(&self, context: &Context, run: &mut Run) {
        let (ideal, nadir) = (context.own_sense(&self.ideal), context.own_sense(&self.nadir));
        for (index, objective) in run.objectives.iter_mut().enumerate() {
            objective.ideal = Some(ideal[index]);
            objective.nadir = Some(nadir[index]);
            objective.scale = Some(self.scale[index]);
        }
        run.anchors = self.anchors.iter().map(|anchor| context.point(anchor)).collect();
    }

    /// The frame that `run` recorded, if it is whole.
    pub fn recorded(context: &Context, run: &Run) -> Option<Self> {
        let column = |pick: fn(&super::ObjectiveSummary) -> Option<f64>| -> Option<Vec<f64>> {
            run.objectives.iter().map(pick).collect()
        };
        let frame = Self {
            ideal: context.minimized(&column(|objective| objective.ideal)?),
            nadir: context.minimized(&column(|objective| objective.nadir)?),
            scale: column(|objective| objective.scale.filter(|scale| *scale > 0.0))?,
            floor: context.solver.instance().objective_floor(),
            anchors: run.anchors.iter().map(|anchor| context.candidate(anchor)).collect(),
        };
        (frame.anchors.len() >= frame.ideal.len()).then_some(frame)
    }
}

/// The frame, or the status that explains why no feasible point was found. Besides meeting the
/// `tolerance`, the ideal is proven to `accuracy` of the range, whatever constant an objective carries.
pub(super) fn frame(context: &Context, tolerance: f64, accuracy: f64) -> Result<std::result::Result<Frame, Status>> {
    context.announce("payoff table", 0);
    let count = context.objective_count();
    let settings = Settings { tolerance: tolerance.min(accuracy), ..context.settings() };
    // The range decides how fine the proof must be, so a large problem begins with a rough one.
    // An open variable may be found to run away, which takes a fine proof.
    let instance = context.solver.instance();
    let is_rough = count > 1 && instance.has_many_variables() && instance.open_variable().is_none();
    let first_settings =
        if is_rough { Settings { tolerance: settings.tolerance.max(ROUGH), ..settings } } else { settings };
    let alone = |objective: usize| {
        let weights = weights::corner(count, objective);
        let unit = context.raw_unit(&weights);
        context.solve_briefly(&Goal::weighted_sum(weights, 0.0, unit), &[], first_settings)
    };
    let solutions: Vec<Solution> = in_order((0..count).into_par_iter().map(alone))?;
    let found: Vec<Candidate> = solutions.iter().filter_map(|solution| solution.best.clone()).collect();
    let Some(first) = found.first() else {
        let infeasible = solutions.iter().any(|solution| solution.status == Status::Infeasible);
        return Ok(Err(if infeasible { Status::Infeasible } else { solutions[0].status }));
    };
    let best = |objective: usize| solutions[objective].best.as_ref().unwrap_or(first).clone();
    let mut table = Table {
        context,
        settings,
        accuracy,
        variation: context.variation(first),
        points: (0..count).map(best).collect(),
        bounds: solutions.iter().map(|solution| solution.bound).collect(),
        proven: solutions.iter().map(|solution| solution.status == Status::Optimal).collect(),
        effort: LEAST_EFFORT + EFFORT_PER_NODE * solutions.iter().map(|solution| solution.nodes).max().unwrap_or(0),
    };
    if count > 1 {
        table.refine()?;
        table.points.iter().enumerate().try_for_each(|(objective, best)| pole::check(context, objective, best))?;
    }
    if count > 2 {
        table.widen()?;
    }
    Ok(Ok(table.into_frame()))
}

struct Table<'a> {
    context: &'a Context<'a>,
    settings: Settings,
    accuracy: f64,
    variation: Vec<f64>,
    /// Each objective's best point, then any others that show the front's extent.
    points: Vec<Candidate>,
    /// A proven lower bound on each objective.
    bounds: Vec<f64>,
    /// Whether each objective's first solve ended in a proof, so that a finer one may too.
    proven: Vec<bool>,
    /// The nodes allowed for each solve that proves nothing.
    effort: u64,
}

impl Table<'_> {
    fn extent(&self) -> (Vec<f64>, Vec<f64>) {
        extent(self.points.iter().map(|point| &point.objectives[..]), self.bounds.len())
    }

    /// The size that the tolerance is relative to, made blind to added constants.
    fn size(&self, objective: usize, value: f64) -> f64 {
        let unit = self.context.solver.typical_size(objective).min(1.0);
        self.variation[objective].min(unit.max(value.abs()))
    }

    fn is_flat(&self, objective: usize, low: f64, high: f64) -> bool {
        let tolerance = self.context.options.tolerance.min(self.settings.tolerance);
        high - low <= (tolerance * self.size(objective, low)).max(ROUNDING * low.abs())
    }

    /// The ranges seen so far, with a stand-in for those that are zero.
    fn spans(&self) -> Vec<f64> {
        let (low, high) = self.extent();
        let span = |j: usize| if self.is_flat(j, low[j], high[j]) { self.size(j, low[j]) } else { high[j] - low[j] };
        (0..low.len()).map(span).collect()
    }

    /// Breaks ties, and solves again wherever the range turns out small beside the gap.
    fn refine(&mut self) -> Result<()> {
        let mut settled_at = vec![f64::INFINITY; self.bounds.len()];
        for _ in 0..PASSES {
            let spans = self.spans();
            let stale = spans.iter().zip(&settled_at).any(|(span, before)| *span < STALE * before);
            let again = |objective: usize| self.refine_one(objective, &spans, stale);
            let results = in_order((0..spans.len()).into_par_iter().map(again))?;
            let unchanged = results.iter().zip(&self.points).all(|(result, point)| result.0 == *point);
            (self.points, self.bounds) = results.into_iter().unzip();
            if unchanged {
                break;
            }
            settled_at = spans;
        }
        Ok(())
    }

    fn refine_one(&self, objective: usize, spans: &[f64], mut tied: bool) -> Result<(Candidate, f64)> {
        let (mut point, mut bound) = (self.points[objective].clone(), self.bounds[objective]);
        let value = point.objectives[objective];
        let unit = self.context.raw_unit(&weights::corner(spans.len(), objective));
        let allowed = (self.accuracy * spans[objective])
            .min(self.settings.tolerance * unit.max(value.abs()))
            .max(ROUNDING * value.abs());
        let beaten = self.points.iter().any(|other| other.objectives[objective] < value - allowed);
        if beaten || (self.proven[objective] && value - bound > allowed) {
            let goal = Goal::weighted_sum(weights::corner(spans.len(), objective), -value, allowed / self.accuracy);
            let solution = self.context.solve_briefly(
                &goal,
                &self.points,
                Settings { tolerance: 0.5 * self.accuracy, ..self.settings },
            )?;
            bound = bound.max((solution.bound + value).next_down());
            if let Some(best) = solution.best.filter(|best| best.objectives[objective] < value) {
                (point, tied) = (best, true);
            }
        }
        if tied && let Some(better) = ties::improve(self.context, &point, spans, self.effort)? {
            point = better;
        }
        Ok((point, bound))
    }

    /// With three or more objectives, the best points can all be good in one objective that is far
    /// worse elsewhere on the front. Ignoring that objective finds such places.
    fn widen(&mut self) -> Result<()> {
        let (low, _) = self.extent();
        let spans = self.spans();
        let settings = self.context.auxiliary_settings(self.accuracy, self.effort);
        let without = |ignored: usize| {
            let weights = spans.iter().enumerate().map(|(j, span)| f64::from(j != ignored) / span).collect();
            let mut goal = Goal::weighted_sum(weights, 0.0, 1.0);
            goal.pieces[0].offset = -goal.value(&low);
            let Some(point) = self.context.solve_briefly(&goal, &self.points, settings)?.best else { return Ok(None) };
            Ok(ties::improve(self.context, &point, &spans, self.effort)?.or(Some(point)))
        };
        let more = in_order((0..spans.len()).into_par_iter().map(without))?;
        self.points.extend(more.into_iter().flatten());
        Ok(())
    }

    fn into_frame(mut self) -> Frame {
        let count = self.bounds.len();
        keep_nondominated(&mut self.points, |point| &point.objectives);
        let (ideal, nadir) = self.extent();
        let spans = self.spans();
        let mut anchors: Vec<Candidate> = (0..count).map(|objective| self.anchor(objective, &spans).clone()).collect();
        for point in &self.points {
            if !anchors.contains(point) {
                anchors.push(point.clone());
            }
        }
        let scale = |j: usize| {
            if self.is_flat(j, ideal[j], nadir[j]) { self.context.solver.typical_size(j) } else { nadir[j] - ideal[j] }
        };
        let scale = (0..count).map(scale).collect();
        // Rows are measured from the ideal as it is recorded, which a large constant rounds.
        let [ideal, nadir] = [ideal, nadir].map(|corner| self.context.minimized(&self.context.own_sense(&corner)));
        Frame { scale, ideal, nadir, floor: self.bounds, anchors }
    }

    /// The best point for `first`, with ties settled by the objectives after it in a cycle. The
    /// cycle keeps the anchors apart where many points tie.
    fn anchor(&self, first: usize, spans: &[f64]) -> &Candidate {
        let mut tied: Vec<&Candidate> = self.points.iter().collect();
        for objective in (first..spans.len()).chain(0..first) {
            let least = tied.iter().map(|point| point.objectives[objective]).fold(f64::INFINITY, f64::min);
            tied.retain(|point| point.objectives[objective] <= least + ties::slack(least, spans[objective]));
        }
        tied[0]
    }
}
