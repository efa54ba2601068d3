//! The monotonic reformulation: the paper's problem (P3), for any number of objectives.

use std::collections::BTreeMap;

use crate::backend::signomial::{
    Form, Halt, Model, Monomial, RangeFinder, Reformulation, Signomial, add_coordinate, check_size, linear_range,
    logarithm_of,
};
use crate::numeric::Interval;

/// A coordinate that stands for the part of an exponent along which an objective would fall.
pub(super) struct Omega {
    pub coordinate: usize,
    /// That part, as a linear form with negative coefficients.
    pub falling: Vec<(usize, f64)>,
}

impl Omega {
    /// The linear form that is at most zero.
    pub fn row(&self) -> impl Iterator<Item = (usize, f64)> + Clone {
        self.falling.iter().copied().chain([(self.coordinate, -1.0)])
    }
}

/// The coordinates are the logarithms of the variables and of the denominators, then the omegas.
#[derive(Default)]
pub(super) struct Monotonic {
    pub root: Vec<Interval>,
    /// Each denominator, made positive, with its coordinate.
    pub denominators: Vec<(usize, Signomial)>,
    pub omegas: Vec<Omega>,
    /// Each monomial increases in each coordinate.
    pub objectives: Vec<Signomial>,
    /// Each is at most zero, and has no negative exponent.
    pub constraints: Vec<Signomial>,
}

impl Monotonic {
    /// The denominators' ranges are found with the relaxation `R`.
    pub fn new<R: Reformulation>(model: Model, finder: &mut RangeFinder) -> Result<Self, Halt> {
        if let Some(term) = model.forms().flat_map(|form| &form.terms).find(|term| !term.outer.is_linear()) {
            return Err(
                finder.refusal(term, "applies a function, and the method takes only sums of ratios of signomials")
            );
        }
        let mut problem = Self { root: model.logs, ..Self::default() };
        let mut clear = |forms: Vec<Form>| -> Result<Vec<_>, Halt> {
            forms.into_iter().map(|form| problem.without_ratios::<R>(form, finder)).collect()
        };
        let (objectives, mut constraints) = (clear(model.objectives)?, clear(model.constraints)?);
        // The paper ties each from one side, which suffices only while the numerator keeps its sign.
        for (coordinate, denominator) in &problem.denominators {
            let tie = Signomial::variable(*coordinate, 1.0).plus(&denominator.negated());
            constraints.extend([tie.negated(), tie]);
        }
        let mut size = 0;
        for constraint in &constraints {
            let multiplier = multiplier(constraint);
            size += constraint.size() + constraint.monomials().len() * multiplier.size();
            check_size(size)?;
            problem.constraints.push(constraint.times(&multiplier, &problem.root));
        }
        for objective in &objectives {
            let monomials = objective.monomials().iter().map(|monomial| problem.increasing(monomial));
            let increasing = monomials.collect::<Result<_, _>>()?;
            problem.objectives.push(increasing);
        }
        Ok(problem)
    }

    /// Divides each numerator by a variable that stands for its denominator.
    fn without_ratios<R: Reformulation>(&mut self, form: Form, finder: &mut RangeFinder) -> Result<Signomial, Halt> {
        let mut monomials = form.signomial.monomials().to_vec();
        for mut term in form.terms {
            let range = finder.orient::<R>(&mut term)?;
            let (coordinate, over) = logarithm_of(term.denominator, range, &mut self.root, &mut self.denominators)?;
            let reciprocal = Signomial::monomial(term.outer.weight / over, vec![(coordinate, -1.0)]);
            monomials.extend_from_slice(term.numerator.times(&reciprocal, &self.root).monomials());
        }
        Ok(monomials.into_iter().collect())
    }

    /// Hands the exponents along which the monomial falls to an omega, which rises as they fall.
    fn increasing(&mut self, monomial: &Monomial) -> Result<Monomial, Halt> {
        // Only lower estimates are made, and they use the coefficient's lower end.
        let sign = if monomial.coefficient.low < 0.0 { -1.0 } else { 1.0 };
        let (mut exponents, mut falling): (Vec<_>, Vec<_>) =
            monomial.exponents.iter().partition(|factor: &&(usize, f64)| sign * factor.1 > 0.0);
        falling.iter_mut().for_each(|factor: &mut (usize, f64)| factor.1 *= sign);
        if let Some(omega) = self.omegas.iter().find(|omega| omega.falling == falling) {
            exponents.push((omega.coordinate, sign));
        } else if !falling.is_empty() {
            let range = linear_range(&falling, &self.root);
            let coordinate = add_coordinate(&mut self.root, range)?;
            self.omegas.push(Omega { coordinate, falling });
            exponents.push((coordinate, sign));
        }
        Ok(Monomial { coefficient: monomial.coefficient, exponents })
    }
}

/// The least monomial whose product with the constraint has no negative exponent.
fn multiplier(constraint: &Signomial) -> Signomial {
    let mut raises = BTreeMap::new();
    let factors = constraint.monomials().iter().flat_map(|monomial| &monomial.exponents);
    for &(index, exponent) in factors.filter(|factor| factor.1 < 0.0) {
        let raise = raises.entry(index).or_insert(0.0);
        *raise = f64::max(*raise, -exponent);
    }
    Signomial::monomial(Interval::ONE, raises.into_iter().collect())
}
