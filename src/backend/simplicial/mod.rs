//! Simplicial bisection with Lagrangian bounds, for any continuous problem.
//!
//! The method is that of "Multi-objective nonlinear sum of fractional optimization problems with
//! non-convex constraints using duality based branch and bound algorithm", with a bound of second
//! order. docs/simplicial.md derives it.
//!
//! A region is a simplex, in `Region::detail`, cut by a range for each slot of the tape. Its axes are the
//! variables, or in `reduced` the few quantities that enter nonconvexly.

mod affine;
mod atoms;
mod axes;
mod bounder;
mod demand;
mod dual;
mod estimates;
mod first_simplex;
mod norm;
mod plan;
mod reduced;
mod relaxation;
mod simplex;
#[cfg(test)]
mod tests;

use self::bounder::SimplexBounder;
use self::plan::Simplicial;
use self::reduced::Reduced;
use self::simplex::MOST_AXES;
use super::settled::Settled;
use crate::search::{Bounder, Control, Instance, Method, Region};
use crate::{Error, ErrorKind, Result};

/// Up to this many variables they are always the axes, as in the paper. docs/simplicial.md has the measurements.
const VARIABLES_AS_AXES: usize = 4;

/// With more than a few variables, the estimates of one operation take four kilobytes.
const FEW_VARIABLES: usize = 15;
const MOST_OPERATIONS: usize = 50_000;

/// Why the variables cannot be the axes, if they cannot.
fn excess_of_size(instance: &Instance) -> Option<String> {
    let (count, operations) = (instance.bounds.len(), instance.problem.graph.nodes().len());
    if count > MOST_AXES {
        Some(format!(
            "simplices in {count} variables take too much memory; the limit is {MOST_AXES} variables, \
             or as many quantities that enter nonconvexly"
        ))
    } else if count > FEW_VARIABLES && operations > MOST_OPERATIONS {
        Some(format!(
            "estimates of {operations} operations at every vertex take too much memory; with over {FEW_VARIABLES} \
             variables the limit is {MOST_OPERATIONS} operations"
        ))
    } else {
        None
    }
}

fn integer_variable(instance: &Instance) -> Option<String> {
    let variable = instance.problem.variables.iter().find(|variable| variable.integer)?;
    Some(format!("the variable {} is an integer, and simplices need continuous variables", variable.name))
}

/// The method in the space of the nonconvex quantities, if that is the better space.
fn reduced(instance: &Instance) -> Option<Reduced> {
    (instance.bounds.len() > VARIABLES_AS_AXES).then(|| Reduced::new(instance))?
}

/// Why the method does not apply, if it does not.
pub(super) fn refusal(instance: &Instance) -> Option<String> {
    integer_variable(instance).or_else(|| excess_of_size(instance).filter(|_| reduced(instance).is_none()))
}

pub(super) fn set_up(instance: &Instance, control: &Control) -> Result<Box<dyn Method>> {
    let refuse =
        |reason: Option<String>| reason.map_or(Ok(()), |reason| Err(Error::new(ErrorKind::NotApplicable, reason)));
    let in_variables = || -> Box<dyn Method> {
        match Simplicial::new(instance, control) {
            Some(method) => Box::new(method),
            None => Box::new(Settled::INFEASIBLE),
        }
    };
    refuse(integer_variable(instance))?;
    match reduced(instance) {
        Some(mut reduced) => {
            // In many variables the paper's simplex is dear, and pays only where they are all nonconvex.
            let pays = instance.bounds.len() <= FEW_VARIABLES.max(reduced.dimension());
            reduced.in_variables = (pays && excess_of_size(instance).is_none()).then(in_variables);
            Ok(Box::new(reduced))
        }
        None => refuse(excess_of_size(instance)).map(|()| in_variables()),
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
            _ => Box::new(SimplexBounder::<{ MOST_AXES + 1 }>::new(self)),
        }
    }
}
