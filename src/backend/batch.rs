//! Many goals at once, arranged so that they share work.

use rayon::prelude::*;

use crate::Result;
use crate::numeric::Interval;
use crate::search::{Candidate, Goal, Search, Solution, Status};

/// The most weighted sums that share a tree. Each node costs a pass over them.
const LARGEST_FAMILY: usize = 2048;

/// Solutions, each with its goal's place.
type Solved = Vec<(usize, Solution)>;

pub(super) struct Batch<'a> {
    pub search: Search<'a>,
    pub goals: &'a [Goal],
    pub starts: &'a [Candidate],
    pub finished: &'a (dyn Fn(usize, &Solution) + Sync),
}

impl Batch<'_> {
    pub fn solve(&self) -> Result<Vec<Solution>> {
        let (mut shared, mut alone): (Vec<_>, Vec<_>) =
            (0..self.goals.len()).partition(|&place| self.slope(place).is_some());
        shared.sort_by(|&a, &b| self.slope(a).unwrap_or(0.0).total_cmp(&self.slope(b).unwrap_or(0.0)));
        let leaders = self.leaders(&alone);
        alone.retain(|place| !leaders.contains(place));
        let mut solved = self.solve_families(leaders.chunks(1).collect(), &[])?;
        let families = shared.chunks(LARGEST_FAMILY).chain(alone.chunks(1)).collect();
        solved.extend(self.solve_families(families, &solved)?);
        solved.sort_unstable_by_key(|solution| solution.0);
        Ok(solved.into_iter().map(|solution| solution.1).collect())
    }

    /// For a weighted sum of two objectives, the second weight over the first.
    fn slope(&self, place: usize) -> Option<f64> {
        let [piece] = &self.goals[place].pieces[..] else { return None };
        let [first, second] = piece.weights[..] else { return None };
        Some(second / first).filter(|slope| *slope >= 0.0 && self.goals[place].caps.is_empty())
    }

    /// Where goals differ only in their pieces' offsets, the one that favours each piece most. Any
    /// goal in which the same piece decides alone then has the same answer.
    fn leaders(&self, places: &[usize]) -> Vec<usize> {
        let Some(first) = places.first().map(|&place| &self.goals[place]) else { return Vec::new() };
        let lead = |place: usize, piece: usize| {
            let pieces = &self.goals[place].pieces;
            pieces.iter().map(|other| pieces[piece].offset - other.offset).sum::<f64>()
        };
        let are_shifts =
            first.pieces.len() > 1 && places.iter().all(|&place| shift(first, &self.goals[place]).is_some());
        let pieces = 0..if are_shifts { first.pieces.len() } else { 0 };
        let mut leaders: Vec<_> = pieces
            .filter_map(|piece| places.iter().copied().max_by(|&a, &b| lead(a, piece).total_cmp(&lead(b, piece))))
            .collect();
        leaders.sort_unstable();
        leaders.dedup();
        leaders
    }

    /// A leader's solution as that of another goal, if it closes that goal too.
    fn inherited(&self, goal: &Goal, (leader, solution): &(usize, Solution)) -> Option<Solution> {
        let value = goal.value(&solution.best.as_ref()?.objectives);
        let bound =
            (Interval::at_least(solution.bound) + Interval::point(shift(&self.goals[*leader], goal)?)).low.min(value);
        let is_closed =
            value.is_finite() && value - bound <= self.search.settings.tolerance * goal.unit.max(value.abs());
        is_closed.then(|| Solution {
            status: Status::Optimal,
            best: solution.best.clone(),
            value,
            bound,
            nodes: 0,
            seconds: 0.0,
            obstacle: None,
        })
    }

    fn solve_families(&self, families: Vec<&[usize]>, leaders: &[(usize, Solution)]) -> Result<Solved> {
        let solve = |places: &&[usize]| {
            let family: Vec<_> = places.iter().map(|&place| &self.goals[place]).collect();
            let mut solved = Vec::with_capacity(places.len());
            let mut finish = |member: usize, solution: Solution| {
                (self.finished)(places[member], &solution);
                solved.push((places[member], solution));
            };
            match leaders.iter().filter(|_| family.len() == 1).find_map(|leader| self.inherited(family[0], leader)) {
                Some(solution) => finish(0, solution),
                None => self.search.run(&family, self.starts, &mut finish)?,
            }
            Ok(solved)
        };
        // Collected in order, so that the error reported does not depend on the threads.
        let results: Vec<Result<Solved>> = families.par_iter().with_max_len(1).map(solve).collect();
        Ok(results.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
    }
}

/// At most `to` less `from` at every point, if the goals differ only in their pieces' offsets.
fn shift(from: &Goal, to: &Goal) -> Option<f64> {
    let pairs = || from.pieces.iter().zip(&to.pieces);
    let alike =
        from.pieces.len() == to.pieces.len() && from.caps == to.caps && pairs().all(|(a, b)| a.weights == b.weights);
    pairs().map(|(a, b)| (Interval::point(b.offset) - Interval::point(a.offset)).low).reduce(f64::min).filter(|_| alike)
}
