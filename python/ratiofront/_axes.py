"""The axes of arrays, and the rules by which the entries of two arrays are paired."""

from __future__ import annotations

import enum
from collections.abc import Iterable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from ._errors import InputError, LabelError


class Unlabelled(enum.Enum):
    """An axis without labels."""

    #: Of a variable with a `size`. Labelled data might come in any order, so it is refused.
    COUNTED = enum.auto()
    #: Of a NumPy array or a list, which its user has put in the order of whatever it meets.
    PLAIN = enum.auto()


COUNTED, PLAIN = Unlabelled.COUNTED, Unlabelled.PLAIN

Axis: TypeAlias = "pd.Index[Any] | Unlabelled"


class Array(NamedTuple):
    """Entries with their axes. Without axes, `entries` is the one entry itself."""

    entries: Any
    axes: tuple[Axis, ...]

    @property
    def shape(self) -> tuple[int, ...]:
        return self.entries.shape if self.axes else ()

    def transposed(self) -> Array:
        return Array(self.entries.T, self.axes[::-1]) if self.axes else self


def listed(items: Iterable[object], most: int = 5) -> str:
    """The first few items, for a message."""
    shown = [repr(item) for item in items]
    return ", ".join(shown[:most]) + (f" and {len(shown) - most} more" if len(shown) > most else "")


def labels_of(axis: Axis, length: int) -> pd.Index[Any]:
    """The labels of an axis, or else its positions."""
    return pd.RangeIndex(length) if isinstance(axis, Unlabelled) else axis


def _order(labels: pd.Index[Any], others: pd.Index[Any]) -> Any:
    """The position in `others` of each of the `labels`."""
    for index in (labels, others):
        if not index.is_unique:
            raise LabelError(f"labels must be distinct to be paired, but {listed(index[index.duplicated()])} repeats")
    positions = {label: position for position, label in enumerate(others)}
    lacking = [label for label in labels if label not in positions]
    if lacking or len(labels) != len(others):
        known = set(labels)
        sides = {"one": lacking, "the other": [label for label in others if label not in known]}
        differences = " and ".join(f"only {side} has {listed(only)}" for side, only in sides.items() if only)
        raise LabelError(
            f"the labels of the operands differ: {differences}. Select the same labels with .loc, "
            "or drop them with .to_numpy() to pair by position"
        )
    return np.array([positions[label] for label in labels], dtype=np.intp)


def pair(first: Array, place: int, second: Array, other_place: int) -> tuple[Axis, Array]:
    """The common axis of two that meet, and `second` in its order."""
    one, other = first.axes[place], second.axes[other_place]
    if isinstance(one, pd.Index) and isinstance(other, pd.Index):
        if one is other or one.equals(other):
            return one, second
        return one, Array(second.entries.take(_order(one, other), axis=other_place), second.axes)
    lengths = first.shape[place], second.shape[other_place]
    if lengths[0] != lengths[1]:
        raise InputError(f"the shapes {first.shape} and {second.shape} do not fit together")
    if one is PLAIN or other is PLAIN:
        return (other if one is PLAIN else one), second
    labels = other if one is COUNTED else one
    if isinstance(labels, pd.Index) and not labels.equals(pd.RangeIndex(len(labels))):
        raise LabelError(
            f"one operand has the labels {listed(labels)}, but the other has only a size. Declare the variable "
            "with over=labels to pair by name, or drop the labels with .to_numpy() to pair by position"
        )
    return COUNTED, second


def _shares_labels(one: Axis, other: Axis) -> bool:
    return isinstance(one, pd.Index) and isinstance(other, pd.Index) and (one is other or set(one) == set(other))


def _oriented(larger: Array, smaller: Array) -> Array:
    """`smaller` with the axes of `larger`, each in the place that has its labels, or else as NumPy would put it."""
    rank = len(larger.axes)
    places = list(range(rank - len(smaller.axes), rank))
    if not all(_shares_labels(larger.axes[place], axis) for place, axis in zip(places, smaller.axes)):
        found = [[at for at in range(rank) if _shares_labels(larger.axes[at], axis)] for axis in smaller.axes]
        if all(len(matches) == 1 for matches in found) and len({matches[0] for matches in found}) == len(found):
            places = [matches[0] for matches in found]
    entries = smaller.entries.reshape(smaller.shape + (1,) * (rank - len(places)))
    axes = tuple(smaller.axes[places.index(at)] if at in places else PLAIN for at in range(rank))
    return Array(np.moveaxis(entries, range(len(places)), places), axes)


