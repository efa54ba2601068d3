//! Tells a pole at which the goal improves without limit from one that only defeats the bounds.

use super::{Candidate, Goal, LocalSearch};
use crate::model::{Node, NodeId};
use crate::numeric::Function;
use crate::{Error, ErrorKind, Result};

/// Distances from the incumbent, as shares of a variable's range, each a hundredth of the next.
const DISTANCES: [f64; 3] = [1e-9, 1e-7, 1e-5];

/// Each descent gives up after a few short steps, and a pole takes many.
const MOST_DESCENTS: usize = 16;

/// Called when some region has no finite bound. Fails if the goal falls toward the incumbent at
/// least as a logarithm does, gaining no less with each step a hundred times shorter.
pub(super) fn refuse_if_at_pole(local: &mut LocalSearch, goal: &Goal, best: &Candidate) -> Result<()> {
    let mut best = best.clone();
    for _ in 0..MOST_DESCENTS {
        let is_better = |point: &Candidate| goal.value(&point.objectives) < goal.value(&best.objectives);
        let Some(better) = local.polish(goal, &best.variables).filter(is_better) else { break };
        best = better;
    }
    let (problem, uncapped) = (local.instance.problem, Goal { caps: Vec::new(), ..goal.clone() });
    for (variable, range) in local.instance.bounds.iter().enumerate() {
        for direction in [range.width(), -range.width()] {
            let [near, middle, far] = DISTANCES.map(|distance| {
                let moved = best
                    .variables
                    .iter()
                    .enumerate()
                    .map(|(index, x)| if index == variable { x + distance * direction } else { *x });
                if local.move_to(moved) { uncapped.value(&local.objectives) } else { f64::NAN }
            });
            let real = far - middle > 1e-6 * goal.unit.max(far.abs());
            if real && middle - near >= 0.9 * (far - middle) && uncapped.value(&best.objectives) <= near {
                let (far_values, far_objectives) = (local.values.clone(), local.objectives.clone());
                local.move_to(best.variables.iter().copied());
                let gain = |index: &usize| {
                    (far_objectives[*index] - best.objectives[*index])
                        * goal.pieces.iter().map(|piece| piece.weights[*index]).sum::<f64>()
                };
                let objective = (0..problem.objectives.len()).max_by(|a, b| gain(a).total_cmp(&gain(b))).unwrap_or(0);
                let Some(cause) = cause(local, problem.objectives[objective].expression, &far_values) else { continue };
                let message = format!(
                    "the objective {} improves without limit as {cause}, near {} = {:.6}: bound the variables away from that pole",
                    problem.objectives[objective].name, problem.variables[variable].name, best.variables[variable],
                );
                return Err(Error::new(ErrorKind::Unbounded, message));
            }
        }
    }
    Ok(())
}

/// Names the pole of `objective` that the current point has come closest to, compared with the point
/// at which the nodes have the values `away`.
fn cause(local: &LocalSearch, objective: NodeId, away: &[f64]) -> Option<String> {
    let problem = local.instance.problem;
    let (used, ranges) = (problem.graph.reachable([objective]), problem.graph.ranges(&local.instance.bounds));
    let shrinkage = |id: NodeId| (away[id.index()] / local.values[id.index()]).abs();
    let suspects = problem.graph.ids().filter(|id| used[id.index()]).filter_map(|id| {
        let to_zero = |role, operand: NodeId| {
            ranges[operand.index()].contains(0.0).then(|| (shrinkage(operand), role, operand, "zero"))
        };
        match *problem.graph.node(id) {
            Node::Apply(Function::Log, operand) => to_zero("the logarithm's argument", operand),
            Node::Apply(Function::Tan, operand) if !ranges[id.index()].is_bounded() => {
                Some((1.0 / shrinkage(id), "the tangent's argument", operand, "a right angle"))
            }
            ref node => to_zero("the denominator", node.denominator()?),
        }
    });
    let (_, role, operand, limit) = suspects.filter(|suspect| suspect.0 > 10.0).max_by(|a, b| a.0.total_cmp(&b.0))?;
    Some(format!("{role} {} approaches {limit}", problem.describe(operand)))
}
