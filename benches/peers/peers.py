"""The peers, on one thread: rows of a sweep by SCIP or MAiNGO, and a front by pymoo's NSGA-II.

    python peers.py SCENARIO scip|scip-lifted|maingo SECONDS_EACH TOLERANCE GOAL...
    python peers.py SCENARIO nsga2

Prints a line of JSON for each solve. A goal is a `Goal` of goals.py as JSON.
`scip-lifted` gives each numerator and denominator a variable of its own, as an expert would by hand.
Times are the solver's own: imports and model building are left out.
"""

from __future__ import annotations

import functools
import json
import math
import sys
import time
from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from goals import Goal
from scenario import Functions, Scenario


@dataclass
class Answer:
    x: list[float] | None
    value: float
    bound: float
    proven: bool
    seconds: float


def posed(scenario: Scenario, goal: Goal, x: list[Any], functions: Functions) -> tuple[list[Any], list[Any]]:
    """The goal's pieces, and the constraints with its caps."""
    objectives, rows = scenario.build(x, functions)
    pieces = [
        sum(float(w * s) * f for w, s, f in zip(weights, scenario.signs, objectives) if w) + constant
        for weights, constant in goal["pieces"]
    ]
    caps = [(float(scenario.signs[place]) * objectives[place], "<=", limit) for place, limit in goal["caps"]]
    return pieces, [*rows, *caps]


def scip(scenario: Scenario, goal: Goal, tol: float, seconds: float, lifted: bool = False) -> Answer:
    import pyscipopt as s

    def power(a: Any, b: Any) -> Any:
        if not isinstance(b, (int, float)):
            return s.exp(b * (math.log(a) if isinstance(a, (int, float)) else s.log(a)))
        return s.scip.buildGenExprObj(a) ** b

    def variable(expression: Any) -> Any:
        if isinstance(expression, (int, float)):
            return expression
        fresh = model.addVar(lb=None)
        model.addCons(expression - fresh == 0)
        model.markDoNotAggrVar(fresh)
        model.markDoNotMultaggrVar(fresh)
        return fresh

    def divide(a: Any, b: Any) -> Any:
        return variable(a) / variable(b) if lifted and not isinstance(b, (int, float)) else a / b

    def atan(a: Any) -> Any:
        angle = model.addVar(lb=-math.pi / 2, ub=math.pi / 2)
        model.addCons(a * s.cos(angle) - s.sin(angle) == 0)
        return angle

    functions: dict[str, Callable[..., Any]] = {
        "atan": atan,
        "div": divide,
        "sqrt": s.sqrt,
        "exp": s.exp,
        "log": s.log,
        "sin": s.sin,
        "cos": s.cos,
        "abs": abs,
        "pow": power,
        "tan": lambda a: s.sin(a) / s.cos(a),
        "tanh": lambda a: 1 - 2 / (s.exp(2 * a) + 1),
        "min": lambda a, b: (a + b - abs(a - b)) / 2,
        "max": lambda a, b: (a + b + abs(a - b)) / 2,
    }
    model = s.Model()
    model.hideOutput()
    model.setParams({"limits/gap": tol, "limits/absgap": tol, "limits/time": seconds})
    x = [
        model.addVar(
            lb=v.low if math.isfinite(v.low) else None,
            ub=v.high if math.isfinite(v.high) else None,
            vtype="I" if v.integer else "C",
        )
        for v in scenario.variables
    ]
    pieces, rows = posed(scenario, goal, x, functions)
    for a, relation, b in rows:
        model.addCons({"<=": a - b <= 0, ">=": a - b >= 0, "==": a - b == 0}[relation])
    level = model.addVar(lb=None)
    for piece in pieces:
        model.addCons(piece - level <= 0)
    model.setObjective(level)
    start = time.perf_counter()
    model.optimize()
    took = time.perf_counter() - start
    found = model.getNSols() > 0
    return Answer(
        [model.getVal(v) for v in x] if found else None,
        model.getObjVal() if found else math.inf,
        model.getDualbound(),
        model.getStatus() in ("optimal", "gaplimit", "infeasible"),
        took,
    )


