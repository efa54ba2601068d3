//! Identities among products, which relaxing each product by itself would lose: the first level of the
//! reformulation-linearization technique (RLT) of Sherali and Adams.

use rustc_hash::FxHashMap;

use super::{Operation, Slot, Sum, Tape};
use crate::numeric::{Function, Interval};

/// No more products are added than this, each of which costs a column and four rows.
const MOST_NEW_PRODUCTS: usize = 50_000;

struct Extension<'a> {
    tape: &'a mut Tape,
    products: FxHashMap<(Slot, Slot), Slot>,
    room: usize,
}

impl Tape {
    /// Adds the identities, with the products that they need.
    pub fn add_identities(&mut self) {
        let products = self.computed().filter_map(|(slot, operation)| match *operation {
            Operation::Product(a, b) => Some(((a.min(b), a.max(b)), slot)),
            Operation::Apply(Function::Power(2.0), a) => Some(((a, a), slot)),
            _ => None,
        });
        let (products, slots) = (products.collect(), self.variables()..self.operations.len());
        let mut extension = Extension { tape: self, products, room: MOST_NEW_PRODUCTS };
        let mut reciprocals = FxHashMap::default();
        for slot in slots {
            match extension.tape.operations[slot] {
                Operation::Product(a, b) => {
                    [(a, b), (b, a)].into_iter().for_each(|(factor, sum)| extension.distribute(slot, factor, sum))
                }
                Operation::Quotient(above, below) => extension.lift_reciprocal(slot, above, below, &mut reciprocals),
                _ => {}
            }
        }
    }
}

impl Extension<'_> {
    fn push(&mut self, operation: Operation) -> Slot {
        let range = operation.image(&self.tape.ranges);
        self.tape.ranges.push(if range.is_empty() { Interval::ENTIRE } else { range });
        self.tape.operations.push(operation);
        self.tape.operations.len() - 1
    }

    /// The slot as a sum of variables.
    fn linear(&self, slot: Slot) -> Option<Sum> {
        match &self.tape.operations[slot] {
            Operation::Variable => Some(Sum { terms: vec![(1.0, slot)], ..Sum::default() }),
            Operation::Sum(sum) if sum.terms.iter().all(|term| term.1 < self.tape.variables()) => Some(sum.clone()),
            _ => None,
        }
    }

    fn product(&mut self, a: Slot, b: Slot) -> Slot {
        let key = (a.min(b), a.max(b));
        if !self.products.contains_key(&key) {
            let slot = self.push(if a == b {
                Operation::Apply(Function::Power(2.0), a)
            } else {
                Operation::Product(key.0, key.1)
            });
            self.products.insert(key, slot);
            self.room = self.room.saturating_sub(1);
        }
        self.products[&key]
    }

    /// States that `factor` times `sum`, multiplied out, equals `result`, or one if there is none.
    fn equate(&mut self, factor: Slot, sum: &Sum, result: Option<Slot>) {
        let constant = sum.constant.middle();
        let mut terms: Vec<_> =
            sum.terms.iter().map(|&(coefficient, x)| (coefficient, self.product(factor, x))).collect();
        terms
            .extend((constant != 0.0).then_some((constant, factor)).into_iter().chain(result.map(|slot| (-1.0, slot))));
        let rounded = (sum.constant - Interval::point(constant)) * self.tape.ranges[factor];
        let constant = rounded - Interval::point(f64::from(result.is_none()));
        let slot = self.push(Operation::Sum(Sum { terms, constant, uncertainty: sum.uncertainty }));
        self.tape.ranges[slot] = Interval::ZERO;
        self.tape.identities.push(slot);
    }

    /// `q * sum(d) = sum(q * d)`, where most of those products occur anyway, as they do in pooling.
    fn distribute(&mut self, product: Slot, factor: Slot, sum: Slot) {
        let Some(sum) = self.linear(sum).filter(|_| sum >= self.tape.variables()) else { return };
        let known = sum
            .terms
            .iter()
            .filter(|term| self.products.contains_key(&(factor.min(term.1), factor.max(term.1))))
            .count();
        if 2 * known > sum.terms.len() && sum.terms.len() <= self.room && self.tape.ranges[factor].is_bounded() {
            self.equate(factor, &sum, Some(product));
        }
    }

    /// A ratio of sums of binary variables is linear in their products with `y = 1/denominator`, and
    /// McCormick's planes are exact for those (Li, "A global approach for general 0-1 fractional programming").
    fn lift_reciprocal(&mut self, ratio: Slot, above: Slot, below: Slot, reciprocals: &mut FxHashMap<Slot, Slot>) {
        let is_binary = |x: Slot| self.tape.integer[x] && Interval::new(0.0, 1.0).encloses(self.tape.ranges[x]);
        let binary = |slot: Slot| self.linear(slot).filter(|sum| sum.terms.iter().all(|term| is_binary(term.1)));
        let (Some(numerator), Some(denominator)) = (binary(above), binary(below)) else { return };
        if self.tape.ranges[below].contains(0.0)
            || denominator.terms.len() < 2
            || numerator.terms.len() + denominator.terms.len() > self.room
        {
            return;
        }
        let reciprocal = *reciprocals.entry(below).or_insert_with(|| {
            let operation = Operation::Apply(Function::Power(-1.0), below);
            let known = self.tape.operations.iter().position(|other| *other == operation);
            let reciprocal = known.unwrap_or_else(|| self.push(operation));
            self.equate(reciprocal, &denominator, None);
            reciprocal
        });
        self.equate(reciprocal, &numerator, Some(ratio));
    }
}
