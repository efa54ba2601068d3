"""An expression has the value that pandas and NumPy give the same formula on numbers."""

import math
import types

import numpy as np
import pandas as pd
import pytest

import ratiofront as rf

ASSETS, SITES = ["a", "b", "c"], ["north", "south"]
POINT = {
    "t": 0.7,
    "x": np.array([0.4, 1.5, 0.9]),
    "w": pd.Series([0.2, 0.3, 0.5], ASSETS),
    "y": pd.Series([1.0, 2.0, 4.0], [2026, 2024, 2025]),
    "Z": np.array([[1.0, 2.0, 3.0], [0.5, 0.25, 4.0]]),
    "S": pd.DataFrame([[1.0, 2.0, 3.0], [4.0, 5.0, 7.0]], SITES, ASSETS),
    "r": pd.Series([1.0, 2.0, 5.0], pd.MultiIndex.from_tuples([("north", "a"), ("south", "a"), ("south", "c")])),
}
DATA = {
    "np": np,
    "mu": pd.Series([3.0, 1.0, 2.0], ["c", "a", "b"]),
    "C": pd.DataFrame([[2.0, 0.1, 0.3], [0.4, 3.0, 0.6], [0.7, 0.8, 4.0]], ["b", "c", "a"], ["c", "a", "b"]),
    "B": pd.DataFrame([[1, 0, 2], [0, 3, 1]], SITES[::-1], ["b", "a", "c"]),
    "cap": pd.Series([10.0, 20.0], SITES[::-1]),
    "sector": pd.Series(["tech", "bank", "tech"], ["c", "b", "a"]),
    "v": np.array([1.0, -2.0, 3.0]),
    "A": np.array([[1.0, 0.0, 2.0], [3.0, 4.0, 0.0]]),
}

FORMULAS = """
    2 - t; 3 / t; 2**t; t**-1.5; -t**2; +t; abs(t - 1); np.float64(2) * t; np.int64(3) - t; (t + 1) / (2 * t) / t
    mu @ w; w @ mu; mu.dot(w); w.dot(mu); mu * w; w * mu; mu - w; mu / w; mu**w; mu.mul(w); np.multiply(mu, w)
    w @ C @ w; C @ w; w @ C; B @ w; B @ C @ w + cap; (w * (C @ w)).sum(); w.T @ C @ w; mu * t; t - mu; C * t
    v @ x; x @ v; A @ x; x @ A.T; v * x; v / x; [1, 2, 3] * x; x + (1, 2, 3); v @ w; w * v; A @ w; np.dot(A, x)
    sum(w); sum(mu[k] * w[k] for k in "abc"); np.sum(x); x.prod(); w.mean(); w.max(); np.min(Z); Z.sum(axis=0)
    np.sqrt(w); np.log(x); np.exp(-Z); np.log1p(t); np.square(x); np.arctan(t); np.maximum(x, 1); np.minimum(1, w)
    np.linalg.norm(x); np.linalg.norm(x - 1, 1); np.linalg.norm(Z, axis=1); np.hypot(t, 2); np.clip(x, 0.5, 1)
    x[0]; x[-1]; x[1:] - x[:-1]; x[[2, 0]]; x[v > 0]; Z[1, 2]; Z[:, 1]; Z[0]; Z.T @ Z; Z * x; x[:, None] * x[None, :]
    w["b"]; w.loc["b":]; w[["c", "a"]]; w.iloc[0]; w.iloc[1:]; w[:2]; w[sector == "tech"]; y[2024]; y.loc[[2025, 2026]]
    S.loc["south", "c"]; S.loc["north"]; S.loc[:, "b"]; S["c"]; S.iloc[1, :2]; S * B; B * S; S * mu; S @ mu; cap @ S
    S.mul(cap, axis=0); S.div(mu, axis="columns"); w.pow(2); w.drop("b"); np.add.reduce(Z)
    S.sum(axis=0); S.sum(axis="columns") - cap; S.T; r["south"]; r["south", "c"]; r.groupby(level=1).sum()
    w.groupby(sector).sum(); w.cumsum(); np.diff(x); w.shift(1, fill_value=9); np.where(v > 0, x, -x); np.std(x)
    np.concatenate([x, [t]]); np.outer(x, v); np.trace(Z @ Z.T); Z.reshape(3, 2); np.einsum("ij,j", Z, x)
    np.sqrt(np.array([t, x[0]])); np.average(x, weights=[1, 2, 3]); np.where(x >= 1, x**2, t); np.diag(x) @ v
"""


