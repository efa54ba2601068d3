"""Runs, and what all results share."""

from __future__ import annotations

import html
import json
import pathlib
import re
import tempfile
import warnings
from collections.abc import Mapping
from functools import cached_property
from typing import Any, Self, Unpack

import numpy as np
import numpy.typing as npt
import pandas as pd

from . import _native
from ._errors import InputError, ResultWarning
from ._expression import Expression
from ._figures import Figure, PlotOptions
from ._options import (
    Limits,
    Path,
    Requirements,
    SaveOptions,
    checked,
    exported,
    name_of,
    requirements,
    run_table,
    weight_vectors,
)
from ._points import Choice, Point, price_table
from ._progress import Reporter

PLAIN_EXPORT: dict[str, Any] = {"no_plots": False, "table": [], "table_columns": [], "digits": None, "fold": False}


def _frame(columns: list[tuple[str, list[Any]]]) -> pd.DataFrame:
    return pd.DataFrame({heading: cells or np.empty(0) for heading, cells in columns})


def warn(message: str, level: int) -> None:
    """Warns in the words of this package, at the caller that many frames up."""
    keywords = re.sub(r"(?<!\S)--([a-z][a-z-]+)", lambda flag: f"`{flag[1].replace('-', '_')}`", message)
    warnings.warn(keywords, ResultWarning, stacklevel=level + 1)


class Results:
    """What runs, comparisons and studies share."""

    def __init__(self, native: _native.Results, export: Mapping[str, Any]) -> None:
        self._native, self._export = native, export
        self._summary = json.loads(native.summary())

    @cached_property
    def _tables(self) -> list[pd.DataFrame]:
        return [_frame(columns) for columns in self._native.tables(self._export["columns"])]

    def _parts(self) -> dict[str, Run]:
        return {label: Run(native, self._export) for label, native in self._native.parts()}

    def _heading(self) -> str:
        raise NotImplementedError

    def _shown(self) -> pd.DataFrame:
        return self._tables[0]

    def _remarks(self) -> list[str]:
        """What the user should hear as soon as the job ends."""
        labels: dict[str, list[str]] = {}
        for label, run in self._parts().items():
            for remark in run._remarks():
                labels.setdefault(remark, []).append(label)
        return [f"{self._naming(', '.join(alike))}: {remark}" for remark, alike in labels.items()]

    def _naming(self, labels: str) -> str:
        return labels

    def save(self, folder: Path, **options: Unpack[SaveOptions]) -> None:
        """Writes the tables, plots and report as the command does, in place of any earlier results in `folder`."""
        for remark in self._native.save(folder, exported(self._export, checked(options, SaveOptions))):
            warn(remark, 2)

    def plot(self, **options: Unpack[PlotOptions]) -> Figure:
        """A figure of the results, to show in a notebook or to `save`."""
        return Figure(self._native.figures, options)

    def __reduce__(self) -> tuple[Any, ...]:
        """Results are pickled as the records of their folder, so that worker processes can return them."""
        with tempfile.TemporaryDirectory() as folder:
            self._native.save(folder, {**PLAIN_EXPORT, "no_plots": True, "columns": []})
            records = {path.relative_to(folder): path.read_bytes() for path in pathlib.Path(folder).rglob("run.json")}
        return _unpickled, (type(self), records, self._export)

    def __repr__(self) -> str:
        return f"{self._heading()}\n{self._shown()!r}"

    def _repr_html_(self) -> str:
        table = self._shown().to_html(max_rows=20, max_cols=20)
        return f"<p>{html.escape(self._heading())}</p><div style='max-width: 720px'>{self.plot().svg}</div>{table}"


def _unpickled(kind: type[Results], records: Mapping[pathlib.Path, bytes], export: Mapping[str, Any]) -> Results:
    with tempfile.TemporaryDirectory() as folder:
        for name, record in records.items():
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).write_bytes(record)
        return kind(_native.Results.load(folder)[0], export)


