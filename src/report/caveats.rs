//! What the reader of a run should know besides its status, in the same words in the terminal and in the report.

use super::number::rounded;
use crate::pareto::{Conflict, Normalize, Row, Run, Strategy};
use crate::scenario::Scenario;
use crate::search::Status;
use crate::words::counted;
use crate::words::listed;

/// A gap this small beside a value of exactly zero is the rounding of the bound, which no tolerance removes.
const ROUNDING: f64 = 1e-12;

/// Longer values and lists are cut, since the run's record has them whole.
const LONGEST_VALUE: usize = 200;
const MOST_NAMED: usize = 60;

/// A sentence for each caveat.
pub(crate) fn caveats(run: &Run) -> Vec<String> {
    [obstacle(run), provisional_normalization(run), gap_above_value(run)].into_iter().flatten().collect()
}

/// The overrides and requirements, apart from the override of a `varied` parameter.
pub(crate) fn changes(scenario: &Scenario, varied: Option<&str>) -> Option<String> {
    let stored = scenario.stored();
    let overrides = stored.overrides.iter().filter(|change| Some(change.0.as_str()) != varied);
    let overrides = listed(overrides.map(|(name, value)| format!("{name} = {value:.LONGEST_VALUE$}")), MOST_NAMED);
    match (overrides.as_str(), listed(&stored.requirements, MOST_NAMED).as_str()) {
        ("", "") => None,
        (overrides, "") => Some(format!("With {overrides}.")),
        ("", requirements) => Some(format!("Requiring {requirements}.")),
        (overrides, requirements) => Some(format!("With {overrides}, requiring {requirements}.")),
    }
}

/// Which constraints conflict, and how sure it is that each plays a part.
pub(crate) fn conflict(conflict: &Conflict) -> String {
    let domains = conflict.domains.iter().map(|name| format!("the domain of {name}"));
    let members: Vec<String> = conflict.constraints.iter().cloned().chain(domains).collect();
    let names = listed(&members, MOST_NAMED);
    let bounds = match conflict.bounds.as_deref() {
        Some([]) => String::new(),
        Some(bounds) => {
            format!(", given the {} {}", if bounds.len() == 1 { "bound" } else { "bounds" }, bounds.join(", "))
        }
        None => ", given the variables' bounds".to_owned(),
    };
    match (members.len(), conflict.minimal) {
        (0, _) => "The variables' bounds alone leave no point.".to_owned(),
        (1, true) => format!("This constraint is proven impossible to meet: {names}{bounds}."),
        (_, true) => {
            format!("These constraints are proven to conflict: {names}{bounds}. Without any one, the rest can be met.")
        }
        (_, false) => format!(
            "These constraints are proven to conflict: {names}{bounds}. A limit ended the search for fewer, so some may \
             play no part."
        ),
    }
}

/// How much of the range of weights the run's ranges answer, if it has any.
pub(crate) fn coverage(run: &Run) -> Option<String> {
    let (first, last) = (run.ranges.first()?, run.ranges.last()?);
    let is_whole =
        first.w_from == 0.0 && last.w_to == 1.0 && run.ranges.windows(2).all(|pair| pair[0].w_to >= pair[1].w_from);
    let (ranges, name) = (counted(run.ranges.len(), "range"), &run.objectives[0].name);
    let share: f64 = run.ranges.iter().map(|range| range.w_to - range.w_from).sum();
    let reach = match (1000.0 * share).floor().min(999.0) / 10.0 {
        _ if is_whole => "Together they answer every weight there is.".to_owned(),
        percent => format!("Together they answer {percent}% of all weights; more solves would answer more."),
    };
    Some(format!("{ranges} of the weight on {name}, each with a point that is proven optimal throughout. {reach}"))
}

fn obstacle(run: &Run) -> Option<String> {
    let obstacle = run.obstacle.as_ref().filter(|_| !run.complete)?;
    Some(format!("What kept the gap open: {}.", obstacle.trim_end_matches('.')))
}

fn provisional_normalization(run: &Run) -> Option<String> {
    run.provisional.and(run.options.shard).map(|_| {
        "The payoff table was cut short, so other shards may have another normalization. Run this shard again with \
         --resume and wider limits, or merge the shards and resume the merged run."
            .into()
    })
}

/// The absolute part of the tolerance can call a value optimal of which no digit is proven.
fn gap_above_value(run: &Run) -> Option<String> {
    // Any other value is a distance from the ideal, which is zero by construction at each corner.
    let is_raw = run.objectives.len() == 1
        || match run.options.strategy {
            Strategy::WeightedSum | Strategy::Adaptive | Strategy::EpsilonConstraint => {
                run.options.normalize == Normalize::None
            }
            Strategy::Tchebycheff | Strategy::Nbi => false,
        };
    let unresolved = |row: &Row| {
        let (value, gap) = (row.value?, row.gap()?);
        let floor = if value == 0.0 { ROUNDING } else { value.abs() };
        (is_raw && row.status == Status::Optimal && gap >= floor).then_some((row.index, value, gap))
    };
    let (index, value, gap) = run.rows.iter().find_map(unresolved)?;
    let place = match run.rows.iter().filter_map(unresolved).count() - 1 {
        _ if run.rows.len() == 1 => String::new(),
        0 => format!(" in row {index}"),
        others => format!(" in row {index}, and likewise in {}", counted(others, "other row")),
    };
    Some(format!(
        "The gap {} exceeds the value {}{place}, so none of its digits is proven. If a value this small matters, give \
         --abs-tol a number well below it.",
        rounded(gap, 2),
        rounded(value, 2)
    ))
}

#[cfg(test)]
mod tests {
    use super::super::plot::samples;
    use super::*;

    fn with_first_row(normalize: Normalize, value: f64, bound: f64) -> Vec<String> {
        let mut run = samples::sweep(&samples::sphere(2), 3);
        run.rows.iter_mut().for_each(|row| (row.value, row.bound) = (Some(1.0), Some(1.0)));
        (run.options.normalize, run.rows[0].value, run.rows[0].bound) = (normalize, Some(value), Some(bound));
        caveats(&run)
    }

    #[test]
    fn a_gap_above_a_raw_value_names_the_absolute_tolerance() {
        let [caveat] = &with_first_row(Normalize::None, 3e-13, -1e-13)[..] else { panic!("no caveat") };
        assert!(caveat.contains("4e-13 exceeds the value 3e-13 in row 1,") && caveat.contains("--abs-tol"), "{caveat}");
        assert_eq!(with_first_row(Normalize::None, 0.0, -1e-7).len(), 1);
        assert!(with_first_row(Normalize::None, 3e-13, 2e-13).is_empty());
        assert!(with_first_row(Normalize::None, 0.0, -1e-15).is_empty());
        assert!(with_first_row(Normalize::Range, 0.0, -1e-7).is_empty());
    }
}
