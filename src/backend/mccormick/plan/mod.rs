//! What is decided once for a problem: the tape, the program's columns, and where to branch.

mod locks;
mod roles;
mod slices;
mod structure;

use rustc_hash::FxHashMap;

pub(super) use self::locks::{Locks, binding_sides};
use self::roles::Role;
pub(super) use self::slices::Sliced;
pub(super) use self::structure::as_ratio;
use super::curve::Curve;
use crate::model::{Atom, Curvature, Operation, Propagator, Slot, Space, Tape, is_open, near_part};
use crate::numeric::{Function, Interval, NARROWEST};
use crate::search::{Control, Goal, Instance};

/// Linear constraints with more terms than this in all are propagated once a round, not to a fixed point.
const FEW_ROW_TERMS: usize = 200;

/// Linear constraints with more terms than this on average seldom narrow any, and are propagated once a node.
const WIDE_ROW: usize = 100;

/// With more nonlinear columns than this, or with this many in all, a node inherits cuts and a basis.
/// A smaller program is solved afresh sooner than it is handed down.
const FEW_RELAXED: usize = 100;
const FEW_COLUMNS: usize = 300;

/// A positive range that spans this factor is split at its geometric mean. Numerators, denominators and
/// ratios err by their span, so theirs needs less. Beyond the widest, the lower end is as good as zero.
const WIDE_SPAN: f64 = 1e3;
const WIDE_SPAN_OF_OPERANDS: f64 = 4.0;
const WIDEST_SPAN: f64 = 1e20;

/// How much the width of a variable counts if it enters only linearly.
const LINEAR_WEIGHT: f64 = 1e-6;

/// Rounds of FBBT at the root. Later ones gain little, and each node tightens again.
const PROPAGATIONS: usize = 4;

pub(crate) struct Plan {
    pub(in crate::backend) tape: Tape,
    pub(in crate::backend) root: Vec<Interval>,
    pub(super) is_infeasible: bool,
    /// Whether some variable lacks a bound.
    pub(super) is_open: bool,
    /// Whether the linear program is worked as a large one: cut patiently, and handed down from node to node.
    pub(super) is_large: bool,
    pub(super) has_aggregates: bool,
    pub(super) roles: Vec<Role>,
    /// The slots that have a column of the linear program, in the order of those columns.
    pub(super) lifted: Vec<Slot>,
    /// The slots whose ranges a region stores, in order. The others' follow from them.
    pub(in crate::backend) stored: Vec<Slot>,
    /// The linear constraints' locks on each variable at the root, if they are too long to look at in each region.
    pub(super) long_rows: Option<Vec<Locks>>,
    pub(super) has_wide_rows: bool,
    pub(in crate::backend) curvatures: Vec<Curvature>,
    pub(super) atoms: Vec<Option<Box<Atom>>>,
    pub(super) curves: Vec<Curve>,
    pub(super) sliced: Vec<Sliced>,
    pub(super) switches: Vec<Option<Slot>>,
    pub(super) shared_denominators: FxHashMap<Slot, Vec<(f64, Slot)>>,
    /// How many operations, squares aside, have an operand of several variables. With more free
    /// variables than that, the operands are the smaller space to search.
    pub(super) operand_dimension: usize,
    pub(super) control: Control,
}

impl Plan {
    pub fn new(instance: &Instance) -> Self {
        let plain = instance.tape(Space::Plain);
        let is_logarithmic = plain.has_wide_monomial();
        let mut tape = if is_logarithmic { instance.tape(Space::Logarithmic) } else { plain };
        tape.add_identities();
        let root = Propagator::new(&tape).settle(&instance.bounds, PROPAGATIONS);
        let (is_infeasible, root) = (root.is_none(), root.unwrap_or_else(|| tape.ranges.clone()));
        let (curvatures, atoms) = tape.curvatures(&root);
        let mut roles = roles::roles(&tape, &curvatures, is_logarithmic);
        let lifted: Vec<_> = (0..roles.len()).filter(|&slot| roles[slot].column.is_some()).collect();
        let is_compound = |operand: Slot| operand >= tape.variables() && roles[operand].is_splittable;
        let operations = lifted.iter().map(|&slot| &tape.operations[slot]);
        let curved = operations.filter(|operation| !matches!(operation, Operation::Apply(Function::Power(2.0), _)));
        let operand_dimension = curved.filter(|operation| operation.operands().any(is_compound)).count();
        let curves = Curve::find(&tape, &root, &lifted, &instance.control);
        curves.iter().flat_map(|curve| &curve.slots).for_each(|&slot| roles[slot].is_in_curve = true);
        let sliced = slices::sliced_terms(&tape, &lifted);
        sliced.iter().flat_map(|term| &term.slots).for_each(|&slot| roles[slot].is_sliced = true);
        let has_aggregates = roles.iter().any(|role| role.is_aggregate);
        let row_terms: usize = tape.rows.iter().map(|row| row.sum.terms.len()).sum();
        Self {
            is_infeasible,
            is_open: root[..tape.variables()].iter().any(|&range| is_open(range)),
            is_large: has_aggregates || lifted.len() > FEW_COLUMNS.min(tape.variables() + FEW_RELAXED),
            stored: (0..roles.len()).filter(|&slot| !roles[slot].is_inner).collect(),
            has_wide_rows: row_terms > WIDE_ROW * tape.rows.len(),
            long_rows: (row_terms > FEW_ROW_TERMS).then(|| Locks::of_rows(&tape)),
            switches: structure::switches(&tape, &root),
            shared_denominators: structure::ratios_with_shared_denominators(&tape),
            control: instance.control.clone(),
            has_aggregates,
            curvatures,
            atoms,
            curves,
            sliced,
            tape,
            root,
            roles,
            lifted,
            operand_dimension,
        }
    }

