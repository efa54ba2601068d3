//! What `check` reports about a problem.

use super::Backend;
use crate::Result;
use crate::model::Problem;
use crate::numeric::Interval;
use crate::search::Control;

pub(crate) struct Ratio {
    pub text: String,
    pub denominator: String,
    /// Proven to hold the denominator's values on the feasible set.
    pub range: Interval,
}

pub(crate) struct Explanation {
    /// Each variable's bounds as derived, or `None` when the problem is proven infeasible.
    pub bounds: Option<Vec<Interval>>,
    /// The first ratios of `ratio_count`.
    pub ratios: Vec<Ratio>,
    pub ratio_count: usize,
    /// For each backend, the reason that it does not apply, if there is one.
    pub refusals: Vec<(Backend, Option<String>)>,
    /// What `auto` picks, and why.
    pub choice: (Backend, String),
}

pub(crate) fn explain(_: &Problem, _: &Control) -> Result<Explanation> {
    todo!()
}
