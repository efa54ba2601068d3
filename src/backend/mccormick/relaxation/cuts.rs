//! Cuts: estimates that are tight at the reference point, for the columns whose errors need no split.

use super::View;
use super::estimate::Estimator;
use super::rows::{Origin, Owner, Rows};
use crate::model::{Operation, Slot};
use crate::numeric::{Interval, Side};

/// A cut must move its columns by this share of their ranges, which the simplex method can still see.
pub(super) const SLIGHT: f64 = 1e-8;

/// The lines of all curves together may fall short of their envelopes by this share of the gap.
const CURVE_PRECISION: f64 = 0.02;

/// A switch below this is off, and says nothing of where its variable would be if it were on.
const LEAST_SWITCH: f64 = 1e-6;

/// A solved program's multipliers, and the price of each slot.
pub(super) type Duals<'a> = (&'a [f64], &'a [f64]);

/// Where a variable would be if its switch, which the relaxation has partly on, were fully on.
pub(super) fn switched_on(x: Slot, switch: Slot, reference: &[f64], ranges: &[Interval]) -> Option<f64> {
    (ranges[switch].width() > 0.0 && reference[switch] > LEAST_SWITCH)
        .then(|| ranges[x].clamp(reference[x] / reference[switch]))
}

impl Rows<'_> {
    /// Adds every cut at a point. At a convex problem's optimum they alone prove it.
    pub(super) fn add_cuts_at(&mut self, point: &[f64], view: View, gap: f64) {
        self.refer_to(point, view.ranges, view.needs);
        for &slot in &self.plan.lifted {
            if let Operation::Apply(function, operand) = self.plan.tape.operations[slot]
                && self.estimator.is_column[slot]
                && !self.plan.roles[slot].stands_in
                && !(self.plan.is_large && self.plan.roles[slot].is_in_curve)
            {
                let shape = function.shape(view.ranges[operand]);
                let sides =
                    Side::BOTH.into_iter().filter(|&side| view.needs[slot].estimate(side) && shape.has_tangents(side));
                sides.for_each(|side| self.add_tangent(slot, side, view));
            }
        }
        self.add_cuts_on_wholes(view, None, gap);
    }

    /// A function's tangent. For an on/off variable it is the perspective cut of Frangioni and Gentile:
    /// the tangent when the switch is on, and the function's value at zero when it is off.
    pub(super) fn add_tangent(&mut self, slot: Slot, side: Side, view: View) {
        let perspective = self.plan.switched(slot).and_then(|(function, x, switch)| {
            let off =
                Some(function.image(Interval::ZERO) * side.sign()).filter(|off| !off.is_empty() && off.is_bounded())?;
            Some((function, x, switch, switched_on(x, switch, &self.estimator.reference, view.ranges)?, off.low))
        });
        self.add_cut(slot, side, view, f64::NEG_INFINITY, |estimator, ranges| {
            let Some((function, x, switch, at, off)) = perspective else {
                estimator.expand(side.sign(), slot, ranges);
                return Some(());
            };
            let line = function.line(side, ranges[x], at)?;
            estimator.add(side.sign() * line.slope, x, ranges);
            [side.sign() * line.offset, -off].into_iter().for_each(|factor| estimator.add(factor, switch, ranges));
            estimator.add_constant(off);
            Some(())
        });
    }

    /// Adds the cut that `estimate` begins for the slot, if it cuts the reference point off by more
    /// than `least`, and returns by how much it does.
    fn add_cut(
        &mut self,
        slot: Slot,
        side: Side,
        view: View,
        least: f64,
        estimate: impl Fn(&mut Estimator, &[Interval]) -> Option<()>,
    ) -> f64 {
        // A tangent that must outlast this query is derived on the ranges from before it.
        let wider = view.lasting.filter(|_| self.plan.is_large && self.plan.curvatures[slot].has_tangents(side));
        for (ranges, is_lasting) in
            wider.map(|ranges| (ranges, true)).into_iter().chain([(view.ranges, view.lasting.is_none())])
        {
            let is_begun = estimate(&mut self.estimator, ranges).is_some();
            self.estimator.add(-side.sign(), slot, ranges);
            let Some(constant) = self.estimator.finish(ranges).filter(|_| is_begun) else { continue };
            let at = |column: usize| self.estimator.reference[self.plan.lifted[column]];
            let violation =
                self.estimator.entries.iter().fold(constant, |sum, &(column, factor)| sum + factor * at(column));
            if violation <= least {
                break;
            }
            self.add_finished_row(Owner::Slot(slot, side), constant);
            self.origins.push(Origin { inherited: None, age: 0, is_lasting });
            return violation;
        }
        0.0
    }

    /// Adds cuts on atoms, aggregates and curves, and returns what they promise the bound. Given a
    /// solution's `duals`, it adds only those that cut that solution off.
    pub(super) fn add_cuts_on_wholes(&mut self, view: View, duals: Option<Duals>, gap: f64) -> f64 {
        let (plan, mut gain) = (self.plan, 0.0);
        for &slot in &plan.lifted[plan.tape.variables()..] {
            let atom = plan.atoms[slot].as_deref();
            if !self.estimator.is_column[slot] || atom.is_none() && !plan.roles[slot].is_aggregate {
                continue;
            }
            let least = if duals.is_some() { SLIGHT * view.ranges[slot].width() } else { f64::NEG_INFINITY };
            for side in Side::BOTH.into_iter().filter(|&side| view.needs[slot].estimate(side)) {
                let violation = match atom {
                    Some(atom) if atom.side() == side => self.add_cut(slot, side, view, least, |estimator, ranges| {
                        estimator.add_tangent(side.sign(), slot, atom, ranges)
                    }),
                    // An aggregate's chords are the same everywhere, and are in the program already.
                    None if !plan.curvatures[slot].has_tangents(Side::of(-side.sign())) || !plan.is_large => self
                        .add_cut(slot, side, view, least, |estimator, ranges| {
                            estimator.expand(side.sign(), slot, ranges);
                            Some(())
                        }),
                    _ => 0.0,
                };
                gain += duals.map_or(0.0, |(_, prices)| violation * prices[slot].abs());
            }
        }
        if plan.curves.is_empty() {
            return gain;
        }
        let precision = CURVE_PRECISION * gap / plan.curves.len() as f64;
        let mut is_binding = vec![[false; 2]; plan.root.len()];
        self.binding.iter().for_each(|&(slot, side)| is_binding[slot][side as usize] = true);
        let is_binding = |owner: Owner| matches!(owner, Owner::Slot(slot, side) if is_binding[slot][side as usize]);
        match duals {
            Some((multipliers, prices)) => {
                // A constraint that is violated but does not yet bind has a price and no multiplier.
                let demands = self.demands(|row, owner| match owner {
                    Owner::Slot(slot, side) if is_binding(owner) && self.has_limit(slot, side) => prices[slot].abs(),
                    _ => multipliers.get(row).map_or(0.0, |multiplier| multiplier.abs()),
                });
                gain + self.add_curves(view, &demands, SLIGHT, precision)
            }
            None => {
                let of_goal = self.demands(|_, owner| f64::from(matches!(owner, Owner::Piece(_))));
                let of_constraints = self.demands(|_, owner| f64::from(is_binding(owner)));
                self.add_curves(view, &of_goal, -1.0, precision)
                    + self.add_curves(view, &of_constraints, -1.0, f64::INFINITY)
            }
        }
    }

    /// Adds a line below each curve's columns times their `demands`, if it cuts the reference point off
    /// by the `least` share of their reach. Returns the sum of what they cut off.
    fn add_curves(&mut self, view: View, demands: &[f64], least: f64, precision: f64) -> f64 {
        let (plan, ranges, mut gain) = (self.plan, view.ranges, 0.0);
        for curve in plan.curves.iter().take_while(|_| !plan.is_large || plan.control.stop().is_none()) {
            let demand = |slot: Slot| {
                plan.roles[slot].column.filter(|_| self.estimator.is_column[slot]).map_or(0.0, |column| demands[column])
            };
            let factors: Vec<_> =
                curve.slots.iter().map(|&slot| if slot == curve.variable() { 0.0 } else { demand(slot) }).collect();
            let (terms, at) = (
                || factors.iter().zip(&curve.slots).filter(|term| *term.0 != 0.0),
                self.estimator.reference[curve.variable()],
            );
            let reach: f64 = terms().map(|(factor, &slot)| factor.abs() * ranges[slot].width()).sum();
            let precision = precision.max(SLIGHT * reach);
            let Some(line) = (reach > 0.0)
                .then(|| curve.line(&plan.tape, &factors, ranges[curve.variable()], at, precision))
                .flatten()
            else {
                continue;
            };
            let violation =
                line.at(at) - terms().map(|(factor, &slot)| factor * self.estimator.reference[slot]).sum::<f64>();
            if violation > least * reach {
                terms().for_each(|(factor, &slot)| self.estimator.add(-factor, slot, ranges));
                self.estimator.add(line.slope, curve.variable(), ranges);
                self.estimator.add_constant(line.offset);
                if let Some(constant) = self.estimator.finish(ranges) {
                    self.add_finished_row(Owner::Curve, constant);
                    self.origins.push(Origin { inherited: None, age: 0, is_lasting: view.lasting.is_none() });
                    gain += violation;
                }
            }
        }
        gain
    }

    /// Each column's factor in a weighted sum of the rows that lie outside the curves.
    fn demands(&self, weight: impl Fn(usize, Owner) -> f64) -> Vec<f64> {
        let mut demands = vec![0.0; self.program.columns.len()];
        for (row, owner) in self.owned() {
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
