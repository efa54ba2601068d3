"""Time and memory to read large scenarios, and to refuse those past each limit (Linux).

python benches/reading.py [BINARY] [PATTERN]
"""

from __future__ import annotations

import itertools
import os
import random
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

# Files are written piece by piece, because a child's peak memory counts from that of its parent.
Text = Iterable[str]
Files = dict[str, Text]
HEAD = "[variables]\nx = [0, 1]\n[objectives]\nf = { minimize = 'x' }\n"
NL = "g3 1 1 0\n1 0 1 0 0\n0 1\n0 0\n0 1 0\n0 0 0 1\n0 0 0 0 0\n0 0\n0 0\n0 0 0 0 0\nb\n3\nO0 0\n"


def rows(size: int, count: int, form: str) -> Iterator[str]:
    numbers = random.Random(1)
    for _ in range(count):
        yield form % ", ".join(f"{numbers.random():.4f}" for _ in range(size))


def linear(count: int, csv: bool) -> Files:
    """`count` dense rows over 2,000 variables."""
    model = (
        "[variables]\nx = { size = 2000, min = 0 }\n[objectives]\nf = { minimize = 'x[1]' }\n[constraints]\n"
        "rows = 'sum(A[r,i]*x[i] for i in 1..2000) <= 2 for r in 1..len(A)'\n[parameters]\nA = "
    )
    if csv:
        return {"model.toml": [model, "{ csv = 'a.csv' }"], "a.csv": rows(2000, count, "%s\n")}
    return {"model.toml": itertools.chain([model, "["], rows(2000, count, "[%s],\n"), ["]"])}


def repeated(start: str, piece: str, count: int, end: str = "") -> Iterator[str]:
    """A `#` in the piece stands for its number."""
    yield start
    for first in range(0, count, 1000):
        yield "".join(piece.replace("#", str(n)) for n in range(first, first + 1000)) if "#" in piece else piece * 1000
    yield end


def scenario(start: str, piece: str = "", count: int = 0, end: str = "") -> Files:
    return {"model.toml": repeated(HEAD + start, piece, count, end)}


def data(piece: str, count: int) -> Files:
    return scenario("[parameters]\na = { csv = 'a.csv' }") | {"a.csv": repeated("", piece, count)}


CASES: dict[str, Callable[[], Files]] = {
    "400,000 coefficients in TOML": lambda: linear(200, False),
    "4,000,000 coefficients in TOML": lambda: linear(2000, False),
    "400,000 coefficients in CSV": lambda: linear(200, True),
    "4,000,000 coefficients in CSV": lambda: linear(2000, True),
    "30,000 terms written out": lambda: scenario("[constraints]\nc = '", "sin(x + #) + ", 30_000, "x <= 1'"),
    "300,000 terms written out": lambda: scenario("[constraints]\nc = '", "sin(x + #) + ", 300_000, "x <= 1'"),
    "past bytes": lambda: scenario("", " ", 65_000_000),
    "past TOML pieces: tables": lambda: scenario("[parameters]\n", "a#.b.c.d.e.f.g.h = 1\n", 1_000_000),
    "below TOML pieces: tables": lambda: scenario("[parameters]\n", "a#.b.c.d.e.f.g.h = 1\n", 100_000),
    "past numbers: TOML": lambda: scenario("[parameters]\na = [", "1,", 30_000_000, "1]"),
    "past numbers: CSV": lambda: data("1\n", 30_000_000),
    "below numbers: CSV": lambda: data("1\n", 9_000_000),
    "below numbers: CSV with decimal commas": lambda: data("1,5;1,234\n", 4_500_000),
    "past written": lambda: scenario("[constraints]\nc = '", "x+", 30_000_000, "x <= 1'"),
    "past written: .nl": lambda: {"model.nl": repeated(NL, "o0\n", 20_000_000)},
    "past variables": lambda: {"model.toml": repeated(HEAD, "[variables.v#]\n", 250_000)},
    "past constraints": lambda: scenario("[constraints]\nc = 'k*x <= 1 for k in 1..1e6'"),
    "past terms": lambda: scenario("[constraints]\nc = 'sum(x for i in 1..1e4 for j in 1..1e4) <= 1'"),
    "past sub-expressions": lambda: scenario("[constraints]\nc = 'sum(1/(x + k) for k in 1..1e7) <= 1'"),
    "past definitions": lambda: scenario("[definitions]\na = 'd[1]'\n'd[k]' = 'x + d[k + 1]'"),
    "past steps: empty": lambda: scenario("[parameters]\na = 'sum(1 for i in 1..1e6 for j in 1..1e3 if j < 0)'"),
    "past steps: functions": lambda: scenario("[parameters]\na = 'sum(sin(1e300*k^0.3) for k in 1..2e7)'"),
    "past steps: known nodes": lambda: scenario("[definitions]\na = 'max(x, min(0*(x/(2*x)) for k in 1..2e7))'"),
}


def measure(binary: str, files: Files) -> str:
    with tempfile.TemporaryDirectory() as folder:
        for name, text in files.items():
            with (Path(folder) / name).open("w") as file:
                file.writelines(text)
        size = sum(path.stat().st_size for path in Path(folder).iterdir())
        # The weight is refused once the scenario is read, so nothing is solved.
        command = [binary, "sweep", next(iter(files)), "--weight", "0"]
        child = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
        _, _, usage = os.wait4(child.pid, 0)
        message = child.communicate()[1].partition("\n")[0]
    outcome = "read" if "--weight" in message else message[-80:]
    seconds = usage.ru_utime + usage.ru_stime
    return f"{size / 1e6:5.1f} MB file {seconds:5.2f} s CPU {usage.ru_maxrss / 1024:5.0f} MB  {outcome}"


def main() -> None:
    binary = os.path.abspath(sys.argv[1] if len(sys.argv) > 1 else "target/release/ratiofront")
    for name, files in CASES.items():
        if re.search(sys.argv[2] if len(sys.argv) > 2 else "", name):
            print(f"{name:40} {measure(binary, files())}", flush=True)


if __name__ == "__main__":
    main()
