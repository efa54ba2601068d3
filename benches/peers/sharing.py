"""The sections on sweeps other than weighted sums of two objectives."""

from __future__ import annotations

import json
from statistics import geometric_mean, mean

import goals
from measure import Bench, Rows, Timing, milliseconds

PROBLEMS = ("wireless-4", "peaks-4", "signomial-5", "linear-50")


def sampled(timing: Timing) -> list[dict[str, str]]:
    """Three rows from the inside of a sweep."""
    rows = [row for row in timing.table() if all(float(row[key]) > 0 for key in row if key.startswith("w_"))]
    return [rows[len(rows) * quarter // 4] for quarter in (1, 2, 3)]


def against_peers(bench: Bench, name: str, timing: Timing) -> tuple[str, float]:
    """The fastest peer on the sampled rows, and how many times as long it would take for all."""
    run, rows = json.loads((timing.folder / "run.json").read_text()), sampled(timing)
    peer = bench.fastest_peer(name, [goals.of_row(run, row) for row in rows])
    for place, row in enumerate(rows):
        peer.check(name, place, float(row["bound"]))
    return peer.label(), len(run["rows"]) * mean(peer.seconds) / timing.seconds


def three(bench: Bench, _: list[str]) -> Rows:
    header = "105 weights, ms", "In single solves", "Fastest peer", "Times faster", "1,035 weights, ms", "`front`, ms"
    yield "Problem", *header
    solves, gains = [], []
    for problem in PROBLEMS:
        name = f"{problem}-3"
        few, many = (bench.ours("sweep", name, "--weights", count) for count in ("105", "1035"))
        vectors = [",".join(row[key] for key in row if key.startswith("w_")) for row in sampled(few)]
        solves.append(few.seconds / mean(bench.ours("sweep", name, "--weight", each).seconds for each in vectors))
        peer, gain = against_peers(bench, name, few)
        gains.append(gain)
        later = milliseconds(many.seconds), milliseconds(bench.ours("front", name).seconds)
        yield problem, milliseconds(few.seconds), f"{solves[-1]:.0f}", peer, f"{gain:,.0f}", *later
    yield "Geometric mean", "", f"{geometric_mean(solves):.0f}", "", f"{geometric_mean(gains):,.0f}", "", ""


def strategies(bench: Bench, _: list[str]) -> Rows:
    yield "Problem", "Strategy", "101 rows, ms", "In weighted-sum sweeps", "Fastest peer", "Times faster"
    sweeps, gains = [], []
    for name in PROBLEMS:
        options = "--weights", "101", "--normalize", "range"
        plain = bench.ours("sweep", name, *options)
        for strategy in ("tchebycheff", "epsilon-constraint", "nbi"):
            timing = bench.ours("sweep", name, *options, "--strategy", strategy)
            peer, gain = against_peers(bench, name, timing)
            sweeps.append(timing.seconds / plain.seconds)
            gains.append(gain)
            yield name, f"`{strategy}`", milliseconds(timing.seconds), f"{sweeps[-1]:.1f}", peer, f"{gain:,.0f}"
    yield "Geometric mean", "", "", f"{geometric_mean(sweeps):.1f}", "", f"{geometric_mean(gains):,.0f}"