def maingo(scenario: Scenario, goal: Goal, tol: float, seconds: float) -> Answer:
    import maingopy as m

    def symbolic(f: Any) -> Any:
        return lambda *args: f(*(m.FFVar(a) if isinstance(a, (int, float)) else a for a in args))

    functions = {name: getattr(m, name) for name in ("sqrt", "exp", "log", "sin", "cos", "tan", "atan", "tanh", "pow")}
    functions |= {"abs": m.fabs, "min": symbolic(m.min), "max": symbolic(m.max)}

    # A variable for the largest piece leaves a smaller gap than `max`. Such goals are normalized, so it lies near 0.
    level = [m.OptimizationVariable(m.Bounds(-2, 2), m.VT_CONTINUOUS)] if len(goal["pieces"]) > 1 else []

    class Model(m.MAiNGOmodel):
        def get_variables(self) -> list[Any]:
            return level + [
                m.OptimizationVariable(m.Bounds(v.low, v.high), m.VT_INTEGER if v.integer else m.VT_CONTINUOUS)
                for v in scenario.variables
            ]

        def evaluate(self, x: list[Any]) -> Any:
            pieces, rows = posed(scenario, goal, x[len(level) :], functions)
            rows += [(piece, "<=", x[0]) for piece in pieces if level]
            result = m.EvaluationContainer()
            result.objective = x[0] if level else pieces[0]
            result.ineq = [a - b if r == "<=" else b - a for a, r, b in rows if r != "=="]
            result.eq = [a - b for a, r, b in rows if r == "=="]
            return result

    model = Model()
    solver = m.MAiNGO(model)
    for option, value in {
        "epsilonA": tol,
        "epsilonR": tol,
        "maxTime": max(10, seconds),
        "loggingDestination": 0,
        "writeResultFile": False,
    }.items():
        solver.set_option(option, value)
    start = time.perf_counter()
    status = solver.solve()
    took = time.perf_counter() - start
    found = status in (m.GLOBALLY_OPTIMAL, m.FEASIBLE_POINT)
    return Answer(
        solver.get_solution_point()[len(level) :] if found else None,
        solver.get_objective_value() if found else math.inf,
        solver.get_final_LBD(),
        status in (m.GLOBALLY_OPTIMAL, m.INFEASIBLE),
        took,
    )


def nsga2(scenario: Scenario) -> float:
    """Seconds for 200 generations of 100, with the whole population evaluated at once."""
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.core.problem import Problem
    from pymoo.optimize import minimize

    class Model(Problem):
        def _evaluate(self, x: np.ndarray, out: dict[str, Any], *_: Any, **__: Any) -> None:
            values, violation = scenario.at(x)
            out["F"], out["G"] = values * scenario.signs, violation

    # It needs finite bounds, and monsof-1's constraints keep its variables below 4.
    low, high = np.array([(v.low, v.high if math.isfinite(v.high) else 4) for v in scenario.variables]).T
    model = Model(n_var=len(low), n_obj=len(scenario.objectives), n_ieq_constr=1, xl=low, xu=high)
    start = time.perf_counter()
    minimize(model, NSGA2(pop_size=100), ("n_gen", 200), seed=1)
    return time.perf_counter() - start


PEERS: dict[str, Callable[..., Answer]] = {
    "scip": scip,
    "scip-lifted": functools.partial(scip, lifted=True),
    "maingo": maingo,
}

if __name__ == "__main__":
    problem, name = Scenario(sys.argv[1]), sys.argv[2]
    if name == "nsga2":
        print(json.dumps({"seconds": nsga2(problem)}))
    for text in sys.argv[5:]:
        answer = PEERS[name](problem, json.loads(text), float(sys.argv[4]), float(sys.argv[3]))
        print(json.dumps(asdict(answer)), flush=True)
