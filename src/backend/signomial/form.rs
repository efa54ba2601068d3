//! A function of the papers' class: a signomial plus a sum of `h(signomial / signomial)`.

use super::{Outer, Signomial};
use crate::model::NodeId;
use crate::numeric::Interval;

#[derive(Clone, Debug)]
pub(crate) struct Term {
    pub outer: Outer,
    pub numerator: Signomial,
    pub denominator: Signomial,
    /// The expression that it came from, for messages.
    pub source: NodeId,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Form {
    pub signomial: Signomial,
    pub terms: Vec<Term>,
}

impl From<Signomial> for Form {
    fn from(signomial: Signomial) -> Self {
        Self { signomial, terms: Vec::new() }
    }
}

impl From<Term> for Form {
    fn from(term: Term) -> Self {
        Self { signomial: Signomial::default(), terms: vec![term] }
    }
}

impl std::iter::Sum for Form {
    fn sum<I: Iterator<Item = Self>>(forms: I) -> Self {
        let (mut monomials, mut terms) = (Vec::new(), Vec::new());
        for form in forms {
            monomials.extend_from_slice(form.signomial.monomials());
            terms.extend(form.terms);
        }
        Self { signomial: monomials.into_iter().collect(), terms }
    }
}

impl Form {
    pub fn scaled(&self, factor: Interval) -> Self {
        let mut terms = self.terms.clone();
        terms.iter_mut().for_each(|term| term.outer.weight = term.outer.weight * factor);
        Self { signomial: self.signomial.scaled(factor), terms }
    }

    /// Whether no function is applied to any of its ratios.
    pub fn is_rational(&self) -> bool {
        self.terms.iter().all(|term| term.outer.is_linear())
    }

    /// About how many numbers it holds; never zero.
    pub fn size(&self) -> usize {
        let of_term = |term: &Term| 1 + term.outer.steps() + term.numerator.size() + term.denominator.size();
        1 + self.signomial.size() + self.terms.iter().map(of_term).sum::<usize>()
    }

    pub fn is_finite(&self) -> bool {
        let finite =
            |term: &Term| term.outer.weight.is_bounded() && term.numerator.is_finite() && term.denominator.is_finite();
        self.signomial.is_finite() && self.terms.iter().all(finite)
    }
}
