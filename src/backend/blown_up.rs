//! A backend at work on a problem whose origins are blown up, behind the original's coordinates.

use super::{Backend, choice};
use crate::Result;
use crate::model::{BlowUp, Charts};
use crate::search::{Bound, Bounder, Instance, Method, Query, Region, Split};

struct BlownUp {
    method: Box<dyn Method>,
    charts: Charts,
}

/// Sets the backend up, on the problem blown up if it needs that and the backend can take it.
pub(super) fn set_up(backend: Backend, instance: &mut Instance) -> Result<Box<dyn Method>> {
    let control = instance.control.clone();
    let is_general = choice::takes_other_coordinates(backend, instance);
    let problem = instance.smooth_problem();
    let blow_up = is_general.then(|| BlowUp::new(problem, &instance.bounds, &|| control.stop().is_some()));
    let Some(BlowUp { problem, bounds, charts }) = blow_up.flatten() else {
        return choice::set_up(backend, instance, &control);
    };
    instance.cones = charts.cones();
    let blown_up =
        Instance { control: control.clone(), ..Instance::new(&problem, bounds, instance.feasibility_tolerance) };
    Ok(Box::new(BlownUp { method: choice::set_up(backend, &blown_up, &control)?, charts }))
}

impl Method for BlownUp {
    fn root(&self) -> Region {
        self.method.root()
    }

    fn bounder(&self) -> Box<dyn Bounder + '_> {
        Box::new(Translator {
            bounder: self.method.bounder(),
            charts: &self.charts,
            incumbent: Vec::new(),
            trial: Vec::new(),
        })
    }
}

struct Translator<'a> {
    bounder: Box<dyn Bounder + 'a>,
    charts: &'a Charts,
    incumbent: Vec<f64>,
    trial: Vec<f64>,
}

impl Bounder for Translator<'_> {
    fn bound(&mut self, region: &mut Region, query: &Query) -> Bound {
        let incumbent = query.incumbent.map(|point| {
            point.clone_into(&mut self.incumbent);
            self.charts.lift(&mut self.incumbent);
            &self.incumbent[..]
        });
        let incumbent = incumbent.filter(|point| point.iter().all(|x| x.is_finite()));
        let bound = self.bounder.bound(region, &Query { incumbent, ..*query });
        if bound.value == f64::INFINITY || self.charts.is_origin(&region.ranges) {
            return Bound::EMPTY;
        }
        self.bounder.trial_point().clone_into(&mut self.trial);
        self.trial.resize(self.charts.variables(), 0.0);
        self.charts.project(&mut self.trial);
        bound
    }

    fn trial_point(&self) -> &[f64] {
        &self.trial
    }

    fn piece_multipliers(&self) -> &[f64] {
        self.bounder.piece_multipliers()
    }

    fn split(&mut self, region: &mut Region, split: Split) -> Option<Region> {
        self.bounder.split(region, split)
    }
}
