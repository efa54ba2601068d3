//! Limits that are added to a scenario, such as `cost <= 40`, `1 <= x <= 2` or `steel == C45`.
//!
//! A requirement is compiled once, and can then sift points or become constraints.

use super::{Scenario, subscripts};
use crate::model::{Constraint, Declaration, Graph, NodeId, Problem, Relation};
use crate::numeric::Function;
use crate::words::listed;
use crate::{Error, Result};

/// A solver cannot keep a strict inequality, so the sides are kept this share of their size apart. That is well above
/// the usual tolerance on constraints.
const STRICT_MARGIN: f64 = 1e-6;

/// Longer signs come first, so that `<=` is not read as `<`. The first spelling of each is the one shown.
const SIGNS: [(&str, Sign); 10] = [
    ("<=", Sign::AtMost),
    (">=", Sign::AtLeast),
    ("==", Sign::Equal),
    ("!=", Sign::Unequal),
    ("≠", Sign::Unequal),
    ("≤", Sign::AtMost),
    ("≥", Sign::AtLeast),
    ("=", Sign::Equal),
    ("<", Sign::Below),
    (">", Sign::Above),
];

#[derive(Clone, Copy, PartialEq)]
enum Sign {
    AtMost,
    AtLeast,
    Equal,
    Unequal,
    Below,
    Above,
}

impl Sign {
    /// Sides that agree as closely as a constraint's must count as equal.
    fn holds(self, left: f64, right: f64, tolerance: f64) -> bool {
        let equal = (left - right).abs() <= tolerance * left.abs().max(right.abs());
        match self {
            Self::AtMost => equal || left < right,
            Self::AtLeast => equal || left > right,
            Self::Equal => equal,
            Self::Unequal => !equal && !(left - right).is_nan(),
            Self::Below => !equal && left < right,
            Self::Above => !equal && left > right,
        }
    }
}

/// The sides of a chain of comparisons, and the signs between them.
fn split(mut text: &str) -> (Vec<&str>, Vec<Sign>) {
    let (mut sides, mut signs) = (Vec::new(), Vec::new());
    let first_sign = |text: &str| {
        let sign_at =
            |at: usize| SIGNS.iter().find(|sign| text[at..].starts_with(sign.0)).map(|sign| (at, sign.0.len(), sign.1));
        subscripts::outside(text).find_map(|(at, _)| sign_at(at))
    };
    while let Some((start, length, sign)) = first_sign(text) {
        sides.push(text[..start].trim());
        signs.push(sign);
        text = &text[start + length..];
    }
    sides.push(text.trim());
    (sides, signs)
}

fn number(side: &str) -> Option<f64> {
    side.replace('−', "-").parse().ok().filter(|value: &f64| value.is_finite())
}

fn refusal(cause: String) -> Error {
    Error::input(cause).naming(&["require"])
}

pub(crate) struct Side {
    pub text: String,
    pub node: NodeId,
    /// The variable, if the side is one that chooses a member of a set.
    pub chooser: Option<usize>,
    is_integer: bool,
}

pub(crate) struct Requirement {
    pub sides: Vec<Side>,
    signs: Vec<Sign>,
}

/// Builds sides in a `graph` that began as the scenario's own.
struct Compiler<'a> {
    scenario: &'a Scenario,
    problem: &'a Problem,
    graph: &'a mut Graph,
}

impl<'a> Compiler<'a> {
    fn variable(&self, side: &str) -> Option<usize> {
        let spelled = |name: &str| self.problem.variables.iter().position(|known| known.name == name);
        spelled(side).or_else(|| spelled(&subscripts::respelled(side)))
    }

    /// The variable and its members, if a side chooses among members.
    fn chooser(&self, side: &str) -> Option<(usize, &'a [String])> {
        let variable = self.variable(side)?;
        let members = &Declaration::of(&self.problem.declarations, variable)?.members;
        (!members.is_empty()).then_some((variable, members))
    }

