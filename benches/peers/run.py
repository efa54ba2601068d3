"""Measures ratiofront against its peers, and prints the tables of docs/performance.md.

    python3 benches/peers/run.py [SECTION...] [--seed N] [--problems a,b]

It builds the release binary, and installs the peers into a virtual environment under target/.
"""

from __future__ import annotations

import argparse
import subprocess
import tempfile
import venv
from collections.abc import Callable, Iterable
from pathlib import Path
from statistics import geometric_mean, mean, median

from goals import weighted_sum
from measure import HERE, ROOT, Bench, Rows, milliseconds
from sharing import strategies, three

PROBLEMS = (
    "monsof-1,monsof-2,quadratic-2,quadratic-4,quadratic-6,peaks-2,peaks-3,peaks-5,signomial-4,signomial-6,"
    "signomial-10,linear-10,linear-50,linear-200,wireless-3,wireless-5"
)

FIELD = (
    "sharpe-200 cardinality-40 assortment-100 capture-800 ratios-50 transport-50 separable-500 pooling-10 cells-9 "
    "triangulation-200"
)
LARGER_FIELD = (
    "sharpe-500 cardinality-100 assortment-200 capture-2000 ratios-100 transport-150 separable-5000 pooling-6 cells-12 "
    "triangulation-5000"
)
ONE_SOLVE = ("--weight", "1,1", "--tol", "1e-4", "--time-limit", "10")

# The peers solve only these weights of the first objective.
SAMPLED = (0.25, 0.5, 0.75)


def peers(bench: Bench, problems: list[str]) -> Rows:
    yield (
        "Problem",
        "Fastest peer",
        "Peer, ms a weight",
        "One solve, ms",
        "Times faster",
        "101 weights, ms",
        "Times faster",
    )
    cold_ratios, sweep_ratios = [], []
    for name in problems:
        peer, times = bench.fastest_peer(name, [weighted_sum((weight, 1 - weight)) for weight in SAMPLED]), []
        for place, weight in enumerate(SAMPLED):
            timing = bench.ours("sweep", name, "--weight", f"{weight},{1 - weight}")
            times.append(timing.seconds)
            peer.check(name, place, float(timing.table()[0]["bound"]))
        each, sweep = mean(peer.seconds), bench.ours("sweep", name, "--weights", "101").seconds
        cold_ratios.append(each / mean(times))
        sweep_ratios.append(101 * each / sweep)
        yield (
            name,
            peer.label(),
            milliseconds(each),
            milliseconds(mean(times)),
            f"{cold_ratios[-1]:,.1f}",
            milliseconds(sweep),
            f"{sweep_ratios[-1]:,.0f}",
        )
    yield (
        "Geometric mean",
        "",
        "",
        "",
        f"{geometric_mean(cold_ratios):,.1f}",
        "",
        f"{geometric_mean(sweep_ratios):,.0f}",
    )


def outcome(proven: bool, seconds: float, value: float, bound: float) -> str:
    """The time of a proof, or else the gap that is left."""
    gap = (value - bound) / max(1, abs(value))
    return (
        f"{seconds:.2f} s" if proven else f"gap {gap:.1e}" if gap < 1e9 else "no point" if value > 1e19 else "no bound"
    )


def one_solve(bench: Bench, name: str) -> tuple[str, float]:
    timing = bench.ours("sweep", name, *ONE_SOLVE, repeats=1)
    row = timing.table()[0]
    bound = float(row["bound"] or "-inf")
    return outcome(timing.proven, timing.seconds, float(row["value"] or "inf"), bound), bound


def field(bench: Bench, _: list[str]) -> Rows:
    yield "Problem", "One solve", "`scip`", "`scip-lifted`", "21 weights, two threads", "MB"
    for name in FIELD.split():
        ours, bound = one_solve(bench, name)
        theirs = []
        for peer in (
            bench.peer(name, kind, [weighted_sum((0.5, 0.5))], 60, "1e-4") for kind in ("scip", "scip-lifted")
        ):
            if peer:
                peer.check(name, 0, bound)
            theirs.append(outcome(peer.proven, peer.seconds[0], peer.values[0], peer.bounds[0]) if peer else "failed")
        options = "--weights 21 --normalize range --tol 1e-4 --time-limit 60"
        sweep = bench.ours("sweep", name, *options.split(), threads=2, repeats=1)
        yield name, ours, *theirs, f"{sweep.seconds:.2f} s" if sweep.proven else "open", f"{sweep.megabytes:.0f}"


def larger(bench: Bench, _: list[str]) -> Rows:
    yield "Problem", "One solve"
    for name in LARGER_FIELD.split():
        yield name, one_solve(bench, name)[0]


def weights(bench: Bench, problems: list[str]) -> Rows:
    yield "Problem", "101 weights, ms", "1,001 weights, ms", "Ratio", "MB"
    ratios = []
    for name in problems:
        few, many = (bench.ours("sweep", name, "--weights", count) for count in ("101", "1001"))
        ratios.append(many.seconds / few.seconds)
        yield name, milliseconds(few.seconds), milliseconds(many.seconds), f"{ratios[-1]:.1f}", f"{many.megabytes:.0f}"
    yield "Geometric mean", "", "", f"{geometric_mean(ratios):.1f}", ""


