//! Where the linear program's optimum is wrong, and how much each error costs its bound.

use super::View;
use super::cuts::{SLIGHT, switched_on};
use super::rows::{Owner, Rows};
use crate::backend::mccormick::Plan;
use crate::backend::mccormick::plan::Locks;
use crate::model::{Operation, Slot, Sum};
use crate::numeric::{Interval, LEAST_FACTOR, LinearSolver, Side, larger};

/// The weight of the chain rule's price beside the multipliers'.
const CHAIN_WEIGHT: f64 = 0.3;

/// A constraint that may bind is priced as if its whole range were worth this share of the gap.
const CONSTRAINT_SHARE: f64 = 0.01;

/// The weight of a piece that truly exceeds the level, and the gaps that a violated constraint is worth.
const VIOLATED_PIECE: f64 = 6.0;
const VIOLATED_CONSTRAINT: f64 = 5.0;

/// A curve whose errors cancel keeps this share of its prices, in case nothing else has any.
const LEAST_CURVE_SHARE: f64 = 1e-3;

/// A constraint's estimate counts as wrong by at least this share of its range.
const LEAST_ERROR: f64 = 0.05;

pub(in crate::backend::mccormick) struct Prices {
    /// For each column of an operation, its true value at the optimum less the column's, if that hurts.
    pub errors: Vec<f64>,
    /// For each slot, about how fast the bound would rise with it.
    pub prices: Vec<f64>,
    pub piece_multipliers: Vec<f64>,
    /// Each slot's true value at the optimum's variables.
    truth: Vec<f64>,
    chained: Vec<f64>,
}

impl Prices {
    pub fn new(plan: &Plan) -> Self {
        let zeros = vec![0.0; plan.root.len()];
        Self {
            errors: zeros.clone(),
            prices: zeros.clone(),
            piece_multipliers: Vec::new(),
            truth: zeros.clone(),
            chained: zeros,
        }
    }

    /// Makes the optimum the estimator's reference point, and prices the errors there.
    pub fn read(&mut self, rows: &mut Rows, solver: &LinearSolver, view: View, gap: f64) {
        let View { ranges, locks, pieces, .. } = view;
        self.measure_errors(rows, &solver.point, ranges, locks);
        rows.merged.iter().for_each(|mix| self.discount_what_cancels(mix, rows));
        self.read_multipliers(rows, solver, pieces.len());
        self.seed_chain_rule(rows, solver.point[rows.level()], ranges, locks, pieces, gap);
        self.add_chain_rule(rows, ranges);
        if rows.plan.is_large && !rows.plan.curves.is_empty() || !rows.plan.sliced.is_empty() {
            self.discount_within_curves(rows, solver);
        }
    }

    /// The side on which a new tangent would remove the slot's error.
    pub fn curable_side(&self, plan: &Plan, slot: Slot, ranges: &[Interval]) -> Option<Side> {
        let Operation::Apply(function, operand) = plan.tape.operations[slot] else { return None };
        let (side, is_real) = (Side::of(self.errors[slot]), self.errors[slot].abs() > SLIGHT * ranges[slot].width());
        // Among many curves, the lines on whole ones do this work with fewer rows.
        let is_covered = plan.is_large && plan.roles[slot].is_in_curve && plan.switched(slot).is_none();
        (is_real && !is_covered && function.shape(ranges[operand]).has_tangents(side)).then_some(side)
    }

    fn measure_errors(&mut self, rows: &mut Rows, point: &[f64], ranges: &[Interval], locks: &[Locks]) {
        let (plan, reference) = (rows.plan, &mut rows.estimator.reference);
        reference[..plan.tape.variables()].copy_from_slice(&point[..plan.tape.variables()]);
        if plan.is_open {
            reference.iter_mut().zip(ranges).take(plan.tape.variables()).for_each(|(x, range)| *x = range.clamp(*x));
        }
        self.errors.fill(0.0);
        for (slot, operation) in plan.tape.computed().filter(|(slot, _)| locks[*slot].is_estimated()) {
            let column = plan.roles[slot].column.filter(|_| rows.estimator.is_column[slot]);
            if let (Some(column), &Operation::Apply(_, variable), true) =
                (column, operation, plan.roles[slot].stands_in)
            {
                (reference[slot], reference[variable]) =
                    (point[column], ranges[variable].clamp(libm::exp(point[column])));
                continue;
            }
            let value = ranges[slot].clamp(Locks::value(operation, locks, reference));
            reference[slot] = column.map_or(value, |column| point[column]);
            let perspective = plan.switched(slot).filter(|_| column.is_some()).and_then(|(function, x, switch)| {
                let (on, off) = (function.value(switched_on(x, switch, reference, ranges)?), function.value(0.0));
                Some(off + reference[switch] * (on - off))
                    .filter(|mix| function.shape(ranges[x]).has_tangents(Side::of(mix - value)))
            });
            let error =
                perspective.filter(|mix| locks[slot].estimate(Side::of(mix - reference[slot]))).unwrap_or(value)
                    - reference[slot];
            self.errors[slot] = if error.is_finite() && locks[slot].estimate(Side::of(error)) { error } else { 0.0 };
        }
    }

