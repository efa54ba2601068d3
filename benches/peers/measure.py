"""Runs ratiofront and the peers as processes, and times them. Needs only the standard library."""

from __future__ import annotations

import csv
import json
import os
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from goals import Goal

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent

# The seconds that a peer gets for each solve.
PATIENCE = 10.0

SMALL_FAMILIES = ("quadratic", "peaks", "signomial", "linear", "wireless")

# The first row of a section is its header.
Rows = Iterator[Sequence[object]]


def milliseconds(seconds: float) -> str:
    return f"{1000 * seconds:,.1f}" if seconds < 0.1 else f"{1000 * seconds:,.0f}"


@dataclass
class Timing:
    seconds: float
    megabytes: float
    folder: Path
    proven: bool

    def table(self) -> list[dict[str, str]]:
        with (self.folder / "table.csv").open(newline="") as file:
            return list(csv.DictReader(file))


@dataclass
class Peer:
    name: str
    seconds: list[float]
    values: list[float]
    bounds: list[float]
    proven: bool

    def label(self) -> str:
        return self.name + ("" if self.proven else " (open)")

    def check(self, problem: str, place: int, bound: float) -> None:
        """Holds our bound against one of its solves. Its looser feasibility tolerance lets its value dip a little."""
        value = self.values[place]
        if bound > value + 1e-4 * max(1, abs(value)):
            raise RuntimeError(f"{self.name} found {value} on {problem}, below our bound {bound}")


@dataclass
class Bench:
    binary: Path
    python: Path
    scratch: Path
    seed: int

    def scenario(self, name: str) -> Path:
        """A bundled scenario, or a member of a family, such as peaks-4, or peaks-4-3 with three objectives."""
        bundled, made = ROOT / "scenarios" / f"{name}.toml", self.scratch / f"{name}.toml"
        if bundled.exists():
            return bundled
        if not made.exists():
            with made.open("w") as file:
                family, size, *objectives = name.split("-")
                maker = HERE / ("families.py" if family in SMALL_FAMILIES else "field.py")
                subprocess.run([self.python, maker, family, size, str(self.seed), *objectives], stdout=file, check=True)
        return made

    def ours(self, command: str, name: str, *options: str, threads: int = 1, repeats: int = 5) -> Timing:
        """The whole process: the median of a few runs, or of fewer if they are long.

        All must be proven, unless they have a time limit. Objectives are raw unless the options say otherwise.
        """
        arguments = [
            str(self.binary),
            command,
            str(self.scenario(name)),
            "--threads",
            str(threads),
            "--no-plots",
            "--quiet",
            *([] if "--normalize" in options else ["--normalize", "none"]),
            *options,
        ]
        silence = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
        times: list[float] = []
        megabytes = 0.0
        while len(times) < repeats and sum(times) < 5:
            folder = Path(tempfile.mkdtemp(dir=self.scratch))
            line, start = [*arguments, "--out", str(folder)], time.perf_counter()
            _, status, usage = os.wait4(os.posix_spawn(self.binary, line, os.environ, file_actions=silence), 0)
            times.append(time.perf_counter() - start)
            megabytes = max(megabytes, usage.ru_maxrss / 1024)
            if status != 0 and "--time-limit" not in options:
                raise RuntimeError(f"not proven: {' '.join(arguments)}")
        return Timing(statistics.median(times), megabytes, folder, status == 0)

    def peer(self, name: str, peer: str, goals: Sequence[Goal], limit: float, tolerance: str = "1e-6") -> Peer | None:
        """One peer on the goals, unless it fails or takes more than `limit` seconds in all."""
        arguments = [
            str(self.python),
            str(HERE / "peers.py"),
            str(self.scenario(name)),
            peer,
            str(PATIENCE),
            tolerance,
            *map(json.dumps, goals),
        ]
        try:
            done = subprocess.run(
                arguments, capture_output=True, text=True, timeout=limit + 3, cwd=self.scratch, check=True
            )
        except (subprocess.TimeoutExpired, subprocess.CalledProcessError):
            return None
        answers = [json.loads(line) for line in done.stdout.splitlines() if line.startswith("{")]
        seconds = [min(answer["seconds"], PATIENCE) for answer in answers]
        values, bounds = ([answer[key] for answer in answers] for key in ("value", "bound"))
        return Peer(peer, seconds, values, bounds, all(answer["proven"] for answer in answers))

    def fastest_peer(self, name: str, goals: Sequence[Goal]) -> Peer:
        best: Peer | None = None
        for peer in ("maingo", "scip-lifted", "scip"):
            found = self.peer(name, peer, goals, sum(best.seconds) if best else (PATIENCE + 2) * len(goals))
            if found and (best is None or sum(found.seconds) < sum(best.seconds)):
                best = found
        if best is None:
            raise RuntimeError(f"no peer could run {name}")
        return best

    def nsga2(self, name: str) -> float:
        arguments = [str(self.python), str(HERE / "peers.py"), str(self.scenario(name)), "nsga2"]
        return float(json.loads(subprocess.check_output(arguments, text=True).splitlines()[-1])["seconds"])
