//! How each slot is treated: whether it has a column of the linear program, and whether it may be split.

use crate::model::{Curvature, Operation, Slot, Tape};
use crate::numeric::Function;

/// An operand that sums more variables than this gets a column, which keeps the rows that use it short.
const LONG_SUM: usize = 6;

/// A sum needs this many nonlinear terms before one column for them all is better than one each.
const MANY_TERMS: usize = 16;

/// In so few variables, cuts on a whole sum converge quickly whatever its curvature. It is worth that
/// once it has this many terms for each variable.
const FEW_VARIABLES: usize = 12;
const TERMS_PER_VARIABLE: usize = 10;

#[derive(Clone, Copy, Default)]
pub(in crate::backend::mccormick) struct Role {
    pub column: Option<usize>,
    /// A sum whose terms have no columns. Cuts on the whole of it take their place.
    pub is_aggregate: bool,
    /// Only aggregates use it.
    pub is_inner: bool,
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
    pub is_sliced: bool,
    /// Some nonlinear operation depends on it.
    pub is_curved: bool,
}

/// Which sums have so many terms, for the variables that they share, that they become aggregates.
fn aggregates(tape: &Tape, curvatures: &[Curvature]) -> Vec<bool> {
    // At least the number of variables that each slot depends on.
    let mut supports = vec![1; tape.variables()];
    let mut is_aggregate = vec![false; tape.variables()];
    for (slot, operation) in tape.computed() {
        let support = operation.operands().map(|operand| supports[operand]).sum::<usize>().min(tape.variables());
        let is_curved = |term: &Slot| curvatures[*term] != Curvature::AFFINE;
        let (terms, entries) = operation
            .operands()
            .filter(is_curved)
            .fold((0, 0), |(terms, entries), term| (terms + 1, entries + supports[term]));
        let is_dense = entries > LONG_SUM * terms && 2 * terms >= support && curvatures[slot] != Curvature::UNKNOWN;
        let is_narrow = support <= FEW_VARIABLES && terms >= TERMS_PER_VARIABLE * support;
        is_aggregate.push(terms >= MANY_TERMS && (is_dense || is_narrow));
        supports.push(support);
    }
    is_aggregate
}

pub(super) fn roles(tape: &Tape, curvatures: &[Curvature], is_logarithmic: bool) -> Vec<Role> {
    let (slots, variables, is_aggregate) = (tape.operations.len(), tape.variables(), aggregates(tape, curvatures));
    // Whether each slot is estimated, used outside all aggregates, used by an aggregate, and an operand.
    let [mut is_estimated, mut is_exposed, mut is_covered, mut is_operand] =
        std::array::from_fn(|_| vec![false; slots]);
    let mut uses = vec![0usize; slots];
    tape.rows.iter().flat_map(|row| &row.sum.terms).for_each(|term| uses[term.1] += 1);
    for &slot in tape.objectives.iter().chain(&tape.identities).chain(tape.constraints.iter().map(|row| &row.0)) {
        (is_estimated[slot], is_exposed[slot], uses[slot]) = (true, true, uses[slot] + 1);
    }
    for (slot, operation) in tape.computed().rev() {
        let covers = is_aggregate[slot] || is_covered[slot] && !is_exposed[slot];
        for (place, operand) in operation.operands().enumerate() {
            is_covered[operand] |= covers;
            // The second form of a pair serves only for its range, unless a side is named.
            if is_estimated[slot] && (place == 0 || !matches!(operation, Operation::Same(_, _, None))) {
                (is_estimated[operand], uses[operand]) = (true, uses[operand] + 1);
                is_exposed[operand] |= !covers;
                is_operand[operand] |= operation.is_nonlinear() && !covers;
            }
        }
    }
    let (mut roles, mut is_compound, mut columns) = (vec![Role::default(); slots], vec![false; slots], 0);
    for (slot, operation) in tape.operations.iter().enumerate() {
        let is_long_sum = matches!(operation, Operation::Sum(sum) if sum.terms.len() > LONG_SUM && sum.terms.iter().all(|term| term.1 < variables));
        roles[slot].is_aggregate = is_aggregate[slot] && is_exposed[slot];
        roles[slot].is_inner = slot >= variables && is_covered[slot] && !is_exposed[slot];
        let is_relaxed = is_exposed[slot] && operation.is_nonlinear() || roles[slot].is_aggregate;
        if slot < variables || is_relaxed || is_operand[slot] && is_long_sum {
            roles[slot].column = Some(columns);
            columns += 1;
        }
        is_compound[slot] = match *operation {
            Operation::Same(first, _, _) => is_compound[first],
            _ => operation.operands().nth(1).is_some() || operation.operands().any(|operand| is_compound[operand]),
        };
        let is_ratio = is_exposed[slot] && matches!(operation, Operation::Quotient(..));
        roles[slot].is_splittable = slot < variables || is_compound[slot] && (is_operand[slot] || is_ratio);
        match *operation {
            Operation::Apply(function, operand) if function.is_kinked() => roles[operand].is_kinked = true,
            Operation::Apply(Function::Log, operand)
                if is_logarithmic && operand < variables && tape.ranges[operand].low > 0.0 =>
            {
                roles[operand].is_logarithmic = true;
                roles[slot].stands_in = is_exposed[slot] && uses[operand] == 1 && !tape.integer[operand];
            }
            _ => {}
        }
    }
    // A ratio that an identity makes linear is wrong only through the products that it sums.
    for term in tape.identities.iter().flat_map(|&identity| tape.operations[identity].operands()) {
        roles[term].is_splittable &= !matches!(tape.operations[term], Operation::Quotient(..));
    }
    for (slot, operation) in tape.computed().rev() {
        let is_curved = roles[slot].is_curved || operation.is_nonlinear();
        operation.operands().for_each(|operand| roles[operand].is_curved |= is_curved);
    }
    roles
}
