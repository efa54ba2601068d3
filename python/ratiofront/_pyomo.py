"""Pyomo's models as ours, and our points back into them. Pyomo is imported only when one of these is called."""

from __future__ import annotations

import functools
import operator
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from ._axes import Array, listed
from ._errors import InputError
from ._expression import Expression
from ._model import Model
from ._native import Term, Test
from ._points import Point
from ._results import Solution

#: More values than a choice can have.
TOO_MANY_VALUES = 5001


def _bare(entry: Any) -> Any:
    """The term in one of a model's expressions."""
    return entry._array.entries


class _Translator:
    """Turns Pyomo's expressions into terms, and declares the mutable parameters and named expressions that it meets."""

    def __init__(self, target: Model) -> None:
        from pyomo.core import expr

        self._expr, self._target = expr, target
        #: The terms of Pyomo's components, by their identity.
        self.known: dict[int, Term] = {}
        self._walker = expr.StreamBasedExpressionVisitor(
            initializeWalker=self._enter, beforeChild=lambda _, child, __: self._enter(child), exitNode=self._combine
        )

    def __call__(self, expression: Any) -> Any:
        return self._walker.walk_expression(expression)

    def _enter(self, node: Any) -> tuple[bool, Any]:
        """Whether to look into a node, or else its term."""
        if id(node) in self.known:
            return False, self.known[id(node)]
        if node is None:
            raise InputError("an Expression has no value")
        if hasattr(node, "is_expression_type") and node.is_expression_type():
            return True, None
        if isinstance(node, bool):
            return False, Term(node).compare("==", 1)
        value = self._expr.value(node, exception=False)
        if value is None:
            raise InputError(f"{node} has no value")
        is_parameter = getattr(getattr(node, "ctype", None), "__name__", "") == "Param"
        if is_parameter:
            self.known[id(node)] = _bare(self._target.parameter(node.name, value))
        return False, self.known[id(node)] if is_parameter else Term(value)

    def _combine(self, node: Any, parts: list[Any]) -> Any:
        expr = self._expr
        if node.is_named_expression_type():
            if getattr(getattr(node, "ctype", None), "__name__", "") != "Expression" or not isinstance(parts[0], Term):
                return parts[0]
            self.known[id(node)] = _bare(self._target.define(node.name, Expression(Array(parts[0], ()))))
            return self.known[id(node)]
        if isinstance(node, expr.SumExpression):
            return functools.reduce(operator.add, parts, Term(0))
        folds = (
            (expr.ProductExpression, operator.mul),
            (expr.DivisionExpression, operator.truediv),
            (expr.PowExpression, operator.pow),
            (expr.numeric_expr.MinExpression, Term.min),
            (expr.numeric_expr.MaxExpression, Term.max),
            (expr.AndExpression, operator.and_),
            (expr.OrExpression, operator.or_),
        )
        for kind, function in folds:
            if isinstance(node, kind):
                return functools.reduce(function, parts)
        if isinstance(node, expr.NegationExpression):
            return -1 * parts[0]
        if isinstance(node, expr.NotExpression):
            return ~parts[0]
        if isinstance(node, expr.Expr_ifExpression):
            condition = parts[0] if isinstance(parts[0], Test) else parts[0].compare("!=", 0)
            return condition.select(parts[1], parts[2])
        if isinstance(node, expr.EqualityExpression | expr.relational_expr.NotEqualExpression):
            return parts[0].compare("==" if isinstance(node, expr.EqualityExpression) else "!=", parts[1])
        if isinstance(node, expr.InequalityExpression | expr.RangedExpression):
            strict = node.strict if isinstance(node.strict, tuple) else [node.strict]
            sides = zip(parts, strict, parts[1:])
            return functools.reduce(operator.and_, (low.compare("<" if by else "<=", high) for low, by, high in sides))
        if isinstance(node, expr.UnaryFunctionExpression) and node.getname() not in ("floor", "ceil"):
            return _function(node.getname(), parts[0])
        if not node.is_potentially_variable() or node.is_fixed():
            return Term(expr.value(node))
        raise InputError(f"ratiofront has no function {node.getname()}, which is used in {str(node)[:200]}")


def _function(name: str, x: Term) -> Term:
    if name == "asinh":
        return (x + (x**2 + 1).apply("sqrt")).apply("log")
    if name == "acosh":
        return (x + (x**2 - 1).apply("sqrt")).apply("log")
    return ((1 + x) / (1 - x)).apply("log") / 2 if name == "atanh" else x.apply(name)


def _declare(variable: Any, target: Model, translate: _Translator) -> None:
    low, high = (None if bound is None else translate(bound) for bound in (variable.lower, variable.upper))
    values: Any = variable.is_integer()
    if not values and not variable.is_continuous():
        if not variable.domain.isfinite() or len(variable.domain) >= TOO_MANY_VALUES:
            raise InputError(f"the domain of {variable.name} is no interval, and has too many values for a choice")
        least, most = variable.bounds
        values = [value for value in variable.domain if least <= value <= most]
        low = high = None
    target._reserve("symbol", variable.name, [])
    translate.known[id(variable)] = term = target._native.variable(variable.name, values, low, high, None)
    target._named[variable.name] = Expression(Array(term, ()))


