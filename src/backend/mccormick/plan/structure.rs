//! Structure that spans several operations: on/off variables, and ratios with one denominator.

use rustc_hash::FxHashMap;

use crate::model::{Operation, Slot, Tape};
use crate::numeric::{Function, Interval};

/// For each variable, a binary one that must be 1 for it to be other than zero.
pub(super) fn switches(tape: &Tape, root: &[Interval]) -> Vec<Option<Slot>> {
    let (mut switches, mut when_off) = (vec![None; tape.variables()], FxHashMap::default());
    for row in &tape.rows {
        let [first, second] = row.sum.terms[..] else { continue };
        for ((factor, x), (_, switch)) in [(first, second), (second, first)] {
            if tape.integer[switch] && root[switch] == Interval::new(0.0, 1.0) {
                let range: &mut Interval = when_off.entry((x, switch)).or_insert(root[x]);
                *range = range.intersect(row.limits / row.sum.term(factor, Interval::ONE));
                if *range == Interval::ZERO {
                    switches[x].get_or_insert(switch);
                }
            }
        }
    }
    switches
}

/// The numerator, unless it is one, and the denominator of a ratio.
pub(in crate::backend::mccormick) fn as_ratio(operation: &Operation) -> Option<(Option<Slot>, Slot)> {
    match *operation {
        Operation::Quotient(above, below) => Some((Some(above), below)),
        Operation::Apply(Function::Power(-1.0), below) => Some((None, below)),
        _ => None,
    }
}

/// For each objective and constraint, its terms that are ratios whose denominator another ratio has too.
pub(super) fn ratios_with_shared_denominators(tape: &Tape) -> FxHashMap<Slot, Vec<(f64, Slot)>> {
    let mut users = vec![0usize; tape.operations.len()];
    tape.operations.iter().filter_map(as_ratio).for_each(|(_, below)| users[below] += 1);
    let roots = tape.objectives.iter().copied().chain(tape.constraints.iter().map(|row| row.0));
    let ratios_of = |root: Slot| {
        // In order of falling slots, each sum has its whole factor before it is opened.
        let (mut waiting, mut ratios) = (std::collections::BTreeMap::from([(root, 1.0)]), Vec::new());
        while let Some((slot, factor)) = waiting.pop_last() {
            match &tape.operations[slot] {
                Operation::Sum(sum) => {
                    sum.terms.iter().for_each(|&(own, term)| *waiting.entry(term).or_insert(0.0) += factor * own)
                }
                operation => {
                    ratios.extend(as_ratio(operation).filter(|ratio| users[ratio.1] > 1).map(|_| (factor, slot)))
                }
            }
        }
        (!ratios.is_empty()).then_some((root, ratios))
    };
    if users.iter().any(|&count| count > 1) { roots.filter_map(ratios_of).collect() } else { FxHashMap::default() }
}
