//! One pass over the tape, which gives each slot its estimates and its range on a region.
//!
//! The estimates hold at every point of the simplex at which all slots lie in their ranges.

use super::Simplicial;
use super::affine::Enclosure;
use super::estimates::{self, Operand};
use super::simplex::Simplex;
use crate::model::{Operation, Slot, Sum, Tape};
use crate::numeric::{Interval, Plane};
use crate::search::Region;

pub(super) struct Relaxation<const N: usize> {
    pub enclosures: Vec<Enclosure<N>>,
    /// The slots whose enclosures the last pass made.
    pub estimated: Vec<Slot>,
    /// Each slot's value at the focus.
    values: Vec<f64>,
    matrix: Vec<[f64; N]>,
}

impl<const N: usize> Relaxation<N> {
    pub fn new(tape: &Tape) -> Self {
        Self {
            enclosures: vec![Enclosure::constant(Interval::ENTIRE); tape.operations.len()],
            estimated: Vec::new(),
            values: vec![0.0; tape.operations.len()],
            matrix: Vec::new(),
        }
    }

    /// Estimates what the `users` need, and narrows the region's ranges. The estimates are made
    /// tight near `focus`, or else amid the region. Returns false if the
    /// region is empty, which is the paper's deletion test.
    pub fn build(&mut self, method: &Simplicial, region: &mut Region, users: usize, focus: Option<&[f64]>) -> bool {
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
            self.values[variable] = focus.map_or(range.middle(), |point| range.clamp(point[variable]));
        }
        let weights = &simplex.weights(&method.axes, &self.values, &mut self.matrix);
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
            let operand = |slot: Slot| Operand {
                enclosure: &self.enclosures[slot],
                range: ranges[slot],
                focus: self.values[slot],
            };
            let enclosure = match *operation {
                Operation::Variable => continue,
                Operation::Residual(_) => estimates::sum(&Sum { constant: ranges[slot], ..Sum::default() }, &[]),
                Operation::Sum(ref sum) => estimates::sum(sum, &self.enclosures),
                Operation::Apply(function, a) => estimates::apply(function, operand(a), vertices, weights),
                Operation::Product(a, b) => Enclosure::new(|side| {
                    estimates::planar(Plane::product(side, ranges[a], ranges[b]), side, operand(a), operand(b))
                }),
                Operation::Quotient(a, b) => {
                    let (a, b) = (operand(a), operand(b));
                    let range = ranges[slot].intersect(estimates::ratio_range(a, b));
                    ranges[slot] = range;
                    Enclosure::new(|side| estimates::planar(Plane::quotient(side, a.range, b.range, range), side, a, b))
                }
                Operation::Min(a, b) | Operation::Max(a, b) => Enclosure::new(|side| {
                    estimates::planar(operation.planes(side, ranges[slot], ranges), side, operand(a), operand(b))
                }),
                Operation::Same(a, b, second) => {
                    Enclosure::new(|side| *self.enclosures[if second == Some(side) { b } else { a }].side(side))
                }
            };
            if !self.record(slot, enclosure, ranges) {
                return false;
            }
            self.values[slot] = ranges[slot].clamp(operation.value(&self.values));
        }
        true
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
