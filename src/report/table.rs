//! The columns and cells of each table, apart from the format that they are written in.

use rustc_hash::FxHashSet;

use super::number::Precision;
use crate::pareto::{Comparison, Kind, Options, Point, Row, Run, Strategy};
use crate::scenario::{Columns, Scenario};

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[serde(untagged)]
pub(crate) enum Cell<'a> {
    Empty,
    Number(f64),
    Count(u64),
    Word(&'static str),
    /// A member of a set, which may be any text.
    Member(&'a str),
}

impl<'a> Cell<'a> {
    /// The value of the variable at this place.
    pub fn of_variable(run: &'a Run, variable: usize, value: f64) -> Self {
        run.member(variable, value).map_or(Self::Number(value), Self::Member)
    }

    pub fn number(&self) -> Option<f64> {
        match *self {
            Self::Number(value) => Some(value),
            Self::Count(count) => Some(count as f64),
            Self::Empty | Self::Word(_) | Self::Member(_) => None,
        }
    }

    pub fn is_text(&self) -> bool {
        matches!(self, Self::Word(_) | Self::Member(_))
    }
}

impl From<Option<f64>> for Cell<'_> {
    fn from(value: Option<f64>) -> Self {
        value.filter(|value| value.is_finite()).map_or(Self::Empty, Self::Number)
    }
}

/// What a column holds, which decides where it is shown and to how many digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// A weight or a cap.
    Aim,
    Objective,
    Variable,
    Definition,
    /// Any other result that a reader wants to see.
    Outcome,
    /// A number of which only the size matters.
    Magnitude,
    /// Bookkeeping, which only the CSV file holds.
    Detail,
}

#[derive(Clone, Debug)]
pub(crate) struct Heading {
    pub name: String,
    pub unit: Option<String>,
    pub role: Role,
    /// The objective that a weight or a cap is on.
    pub objective: Option<usize>,
}

impl Heading {
    pub(super) fn new(name: impl Into<String>, role: Role) -> Self {
        Self { name: name.into(), unit: None, role, objective: None }
    }
}

/// Appends the cells of the row at a place.
pub(super) type Fill<'a> = Box<dyn Fn(usize, &mut Vec<Cell<'a>>) + 'a>;

/// A view of results as rows. Cells are made on demand, so a long table takes no memory.
pub(crate) struct Table<'a> {
    pub headings: Vec<Heading>,
    pub length: usize,
    /// The run, if these are its rows.
    pub run: Option<&'a Run>,
    pub(super) fill: Fill<'a>,
}

const OUTCOMES: [(&str, Role); 7] = [
    ("value", Role::Outcome),
    ("bound", Role::Detail),
    ("gap", Role::Magnitude),
    ("status", Role::Outcome),
    ("pareto", Role::Detail),
    ("nodes", Role::Detail),
    ("seconds", Role::Detail),
];

const RANGE_ENDS: [&str; 2] = ["w_from", "w_to"];

const SCORES: [(&str, Role); 10] = [
    ("strategy", Role::Outcome),
    ("backend", Role::Outcome),
    ("solves", Role::Outcome),
    ("points", Role::Outcome),
    ("hypervolume", Role::Outcome),
    ("igd_plus", Role::Magnitude),
    ("epsilon", Role::Magnitude),
    ("largest_gap", Role::Magnitude),
    ("nodes", Role::Outcome),
    ("seconds", Role::Magnitude),
];

/// The headings that depend on the user's names, made distinct from each other and the fixed ones.
struct Names {
    /// The objectives that have a weight or a cap.
    aimed: Vec<usize>,
    aims: Vec<Heading>,
    point: Vec<Heading>,
    definitions: Vec<Heading>,
}