def fronts(bench: Bench, _: list[str]) -> Rows:
    yield "Problem", "Proven front, ms", "MB", "NSGA-II, ms"
    for name in ("monsof-1", "monsof-2", "peaks-3", "wireless-3"):
        timing = bench.ours("front", name, "--resolution", "0.001")
        yield name, milliseconds(timing.seconds), f"{timing.megabytes:.0f}", milliseconds(bench.nsga2(name))


def sizes(bench: Bench, _: list[str]) -> Rows:
    yield "Problem", "Weights", "ms", "MB"
    for name, count in (("monsof-1", 9), ("monsof-2", 9), ("monsof-2", 100_001), ("linear-2000", 11)):
        given = [part for tenth in range(1, 10) for part in ("--weight", f"{tenth},{10 - tenth}")]
        timing = bench.ours("sweep", name, *(given if count == 9 else ["--weights", str(count)]))
        yield name, f"{count:,}", milliseconds(timing.seconds), f"{timing.megabytes:.0f}"


def threads(bench: Bench, _: list[str]) -> Rows:
    yield "Run", "One thread, ms", "Two threads, ms", "Ratio"
    for line in (
        "sweep wireless-6 --weights 101",
        "sweep signomial-10 --weights 1001",
        "sweep wireless-7 --weight 1,1",
        "sweep wireless-5-3 --weights 105",
        "sweep wireless-6 --weights 101 --strategy tchebycheff",
        "front wireless-6 --resolution 0.001",
    ):
        # The two counts take turns, so that a slow spell of the machine hits both.
        seconds: dict[int, list[float]] = {1: [], 2: []}
        results = []
        for count in (1, 2) * 5:
            timing = bench.ours(*line.split(), threads=count, repeats=1)
            seconds[count].append(timing.seconds)
            rows = [row | {"seconds": ""} for row in timing.table()] if line.startswith("sweep") else []
            results.append((rows, (timing.folder / "front.csv").read_text()))
        if any(result != results[0] for result in results):
            raise RuntimeError(f"the results of `{line}` depend on the threads")
        one, two = median(seconds[1]), median(seconds[2])
        yield f"`{line}`", milliseconds(one), milliseconds(two), f"{one / two:.2f}"


def backends(bench: Bench, _: list[str]) -> Rows:
    yield "Problem", "Weights", "`simplicial`, ms", "`box-mccormick`, ms"
    small = "monsof-1 quadratic-2 peaks-2 monsof-2 quadratic-4 peaks-3 wireless-3 signomial-4 linear-50 linear-200"
    for names, count, tolerance in ((small, "101", "1e-6"), ("transport-30 sharpe-50", "11", "1e-4")):
        for name in names.split():
            timings = [
                bench.ours("sweep", name, "--weights", count, "--tol", tolerance, "--backend", backend)
                for backend in ("simplicial", "box-mccormick")
            ]
            yield name, count, *(milliseconds(timing.seconds) for timing in timings)


def papers(bench: Bench, _: list[str]) -> Rows:
    yield "Backend", "Examples", "Tolerance", "Slowest, ms", "MB"
    for backend, paper, count, tolerance in (
        ("box-lifted", "horai2014", 4, "1e-4"),
        ("box-direct", "horai2016", 3, "1e-6"),
        ("box-reduce", "hou2014", 5, "1e-6"),
    ):
        timings = [
            bench.ours("sweep", f"{paper}-{example + 1}", "--backend", backend, "--tol", tolerance)
            for example in range(count)
        ]
        yield (
            f"`{backend}`",
            f"{paper}-1 to -{count}",
            tolerance,
            milliseconds(max(timing.seconds for timing in timings)),
            f"{max(timing.megabytes for timing in timings):.0f}",
        )


SECTIONS: dict[str, Callable[[Bench, list[str]], Rows]] = {
    section.__name__: section
    for section in (peers, field, larger, weights, three, strategies, fronts, sizes, threads, backends, papers)
}


def show(cells: Iterable[object]) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def install_peers() -> Path:
    home = ROOT / "target" / "peers"
    python = home / "bin" / "python"
    if not python.exists():
        venv.create(home, with_pip=True)
    subprocess.run([python, "-m", "pip", "install", "--quiet", "--requirement", HERE / "requirements.txt"], check=True)
    return python


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=", ".join(SECTIONS))
    parser.add_argument("--seed", type=int, default=1, help="of the generated problems")
    parser.add_argument("--problems", default=PROBLEMS, help="for the sections peers and weights")
    arguments = parser.parse_args()
    if unknown := set(arguments.sections) - set(SECTIONS):
        parser.error(f"no section is called {', '.join(unknown)}")
    subprocess.run(["cargo", "build", "--release", "--quiet"], cwd=ROOT, check=True)
    python = install_peers()
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(ROOT / "target" / "release" / "ratiofront", python, Path(scratch), arguments.seed)
        for name in arguments.sections or SECTIONS:
            print(f"\n## {name}\n")
            for place, row in enumerate(SECTIONS[name](bench, arguments.problems.split(","))):
                show(row)
                if place == 0:
                    show("---" for _ in row)


if __name__ == "__main__":
    main()
