"""Makes NumPy's functions and pandas' `@` work on expressions. Importing this module installs them."""

from __future__ import annotations

import functools
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from ._axes import PLAIN, Array
from ._errors import LabelError
from ._expression import Condition, Expression, array, matmul, where
from ._functions import NAMES, log, maximum, minimum, norm
from ._operands import Entries, operand

#: Each operator, and the one that does the same with the expression on the right.
_OPERATORS: dict[np.ufunc, tuple[str, str]] = {
    np.add: ("__add__", "__radd__"),
    np.subtract: ("__sub__", "__rsub__"),
    np.multiply: ("__mul__", "__rmul__"),
    np.divide: ("__truediv__", "__rtruediv__"),
    np.power: ("__pow__", "__rpow__"),
    np.float_power: ("__pow__", "__rpow__"),
    np.matmul: ("__matmul__", "__rmatmul__"),
    np.less_equal: ("__le__", "__ge__"),
    np.greater_equal: ("__ge__", "__le__"),
    np.less: ("__lt__", "__gt__"),
    np.greater: ("__gt__", "__lt__"),
    np.equal: ("__eq__", "__eq__"),
    np.not_equal: ("__ne__", "__ne__"),
}

_UFUNCS: dict[np.ufunc, Callable[..., Any]] = {
    np.negative: operator.neg,
    np.positive: operator.pos,
    np.fabs: abs,
    np.square: lambda x: x**2,
    np.reciprocal: lambda x: 1 / x,
    np.exp2: lambda x: 2**x,
    np.expm1: lambda x: x._apply("exp") - 1,
    np.log1p: lambda x: log(1 + x),
    np.hypot: lambda x, y: (array(x) ** 2 + array(y) ** 2) ** 0.5,
    np.radians: lambda x: x * (np.pi / 180),
    np.deg2rad: lambda x: x * (np.pi / 180),
    np.degrees: lambda x: x * (180 / np.pi),
    np.rad2deg: lambda x: x * (180 / np.pi),
    np.minimum: minimum,
    np.maximum: maximum,
    np.fmin: minimum,
    np.fmax: maximum,
}


def _dot(left: Any, right: Any) -> Expression:
    return matmul(left, right) if operand(left).axes and operand(right).axes else array(left) * right


def _variance(x: Expression, ddof: int = 0) -> Expression:
    return ((x - x.mean()) ** 2).sum() / (x.size - ddof)


def _average(x: Any, weights: Any = None) -> Expression:
    return array(x).mean() if weights is None else (array(x) * weights).sum() / array(weights).sum()


_FUNCTIONS: dict[Callable[..., Any], Callable[..., Any]] = {
    np.sum: Expression.sum,
    np.prod: Expression.prod,
    np.mean: Expression.mean,
    np.min: Expression.min,
    np.amin: Expression.min,
    np.max: Expression.max,
    np.amax: Expression.max,
    np.cumsum: lambda x, axis=None: (x.ravel() if axis is None and x.ndim != 1 else x).cumsum(axis),
    np.diff: lambda x, *, axis=-1: x.diff(axis),
    np.clip: lambda x, a_min=None, a_max=None: array(x).clip(a_min, a_max),
    np.var: lambda x, *, ddof=0: _variance(x, ddof),
    np.std: lambda x, *, ddof=0: _variance(x, ddof) ** 0.5,
    np.average: lambda x, *, weights=None: _average(x, weights),
    np.dot: _dot,
    np.inner: lambda left, right: _dot(left, array(right).T),
    np.outer: lambda left, right: array(left)[:, None] * array(right)[None, :].to_numpy(),
    np.transpose: lambda x: x.T,
    np.where: where,
    np.linalg.norm: norm,
    np.shape: lambda x: x.shape,
    np.ndim: lambda x: x.ndim,
    np.size: lambda x: x.size,
}

