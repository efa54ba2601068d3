//! The rows of a region's linear program. Its columns are the plan's, and last the goal's level.

use super::Plan;
use super::estimate::Estimator;
use super::needs::{Needs, binding_sides};
use crate::model::{Operation, Slot, Sum};
use crate::numeric::{Interval, Program, Side, up};
use crate::search::Goal;

/// What a row bounds.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Owner {
    Piece(usize),
    /// A slot, by an estimate on one side: of its operation if it has a column, and else of itself,
    /// which must stay within its range.
    Slot(Slot, Side),
    /// A mix of the columns of one curve.
    Curve,
}

pub(super) struct Rows<'a> {
    pub plan: &'a Plan,
    pub estimator: Estimator<'a>,
    pub program: Program,
    /// The owner of each row after the plan's own.
    pub owners: Vec<Owner>,
    /// The constraints and caps that may bind.
    pub binding: Vec<(Slot, Side)>,
    /// Whether the level's upper bound is a stand-in for none.
    pub level_is_open: bool,
    has_limit: Vec<[bool; 2]>,
}

impl<'a> Rows<'a> {
    pub fn new(plan: &'a Plan) -> Self {
        let mut program = plan.base.clone();
        program.columns = vec![Interval::ZERO; plan.lifted.len() + 1];
        program.cost = vec![0.0; plan.lifted.len() + 1];
        let has_limit = vec![[false; 2]; plan.root.len()];
        Self {
            plan,
            estimator: Estimator::new(plan),
            program,
            owners: Vec::new(),
            binding: Vec::new(),
            level_is_open: false,
            has_limit,
        }
    }

    pub fn level(&self) -> usize {
        self.plan.lifted.len()
    }

    /// Keeps the plan's rows and this many more.
    pub fn truncate(&mut self, rows: usize) {
        self.program.truncate(self.plan.base.rows() + rows);
        self.owners.truncate(rows);
    }

    pub fn build(&mut self, ranges: &[Interval], needs: &[Needs], pieces: &[Sum], goal: &Goal) {
        let (plan, tape) = (self.plan, &self.plan.tape);
        self.truncate(0);
        self.binding.clear();
        self.has_limit.fill([false; 2]);
        for (column, &slot) in plan.lifted.iter().enumerate() {
            let is_column =
                !tape.operations[slot].is_nonlinear() || needs[slot].is_estimated() && ranges[slot].width() < 1e100;
            self.estimator.is_column[slot] = is_column;
            self.program.columns[column] = if is_column { ranges[slot] } else { Interval::ZERO };
        }
        self.refer_to(&[], ranges, needs);
        for (index, piece) in pieces.iter().enumerate() {
            piece.terms.iter().for_each(|&(weight, slot)| self.estimator.add(weight, slot, ranges));
            self.estimator.add_constant(-piece.doubt(ranges));
            self.add_row(Owner::Piece(index), -piece.constant.low, ranges);
        }
        for (slot, limits) in plan.limits(goal) {
            for side in binding_sides(ranges[slot], limits) {
                self.binding.push((slot, side));
                self.add_limit(slot, side, ranges);
            }
        }
        for &slot in &plan.lifted[tape.variables()..] {
            let operation = &tape.operations[slot];
            if self.estimator.is_column[slot] && operation.is_nonlinear() && !plan.roles[slot].stands_in {
                Side::BOTH
                    .into_iter()
                    .filter(|&side| needs[slot].estimate(side))
                    .for_each(|side| self.add_envelope(slot, side, ranges));
                // An operand's range can be far tighter than its terms imply, after a split above all.
                for operand in operation.operands() {
                    if !matches!(&tape.operations[operand], Operation::Sum(sum) if sum.terms.len() == 1) {
                        Side::BOTH.into_iter().for_each(|side| self.add_limit(operand, side, ranges));
                    }
                }
            }
        }
    }

    /// Adds the tangents at a point. At a convex problem's optimum they alone prove it.
    pub fn add_tangents_at(&mut self, point: &[f64], ranges: &[Interval], needs: &[Needs]) {
        self.refer_to(point, ranges, needs);
        for &slot in &self.plan.lifted {
            if let Operation::Apply(function, operand) = self.plan.tape.operations[slot]
                && self.estimator.is_column[slot]
                && !self.plan.roles[slot].stands_in
            {
                let shape = function.shape(ranges[operand]);
                let sides =
                    Side::BOTH.into_iter().filter(|&side| needs[slot].estimate(side) && shape.has_tangents(side));
                sides.for_each(|side| self.add_envelope(slot, side, ranges));
            }
        }
        self.add_shapes(ranges, needs, None);
    }

    /// Evaluates the tape at the region's point nearest to `point`, or at its centre if that is empty.
    fn refer_to(&mut self, point: &[f64], ranges: &[Interval], needs: &[Needs]) {
        let reference = &mut self.estimator.reference;
        reference.fill(0.0);
        for slot in 0..self.plan.tape.variables() {
            reference[slot] = point
                .get(slot)
                .map_or_else(|| self.plan.toward(slot, ranges[slot], 0.0, 0.0), |&x| ranges[slot].clamp(x));
        }
        for (slot, operation) in self.plan.tape.computed().filter(|(slot, _)| needs[*slot].is_estimated()) {
            reference[slot] = ranges[slot].clamp(Needs::value(operation, needs, reference));
        }
    }

    /// Makes a row of the estimate under way, which is at most `ceiling`.
    pub fn add_row(&mut self, owner: Owner, ceiling: f64, ranges: &[Interval]) {
        self.estimator.add_constant(-ceiling);
        if let Some(constant) = self.estimator.finish(ranges) {
            let level = matches!(owner, Owner::Piece(_)).then_some((self.level(), -1.0));
            self.program.add_row(self.estimator.entries.iter().copied().chain(level), Interval::at_most(-constant));
            self.owners.push(owner);
        }
    }

    fn add_limit(&mut self, slot: Slot, side: Side, ranges: &[Interval]) {
        if !self.estimator.is_column[slot] && !std::mem::replace(&mut self.has_limit[slot][side as usize], true) {
            self.estimator.add(side.sign(), slot, ranges);
            let ceiling = if side == Side::Below { ranges[slot].high } else { -ranges[slot].low };
            self.add_row(Owner::Slot(slot, side), ceiling, ranges);
        }
    }

    /// Ties a column to its operation, by all its planes or by the line at the reference point.
    pub fn add_envelope(&mut self, slot: Slot, side: Side, ranges: &[Interval]) {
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
            let rows =
                (self.plan.base.rows()..).zip(&self.owners).filter(|(_, owner)| matches!(owner, Owner::Piece(_)));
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
