//! What is decided once for simplices in the variables: the tape, the axes and the first simplex.

use super::axes::Axes;
use super::demand::Demand;
use super::first_simplex;
use crate::model::{Atom, Operation, Propagator, Space, Tape};
use crate::search::{Control, Instance, Region};

/// Rounds of bound tightening (FBBT) at the root. Later ones gain little, and each node tightens again.
const PROPAGATIONS: usize = 8;

pub(super) struct Simplicial {
    /// Its linear rows are slots too, so that every constraint is a range.
    pub tape: Tape,
    /// The slots that are convex or concave only as wholes.
    pub atoms: Vec<Option<Box<Atom>>>,
    pub demands: Vec<Demand>,
    pub axes: Axes,
    pub root: Region,
}

impl Simplicial {
    /// `None` if the problem turns out to be infeasible.
    pub fn new(instance: &Instance, control: &Control) -> Option<Self> {
        let mut tape = instance.tape(Space::Plain);
        let mut polytope = first_simplex::Polytope::new(&tape.rows, &instance.bounds);
        let bounds = polytope.bounds(control)?;
        let axes = Axes::new(&tape.rows, &instance.bounds, &bounds);
        let detail = polytope.first_simplex(&axes, &bounds);
        for row in std::mem::take(&mut tape.rows) {
            tape.constraints.push((tape.operations.len(), row.limits));
            tape.ranges.push(row.sum.image(&tape.ranges));
            tape.operations.push(Operation::Sum(row.sum));
        }
        let ranges = Propagator::new(&tape).settle(&bounds, PROPAGATIONS)?;
        let (_, atoms) = tape.curvatures(&ranges);
        Some(Self {
            demands: Demand::of_each_slot(&tape, &atoms),
            atoms,
            tape,
            axes,
            root: Region { ranges, detail, warm_start: None },
        })
    }
}
