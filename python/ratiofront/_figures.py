"""Figures, which a notebook shows and a file keeps."""

from __future__ import annotations

import numbers
import pathlib
from collections.abc import Callable, Mapping
from typing import Any, Literal, TypedDict

import numpy as np

from ._axes import listed
from ._errors import InputError
from ._options import Names, Path, checked, names


class PlotOptions(TypedDict, total=False):
    """The keywords of `plot`."""

    #: Which figure: by default the first that applies.
    kind: Literal["front", "weights", "decision", "compare"]
    #: The objectives, variables or definitions to draw, in order. By default all objectives.
    axes: Names
    #: The logarithmic axes: names, "x", "y" or "z", or True for all.
    log: Names | bool
    #: Width and height in pixels.
    size: tuple[int, int]
    title: str
    #: How to show three axes.
    view: Literal["3d", "pairs", "both"]


def _pixels(size: Any) -> tuple[int, int]:
    if np.shape(size) != (2,) or not all(isinstance(side, numbers.Real) and 0 <= float(side) < 2**31 for side in size):
        raise InputError(f"`size` is a width and a height in pixels, such as (340, 300), and not {size!r}")
    return round(size[0]), round(size[1])


class Figure:
    """One figure. A notebook shows it."""

    def __init__(self, draw: Callable[[Mapping[str, Any]], list[tuple[str, bytes]]], options: PlotOptions) -> None:
        given = checked(options, PlotOptions)
        log = given.get("log", False)
        if "size" in given:
            given["size"] = _pixels(given["size"])
        lists = {"axes": names(given.get("axes", [])), "log": ["all"] * log if isinstance(log, bool) else names(log)}
        self._draw, self._options = draw, {"size": None, "title": None, "view": None, **given, **lists}
        #: The figure as SVG.
        self.svg: str = self._render("svg").decode()

    def _render(self, format: str) -> bytes:
        figures = {name.split(".")[0]: content for name, content in self._draw({**self._options, "format": format})}
        kind = self._options.get("kind", next(iter(figures)))
        if kind not in figures:
            raise InputError(f"there is no figure {kind!r} of these results; they have {listed(figures)}")
        return figures[kind]

    def save(self, path: Path) -> None:
        """Writes the figure as SVG, PNG or PDF, by the file's extension."""
        path = pathlib.Path(path)
        path.write_bytes(self._render(path.suffix.lower().removeprefix(".")))

    def _repr_svg_(self) -> str:
        return self.svg
