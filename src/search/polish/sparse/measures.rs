//! Sizes of steps and of the goal, in the scales of a linearization.

use super::linearization::Linearization;
use crate::numeric::{LEAST_FACTOR, LEAST_PRODUCT, larger};

/// The level's unit is this many times the longest piece's.
const LEVEL_UNIT: f64 = 3.0;

impl Linearization<'_> {
    /// The largest move of a variable, in its own scale.
    pub fn length(&self, step: &[f64]) -> f64 {
        step.iter().zip(&self.scales).map(|(x, scale)| x.abs() / scale).fold(0.0, f64::max)
    }

    /// The most that a step of one scale in one variable changes the goal.
    pub fn goal_norm(&self) -> f64 {
        self.rows[..self.pieces].iter().map(|row| row.norm).fold(LEAST_PRODUCT, larger)
    }

    /// The most that a step of one scale in all variables changes the goal.
    pub fn goal_reach(&self) -> f64 {
        let term = |&(column, slope): &(u32, f64)| Some(slope.abs() * self.scales.get(column as usize)?);
        (0..self.pieces).map(|row| self.program.row(row).iter().filter_map(term).sum()).fold(0.0, larger)
    }

    /// The size of the goal's terms.
    pub fn goal_size(&self) -> f64 {
        self.rows[..self.pieces].iter().map(|row| row.size).fold(0.0, larger)
    }

    /// Adds units for the crossings and the level, so large that these follow the variables.
    pub fn with_derived_units(&self, mut units: Vec<f64>) -> Vec<f64> {
        units.resize(self.level() + 1, 0.0);
        let length = |units: &[f64], row: usize| {
            let entries = self.program.row(row).iter().map(|&(column, slope)| slope * units[column as usize]);
            larger(entries.map(|entry| entry * entry).sum::<f64>().sqrt(), LEAST_FACTOR)
        };
        for row in self.kink_rows().rev() {
            units[self.crossing_column(row)] = length(&units, row);
        }
        units[self.level()] = LEVEL_UNIT * (0..self.pieces).map(|row| length(&units, row)).fold(0.0, larger);
        units
    }
}