    /// Where ratios are relaxed as one, only the error of their mix counts.
    fn discount_what_cancels(&mut self, mix: &[(f64, Slot)], rows: &Rows) {
        let (reference, operations) = (&rows.estimator.reference, &rows.plan.tape.operations);
        let net: f64 =
            mix.iter().map(|&(factor, slot)| factor * (operations[slot].value(reference) - reference[slot])).sum();
        let gross: f64 = mix.iter().map(|&(factor, slot)| (factor * self.errors[slot]).abs()).sum();
        let share = Interval::new(0.0, 1.0).clamp(net / gross);
        mix.iter().for_each(|&(_, slot)| self.errors[slot] *= share);
    }

    /// Cuts bound the columns of a curve or a sliced term only as a mix, so that too has only its net error.
    fn discount_within_curves(&mut self, rows: &Rows, solver: &LinearSolver) {
        let (plan, reference) = (rows.plan, &rows.estimator.reference);
        let demands = rows.demands(|row, _| solver.multipliers[row].abs());
        self.truth.copy_from_slice(reference);
        let curves = plan.curves.iter().filter(|_| plan.is_large).map(|curve| &curve.slots[1..]);
        for slots in curves.chain(plan.sliced.iter().map(|term| &term.slots[..])) {
            let (mut net, mut gross) = (0.0, 0.0);
            for &slot in slots {
                self.truth[slot] = plan.tape.operations[slot].value(&self.truth);
                let demand = plan.roles[slot]
                    .column
                    .filter(|_| rows.estimator.is_column[slot])
                    .map_or(0.0, |column| demands[column]);
                net += if demand == 0.0 { 0.0 } else { demand * (self.truth[slot] - reference[slot]) };
                gross += (self.prices[slot] * self.errors[slot]).abs();
            }
            let share = Interval::new(LEAST_CURVE_SHARE, 1.0).clamp(net / gross);
            slots.iter().for_each(|&slot| self.prices[slot] *= share);
        }
    }

    fn read_multipliers(&mut self, rows: &Rows, solver: &LinearSolver, pieces: usize) {
        let plan = rows.plan;
        self.prices.fill(0.0);
        self.piece_multipliers.clear();
        self.piece_multipliers.resize(pieces, 0.0);
        for (row, owner) in rows.owned() {
            let multiplier = solver.multipliers[row];
            match owner {
                Owner::Piece(index) => self.piece_multipliers[index] += multiplier.abs(),
                Owner::Slot(slot, side) => self.prices[slot] += side.sign() * multiplier.abs(),
                Owner::Ratios(place) => {
                    rows.merged[place].iter().for_each(|&(factor, slot)| self.prices[slot] += factor * multiplier.abs())
                }
                Owner::HalfSpace(_) => {}
                Owner::Curve => {
                    let columns =
                        rows.program.row(row).iter().filter(|entry| entry.0 as usize >= plan.tape.variables());
                    columns
                        .for_each(|&(column, factor)| self.prices[plan.lifted[column as usize]] += multiplier * factor);
                }
            }
        }
        for (&slot, reduced) in plan.lifted.iter().zip(&solver.certificate.reduced_costs).skip(plan.tape.variables()) {
            self.prices[slot] += reduced;
        }
        let missing = (1.0 - self.piece_multipliers.iter().sum::<f64>()).max(0.0);
        self.piece_multipliers.iter_mut().for_each(|multiplier| *multiplier += missing / pieces as f64);
    }

