import json
import math
import multiprocessing
import shutil
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from filelock import FileLock
from pytest import approx
from specimens import anchorage, repeated
from sweeping import BAR, CASE, LENGTH, SLOW, by_hand, csv_rows, timeless
from typer.testing import CliRunner

import opsbond as ob
from opsbond.cli import app
from opsbond.fem.drivers.equilibrium import Equilibrium
from opsbond.sweeps import solvers, worker
from opsbond.sweeps.keys import plain

GRID = {LENGTH: [40, -1, 60], "pullout.diameter": [12, 20]}
STORED = Path(__file__).parent / "format-1"


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    return ob.sweep(BAR, vary=GRID, out=tmp_path_factory.mktemp("first"), jobs=1)


@pytest.fixture
def copy(first, tmp_path):
    return Path(shutil.copytree(first.folder, tmp_path / "copy"))


def test_each_run_has_its_row_and_a_bad_one_costs_no_other(first):
    assert first.column("status") == ["finished"] * 2 + ["bad input"] * 2 + ["finished"] * 2
    for row, text in zip(first.rows, csv_rows(first.folder), strict=True):
        assert text == {name: "" if value is None else str(value) for name, value in row.items()}
        if row["status"] == "finished":
            wanted = by_hand(row[LENGTH], row["pullout.diameter"])
            assert (row["peak_load_N"], row["closed_form.peak_load_N"]) == approx((wanted, wanted), rel=1e-4)
        else:
            assert (row["peak_load_N"], row["error"][:35]) == (None, "pullout.bonded_length: -1 is outsid")
    summary = first.summary()
    assert (summary["status"], summary["statuses"]) == ("incomplete", {"finished": 4, "bad input": 2})
    assert summary["peak_load_N"]["mean"] == approx(by_hand(50, 16), rel=1e-4)
    assert "only 4 of 6 runs" in str(first)


def test_the_plot_has_a_panel_for_each_input(first, figures):
    panels = first.plot().axes
    assert [ax.get_xlabel() for ax in panels] == list(GRID)
    dots = next(line for line in panels[1].lines if line.get_label() == "bond (4)")
    assert list(dots.get_xdata()) == [12, 20, 12, 20]
    assert dots.get_ydata()[0] == approx(by_hand(40, 12) / 1e3, rel=1e-4)
    assert (first.folder / "sweep.png").read_bytes().startswith(b"\x89PNG")


def test_two_processes_give_the_same_rows(first, tmp_path, ops):
    ops.model("basic", "-ndm", 1)
    ops.node(1, 0.0)
    assert timeless(ob.sweep(BAR, vary=GRID, out=tmp_path, jobs=2, plots=False)) == timeless(first)
    assert ops.getNodeTags() == [1]  # the user's model is left alone


def test_so_does_a_pool_of_spawned_processes(first, tmp_path):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert timeless(ob.sweep(BAR, vary=GRID, out=tmp_path, executor=pool, plots=False)) == timeless(first)


def test_a_script_needs_no_main_guard_and_no_file(tmp_path):
    (tmp_path / "case.toml").write_text(CASE)
    keys = f"vary={{'{LENGTH}': [40]}}, out='s', plots=False"
    script = f"import opsbond as ob; print(ob.sweep(ob.load_case('case.toml'), {keys}))"
    done = subprocess.run([sys.executable], input=script, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stderr, done.stdout.splitlines()[0]) == (0, "", "Runs          1: 1 finished")


@pytest.mark.slow
def test_a_run_that_hangs_or_crashes_costs_only_its_own_row(tmp_path, monkeypatch):
    crash = "import os, sys; sys.path[:] = sys.argv[1:]; from opsbond.sweeps import worker as w; run = w.run; "
    crash += "w.run = lambda case: os._exit(9) if case.title == 'crash' else run(case); w.serve()"
    monkeypatch.setattr(solvers, "_START", crash)
    keys = {"cases": [SLOW, {"title": "crash"}, {LENGTH: 40}], "out": tmp_path, "plots": False, "timeout": 2}
    with ThreadPoolExecutor(2) as threads:
        found = ob.sweep(BAR, executor=threads, **keys)
    assert found.column("status") == ["timed out", "crashed", "finished"]
    assert found.column("peak_load_N") == [None, None, approx(by_hand(40), rel=1e-4)]
    monkeypatch.undo()
    again = ob.sweep(BAR, jobs=1, **keys)
    assert again.column("status") == ["timed out", "finished", "finished"]
    assert len((tmp_path / "rows.jsonl").read_text().splitlines()) == 4
    assert len(csv_rows(tmp_path)) == 3


