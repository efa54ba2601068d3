//! Where to split: each operation's error is charged to the slots that cause it.

use super::Plan;
use super::relaxation::Relaxation;
use crate::model::{Operation, Slot, Sum};
use crate::numeric::{Function, Interval, Side};
use crate::search::Split;

/// An integer variable with no more values than this is split as soon as it is fractional.
const FEW_VALUES: f64 = 8.0;

pub(super) struct Branching<'a> {
    plan: &'a Plan,
    blame: Vec<f64>,
    suspects: Vec<Slot>,
}

/// The most that the estimates of an operation can err on `side`.
fn worst_error(operation: &Operation, side: Side, range: Interval, ranges: &[Interval]) -> f64 {
    let error = match *operation {
        Operation::Product(a, b) => 0.25 * ranges[a].width() * ranges[b].width(),
        Operation::Quotient(_, b) => 0.25 * range.width() * ranges[b].width() / ranges[b].middle().abs(),
        Operation::Min(a, b) | Operation::Max(a, b) => 0.25 * ranges[a].intersect(ranges[b]).width().max(0.0),
        Operation::Apply(Function::Power(2.0), a) => {
            0.25 * ranges[a].width().powi(2) * if side == Side::Below { 0.5 } else { 1.0 }
        }
        Operation::Apply(function, a) => {
            let middle = ranges[a].middle();
            let lines = Side::BOTH.map(|side| function.line(side, ranges[a], middle));
            let share = if function.shape(ranges[a]).has_tangents(side) { 0.5 } else { 1.0 };
            lines[0].zip(lines[1]).map_or(f64::INFINITY, |(below, above)| share * (above.at(middle) - below.at(middle)))
        }
        _ => 0.0,
    };
    error.min(range.width())
}

impl<'a> Branching<'a> {
    pub fn new(plan: &'a Plan) -> Self {
        Self { plan, blame: vec![0.0; plan.root.len()], suspects: Vec::new() }
    }

    pub fn blame(&mut self, ranges: &[Interval], relaxation: &Relaxation, pieces: &[Sum]) {
        let plan = self.plan;
        self.blame.fill(0.0);
        if !relaxation.is_solved {
            let is_source = |(slot, operation): &(Slot, &Operation)| {
                !ranges[*slot].is_bounded() && operation.operands().all(|operand| ranges[operand].is_bounded())
            };
            for (slot, operation) in plan.tape.computed().rev() {
                self.blame[slot] += f64::from(is_source(&(slot, operation)));
                self.pass_down(slot, operation, self.blame[slot], ranges);
            }
            return;
        }
        let is_column = &relaxation.estimator.is_column;
        for (slot, operation) in plan.tape.computed().rev() {
            let price = relaxation.prices[slot];
            let mut error = 0.0;
            if operation.is_nonlinear() && price != 0.0 {
                let worst = || worst_error(operation, Side::of(price), ranges[slot], ranges);
                let violation = relaxation.errors[slot].abs();
                error = price.abs()
                    * match *operation {
                        _ if !is_column[slot] => worst(),
                        Operation::Apply(function, a)
                            if function
                                .shape(ranges[a])
                                .has_tangents(Side::of(relaxation.errors[slot] + 1e-300 * price)) =>
                        {
                            plan.k[15] * violation
                        }
                        _ => violation + plan.k[10] * worst(),
                    };
            }
            let (inherited, error) = (self.blame[slot], error.min(1e200));
            self.blame[slot] = plan.k[18] * if plan.branchable[slot] { inherited } else { 0.0 };
            match *operation {
                Operation::Quotient(_, b) => {
                    let (own, other) = (plan.share_left(slot, ranges), plan.share_left(b, ranges));
                    let own = if plan.k[13] > 0.0 { 0.5 } else { own / (own + other + 1e-300) };
                    self.blame[slot] += if plan.branchable[slot] { plan.k[18] * error * own } else { 0.0 };
                    self.blame[b] += error * (1.0 - own);
                    self.pass_down(slot, operation, inherited + error * own, ranges);
                }
                Operation::Product(a, b) if error > 0.0 => {
                    let (one, other) = (plan.share_left(a, ranges), plan.share_left(b, ranges));
                    self.blame[a] += error * one / (one + other + 1e-300);
                    self.blame[b] += error * other / (one + other + 1e-300);
                    self.pass_down(slot, operation, inherited, ranges);
                }
                _ => self.pass_down(slot, operation, inherited + error, ranges),
            }
        }
    }

