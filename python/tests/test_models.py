"""Stating models."""

import numpy as np
import pandas as pd
import pytest

import ratiofront as rf


def portfolio(mu, cov, fee, cap):
    m = rf.Model("portfolio")
    w = m.variable("w", over=mu.index, min=0, max=cap)
    gain = m.define("gain", mu @ w)
    m.maximize("sharpe", gain / rf.sqrt(w @ cov @ w))
    m.minimize("fees", fee @ w, unit="%")
    m.constrain("invested", w.sum() == 1)
    return m, w


def test_a_portfolio_from_pandas_to_the_command(market, command):
    m, w = portfolio(market.mu, market.cov, market.fee, 0.6)
    run = m.sweep(weights=5)
    assert list(run.table.status) == ["optimal"] * 5
    assert run.F.shape == (len(run.front), 2) and run.X.shape == (len(run.front), 4)
    cov = market.cov.loc[market.mu.index, market.mu.index]
    tangent = np.linalg.solve(cov, market.mu)
    assert run.F[:, 0].max() == pytest.approx(np.sqrt(market.mu @ tangent), rel=1e-5)
    assert run.F[:, 1].min() == pytest.approx(0.6 * 0.1 + 0.4 * 0.3)

    choice = run.pick(require="fees <= 0.4")
    assert choice["fees"] == pytest.approx(market.fee @ choice[w]) and choice["fees"] <= 0.4
    assert choice["gain"] == pytest.approx(market.mu @ choice[w])

    run.save("output/portfolio")
    for name in ("table", "front"):
        pd.testing.assert_frame_equal(
            pd.read_csv(f"output/portfolio/{name}.csv"), getattr(run, name), check_dtype=False
        )
        pd.testing.assert_frame_equal(getattr(rf.load("output/portfolio"), name), getattr(run, name))
    assert "w[O'Hare]" in command("pick", "output/portfolio", "--require", "gain >= 0.06")


def test_a_model_runs_as_a_scenario_file(curve, desk, command):
    (desk / "curve.toml").write_text(curve.to_toml())
    command("sweep", "curve.toml", "--weights", 3, "--set", "top=1", "--no-plots", "--out", "run")
    assert rf.load("run").front.equals(curve.sweep(weights=3, set={"top": 1}).front)


def test_choices_integers_and_binaries():
    steels = pd.DataFrame({"strength": [4, 9, 7], "price": [1, 5, 2]}, ["C45", "42CrMo4", "007"])
    m = rf.Model()
    steel = m.variable("steel", values=steels.index)
    module = m.variable("module", values=[1.5, 2, 4])
    teeth = m.variable("teeth", min=1, max=3, integer=True)
    coated = m.variable("coated", binary=True)
    m.maximize("merit", module * steel.map(steels.strength) / steel.map(steels.price) + teeth.map({1: 0, 2: 5, 3: 1}))
    m.constrain("stock", [steel != "C45", (module <= 2) | (coated >= 2)])
    point = m.solve().point()
    assert (point["steel"], point[module], point["teeth"], point["merit"]) == ("007", 2, 2, pytest.approx(12))
    with pytest.raises(TypeError, match="map"):
        steel + 1


def test_arrays_of_parameters_bounds_and_constraints():
    supply = {"Pune": 5, "Surat": 3}
    m = rf.Model()
    limit = m.parameter("supply", supply)
    ship = m.variable("ship", over=[["Surat", "Pune"], ["Delhi", "Goa"]], min=0, max=limit, unit="t")
    m.define("sent", ship.sum(axis=1))
    m.maximize("total", ship.sum())
    m.constrain("goa", {plant: ship[plant, "Goa"] <= 1 for plant in supply})
    assert m.solve()["sent"].to_dict() == pytest.approx({"Surat": 4, "Pune": 6})
    for change in ({"Pune": 7}, pd.Series({"Surat": 3, "Pune": 7}), [7, 3]):
        assert m.solve(set={"supply": change})["ship[Pune,Delhi]"] == pytest.approx(7)
    assert list(m.solve(columns="sent[Pune]").front)[-2:] == ["ship[Pune,Goa]", "sent[Pune]"]
    assert m.solve(require="sent[Surat] <= 2").objectives["total"] == pytest.approx(8)


def test_a_model_can_grow_after_a_solve_and_be_copied(curve):
    assert curve.solve("gain")["gain"] == pytest.approx(8)
    tighter = curve.copy()
    tighter.constrain("low", tighter["x"] <= 1)
    assert tighter.solve("gain")["gain"] == pytest.approx(6)
    curve.constrain("low", curve["x"].between(0.1, 0.5))
    assert curve.solve("gain")["gain"] == pytest.approx(3.5)


def test_a_variable_may_have_the_name_of_a_column_or_objective():
    m = rf.Model()
    gap, size = m.variable("gap", min=1, max=2), m.variable("size", min=3, max=4)
    m.maximize("size", m.define("value", gap * size))
    solution = m.solve()
    assert (solution[gap], solution[size], solution[m["value"]], solution["size"]) == pytest.approx((2, 4, 8, 8))


def test_a_sum_of_very_many_terms_neither_overflows_the_stack_nor_is_refused():
    m = rf.Model()
    x = m.variable("x", min=1, max=2)
    m.minimize("f", sum(x for _ in range(100_000)))
    assert m.solve().value == 100_000


@pytest.mark.parametrize(
    ("mistake", "error", "words"),
    [
        (lambda m: m.variable("x"), rf.InputError, "already has 'x'"),
        (lambda m: m.variable("y", min=2, max=1), rf.InputError, "crossed"),
        (lambda m: m.variable("y", size=0), rf.InputError, "at least one"),
        (lambda m: m.variable("y", over=["a", "a"]), rf.LabelError, "repeats"),
        (lambda m: m.variable("y", over=["a"], max={"b": 1}), rf.LabelError, "'b'"),
        (lambda m: m.variable("y", max=[1, 2]), rf.InputError, "shape"),
        (lambda m: m.variable("y", max=m["x"]), rf.InputError, "only parameters"),
        (lambda m: m.minimize(m["x"], "f"), TypeError, "name|str"),
        (lambda m: m.minimize("f", m["x"] * np.inf), rf.InputError, "`f` holds inf"),
        (lambda m: m.minimize("f", rf.Model().variable("x")), rf.InputError, "another model"),
        (lambda m: m.constrain("c", m["x"] < 1), rf.InputError, "<="),
        (lambda m: m.constrain("c", m["x"]), TypeError, "comparison"),
        (lambda m: m.minimize("f", m.variable("free")), rf.UnboundedError, "free|limit"),
        (lambda m: rf.Model().sweep(), rf.InputError, "no variable"),
    ],
)
def test_mistake(curve, mistake, error, words):
    with pytest.raises(error, match=words):
        mistake(curve)
        curve.sweep(weights=3)