    /// Prices the pieces and constraints. One whose relaxation is too loose to bind has no multiplier,
    /// so it is priced by how far the optimum truly violates it.
    fn seed_chain_rule(
        &mut self,
        rows: &Rows,
        level: f64,
        ranges: &[Interval],
        locks: &[Locks],
        pieces: &[Sum],
        gap: f64,
    ) {
        let (chained, truth, tape) = (&mut self.chained, &mut self.truth, &rows.plan.tape);
        let (reference, is_column) = (&rows.estimator.reference, &rows.estimator.is_column);
        for ((chained, &price), &is_column) in chained.iter_mut().zip(&self.prices).zip(is_column) {
            *chained = if is_column { 0.0 } else { price };
        }
        if pieces.len() + rows.binding.len() > 1 {
            truth.copy_from_slice(reference);
            for (slot, operation) in tape.computed().filter(|(slot, _)| locks[*slot].is_estimated()) {
                truth[slot] = Locks::value(operation, locks, truth);
            }
        }
        // The share of a relaxed value's error that lies beyond its limit.
        let excess =
            |truth: f64, relaxed: f64, limit: f64| larger((truth - limit) / (truth - relaxed).abs(), 0.0).min(1.0);
        for (piece, multiplier) in pieces.iter().zip(&self.piece_multipliers) {
            let extra = if pieces.len() > 1 {
                VIOLATED_PIECE * excess(piece.value(truth), piece.value(reference), level)
            } else {
                0.0
            };
            piece.terms.iter().for_each(|&(weight, slot)| chained[slot] += multiplier.max(extra) * weight);
        }
        for &(slot, side) in &rows.binding {
            let (sign, range) = (side.sign(), ranges[slot] * side.sign());
            let error = larger((truth[slot] - reference[slot]).abs(), LEAST_ERROR * range.width()) + LEAST_FACTOR;
            let violated = VIOLATED_CONSTRAINT * excess(sign * truth[slot], sign * reference[slot], range.high) / error;
            let own = if is_column[slot] { self.prices[slot] } else { 0.0 };
            chained[slot] += own + sign * gap * larger(violated, CONSTRAINT_SHARE / (range.width() + LEAST_FACTOR));
        }
    }

    /// Multipliers vanish where a tangent is flat or a column rests at its bound, and they skip the
    /// slots that have no column. The chain rule along chords fills both holes.
    fn add_chain_rule(&mut self, rows: &Rows, ranges: &[Interval]) {
        let (chained, reference, is_column) = (&mut self.chained, &rows.estimator.reference, &rows.estimator.is_column);
        for (slot, operation) in rows.plan.tape.computed().rev() {
            let price = chained[slot];
            self.prices[slot] = if is_column[slot] { self.prices[slot] + CHAIN_WEIGHT * price } else { price };
            let mut pass =
                |operand: Slot, slope: f64| chained[operand] += if slope.is_finite() { price * slope } else { 0.0 };
            let typical = |slot: Slot| 0.5 * (reference[slot] + ranges[slot].middle());
            match *operation {
                _ if price == 0.0 => {}
                Operation::Variable | Operation::Residual(_) => {}
                Operation::Sum(ref sum) => sum.terms.iter().for_each(|&(factor, term)| pass(term, factor)),
                Operation::Same(_, second, Some(side)) if side == Side::of(price) => pass(second, 1.0),
                Operation::Same(first, _, _) => pass(first, 1.0),
                Operation::Apply(function, a) => {
                    let (slope, chord) =
                        (function.slope(reference[a], reference[slot]), ranges[slot].width() / ranges[a].width());
                    pass(a, if chord.is_finite() { chord.copysign(slope) } else { slope });
                }
                Operation::Product(a, b) => {
                    [(a, b), (b, a)].into_iter().for_each(|(one, other)| pass(one, typical(other)))
                }
                Operation::Quotient(a, b) => {
                    [(a, 1.0), (b, -typical(slot))].into_iter().for_each(|(x, slope)| pass(x, slope / typical(b)))
                }
                Operation::Min(a, b) => pass(if reference[a] < reference[b] { a } else { b }, 1.0),
                Operation::Max(a, b) => pass(if reference[a] > reference[b] { a } else { b }, 1.0),
            }
        }
    }
}
