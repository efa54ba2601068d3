//! Stores a sum, completing its squares.
//!
//! A separable quadratic gets its exact range from completed squares, and its estimates from one
//! shared square of each variable, so that curvatures of opposite sign cancel. A convex or concave
//! one with cross terms becomes a sum of squares, which has tangents.

use super::Rewriter;
use super::form::{Form, times};
use super::quadratic::{Quadratic, accumulate};
use crate::model::{Operation, Slot};
use crate::numeric::{Function, Interval, Side};

/// A vertex further than this many widths from the bounds would cost too much precision.
const FURTHEST_VERTEX: f64 = 100.0;

const FEW_COUPLED: usize = 3;
const MOST_COUPLED_VARIABLES: usize = 200;

impl Rewriter<'_> {
    pub(super) fn store(&mut self, form: &Form) -> Slot {
        let plain = self.builder.store(form);
        let Some(quadratic) = self.builder.quadratic(form) else { return plain };
        if quadratic.products.keys().all(|(x, y)| x == y) {
            return self.separable(quadratic, plain);
        }
        if quadratic.squares_of_sign.is_some() || quadratic.linear.len() > MOST_COUPLED_VARIABLES {
            return plain;
        }
        let definite = [Side::Below, Side::Above]
            .into_iter()
            .find_map(|side| Some((self.completed(quadratic.clone(), Some(side))?, side)));
        match definite {
            Some((squares, side)) => {
                let squares = self.builder.store(&squares);
                self.builder.same(squares, plain, Some(Side::of(-side.sign())))
            }
            None => plain,
        }
    }

    fn separable(&mut self, quadratic: Quadratic, plain: Slot) -> Slot {
        let Some(completed) = self.completed(quadratic.clone(), None) else { return plain };
        let exact = if quadratic.repeats { self.builder.store(&completed) } else { plain };
        // Near a vertex of almost zero height, only the squares as they stand are precise enough.
        if completed.constant.magnitude() < 1e-4 * self.builder.range(&completed).magnitude() {
            return exact;
        }
        let mut shared = quadratic.rest.clone();
        for (&x, &slope) in &quadratic.linear {
            let centre = self.builder.centre(x);
            let offset = Form { constant: -centre, terms: vec![(Interval::ONE, x)] };
            shared.add(slope, &offset);
            if let Some(&curvature) = quadratic.products.get(&(x, x)) {
                let base = self.builder.store(&offset);
                shared.terms.push((curvature, self.builder.apply(Function::Power(2.0), base)));
            }
        }
        let shared = self.builder.store(&shared.tidy());
        self.builder.same(shared, exact, None)
    }

    /// Completes one square after another, largest first. With a side, fails unless the squares
    /// all have tangents there.
    fn completed(&mut self, quadratic: Quadratic, side: Option<Side>) -> Option<Form> {
        let Quadratic { mut products, mut linear, mut rest, .. } = quadratic;
        let size = products.values().map(|factor| factor.magnitude()).fold(0.0, f64::max);
        let usable = |factor: Interval| {
            factor.abs().low > 1e6 * factor.width() && side.is_none_or(|side| side.sign() * factor.low > 0.0)
        };
        let is_bounded = linear.keys().all(|&x| self.builder.ranges[x].is_bounded());
        loop {
            let mut diagonal =
                linear.keys().filter_map(|&x| Some((x, *products.get(&(x, x))?))).filter(|entry| usable(entry.1));
            let next = if side.is_none() {
                diagonal.next()
            } else {
                diagonal.max_by(|a, b| a.1.magnitude().total_cmp(&b.1.magnitude()))
            };
            let Some((x, mut pivot)) = next else { break };
            products.remove(&(x, x));
            let half = |factor: Interval| {
                if pivot.abs() == Interval::ONE {
                    times(times(factor, pivot), Interval::point(0.5))
                } else {
                    factor / (pivot + pivot)
                }
            };
            let slope = linear.remove(&x)?;
            let mut others: Vec<_> = if side.is_none() {
                Vec::new()
            } else {
                linear.keys().filter_map(|&y| Some((half(products.remove(&(x.min(y), x.max(y)))?), y))).collect()
            };
            let mut shift = half(slope);
            if shift.magnitude() > FURTHEST_VERTEX * self.builder.ranges[x].width() {
                rest.add(slope, &Form { constant: -self.builder.centre(x), terms: vec![(Interval::ONE, x)] });
                shift = Interval::ZERO;
            }
            // Intervals widen fast under elimination. On finite bounds, plain numbers and a tiny remainder do better.
            if others.len() > FEW_COUPLED && is_bounded {
                let (exact, reach) = (pivot, |x: Slot| self.builder.ranges[x] - self.builder.centre(x));
                pivot = Interval::point(exact.middle());
                let mut remainder = (exact - pivot) * reach(x);
                for (factor, lever) in
                    others.iter_mut().map(|(factor, y)| (factor, reach(*y))).chain([(&mut shift, Interval::ONE)])
                {
                    let rounded = Interval::point(factor.middle());
                    remainder = remainder + (exact * *factor - pivot * rounded) * lever * 2.0;
                    *factor = rounded;
                }
                rest.constant = rest.constant + remainder * reach(x);
                self.builder.blurred.extend(others.iter().map(|term| term.1).chain([x]));
            }
            rest.constant = rest.constant - times(pivot, shift.square());
            for (place, &(first, y)) in others.iter().enumerate() {
                accumulate(&mut linear, y, -(pivot * first * (shift + shift)));
                accumulate(&mut products, (y, y), -(pivot * first.square()));
                for &(second, z) in &others[place + 1..] {
                    accumulate(&mut products, (y, z), -(pivot * first * (second + second)));
                }
            }
            let mut base = Form { constant: shift, terms: others };
            base.terms.push((Interval::ONE, x));
            base.constant =
                base.terms.iter().fold(shift, |sum, &(factor, y)| sum - times(factor, self.builder.centre(y)));
            let base = self.builder.store(&base.tidy());
            rest.terms.push((pivot, self.builder.push(Operation::Apply(Function::Power(2.0), base))));
        }
        let scale = self.builder.range(&rest).magnitude();
        // What is left of a semidefinite form is rounding error, which the constant absorbs.
        for (&(x, y), &factor) in &products {
            let reach = |x: Slot| self.builder.ranges[x] - self.builder.centre(x);
            let error = factor * reach(x) * reach(y);
            if factor.magnitude() > 1e-11 * size || error.magnitude() > 1e-11 * scale || !error.is_bounded() {
                return None;
            }
            rest.constant = rest.constant + error;
            self.builder.blurred.extend([x, y]);
        }
        for (&x, &slope) in &linear {
            rest.add(slope, &Form { constant: -self.builder.centre(x), terms: vec![(Interval::ONE, x)] });
        }
        Some(rest.tidy())
    }
}
