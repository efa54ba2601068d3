"""Tests report.html in headless Chromium, with real mouse and keyboard input.

Usage: python3 tests/browser/check_report.py PATH_TO_RATIOFRONT [unittest options]
"""

import csv
import json
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from chromium import Chromium

HOSTILE = """</script></title><img src=x onerror="window.broken=1"><script>window.broken=1</script><!-- η &amp;"""

# A weight w on cost is best served at x = 1 - w, so every weight has a point of its own.
PARABOLAS = """
[variables]
x = [0, 1]
[objectives]
cost = { minimize = "x^2", unit = "€" }
risk = { minimize = "(x - 1)^2" }
"""

# Weighted sums reach only the two ends of this front.
CONCAVE = PARABOLAS.replace("x^2", "x").replace("(x - 1)^2", "1 - x^2")

# With `top` below 1, the weights that favour risk most end on the ceiling.
LIMITED = f"""{PARABOLAS}
[parameters]
top = 1
[definitions]
spare = "top - x"
[constraints]
ceiling = "x <= top"
"""

WIDE = """
[variables]
x = { size = 30, min = 0, max = 1 }
[objectives]
cost = { minimize = "sum((x[k] - k/31)^2 for k in 1..30)" }
risk = { minimize = "sum(x[k]^2 for k in 1..30)" }
"""


