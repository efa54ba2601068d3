//! The auxiliary variables of a lowered problem, and how they are kept from its user.

use crate::model::auxiliary::Auxiliary;
use crate::model::{Node, NodeId, Problem, Variable};

impl Problem {
    /// What to call a sum that tabulates a function of one choice, in place of its binaries.
    pub(in crate::model) fn table_name(&self, id: NodeId) -> Option<String> {
        let Node::Sum { constant, terms } = self.graph.node(id) else { return None };
        let indicator = |id: NodeId| {
            let Node::Variable(place) = *self.graph.node(id) else { return None };
            match *self.auxiliary.get(place.checked_sub(self.stated_variables().len())?)? {
                Auxiliary::Indicator { variable, value } => Some((variable, value)),
                Auxiliary::Piece { .. } | Auxiliary::Condition(_) => None,
            }
        };
        let indicators: Vec<_> = terms.iter().map(|term| indicator(term.1)).collect::<Option<_>>()?;
        let (variable, name) = (indicators[0].0, &self.variables[indicators[0].0].name);
        let is_itself = terms.iter().zip(&indicators).all(|(term, indicator)| constant + term.0 == indicator.1);
        let name = if is_itself { name.clone() } else { format!("f({name})") };
        indicators.iter().all(|indicator| indicator.0 == variable).then_some(name)
    }

    /// The variables that the user stated.
    pub fn stated_variables(&self) -> &[Variable] {
        &self.variables[..self.variables.len() - self.auxiliary.len()]
    }

    /// A point of this problem as the values of the stated variables.
    pub fn stated_point(&self, point: &[f64]) -> Vec<f64> {
        let (stated, binaries) = point.split_at(self.stated_variables().len());
        let mut stated = stated.to_vec();
        for (auxiliary, _) in self.auxiliary.iter().zip(binaries).filter(|(_, binary)| **binary > 0.5) {
            if let Auxiliary::Indicator { variable, value } = *auxiliary {
                stated[variable] = value;
            }
        }
        stated
    }

    /// The inverse of [`Problem::stated_point`].
    pub fn lowered_point(&self, stated: &[f64]) -> Vec<f64> {
        let (mut point, mut conditions) = (stated.to_vec(), Vec::new());
        for auxiliary in &self.auxiliary {
            match *auxiliary {
                Auxiliary::Indicator { variable, value } => {
                    point[variable] = self.variables[variable].low;
                    point.push(f64::from(stated[variable] == value));
                }
                Auxiliary::Piece { variable, ref range } => point.push(f64::from(range.contains(&stated[variable]))),
                Auxiliary::Condition(step) => {
                    conditions.push((point.len(), step));
                    point.push(0.0);
                }
            }
        }
        // A condition may depend on those before it, so each pass settles at least one more.
        let mut values = Vec::new();
        for _ in 0..conditions.len() {
            self.graph.evaluate(&point, &mut values);
            let before = point.clone();
            conditions.iter().for_each(|&(place, step)| point[place] = f64::from(values[step.index()] == 1.0));
            if point == before {
                break;
            }
        }
        point
    }
}
