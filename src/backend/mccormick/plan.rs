//! What is decided once for a problem: the tape, the program's columns, and where to branch.

use super::shapes::{Curve, Norm, Removable};
use crate::model::{Operation, Propagator, Slot, Space, Tape};
use crate::numeric::{Function, Interval, Program};
use crate::search::{Goal, Instance};

/// An operand that sums more variables than this gets a column, which keeps the rows that use it short.
const LONG_SUM: usize = 6;

/// Linear constraints with more terms than this in all are left to the linear program.
const MOST_PROPAGATED_TERMS: usize = 200;

pub(crate) struct Plan {
    pub(super) tape: Tape,
    pub(super) root: Vec<Interval>,
    pub(super) is_infeasible: bool,
    pub(super) roles: Vec<Role>,
    /// The slots that have a column of the linear program, in the order of those columns.
    pub(super) lifted: Vec<Slot>,
    /// The rows that every region shares: linear constraints, then the definitions of long sums.
    pub(super) base: Program,
    pub(super) has_short_rows: bool,
    pub(super) removables: Vec<Removable>,
    pub(super) curves: Vec<Curve>,
    pub(super) norms: Vec<(Slot, Norm)>,
    /// How many operations, squares aside, have an operand of several variables. With more free
    /// variables than that, the operands are the smaller space to search.
    pub(super) operand_dimension: usize,
}

/// How a slot is treated.
#[derive(Clone, Copy, Default)]
pub(super) struct Role {
    pub column: Option<usize>,
    /// Variables, and the ratios and operands that depend on several: one split of those can do
    /// what takes a split of each variable.
    pub is_splittable: bool,
    /// A user bends sharply at zero, which is then the place to split.
    pub is_kinked: bool,
    /// A variable whose logarithm is relaxed, and which is therefore split at its geometric mean.
    pub is_logarithmic: bool,
    /// The logarithm of a variable that nothing else uses, so that it can stand in for it.
    pub stands_in: bool,
    pub is_in_curve: bool,
}

impl Plan {
    pub fn new(instance: &Instance) -> Self {
        let plain = Tape::new(instance.problem, &instance.bounds, Space::Plain);
        let is_logarithmic = plain.has_wide_monomial();
        let tape =
            if is_logarithmic { Tape::new(instance.problem, &instance.bounds, Space::Logarithmic) } else { plain };
        let root = Propagator::new(&tape).settle(&instance.bounds, 4);
        let (is_infeasible, root) = (root.is_none(), root.unwrap_or_else(|| tape.ranges.clone()));
        let mut roles = roles(&tape, is_logarithmic);
        let lifted: Vec<_> = (0..roles.len()).filter(|&slot| roles[slot].column.is_some()).collect();
        let mut base = Program::default();
        for row in &tape.rows {
            base.add_row(row.sum.terms.iter().map(|&(factor, slot)| (slot, factor)), row.safe_limits(&root));
        }
        for (column, &slot) in lifted.iter().enumerate() {
            if let Operation::Sum(sum) = &tape.operations[slot] {
                let terms = sum.terms.iter().map(|&(factor, slot)| (slot, factor));
                base.add_row(terms.chain([(column, -1.0)]), -sum.constant.widened(sum.doubt(&root)));
            }
        }
        let has_short_rows = tape.rows.iter().map(|row| row.sum.terms.len()).sum::<usize>() <= MOST_PROPAGATED_TERMS;
        let is_compound = |operand: Slot| operand >= tape.variables() && roles[operand].is_splittable;
        let operations = lifted.iter().map(|&slot| &tape.operations[slot]);
        let curved = operations.filter(|operation| !matches!(operation, Operation::Apply(Function::Power(2.0), _)));
        let operand_dimension = curved.filter(|operation| operation.operands().any(is_compound)).count();
        let norms = lifted.iter().filter_map(|&slot| Some((slot, Norm::new(&tape, slot)?))).collect();
        let curves = Curve::find(&tape, &root, &lifted);
        curves.iter().flat_map(|curve| &curve.slots).for_each(|&slot| roles[slot].is_in_curve = true);
        Self {
            removables: Removable::find(&tape),
            curves,
            norms,
            tape,
            root,
            is_infeasible,
            roles,
            lifted,
            base,
            has_short_rows,
            operand_dimension,
        }
    }

    /// The limits on slots: the tape's constraints, then the goal's caps.
    pub(super) fn limits<'a>(&'a self, goal: &'a Goal) -> impl Iterator<Item = (Slot, Interval)> + 'a {
        let caps = goal.caps.iter().map(|cap| (self.tape.objectives[cap.objective], Interval::at_most(cap.limit)));
        self.tape.constraints.iter().copied().chain(caps)
    }

