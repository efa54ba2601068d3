"""The tests run against the installed package: see docs/python.md."""

import pathlib
import subprocess
import sys
import types

import numpy as np
import pandas as pd
import pytest

import ratiofront as rf


@pytest.fixture
def repository():
    return pathlib.Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def desk(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def command():
    """Runs the `ratiofront` command that was installed with the package."""

    def run(*words, code=0):
        binary = pathlib.Path(sys.executable).with_name("ratiofront")
        ended = subprocess.run([binary, *map(str, words)], capture_output=True, text=True, check=False)
        assert ended.returncode == code, ended.stderr
        return ended.stdout

    return run


@pytest.fixture
def curve():
    """A front known in closed form: gain = 8*sqrt(cost) - 2*cost, for x up to `top` and up to 2."""
    m = rf.Model("curve")
    top = m.parameter("top", 2)
    x = m.variable("x", min=0, max=3)
    m.define("spare", top - x)
    m.minimize("cost", x**2, unit="EUR")
    m.maximize("gain", 8 * x - 2 * x**2)
    m.constrain("ceiling", x <= top)
    return m


@pytest.fixture
def market():
    """Four assets, whose data each come in another order."""
    names = ["ALP", "BRK, B", "O'Hare", "007"]
    deviations = np.array([0.10, 0.15, 0.20, 0.25])
    cov = pd.DataFrame(np.outer(deviations, deviations) * (0.2 + 0.8 * np.eye(4)), names, names)
    return types.SimpleNamespace(
        mu=pd.Series([0.04, 0.07, 0.10, 0.12], names),
        fee=pd.Series([0.1, 0.3, 0.6, 0.9], names).iloc[::-1],
        cov=cov.iloc[[2, 0, 3, 1], [1, 3, 0, 2]],
    )
