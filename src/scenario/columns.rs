//! Named definitions as added columns of a table.

use super::expand::Expander;
use super::expression::{Role, Snippet, Target, compile, is_name};
use super::limits::Limit;
use super::message::{Source, clipped, quoted, suggestion};
use super::scope::{Scope, Signature};
use super::set::{Axis, Index};
use super::subscripts;
use crate::model::{Graph, NodeId};
use crate::words::counted;
use crate::{Error, Result};

/// Definitions that can be evaluated at a point.
#[derive(Clone, Debug, Default)]
pub(crate) struct Columns {
    /// How they were asked for, such as `rate[k]`.
    pub requested: Vec<String>,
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
        Self { requested: Vec::new(), names, graph, nodes }
    }

    /// One name for each column, such as `total` or `rate[2]`.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// Each column as a node of another graph over the same variables.
    pub fn copy_into(&self, graph: &mut Graph) -> Vec<NodeId> {
        let mut names: Vec<NodeId> = Vec::new();
        for node in self.graph.nodes() {
            names.push(graph.rebuilt(node, |operand| names[operand.index()]));
        }
        self.nodes.iter().map(|node| names[node.index()]).collect()
    }

    /// Each column's value at `point`, or `None` where it is undefined.
    pub fn evaluate(&self, point: &[f64]) -> Vec<Option<f64>> {
        let mut values = Vec::new();
        self.graph.evaluate(point, &mut values);
        self.nodes.iter().map(|node| Some(values[node.index()]).filter(|value| value.is_finite())).collect()
    }
}

/// One item of `--columns`, or a formula.
pub(super) struct Request<'a> {
    text: &'a str,
    name: &'a str,
    indices: Vec<&'a str>,
    is_formula: bool,
}

pub(super) fn requests(list: &str) -> Vec<Request<'_>> {
    let request = |text| {
        let (name, indices) = subscripts::split(text);
        Request { text, name, indices, is_formula: false }
    };
    subscripts::items(list).into_iter().filter(|text| !text.is_empty()).map(request).collect()
}

/// What a request says of one index.
#[derive(Clone, Copy)]
enum Pattern {
    Fixed(Index),
    Set(Axis),
    Any,
}

impl Pattern {
    fn admits(self, index: Index, scope: &Scope) -> bool {
        match self {
            Self::Fixed(fixed) => scope.index_name(fixed) == scope.index_name(index),
            Self::Set(_) => false,
            Self::Any => true,
        }
    }
}

impl<'a> Request<'a> {
    /// Any expression in the scenario's names, as one column.
    pub fn formula(text: &'a str) -> Self {
        Self { text, name: text, indices: Vec::new(), is_formula: true }
    }

    pub fn refuse(&self, cause: impl AsRef<str>) -> Error {
        Error::input(format!("`columns` {}: {}", quoted(self.text), cause.as_ref())).naming(&["columns"])
    }

    fn patterns(&self, signature: &Signature, scope: &Scope) -> Result<Vec<Pattern>> {
        let pattern = |(&text, own): (&&str, &String)| match (scope.find(text), scope.member(text), text.parse::<i32>())
        {
            _ if text == own => Ok(Pattern::Any),
            (_, Some(member), _) => Ok(Pattern::Fixed(Index::Member(member))),
            (Some(Target::Set(set)), ..) => Ok(Pattern::Set(scope.axis_of(set))),
            (.., Ok(number)) => Ok(Pattern::Fixed(Index::Number(number.into()))),
            // Beside sets, a longer name is more likely a misspelt member than an index.
            _ if is_name(text) && (scope.sets.is_empty() || text.chars().count() <= 2) => Ok(Pattern::Any),
            _ if scope.sets.is_empty() => {
                Err(self.refuse("an index is a whole number, or a name for all that are in use"))
            }
            _ => {
                let members = scope.sets.iter().flat_map(|set| set.members()).map(String::as_str);
                Err(self.refuse(format!("{} is no member of any set{}", quoted(text), suggestion(text, members))))
            }
        };
        match (self.indices.len(), signature.indices.len()) {
            (0, count) => Ok(vec![Pattern::Any; count]),
            (given, count) if given == count => self.indices.iter().zip(&signature.indices).map(pattern).collect(),
            (_, count) => Err(self.refuse(format!("this definition takes {}", counted(count, "index")))),
        }
    }
}

/// The definitions without indices that a request stands for. Those named `rate[1]`, `rate[2]` and so on between
/// backticks, as in a model built in code, answer to `rate` and `rate[k]` too.
fn single_definitions(request: &Request, scope: &Scope) -> Vec<u32> {
    let is_single = |place: &u32| scope.signatures[*place as usize].indices.is_empty();
    if let Some(Target::Definition(place)) =
        scope.find(request.text).or(scope.find(&subscripts::respelled(request.text)))
    {
        return [place].into_iter().filter(is_single).collect();
    }
    let is_whole = scope.find(request.name).is_none()
        && request.indices.iter().all(|index| matches!(index.as_bytes(), [b'a'..=b'z']));
    let is_entry = |place: &u32| subscripts::split(&scope.signatures[*place as usize].name).0 == request.name;
    (0..scope.signatures.len() as u32).filter(|_| is_whole).filter(is_single).filter(is_entry).collect()
}

