//! Where to split: each operation's error is charged to the slots that cause it.
//!
//! An operand keeps its charge and also divides it among its own operands. So a denominator of many
//! variables is split itself, while a variable that many errors share adds them up and is split first.

use super::Plan;
use super::plan::Locks;
use super::relaxation::{Relaxation, RootChord};
use crate::model::{LARGEST_BOUND, Operation, Slot};
use crate::numeric::{Function, GREATEST_FACTOR, GREATEST_PRODUCT, Interval, Plane, Side};
use crate::search::Split;

/// The weights of an error that tangents could remove, if no cuts are inherited, and of the worst error anywhere in the region,
/// beside the error at the linear program's optimum.
const CURABLE_WEIGHT: f64 = 0.3;
const WORST_WEIGHT: f64 = 0.1;

/// How far a split leans from the middle toward that optimum.
const LEAN: f64 = 0.3;

/// An integer variable with no more values than this is split as soon as it is fractional.
const FEW_VALUES: f64 = 8.0;

/// But a ratio or an operand comes first while its errors cost this share of the gap.
const BEFORE_INTEGERS: f64 = 0.3;

/// OBBT takes this many of the slots with the highest scores. A large program, which has more ratios
/// and dearer nodes, goes on with the next ratios and operands up to the second number.
const TIGHTENED: usize = 6;
const TIGHTENED_IF_LARGE: usize = 24;

/// In a large program it passes over those below this share of the highest score.
const LEAST_SCORE: f64 = 0.05;

/// A ratio's range from its operands' is loose, so OBBT takes it before slots of this many times its score.
const RATIO_PRIORITY: f64 = 2.0;

/// An open range is cut at least this many times further out than its finite end.
const LEAST_STRIDE: f64 = 8.0;

/// Keeps shares of nothing at zero.
const NOTHING: f64 = 1e-300;

/// A splittable slot's score counts this much more than its variables', so that ties go to the slot.
const SLOT_FIRST: f64 = 1.01;

/// A denominator that holds zero is split there unless it is narrower than this. Other slots need this share of their size.
const NARROWEST_AT_ZERO: f64 = 1e-50;
const NARROWEST_SCORED: f64 = 1e-14;

/// An integer variable is fractional from this distance on.
const FRACTIONAL: f64 = 1e-6;

/// A kink is the place to split if at least this share of the range lies on each side of it.
const BESIDE_KINK: f64 = 0.1;

pub(super) struct Branching<'a> {
    plan: &'a Plan,
    scores: Vec<f64>,
    /// Each operation's own cost, with the sign of its price. Empty unless a solved program was scored.
    pub costs: Vec<f64>,
    candidates: Vec<Slot>,
}

/// About the most that an operation's estimates can err. For McCormick's planes it is a quarter of the widths' product.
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

/// The estimate that only the numerator's range limits, if it is a ratio's best at the optimum.
fn root_chord(slot: Slot, operation: &Operation, ranges: &[Interval], relaxation: &Relaxation) -> Option<RootChord> {
    let Operation::Quotient(a, b) = *operation else { return None };
    let (side, at) = (Side::of(relaxation.prices.prices[slot]), &relaxation.rows.estimator.reference);
    let estimate = RootChord::new(operation, side, ranges).filter(|_| relaxation.is_solved)?;
    let plane = Plane::tighter(operation.planes(side, ranges[slot], ranges), side, at[a], at[b]);
    plane.is_none_or(|plane| estimate.size_at(at) > side.sign() * plane.at(at[a], at[b])).then_some(estimate)
}

