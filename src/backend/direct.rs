//! `box-direct`: Horai, Kobayashi and Nitta, "A Linearized Relaxing Algorithm for the Specific
//! Nonlinear Optimization Problem" (2016).
//!
//! No variable is added. On a box in logarithmic space, `h` is replaced by a line over the ratio's
//! range, and the ratio by a line for its numerator over one end of its denominator's range. That
//! last step makes the bound first order.

use super::signomial::{Estimate, Estimates, Form, Halt, Model, RangeFinder, Reformulation, Relaxation, Term};
use crate::numeric::{Interval, larger};

pub(super) struct Direct {
    model: Model,
    /// For each term of each form in turn, its denominator's range on the feasible set: positive.
    denominators: Vec<Interval>,
}

impl Reformulation for Direct {
    fn new(mut model: Model, finder: &mut RangeFinder) -> Result<Self, Halt> {
        let terms = model.objectives.iter_mut().chain(&mut model.constraints).flat_map(|form| &mut form.terms);
        let denominators = terms.map(|term| finder.orient::<Self>(term)).collect::<Result<_, _>>()?;
        Ok(Self { model, denominators })
    }
}

impl Relaxation for Direct {
    type Scratch = Estimate;

    fn root(&self) -> &[Interval] {
        &self.model.logs
    }

    fn constraints(&self) -> usize {
        self.model.constraints.len()
    }

    fn estimate(&self, ranges: &[Interval], estimates: &mut Estimates, scratch: &mut Estimate) -> bool {
        let mut denominators = self.denominators.iter();
        self.model.forms().zip(estimates.in_order()).all(|(Form { signomial, terms }, estimate)| {
            estimate.add_signomial(Interval::ONE, signomial, ranges);
            let mut terms = terms.iter().zip(&mut denominators);
            terms.all(|(term, &denominator)| add_term(estimate, term, denominator, ranges, scratch).is_some())
        })
    }
}

/// `None` if the term is defined at no feasible point of the box.
fn add_term(
    estimate: &mut Estimate,
    term: &Term,
    denominator: Interval,
    ranges: &[Interval],
    scratch: &mut Estimate,
) -> Option<()> {
    let occupied = |range: Interval| (!range.is_empty()).then_some(range);
    let denominator = occupied(denominator.intersect(scratch.enclose(&term.denominator, ranges)))?;
    let ratio = scratch.enclose(&term.numerator, ranges) / denominator;
    let least = Interval::point(estimate.least) + occupied(term.outer.image(ratio))?;
    let line = term.outer.line(ratio)?;
    // The paper needs a numerator that is not negative, and N / D is (N + shift D) / D - shift.
    let shift = larger(-ratio.low, 0.0);
    let divisor = if line.slope >= 0.0 { denominator.high } else { denominator.low };
    let factor = Interval::point(line.slope) / Interval::point(divisor);
    estimate.add_constant(Interval::point(line.offset));
    estimate.add_signomial(factor, &term.numerator, ranges);
    if !shift.is_finite() {
        estimate.add_constant(Interval::ENTIRE);
    } else if shift > 0.0 {
        estimate.add_signomial(factor * shift, &term.denominator, ranges);
        estimate.add_constant(Interval::point(-line.slope) * shift);
    }
    estimate.least = least.low;
    Some(())
}
