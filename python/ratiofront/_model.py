"""Models stated in Python."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Self

import numpy as np
import pandas as pd

from . import _native
from ._axes import Array, declared, listed, spread, subscripts
from ._errors import InputError
from ._expression import Condition, Expression, array
from ._operands import operand
from ._options import literal, names, overrides
from ._scenario import Problem

#: An integer variable with more values than this is not looked up by `map`, which makes a condition of each.
MOST_LOOKED_UP = 5000


def _entry_names(name: str, shape: Array) -> list[str]:
    if not isinstance(name, str):
        raise TypeError(f"the first argument is a name, and not {type(name).__name__}")
    entries = [_native.entry_name(name, words) for words in subscripts(shape)]
    if not name.strip() or any("`" in entry for entry in entries):
        raise InputError("a name cannot be empty, and neither it nor a label can hold a backtick")
    return entries


def _claim(taken: set[str], name: str, entries: Sequence[str]) -> None:
    """Reserves the names, or else none of them."""
    if clashes := taken.intersection([name, *entries]):
        raise InputError(f"the model already has {listed(sorted(clashes), 1)}")
    if len(set(entries)) < len(entries):
        raise InputError(f"the labels of {name!r} must be distinct, also as text")
    taken.update([name, *entries])


def _filled(bound: Any, absent: float) -> Any:
    """A bound in which `absent` stands for each None."""
    if isinstance(bound, list | tuple):
        return [_filled(entry, absent) for entry in bound]
    if isinstance(bound, Mapping):
        return {label: _filled(entry, absent) for label, entry in bound.items()}
    return absent if bound is None else bound


def _choices(values: Iterable[Any]) -> tuple[Any, ...]:
    choices = () if isinstance(values, str) else tuple(dict.fromkeys(values))
    if choices and all(isinstance(choice, str) for choice in choices):
        return choices
    if not choices or not all(
        isinstance(number, float) and math.isfinite(number) for number in np.ravel(operand(choices).entries)
    ):
        raise InputError("`values` is a list of finite numbers, or of names")
    return choices


def _conditions(name: str, given: Any) -> list[tuple[list[str], Any]]:
    """Each single condition with its subscripts. Data alone may have made one `True`, which is left out."""
    if isinstance(given, Condition):
        return list(zip(subscripts(given._array), np.ravel(given._array.entries)))
    if isinstance(given, bool | np.bool_):
        if not given:
            raise InputError(f"the constraint {name!r} is False whatever the variables are")
        return []
    if isinstance(given, Expression | str) or not isinstance(given, Iterable):
        raise TypeError(f"the constraint {name!r} must be a comparison of expressions, such as x + y <= 1")
    items = given.items() if isinstance(given, Mapping | pd.Series) else enumerate(given, 1)
    return [
        ([*map(str, label if isinstance(label, tuple) else [label]), *words], condition)
        for label, item in items
        for words, condition in _conditions(name, item)
    ]


class Model(Problem):
    """A problem stated in Python.

    Parameters, variables and definitions share one set of names, which become the columns of the results. The
    entries of an array are named by their labels, as `w[AAPL]`, or else counted from 1 as in a scenario.
    """

    def __init__(self, name: str = "model") -> None:
        self._native = _native.Model(name)
        self._name = name
        self._named: dict[str, Expression] = {}
        self._taken: dict[str, set[str]] = {"symbol": set(), "objective": set(), "constraint": set()}
        self._built: _native.Scenario | None = None

    @property
    def name(self) -> str:
        """The name that heads its plots."""
        return self._name

    def _scenario(self) -> _native.Scenario:
        self._built = self._built or self._native.build()
        return self._built

    def _reserve(self, kind: str, name: str, entries: Sequence[str]) -> None:
        _claim(self._taken[kind], name, entries)
        self._built = None

    def _declare(
        self, name: str, shape: Array, declare: Callable[..., _native.Term], *arrays: Any, choices: tuple[Any, ...] = ()
    ) -> Expression:
        """Calls `declare` with the name of each entry and its part of each of the arrays."""
        entries = _entry_names(name, shape)
        self._reserve("symbol", name, entries)
        terms = np.array([declare(*parts) for parts in zip(entries, *map(np.ravel, arrays))], dtype=object)
        self._named[name] = Expression(
            Array(terms.reshape(shape.shape) if shape.axes else terms[0], shape.axes), choices
        )
        return self._named[name]

    def variable(
        self,
        name: str,
        *,
        size: int | tuple[int, ...] | None = None,
        over: Any = None,
        min: Any = None,
        max: Any = None,
        integer: bool = False,
        binary: bool = False,
        values: Iterable[Any] | None = None,
        unit: str | None = None,
    ) -> Expression:
        """Adds a variable, or an array of them.

        Args:
            size: The length or the shape of an array without labels.
            over: The labels of a vector, or a list with the labels of each axis.
            min: The lower bound: a number, a parameter, or data with one for each entry. It may be left out.
            max: The upper bound, likewise.
            integer: Whether it takes only whole numbers.
            binary: Whether it takes only 0 and 1.
            values: All that it can be: numbers, or names to look up with `Expression.map`.
            unit: Shown in tables and plots.
        """
        shape, choices = declared(size, over), () if values is None else _choices(values)
        if not isinstance(integer, bool | np.bool_) or not isinstance(binary, bool | np.bool_):
            raise TypeError("`integer` and `binary` are True or False for the whole array")
        if choices and (binary or min is not None or max is not None):
            raise InputError("`values` lists all that a choice can be; limit it further by a constraint")
        if integer and any(isinstance(choice, str) or choice % 1 for choice in choices):
            raise InputError("these values are not all whole numbers, as `integer` asks")
        bounds = [operand(_filled(min, -math.inf)), operand(_filled(max, math.inf))]
        lows, highs = (np.ravel(spread(bound, shape)) for bound in bounds)
        if binary:
            lows = np.array([np.maximum(low, 0) if isinstance(low, float) else low.max(0) for low in lows])
            highs = np.array([np.minimum(high, 1) if isinstance(high, float) else high.min(1) for high in highs])
        for entry, low, high in zip(_entry_names(name, shape), lows, highs):
            if isinstance(low, float) and isinstance(high, float) and (low > high or math.inf in (low, -high)):
                raise InputError(f"the bounds of {entry} are crossed: from {low} to {high}")

        domain = choices or bool(integer or binary)
        if domain is True and lows.dtype == highs.dtype == float and highs.max() - lows.min() <= MOST_LOOKED_UP:
            choices = tuple(range(math.ceil(lows.min()), math.floor(highs.max()) + 1))

        def declare(entry: str, low: Any, high: Any) -> _native.Term:
            low, high = (None if isinstance(bound, float) and math.isinf(bound) else bound for bound in (low, high))
            return self._native.variable(entry, domain, low, high, unit)

        return self._declare(name, shape, declare, lows, highs, choices=choices)

    def parameter(self, name: str, value: Any) -> Expression:
        """Adds a number, or an array of them, that a job can change with `set=` or `vary=`."""
        data = operand(value)
        if not all(isinstance(entry, float) for entry in np.ravel(data.entries)):
            raise TypeError("a parameter holds numbers; an expression gets a name from `define`")
        return self._declare(name, data, self._native.parameter, data.entries)

    def define(self, name: str, expression: Any) -> Expression:
        """Gives an expression or an array a name, which makes it a column of the results and fit for `require=`."""
        defined = array(expression)._array
        return self._declare(name, defined, self._native.define, defined.entries)

    def _objective(self, name: str, maximize: bool, expression: Any, unit: str | None) -> None:
        entries = _entry_names(name, objective := array(expression)._array)
        self._reserve("objective", name, entries)
        for entry, term in zip(entries, np.ravel(objective.entries)):
            self._native.objective(entry, maximize, term, unit)

    def minimize(self, name: str, expression: Any, *, unit: str | None = None) -> None:
        """Adds an objective of which less is better, or one for each entry of an array. Weights follow their order."""
        self._objective(name, False, expression, unit)

    def maximize(self, name: str, expression: Any, *, unit: str | None = None) -> None:
        """Adds an objective of which more is better, or one for each entry of an array. Weights follow their order."""
        self._objective(name, True, expression, unit)

    def constrain(self, name: str, condition: Condition | Iterable[Any] | bool) -> None:
        """Adds a constraint with `<=`, `>=` or `==`; or one for each entry of an array, list, dict or generator."""
        _entry_names(name, Array(None, ()))
        conditions = {_native.entry_name(name, words): single for words, single in _conditions(name, condition)}
        if any(single.is_strict for single in conditions.values()):
            raise InputError(
                f"the constraint {name!r} has < or >, which leave no optimum; write <= or >=, with any margin"
            )
        self._reserve("constraint", name, list(conditions))
        for entry, single in conditions.items():
            self._native.constrain(entry, single)

    def _overrides(self, name: Any, value: Any) -> list[tuple[str, str]]:
        parameter = name if isinstance(name, Expression) else self._named.get(name)
        if parameter is None:
            return overrides(name, value)
        if isinstance(value, Mapping) and isinstance(name, str):
            return overrides(name, value)
        values = [value] if isinstance(value, str) else map(literal, np.ravel(spread(operand(value), parameter._array)))
        return list(zip(names(parameter), values, strict=True))

    def __getitem__(self, name: str) -> Expression:
        """The variable, parameter or definition of this name."""
        return self._named[name]

    def copy(self) -> Self:
        """A model that has the same variables, and can be extended apart from this one."""
        other = type(self)(self._name)
        other._native, other._named = self._native.copy(), dict(self._named)
        other._taken = {kind: set(taken) for kind, taken in self._taken.items()}
        return other

    def __copy__(self) -> Self:
        return self.copy()

    def __deepcopy__(self, _: object) -> Self:
        return self.copy()

    def to_toml(self) -> str:
        """The model as the text of a scenario file, which the command reads."""
        return self._native.to_toml()

    def __repr__(self) -> str:
        return f"<Model {self._name!r} with {listed(self._named, 8) or 'nothing yet'}>"