def variables(m, **bounds):
    """A variable for each of `POINT`, of the same shape and labels."""
    made = {}
    for name, value in POINT.items():
        labelled = isinstance(value, pd.Series | pd.DataFrame)
        axes = {"over": value.axes if value.ndim == 2 else value.index} if labelled else {"size": np.shape(value)}
        made[name] = m.variable(name, **axes, **dict.fromkeys(bounds, value))
    return made


def evaluated(formula):
    m = rf.Model()
    symbols = variables(m, min=True, max=True)
    defined = m.define("d", eval(formula, DATA | symbols | {"rf": rf}))
    m.minimize("f", symbols["t"])
    return m.solve(threads=1)[defined]


@pytest.mark.parametrize("formula", [part.strip() for line in FORMULAS.split("\n") for part in line.split(";") if line])
def test_formula(formula):
    found, expected = evaluated(formula), eval(formula, DATA | POINT)
    assert np.shape(found) == np.shape(expected)
    if isinstance(expected, pd.Series | pd.DataFrame):
        found = found.reindex_like(expected)
    np.testing.assert_allclose(found, np.asarray(expected, dtype=float), rtol=1e-12)


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("w @ {'c': 100, 'a': 1, 'b': 10}", 53.2),
        ("(S * cap).sum()", 20 * 6 + 10 * 16),
        ("(S * B.T).sum()", 3 + 3 + 5 + 14),
        ("np.dot(mu, w) + np.inner(w, mu) + np.matmul(mu, w)", 3 * 2.3),
        ("w[0] + w[-1] + S['north', 'b']", 2.7),
        ("rf.maximum(t, 0.8, x[0]) + rf.minimum(k for k in x)", 1.2),
        ("rf.sqrt(mu)['a'] + rf.norm([t, t])", 1 + 0.7 * math.sqrt(2)),
        ("rf.where((t >= 1) | ~(x[0] > 1), 5, 6)", 5),
        ("rf.sum(C.mul(w.to_pandas(), axis=0)['c']) + rf.dot(mu, w)", 0.6 + 0.2 + 0.14 + 2.3),
        ("y.diff()[2025]", 2),
    ],
)
def test_beyond_pandas(formula, expected):
    assert evaluated(formula) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("formula", "error", "words"),
    [
        ("mu.iloc[:2] @ w", rf.LabelError, "'b'"),
        ("w * mu.reset_index(drop=True)", rf.LabelError, "labels"),
        ("mu @ x", rf.LabelError, "over="),
        ("mu * x", rf.LabelError, "over="),
        ("C @ x", rf.LabelError, "over="),
        ("w[1:] - w[:-1]", rf.LabelError, "to_numpy"),
        ("w * mu.set_axis(['a', 'a', 'b'])", rf.LabelError, "repeats"),
        ("np.einsum('i,i', mu, w)", rf.LabelError, "orders"),
        ("C.mul(w, axis=0)", rf.LabelError, "to_pandas"),
        ("C.assign(w=w)", rf.LabelError, "to_pandas"),
        ("mu.where(mu > 1) * w", rf.InputError, "'a'"),
        ("x + [1, 2]", rf.InputError, "shapes"),
        ("t @ x", rf.InputError, "shapes"),
        ("sector * w", TypeError, "str"),
        ("w['z']", KeyError, "'z'"),
        ("x[3]", IndexError, "3"),
        ("0 <= t <= 1", TypeError, "between"),
        ("max(t, 1)", TypeError, "rf.maximum"),
        ("math.sqrt(t)", TypeError, "rf.sqrt"),
        ("np.floor(t)", TypeError, "floor"),
        ("np.sort(x)", TypeError, "sort"),
        ("t + 'one'", TypeError, "str"),
        ("t * (t >= 1)", TypeError, "rf.where"),
    ],
)
def test_refusal(formula, error, words):
    with pytest.raises(error, match=words):
        eval(formula, DATA | variables(rf.Model()) | {"rf": rf, "math": math})


def test_comparisons_pair_by_name_on_either_side():
    data, m = types.SimpleNamespace(**DATA), rf.Model()
    w = m.variable("w", over=ASSETS, min=0)
    m.maximize("total", w.sum())
    m.constrain("each", data.mu >= w)
    m.constrain("sites", data.B @ w <= pd.Series({"north": 4.0, "south": np.inf}))
    solution = m.solve()
    assert solution[w].to_dict() == pytest.approx({"a": 1 / 3, "b": 2, "c": 3})
    assert solution.constraints.loc["sites[north]", "price"] == pytest.approx(1 / 3)


def test_pandas_multiplies_its_own_objects_as_before():
    assert DATA["mu"] @ POINT["w"] == pytest.approx(2.3)
