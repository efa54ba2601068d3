//! What is false in a run, given witnesses.

use ratiofront::{Normalize, Point, Row, Run, Status, Strategy};

use super::problem::Problem;
use super::witnesses::Witness;

/// Checks that rest on a normalization allow this share of an objective's scale, far beyond the tolerance.
const MARGIN: f64 = 1e-4;

pub fn fault(problem: &Problem, run: &Run, witnesses: &[Witness]) -> Option<String> {
    let mut points = run.rows.iter().filter_map(|row| row.point.as_ref()).chain(&run.front);
    let refuted =
        |claim: String, witness: &Witness| format!("{claim}, but {:?} has {:?}", witness.point, witness.objectives);
    if let Some(fault) = points.find_map(|point| wrong_point(problem, point)) {
        return Some(fault);
    } else if run.status == Status::Infeasible {
        return witnesses.first().map(|witness| refuted("called infeasible".to_owned(), witness));
    }
    let scales: Vec<_> = run.objectives.iter().map(|objective| objective.scale.unwrap_or(1.0)).collect();
    for row in &run.rows {
        if let Some(witness) = witnesses.iter().find(|witness| refutes(witness, row, run, &scales)) {
            return Some(refuted(format!("{row:?}"), witness));
        }
    }
    let resolution = run.resolution.filter(|_| run.complete)?;
    let is_covered = |witness: &&Witness| {
        let covers = |point: &Point| {
            let parts = point.objectives.iter().zip(&witness.objectives).zip(&scales);
            parts
                .into_iter()
                .all(|((own, other), scale)| own - other <= (resolution + MARGIN) * scale + 1e-14 * own.abs())
        };
        run.front.iter().any(covers)
    };
    let missed = witnesses.iter().find(|witness| !is_covered(witness))?;
    Some(refuted(format!("the front is proven to {resolution} of {scales:?}"), missed))
}

/// A point at which rounding hides the truth passes.
fn wrong_point(problem: &Problem, point: &Point) -> Option<String> {
    if !problem.tolerates(&point.variables)? {
        return Some(format!("{point:?} is not feasible"));
    }
    let objectives = problem.objectives_at(&point.variables)?;
    let differs = objectives
        .iter()
        .zip(&point.objectives)
        .any(|(own, stated)| (own.value - stated).abs() > 4.0 * own.error + 1e-300);
    differs.then(|| format!("{point:?} has the objectives {objectives:?}"))
}

fn refutes(witness: &Witness, row: &Row, run: &Run, scales: &[f64]) -> bool {
    let meets_caps =
        row.caps.iter().zip(&witness.objectives).all(|(cap, &objective)| cap.is_none_or(|cap| objective < cap));
    let is_weighted = matches!(run.options.strategy, Strategy::WeightedSum | Strategy::Adaptive);
    if row.status == Status::Infeasible {
        return meets_caps;
    } else if is_weighted && run.options.normalize == Normalize::None {
        return row.bound.is_some_and(|bound| bound > witness.weighted(&row.weights));
    }
    // Without repeating each scalarization: none gains less than the least gain among the objectives.
    let (Some(point), Some(gap)) = (&row.point, row.gap()) else { return false };
    let parts = point.objectives.iter().zip(&witness.objectives).zip(scales);
    let gains = parts.map(|((own, other), scale)| (own - other - 1e-14 * own.abs()) / scale);
    if is_weighted {
        gains.zip(&row.weights).map(|(gain, weight)| gain * weight).sum::<f64>() > gap + 1e-12
    } else {
        meets_caps && row.status == Status::Optimal && gains.fold(f64::MAX, f64::min) > MARGIN
    }
}
