//! Cuts: estimates that are tight at the reference point, for the columns whose errors need no split.

use super::View;
use super::estimate::Estimator;
use super::rows::{Origin, Owner, Rows};
use crate::model::{Operation, Slot};
use crate::numeric::{Function, GREATEST_FACTOR, Interval, LEAST_FACTOR, Line, Side};

/// A cut must move its columns by this share of their ranges, which the simplex method can still see.
pub(super) const SLIGHT: f64 = 1e-8;

/// The lines of all curves together may fall short of their envelopes by this share of the gap.
const CURVE_PRECISION: f64 = 0.02;

/// A central cut must remove this share of the error at the optimum.
const CENTRAL_VIOLATION: f64 = 0.05;

/// A switch below this is off, and says nothing of where its variable would be if it were on.
const LEAST_SWITCH: f64 = 1e-6;

/// A solved program's multipliers, and the price of each slot.
pub(super) type Duals<'a> = (&'a [f64], &'a [f64]);

/// Where a variable would be if its switch, which the relaxation has partly on, were fully on.
pub(super) fn switched_on(x: Slot, switch: Slot, reference: &[f64], ranges: &[Interval]) -> Option<f64> {
    (ranges[switch].width() > 0.0 && reference[switch] > LEAST_SWITCH)
        .then(|| ranges[x].clamp(reference[x] / reference[switch]))
}

/// Zamora and Grossmann's estimate of a ratio on the side toward zero: `|N/D| >= chord(|N|)^2/|D|`, where
/// the chord lies below the root. It is convex, and its error depends on the numerator's range alone.
pub(in crate::backend::mccormick) struct RootChord {
    above: Slot,
    below: Slot,
    signs: [f64; 2],
    chord: Line,
}

impl RootChord {
    pub fn new(operation: &Operation, side: Side, ranges: &[Interval]) -> Option<Self> {
        let Operation::Quotient(above, below) = *operation else { return None };
        let signs = [above, below].map(|slot| f64::from(ranges[slot].low >= 0.0) - f64::from(ranges[slot].high <= 0.0));
        (signs[0] * signs[1] == side.sign()).then_some(())?;
        Some(Self { above, below, signs, chord: Function::Power(0.5).line(Side::Below, ranges[above].abs(), 0.0)? })
    }

    /// The size of the ratio that it proves at a point.
    pub fn size_at(&self, values: &[f64]) -> f64 {
        self.chord.at(values[self.above].abs()).powi(2) / values[self.below].abs()
    }

    /// The largest share of the ratio that it misses.
    pub fn worst_share(&self, ranges: &[Interval]) -> f64 {
        let [low, high] = [ranges[self.above].abs().low, ranges[self.above].magnitude()].map(f64::sqrt);
        ((high - low) / (high + low)).powi(2)
    }

    /// For any `r >= 0`, `|N/D| >= 2 r sqrt(|N|) - r^2 |D|`.
    fn add_tangent(&self, estimator: &mut Estimator, ranges: &[Interval]) -> Option<()> {
        let at = &estimator.reference;
        let root = Some(self.chord.at(at[self.above].abs()) / at[self.below].abs())
            .filter(|root| (LEAST_FACTOR..GREATEST_FACTOR).contains(root))?;
        estimator.add(2.0 * root * self.chord.slope * self.signs[0], self.above, ranges);
        estimator.add_constant(2.0 * root * self.chord.offset);
        estimator.add(-root * root * self.signs[1], self.below, ranges);
        Some(())
    }
}

