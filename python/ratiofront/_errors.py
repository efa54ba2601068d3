"""What can go wrong. What a search finds, infeasibility included, is a status and not an error."""

from typing import Any


class Error(Exception):
    """Any failure that ratiofront reports."""

    #: If only the folder `out` could not be written, the results that were meant for it.
    results: Any = None


class InputError(Error, ValueError):
    """A model, scenario, run folder or option is wrong."""


class LabelError(InputError):
    """Two operands cannot be paired by their labels."""


class NotApplicableError(InputError):
    """The chosen backend cannot solve this problem."""


class UnboundedError(Error):
    """An objective improves without limit."""


class InfeasibleError(InputError):
    """It is proven that no point meets the requirements of an exact pick."""


class StoppedError(Error):
    """A limit or Ctrl-C ended an exact pick before it had any point."""


class SystemFailure(Error, OSError):
    """The surroundings failed, as with a full disk, or ratiofront itself did."""


class ResultWarning(UserWarning):
    """A result is not proven, or needs a remark for another reason."""
