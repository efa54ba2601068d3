//! Limits that are added to a scenario, such as `cost <= 40`, `1 <= x <= 2` or `steel == C45`.
//!
//! A requirement is compiled once, and can then sift points or become constraints.

mod sides;
mod signs;

use rustc_hash::FxHashSet;

pub(crate) use sides::Side;

use super::scope::unticked;
use super::{Scenario, subscripts};
use crate::Result;
use crate::model::{Constraint, Graph, Problem, Relation};
use crate::numeric::Function;
use sides::{Compiler, refusal};
use signs::{Sign, split};

/// A solver cannot keep a strict inequality, so the sides are kept this share of their size apart. That is well above
/// the usual tolerance on constraints.
const STRICT_MARGIN: f64 = 1e-6;

pub(crate) struct Requirement {
    pub sides: Vec<Side>,
    signs: Vec<Sign>,
}

/// The chains of `a <= 1 and b >= 2` or `a <= 1, b >= 2`. A name or a number may hold such a word too, so the text is
/// parted only if every part is a comparison.
fn chains(text: &str) -> Vec<&str> {
    const AND: &str = " and ";
    let mut parts = Vec::new();
    for item in subscripts::items(text) {
        let ends = subscripts::outside(item).map(|found| found.0).filter(|&at| item[at..].starts_with(AND));
        let mut start = 0;
        for end in ends.chain([item.len()]) {
            parts.push(item.get(start..end).unwrap_or_default());
            start = end + AND.len();
        }
    }
    if parts.iter().all(|part| !split(part).1.is_empty()) { parts } else { vec![text] }
}

impl Requirement {
    /// One for each chain in the text, and for each entry if a side is an array. Their sides become nodes of `graph`,
    /// which must have begun as a copy of the stated problem's.
    pub fn compile(text: &str, scenario: &Scenario, graph: &mut Graph) -> Result<Vec<Self>> {
        let (mut compiler, mut compiled) = (Compiler::new(scenario, graph), Vec::new());
        for (sides, signs) in chains(text).into_iter().map(split) {
            if signs.is_empty() || sides.contains(&"") {
                return Err(refusal(format!(
                    "`require` `{text:.80}` is no comparison; write it like \"cost <= 40\", in quotes"
                )));
            }
            let sides: Vec<Vec<String>> = sides.iter().map(|side| compiler.entries(unticked(side))).collect();
            let longest = sides.iter().max_by_key(|entries| entries.len()).expect("a sign has two sides");
            let is_alike = |entries: &Vec<String>| {
                let labels = |name| subscripts::split(name).1;
                entries.iter().map(|name| labels(name)).eq(longest.iter().map(|name| labels(name)))
            };
            if !sides.iter().all(|entries| entries.len() == 1 || is_alike(entries)) {
                return Err(refusal(format!("in `require`, the arrays of `{text:.80}` do not have the same entries")));
            }
            for place in 0..longest.len() {
                let texts: Vec<&str> = sides.iter().map(|entries| entries[place % entries.len()].as_str()).collect();
                compiled.push(Self { sides: compiler.sides(&texts)?, signs: signs.clone() });
            }
        }
        Ok(compiled)
    }

    /// Whether it holds where its sides have these values.
    pub fn holds(&self, values: &[f64], tolerance: f64) -> bool {
        self.signs.iter().zip(values.windows(2)).all(|(sign, pair)| sign.holds(pair[0], pair[1], tolerance))
    }

    /// A constraint for each link of the chain, named as it is written.
    fn constraints(&self, graph: &mut Graph) -> Vec<Constraint> {
        let link = |(&sign, pair): (&Sign, &[Side])| {
            let (name, left, right) =
                (format!("{} {} {}", pair[0].text, sign.spelling(), pair[1].text), pair[0].node, pair[1].node);
            let size = [left, right].into_iter().filter_map(|node| graph.as_constant(node)).find(|size| *size != 0.0);
            let is_integer = pair.iter().all(|side| side.is_integer);
            let margin = if is_integer { 1.0 } else { STRICT_MARGIN * size.map_or(1.0, f64::abs) };
            let (left, relation, right) = match sign {
                Sign::AtMost => (left, Relation::AtMost, right),
                Sign::AtLeast => (left, Relation::AtLeast, right),
                Sign::Equal => (left, Relation::Equal, right),
                Sign::Below => (left, Relation::AtMost, graph.sum(-margin, [(1.0, right)])),
                Sign::Above => (left, Relation::AtLeast, graph.sum(margin, [(1.0, right)])),
                Sign::Unequal => {
                    let difference = graph.sum(0.0, [(1.0, left), (-1.0, right)]);
                    (graph.apply(Function::Abs, difference), Relation::AtLeast, graph.constant(margin))
                }
            };
            Constraint { name, left, relation, right }
        };
        self.signs.iter().zip(self.sides.windows(2)).map(link).collect()
    }
}

impl Scenario {
    /// The same scenario with further limits on objectives, variables or definitions, such as `1 <= cost <= 1.2` or
    /// `steel != C45`. A side may also be an array or a formula. They become constraints, so the ranges and the
    /// resolution of a run refer to what they leave.
    ///
    /// # Errors
    ///
    /// If a requirement is no comparison, or names something that the scenario lacks.
    pub fn requiring(mut self, requirements: &[String]) -> Result<Self> {
        if requirements.is_empty() {
            return Ok(self);
        }
        let Problem { mut graph, variables, objectives, mut constraints, declarations, .. } = self.stated().clone();
        let mut names: FxHashSet<String> = constraints.iter().map(|constraint| constraint.name.clone()).collect();
        for text in requirements {
            for requirement in Requirement::compile(text, &self, &mut graph)? {
                constraints.extend(
                    requirement.constraints(&mut graph).into_iter().filter(|new| names.insert(new.name.clone())),
                );
            }
        }
        self.contents.problem = Problem { declarations, ..Problem::new(&graph, variables, objectives, constraints) };
        self.lowered = self.contents.problem.lowered();
        self.stored.requirements.extend_from_slice(requirements);
        Ok(self)
    }
}
