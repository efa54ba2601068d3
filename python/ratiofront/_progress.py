"""Progress of long work: one line on a terminal or in a notebook, or calls to the user's function."""

from __future__ import annotations

import dataclasses
import sys
import time
from collections.abc import Callable
from typing import Self

#: Work that ends within this many seconds shows nothing.
DELAY = 0.5
#: The seconds between two lines. A notebook stores each one that it is sent.
INTERVAL = 0.25


@dataclasses.dataclass(frozen=True)
class Progress:
    """How far a job has come in its present phase."""

    #: What is being done, for people to read.
    phase: str
    #: The rows to finish, or 0 in a phase that has none.
    rows: int
    #: The rows finished.
    finished: int
    #: The distinct points found.
    points: int
    #: The gap of the solve in hand, as the tolerance measures it.
    gap: float | None
    #: In a search for the whole front, the resolution reached.
    resolution: float | None

    def __str__(self) -> str:
        parts = [
            self.phase or "setting up",
            f"{self.finished:,}/{self.rows:,} rows" if self.rows else "",
            f"{self.points:,} point{'s' * (self.points > 1)}" if self.points else "",
            "" if self.gap is None else f"gap {self.gap:.2g}",
            "" if self.resolution is None else f"resolution {self.resolution:.2%}",
        ]
        return "  ".join(filter(None, parts))


class Reporter:
    """What the solver reports to. Leaving it clears its line."""

    def __init__(self, progress: bool | Callable[[Progress], object] | None, *, quiet: bool) -> None:
        if progress is None:
            is_watched = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
            progress = is_watched and not quiet
        self._progress = progress
        self._started = time.monotonic()
        self._due = self._started + DELAY
        self._width = 0

    def __call__(self, phase: str, counts: tuple[int, int, int], gap: float | None, resolution: float | None) -> None:
        progress, now = Progress(phase, *counts, gap, resolution), time.monotonic()
        if callable(self._progress):
            self._progress(progress)
        elif self._progress and now >= self._due:
            line = f"{progress}  {now - self._started:.0f} s"
            print(f"\r{line:{self._width}}", end="", file=sys.stderr, flush=True)
            self._due, self._width = now + INTERVAL, max(self._width, len(line))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._width:
            print(f"\r{'':{self._width}}\r", end="", file=sys.stderr, flush=True)
