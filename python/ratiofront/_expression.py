"""Expressions and conditions, single or in arrays."""

from __future__ import annotations

import functools
import operator
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal, NoReturn, Self, TypeAlias

import numpy as np
import pandas as pd

from ._axes import PLAIN, Array, labels_of, listed, pair
from ._errors import InputError, LabelError
from ._native import Term
from ._operands import Entries, OperandTypeError, entrywise, operand

AxisName: TypeAlias = int | Literal["index", "columns"] | None


def term(entry: Term | float) -> Term:
    """A number or a term as a term."""
    return entry if isinstance(entry, Term) else Term(entry)


def _operator(function: Callable[[Any, Any], Any], *, reflected: bool = False) -> Callable[[Any, Any], Expression]:
    def method(self: Expression, other: Any) -> Expression:
        try:
            theirs = operand(other)
        except OperandTypeError:
            if isinstance(other, pd.Series | pd.DataFrame | np.ndarray | list | Mapping):
                raise
            return NotImplemented  # type: ignore[no-any-return]
        ours = self._operand()
        if not ours.axes and not theirs.axes:
            left, right = (theirs, ours) if reflected else (ours, theirs)
            return Expression(Array(function(left.entries, right.entries), ()))
        # The result keeps the order of the expression's labels, on whichever side it stands.
        return Expression(entrywise((lambda a, b: function(b, a)) if reflected else function, ours, theirs))

    return method


def _comparison(sign: str) -> Callable[[Any, Any], Condition]:
    def method(self: Expression, other: Any) -> Condition:
        if other is None:
            return NotImplemented  # type: ignore[no-any-return]
        sides = self._sides_of_choice(sign, other) if self._is_member else (self._array, operand(other))
        return Condition(entrywise(lambda left, right: left.compare(sign, right), *sides))

    return method


def matmul(left: Any, right: Any) -> Expression:
    """The matrix product, summed over labels of the same name."""
    first, second = array(left)._operand(), operand(right)
    if not (1 <= len(first.axes) <= 2 and 1 <= len(second.axes) <= 2):
        raise InputError(f"`@` multiplies vectors and matrices, but the shapes are {first.shape} and {second.shape}")
    second = pair(first, len(first.axes) - 1, second, 0)[1]
    return array(Expression(Array(first.entries @ second.entries.astype(object), first.axes[:-1] + second.axes[1:])))