impl<'a> Branching<'a> {
    pub fn new(plan: &'a Plan) -> Self {
        Self { plan, scores: vec![0.0; plan.root.len()], costs: Vec::new(), candidates: Vec::new() }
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
            _ if self.plan.roles[slot].is_inner && self.plan.curvatures[slot].has_tangents(Side::of(price)) => {
                return 0.0;
            }
            _ if !relaxation.rows.estimator.is_column[slot] => worst(),
            Operation::Apply(function, a)
                if function.shape(ranges[a]).has_tangents(Side::of(if error == 0.0 { price } else { error })) =>
            {
                if self.plan.is_large { 0.0 } else { CURABLE_WEIGHT * error.abs() }
            }
            _ => match root_chord(slot, operation, ranges, relaxation) {
                Some(estimate) => {
                    let at = &relaxation.rows.estimator.reference;
                    let size = operation.value(at).abs();
                    (size - estimate.size_at(at)).max(0.0) + WORST_WEIGHT * size * estimate.worst_share(ranges)
                }
                None => error.abs() + WORST_WEIGHT * worst(),
            },
        };
        (price.abs() * cost).min(GREATEST_PRODUCT)
    }

    pub fn score(&mut self, ranges: &[Interval], relaxation: &Relaxation) {
        self.scores.fill(0.0);
        self.costs.clear();
        self.costs.resize(if relaxation.is_solved { ranges.len() } else { 0 }, 0.0);
        for (slot, operation) in self.plan.tape.computed().rev() {
            let (inherited, cost) = (self.scores[slot], self.cost(slot, operation, ranges, relaxation));
            if let Some(signed) = self.costs.get_mut(slot) {
                *signed = cost.copysign(relaxation.prices.prices[slot]);
            }
            // An error of two operands is the product of two widths, and is shared by what is left of each.
            let part = |one: Slot, other: Slot| {
                let (one, other) = (self.plan.share_left(one, ranges), self.plan.share_left(other, ranges));
                cost * one / (one + other + NOTHING)
            };
            let passed = match *operation {
                _ if cost == 0.0 => 0.0,
                Operation::Quotient(a, _) if root_chord(slot, operation, ranges, relaxation).is_some() => {
                    self.scores[a] += cost;
                    0.0
                }
                Operation::Quotient(_, b) => {
                    let own = part(slot, b);
                    self.scores[slot] += own;
                    self.scores[b] += cost - own;
                    own
                }
                Operation::Product(a, b) => {
                    let first = part(a, b);
                    self.scores[a] += first;
                    self.scores[b] += cost - first;
                    0.0
                }
                _ => cost,
            };
            self.pass_down(slot, operation, inherited + passed, ranges);
            // A slot with no bound on its error is best split by way of its variables.
            self.scores[slot] *=
                if relaxation.is_solved && self.plan.roles[slot].is_splittable { SLOT_FIRST } else { 0.0 };
        }
    }

    /// Divides a score among the operands, by how much of the slot's width each causes.
    fn pass_down(&mut self, slot: Slot, operation: &Operation, score: f64, ranges: &[Interval]) {
        let width = |slot: Slot| ranges[slot].width().min(GREATEST_FACTOR);
        let size = |slot: Slot| ranges[slot].magnitude().min(GREATEST_FACTOR);
        let [(a, first), (b, second)] = match *operation {
            _ if score == 0.0 => return,
            Operation::Variable | Operation::Residual(_) => return,
            Operation::Sum(ref sum) => {
                let total = sum.terms.iter().map(|&(factor, term)| factor.abs() * width(term)).sum::<f64>() + NOTHING;
                return sum
                    .terms
                    .iter()
                    .for_each(|&(factor, term)| self.scores[term] += score * (factor.abs() * width(term) / total));
            }
            Operation::Apply(_, a) | Operation::Same(_, a, _) => return self.scores[a] += score,
            Operation::Product(a, b) => [(a, width(a) * size(b)), (b, width(b) * size(a))],
            Operation::Quotient(a, b) => [(a, width(a)), (b, width(b) * size(slot))],
            Operation::Min(a, b) | Operation::Max(a, b) => [(a, width(a)), (b, width(b))],
        };
        self.scores[a] += score * (first / (first + second + NOTHING));
        self.scores[b] += score * (second / (first + second + NOTHING));
    }

    /// The slots that OBBT should take, the highest score first.
    pub fn candidates_for_tightening(&mut self) -> &[Slot] {
        let (plan, scores) = (self.plan, &self.scores);
        let is_ratio = |slot: Slot| matches!(plan.tape.operations[slot], Operation::Quotient(..));
        let rank = |slot: Slot| scores[slot] * if is_ratio(slot) { RATIO_PRIORITY } else { 1.0 };
        let by_score = |a: &Slot, b: &Slot| rank(*b).total_cmp(&rank(*a)).then(a.cmp(b));
        // A function of a slot that is tightened follows it.
        let follows = |slot: Slot| {
            plan.is_large && matches!(plan.tape.operations[slot], Operation::Apply(_, a) if plan.roles[a].is_splittable)
        };
        self.candidates.clear();
        self.candidates.extend((0..scores.len()).filter(|&slot| scores[slot] > 0.0 && !follows(slot)));
        if self.candidates.len() > TIGHTENED && !plan.is_large {
            self.candidates.select_nth_unstable_by(TIGHTENED, by_score);
            self.candidates.truncate(TIGHTENED);
        }
        self.candidates.sort_unstable_by(by_score);
        let least = self.candidates.first().filter(|_| plan.is_large).map_or(0.0, |&first| LEAST_SCORE * scores[first]);
        let mut places = 0..;
        self.candidates.retain(|&slot| scores[slot] >= least);
        self.candidates.retain(|&slot| places.next() < Some(TIGHTENED) || slot >= plan.tape.variables());
        self.candidates.truncate(TIGHTENED_IF_LARGE);
        &self.candidates
    }

    /// Cuts a finite piece off the open variable that has gone least far. The pieces grow so fast that
    /// about twenty reach the largest bound.
    fn split_open(&self, ranges: &[Interval], locks: &[Locks]) -> Option<Split> {
        let open = (0..self.plan.tape.variables()).filter(|&slot| locks[slot].keeps_finite(ranges[slot]));
        let coordinate = open.min_by(|&a, &b| ranges[a].abs().low.total_cmp(&ranges[b].abs().low))?;
        let sign = if ranges[coordinate].high > LARGEST_BOUND { 1.0 } else { -1.0 };
        let at = match (ranges[coordinate] * sign).low {
            end if end < -LARGEST_BOUND => 0.0,
            end if end < 1.0 => LEAST_STRIDE.max(-end),
            end => LARGEST_BOUND.min(end * LEAST_STRIDE.max(end.sqrt())),
        };
        Some(Split { coordinate, at: sign * at })
    }

    pub fn split(&self, ranges: &[Interval], locks: &[Locks], relaxation: &Relaxation) -> Split {
        if let Some(split) = self.plan.is_open.then(|| self.split_open(ranges, locks)).flatten() {
            return split;
        }
        let (plan, reference) = (self.plan, &relaxation.rows.estimator.reference);
        // A denominator of unknown sign leaves no estimate at all, and one split at zero settles it.
        let straddles = |slot: &Slot| {
            ranges[*slot].low < 0.0 && ranges[*slot].high > 0.0 && ranges[*slot].width() > NARROWEST_AT_ZERO
        };
        if let Some(coordinate) = plan.vanishing_denominators(ranges).find(straddles) {
            return Split { coordinate, at: 0.0 };
        }
        let is_wide = |slot: &Slot| {
            ranges[*slot].is_bounded() && ranges[*slot].width() > NARROWEST_SCORED * ranges[*slot].magnitude()
        };
        let by_score = |a: &Slot, b: &Slot| self.scores[*a].total_cmp(&self.scores[*b]);
        let chosen = (0..ranges.len()).filter(|&slot| self.scores[slot] > 0.0).filter(is_wide).max_by(by_score);
        let fraction = |slot: Slot| (reference[slot] - reference[slot].round()).abs();
        let is_fractional =
            |slot: &Slot| plan.tape.integer[*slot] && relaxation.is_solved && fraction(*slot) > FRACTIONAL;
        let is_urgent =
            |slot: &Slot| chosen.is_none() || ranges[*slot].width() <= FEW_VALUES || self.scores[*slot] == 0.0;
        let urgent = (0..plan.tape.variables()).filter(is_fractional).filter(is_urgent).filter(is_wide);
        let comes_first =
            |slot: Slot| slot >= plan.tape.variables() && self.scores[slot] > BEFORE_INTEGERS * relaxation.gap;
        let urgent = urgent.filter(|_| !(plan.is_large && chosen.is_some_and(comes_first)));
        if let Some(coordinate) = urgent.max_by(|a, b| by_score(a, b).then(fraction(*a).total_cmp(&fraction(*b)))) {
            return Split { coordinate, at: reference[coordinate] };
        }
        let coordinate = chosen.unwrap_or_else(|| plan.widest_variable(ranges));
        let range = ranges[coordinate];
        if plan.roles[coordinate].is_kinked && f64::min(-range.low, range.high) > BESIDE_KINK * range.width() {
            return Split { coordinate, at: 0.0 };
        }
        let lean = if relaxation.is_solved && chosen.is_some() { LEAN } else { 0.0 };
        Split { coordinate, at: plan.toward(coordinate, range, reference[coordinate], lean) }
    }
}
