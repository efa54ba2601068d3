//! The Lagrangian dual on a simplex: a linear program over the barycentric weights.

use super::affine::{Affine, Enclosure, at_each};
use crate::numeric::{Interval, LinearSolver, Program, Side, TINY, down, larger, up};

/// Weights never reach this limit, which spares the simplex method its flips between bounds.
const WEIGHT: Interval = Interval::new(0.0, 2.0);

/// A range must cut off this share of its slot's spread to be worth a row.
const SHALLOWEST_CUT: f64 = 1e-9;

pub(super) struct Dual<const N: usize> {
    vertices: usize,
    /// Estimates of the goal's pieces, each with its piece's place.
    pieces: Vec<(usize, Affine<N>)>,
    /// Affine functions that are at most zero at every feasible point, each with the reciprocal of
    /// its spread. They enter the program one at a time, since most repeat a deeper one.
    rows: Vec<(Affine<N>, f64)>,
    /// The rows before this one are in the program.
    entered: usize,
    program: Program,
    solver: LinearSolver,
    /// The weights of the trial point.
    pub weights: [f64; N],
    pub piece_multipliers: Vec<f64>,
    /// The Lagrangian, an estimate of the goal at feasible points, is `base` plus these.
    excess: [f64; N],
    base: f64,
}

impl<const N: usize> Dual<N> {
    pub fn new(vertices: usize) -> Self {
        Self {
            vertices,
            pieces: Vec::new(),
            rows: Vec::new(),
            entered: 0,
            program: Program::default(),
            solver: LinearSolver::default(),
            weights: [0.0; N],
            piece_multipliers: Vec::new(),
            excess: [0.0; N],
            base: f64::NEG_INFINITY,
        }
    }

    /// Begins anew, for a goal of this many pieces.
    pub fn clear(&mut self, pieces: usize) {
        self.pieces.clear();
        self.rows.clear();
        self.piece_multipliers.clear();
        self.piece_multipliers.resize(pieces, 1.0 / pieces as f64);
        self.weights = at_each(|r| if r < self.vertices { 1.0 / self.vertices as f64 } else { 0.0 });
        self.base = f64::NEG_INFINITY;
    }

    pub fn add_piece(&mut self, place: usize, estimate: Affine<N>) {
        if estimate.is_known() {
            self.pieces.push((place, estimate));
        }
    }

    /// Requires `estimate <= limit`, unless every vertex meets that.
    #[inline(always)]
    pub fn add_row(&mut self, estimate: &Affine<N>, limit: f64) {
        let most = estimate.most();
        if most > limit && estimate.is_known() {
            let spread = most - estimate.least();
            if most - limit > SHALLOWEST_CUT * spread {
                let row = Affine { at: at_each(|r| down(estimate.at[r] - limit)), size: 0.0 };
                self.rows.push((row, 1.0 / (spread + TINY)));
            }
        }
    }

    /// A bound on the largest piece, infinite if no weights meet the rows. It may stop short of
    /// the best bound once it has reached `cutoff`.
    pub fn solve(&mut self, cutoff: f64) -> f64 {
        let Some(&(place, leading)) = self.pieces.iter().max_by(|a, b| a.1.least().total_cmp(&b.1.least())) else {
            let is_empty = !self.rows.is_empty() && self.solve_program(0.0, f64::INFINITY) == f64::INFINITY;
            return if is_empty { f64::INFINITY } else { f64::NEG_INFINITY };
        };
        let least = leading.least();
        let vertex = leading.at.iter().position(|&value| value == least).unwrap_or(0);
        self.weights = at_each(|r| f64::from(r == vertex));
        self.piece_multipliers.fill(0.0);
        let is_optimal = || {
            self.rows.iter().all(|row| row.0.at[vertex] <= 0.0)
                && self.pieces.iter().all(|piece| piece.1.at[vertex] <= least)
        };
        if least >= cutoff || is_optimal() {
            self.piece_multipliers[place] = 1.0;
            (self.base, self.excess) = (least, at_each(|r| down(leading.at[r] - least)));
            return least;
        }
        let rise = self.solve_program(least, cutoff);
        if rise == f64::INFINITY {
            return rise;
        }
        if self.pieces.len() > 1 {
            for (piece, multiplier) in self.pieces.iter().zip(&self.solver.multipliers[1..]) {
                self.piece_multipliers[piece.0] += multiplier.abs();
            }
        }
        self.piece_multipliers[place] += larger(1.0 - self.piece_multipliers.iter().sum::<f64>(), 0.0);
        let reduced_costs = &self.solver.certificate.reduced_costs;
        self.base = down(least + rise);
        self.excess = at_each(|r| larger(reduced_costs[r.min(self.vertices - 1)], 0.0));
        larger(self.base, least)
    }

