//! The values that a variable may take.

use super::Expr;

#[derive(Clone, Debug, Default)]
pub(super) enum Values {
    #[default]
    Real,
    Integer,
    Listed(Vec<f64>),
    Members(Vec<String>),
}

/// The values that a variable may take. A bound is a number or an expression of parameters.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Domain {
    pub(super) values: Values,
    pub(super) min: Option<Expr>,
    pub(super) max: Option<Expr>,
    pub(super) unit: Option<String>,
}

impl Domain {
    fn of(values: Values) -> Self {
        Self { values, ..Self::default() }
    }

    /// Any number.
    pub fn real() -> Self {
        Self::of(Values::Real)
    }

    /// Any whole number.
    pub fn integer() -> Self {
        Self::of(Values::Integer)
    }

    /// 0 or 1.
    pub fn binary() -> Self {
        Self::integer().min(0).max(1)
    }

    /// One of these numbers.
    pub fn values(values: impl IntoIterator<Item = f64>) -> Self {
        Self::of(Values::Listed(values.into_iter().collect()))
    }

    /// One of these names, which the results show. In an expression, the variable is the name's place, from 1.
    pub fn members(names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self::of(Values::Members(names.into_iter().map(Into::into).collect()))
    }

    /// With a lower bound.
    pub fn min(self, bound: impl Into<Expr>) -> Self {
        Self { min: Some(bound.into()), ..self }
    }

    /// With an upper bound.
    pub fn max(self, bound: impl Into<Expr>) -> Self {
        Self { max: Some(bound.into()), ..self }
    }

    /// With a unit for tables and plots.
    pub fn unit(self, unit: impl Into<String>) -> Self {
        Self { unit: Some(unit.into()), ..self }
    }
}
