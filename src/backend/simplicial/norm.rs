//! The norm in which the longest edge is measured.
//!
//! Each variable counts in its own width, unless it causes far less of the estimates' error than
//! another. No variable's weight falls below a fixed share, so simplices still shrink to points.

use super::plan::Simplicial;
use super::simplex::Simplex;
use crate::model::{Operation, Slot};
use crate::numeric::{Interval, TINY, larger, smaller};
use crate::search::{Goal, Region};

/// A variable is discounted once its error, as a length, is this many times less than the largest.
const TOLERATED: f64 = 1.5;
const LEAST_WEIGHT: f64 = 1e-6;

/// A piece without a multiplier counts this much, since it may decide in the halves.
const IDLE_PIECE: f64 = 0.01;

pub(super) struct Norm {
    /// For each slot, roughly how fast the goal moves with it.
    prices: Vec<f64>,
    /// For each slot, the error that its width causes.
    errors: Vec<f64>,
    /// The length of a unit step in each variable.
    pub units: Vec<f64>,
}

impl Norm {
    pub fn new(method: &Simplicial) -> Self {
        let slots = method.tape.operations.len();
        Self { prices: vec![0.0; slots], errors: vec![0.0; slots], units: method.axes.units.clone() }
    }

    /// Weighs the variables for a goal whose pieces have these multipliers.
    pub fn fit(&mut self, method: &Simplicial, region: &Region, goal: &Goal, multipliers: &[f64]) {
        self.price_roots(method, &region.ranges, goal, multipliers);
        self.errors.fill(0.0);
        for (slot, operation) in method.tape.computed().rev() {
            if self.prices[slot] != 0.0 {
                self.pass_down(slot, operation, &region.ranges);
            }
        }
        let (axes, simplex) = (&method.axes, Simplex::new(&region.detail, &method.axes));
        for (variable, sum) in &axes.dependent {
            self.share_among(*variable, sum.terms.iter().copied(), &region.ranges);
        }
        // Errors are of second order, so their roots are lengths.
        for (axis, &variable) in axes.free.iter().enumerate() {
            self.errors[variable] = self.errors[variable].sqrt() / (simplex.extent(axis) * axes.units[variable]);
        }
        let largest = axes.free.iter().map(|&variable| self.errors[variable]).fold(0.0, larger);
        // An unbounded range leaves the errors unknown.
        let is_known = largest > 0.0 && axes.free.iter().all(|&variable| self.errors[variable].is_finite());
        let mut least = 1.0;
        for &variable in &axes.free {
            let weight =
                if is_known { (TOLERATED * self.errors[variable] / largest).clamp(LEAST_WEIGHT, 1.0) } else { 1.0 };
            self.units[variable] = weight * axes.units[variable];
            least = smaller(least, weight);
        }
        axes.dependent.iter().for_each(|&(variable, _)| self.units[variable] = least * axes.units[variable]);
    }

    /// A limit that binds is priced so that its slot's width is worth as much as the goal's.
    fn price_roots(&mut self, method: &Simplicial, ranges: &[Interval], goal: &Goal, multipliers: &[f64]) {
        let tape = &method.tape;
        self.prices.fill(0.0);
        let mut spread = TINY;
        for (piece, multiplier) in goal.pieces.iter().zip(multipliers) {
            for (weight, &slot) in piece.weights.iter().zip(&tape.objectives).filter(|term| *term.0 != 0.0) {
                let price = weight * (multiplier + IDLE_PIECE);
                self.prices[slot] += price;
                spread += price * ranges[slot].width();
            }
        }
        let caps = goal.caps.iter().map(|cap| (tape.objectives[cap.objective], Interval::at_most(cap.limit)));
        for (slot, limits) in tape.constraints.iter().copied().chain(caps) {
            if ranges[slot].low <= limits.low || ranges[slot].high >= limits.high {
                self.prices[slot] += spread / (tape.operations[slot].image(ranges).width() + TINY);
            }
        }
    }

    /// Adds the operation's own error, and passes its price and all its error to its operands.
    fn pass_down(&mut self, slot: Slot, operation: &Operation, ranges: &[Interval]) {
        let (range, width) = (ranges[slot], |slot: Slot| ranges[slot].width());
        let (slopes, error) = match *operation {
            Operation::Variable | Operation::Residual(_) => return,
            Operation::Sum(ref sum) => return self.share_among(slot, sum.terms.iter().copied(), ranges),
            Operation::Same(a, b, _) => ([(0.0, a), (1.0, b)], 0.0),
            Operation::Apply(function, a) => {
                let error = 0.125 * function.slopes(ranges[a], range).width() * width(a);
                ([((range.width() + TINY) / (width(a) + TINY), a), (0.0, a)], error)
            }
            Operation::Product(a, b) => {
                ([(ranges[b].magnitude(), a), (ranges[a].magnitude(), b)], 0.25 * width(a) * width(b))
            }
            Operation::Quotient(a, b) => {
                let inverse = 1.0 / ranges[b].magnitude();
                ([(inverse, a), (range.magnitude() * inverse, b)], 0.25 * range.width() * width(b) * inverse)
            }
            Operation::Min(a, b) | Operation::Max(a, b) => {
                let slope = |x: Slot| f64::from(!ranges[x].intersect(range).is_empty());
                ([(slope(a), a), (slope(b), b)], 0.25 * larger(ranges[a].intersect(ranges[b]).width(), 0.0))
            }
        };
        let error = self.prices[slot] * smaller(error, range.width());
        if let Operation::Product(a, b) = *operation {
            // Halving either factor halves the error, however little it moves the product.
            [a, b].into_iter().for_each(|factor| self.errors[factor] += 0.5 * error);
        } else {
            self.errors[slot] += error;
        }
        self.share_among(slot, slopes.into_iter(), ranges);
    }

    /// Each operand takes a share of the error by how much of the slot's width it causes.
    #[inline(always)]
    fn share_among(&mut self, slot: Slot, slopes: impl Iterator<Item = (f64, Slot)> + Clone, ranges: &[Interval]) {
        let reach = |(slope, operand): (f64, Slot)| slope.abs() * ranges[operand].width();
        let (price, error) = (self.prices[slot], self.errors[slot] / (slopes.clone().map(reach).sum::<f64>() + TINY));
        for (slope, operand) in slopes {
            self.prices[operand] += price * slope.abs();
            self.errors[operand] += error * reach((slope, operand));
        }
    }
}
