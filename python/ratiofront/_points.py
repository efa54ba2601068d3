"""Single points, with what binds there and what it costs."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ._axes import labels_of, listed
from ._expression import Expression
from ._options import name_of, names


def price_table(prices: Mapping[str, Any] | None) -> pd.DataFrame:
    """The slack and the local price of each constraint, and of each bound that binds."""
    rows = [] if prices is None else list(prices["constraints"])
    rows += (
        [] if prices is None else [{**row, "name": f"{row['name']} ({row['side']} bound)"} for row in prices["bounds"]]
    )
    table = pd.DataFrame(rows, columns=["name", "slack", "price", "binds"]).astype({"slack": float, "price": float})
    table.attrs["price_of"] = None if prices is None else prices["price_of"]
    return table.set_index("name", drop=False).rename_axis(None)


class Point(Mapping[Any, Any]):
    """A feasible point: its objectives, variables and definitions by name.

    `point[w]` and `point["w"]` give all entries of an array, under their labels.
    """

    def __init__(self, row: pd.Series[Any], objectives: Sequence[str], variables: Sequence[str]) -> None:
        #: The point as a row of `Run.front`.
        self.row = row
        count = len(objectives)
        #: The objectives, in their own sense.
        self.objectives = row.iloc[:count].set_axis(list(objectives)).astype(float)
        #: The variables.
        self.variables = row.iloc[count : count + len(variables)].set_axis(list(variables)).infer_objects()

    def _named(self, name: str) -> Any:
        """A variable or definition, whose column has a prefix if its name is taken."""
        if name in self.variables.index:
            return self.variables[name]
        return self.row.get(f"d_{name}") if f"d_{name}" in self.row.index else self[name]

    def __getitem__(self, key: str | Expression) -> Any:
        if isinstance(key, Expression):
            values = [self._named(name) for name in names(key)]
            labels = [labels_of(axis, length) for axis, length in zip(key._array.axes, key.shape)]
            if key.ndim == 2:
                return pd.DataFrame(np.reshape(values, key.shape), index=labels[0], columns=labels[1])
            index = labels[0] if key.ndim == 1 else pd.MultiIndex.from_product(labels) if labels else None
            return values[0] if index is None else pd.Series(values, index=index)
        key = str(name_of(key))
        for known in (self.row, self.objectives, self.variables):
            if key in known.index:
                return known[key]
        entries = [name for name in self.row.index if name.startswith(f"{key}[") and name.endswith("]")]
        if not entries:
            raise KeyError(f"the point has no {key!r}; it has {listed(self.row.index, 12)}")
        return self.row[entries].set_axis([name[len(key) + 1 : -1] for name in entries]).infer_objects().rename(key)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in self:
            raise AttributeError(f"the point has no {name!r}")
        return self[name]

    def to_dict(self) -> dict[str, Any]:
        """Each value by its name."""
        return dict(self)

    def __iter__(self) -> Iterator[str]:
        return iter(self.row.index)

    def __len__(self) -> int:
        return len(self.row)

    def __repr__(self) -> str:
        return self.row.to_string(max_rows=60)

    def _repr_html_(self) -> str:
        return self.row.to_frame("").to_html(max_rows=60)


class Choice(Point):
    """The point that `Run.pick` chose."""

    def __init__(
        self, points: pd.DataFrame, account: Mapping[str, Any], objectives: Sequence[str], variables: Sequence[str]
    ) -> None:
        super().__init__(points.iloc[0].rename(None), objectives, variables)
        #: Why it was chosen: "knee", "balance" or "preference".
        self.rule: str = account["rule"]
        #: What that rule minimizes, at the point.
        self.value: float = account["value"]
        #: No feasible point within the requirements has a lower value.
        self.bound: float | None = account["bound"]
        #: How much lower the value of an exact pick may be.
        self.gap: float | None = None if self.bound is None else self.value - self.bound
        #: For an exact pick, how its search ended.
        self.status: str | None = account["status"]
        #: The `slack` and the local `price` of each constraint. `attrs["price_of"]` says what a price is a change in.
        self.constraints = price_table(account["prices"])
        improved = pd.Index([objectives[place] for place in account["improves"]], name="improves")
        #: For each objective that can be improved, the nearest point of the front that does so.
        self.neighbours = points.iloc[1:].set_axis(improved)
