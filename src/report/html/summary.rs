//! What was solved and what is proven, in plain words.

use super::escape;
use crate::model::Sense;
use crate::pareto::{Comparison, Kind, Normalize, Run};
use crate::report::number::{digits_to_resolve, percent, rounded};
use crate::report::{caveats, discrete_variables};
use crate::scenario::Scenario;
use crate::search::Status;
use crate::words::counted;
use crate::{Case, Study};

fn paragraph(text: &str) -> String {
    format!("<p>{}</p>\n", escape(text))
}

/// What makes this run differ from its scenario's file, apart from a `varied` parameter.
pub(super) fn changes(scenario: &Scenario, varied: Option<&str>) -> String {
    let changes = crate::report::caveats::changes(scenario, varied);
    changes.map(|words| format!("<p id=\"changes\">{}</p>\n", escape(&words))).unwrap_or_default()
}

fn why_stopped(run: &Run) -> &'static str {
    match run.status {
        Status::TimeLimit => "Time ran out; a larger --time-limit gets further.",
        Status::NodeLimit => "The search reached its limit on nodes or memory.",
        Status::PrecisionLimit if run.obstacle.is_some() => "The search ended with an open gap.",
        Status::PrecisionLimit => "Floating-point arithmetic could not close the gap; try a larger --tol.",
        Status::Interrupted => "The run was interrupted.",
        Status::Unbounded => "An objective improves without limit.",
        Status::Optimal | Status::Infeasible => "The run holds only a part of what was asked for.",
    }
}

fn sweep_proof(run: &Run) -> String {
    let with = |status| run.rows.iter().filter(|row| row.status == status).count();
    let (optimal, infeasible, all) = (with(Status::Optimal), with(Status::Infeasible), run.rows.len());
    let mut sentences = Vec::new();
    if optimal > 0 {
        let subject = match (optimal, all) {
            (1, 1) => "The solve is".to_owned(),
            _ if optimal == all => format!("All {all} solves are"),
            _ => format!("{optimal} of {all} solves {}", if optimal == 1 { "is" } else { "are" }),
        };
        let tolerance = rounded(run.options.tolerance, 3);
        sentences.push(format!(
            "{subject} proven optimal: no feasible point anywhere does better, beyond a tolerance of {tolerance}."
        ));
    }
    if infeasible > 0 {
        sentences.push(format!("For {} it is proven that no point meets the caps.", counted(infeasible, "solve")));
    }
    if optimal + infeasible < all {
        sentences.push(format!(
            "The proof is missing for {}. Any point shown there is feasible, but a better one may exist.",
            counted(all - optimal - infeasible, "solve")
        ));
    }
    if run.objectives.len() > 1 {
        sentences.push(format!("The run found {} on the front.", counted(run.front.len(), "distinct point")));
        sentences.push(match run.jumps().first().filter(|_| run.options.shard.is_none()) {
            Some(widest) => format!(
                "Weighted sums jump over a stretch of {}% of an objective's range; the front command shows what lies there.",
                rounded(100.0 * widest.share, 2)
            ),
            None => "What lies between points is not proven; the front command covers that too.".into(),
        });
    }
    sentences.join(" ")
}

fn front_proof(run: &Run) -> String {
    let points = counted(run.front.len(), "point");
    match run.resolution {
        Some(resolution) => format!(
            "The whole front is covered by {points}: for every feasible point, a reported one is no worse in each \
             objective by more than {} of that objective's range.",
            percent(resolution)
        ),
        None => format!("The search found {points}, but proved nothing about the rest of the front."),
    }
}

/// The class and the words of a run's badge.
fn verdict(run: &Run) -> (&'static str, String) {
    match (run.status, run.resolution) {
        (Status::Infeasible, _) => ("proven", "Proven infeasible".into()),
        _ if run.complete => ("proven", "Proven".into()),
        (_, Some(resolution)) => ("open", format!("Proven to {}", percent(resolution))),
        (_, None) => ("open", "Incomplete".into()),
    }
}

fn proof_in_words(run: &Run) -> String {
    let mut text = paragraph(&match (&run.conflict, run.kind) {
        (Some(conflict), _) => crate::report::caveats::conflict(conflict),
        _ if run.status == Status::Infeasible => "No point meets all the bounds and constraints.".into(),
        (None, Kind::Sweep) => sweep_proof(run),
        (None, Kind::Front) => front_proof(run),
    });
    if !run.complete {
        text += &paragraph(why_stopped(run));
    }
    text.extend(caveats(run).iter().map(|caveat| paragraph(caveat)));
    text
}

