"""Selecting entries by label or by position."""

from __future__ import annotations

from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd

from ._axes import Array, Axis, Unlabelled, labels_of, listed

#: `either` is for plain brackets, where a number is a label if the labels are numbers.
Mode: TypeAlias = Literal["label", "position", "either"]


def _is_position(key: Any, labels: pd.Index[Any]) -> bool:
    if isinstance(key, slice):
        return all(end is None or isinstance(end, int | np.integer) for end in (key.start, key.stop))
    is_whole = isinstance(key, int | np.integer) or (isinstance(key, list | range | np.ndarray) and _are_whole(key))
    return is_whole and labels.get_level_values(0).inferred_type in ("string", "datetime64", "period", "date")


def _are_whole(keys: Any) -> bool:
    return np.asarray(keys, dtype=object).ndim == 1 and all(isinstance(key, int | np.integer) for key in keys)


def _along(axis: Axis, length: int, key: Any, mode: Mode) -> tuple[Any, Axis]:
    """The position or the positions that `key` selects, and the axis that the latter form."""
    if isinstance(axis, Unlabelled):
        places = pd.Series(np.arange(length)).loc[key].to_numpy() if isinstance(key, pd.Series) else key
        return np.arange(length)[places], axis
    if mode == "position" or (mode == "either" and not isinstance(key, str) and _is_position(key, axis)):
        places = np.arange(length)[key]
        return places, axis[places] if places.ndim else axis
    try:
        # One label is by far the most common key, and a Series would take ten times as long over it.
        if isinstance(key, str | int) and isinstance(place := axis.get_loc(key), int):
            return place, axis
        found = pd.Series(np.arange(length), index=axis).loc[key]
    except KeyError:
        raise KeyError(f"{key!r} is not among the labels {listed(axis)}") from None
    return (found.to_numpy(), found.index) if isinstance(found, pd.Series) else (found, axis)


def select(array: Array, key: Any, mode: Mode) -> Array:
    """The part of `array` that `key` selects."""
    if not array.axes:
        raise TypeError("a single expression has no entries to select")
    if isinstance(key, pd.DataFrame):
        raise TypeError("a DataFrame selects nothing here; multiply by it, or use rf.where")
    keys = list(key) if isinstance(key, tuple) else [key]
    if all(isinstance(axis, Unlabelled) for axis in array.axes) and not any(isinstance(k, pd.Series) for k in keys):
        entries = array.entries[key]
        return Array(entries, array.axes[:1] * (entries.ndim if isinstance(entries, np.ndarray) else 0))
    if len(array.axes) == 1 and isinstance(array.axes[0], pd.MultiIndex) and mode != "position":
        keys = [key]
    elif len(array.axes) == 2 and isinstance(key, str) and mode == "either":
        # As in a DataFrame, a name that only the columns have selects a column.
        rows, columns = (labels_of(axis, length) for axis, length in zip(array.axes, array.shape))
        keys = [slice(None), key] if key not in rows and key in columns else keys

    spare = len(array.axes) - sum(part is not None and part is not Ellipsis for part in keys)
    if spare < 0:
        raise IndexError(f"there are too many indices for an array of the shape {array.shape}")
    gap = next((place for place, part in enumerate(keys) if part is Ellipsis), len(keys))
    keys[gap : gap + 1] = [slice(None)] * spare

    entries, remaining = array.entries, iter(array.axes)
    axes: list[Axis] = []
    for part in keys:
        if part is None:
            entries, axes = np.expand_dims(entries, len(axes)), [*axes, Unlabelled.PLAIN]
            continue
        places, axis = _along(next(remaining), entries.shape[len(axes)], part, mode)
        entries = entries[(slice(None),) * len(axes) + (places,)]
        axes += [axis] if isinstance(places, np.ndarray) else []
    return Array(entries, tuple(axes))
