//! One pass over the tape, which gives each slot its estimates and its range on a region.
//!
//! The estimates hold at every point of the simplex at which all slots lie in their ranges.

use super::affine::Enclosure;
use super::atoms::{self, Known};
use super::estimates::{self, Operand, Preference};
use super::plan::Simplicial;
use super::simplex::Simplex;
use crate::model::{Operation, Slot, Sum, Tape};
use crate::numeric::{Interval, Plane, Side};
use crate::search::Region;

pub(super) struct Relaxation<const N: usize> {
    pub enclosures: Vec<Enclosure<N>>,
    /// The slots whose enclosures the last pass made.
    pub estimated: Vec<Slot>,
    /// Each slot's value at the focus.
    values: Vec<f64>,
    /// Working memory.
    matrix: Vec<[f64; N]>,
    slopes: Vec<(f64, Slot)>,
}

/// Where a pass makes its estimates tight.
#[derive(Clone, Copy)]
pub(super) struct Focus<'a> {
    /// The middle of the region stands in for none.
    pub point: Option<&'a [f64]>,
    /// Whether only tangents heed the point, and all else is the paper's estimate from the vertices.
    pub prefers_vertices: bool,
}

impl<const N: usize> Relaxation<N> {
    pub fn new(tape: &Tape) -> Self {
        Self {
            enclosures: vec![Enclosure::constant(Interval::ENTIRE); tape.operations.len()],
            estimated: Vec::new(),
            values: vec![0.0; tape.operations.len()],
            matrix: Vec::new(),
            slopes: Vec::new(),
        }
    }

    /// Estimates what the `users` need, and narrows the region's ranges. Returns false if the
    /// region is empty, which is the paper's deletion test.
    pub fn build(&mut self, method: &Simplicial, region: &mut Region, users: usize, focus: Focus) -> bool {
        let (simplex, ranges) = (Simplex::new(&region.detail, &method.axes), &mut region.ranges[..]);
        self.estimated.clear();
        for (axis, &variable) in method.axes.free.iter().enumerate() {
            if !self.record(variable, simplex.coordinates(axis), ranges) {
                return false;
            }
        }
        for (variable, sum) in &method.axes.dependent {
            if !self.record(*variable, estimates::sum(sum, &self.enclosures), ranges) {
                return false;
            }
        }
        for (variable, range) in ranges[..method.tape.variables()].iter().enumerate() {
            self.values[variable] = focus.point.map_or(range.middle(), |point| range.clamp(point[variable]));
        }
        let preference = &if focus.prefers_vertices {
            Preference::Vertices
        } else {
            Preference::TightAt(simplex.weights(&method.axes, &self.values, &mut self.matrix))
        };
        let vertices = method.axes.free.len() + 1;
        for (slot, operation) in method.tape.computed() {
            let demand = method.demands[slot];
            if demand.range & users == 0 {
                continue;
            }
            ranges[slot] = ranges[slot].intersect(operation.image(ranges));
            if ranges[slot].is_empty() {
                return false;
            } else if demand.estimates & users == 0 {
                continue;
            }
            let mut enclosure = self.compose(slot, operation, ranges, vertices, preference);
            if let Some(atom) = method.atoms[slot].as_deref() {
                let known = Known { enclosures: &self.enclosures, ranges, vertices };
                let interpolant = atoms::interpolant(atom, known);
                let tangent = atoms::tangent(atom, slot, known, &self.values, &mut self.slopes);
                // An interpolant that loses at the focus may still give the better range.
                let whole = Enclosure::new(|side| if side == atom.side() { tangent } else { interpolant });
                ranges[slot] = ranges[slot].intersect(whole.range());
                enclosure = Enclosure::new(|side| preference.choose(*whole.side(side), || *enclosure.side(side)));
            }
            if !self.record(slot, enclosure, ranges) {
                return false;
            }
            self.values[slot] = ranges[slot].clamp(operation.value(&self.values));
        }
        true
    }

    /// An operation's estimates from those of its operands. It may narrow the operation's range.
    #[inline(always)]
    fn compose(
        &self,
        slot: Slot,
        operation: &Operation,
        ranges: &mut [Interval],
        vertices: usize,
        preference: &Preference<N>,
    ) -> Enclosure<N> {
        let operand =
            |slot: Slot| Operand { enclosure: &self.enclosures[slot], range: ranges[slot], focus: self.values[slot] };
        let estimate = |slot: Slot, side: Side| self.enclosures[slot].side(side);
        match *operation {
            Operation::Variable | Operation::Residual(_) => {
                estimates::sum(&Sum { constant: ranges[slot], ..Sum::default() }, &[])
            }
            Operation::Sum(ref sum) => estimates::sum(sum, &self.enclosures),
            Operation::Apply(function, a) => estimates::apply(function, operand(a), vertices, preference),
            Operation::Product(a, b) => Enclosure::new(|side| {
                estimates::planar(Plane::product(side, ranges[a], ranges[b]), side, operand(a), operand(b))
            }),
            Operation::Quotient(a, b) => {
                let enclosure;
                (enclosure, ranges[slot]) = estimates::quotient(operand(a), operand(b), ranges[slot], preference);
                enclosure
            }
            Operation::Min(a, b) | Operation::Max(a, b) => Enclosure::new(|side| {
                let planar =
                    || estimates::planar(operation.planes(side, ranges[slot], ranges), side, operand(a), operand(b));
                if matches!(operation, Operation::Min(..)) == (side == Side::Below) {
                    preference.choose(estimates::minimum(estimate(a, side), estimate(b, side)), planar)
                } else {
                    planar()
                }
            }),
            // The first form of a definite quadratic is its squares, which meet it at the vertices.
            Operation::Same(a, b, second) => Enclosure::new(|side| match second {
                Some(named) if named == side => preference.choose(*estimate(a, side), || *estimate(b, side)),
                Some(_) | None => *estimate(a, side),
            }),
        }
    }

    #[inline(always)]
    fn record(&mut self, slot: Slot, mut enclosure: Enclosure<N>, ranges: &mut [Interval]) -> bool {
        ranges[slot] = ranges[slot].intersect(enclosure.range());
        enclosure.complete(ranges[slot]);
        self.enclosures[slot] = enclosure;
        self.estimated.push(slot);
        !ranges[slot].is_empty()
    }
}
