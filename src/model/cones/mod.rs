//! Ratios that are 0/0 where several quantities vanish together, as a cost per kilogram is when every
//! amount may be zero.
//!
//! No box around that origin bounds the ratio, however small. So the origin is blown up: each of
//! those quantities, the atoms, becomes a scale times a direction, and the scale cancels out of the
//! ratio. The same brings infinity within reach. For linear ratios this is the transformation of Charnes
//! and Cooper. The result serves for bounds only. Points are always judged on the problem as written.

mod atoms;
mod chart;
mod infinity;
mod multiples;
mod orders;
mod origin;
mod transform;

use rustc_hash::FxHashSet;

use self::atoms::Finder;
use self::chart::Chart;
pub(crate) use self::chart::largest_multiple;
use super::{Constraint, Graph, NodeId, Objective, Problem, Variable, is_open};
use crate::numeric::Interval;

/// The search for origins ends after about this many passes over a node.
const MOST_WORK: usize = 30_000_000;

/// Trying one factor counts as this many passes over the graph.
const PASSES_PER_FACTOR: usize = 10;

/// A problem with its origins blown up. Its first variables are those of the original.
pub(crate) struct BlowUp {
    pub problem: Problem,
    pub bounds: Vec<Interval>,
    pub charts: Charts,
}

/// The changes of coordinates, in the order made.
#[derive(Clone)]
pub(crate) struct Charts {
    charts: Vec<Chart>,
    originals: usize,
    variables: usize,
}

/// A problem under transformation. Its graph only grows, so that nodes keep their names.
#[derive(Clone)]
struct Draft {
    graph: Graph,
    variables: Vec<Variable>,
    objectives: Vec<Objective>,
    constraints: Vec<Constraint>,
}

impl Draft {
    fn bounds(&self) -> Vec<Interval> {
        self.variables.iter().map(|variable| Interval::new(variable.low, variable.high)).collect()
    }

    fn set_bounds(&mut self, bounds: &[Interval]) {
        self.variables
            .iter_mut()
            .zip(bounds)
            .for_each(|(variable, range)| (variable.low, variable.high) = (range.low, range.high));
    }

    fn roots(&self) -> impl Iterator<Item = NodeId> {
        super::problem::roots(&self.objectives, &self.constraints)
    }

    fn problem(&self) -> Problem {
        Problem::new(&self.graph, self.variables.clone(), self.objectives.clone(), self.constraints.clone())
    }
}

impl BlowUp {
    /// `None` if no ratio is 0/0 or inf/inf in this way within the bounds.
    pub fn new(problem: &Problem, bounds: &[Interval], must_stop: &dyn Fn() -> bool) -> Option<Self> {
        let ranges = problem.graph.ranges(bounds);
        problem
            .graph
            .nodes()
            .iter()
            .filter_map(|node| node.denominator())
            .find(|id| ranges[id.index()].contains(0.0) || is_open(ranges[id.index()]))?;
        let mut draft = Draft {
            graph: problem.graph.clone(),
            variables: problem.variables.clone(),
            objectives: problem.objectives.clone(),
            constraints: problem.constraints.clone(),
        };
        draft.set_bounds(bounds);
        draft.share_multiples();
        let (mut charts, mut tried, mut work) = (Vec::new(), FxHashSet::default(), 0);
        'search: loop {
            let finder = Finder::new(&draft);
            for factor in finder.vanishing_factors().into_iter().filter(|factor| tried.insert(factor.node)) {
                work += PASSES_PER_FACTOR * draft.graph.nodes().len();
                if work > MOST_WORK || must_stop() {
                    break 'search;
                }
                let found = finder.atoms(&factor, must_stop);
                if let Some((next, chart)) = found.and_then(|atoms| origin::blow_up(&draft, &atoms, &factor, must_stop))
                {
                    charts.push(chart);
                    draft = next;
                    continue 'search;
                }
            }
            break;
        }
        if let Some((next, chart)) = charts.is_empty().then(|| infinity::blow_up(&draft, must_stop)).flatten() {
            charts.push(chart);
            draft = next;
        }
        let charts = Charts { charts, originals: bounds.len(), variables: draft.variables.len() };
        (!charts.charts.is_empty()).then(|| Self { problem: draft.problem(), bounds: draft.bounds(), charts })
    }
}

impl Charts {
    pub fn variables(&self) -> usize {
        self.variables
    }

    /// The groups of original variables that were given a common scale.
    pub fn cones(&self) -> Vec<Vec<usize>> {
        let groups = self.charts.iter().filter_map(Chart::variables);
        groups.filter(|group| group.iter().all(|&variable| variable < self.originals)).collect()
    }

    /// Adds the scales and directions to a point of the original problem.
    pub fn lift(&self, point: &mut Vec<f64>) {
        self.charts.iter().for_each(|chart| chart.lift(point));
    }

    /// Turns scales and directions back into a point of the original problem.
    pub fn project(&self, point: &mut Vec<f64>) {
        self.charts.iter().rev().for_each(|chart| chart.project(point));
        point.truncate(self.originals);
    }

    /// Whether the variables' `ranges` hold nothing but an origin, where a ratio is undefined.
    pub fn is_origin(&self, ranges: &[Interval]) -> bool {
        self.charts.iter().any(|chart| chart.is_origin(ranges))
    }
}
