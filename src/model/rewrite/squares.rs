//! Stores a sum, completing its squares.
//!
//! A separable quadratic gets its exact range from completed squares, and its estimates from one
//! shared square of each variable, so that curvatures of opposite sign cancel.

use super::Rewriter;
use super::builder::Builder;
use super::form::{Form, times};
use super::quadratic::{FURTHEST_VERTEX, Quadratic};
use crate::model::{ROUGHEST, Slot};
use crate::numeric::{Function, Interval};

/// Near a vertex of less than this share of the range in height, only completed squares are precise enough.
const LOW_VERTEX: f64 = 1e-4;

impl Rewriter<'_> {
    pub(super) fn store(&mut self, form: &Form) -> Slot {
        let builder = &mut self.builder;
        let mut factors = form.terms.iter().filter_map(|term| builder.linear_factors(term.1)).peekable();
        if factors.peek().is_none() {
            return builder.store_by_curvature(form);
        }
        let is_separable = factors.all(|(a, b)| matches!((&a.terms[..], &b.terms[..]), ([x], [y]) if x.1 == y.1));
        match is_separable.then(|| builder.quadratic(form)).flatten() {
            Some(quadratic) => builder.separable(&quadratic, form),
            None => {
                let factored = builder.with_factored_blocks(form);
                builder.store_by_curvature(&factored)
            }
        }
    }
}

impl Builder {
    fn separable(&mut self, quadratic: &Quadratic, form: &Form) -> Slot {
        let Some(completed) = self.completed(quadratic) else { return self.store_by_curvature(form) };
        let exact = self.store_by_curvature(if quadratic.repeats { &completed } else { form });
        if completed.constant.magnitude() < LOW_VERTEX * self.range(&completed).magnitude() {
            return exact;
        }
        let mut shared = quadratic.rest.clone();
        for (&x, &slope) in &quadratic.linear {
            let offset = self.offset(x);
            shared.add(slope, &offset);
            if let Some(&curvature) = quadratic.products.get(&(x, x)) {
                let base = self.store(&offset);
                shared.terms.push((curvature, self.apply(Function::Power(2.0), base)));
            }
        }
        let shared = self.store_by_curvature(&shared.tidy());
        self.same(shared, exact, None)
    }

    /// `None` if cancellation has left a curvature uncertain.
    fn completed(&mut self, quadratic: &Quadratic) -> Option<Form> {
        let mut form = quadratic.rest.clone();
        for (&x, &slope) in &quadratic.linear {
            let mut base = self.offset(x);
            let Some(&curvature) = quadratic.products.get(&(x, x)) else {
                form.add(slope, &base);
                continue;
            };
            (curvature.width() < ROUGHEST * curvature.abs().low).then_some(())?;
            let shift = if curvature.abs() == Interval::ONE {
                times(times(slope, curvature), Interval::point(0.5))
            } else {
                slope / (curvature + curvature)
            };
            if shift.magnitude() > FURTHEST_VERTEX * self.ranges[x].width() {
                form.add(slope, &base);
            } else {
                form.constant = form.constant - times(curvature, shift.square());
                base.constant = base.constant + shift;
            }
            let base = self.store(&base);
            form.terms.push((curvature, self.apply(Function::Power(2.0), base)));
        }
        Some(form.tidy())
    }
}
