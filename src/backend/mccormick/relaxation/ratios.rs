//! Ratios with one denominator, relaxed as one.
//!
//! A mix `R = sum(f N)/D` that the cutoff holds below `c` gets the planes of a single quotient. Those
//! imply `sum(f N) - c D <= 0`, Dinkelbach's test, which the ratios' own planes do not.

use std::collections::BTreeMap;

use super::View;
use super::rows::{Owner, Rows};
use crate::backend::mccormick::plan::as_ratio;
use crate::model::{Slot, Sum};
use crate::numeric::{Interval, Plane, Side};

impl Rows<'_> {
    pub(super) fn merge_ratios(&mut self, view: View) {
        if self.plan.shared_denominators.is_empty() {
            return;
        }
        view.pieces.iter().for_each(|piece| self.merge_within(piece, view.query.cutoff, view.ranges));
        for place in 0..self.binding.len() {
            let (slot, side) = self.binding[place];
            let signed = Sum { terms: vec![(side.sign(), slot)], ..Sum::default() };
            self.merge_within(&signed, (view.ranges[slot] * side.sign()).high, view.ranges);
        }
    }

    /// Merges the ratios of a sum that is at most `ceiling`.
    fn merge_within(&mut self, sum: &Sum, ceiling: f64, ranges: &[Interval]) {
        let (plan, mut groups) = (self.plan, BTreeMap::<Slot, BTreeMap<Slot, f64>>::new());
        for &(weight, slot) in &sum.terms {
            for &(factor, ratio) in plan.shared_denominators.get(&slot).into_iter().flatten() {
                if let Some((_, below)) =
                    as_ratio(&plan.tape.operations[ratio]).filter(|_| self.estimator.is_column[ratio])
                {
                    *groups.entry(below).or_default().entry(ratio).or_default() += weight * factor;
                }
            }
        }
        for (below, group) in groups.into_iter().filter(|(_, group)| group.len() > 1) {
            let mix: Vec<_> = group.into_iter().map(|(ratio, factor)| (factor, ratio)).collect();
            let numerator = |ratio: Slot| as_ratio(&plan.tape.operations[ratio]).and_then(|ratio| ratio.0);
            let total = |range: &dyn Fn(Slot) -> Interval| {
                mix.iter().fold(Interval::ZERO, |sum, &(factor, ratio)| sum + range(ratio) * factor)
            };
            let above = total(&|ratio| numerator(ratio).map_or(Interval::ONE, |above| ranges[above]));
            let own = total(&|ratio| ranges[ratio]);
            let highest = (Interval::at_most(ceiling) - self.rest_of(sum, &mix, ranges)).high;
            let range = Interval::new(own.low, own.clamp(highest));
            for plane in Plane::quotient(Side::Below, above, ranges[below], range).into_iter().flatten() {
                for &(factor, ratio) in &mix {
                    match numerator(ratio) {
                        Some(above) => self.estimator.add(plane.first * factor, above, ranges),
                        None => self.estimator.add_constant(plane.first * factor),
                    }
                    self.estimator.add(-factor, ratio, ranges);
                }
                self.estimator.add(plane.second, below, ranges);
                self.add_row(Owner::Ratios(self.merged.len()), -plane.offset, ranges);
            }
            self.merged.push(mix);
        }
    }

    /// A range whose lower end is at most the sum less the mix.
    fn rest_of(&mut self, sum: &Sum, mix: &[(f64, Slot)], ranges: &[Interval]) -> Interval {
        sum.terms.iter().for_each(|&(weight, slot)| self.estimator.add(weight, slot, ranges));
        mix.iter().for_each(|&(factor, ratio)| self.estimator.add(-factor, ratio, ranges));
        self.estimator.add_constant(-sum.coefficient_error(ranges));
        let Some(constant) = self.estimator.finish(ranges) else { return Interval::ENTIRE };
        let terms = self.estimator.entries.iter().map(|&(column, factor)| self.program.columns[column] * factor);
        terms.fold(Interval::point(constant) + sum.constant, |total, term| total + term)
    }
}
