//! The work on one node: confine its program to the simplices, solve it, and charge its errors to the axes.

use super::plan::{IS_ROOT, Reduced};
use crate::backend::mccormick::{BoxBounder, Plan};
use crate::model::{Operation, Slot};
use crate::numeric::{Interval, larger};
use crate::search::{Bound, Bounder, Query, Region, Split};

/// If the axes cost less than this share of the gap, bisecting them cannot close it.
const LEAST_SHARE_OF_GAP: f64 = 1e-3;

/// A ratio errs by the span of its parts, and halving an edge is slow to reduce one of these. Beyond
/// them, the lower end is as good as zero.
const WIDE_SPANS: std::ops::Range<f64> = 4.0..1e20;

pub(super) struct ReducedBounder<'a> {
    method: &'a Reduced,
    program: BoxBounder<'a>,
    /// The trial point of the paper's first simplex, if that gave the last bound.
    papers_point: Option<Vec<f64>>,
}

impl<'a> ReducedBounder<'a> {
    pub fn new(method: &'a Reduced) -> Self {
        Self { method, program: BoxBounder::new(&method.program), papers_point: None }
    }

    /// Leaves the region only its program's detail, and returns the rest.
    fn take_detail(&self, region: &mut Region) -> Vec<f64> {
        region.detail.split_off(region.detail.len() - self.method.first_detail.len())
    }

    /// Narrows the ranges to the simplices, and gives the program their rows. Returns false if nothing is left.
    fn confine(&mut self, ranges: &mut [Interval], detail: &[f64]) -> bool {
        let (Reduced { program, nonconvexity, factors, .. }, rows) = (self.method, self.program.half_spaces());
        rows.clear();
        factors.iter().all(|(factor, place)| {
            let geometry = factor.geometry(&detail[place.clone()]);
            let slots = &nonconvexity.quantities[factor.quantities.clone()];
            rows.extend(geometry.facets(slots));
            for nonconvex in &nonconvexity.operations {
                if let Operation::Apply(function, operand) = program.tape.operations[nonconvex.slot]
                    && let Some(axis) = slots.iter().position(|&slot| slot == operand)
                {
                    rows.extend(geometry.interpolant(nonconvex.slot, function, axis, nonconvex.side, slots));
                }
            }
            factor.confine(ranges, &geometry)
        })
    }

    /// Writes what each axis cost the last bound, or zeros if the `gap` has other causes.
    fn charge_axes(&self, costs: &mut [f64], gap: f64) {
        let (errors, mut elsewhere) = (self.program.error_costs(), 0.0);
        costs.fill(0.0);
        for nonconvex in self.method.nonconvexity.operations.iter().filter(|_| !errors.is_empty()) {
            let cost = larger(errors[nonconvex.slot] * nonconvex.side.sign(), 0.0);
            nonconvex.axes.iter().for_each(|&axis| costs[axis] += cost / nonconvex.axes.len() as f64);
            elsewhere += if nonconvex.axes.is_empty() { cost } else { 0.0 };
        }
        let least = if gap.is_finite() { larger(LEAST_SHARE_OF_GAP * gap, elsewhere) } else { elsewhere };
        if costs.iter().sum::<f64>() <= least {
            costs.fill(0.0);
        }
    }

    /// Whether the slot is computed, and its range is positive and wide.
    fn spans_magnitudes(&self, ranges: &[Interval], slot: Slot) -> bool {
        let Plan { tape, stored, .. } = &self.method.program;
        let is_wide = |range: Interval| range.low > 0.0 && WIDE_SPANS.contains(&(range.high / range.low));
        slot >= tape.variables() && stored.binary_search(&slot).is_ok_and(|place| is_wide(ranges[place]))
    }

    /// Bisects the simplex with the dearest axis, if any axis has a cost. Returns the other half's detail.
    fn bisect(&self, ranges: &[Interval], detail: &mut [f64]) -> Option<Vec<f64>> {
        let costs = &detail[self.method.costs()];
        let dearest =
            (0..costs.len()).filter(|&axis| costs[axis] > 0.0).max_by(|&a, &b| costs[a].total_cmp(&costs[b]))?;
        let (factor, place) = self.method.factors.iter().find(|(factor, _)| factor.quantities.contains(&dearest))?;
        let halves = factor.bisect(&detail[place.clone()], ranges, &costs[factor.quantities.clone()])?;
        let mut other = detail.to_vec();
        detail[place.clone()].copy_from_slice(&halves[0]);
        other[place.clone()].copy_from_slice(&halves[1]);
        Some(other)
    }
}

impl Bounder for ReducedBounder<'_> {
    fn bound(&mut self, region: &mut Region, query: &Query) -> Bound {
        let mut detail = self.take_detail(region);
        let mut bound = Bound::EMPTY;
        self.papers_point = None;
        if self.confine(&mut region.ranges, &detail) {
            bound = self.program.bound(region, query);
            self.charge_axes(&mut detail[self.method.costs()], query.cutoff - bound.value);
        }
        if let Some(paper) = self.method.in_variables.as_ref().filter(|_| detail[IS_ROOT] == 1.0) {
            let mut bounder = paper.bounder();
            let value = bounder.bound(&mut paper.root(), query).value;
            if value > bound.value {
                (bound.value, self.papers_point) = (value, Some(bounder.trial_point().to_vec()));
            }
        }
        region.detail.extend(detail);
        bound
    }

    fn trial_point(&self) -> &[f64] {
        self.papers_point.as_deref().unwrap_or(self.program.trial_point())
    }

    fn piece_multipliers(&self) -> &[f64] {
        self.program.piece_multipliers()
    }

    fn objective_floor(&mut self, region: &Region) -> Vec<f64> {
        self.program.objective_floor(region)
    }

    /// The program's own `split` of a range serves where that range is wide, or where no bisection helps, as at a pole.
    fn split(&mut self, region: &mut Region, split: Split) -> Option<Region> {
        let mut detail = self.take_detail(region);
        detail[IS_ROOT] = 0.0;
        let is_wide = self.spans_magnitudes(&region.ranges, split.coordinate);
        let other = match (!is_wide).then(|| self.bisect(&region.ranges, &mut detail)).flatten() {
            Some(other_detail) => Some((region.clone(), other_detail)),
            None => self.program.split(region, split).map(|other| (other, detail.clone())),
        };
        region.detail.extend(detail);
        other.map(|(mut other, detail)| {
            other.detail.extend(detail);
            other
        })
    }
}
