"""The keywords of jobs, and their translation for the library, which reads them as it reads a `[run]` table."""

from __future__ import annotations

import difflib
import json
import numbers
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Literal, TypeAlias, TypedDict

import numpy as np
import pandas as pd

from ._axes import listed
from ._errors import InputError, LabelError
from ._expression import Condition, Expression
from ._native import entry_name
from ._progress import Progress

Path: TypeAlias = str | os.PathLike[str]
Names: TypeAlias = str | Sequence[str]
Requirements: TypeAlias = str | Condition | Iterable[str | Condition]


class SaveOptions(TypedDict, total=False):
    """What a saved folder holds."""

    #: Leave out the plots and the HTML report.
    no_plots: bool
    #: Write the tables for a paper too: "markdown", "latex" or both.
    table: Names
    #: The definitions that the tables have as columns.
    columns: Names
    #: The columns of the tables for a paper, with any headings.
    table_columns: Names
    #: The significant digits in the tables for a paper.
    digits: int | None
    #: In the tables for a paper, fold the rows that have one point into one line.
    fold: bool


class Limits(TypedDict, total=False):
    """How closely and for how long a job works. `None` leaves an option as it is."""

    backend: str | None
    #: Optimal means value - bound <= tol * max(1, |value|). The default is 1e-6.
    tol: float | None
    abs_tol: float | None
    feas_tol: float | None
    #: The share of each objective's range to which a front is proven. The default is 0.01.
    resolution: float | None
    #: Seconds for the whole job.
    time_limit: float | None
    node_limit: int | None
    #: Megabytes for the open regions of each search.
    memory_limit: int | None
    threads: int | None
    #: Show no progress.
    quiet: bool
    #: Whether to show progress even outside a terminal or notebook, or a function to call with it.
    progress: bool | Callable[[Progress], object] | None


class Options(Limits, SaveOptions, total=False):
    """The keywords of `sweep`, `front`, `solve`, `compare` and `check`: the keys of `[run]`, and a few more."""

    #: The number of evenly spaced weight vectors, or a strategy's budget of solves. The default is 51.
    weights: Any
    #: One weight vector or several: in the objectives' order, or by their names in a dict, Series or DataFrame.
    weight: Any
    weights_file: Path | None
    strategy: Literal["weighted-sum", "adaptive", "tchebycheff", "epsilon-constraint", "nbi"] | None
    normalize: Literal["range", "none"] | None
    strategies: Names
    backends: Names
    #: New values for parameters.
    set: Mapping[Any, Any]
    #: Limits on objectives, variables or definitions, such as "1 <= cost <= 1.2".
    require: Requirements
    #: A folder to save the results in.
    out: Path | None


#: Keywords that are no keys of `[run]`, or that mean something else there.
_OTHERS = frozenset({"set", "require", "progress", "out", "table_columns", "digits", "fold"})


def checked(options: Mapping[str, Any], kind: Any) -> dict[str, Any]:
    """The options that are given, once each is known to belong to this `kind` of `TypedDict`."""
    for key in options:
        if key not in kind.__annotations__:
            near = difflib.get_close_matches(key, kind.__annotations__, 1, 0.5)
            advice = f"did you mean {near[0]!r}?" if near else f"the options are {listed(kind.__annotations__, 40)}"
            raise TypeError(f"there is no option {key!r}; {advice}")
    return {key: value for key, value in options.items() if value is not None}


def name_of(given: Any) -> Any:
    """The name of a Pyomo component. Anything else stays as it is."""
    return given.name if hasattr(type(given), "parent_block") else given


def names(given: Any) -> list[str]:
    """One name or several, for any of which its variable or definition may stand."""
    if isinstance(given := name_of(given), str):
        return [given]
    if not isinstance(given, Expression):
        if not isinstance(given, Iterable):
            raise TypeError(f"a name or a list of names is needed here, and not {given!r}")
        return [name for item in given for name in names(item)]
    found = [entry.name for entry in np.ravel(given._array.entries)]
    if None in found:
        raise InputError("only variables, parameters and definitions are known by name; `define` this expression")
    return found


