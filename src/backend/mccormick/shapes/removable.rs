//! Ratios of one variable that are zero over zero at a point, as `log(1 + p)/p` is.
//!
//! By Cauchy's mean value theorem such a ratio is that of the derivatives somewhere on the way there.

use super::curve::variable_of_each;
use super::jet::Jet;
use crate::model::{Operation, Slot, Tape};
use crate::numeric::Interval;

const MOST_TRIED: usize = 1000;

pub(crate) struct Removable {
    pub ratio: Slot,
    /// The variable, then everything that the ratio is computed from, in order.
    slots: Vec<Slot>,
    /// The places of the numerator and the denominator among them.
    places: [usize; 2],
    zero: f64,
}

impl Removable {
    /// Those that vanish at zero, or at a bound of their variable.
    pub fn find(tape: &Tape) -> Vec<Self> {
        let variable_of = variable_of_each(tape);
        let removable = |(ratio, operation): (Slot, &Operation)| {
            let (Operation::Quotient(above, below), Some(variable)) = (operation, variable_of[ratio]) else {
                return None;
            };
            let slots: Vec<_> = (variable..ratio).filter(|&slot| variable_of[slot] == Some(variable)).collect();
            let places = [above, below].map(|operand| slots.partition_point(|slot| slot < operand));
            let range = tape.ranges[variable];
            let zero = [range.clamp(0.0), range.low, range.high].into_iter().find(|&x| {
                let jets = Jet::of(tape, &slots, Interval::point(x));
                places.iter().all(|&place| jets[place].value == Interval::ZERO)
            })?;
            Some(Self { ratio, slots, places, zero })
        };
        tape.computed()
            .filter(|(slot, _)| !tape.ranges[*slot].is_bounded())
            .take(MOST_TRIED)
            .filter_map(removable)
            .collect()
    }

    /// Holds the ratio's values in the region.
    pub fn range(&self, tape: &Tape, ranges: &[Interval]) -> Interval {
        let jets = Jet::of(tape, &self.slots, ranges[self.slots[0]].hull(Interval::point(self.zero)));
        let [above, below] = self.places.map(|place| jets[place].slope);
        if below.contains(0.0) { Interval::ENTIRE } else { above / below }
    }
}
