//! What `check` reports about a problem.

use std::time::Duration;

use super::{Backend, Solver, choice};
use crate::Result;
use crate::model::{NodeId, Objective, Problem, Sense};
use crate::numeric::Interval;
use crate::search::{Control, Goal, Settings, Status};

/// How many ratios are listed, and the effort spent on each end of a denominator's range.
const MOST_RATIOS: usize = 24;
const EFFORT: Settings = Settings { tolerance: 1e-9, node_limit: Some(200), memory_limit: usize::MAX };

/// A bound holds wherever its search ends. So with more operands than this, the searches share a time
/// that keeps `check` brief.
const FEW_OPERANDS: usize = 2000;
const TIME_FOR_FEASIBILITY: Duration = Duration::from_millis(250);
const TIME_FOR_RANGES: Duration = Duration::from_millis(400);
const FEASIBILITY_TOLERANCE: f64 = 1e-10;

pub(crate) struct Ratio {
    pub text: String,
    pub denominator: String,
    /// Proven to hold the denominator's values on the feasible set.
    pub range: Interval,
}

pub(crate) struct Explanation {
    /// Each variable's bounds as derived, or `None` when the problem is proven infeasible.
    pub bounds: Option<Vec<Interval>>,
    /// The first ratios of `ratio_count`.
    pub ratios: Vec<Ratio>,
    pub ratio_count: usize,
    /// For each backend, the reason that it does not apply, if there is one.
    pub refusals: Vec<(Backend, Option<String>)>,
    /// What `auto` picks, and why.
    pub choice: (Backend, String),
}

pub(crate) fn explain(problem: &Problem, control: &Control) -> Result<Explanation> {
    let solver = Solver::new(problem, Backend::BoxMccormick, FEASIBILITY_TOLERANCE, control)?;
    let anything = Goal::weighted_sum(vec![0.0; problem.objectives.len()], 0.0, 1.0);
    let is_feasible =
        solver.solve_under(&briefly(problem, control, TIME_FOR_FEASIBILITY), &anything, &[], EFFORT)?.status
            != Status::Infeasible;
    let found: Vec<_> =
        problem.graph.ids().filter_map(|id| Some((id, problem.graph.node(id).denominator()?))).collect();
    let listed = &found[..if is_feasible { found.len().min(MOST_RATIOS) } else { 0 }];
    let ranges = ranges(problem, listed.iter().map(|ratio| ratio.1), control)?;
    let ratios = listed.iter().zip(ranges).map(|(&(ratio, below), range)| Ratio {
        text: problem.describe(ratio),
        denominator: problem.describe(below),
        range,
    });
    // A check that was cut short may have derived nothing.
    let bounds = if control.stop().is_some() { problem.declared_bounds() } else { solver.instance.bounds.clone() };
    Ok(Explanation {
        bounds: is_feasible.then_some(bounds),
        ratios: ratios.collect(),
        ratio_count: found.len(),
        refusals: Backend::ALL[1..]
            .iter()
            .map(|&backend| (backend, choice::refusal(backend, &solver.instance)))
            .collect(),
        choice: choice::automatic(&solver.instance),
    })
}

fn briefly(problem: &Problem, control: &Control, time: Duration) -> Control {
    let has_many_operands = problem.graph.nodes().iter().flat_map(|node| node.operands()).nth(FEW_OPERANDS).is_some();
    if has_many_operands { control.within(time) } else { control.clone() }
}

/// Minimizes and maximizes each expression under the problem's constraints.
fn ranges(problem: &Problem, expressions: impl Iterator<Item = NodeId>, control: &Control) -> Result<Vec<Interval>> {
    let ends: Vec<_> = expressions
        .flat_map(|id| [Sense::Minimize, Sense::Maximize].map(|sense| Objective::unnamed(sense, id)))
        .collect();
    let count = ends.len();
    if count == 0 {
        return Ok(Vec::new());
    }
    let auxiliary =
        problem.restated(&problem.graph, [ends, problem.objectives.clone()].concat(), problem.constraints.clone());
    let solver = Solver::new(&auxiliary, Backend::BoxMccormick, FEASIBILITY_TOLERANCE, control)?;
    let plain = auxiliary.graph.ranges(&solver.instance.bounds);
    // A search can overrun its share by one local descent, and the later ones then go without.
    let control = &briefly(problem, control, 2 * TIME_FOR_RANGES);
    let least = |index: usize| {
        let weights = (0..auxiliary.objectives.len()).map(|other| f64::from(other == index)).collect();
        let goal = Goal::weighted_sum(weights, 0.0, solver.typical_size(index).min(1.0));
        let solved = solver.solve_under(&briefly(problem, control, TIME_FOR_RANGES / count as u32), &goal, &[], EFFORT);
        let objective = &auxiliary.objectives[index];
        solved
            .map_or(f64::NEG_INFINITY, |solution| solution.bound)
            .max((plain[objective.expression.index()] * objective.sense.sign()).low)
    };
    Ok((0..count).step_by(2).map(|index| Interval::new(least(index), -least(index + 1))).collect())
}