fn proof(run: &Run, heading: &str) -> String {
    let ((class, verdict), text) = (verdict(run), proof_in_words(run));
    format!(
        "<section id=\"proof\">\n<h2>{heading} <span class=\"badge {class}\">{verdict}</span></h2>\n{text}</section>\n"
    )
}

/// The problem, followed by `method`, and each objective's extent on the front.
fn solved(scenario: &Scenario, run: &Run, method: &str) -> String {
    let problem = scenario.stated();
    let sizes = format!(
        "{} of {}{}, under {}. {method}",
        counted(problem.objectives.len(), "objective"),
        counted(problem.variables.len(), "variable"),
        discrete_variables(problem),
        counted(problem.constraints.len(), "constraint"),
    );
    let mut rows = String::new();
    for (place, objective) in run.objectives.iter().enumerate() {
        let values = || run.front.iter().map(|point| point.objectives[place]);
        let ends = values().reduce(f64::min).zip(values().reduce(f64::max));
        let [low, high] = ends.map_or_else(Default::default, |(low, high)| {
            [low, high].map(|end| rounded(end, digits_to_resolve(low.abs().max(high.abs()), high - low)))
        });
        let (sense, best, worst) = match objective.sense {
            Sense::Minimize => ("minimize", low, high),
            Sense::Maximize => ("maximize", high, low),
        };
        let (name, unit) = (escape(&objective.name), escape(objective.unit.as_deref().unwrap_or_default()));
        rows +=
            &format!("<tr><th>{sense} {name}</th><td>{best}</td><td>{worst}</td><td class=\"text\">{unit}</td></tr>\n");
    }
    format!(
        "<section>\n<h2>What was solved</h2>\n{}<table class=\"plain\">\n\
         <tr><td></td><td>best on the front found</td><td>worst</td><td></td></tr>\n{rows}</table>\n</section>\n",
        paragraph(&sizes)
    )
}

pub(super) fn of_run(scenario: &Scenario, run: &Run) -> String {
    let scaling = match run.options.normalize {
        Normalize::Range => "each objective scaled by its range",
        Normalize::None => "the objectives as they stand",
    };
    let strategy = match run.kind {
        _ if run.objectives.len() == 1 => String::new(),
        Kind::Front => "One search covered all objectives at once. ".into(),
        Kind::Sweep => format!("The strategy was {}, with {scaling}. ", run.options.strategy.name()),
    };
    let (backend, reason) = (run.backend.name(), run.backend_reason.trim_end_matches('.'));
    let (nodes, seconds) = (counted(run.nodes as usize, "node"), rounded(run.seconds, 2));
    let method = format!("{strategy}The backend was {backend} ({reason}). It took {nodes} and {seconds} s.");
    format!("<div class=\"summary\">\n{}{}</div>\n", solved(scenario, run, &method), proof(run, "What is proven"))
}

pub(super) fn of_comparison(scenario: &Scenario, comparison: &Comparison) -> String {
    let method =
        format!("{} on an equal budget, scored against a reference front.", counted(comparison.entries.len(), "run"));
    let skipped = comparison.skipped.iter().map(|(strategy, backend, reason)| {
        paragraph(&format!("Not run: {} on {}: {reason}", strategy.name(), backend.name()))
    });
    format!(
        "<div class=\"summary\">\n{}{}</div>\n<section>\n<h2>The comparison</h2>\n{}<div id=\"scores\" class=\"table\"></div>\n\
         <p class=\"note\">A larger hypervolume is better, and so is a smaller IGD+, epsilon or largest gap. All four take \
         the objectives scaled from 0 at the reference front's best to 1 at its worst.</p>\n{}</section>\n",
        solved(scenario, &comparison.reference, &method),
        proof(&comparison.reference, "The reference front"),
        paragraph(&comparison.verdict),
        skipped.collect::<String>(),
    )
}

pub(super) fn of_study(study: &Study) -> String {
    let line = |case: &Case| {
        let ((class, verdict), label) = (verdict(&case.run), escape(&study.label(case)));
        format!("<h3>{label} <span class=\"badge {class}\">{verdict}</span></h3>\n{}", proof_in_words(&case.run))
    };
    let first = &study.cases[0];
    let method = format!(
        "There is a run for each of {} of {}, with a normalization and a folder of its own.",
        counted(study.cases.len(), "value"),
        study.parameter
    );
    let all = Run { front: study.cases.iter().flat_map(|case| case.run.front.clone()).collect(), ..first.run.clone() };
    format!(
        "<div class=\"summary\">\n{}<section id=\"proof\">\n<h2>What is proven</h2>\n{}</section>\n</div>\n",
        solved(&first.scenario, &all, &method),
        study.cases.iter().map(line).collect::<String>()
    )
}
