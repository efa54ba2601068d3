//! The results of a run. Objectives are in their own sense and units, and every number is finite.

use serde::{Deserialize, Serialize};

use super::{Options, Strategy};
use crate::backend::Backend;
use crate::model::{Declaration, Objective, Problem, Sense};
use crate::search::Status;

/// A feasible point.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Point {
    /// The objectives, in the scenario's order.
    pub objectives: Vec<f64>,
    /// The variables, in the scenario's order. A chosen member is its place in its set, from 1: see [`Run::member`].
    pub variables: Vec<f64>,
}

/// One scalarized solve.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Row {
    /// The row's place in the whole sweep, from 1.
    pub index: usize,
    /// A weight for each objective; empty for the epsilon-constraint strategy.
    pub weights: Vec<f64>,
    /// For the epsilon-constraint strategy, the cap on each objective that has one.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub caps: Vec<Option<f64>>,
    /// The best point found.
    pub point: Option<Point>,
    /// The scalarized value at that point, in minimized form.
    pub value: Option<f64>,
    /// No feasible point has a lower scalarized value.
    pub bound: Option<f64>,
    /// How the solve ended.
    pub status: Status,
    /// Whether no other row's point dominates this one's.
    pub pareto: bool,
    /// The regions bounded. Work that rows share is divided among them.
    pub nodes: u64,
    /// The time taken, divided likewise.
    pub seconds: f64,
}

impl Row {
    /// The value less the bound.
    pub fn gap(&self) -> Option<f64> {
        Some(self.value? - self.bound?)
    }

    /// What stays true of the row under another normalization: its point is feasible.
    pub(super) fn reopened(&self, status: Status) -> Self {
        let status = if self.status.is_proven() { status } else { self.status };
        Self { value: None, bound: None, status, ..self.clone() }
    }
}

/// A range of the first of two weights, over which one point is proven optimal to the tolerance.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct WeightRange {
    /// The least weight.
    pub w_from: f64,
    /// The largest weight.
    pub w_to: f64,
    /// The point's place in [`Run::front`], from 0.
    pub point: usize,
}

/// An objective, with its extent on the front where that was computed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ObjectiveSummary {
    /// The name in the scenario.
    pub name: String,
    /// Which way it improves.
    pub sense: Sense,
    /// The unit in the scenario.
    pub unit: Option<String>,
    /// Its best value.
    pub ideal: Option<f64>,
    /// Its worst value on the front, as estimated.
    pub nadir: Option<f64>,
    /// The positive number that normalizing divides by.
    pub scale: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Kind {
    Sweep,
    Front,
}

/// What the search for the whole front proved, besides its resolution.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct FrontProof {
    /// Every feasible point is no better, in every objective, than one of these corners.
    pub lower_boundary: Vec<Vec<f64>>,
}

/// The results of a sweep, or of a search for the whole front.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Run {
    pub(crate) kind: Kind,
    /// The options that were used.
    pub options: Options,
    /// The backend that was used, never `Auto`.
    pub backend: Backend,
    /// Why that backend was used.
    pub backend_reason: String,
    /// The objectives, in the scenario's order.
    pub objectives: Vec<ObjectiveSummary>,
    /// The variables' names, in the scenario's order.
    pub variables: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) declarations: Vec<Declaration>,
    /// `Optimal` when everything asked for is proven, `Infeasible` when the problem is, and
    /// otherwise the reason for stopping.
    pub status: Status,
    /// Whether everything asked for is proven.
    pub complete: bool,
    /// For the whole front, the resolution that was proven.
    pub resolution: Option<f64>,
    /// The regions bounded, set-up solves included.
    pub nodes: u64,
    /// The time taken, set-up solves included.
    pub seconds: f64,
    /// The payoff table's points, which a resumed run starts from.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) anchors: Vec<Point>,
    /// One row for each solve; none for the whole front.
    pub rows: Vec<Row>,
    /// The distinct nondominated points, sorted by the first objective.
    pub front: Vec<Point>,
    /// For the adaptive strategy on two objectives, the weights for which a point is proven optimal, in rising order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub ranges: Vec<WeightRange>,
    /// For an infeasible problem, constraints that are proven to conflict.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub conflict: Option<super::Conflict>,
    pub(crate) proof: Option<FrontProof>,
    /// The expression and the place that kept a gap open, where a looser tolerance would not help.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) obstacle: Option<String>,
    /// For a shard or an unfinished merge, the stop that cut its payoff table short. Another shard's may then differ.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) provisional: Option<Status>,
}

