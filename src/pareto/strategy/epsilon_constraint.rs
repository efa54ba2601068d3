//! The augmented epsilon-constraint method: minimize the first objective, with a grid of caps on
//! the others. Cells go from loose to tight.

use super::{augmented, own_rows};
use crate::Result;
use crate::pareto::payoff::Frame;
use crate::pareto::rows::{Label, Sweep};
use crate::pareto::{Normalize, Row, ties};
use crate::search::{Cap, Goal};

/// The tightest cap lies this share of the scale above the ideal. At the ideal itself the feasible
/// set is one point, and no bound closes on it.
const MARGIN: f64 = 1e-4;

/// A cap that binds is met by a local solver less exactly than a tie's, so it has this many times the slack.
const SLACK_FACTOR: f64 = 10.0;

/// Cells numbered from 0, with one digit for each objective but the first.
pub(super) struct Grid {
    axes: u32,
    levels: usize,
}

impl Grid {
    /// The largest grid of at most `budget` cells.
    pub fn new(objectives: usize, budget: usize) -> Self {
        let axes = objectives as u32 - 1;
        let fits = |levels: &usize| levels.checked_pow(axes).is_some_and(|size| size <= budget);
        Self { axes, levels: (1..=budget).take_while(fits).last().unwrap_or(1) }
    }

    pub fn size(&self) -> usize {
        self.levels.pow(self.axes)
    }

    /// For each axis, how tight the cell's cap is, from 0 to 1.
    fn levels(&self, cell: usize) -> impl Iterator<Item = f64> {
        let digits = (0..self.axes).rev().map(move |axis| cell / self.levels.pow(axis) % self.levels);
        digits.map(|digit| digit as f64 / (self.levels - 1).max(1) as f64)
    }

    fn caps(&self, cell: usize, frame: &Frame) -> Vec<Cap> {
        let cap = |(level, objective): (f64, usize)| {
            let tightest = frame.ideal[objective] + MARGIN * frame.scale[objective];
            let limit = tightest + (1.0 - level) * (frame.nadir[objective] - tightest).max(0.0);
            Cap { objective, limit, slack: ties::slack(limit, SLACK_FACTOR * frame.scale[objective]) }
        };
        self.levels(cell).zip(1..).map(cap).collect()
    }
}

pub(super) fn rows(sweep: &Sweep, frame: &Frame) -> Result<Vec<Row>> {
    let context = sweep.context;
    let count = context.objective_count();
    let grid = Grid::new(count, context.options.weights);
    let uncapped = uncapped_goal(sweep, frame);
    let goal = |label: &Label| Goal { caps: grid.caps(label.index - 1, frame), ..uncapped.clone() };
    let label = |cell: usize| {
        let own_sense = |cap: Cap| Some(context.in_own_sense(cap.objective, cap.limit));
        let caps = [None].into_iter().chain(grid.caps(cell, frame).into_iter().map(own_sense)).collect();
        Label { index: cell + 1, weights: Vec::new(), caps, levels: grid.levels(cell).collect() }
    };
    let labels: Vec<_> = own_rows(context.options, count).map(label).collect();
    sweep.solve(&labels, goal, &[])
}

/// The first objective, plus the augmentation times every objective's distance from the ideal, put
/// in the first one's units.
fn uncapped_goal(sweep: &Sweep, frame: &Frame) -> Goal {
    let mut weights = augmented(frame.scale.len(), 0, 1.0);
    let raw = sweep.context.options.normalize == Normalize::None;
    if raw {
        weights.iter_mut().zip(&frame.scale).for_each(|(weight, scale)| *weight *= frame.scale[0] / scale);
    }
    let mut piece = sweep.distance(&weights, &frame.ideal);
    piece.offset += if raw { frame.ideal[0] } else { 0.0 };
    Goal { pieces: vec![piece], caps: Vec::new(), unit: sweep.unit(&weights) }
}
