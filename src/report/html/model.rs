//! The model as it was solved: its parameters, what was changed from its file, its text and its data.

use super::escape;
use crate::model::{Problem, Relation, Sense};
use crate::pareto::Run;
use crate::scenario::Scenario;
use crate::words::counted;

/// A longer text or list is cut, since `run.json` has it whole.
const MOST_CHARACTERS: usize = 40_000;
const MOST_LINES: usize = 400;

fn listing(title: &str, text: &str, is_open: bool) -> String {
    let end = text.char_indices().nth(MOST_CHARACTERS).map_or(text.len(), |found| found.0);
    let note = if end < text.len() { "\n… (run.json has the rest)" } else { "" };
    let (title, text, open) = (escape(title), escape(text[..end].trim()), if is_open { " open" } else { "" });
    format!("<details{open}><summary>{title}</summary><pre>{text}{note}</pre></details>\n")
}

/// For a model whose own text is not for people.
fn formulas(problem: &Problem) -> String {
    let objectives = problem.objectives.iter().map(|objective| {
        let sense = if objective.sense == Sense::Minimize { "minimize" } else { "maximize" };
        format!("{sense} {}: {}\n", objective.name, problem.describe(objective.expression))
    });
    let constraints = problem.constraints.iter().map(|row| {
        let sign = match row.relation {
            Relation::AtMost => "<=",
            Relation::AtLeast => ">=",
            Relation::Equal => "==",
        };
        format!("{}: {} {sign} {}\n", row.name, problem.describe(row.left), problem.describe(row.right))
    });
    let variables = problem.variables.iter().map(|variable| {
        let kind = if variable.integer { ", integer" } else { "" };
        format!("{} <= {} <= {}{kind}\n", variable.low, variable.name, variable.high)
    });
    let more = |count: usize| (count > MOST_LINES).then(|| format!("and {} more\n", count - MOST_LINES));
    let constraints = constraints.take(MOST_LINES).chain(more(problem.constraints.len()));
    objectives.chain(constraints).chain(variables.take(MOST_LINES)).chain(more(problem.variables.len())).collect()
}

/// `varied` is the parameter of a study, with its values.
fn parameters(scenario: &Scenario, varied: Option<(&str, &str)>) -> String {
    let line = |parameter: &crate::scenario::ParameterNote| {
        let (value, remark) = match varied.filter(|varied| varied.0 == parameter.name) {
            Some((_, values)) => (values, "varied"),
            None => (parameter.value.as_str(), if parameter.is_overridden { "overridden" } else { "" }),
        };
        let class = if remark.is_empty() { "" } else { " class=\"changed\"" };
        let (name, value) = (escape(&parameter.name), escape(value));
        format!("<tr{class}><th>{name}</th><td class=\"text\">{value}</td><td class=\"text\">{remark}</td></tr>\n")
    };
    let lines: String = scenario.parameters().iter().take(MOST_LINES).map(line).collect();
    let which = if varied.is_some() { "the first" } else { "this" };
    let heading = format!("<tr><th>parameter</th><td class=\"text\">value in {which} run</td><td></td></tr>");
    if lines.is_empty() {
        lines
    } else {
        format!("<table id=\"parameters\" class=\"plain\">\n{heading}\n{lines}</table>\n")
    }
}

pub(super) fn section(scenario: &Scenario, run: &Run, varied: Option<(&str, &str)>) -> String {
    let (stored, options) = (scenario.stored(), &run.options);
    let absolute = options.absolute_tolerance.map(|absolute| format!(" (absolute {absolute:e})")).unwrap_or_default();
    let mut text = format!(
        "<section id=\"model\">\n<h2>The model</h2>\n<p>The tolerance was {:e}{absolute}, and {:e} on constraints.</p>\n{}",
        options.tolerance,
        options.feasibility_tolerance,
        parameters(scenario, varied)
    );
    if scenario.is_nl() {
        return text
            + &listing(&format!("{}, in short", stored.file), &formulas(scenario.stated()), true)
            + "</section>\n";
    }
    text += &listing(&stored.file, &stored.text, true);
    for (name, data) in &stored.data {
        text += &listing(&format!("{name}, {}", counted(data.lines().count(), "line")), data, false);
    }
    text + "</section>\n"
}
