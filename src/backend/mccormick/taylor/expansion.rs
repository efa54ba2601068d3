//! Every slot's deviation from its value at a centre, enclosed by slopes.
//!
//! A step `d` moves each free variable by `d` times its reach, so that `|d| <= 1`.

use super::deviation::Deviation;
use super::minorant::Minorant;
use crate::backend::mccormick::Plan;
use crate::backend::mccormick::plan::Locks;
use crate::model::{Operation, Slot};
use crate::numeric::{EPSILON, Interval, up};

/// The most slopes held, which take 16 bytes each.
const MOST_ENTRIES: usize = 2_000_000;

/// The relative error allowed for a value or a derivative, and for the few operations that follow.
const ERROR: f64 = 24.0 * EPSILON;

/// Covers the rounding of the sums in `Deviation::most`.
const INFLATION: f64 = 1.001;

/// An operation as `partials . deviations + bend * (one deviation) * (another)`, give or take `defect`.
#[derive(Clone, Copy, Debug)]
struct Local {
    slot: Slot,
    partials: [(f64, Slot); 2],
    bend: Option<(Interval, Slot, Slot)>,
    defect: f64,
}

pub(super) struct Expansion<'a, const N: usize> {
    pub plan: &'a Plan,
    /// The free variables with their reach, and the steps that each may take.
    pub free: Vec<(Slot, f64)>,
    pub steps: Vec<Interval>,
    pub values: Vec<f64>,
    pub deviations: Vec<Deviation<N>>,
    /// Each slot's factor in the Lagrangian.
    pub factors: Vec<f64>,
    locals: Vec<Local>,
}

impl<'a, const N: usize> Expansion<'a, N> {
    pub fn new(plan: &'a Plan) -> Self {
        Self {
            plan,
            free: Vec::new(),
            steps: Vec::new(),
            values: Vec::new(),
            deviations: Vec::new(),
            factors: Vec::new(),
            locals: Vec::new(),
        }
    }

    /// Expands around the point of the region nearest to `centre`, or around its middle.
    pub fn expand(&mut self, ranges: &[Interval], locks: &[Locks], centre: &[f64]) -> Option<()> {
        let (slots, variables) = (self.plan.root.len(), &ranges[..self.plan.tape.variables()]);
        (variables.iter().filter(|range| range.width() > 0.0).nth(N).is_none() && slots * N <= MOST_ENTRIES)
            .then_some(())?;
        self.values.resize(slots, 0.0);
        self.deviations.resize(slots, Deviation::default());
        self.factors.resize(slots, 0.0);
        self.free.clear();
        self.steps.clear();
        self.locals.clear();
        for (slot, &range) in variables.iter().enumerate() {
            range.is_bounded().then_some(())?;
            let value = centre.get(slot).map_or(range.middle(), |&x| range.clamp(x));
            let offsets = range - Interval::point(value);
            (self.values[slot], self.deviations[slot]) = (value, Deviation::default());
            if offsets.magnitude() > 0.0 {
                let reach = up(offsets.magnitude());
                *self.deviations[slot].gradient.get_mut(self.free.len())? = reach;
                self.deviations[slot].length = reach;
                self.free.push((slot, reach));
                self.steps.push(offsets / Interval::point(reach));
            }
        }
        for (slot, operation) in self.plan.tape.computed() {
            if locks[slot].is_estimated() {
                self.values[slot] = Locks::value(operation, locks, &self.values);
                self.expand_operation(slot, operation, ranges, locks)?;
            }
        }
        (!self.free.is_empty()).then_some(())
    }

