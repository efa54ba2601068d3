//! A run's table for the terminal: rows with one point are folded together, and a long or wide
//! table is thinned to what a screen can show.

use console::style;

use super::grid::{self, Column};
use super::{counted, grouped, one_line, paragraph};
use crate::report::grouping::folded_rows;
use crate::report::number::rounded;
use crate::report::table::{Cell, Role, Table, aim};
use crate::scenario::Columns;
use crate::{ObjectiveSummary, Row, Run, Sense, Status};

/// The default sweep fits whole. A longer table is thinned to `THINNED` lines.
const LONGEST: usize = 51;
const THINNED: usize = 21;

/// Evenly spaced items, the first and last among them.
fn thinned(items: &[usize], most: usize) -> Vec<usize> {
    if items.len() <= most {
        items.to_vec()
    } else {
        (0..THINNED).map(|step| items[step * (items.len() - 1) / (THINNED - 1)]).collect()
    }
}

fn heading(run: &Run, table: &Table, column: usize) -> String {
    let heading = &table.headings[column];
    let objective = table.headings[..column].iter().filter(|earlier| earlier.role == Role::Objective).count();
    run.objectives.get(objective).filter(|_| heading.role == Role::Objective).map_or("", arrow).to_owned()
        + &heading.name
}

pub(super) fn arrow(objective: &ObjectiveSummary) -> &'static str {
    if objective.sense == Sense::Maximize { "↑ " } else { "↓ " }
}

/// The lines of a table: for each, the places of the rows folded into it.
struct Lines<'a> {
    run: &'a Run,
    table: Table<'a>,
    groups: Vec<Vec<usize>>,
    /// The number of lines before thinning.
    total: usize,
}

