"""Each job of the command, from Python."""

import multiprocessing
import pickle
import signal
import sys
import threading

import numpy as np
import pandas as pd
import pytest

import ratiofront as rf


def endless():
    """A first row that is proven at once, and a second that never is."""
    m = rf.Model()
    x = m.variable("x", size=24, min=-3, max=3)
    m.minimize("easy", x[0])
    m.minimize("hard", (rf.sin(5 * x * np.roll(x, 1) + np.roll(x, 5)) * rf.cos(3 * x + np.roll(x, 7))).sum())
    return m, {"weight": [[1, 0], [0, 1]], "normalize": "none", "threads": 2}


def test_a_fine_front_of_many_objectives_is_warned_of():
    m = rf.Model()
    x = m.variable("x", min=0, max=1)
    for place in range(4):
        m.minimize(f"f{place}", (x - place / 3) ** 2)
    with pytest.warns(rf.ResultWarning, match="4 objectives.*`resolution` 0.05 ends soon") as caught:
        m.front()
    assert caught[0].filename == __file__


def test_front_and_zoom(curve):
    run = curve.front(resolution=0.05)
    assert run.status == "optimal" and run.resolution <= 0.05 and run.table.empty
    np.testing.assert_allclose(run.front.gain, 8 * np.sqrt(run.front.cost) - 2 * run.front.cost, atol=1e-9)
    for require in ("1 <= cost <= 2.25", [curve["x"] >= 1, "spare >= 0.5"]):
        zoomed = curve.front(require=require).front.x
        assert (zoomed.min(), zoomed.max()) == pytest.approx((1, 1.5), abs=0.01)


def test_weights_by_position_or_by_name(curve):
    table = pd.DataFrame({"gain": [1], "cost": [2]})
    for weight in ([2, 1], np.array([2, 1]), {"gain": 1, "cost": 2}, table.iloc[0], table, "2,1"):
        assert curve.solve(weight=weight, normalize="none")["x"] == pytest.approx(1, abs=1e-2)


def test_exact_pick_and_prices(curve):
    run = curve.sweep(weights=3)
    plain, exact = (run.pick(prefer="cost", require="gain >= 3.5", exact=exact) for exact in (False, True))
    assert exact.status == "optimal" and exact["x"] == pytest.approx(0.5, abs=1e-5)
    assert plain["cost"] > 0.3 and plain.gap >= plain["cost"] - 0.25 - 1e-6
    assert list(plain.neighbours.index) == ["cost", "gain"]
    with pytest.raises(rf.InfeasibleError):
        run.pick(require="gain >= 9", exact=True)
    limits = curve.solve("gain", set={"top": 1}).constraints
    assert (limits.slack["ceiling"], limits.price["ceiling"]) == pytest.approx((0, 4), abs=1e-5)


def test_a_point_of_a_whole_front_has_prices(curve):
    run = curve.front(resolution=0.1, set={"top": 1})
    assert run.prices(-1).slack["ceiling"] == pytest.approx(0, abs=1e-6) and run.prices(0).slack["ceiling"] > 0.9


def test_a_requirement_may_be_an_array_or_a_formula():
    m = rf.Model()
    w = m.variable("w", over=["a", "b, c", "d"], min=0, max=1)
    m.maximize("gain", w @ [3, 2, 1])
    for require, gain in [
        ("w <= 0.5", 3),
        (w <= 0.5, 3),
        (w.sum() <= 1.5, 4),
        ("w[a] + w['b, c'] <= 1", 4),
        ((w["a"] <= 0) & (w["b, c"] + w["d"] <= 1), 2),
    ]:
        assert m.solve(require=require)["gain"] == pytest.approx(gain)
    with pytest.raises(rf.InputError, match=r"w\[e\].*w\[a\]"):
        m.solve(require="w[e] <= 1")


def test_infeasibility_is_a_status_with_its_conflict(curve):
    curve.constrain("harmless", curve["x"] <= 2.9)
    curve.constrain("floor", curve["x"] >= 2.5)
    with pytest.warns(rf.ResultWarning, match="ceiling, floor"):
        run = curve.sweep(weights=3)
    assert (run.status, run.conflict, run.F.shape, run.X.shape) == ("infeasible", ["ceiling", "floor"], (0, 2), (0, 1))
    assert curve.check().conflict == ["ceiling", "floor"]
    assert "infeasible" in run._repr_html_()


def test_a_study_is_saved_and_loaded(curve):
    study = curve.sweep(weights=3, vary={"top": [0.5, 1]}, out="study", no_plots=True)
    assert study.table.groupby("top").gain.max().to_dict() == pytest.approx({0.5: 3.5, 1: 6})
    assert study[1].front.x.max() == pytest.approx(1) and "top = 0.5" in study.plot().svg
    assert rf.load("study").table.equals(study.table)
    with pytest.warns(rf.ResultWarning, match="with top = -2, -1: the problem is proven infeasible"):
        curve.sweep(weights=2, vary={"top": [-2, -1, 1]})
    assert list(curve.front(vary="top=1..2:3", resolution=0.2)) == [1, 1.5, 2]