    /// Divides blame among the operands, by how much of the slot's width each causes.
    fn pass_down(&mut self, slot: Slot, operation: &Operation, blame: f64, ranges: &[Interval]) {
        let width = |slot: Slot| ranges[slot].width().min(1e100);
        let size = |slot: Slot| ranges[slot].magnitude().min(1e100);
        let (a, first, b, second) = match *operation {
            _ if blame == 0.0 => return,
            Operation::Variable => return,
            Operation::Sum(ref sum) => {
                let total: f64 = sum.terms.iter().map(|&(factor, term)| factor.abs() * width(term)).sum();
                return sum.terms.iter().for_each(|&(factor, term)| {
                    self.blame[term] += blame * (factor.abs() * width(term) / (total + 1e-300))
                });
            }
            Operation::Apply(_, a) => (a, 1.0, a, 0.0),
            Operation::Same(a, b, _) => (a, 0.0, b, 1.0),
            Operation::Product(a, b) => (a, width(a) * size(b), b, width(b) * size(a)),
            Operation::Quotient(a, b) => (a, width(a), b, width(b) * size(slot)),
            Operation::Min(a, b) | Operation::Max(a, b) => (a, width(a), b, width(b)),
        };
        self.blame[a] += blame * (first / (first + second + 1e-300));
        self.blame[b] += blame * (second / (first + second + 1e-300));
    }

    /// The splittable slots with the most blame.
    pub fn suspects(&mut self, count: usize) -> &[Slot] {
        self.suspects.clear();
        self.suspects
            .extend((0..self.blame.len()).filter(|&slot| self.plan.is_splittable(slot) && self.blame[slot] > 0.0));
        self.suspects.sort_by(|&a, &b| self.blame[b].total_cmp(&self.blame[a]));
        self.suspects.truncate(count);
        &self.suspects
    }

    pub fn split(&mut self, ranges: &[Interval], relaxation: &Relaxation) -> Split {
        let (plan, reference) = (self.plan, &relaxation.estimator.reference);
        // A denominator of unknown sign leaves no estimate at all, and one split settles it.
        for (slot, operation) in plan.tape.computed().filter(|(slot, _)| !ranges[*slot].is_bounded()) {
            if let Operation::Quotient(_, below) | Operation::Apply(Function::Power(_), below) = *operation
                && ranges[slot].low == f64::NEG_INFINITY
                && ranges[below].low < 0.0
                && ranges[below].high > 0.0
                && ranges[below].is_bounded()
            {
                return Split { coordinate: below, at: 0.0 };
            }
        }
        let is_wide =
            |slot: &Slot| ranges[*slot].is_bounded() && ranges[*slot].width() > 1e-14 * ranges[*slot].magnitude();
        let most_blamed = |a: &Slot, b: &Slot| self.blame[*a].total_cmp(&self.blame[*b]);
        let blamed = (0..ranges.len())
            .filter(|&slot| self.blame[slot] > 0.0 && plan.is_splittable(slot))
            .filter(is_wide)
            .max_by(most_blamed);
        let is_fractional = |slot: &Slot| {
            plan.tape.integer[*slot]
                && relaxation.is_solved
                && (reference[*slot] - reference[*slot].round()).abs() > 1e-6
        };
        let is_urgent =
            |slot: &Slot| blamed.is_none() || ranges[*slot].width() <= FEW_VALUES || self.blame[*slot] == 0.0;
        if let Some(slot) =
            (0..plan.tape.variables()).filter(is_fractional).filter(is_urgent).filter(is_wide).max_by(most_blamed)
        {
            return Split { coordinate: slot, at: reference[slot] };
        }
        let slot = blamed.unwrap_or_else(|| plan.widest_variable(ranges));
        if plan.kinked[slot]
            && ranges[slot].low.abs().min(ranges[slot].high) > 0.1 * ranges[slot].width()
            && ranges[slot].low < 0.0
        {
            return Split { coordinate: slot, at: 0.0 };
        }
        let (range, middle) = (ranges[slot], plan.middle(slot, ranges[slot]));
        let blend = if relaxation.is_solved && blamed.is_some() { plan.k[8] } else { 0.0 };
        let target = range.clamp(reference[slot]);
        let at = if plan.is_geometric(slot, range) {
            middle * (target / middle).powf(blend)
        } else {
            middle + blend * (target - middle)
        };
        Split { coordinate: slot, at }
    }
}
