//! The sides of a requirement as nodes: numbers, names, members of a set, or formulas.

use rustc_hash::FxHashMap;

use crate::model::{Declaration, Graph, NodeId, Problem};
use crate::numeric::Function;
use crate::scenario::columns::Request;
use crate::scenario::expression::is_name;
use crate::scenario::{Scenario, subscripts};
use crate::words::listed;
use crate::{Error, Result};

fn number(side: &str) -> Option<f64> {
    side.replace('−', "-").parse().ok().filter(|value: &f64| value.is_finite())
}

pub(super) fn refusal(cause: String) -> Error {
    Error::input(cause).naming(&["require"])
}

pub(crate) struct Side {
    pub text: String,
    pub node: NodeId,
    /// The variable, if the side is one that chooses a member of a set.
    pub chooser: Option<usize>,
    pub(super) is_integer: bool,
}

/// Builds sides in a `graph` that began as the scenario's own.
pub(super) struct Compiler<'a> {
    scenario: &'a Scenario,
    problem: &'a Problem,
    graph: &'a mut Graph,
    /// The definitions and formulas that have been read, since each reading goes through the whole scenario.
    known: FxHashMap<String, NodeId>,
}

impl<'a> Compiler<'a> {
    pub fn new(scenario: &'a Scenario, graph: &'a mut Graph) -> Self {
        Self { scenario, problem: scenario.stated(), graph, known: FxHashMap::default() }
    }

    /// The sides of one chain, none of which is an array.
    pub fn sides(&mut self, texts: &[&str]) -> Result<Vec<Side>> {
        let choices = texts.iter().find_map(|side| self.chooser(side));
        let side = |side: &&str| match choices {
            Some((_, choices)) => self.member(side, choices),
            None => self.quantity(side),
        };
        texts.iter().map(side).collect()
    }

    /// The names of the entries, if a side is an array of variables or definitions. Otherwise the side itself.
    pub fn entries(&mut self, side: &str) -> Vec<String> {
        if self.objective(side).is_some() || self.variable(side).is_some() || number(side).is_some() {
            return vec![side.into()];
        }
        let names = self.problem.variables.iter().map(|variable| &variable.name);
        let variables: Vec<String> = names.filter(|name| subscripts::split(name).0 == side).cloned().collect();
        if !variables.is_empty() {
            return variables;
        }
        match self.scenario.columns(&[side.into()]) {
            Ok(columns) if !columns.names().is_empty() && subscripts::items(side).len() == 1 => {
                self.known.extend(columns.names().iter().cloned().zip(columns.copy_into(self.graph)));
                columns.names().to_vec()
            }
            _ => vec![side.into()],
        }
    }

    fn objective(&self, side: &str) -> Option<NodeId> {
        self.problem.objectives.iter().find(|objective| objective.name == side).map(|objective| objective.expression)
    }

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
        let found = |node, is_integer| Ok(Side { text: side.replace('`', ""), node, chooser: None, is_integer });
        if let Some(node) = self.objective(side) {
            return found(node, false);
        }
        if let Some(variable) = self.variable(side) {
            return found(self.graph.variable(variable), self.problem.variables[variable].integer);
        }
        if let Some(value) = number(side) {
            return Ok(self.constant(side, value));
        }
        if !self.known.contains_key(side) {
            let formula = self.scenario.read_again(&[Request::formula(side)]);
            let node = formula.map_err(|cause| self.unknown(side, &cause))?.copy_into(self.graph)[0];
            self.known.insert(side.into(), node);
        }
        let node = self.known[side];
        found(node, self.graph.as_constant(node).is_some_and(|value| value.fract() == 0.0))
    }

    /// Why a side cannot be read. The `cause` is what went wrong with it as a formula.
    fn unknown(&self, side: &str, cause: &Error) -> Error {
        let (name, _) = subscripts::split(side);
        let is_entry = self.problem.variables.iter().any(|known| subscripts::split(&known.name).0 == name);
        let is_plain = is_name(side) || is_entry && side.matches('[').count() == 1;
        if !is_plain && !self.scenario.is_nl() {
            return refusal(format!("in `require`, `{side:.80}` cannot be read: {cause}"));
        }
        refusal(format!(
            "in `require`, `{side:.80}` is not a number, a definition, an objective ({}) or a variable ({})",
            listed(self.problem.objectives.iter().map(|objective| &objective.name), 10),
            listed(self.problem.variables.iter().map(|variable| &variable.name), 10)
        ))
    }
}
