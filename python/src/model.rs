//! Single expressions and conditions, which NumPy holds in arrays of objects, and the model that they go into.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use ratiofront::{Condition, Domain, Expr, Sense, bindings};

use crate::job::Scenario;
use crate::work::{raised, supervised};

#[pyclass(frozen, module = "ratiofront._native")]
pub struct Term(Expr);

#[pyclass(frozen, module = "ratiofront._native")]
pub struct Test {
    condition: Condition,
    /// Whether it asks for `<` or `>`, as no constraint may.
    #[pyo3(get)]
    is_strict: bool,
}

impl From<Condition> for Test {
    fn from(condition: Condition) -> Self {
        Self { condition, is_strict: false }
    }
}

/// A term or a number.
pub struct Operand(Expr);

impl<'py> FromPyObject<'_, 'py> for Operand {
    type Error = PyErr;

    fn extract(value: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        Ok(Self(match value.cast::<Term>() {
            Ok(term) => term.get().0.clone(),
            Err(_) => value.extract::<f64>()?.into(),
        }))
    }
}

fn unknown(word: &str) -> PyErr {
    PyValueError::new_err(format!("`{word}` is not known"))
}

#[pymethods]
impl Term {
    #[new]
    fn new(value: f64) -> Self {
        Self(value.into())
    }

    #[getter]
    fn name(&self) -> Option<&str> {
        self.0.name()
    }

    #[getter]
    fn number(&self) -> Option<f64> {
        self.0.number()
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }

    fn __add__(&self, other: Operand) -> Self {
        Self(&self.0 + other.0)
    }

    fn __radd__(&self, other: Operand) -> Self {
        Self(other.0 + &self.0)
    }

    fn __sub__(&self, other: Operand) -> Self {
        Self(&self.0 - other.0)
    }

    fn __rsub__(&self, other: Operand) -> Self {
        Self(other.0 - &self.0)
    }

    fn __mul__(&self, other: Operand) -> Self {
        Self(&self.0 * other.0)
    }

    fn __rmul__(&self, other: Operand) -> Self {
        Self(other.0 * &self.0)
    }

    fn __truediv__(&self, other: Operand) -> Self {
        Self(&self.0 / other.0)
    }

    fn __rtruediv__(&self, other: Operand) -> Self {
        Self(other.0 / &self.0)
    }

    fn __pow__(&self, other: Operand, _modulus: &Bound<PyAny>) -> Self {
        Self(self.0.pow(other.0))
    }

    fn __rpow__(&self, other: Operand, _modulus: &Bound<PyAny>) -> Self {
        Self(other.0.pow(&self.0))
    }

    fn min(&self, other: Operand) -> Self {
        Self(self.0.min(other.0))
    }

    fn max(&self, other: Operand) -> Self {
        Self(self.0.max(other.0))
    }

    /// A function, by its name in a scenario.
    fn apply(&self, function: &str) -> PyResult<Self> {
        let function = match function {
            "sqrt" => Expr::sqrt,
            "exp" => Expr::exp,
            "log" => Expr::ln,
            "log2" => Expr::log2,
            "log10" => Expr::log10,
            "sin" => Expr::sin,
            "cos" => Expr::cos,
            "tan" => Expr::tan,
            "asin" => Expr::asin,
            "acos" => Expr::acos,
            "atan" => Expr::atan,
            "sinh" => Expr::sinh,
            "cosh" => Expr::cosh,
            "tanh" => Expr::tanh,
            "abs" => Expr::abs,
            _ => return Err(unknown(function)),
        };
        Ok(Self(function(&self.0)))
    }

    fn compare(&self, sign: &str, other: Operand) -> PyResult<Test> {
        let other = other.0;
        let condition = match sign {
            // Data says that there is no limit by an infinite one.
            "<=" if other.number() == Some(f64::INFINITY) => Expr::from(0).at_most(1),
            ">=" if other.number() == Some(f64::NEG_INFINITY) => Expr::from(0).at_most(1),
            "<=" => self.0.at_most(other),
            ">=" => self.0.at_least(other),
            "==" => self.0.equals(other),
            "<" => self.0.below(other),
            ">" => self.0.above(other),
            "!=" => self.0.differs_from(other),
            _ => return Err(unknown(sign)),
        };
        Ok(Test { condition, is_strict: matches!(sign, "<" | ">") })
    }

    fn between(&self, low: Operand, high: Operand) -> PyResult<Test> {
        match (low.0.number(), high.0.number()) {
            (Some(f64::NEG_INFINITY), _) => self.compare("<=", high),
            (_, Some(f64::INFINITY)) => self.compare(">=", low),
            _ => Ok(self.0.between(low.0, high.0).into()),
        }
    }
}

#[pymethods]
impl Test {
    fn __str__(&self) -> String {
        self.condition.to_string()
    }

    fn __and__(&self, other: &Self) -> Self {
        Self { condition: self.condition.and(&other.condition), is_strict: self.is_strict || other.is_strict }
    }

    fn __or__(&self, other: &Self) -> Self {
        self.condition.or(&other.condition).into()
    }

    fn __invert__(&self) -> Self {
        (!self.condition.clone()).into()
    }

    fn select(&self, then: Operand, otherwise: Operand) -> Term {
        Term(self.condition.select(then.0, otherwise.0))
    }
}

#[derive(FromPyObject)]
enum Values {
    Members(Vec<String>),
    Numbers(Vec<f64>),
    IsInteger(bool),
}

#[pyclass(module = "ratiofront._native")]
pub struct Model(ratiofront::Model);

#[pymethods]
impl Model {
    #[new]
    fn new(name: &str) -> Self {
        Self(ratiofront::Model::new(name))
    }

    fn copy(&self) -> Self {
        Self(self.0.clone())
    }

    fn parameter(&mut self, name: &str, value: f64) -> Term {
        Term(self.0.parameter(name, value))
    }

    fn variable(
        &mut self,
        name: &str,
        values: Values,
        min: Option<Operand>,
        max: Option<Operand>,
        unit: Option<String>,
    ) -> Term {
        let domain = match values {
            Values::Members(names) => Domain::members(names),
            Values::Numbers(numbers) => Domain::values(numbers),
            Values::IsInteger(true) => Domain::integer(),
            Values::IsInteger(false) => Domain::real(),
        };
        let domain = min.into_iter().fold(domain, |domain, min| domain.min(min.0));
        let domain = max.into_iter().fold(domain, |domain, max| domain.max(max.0));
        Term(self.0.variable(name, &unit.into_iter().fold(domain, Domain::unit)))
    }

    fn define(&mut self, name: &str, expression: Operand) -> Term {
        Term(self.0.define(name, expression.0))
    }

    fn objective(&mut self, name: &str, maximize: bool, expression: Operand, unit: Option<&str>) {
        self.0.objective(name, if maximize { Sense::Maximize } else { Sense::Minimize }, expression.0, unit);
    }

    fn constrain(&mut self, name: &str, test: &Test) {
        self.0.constrain(name, test.condition.clone());
    }

    fn to_toml(&self) -> PyResult<String> {
        self.0.to_toml().map_err(raised)
    }

    fn build(&self, py: Python) -> PyResult<Scenario> {
        let model = self.0.clone();
        supervised(py, None, move || model.build()).map(Scenario::from)
    }
}

#[pyfunction]
pub fn entry_name(name: &str, subscripts: Vec<String>) -> String {
    bindings::entry_name(name, &subscripts)
}
