//! The `.sol` file with which a solver answers a `.nl` file (D. M. Gay, "Hooking Your Solver to AMPL").

use std::fmt::Write;

use super::header::Header;
use super::lines::Lines;
use super::segments;
use crate::scenario::Scenario;
use crate::{Error, Result};

/// When the second of the header's options has this value, a tolerance follows them.
const HAS_BOUND_TOLERANCE: &str = "3";

pub(crate) struct Solution<'a> {
    pub message: &'a str,
    /// AMPL's `solve_result_num`.
    pub code: u32,
    /// The objective that was solved for, from 0.
    pub objective: usize,
    /// Empty if there is no point.
    pub variables: &'a [f64],
    /// For each of the scenario's constraints, the change in the objective per unit of its right side. It may be empty.
    pub duals: &'a [f64],
}

impl Solution<'_> {
    /// The text of the file. `scenario` was read from a `.nl` file.
    pub fn text(&self, scenario: &Scenario) -> Result<String> {
        let text = &scenario.stored().text;
        let mut lines = Lines::new(text);
        let read = Header::read(&mut lines).and_then(|header| Ok((segments::read(&lines, &header)?, header)));
        let (model, header) = read.map_err(|_| Error::input("only a `.nl` file can be answered with a `.sol` file"))?;

        // A range is two of the scenario's constraints, and a free row is none.
        let mut duals = self.duals.iter();
        let dual = |range: &segments::Range| duals.by_ref().take(range.sides().len()).sum::<f64>() + 0.0;
        let duals: Vec<f64> = if self.duals.is_empty() { Vec::new() } else { model.ranges.iter().map(dual).collect() };

        // The options on the first line are sent back.
        let first = text.trim_start().lines().next().and_then(|line| line.split('#').next()).unwrap_or_default();
        let words: Vec<&str> = first.trim_start_matches('g').split_ascii_whitespace().collect();
        let count = words.first().and_then(|count| count.parse::<usize>().ok()).unwrap_or(0);
        let options = words.iter().skip(1).take(count);
        let tolerance = words.get(count + 1).filter(|_| words.get(2) == Some(&HAS_BOUND_TOLERANCE));

        let mut out =
            format!("{}\n\nOptions\n{}\n", self.message, options.len() + 2 * usize::from(tolerance.is_some()));
        let counts =
            [header.constraints, duals.len(), header.variables, self.variables.len()].map(|count| count.to_string());
        for word in options.copied().chain(counts.iter().map(String::as_str)).chain(tolerance.copied()) {
            let _ = writeln!(out, "{word}");
        }
        for value in duals.iter().chain(self.variables) {
            let _ = writeln!(out, "{value:?}");
        }
        Ok(out + &format!("objno {} {}\n", self.objective, self.code))
    }
}
