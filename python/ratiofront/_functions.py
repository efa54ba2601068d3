"""The functions of expressions. Each works entry by entry, and on plain data gives what NumPy gives."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from ._expression import Expression, array
from ._native import Term
from ._operands import entrywise, operand

#: Each function's name in a scenario, by its NumPy function.
NAMES: dict[np.ufunc, str] = {}


def _function(name: str, ufunc: np.ufunc, meaning: str) -> Callable[[Any], Any]:
    def function(x: Any) -> Any:
        is_data = not isinstance(x, Expression) and not any(isinstance(e, Term) for e in np.ravel(operand(x).entries))
        return ufunc(x) if is_data else array(x)._apply(name)

    NAMES[ufunc] = function.__name__ = function.__qualname__ = name
    function.__doc__ = f"The {meaning} of an expression, or of each entry."
    return function


absolute = _function("abs", np.absolute, "absolute value")
sqrt = _function("sqrt", np.sqrt, "square root")
exp = _function("exp", np.exp, "exponential")
log = _function("log", np.log, "natural logarithm")
log2 = _function("log2", np.log2, "logarithm to the base 2")
log10 = _function("log10", np.log10, "logarithm to the base 10")
sin = _function("sin", np.sin, "sine")
cos = _function("cos", np.cos, "cosine")
tan = _function("tan", np.tan, "tangent")
asin = _function("asin", np.arcsin, "inverse sine")
acos = _function("acos", np.arccos, "inverse cosine")
atan = _function("atan", np.arctan, "inverse tangent")
sinh = _function("sinh", np.sinh, "hyperbolic sine")
cosh = _function("cosh", np.cosh, "hyperbolic cosine")
tanh = _function("tanh", np.tanh, "hyperbolic tangent")


def _extreme(function: Callable[[Term, Any], Term], first: Any, others: tuple[Any, ...]) -> Expression:
    if not others:
        return array(first)._fold(function, None)
    return Expression(
        functools.reduce(functools.partial(entrywise, function), map(operand, others), array(first)._array)
    )


def minimum(first: Any, *others: Any) -> Expression:
    """The least of several expressions, entry by entry; or the least entry of one array, list or generator."""
    return _extreme(Term.min, first, others)


def maximum(first: Any, *others: Any) -> Expression:
    """The largest of several expressions, entry by entry; or the largest entry of one array, list or generator."""
    return _extreme(Term.max, first, others)


def total(terms: Any, axis: int | None = None) -> Expression:
    """The sum of all entries of an array, list, dict or generator, or along one axis."""
    return array(terms).sum(axis)


def norm(x: Any, ord: float | None = None, axis: int | None = None) -> Expression:
    """The Euclidean norm of all entries or along an axis. `ord` may be any other power from 1, or `inf`."""
    vector, power = array(x), 2 if ord is None else ord
    if ord is not None and (not ord >= 1 or (vector.ndim > 1 and axis is None)):
        raise TypeError("`norm` takes an `ord` of 1 or more, and only for vectors")
    if power == np.inf:
        return abs(vector).max(axis)
    return ((vector if power % 2 == 0 else abs(vector)) ** power).sum(axis) ** (1 / power)