    #[inline]
    fn expand_operation(
        &mut self,
        slot: Slot,
        operation: &Operation,
        ranges: &[Interval],
        locks: &[Locks],
    ) -> Option<()> {
        let (free, value, values) = (self.free.len(), self.values[slot], &self.values);
        let (earlier, later) = self.deviations.split_at_mut(slot);
        let deviation = &mut later[0];
        *deviation = Deviation::default();
        // How far a slot of the region can be from its value at the centre.
        let offsets = |slot: Slot| {
            (ranges[slot] - Interval::point(values[slot]))
                .hull(Interval::ZERO)
                .intersect(Interval::ZERO.widened(INFLATION * earlier[slot].most()))
        };
        let mut local = Local { slot, partials: [(0.0, 0); 2], bend: None, defect: ERROR * value.abs() };
        let mut uncertainties = [0.0; 2];
        match *operation {
            Operation::Variable => {}
            Operation::Residual(_) => local.defect = ranges[slot].magnitude(),
            Operation::Sum(ref sum) => {
                let mut size = sum.constant.magnitude();
                for &(factor, term) in &sum.terms {
                    deviation.add(factor, 0.0, &earlier[term], free);
                    size += factor.abs() * (values[term].abs() + earlier[term].most());
                }
                local.defect =
                    sum.constant.width() + size * (sum.uncertainty + (1.0 + 0.5 * sum.terms.len() as f64) * EPSILON);
            }
            Operation::Same(first, second, _) => {
                (local.partials[0], local.defect) =
                    ((1.0, if locks[first].is_estimated() { first } else { second }), 0.0);
            }
            Operation::Min(a, b) | Operation::Max(a, b) => {
                let chosen = if values[a] == value { a } else { b };
                let is_lower = (ranges[a].high <= ranges[b].low, ranges[b].high <= ranges[a].low);
                let always =
                    if (chosen == a) == matches!(operation, Operation::Min(..)) { is_lower.0 } else { is_lower.1 };
                local.partials[0] = always.then_some((1.0, chosen))?;
            }
            Operation::Product(a, b) => {
                (local.partials, local.bend) = ([(values[b], a), (values[a], b)], Some((Interval::ONE, a, b)));
                uncertainties = [0.5 * offsets(b).magnitude(), 0.5 * offsets(a).magnitude()];
            }
            // With r = a/b: dr = (da - r0 db)/b0 - dr db/b0, and also dr = (da - r0 db)/b.
            Operation::Quotient(a, b) => {
                let (inverse, offsets) = (1.0 / values[b], offsets(b));
                let nearest =
                    Some((offsets + Interval::point(values[b])).abs().low).filter(|nearest| *nearest > 0.0)?;
                local.partials = [(inverse, a), (-value * inverse, b)];
                local.bend = Some((Interval::point(-inverse), slot, b));
                let mut linear = Deviation::default();
                local.partials.iter().for_each(|&(factor, operand)| linear.add(factor, 0.0, &earlier[operand], free));
                local.defect +=
                    ERROR * (linear.length + inverse.abs() * (earlier[a].most() + value.abs() * earlier[b].most()));
                linear.finish(local.defect, free);
                let stretch = offsets.magnitude() / nearest;
                local.defect *= 1.0 + stretch * (1.0 + stretch);
                deviation.add(1.0, stretch, &linear, free);
                deviation.finish(0.0, free);
                self.locals.push(local);
                return deviation.most().is_finite().then_some(());
            }
            Operation::Apply(function, a) => {
                let (at, offsets) = (values[a], offsets(a));
                let slope = function.slope(at, value);
                let bend =
                    function.second_slopes(offsets + Interval::point(at), at, function.curvature(at, value, slope))?;
                (local.partials[0], local.bend, uncertainties[0]) =
                    ((slope, a), Some((bend, a, a)), (bend * offsets).magnitude());
                local.defect += ERROR * (slope.abs() + function.slope_error_floor()) * earlier[a].most();
                // Underflow spoils a power's derivatives.
                (!function.underflows(at, value)).then_some(())?;
            }
        }
        for (&(factor, operand), uncertainty) in local
            .partials
            .iter()
            .zip(uncertainties)
            .filter(|(partial, uncertainty)| partial.0 != 0.0 || *uncertainty != 0.0)
        {
            deviation.add(factor, uncertainty, &earlier[operand], free);
        }
        deviation.finish(local.defect, free);
        self.locals.push(local);
        deviation.most().is_finite().then_some(())
    }

    /// Adds the deviation of the slots, times their `factors`, to the quadratic.
    pub fn collect(&mut self, minorant: &mut Minorant<N>) {
        let (factors, deviations) = (&mut self.factors, &self.deviations);
        let mut rounded = 0.0;
        for local in self.locals.iter().rev() {
            let factor = factors[local.slot];
            if factor == 0.0 {
                continue;
            }
            let mut pass = |&(partial, operand): &(f64, Slot)| {
                factors[operand] += factor * partial;
                rounded += ((factor * partial).abs() + factors[operand].abs()) * deviations[operand].most();
            };
            match &self.plan.tape.operations[local.slot] {
                Operation::Sum(sum) => sum.terms.iter().for_each(&mut pass),
                _ => local.partials.iter().for_each(&mut pass),
            }
            minorant.error += factor.abs() * local.defect;
            if let Some((bend, a, b)) = local.bend {
                minorant.add_product((bend * factor).low, &deviations[a], &deviations[b], a == b);
            }
        }
        minorant.error += EPSILON * rounded;
        for (place, &(slot, reach)) in self.free.iter().enumerate() {
            minorant.gradient[place] += factors[slot] * reach;
        }
    }
}
