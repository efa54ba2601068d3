//! The tables that the page's scripts sort, filter and draw.

use std::borrow::Cow;

use serde::Serialize;

use super::entries::{Entry, entries, sample};
use super::{Part, reasons};
use crate::model::Sense;
use crate::pareto::prices::Prices;
use crate::pareto::{Comparison, Point, Run};
use crate::report::grouping::united;
use crate::report::number::percent;
use crate::scenario::Columns;

/// A page holds about this many rows at most, and fewer if they are wide.
const MOST_ROWS: usize = 20_000;
const MOST_CELLS: usize = 1_000_000;
/// Each run keeps this many, however wide they are.
const LEAST_ROWS: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
enum Role {
    Run,
    Index,
    Weight,
    Cap,
    Objective,
    Variable,
    Definition,
    Proof,
    Status,
    Pareto,
    Score,
}

#[derive(Serialize)]
struct Column<'a> {
    name: String,
    role: Role,
    #[serde(skip_serializing_if = "Option::is_none")]
    unit: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    sense: Option<Sense>,
}

impl Column<'_> {
    fn new(name: impl Into<String>, role: Role) -> Self {
        Self { name: name.into(), role, unit: None, sense: None }
    }
}

#[derive(Clone, Serialize)]
#[serde(untagged)]
enum Cell<'a> {
    Count(u64),
    Number(Option<f64>),
    Text(Cow<'a, str>),
}

impl<'a> Cell<'a> {
    fn text(words: &'a str) -> Self {
        Self::Text(words.into())
    }
}

#[derive(Default, Serialize)]
pub(super) struct Table<'a> {
    columns: Vec<Column<'a>>,
    rows: Vec<Vec<Cell<'a>>>,
    /// The rows that there are, some of which may have been left out.
    total: usize,
    /// For each row, what binds at its point.
    reasons: Vec<Option<Prices>>,
    /// The label of each run, in the order that gives them their colours. Some may have no rows.
    runs: Vec<String>,
    /// Whether the first run is the one that the others are measured against.
    pub has_reference: bool,
}

fn point_columns<'a>(run: &'a Run, definitions: &'a Columns) -> impl Iterator<Item = Column<'a>> {
    let objectives = run.objectives.iter().map(|objective| Column {
        unit: objective.unit.as_deref(),
        sense: Some(objective.sense),
        ..Column::new(&objective.name, Role::Objective)
    });
    let variable =
        |(place, name): (usize, &String)| Column { unit: run.unit(place), ..Column::new(name, Role::Variable) };
    let definitions = definitions.names().iter().map(|name| Column::new(name, Role::Definition));
    objectives.chain(run.variables.iter().enumerate().map(variable)).chain(definitions)
}

fn point_cells<'a>(&Part { run, definitions, .. }: &Part<'a>, point: Option<&Point>) -> Vec<Cell<'a>> {
    let Some(point) = point else { return Vec::new() };
    let variable =
        |(place, &value): (usize, &f64)| run.member(place, value).map_or(Cell::Number(Some(value)), Cell::text);
    let objectives = point.objectives.iter().map(|&value| Cell::Number(Some(value)));
    let definitions = definitions.evaluate(&point.variables).into_iter().map(Cell::Number);
    objectives.chain(point.variables.iter().enumerate().map(variable)).chain(definitions).collect()
}

/// What is proven of each point of a whole front.
fn front_status(run: &Run) -> Cell<'static> {
    match run.resolution {
        _ if run.complete => Cell::text("proven"),
        Some(resolution) => Cell::Text(format!("proven to {}", percent(resolution)).into()),
        None => Cell::text(run.status.name()),
    }
}

