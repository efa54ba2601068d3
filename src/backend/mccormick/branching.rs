//! Where to split: each operation's error is charged to the slots that cause it.
//!
//! An operand keeps its charge and also divides it among its own operands. So a denominator of many
//! variables is split itself, while a variable that many errors share adds them up and is split first.

use super::Plan;
use super::relaxation::Relaxation;
use crate::model::{Operation, Slot};
use crate::numeric::{Function, Interval, Side};
use crate::search::Split;

/// The weights of an error that tangents could remove, and of the worst error anywhere in the region,
/// beside the error at the linear program's optimum.
const CURABLE_WEIGHT: f64 = 0.3;
const WORST_WEIGHT: f64 = 0.1;

/// How far a split leans from the middle toward that optimum.
const LEAN: f64 = 0.3;

/// An integer variable with no more values than this is split as soon as it is fractional.
const FEW_VALUES: f64 = 8.0;

/// Keeps shares of nothing at zero.
const NOTHING: f64 = 1e-300;

pub(super) struct Branching<'a> {
    plan: &'a Plan,
    blame: Vec<f64>,
    suspects: Vec<Slot>,
}

/// About the most that an operation's estimates can err.
fn worst_error(operation: &Operation, range: Interval, ranges: &[Interval]) -> f64 {
    let error = match *operation {
        Operation::Product(a, b) => 0.25 * ranges[a].width() * ranges[b].width(),
        Operation::Quotient(_, b) => 0.25 * range.width() * ranges[b].width() / ranges[b].middle().abs(),
        Operation::Min(a, b) | Operation::Max(a, b) => 0.25 * ranges[a].intersect(ranges[b]).width().max(0.0),
        Operation::Apply(Function::Power(2.0), a) => 0.25 * ranges[a].width().powi(2),
        Operation::Apply(function, a) => {
            let middle = ranges[a].middle();
            let [below, above] = Side::BOTH.map(|side| function.line(side, ranges[a], middle));
            below.zip(above).map_or(f64::INFINITY, |(below, above)| above.at(middle) - below.at(middle))
        }
        _ => 0.0,
    };
    error.min(range.width())
}

impl<'a> Branching<'a> {
    pub fn new(plan: &'a Plan) -> Self {
        Self { plan, blame: vec![0.0; plan.root.len()], suspects: Vec::new() }
    }

    /// What an operation's error costs the bound.
    fn cost(&self, slot: Slot, operation: &Operation, ranges: &[Interval], relaxation: &Relaxation) -> f64 {
        let (price, error) = (relaxation.prices.prices[slot], relaxation.prices.errors[slot]);
        let worst = || worst_error(operation, ranges[slot], ranges);
        let cost = match *operation {
            // Without an optimum, the culprits are the operations at which ranges become infinite.
            _ if !relaxation.is_solved => {
                return f64::from(
                    !ranges[slot].is_bounded() && operation.operands().all(|operand| ranges[operand].is_bounded()),
                );
            }
            _ if price == 0.0 || !operation.is_nonlinear() => return 0.0,
            _ if !relaxation.rows.estimator.is_column[slot] => worst(),
            Operation::Apply(function, a)
                if function.shape(ranges[a]).has_tangents(Side::of(if error == 0.0 { price } else { error })) =>
            {
                CURABLE_WEIGHT * error.abs()
            }
            _ => error.abs() + WORST_WEIGHT * worst(),
        };
        (price.abs() * cost).min(1e200)
    }

    pub fn blame(&mut self, ranges: &[Interval], relaxation: &Relaxation) {
        self.blame.fill(0.0);
        for (slot, operation) in self.plan.tape.computed().rev() {
            let (inherited, cost) = (self.blame[slot], self.cost(slot, operation, ranges, relaxation));
            // An error of two operands is the product of two widths, and is shared by what is left of each.
            let part = |one: Slot, other: Slot| {
                let (one, other) = (self.plan.share_left(one, ranges), self.plan.share_left(other, ranges));
                cost * one / (one + other + NOTHING)
            };
            let passed = match *operation {
                _ if cost == 0.0 => 0.0,
                Operation::Quotient(_, b) => {
                    let own = part(slot, b);
                    self.blame[slot] += own;
                    self.blame[b] += cost - own;
                    own
                }
                Operation::Product(a, b) => {
                    let first = part(a, b);
                    self.blame[a] += first;
                    self.blame[b] += cost - first;
                    0.0
                }
                _ => cost,
            };
            self.pass_down(slot, operation, inherited + passed, ranges);
            // A slot with no bound on its error is best split by way of its variables. Else ties go to the slot.
            self.blame[slot] *= if relaxation.is_solved && self.plan.roles[slot].is_splittable { 1.01 } else { 0.0 };
        }
    }

