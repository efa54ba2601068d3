//! What `box-lifted`, `box-direct` and `box-reduce` share: their class of problems, sums of
//! `h(signomial / signomial)` in positive variables, and its relaxation in logarithmic space.

mod algebra;
mod bounder;
mod estimate;
mod form;
mod halt;
mod logarithms;
mod model;
mod outer;
mod ranges;
mod recognize;
mod relaxation;
#[cfg(test)]
pub(super) mod tests;

pub(super) use algebra::{Exponents, Monomial, Signomial, linear_range};
pub(super) use bounder::Boxes;
pub(super) use estimate::{Estimate, Estimates, narrow_linear};
pub(super) use form::{Form, Term};
pub(super) use halt::Halt;
pub(super) use logarithms::logarithm_of;
pub(super) use model::{Model, add_coordinate, check_size};
pub(super) use outer::Outer;
pub(super) use ranges::{RangeFinder, Reformulation};
pub(super) use relaxation::{Relaxation, confine, pass_to_variables};

use super::settled::Settled;
use crate::search::{Control, Instance, Method};
use crate::{Error, ErrorKind, Result};

/// Sets up the method with the relaxation `R`, or says why the problem is outside its class.
pub(super) fn set_up<R: Reformulation>(instance: &Instance, control: &Control) -> Result<Box<dyn Method>> {
    match reformulate::<R>(instance, control) {
        Ok(relaxation) => Ok(Box::new(Boxes::new(instance, relaxation))),
        Err(Halt::Infeasible) => Ok(Box::new(Settled::INFEASIBLE)),
        Err(Halt::Stopped) => Ok(Box::new(Settled::UNKNOWN)),
        Err(Halt::Refused(reason)) => Err(Error::new(ErrorKind::NotApplicable, reason)),
    }
}

fn reformulate<R: Reformulation>(instance: &Instance, control: &Control) -> std::result::Result<R, Halt> {
    let model = Model::new(instance)?;
    let mut finder = RangeFinder::new(instance, &model, control);
    R::new(model, &mut finder)
}