#: Functions that only move, add or multiply entries, and so work on NumPy's arrays of objects. They drop labels.
_BY_POSITION = {
    *(np.concatenate, np.stack, np.hstack, np.vstack, np.column_stack, np.append, np.insert, np.delete, np.take),
    *(np.reshape, np.ravel, np.squeeze, np.expand_dims, np.atleast_1d, np.atleast_2d, np.broadcast_to, np.copy),
    *(np.roll, np.flip, np.tile, np.repeat, np.diag, np.diagonal, np.trace, np.triu, np.tril),
    *(np.cumprod, np.kron, np.einsum, np.tensordot, np.polyval),
}


def _unsupported(name: str) -> TypeError:
    return TypeError(f"numpy.{name} does not work on expressions; see the functions of ratiofront for what does")


def _array_ufunc(self: Expression, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
    if options.get("out") is not None:
        raise TypeError("an array of numbers cannot hold expressions; write `a = a + x` for `a += x`")
    if method == "reduce" and ufunc in (np.add, np.multiply) and options.keys() <= {"axis"}:
        return (self.sum if ufunc is np.add else self.prod)(options.get("axis", 0))
    if method != "__call__" or options:
        raise _unsupported(f"{ufunc.__name__}.{method}")
    if ufunc in _OPERATORS:
        is_left = inputs[0] is self
        return getattr(self, _OPERATORS[ufunc][not is_left])(inputs[is_left])
    if ufunc in NAMES:
        return self._apply(NAMES[ufunc])
    if ufunc in _UFUNCS:
        return _UFUNCS[ufunc](*inputs)
    raise _unsupported(ufunc.__name__)


def _by_position(function: Callable[..., Any], arguments: Any, options: Any) -> Expression:
    labels: list[pd.Index[Any]] = []

    def bare(argument: Any) -> Any:
        if isinstance(argument, Expression | pd.Series | pd.DataFrame):
            entries, axes = operand(argument)
            labels.extend(axis for axis in axes if isinstance(axis, pd.Index))
            return np.asarray(entries, dtype=object) if axes else entries
        return type(argument)(map(bare, argument)) if isinstance(argument, list | tuple) else argument

    entries = function(*bare(arguments), **options)
    if any(len(one) > 1 and not one.equals(other) and set(one) == set(other) for one in labels for other in labels):
        raise LabelError(f"numpy.{function.__name__} pairs by position, but the same labels come in different orders")
    axes = (PLAIN,) * np.ndim(entries)
    return array(Expression(Array(entries if axes else np.asarray(entries).item(), axes)))


def _array_function(_: Entries, function: Callable[..., Any], _types: Any, arguments: Any, options: Any) -> Any:
    if function in _FUNCTIONS:
        return _FUNCTIONS[function](*arguments, **options)
    if function in _BY_POSITION:
        return _by_position(function, arguments, options)
    raise _unsupported(function.__name__)


def _deferring(dot: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    """pandas leaves every operator to an operand of higher priority but `@`, for which it would drop our labels."""

    @functools.wraps(dot)
    def deferring(self: Any, other: Any) -> Any:
        return matmul(self, other) if isinstance(other, Expression) else dot(self, other)

    return deferring


def _install() -> None:
    hooks: list[tuple[type, str, Any]] = [
        (Expression, "__array_ufunc__", _array_ufunc),
        (Expression, "__array_function__", _array_function),
        (Condition, "__array_function__", _array_function),
        (Condition, "__array_ufunc__", None),
        (pd.Series, "dot", _deferring(pd.Series.dot)),
        (pd.DataFrame, "dot", _deferring(pd.DataFrame.dot)),
    ]
    # On an array of objects, NumPy's functions call each entry's method of the same name.
    methods = {ufunc.__name__: functools.partialmethod(Expression._apply, name) for ufunc, name in NAMES.items()}
    for owner, name, hook in hooks + [(Expression, name, method) for name, method in methods.items()]:
        setattr(owner, name, hook)


_install()