impl Names {
    fn new(run: &Run, definitions: &Columns) -> Self {
        let capped = uses_caps(run);
        let first_capped = || run.rows.iter().any(|row| row.caps.first().is_some_and(Option::is_some));
        let aimed: Vec<usize> = (usize::from(capped && !first_capped())..run.objectives.len()).collect();
        let prefix = if capped { "cap_" } else { "w_" };
        let aim = |&objective: &usize| Heading {
            objective: Some(objective),
            ..Heading::new(format!("{prefix}{}", run.objectives[objective].name), Role::Aim)
        };
        let aims: Vec<Heading> = aimed.iter().map(aim).collect();

        let mut taken: FxHashSet<String> = aims.iter().map(|aim| aim.name.clone()).collect();
        taken.extend(OUTCOMES.iter().map(|outcome| outcome.0).chain(["index"]).map(String::from));
        taken.extend(RANGE_ENDS.into_iter().filter(|_| !run.ranges.is_empty()).map(String::from));
        let objectives = run.objectives.iter().map(|objective| Heading {
            unit: objective.unit.clone(),
            ..Heading::new(&objective.name, Role::Objective)
        });
        let variables = run.variables.iter().enumerate().map(|(place, name)| Heading {
            unit: run.unit(place).map(String::from),
            ..Heading::new(name, Role::Variable)
        });
        let extras = definitions.names().iter().map(|name| Heading::new(name, Role::Definition));
        let mut point: Vec<Heading> = objectives.chain(variables).chain(extras).collect();
        // Names that clash with nothing are settled first, so that no prefixed name displaces one.
        let clashing: Vec<&mut Heading> =
            point.iter_mut().filter(|heading| !taken.insert(heading.name.clone())).collect();
        for heading in clashing {
            let prefix = match heading.role {
                Role::Objective => "f_",
                Role::Variable => "x_",
                _ => "d_",
            };
            while !taken.insert(heading.name.clone()) {
                heading.name.insert_str(0, prefix);
            }
        }
        let definitions = point.split_off(run.objectives.len() + run.variables.len());
        Self { aimed, aims, point, definitions }
    }
}

fn uses_caps(run: &Run) -> bool {
    let planned = run.options.strategy == Strategy::EpsilonConstraint && run.objectives.len() > 1;
    run.rows.first().map_or(planned, |row| row.weights.is_empty())
}

/// The row's weight or cap for an objective.
pub(crate) fn aim(row: &Row, objective: usize) -> Option<f64> {
    row.weights.get(objective).copied().or_else(|| *row.caps.get(objective)?)
}

fn push_point<'a>(cells: &mut Vec<Cell<'a>>, run: &'a Run, point: &Point) {
    cells.extend(point.objectives.iter().map(|&value| Cell::Number(value)));
    cells.extend(point.variables.iter().enumerate().map(|(place, &value)| Cell::of_variable(run, place, value)));
}

fn push_definitions(cells: &mut Vec<Cell>, definitions: &Columns, point: &Point) {
    if !definitions.names().is_empty() {
        cells.extend(definitions.evaluate(&point.variables).into_iter().map(Cell::from));
    }
}

