//! The method for a problem whose set-up has ended the matter: it is infeasible, or time ran out.

use crate::search::{Bound, Bounder, Method, Query, Region, Split};

#[derive(Clone, Copy)]
pub(crate) struct Settled {
    bound: f64,
}

impl Settled {
    pub const INFEASIBLE: Self = Self { bound: f64::INFINITY };
    pub const UNKNOWN: Self = Self { bound: f64::NEG_INFINITY };
}

impl Method for Settled {
    fn root(&self) -> Region {
        Region::default()
    }

    fn bounder(&self) -> Box<dyn Bounder + '_> {
        Box::new(*self)
    }
}

impl Bounder for Settled {
    fn bound(&mut self, _: &mut Region, _: &Query) -> Bound {
        Bound { value: self.bound, split: Split::default() }
    }

    fn trial_point(&self) -> &[f64] {
        &[]
    }

    fn piece_multipliers(&self) -> &[f64] {
        &[]
    }

    fn split(&mut self, _: &mut Region, _: Split) -> Option<Region> {
        None
    }
}
