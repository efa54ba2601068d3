//! Entry points for the fuzzer. Each panics only where a reader breaks a promise.

use super::array::Array;
use super::expand::Expander;
use super::expression::{Role, Snippet, Target, compile};
use super::message::{Reading, Source, Span};
use super::scope::{Block, Parameter, Scope, Signature};
use super::table::{DecimalMark, Hints, Table};
use super::{Scenario, Stored, text, weights};
use crate::Result;
use crate::model::{Graph, Node};

/// The text as a constant, a constraint, a definition and a weight.
pub fn expression(bytes: &[u8]) {
    let Ok(text) = std::str::from_utf8(bytes) else { return };
    let (snippet, mut scope, index) = (Snippet::new(text, 0), sample_scope(), ["k".to_string()]);
    let constant = compile(&snippet, Role::Constant, &scope);
    let constant = constant.and_then(|formula| Expander::new(&scope, 0).array(&formula.expression));
    located(text, constant).iter().for_each(check_array);

    let body = located(text, compile(&snippet, Role::Value(&index), &scope));
    scope.bodies.extend(body.or_else(|| compile(&Snippet::new("k*x", 0), Role::Value(&index), &scope).ok()));
    let mut expander = Expander::new(&scope, 5);
    if let Some(term) = located(text, expander.definition(0, [2].into(), Span::default())) {
        expander.algebra.node(term);
        check_graph(&expander.algebra.graph, 5);
    }
    let mut expander = Expander::new(&scope, 5);
    let constraint = compile(&snippet, Role::Constraint, &scope);
    if located(text, constraint.and_then(|formula| expander.constraints("c", &formula, &mut Vec::new()))).is_some() {
        check_graph(&expander.algebra.graph, 5);
    }
    briefly(weights::parse_weight(text, 2));
}

/// The parameters `K`, `a` and `m`, the variables `x`, `y` and `p`, and a definition `r[k]` that has no body yet.
fn sample_scope() -> Scope {
    let mut scope = Scope::default();
    let mut targets = vec![("r", Target::Definition(0))];
    scope.signatures.push(Signature { name: "r".into(), indices: vec!["k".into()], span: Span::default() });
    for (place, (name, shape)) in (0..).zip([("K", vec![]), ("a", vec![3]), ("m", vec![2, 2])]) {
        let values = [3.0, 0.0, -1.5, f64::INFINITY][..shape.iter().product()].to_vec();
        scope.parameters.push(Parameter { name: name.into(), value: Array { shape, values } });
        targets.push((name, Target::Parameter(place)));
    }
    for (place, (name, shape)) in (0..).zip([("x", vec![]), ("y", vec![]), ("p", vec![3])]) {
        scope.variables.push(Block { name: name.into(), shape, first: place as usize });
        targets.push((name, Target::Variable(place)));
    }
    assert!(targets.into_iter().all(|(name, target)| scope.declare(name, Span::default(), target).is_ok()));
    scope
}

/// The bytes as a scenario file.
pub fn scenario(bytes: &[u8]) {
    read("model.toml", bytes);
}

/// The bytes as a `.nl` file.
pub fn nl(bytes: &[u8]) {
    read("model.nl", bytes);
}

/// The bytes as a matrix, as a table with a named column, and as weights. Their length picks the hints.
pub fn csv(bytes: &[u8]) {
    let Ok(text) = text::decode(bytes.into()) else { return };
    let hint = |period: usize| [None, None, Some(true), Some(false)][bytes.len() / period % 4];
    let decimal = hint(16).map(|point| if point { DecimalMark::Point } else { DecimalMark::Comma });
    let hints = Hints { header: hint(1), labels: hint(4) };
    let matrix = Table::parse(&text, false).and_then(|table| table.sheet(&text, decimal).matrix(hints));
    located(&text, matrix).iter().for_each(check_array);
    if let Ok(table) = Table::parse(&text, true)
        && let Ok(column) = table.sheet(&text, decimal).find("a")
    {
        located(&text, table.sheet(&text, decimal).column(column)).iter().for_each(check_array);
    }
    let vectors = weights::from_text(Source { name: "a.csv", text: &text }, &["a".into(), "b".into()]);
    for vector in briefly(vectors).unwrap_or_default() {
        assert!(vector.len() == 2 && vector[0] >= 0.0 && vector[1] >= 0.0 && vector[0] + vector[1] > 0.0);
    }
}

fn read(file: &str, bytes: &[u8]) {
    let Ok(text) = text::decode(bytes.into()) else { return };
    let data = [("a.csv".into(), "item,a,b\nu,1,2\nv,3,4\n".into())].into();
    let stored = Stored { file: file.into(), text, data, ..Stored::default() };
    let Some(scenario) = briefly(Scenario::from_stored(&stored)) else { return };
    let problem = scenario.problem();
    assert!(!problem.objectives.is_empty() && !problem.variables.is_empty());
    assert!(problem.variables.iter().all(|variable| variable.low <= variable.high));
    check_graph(&problem.graph, problem.variables.len());
}

fn briefly<T>(result: Result<T>) -> Option<T> {
    result.inspect_err(|error| assert!(error.to_string().chars().count() < 1200, "a long message: {error}")).ok()
}

fn located<T>(text: &str, reading: Reading<T>) -> Option<T> {
    briefly(reading.map_err(|fault| Source { name: "input", text }.error(&fault)))
}

fn check_array(array: &Array) {
    assert_eq!(array.values.len(), array.shape.iter().product::<usize>());
    assert!(!array.values.is_empty() && array.values.iter().all(|value| !value.is_nan()));
}

/// What the solver takes for granted.
fn check_graph(graph: &Graph, variable_count: usize) {
    assert!(graph.nodes().iter().all(|node| match node {
        Node::Constant(value) => value.is_finite(),
        Node::Variable(place) => *place < variable_count,
        Node::Sum { constant, terms } => constant.is_finite() && terms.iter().all(|term| term.0.is_finite()),
        _ => true,
    }));
}
