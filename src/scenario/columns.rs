//! Named definitions as added columns of a table.

use super::expand::{Expander, indexed};
use super::expression::{Target, is_name};
use super::limits::Limit;
use super::message::{Source, clipped, counted, quoted, suggestion};
use super::scope::Scope;
use crate::model::{Graph, NodeId};
use crate::{Error, Result};

/// Definitions that can be evaluated at a point.
#[derive(Clone, Debug, Default)]
pub(crate) struct Columns {
    names: Vec<String>,
    graph: Graph,
    nodes: Vec<NodeId>,
}

impl Columns {
    fn new(graph: &Graph, named: Vec<(String, NodeId)>) -> Self {
        if named.is_empty() {
            return Self::default();
        }
        let mut seen = rustc_hash::FxHashSet::default();
        let (names, mut nodes): (_, Vec<_>) = named.into_iter().filter(|column| seen.insert(column.0.clone())).unzip();
        let graph = graph.extract(&mut nodes.iter_mut().collect::<Vec<_>>());
        Self { names, graph, nodes }
    }

    /// One name for each column, such as `total` or `rate[2]`.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// Each column's value at `point`, or `None` where it is undefined.
    pub fn evaluate(&self, point: &[f64]) -> Vec<Option<f64>> {
        let mut values = Vec::new();
        self.graph.evaluate(point, &mut values);
        self.nodes.iter().map(|node| Some(values[node.index()]).filter(|value| value.is_finite())).collect()
    }
}

/// One item of `--columns`.
pub(super) struct Request<'a> {
    text: &'a str,
    name: &'a str,
    indices: Vec<&'a str>,
}

/// `gain[i, j]` as its name and its indices.
pub(super) fn split_indices(text: &str) -> (&str, Vec<&str>) {
    match text.trim().strip_suffix(']').and_then(|text| text.split_once('[')) {
        Some((name, indices)) => (name.trim(), indices.split(',').map(str::trim).collect()),
        None => (text.trim(), Vec::new()),
    }
}

/// Splits a list at the commas that lie outside brackets.
pub(super) fn requests(list: &str) -> Vec<Request<'_>> {
    let mut inside = false;
    let parts = list.split(|character| {
        inside = (inside || character == '[') && character != ']';
        character == ',' && !inside
    });
    let request = |text| {
        let (name, indices) = split_indices(text);
        Request { text, name, indices }
    };
    parts.map(str::trim).filter(|text| !text.is_empty()).map(request).collect()
}

impl Request<'_> {
    pub fn refuse(&self, cause: impl AsRef<str>) -> Error {
        Error::input(format!("--columns {}: {}", quoted(self.text), cause.as_ref()))
    }

    /// For each of `count` indices, its value, or `None` for all of them.
    fn pattern(&self, count: usize) -> Result<Vec<Option<i64>>> {
        let index = |text: &&str| match text.parse::<i32>() {
            Ok(index) => Ok(Some(index.into())),
            Err(_) if is_name(text) => Ok(None),
            Err(_) => Err(self.refuse("an index is a whole number, or a name for all that are in use")),
        };
        match self.indices.len() {
            0 => Ok(vec![None; count]),
            given if given == count => self.indices.iter().map(index).collect(),
            _ => Err(self.refuse(format!("this definition takes {}", counted(count, "index", "indices")))),
        }
    }
}

pub(super) fn of_definitions(
    source: Source,
    requests: &[Request],
    scope: &Scope,
    expander: &mut Expander,
) -> Result<Columns> {
    let mut chosen = Vec::new();
    for request in requests {
        let place = match scope.find(request.name) {
            Some(Target::Definition(place)) => place,
            Some(other) => return Err(request.refuse(format!("this is {}, not a definition", other.kind()))),
            None => {
                let advice = suggestion(request.name, scope.signatures.iter().map(|signature| signature.name.as_str()));
                return Err(request.refuse(format!("no definition has this name{advice}")));
            }
        };
        let pattern = request.pattern(scope.signatures[place as usize].indices.len())?;
        let mut instances = expander.indices_in_use(place);
        instances
            .retain(|indices| indices.iter().zip(&pattern).all(|(index, fixed)| fixed.is_none_or(|at| at == *index)));
        chosen.push((request, place, pattern, instances));
    }
    let mut named = Vec::new();
    for (request, place, pattern, mut instances) in chosen {
        let signature = &scope.signatures[place as usize];
        if instances.is_empty() {
            instances = unused_indices(request, &pattern, |indices| {
                expander.definition(place, indices, signature.span).is_ok()
            })?;
        }
        for indices in instances {
            let name = indexed(&signature.name, &indices);
            let term = expander.definition(place, indices, signature.span);
            let term = term.map_err(|fault| request.refuse(source.error(&fault).to_string()))?;
            named.push((name, expander.algebra.node(term)));
            Limit::COLUMNS.check(named.len()).map_err(|refusal| request.refuse(refusal))?;
        }
    }
    Ok(Columns::new(&expander.algebra.graph, named))
}

/// A definition that is there only to be reported has no indices in use, so each runs from 1 while it is `valid`.
fn unused_indices(
    request: &Request,
    pattern: &[Option<i64>],
    mut valid: impl FnMut(Box<[i64]>) -> bool,
) -> Result<Vec<Box<[i64]>>> {
    let first: Box<[i64]> = pattern.iter().map(|fixed| fixed.unwrap_or(1)).collect();
    let mut all = vec![first.clone()];
    for position in (0..pattern.len()).filter(|&position| pattern[position].is_none()) {
        let with = |indices: &[i64], index| {
            let mut indices: Box<[i64]> = indices.into();
            indices[position] = index;
            indices
        };
        let most = (Limit::COLUMNS.most / all.len()) as i64;
        let Some(end) = (2..=most + 1).find(|&index| !valid(with(&first, index))) else {
            let name = clipped(request.name);
            return Err(request.refuse(format!("nothing says where its indices end; list them, as in `{name}[1]`")));
        };
        all = all.iter().flat_map(|indices| (1..end).map(|index| with(indices, index))).collect();
    }
    Ok(all)
}
