"""Whatever may stand beside an operator, as an array of numbers or terms."""

from __future__ import annotations

import numbers
from collections.abc import Callable, Iterator, Mapping
from decimal import Decimal
from typing import Any, Generic, Self, TypeVar

import numpy as np
import pandas as pd

from ._axes import PLAIN, Array, Axis, Unlabelled, broadcast, labels_of, spread, subscripts
from ._errors import InputError
from ._indexing import Mode, select


class Entries:
    """What expressions and conditions share: a shape, labels, and ways to select entries."""

    __slots__ = ("_array",)

    # Makes pandas leave an operator to us when its object stands on the left.
    __pandas_priority__ = 5000

    def __init__(self, array: Array) -> None:
        self._array = array

    def _like(self, array: Array) -> Self:
        """The same kind of thing, with some or all of the entries."""
        return type(self)(array)

    def _operand(self) -> Array:
        raise TypeError("a condition has no value; rf.where(condition, 1, 0) gives it one")

    @property
    def shape(self) -> tuple[int, ...]:
        """The length of each axis."""
        return self._array.shape

    @property
    def ndim(self) -> int:
        """The number of axes."""
        return len(self._array.axes)

    @property
    def size(self) -> int:
        """The number of entries."""
        return int(np.prod(self.shape))

    @property
    def index(self) -> pd.Index[Any]:
        """The labels of the first axis."""
        return self._labels(0)

    @property
    def columns(self) -> pd.Index[Any]:
        """The labels of the second axis."""
        return self._labels(1)

    def _labels(self, place: int) -> pd.Index[Any]:
        if place >= self.ndim:
            raise AttributeError(f"an array of the shape {self.shape} has no such axis")
        return labels_of(self._array.axes[place], self.shape[place])

    @property
    def T(self) -> Self:
        """The transpose."""
        return self._like(self._array.transposed())

    @property
    def loc(self) -> Selector[Self]:
        """Selects by label, as in pandas."""
        return Selector(self, "label")

    @property
    def iloc(self) -> Selector[Self]:
        """Selects by position from 0, as in pandas."""
        return Selector(self, "position")

    def to_numpy(self) -> Self:
        """The same entries without labels, so that they pair by position."""
        return self._like(Array(self._array.entries, (PLAIN,) * self.ndim))

    @property
    def values(self) -> Self:
        """As `to_numpy()`."""
        return self.to_numpy()

    def items(self) -> Iterator[tuple[Any, Self]]:
        """Each label of the first axis, with its entry or row."""
        return zip(self.index, self.__iter__())

    def drop(self, labels: Any) -> Self:
        """Without these labels of the first axis."""
        return self.loc[self.index.drop(labels)]

    def __contains__(self, label: object) -> bool:
        return label in self.index

    def __getitem__(self, key: Any) -> Self:
        return self._like(select(self._array, key, "either"))

    def __len__(self) -> int:
        if not self.ndim:
            raise TypeError("a single expression has no length, and no entries to loop over")
        return self.shape[0]

    def __iter__(self) -> Iterator[Self]:
        entries, axes = self._array
        return (self._like(Array(entries[place], axes[1:])) for place in range(len(self)))

    def __repr__(self) -> str:
        most, width = 12, 100
        texts = [str(entry) for entry in np.ravel(self._array.entries)[:most]]
        texts = [text if len(text) <= width else text[:width] + " ..." for text in texts]
        if not self.ndim:
            return texts[0]
        lines = [f"[{','.join(words)}]  {text}" for words, text in zip(subscripts(self._array), texts)]
        return "\n".join(lines + [f"... of the shape {self.shape}"] * (self.size > most))


Selected = TypeVar("Selected", bound=Entries)


class Selector(Generic[Selected]):
    """What `.loc` and `.iloc` give."""

    def __init__(self, owner: Selected, mode: Mode) -> None:
        self._owner, self._mode = owner, mode

    def __getitem__(self, key: Any) -> Selected:
        return self._owner._like(select(self._owner._array, key, self._mode))


class OperandTypeError(TypeError):
    """A value of a type that has no place in an expression."""


def _stacked(rows: list[Array]) -> Array:
    """Arrays of one shape along a new first axis, each in the order of the first one's labels."""
    entries = np.empty((len(rows), *rows[0].shape), dtype=object)
    for place, row in enumerate(rows):
        if row.shape != rows[0].shape:
            raise InputError(f"these rows differ in shape: {rows[0].shape} and {row.shape}")
        entries[place] = spread(row, rows[0]) if row.axes else row.entries
    return Array(entries, (PLAIN, *rows[0].axes))


def _data(values: Any, axes: tuple[Axis, ...]) -> Array:
    """An array of numbers, or of objects that are single operands."""
    if values.dtype.kind not in "biufO":
        raise OperandTypeError(f"an expression takes numbers, and not data of the type {values.dtype}")
    if values.dtype.kind == "O":
        missing = pd.isna(values)
    else:
        values = values.astype(float)
        missing = np.isnan(values)
    if np.any(missing):
        place = np.argwhere(missing)[0]
        at = [int(at) if isinstance(axis, Unlabelled) else axis.tolist()[at] for axis, at in zip(axes, place)]
        raise InputError(f"the data has no number at {at}; fill it in, or drop that entry")
    if values.dtype.kind == "O":
        values = np.frompyfunc(_single, 1, 1)(values)
    return Array(values if axes else np.asarray(values).item(), axes)


def _single(value: Any) -> Any:
    array = operand(value)
    if array.axes:
        raise OperandTypeError("each entry of an array must be one number or one expression")
    return array.entries


def operand(value: Any) -> Array:
    """Numbers, expressions, NumPy and pandas objects, lists and dicts as an array."""
    if isinstance(value, Entries):
        return value._operand()
    if isinstance(value, float | int | numbers.Real | Decimal | np.bool_):
        if value != value:  # noqa: PLR0124
            raise InputError("an expression cannot hold NaN")
        return Array(float(value), ())
    if isinstance(value, pd.Series):
        return _data(value.to_numpy(), (value.index,))
    if isinstance(value, pd.DataFrame):
        return _data(value.to_numpy(), (value.index, value.columns))
    if isinstance(value, Mapping) and value:
        entries, axes = _stacked([operand(item) for item in value.values()])
        return Array(entries, (pd.Index(list(value)), *axes[1:]))
    if isinstance(value, list | tuple | range | Iterator):
        rows = [operand(item) for item in value]
        return _stacked(rows) if rows else Array(np.empty(0), (PLAIN,))
    if hasattr(value, "toarray"):
        return operand(value.toarray())
    if hasattr(value, "to_pandas"):
        return operand(value.to_pandas())
    if isinstance(value, np.ndarray | pd.Index | pd.api.extensions.ExtensionArray):
        values = np.asarray(value)
        return _data(values, (PLAIN,) * values.ndim)
    raise OperandTypeError(f"an expression takes numbers, arrays and pandas objects, and not {type(value).__name__}")


def entrywise(function: Callable[..., Any], *arrays: Array) -> Array:
    """`function` of the entries that belong together."""
    frame = arrays[0]
    for array in arrays[1:]:
        one, other, axes = broadcast(frame, array)
        frame = Array(np.broadcast_to(0, np.broadcast_shapes(np.shape(one), np.shape(other))), axes) if axes else frame
    if not frame.axes:
        return Array(function(*(array.entries for array in arrays)), ())
    return Array(np.frompyfunc(function, len(arrays), 1)(*(spread(array, frame) for array in arrays)), frame.axes)