    /// A side that is compared with a choice among `choices`: a place among them, or the number that a member such as
    /// `2024` reads as.
    fn member(&mut self, side: &str, choices: &[String]) -> Result<Side> {
        let are_numbers = choices.iter().all(|member| number(member).is_some());
        let value = |member: &str| match choices.iter().position(|choice| choice == member) {
            _ if are_numbers => number(member),
            place => place.map(|place| place as f64 + 1.0),
        };
        let Some((variable, members)) = self.chooser(side) else {
            let unknown =
                || refusal(format!("in `require`, `{side:.80}` is none of the choices: {}", listed(choices, 10)));
            let value = value(subscripts::unquoted(side)).ok_or_else(unknown)?;
            return Ok(self.constant(side, value));
        };
        let (place, values) =
            (self.graph.variable(variable), members.iter().map(|member| value(member).unwrap_or(-1.0)));
        let values: Vec<f64> = values.collect();
        let node = if members == choices && !are_numbers {
            place
        } else {
            // A staircase that passes through each member's value.
            let step = |(after, pair): (usize, &[f64])| {
                let margin = self.graph.sum(-(after as f64 + 1.5), [(1.0, place)]);
                (pair[1] - pair[0], self.graph.apply(Function::Step, margin))
            };
            let steps: Vec<_> = values.windows(2).enumerate().map(step).collect();
            self.graph.sum(values[0], steps)
        };
        Ok(Side {
            text: side.into(),
            node,
            chooser: Some(variable),
            is_integer: values.iter().all(|value| value.fract() == 0.0),
        })
    }

    fn constant(&mut self, side: &str, value: f64) -> Side {
        Side { text: side.into(), node: self.graph.constant(value), chooser: None, is_integer: value.fract() == 0.0 }
    }

    fn quantity(&mut self, side: &str) -> Result<Side> {
        let Problem { objectives, variables, .. } = self.problem;
        let found = |node, is_integer| Ok(Side { text: side.into(), node, chooser: None, is_integer });
        if let Some(objective) = objectives.iter().find(|objective| objective.name == side) {
            return found(objective.expression, false);
        }
        if let Some(variable) = self.variable(side) {
            return found(self.graph.variable(variable), variables[variable].integer);
        }
        if let Some(value) = number(side) {
            return Ok(self.constant(side, value));
        }
        let cause = match self.scenario.columns(&[side.to_owned()]) {
            Ok(columns) if columns.names().len() == 1 => return found(columns.copy_into(self.graph)[0], false),
            Ok(columns) => format!("stands for several values; name one of {}", listed(columns.names(), 6)),
            Err(_) => format!(
                "is not a number, a definition, an objective ({}) or a variable ({})",
                listed(objectives.iter().map(|objective| &objective.name), 10),
                listed(variables.iter().map(|variable| &variable.name), 10)
            ),
        };
        Err(refusal(format!("in `require`, `{side:.80}` {cause}")))
    }
}

impl Requirement {
    /// Its sides become nodes of `graph`, which must have begun as a copy of the stated problem's.
    pub fn compile(text: &str, scenario: &Scenario, graph: &mut Graph) -> Result<Self> {
        let (sides, signs) = split(text);
        if signs.is_empty() || sides.contains(&"") {
            return Err(refusal(format!(
                "`require` `{text:.80}` is no comparison; write it like \"cost <= 40\", in quotes"
            )));
        }
        let mut compiler = Compiler { scenario, problem: scenario.stated(), graph };
        let choices = sides.iter().find_map(|side| compiler.chooser(side));
        let side = |side: &&str| match choices {
            Some((_, choices)) => compiler.member(side, choices),
            None => compiler.quantity(side),
        };
        Ok(Self { sides: sides.iter().map(side).collect::<Result<_>>()?, signs })
    }

    /// Whether it holds where its sides have these values.
    pub fn holds(&self, values: &[f64], tolerance: f64) -> bool {
        self.signs.iter().zip(values.windows(2)).all(|(sign, pair)| sign.holds(pair[0], pair[1], tolerance))
    }

    /// A constraint for each link of the chain, named as it is written.
    fn constraints(&self, graph: &mut Graph) -> Vec<Constraint> {
        let link = |(&sign, pair): (&Sign, &[Side])| {
            let spelling = SIGNS.iter().find(|known| known.1 == sign).map_or("", |known| known.0);
            let (name, left, right) =
                (format!("{} {spelling} {}", pair[0].text, pair[1].text), pair[0].node, pair[1].node);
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
    /// `steel != C45`. They become constraints, so the ranges and the resolution of a run refer to what they leave.
    ///
    /// # Errors
    ///
    /// If a requirement is no comparison, or names something that the scenario lacks.
    pub fn requiring(mut self, requirements: &[String]) -> Result<Self> {
        if requirements.is_empty() {
            return Ok(self);
        }
        let Problem { mut graph, variables, objectives, mut constraints, declarations, .. } = self.stated().clone();
        for text in requirements {
            for constraint in Requirement::compile(text, &self, &mut graph)?.constraints(&mut graph) {
                if !constraints.iter().any(|known| known.name == constraint.name) {
                    constraints.push(constraint);
                }
            }
        }
        self.contents.problem = Problem { declarations, ..Problem::new(&graph, variables, objectives, constraints) };
        self.lowered = self.contents.problem.lowered();
        self.stored.requirements.extend_from_slice(requirements);
        Ok(self)
    }
}