/// A model built in code has a name of its own for each entry, such as `w[AAPL]`. Its user writes it as the tables do,
/// and a formula needs it between backticks.
fn with_backticks(formula: &str, scope: &Scope) -> String {
    let (mut written, mut rest) = (String::new(), formula);
    while let Some(end) = rest.find(']').map(|at| at + 1) {
        let head = &rest[..rest[..end].rfind('[').unwrap_or(0)];
        let start = head.trim_end_matches(|letter: char| letter.is_alphanumeric() || letter == '_').len();
        let entry = subscripts::respelled(&rest[start..end]);
        match scope.find(&entry) {
            Some(_) if !rest[end..].starts_with('`') => written.extend([&rest[..start], "`", &entry, "`"]),
            _ => written += &rest[..end],
        }
        rest = &rest[end..];
    }
    written + rest
}

pub(super) fn of_definitions(
    source: Source,
    requests: &[Request],
    scope: &Scope,
    expander: &mut Expander,
) -> Result<Columns> {
    let (mut chosen, mut named) = (Vec::new(), Vec::new());
    for request in requests {
        if request.is_formula {
            let formula = compile(&Snippet::new(&with_backticks(request.text, scope), 0), Role::Objective, scope);
            let node = formula.and_then(|formula| expander.node(&formula.expression));
            named.push((request.text.to_owned(), node.map_err(|fault| Error::input(fault.message))?));
            continue;
        }
        let singles = single_definitions(request, scope);
        if !singles.is_empty() {
            chosen.extend(singles.into_iter().map(|place| (request, place, Vec::new(), vec![Box::default()])));
            continue;
        }
        let place = match scope.find(request.name) {
            Some(Target::Definition(place)) => place,
            Some(other) => return Err(request.refuse(format!("this is {}, not a definition", other.kind()))),
            None => {
                let advice = suggestion(request.name, scope.signatures.iter().map(|signature| signature.name.as_str()));
                return Err(request.refuse(format!("no definition has this name{advice}")));
            }
        };
        let patterns = request.patterns(&scope.signatures[place as usize], scope)?;
        let mut instances = expander.indices_in_use(place);
        instances.retain(|indices| indices.iter().zip(&patterns).all(|(&index, pattern)| pattern.admits(index, scope)));
        chosen.push((request, place, patterns, instances));
    }
    for (request, place, patterns, mut instances) in chosen {
        let signature = &scope.signatures[place as usize];
        if instances.is_empty() {
            let valid = |indices: &[Index]| expander.definition(place, indices.into(), signature.span).is_ok();
            instances = unused_indices(request, &patterns, scope, valid)?;
        }
        for indices in instances {
            let name = scope.indexed(&signature.name, &indices);
            let term = expander.definition(place, indices, signature.span);
            let term = term.map_err(|fault| request.refuse(source.error(&fault).to_string()))?;
            named.push((name, expander.algebra.node(term)));
            Limit::COLUMNS.check(named.len()).map_err(|refusal| request.refuse(refusal))?;
        }
    }
    Ok(Columns::new(&expander.algebra.graph, named))
}

/// A definition that is there only to be reported has no indices in use. Each then runs over the largest set for
/// which it is `valid`, or else from 1 while it is.
fn unused_indices(
    request: &Request,
    patterns: &[Pattern],
    scope: &Scope,
    mut valid: impl FnMut(&[Index]) -> bool,
) -> Result<Vec<Box<[Index]>>> {
    let mut sets: Vec<Axis> = (0..scope.sets.len() as u32).map(|set| scope.axis_of(set)).collect();
    sets.sort_by_key(|axis| std::cmp::Reverse(axis.length));
    let with = |indices: &[Index], position: usize, index: Index| {
        let mut indices: Box<[Index]> = indices.into();
        indices[position] = index;
        indices
    };
    let mut starts: Vec<Vec<Index>> = vec![Vec::new()];
    for pattern in patterns {
        let firsts = match *pattern {
            Pattern::Fixed(index) => vec![index],
            Pattern::Set(axis) => vec![axis.index(0)],
            Pattern::Any => sets.iter().map(|axis| axis.index(0)).chain([Index::Number(1)]).collect(),
        };
        let longer = starts.iter().flat_map(|start| firsts.iter().map(move |&first| [&start[..], &[first]].concat()));
        starts = longer.take(Limit::COLUMNS.most).collect();
    }
    // If none is valid, expanding the last one says why.
    let Some(first) = starts.iter().find(|start| valid(start)) else {
        return Ok(starts.pop().into_iter().map(Into::into).collect());
    };

    let mut all: Vec<Box<[Index]>> = vec![first[..].into()];
    for (position, pattern) in patterns.iter().enumerate() {
        let mut covers = |axis: &&Axis| (0..axis.length).all(|place| valid(&with(first, position, axis.index(place))));
        let axis = match *pattern {
            Pattern::Fixed(_) => continue,
            Pattern::Set(axis) => Some(axis),
            Pattern::Any => sets.iter().find(&mut covers).copied(),
        };
        let most = Limit::COLUMNS.most / all.len();
        let mut counted =
            || (1..=most).find(|&length| !valid(&with(first, position, Index::Number(length as i64 + 1))));
        let Some(axis) = axis.or_else(|| counted().map(Axis::counted)).filter(|axis| axis.length <= most) else {
            let name = clipped(request.name);
            return Err(request.refuse(format!("nothing says where its indices end; list them, as in `{name}[1]`")));
        };
        all = all
            .iter()
            .flat_map(|indices| (0..axis.length).map(|place| with(indices, position, axis.index(place))))
            .collect();
    }
    Ok(all)
}