class Run(Results):
    """The results of a sweep, or of a search for the whole front. Objectives are in their own sense and units."""

    def __init__(self, native: _native.Results, export: Mapping[str, Any]) -> None:
        super().__init__(native, export)
        summary = self._summary
        #: "optimal" if everything asked for is proven, "infeasible" if the problem is, or else why the work stopped.
        self.status: str = summary["status"]
        #: Whether the status is a proof.
        self.complete: bool = summary["complete"]
        #: For the whole front, the share of each range to which it is proven.
        self.resolution: float | None = summary["resolution"]
        #: The backend that was used.
        self.backend: str = summary["backend"]
        #: The regions bounded.
        self.nodes: int = summary["nodes"]
        #: The time taken.
        self.seconds: float = summary["seconds"]
        #: The names of the columns of `F`.
        self.objective_names: list[str] = [objective["name"] for objective in summary["objectives"]]
        #: The names of the columns of `X`.
        self.variable_names: list[str] = summary["variables"]
        #: If the problem is infeasible, the names of constraints that are proven to conflict.
        self.conflict: list[str] | None = summary["conflict"] and summary["conflict"]["constraints"]

    @cached_property
    def table(self) -> pd.DataFrame:
        """A row for each solve, as in `table.csv`. A search for the whole front has none."""
        return self._tables[0].assign(pareto=self._tables[0]["pareto"] == "true")

    @property
    def front(self) -> pd.DataFrame:
        """A row for each distinct nondominated point, as in `front.csv`."""
        return self._tables[1]

    @property
    def ranges(self) -> pd.DataFrame:
        """For the adaptive strategy on two objectives, each point with the weights for which it is optimal."""
        return self._tables[2]

    @cached_property
    def F(self) -> npt.NDArray[np.float64]:
        """The objectives, with a row for each point of the front. One that is maximized keeps its sign."""
        return self.front.iloc[:, : len(self.objective_names)].to_numpy(dtype=float, copy=True)

    @cached_property
    def X(self) -> npt.NDArray[np.float64]:
        """The variables, with a row for each point of the front. A chosen name is its place, from 1."""
        return np.array(self._native.variables(), dtype=float).reshape(-1, len(self.variable_names))

    def point(self, place: int) -> Point:
        """The point in this row of `front`, from 0."""
        return Point(self.front.iloc[place], self.objective_names, self.variable_names)

    def prices(self, row: int) -> pd.DataFrame:
        """The `slack` and local `price` of each constraint in this row of `table`, or of a whole `front`, from 0."""
        return price_table(json.loads(self._native.prices(range(len(self._shown()))[row])))

    def _job(self, limits: Limits) -> tuple[_native.Job, Reporter]:
        given = checked(limits, Limits)
        job = self._native.job(run_table(given, self.objective_names))
        return job, Reporter(given.get("progress"), quiet=job.is_quiet)

    def pick(
        self, prefer: Any = None, *, require: Requirements = (), exact: bool = False, **limits: Unpack[Limits]
    ) -> Choice:
        """Chooses one point: the knee of the front, or the best for a preference.

        Args:
            prefer: How much each objective matters, as a list or by name; or the name of the only one that does.
            require: Limits on objectives, variables or definitions, such as "fees <= 0.4".
            exact: Solve for the best of all feasible points, with a proof, in place of choosing among the run's.
        """
        prefer = name_of(prefer)
        weights = weight_vectors({prefer: 1} if isinstance(prefer, str) else prefer, self.objective_names)
        job, reporter = self._job(limits)
        with reporter:
            preference = (weights, requirements(require), exact)
            account, points = self._native.pick(job, reporter, preference, self._export["columns"])
        choice = Choice(_frame(points), json.loads(account), self.objective_names, self.variable_names)
        if (choice.status or self.status) != "optimal":
            warn(f"the search ended with the status {choice.status or self.status}, so this point may be beaten", 2)
        return choice

    def resume(self, **limits: Unpack[Limits]) -> Self:
        """Continues a run that was stopped, without its limits. A sweep keeps its proven rows; a front starts anew."""
        job, reporter = self._job(limits)
        with reporter:
            run = type(self)(job.trace(reporter, self._summary["is_sweep"], None, None), self._export)
        for remark in run._remarks():
            warn(remark, 2)
        return run

    def _heading(self) -> str:
        count = len(self.front)
        proven = "" if self.resolution is None else f", proven to {self._summary['proven_to']} of each range"
        return f"{self._summary['name']}: {self.status}, with {count:,} point{'s' * (count != 1)} on the front{proven}"

    def _shown(self) -> pd.DataFrame:
        return self.table if self._summary["is_sweep"] else self.front

    def _remarks(self) -> list[str]:
        status = "the problem is proven infeasible." if self.complete else f"the run is incomplete: {self.status}."
        remarks = [status] * (self.status != "optimal") + self._summary["remarks"]
        return [" ".join(remarks)] if remarks else []


class Solution(Run):
    """The result of `solve`: a run of one row. `solution[name]` and `solution[variable]` read its point."""

    def _number(self, column: str) -> float | None:
        number = float(self.table[column].iloc[0])
        return None if np.isnan(number) else number

    @property
    def value(self) -> float | None:
        """What was solved for, in minimized form as in the table. `objectives` has each in its own sense."""
        return self._number("value")

    @property
    def bound(self) -> float | None:
        """No feasible point has a lower value."""
        return self._number("bound")

    @property
    def gap(self) -> float | None:
        """The value less the bound."""
        return self._number("gap")

    def point(self, place: int = 0) -> Point:
        """The best point found."""
        if self.front.empty:
            raise InputError(f"no feasible point was found; the status is {self.status}")
        return super().point(place)

    @property
    def objectives(self) -> pd.Series[float]:
        """The objectives at the point."""
        return self.point().objectives

    @property
    def variables(self) -> pd.Series[Any]:
        """The variables at the point."""
        return self.point().variables

    @cached_property
    def constraints(self) -> pd.DataFrame:
        """The `slack` of each constraint, and its local `price`: the change per unit that it is loosened."""
        return self.prices(0)

    def __getitem__(self, key: str | Expression) -> Any:
        return self.point()[key]
