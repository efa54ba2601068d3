//! What the solver makes of a scenario.

use crate::numeric::Interval;
use crate::search::Control;
use crate::{Backend, Result, Scenario, Status, backend};

/// A ratio that the solver found in the expressions.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Ratio {
    /// The ratio, written out.
    pub text: String,
    /// Its denominator, written out.
    pub denominator: String,
    /// The least and the most that the denominator can be on the feasible set. The range is proven, but may be wide.
    pub range: (f64, f64),
}

/// The findings of [`Job::check`](crate::Job::check).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Check {
    /// `Infeasible` if that is proven, the reason if the check was cut short, and otherwise `Optimal`.
    pub status: Status,
    /// Each variable's name, with its lower and upper bound as derived. Empty if the problem is infeasible.
    pub bounds: Vec<(String, f64, f64)>,
    /// The first ratios.
    pub ratios: Vec<Ratio>,
    /// How many ratios there are.
    pub ratio_count: usize,
    /// For each backend, the reason that it does not apply, if there is one.
    pub refusals: Vec<(Backend, Option<String>)>,
    /// The backend that `Auto` picks.
    pub backend: Backend,
    /// Why it picks that one.
    pub backend_reason: String,
    /// If the problem is infeasible, constraints that are proven to conflict.
    pub conflict: Option<crate::Conflict>,
}

impl Check {
    pub(super) fn new(scenario: &Scenario, control: &Control) -> Result<Self> {
        let explanation = backend::explain(scenario.problem(), control)?;
        let status = explanation.bounds.as_ref().map_or(Some(Status::Infeasible), |_| control.stop());
        let variables = scenario.stated().variables.iter().zip(&scenario.problem().variables);
        let bounds = variables.zip(explanation.bounds.unwrap_or_default()).map(|((stated, lowered), derived)| {
            // Lowering fixes a variable whose place binaries have taken.
            let bounds = if lowered == stated { derived } else { Interval::new(stated.low, stated.high) };
            (stated.name.clone(), bounds.low, bounds.high)
        });
        let ratio = |found: backend::Ratio| Ratio {
            text: found.text,
            denominator: found.denominator,
            range: (found.range.low, found.range.high),
        };
        Ok(Self {
            status: status.unwrap_or(Status::Optimal),
            bounds: bounds.collect(),
            ratios: explanation.ratios.into_iter().map(ratio).collect(),
            ratio_count: explanation.ratio_count,
            refusals: explanation.refusals,
            backend: explanation.choice.0,
            backend_reason: explanation.choice.1,
            conflict: None,
        })
    }
}