def weight_vectors(given: Any, objectives: Sequence[str]) -> Any:
    """Weights with their names, as lists in the objectives' order. An objective that is left out has the weight 0."""
    if isinstance(given, pd.DataFrame):
        weighted = [f"w_{name}" for name in objectives]
        given = given[weighted].set_axis(list(objectives), axis=1) if set(weighted) <= set(given.columns) else given
        return [weight_vectors(row, objectives) for _, row in given.iterrows()]
    if isinstance(given, Mapping | pd.Series):
        if unknown := [name for name in given.keys() if name not in objectives]:  # noqa: SIM118
            raise LabelError(f"there is no objective {listed(unknown)}; the objectives are {listed(objectives, 32)}")
        return [given.get(name, 0) for name in objectives]
    is_list = isinstance(given, Iterable) and not isinstance(given, str)
    return [weight_vectors(item, objectives) for item in given] if is_list else given


def literal(value: Any) -> str:
    """A value as TOML has it."""
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, numbers.Real):
        return repr(float(value)).removesuffix(".0")
    if isinstance(value, str | os.PathLike):
        return json.dumps(os.fspath(value), ensure_ascii=False)
    if isinstance(value, Iterable) and not isinstance(value, Mapping):
        return f"[{', '.join(map(literal, value))}]"
    raise TypeError(f"{value!r} is no number, text or list")


def run_table(options: Mapping[str, Any], objectives: Sequence[str]) -> str:
    """The options as the lines of a `[run]` table."""
    values = {key: value for key, value in options.items() if key not in _OTHERS}
    values |= {key: weight_vectors(values[key], objectives) for key in ("weight", "weights") if key in values}
    values |= {"columns": names(values["columns"])} if "columns" in values else {}
    return "".join(f"{key} = {literal(value)}\n" for key, value in values.items())


def exported(export: Mapping[str, Any], options: Mapping[str, Any]) -> dict[str, Any]:
    """`export` with what the options say of it."""
    given = {key: options[key] for key in SaveOptions.__annotations__ if key in options}
    lists: dict[str, Any] = {key: names(given[key]) for key in ("table", "columns", "table_columns") if key in given}
    if "table" in lists:
        lists["table"] = [name.strip() for item in lists["table"] for name in item.split(",")]
    if not 0 <= given.get("digits", 0) < 100:
        raise InputError(f"`digits` is a small whole number, and not {given['digits']}")
    return {**export, **given, **lists}


def requirements(given: Requirements) -> list[str]:
    """Each requirement as text."""
    if isinstance(given, Condition):
        texts = [str(entry) for entry in np.ravel(given._array.entries)]
        if any(text.endswith(" ...") for text in texts):
            raise InputError("this requirement is too long to record; `define` its expression, and limit that")
        return texts
    # Pyomo writes its comparisons out as a scenario does.
    if isinstance(given, str) or hasattr(type(given), "is_expression_type"):
        return [str(given)]
    if isinstance(given, Mapping) or not isinstance(given, Iterable):
        raise TypeError(f'`require` takes comparisons, such as "1 <= cost <= 1.2" or a list of them, and not {given!r}')
    return [text for item in given for text in requirements(item)]


def changes(given: Any) -> Iterable[tuple[Any, Any]]:
    """Each parameter of `set=` with its new value."""
    if not isinstance(given, Mapping | pd.Series):
        raise TypeError(f'`set` takes new values by name, such as {{"P": 30}}, and not {given!r}')
    return given.items()


def parameter_value(value: Any) -> str:
    """A number, a list or an expression, as the command's `--set` takes it."""
    if isinstance(value, pd.Series | pd.DataFrame):
        raise LabelError("labelled data would be taken by position here; give its .to_numpy() if that is meant")
    return value if isinstance(value, str) else literal(value)


def overrides(name: str, value: Any, subscripts: tuple[Any, ...] = ()) -> list[tuple[str, str]]:
    """The new value of a parameter, or of each entry that `value` has a label for."""
    if isinstance(value, Mapping | pd.Series | pd.DataFrame):
        items = value.iterrows() if isinstance(value, pd.DataFrame) else value.items()
        labelled = ((label if isinstance(label, tuple) else (label,), item) for label, item in items)
        return [change for label, item in labelled for change in overrides(name, item, subscripts + label)]
    return [(entry_name(name, [str(subscript) for subscript in subscripts]), parameter_value(value))]
