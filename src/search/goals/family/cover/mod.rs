//! How a few bounds serve many goals.
//!
//! A cover is a few goals with cutoffs, such that a point below the cutoff of any open goal is below one
//! of theirs. So a region may be shrunk to what they keep, and their bounds carry over to the open goals.

mod corners;
mod leader;
mod simplex;
#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::sync::Arc;

use self::corners::Corners;
use self::simplex::{Mixes, Simplex};
use super::{Family, Opening};
use crate::search::goals::{Claim, Layout};
use crate::search::{Combination, Goal};

/// An old cover is kept while its cutoffs are too high by less than this share of the gap.
const TOLERABLE_EXCESS: f64 = 0.3;

/// What a family keeps in order to form covers.
pub(in crate::search::goals) enum Sharing {
    WeightedSums(Mixes),
    Corners(Corners),
    Nothing,
}

/// One of a cover's goals.
pub(in crate::search::goals) struct Member<'a> {
    pub goal: Cow<'a, Goal>,
    pub cutoff: f64,
    /// How far the cutoff was raised for other goals than the `nearest`.
    pub excess: f64,
    /// The goal that is most like it, and lends it an incumbent.
    pub nearest: usize,
    /// That goal's cutoff at the time.
    pub own_cutoff: f64,
    /// About what earlier bounds have left of its gap.
    pub gap: f64,
}

/// A cover, with a bound for each member on some region. No bound exceeds its member's cutoff.
#[derive(Clone)]
pub(in crate::search::goals) struct Bounded<'a> {
    pub cover: Arc<Cover<'a>>,
    pub bounds: Vec<f64>,
}

pub(in crate::search::goals) struct Cover<'a> {
    pub members: Vec<Member<'a>>,
    shape: Shape,
}

enum Shape {
    /// The only open goal.
    Alone,
    /// One of the open goals, which implies the others.
    Leader,
    /// Weighted sums, of which every open goal is a mix.
    Simplex(Simplex),
    /// One weighted sum with caps, below which every open goal's corner lies.
    Plane,
}

/// A cover, or the groups into which the goals had better part.
pub(in crate::search::goals) type Choice<'a> = Result<Cover<'a>, Vec<Vec<Opening>>>;

impl Sharing {
    pub fn new(goals: &[&Goal], layout: &Layout) -> Self {
        if goals.len() == 1 {
            Self::Nothing
        } else if goals.iter().all(|goal| goal.is_weighted_sum()) {
            Self::WeightedSums(Mixes::new(goals, layout))
        } else {
            Corners::new(goals, layout).map_or(Self::Nothing, Self::Corners)
        }
    }

    pub fn lower_cutoff(&mut self, goal: usize, cutoff: f64) {
        if let Self::Corners(corners) = self {
            corners.lower_cutoff(goal, cutoff);
        }
    }

    /// Whether the goal lies between others, so that it runs away only if they do.
    pub fn is_mix(&self, goal: usize) -> bool {
        matches!(self, Self::WeightedSums(mixes) if !mixes.extremes.contains(&goal))
    }
}

impl Cover<'_> {
    /// Whether `Bounder::objective_floor` can close some of its goals.
    pub fn uses_floor(&self) -> bool {
        matches!(self.shape, Shape::Plane)
    }

    /// What `Query::served` is for one of the members.
    pub fn served(&self, member: usize) -> Option<Vec<&Combination>> {
        let others = self.members.iter().enumerate().filter(|(place, _)| *place != member);
        match self.shape {
            Shape::Alone | Shape::Simplex(_) => Some(others.map(|(_, other)| &other.goal.pieces[0]).collect()),
            // The open goals have tighter caps than the member, so their minimizers need not be like its own.
            Shape::Leader | Shape::Plane => None,
        }
    }
}

impl<'a> Family<'a> {
    pub(in crate::search::goals) fn cover(&self, claim: &Claim<'a>) -> Result<Bounded<'a>, Vec<Vec<Opening>>> {
        let (open, must_part) = (&claim.open[..], claim.stagnation.must_part());
        let leader = self.cover_by_leader(open).filter(|_| open.len() == 1 || !must_part);
        let inherited = claim.cover.as_ref().filter(|old| !must_part && self.is_worth_keeping(old));
        let cover = match (leader, inherited, &self.sharing) {
            (Some(cover), ..) => cover,
            (_, Some(old), _) => return Ok(old.clone()),
            (.., Sharing::WeightedSums(mixes)) => self.cover_by_simplex(mixes, open, must_part)?,
            (.., Sharing::Corners(corners)) if !must_part => self.cover_by_plane(corners, open, claim.gap)?,
            (.., Sharing::Corners(_) | Sharing::Nothing) => return Err(self.halves(open)),
        };
        Ok(Bounded { bounds: vec![f64::NEG_INFINITY; cover.members.len()], cover: Arc::new(cover) })
    }

    /// A member that has closed needs no more bounds, which outweighs a somewhat looser fit of the others.
    fn is_worth_keeping(&self, Bounded { cover, bounds }: &Bounded) -> bool {
        let open = || cover.members.iter().zip(bounds).filter(|(member, bound)| **bound < member.cutoff);
        open().count() < bounds.len()
            && open().all(|(member, _)| self.cutoffs[member.nearest] == member.own_cutoff)
            && open().any(|(member, bound)| member.excess < TOLERABLE_EXCESS * (member.cutoff - bound))
    }

    pub(in crate::search::goals) fn halves(&self, open: &[Opening]) -> Vec<Vec<Opening>> {
        self.layout.halve(open, |opening| opening.goal).into()
    }

    /// The goals that stay open, given a bound for each member that is at most its cutoff, and
    /// a `floor` for the objectives that may be empty.
    pub(in crate::search::goals) fn carry_over(
        &self,
        cover: &Cover,
        bounds: &[f64],
        floor: &[f64],
        open: &[Opening],
    ) -> Vec<Opening> {
        let raised = |bound: &dyn Fn(usize) -> f64| {
            let raise = |opening: &Opening| Opening { bound: opening.bound.max(bound(opening.goal)), ..*opening };
            open.iter().map(raise).filter(|opening| self.is_open(opening)).collect()
        };
        let first = &cover.members[0];
        match (&cover.shape, &self.sharing) {
            (Shape::Alone, _) => raised(&|_| bounds[0]),
            (Shape::Leader, _) => raised(&|goal| leader::implied_bound(&first.goal, bounds[0], self.goals[goal])),
            (Shape::Simplex(simplex), Sharing::WeightedSums(mixes)) => {
                let corner = simplex.corner(bounds);
                raised(&|goal| mixes.least_value(goal, &corner))
            }
            (Shape::Plane, Sharing::Corners(corners)) => {
                let normal = &first.goal.pieces[0].weights;
                raised(&|goal| corners.implied_bound(goal, self.cutoffs[goal], normal, bounds[0], floor))
            }
            (Shape::Simplex(_) | Shape::Plane, _) => unreachable!("a family makes covers of its own kind"),
        }
    }
}
