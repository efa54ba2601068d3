//! Which objectives need each slot, so that a goal pays only for those that it weighs or caps.

use crate::model::{Atom, Operation, Tape};
use crate::search::Goal;

/// Who needs a slot: a bit for each objective, and one for the constraints.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Demand {
    pub range: usize,
    pub estimates: usize,
}

const CONSTRAINTS: usize = 1;

/// Objectives share bits once these run out, which only costs work.
fn bit(objective: usize) -> usize {
    2 << (objective % (usize::BITS as usize - 1))
}

impl Demand {
    pub fn of_each_slot(tape: &Tape, atoms: &[Option<Box<Atom>>]) -> Vec<Self> {
        let mut demands = vec![Self::default(); tape.operations.len()];
        let objectives = tape.objectives.iter().enumerate().map(|(objective, &slot)| (slot, bit(objective)));
        let constraints = tape.constraints.iter().map(|row| row.0).chain(0..tape.variables());
        for (slot, bit) in objectives.chain(constraints.map(|slot| (slot, CONSTRAINTS))) {
            demands[slot].range |= bit;
            demands[slot].estimates |= bit;
        }
        for (slot, operation) in tape.computed().rev() {
            let demand = demands[slot];
            for operand in operation.operands() {
                demands[operand].range |= demand.range;
                if !matches!(*operation, Operation::Same(_, second, None) if second == operand) {
                    demands[operand].estimates |= demand.estimates;
                }
            }
            // An atom may reach its operands through the second form of a pair.
            for operand in atoms[slot].iter().flat_map(|atom| atom.operands()) {
                demands[operand].estimates |= demand.estimates;
            }
        }
        demands
    }

    /// The bits of all that the goal depends on.
    pub fn users(goal: &Goal) -> usize {
        let weights = goal.pieces.iter().flat_map(|piece| piece.weights.iter().enumerate());
        let weighted = weights.filter(|(_, weight)| **weight != 0.0).map(|(objective, _)| objective);
        weighted.chain(goal.caps.iter().map(|cap| cap.objective)).fold(CONSTRAINTS, |users, index| users | bit(index))
    }
}
