//! What is decided once for a problem: the tape, the program's columns, and where to branch.

use super::knob;
use crate::model::{Operation, Propagator, Slot, Space, Tape};
use crate::numeric::{Function, Interval, Program};
use crate::search::Instance;

/// A sum of more variables than this gets a column, which keeps the rows that use it short.
const LONG_SUM: usize = 6;

pub(crate) struct Plan {
    pub(super) tape: Tape,
    pub(super) root: Vec<Interval>,
    pub(super) is_infeasible: bool,
    /// The slots that have a column of the linear program, in the order of those columns.
    pub(super) lifted: Vec<Slot>,
    pub(super) column: Vec<Option<usize>>,
    /// The rows that every region shares: linear constraints, then the definitions of long sums.
    pub(super) base: Program,
    pub(super) propagates_rows: bool,
    /// Slots that may be split, besides the variables.
    pub(super) branchable: Vec<bool>,
    /// For each variable, the slot of its logarithm, and whether nothing else uses the variable.
    pub(super) logarithm: Vec<Option<(Slot, bool)>>,
    /// Slots whose users bend sharply at zero.
    pub(super) kinked: Vec<bool>,
    /// Whether a slot is used by estimates, and not just for its range.
    pub(super) is_estimated: Vec<bool>,
    /// Whether the third-order bound is worth trying.
    pub(super) expands: bool,
    pub(super) k: Vec<f64>,
}

impl Plan {
    pub fn new(instance: &Instance) -> Self {
        let plain = Tape::new(instance.problem, &instance.bounds, Space::Plain);
        let space =
            if knob("LOG", f64::from(has_wide_monomial(&plain))) > 0.0 { Space::Logarithmic } else { Space::Plain };
        let tape = if space == Space::Plain { plain } else { Tape::new(instance.problem, &instance.bounds, space) };
        let root = Propagator::new(&tape).settle(&instance.bounds, 4);
        let (is_infeasible, root) = (root.is_none(), root.unwrap_or_else(|| tape.ranges.clone()));
        let variables = tape.variables();
        let lifts = knob("LIFT", 1.0) > 0.0;
        let mut is_operand = vec![false; root.len()];
        let mut uses = vec![0; root.len()];
        for (_, operation) in tape.computed() {
            operation.operands().for_each(|operand| {
                (is_operand[operand], uses[operand]) =
                    (is_operand[operand] || operation.is_nonlinear(), uses[operand] + 1)
            });
        }
        tape.rows.iter().flat_map(|row| &row.sum.terms).for_each(|term| uses[term.1] += 1);
        tape.objectives.iter().chain(tape.constraints.iter().map(|row| &row.0)).for_each(|&slot| uses[slot] += 1);
        let mut estimated = vec![false; root.len()];
        tape.objectives
            .iter()
            .chain(tape.constraints.iter().map(|row| &row.0))
            .for_each(|&slot| estimated[slot] = true);
        for (slot, operation) in tape.computed().rev() {
            match *operation {
                _ if !estimated[slot] => {}
                Operation::Same(first, _, None) => estimated[first] = true,
                _ => operation.operands().for_each(|operand| estimated[operand] = true),
            }
        }
        let is_long_sum = |slot: Slot| matches!(&tape.operations[slot], Operation::Sum(sum) if is_operand[slot] && sum.terms.len() > LONG_SUM && sum.terms.iter().all(|term| term.1 < variables));
        let lifted: Vec<_> = (0..root.len())
            .filter(|&slot| {
                slot < variables
                    || lifts && estimated[slot] && (tape.operations[slot].is_nonlinear() || is_long_sum(slot))
            })
            .collect();
        let mut column = vec![None; root.len()];
        lifted.iter().enumerate().for_each(|(index, &slot)| column[slot] = Some(index));
        let mut base = Program::default();
        for row in &tape.rows {
            base.add_row(row.sum.terms.iter().map(|&(factor, slot)| (slot, factor)), row.safe_limits(&root));
        }
        for (index, &slot) in lifted.iter().enumerate() {
            if let Operation::Sum(sum) = &tape.operations[slot] {
                let terms = sum.terms.iter().map(|&(factor, slot)| (slot, factor));
                base.add_row(terms.chain([(index, -1.0)]), -sum.constant.widened(sum.doubt(&root)));
            }
        }
        let mut logarithm = vec![None; variables];
        let mut reach = vec![1.0; root.len()];
        for (slot, operation) in tape.computed() {
            reach[slot] = if let Operation::Same(a, _, _) = operation {
                reach[*a]
            } else {
                operation.operands().map(|operand| reach[operand]).sum()
            };
            if let Operation::Apply(Function::Log, operand) = *operation
                && operand < variables
                && root[operand].low > 0.0
                && space == Space::Logarithmic
            {
                logarithm[operand] = Some((slot, uses[operand] == 1 && lifts && !tape.integer[operand]));
            }
        }
        let mut kinked = vec![false; root.len()];
        for (_, operation) in tape.computed() {
            if let Operation::Apply(Function::Abs | Function::Softplus, operand) = *operation {
                kinked[operand] = true;
            }
        }
        let least = knob("SLOTS", 2.0);
        let branchable = (0..root.len())
            .map(|slot| {
                reach[slot] >= least
                    && (is_operand[slot]
                        || knob("RATIO", 1.0) > 0.0 && matches!(tape.operations[slot], Operation::Quotient(..)))
            })
            .collect();
        let propagates_rows =
            tape.rows.iter().map(|row| row.sum.terms.len()).sum::<usize>() <= knob("ROWS", 200.0) as usize;
        let k = [
            ("PROUNDS", 3.0),
            ("PPROG", 0.3),
            ("MONO", 1.0),
            ("AGAIN", 0.5),
            ("PROBE", 3.0),
            ("REPEAT", 3.0),
            ("CUTS", 12.0),
            ("GAIN", 0.1),
            ("BLEND", 0.3),
            ("FIRST", 0.0),
            ("MIX", 0.1),
            ("X1", 0.0),
            ("X2", 0.0),
            ("X3", 0.0),
            ("TRACE", 0.0),
            ("Y1", 0.3),
            ("Y2", 0.3),
            ("Y3", 0.01),
            ("Y4", 1.01),
            ("Z1", 0.3),
            ("SKIPLP", 3.0),
            ("SKIPT", 2.0),
            ("TMIX", 0.1),
            ("HOPE", 10.0),
            ("NEAR", 0.0),
            ("BETTER", 1.0),
            ("Z2", 0.0),
            ("Z3", 0.0),
        ]
        .map(|(name, default)| knob(name, default))
        .to_vec();
        Self {
            tape,
            root,
            is_infeasible,
            lifted,
            column,
            base,
            propagates_rows,
            branchable,
            logarithm,
            kinked,
            is_estimated: estimated,
            expands: variables <= 24 && knob("TAYLOR", 1.0) > 0.0,
            k,
        }
    }