    /// Bounds the largest piece less `least`, which no point goes below.
    fn solve_program(&mut self, least: f64, cutoff: f64) -> f64 {
        let (program, vertices) = (&mut self.program, self.vertices);
        let lowered =
            |piece: &(usize, Affine<N>)| at_each::<N>(|r| down(piece.1.at[r] - least)).into_iter().take(vertices);
        program.truncate(0);
        program.columns.clear();
        program.columns.resize(vertices, WEIGHT);
        program.cost.clear();
        program.add_row((0..vertices).map(|vertex| (vertex, 1.0)), Interval::ONE);
        if let [piece] = &self.pieces[..] {
            program.cost.extend(lowered(piece));
        } else {
            let most = self.pieces.iter().map(|piece| piece.1.most()).fold(least, larger);
            program.columns.push(Interval::new(0.0, 2.0 * (most - least)));
            program.cost.extend((0..=vertices).map(|column| f64::from(column == vertices)));
            for piece in &self.pieces {
                program.add_row(lowered(piece).chain([-1.0]).enumerate(), Interval::at_most(0.0));
            }
        }
        self.entered = 0;
        self.enter_deepest_row();
        let mut bound = self.solver.solve(&self.program);
        while bound < f64::INFINITY {
            self.weights[..vertices].copy_from_slice(&self.solver.point[..vertices]);
            if least + bound >= cutoff || !self.enter_deepest_row() {
                break;
            }
            bound = self.solver.solve_with_new_rows(&self.program);
        }
        bound
    }

    /// Adds the row that the weights break most to the program, if they break any.
    fn enter_deepest_row(&mut self) -> bool {
        let (mut deepest, mut worst) = (None, SHALLOWEST_CUT);
        for (place, (row, scale)) in self.rows.iter().enumerate().skip(self.entered) {
            let violation = row.value(&self.weights) * scale;
            if violation > worst {
                (deepest, worst) = (Some(place), violation);
            }
        }
        let Some(place) = deepest else { return false };
        let coefficients = self.rows[place].0.at.into_iter().take(self.vertices);
        self.program.add_row(coefficients.enumerate(), Interval::at_most(0.0));
        self.rows.swap(place, self.entered);
        self.entered += 1;
        true
    }

    /// The range of a quantity where the Lagrangian is at most `cutoff`, if that cuts off a vertex.
    pub fn cut(&self, cutoff: f64) -> Option<impl Fn(&Enclosure<N>) -> Interval + use<N>> {
        let room = up(cutoff - self.base);
        let cut = Affine::through(at_each(|r| self.excess[r] - room));
        (cut.is_known() && cut.least() < 0.0 && cut.most() > 0.0).then_some(move |quantity: &Enclosure<N>| {
            Interval::new(
                least_within(quantity.side(Side::Below), &cut),
                -least_within(quantity.side(Side::Above), &cut),
            )
        })
    }
}

/// A bound on `estimate` where `cut <= 0`. Any multiplier on the cut gives one.
#[inline(always)]
fn least_within<const N: usize>(estimate: &Affine<N>, cut: &Affine<N>) -> f64 {
    let (mut value, mut cut_there) = (f64::INFINITY, 0.0);
    for r in 0..N {
        if cut.at[r] <= 0.0 && estimate.at[r] < value {
            (value, cut_there) = (estimate.at[r], cut.at[r]);
        }
    }
    let slopes = (0..N).filter(|&r| cut.at[r] > 0.0).map(|r| (value - estimate.at[r]) / (cut.at[r] - cut_there));
    let multiplier = slopes.fold(0.0, larger);
    let lagrangian = estimate.plus_multiple(multiplier, cut).rounded(2.0);
    if multiplier > 0.0 && lagrangian.is_known() { lagrangian.least() } else { f64::NEG_INFINITY }
}
