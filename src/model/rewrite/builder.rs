//! A tape under construction, which stores each distinct operation once and knows its range.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHasher};

use super::form::{Form, times};
use crate::model::{Curvature, LinearRow, Operation, ROUNDING_MARGIN, Slot, Sum, Tape};
use crate::numeric::{Function, Interval, Side};

/// A coefficient known to this share of itself is uncertain, and a rougher one leaves a trace in the constant.
const MOST_UNCERTAINTY: f64 = 1e-12;
const MOST_UNCERTAINTY_IF_OPEN: f64 = 1e-6;

/// This many terms of one curvature get a slot of their own.
const MANY_TERMS: usize = 16;

pub(super) struct Builder {
    pub operations: Vec<Operation>,
    pub ranges: Vec<Interval>,
    pub variables: usize,
    /// Slots of which some trace went into a constant.
    pub absorbed: Vec<Slot>,
    curvatures: Vec<Curvature>,
    known: FxHashMap<u64, Slot>,
}

fn fingerprint(operation: &Operation) -> u64 {
    let mut hasher = FxHasher::default();
    std::mem::discriminant(operation).hash(&mut hasher);
    match operation {
        Operation::Sum(sum) => {
            hasher.write_u64(sum.constant.low.to_bits());
            sum.terms.iter().for_each(|term| hasher.write_u64(term.0.to_bits()));
        }
        Operation::Apply(function, _) => hasher.write_u64(function.fingerprint()),
        _ => {}
    }
    operation.operands().for_each(|slot| slot.hash(&mut hasher));
    hasher.finish()
}

impl Builder {
    pub fn new(bounds: &[Interval]) -> Self {
        let operations = vec![Operation::Variable; bounds.len()];
        Self {
            operations,
            ranges: bounds.to_vec(),
            variables: bounds.len(),
            absorbed: Vec::new(),
            curvatures: vec![Curvature::AFFINE; bounds.len()],
            known: FxHashMap::default(),
        }
    }

    pub fn push(&mut self, operation: Operation) -> Slot {
        let fingerprint = fingerprint(&operation);
        // Sums that are only known roughly may differ, however alike they look.
        let is_rough = match &operation {
            Operation::Sum(sum) => sum.uncertainty > 0.0 || sum.constant.width() > 0.0,
            operation => matches!(operation, Operation::Residual(_)),
        };
        if let Some(&slot) = self.known.get(&fingerprint).filter(|_| !is_rough)
            && self.operations[slot] == operation
        {
            return slot;
        }
        // Propagation will find an empty range again, and draw the conclusion.
        let range = operation.image(&self.ranges);
        self.ranges.push(if range.is_empty() { Interval::ENTIRE } else { range });
        self.operations.push(operation);
        self.curvatures.push(Curvature::of_last(&self.operations, &self.ranges, &self.curvatures).0);
        self.known.insert(fingerprint, self.operations.len() - 1);
        self.operations.len() - 1
    }

    pub fn apply(&mut self, function: Function, operand: Slot) -> Slot {
        self.push(Operation::Apply(function, operand))
    }

    pub fn same(&mut self, first: Slot, second: Slot, second_side: Option<Side>) -> Slot {
        if first == second { first } else { self.push(Operation::Same(first, second, second_side)) }
    }

    pub fn range(&self, form: &Form) -> Interval {
        form.terms.iter().fold(form.constant, |sum, &(factor, slot)| sum + factor * self.ranges[slot])
    }

    /// Rounds the coefficients. What that loses goes to the uncertainty, or to the constant when
    /// cancellation has made it large.
    pub fn rounded(&mut self, form: &Form) -> Sum {
        let mut sum = Sum { terms: Vec::with_capacity(form.terms.len()), constant: form.constant, uncertainty: 0.0 };
        for &(factor, slot) in &form.terms {
            let middle = if factor.contains(0.0) || !factor.is_bounded() { 0.0 } else { factor.middle() };
            let relative = ROUNDING_MARGIN * factor.width() / middle.abs();
            if relative <= if self.ranges[slot].is_bounded() { MOST_UNCERTAINTY } else { MOST_UNCERTAINTY_IF_OPEN } {
                sum.uncertainty = sum.uncertainty.max(relative);
            } else {
                sum.constant = sum.constant + (factor - Interval::point(middle)) * self.ranges[slot];
                self.absorbed.push(slot);
            }
            if middle != 0.0 {
                sum.terms.push((middle, slot));
            }
        }
        sum
    }