impl<'a> Table<'a> {
    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// The rows of labelled runs with the same objectives, less the columns that none of them fills.
    pub fn of_runs(parts: &[Part<'a>]) -> Self {
        let (first, is_labelled) = (parts[0].run, !parts[0].label.is_empty());
        let rows = || parts.iter().flat_map(|part| &part.run.rows);
        let (count, has_rows) = (first.objectives.len(), rows().next().is_some());
        let weighted = (0..count).filter(|_| count > 1 && rows().any(|row| !row.weights.is_empty()));
        let capped = (0..count).filter(|&place| rows().any(|row| row.caps.get(place).is_some_and(Option::is_some)));
        let (weighted, capped): (Vec<usize>, Vec<usize>) = (weighted.collect(), capped.collect());

        let aim =
            |prefix: &str, role, place: usize| Column::new(format!("{prefix}{}", first.objectives[place].name), role);
        let mut columns = Vec::from_iter(is_labelled.then(|| Column::new("run", Role::Run)));
        columns.push(Column::new("index", Role::Index));
        columns.extend(weighted.iter().map(|&place| aim("w_", Role::Weight, place)));
        columns.extend(capped.iter().map(|&place| aim("cap_", Role::Cap, place)));
        let own = parts.iter().map(|part| point_columns(part.run, part.definitions).collect());
        let (of_points, places) = united(own, |column| (column.role, column.name.clone()));
        let (start, end) = (columns.len(), columns.len() + of_points.len());
        columns.extend(of_points);
        if has_rows {
            columns.extend(["value", "bound", "gap"].map(|name| Column::new(name, Role::Proof)));
            columns.push(Column::new("pareto", Role::Pareto));
        }
        columns.push(Column::new("status", Role::Status));

        let cells = |part: &Part<'a>, places: &[usize], &Entry { index, point, row }: &Entry| {
            let mut cells = Vec::from_iter(is_labelled.then(|| Cell::Text(part.label.clone().into())));
            cells.push(Cell::Count(index as u64));
            cells.extend(
                weighted.iter().map(|&place| Cell::Number(row.and_then(|row| row.weights.get(place).copied()))),
            );
            cells.extend(capped.iter().map(|&place| Cell::Number(row.and_then(|row| *row.caps.get(place)?))));
            cells.resize(end, Cell::Number(None));
            point_cells(part, point).into_iter().zip(places).for_each(|(cell, place)| cells[start + place] = cell);
            if has_rows {
                cells.extend(row.map_or([None; 3], |row| [row.value, row.bound, row.gap()]).map(Cell::Number));
                cells.push(Cell::text(if row.is_none_or(|row| row.pareto) { "yes" } else { "no" }));
            }
            cells.push(row.map_or_else(|| front_status(part.run), |row| Cell::text(row.status.name())));
            cells
        };
        let room = (MOST_ROWS.min(MOST_CELLS / columns.len()) / parts.len()).max(LEAST_ROWS);
        let mut table =
            Self { columns, runs: parts.iter().map(|part| part.label.clone()).collect(), ..Self::default() };
        for (part, places) in parts.iter().zip(&places) {
            let entries = entries(part.run);
            table.total += entries.len();
            let entries = sample(entries, count, room);
            table.rows.extend(entries.iter().map(|entry| cells(part, places, entry)));
            table.reasons.extend(reasons::of(part.scenario.stated(), part.run, &entries, parts.len()));
        }
        table
    }

    pub fn of_ranges(part: &Part<'a>) -> Self {
        let ends = ["w_from", "w_to"].map(|name| Column::new(name, Role::Weight)).into_iter();
        let columns =
            ends.chain(point_columns(part.run, part.definitions)).chain([Column::new("status", Role::Status)]);
        let rows = part.run.ranges.iter().take(MOST_ROWS).map(|range| {
            let ends = [range.w_from, range.w_to].map(|end| Cell::Number(Some(end))).into_iter();
            ends.chain(point_cells(part, part.run.front.get(range.point))).chain([Cell::text("optimal")]).collect()
        });
        Self { columns: columns.collect(), rows: rows.collect(), total: part.run.ranges.len(), ..Self::default() }
    }

    pub fn of_scores(comparison: &Comparison) -> Self {
        let names = ["solves", "points", "hypervolume", "IGD+", "epsilon", "largest gap", "nodes", "seconds"];
        let columns = ["strategy", "backend"].map(|name| Column::new(name, Role::Run)).into_iter();
        let columns = columns.chain(names.map(|name| Column::new(name, Role::Score)));
        let rows = comparison.entries.iter().map(|(score, run)| {
            let indicators = [Some(score.hypervolume), score.igd_plus, score.epsilon, score.largest_gap];
            let mut cells = vec![Cell::text(score.strategy.name()), Cell::text(score.backend.name())];
            cells.extend([score.solves, score.points].map(|count| Cell::Count(count as u64)));
            cells.extend(indicators.map(Cell::Number));
            cells.extend([Cell::Count(score.nodes), Cell::Number(Some(score.seconds)), Cell::text(run.status.name())]);
            cells
        });
        let columns = columns.chain([Column::new("status", Role::Status)]).collect();
        Self { columns, rows: rows.collect(), total: comparison.entries.len(), ..Self::default() }
    }
}
