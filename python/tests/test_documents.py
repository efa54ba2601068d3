"""The notebook and the Python in the manual run as they are written."""

import re
import shutil

import nbclient
import nbformat
import pytest


def test_the_notebook_runs_and_shows_figures(repository, desk):
    notebook = nbformat.read(repository / "examples/portfolio.ipynb", as_version=4)
    nbclient.execute(notebook, cwd=desk, timeout=600)
    shown = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("<svg" in data.get("text/html", "") and "<table" in data["text/html"] for data in shown)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/pyomo.md", "docs/tutorial.md"])
def test_the_examples_of_a_page_run(repository, desk, page):
    shutil.copytree(repository / "examples", desk / "examples")
    blocks = re.findall(r"```python\n(.*?)```", (repository / page).read_text(), flags=re.DOTALL)
    assert blocks
    exec("\n".join(blocks), {})  # noqa: S102
