//! The one form in which every strategy poses its problems. Objectives are in minimized form.

/// A combination of the objectives with non-negative weights, plus a constant.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Combination {
    pub weights: Vec<f64>,
    pub offset: f64,
}

impl Combination {
    pub fn value(&self, objectives: &[f64]) -> f64 {
        self.weights.iter().zip(objectives).map(|(weight, value)| weight * value).sum::<f64>() + self.offset
    }
}

/// An upper limit on one objective. Bounds hold for `limit`; a point may exceed it by `slack`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Cap {
    pub objective: usize,
    pub limit: f64,
    pub slack: f64,
}

/// Minimize the largest of the `pieces`, subject to the `caps`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Goal {
    pub pieces: Vec<Combination>,
    pub caps: Vec<Cap>,
    /// The goal is closed when value - bound <= tolerance * max(unit, |value|).
    pub unit: f64,
}

impl Goal {
    pub fn weighted_sum(weights: Vec<f64>, offset: f64, unit: f64) -> Self {
        Self { pieces: vec![Combination { weights, offset }], caps: Vec::new(), unit }
    }

    /// The goal's value at these objectives, which is infinite where they break a cap.
    pub fn value(&self, objectives: &[f64]) -> f64 {
        if self.caps.iter().any(|cap| objectives[cap.objective] > cap.limit + cap.slack) {
            return f64::INFINITY;
        }
        self.pieces.iter().map(|piece| piece.value(objectives)).fold(f64::NEG_INFINITY, f64::max)
    }
}
