//! Entry points for the fuzzer. Each panics only where a reader breaks a promise.

use super::message::Source;
use super::{Scenario, Stored, text, weights};
use crate::Result;
use crate::model::Node;

const DECLARATIONS: &str = "[variables]\nx = [0, 1]\ny = {}\np = { size = 3 }\n\
                            [parameters]\nK = 3\na = [2, 3, 5]\nm = [[1, 2], [3, 4]]\n";
const OBJECTIVE: &str = "[objectives]\nf = { minimize = 'x' }\n";

/// The text as a definition, a constraint, an override, a list of columns and a weight.
pub fn expression(bytes: &[u8]) {
    let Ok(text) = std::str::from_utf8(bytes) else { return };
    let quoted = serde_json::Value::from(text);
    let definitions = format!("{DECLARATIONS}{OBJECTIVE}[definitions]\n'r[k]' = 'k*p[k]'\n");
    read("model.toml", format!("{definitions}d = 'g[2]'\n'g[k]' = {quoted}"), &[], &[]);
    read("model.toml", format!("{definitions}[constraints]\nc = {quoted}"), &[], &[]);
    read("model.toml", definitions.clone(), &[], &[("m", text)]);
    read("model.toml", definitions, &[], &[]).map(|scenario| briefly(scenario.columns(&[text.into()])));
    briefly(weights::parse_weight(text, 2));
}

/// The bytes as a scenario file.
pub fn scenario(bytes: &[u8]) {
    let Ok(text) = text::decode(bytes.into()) else { return };
    read("model.toml", text, &[("a.csv", "item,a,b\nu,1,2\nv,3,4\n")], &[]);
}

/// The bytes as a matrix, as a table with a named column, and as weights.
pub fn csv(bytes: &[u8]) {
    let Ok(text) = text::decode(bytes.into()) else { return };
    for keys in
        ["", ", column = 'a'", ", header = true, labels = false", ", header = false, labels = true, decimal = ','"]
    {
        read(
            "model.toml",
            format!("{DECLARATIONS}d = {{ csv = 'a.csv'{keys} }}\n{OBJECTIVE}"),
            &[("a.csv", &text)],
            &[],
        );
    }
    let vectors = weights::from_text(Source { name: "a.csv", text: &text }, &["a".into(), "b".into()]);
    for vector in briefly(vectors).unwrap_or_default() {
        assert!(vector.len() == 2 && vector[0] >= 0.0 && vector[1] >= 0.0 && vector[0] + vector[1] > 0.0);
    }
}

/// The bytes as a `.nl` file.
pub fn nl(bytes: &[u8]) {
    let Ok(text) = text::decode(bytes.into()) else { return };
    read("model.nl", text, &[], &[]);
}

fn briefly<T>(result: Result<T>) -> Option<T> {
    result.inspect_err(|error| assert!(error.to_string().chars().count() < 1200, "a long message: {error}")).ok()
}

/// Reads a scenario, and checks what the solver takes for granted in one.
fn read(file: &str, text: String, data: &[(&str, &str)], overrides: &[(&str, &str)]) -> Option<Scenario> {
    let owned = |&(name, value): &(&str, &str)| (name.to_string(), value.to_string());
    let (data, overrides) = (data.iter().map(owned).collect(), overrides.iter().map(owned).collect());
    let scenario = briefly(Scenario::from_stored(&Stored { file: file.into(), text, data, overrides }))?;
    let problem = scenario.problem();
    assert!(!problem.objectives.is_empty() && !problem.variables.is_empty());
    assert!(problem.variables.iter().all(|variable| variable.low <= variable.high));
    assert!(problem.graph.nodes().iter().all(|node| match node {
        Node::Constant(value) => value.is_finite(),
        Node::Variable(place) => *place < problem.variables.len(),
        Node::Sum { constant, terms } => constant.is_finite() && terms.iter().all(|term| term.0.is_finite()),
        _ => true,
    }));
    Some(scenario)
}
