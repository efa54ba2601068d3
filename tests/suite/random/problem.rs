//! A test problem: its text, its own evaluation, and restatements that must not matter.

use std::fmt::Write;

use fastrand::Rng;

use super::expression::{Expression, Inexact};
use super::formulas::pick;

/// The default feasibility tolerance, and a little for its own rounding.
const FEASIBILITY_TOLERANCE: f64 = 1.01e-8;

/// Terms that cancel inside a function or a product may leave this many times their rounding error.
const ROUNDINGS: f64 = 2e4;

#[derive(Clone, Copy)]
pub struct Variable {
    /// The bounds or, on an open side, where most samples end.
    pub low: f64,
    pub high: f64,
    pub is_open: [bool; 2],
    pub is_integer: bool,
}

impl Variable {
    pub fn between(low: f64, high: f64) -> Self {
        Self { low, high, is_open: [false; 2], is_integer: false }
    }

    /// The nearest value that it may take.
    pub fn nearest(self, x: f64) -> f64 {
        let low = if self.is_open[0] { f64::MIN } else { self.low };
        let high = if self.is_open[1] { f64::MAX } else { self.high };
        if self.is_integer { x.round().clamp(low.ceil(), high.floor()) } else { x.clamp(low, high) }
    }
}

#[derive(Clone)]
pub struct Constraint {
    pub left: Expression,
    pub relation: &'static str,
    pub right: f64,
}

impl Constraint {
    /// By how much the left side is too large, or too small if it must be at least the right.
    pub fn excess(&self, point: &[f64]) -> Option<Inexact> {
        let left = self.left.at(point)?;
        Some(Inexact {
            value: if self.relation == ">=" { self.right - left.value } else { left.value - self.right },
            ..left
        })
    }

    fn is_tolerable(&self, point: &[f64]) -> Option<bool> {
        let (excess, size) = (self.excess(point)?, self.left.size_of_terms(point)? + self.right.abs());
        let value = if self.relation == "==" { excess.value.abs() } else { excess.value };
        Some(value <= FEASIBILITY_TOLERANCE * size + ROUNDINGS * excess.error)
    }
}

#[derive(Clone, Default)]
pub struct Problem {
    /// The name of its structure, for the tally.
    pub class: &'static str,
    pub variables: Vec<Variable>,
    /// All are minimized.
    pub objectives: Vec<Expression>,
    pub constraints: Vec<Constraint>,
    /// A point that meets the equalities, and often the rest.
    pub anchor: Vec<f64>,
    /// Whether the objectives are known to have no pole to fall into, and no reason to run away.
    pub is_bounded: bool,
}

impl Problem {
    /// Adds a variable, whose anchor is drawn at random.
    pub fn add(&mut self, random: &mut Rng, variable: Variable) -> Expression {
        self.anchor.push(variable.nearest(variable.low + random.f64() * (variable.high - variable.low)));
        self.variables.push(variable);
        Expression::Variable(self.variables.len() - 1)
    }

    pub fn require(&mut self, left: Expression, relation: &'static str, right: f64) {
        self.constraints.push(Constraint { left, relation, right });
    }

    /// Adds a constraint whose right side is `stretch` times its left side at the anchor.
    pub fn require_near_anchor(&mut self, left: Expression, relation: &'static str, stretch: f64) {
        if let Some(right) = left.at(&self.anchor) {
            self.require(left, relation, if relation == "==" { right.value } else { stretch * right.value });
        }
    }

    /// The point at a share of each variable's range.
    pub fn point(&self, mut share: impl FnMut(usize) -> f64) -> Vec<f64> {
        let variables = self.variables.iter().enumerate();
        variables.map(|(index, x)| x.nearest(x.low + share(index) * (x.high - x.low))).collect()
    }

    pub fn objectives_at(&self, point: &[f64]) -> Option<Vec<Inexact>> {
        self.objectives.iter().map(|objective| objective.at(point)).collect()
    }

    /// Whether the point meets the bounds, and each constraint relative to its terms there. `None` if rounding hides that.
    pub fn tolerates(&self, point: &[f64]) -> Option<bool> {
        let is_within = self.variables.iter().zip(point).all(|(variable, &x)| variable.nearest(x) == x);
        self.constraints.iter().try_fold(is_within, |holds, row| Some(row.is_tolerable(point)? && holds))
    }

    /// The problem in other units, with constants added to its objectives and with wider bounds, of
    /// which the old ones are now implied by constraints. Each variable is the old one times its factor.
    pub fn restated(&self, random: &mut Rng) -> (Self, Vec<f64>) {
        let mut draw = |largest: i32| if random.bool() { 1.0 } else { 10f64.powi(random.i32(-largest..=largest)) };
        let factors: Vec<_> = self.variables.iter().map(|x| if x.is_integer { 1.0 } else { draw(6) }).collect();
        let old = |index: usize| Expression::Variable(index) / factors[index];
        let mut other = self.clone();
        for row in &mut other.constraints {
            let factor = draw(9);
            (row.left, row.right) = (row.left.substituted(&old) * factor, row.right * factor);
        }
        for objective in &mut other.objectives {
            *objective = objective.substituted(&old) + pick(random, &[0.0, 0.0, 1e3, -1e6]);
        }
        for (index, &factor) in factors.iter().enumerate() {
            let Variable { low, high, is_open, is_integer } = self.variables[index];
            (other.variables[index].low, other.variables[index].high) = (low * factor, high * factor);
            other.anchor[index] *= factor;
            if random.u8(0..4) == 0 && !is_open[1] && !is_integer {
                other.variables[index].high += 1e6 * factor * (high - low);
                other.require(old(index), "<=", high);
            }
        }
        (other, factors)
    }

    pub fn text(&self) -> String {
        let mut text = String::from("[variables]\n");
        for (index, x) in self.variables.iter().enumerate() {
            let bounds = [format!("min = {:?}, ", x.low), format!("max = {:?}, ", x.high)];
            let bounds: String = bounds.into_iter().zip(x.is_open).filter(|side| !side.1).map(|side| side.0).collect();
            writeln!(text, "x{index} = {{ {bounds}integer = {} }}", x.is_integer).unwrap();
        }
        text += "[objectives]\n";
        for (index, objective) in self.objectives.iter().enumerate() {
            writeln!(text, "f{index} = {{ minimize = \"{objective}\" }}").unwrap();
        }
        text += "[constraints]\n";
        for (index, Constraint { left, relation, right }) in self.constraints.iter().enumerate() {
            writeln!(text, "c{index} = \"{left} {relation} {right:?}\"").unwrap();
        }
        text
    }
}
