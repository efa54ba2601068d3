//! A cover by one of the open goals: a lone goal, or the loosest of those that differ only in offsets and caps.
//!
//! Where the front has a gap, the rows of `nbi` and `epsilon-constraint` that fall into it need one proof.

use std::borrow::Cow;

use super::{Cover, Member, Shape};
use crate::numeric::Interval;
use crate::search::goals::family::{Family, Opening};
use crate::search::{Cap, Goal};

/// The leader's cutoff may rise by this share of its tolerance, and still leave room below its optimum.
const MOST_EXCESS: f64 = 0.5;

/// At most `goal` less `leader` at every point, if they have the same weights and the leader's caps are no tighter.
fn shift(leader: &Goal, goal: &Goal) -> Option<f64> {
    let pairs = || leader.pieces.iter().zip(&goal.pieces);
    let is_implied =
        |loose: &Cap| goal.caps.iter().any(|cap| cap.objective == loose.objective && cap.limit <= loose.limit);
    let is_alike = leader.pieces.len() == goal.pieces.len() && pairs().all(|(a, b)| a.weights == b.weights);
    (is_alike && leader.caps.iter().all(is_implied)).then_some(())?;
    pairs().map(|(a, b)| (Interval::point(b.offset) - Interval::point(a.offset)).low).reduce(f64::min)
}

pub(super) fn implied_bound(leader: &Goal, bound: f64, goal: &Goal) -> f64 {
    match shift(leader, goal) {
        Some(_) if bound.is_infinite() => bound,
        Some(shift) => (Interval::point(bound) + Interval::point(shift)).low,
        None => f64::NEG_INFINITY,
    }
}

impl<'a> Family<'a> {
    /// Goals are in order, so the loosest is the first or the last.
    pub(super) fn cover_by_leader(&self, open: &[Opening]) -> Option<Cover<'a>> {
        [open[0], open[open.len() - 1]].into_iter().find_map(|opening| {
            let (leader, own) = (self.goals[opening.goal], self.cutoffs[opening.goal]);
            let highest = own + MOST_EXCESS * self.allowed_gap(opening.goal, own);
            let cutoff = open.iter().try_fold(own, |cutoff, other| {
                let shift = shift(leader, self.goals[other.goal])?;
                let needed = (Interval::at_most(self.cutoffs[other.goal]) - Interval::point(shift)).high;
                (needed <= highest).then_some(cutoff.max(needed))
            })?;
            let implied = self.outer.as_ref().filter(|_| open.len() == 1).map(|outer| outer.caps(opening.goal));
            let goal = match implied {
                Some(caps @ [_, ..]) => Cow::Owned(Goal { caps: caps.to_vec(), ..leader.clone() }),
                _ => Cow::Borrowed(leader),
            };
            let gap = self.gap(&opening);
            let member = Member { goal, cutoff, excess: 0.0, nearest: opening.goal, own_cutoff: own, gap };
            Some(Cover { members: vec![member], shape: if open.len() == 1 { Shape::Alone } else { Shape::Leader } })
        })
    }
}