    /// The denominators whose ranges hold zero, and so leave a quotient unbounded.
    pub(super) fn vanishing_denominators<'a>(&'a self, ranges: &'a [Interval]) -> impl Iterator<Item = Slot> + 'a {
        self.tape.computed().filter(|(slot, _)| !ranges[*slot].is_bounded()).filter_map(|(_, operation)| {
            match *operation {
                Operation::Quotient(_, below) | Operation::Apply(Function::Power(_), below) => {
                    Some(below).filter(|&below| ranges[below].contains(0.0) && ranges[below].is_bounded())
                }
                _ => None,
            }
        })
    }

    /// How much of its first width a slot has left, or of its own size if it keeps one sign.
    pub(super) fn share_left(&self, slot: Slot, ranges: &[Interval]) -> f64 {
        let (range, root) = (ranges[slot], self.root[slot]);
        let of_size = if root.contains(0.0) && root.is_bounded() { 0.0 } else { range.width() / range.magnitude() };
        Interval::new(0.0, 1.0).clamp((range.width() / root.width()).max(of_size))
    }

    pub(super) fn widest_variable(&self, ranges: &[Interval]) -> Slot {
        let share = |slot: Slot| {
            if ranges[slot].width() > 1e-15 * ranges[slot].magnitude() { self.share_left(slot, ranges) } else { 0.0 }
        };
        (0..self.tape.variables()).max_by(|&a, &b| share(a).total_cmp(&share(b))).unwrap_or(0)
    }

    /// The point a `share` of the way from the range's middle to `target`. Where orders of magnitude
    /// matter more than length, both are taken in logarithms.
    pub(super) fn toward(&self, slot: Slot, range: Interval, target: f64, share: f64) -> f64 {
        if range.low > 0.0 && (self.roles[slot].is_logarithmic || (1e3..1e20).contains(&(range.high / range.low))) {
            let middle = range.low.sqrt() * range.high.sqrt();
            range.clamp(if share == 0.0 { middle } else { middle * (range.clamp(target) / middle).powf(share) })
        } else {
            range.middle() + share * (range.clamp(target) - range.middle())
        }
    }
}

fn roles(tape: &Tape, is_logarithmic: bool) -> Vec<Role> {
    let (slots, variables) = (tape.operations.len(), tape.variables());
    let (mut is_estimated, mut is_operand, mut uses) = (vec![false; slots], vec![false; slots], vec![0usize; slots]);
    tape.rows.iter().flat_map(|row| &row.sum.terms).for_each(|term| uses[term.1] += 1);
    for &slot in tape.objectives.iter().chain(tape.constraints.iter().map(|row| &row.0)) {
        (is_estimated[slot], uses[slot]) = (true, uses[slot] + 1);
    }
    for (slot, operation) in tape.computed().rev() {
        // The second form of a pair serves only for its range, unless a side is named.
        let count = if !is_estimated[slot] {
            0
        } else if matches!(operation, Operation::Same(_, _, None)) {
            1
        } else {
            usize::MAX
        };
        for operand in operation.operands().take(count) {
            (is_estimated[operand], uses[operand]) = (true, uses[operand] + 1);
            is_operand[operand] |= operation.is_nonlinear();
        }
    }
    let (mut roles, mut is_compound, mut columns) = (vec![Role::default(); slots], vec![false; slots], 0);
    for (slot, operation) in tape.operations.iter().enumerate() {
        let is_long_sum = matches!(operation, Operation::Sum(sum) if sum.terms.len() > LONG_SUM && sum.terms.iter().all(|term| term.1 < variables));
        if slot < variables || is_estimated[slot] && operation.is_nonlinear() || is_operand[slot] && is_long_sum {
            roles[slot].column = Some(columns);
            columns += 1;
        }
        is_compound[slot] = match *operation {
            Operation::Same(first, _, _) => is_compound[first],
            _ => operation.operands().nth(1).is_some() || operation.operands().any(|operand| is_compound[operand]),
        };
        let is_ratio = is_estimated[slot] && matches!(operation, Operation::Quotient(..));
        roles[slot].is_splittable = slot < variables || is_compound[slot] && (is_operand[slot] || is_ratio);
        match *operation {
            Operation::Apply(function, operand) if function.is_kinked() => roles[operand].is_kinked = true,
            Operation::Apply(Function::Log, operand)
                if is_logarithmic && operand < variables && tape.ranges[operand].low > 0.0 =>
            {
                roles[operand].is_logarithmic = true;
                roles[slot].stands_in = is_estimated[slot] && uses[operand] == 1 && !tape.integer[operand];
            }
            _ => {}
        }
    }
    roles
}
