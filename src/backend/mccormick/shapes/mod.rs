//! Sub-expressions whose shape as a whole is better than that of their parts.
//!
//! `log(1 + p)/(1 + 3p)` is concave where it matters, and a norm is convex, but relaxing each
//! operation by itself sees neither. A tangent of the whole closes what would take many splits.

mod curve;
mod jet;
mod norm;
mod removable;

pub(super) use self::curve::Curve;
pub(super) use self::norm::Norm;
pub(super) use self::removable::Removable;
use super::needs::Needs;
use super::rows::{Owner, Rows};
use crate::numeric::{Interval, Side};

/// A cut must move its columns by this share of their ranges.
const SLIGHT: f64 = 1e-8;

impl Rows<'_> {
    /// Adds the shapes' tangents at the reference point, and returns what they promise the bound.
    /// Given a solution's `multipliers` and `prices`, it adds only those that cut that point off.
    pub fn add_shapes(&mut self, ranges: &[Interval], needs: &[Needs], solution: Option<(&[f64], &[f64])>) -> f64 {
        let (plan, mut gain) = (self.plan, 0.0);
        for (slot, norm) in plan.norms.iter().filter(|(slot, _)| needs[*slot].estimate(Side::Below)) {
            let value = self.estimator.is_column[*slot].then(|| norm.estimate(ranges, &mut self.estimator)).flatten();
            match value.map(|value| value - self.estimator.reference[*slot]) {
                Some(violation) if solution.is_none() || violation > SLIGHT * ranges[*slot].width() => {
                    gain += solution.map_or(0.0, |(_, prices)| violation * prices[*slot].abs());
                    self.estimator.add(-1.0, *slot, ranges);
                    self.add_row(Owner::Slot(*slot, Side::Below), 0.0, ranges);
                }
                _ => self.estimator.discard(ranges),
            }
        }
        if plan.curves.is_empty() {
            return gain;
        }
        let is_binding = |rows: &Self, owner: Owner| matches!(owner, Owner::Slot(slot, side) if rows.binding.contains(&(slot, side)));
        match solution {
            Some((multipliers, prices)) => {
                // A constraint that is violated but does not yet bind has a price and no multiplier.
                let demands = self.demands(|row, owner| match owner {
                    Owner::Slot(slot, _) if is_binding(self, owner) && !self.estimator.is_column[slot] => {
                        prices[slot].abs()
                    }
                    _ => multipliers.get(row).map_or(0.0, |multiplier| multiplier.abs()),
                });
                gain + self.add_curves(ranges, &demands, SLIGHT)
            }
            None => {
                let of_goal = self.demands(|_, owner| f64::from(matches!(owner, Owner::Piece(_))));
                let of_constraints = self.demands(|_, owner| f64::from(is_binding(self, owner)));
                [of_goal, of_constraints].iter().map(|demands| self.add_curves(ranges, demands, -1.0)).sum()
            }
        }
    }

    /// Adds a line below each curve's columns times their `demands`, if it cuts the reference point off
    /// by the `least` share of their reach. Returns the sum of what they cut off.
    fn add_curves(&mut self, ranges: &[Interval], demands: &[f64], least: f64) -> f64 {
        let (plan, mut gain) = (self.plan, 0.0);
        for curve in &plan.curves {
            let demand = |slot: usize| {
                plan.roles[slot].column.filter(|_| self.estimator.is_column[slot]).map_or(0.0, |column| demands[column])
            };
            let factors: Vec<_> =
                curve.slots.iter().map(|&slot| if slot == curve.variable() { 0.0 } else { demand(slot) }).collect();
            let (terms, at) = (|| factors.iter().zip(&curve.slots), self.estimator.reference[curve.variable()]);
            let reach: f64 =
                terms().filter(|term| *term.0 != 0.0).map(|(factor, &slot)| factor.abs() * ranges[slot].width()).sum();
            let Some(line) =
                (reach > 0.0).then(|| curve.line(&plan.tape, &factors, ranges[curve.variable()], at)).flatten()
            else {
                continue;
            };
            let violation =
                line.at(at) - terms().map(|(factor, &slot)| factor * self.estimator.reference[slot]).sum::<f64>();
            if violation > least * reach {
                gain += violation;
                terms()
                    .filter(|term| *term.0 != 0.0)
                    .for_each(|(factor, &slot)| self.estimator.add(-factor, slot, ranges));
                self.estimator.add(line.slope, curve.variable(), ranges);
                self.add_row(Owner::Curve, -line.offset, ranges);
            }
        }
        gain
    }

    /// Each column's factor in a weighted sum of the rows that lie outside the curves.
    fn demands(&self, weight: impl Fn(usize, Owner) -> f64) -> Vec<f64> {
        let mut demands = vec![0.0; self.program.columns.len()];
        for (row, &owner) in (self.plan.base.rows()..).zip(&self.owners) {
            let weight = match owner {
                Owner::Curve => continue,
                Owner::Slot(slot, _) if self.plan.roles[slot].is_in_curve => continue,
                _ => weight(row, owner),
            };
            self.program.row(row).iter().for_each(|&(column, factor)| demands[column as usize] += weight * factor);
        }
        demands
    }
}
