//! Bounds far out along variables that have no bound, where interval arithmetic says `inf - inf` of
//! `x^4 - x^3` and `inf/inf` of `log(1 + p)/p`.
//!
//! Every slot is enclosed as a factor times a power of one large size `s`, so that the fastest
//! growing terms decide.

use super::{Operation, Slot, Sum, Tape, is_open};
use crate::numeric::{Function, Interval};

/// A logarithm is compared with this power of its argument, and an exponential with its reciprocal.
const SLOW: f64 = 0.125;
const FAST: f64 = 8.0;
const FAST_FACTORIAL: f64 = 40_320.0;

/// These leave room for the rounding of a quotient.
const ABOVE_RECIPROCAL_OF_E: f64 = 0.37;
const BELOW_ONE: f64 = 0.99;

/// The passes over a slot that one call may take.
const MOST_WORK: usize = 200_000;

/// The values `factor * s^degree`.
#[derive(Clone, Copy, Debug)]
struct Growth {
    factor: Interval,
    degree: f64,
}

impl Growth {
    fn flat(factor: Interval) -> Self {
        Self { factor, degree: 0.0 }
    }

    /// A degree that is rounded up leaves a factor of `s` to a negative power, which lies in [0, 1].
    fn new(factor: Interval, degree: Interval) -> Self {
        Self { factor: if degree.width() == 0.0 { factor } else { factor.hull(Interval::ZERO) }, degree: degree.high }
    }
}

/// The part of a region in which `s`, the size of one variable, is at least `least`, itself at least 1.
struct Tail<'a> {
    least: f64,
    ranges: &'a [Interval],
    slots: Vec<Growth>,
}

impl<'a> Tail<'a> {
    /// `s` is `sign` times the variable `lead`, and the variables in `smaller` are at most `s` in size.
    fn new(tape: &Tape, ranges: &'a [Interval], (lead, sign): (Slot, f64), least: f64, smaller: &[Slot]) -> Self {
        let mut tail =
            Self { least, ranges, slots: ranges[..tape.variables()].iter().copied().map(Growth::flat).collect() };
        for &slot in smaller {
            let factor = Interval::new(-f64::from(ranges[slot].low < 0.0), f64::from(ranges[slot].high > 0.0));
            tail.slots[slot] = Growth { factor, degree: 1.0 };
        }
        tail.slots[lead] = Growth { factor: Interval::point(sign), degree: 1.0 };
        for (slot, operation) in tape.computed() {
            let growth =
                tail.of(operation).filter(|growth| !growth.factor.is_empty() && growth.factor != Interval::ENTIRE);
            tail.slots.push(growth.unwrap_or(Growth::flat(ranges[slot])));
        }
        tail
    }

    /// Holds `s^(from - to)`.
    fn power(&self, from: f64, to: f64) -> Interval {
        let (exponent, least) = (Interval::point(from) - Interval::point(to), Interval::point(self.least));
        if from == to {
            Interval::ONE
        } else if from < to {
            Interval::new(0.0, Function::Power(exponent.high).image(least).high)
        } else {
            Interval::at_least(Function::Power(exponent.low).image(least).low)
        }
    }

    /// The slot's factor at another degree.
    fn factor(&self, slot: Slot, degree: f64) -> Interval {
        let growth = self.slots[slot];
        let own = growth.factor * self.power(growth.degree, degree);
        // An empty intersection says that the tail holds no feasible point, so any factor will do.
        Some(own.intersect(self.ranges[slot] * self.power(0.0, degree))).filter(|both| !both.is_empty()).unwrap_or(own)
    }

    fn range(&self, growth: Growth) -> Interval {
        growth.factor * self.power(growth.degree, 0.0)
    }

    /// At the highest degree that shows the sum's sign, or else at the highest.
    fn sum(&self, sum: &Sum) -> Growth {
        let mut degrees: Vec<f64> = sum.terms.iter().map(|term| self.slots[term.1].degree).collect();
        degrees.extend((sum.constant != Interval::ZERO || degrees.is_empty()).then_some(0.0));
        degrees.sort_by(|a, b| b.total_cmp(a));
        degrees.dedup();
        let at = |degree: f64| {
            let terms = sum.terms.iter().map(|&(factor, slot)| sum.term(factor, self.factor(slot, degree)));
            Growth { factor: terms.fold(sum.constant * self.power(0.0, degree), |total, term| total + term), degree }
        };
        degrees
            .iter()
            .map(|&degree| at(degree))
            .find(|growth| !growth.factor.contains(0.0))
            .unwrap_or_else(|| at(degrees[0]))
    }