impl Lines<'_> {
    fn rows_of(&self, group: &[usize]) -> impl Iterator<Item = &Row> + Clone {
        group.iter().map(|&place| &self.run.rows[place])
    }

    fn indices(&self) -> Column {
        let text = |group: &Vec<usize>| {
            let [first, last] = [0, group.len() - 1].map(|member| self.run.rows[group[member]].index);
            match group.len() - 1 {
                0 => first.to_string(),
                others if last == first + others => format!("{first}-{last}"),
                others => format!("{first} +{}", grouped(others as u64)),
            }
        };
        Column::text("rows", self.groups.iter().map(text))
    }

    /// The range of a weight or cap. Such columns end with the last objective's.
    fn aims(&self, column: usize) -> Column {
        let later = self.table.headings[column..].iter().filter(|heading| heading.role == Role::Aim).count();
        let objective = self.run.objectives.len() - later;
        let text = |group: &Vec<usize>| {
            let aims = self.rows_of(group).filter_map(|row| aim(row, objective));
            let digits = if self.run.rows[group[0]].weights.is_empty() { 6 } else { 4 };
            match [f64::min, f64::max].map(|extreme| aims.clone().reduce(extreme).map(|aim| rounded(aim, digits))) {
                [Some(low), Some(high)] if low != high => format!("{low} to {high}"),
                [low, _] => low.unwrap_or_default(),
            }
        };
        Column::text(&self.table.headings[column].name, self.groups.iter().map(text))
    }

    fn proofs(&self) -> [Column; 2] {
        let gap = |group: &Vec<usize>| match self
            .rows_of(group)
            .map(Row::gap)
            .try_fold(0.0, |most, gap| Some(gap?.max(most)))
        {
            Some(0.0) => "0".to_owned(),
            gap => gap.map(|gap| format!("{gap:.1e}")).unwrap_or_default(),
        };
        let status = |group: &Vec<usize>| {
            let row = &self.run.rows[group[0]];
            let dominated = row.point.is_some() && self.rows_of(group).all(|row| !row.pareto);
            format!("{}{}", styled(row.status), if dominated { ", dominated" } else { "" })
        };
        [Column::text("gap", self.groups.iter().map(gap)), Column::text("status", self.groups.iter().map(status))]
    }

    fn render(&self, file: &str) -> String {
        let leaders = || self.groups.iter().map(|group| group[0]);
        let cells: Vec<Vec<Cell>> = leaders().map(|place| self.table.row(place)).collect();
        let precisions = self.table.precisions(leaders());
        let with =
            |role: Role| (0..self.table.headings.len()).filter(move |&column| self.table.headings[column].role == role);
        let values = |column: usize| {
            let cells: Vec<Cell> = cells.iter().map(|row| row[column]).collect();
            Column::of_cells(&heading(self.run, &self.table, column), &cells, precisions[column])
                .with_unit(self.table.headings[column].unit.as_deref())
        };

        let solves = self.table.run.and_then(|run| run.rows.first());
        let (mut columns, mut last) = (Vec::new(), Vec::new());
        if solves.is_some() {
            last.extend(self.proofs());
        }
        if solves.is_some() && self.run.objectives.len() > 1 {
            // The second of two weights says nothing new.
            let telling = if solves.is_some_and(|row| row.weights.len() == 2) { 1 } else { usize::MAX };
            columns.push(self.indices());
            columns.extend(with(Role::Aim).take(telling).map(|column| self.aims(column)));
        }
        columns.extend(with(Role::Aim).filter(|_| solves.is_none()).chain(with(Role::Objective)).map(values));
        let mut room = super::width().saturating_sub(columns.iter().chain(&last).map(Column::width).sum());
        let optional = || with(Role::Definition).chain(with(Role::Variable));
        let required = columns.len();
        columns.extend(
            optional()
                .map(values)
                .take_while(|column| room.checked_sub(column.width()).map(|left| room = left).is_some()),
        );
        let hidden = optional().count() - (columns.len() - required);
        columns.extend(last);

        let mut omissions = Vec::new();
        if self.groups.len() < self.total {
            omissions.push(format!("{} of {} are shown", self.groups.len(), counted(self.total, "line")));
        }
        if hidden > 0 {
            omissions.push(format!("there is no room for {}", counted(hidden, "more column")));
        }
        let note = if omissions.is_empty() {
            String::new()
        } else {
            paragraph(&style(format!("({}; {file} has everything)", omissions.join(", and "))).dim().to_string())
        };
        grid::render(&columns) + &note
    }
}

pub(in crate::cli) fn styled(status: Status) -> String {
    let name = style(status.name());
    match status {
        Status::Optimal => name.green(),
        Status::Infeasible => name.dim(),
        _ => name.yellow(),
    }
    .to_string()
}

/// The rows of a sweep, or the points of a whole front.
pub(in crate::cli) fn table(run: &Run, definitions: &Columns) -> String {
    if run.rows.is_empty() {
        let places: Vec<usize> = (0..run.front.len()).collect();
        let groups = thinned(&places, THINNED).into_iter().map(|place| vec![place]).collect();
        return Lines { run, table: Table::of_front(run, definitions), groups, total: places.len() }
            .render("front.csv");
    }
    let mut all = folded_rows(run);
    let shown = thinned(&(0..all.len()).collect::<Vec<_>>(), LONGEST);
    let groups = shown.into_iter().map(|line| std::mem::take(&mut all[line])).collect();
    Lines { run, table: Table::of_rows(run, definitions), groups, total: all.len() }.render("table.csv")
}

/// The ranges of weights, if the run has any.
pub(in crate::cli) fn ranges(run: &Run, definitions: &Columns) -> String {
    let Some(coverage) = crate::report::caveats::coverage(run) else { return String::new() };
    let places: Vec<usize> = (0..run.ranges.len()).collect();
    let groups = thinned(&places, THINNED).into_iter().map(|place| vec![place]).collect();
    let lines = Lines { run, table: Table::of_ranges(run, definitions), groups, total: places.len() };
    paragraph(&one_line(&coverage)) + &lines.render("ranges.csv") + "\n"
}
