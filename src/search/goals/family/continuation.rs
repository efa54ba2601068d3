//! Continuation: a local optimum of one goal is followed to the goals around it.

use std::sync::Arc;

use super::Family;
use crate::model::near_part;
use crate::search::{Candidate, Cap, Control, LocalSearch};

impl Family<'_> {
    /// Finds first incumbents from the `starts`.
    pub(in crate::search::goals) fn seed(&mut self, starts: &[Candidate], local: &mut LocalSearch, control: &Control) {
        let (all, shared): (Vec<_>, Vec<_>) =
            ((0..self.goals.len()).collect(), starts.iter().cloned().map(Arc::new).collect());
        for &goal in &all {
            let value = |start: &&Arc<Candidate>| self.goals[goal].value(&start.objectives);
            if let Some(start) = shared.iter().min_by(|a, b| value(a).total_cmp(&value(b))) {
                self.offer(goal, start);
            }
        }
        if control.stop().is_some() {
            return;
        }
        // With caps, a start that breaks them is still nearer the answer than the centre is.
        let overshoot = |start: &&Candidate| {
            let beyond = |cap: &Cap| (start.objectives[cap.objective] - cap.limit) / cap.slack.max(f64::MIN_POSITIVE);
            self.goals[0].caps.iter().map(|cap| beyond(cap).max(0.0)).sum::<f64>()
        };
        let fallback = match starts.iter().min_by(|a, b| overshoot(a).total_cmp(&overshoot(b))) {
            Some(start) => start.variables.clone(),
            None => local.instance.bounds.iter().map(|&range| near_part(range).middle()).collect(),
        };
        self.polish_all(all, &fallback, local, control);
        // Without a cutoff the first node is dear and tightens little, and rounding alone often finds no point.
        if self.best[0].is_none() && local.instance.has_integers() {
            let found = local.explore(self.goals[0], &fallback);
            found.into_iter().for_each(|point| self.adopt(0, point, local, control));
        }
    }

    /// Takes a point that the search found for a goal, and follows it to the goal's neighbours.
    pub(in crate::search::goals) fn adopt(
        &mut self,
        goal: usize,
        candidate: Candidate,
        local: &mut LocalSearch,
        control: &Control,
    ) {
        let start = candidate.variables.clone();
        let mut takers = self.spread(goal, candidate);
        if takers.is_empty() || self.goals.len() == 1 {
            return;
        }
        // The new local optimum may stay the best a little beyond where this one point is.
        let mut is_tried = vec![false; self.goals.len()];
        is_tried[..self.head].fill(true);
        takers.iter().for_each(|&taker| is_tried[taker] = true);
        let mut edge = takers.clone();
        while let Some(from) = edge.pop().filter(|_| control.stop().is_none()) {
            for next in self.neighbours[from].clone() {
                if !std::mem::replace(&mut is_tried[next], true) {
                    let start = self.best[from].as_ref().map_or(&start, |best| &best.variables);
                    let polished = local.improve(self.goals[next], start);
                    let more = polished.map_or_else(Vec::new, |better| self.spread(next, better));
                    more.iter().for_each(|&taker| is_tried[taker] = true);
                    takers.extend(&more);
                    edge.extend(more);
                }
            }
        }
        self.polish_all(takers, &start, local, control);
    }

    /// Gives the point to the goal, and from neighbour to neighbour while it helps. Returns who took it.
    fn spread(&mut self, goal: usize, candidate: Candidate) -> Vec<usize> {
        let candidate = Arc::new(candidate);
        let (mut takers, mut done) = (Vec::from_iter(self.offer(goal, &candidate).then_some(goal)), 0);
        while let Some(&taker) = takers.get(done) {
            for place in 0..self.neighbours[taker].len() {
                let next = self.neighbours[taker][place];
                takers.extend(self.offer(next, &candidate).then_some(next));
            }
            done += 1;
        }
        takers
    }

    /// Polishes the goal's incumbent, or `fallback` if it has none.
    fn polish(&mut self, goal: usize, fallback: &[f64], local: &mut LocalSearch) {
        let start = self.best[goal].as_ref().map_or(fallback, |best| &best.variables);
        if let Some(better) = local.improve(self.goals[goal], start) {
            self.spread(goal, better);
        }
    }

    /// Polishes the incumbents of goals, skipping any stretch of them whose ends keep one point.
    fn polish_all(&mut self, mut goals: Vec<usize>, fallback: &[f64], local: &mut LocalSearch, control: &Control) {
        self.layout.sort(&mut goals);
        goals.dedup();
        let last = goals.len() - 1;
        goals.iter().step_by(last.max(1)).for_each(|&goal| self.polish(goal, fallback, local));
        let mut stretches = vec![(0, last)];
        while let Some((first, last)) = stretches.pop() {
            let [one, other] = [first, last].map(|place| self.best[goals[place]].clone());
            let differ = one.as_ref().map(Arc::as_ptr) != other.as_ref().map(Arc::as_ptr);
            if differ && last - first > 1 && control.stop().is_none() {
                let (middle, near) = (first.midpoint(last), one.or(other));
                self.polish(goals[middle], near.as_ref().map_or(fallback, |near| &near.variables), local);
                stretches.extend([(middle, last), (first, middle)]);
            }
        }
    }
}