impl Run {
    /// The member that a `value` of the variable at this place stands for, if that variable chooses from a set.
    pub fn member(&self, variable: usize, value: f64) -> Option<&str> {
        self.declaration(variable)?.member(value)
    }

    pub(crate) fn declaration(&self, variable: usize) -> Option<&Declaration> {
        Declaration::of(&self.declarations, variable)
    }

    pub(crate) fn unit(&self, variable: usize) -> Option<&str> {
        self.declaration(variable)?.unit.as_deref()
    }

    /// A run with no results yet, as it would stand if the process were killed before the backend is chosen.
    pub(crate) fn empty(problem: &Problem, options: &Options, kind: Kind) -> Self {
        let summary = |objective: &Objective| ObjectiveSummary {
            name: objective.name.clone(),
            sense: objective.sense,
            unit: objective.unit.clone(),
            ideal: None,
            nadir: None,
            scale: None,
        };
        Self {
            kind,
            options: options.clone(),
            backend: if options.backend == Backend::Auto { Backend::BoxMccormick } else { options.backend },
            backend_reason: "the run was stopped before it was set up".into(),
            objectives: problem.objectives.iter().map(summary).collect(),
            variables: problem.stated_variables().iter().map(|variable| variable.name.clone()).collect(),
            declarations: problem.declarations.clone(),
            status: Status::Interrupted,
            complete: false,
            resolution: None,
            nodes: 0,
            seconds: 0.0,
            anchors: Vec::new(),
            rows: Vec::new(),
            front: Vec::new(),
            ranges: Vec::new(),
            conflict: None,
            proof: None,
            obstacle: None,
            provisional: None,
        }
    }

    /// A run that was stopped before it found anything. A sweep has its rows, with no values.
    pub(crate) fn stopped(problem: &Problem, options: &Options, kind: Kind, status: Status) -> Self {
        let mut run = Self { status, ..Self::empty(problem, options, kind) };
        if kind == Kind::Sweep {
            run.cut_short(status);
        }
        run
    }

    pub(crate) fn proven_rows(&self) -> usize {
        self.rows.iter().filter(|row| row.status.is_proven()).count()
    }
}

/// How well one run covers the reference front. Objectives are scaled from 0 at the ideal to 1 at the nadir.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Score {
    /// The run's strategy.
    pub strategy: Strategy,
    /// The backend that was asked for.
    pub backend: Backend,
    /// The number of rows.
    pub solves: usize,
    /// The number of points on its front.
    pub points: usize,
    /// The volume that they dominate, up to 1.1 in each objective.
    pub hypervolume: f64,
    /// The mean distance from a reference point to the region that they dominate.
    pub igd_plus: Option<f64>,
    /// The least shift that makes them dominate every reference point.
    pub epsilon: Option<f64>,
    /// The widest gap between them.
    pub largest_gap: Option<f64>,
    /// The regions bounded.
    pub nodes: u64,
    /// The time taken.
    pub seconds: f64,
}

/// Strategies and backends side by side.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// The proven front that they are scored against.
    pub reference: Run,
    /// Each run with its score.
    pub entries: Vec<(Score, Run)>,
    /// What could not run, and why.
    pub skipped: Vec<(Strategy, Backend, String)>,
    /// Which did best and what weighted sums missed, in plain words.
    pub verdict: String,
}

/// News from a run in progress. It may come from any thread.
pub(crate) enum Event<'a> {
    /// A phase begins, with this many rows to finish (zero when it has no rows).
    Phase { name: &'a str, rows: usize },
    /// The normalization is fixed. The run holds the rows kept from an earlier one, if any.
    Planned(&'a Run),
    /// A row is final, but for its `pareto` flag.
    Finished(&'a Row),
}

pub(crate) type Observer<'a> = &'a (dyn Fn(Event) + Sync);
