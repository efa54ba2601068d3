"""The jobs that every problem has, and problems read from files."""

from __future__ import annotations

import abc
import dataclasses
import json
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeAlias, TypeVar, Unpack, overload

import pandas as pd

from . import _native
from ._collections import Comparison, Study
from ._errors import Error, InputError
from ._options import (
    Options,
    Path,
    changes,
    checked,
    exported,
    name_of,
    names,
    overrides,
    parameter_value,
    requirements,
    run_table,
)
from ._progress import Reporter
from ._results import Results, Run, Solution, warn

Vary: TypeAlias = str | Mapping[Any, Iterable[Any]]
Outcome = TypeVar("Outcome", bound=Results)


@dataclasses.dataclass(frozen=True)
class Check:
    """What the solver makes of a problem."""

    #: "infeasible" if that is proven, the reason if the check was cut short, and otherwise "optimal".
    status: str
    #: The `min` and `max` of each variable, as derived from the constraints.
    bounds: pd.DataFrame
    #: The first ratios, each with its `denominator` and a proven `min` and `max` of that.
    ratios: pd.DataFrame
    #: The backend that "auto" picks.
    backend: str
    #: Why it picks that one.
    backend_reason: str
    #: For each backend, the reason that it does not apply, or None.
    refusals: dict[str, str | None]
    #: If the problem is infeasible, the names of constraints that are proven to conflict.
    conflict: list[str] | None

    def __repr__(self) -> str:
        if self.status == "infeasible":
            return f"Proven infeasible. These conflict: {', '.join(self.conflict or ['the bounds'])}"
        ratios = "" if self.ratios.empty else f"\n{self.ratios!r}"
        return f"{self.bounds!r}{ratios}\nBackend {self.backend}: {self.backend_reason}"


def _variation(vary: Vary | None) -> str | tuple[str, list[str]] | None:
    if vary is None or isinstance(vary, str):
        return vary
    parameters = names(list(vary)) if isinstance(vary, Mapping) else []
    if len(parameters) != 1 or not isinstance(values := vary[next(iter(vary))], Iterable):
        raise InputError('`vary` takes one parameter with its values, as in {"P": [15, 22, 30]}')
    if isinstance(values, str):
        return f"{parameters[0]}={values}"
    return parameters[0], [parameter_value(value) for value in values]