    /// A plan whose program is worked as a large one, whatever its size.
    pub fn large(instance: &Instance) -> Self {
        Self { is_large: true, ..Self::new(instance) }
    }

    /// The goal's caps, as limits on slots.
    pub(super) fn caps<'a>(&'a self, goal: &'a Goal) -> impl Iterator<Item = (Slot, Interval)> + 'a {
        goal.caps.iter().map(|cap| (self.tape.objectives[cap.objective], Interval::at_most(cap.limit)))
    }

    /// The limits on slots: the tape's constraints, then the goal's caps.
    pub(super) fn limits<'a>(&'a self, goal: &'a Goal) -> impl Iterator<Item = (Slot, Interval)> + 'a {
        self.tape.constraints.iter().copied().chain(self.caps(goal))
    }

    /// Whether the slot's column is tied to its operation by estimates, not by an equation.
    pub(super) fn is_relaxed(&self, slot: Slot) -> bool {
        self.tape.operations[slot].is_nonlinear() || self.roles[slot].is_aggregate
    }

    /// The variable that a function is applied to, and the binary one that switches it on.
    pub(super) fn switched(&self, slot: Slot) -> Option<(Function, Slot, Slot)> {
        let Operation::Apply(function, x) = self.tape.operations[slot] else { return None };
        Some((function, x, (*self.switches.get(x)?)?))
    }

    /// The denominators whose ranges hold zero, and so leave a quotient unbounded.
    pub(super) fn vanishing_denominators<'a>(&'a self, ranges: &'a [Interval]) -> impl Iterator<Item = Slot> + 'a {
        let unbounded = self.tape.computed().filter(|(slot, _)| !ranges[*slot].is_bounded());
        unbounded.filter_map(|(_, operation)| match *operation {
            Operation::Quotient(_, below) | Operation::Apply(Function::Power(_), below) => {
                Some(below).filter(|&below| {
                    ranges[below].contains(0.0) && ranges[below].is_bounded() && !self.roles[below].is_inner
                })
            }
            _ => None,
        })
    }

    /// How much of its first width a slot has left, or of its own size if it keeps one sign.
    pub(super) fn share_left(&self, slot: Slot, ranges: &[Interval]) -> f64 {
        let (range, mut root) = (ranges[slot], self.root[slot]);
        if self.is_open {
            root = near_part(root);
        }
        let of_size = if root.contains(0.0) && root.is_bounded() { 0.0 } else { range.width() / range.magnitude() };
        Interval::new(0.0, 1.0).clamp((range.width() / root.width()).max(of_size))
    }

    /// Splitting a continuous variable that no nonlinear operation uses closes no gap, so those come last.
    pub(super) fn widest_variable(&self, ranges: &[Interval]) -> Slot {
        let rank = |slot: Slot| {
            let is_splittable = ranges[slot].width() > NARROWEST * ranges[slot].magnitude() && !is_open(ranges[slot]);
            let share = if is_splittable { self.share_left(slot, ranges) } else { 0.0 };
            if self.roles[slot].is_curved || self.tape.integer[slot] { share } else { LINEAR_WEIGHT * share }
        };
        (0..self.tape.variables()).max_by(|&a, &b| rank(a).total_cmp(&rank(b))).unwrap_or(0)
    }

    /// The point a `share` of the way from the range's middle to `target`. Where orders of magnitude
    /// matter more than length, both are taken in logarithms.
    pub(super) fn toward(&self, slot: Slot, range: Interval, target: f64, share: f64) -> f64 {
        let least_span = if slot < self.tape.variables() { WIDE_SPAN } else { WIDE_SPAN_OF_OPERANDS };
        if range.low > 0.0
            && (self.roles[slot].is_logarithmic && range.is_bounded()
                || (least_span..WIDEST_SPAN).contains(&(range.high / range.low)))
        {
            let middle = range.low.sqrt() * range.high.sqrt();
            range.clamp(if share == 0.0 { middle } else { middle * (range.clamp(target) / middle).powf(share) })
        } else {
            range.middle() + share * (range.clamp(target) - range.middle())
        }
    }
}
