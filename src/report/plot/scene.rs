//! From runs to what a figure shows: an axis for each chosen column, and a layer of marks for each run.

use std::hash::Hasher;

use rustc_hash::{FxHashMap, FxHasher};

use super::axis::{Axis, Quantity, extent};
use super::marker::{Marker, Standing, VERMILION, shade};
use crate::model::{Declaration, Problem};
use crate::pareto::{Kind, Point, Run};
use crate::report::number::rounded;
use crate::scenario::Scenario;
use crate::{Error, Result};

/// Layers whose centres are within this share of each axis, about a pixel, are taken to cover each other.
const SAME_CENTRE: f64 = 1e-3;

/// An objective or a variable, by its place in a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Column {
    Objective(usize),
    Variable(usize),
}

impl Column {
    pub fn name(self, run: &Run) -> &str {
        match self {
            Self::Objective(index) => &run.objectives[index].name,
            Self::Variable(index) => &run.variables[index],
        }
    }

    pub fn all(run: &Run) -> impl Iterator<Item = Self> + use<> {
        (0..run.objectives.len()).map(Self::Objective).chain((0..run.variables.len()).map(Self::Variable))
    }

    pub fn of(self, point: &Point) -> f64 {
        match self {
            Self::Objective(index) => point.objectives[index],
            Self::Variable(index) => point.variables[index],
        }
    }

    pub fn quantity(self, run: &Run, log: bool) -> Quantity {
        let plain = Quantity { name: self.name(run).into(), log, ..Quantity::default() };
        let index = match self {
            Self::Objective(index) => index,
            Self::Variable(index) => {
                let Declaration { unit, members, .. } = run.declaration(index).cloned().unwrap_or_default();
                return Quantity { unit, log: log && members.is_empty(), members, ..plain };
            }
        };
        let objective = &run.objectives[index];
        let typical = objective.scale.unwrap_or(0.0);
        Quantity { unit: objective.unit.clone(), sense: Some(objective.sense), typical, ..plain }
    }
}

/// A run to draw.
pub(super) struct Source<'a> {
    pub label: String,
    pub problem: &'a Problem,
    pub run: &'a Run,
}

impl<'a> Source<'a> {
    pub fn new(label: &str, scenario: &'a Scenario, run: &'a Run) -> Self {
        Self { label: label.into(), problem: scenario.stated(), run }
    }

    /// This run's column with the same name as `column` of `first`.
    pub fn matching(&self, column: Column, first: &Run) -> Result<Column> {
        let name = column.name(first);
        let alike = |other: &Column| std::mem::discriminant(other) == std::mem::discriminant(&column);
        let found = Column::all(self.run).filter(alike).find(|other| other.name(self.run) == name);
        let label = &self.label;
        let found = found.ok_or_else(|| {
            Error::input(format!("the run `{label}` has no `{name}`; choose axes that all runs have with `axes`"))
                .naming(&["axes"])
        })?;
        let (ours, theirs) = (found.quantity(self.run, false), column.quantity(first, false));
        if ours.sense != theirs.sense || (ours.unit.is_some() && theirs.unit.is_some() && ours.unit != theirs.unit) {
            return Err(Error::input(format!("`{name}` has another sense or unit in the run `{label}`")));
        }
        if ours.members != theirs.members {
            return Err(Error::input(format!("`{name}` chooses from another set in the run `{label}`")));
        }
        Ok(found)
    }

    /// One mark for each distinct point.
    fn marks(&self, columns: &[Column]) -> Vec<Mark> {
        let run = self.run;
        let values = |point| columns.iter().map(|column| column.of(point)).collect();
        let solved = || run.rows.iter().filter_map(|row| Some((row, row.point.as_ref()?)));
        if run.kind == Kind::Front || solved().next().is_none() {
            // A front that was stopped early is still proven, to the resolution that its caption and band show.
            let standing = if run.complete || run.resolution.is_some() { Standing::Proven } else { Standing::Unproven };
            return run.front.iter().map(|point| Mark { values: values(point), standing, weights: None }).collect();
        }
        let extents: Vec<_> =
            columns.iter().map(|column| extent(solved().map(|(_, point)| column.of(point)))).collect();
        let mut marks: Vec<Mark> = Vec::new();
        let mut places = FxHashMap::default();
        let of_rows = solved().map(|(row, point)| (Standing::of(row), point, row.weights.first().map(|&at| (at, at))));
        let of_ranges =
            run.ranges.iter().map(|at| (Standing::Proven, &run.front[at.point], Some((at.w_from, at.w_to))));
        for (standing, point, weights) in of_rows.chain(of_ranges) {
            let mut cell = FxHasher::default();
            for (column, (low, high)) in columns.iter().zip(&extents) {
                // The bound on relative error keeps points apart that only a logarithmic axis separates.
                let value = column.of(point);
                cell.write_i64(((value - low) / (high - low) * 1e6).round() as i64);
                cell.write_i64(if *low > 0.0 { (1e3 * (value / low).ln()).round() as i64 } else { 0 });
            }
            let place = *places.entry((cell.finish(), standing)).or_insert(marks.len());
            if place == marks.len() {
                marks.push(Mark { values: values(point), standing, weights: None });
            }
            if let Some((from, to)) = weights {
                let (least, most) = marks[place].weights.unwrap_or((from, to));
                marks[place].weights = Some((least.min(from), most.max(to)));
            }
        }
        marks
    }
}

