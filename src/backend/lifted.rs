//! `box-lifted`: Horai, Kobayashi and Nitta, "Global Optimization for the Sum of Certain Nonlinear
//! Functions" (2014).
//!
//! Each numerator and each denominator gets a variable. In logarithmic space a term is then
//! `h(exp(m - l))`, and every function is a sum of functions of one linear form each. On a box,
//! each of those is replaced by its chord or by the tangent parallel to it.

use super::signomial::{
    Estimate, Estimates, Form, Halt, Model, Outer, RangeFinder, Reformulation, Relaxation, Signomial, Term, confine,
    linear_range, logarithm_of, pass_to_variables,
};
use crate::numeric::Interval;

/// A shifted numerator stays above zero by this share of its size.
const CLEARANCE: f64 = 0.5;

/// A function of the logarithm of a ratio.
struct LiftedTerm {
    outer: Outer,
    /// The numerator's coordinate less the denominator's.
    exponents: Vec<(usize, f64)>,
}

struct LiftedForm {
    signomial: Signomial,
    terms: Vec<LiftedTerm>,
}

pub(super) struct Lifted {
    root: Vec<Interval>,
    /// The added coordinates, each with the signomial whose logarithm it is.
    added: Vec<(usize, Signomial)>,
    /// The objectives, the problem's constraints, and two ties for each added coordinate.
    forms: Vec<LiftedForm>,
    objectives: usize,
}

impl Lifted {
    fn lift(&mut self, mut term: Term, finder: &mut RangeFinder) -> Result<LiftedTerm, Halt> {
        let below = finder.orient::<Self>(&mut term)?;
        let above = finder.range::<Self>(&term.numerator)?;
        // The ratio is `sign * numerator / denominator - shift`, for a numerator that is positive.
        let (numerator, range, sign, shift) = if above.low > 0.0 {
            (term.numerator.clone(), above, 1.0, 0.0)
        } else if above.high < 0.0 {
            (term.numerator.negated(), -above, -1.0, 0.0)
        } else {
            let size = if above.magnitude() > 0.0 { above.magnitude() } else { below.low };
            let shift = (CLEARANCE * size - above.low) / below.low;
            let shifted = term.numerator.plus(&term.denominator.scaled(Interval::point(shift)));
            let solved = if shifted.is_finite() { finder.range::<Self>(&shifted)? } else { Interval::ENTIRE };
            (shifted, (above + below * shift).intersect(solved), 1.0, shift)
        };
        if range.is_empty() {
            return Err(Halt::Infeasible);
        } else if !(range.low > 0.0 && range.is_bounded() && numerator.is_finite()) {
            return Err(finder.refusal(&term, "has a numerator that may overflow"));
        }
        let (above, times) = logarithm_of(numerator, range, &mut self.root, &mut self.added)?;
        let (below, over) = logarithm_of(term.denominator, below, &mut self.root, &mut self.added)?;
        let mut exponents = if above == below { Vec::new() } else { vec![(above, 1.0), (below, -1.0)] };
        exponents.sort_by_key(|factor| factor.0);
        Ok(LiftedTerm { outer: term.outer.of_exponential(times / over * sign, -shift), exponents })
    }
}

impl Reformulation for Lifted {
    fn new(model: Model, finder: &mut RangeFinder) -> Result<Self, Halt> {
        let mut lifted =
            Self { root: model.logs, added: Vec::new(), forms: Vec::new(), objectives: model.objectives.len() };
        for Form { signomial, terms } in model.objectives.into_iter().chain(model.constraints) {
            let terms = terms.into_iter().map(|term| lifted.lift(term, finder)).collect::<Result<_, _>>()?;
            lifted.forms.push(LiftedForm { signomial, terms });
        }
        // The paper ties each from one side, which suffices only while `h` is monotone.
        for (coordinate, signomial) in &lifted.added {
            let tie = Signomial::variable(*coordinate, 1.0).plus(&signomial.negated());
            lifted.forms.extend([tie.negated(), tie].map(|signomial| LiftedForm { signomial, terms: Vec::new() }));
        }
        Ok(lifted)
    }
}

impl Relaxation for Lifted {
    type Scratch = Estimate;

    fn root(&self) -> &[Interval] {
        &self.root
    }

    fn constraints(&self) -> usize {
        self.forms.len() - self.objectives
    }

    fn follow(&self, ranges: &mut [Interval], scratch: &mut Estimate) -> bool {
        self.added.iter().all(|(coordinate, signomial)| {
            let values = scratch.enclose(signomial, ranges);
            confine(&mut ranges[*coordinate], values)
        })
    }

    fn estimate(&self, ranges: &[Interval], estimates: &mut Estimates, _: &mut Estimate) -> bool {
        for (form, estimate) in self.forms.iter().zip(estimates.in_order()) {
            estimate.add_signomial(Interval::ONE, &form.signomial, ranges);
            for LiftedTerm { outer, exponents } in &form.terms {
                let logarithm = linear_range(exponents, ranges);
                let image = outer.image(logarithm);
                let Some(line) = outer.line(logarithm).filter(|_| !image.is_empty()) else { return false };
                estimate.add_function((1.0, line), image, outer.gap(line, logarithm), exponents, ranges);
            }
        }
        true
    }

    fn pass_on(&self, errors: &mut [f64], ranges: &[Interval]) {
        pass_to_variables(&self.added, errors, ranges);
    }
}
