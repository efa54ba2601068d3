//! What a strategy works with: it poses a goal for each row, and gets the rows solved.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::context::Context;
use super::payoff::Frame;
use super::{Event, Normalize, Row, ties};
use crate::Result;
use crate::search::{Candidate, Combination, Goal, Layout, Solution, Status};

/// An objective whose whole range moves a row by less than this many tolerances may hide a tie.
const UNNOTICED: f64 = 5.0;

/// An anchor stands in for a row's point if it loses less than this share of the tolerance.
const ANCHOR_LOSS: f64 = 1e-3;

/// A tie gets this many nodes, and this multiple of what the row's proof took.
const LEAST_EFFORT: u64 = 200;
const EFFORT_PER_NODE: u64 = 4;

/// One row to solve.
pub(super) struct Label {
    pub index: usize,
    pub weights: Vec<f64>,
    /// In the objectives' own sense.
    pub caps: Vec<Option<f64>>,
    /// How tight each cap is, from 0 to 1.
    pub levels: Vec<f64>,
}

impl Label {
    pub fn weighted(index: usize, weights: Vec<f64>) -> Self {
        Self { index, weights, caps: Vec::new(), levels: Vec::new() }
    }

    /// Where the row lies among the others.
    fn position(&self) -> &[f64] {
        if self.weights.is_empty() { &self.levels } else { &self.weights }
    }

    /// A row of which nothing is known but why.
    pub fn blank(&self, status: Status) -> Row {
        Row {
            index: self.index,
            weights: self.weights.clone(),
            caps: self.caps.clone(),
            point: None,
            value: None,
            bound: None,
            status,
            pareto: false,
            nodes: 0,
            seconds: 0.0,
        }
    }
}

/// What a strategy works with.
pub(super) struct Sweep<'a> {
    pub context: &'a Context<'a>,
    /// The payoff table, unless raw weighted sums made it needless.
    pub frame: Option<Frame>,
    /// The rows of the run being resumed, by index.
    pub earlier: FxHashMap<usize, &'a Row>,
}

