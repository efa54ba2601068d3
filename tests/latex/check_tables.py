"""Compiles the LaTeX tables with pdflatex, in a plain `article`, and fails on any box that is too large.

Usage: python3 tests/latex/check_tables.py PATH_TO_RATIOFRONT [unittest options]
"""

import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

MONSOF = (Path(__file__).parents[2] / "scenarios" / "monsof-1.toml").read_text(encoding="utf-8")

WIDE = """
[variables]
x = { size = 12, min = -1, max = 1, unit = "mm" }
[objectives]
mass = { minimize = "sum((x[k] - 1/k)^2 for k in 1..12)", unit = "kg" }
deflection = { minimize = "1e-6*sum((x[k] + 0.3)^2 for k in 1..12)", unit = "m" }
stiffness = { maximize = "-sum((x[k] - k/17)^2 for k in 1..12)", unit = "N/mm²" }
"""

NAMED = """
[variables]
"{variable}" = [0, 1]
[objectives]
"{objective}" = {{ minimize = "{variable}^2", unit = '{unit}' }}
risk = {{ minimize = "({variable} - 1)^2" }}
"""

IN_A_FLOAT = r"\begin{{table}}\centering\caption{{A caption.}}\input{{{}}}\end{{table}}"
IN_THE_TEXT = r"\input{{{}}}"


class Tables(unittest.TestCase):
    binary: Path

    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def solve(self, command: str, scenario: str, *options: str) -> str:
        """Writes the tables, and returns the warnings."""
        (self.folder / "scenario.toml").write_text(scenario, encoding="utf-8")
        arguments = [str(self.binary), command, "scenario.toml", "--out", "run", "--no-plots", "--table", "latex"]
        done = subprocess.run([*arguments, *options], cwd=self.folder, capture_output=True, text=True, check=False)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stderr

    def source(self, name: str) -> str:
        return (self.folder / "run" / name).read_text(encoding="utf-8")

    def faults(self, *names: str, setting: str = IN_A_FLOAT, size: int = 10) -> list[str]:
        body = "\n\n\\clearpage\n".join(setting.format(f"run/{name}") for name in names)
        document = f"\\documentclass[{size}pt]{{article}}\n\\begin{{document}}\n{body}\n\\end{{document}}\n"
        (self.folder / "paper.tex").write_text(document, encoding="utf-8")
        command = ["pdflatex", "-interaction=nonstopmode", "paper.tex"]
        subprocess.run(command, cwd=self.folder, capture_output=True, check=False)
        log = (self.folder / "paper.log").read_text(encoding="utf-8", errors="replace")
        self.assertIn("Output written", log)
        return re.findall(r"^(?:! |Overfull|Missing character|LaTeX Warning: Float too large).*", log, re.MULTILINE)

    def test_the_usual_tables_fit_a_page(self) -> None:
        self.assertEqual(self.solve("sweep", MONSOF), "")
        self.assertEqual(self.faults("table.tex", "front.tex"), [])
        self.solve("sweep", MONSOF, "--strategy", "adaptive")
        self.assertEqual(self.faults("table.tex", "ranges.tex"), [])

    def test_a_comparison_fits_at_every_size_of_type(self) -> None:
        self.solve("compare", MONSOF, "--weights", "11")
        self.assertIn("IGD$^+$", self.source("compare.tex"))
        for size in (10, 11, 12):
            self.assertEqual(self.faults("compare.tex", size=size), [])

    def test_a_wide_table_is_stacked_in_blocks_while_they_fit(self) -> None:
        self.assertEqual(self.solve("sweep", WIDE, "--weights", "10"), "")
        self.assertIn("$x_{12}$", self.source("table.tex"))
        self.assertEqual(self.faults("table.tex", "front.tex"), [])

    def test_a_wide_and_long_table_leaves_out_the_variables_and_says_so(self) -> None:
        self.assertIn("table.tex has no room for the 12 variables", self.solve("sweep", WIDE))
        self.assertEqual(self.faults("table.tex", "front.tex"), [])

    def test_chosen_columns_are_all_kept_and_may_take_several_pages(self) -> None:
        self.assertIn("several pages", self.solve("sweep", WIDE, "--weights", "66", "--table-columns", "all"))
        self.assertIn("$x_{12}$", self.source("table.tex"))
        self.assertEqual(self.faults("table.tex", setting=IN_THE_TEXT), [])

    def test_folded_rows_and_the_users_headings_compile(self) -> None:
        self.solve("sweep", MONSOF, "--fold", "--digits", "3", "--table-columns", r"w_F1=$\lambda_{1,2}$,F1,F2,gap")
        self.assertEqual(self.faults("table.tex"), [])

    def test_greek_and_signs_compile(self) -> None:
        scenario = NAMED.format(variable="η", objective="Κόστος", unit=r"€ µs⁻¹ 5% \x{} #&~^ <ş>")
        self.assertEqual(self.solve("sweep", scenario, "--weights", "3"), "")
        self.assertEqual(self.faults("table.tex"), [])

    def test_what_pdflatex_lacks_draws_a_warning_that_names_the_engine(self) -> None:
        warnings = self.solve("sweep", NAMED.format(variable="x", objective="cost", unit="₹"), "--weights", "3")
        self.assertRegex(" ".join(warnings.split()), "table.tex .*₹.* XeLaTeX or LuaLaTeX")
        self.assertTrue(any("Unicode character" in fault for fault in self.faults("table.tex")))


if __name__ == "__main__":
    if len(sys.argv) < 2:
        raise SystemExit(__doc__)
    Tables.binary = Path(sys.argv.pop(1)).resolve(strict=True)
    unittest.main()
