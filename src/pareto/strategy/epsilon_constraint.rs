//! The augmented epsilon-constraint method: minimize the first objective, with a grid of caps on
//! the others. Cells go from loose to tight, and a cell needs no solve when a looser neighbour is
//! infeasible or has an optimum that meets its caps too.

use super::{augmented, own_rows};
use crate::Result;
use crate::pareto::payoff::Frame;
use crate::pareto::sweep::{Label, Sweep};
use crate::pareto::{Normalize, Row, ties};
use crate::search::{Candidate, Cap, Goal, Status};

/// The tightest cap lies this share of the scale above the ideal. At the ideal itself the feasible
/// set is one point, and no bound closes on it.
const MARGIN: f64 = 1e-4;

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

    /// For each axis, the cell's level, from 0 for the loosest, and the stride to its neighbour.
    fn digits(&self, cell: usize) -> impl Iterator<Item = (usize, usize)> {
        (0..self.axes).rev().map(|axis| self.levels.pow(axis)).map(move |stride| (cell / stride % self.levels, stride))
    }

    fn depth(&self, cell: usize) -> usize {
        self.digits(cell).map(|(level, _)| level).sum()
    }

    fn looser(&self, cell: usize) -> impl Iterator<Item = usize> {
        self.digits(cell).filter(|(level, _)| *level > 0).map(move |(_, stride)| cell - stride)
    }

    fn caps(&self, cell: usize, frame: &Frame) -> Vec<Cap> {
        let cap = |((level, _), objective): ((usize, usize), usize)| {
            let tightest = frame.ideal[objective] + MARGIN * frame.scale[objective];
            let share = level as f64 / (self.levels - 1).max(1) as f64;
            let limit = tightest + (1.0 - share) * (frame.nadir[objective] - tightest).max(0.0);
            Cap { objective, limit, slack: ties::slack(limit, 10.0 * frame.scale[objective]) }
        };
        self.digits(cell).zip(1..).map(cap).collect()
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
        Label { index: cell + 1, weights: Vec::new(), caps }
    };

    let own = own_rows(context.options, count);
    let mut cells: Vec<usize> = own.clone().collect();
    cells.sort_by_cached_key(|&cell| grid.depth(cell));
    let mut rows: Vec<Option<Row>> = vec![None; own.len()];
    // Cells of one depth do not answer each other, so they are solved together.
    for wave in cells.chunk_by(|&a, &b| grid.depth(a) == grid.depth(b)) {
        let (mut open, mut done, mut known) = (Vec::new(), Vec::new(), Vec::<Candidate>::new());
        for &cell in wave {
            let (label, start) = (label(cell), own.start);
            let looser: Vec<&Row> =
                grid.looser(cell).filter_map(|other| rows[other.checked_sub(start)?].as_ref()).collect();
            match inherit(sweep, &label, &goal(&label), &looser) {
                Some(row) => done.push(row),
                None => {
                    known.extend(
                        looser.first().and_then(|row| row.point.as_ref()).map(|point| context.candidate(point)),
                    );
                    open.push(label);
                }
            }
        }
        for row in done.into_iter().chain(sweep.solve(&open, goal, &known)?) {
            let place = row.index - 1 - own.start;
            rows[place] = Some(row);
        }
    }
    Ok(rows.into_iter().flatten().collect())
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

/// The row as a looser cell answers it, or as a stop leaves it.
fn inherit(sweep: &Sweep, label: &Label, goal: &Goal, looser: &[&Row]) -> Option<Row> {
    if sweep.kept(label.index).is_some() {
        return None;
    }
    let meets_caps = |point| goal.value(&sweep.context.minimized(point)).is_finite();
    let answer = looser.iter().find(|row| match (row.status, &row.point) {
        (Status::Optimal, Some(point)) => meets_caps(&point.objectives),
        (status, _) => status == Status::Infeasible,
    });
    let row = match answer {
        Some(row) => Row { point: row.point.clone(), value: row.value, bound: row.bound, ..label.blank(row.status) },
        None if sweep.earlier.contains_key(&label.index) || looser.is_empty() => return None,
        None => label.blank(sweep.context.control.stop()?),
    };
    sweep.report(&row);
    Some(row)
}
