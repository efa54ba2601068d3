//! A third-order bound, which ends the cluster of small regions around a smooth optimum.
//!
//! The Lagrangian is its tangent plane at a centre plus, for each operation, a multiple of a product
//! of its operands' deviations. Those are enclosed by slopes, which gives a quadratic below the
//! Lagrangian. Centred on a strict local optimum, it proves a whole region at once.

mod deviation;
mod expansion;
mod lagrangian;
mod minorant;

use self::expansion::Expansion;
use self::lagrangian::Lagrangian;
use self::minorant::Minorant;
use super::Plan;
use super::relaxation::View;
use crate::model::Propagator;
use crate::numeric::Interval;
use crate::search::Split;

/// `N` is the most variables that may be free.
pub(super) struct Taylor<'a, const N: usize> {
    expansion: Expansion<'a, N>,
    lagrangian: Lagrangian<N>,
    minorant: Minorant<N>,
}

impl<'a, const N: usize> Taylor<'a, N> {
    pub fn new(plan: &'a Plan) -> Self {
        Self { expansion: Expansion::new(plan), lagrangian: Lagrangian::default(), minorant: Minorant::new() }
    }

    /// A bound on the goal, unless something is not smooth or too many variables are free.
    pub fn bound(&mut self, view: View, centre: &[f64]) -> Option<f64> {
        self.expansion.expand(view.ranges, view.locks, centre)?;
        let bound = self.minimize(view, true);
        // A Lagrangian that is convex by itself, as an eigenvalue problem's is, proves its optimum on any region.
        if !centre.is_empty()
            && self.lagrangian.has_curved_constraint
            && bound.is_none_or(|bound| bound < view.query.cutoff)
        {
            return self
                .minimize(view, false)
                .filter(|plain| Some(*plain) > bound)
                .or_else(|| self.minimize(view, true));
        }
        bound
    }

    fn minimize(&mut self, View { ranges, pieces, query, .. }: View, with_squares: bool) -> Option<f64> {
        self.expansion.factors.fill(0.0);
        self.minorant.begin(&self.expansion.steps);
        self.lagrangian.seed(&mut self.expansion, ranges, pieces, query.goal, &mut self.minorant, with_squares)?;
        self.expansion.collect(&mut self.minorant);
        self.minorant.minimize()
    }

    pub fn free_variables(&self) -> usize {
        self.expansion.free.len()
    }

    pub fn piece_multipliers(&self) -> &[f64] {
        &self.lagrangian.piece_multipliers
    }

    /// Writes the point at which the last bound's quadratic is least.
    pub fn write_point(&self, point: &mut Vec<f64>) {
        point.clear();
        point.extend_from_slice(&self.expansion.values[..self.expansion.plan.tape.variables()]);
        for (&(slot, reach), step) in self.expansion.free.iter().zip(self.minorant.minimizer()) {
            point[slot] += reach * step;
        }
    }

    /// Narrows the variables to where the quadratic is below the cutoff. Returns the largest share lost.
    pub fn reduce(&mut self, ranges: &mut [Interval], cutoff: f64, propagator: &mut Propagator) -> Option<f64> {
        let mut progress = 0.0f64;
        for (place, &(slot, reach)) in self.expansion.free.iter().enumerate() {
            let (steps, width) = (self.minorant.narrowed(place, cutoff), ranges[slot].width());
            (!steps.is_empty()
                && propagator.narrow(ranges, slot, Interval::point(self.expansion.values[slot]) + steps * reach))
            .then_some(())?;
            progress = progress.max(1.0 - ranges[slot].width() / width);
        }
        Some(progress)
    }

    /// Halves the variable whose width costs the last bound most.
    pub fn split(&self, ranges: &[Interval]) -> Split {
        let coordinate = self.expansion.free[self.minorant.costliest_variable()].0;
        Split { coordinate, at: ranges[coordinate].middle() }
    }
}