    /// A slot that holds the form as it stands.
    pub fn store(&mut self, form: &Form) -> Slot {
        match form.as_term() {
            Some((Interval::ONE, slot)) => slot,
            _ => {
                let sum = self.rounded(form);
                self.push(Operation::Sum(sum))
            }
        }
    }

    /// Like `store`, but many convex or concave terms among others are summed first.
    pub fn store_by_curvature(&mut self, form: &Form) -> Slot {
        if form.terms.len() <= MANY_TERMS {
            return self.store(form);
        }
        let mut rest = form.clone();
        for side in Side::BOTH {
            let belongs = |&(factor, slot): &(Interval, Slot)| {
                self.curvatures[slot].times(factor.middle()) == Curvature::on(side)
            };
            let (group, others): (Vec<_>, Vec<_>) = rest.terms.iter().copied().partition(belongs);
            if group.len() >= MANY_TERMS && others.iter().any(|term| self.curvatures[term.1] != Curvature::AFFINE) {
                rest.terms = others;
                rest.terms.push((Interval::ONE, self.store(&Form { constant: Interval::ZERO, terms: group })));
            }
        }
        self.store(&rest.tidy())
    }

    /// The slot as a form, opened up if it is a sum.
    pub fn opened(&self, slot: Slot) -> Form {
        let Operation::Sum(sum) = &self.operations[slot] else { return Form::of(slot) };
        Form {
            constant: sum.constant,
            terms: sum
                .terms
                .iter()
                .map(|&(factor, slot)| (times(sum.spread(), Interval::point(factor)), slot))
                .collect(),
        }
    }

    pub fn is_linear(&self, form: &Form) -> bool {
        form.terms.iter().all(|term| term.1 < self.variables)
    }

    /// Drops the slots that rewriting has left unused.
    pub fn finish(
        self,
        integer: Vec<bool>,
        objectives: &[Slot],
        constraints: &[(Slot, Interval)],
        rows: Vec<LinearRow>,
    ) -> Tape {
        let mut used = vec![false; self.operations.len()];
        used[..self.variables].fill(true);
        self.absorbed.iter().for_each(|&slot| used[slot] = true);
        objectives.iter().chain(constraints.iter().map(|row| &row.0)).for_each(|&slot| used[slot] = true);
        for (slot, operation) in self.operations.iter().enumerate().rev() {
            if used[slot] {
                operation.operands().for_each(|operand| used[operand] = true);
            }
        }
        let (mut names, mut operations, mut ranges) = (Vec::new(), Vec::new(), Vec::new());
        for ((mut operation, range), used) in self.operations.into_iter().zip(self.ranges).zip(used) {
            names.push(operations.len());
            match &mut operation {
                Operation::Variable => {}
                Operation::Sum(sum) => sum.terms.iter_mut().for_each(|term| term.1 = names[term.1]),
                Operation::Residual(residual) => residual.terms.iter_mut().for_each(|term| term.1 = names[term.1]),
                Operation::Apply(_, a) => *a = names[*a],
                Operation::Product(a, b)
                | Operation::Quotient(a, b)
                | Operation::Min(a, b)
                | Operation::Max(a, b)
                | Operation::Same(a, b, _) => (*a, *b) = (names[*a], names[*b]),
            }
            if used {
                operations.push(operation);
                ranges.push(range);
            }
        }
        Tape {
            operations,
            integer,
            objectives: objectives.iter().map(|&slot| names[slot]).collect(),
            constraints: constraints.iter().map(|&(slot, limits)| (names[slot], limits)).collect(),
            rows,
            identities: Vec::new(),
            absorbed: self.absorbed.iter().map(|&slot| names[slot]).collect(),
            ranges,
        }
    }
}