    /// Divides blame among the operands, by how much of the slot's width each causes.
    fn pass_down(&mut self, slot: Slot, operation: &Operation, blame: f64, ranges: &[Interval]) {
        let width = |slot: Slot| ranges[slot].width().min(1e100);
        let size = |slot: Slot| ranges[slot].magnitude().min(1e100);
        let [(a, first), (b, second)] = match *operation {
            _ if blame == 0.0 => return,
            Operation::Variable => return,
            Operation::Sum(ref sum) => {
                let total = sum.terms.iter().map(|&(factor, term)| factor.abs() * width(term)).sum::<f64>() + NOTHING;
                return sum
                    .terms
                    .iter()
                    .for_each(|&(factor, term)| self.blame[term] += blame * (factor.abs() * width(term) / total));
            }
            Operation::Apply(_, a) | Operation::Same(_, a, _) => return self.blame[a] += blame,
            Operation::Product(a, b) => [(a, width(a) * size(b)), (b, width(b) * size(a))],
            Operation::Quotient(a, b) => [(a, width(a)), (b, width(b) * size(slot))],
            Operation::Min(a, b) | Operation::Max(a, b) => [(a, width(a)), (b, width(b))],
        };
        self.blame[a] += blame * (first / (first + second + NOTHING));
        self.blame[b] += blame * (second / (first + second + NOTHING));
    }

    /// The slots with the most blame.
    pub fn suspects(&mut self, count: usize) -> &[Slot] {
        let by_blame = |a: &Slot, b: &Slot| self.blame[*b].total_cmp(&self.blame[*a]).then(a.cmp(b));
        self.suspects.clear();
        self.suspects.extend((0..self.blame.len()).filter(|&slot| self.blame[slot] > 0.0));
        if self.suspects.len() > count {
            self.suspects.select_nth_unstable_by(count, by_blame);
            self.suspects.truncate(count);
        }
        self.suspects.sort_unstable_by(by_blame);
        &self.suspects
    }

    pub fn split(&self, ranges: &[Interval], relaxation: &Relaxation) -> Split {
        let (plan, reference) = (self.plan, &relaxation.rows.estimator.reference);
        // A denominator of unknown sign leaves no estimate at all, and one split at zero settles it.
        let straddles =
            |slot: &Slot| ranges[*slot].low < 0.0 && ranges[*slot].high > 0.0 && ranges[*slot].width() > 1e-50;
        if let Some(coordinate) = plan.vanishing_denominators(ranges).find(straddles) {
            return Split { coordinate, at: 0.0 };
        }
        let is_wide =
            |slot: &Slot| ranges[*slot].is_bounded() && ranges[*slot].width() > 1e-14 * ranges[*slot].magnitude();
        let by_blame = |a: &Slot, b: &Slot| self.blame[*a].total_cmp(&self.blame[*b]);
        let blamed = (0..ranges.len()).filter(|&slot| self.blame[slot] > 0.0).filter(is_wide).max_by(by_blame);
        let fraction = |slot: Slot| (reference[slot] - reference[slot].round()).abs();
        let is_fractional = |slot: &Slot| plan.tape.integer[*slot] && relaxation.is_solved && fraction(*slot) > 1e-6;
        let is_urgent =
            |slot: &Slot| blamed.is_none() || ranges[*slot].width() <= FEW_VALUES || self.blame[*slot] == 0.0;
        let urgent = (0..plan.tape.variables()).filter(is_fractional).filter(is_urgent).filter(is_wide);
        if let Some(coordinate) = urgent.max_by(|a, b| by_blame(a, b).then(fraction(*a).total_cmp(&fraction(*b)))) {
            return Split { coordinate, at: reference[coordinate] };
        }
        let coordinate = blamed.unwrap_or_else(|| plan.widest_variable(ranges));
        let range = ranges[coordinate];
        if plan.roles[coordinate].is_kinked && f64::min(-range.low, range.high) > 0.1 * range.width() {
            return Split { coordinate, at: 0.0 };
        }
        let lean = if relaxation.is_solved && blamed.is_some() { LEAN } else { 0.0 };
        Split { coordinate, at: plan.toward(coordinate, range, reference[coordinate], lean) }
    }
}