impl Rows<'_> {
    /// Adds every cut at a point. At a convex problem's optimum they alone prove it.
    pub(super) fn add_cuts_at(&mut self, point: &[f64], view: View, gap: f64) {
        self.refer_to(point, view.ranges, view.locks);
        for &slot in &self.plan.lifted {
            if let Operation::Apply(function, operand) = self.plan.tape.operations[slot]
                && self.estimator.is_column[slot]
                && !self.plan.roles[slot].stands_in
                && !(self.plan.is_large && self.plan.roles[slot].is_in_curve)
            {
                let shape = function.shape(view.ranges[operand]);
                let sides =
                    Side::BOTH.into_iter().filter(|&side| view.locks[slot].estimate(side) && shape.has_tangents(side));
                for side in sides {
                    self.add_tangent(slot, side, view, f64::NEG_INFINITY);
                }
            }
        }
        self.add_cuts_on_wholes(view, None, gap);
    }

    /// A function's tangent. For an on/off variable it is the perspective cut of Frangioni and Gentile:
    /// the tangent when the switch is on, and the function's value at zero when it is off.
    pub(super) fn add_tangent(&mut self, slot: Slot, side: Side, view: View, least: f64) -> f64 {
        let perspective = self.plan.switched(slot).and_then(|(function, x, switch)| {
            let off =
                Some(function.image(Interval::ZERO) * side.sign()).filter(|off| !off.is_empty() && off.is_bounded())?;
            Some((function, x, switch, switched_on(x, switch, &self.estimator.reference, view.ranges)?, off.low))
        });
        self.add_cut(slot, side, view, least, |estimator, ranges| {
            let Some((function, x, switch, at, off)) = perspective else {
                estimator.expand(side.sign(), slot, ranges);
                return Some(());
            };
            let line = function.line(side, ranges[x], at)?;
            estimator.add(side.sign() * line.slope, x, ranges);
            [side.sign() * line.offset, -off].into_iter().for_each(|factor| estimator.add(factor, switch, ranges));
            estimator.add_constant(off);
            Some(())
        })
    }

    /// Adds the tangents of convex parts at `point`, a more central one than the optimum, where they cut
    /// that off too. This is the in-out method of Ben-Ameur and Neto.
    pub(super) fn add_central_cuts(&mut self, point: &[f64], view: View, errors: &[f64]) {
        let (plan, at_optimum) = (self.plan, self.estimator.reference.clone());
        self.refer_to(point, view.ranges, view.locks);
        for &slot in plan.lifted[plan.tape.variables()..]
            .iter()
            .filter(|&&slot| errors[slot] != 0.0 && !plan.roles[slot].is_in_curve)
        {
            let (side, least) = (Side::of(errors[slot]), CENTRAL_VIOLATION * errors[slot].abs());
            if plan.curvatures[slot].has_tangents(side) && errors[slot].abs() > SLIGHT * view.ranges[slot].width() {
                match plan.atoms[slot].as_deref() {
                    Some(atom) => self.add_cut(slot, side, view, least, |estimator, ranges| {
                        estimator.add_tangent(side.sign(), slot, atom, ranges)
                    }),
                    None if plan.roles[slot].is_aggregate => self.add_tangent(slot, side, view, least),
                    None => 0.0,
                };
            }
        }
        self.estimator.reference = at_optimum;
    }

    /// By how much the estimate just finished, with this constant, exceeds zero at the optimum.
    pub(super) fn violation(&self, constant: f64) -> f64 {
        self.estimator.entries.iter().fold(constant, |sum, &(column, factor)| sum + factor * self.optimum[column])
    }

    /// Adds the cut that `estimate` begins for the slot, if it cuts the optimum off by more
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
            let violation = self.violation(constant);
            if violation <= least && least > f64::NEG_INFINITY {
                break;
            }
            self.add_finished_row(Owner::Slot(slot, side), constant);
            self.origins.push(Origin { inherited: None, age: 0, is_lasting });
            return violation;
        }
        0.0
    }

    /// Adds cuts on atoms, aggregates, ratios and curves, and returns what they promise the bound. Given a
    /// solution's `duals`, it adds only those that cut that solution off.
    pub(super) fn add_cuts_on_wholes(&mut self, view: View, duals: Option<Duals>, gap: f64) -> f64 {
        let (plan, mut gain) = (self.plan, 0.0);
        for &slot in &plan.lifted[plan.tape.variables()..] {
            let atom = plan.atoms[slot].as_deref();
            let (operation, is_aggregate) = (&plan.tape.operations[slot], plan.roles[slot].is_aggregate);
            if !self.estimator.is_column[slot]
                || atom.is_none() && !is_aggregate && !matches!(operation, Operation::Quotient(..))
            {
                continue;
            }
            let least = if duals.is_some() { SLIGHT * view.ranges[slot].width() } else { f64::NEG_INFINITY };
            for side in Side::BOTH.into_iter().filter(|&side| view.locks[slot].estimate(side)) {
                let violation = match atom {
                    Some(atom) if atom.side() == side => self.add_cut(slot, side, view, least, |estimator, ranges| {
                        estimator.add_tangent(side.sign(), slot, atom, ranges)
                    }),
                    // An aggregate's chords are the same everywhere, and are in the program already.
                    None if is_aggregate && !plan.curvatures[slot].has_tangents(Side::of(-side.sign())) => self
                        .add_cut(slot, side, view, least, |estimator, ranges| {
                            estimator.expand(side.sign(), slot, ranges);
                            Some(())
                        }),
                    _ => match RootChord::new(operation, side, view.ranges) {
                        Some(estimate)
                            if estimate.size_at(&self.estimator.reference) - self.estimator.reference[slot].abs()
                                > least =>
                        {
                            self.add_cut(slot, side, view, least, |estimator, ranges| {
                                estimate.add_tangent(estimator, ranges)
                            })
                        }
                        _ => 0.0,
                    },
                };
                gain += duals.map_or(0.0, |(_, prices)| violation * prices[slot].abs());
            }
        }
        if plan.curves.is_empty() && plan.sliced.is_empty() {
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
                gain + self.add_curves(view, &demands, SLIGHT, precision) + self.add_sliced_cuts(view, &demands, gap)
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
                // The line holds wherever the variable has this range.
                let wider = view.lasting.filter(|lasting| lasting[curve.variable()] == ranges[curve.variable()]);
                let (ranges, is_lasting) = (wider.unwrap_or(ranges), wider.is_some() || view.lasting.is_none());
                terms().for_each(|(factor, &slot)| self.estimator.add(-factor, slot, ranges));
                self.estimator.add(line.slope, curve.variable(), ranges);
                self.estimator.add_constant(line.offset);
                if let Some(constant) = self.estimator.finish(ranges) {
                    self.add_finished_row(Owner::Curve, constant);
                    self.origins.push(Origin { inherited: None, age: 0, is_lasting });
                    gain += violation;
                }
            }
        }
        gain
    }

    /// Each column's factor in a weighted sum of the rows that lie outside the curves.
    pub(super) fn demands(&self, weight: impl Fn(usize, Owner) -> f64) -> Vec<f64> {
        let mut demands = vec![0.0; self.program.columns.len()];
        for (row, owner) in self.owned() {
            let weight = match owner {
                Owner::Curve => continue,
                Owner::Slot(slot, _) if self.plan.roles[slot].is_in_curve || self.plan.roles[slot].is_sliced => {
                    continue;
                }
                _ => weight(row, owner),
            };
            self.program.row(row).iter().for_each(|&(column, factor)| demands[column as usize] += weight * factor);
        }
        demands
    }
}
