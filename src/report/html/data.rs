//! The tables that the page's scripts sort, filter and draw.

use serde::Serialize;

use crate::model::Sense;
use crate::pareto::{Comparison, Kind, Point, Row, Run};

/// A page holds about this many rows at most, and fewer if they are wide.
const MOST_ROWS: usize = 20_000;
const MOST_CELLS: usize = 1_000_000;

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
enum Role {
    Run,
    Index,
    Weight,
    Cap,
    Objective,
    Variable,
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
    Text(&'a str),
}

#[derive(Serialize)]
pub(super) struct Table<'a> {
    columns: Vec<Column<'a>>,
    rows: Vec<Vec<Cell<'a>>>,
    /// The rows that there are, some of which may have been left out.
    total: usize,
}

/// A row of a sweep, or a point of a whole front.
#[derive(Clone, Copy)]
struct Entry<'a> {
    index: usize,
    point: Option<&'a Point>,
    row: Option<&'a Row>,
}

/// Gives a column's cell, from a run's label, the run and one of its entries.
type Reader<'a> = Box<dyn Fn(&'a str, &'a Run, Entry<'a>) -> Cell<'a>>;

fn entries(run: &Run) -> Vec<Entry<'_>> {
    match run.kind {
        Kind::Front => {
            (1..).zip(&run.front).map(|(index, point)| Entry { index, point: Some(point), row: None }).collect()
        }
        Kind::Sweep => {
            run.rows.iter().map(|row| Entry { index: row.index, point: row.point.as_ref(), row: Some(row) }).collect()
        }
    }
}

/// About `room` entries: even samples of the proven and the unproven ones, and each objective's extremes.
fn sample(entries: Vec<Entry>, objectives: usize, room: usize) -> Vec<Entry> {
    if entries.len() <= room {
        return entries;
    }
    let (open, proven): (Vec<Entry>, Vec<Entry>) =
        entries.iter().partition(|entry| entry.row.is_some_and(|row| !row.status.is_proven()));
    let mut kept = Vec::new();
    let open_room = open.len().min((room / 2).max(room.saturating_sub(proven.len())));
    for (group, room) in [(open, open_room), (proven, room - open_room)] {
        let count = room.min(group.len());
        kept.extend((0..count).map(|place| group[place * group.len() / count]));
    }
    for objective in 0..objectives {
        let values = || entries.iter().filter_map(|entry| Some((entry.point?.objectives[objective], *entry)));
        let order = |a: &(f64, Entry), b: &(f64, Entry)| a.0.total_cmp(&b.0);
        kept.extend(values().min_by(order).into_iter().chain(values().max_by(order)).map(|extreme| extreme.1));
    }
    kept.sort_by_key(|entry| entry.index);
    kept.dedup_by_key(|entry| entry.index);
    kept
}

impl<'a> Table<'a> {
    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// The rows of labelled runs of one scenario, less the columns that none of them fills.
    pub fn of_runs(runs: &'a [(String, &'a Run)]) -> Self {
        let first = runs[0].1;
        let objectives = 0..first.objectives.len();
        let rows = || runs.iter().flat_map(|(_, run)| &run.rows);
        let mut fields: Vec<(Column, Reader<'a>)> = Vec::new();
        let of_row = |read: fn(&Row) -> Option<f64>| move |_, _, entry: Entry| Cell::Number(entry.row.and_then(read));

        if runs.len() > 1 {
            fields.push((Column::new("run", Role::Run), Box::new(|label, _, _| Cell::Text(label))));
        }
        fields.push((Column::new("index", Role::Index), Box::new(|_, _, entry| Cell::Count(entry.index as u64))));
        for place in
            objectives.clone().filter(|&place| objectives.len() > 1 && rows().any(|row| place < row.weights.len()))
        {
            let column = Column::new(format!("w_{}", first.objectives[place].name), Role::Weight);
            fields.push((
                column,
                Box::new(move |_, _, entry| Cell::Number(entry.row.and_then(|row| row.weights.get(place).copied()))),
            ));
        }
        for place in objectives {
            let cap = move |row: &Row| row.caps.get(place).copied().flatten();
            if rows().any(|row| cap(row).is_some()) {
                let column = Column::new(format!("cap_{}", first.objectives[place].name), Role::Cap);
                fields.push((column, Box::new(move |_, _, entry| Cell::Number(entry.row.and_then(cap)))));
            }
        }
        for (place, objective) in first.objectives.iter().enumerate() {
            let column = Column::new(&objective.name, Role::Objective);
            let column = Column { unit: objective.unit.as_deref(), sense: Some(objective.sense), ..column };
            fields.push((
                column,
                Box::new(move |_, _, entry| Cell::Number(entry.point.map(|point| point.objectives[place]))),
            ));
        }
        for (place, name) in first.variables.iter().enumerate() {
            let cell = move |_, run: &'a Run, entry: Entry| {
                let value = entry.point.map(|point| point.variables[place]);
                value.and_then(|value| run.member(place, value)).map_or(Cell::Number(value), Cell::Text)
            };
            fields.push((Column { unit: first.unit(place), ..Column::new(name, Role::Variable) }, Box::new(cell)));
        }
        if rows().next().is_some() {
            fields.push((Column::new("value", Role::Proof), Box::new(of_row(|row| row.value))));
            fields.push((Column::new("bound", Role::Proof), Box::new(of_row(|row| row.bound))));
            fields.push((Column::new("gap", Role::Proof), Box::new(of_row(Row::gap))));
            let pareto =
                |_, _, entry: Entry| Cell::Text(if entry.row.is_none_or(|row| row.pareto) { "yes" } else { "no" });
            fields.push((Column::new("pareto", Role::Pareto), Box::new(pareto)));
        }
        let status = |_, run: &Run, entry: Entry| {
            Cell::Text(
                entry.row.map_or(if run.complete { "proven" } else { run.status.name() }, |row| row.status.name()),
            )
        };
        fields.push((Column::new("status", Role::Status), Box::new(status)));

        let room = (MOST_ROWS.min(MOST_CELLS / fields.len()) / runs.len()).max(100);
        let (mut table, mut total) = (Vec::new(), 0);
        for (label, run) in runs {
            let entries = entries(run);
            total += entries.len();
            let cells = |entry| fields.iter().map(|(_, cell)| cell(label, run, entry)).collect();
            table.extend(sample(entries, first.objectives.len(), room).into_iter().map(cells));
        }
        Self { columns: fields.into_iter().map(|field| field.0).collect(), rows: table, total }
    }

    pub fn of_scores(comparison: &Comparison) -> Self {
        let names = ["solves", "points", "hypervolume", "IGD+", "epsilon", "largest gap", "nodes", "seconds"];
        let columns = ["strategy", "backend"].map(|name| Column::new(name, Role::Run)).into_iter();
        let columns = columns.chain(names.map(|name| Column::new(name, Role::Score)));
        let rows = comparison.entries.iter().map(|(score, run)| {
            let indicators = [Some(score.hypervolume), score.igd_plus, score.epsilon, score.largest_gap];
            let mut cells = vec![Cell::Text(score.strategy.name()), Cell::Text(score.backend.name())];
            cells.extend([score.solves, score.points].map(|count| Cell::Count(count as u64)));
            cells.extend(indicators.map(Cell::Number));
            cells.extend([Cell::Count(score.nodes), Cell::Number(Some(score.seconds)), Cell::Text(run.status.name())]);
            cells
        });
        let columns = columns.chain([Column::new("status", Role::Status)]).collect();
        Self { columns, rows: rows.collect(), total: comparison.entries.len() }
    }
}
