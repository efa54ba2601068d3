//! Simplicial bisection with Lagrangian bounds, for any continuous problem.
//!
//! The method is that of "Multi-objective nonlinear sum of fractional optimization problems with
//! non-convex constraints using duality based branch and bound algorithm", with a bound of second
//! order. docs/simplicial.md derives it.
//!
//! A region is a simplex, in `Region::detail`, cut by a range for each slot of the tape.

mod affine;
mod axes;
mod bounder;
mod demand;
mod dual;
mod estimates;
mod first_simplex;
mod norm;
mod relaxation;
mod simplex;
#[cfg(test)]
mod tests;

use self::axes::Axes;
use self::bounder::SimplexBounder;
use self::demand::Demand;
use super::settled::Settled;
use crate::model::{Operation, Propagator, Space, Tape};
use crate::search::{Bounder, Control, Instance, Method, Region};
use crate::{Error, ErrorKind, Result};

/// With this many variables, the vertices of one simplex take half a megabyte.
const MOST_VARIABLES: usize = 255;

/// With more than a few variables, the estimates of one operation take four kilobytes.
const FEW_VARIABLES: usize = 15;
const MOST_OPERATIONS: usize = 50_000;

struct Simplicial {
    /// Its linear rows are slots too, so that every constraint is a range.
    tape: Tape,
    demands: Vec<Demand>,
    axes: Axes,
    root: Region,
}

/// Why the method does not apply, if it does not.
pub(super) fn refusal(instance: &Instance) -> Option<String> {
    let variables = &instance.problem.variables;
    if let Some(variable) = variables.iter().find(|variable| variable.integer) {
        return Some(format!("the variable {} is an integer, and simplices need continuous variables", variable.name));
    }
    let (count, operations) = (variables.len(), instance.problem.graph.nodes().len());
    if count > MOST_VARIABLES {
        Some(format!("simplices in {count} variables take too much memory; the limit is {MOST_VARIABLES} variables"))
    } else if count > FEW_VARIABLES && operations > MOST_OPERATIONS {
        Some(format!(
            "estimates of {operations} operations at every vertex take too much memory; with over {FEW_VARIABLES} \
             variables the limit is {MOST_OPERATIONS} operations"
        ))
    } else {
        None
    }
}

pub(super) fn set_up(instance: &Instance, control: &Control) -> Result<Box<dyn Method>> {
    if let Some(reason) = refusal(instance) {
        return Err(Error::new(ErrorKind::NotApplicable, reason));
    }
    Ok(match Simplicial::new(instance, control) {
        Some(method) => Box::new(method),
        None => Box::new(Settled::INFEASIBLE),
    })
}

impl Simplicial {
    /// `None` if the problem turns out to be infeasible.
    fn new(instance: &Instance, control: &Control) -> Option<Self> {
        let mut tape = Tape::new(instance.problem, &instance.bounds, Space::Plain);
        let mut polytope = first_simplex::Polytope::new(&tape.rows, &instance.bounds);
        let bounds = polytope.bounds(control)?;
        let axes = Axes::new(&tape.rows, &instance.bounds, &bounds);
        let detail = polytope.first_simplex(&axes, &bounds);
        for row in std::mem::take(&mut tape.rows) {
            tape.constraints.push((tape.operations.len(), row.limits));
            tape.ranges.push(row.sum.image(&tape.ranges));
            tape.operations.push(Operation::Sum(row.sum));
        }
        let ranges = Propagator::new(&tape).settle(&bounds, 8)?;
        Some(Self {
            demands: Demand::of_each_slot(&tape),
            tape,
            axes,
            root: Region { ranges, detail, warm_start: None },
        })
    }
}

impl Method for Simplicial {
    fn root(&self) -> Region {
        self.root.clone()
    }

    /// Vectors of a length that the compiler knows make the estimates several times faster.
    fn bounder(&self) -> Box<dyn Bounder + '_> {
        match self.axes.free.len() {
            ..=2 => Box::new(SimplexBounder::<3>::new(self)),
            3 => Box::new(SimplexBounder::<4>::new(self)),
            4..=5 => Box::new(SimplexBounder::<6>::new(self)),
            6..=FEW_VARIABLES => Box::new(SimplexBounder::<{ FEW_VARIABLES + 1 }>::new(self)),
            _ => Box::new(SimplexBounder::<{ MOST_VARIABLES + 1 }>::new(self)),
        }
    }
}
