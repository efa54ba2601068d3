//! The report: one page that needs no other file and no network.

mod data;
mod entries;
mod model;
mod reasons;
mod summary;
#[cfg(test)]
mod tests;

use super::plot::{self, Figure, PlotOptions};
use crate::pareto::{Comparison, Run};
use crate::scenario::{Columns, Scenario};
use crate::{Result, Study};
use data::Table;

const STYLE: &str = include_str!("page.css");
const EXPLORER: &str = include_str!("explorer.html");
const SCRIPTS: [&str; 7] = [
    include_str!("numbers.js"),
    include_str!("table.js"),
    include_str!("chart.js"),
    include_str!("filters.js"),
    include_str!("parallel.js"),
    include_str!("reasons.js"),
    include_str!("page.js"),
];

/// Tells the browser to load nothing, whatever the page should hold.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";

/// One of the runs on a page.
#[derive(Clone)]
pub(super) struct Part<'a> {
    pub label: String,
    pub scenario: &'a Scenario,
    pub run: &'a Run,
    pub definitions: &'a Columns,
}

/// The page of a sweep or of a whole front.
pub(super) fn run_page(scenario: &Scenario, run: &Run, definitions: &Columns) -> Result<String> {
    let part = Part { label: String::new(), scenario, run, definitions };
    let body = [
        summary::changes(scenario, None),
        summary::of_run(scenario, run),
        ranges(&part),
        explorer(&Table::of_runs(&[part])),
        gallery(&plot::run_figures(scenario, run, &PlotOptions::default())?),
        model::section(scenario, run, None),
    ];
    Ok(page(scenario, &body.concat()))
}

/// The page of a comparison.
pub(super) fn comparison_page(scenario: &Scenario, comparison: &Comparison, definitions: &Columns) -> Result<String> {
    let figures = plot::comparison_figures(scenario, comparison)?;
    let entries = comparison.entries.iter().map(|(score, run)| (comparison.label(score), run));
    let runs = [("reference".to_owned(), &comparison.reference)].into_iter().chain(entries);
    let mut table =
        Table::of_runs(&runs.map(|(label, run)| Part { label, scenario, run, definitions }).collect::<Vec<_>>());
    table.has_reference = true;
    let body = [
        summary::changes(scenario, None),
        summary::of_comparison(scenario, comparison),
        embed("scores-data", &Table::of_scores(comparison)),
        gallery(&figures[..1]),
        explorer(&table),
        model::section(scenario, &comparison.reference, None),
    ];
    Ok(page(scenario, &body.concat()))
}

/// The page of a study. Each case has `definitions` of its own.
pub(super) fn study_page(study: &Study, definitions: &[Columns]) -> Result<String> {
    let cases = study.cases.iter().zip(definitions);
    let parts: Vec<Part> = cases
        .map(|(case, definitions)| Part {
            label: study.label(case),
            scenario: &case.scenario,
            run: &case.run,
            definitions,
        })
        .collect();
    let Part { scenario, run, .. } = parts[0];
    let values: Vec<&str> = study.cases.iter().map(|case| case.value.as_str()).collect();
    let body = [
        summary::changes(scenario, Some(&study.parameter)),
        summary::of_study(study),
        gallery(&[plot::study_figure(study)?]),
        explorer(&Table::of_runs(&parts)),
        model::section(scenario, run, Some((&study.parameter, &values.join(", ")))),
    ];
    Ok(page(scenario, &body.concat()))
}

fn ranges(part: &Part) -> String {
    let Some(words) = super::caveats::coverage(part.run) else { return String::new() };
    let (words, data) = (escape(&words), embed("ranges-data", &Table::of_ranges(part)));
    format!(
        "<section>\n<h2>For which weights</h2>\n<p>{words}</p>\n<div id=\"ranges\" class=\"table\"></div>\n</section>\n{data}"
    )
}

/// Keeps text from being read as markup, between tags and in attributes.
fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' | '<' | '>' | '"' | '\'' => escaped += &format!("&#{};", u32::from(character)),
            '\u{202a}'..='\u{202e}' => escaped.push(' '),
            _ if character.is_control() && !matches!(character, '\n' | '\t') => escaped.push(' '),
            _ => escaped.push(character),
        }
    }
    escaped
}

/// A table for the scripts. With no `<` in it, nothing in it can end the element.
fn embed(id: &str, table: &Table) -> String {
    let json = serde_json::to_string(table).expect("a table has only text and numbers").replace('<', "\\u003c");
    format!("<script type=\"application/json\" id=\"{id}\">{json}</script>\n")
}

fn explorer(table: &Table) -> String {
    if table.is_empty() { String::new() } else { EXPLORER.to_owned() + &embed("points-data", table) }
}

fn gallery(figures: &[Figure]) -> String {
    let figures: String = figures.iter().map(|figure| format!("<figure>{}</figure>\n", figure.svg)).collect();
    format!("<section>\n<h2>Figures</h2>\n<div class=\"gallery\">\n{figures}</div>\n</section>\n")
}

fn page(scenario: &Scenario, body: &str) -> String {
    let title = escape(scenario.name());
    let description = escape(scenario.description().unwrap_or_default().trim());
    let (script, version) = (SCRIPTS.concat(), env!("CARGO_PKG_VERSION"));
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>
{STYLE}</style>
</head>
<body>
<main>
<h1>{title}</h1>
<p class="description">{description}</p>
{body}</main>
<footer>Written by ratiofront {version}.</footer>
<script>
"use strict";
{script}</script>
</body>
</html>
"#
    )
}
