"""Models from Pyomo, checked by Pyomo's own evaluation of the points that are loaded back."""

import pathlib
import sys

import pyomo.environ as pyo
import pytest
from pyomo.gdp import Disjunction

import ratiofront as rf


@pytest.fixture
def plant():
    m = pyo.ConcreteModel("plant")
    m.routes = pyo.Set(initialize=[("San José", 1), ("a,b", 2)])
    m.demand = pyo.Param(initialize=3, mutable=True)
    m.rate = pyo.Param(m.routes, initialize={("San José", 1): 2, ("a,b", 2): 5}, mutable=True)
    m.flow = pyo.Var(m.routes, bounds=(0.1, m.demand))
    m.gap = pyo.Var(domain=pyo.NonNegativeIntegers, bounds=(1, 3))
    m.size = pyo.Var(domain=pyo.Set(initialize=[1.5, 2, 4]))
    m.pinned, m.unused = pyo.Var(), pyo.Var()
    m.pinned.fix(2)
    m.unit = pyo.Block([1])
    m.unit[1].x = pyo.Var(bounds=(0, 1))
    m.unit[1].limit = pyo.Constraint(expr=pyo.inequality(0.25, m.unit[1].x, 0.75))
    m.output = pyo.Expression(m.routes, rule=lambda m, *route: pyo.log(1 + m.rate[route] * m.flow[route]))
    m.idle = pyo.Expression(expr=m.unused + 1)
    m.cost = pyo.Objective(expr=pyo.quicksum(m.flow.values()) + m.gap + m.size + m.unit[1].x)
    m.aims = pyo.ObjectiveList()
    m.aims.add(sum(m.output.values()) * m.size / (m.pinned + abs(m.gap - 2)), sense=pyo.maximize)
    m.off = pyo.Objective(expr=m.unused)
    m.total = pyo.Constraint(expr=sum(m.flow.values()) <= m.demand)
    m.never = pyo.Constraint(expr=m.gap >= 9)
    m.spare = pyo.Block()
    m.spare.never = pyo.Constraint(expr=m.size <= 0)
    for component in (m.off, m.never, m.spare):
        component.deactivate()
    return m


def test_names_and_order_are_kept_and_rows_load_back(plant):
    run = rf.from_pyomo(plant).sweep(weights=3)
    flows, outputs = ([entry.name for entry in component.values()] for component in (plant.flow, plant.output))
    assert list(run.front) == ["cost", "aims[1]", *flows, "x_gap", "size", "unit[1].x", *outputs]
    assert run.front.cost.min() == pytest.approx(0.2 + 1 + 1.5 + 0.25)
    for row in [*(row for _, row in run.table.iterrows()), run.pick()]:
        rf.load_into(plant, row)
        for component in (plant.cost, plant.aims[1], *plant.output.values()):
            assert pyo.value(component) == pytest.approx(row[component.name])
    assert plant.pinned.value == 2 and plant.unused.value is None


def test_mutable_parameters_can_be_set_and_varied(plant, command):
    model = rf.from_pyomo(plant, objectives=[plant.aims])
    study = model.sweep(vary={"demand": [1, 2]})
    assert [run.front.filter(like="flow").sum(axis=1).item() for run in study.values()] == pytest.approx([1, 2])
    assert model.solve(set={plant.rate["a,b", 2].name: 0})[plant.flow["a,b", 2].name] == pytest.approx(0.1)
    study[2].save("run", no_plots=True)
    assert "unit[1].x" in command("pick", "run", "--require", "unit[1].x <= 1")


def test_components_stand_for_their_names(plant):
    model = rf.from_pyomo(plant)
    solution = model.solve(plant.cost, require=plant.size - plant.flow["San José", 1] >= 1.5)
    assert (solution[plant.size], solution[plant.cost]) == pytest.approx((2, 0.2 + 1 + 2 + 0.25))
    model.constrain("large", model["size"] >= 3)
    assert model.sweep(weights=2).pick(plant.cost)["size"] == 4


@pytest.mark.parametrize(
    "formula",
    [
        lambda x: pyo.Expr_if(IF=x >= 0.5, THEN=x**2, ELSE=-x),
        lambda x: pyo.Expr_if(IF=pyo.inequality(0, x, 0.5, strict=True), THEN=1, ELSE=2**x),
        lambda x: pyo.asinh(x) + pyo.acosh(1 + x) * pyo.atanh(x),
        lambda x: pyo.sqrt(x) - pyo.log10(x) / pyo.cos(x) + pyo.exp(-x),
    ],
)
def test_functions(formula):
    m = pyo.ConcreteModel()
    m.x = pyo.Var(bounds=(0.7, 0.7), initialize=0.7)
    m.f = pyo.Objective(expr=formula(m.x))
    assert rf.from_pyomo(m).solve().value == pytest.approx(pyo.value(m.f))


@pytest.mark.parametrize(
    ("component", "words"),
    [
        (lambda m: pyo.Constraint(expr=pyo.floor(m.size) <= 2), "floor"),
        (lambda m: pyo.SOSConstraint(var=m.flow, sos=1), "SOSConstraint"),
        (lambda m: Disjunction(expr=[[m.gap <= 1], [m.gap >= 3]]), "Disjunct"),
    ],
)
def test_what_cannot_be_taken_is_refused_by_name(plant, component, words):
    plant.more = component(plant)
    with pytest.raises(rf.InputError, match=words):
        rf.from_pyomo(plant)


def test_pyomo_calls_the_installed_command_as_a_solver():
    m = pyo.ConcreteModel()
    m.x = pyo.Var(bounds=(0, 4))
    m.f = pyo.Objective(expr=m.x / (1 + m.x**2), sense=pyo.maximize)
    solver = pyo.SolverFactory("asl:ratiofront", executable=str(pathlib.Path(sys.executable).with_name("ratiofront")))
    pyo.assert_optimal_termination(solver.solve(m))
    assert m.x.value == pytest.approx(1, abs=1e-2)