class Problem(abc.ABC):
    """Something to solve.

    Each job takes the keywords of `Options`. A limit, Ctrl-C or infeasibility is no exception: the results then hold
    what was found, their `status` says why, and a `ResultWarning` tells of it.
    """

    @abc.abstractmethod
    def _scenario(self) -> _native.Scenario: ...

    def _overrides(self, name: Any, value: Any) -> list[tuple[str, str]]:
        return overrides(name, value)

    def _job(self, options: Options) -> tuple[_native.Job, Reporter]:
        given, scenario = checked(options, Options), self._scenario()
        changed = [change for item in changes(given.get("set", {})) for change in self._overrides(*item)]
        job = scenario.job(changed, requirements(given.get("require", ())), run_table(given, scenario.objectives))
        return job, Reporter(given.get("progress"), quiet=job.is_quiet)

    def _run(
        self, kind: type[Outcome], options: Options, work: Callable[[_native.Job, Reporter], _native.Results]
    ) -> Outcome:
        job, reporter = self._job(options)
        export = exported(job.export, checked(options, Options))
        with reporter:
            results = kind(work(job, reporter), export)
        if (folder := options.get("out")) is not None:
            try:
                results.save(folder)
            except Error as error:
                # A folder that cannot be written must not cost the work.
                error.results = results
                error.add_note("The results are in this exception's attribute `results`.")
                raise
        for remark in results._remarks():
            warn(remark, 3)
        return results

    @staticmethod
    def _folder_to_resume(resume: bool, options: Options) -> Path | None:
        if resume and options.get("out") is None:
            raise InputError("`resume` continues the run in the folder `out`; a run in memory has its own .resume()")
        return options.get("out") if resume else None

    @overload
    def sweep(
        self, *, vary: None = None, resume: bool = ..., shard: tuple[int, int] | None = ..., **options: Unpack[Options]
    ) -> Run: ...
    @overload
    def sweep(self, *, vary: Vary, resume: bool = ..., **options: Unpack[Options]) -> Study: ...
    def sweep(
        self,
        *,
        vary: Vary | None = None,
        resume: bool = False,
        shard: tuple[int, int] | None = None,
        **options: Unpack[Options],
    ) -> Run | Study:
        """Proves the optimum for each weight vector.

        Args:
            vary: A parameter with several values, as {"P": [15, 22, 30]} or "P=15..30:4", for a `Study` of them.
            resume: Keep the rows already proven in the folder `out`, and solve the rest.
            shard: Solve only part i of n, counted from 1. `merge` joins the parts.
        """
        folder, variation = self._folder_to_resume(resume, options), _variation(vary)
        if shard is not None and (vary is not None or len(shard) != 2 or not 1 <= shard[0] <= shard[1]):
            raise InputError("`shard` is (i, n) with i from 1 to n, and does not go with `vary`")

        def work(job: _native.Job, reporter: Reporter) -> _native.Results:
            if shard is not None:
                job.set_shard(*shard)
            return job.trace(reporter, True, variation, folder)

        return self._run(Run, options, work) if vary is None else self._run(Study, options, work)

    @overload
    def front(self, *, vary: None = None, resume: bool = ..., **options: Unpack[Options]) -> Run: ...
    @overload
    def front(self, *, vary: Vary, resume: bool = ..., **options: Unpack[Options]) -> Study: ...
    def front(self, *, vary: Vary | None = None, resume: bool = False, **options: Unpack[Options]) -> Run | Study:
        """Finds the whole front, so that no feasible point beats it by more than `resolution` of each range.

        Args:
            vary: As for `sweep`.
            resume: Keep the front in the folder `out` if it is already proven to this resolution.
        """
        folder, variation = self._folder_to_resume(resume, options), _variation(vary)

        def work(job: _native.Job, reporter: Reporter) -> _native.Results:
            if (warning := job.front_warning) is not None:
                warn(warning, 4)
            return job.trace(reporter, False, variation, folder)

        return self._run(Run, options, work) if vary is None else self._run(Study, options, work)

    def solve(self, objective: str | None = None, **options: Unpack[Options]) -> Solution:
        """Proves the optimum of one `objective`, or for one `weight` vector. A single objective needs neither."""
        if objective is not None and options.get("weight") is not None:
            raise InputError("give an `objective` or a `weight`, and not both")
        return self._run(Solution, options, lambda job, reporter: job.solve(reporter, name_of(objective)))

    def compare(self, **options: Unpack[Options]) -> Comparison:
        """Scores `strategies` (by default all) on `backends` against the proven front."""
        return self._run(Comparison, options, lambda job, reporter: job.compare(reporter, options.get("resolution")))

    def check(self, **options: Unpack[Options]) -> Check:
        """Validates the problem, and gives its bounds, its ratios and the backends that apply."""
        job, reporter = self._job(options)
        with reporter:
            text, bounds, ratios = job.check(reporter)
        found = json.loads(text)
        return Check(
            status=found["status"],
            bounds=pd.DataFrame(bounds, columns=["variable", "min", "max"]).set_index("variable"),
            ratios=pd.DataFrame(ratios, columns=["ratio", "denominator", "min", "max"]),
            backend=found["backend"],
            backend_reason=found["backend_reason"],
            refusals=dict(found["refusals"]),
            conflict=found["conflict"] and found["conflict"]["constraints"],
        )


class Scenario(Problem):
    """A problem that `read` took from a file."""

    def __init__(self, native: _native.Scenario) -> None:
        self._native = native
        #: The scenario's name, or else its file's.
        self.name = native.name

    def _scenario(self) -> _native.Scenario:
        return self._native

    def __repr__(self) -> str:
        return f"<Scenario {self.name!r} with the objectives {', '.join(self._native.objectives)}>"


def read(path: Path, set: Mapping[str, Any] | None = None) -> Scenario:
    """Reads a scenario in TOML or an AMPL `.nl` file, with new values for the parameters in `set`."""
    changed = [] if set is None else [change for item in changes(set) for change in overrides(*item)]
    native = _native.Scenario.read(path, changed)
    for warning in native.warnings:
        warn(warning, 2)
    return Scenario(native)
