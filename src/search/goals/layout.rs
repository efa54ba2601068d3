//! How the goals of a sweep lie to each other, and their arrangement in families that share a tree.

use std::cmp::Ordering;

use rayon::prelude::*;

use super::family::OuterApproximation;
use crate::Result;
use crate::numeric::Interval;
use crate::search::{Candidate, Goal, Search, Solution, in_order};

/// The most goals that share a tree. Each node costs a pass over them.
const LARGEST_FAMILY: usize = 2048;

#[derive(Clone, Default)]
pub(crate) struct Layout<'a> {
    /// Each goal's coordinates, from 0 to 1, such as its weights before they are normalized. They only guide the search.
    pub positions: Vec<&'a [f64]>,
    /// A proven lower bound on each objective, and its range on the front, if they are known.
    pub floor: &'a [f64],
    pub scales: &'a [f64],
}

impl Layout<'_> {
    /// Compares two goals by their coordinates in a cycle, beginning at `axis`.
    fn compare(&self, a: usize, b: usize, axis: usize) -> Ordering {
        let coordinates = |goal: usize| self.positions[goal][axis..].iter().chain(&self.positions[goal][..axis]);
        coordinates(a).partial_cmp(coordinates(b)).unwrap_or(Ordering::Equal)
    }

    fn axes(&self) -> std::ops::Range<usize> {
        0..self.positions.first().map_or(0, |position| position.len())
    }

    /// For each goal, the ones before and after it in each cyclic order. On a lattice those are the nearest.
    pub(super) fn neighbours(&self) -> Vec<Vec<usize>> {
        let mut neighbours = vec![Vec::new(); self.positions.len()];
        let mut order: Vec<_> = (0..self.positions.len()).collect();
        for axis in self.axes() {
            order.sort_by(|&a, &b| self.compare(a, b, axis));
            for pair in order.windows(2) {
                if !neighbours[pair[0]].contains(&pair[1]) {
                    neighbours[pair[0]].push(pair[1]);
                    neighbours[pair[1]].push(pair[0]);
                }
            }
        }
        neighbours
    }

    /// Halves the `items`, each of which stands for a goal, along the axis on which they spread most.
    pub(super) fn halve<T: Copy>(&self, items: &[T], goal: impl Fn(&T) -> usize) -> [Vec<T>; 2] {
        let spread = |axis: &usize| {
            let coordinates = items.iter().map(|item| Interval::point(self.positions[goal(item)][*axis]));
            coordinates.fold(Interval::EMPTY, Interval::hull).width()
        };
        let axis = self.axes().max_by(|a, b| spread(a).total_cmp(&spread(b))).unwrap_or(0);
        let mut lower = items.to_vec();
        lower.sort_by(|a, b| self.compare(goal(a), goal(b), axis));
        let upper = lower.split_off(items.len() / 2);
        [lower, upper].map(|mut half| {
            half.sort_by_key(&goal);
            half
        })
    }

    /// Puts goals in order of their coordinates, beginning with the one that cares most for the first objective.
    pub(super) fn sort(&self, goals: &mut [usize]) {
        goals.sort_by(|&a, &b| self.compare(b, a, 0).then(a.cmp(&b)));
    }

    fn squared_distance(&self, a: usize, b: usize) -> f64 {
        self.positions[a].iter().zip(self.positions[b]).map(|(a, b)| (a - b).powi(2)).sum()
    }

    /// Up to `count` of the `others` that are nearest to the goal.
    pub(super) fn nearest(&self, goal: usize, others: impl Iterator<Item = usize>, count: usize) -> Vec<usize> {
        let mut others: Vec<_> = others.map(|other| (self.squared_distance(goal, other), other)).collect();
        if others.len() > count {
            others.select_nth_unstable_by(count, |a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        }
        others.into_iter().take(count).map(|other| other.1).collect()
    }

    /// Reorders goals from coarse to fine: each is the furthest from those before it.
    fn spread_out(&self, goals: &mut [usize]) {
        let mut distances = vec![f64::INFINITY; goals.len()];
        for next in 1..goals.len() {
            let mut furthest = next;
            for place in next..goals.len() {
                distances[place] = distances[place].min(self.squared_distance(goals[place], goals[next - 1]));
                furthest = if distances[place] > distances[furthest] { place } else { furthest };
            }
            goals.swap(next, furthest);
            distances.swap(next, furthest);
        }
    }

    fn families(&self, mut goals: Vec<usize>) -> Vec<Vec<usize>> {
        if goals.len() > LARGEST_FAMILY {
            return self.halve(&goals, |&goal| goal).into_iter().flat_map(|half| self.families(half)).collect();
        }
        self.sort(&mut goals);
        vec![goals]
    }
}

impl Search<'_> {
    /// Solves one goal, beginning from the best of `starts`.
    pub fn solve(self, goal: &Goal, starts: &[Candidate]) -> Result<Solution> {
        let (mut outcome, layout) = (None, Layout { positions: vec![&[]], ..Layout::default() });
        self.solve_family(&[goal], &layout, starts, &mut |_, solution| outcome = Some(solution))?;
        Ok(outcome.expect("a search that succeeds reports every goal"))
    }

    /// Solves one goal or more. `finished` hears of each, by its place, as soon as it is done.
    pub fn solve_all(
        self,
        goals: &[Goal],
        layout: &Layout,
        starts: &[Candidate],
        finished: &(dyn Fn(usize, &Solution) + Sync),
    ) -> Result<Vec<Solution>> {
        let members = |places: &[usize]| places.iter().map(|&place| &goals[place]).collect::<Vec<_>>();
        let solve = |mut places: Vec<usize>| {
            if OuterApproximation::suits(&members(&places)) {
                layout.spread_out(&mut places);
            }
            let positions = places.iter().map(|&place| layout.positions[place]).collect();
            let mut solved = Vec::with_capacity(places.len());
            self.solve_family(&members(&places), &Layout { positions, ..*layout }, starts, &mut |member, solution| {
                finished(places[member], &solution);
                solved.push((places[member], solution));
            })?;
            Ok(solved)
        };
        let families = layout.families((0..goals.len()).collect());
        let mut solved: Vec<_> =
            in_order(families.into_par_iter().with_max_len(1).map(solve))?.into_iter().flatten().collect();
        solved.sort_unstable_by_key(|solution| solution.0);
        Ok(solved.into_iter().map(|solution| solution.1).collect())
    }
}