def test_a_scenario_file_and_its_ranges_of_weights(repository):
    scenario = rf.read(repository / "scenarios/monsof-1.toml")
    ranges = scenario.sweep(strategy="adaptive").ranges
    assert len(ranges) == 4 and (ranges.w_from.min(), ranges.w_to.max()) == (0, 1)
    check = scenario.check()
    assert list(check.bounds.index) == ["x1", "x2"] and (check.ratios["min"] > 0).all()
    assert rf.read(repository / "tests/fixtures/pyomo/monsof.nl").sweep(weights=3).complete


def test_compare(curve):
    comparison = curve.compare(strategies=["nbi", "weighted-sum"], weights=4, resolution=0.1)
    assert list(comparison.table.strategy) == list(comparison.runs) == ["nbi", "weighted-sum"]
    comparison.save("scores", no_plots=True)
    assert rf.load("scores").table.equals(comparison.table)
    assert "<svg" in comparison._repr_html_()


def test_shards_merge_and_resume(curve):
    whole = curve.sweep(weights=6)
    for part in (1, 2):
        curve.sweep(weights=6, shard=(part, 2), out=f"part{part}", no_plots=True)
    np.testing.assert_allclose(rf.merge("part2", "part1").F, whole.F, atol=1e-2)
    with pytest.warns(rf.ResultWarning, match="incomplete"):
        half = rf.merge(["part1"])
    assert len(half.table) == 3 and list(half.resume().table.status) == ["optimal"] * 6
    half.save("half", no_plots=True)
    assert curve.sweep(weights=6, out="half", resume=True, no_plots=True).complete
    with pytest.raises(rf.InputError, match="`weights` differs"):
        curve.sweep(weights=7, out="half", resume=True)


def test_results_can_be_pickled(curve):
    for results in (curve.solve("gain"), curve.sweep(weights=2, vary="top=1,2")):
        copy = pickle.loads(pickle.dumps(results))
        assert type(copy) is type(results) and copy.table.equals(results.table)


def test_figures_and_tables_for_papers(curve, desk):
    run = curve.sweep(weights=3)
    page = run._repr_html_()
    assert "<svg" in page and "<table" in page and "3 points" in repr(run)
    run.plot(axes=["x", "spare"], title="Mine").save("figure.pdf")
    assert (desk / "figure.pdf").read_bytes().startswith(b"%PDF")
    assert "second" in rf.plot({"first": run, "second": run}).svg
    run.save("paper", table="markdown", table_columns=["gain"], digits=2, no_plots=True)
    assert (desk / "paper/front.md").read_text().split("\n")[0] == "| gain |"


def test_a_folder_that_cannot_be_written_does_not_cost_the_results(curve, desk):
    (desk / "file").touch()
    with pytest.raises(rf.InputError, match="cannot write") as caught:
        curve.sweep(weights=3, out="file")
    assert caught.value.results.complete


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"tolerance": 1e-3}, TypeError, "'tol'"),
        ({"tol": 7}, rf.InputError, "`tol`"),
        ({"weights": -1}, rf.InputError, "`weights`"),
        ({"weight": {"profit": 1}}, rf.LabelError, "profit"),
        ({"strategy": "tchebychev"}, rf.InputError, "tchebycheff"),
        ({"strategy": "adaptive", "weight": [1, 1]}, rf.InputError, "`weights`"),
        ({"set": {"tip": 1}}, rf.InputError, "top"),
        ({"columns": "spar"}, rf.InputError, "spare"),
        ({"require": "price <= 1"}, rf.InputError, "price"),
        ({"require": {"cost": 1}}, TypeError, "`require` takes comparisons"),
        ({"set": "top=1"}, TypeError, "`set` takes"),
        ({"vary": {"top": 1}}, rf.InputError, "`vary` takes"),
        ({"normalize": False}, rf.InputError, "^in `normalize = false`: "),
        ({"backend": "box-lifted"}, rf.NotApplicableError, "box-lifted"),
    ],
)
def test_a_bad_option_is_named_without_flags(curve, options, error, words):
    with pytest.raises(error, match=words) as caught:
        curve.sweep(**options)
    assert "--" not in str(caught.value)


def test_ctrl_c_keeps_what_was_found():
    m, options = endless()
    found = threading.Event()
    # This thread runs only if the solver has released the GIL.
    threading.Thread(target=lambda: found.wait() and signal.raise_signal(signal.SIGINT), daemon=True).start()
    with pytest.warns(rf.ResultWarning, match="interrupted"):
        run = m.sweep(**options, progress=lambda progress: progress.finished and found.set())
    assert list(run.table.status) == ["optimal", "interrupted"]
    assert run.table.easy[0] == -3


def test_progress_is_shown_and_cleared(capsys):
    m, options = endless()
    with pytest.warns(rf.ResultWarning, match="time"):
        m.sweep(**options, time_limit=1.5, progress=True)
    shown = capsys.readouterr().err
    assert "/2 rows" in shown and shown.endswith(" \r")


def test_an_exception_in_the_callback_ends_the_job():
    m, options = endless()
    with pytest.raises(ZeroDivisionError):
        m.sweep(**options, progress=lambda _: 1 / 0)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks safely")
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_forked_process_can_solve_and_draw(curve):
    def work():
        assert curve.sweep(weights=3).plot().svg

    work()
    child = multiprocessing.get_context("fork").Process(target=work, daemon=True)
    child.start()
    child.join(60)
    assert child.exitcode == 0


def test_the_command_has_its_version_and_exit_codes(command):
    assert rf.__version__ in command("--version")
    command("sweep", "absent.toml", code=2)
