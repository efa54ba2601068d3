//! A region's linear program. Its columns are the plan's, and last the goal's level. Its rows are the
//! linear ones, then the envelopes on the region's ranges, then the cuts.

use std::sync::Arc;

use super::View;
use super::estimate::Estimator;
use crate::backend::mccormick::Plan;
use crate::backend::mccormick::plan::{Locks, binding_sides};
use crate::model::{Operation, Slot, Sum, is_open};
use crate::numeric::{GREATEST_FACTOR, Interval, Program, Side, up};
use crate::search::Cut;

/// What a row bounds.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::backend::mccormick) enum Owner {
    Piece(usize),
    /// A slot, by an estimate on one side: of its operation if it has a column, and else of itself,
    /// which must stay within its range.
    Slot(Slot, Side),
    /// A mix of the columns of one curve.
    Curve,
    /// A mix of ratios with one denominator, by its place in `Rows::merged`.
    Ratios(usize),
    /// One of `Rows::half_spaces`, by its place.
    HalfSpace(usize),
}

/// Where a cut comes from, and how far it may go.
#[derive(Clone)]
pub(super) struct Origin {
    pub inherited: Option<Arc<Cut>>,
    pub age: u8,
    pub is_lasting: bool,
}

pub(in crate::backend::mccormick) struct Rows<'a> {
    pub plan: &'a Plan,
    pub estimator: Estimator<'a>,
    pub program: Program,
    /// The columns' values at the last optimum.
    pub optimum: Vec<f64>,
    pub linear_rows: usize,
    /// The owner of each row after the linear ones.
    pub owners: Vec<Owner>,
    /// One for each of the last rows, which are the cuts.
    pub(super) origins: Vec<Origin>,
    /// The constraints and caps that may bind.
    pub binding: Vec<(Slot, Side)>,
    pub merged: Vec<Vec<(f64, Slot)>>,
    /// Sums of slots that are at most zero on the region.
    pub half_spaces: Vec<Sum>,
    /// Whether the level's upper bound is a stand-in for none.
    pub level_is_open: bool,
    has_limit: Vec<[bool; 2]>,
}

impl<'a> Rows<'a> {
    pub fn new(plan: &'a Plan) -> Self {
        let mut rows = Self {
            plan,
            estimator: Estimator::new(plan),
            program: Program::default(),
            optimum: vec![0.0; plan.lifted.len() + 1],
            linear_rows: 0,
            owners: Vec::new(),
            origins: Vec::new(),
            binding: Vec::new(),
            merged: Vec::new(),
            half_spaces: Vec::new(),
            level_is_open: false,
            has_limit: vec![[false; 2]; plan.root.len()],
        };
        rows.program.columns = vec![Interval::ZERO; plan.lifted.len() + 1];
        rows.program.cost = vec![0.0; plan.lifted.len() + 1];
        plan.lifted.iter().for_each(|&slot| rows.estimator.is_column[slot] = true);
        rows.write_linear_rows(&plan.root);
        rows
    }

    pub fn level(&self) -> usize {
        self.plan.lifted.len()
    }

    /// Each row after the linear ones, with its owner.
    pub fn owned(&self) -> impl Iterator<Item = (usize, Owner)> {
        (self.linear_rows..).zip(self.owners.iter().copied())
    }

    /// Keeps the linear rows and this many more.
    pub fn truncate(&mut self, rows: usize) {
        self.origins.truncate(self.origins.len().saturating_sub(self.owners.len() - rows));
        self.program.truncate(self.linear_rows + rows);
        self.owners.truncate(rows);
    }

    pub fn build(&mut self, view: View) {
        let (plan, tape, View { ranges, locks, pieces, .. }) = (self.plan, &self.plan.tape, view);
        self.truncate(0);
        self.binding.clear();
        self.merged.clear();
        self.has_limit.fill([false; 2]);
        for (column, &slot) in plan.lifted.iter().enumerate() {
            let is_column = if plan.is_relaxed(slot) {
                locks[slot].is_estimated() && ranges[slot].width() < GREATEST_FACTOR
            } else {
                !(plan.is_open && is_open(ranges[slot]))
            };
            self.estimator.is_column[slot] = is_column;
            self.program.columns[column] = if is_column { ranges[slot] } else { Interval::ZERO };
        }
        if plan.is_open {
            self.write_linear_rows(ranges);
        }
        self.refer_to(&[], ranges, locks);
        for (index, piece) in pieces.iter().enumerate() {
            piece.terms.iter().for_each(|&(weight, slot)| self.estimator.add(weight, slot, ranges));
            self.estimator.add_constant(-piece.coefficient_error(ranges));
            self.add_row(Owner::Piece(index), -piece.constant.low, ranges);
        }
        for (slot, limits) in plan.limits(view.query.goal) {
            for side in binding_sides(ranges[slot], limits) {
                self.binding.push((slot, side));
                self.add_limit(slot, side, ranges);
            }
        }
        for &slot in &tape.identities {
            Side::BOTH.into_iter().for_each(|side| self.add_limit(slot, side, ranges));
        }
        for &slot in &plan.lifted[tape.variables()..] {
            if self.estimator.is_column[slot] && plan.is_relaxed(slot) && !plan.roles[slot].stands_in {
                Side::BOTH
                    .into_iter()
                    .filter(|&side| locks[slot].estimate(side))
                    .for_each(|side| self.add_envelope(slot, side, ranges));
                // An operand's range can be far tighter than its terms imply, after a split above all.
                for operand in tape.operations[slot].operands().filter(|_| !plan.roles[slot].is_aggregate) {
                    if !matches!(&tape.operations[operand], Operation::Sum(sum) if sum.terms.len() == 1) {
                        Side::BOTH.into_iter().for_each(|side| self.add_limit(operand, side, ranges));
                    }
                }
            }
        }
        self.merge_ratios(view);
        self.add_half_spaces(ranges);
    }

