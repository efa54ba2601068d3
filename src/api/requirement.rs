//! Which points of a front meet a list of requirements.

use std::collections::BTreeSet;

use crate::report::number::rounded;
use crate::scenario::requirement::{Requirement, Side};
use crate::words::listed;
use crate::{Error, Result, Run, Scenario};

/// The places of the front's points that meet every requirement, or the error that says why there is none.
pub(super) fn allowed(requirements: &[String], scenario: &Scenario, run: &Run) -> Result<Result<Vec<usize>>> {
    let mut graph = scenario.stated().graph.clone();
    let mut compiled = Vec::new();
    for text in requirements {
        compiled.extend(Requirement::compile(text, scenario, &mut graph)?.into_iter().map(|one| (text, one)));
    }
    let (mut allowed, mut values): (Vec<usize>, _) = ((0..run.front.len()).collect(), Vec::new());
    for (count, (text, requirement)) in compiled.into_iter().enumerate() {
        let at = |&place: &usize| -> Vec<f64> {
            graph.evaluate(&run.front[place].variables, &mut values);
            requirement.sides.iter().map(|side| values[side.node.index()]).collect()
        };
        let sides: Vec<Vec<f64>> = allowed.iter().map(at).collect();
        let mut meets = sides.iter().map(|sides| requirement.holds(sides, run.options.feasibility_tolerance));
        if meets.clone().any(|meets| meets) {
            allowed.retain(|_| meets.next() == Some(true));
            continue;
        }
        let extent = |(place, side): (usize, &Side)| match side.chooser {
            Some(chooser) => {
                let chosen = allowed.iter().filter_map(|&at| run.member(chooser, run.front[at].variables[chooser]));
                format!("{} is {}", side.text, listed(chosen.collect::<BTreeSet<_>>(), 10))
            }
            None => {
                let extreme = |extreme: fn(f64, f64) -> f64| sides.iter().map(|at| at[place]).fold(f64::NAN, extreme);
                format!(
                    "{} runs from {} to {}",
                    side.text,
                    rounded(extreme(f64::min), 8),
                    rounded(extreme(f64::max), 8)
                )
            }
        };
        let varying = requirement.sides.iter().enumerate().filter(|(_, side)| graph.as_constant(side.node).is_none());
        let scope = if count == 0 { "on this front" } else { "within the requirements before it" };
        let extents = listed(varying.map(extent), 3);
        let message =
            format!("no point meets `{text:.80}`: {scope}, {extents}. With `exact`, every feasible point is searched");
        return Ok(Err(Error::input(message).naming(&["exact"])));
    }
    Ok(Ok(allowed))
}