class Expression(Entries):
    """A function of a model's variables, or an array of them.

    Arithmetic, `@`, comparisons and NumPy's functions work as on arrays, with numbers, lists, dicts, NumPy arrays and
    pandas objects on either side. Where both sides have labels they are paired by name, and must be the same.
    """

    __slots__ = ("_choices",)

    def __init__(self, array: Array, choices: tuple[Any, ...] = ()) -> None:
        self._array = array
        #: All that a variable can be, where those are few.
        self._choices = choices

    def _like(self, array: Array) -> Self:
        return type(self)(array, self._choices)

    @property
    def _is_member(self) -> bool:
        return bool(self._choices) and isinstance(self._choices[0], str)

    def _operand(self) -> Array:
        if self._is_member:
            raise TypeError("a choice among names is no number; .map({name: number}) gives it one")
        return self._array

    def _sides_of_choice(self, sign: str, other: Any) -> tuple[Array, Array]:
        is_alike = isinstance(other, Expression) and other._choices == self._choices
        if sign not in ("==", "!=") or not (is_alike or (isinstance(other, str) and other in self._choices)):
            raise InputError(f"this choice is compared by == or != with one of {listed(self._choices)}")
        return self._array, other._array if is_alike else Array(self._choices.index(other) + 1.0, ())

    __add__, __radd__ = _operator(operator.add), _operator(operator.add, reflected=True)
    __sub__, __rsub__ = _operator(operator.sub), _operator(operator.sub, reflected=True)
    __mul__, __rmul__ = _operator(operator.mul), _operator(operator.mul, reflected=True)
    __truediv__, __rtruediv__ = _operator(operator.truediv), _operator(operator.truediv, reflected=True)
    __pow__, __rpow__ = _operator(operator.pow), _operator(operator.pow, reflected=True)
    __le__, __ge__, __lt__, __gt__ = _comparison("<="), _comparison(">="), _comparison("<"), _comparison(">")
    __eq__, __ne__ = _comparison("=="), _comparison("!=")  # type: ignore[assignment]
    __hash__ = object.__hash__

    def __matmul__(self, other: Any) -> Expression:
        return matmul(self, other)

    def __rmatmul__(self, other: Any) -> Expression:
        return matmul(other, self)

    def __neg__(self) -> Expression:
        return -1 * self

    def __pos__(self) -> Expression:
        return self

    def __abs__(self) -> Expression:
        return self._apply("abs")

    def __float__(self) -> NoReturn:
        raise TypeError(
            "an expression has no value before it is solved; use rf.sqrt or np.sqrt for math.sqrt, and so on"
        )

    def __bool__(self) -> NoReturn:
        raise TypeError("an expression is neither true nor false before it is solved; use rf.where")

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> np.ndarray[Any, Any]:
        # This is how pandas would take the entries by position, as in `frame.mul(w)` or `frame["w"] = w`.
        if any(isinstance(axis, pd.Index) for axis in self._array.axes):
            raise LabelError(
                "this would drop an expression's labels. Use an operator such as * or @, or .to_pandas(), to pair by "
                "name; or .to_numpy() to pair by position"
            )
        entries = np.empty(self.shape, dtype=object)
        entries.ravel()[:] = np.fromiter(
            (self._like(Array(entry, ())) for entry in np.ravel(self._array.entries)), dtype=object, count=self.size
        )
        return entries if dtype is None else entries.astype(dtype)

    def to_pandas(self) -> Any:
        """A vector as a Series of single expressions, or a matrix as a DataFrame."""
        entries = np.asarray(self.to_numpy())
        return pd.Series(entries, self.index) if self.ndim == 1 else pd.DataFrame(entries, self.index, self.columns)

    def _apply(self, function: str) -> Expression:
        return Expression(entrywise(lambda entry: entry.apply(function), self._operand()))

    def _place(self, axis: AxisName) -> int:
        place = {"index": 0, "columns": 1}[axis] if isinstance(axis, str) else axis or 0
        if not -self.ndim <= place < self.ndim:
            raise InputError(f"an array of the shape {self.shape} has no axis {axis!r}")
        return place % self.ndim

    def _fold(self, function: Callable[[Any, Any], Any], axis: AxisName, empty: float | None = None) -> Expression:
        entries, axes = self._operand()
        place = 0 if axis is None else self._place(axis)
        entries, axes = (np.ravel(entries), ()) if axis is None else (entries, axes[:place] + axes[place + 1 :])
        if not entries.shape[place] and empty is None:
            raise InputError("there are no entries to take the least or the largest of")
        start: dict[str, Any] = {} if empty is None else {"initial": Term(empty)}
        return Expression(Array(np.frompyfunc(function, 2, 1).reduce(entries, axis=place, **start), axes))

    def sum(self, axis: AxisName = None) -> Expression:
        """The sum of all entries, or along one axis."""
        return self._fold(operator.add, axis, 0.0)

    def prod(self, axis: AxisName = None) -> Expression:
        """The product of all entries, or along one axis."""
        return self._fold(operator.mul, axis, 1.0)

    def min(self, axis: AxisName = None) -> Expression:
        """The least of all entries, or along one axis."""
        return self._fold(Term.min, axis)

    def max(self, axis: AxisName = None) -> Expression:
        """The largest of all entries, or along one axis."""
        return self._fold(Term.max, axis)

    def mean(self, axis: AxisName = None) -> Expression:
        """The mean of all entries, or along one axis."""
        return self.sum(axis) / (self.size if axis is None else self.shape[self._place(axis)])

    def cumsum(self, axis: AxisName = 0) -> Expression:
        """The running sums along an axis."""
        entries, axes = self._operand()
        return Expression(Array(np.cumsum(entries, axis=self._place(axis)), axes))

    def diff(self, axis: AxisName = 0) -> Expression:
        """Each entry less the one before it, under the later one's label. The first entry is left out."""
        start = (slice(None),) * self._place(axis)
        return self.iloc[(*start, slice(1, None))] - self.iloc[(*start, slice(-1))].to_numpy()

    def shift(self, periods: int = 1, *, fill_value: Any) -> Expression:
        """A vector moved along its labels, with `fill_value` where nothing arrives: last month's stock."""
        if self.ndim != 1:
            raise InputError("only a vector can be shifted")
        entries, fill = self._operand().entries, array(fill_value)._array
        moved = np.roll(entries, periods)
        moved[slice(periods) if periods >= 0 else slice(periods, None)] = fill.entries
        return Expression(Array(moved, self._array.axes))

    def dot(self, other: Any) -> Expression:
        """As `self @ other`."""
        return matmul(self, other)

    def _along(self, function: Callable[[Any, Any], Expression], other: Any, axis: AxisName) -> Expression:
        is_by_rows = axis is not None and self._place(axis) == 0 and len(operand(other).axes) == 1
        return function(self.T, other).T if is_by_rows else function(self, other)

    def add(self, other: Any, axis: AxisName = None) -> Expression:
        """As `+`, with a vector along the given axis."""
        return self._along(operator.add, other, axis)

    def sub(self, other: Any, axis: AxisName = None) -> Expression:
        """As `-`, with a vector along the given axis."""
        return self._along(operator.sub, other, axis)

    def mul(self, other: Any, axis: AxisName = None) -> Expression:
        """As `*`, with a vector along the given axis."""
        return self._along(operator.mul, other, axis)

    def div(self, other: Any, axis: AxisName = None) -> Expression:
        """As `/`, with a vector along the given axis."""
        return self._along(operator.truediv, other, axis)

    def pow(self, other: Any, axis: AxisName = None) -> Expression:
        """As `**`, with a vector along the given axis."""
        return self._along(operator.pow, other, axis)

    def abs(self) -> Expression:
        """The absolute value of each entry."""
        return abs(self)

    def clip(self, lower: Any = None, upper: Any = None) -> Expression:
        """Each entry, moved within these limits."""
        clipped = self._operand()
        for function, limit in ((Term.max, lower), (Term.min, upper)):
            clipped = clipped if limit is None else entrywise(function, clipped, operand(limit))
        return Expression(clipped)

    def reshape(self, *shape: Any) -> Self:
        """The same entries in another shape, without labels."""
        entries = np.asarray(self._array.entries).reshape(*shape)
        return self._like(Array(entries if entries.ndim else entries.item(), (PLAIN,) * entries.ndim))

    def ravel(self) -> Self:
        """The entries as one vector, row by row, without labels."""
        return self.reshape(-1)

    flatten = ravel

    def groupby(self, by: Any = None, *, level: Any = None) -> Groups:
        """Groups the first axis by a Series or dict of its labels, or by a `level` of them."""
        labels = labels_of(self._array.axes[self._place(0)], len(self))
        if level is not None:
            return Groups(self, labels.get_level_values(level))
        keys = pd.Series(by) if isinstance(by, Mapping) else by
        groups = Array(np.asarray(keys), (keys.index if isinstance(keys, pd.Series) else PLAIN,))
        return Groups(self, pd.Index(pair(self._array, 0, groups, 0)[1].entries))

    def map(self, values: Mapping[Any, Any] | pd.Series[Any] | Callable[[Any], Any]) -> Expression:
        """Looks a choice up: `steel.map(strength)` is the strength of the steel that is chosen."""
        if not self._choices:
            raise InputError("only a variable with `values`, or an integer one with near bounds, can be looked up")
        if not callable(values) and (lacking := [choice for choice in self._choices if choice not in values]):
            raise LabelError(f"there is no value for the choice {listed(lacking)}")
        look_up = values if callable(values) else values.__getitem__
        return functools.reduce(operator.add, (where(self == choice, look_up(choice), 0) for choice in self._choices))

    def isin(self, choices: Iterable[Any]) -> Condition:
        """The condition that a choice is one of these."""
        return functools.reduce(Condition.__or__, [_comparison("==")(self, choice) for choice in choices])

    def between(self, low: Any, high: Any) -> Condition:
        """The condition `low <= self <= high`, which Python cannot chain."""
        return Condition(entrywise(Term.between, self._operand(), operand(low), operand(high)))