    /// The share of its first width that a slot has left.
    pub(super) fn share_left(&self, slot: Slot, ranges: &[Interval]) -> f64 {
        let (range, root) = (ranges[slot], self.root[slot]);
        let share = range.width() / root.width();
        let relative = range.width() / range.magnitude();
        if share > 0.0 && root.low * root.high > 0.0 {
            share.max(relative)
        } else if share > 0.0 {
            share
        } else if relative > 0.0 {
            relative.min(1.0)
        } else {
            0.0
        }
    }

    pub(super) fn widest_variable(&self, ranges: &[Interval]) -> Slot {
        (0..self.tape.variables())
            .max_by(|&a, &b| self.share_left(a, ranges).total_cmp(&self.share_left(b, ranges)))
            .unwrap_or(0)
    }
}

impl Plan {
    pub(super) fn is_splittable(&self, slot: Slot) -> bool {
        slot < self.tape.variables() || self.branchable[slot]
    }

    /// Whether the range spans orders of magnitude that matter more than its length.
    pub(super) fn is_geometric(&self, slot: Slot, range: Interval) -> bool {
        range.low > 0.0
            && (range.high > 1e3 * range.low && range.high < 1e20 * range.low
                || self.logarithm.get(slot).is_some_and(Option::is_some))
    }

    pub(super) fn middle(&self, slot: Slot, range: Interval) -> f64 {
        if self.is_geometric(slot, range) { range.clamp(range.low.sqrt() * range.high.sqrt()) } else { range.middle() }
    }
}

/// Whether some monomial beyond a plain product has two positive variables that each span a wide
/// ratio. Nested products bound such a monomial poorly, and logarithms bound it well.
fn has_wide_monomial(tape: &Tape) -> bool {
    // For each monomial: its number of wide factors, and whether it is more than their product.
    let mut monomials: Vec<Option<(u32, bool)>> = Vec::new();
    for (operation, range) in tape.operations.iter().zip(&tape.ranges) {
        let join = |a: Slot, b: Slot, divides: bool| {
            monomials[a].zip(monomials[b]).map(|(a, b)| (a.0.saturating_add(b.0), a.1 || b.1 || divides))
        };
        monomials.push(match *operation {
            Operation::Variable => (range.low > 0.0).then_some((u32::from(range.high >= 4.0 * range.low), false)),
            Operation::Apply(Function::Power(_), a) => monomials[a].map(|(wide, _)| (wide, true)),
            Operation::Product(a, b) => join(a, b, false),
            Operation::Quotient(a, b) => join(a, b, true),
            _ => None,
        });
    }
    monomials.into_iter().flatten().any(|(wide, is_more)| wide > 2 || wide == 2 && is_more)
}
