//! Finds the terms that one variable dominates, as a link's own power does its rate over its cost.

use crate::backend::mccormick::curve::variable_of_each;
use crate::model::{Operation, Slot, Tape};

/// A larger term takes too long to estimate on every slice.
const MOST_SLOTS: usize = 32;

/// With fewer variables than this, splitting is cheaper than slicing.
const LEAST_VARIABLES: usize = 6;

/// A function of one variable, times or over a curved function of that variable and others.
pub(in crate::backend::mccormick) struct Sliced {
    pub variable: Slot,
    /// The parts that depend on the variable, in order.
    pub slots: Vec<Slot>,
}

/// The computed slots under `root` that depend on the variable, unless there are too many to look through.
fn dependents(tape: &Tape, root: Slot, variable: Slot) -> Option<Vec<Slot>> {
    let (mut under, mut place) = (vec![root], 0);
    while let Some(&slot) = under.get(place) {
        for operand in tape.operations[slot].operands().filter(|&operand| operand >= tape.variables()) {
            under.extend((!under.contains(&operand)).then_some(operand));
            (under.len() <= MOST_SLOTS).then_some(())?;
        }
        place += 1;
    }
    under.sort_unstable();
    let mut found = Vec::new();
    for slot in under {
        let depends = tape.operations[slot].operands().any(|operand| operand == variable || found.contains(&operand));
        found.extend(depends.then_some(slot));
    }
    Some(found)
}

pub(super) fn sliced_terms(tape: &Tape, lifted: &[Slot]) -> Vec<Sliced> {
    let variable_of = variable_of_each(tape);
    let term = |&slot: &Slot| {
        let (Operation::Product(a, b) | Operation::Quotient(a, b)) = tape.operations[slot] else { return None };
        let (variable, other) = match (variable_of[a], variable_of[b]) {
            (Some(variable), None) => (variable, b),
            (None, Some(variable)) => (variable, a),
            _ => return None,
        };
        let is_curved = dependents(tape, other, variable)?.iter().any(|&part| tape.operations[part].is_nonlinear());
        (is_curved && !tape.integer[variable]).then_some(())?;
        Some(Sliced { variable, slots: dependents(tape, slot, variable)? })
    };
    lifted.iter().filter(|_| tape.variables() >= LEAST_VARIABLES).filter_map(term).collect()
}