#[derive(Clone, Debug)]
pub(super) struct Mark {
    /// A value for each axis.
    pub values: Vec<f64>,
    pub standing: Standing,
    /// The least and the most weight on the first objective that led here.
    pub weights: Option<(f64, f64)>,
}

/// What a mark's colour shows.
pub(super) enum Shading {
    /// Only which layer it is in.
    None,
    /// The weight on the first objective.
    Weight,
    /// Its value on the axis at this place.
    Value(usize, Axis),
}

pub(super) struct Layer {
    pub label: String,
    pub marks: Vec<Mark>,
    pub marker: Marker,
    pub shading: Shading,
}

impl Layer {
    pub fn marker_of(&self, mark: &Mark) -> Marker {
        let colour = match (&self.shading, mark.weights) {
            (Shading::None, _) | (Shading::Weight, None) => self.marker.colour,
            _ if mark.standing == Standing::Unproven => VERMILION,
            (Shading::Weight, Some((least, most))) => shade(least.midpoint(most)),
            (Shading::Value(place, axis), _) => shade(axis.position(mark.values[*place])),
        };
        Marker { colour, ..self.marker }
    }

    pub fn has(&self, standing: Standing) -> bool {
        self.marks.iter().any(|mark| mark.standing == standing)
    }
}

pub(super) struct Scene {
    pub axes: Vec<Axis>,
    pub layers: Vec<Layer>,
}

impl Scene {
    /// `columns` are the first source's, each with whether its axis is logarithmic.
    pub fn new(sources: &[Source], columns: &[(Column, bool)]) -> Result<Self> {
        let first = sources[0].run;
        let mut layers = Vec::new();
        for (place, source) in sources.iter().enumerate() {
            let own: Result<Vec<_>> = columns.iter().map(|&(column, _)| source.matching(column, first)).collect();
            let mut marks = source.marks(&own?);
            marks.retain(|mark| mark.values.iter().all(|value| value.is_finite()));
            let weighted = first.objectives.len() > 1 && marks.iter().any(|mark| mark.weights.is_some());
            let marker = Marker::numbered(place, marks.len());
            let shading = if weighted && sources.len() == 1 { Shading::Weight } else { Shading::None };
            layers.push(Layer { label: source.label.clone(), marks, marker, shading });
        }
        let axes = columns.iter().enumerate().map(|(place, &(column, log))| {
            let (low, high) = extent(layers.iter().flat_map(|layer| &layer.marks).map(|mark| mark.values[place]));
            if log && low <= 0.0 {
                let (name, low) = (column.name(first), rounded(low, 6));
                return Err(Error::input(format!(
                    "a logarithmic axis needs positive values, but `{name}` goes down to {low}; give it a linear axis"
                )));
            }
            Ok(Axis::fitting(column.quantity(first, log), [low, high].into_iter().filter(|end| end.is_finite())))
        });
        let axes: Vec<Axis> = axes.collect::<Result<_>>()?;
        // With three or more axes, colour is what lets the eye follow a point from one view or axis to the next.
        if let [Layer { shading: shading @ Shading::None, .. }] = &mut layers[..]
            && axes.len() > 2
        {
            let place = if axes.len() == 3 { 2 } else { 0 };
            *shading = Shading::Value(place, axes[place].clone());
        }
        Ok(Self { axes, layers })
    }

    /// Enlarges the markers of a layer that a later one would cover point for point.
    pub fn uncover(&mut self) {
        let centre = |layer: &Layer, axis: usize| {
            let positions = layer.marks.iter().map(|mark| self.axes[axis].position(mark.values[axis]));
            positions.sum::<f64>() / layer.marks.len() as f64
        };
        let alike = |a: &Layer, b: &Layer| {
            a.marks.len() == b.marks.len()
                && (0..self.axes.len()).all(|axis| (centre(a, axis) - centre(b, axis)).abs() < SAME_CENTRE)
        };
        for place in 0..self.layers.len() {
            let covers = self.layers[place + 1..].iter().filter(|later| alike(&self.layers[place], later)).count();
            self.layers[place].marker.radius += 2.5 * covers.min(4) as f64;
        }
    }

    pub fn is_empty(&self) -> bool {
        self.layers.iter().all(|layer| layer.marks.is_empty())
    }
}
