//! Improves a point by moving one or two integer variables by one.

use super::{ACCURACY, Explorer, Found};
use crate::numeric::Interval;

/// Pairs are formed from this many of the most promising moves up, and as many down.
const PAIRED: usize = 48;

/// The pairs tried before a point counts as the best nearby, when each needs a local solve, and when not.
const SOLVED_PAIRS: usize = 40;
const EVALUATED_PAIRS: usize = 1000;

/// The work that sorting counts for each pair.
const WORK_PER_PAIR: usize = 20;

/// A row whose terms vanish may miss its limits by this much.
const LEAST_MARGIN: f64 = 1e-12;

#[derive(Clone, Copy)]
struct Move {
    variable: usize,
    step: f64,
    /// The change in the goal, or a guess at it.
    change: f64,
}

impl Explorer<'_> {
    pub(super) fn exchange(&mut self, mut best: Found) -> Found {
        while let Some(better) = self.better_neighbour(&best) {
            best = better;
        }
        best
    }

    fn better_neighbour(&mut self, from: &Found) -> Option<Found> {
        let (mut moves, mut better) = (self.moves(from), None::<Found>);
        let ceiling = |better: &Option<Found>| better.as_ref().map_or(from.value - from.margin(), |found| found.value);
        for single in &mut moves {
            if self.solver.must_stop() {
                return better;
            }
            let point = moved(from, &[*single]);
            let found = self.may_be_feasible(&point).then(|| self.complete(&point)).flatten();
            let value = match &found {
                Some(found) => Some(found.value),
                None if self.is_mixed => None,
                // Without continuous variables, even a move that breaks a constraint has an exact effect.
                None => self.solver.assess(&point).map(|(value, _)| value),
            };
            single.change = value.map_or(single.change, |value| value - from.value);
            if found.as_ref().is_some_and(|found| found.value < ceiling(&better)) {
                better = found;
                if self.is_mixed {
                    break;
                }
            }
        }
        if better.is_some() {
            return better;
        }
        moves.sort_by(|a, b| a.change.total_cmp(&b.change));
        let best = |step: f64| moves.iter().copied().filter(move |single| single.step == step).take(PAIRED);
        let best = || best(1.0).chain(best(-1.0));
        let pairs = best().flat_map(|first| best().map(move |second| [first, second]));
        let mut pairs: Vec<_> = pairs.filter(|pair| pair[0].variable < pair[1].variable).collect();
        self.solver.work += WORK_PER_PAIR * pairs.len();
        // Swaps come first, since most constraints allow nothing else.
        let rank = |pair: &[Move; 2]| (pair[0].step == pair[1].step, pair[0].change + pair[1].change);
        pairs.sort_by(|a, b| rank(a).0.cmp(&rank(b).0).then(rank(a).1.total_cmp(&rank(b).1)));
        let mut allowance = if self.is_mixed { SOLVED_PAIRS } else { EVALUATED_PAIRS };
        for pair in pairs {
            if allowance == 0 || self.solver.must_stop() {
                break;
            }
            let point = moved(from, &pair);
            if self.may_be_feasible(&point) {
                allowance -= 1;
                if let Some(found) = self.complete(&point).filter(|found| found.value < ceiling(&None)) {
                    return Some(found);
                }
            }
        }
        None
    }

    /// Each move that the bounds allow, with its change to first order, the most promising first.
    fn moves(&mut self, from: &Found) -> Vec<Move> {
        let has_slopes = self.is_mixed && !self.integers.is_empty() && self.complete(&from.point).is_some();
        let mut moves = Vec::new();
        for (&variable, step) in self.integers.iter().flat_map(|variable| [(variable, 1.0), (variable, -1.0)]) {
            let slope = self.solver.reduced_costs().get(variable).filter(|_| has_slopes).copied().unwrap_or(0.0);
            if self.instance.bounds[variable].contains(from.point[variable] + step) {
                moves.push(Move { variable, step, change: slope * step });
            }
        }
        moves.sort_by(|a, b| a.change.total_cmp(&b.change));
        moves
    }

    /// Whether each linear constraint can hold with these values of the integer variables.
    fn may_be_feasible(&mut self, point: &[f64]) -> bool {
        let (rows, instance) = (&self.linear_constraints, self.instance);
        (0..rows.rows()).all(|row| {
            self.solver.work += 4 * rows.row(row).len();
            let terms = rows.row(row).iter().map(|&(variable, factor)| match variable as usize {
                variable if instance.problem.variables[variable].integer => Interval::point(point[variable] * factor),
                variable => instance.bounds[variable] * factor,
            });
            let reach = terms.fold(Interval::ZERO, |sum, term| sum + term);
            !reach.intersect(rows.limits(row).widened(ACCURACY * reach.abs().low + LEAST_MARGIN)).is_empty()
        })
    }
}

fn moved(from: &Found, moves: &[Move]) -> Vec<f64> {
    let mut point = from.point.clone();
    moves.iter().for_each(|single| point[single.variable] += single.step);
    point
}
