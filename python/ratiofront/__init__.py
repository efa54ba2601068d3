"""Proven Pareto fronts for multi-objective sums of ratios and other nonconvex problems.

State a `Model`, `read` a scenario file or take a model `from_pyomo`; then `sweep`, `front`, `solve`, `compare` or
`check` it. A `Run` holds the results as DataFrames, picks a point, and saves a folder that the command opens.

>>> import ratiofront as rf
>>> m = rf.Model("link")
>>> power = m.variable("power", min=0, max=4, unit="W")
>>> m.maximize("rate", rf.log2(1 + 10 * power))
>>> m.maximize("efficiency", rf.log2(1 + 10 * power) / (power + 0.5))
>>> m.sweep(weights=11).status
'optimal'
"""

import builtins
import importlib
from typing import TYPE_CHECKING

from ._native import VERSION as __version__  # noqa: F401

if TYPE_CHECKING:
    from ._api import *
else:

    def _unshadowing(names: list[str]) -> list[str]:
        """`import *` must not replace Python's own `abs` and `sum`."""
        return [name for name in names if not hasattr(builtins, name)]

    # The `ratiofront` command imports this package too, and must not wait for pandas.
    def __getattr__(name: str) -> object:
        if name == "__all__" or not name.startswith("_"):
            api = importlib.import_module("._api", __name__)
            globals().update({known: getattr(api, known) for known in api.__all__}, __all__=_unshadowing(api.__all__))
        if name not in globals():
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return globals()[name]

    def __dir__() -> list[str]:
        return [*importlib.import_module("._api", __name__).__all__, "__version__"]