class Report(unittest.TestCase):
    binary: Path
    folder: Path
    browser: Chromium

    @classmethod
    def setUpClass(cls) -> None:
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory(ignore_cleanup_errors=True)))
        cls.browser = Chromium(cls.folder / "profile")
        cls.addClassCleanup(cls.browser.close)

    def tearDown(self) -> None:
        """No page may raise an error, try to load anything, or be wider than the window."""
        self.assertTrue(self.browser.evaluate("document.documentElement.scrollWidth <= innerWidth"))
        self.browser.call("Emulation.clearDeviceMetricsOverride")
        self.browser.call("Emulation.setEmulatedMedia", media="")
        self.assertEqual(self.browser.reported("Runtime.exceptionThrown"), [])
        self.assertEqual(self.browser.reported("Log.entryAdded"), [])
        requests = [event["request"]["url"] for event in self.browser.reported("Network.requestWillBeSent")]
        self.assertEqual([url for url in requests if not url.startswith("data:")], [self.page.as_uri()])

    def solve(self, command: str, scenario: str, *options: str, exit_code: int = 0) -> None:
        """Runs a command and opens its page, away from the other files of the run."""
        self.out = self.folder / self.id()
        path = self.folder / "scenario.toml"
        path.write_text(scenario, encoding="utf-8")
        arguments = [str(self.binary), command, str(path), "--out", str(self.out), *options]
        done = subprocess.run(arguments, capture_output=True, text=True, check=False)
        self.assertEqual(done.returncode, exit_code, done.stderr)
        self.page = (self.out / "report.html").rename(self.folder / f"{self.id()}.html")
        self.browser.open(self.page)

    def saved(self, name: str) -> list[dict[str, str]]:
        with (self.out / name).open(encoding="utf-8", newline="") as file:
            return list(csv.DictReader(file))

    def texts(self, selector: str) -> list[str]:
        return list(self.browser.evaluate(f"[...document.querySelectorAll('{selector}')].map((e) => e.textContent)"))

    def column(self, place: int, rows: str = "#points tr.row") -> list[str]:
        return self.texts(f"{rows} td:nth-child({place})")

    def tip(self) -> dict[str, str]:
        words = self.texts("#tip:not([hidden]) span")
        return dict(zip(words[::2], words[1::2], strict=True))

    def box(self, selector: str) -> dict[str, float]:
        return dict(self.browser.evaluate(f"document.querySelector('{selector}').getBoundingClientRect().toJSON()"))

    def dot(self, place: int) -> tuple[str, float, float]:
        x, y = self.browser.evaluate(f"['x', 'y'].map((key) => explorer.chart.dots[{place}][key])")
        return "#chart", x, y

    def test_pointing_shows_a_point_and_marks_its_row(self) -> None:
        self.solve("sweep", PARABOLAS)
        self.assertIn("All 51 solves are proven optimal", self.texts("#proof")[0])
        _, x, y = self.dot(40)
        colour = self.browser.evaluate(f"[...byId('chart').getContext('2d').getImageData({x}, {y}, 1, 1).data]")
        self.assertTrue(colour[3] == 255 and colour[:3] != [255, 255, 255], colour)

        self.browser.point_at(*self.dot(40))
        tip, row = self.tip(), self.saved("table.csv")[40]
        for shown, name in [
            ("w_cost", "w_cost"),
            ("w_risk", "w_risk"),
            ("cost (€)", "cost"),
            ("x", "x"),
            ("gap", "gap"),
        ]:
            self.assertAlmostEqual(float(tip[shown]), float(row[name]), places=5)
        self.assertEqual(self.column(1, "tr.marked"), ["41"])
        frame, marked = self.box("#points"), self.box("tr.marked")
        self.assertTrue(frame["top"] < marked["top"] < marked["bottom"] < frame["bottom"])

        self.browser.point_at("h1")
        self.assertEqual((self.tip(), self.texts("tr.marked")), ({}, []))

    def test_a_click_keeps_the_choice_and_a_row_shows_its_point(self) -> None:
        self.solve("sweep", PARABOLAS, "--weights", "9")
        self.browser.click(*self.dot(4))
        self.browser.point_at("#points tr.row")
        self.assertEqual(self.tip()["index"], "1")
        self.browser.point_at("h1")
        self.assertEqual(self.tip()["index"], "5")

    def test_rows_with_the_same_point_are_marked_together(self) -> None:
        self.solve("sweep", CONCAVE, "--weights", "6")
        self.browser.point_at(*self.dot(0))
        self.assertEqual(self.column(1, "tr.marked"), ["1", "2", "3"])
        self.assertRegex(self.tip()["w_cost"], r"^(0 to 0\.4|0\.6 to 1)$")

    def test_a_heading_sorts_by_number_in_both_directions(self) -> None:
        self.solve("sweep", PARABOLAS.replace('"x^2"', '"100*x^2"'), "--weights", "21")
        for descending in (False, True):
            self.browser.click("#points th:nth-child(4)")
            costs = [float(text) for text in self.column(4)]
            self.assertEqual((len(costs), costs), (21, sorted(costs, reverse=descending)))

    def test_filters_narrow_the_table_and_the_chart(self) -> None:
        self.solve("sweep", PARABOLAS, "--weights", "21")
        self.browser.type_into("input[type=number][aria-label='cost at most']", "0.5")
        self.browser.type_into("input[type=number][aria-label='risk at most']", "0.3")
        kept = [
            row["index"] for row in self.saved("table.csv") if float(row["cost"]) <= 0.5 and float(row["risk"]) <= 0.3
        ]
        self.assertEqual((len(kept), self.column(1)), (5, kept))
        self.assertEqual(self.browser.evaluate("explorer.chart.dots.length"), 5)

        self.browser.click("#reset")
        self.assertEqual(self.texts("#count"), ["21 of 21 rows"])
        self.browser.click("input[type=range][aria-label='cost at least']")
        costs = [float(text) for text in self.column(4)]
        self.assertTrue(len(costs) == 6 and min(costs) > 0.5, costs)

    def test_ten_thousand_points_need_only_a_few_elements(self) -> None:
        self.solve("sweep", PARABOLAS, "--weights", "10001")
        self.assertEqual(self.texts("#count"), ["10001 of 10001 rows"])
        self.browser.point_at(*self.dot(7000))
        self.assertAlmostEqual(int(self.tip()["index"]), 7001, delta=30)
        self.assertEqual(self.column(1, "tr.marked"), [self.tip()["index"]])
        self.browser.evaluate("byId('points').scrollTop = 1e9")
        self.assertEqual(self.column(1)[-1], "10001")
        self.assertLess(len(self.column(1)), 50)

    def test_a_users_words_stay_text(self) -> None:
        quoted = json.dumps(HOSTILE)
        self.solve("sweep", f"name = {quoted}\ndescription = {quoted}\n" + PARABOLAS.replace('"€"', quoted))
        self.browser.point_at(*self.dot(20))
        self.assertEqual(self.texts("title, h1, .description"), [HOSTILE] * 3)
        self.assertIn(f"cost ({HOSTILE})", self.tip())
        self.assertIn(f"cost ({HOSTILE})", self.texts("#points th"))
        self.assertEqual(self.browser.evaluate("[document.images.length, 'broken' in window]"), [0, False])

    def test_a_front_states_its_guarantee(self) -> None:
        self.solve("front", CONCAVE, "--resolution", "0.05")
        self.assertIn("by more than 5% of that objective's range", self.texts("#proof")[0])
        self.assertEqual(self.browser.evaluate("explorer.chart.dots.length"), len(self.saved("front.csv")))

    def test_one_objective_has_one_row(self) -> None:
        self.solve("sweep", PARABOLAS.split("risk")[0])
        self.browser.point_at(*self.dot(0))
        self.assertEqual((self.tip()["status"], self.column(1)), ("optimal", ["1"]))

    def test_an_infeasible_problem_says_so(self) -> None:
        self.solve("sweep", PARABOLAS + '[constraints]\nnone = "x >= 2"', exit_code=4)
        self.assertEqual(self.texts(".badge"), ["Proven infeasible"])

    def test_a_comparison_sorts_its_scores_and_hides_a_run(self) -> None:
        self.solve("compare", CONCAVE, "--strategies", "tchebycheff,weighted-sum", "--weights", "7")
        self.browser.click("#scores th:nth-child(5)")
        self.assertEqual(self.column(1, "#scores tr.row"), ["weighted-sum", "tchebycheff"])
        self.browser.click("#legend input")
        self.assertEqual(self.column(1), ["tchebycheff"] * 7 + ["weighted-sum"] * 7)

    def test_the_model_its_overrides_and_the_chosen_columns_are_shown(self) -> None:
        self.solve("sweep", LIMITED, "--set", "top=0.75", "--require", "cost >= 0.01", "--columns", "spare")
        self.assertEqual(self.texts("#changes"), ["With top = 0.75, requiring cost >= 0.01."])
        self.assertEqual(self.texts("#parameters .changed > *"), ["top", "0.75", "overridden"])
        self.assertEqual(self.texts("#model pre"), [LIMITED.strip()])
        self.assertEqual(self.texts("#points th")[6], "spare")
        self.assertAlmostEqual(float(self.column(7)[0]), 0)

    def test_a_point_shows_what_binds_and_its_price(self) -> None:
        self.solve("sweep", LIMITED, "--set", "top=0.75", "--weights", "3", "--normalize", "none")
        self.browser.point_at(*self.dot(0))
        self.assertEqual(self.texts("#reasons .binds td"), ["ceiling", "binds", "-0.5"])
        self.browser.point_at(*self.dot(1))
        self.assertEqual(self.texts("#reasons td"), ["ceiling", "0.25", "0"])

    def test_dragging_along_a_parallel_axis_filters_and_a_click_clears(self) -> None:
        self.solve("sweep", PARABOLAS, "--weights", "21")
        place = "[explorer.parallel.x(2), explorer.parallel.y(explorer.parallel.shown[2].column, {})]"
        start, end = (self.browser.evaluate(place.format(x)) for x in (0.22, 0.47))
        self.browser.drag("#parallel", start, end)
        self.assertEqual([round(float(x), 4) for x in self.column(6)], [0.45, 0.4, 0.35, 0.3, 0.25])
        self.assertEqual(self.browser.evaluate("explorer.chart.dots.length"), 5)
        self.browser.click("#parallel", *start)
        self.assertEqual(self.texts("#count"), ["21 of 21 rows"])

    def test_the_download_has_the_filtered_rows_with_every_digit(self) -> None:
        self.solve("sweep", PARABOLAS.replace("risk", "'=risk, \"1\"'"), "--weights", "21")
        self.browser.call("Browser.setDownloadBehavior", behavior="allow", downloadPath=str(self.out))
        self.browser.type_into("input[type=number][aria-label='cost at most']", "0.5")
        self.browser.click("#download")
        for _ in range(1000):
            if (self.out / "points.csv").exists():
                break
            self.browser.evaluate("0")
        names = ["index", "cost", '\'=risk, "1"', "x", "bound"]
        numbers = [[float(row[name]) for name in names] for row in self.saved("table.csv") if float(row["cost"]) <= 0.5]
        self.assertEqual([[float(row[name]) for name in names] for row in self.saved("points.csv")], numbers)

    def test_print_keeps_every_row_and_column_within_the_paper(self) -> None:
        self.solve("sweep", WIDE, "--weights", "60")
        headings = self.texts("#points th")
        self.browser.resize(700)
        self.browser.call("Emulation.setEmulatedMedia", media="print")
        self.assertEqual([name for name in self.texts("#points .printed th") if name != "index"], headings[1:])
        tables = "[...document.querySelectorAll('#points .printed table')]"
        sizes = self.browser.evaluate(f"{tables}.map((table) => [table.rows.length, table.offsetWidth])")
        self.assertTrue(len(sizes) > 1 and all(rows == 61 and 0 < width <= 700 for rows, width in sizes), sizes)
        self.assertGreater(self.box("#points")["height"], 61 * 8 * len(sizes))

    def test_on_a_phone_the_tip_leaves_its_point_in_view(self) -> None:
        self.browser.resize(390)
        self.solve("sweep", WIDE, "--weights", "9")
        for place in range(9):
            mouse = self.browser.point_at(*self.dot(place))
            self.assertEqual(self.tip()["index"], str(place + 1))
            tip = self.box("#tip")
            across = tip["left"] - 8 < mouse["x"] < tip["right"] + 8
            self.assertFalse(across and tip["top"] - 8 < mouse["y"] < tip["bottom"] + 8)
            self.assertTrue(tip["left"] >= 0 and tip["right"] <= 390)

    def test_a_front_that_was_stopped_is_proven_to_what_it_reached(self) -> None:
        self.solve("front", PARABOLAS, "--resolution", "1e-5", "--node-limit", "40", exit_code=3)
        self.assertRegex(self.texts(".badge")[0], r"^Proven to [\d.]+%$")
        self.assertNotIn("not proven", "".join(self.texts("#legend, figure, #points")))

    def test_an_adaptive_sweep_lists_its_ranges(self) -> None:
        self.solve("sweep", CONCAVE, "--strategy", "adaptive")
        self.assertEqual([self.column(place, "#ranges tr.row") for place in (1, 2)], [["0", "0.5"], ["0.5", "1"]])

    def test_a_study_has_a_switch_for_each_value(self) -> None:
        self.solve("sweep", LIMITED, "--vary", "top=0.5,1", "--weights", "3")
        self.assertEqual([text.strip(" ●") for text in self.texts("#legend label")], ["top = 0.5", "top = 1"])
        self.browser.click("#legend input")
        self.assertEqual(self.column(1), ["top = 1"] * 3)

    def test_a_value_without_points_leaves_the_others_the_colours_of_the_figure(self) -> None:
        self.solve("front", LIMITED, "--vary", "top=-1,1")
        colour = self.browser.evaluate("document.querySelector('#legend label span').style.color")
        self.assertEqual(colour, "rgb(213, 94, 0)")


if __name__ == "__main__":
    if len(sys.argv) < 2:
        raise SystemExit(__doc__)
    Report.binary = Path(sys.argv.pop(1)).resolve(strict=True)
    unittest.main()