def test_a_stall_has_no_load(monkeypatch):
    monkeypatch.setattr(Equilibrium, "_solve", lambda *arguments: False)
    found = worker.answer({"case": plain(ob.Case(pullout=BAR))})
    assert (found["status"], found["peak_load_N"]) == ("not converged", None)


def test_a_solver_that_cannot_start_stops_the_sweep(tmp_path, monkeypatch):
    (tmp_path / "openseespy.py").write_text("raise ImportError('wrong architecture')")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(ob.SolverError, match="wrong architecture"):
        ob.sweep(BAR, vary=GRID, out=tmp_path / "out", jobs=1)
    assert ob.load_sweep(tmp_path / "out").summary()["statuses"] == {"not run": 6}


def test_resuming_does_only_what_is_missing(first, copy):
    lines = (copy / "rows.jsonl").read_bytes().splitlines(keepends=True)
    (copy / "rows.jsonl").write_bytes(b"".join([b"\0\0\n", *lines[1:-1], lines[-1][:40]]))
    (copy / "sweep.csv").write_text("spoilt")
    found = ob.sweep(BAR, vary=GRID | {LENGTH: [40.0, -1, 60]}, out=copy, jobs=1, plots=False)
    assert timeless(found) == timeless(first)
    kept = [a["seconds"] == b["seconds"] for a, b in zip(found, first, strict=True)]
    assert (kept, len(csv_rows(copy))) == ([False, True, True, True, True, False], 6)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"vary": GRID | {LENGTH: [40, -1, 61]}}, "different set of values"),
        ({"vary": {LENGTH: [40]}}, "different set of keys"),
        ({"vary": GRID, "case": BAR.model_copy(update={"material": ob.Steel(fy=501)})}, "different case"),
    ],
)
def test_another_sweeps_folder_is_refused_and_left_alone(copy, keys, message):
    def contents():
        return {file.name: file.read_bytes() for file in copy.iterdir() if file.suffix != ".lock"}

    before = contents()
    with pytest.raises(ValueError, match=message):
        ob.sweep(**{"case": BAR} | keys, out=copy)
    assert contents() == before


def test_a_running_sweep_and_a_strangers_table_are_refused(copy):
    with FileLock(copy / "sweep.lock"), pytest.raises(ValueError, match="is running"):
        ob.sweep(BAR, vary=GRID, out=copy)
    (copy / "sweep.json").unlink()
    with pytest.raises(ValueError, match="this sweep did not write"):
        ob.sweep(BAR, vary=GRID, out=copy)


def test_fatigue_has_lives_and_run_outs(tmp_path, figures):
    splits = ob.MC2010(fcm=36, failure="splitting", fatigue=ob.SlipGrowth())
    case = repeated(anchorage(bond=splits), (0, 1000, 1e6))
    found = ob.sweep(case, vary={"analysis.stages[0].max_load": [1000, 5000]}, out=tmp_path, jobs=1, plots=False)
    level = 5000 / (math.pi * 16 * 16) / splits.peak_stress
    low, high = (scale * level ** (-1 / 0.4 / 0.107) for scale in (0.5, 2))
    assert found.rows[0]["cycles_to_failure"] is None
    assert low < found.rows[1]["cycles_to_failure"] < high
    assert [text.get_text() for text in found.plot().legends[0].texts] == ["run-out (1)", "bond (1)"]


def test_the_stored_format_still_opens(tmp_path, figures):
    found = ob.load_sweep(STORED)
    assert (found.runs, found.keys) == (4, ("pullout.diameter", LENGTH))
    assert found.column("name") == ["=thin", "=thin", "thick µ", "thick µ"]
    assert found.column("peak_load_N")[::2] == approx([by_hand(40, 12), by_hand(40, 20)], rel=1e-4)
    assert found.column("status")[1::2] == ["bad input"] * 2
    assert len(found.plot().axes) == 2
    folder = Path(shutil.copytree(STORED, tmp_path / "copy"))
    cases = [{"name": "=thin", "pullout.diameter": 12}, {"name": "thick µ", "pullout.diameter": 20}]
    assert ob.sweep(BAR, cases=cases, vary={LENGTH: [40, 0]}, out=folder, plots=False).rows == found.rows
    assert (folder / "sweep.csv").read_bytes() == (STORED / "sweep.csv").read_bytes()
    header = json.loads((folder / "sweep.json").read_text())
    (folder / "sweep.json").write_text(json.dumps(header | {"format_version": 2}))
    with pytest.raises(ValueError, match="upgrade"):
        ob.load_sweep(folder)