def _constraint(constraint: Any, translate: _Translator) -> Test | None:
    """The constraint with the sides that it was written with, since the feasibility tolerance is relative to them."""
    if not constraint.has_lb() and not constraint.has_ub():
        return None
    if constraint.expr.nargs() == 2:
        condition: Test = translate(constraint.expr)
        return condition
    body: Term = translate(constraint.body)
    if constraint.has_lb() and constraint.has_ub():
        return body.between(translate(constraint.lower), translate(constraint.upper))
    sign, side = (">=", constraint.lower) if constraint.has_lb() else ("<=", constraint.upper)
    return body.compare(sign, translate(side))


def _check_components(model: Any) -> None:
    import pyomo.environ as pyo

    if not isinstance(model, pyo.Block | pyo.Block._ComponentDataClass):
        raise TypeError(f"from_pyomo takes a ConcreteModel or a Block, and not {type(model).__name__}")
    if not model.is_constructed():
        raise InputError("this model is abstract; give its create_instance()")
    understood = {pyo.Block, pyo.Constraint, pyo.Objective, pyo.Suffix}
    # Whatever else can be active would restrict the points.
    for kind in model.collect_ctypes(active=True, descend_into=True) - understood:
        for component in model.component_data_objects(kind, active=True, descend_into=True):
            if hasattr(component, "deactivate"):
                raise InputError(
                    f"ratiofront takes no {kind.__name__}, such as {component.name}; transform the model first"
                )


def from_pyomo(model: Any, *, objectives: Iterable[Any] | None = None) -> Model:
    """A copy of a Pyomo model as it stands, under the same names.

    Active objectives keep their declared order, `Expression`s become columns, and mutable `Param`s can be changed by
    `set=` and `vary=`. Fixed variables become numbers. Whatever is deactivated or unused is left out.

    Args:
        objectives: The objectives to take, in order and active or not, in place of all active ones.
    """
    import pyomo.environ as pyo
    from pyomo.core.expr import identify_variables

    _check_components(model)

    def active(kind: Any) -> list[Any]:
        return list(model.component_data_objects(kind, active=True, descend_into=True))

    def variables(component: Any) -> dict[int, Any]:
        return {id(variable): variable for variable in identify_variables(component.expr, include_fixed=False)}

    aims = active(pyo.Objective) if objectives is None else [one for some in objectives for one in _entries(some)]
    if not aims:
        raise InputError("the model has no active objective; activate some, or list them in `objectives`")
    constraints = active(pyo.Constraint)
    used = {key: variable for component in aims + constraints for key, variable in variables(component).items()}
    declared = {id(variable): variable for variable in model.component_data_objects(pyo.Var) if id(variable) in used}

    target = Model(model.local_name.strip("'") if model.local_name != "unknown" else "model")
    translate = _Translator(target)
    for variable in (declared | used).values():
        _declare(variable, target, translate)
    for expression in active(pyo.Expression):
        if expression.expr is not None and variables(expression).keys() <= used.keys():
            try:
                translate(expression)
            except InputError:
                # This one is only not shown. If the problem uses it, it is refused below.
                continue
    for aim in aims:
        target._reserve("objective", aim.name, [])
        target._native.objective(aim.name, aim.sense == pyo.maximize, translate(aim.expr), None)
    for constraint in constraints:
        if (condition := _constraint(constraint, translate)) is not None:
            target._reserve("constraint", constraint.name, [])
            target._native.constrain(constraint.name, condition)
    return target


def _entries(component: Any) -> Iterable[Any]:
    return component.values() if component.is_indexed() else [component]


def load_into(model: Any, row: Point | Solution | pd.Series[Any] | Mapping[str, Any]) -> None:
    """Sets the variables of a Pyomo model to a point: a row of `table` or `front`, a pick, or a solution."""
    import pyomo.environ as pyo

    if not isinstance(row, Point | Solution | pd.Series | Mapping):
        raise TypeError("load_into takes one row, such as run.front.iloc[0]")
    values = dict((row.variables if isinstance(row, Point | Solution) else row).items())
    variables = {variable.name: variable for variable in model.component_data_objects(pyo.Var)}
    found = {}
    for name, variable in variables.items():
        # A variable named like one of a table's own columns has a prefix there.
        column = f"x_{name}" if f"x_{name}" in values and f"x_{name}" not in variables else name
        if column in values and not variable.fixed:
            found[name] = values[column]
    if not found:
        raise InputError(f"this row has none of the model's variables, such as {listed(variables, 3)}")
    if any(pd.isna(value) for value in found.values()):
        raise InputError("this row has no feasible point")
    for name, value in found.items():
        variables[name].set_value(round(value) if variables[name].is_integer() else float(value), skip_validation=True)