impl Sweep<'_> {
    /// The frame, if objectives are to be normalized by it.
    fn normalizing(&self) -> Option<&Frame> {
        self.frame.as_ref().filter(|_| self.context.options.normalize == Normalize::Range)
    }

    /// What the objective is divided by before it is weighted.
    pub fn divisor(&self, objective: usize) -> f64 {
        self.normalizing().map_or(1.0, |frame| frame.scale[objective])
    }

    /// The weighted distance from `origin`, normalized as the options ask.
    pub fn distance(&self, weights: &[f64], origin: &[f64]) -> Combination {
        let weights = weights.iter().enumerate().map(|(objective, weight)| weight / self.divisor(objective)).collect();
        let mut combination = Combination { weights, offset: 0.0 };
        combination.offset -= combination.value(origin);
        combination
    }

    /// The 1 of the tolerance for a goal with these weights.
    pub fn unit(&self, weights: &[f64]) -> f64 {
        self.unit_or(if self.normalizing().is_some() { 1.0 } else { self.context.raw_unit(weights) })
    }

    /// The 1 of the tolerance as the absolute tolerance sets it, or else the `usual` one.
    pub fn unit_or(&self, usual: f64) -> f64 {
        let options = self.context.options;
        options.absolute_tolerance.map_or(usual, |absolute| absolute / options.tolerance)
    }

    pub fn weighted_sum(&self, weights: &[f64]) -> Goal {
        let origin = self.normalizing().map_or(&[][..], |frame| &frame.ideal);
        Goal { pieces: vec![self.distance(weights, origin)], caps: Vec::new(), unit: self.unit(weights) }
    }

    /// The earlier run's row with this index, if it needs no more work.
    pub fn kept(&self, index: usize) -> Option<&Row> {
        self.earlier.get(&index).copied().filter(|row| row.status.is_proven())
    }

    /// A row for each label, solved together from the anchors and the `known` points.
    pub fn solve(&self, labels: &[Label], goal: impl Fn(&Label) -> Goal, known: &[Candidate]) -> Result<Vec<Row>> {
        let open: Vec<&Label> = labels.iter().filter(|label| self.kept(label.index).is_none()).collect();
        let goals: Vec<Goal> = open.iter().map(|label| goal(label)).collect();
        let starts = self.starts(&open, known);
        let layout = Layout {
            positions: open.iter().map(|label| label.position()).collect(),
            floor: self.frame.as_ref().map_or(&[], |frame| &frame.floor),
            scales: self.frame.as_ref().map_or(&[], |frame| &frame.scale),
        };
        let rows: Vec<OnceLock<Result<Row>>> = open.iter().map(|_| OnceLock::new()).collect();
        let finish = |place: usize, solution: &Solution| {
            self.row(open[place], &goals[place], solution).inspect(|row| self.report(row))
        };
        let finished = |place: usize, solution: &Solution| drop(rows[place].set(finish(place, solution)));
        let solutions = match &goals[..] {
            [] => Vec::new(),
            [goal] => vec![self.context.solver.solve(goal, &starts, self.context.settings())?],
            _ => self.context.solver.solve_all(&goals, &layout, &starts, self.context.settings(), &finished)?,
        };
        self.context.count_nodes(solutions.iter().map(|solution| solution.nodes).sum());
        let mut all: Vec<Row> = Vec::with_capacity(labels.len());
        all.extend(labels.iter().filter_map(|label| self.kept(label.index).cloned()));
        for (place, (row, solution)) in rows.into_iter().zip(solutions).enumerate() {
            all.push(row.into_inner().unwrap_or_else(|| finish(place, &solution))?);
        }
        all.sort_by_key(|row| row.index);
        Ok(all)
    }

    pub fn report(&self, row: &Row) {
        (self.context.observer)(Event::Finished(row));
    }

    fn anchors(&self) -> &[Candidate] {
        self.frame.as_ref().map_or(&[], |frame| &frame.anchors)
    }

    /// Every goal tries every start, so only a sample of an earlier run's points is offered.
    fn starts(&self, open: &[&Label], known: &[Candidate]) -> Vec<Candidate> {
        const SAMPLE: usize = 64;
        let sample = open.iter().step_by(open.len() / SAMPLE + 1);
        let earlier = sample.filter_map(|label| self.earlier.get(&label.index)?.point.as_ref());
        self.anchors().iter().chain(known).cloned().chain(earlier.map(|point| self.context.candidate(point))).collect()
    }

    fn row(&self, label: &Label, goal: &Goal, solution: &Solution) -> Result<Row> {
        let mut row = Row { nodes: solution.nodes, seconds: solution.seconds, ..label.blank(solution.status) };
        let (mut best, mut bound) = (solution.best.clone(), solution.bound);
        if let Some(earlier) = self.earlier.get(&label.index).filter(|_| !solution.status.is_proven()) {
            bound = bound.max(earlier.bound.unwrap_or(bound));
            if earlier.value.is_some_and(|value| value < solution.value) {
                best = earlier.point.as_ref().map(|point| self.context.candidate(point));
            }
        }
        if solution.status == Status::Optimal
            && let Some(point) = &best
            && let Some(efficient) = self.break_tie(goal, solution, point)?
        {
            best = Some(efficient);
        }
        let value = best.as_ref().map_or(f64::INFINITY, |best| goal.value(&best.objectives));
        let finite = |number: f64| number.is_finite().then_some(number + 0.0);
        (row.value, row.bound) = (finite(value), finite(bound.min(value)));
        row.point = best.map(|best| self.context.point(&best));
        Ok(row)
    }

    /// An efficient point that closes the same proof, where some objective weighs too little for
    /// the proof to notice it.
    fn break_tie(&self, goal: &Goal, solution: &Solution, point: &Candidate) -> Result<Option<Candidate>> {
        let context = self.context;
        let allowed = |value: f64| context.options.tolerance * goal.unit.max(value.abs());
        let span =
            |j: usize| self.frame.as_ref().map_or_else(|| context.solver.typical_size(j), |frame| frame.scale[j]);
        let unnoticed = |j: usize| {
            goal.pieces.iter().any(|piece| piece.weights[j] * span(j) <= UNNOTICED * allowed(solution.value))
        };
        let count = context.objective_count();
        if count == 1 || !(0..count).any(unnoticed) {
            return Ok(None);
        }
        let within = |other: &Candidate, loss: f64| {
            let value = goal.value(&other.objectives);
            value.is_finite() && value <= solution.value + loss && value - solution.bound <= allowed(value)
        };
        if let Some(anchor) = self.anchors().iter().find(|anchor| within(anchor, ANCHOR_LOSS * allowed(solution.value)))
        {
            return Ok(Some(anchor.clone()));
        }
        let spans = self.frame.as_ref().map_or_else(|| ties::guess_spans(context, point), |frame| frame.scale.clone());
        let better = ties::improve(context, point, &spans, LEAST_EFFORT + EFFORT_PER_NODE * solution.nodes)?;
        Ok(better.filter(|better| within(better, f64::INFINITY)))
    }
}
