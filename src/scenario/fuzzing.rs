//! Entry points for the fuzzer. Each panics only where a reader breaks a promise.

use super::array::Array;
use super::expand::Expander;
use super::expression::{Role, Snippet, Target, compile};
use super::message::{Reading, Source, Span};
use super::scope::{Block, Parameter, Scope, Signature};
use super::set::{Axis, Index, Set, size};
use super::table::{DecimalMark, Hints, Query, Table};
use super::{Scenario, Stored, text, weights};
use crate::Result;
use crate::model::{Declaration, Graph, Node, Variable};

/// The text as a constant, a constraint, a definition and a weight.
pub fn expression(bytes: &[u8]) {
    let Ok(text) = std::str::from_utf8(bytes) else { return };
    let (snippet, mut scope) = (Snippet::new(text, 0), sample_scope());
    let constant = compile(&snippet, Role::Constant, &scope);
    let constant = constant.and_then(|formula| Expander::for_constants(&scope).array(&formula.expression));
    located(text, constant).iter().for_each(check_array);

    let body = located(text, compile(&snippet, Role::Definition(0), &scope));
    scope.bodies.extend(body.or_else(|| compile(&Snippet::new("k*x", 0), Role::Definition(0), &scope).ok()));
    let mut expander = Expander::new(&scope);
    if let Some(term) = located(text, expander.definition(0, [Index::Number(2)].into(), Span::default())) {
        expander.algebra.node(term);
        check_graph(&expander.algebra.graph, scope.variables.len());
    }
    let mut expander = Expander::new(&scope);
    let constraint = compile(&snippet, Role::Constraint, &scope);
    if located(text, constraint.and_then(|formula| expander.constraints("c", &formula, &mut Vec::new()))).is_some() {
        check_graph(&expander.algebra.graph, scope.variables.len());
    }
    briefly(weights::parse_weight("weight", text, 2));
}

fn sample_set() -> Set {
    let mut set = Set::new("S");
    assert!(["u", "v", "2"].iter().all(|member| set.insert(member)));
    set
}

/// A set `S`, the parameters `K`, `a` (over `S`) and `m`, the variables `x`, `y` (whole), `p` and `h` (a member of `S`),
/// and a definition `r[k]` that has no body yet.
fn sample_scope() -> Scope {
    let mut scope = Scope::default();
    let mut targets = vec![("r", Target::Definition(0)), ("S", Target::Set(0))];
    scope.signatures.push(Signature { name: "r".into(), indices: vec!["k".into()], span: Span::default() });
    scope.add_set(sample_set());
    for (place, (name, shape)) in
        (0..).zip([("K", vec![]), ("a", vec![scope.axis_of(0)]), ("m", vec![Axis::counted(2); 2])])
    {
        let values = [3.0, 0.0, -1.5, f64::INFINITY][..size(&shape)].to_vec();
        scope.parameters.push(Parameter { name: name.into(), value: Array { shape, values }, is_from_file: false });
        targets.push((name, Target::Parameter(place)));
    }
    for (place, (name, shape)) in
        (0..).zip([("h", vec![]), ("x", vec![]), ("y", vec![]), ("p", vec![Axis::counted(3)])])
    {
        let variable = Variable { name: name.into(), low: 1.0, high: 3.0, integer: name == "y" };
        scope.variables.extend(vec![variable; size(&shape)]);
        scope.blocks.push(Block {
            name: name.into(),
            shape,
            first: place as usize,
            chooses: (name == "h").then_some(0),
        });
        targets.push((name, Target::Variable(place)));
    }
    scope.declarations.push(Declaration { variables: 0..1, values: vec![1.0, 2.0, 3.0], ..Declaration::default() });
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

/// The bytes as a matrix, as a table with a named column, as data over sets, and as weights. Their length picks the hints.
pub fn csv(bytes: &[u8]) {
    let Ok(text) = text::decode(bytes.into()) else { return };
    let hint = |period: usize| [None, None, Some(true), Some(false)][bytes.len() / period % 4];
    let decimal = hint(16).map(|point| if point { DecimalMark::Point } else { DecimalMark::Comma });
    let (hints, set) = (Hints { header: hint(1), labels: hint(4), ..Hints::default() }, sample_set());
    for named in [false, true] {
        let Some(table) = located(&text, Table::parse(&text, named, decimal)) else { continue };
        let sheet = table.sheet(&text, decimal);
        if let Some((layout, values)) = located(&text, sheet.matrix(hints)) {
            sheet.labels_of_matrix(&layout);
            check_array(&Array { shape: [layout.rows.len(), layout.columns.len()].map(Axis::counted).into(), values });
        }
        located(&text, sheet.names_of_matrix(named));
        let column = sheet.find("a").ok().filter(|_| named);
        if let Some(column) = column {
            located(&text, sheet.column(column)).map(Array::vector).iter().for_each(check_array);
            located(&text, sheet.labels_below(column.header).and(sheet.names_in(column)));
        }
        for sets in [vec![&set], vec![&set, &set]] {
            let shape = vec![Axis::counted(3); sets.len()];
            let query = Query { sets, column, by: Vec::new(), default: hint(64).map(f64::from), hints };
            located(&text, sheet.by_name(&query)).map(|values| Array { shape, values }).iter().for_each(check_array);
        }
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
    assert_eq!(array.values.len(), size(&array.shape));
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
