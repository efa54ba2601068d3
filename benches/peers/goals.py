"""What a row of a sweep minimizes, written out from docs/strategies.md so that a peer can be given the same."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, TypedDict

AUGMENTATION = 1e-4


class Goal(TypedDict):
    """The largest of the pieces, with caps. Both refer to the raw objectives in minimized form."""

    #: Each is a weight for every objective, and a constant.
    pieces: list[tuple[list[float], float]]
    #: Each is an objective's place, and its limit.
    caps: list[tuple[int, float]]


def weighted_sum(weights: Sequence[float]) -> Goal:
    return {"pieces": [(list(weights), 0.0)], "caps": []}


def of_row(run: dict[str, Any], row: dict[str, str]) -> Goal:
    """`run` is a run.json. Weighted sums must be raw, and the other strategies normalized with two objectives."""
    objectives, strategy = run["objectives"], run["options"]["strategy"]
    weights = [float(row.get(f"w_{objective['name']}", 0)) for objective in objectives]
    if strategy == "weighted-sum":
        return weighted_sum(weights)
    signs = [-1 if objective["sense"] == "maximize" else 1 for objective in objectives]

    def piece(place: int, weight: float, base: float = 0.0) -> tuple[list[float], float]:
        raw = [(AUGMENTATION + weight * (other == place)) / objectives[other]["scale"] for other in range(2)]
        return raw, -base - sum(w * sign * objective["ideal"] for w, sign, objective in zip(raw, signs, objectives))

    if strategy == "tchebycheff":
        return {"pieces": [piece(0, weights[0]), piece(1, weights[1])], "caps": []}
    if strategy == "nbi":
        return {"pieces": [piece(0, 1, weights[1]), piece(1, 1, weights[0])], "caps": []}
    if strategy == "epsilon-constraint":
        return {"pieces": [piece(0, 1)], "caps": [(1, signs[1] * float(row[f"cap_{objectives[1]['name']}"]))]}
    raise ValueError(f"no goal is written out for {strategy}")