    fn add_half_spaces(&mut self, ranges: &[Interval]) {
        for place in 0..self.half_spaces.len() {
            let sum = &self.half_spaces[place];
            if sum.image(ranges).high > 0.0 {
                sum.terms.iter().for_each(|&(factor, slot)| self.estimator.add(factor, slot, ranges));
                self.estimator.add_constant(-sum.coefficient_error(ranges));
                self.add_row(Owner::HalfSpace(place), -sum.constant.low, ranges);
            }
        }
    }

    /// Evaluates the tape at the region's point nearest to `point`, or at its centre if that is empty.
    pub fn refer_to(&mut self, point: &[f64], ranges: &[Interval], locks: &[Locks]) {
        let reference = &mut self.estimator.reference;
        reference.fill(0.0);
        for slot in 0..self.plan.tape.variables() {
            reference[slot] = point
                .get(slot)
                .map_or_else(|| self.plan.toward(slot, ranges[slot], 0.0, 0.0), |&x| ranges[slot].clamp(x));
        }
        for (slot, operation) in self.plan.tape.computed().filter(|(slot, _)| locks[*slot].is_estimated()) {
            reference[slot] = ranges[slot].clamp(Locks::value(operation, locks, reference));
        }
    }

    /// Makes a row of the estimate under way, which is at most `ceiling`.
    pub fn add_row(&mut self, owner: Owner, ceiling: f64, ranges: &[Interval]) {
        self.estimator.add_constant(-ceiling);
        if let Some(constant) = self.estimator.finish(ranges) {
            self.add_finished_row(owner, constant);
        }
    }

    /// Makes a row of the estimator's entries, which with `constant` are at most zero.
    pub fn add_finished_row(&mut self, owner: Owner, constant: f64) {
        let level = matches!(owner, Owner::Piece(_)).then_some((self.level(), -1.0));
        self.program.add_row(self.estimator.entries.iter().copied().chain(level), Interval::at_most(-constant));
        self.owners.push(owner);
    }

    /// Whether a row keeps this slot, which has no column, within its range.
    pub fn has_limit(&self, slot: Slot, side: Side) -> bool {
        self.has_limit[slot][side as usize]
    }

    fn add_limit(&mut self, slot: Slot, side: Side, ranges: &[Interval]) {
        if !self.estimator.is_column[slot] && !std::mem::replace(&mut self.has_limit[slot][side as usize], true) {
            self.estimator.add(side.sign(), slot, ranges);
            let ceiling = if side == Side::Below { ranges[slot].high } else { -ranges[slot].low };
            self.add_row(Owner::Slot(slot, side), ceiling, ranges);
        }
    }

    /// Ties a column to its operation, by all its planes or by the estimate at the reference point.
    fn add_envelope(&mut self, slot: Slot, side: Side, ranges: &[Interval]) {
        let operation = &self.plan.tape.operations[slot];
        if let Operation::Product(a, b) | Operation::Quotient(a, b) | Operation::Min(a, b) | Operation::Max(a, b) =
            *operation
        {
            for plane in operation.planes(side, ranges[slot], ranges).into_iter().flatten() {
                self.estimator.add_plane(side.sign(), plane, a, b, ranges);
                self.estimator.add(-side.sign(), slot, ranges);
                self.add_row(Owner::Slot(slot, side), 0.0, ranges);
            }
        } else {
            self.estimator.expand(side.sign(), slot, ranges);
            self.estimator.add(-side.sign(), slot, ranges);
            self.add_row(Owner::Slot(slot, side), 0.0, ranges);
        }
    }

    /// Makes the level the cost, within `range` or else the reach of the goal's estimates. Says
    /// whether that gave it finite bounds.
    pub fn confine_level(&mut self, mut range: Interval) -> bool {
        let level = self.level();
        self.program.columns[level] = Interval::ZERO;
        self.level_is_open = range.high == f64::INFINITY;
        if !range.is_bounded() {
            let rows = self.owned().filter(|(_, owner)| matches!(owner, Owner::Piece(_)));
            let reaches = rows.map(|(row, _)| {
                let terms = self
                    .program
                    .row(row)
                    .iter()
                    .map(|&(column, factor)| self.program.columns[column as usize] * factor);
                terms.fold(Interval::point(-self.program.limits(row).high), |sum, term| sum + term)
            });
            let reach = reaches.reduce(Interval::max).unwrap_or(Interval::ENTIRE);
            range.low = range.low.max(reach.low).min(range.high);
            range.high = if self.level_is_open { up(reach.high.max(range.low) + reach.width()) } else { range.high };
        }
        self.program.columns[level] = range;
        self.program.cost.fill(0.0);
        self.program.cost[level] = 1.0;
        range.is_bounded()
    }
}
