"""Runs ratiofront and the peers as processes, and times them. Needs only the standard library."""

from __future__ import annotations

import json
import os
import statistics
import subprocess
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent

# The peers solve only these weights of the first objective, each for at most this many seconds.
SAMPLED = (0.25, 0.5, 0.75)
PATIENCE = 10.0

SMALL_FAMILIES = ("quadratic", "peaks", "signomial", "linear", "wireless")


@dataclass
class Timing:
    seconds: float
    megabytes: float
    folder: Path
    proven: bool


@dataclass
class Peer:
    name: str
    seconds: list[float]
    values: list[float]
    bounds: list[float]
    proven: bool


@dataclass
class Bench:
    binary: Path
    python: Path
    scratch: Path
    seed: int

    def scenario(self, name: str) -> Path:
        """A bundled scenario, or a member of a family, such as peaks-3."""
        bundled, made = ROOT / "scenarios" / f"{name}.toml", self.scratch / f"{name}.toml"
        if bundled.exists():
            return bundled
        if not made.exists():
            with made.open("w") as file:
                maker = HERE / ("families.py" if name.split("-")[0] in SMALL_FAMILIES else "field.py")
                subprocess.run([self.python, maker, *name.split("-"), str(self.seed)], stdout=file, check=True)
        return made

    def ours(self, command: str, name: str, *options: str, threads: int = 1, repeats: int = 5) -> Timing:
        """The whole process: the median of a few runs, or of fewer if they are long.

        All must be proven, unless they have a time limit. Objectives are raw unless the options say otherwise.
        """
        folder = self.scratch / "run"
        arguments = [
            str(self.binary),
            command,
            str(self.scenario(name)),
            "--threads",
            str(threads),
            "--no-plots",
            "--quiet",
            *([] if "--normalize" in options else ["--normalize", "none"]),
            "--out",
            str(folder),
            *options,
        ]
        silence = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
        times: list[float] = []
        megabytes = 0.0
        while len(times) < repeats and sum(times) < 5:
            start = time.perf_counter()
            _, status, usage = os.wait4(os.posix_spawn(self.binary, arguments, os.environ, file_actions=silence), 0)
            times.append(time.perf_counter() - start)
            megabytes = max(megabytes, usage.ru_maxrss / 1024)
            if status != 0 and "--time-limit" not in options:
                raise RuntimeError(f"not proven: {' '.join(arguments)}")
        return Timing(statistics.median(times), megabytes, folder, status == 0)

    def peer(
        self, name: str, peer: str, limit: float, tolerance: str = "1e-6", weights: Sequence[float] = SAMPLED
    ) -> Peer | None:
        """One peer on the weights, unless it fails or takes more than `limit` seconds in all."""
        arguments = [
            str(self.python),
            str(HERE / "peers.py"),
            str(self.scenario(name)),
            peer,
            str(PATIENCE),
            tolerance,
            *map(str, weights),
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

    def fastest_peer(self, name: str) -> Peer:
        best: Peer | None = None
        for peer in ("maingo", "scip-lifted", "scip"):
            found = self.peer(name, peer, sum(best.seconds) if best else (PATIENCE + 2) * len(SAMPLED))
            if found and (best is None or sum(found.seconds) < sum(best.seconds)):
                best = found
        if best is None:
            raise RuntimeError(f"no peer could run {name}")
        return best

    def nsga2(self, name: str) -> float:
        arguments = [str(self.python), str(HERE / "peers.py"), str(self.scenario(name)), "nsga2"]
        return float(json.loads(subprocess.check_output(arguments, text=True).splitlines()[-1])["seconds"])
