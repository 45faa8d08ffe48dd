"""`opsbond validate` is stopped, changed and run again. Its solvers are real processes, and Dask is on loopback."""

import json
import shutil
import signal
import sqlite3
import subprocess
import sys
from concurrent.futures import Future
from contextlib import closing, suppress
from pathlib import Path

import pytest
from distributed import LocalCluster
from made_up import SHEET_ON_BLOCK, write
from sweeping import BAR, by_hand, until
from typer.testing import CliRunner

from opsbond import materials, validation
from opsbond.cli import app
from opsbond.fem.solver import SolverError
from opsbond.report import kept_runs as store
from opsbond.report import studies
from opsbond.report.runner import StudyRunner
from opsbond.sweeps import solvers
from opsbond.sweeps.dispatch import Dispatcher
from opsbond.sweeps.fingerprint import Fingerprint
from opsbond.sweeps.worker import answer
from opsbond.validation.study import Calculation

COMMAND = "validate", "sheet-bond", "--data", "data", "--out", "out", "--json"
SHEETS = [SHEET_ON_BLOCK | {"lf": length} for length in range(40, 100, 2)]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("data").mkdir()
    Path("out").mkdir()


def session(jobs, timeout=None, solve=lambda task: answer(task) | {"code": task["code"]}):
    """Do the jobs in this process. Return their runs, how many were solved, and what the user was told."""
    solved, told = [], []

    def submit(text):
        solved.append(text)
        (future := Future()).set_result(solve(json.loads(text)))
        return future

    with store.kept_runs(Path("out")) as kept:
        runs = StudyRunner(Dispatcher(submit, 9, timeout), kept, Fingerprint(), told.append).runs(jobs, "Bars")
    return runs, len(solved), " ".join(told)


def validate(*arguments):
    return CliRunner().invoke(app, [*COMMAND, "--jobs", "1", *arguments])


def loads(report):
    return [row["FE, kN"] for row in json.loads(report)["studies"][0]["sections"][-1]["tables"][0]]


def kept_count():
    with suppress(sqlite3.Error), closing(sqlite3.connect("file:out/runs.sqlite?mode=ro", uri=True)) as connection:
        return connection.execute("SELECT count(*) FROM runs").fetchone()[0]
    return 0


def test_a_specimen_is_analysed_once_and_again_only_if_it_changes():
    assert session([BAR, BAR])[1:] == (1, "")
    runs, solved, told = session([BAR, BAR.model_copy(update={"bonded_length": 60})])
    assert [1e3 * run.kn for run in runs] == pytest.approx([by_hand(50), by_hand(60)], rel=1e-4)
    assert (solved, told) == (1, "Bars: 1 of 2 runs are kept from an earlier command")


@pytest.mark.parametrize(("package", "repeated"), [(materials, 2), (validation, 1)])
def test_a_run_is_repeated_after_a_change_to_code_that_it_can_depend_on(package, repeated, monkeypatch):
    monkeypatch.setattr(package, "__path__", [shutil.copytree(package.__path__[0], "copy")])
    jobs = [BAR, Calculation(dict, {"status": "finished"})]
    assert [session(jobs)[1] for _ in range(2)] == [2, 0]
    with Path("copy/__init__.py").open("a") as file:
        file.write("# changed\n")
    _, solved, told = session(jobs)
    assert (solved, f"{repeated} kept runs are repeated" in told) == (repeated, True)


def test_a_run_is_repeated_with_another_opensees(monkeypatch):
    session([BAR])
    monkeypatch.setattr(store, "version", lambda library: "99")
    assert session([BAR])[1] == 1


def test_a_crash_is_repeated_and_a_timeout_only_with_a_longer_limit():
    session([BAR], solve=lambda task: {"status": "crashed"})
    assert session([BAR], 5, lambda task: {"status": "timed out", "timeout_seconds": 5})[1] == 1
    assert [session([BAR], limit)[1] for limit in (5, 6, 7)] == [0, 1, 0]


def test_the_answer_of_a_worker_with_other_code_is_not_kept():
    with pytest.raises(SolverError, match="other source files"):
        session([BAR], solve=lambda task: answer(task) | {"code": "older"})
    assert kept_count() == 0


@pytest.mark.parametrize("is_database", [True, False])
def test_a_users_file_with_the_name_of_the_kept_runs_is_left_alone(is_database):
    write(Path("data/sheets.csv"), SHEETS[:1])
    if is_database:
        with closing(sqlite3.connect("out/runs.sqlite")) as connection:
            connection.execute("CREATE TABLE runs (mine)")
    else:
        Path("out/runs.sqlite").write_text("my notes")
    before, done = Path("out/runs.sqlite").read_bytes(), validate()
    assert (done.exit_code, "move" in done.stderr, Path("out/runs.sqlite").read_bytes()) == (2, True, before)


@pytest.mark.slow
def test_no_run_is_lost_to_an_interrupt_or_a_kill_and_dask_does_the_rest():
    write(Path("data/sheets.csv"), SHEETS)
    command = [sys.executable, "-m", "opsbond", *COMMAND, "--jobs", "1"]
    for stop, word in ((signal.SIGINT, "run the same command again"), (signal.SIGKILL, "runs are kept")):
        before = kept_count()
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as process:
            until(lambda before=before: kept_count() > before)
            process.send_signal(stop)
            told = process.stderr.read()
        assert (word in told, f"sheet-bond: {before} of 30 runs done" in told) == (True, True)
    before, local = kept_count(), {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=1, threads_per_worker=1, processes=False, **local) as cluster:
        resumed = validate("--scheduler", cluster.scheduler_address).stdout
    assert max(before, 2) <= json.loads(resumed)["studies"][0]["kept_runs"] < len(SHEETS)
    Path("out/runs.sqlite").unlink()
    assert loads(resumed) == loads(validate().stdout) == sorted(set(loads(resumed)))


@pytest.mark.slow
def test_a_run_that_hangs_or_crashes_and_a_study_that_breaks_cost_nothing_else(monkeypatch):
    start = "import os, sys, time; sys.path[:] = sys.argv[1:]; from opsbond.sweeps import worker as w; run = w.run; "
    start += "faults = {40: lambda case: os._exit(9), 42: lambda case: time.sleep(99)}; "
    start += "w.run = lambda case: faults.get(case.pullout.bonded_length, run)(case); w.serve()"
    monkeypatch.setattr(solvers, "_START", start)
    monkeypatch.setattr("opsbond.validation.papers.jnaid.study", lambda run: 1 / 0)
    write(Path("data/sheets.csv"), SHEETS[:3])
    done = CliRunner().invoke(app, ["validate", "jnaid", *COMMAND[1:], "--jobs", "1", "--timeout", "3"])
    report = json.loads(Path("out/report.json").read_text())
    assert report["studies"][0]["runs"] == {"crashed": 1, "timed out": 1, "finished": 1}
    assert (done.exit_code, report["not_scored"], report["passed"]) == (1, ["jnaid"], False)
    assert "NOT SCORED" in Path("out/report.html").read_text(encoding="utf-8")


def test_a_folder_needs_only_one_database():
    write(Path("data/sheets.csv"), SHEETS[:1])
    assert list(studies.choose((), Path("data"))) == [*studies.PAPERS, "sheet-bond"]
