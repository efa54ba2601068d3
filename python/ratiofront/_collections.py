"""Results that hold several runs, and the functions that read or join runs."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Unpack

import pandas as pd

from . import _native
from ._figures import Figure, PlotOptions
from ._options import Path
from ._results import PLAIN_EXPORT, Results, Run, warn


class Comparison(Results):
    """Strategies and backends side by side."""

    def __init__(self, native: _native.Results, export: Mapping[str, Any]) -> None:
        super().__init__(native, export)
        #: The run of each strategy, in the order of `table`.
        self.runs = self._parts()
        #: The proven front that they are scored against.
        self.reference = self.runs.pop("reference")
        #: Which did best and what weighted sums missed, in plain words.
        self.verdict: str = self._summary["verdict"]
        #: Each strategy and backend that could not run, with the reason.
        self.skipped: list[tuple[str, str, str]] = [tuple(entry) for entry in self._summary["skipped"]]

    @property
    def table(self) -> pd.DataFrame:
        """The scores, as in `compare.csv`."""
        return self._tables[0]

    def _heading(self) -> str:
        return self.verdict


def _as_number(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


class Study(Results, Mapping[Any, Run]):
    """A run for each value of a parameter, as `vary=` gives it. `study[15]` is the run for the value 15."""

    def __init__(self, native: _native.Results, export: Mapping[str, Any]) -> None:
        super().__init__(native, export)
        #: The parameter that varies.
        self.parameter: str = self._summary["parameter"]
        #: "optimal" if every run is proven and some run has a point.
        self.status: str = self._summary["status"]
        #: The run for each value.
        self.runs = {_as_number(value): run for value, run in self._parts().items()}

    @property
    def table(self) -> pd.DataFrame:
        """The parameter, then the columns of each run's front, as in `study.csv`."""
        return self._tables[0]

    front = table

    def __getitem__(self, value: Any) -> Run:
        return self.runs[value]

    def __iter__(self) -> Iterator[Any]:
        return iter(self.runs)

    def __len__(self) -> int:
        return len(self.runs)

    def _heading(self) -> str:
        return f"{len(self)} values of {self.parameter}: {self.status}"

    def _naming(self, labels: str) -> str:
        return f"with {self.parameter} = {labels}"


def load(folder: Path) -> Any:
    """Reads the folder that `save` or the command wrote, and gives its `Run`, `Comparison` or `Study`."""
    native, columns = _native.Results.load(folder)
    kind = {"run": Run, "comparison": Comparison, "study": Study}[json.loads(native.summary())["kind"]]
    return kind(native, {**PLAIN_EXPORT, "columns": columns})


def merge(*folders: Path | Iterable[Path]) -> Run:
    """Joins the shards of one sweep from their folders. If rows are missing, `Run.resume` solves them."""
    paths = [path for item in folders for path in ([item] if isinstance(item, str | os.PathLike) else item)]
    native, columns = _native.Results.merge(paths)
    run = Run(native, {**PLAIN_EXPORT, "columns": columns})
    for remark in run._remarks():
        warn(remark, 2)
    return run


def plot(runs: Mapping[Any, Run], **options: Unpack[PlotOptions]) -> Figure:
    """Several runs in one figure, under their labels."""
    if not isinstance(runs, Mapping) or not all(isinstance(run, Run) for run in runs.values()):
        raise TypeError("`plot` takes a dict of runs by their labels; one run has its own .plot()")
    labelled = [(str(label), run._native) for label, run in runs.items()]
    return Figure(lambda given: _native.Results.overlay(labelled, given), options)
