//! Quadratics with cross terms. Each convex or concave block of variables becomes a sum of squares,
//! which has tangents.

use nalgebra::DMatrix;

use super::builder::Builder;
use super::factor::{Squares, squares};
use super::form::{Form, times};
use super::quadratic::{FURTHEST_VERTEX, Quadratic};
use crate::model::{Operation, Residual, Slot};
use crate::numeric::{Function, Interval, Side};

/// Up to this many, the products stay on the tape too, for their range and for the nonconvex side.
const MOST_KEPT_PRODUCTS: usize = 500;

/// A dense factor in more variables than this would not fit the limits on memory.
const MOST_VARIABLES: usize = 3000;

/// Common factors put most of a form into its first few squares. Tangents of each of those converge far
/// sooner than tangents of their sum, so squares of this many times the mean weight stay apart.
const LEADING_WEIGHT: f64 = 0.5;
const MOST_LEADING: usize = 16;

/// Tangents of the sum of this many converge soon anyway, and the whole form is the better guide to branching.
const FEW_SQUARES: usize = 100;

/// A larger block keeps its products too if it is this sparse, since they then add few columns.
const KEPT_PRODUCTS_PER_VARIABLE: usize = 4;

impl Builder {
    /// The form with its definite blocks as squares.
    pub(super) fn with_factored_blocks(&mut self, form: &Form) -> Form {
        let (blocks, mut rest) = self.blocks(form);
        for block in blocks {
            match self.factored(&block) {
                Some(slot) => rest.terms.push((Interval::ONE, slot)),
                None => rest.terms.extend(block.terms),
            }
        }
        rest.tidy()
    }

    /// The quadratic and linear terms of each set of variables that products connect, and all else.
    fn blocks(&self, form: &Form) -> (Vec<Form>, Form) {
        let mut leaders: Vec<Slot> = (0..self.variables).collect();
        let leader = |leaders: &mut [Slot], mut x: Slot| {
            while leaders[x] != x {
                (leaders[x], x) = (leaders[leaders[x]], leaders[x]);
            }
            x
        };
        let (mut is_quadratic, mut members) = (vec![false; self.variables], Vec::new());
        for &(_, slot) in &form.terms {
            let factors = self.linear_factors(slot);
            let mut variables =
                factors.iter().flat_map(|(a, b)| a.terms.iter().chain(&b.terms)).map(|term| term.1).peekable();
            members.push(variables.peek().copied().or((slot < self.variables).then_some(slot)));
            for (x, first) in variables.zip(std::iter::repeat(members[members.len() - 1]).flatten()) {
                let (own, other) = (leader(&mut leaders, x), leader(&mut leaders, first));
                (leaders[own], is_quadratic[x]) = (other, true);
            }
        }
        let (mut blocks, mut rest) = (std::collections::BTreeMap::new(), Form::constant(form.constant));
        for (&term, member) in form.terms.iter().zip(members) {
            match member.filter(|&x| is_quadratic[x]) {
                Some(x) => blocks
                    .entry(leader(&mut leaders, x))
                    .or_insert_with(|| Form::constant(Interval::ZERO))
                    .terms
                    .push(term),
                None => rest.terms.push(term),
            }
        }
        (blocks.into_values().collect(), rest)
    }

    fn factored(&mut self, block: &Form) -> Option<Slot> {
        let quadratic = self.quadratic(block)?;
        let variables: Vec<Slot> = quadratic.linear.keys().copied().collect();
        let sign = quadratic.products.get(&(variables[0], variables[0]))?.middle().signum();
        let is_curved = |&x: &Slot| quadratic.products.get(&(x, x)).is_some_and(|factor| (*factor * sign).low > 0.0);
        ((2..=MOST_VARIABLES).contains(&variables.len()) && variables.iter().all(is_curved)).then_some(())?;
        let squares = self.squares_of(&quadratic, &variables, sign)?;
        let form = self.form_of(&squares, &quadratic, &variables, sign);
        let slot = self.store(&form);
        if quadratic.is_sum_of_squares {
            // The factor is triangular, so that a limit on the sum bounds one variable after another.
            let plain = self.store(block);
            return Some(self.same(plain, slot, None));
        } else if block.terms.len() <= MOST_KEPT_PRODUCTS.max(KEPT_PRODUCTS_PER_VARIABLE * variables.len()) {
            let plain = self.store(block);
            return Some(self.same(slot, plain, Some(Side::of(-sign))));
        }
        self.ranges[slot] = self.ranges[slot].intersect(self.range(block));
        Some(slot)
    }

    fn squares_of(&self, quadratic: &Quadratic, variables: &[Slot], sign: f64) -> Option<Squares> {
        let size = variables.len();
        let (mut matrix, mut radius) = (DMatrix::zeros(size, size), DMatrix::zeros(size, size));
        for (&(x, y), &factor) in &quadratic.products {
            let [i, j] = [x, y].map(|slot| variables.partition_point(|&other| other < slot));
            let entry = times(factor, Interval::point(if i == j { sign } else { 0.5 * sign }));
            for place in [(i, j), (j, i)] {
                (matrix[place], radius[place]) = (entry.middle(), entry.width());
            }
        }
        let linear: Vec<_> = quadratic.linear.values().map(|&slope| slope * sign).collect();
        squares(&matrix, &radius, &linear, |column, shift| {
            let widths = column.iter().zip(variables).filter(|(entry, _)| **entry != 0.0);
            shift.abs() <= FURTHEST_VERTEX * widths.map(|(entry, &x)| entry.abs() * self.ranges[x].width()).sum::<f64>()
        })
    }

    fn form_of(&mut self, squares: &Squares, quadratic: &Quadratic, variables: &[Slot], sign: f64) -> Form {
        let (mut form, sign) = (quadratic.rest.clone(), Interval::point(sign));
        form.constant = form.constant + times(sign, squares.constant);
        let (mut dense, mut residual) = (Form::constant(Interval::ZERO), Residual::default());
        let weights: Vec<_> = squares.lower.column_iter().map(|column| column.norm_squared()).collect();
        let mean = weights.iter().sum::<f64>() / weights.len() as f64;
        let is_leading = |place: usize| {
            weights.len() > FEW_SQUARES && place < MOST_LEADING && weights[place] > LEADING_WEIGHT * mean
        };
        for (place, &x) in variables.iter().enumerate() {
            let mut base = Form::constant(Interval::point(squares.shifts.as_ref().map_or(0.0, |shifts| shifts[place])));
            for (&entry, &y) in squares.lower.column(place).iter().zip(variables).filter(|(entry, _)| **entry != 0.0) {
                base.constant = base.constant - self.centre(y) * entry;
                base.terms.push((Interval::point(entry), y));
            }
            let base = self.store(&base);
            if is_leading(place) { &mut form } else { &mut dense }
                .terms
                .push((sign, self.apply(Function::Power(2.0), base)));
            let offset = self.offset(x);
            if squares.shifts.is_none() {
                form.add(quadratic.linear[&x], &offset);
            }
            let offset = self.store(&offset);
            residual.terms.push((times(sign, squares.residual[place]), offset));
            if squares.diagonal[place] != 0.0 {
                form.terms.push((sign * squares.diagonal[place], self.apply(Function::Power(2.0), offset)));
            }
        }
        // The lesser squares have a slot of their own, so that they can share one column.
        form.terms.push((Interval::ONE, self.store(&dense.tidy())));
        form.terms.push((Interval::ONE, self.push(Operation::Residual(residual))));
        form.tidy()
    }
}
