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

    pub fn is_weighted_sum(&self) -> bool {
        self.pieces.len() == 1 && self.caps.is_empty()
    }

    /// The objective that gains the goal most on the way between two points.
    pub fn most_improved(&self, from: &[f64], to: &[f64]) -> usize {
        let gain = |&index: &usize| {
            (from[index] - to[index]) * self.pieces.iter().map(|piece| piece.weights[index]).sum::<f64>()
        };
        let weight = |&index: &usize| self.pieces[0].weights[index];
        (0..from.len())
            .max_by(|a, b| (gain(a) + 0.0).total_cmp(&(gain(b) + 0.0)).then(weight(a).total_cmp(&weight(b))))
            .unwrap_or(0)
    }

    /// The goal's value at these objectives, which is infinite where they break a cap.
    pub fn value(&self, objectives: &[f64]) -> f64 {
        if self.caps.iter().any(|cap| objectives[cap.objective] > cap.limit + cap.slack) {
            return f64::INFINITY;
        }
        self.pieces.iter().map(|piece| piece.value(objectives)).fold(f64::NEG_INFINITY, f64::max)
    }
}