    fn of(&self, operation: &Operation) -> Option<Growth> {
        let (of, degree) = (|slot: Slot| self.slots[slot], |slot: Slot| Interval::point(self.slots[slot].degree));
        Some(match *operation {
            Operation::Variable | Operation::Residual(_) => return None,
            Operation::Sum(ref sum) => self.sum(sum),
            Operation::Product(a, b) => Growth::new(of(a).factor * of(b).factor, degree(a) + degree(b)),
            Operation::Quotient(a, b) => Growth::new(of(a).factor / of(b).factor, degree(a) - degree(b)),
            Operation::Min(a, b) | Operation::Max(a, b) => {
                let degree = of(a).degree.max(of(b).degree);
                let (a, b) = (self.factor(a, degree), self.factor(b, degree));
                Growth { factor: if matches!(operation, Operation::Min(..)) { a.min(b) } else { a.max(b) }, degree }
            }
            Operation::Same(first, second, _) => of(if of(first).factor.contains(0.0) { second } else { first }),
            Operation::Apply(function, a) => self.apply(function, a),
        })
    }

    fn apply(&self, function: Function, operand: Slot) -> Growth {
        let (Growth { factor, degree }, range) = (self.slots[operand], self.factor(operand, 0.0));
        let raised = |base: Interval, exponent: f64| {
            Growth::new(Function::Power(exponent).image(base), Interval::point(degree) * exponent)
        };
        let times = |growth: Growth, by: Interval| {
            if growth.factor.is_empty() { growth } else { Growth { factor: growth.factor * by, ..growth } }
        };
        match function {
            Function::Power(exponent) => raised(factor, exponent),
            Function::Abs => Growth { factor: factor.abs(), degree },
            // For t >= 1, 0 <= log(t) <= t^SLOW / (e SLOW).
            Function::Log if degree > 0.0 && range.low >= 1.0 => {
                times(raised(factor, SLOW), Interval::new(0.0, ABOVE_RECIPROCAL_OF_E / SLOW))
            }
            Function::TimesLog if range.low > 0.0 => Growth { factor: factor * Function::Log.image(range), degree },
            // For t > 0, exp(t) >= t^FAST / FAST!.
            Function::Exp if degree > 0.0 && factor.low > 0.0 => {
                times(raised(factor, FAST), Interval::at_least(BELOW_ONE / FAST_FACTORIAL))
            }
            Function::Exp if degree > 0.0 && factor.high < 0.0 => {
                times(raised(-factor, -FAST), Interval::new(0.0, FAST_FACTORIAL))
            }
            // Any other function is known by its range alone, which is always true.
            _ => Growth::flat(function.image(range)),
        }
    }
}

impl Tape {
    /// Narrows `ranges` by what the open variables' growth implies, where the `pieces` are at most
    /// `cutoff`. Returns a bound on the largest piece, which is infinite if no point is left.
    pub fn bound_by_growth(&self, ranges: &mut [Interval], pieces: &[Sum], cutoff: f64) -> f64 {
        let open: Vec<Slot> = (0..self.variables()).filter(|&slot| is_open(ranges[slot])).collect();
        let least = open.iter().map(|&slot| ranges[slot].abs().low).fold(0.0, f64::max);
        if least < 1.0 || open.len() * ranges.len() > MOST_WORK {
            return f64::NEG_INFINITY;
        }
        let ends = |slot: Slot, least: f64, range: Interval| {
            [1.0, -1.0].into_iter().filter(move |&sign| (range * sign).high >= least).map(move |sign| (slot, sign))
        };
        // Each variable that is far out is a size by itself. Together, one of them is the largest.
        let far = open.iter().map(|&slot| (slot, ranges[slot].abs().low)).filter(|far| far.1 >= 1.0);
        let mut covers: Vec<_> =
            far.map(|(slot, least)| (ends(slot, least, ranges[slot]).collect::<Vec<_>>(), least, &[][..])).collect();
        if open.len() > 1 {
            covers.push((open.iter().flat_map(|&slot| ends(slot, least, ranges[slot])).collect(), least, &open));
        }
        let mut bound = f64::NEG_INFINITY;
        for (leads, least, smaller) in covers {
            let (mut hull, mut lowest) = (vec![Interval::EMPTY; ranges.len()], f64::INFINITY);
            for tail in leads.into_iter().map(|lead| Tail::new(self, ranges, lead, least, smaller)) {
                let level =
                    pieces.iter().map(|piece| tail.range(tail.sum(piece)).low).fold(f64::NEG_INFINITY, f64::max);
                let narrowed: Vec<_> = tail
                    .slots
                    .iter()
                    .zip(tail.ranges)
                    .map(|(&growth, range)| range.intersect(tail.range(growth)))
                    .collect();
                if level <= cutoff && !narrowed.iter().any(|range| range.is_empty()) {
                    hull.iter_mut().zip(narrowed).for_each(|(hull, range)| *hull = hull.hull(range));
                    lowest = lowest.min(level);
                }
            }
            bound = bound.max(lowest);
            if bound == f64::INFINITY {
                break;
            }
            ranges.copy_from_slice(&hull);
        }
        bound
    }
}
