//! Finds the form of each expression, multiplying out products and integer powers.
//!
//! A form equals its expression wherever that is defined, and may be defined at more points.

use super::outer::MOST_STEPS;
use super::{Form, Halt, Outer, Signomial, Term};
use crate::model::{Node, NodeId, Problem};
use crate::numeric::{Function, Interval};

/// The most numbers that recognition may make, which bounds its time and memory.
const MOST_WORK: usize = 2_000_000;

/// An integer power of a sum is multiplied out up to this exponent, and is else an `h`.
const LARGEST_EXPANDED_POWER: f64 = 12.0;

const TOO_LARGE: &str = "is past the limit on multiplying expressions out into signomials";
const NOT_ONE_RATIO: &str = "applies a function to a sum that is no single function of one ratio of signomials";
const NOT_A_SUM: &str = "multiplies or divides a function by something that varies, so it is no function of one ratio";

/// A form, or what is wrong with the expression.
type Attempt<T = Form> = Result<T, &'static str>;

/// Each node's form, in order.
pub(super) fn recognize(problem: &Problem, logs: &[Interval]) -> Result<Vec<Form>, Halt> {
    let (mut forms, mut work) = (Vec::new(), 0);
    for source in problem.graph.ids() {
        let form = Recognizer { logs, source, work: &mut work }
            .form(problem.graph.node(source), &forms)
            .and_then(|form| if form.is_finite() { Ok(form) } else { Err("holds a number too large to compute with") })
            .map_err(|fault| Halt::Refused(format!("{} {fault}", problem.describe(source))))?;
        forms.push(form);
    }
    Ok(forms)
}

struct Recognizer<'a> {
    logs: &'a [Interval],
    source: NodeId,
    work: &'a mut usize,
}

fn one() -> Signomial {
    Signomial::constant(Interval::ONE)
}

impl Recognizer<'_> {
    fn charge(&mut self, work: usize) -> Attempt<()> {
        *self.work = self.work.saturating_add(work);
        if *self.work > MOST_WORK { Err(TOO_LARGE) } else { Ok(()) }
    }

    fn form(&mut self, node: &Node, forms: &[Form]) -> Attempt {
        let of = |id: NodeId| &forms[id.index()];
        self.charge(1)?;
        node.operands().try_for_each(|id| self.charge(of(id).size()))?;
        match *node {
            Node::Constant(value) => Ok(Signomial::constant(Interval::point(value)).into()),
            Node::Variable(index) => Ok(Signomial::variable(index, 1.0).into()),
            Node::Sum { constant, ref terms } => {
                let parts = terms.iter().map(|&(factor, id)| of(id).scaled(Interval::point(factor)));
                Ok(parts.chain([Signomial::constant(Interval::point(constant)).into()]).sum())
            }
            Node::Product(a, b) => self.product(of(a), of(b)),
            Node::Quotient(a, b) => {
                let reciprocal = self.reciprocal(of(b))?;
                self.product(of(a), &reciprocal)
            }
            Node::Apply(Function::Power(exponent), a) => self.power(of(a), exponent),
            Node::Apply(function, a) => self.apply(function, of(a)),
            Node::Min(..) | Node::Max(..) => Err("chooses between two expressions, so it is no function of one ratio"),
        }
    }

    fn times(&mut self, a: &Signomial, b: &Signomial) -> Attempt<Signomial> {
        self.charge(1 + a.size() * b.monomials().len() + b.size() * a.monomials().len())?;
        Ok(a.times(b, self.logs))
    }

    fn term(&self, outer: Outer, numerator: Signomial, denominator: Signomial) -> Form {
        Term { outer, numerator, denominator, source: self.source }.into()
    }

    /// A signomial where the denominator is a monomial, and else a ratio.
    fn ratio(&mut self, weight: Interval, numerator: Signomial, denominator: Signomial) -> Attempt {
        if let [monomial] = denominator.monomials()
            && let Some(reciprocal) = monomial.power(-1.0, self.logs)
        {
            return Ok(self.times(&numerator, &Signomial::from_iter([reciprocal]))?.scaled(weight).into());
        }
        Ok(self.term(Outer::IDENTITY, numerator, denominator).scaled(weight))
    }

    /// A rational form over one denominator.
    fn fraction(&mut self, form: &Form) -> Attempt<(Signomial, Signomial)> {
        let (mut numerator, mut denominator) = (form.signomial.clone(), one());
        for term in &form.terms {
            let added = self.times(&term.numerator, &denominator)?.scaled(term.outer.weight);
            numerator = self.times(&numerator, &term.denominator)?.plus(&added);
            denominator = self.times(&denominator, &term.denominator)?;
        }
        Ok((numerator, denominator))
    }

    fn reciprocal(&mut self, form: &Form) -> Attempt {
        if !form.is_rational() {
            return Err(NOT_A_SUM);
        }
        let (numerator, denominator) = self.fraction(form)?;
        self.ratio(Interval::ONE, denominator, numerator)
    }

    fn product(&mut self, a: &Form, b: &Form) -> Attempt {
        if !(a.is_rational() && b.is_rational()) {
            return Err(NOT_A_SUM);
        }
        let mut parts = vec![self.times(&a.signomial, &b.signomial)?.into()];
        for (signomial, terms) in [(&a.signomial, &b.terms), (&b.signomial, &a.terms)] {
            for term in terms.iter().filter(|_| !signomial.monomials().is_empty()) {
                self.charge(term.denominator.size())?;
                let numerator = self.times(signomial, &term.numerator)?;
                parts.push(self.ratio(term.outer.weight, numerator, term.denominator.clone())?);
            }
        }
        for (one, other) in a.terms.iter().flat_map(|one| b.terms.iter().map(move |other| (one, other))) {
            let numerator = self.times(&one.numerator, &other.numerator)?;
            let denominator = self.times(&one.denominator, &other.denominator)?;
            parts.push(self.ratio(one.outer.weight * other.outer.weight, numerator, denominator)?);
        }
        Ok(parts.into_iter().sum())
    }

    fn power(&mut self, base: &Form, exponent: f64) -> Attempt {
        if let ([monomial], []) = (base.signomial.monomials(), &base.terms[..])
            && let Some(power) = monomial.power(exponent, self.logs)
        {
            return Ok(Signomial::from_iter([power]).into());
        } else if !base.is_rational() || exponent.fract() != 0.0 || exponent.abs() > LARGEST_EXPANDED_POWER {
            return self.apply(Function::Power(exponent), base);
        }
        let (numerator, denominator) = self.fraction(base)?;
        let factors = 0..exponent.abs() as u32;
        let mut raise = |base: &Signomial| factors.clone().try_fold(one(), |power, _| self.times(&power, base));
        let (above, below) = (raise(&numerator)?, raise(&denominator)?);
        if exponent > 0.0 { self.ratio(Interval::ONE, above, below) } else { self.ratio(Interval::ONE, below, above) }
    }

    fn apply(&mut self, function: Function, argument: &Form) -> Attempt {
        if let (Some(shift), [term]) = (argument.signomial.as_constant(), &argument.terms[..]) {
            let outer = term.outer.then(shift, function);
            if outer.steps() > MOST_STEPS {
                return Err("is past the limit on functions nested around one ratio");
            }
            Ok(self.term(outer, term.numerator.clone(), term.denominator.clone()))
        } else if argument.is_rational() {
            let (numerator, denominator) = self.fraction(argument)?;
            Ok(self.term(Outer::IDENTITY.then(Interval::ZERO, function), numerator, denominator))
        } else {
            Err(NOT_ONE_RATIO)
        }
    }
}
