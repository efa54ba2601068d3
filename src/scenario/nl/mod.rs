//! AMPL's `.nl` format, as Pyomo, AMPL and JuMP write it (D. M. Gay, "Writing .nl Files").

pub(super) mod binary;
mod header;
mod lines;
mod names;
mod operators;
mod segments;
mod solution;
mod tree;

pub(crate) use solution::Solution;

use std::path::Path;

use super::columns::{Columns, Request};
use super::document::check_bounds;
use super::message::{At, Reading, Source, quoted};
use super::stored::{Files, Stored};
use super::{CommandDefaults, Contents};
use crate::model::{Constraint, Objective, Problem, Sense, Variable};
use crate::pareto::Options;
use crate::{Error, Result};
use header::Header;
use lines::Lines;
use names::Names;
use segments::{Model, Range};

/// By its extension, or else by a first line such as `g3 1 1 0`, which is no TOML.
pub(super) fn is_nl(stored: &Stored) -> bool {
    Path::new(&stored.file).extension().is_some_and(|extension| extension.eq_ignore_ascii_case("nl"))
        || matches!(stored.text.as_bytes(), [b'g', b'0'..=b'9', b' ', b'0'..=b'9', ..])
}

pub(super) fn read(source: Source, stored: &Stored, files: &mut Files, wanted: &[Request]) -> Result<Contents> {
    if let Some((name, _)) = stored.overrides.first() {
        return Err(Error::input(format!(
            "`set` {}: a `.nl` file has no parameters, since their values are written into it",
            quoted(name)
        ))
        .naming(&["set"]));
    }
    if let Some(request) = wanted.first() {
        return Err(request.refuse("a `.nl` file has no named definitions"));
    }
    let locate = |fault: Box<_>| source.error(&fault);
    let mut lines = Lines::new(source.text);
    let header = Header::read(&mut lines).map_err(locate)?;
    let mut model = segments::read(&lines, &header).map_err(locate)?;

    let Names { variables: column_names, rows: mut row_names, warning } =
        names::read(files, stored.stem(), &header, &model.labels)?;
    let variables = variables(&header, &model.bounds, column_names).map_err(locate)?;
    let objectives = row_names.split_off(header.constraints).into_iter().enumerate().map(|(place, name)| {
        let expression = model.trees.algebra.node(model.bodies[header.constraints + place]);
        Objective { name, sense: model.senses[place], unit: None, expression }
    });
    let mut objectives: Vec<Objective> = objectives.collect();
    // A model without an objective asks for any feasible point.
    if objectives.is_empty() {
        let expression = model.trees.algebra.graph.constant(0.0);
        objectives.push(Objective { name: "feasibility".into(), sense: Sense::Minimize, unit: None, expression });
    }
    let constraints = constraints(&mut model, &row_names).map_err(locate)?;

    Ok(Contents {
        name: header.name,
        description: None,
        source: None,
        problem: Problem::new(&model.trees.algebra.graph, variables, objectives, constraints),
        options: Options::default(),
        defaults: CommandDefaults::default(),
        columns: Columns::default(),
        data: Vec::new(),
        parameters: Vec::new(),
        warnings: warning.into_iter().collect(),
    })
}

fn variables(header: &Header, bounds: &[Range], names: Vec<String>) -> Reading<Vec<Variable>> {
    let variable = |(place, (name, &Range { mut low, mut high, span })): (usize, (String, &Range))| {
        if header.binaries.contains(&place) {
            (low, high) = (low.max(0.0), high.min(1.0));
        }
        let variable =
            Variable { name, low, high, integer: header.integers.iter().any(|group| group.contains(&place)) };
        check_bounds(&variable).at(span).map(|()| variable)
    };
    names.into_iter().zip(bounds).enumerate().map(variable).collect()
}

fn constraints(model: &mut Model, names: &[String]) -> Reading<Vec<Constraint>> {
    let (algebra, mut rows) = (&mut model.trees.algebra, Vec::new());
    for ((name, &body), range) in names.iter().zip(&model.bodies).zip(&model.ranges) {
        if range.low == f64::INFINITY || range.high == -f64::INFINITY {
            return Err(range.span.fault(format!("no number lies within the range of {}", quoted(name))));
        }
        for (side, relation, limit) in range.sides() {
            let (left, right) = (algebra.node(body), algebra.graph.constant(limit));
            rows.push(Constraint { name: format!("{name}{side}"), left, relation, right });
        }
    }
    Ok(rows)
}