def broadcast(first: Array, second: Array) -> tuple[Any, Any, tuple[Axis, ...]]:
    """The entries of both, ready for NumPy to combine entry by entry, and the axes of the result."""
    if not first.axes or not second.axes:
        return first.entries, second.entries, first.axes or second.axes
    if len(first.axes) < len(second.axes):
        right, left, common = broadcast(second, first)
        return left, right, common
    second, axes = _oriented(first, second), []
    for place, lengths in enumerate(zip(first.shape, second.shape)):
        if lengths[0] != lengths[1] == 1 and isinstance(second.axes[place], Unlabelled):
            axes.append(first.axes[place])
        elif lengths[1] != lengths[0] == 1 and isinstance(first.axes[place], Unlabelled):
            axes.append(second.axes[place])
        else:
            axis, second = pair(first, place, second, place)
            axes.append(axis)
    return first.entries, second.entries, tuple(axes)


def spread(array: Array, onto: Array) -> Any:
    """The entries of `array` that belong to those of `onto`, in the shape of `onto`."""
    entries = broadcast(onto, array)[1]
    if np.broadcast_shapes(np.shape(entries), onto.shape) != onto.shape:
        raise InputError(f"values of the shape {array.shape} do not fit the shape {onto.shape}")
    return np.broadcast_to(entries, onto.shape)


def _axis(labels: Any) -> tuple[Axis, int]:
    if isinstance(labels, int | np.integer):
        return COUNTED, int(labels)
    if isinstance(labels, str) or not isinstance(labels, Iterable):
        raise TypeError(f"`over` takes labels, such as a list or a pandas Index, and not {labels!r}")
    if isinstance(labels, pd.Series) and labels.dtype.kind == "f":
        raise TypeError("`over` takes labels, and this Series holds numbers; give its .index")
    if not isinstance(labels, pd.Index):
        labels = pd.Index(sorted(labels, key=str) if isinstance(labels, set | frozenset) else list(labels))
    if not labels.is_unique:
        raise LabelError(f"`over` takes distinct labels, but {listed(labels[labels.duplicated()])} repeats")
    return labels, len(labels)


def declared(size: Any, over: Any) -> Array:
    """An empty array with the axes that `size` or `over` describes."""
    if size is not None and over is not None:
        raise InputError("give `size` or `over`; `over` takes numbers beside lists of labels")
    if size is not None:
        parts = list(size) if isinstance(size, tuple | list) else [size]
        if not all(isinstance(part, int | np.integer) for part in parts):
            raise TypeError(f"`size` is a whole number or a tuple of them, and not {size!r}; labels go in `over`")
    elif isinstance(over, pd.DataFrame):
        parts = [over.index, over.columns]
    else:
        # A list of tuples is one axis, as of the pairs that have a route.
        single = (str, tuple) if isinstance(over, list) else str
        is_several = isinstance(over, tuple | list) and any(
            isinstance(part, Iterable) and not isinstance(part, single) for part in over
        )
        parts = list(over) if is_several else [] if over is None else [over]
    axes = [_axis(part) for part in parts]
    if any(length < 1 for _, length in axes):
        raise InputError("an array of variables needs at least one entry along each axis")
    return Array(np.empty([length for _, length in axes], dtype=object), tuple(axis for axis, _ in axes))


def subscripts(array: Array) -> list[list[str]]:
    """The subscripts of each entry as tables show them. Entries without labels count from 1, as in a scenario."""
    combined: list[list[str]] = [[]]
    for axis, length in zip(array.axes, array.shape):
        if isinstance(axis, Unlabelled):
            words = [[str(place + 1)] for place in range(length)]
        else:
            levels = [axis.get_level_values(level).astype(str) for level in range(axis.nlevels)]
            words = [[str(part) for part in label] for label in zip(*levels)]
        combined = [start + end for start in combined for end in words]
    return combined
