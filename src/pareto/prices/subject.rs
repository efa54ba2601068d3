//! What a price is a change in: an objective, the value of a row, or the distance from a preference.

use crate::pareto::dominance::minimized;
use crate::pareto::strategy::AUGMENTATION;
use crate::pareto::{Normalize, Point, Row, Run, Strategy};
use crate::search::{Cap, Combination, Goal};

/// A goal that a point is optimal for, and how its prices are reported.
pub(crate) struct Subject {
    /// Its objectives are in minimized form, with their constants.
    pub goal: Goal,
    /// -1 for a maximized objective, whose price is in its own sense.
    pub sign: f64,
    /// As in "the change in `cost`" or "the change in the value of row 3".
    pub words: String,
}

impl Subject {
    /// One objective, in its own sense and units.
    pub fn objective(run: &Run, objective: usize) -> Self {
        let summary = &run.objectives[objective];
        let weights = crate::pareto::weights::corner(run.objectives.len(), objective);
        let goal = Goal::weighted_sum(weights, 0.0, summary.scale.unwrap_or(1.0));
        Self { goal, sign: summary.sense.sign(), words: summary.name.clone() }
    }

    /// One objective, with the others no worse than at the point. Every efficient point is optimal for this.
    pub fn holding_others(run: &Run, objective: usize, point: &Point) -> Self {
        let mut subject = Self::objective(run, objective);
        let others = minimized(point, &run.objectives).into_iter().enumerate().filter(|other| other.0 != objective);
        subject.goal.caps = others.map(|(objective, limit)| Cap { objective, limit, slack: 0.0 }).collect();
        if !subject.goal.caps.is_empty() {
            subject.words += ", with the other objectives no worse";
        }
        subject
    }

    /// The row's `value` under the run's normalization, or the objective if that value is one as it stands.
    pub fn row(run: &Run, row: &Row) -> Option<Self> {
        let goal = row_goal(run, row)?;
        if let ([piece], []) = (&goal.pieces[..], &goal.caps[..])
            && let Some(alone) = piece.weights.iter().position(|weight| *weight == 1.0)
            && piece.weights.iter().sum::<f64>() == 1.0
            && (run.options.normalize == Normalize::None || run.objectives.len() == 1)
        {
            return Some(Self::objective(run, alone));
        }
        let words = if run.rows.len() == 1 { "the value".into() } else { format!("the value of row {}", row.index) };
        Some(Self { goal, sign: 1.0, words })
    }
}

/// The goal that a strategy posed for a row, from what the run recorded and with no solver at hand.
pub(in crate::pareto) fn row_goal(run: &Run, row: &Row) -> Option<Goal> {
    let (count, is_raw) = (run.objectives.len(), run.options.normalize == Normalize::None);
    let strategy = if count == 1 { Strategy::WeightedSum } else { run.options.strategy };
    if count == 1 || is_raw && crate::pareto::strategy::is_weighted(strategy) {
        return Some(Goal::weighted_sum(row.weights.clone(), 0.0, 1.0));
    }
    let ideal: Vec<f64> = run.objectives.iter().map(|of| Some(of.sense.sign() * of.ideal?)).collect::<Option<_>>()?;
    let scales: Vec<f64> = run.objectives.iter().map(|objective| objective.scale).collect::<Option<_>>()?;
    let divisors = if is_raw && strategy == Strategy::Tchebycheff { vec![1.0; count] } else { scales.clone() };
    let distance = |weight: &dyn Fn(usize) -> f64, offset: f64| {
        let weights = (0..count).map(|objective| weight(objective) / divisors[objective]).collect();
        let mut piece = Combination { weights, offset: 0.0 };
        piece.offset = offset - piece.value(&ideal);
        piece
    };
    let augmented = |chosen: usize, weight: f64| move |other: usize| AUGMENTATION + f64::from(other == chosen) * weight;
    let weights = if strategy == Strategy::EpsilonConstraint { &[][..] } else { row.weights.get(..count)? };
    let pieces = match strategy {
        Strategy::WeightedSum | Strategy::Adaptive => vec![distance(&|objective| weights[objective], 0.0)],
        Strategy::Tchebycheff => {
            (0..count).filter(|&j| weights[j] > 0.0).map(|j| distance(&augmented(j, weights[j]), 0.0)).collect()
        }
        Strategy::Nbi => {
            let anchors: Vec<_> = run.anchors.get(..count)?.iter().map(|at| minimized(at, &run.objectives)).collect();
            let base =
                |j: usize| anchors.iter().zip(weights).map(|(at, w)| w * (at[j] - ideal[j]) / scales[j]).sum::<f64>();
            (0..count).map(|j| distance(&augmented(j, 1.0), -base(j))).collect()
        }
        Strategy::EpsilonConstraint if is_raw => vec![distance(&|j| scales[0] * augmented(0, 1.0)(j), ideal[0])],
        Strategy::EpsilonConstraint => vec![distance(&augmented(0, 1.0), 0.0)],
    };
    let cap = |(objective, cap): (usize, &Option<f64>)| {
        let limit = run.objectives[objective].sense.sign() * (*cap)?;
        Some(Cap { objective, limit, slack: f64::INFINITY })
    };
    Some(Goal { pieces, caps: row.caps.iter().enumerate().filter_map(cap).collect(), unit: 1.0 })
}
