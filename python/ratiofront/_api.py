"""The public names of the package."""

from . import _interop  # noqa: F401
from ._collections import Comparison, Study, load, merge, plot
from ._errors import (
    Error,
    InfeasibleError,
    InputError,
    LabelError,
    NotApplicableError,
    ResultWarning,
    StoppedError,
    SystemFailure,
    UnboundedError,
)
from ._expression import Condition, Expression, array, where
from ._expression import matmul as dot
from ._figures import Figure
from ._functions import absolute as abs
from ._functions import (
    acos,
    asin,
    atan,
    cos,
    cosh,
    exp,
    log,
    log2,
    log10,
    maximum,
    minimum,
    norm,
    sin,
    sinh,
    sqrt,
    tan,
    tanh,
)
from ._functions import total as sum
from ._model import Model
from ._options import Options
from ._points import Choice, Point
from ._progress import Progress
from ._pyomo import from_pyomo, load_into
from ._results import Run, Solution
from ._scenario import Check, Scenario, read

__all__ = [
    "Check",
    "Choice",
    "Comparison",
    "Condition",
    "Error",
    "Expression",
    "Figure",
    "InfeasibleError",
    "InputError",
    "LabelError",
    "Model",
    "NotApplicableError",
    "Options",
    "Point",
    "Progress",
    "ResultWarning",
    "Run",
    "Scenario",
    "Solution",
    "StoppedError",
    "Study",
    "SystemFailure",
    "UnboundedError",
    "abs",
    "acos",
    "array",
    "asin",
    "atan",
    "cos",
    "cosh",
    "dot",
    "exp",
    "from_pyomo",
    "load",
    "load_into",
    "log",
    "log2",
    "log10",
    "maximum",
    "merge",
    "minimum",
    "norm",
    "plot",
    "read",
    "sin",
    "sinh",
    "sqrt",
    "sum",
    "tan",
    "tanh",
    "where",
]