impl<'a> Table<'a> {
    /// A row for each solve.
    pub fn of_rows(run: &'a Run, definitions: &'a Columns) -> Self {
        let Names { aimed, aims, point, definitions: extras } = Names::new(run, definitions);
        let (point_width, extra_width) = (point.len(), extras.len());
        let outcomes = OUTCOMES.map(|(name, role)| Heading::new(name, role)).to_vec();
        let headings = [vec![Heading::new("index", Role::Detail)], aims, point, outcomes, extras].concat();
        let fill = move |place: usize, cells: &mut Vec<Cell<'a>>| {
            let row = &run.rows[place];
            cells.push(Cell::Count(row.index as u64));
            cells.extend(aimed.iter().map(|&objective| Cell::from(aim(row, objective))));
            match &row.point {
                Some(point) => push_point(cells, run, point),
                None => cells.resize(cells.len() + point_width, Cell::Empty),
            }
            cells.extend([row.value, row.bound, row.gap()].map(Cell::from));
            cells.extend([Cell::Word(row.status.name()), Cell::Word(if row.pareto { "true" } else { "false" })]);
            cells.extend([Cell::Count(row.nodes), Cell::Number(row.seconds)]);
            match &row.point {
                Some(point) => push_definitions(cells, definitions, point),
                None => cells.resize(cells.len() + extra_width, Cell::Empty),
            }
        };
        Self { headings, length: run.rows.len(), run: Some(run), fill: Box::new(fill) }
    }

    /// A row for each distinct nondominated point.
    pub fn of_front(run: &'a Run, definitions: &'a Columns) -> Self {
        let names = Names::new(run, definitions);
        let fill = move |place: usize, cells: &mut Vec<Cell<'a>>| {
            push_point(cells, run, &run.front[place]);
            push_definitions(cells, definitions, &run.front[place]);
        };
        Self {
            headings: [names.point, names.definitions].concat(),
            length: run.front.len(),
            run: None,
            fill: Box::new(fill),
        }
    }

    /// A row for each range of weights, with the point that is proven optimal over it.
    pub fn of_ranges(run: &'a Run, definitions: &'a Columns) -> Self {
        let front = Self::of_front(run, definitions);
        let ends = RANGE_ENDS.map(|name| Heading::new(name, Role::Aim));
        let fill = move |place: usize, cells: &mut Vec<Cell<'a>>| {
            let range = &run.ranges[place];
            cells.extend([range.w_from, range.w_to].map(Cell::Number));
            (front.fill)(range.point, cells);
        };
        let headings = [&ends[..], &front.headings].concat();
        Self { headings, length: run.ranges.len(), run: None, fill: Box::new(fill) }
    }

    /// The headings of every table that some run of this problem could have.
    pub fn possible_headings(scenario: &Scenario, definitions: &Columns) -> Vec<Heading> {
        let of_rows = |strategy: Strategy| {
            let run = Run::empty(scenario.stated(), &Options { strategy, ..Options::default() }, Kind::Sweep);
            Table::of_rows(&run, definitions).headings
        };
        let fixed = SCORES.into_iter().chain(RANGE_ENDS.map(|name| (name, Role::Aim)));
        let varied = scenario.parameters().iter().map(|parameter| Heading::new(&parameter.name, Role::Outcome));
        let fixed = fixed.map(|(name, role)| Heading::new(name, role)).chain(varied).collect();
        [of_rows(Strategy::WeightedSum), of_rows(Strategy::EpsilonConstraint), fixed].concat()
    }

    /// A row for each strategy and backend that ran.
    pub fn of_scores(comparison: &'a Comparison) -> Self {
        let fill = |place: usize, cells: &mut Vec<Cell<'a>>| {
            let score = &comparison.entries[place].0;
            cells.extend([score.strategy.name(), score.backend.name()].map(Cell::Word));
            cells.extend([score.solves, score.points].map(|count| Cell::Count(count as u64)));
            cells.extend([Some(score.hypervolume), score.igd_plus, score.epsilon, score.largest_gap].map(Cell::from));
            cells.extend([Cell::Count(score.nodes), Cell::Number(score.seconds)]);
        };
        let headings = SCORES.map(|(name, role)| Heading::new(name, role)).to_vec();
        Self { headings, length: comparison.entries.len(), run: None, fill: Box::new(fill) }
    }

    /// Replaces `cells` by those of the row at `place`.
    pub fn read(&self, place: usize, cells: &mut Vec<Cell<'a>>) {
        cells.clear();
        (self.fill)(place, cells);
    }

    pub fn row(&self, place: usize) -> Vec<Cell<'a>> {
        let mut cells = Vec::with_capacity(self.headings.len());
        self.read(place, &mut cells);
        cells
    }

    /// For each column, the precision that a reader needs to tell these rows apart.
    pub fn precisions(&self, places: impl Iterator<Item = usize>) -> Vec<Precision> {
        let mut extents = vec![(f64::INFINITY, f64::NEG_INFINITY); self.headings.len()];
        for cells in places.map(|place| self.row(place)) {
            for (cell, (low, high)) in cells.iter().zip(&mut extents) {
                if let Cell::Number(value) = *cell {
                    (*low, *high) = (low.min(value), high.max(value));
                }
            }
        }
        let precision = |(heading, (low, high)): (&Heading, (f64, f64))| match heading.role {
            Role::Magnitude => Precision::fixed(3),
            Role::Objective => Precision::resolving(low, high),
            _ => Precision::ordinary(low, high),
        };
        self.headings.iter().zip(extents).map(precision).collect()
    }
}