class Groups:
    """The groups of `Expression.groupby`."""

    def __init__(self, grouped: Expression, keys: pd.Index[Any]) -> None:
        if keys.hasnans:
            raise LabelError("an entry belongs to no group")
        self._groups = {key: grouped.iloc[np.asarray(keys == key)] for key in keys.unique().sort_values()}

    def sum(self) -> Expression:
        """The sum of each group, labelled by the groups."""
        return array({key: group.sum(0) for key, group in self._groups.items()})

    def mean(self) -> Expression:
        """The mean of each group, labelled by the groups."""
        return array({key: group.mean(0) for key, group in self._groups.items()})


class Condition(Entries):
    """A comparison of expressions, or an array of them: a constraint, or the first argument of `where`.

    `&`, `|` and `~` combine conditions.
    """

    __slots__ = ()

    def _joined(self, other: object, function: Callable[[Any, Any], Any]) -> Condition:
        if not isinstance(other, Condition):
            raise TypeError("& and | join comparisons of expressions, each in brackets: (x >= 1) & (y <= 2)")
        return Condition(entrywise(function, self._array, other._array))

    def __and__(self, other: Condition) -> Condition:
        return self._joined(other, operator.and_)

    def __or__(self, other: Condition) -> Condition:
        return self._joined(other, operator.or_)

    def __invert__(self) -> Condition:
        return Condition(entrywise(operator.invert, self._array))

    def __bool__(self) -> NoReturn:
        raise TypeError(
            "a comparison of expressions is neither true nor false before it is solved. Write x.between(a, b) for "
            "a <= x <= b, rf.maximum for max, rf.where for if, & for and, and rf.array(...) around a NumPy array or "
            "a Series of expressions that is compared"
        )


def array(values: Any) -> Expression:
    """An expression from a list, dict, NumPy array or pandas object of expressions or numbers."""
    return Expression(entrywise(term, operand(values)))


def where(condition: Any, then: Any, otherwise: Any) -> Expression:
    """`then` where the condition holds and `otherwise` elsewhere. The condition may depend on variables."""
    if isinstance(condition, Condition):
        return Expression(
            entrywise(lambda test, *values: test.select(*values), condition._array, *map(operand, (then, otherwise)))
        )
    if isinstance(condition, Expression):
        raise TypeError("the first argument of `where` is a comparison, such as x >= 1")
    arrays = map(operand, (condition, then, otherwise))
    return Expression(entrywise(lambda holds, one, other: term(one if holds else other), *arrays))