def test_stored_lives_still_open_and_resume(tmp_path):
    folder = Path(shutil.copytree(STORED / "lives", tmp_path / "copy"))
    found, stress_range = ob.load_sweep(folder), "pullout.material.fatigue.stress_range"
    assert [life and round(life) for life in found.column("years_to_failure")] == [6, None, 9, 5, None, 8]
    assert [row["pf"] for row in found.reliability(at=[8, 10]).rows] == approx([1 / 3, 2 / 3, 2 / 3, 2 / 3])
    case = ob.Case(**json.loads((folder / "sweep.json").read_text())["case"])
    keys = {"vary": {"analysis.growth": [0, 0.05]}, "sample": {stress_range: "lognormal(160, 25)"}, "runs": 3}
    assert ob.sweep(case, **keys, out=folder, plots=False).rows == found.rows
    assert (folder / "sweep.csv").read_bytes() == (STORED / "lives" / "sweep.csv").read_bytes()
    now, stored = (
        np.genfromtxt(at / "reliability.csv", delimiter=",", names=True) for at in (folder, STORED / "lives")
    )
    assert now.dtype.names == stored.dtype.names
    np.testing.assert_allclose(now.tolist(), stored.tolist(), atol=1e-9)


def test_a_specimen_that_is_given_as_none_adds_no_columns(tmp_path):
    case = ob.Case(pullout=BAR, beam=None, column=None)
    found = ob.sweep(case, vary={LENGTH: [40]}, out=tmp_path, jobs=1, plots=False)
    assert not {"capacity_N", "slip_share"} & set(found.columns)


@pytest.fixture
def command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("case.toml").write_text(CASE)
    return lambda *arguments: CliRunner().invoke(app, ["sweep", "case.toml", "--out", "out", "--jobs", "1", *arguments])


def test_the_command_keeps_a_users_text_as_text(command):
    Path("cases.csv").write_text('name,title\n"=HYPERLINK(""x"")",$\\frac{ <b>$\nµ,@b\n', encoding="utf-8")
    done = command("--cases", "cases.csv", "--sample", f"{LENGTH}=uniform(40,60)", "--runs", "2", "--json")
    assert (done.exit_code, json.loads(done.stdout)["statuses"]) == (0, {"finished": 4})
    rows = csv_rows(Path("out"))
    assert [(row["name"], row["title"]) for row in rows[::2]] == [('\'=HYPERLINK("x")', "$\\frac{ <b>$"), ("µ", "'@b")]
    assert [float(r["peak_load_N"]) for r in rows] == approx([by_hand(float(r[LENGTH])) for r in rows], rel=1e-4)
    assert Path("out/sweep.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    assert ob.load_sweep("out").rows[0]["name"] == '=HYPERLINK("x")'


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((), "--vary, --cases or --sample"),
        (("--vary", LENGTH), "is not KEY=VALUES"),
        (("--vary", f"{LENGTH}=40,,60"), "empty value"),
        (("--vary", f"{LENGTH}=40", "--vary", f"{LENGTH}=60"), "given twice"),
        (("--vary", "pullout.length=40"), "unknown key"),
        (("--vary", f"{LENGTH}=40ksi"), "is a stress, not a length"),
        (("--vary", f"{LENGTH}=40", "--jobs", "0"), "jobs: 0 is outside"),
        (("--vary", f"{LENGTH}=40", "--runs", "3"), "go together"),
        (("--cases", "absent.csv"), "cannot read absent.csv"),
    ],
)
def test_bad_input_ends_the_command_before_anything_is_run(command, arguments, message):
    done = command(*arguments)
    assert (done.exit_code, message in done.stderr, list(Path().glob("out/*"))) == (2, True, [])
